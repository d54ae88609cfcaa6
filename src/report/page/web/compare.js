/** @import { Plan } from "./types.js" */
import { delayLabel, grouped, inMoney, percent, planName, run } from "./data.js";
import { show, siteLabel, table } from "./dom.js";
import { action } from "./panels.js";

/** @type {[string, (plan: Plan) => number | null, (value: number | null) => string][]} */
const measures = [
  [inMoney("Total cost"), (plan) => plan.cost, grouped],
  [delayLabel, (plan) => plan.delay, grouped],
  ["Units on time", (plan) => plan.onTime, percent],
  [`Mean delivery time (${run.units.time})`, (plan) => plan.delivery, grouped],
  [`Mean collection time (${run.units.time})`, (plan) => plan.collection, grouped],
  [inMoney("Opening and expansion"), (plan) => plan.parts[0] + plan.parts[2], grouped],
  [inMoney("Transport"), (plan) => plan.parts[4], grouped],
];

/**
 * What a plan does at each site, in words.
 * @param {Plan} plan
 */
function schedules({ design }) {
  /** @type {Map<number, string>} */
  const words = new Map();
  for (const made of run.designs[design]) {
    const before = words.get(made[0]);
    words.set(made[0], `${before ? `${before}; ` : ""}${run.periods[made[1]]}: ${action(made)}`);
  }
  return words;
}

/** @type {(shown: number, other: number) => void} */
export function showComparison(shown, other) {
  const plans = [run.plans[other], run.plans[shown]];
  const figures = measures.map(([label, read, format]) => {
    const [before, after] = plans.map(read);
    const change = before === null || after === null ? null : after - before;
    return [label, format(before), format(after), `${change !== null && change > 0 ? "+" : ""}${format(change)}`];
  });
  show("comparison", table(["", `#Plan ${other + 1}`, `#Plan ${shown + 1}`, "#Change"], figures));

  const [before, after] = plans.map(schedules);
  const sites = [...new Set([...before.keys(), ...after.keys()])].sort((a, b) => a - b).filter((site) => before.get(site) !== after.get(site));
  const rows = sites.map((site) => [siteLabel(site), before.get(site) ?? "–", after.get(site) ?? "–"]);
  const same = shown === other ? "Choose another plan on the chart to see what differs." : "Both build the same. Only the routes differ.";
  show("differences", table(["What differs", planName(other), planName(shown)], rows, same));
}
