/** @import { Answer, Axis, Blend, Limits, Plot } from "./types.js" */
import { bestWithin, withLimit } from "./choose.js";
import { axisLabel, grouped, inMoney, onTimeLabel, percent, printed, run, words } from "./data.js";

/** The caps of a decision map, as shares of the way from the least to the most that is ever of use. */
const CAP_SHARES = [0.6, 0.36, 0.19, 0.07];
const TABLE_STEPS = 8;

/**
 * The best plans in one figure under ever looser limits on another, each with its limit.
 * @type {(limits: Limits, across: Axis, up: Axis, steps: number, power?: number) => { at: number, plan: Blend }[]}
 */
export function section(limits, across, up, steps, power = 2) {
  const [tightest, loosest] = [across, up].map((goal) => bestWithin(limits, goal)?.[across]);
  if (tightest === undefined || loosest === undefined) return [];
  const count = Math.abs(loosest - tightest) > 1e-9 * Math.abs(loosest) ? steps : 0;
  return Array.from({ length: count + 1 }, (_, step) => tightest + (loosest - tightest) * (step / (count || 1)) ** power).flatMap((at) => {
    const plan = bestWithin(withLimit(limits, across, at), up);
    return plan ? [{ at, plan }] : [];
  });
}

/**
 * Round caps on a figure, falling, as sections.rs chooses them.
 * @type {(capped: Axis, uncapped: Blend[]) => number[]}
 */
export function contourCaps(capped, uncapped) {
  const least = bestWithin(new Map(), capped)?.[capped] ?? 0;
  const most = uncapped.reduce((own, plan) => Math.max(own, plan[capped]), least);
  const step = 10 ** Math.floor(Math.log10(Math.min(...CAP_SHARES) * (most - least)));
  const caps = CAP_SHARES.map((share) => Math.ceil((least + share * (most - least)) / step) * step);
  return [...new Set(caps)].filter((cap) => cap < most - 1e-7 * Math.abs(most));
}

/**
 * A table's plans, from the cheapest on. Each has less of a figure than the one before, at a price for each unit.
 * @type {(limits: Limits, axis: Axis, power: number) => { plan: Blend, price: number | null }[]}
 */
function pricedSteps(limits, axis, power) {
  /** @type {{ plan: Blend, price: number | null }[]} */
  const steps = [];
  for (const { plan } of section(limits, axis, "cost", TABLE_STEPS, power).reverse()) {
    const before = steps.at(-1)?.plan;
    const saved = before ? before[axis] - plan[axis] : Infinity;
    if (saved > 1e-6 * Math.abs(plan[axis])) steps.push({ plan, price: before ? (plan.cost - before.cost) / saved : null });
  }
  return steps;
}

/** @type {(title: string, axis: string, values: number[], steps: { price: number | null }[]) => Plot[]} */
function pricePlots(title, axis, values, steps) {
  return steps.length > 2 ? [{ title, axis, is_count: false, values, labels: [], series: [["Since the step before", steps.map(({ price }) => price)]] }] : [];
}

/**
 * What speed costs under a cap on CO2.
 * @param {number | undefined} cap
 */
export function speedAnswer(cap) {
  const steps = pricedSteps(withLimit(new Map(), "co2", cap ?? null), "delay", 2);
  const terms = cap === undefined ? "With no cap on CO2" : `With CO2 of at most ${grouped(cap)} ${run.units.co2}`;
  const [first, last] = [steps[0]?.plan, steps.at(-1)?.plan];
  const finding =
    !first || !last ? "there is no plan"
    : first === last ? `no plan is ${words.better} than the cheapest`
    : `the ${words.best} plan costs ${grouped(last.cost - first.cost)} ${run.units.currency} more than the cheapest`;
  const title = inMoney("Each further unit");
  const savings = steps.map(({ plan }) => steps[0].plan.delay - plan.delay);
  const onTime = (/** @type {string} */ cell) => (run.hasTargets ? [cell] : []);
  return {
    topic: "Speed",
    question: "What does faster delivery cost?",
    sentence: `${terms}, ${finding}.`,
    headings: [axisLabel("delay"), ...onTime(onTimeLabel), axisLabel("co2"), inMoney("Least cost"), title].map((heading) => `#${heading}`),
    rows: steps.map(({ plan, price }) => [grouped(plan.delay), ...onTime(percent(plan.onTime)), grouped(plan.co2), grouped(plan.cost), grouped(price)]),
    plots: pricePlots(title, `${axisLabel("delay")} saved`, savings, steps),
  };
}

/**
 * What each further lot of CO2 costs at some service.
 * @type {(axis: "delay" | "onTime", level: number) => Answer}
 */
export function abatementAnswer(axis, level) {
  const [lot, units] = run.units.co2_lot;
  const steps = pricedSteps(new Map([[axis, level]]), "co2", 1).map(({ plan, price }) => ({ plan, price: price === null ? null : units * price }));
  const terms = axis === "delay" ? `With ${words.amount} of at most ${grouped(level)}` : `With ${printed(axis, level)} of ${run.service} on time`;
  const money = (/** @type {number | null} */ price) => `${grouped(price)} ${run.units.currency}`.trim();
  const finding = steps.length > 1 ? `a ${lot} less costs ${money(steps[1].price)} at first, and ${money(steps[steps.length - 1].price)} at last` : "no plan here is cleaner than the cheapest";
  const saved = steps.map(({ plan }) => steps[0].plan.co2 - plan.co2);
  const title = inMoney(`Each further ${lot}`);
  return {
    topic: "Abatement",
    question: `What does each further ${lot} cost?`,
    sentence: `${terms}, ${finding}.`,
    headings: [axisLabel("co2"), "Saved", inMoney("Least cost"), title].map((heading) => `#${heading}`),
    rows: steps.length > 1 ? steps.map(({ plan, price }, at) => [plan.co2, saved[at], plan.cost, price].map(grouped)) : [],
    plots: pricePlots(title, `${axisLabel("co2")} saved`, saved, steps),
  };
}
