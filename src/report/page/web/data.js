/** @import { Axis, Plan, Run, Snapshot } from "./types.js" */

/** @type {Run} */
export const run = JSON.parse(document.getElementById("data")?.textContent ?? "");

export const words = run.units.words;
export const wholeFront = run.wholeFront ?? run.plans;

/** @param {string[]} items */
export function listed(items) {
  return new Intl.ListFormat("en-GB").format(items);
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export const onTimeLabel = `${capitalised(run.service)} on time`;

/** @param {Plan} plan */
export function planName(plan) {
  const notes = run.landmarks.filter(([, row]) => run.plans[row] === plan).map(([label]) => label.toLowerCase());
  return `${notes.length > 0 ? `${capitalised(notes.join(" and "))}: ` : ""}${plan.name}`;
}

/**
 * Plays the plans' changes up to this one.
 * @param {number} wanted A plan that has details.
 * @param {number} block A period of a scenario.
 * @returns {Snapshot}
 */
export function snapshot(wanted, block) {
  const blocks = run.periods.length * run.scenarios.length;
  const cells = new Float64Array((3 * run.sites.length + 4 * run.links.length) * blocks);
  /** @type {Snapshot} */
  const result = { plan: wanted, open: new Map(), flows: [], late: new Map(), missed: new Map() };
  for (const [plan, changes] of run.details) {
    for (let at = 0, cell = 0; at < changes.length; at += 2) {
      cell += changes[at];
      cells[cell] = changes[at + 1];
    }
    if (plan === wanted) break;
  }
  const read = (/** @type {number} */ slot) => cells[slot * blocks + block];
  run.sites.forEach((_, site) => {
    if (read(3 * site) > 0) result.open.set(site, { capacity: read(3 * site + 1), load: read(3 * site + 2) });
    else if (read(3 * site + 2) > 0) [result.late, result.missed].forEach((units) => units.set(site, read(3 * site + 2)));
  });
  run.links.forEach(([from, to, isReturn, mode], link) => {
    const slot = 3 * run.sites.length + 4 * link;
    const customer = isReturn ? from : to;
    const [units, lateUnits, time, pastTarget] = [0, 1, 2, 3].map((at) => read(slot + at));
    if (units > 0) result.flows.push({ from, to, isReturn, mode, units, lateUnits, time, pastTarget });
    if (lateUnits > 0) result.late.set(customer, (result.late.get(customer) ?? 0) + lateUnits);
  });
  return result;
}

const wholeNumbers = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const smallNumbers = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });

/** @param {number | null} value */
export function grouped(value) {
  return value === null ? "–" : (Math.abs(value) >= 1000 ? wholeNumbers : smallNumbers).format(value + 0);
}

/** @param {number | null} share */
export function percent(share) {
  return share === null || !Number.isFinite(share) ? "–" : `${(100 * share).toFixed(1)}%`;
}

/** @param {string} label */
export function inMoney(label) {
  return run.units.currency ? `${label} (${run.units.currency})` : label;
}

export const delayLabel = `${run.units.delay_name} (${run.units.delay})`;

/** @param {Axis} axis */
export function axisLabel(axis) {
  return { cost: inMoney("Total cost"), delay: delayLabel, onTime: onTimeLabel, co2: run.co2Label }[axis];
}

/** @type {(axis: Axis, value: number) => string} */
export const printed = (axis, value) => (axis === "onTime" ? percent(value) : grouped(value));
