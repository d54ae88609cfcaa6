/** @import { Investment, Plan, Snapshot } from "./types.js" */
import { capitalised, delayLabel, grouped, inMoney, percent, run, words } from "./data.js";
import { html, meter, show, siteLabel, table } from "./dom.js";

const MOST_LATE = 6;

/** @param {Plan} plan */
export function showFigures({ cost, delay, onTime, bound }) {
  const figures = [
    ["cost", inMoney("Total cost"), grouped(cost)],
    ["delay", delayLabel, grouped(delay)],
    ["on-time", "Units on time", percent(onTime)],
    ["gap", "Within this of optimal", bound === null ? "unknown" : percent(Math.ceil(1000 * Math.abs((cost - bound) / cost) - 1e-4) / 1000 + 0)],
  ];
  show("figures", ...figures.map(([id, label, value]) => html("div", {}, [html("dt", {}, [label]), html("dd", { id }, [value])])));
}

/** @param {Plan} plan */
export function showCosts({ parts, cost }) {
  const most = Math.max(...parts) || 1;
  const rows = parts.flatMap((part, at) => (part === 0 ? [] : [[run.partLabels[at], meter([[0, part / most]]), grouped(part)]]));
  show("costs", table(["Kind", "", `#${inMoney("Cost")}`], [...rows, { kind: "total", cells: ["Total", "", grouped(cost)] }]));
}

/** @param {Investment} investment */
export function action([, , opens, steps, , closes]) {
  return [...(closes ? ["close"] : []), ...(opens ? ["open"] : []), ...(steps > 0 ? [`expand ×${steps}`] : [])].join(", ");
}

/** @param {Plan} plan */
export function showTimeline({ design }) {
  const rows = run.periods.flatMap((label, period) => {
    const made = run.designs[design].filter((investment) => investment[1] === period);
    const heading = { kind: "group", cells: [`Period ${label}`, "", grouped(made.reduce((sum, investment) => sum + investment[4], 0))] };
    return made.length > 0 ? [heading, ...made.map((investment) => [siteLabel(investment[0]), action(investment), grouped(investment[4])])] : [];
  });
  show("timeline", table(["Site", "Action", `#${inMoney("Outlay")}`], rows, "Nothing opens or expands."));
}

/** @param {Snapshot} snapshot */
export function showUtilisation({ open }) {
  const rows = [...open].map(([site, { capacity, load }]) =>
    capacity > 0 ? [siteLabel(site), meter([[0, load / capacity]]), percent(Math.min(load / capacity, 1)), grouped(load)] : [siteLabel(site), "", "no limit", grouped(load)],
  );
  show("utilisation", table(["Site", "", "#Used", "#Load"], rows, "No site is open."));
}

/** @param {Snapshot} snapshot */
export function showLate({ late, missed }) {
  const worst = [...late].sort((a, b) => b[1] - a[1]);
  const rows = worst.slice(0, MOST_LATE).map(([site, units]) => {
    const left = missed.get(site);
    return [`${run.sites[site].name}${left ? ` (${grouped(left)} left out)` : ""}`, grouped(units)];
  });
  const rest = worst.slice(MOST_LATE);
  if (rest.length > 0) rows.push([`${rest.length} more`, grouped(rest.reduce((sum, [, units]) => sum + units, 0))]);
  show("late", table(["Customer", "#Late units"], rows, "Every unit is on time."));
}

export function showRegrets() {
  const rows = run.agreements.map(({ site, share, verdict }) => {
    const opens = run.designs.map((design) => design.some((made) => made[0] === site && made[1] === 0 && made[2]));
    /** @type {[number, number][]} */
    const spans = [];
    run.plans.forEach(({ design, stretchEnd }, plan) => {
      const [start, last] = [plan > 0 ? run.plans[plan - 1].stretchEnd : 0, spans.at(-1)];
      if (!opens[design]) return;
      if (last?.[1] === start) last[1] = stretchEnd;
      else spans.push([start, stretchEnd]);
    });
    return { kind: verdict === "No regret" ? "total" : "", cells: [siteLabel(site), meter(spans.map(([from, to]) => [1 - to, 1 - from])), percent(share), verdict] };
  });
  const sure = run.agreements.filter((agreement) => agreement.is_no_regret).map(({ site }) => run.sites[site].name);
  const lead = sure.length > 0 ? `Nearly all good plans open these in period ${run.periods[0]}: ${sure.join(", ")}.` : `No opening in period ${run.periods[0]} is shared by nearly all good plans.`;
  show("regret-summary", lead, rows.length > sure.length ? ` The others depend on how much ${words.virtue} is worth.` : "");
  show("regrets", table(["Site", `${capitalised(words.good)} to cheap`, "#Share", "Verdict"], rows));
}
