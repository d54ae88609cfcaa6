/** @import { Plan, Side } from "./types.js" */
import { axisLabel, delayLabel, grouped, inMoney, onTimeLabel, percent, planName, run } from "./data.js";
import { byId, html, show, siteLabel, table } from "./dom.js";
import { action } from "./panels.js";

/** @type {Side | undefined} */
export const TODAY = run.today[0] && { ...run.today[0], name: "Today's network" };

const otherPlan = byId("other", HTMLSelectElement);
const rowsToOffer = [...new Set([...run.named, ...run.landmarks.map(([, row]) => row)])].sort((a, b) => a - b);
/** @type {Side[]} */
const alwaysOffered = [...(TODAY ? [TODAY] : []), ...rowsToOffer.map((row) => run.plans[row])];
let offered = alwaysOffered;

/** @param {(other: Side) => void} choose */
export function enableComparison(choose) {
  otherPlan.addEventListener("change", () => choose(offered[otherPlan.selectedIndex]));
}

/** @type {[string, (plan: Side) => number | null | undefined, "amount" | "share"][]} */
const measures = [
  [inMoney("Total cost"), (plan) => plan.cost, "amount"],
  [delayLabel, (plan) => plan.delay, "amount"],
  [axisLabel("co2"), (plan) => (run.showsCo2 ? plan.co2 : null), "amount"],
  [onTimeLabel, (plan) => (run.hasTargets ? plan.onTime : null), "share"],
  ["Collections on time", (plan) => (run.hasTargets ? plan.collectedOnTime : null), "share"],
  [`Mean delivery time (${run.units.time})`, (plan) => plan.delivery, "amount"],
  [`Mean collection time (${run.units.time})`, (plan) => plan.collection, "amount"],
  [inMoney("Opening and expansion"), ({ parts }) => (parts ? parts[0] + parts[2] : 0), "amount"],
  [inMoney("Transport"), (plan) => plan.parts?.[4], "amount"],
];

/**
 * What a plan does at each site, in words.
 * @param {Side} plan
 */
function schedules({ design }) {
  /** @type {Map<number, string>} */
  const words = new Map();
  for (const made of design === undefined ? [] : run.designs[design]) {
    const before = words.get(made[0]);
    words.set(made[0], `${before ? `${before}; ` : ""}${run.periods[made[1]]}: ${action(made)}`);
  }
  return words;
}

/** @type {(shown: Plan, other: Side) => void} */
export function showComparison(shown, other) {
  const plans = [other, shown];
  const figures = measures.flatMap(([label, read, kind]) => {
    const [before, after] = plans.map(read);
    if (typeof before !== "number" || typeof after !== "number") return [];
    const format = kind === "share" ? percent : grouped;
    const change = kind === "share" ? `${grouped(Math.round(1000 * (after - before)) / 10)} points` : grouped(after - before);
    return [[label, format(before), format(after), `${after > before ? "+" : ""}${change}`]];
  });
  const sideBySide = table(["", `#${plans[0].name}`, `#${plans[1].name}`, "#Change"], figures);
  sideBySide.classList.add("wide");
  show("comparison", sideBySide);
  offered = [...new Set([...alwaysOffered, other])];
  show("other", ...offered.map((plan) => html("option", plan === other ? { selected: "" } : {}, [plan === TODAY ? plan.name : planName(/** @type {Plan} */ (plan))])));

  const [before, after] = plans.map(schedules);
  const sites = [...new Set([...before.keys(), ...after.keys()])].sort((a, b) => a - b).filter((site) => before.get(site) !== after.get(site));
  const unchanged = (/** @type {number} */ site) => (run.sites[site].isExisting ? "as it is" : "not open");
  const rows = sites.map((site) => [siteLabel(site), before.get(site) ?? unchanged(site), after.get(site) ?? unchanged(site)]);
  const same = shown === other ? "Choose another plan on the chart to see what differs." : "Both build the same. Only the routes differ.";
  show("differences", table(["What differs", plans[0].name, plans[1].name], rows, same));
}
