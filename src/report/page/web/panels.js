/** @import { Investment, Plan, Snapshot } from "./types.js" */
import { axisLabel, delayLabel, grouped, inMoney, onTimeLabel, percent, run } from "./data.js";
import { html, meter, show, siteLabel, table } from "./dom.js";

const MOST_LATE = 6;

/**
 * Rounded up, which keeps the claim true.
 * @param {Plan} plan
 */
function gap({ cost, bound }) {
  if (bound === null) return "unknown";
  const share = bound < cost ? (cost - bound) / Math.max(Math.abs(cost), Math.abs(bound)) : 0;
  const digits = share < 0.01 ? 2 : 1;
  return `${Math.abs(Math.ceil(share * 100 * 10 ** digits - 1e-3) / 10 ** digits)}%`;
}

/** @param {Plan} plan */
export function showFigures(plan) {
  const figures = [
    ["cost", inMoney("Total cost"), grouped(plan.cost)],
    ["delay", delayLabel, grouped(plan.delay)],
    ...(run.showsCo2 ? [["co2", axisLabel("co2"), grouped(plan.co2)]] : []),
    ...(run.hasTargets ? [["on-time", onTimeLabel, percent(plan.onTime)]] : []),
    ...(run.hasTargets && plan.collectedOnTime !== null ? [["collected-on-time", "Collections on time", percent(plan.collectedOnTime)]] : []),
    ["gap", "Room to save, at most", gap(plan)],
  ];
  show("figures", ...figures.map(([id, label, value]) => html("div", {}, [html("dt", {}, [label]), html("dd", { id }, [value])])));
}

/** @param {Plan} plan */
export function showCosts({ parts, cost }) {
  const most = Math.max(...parts) || 1;
  const rows = parts.flatMap((part, at) => (part === 0 ? [] : [[run.partLabels[at], meter(part / most), grouped(part)]]));
  show("costs", table(["Kind", "", `#${inMoney("Cost")}`], [...rows, { kind: "total", cells: ["Total", "", grouped(cost)] }]));
}

/** @param {Investment} investment */
export function action([, , opens, steps, , closing, isIdle]) {
  return [...(closing === null ? [] : ["close"]), ...(opens ? [isIdle ? "open (idle)" : "open"] : []), ...(steps > 0 ? [`expand ×${steps}`] : [])].join(", ");
}

/**
 * What closing costs is no investment, and no budget counts it. So it has tables of its own.
 * @param {Plan} plan
 */
export function showTimeline({ design }) {
  const tables = run.periods.flatMap((label, period) =>
    [false, true].flatMap((closes) => {
      const made = run.designs[design].filter((investment) => investment[1] === period && (investment[5] !== null) === closes);
      const rows = made.map((investment) => [siteLabel(investment[0]), action(investment), grouped(investment[5] ?? investment[4])]);
      return made.length > 0 ? [table([`Period ${label}`, "Action", `#${inMoney(closes ? "Closing cost" : "Investment")}`], rows)] : [];
    }),
  );
  show("timeline", ...(tables.length > 0 ? tables : [table([], [], "Nothing opens or expands.")]));
}

/** @param {Snapshot} snapshot */
export function showUtilisation({ open }) {
  const rows = [...open].map(([site, { capacity, load }]) =>
    capacity > 0 ? [siteLabel(site), meter(load / capacity), percent(Math.min(load / capacity, 1)), grouped(load)] : [siteLabel(site), "", "no limit", grouped(load)],
  );
  show("utilisation", table(["Site", "", "#Used", `#Load (${run.loadUnit})`], rows, "No site is open."));
}

/** @param {Snapshot} snapshot */
export function showLate({ late, missed }) {
  const worst = [...late].sort((a, b) => b[1] - a[1]);
  const rows = worst.slice(0, MOST_LATE).map(([site, units]) => {
    const left = missed.get(site);
    return [html("span", {}, [siteLabel(site), left ? ` (${grouped(left)} left out)` : ""]), grouped(units)];
  });
  const rest = worst.slice(MOST_LATE);
  if (rest.length > 0) rows.push([`${rest.length} more`, grouped(rest.reduce((sum, [, units]) => sum + units, 0))]);
  show("late", table(["Customer", "#Late units"], rows, "Every unit is on time."));
}
