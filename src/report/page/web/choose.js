/** @import { Axis, Blend, Concession, Limits, Part, Plan, Sample } from "./types.js" */
import { blender } from "./blender.js";
import { listed, run, wholeFront } from "./data.js";

/** @type {Axis[]} */
const AXES = ["cost", "delay", "onTime", "co2"];
/** Of plans that are equal in the goal, the better in the rest is taken. So much of their ranges counts. */
const TIE_BREAK = 1e-9;

/**
 * Less is better in a signed figure. It signs and unsigns.
 * @type {(axis: Axis, figure: number) => number}
 */
export const signed = (axis, figure) => (axis === "onTime" ? -figure : figure);
/** @type {(sample: Sample | Blend) => number[]} */
const signedFigures = (sample) => AXES.map((axis) => signed(axis, sample[axis] ?? 0));
const rowFigures = wholeFront.map(signedFigures);

/** @type {(rows: number[][], pick: (a: number, b: number) => number) => number[]} */
const extremes = (rows, pick) => rows.reduce((all, own) => all.map((figure, at) => pick(figure, own[at])));
const [leastFigures, mostFigures] = [Math.min, Math.max].map((pick) => extremes(rowFigures, pick));
const figureRanges = mostFigures.map((most, at) => most - leastFigures[at]);

/** The sets of rows of which every blend is a plan, each with its least figures, and a solver for each goal. */
const families = (() => {
  /** @type {Map<number, number[]>} */
  const sets = new Map();
  wholeFront.forEach(({ family }, row) => sets.get(family ?? -row)?.push(row) ?? sets.set(family ?? -row, [row]));
  return [...sets.values()].map((rows) => ({
    rows,
    least: extremes(rows.map((row) => rowFigures[row]), Math.min),
    solvers: /** @type {Map<Axis, ReturnType<typeof blender>>} */ (new Map()),
  }));
})();

export const rowsBlend = families.length < wholeFront.length;

/** @param {Part[]} parts */
function blendOf(parts) {
  const [cost, delay, onTime, co2] = AXES.map((axis) => parts.reduce((sum, [row, share]) => sum + share * (wholeFront[row][axis] ?? 0), 0));
  return { parts, cost, delay, onTime, co2 };
}

/**
 * The plan within all limits that is best in the goal, as limits.rs finds it. Null if there is none.
 * @type {(limits: Limits, goal: Axis) => Blend | null}
 */
export function bestWithin(limits, goal) {
  const most = AXES.map((axis) => (limits.has(axis) ? signed(axis, limits.get(axis) ?? 0) : Infinity));
  const padded = most.map((limit) => limit + 1e-10 * (1 + Math.abs(limit)));
  const ownRange = figureRanges[AXES.indexOf(goal)] || 1;
  const weights = AXES.map((axis, at) => (axis === goal ? 1 : axis === "onTime" || figureRanges[at] === 0 ? 0 : (TIE_BREAK * ownRange) / figureRanges[at]));
  const valueOf = (/** @type {number[]} */ figures) => figures.reduce((sum, figure, at) => sum + weights[at] * figure, 0);
  /** @type {Blend | null} */
  let best = null;
  let toBeat = Infinity;
  for (const { rows, least, solvers } of families) {
    if (valueOf(least) >= toBeat || least.some((figure, at) => figure > padded[at])) continue;
    const solve = solvers.get(goal) ?? (rows.length > 1 ? blender(rows.map((row) => [valueOf(rowFigures[row]), ...rowFigures[row]])) : () => [/** @type {Part} */ ([0, 1])]);
    solvers.set(goal, solve);
    const parts = solve([0, ...most]);
    const blend = parts && blendOf(parts.map(([at, share]) => [rows[at], share]));
    if (blend && valueOf(signedFigures(blend)) < toBeat) [best, toBeat] = [blend, valueOf(signedFigures(blend))];
  }
  return best;
}

/** @type {(limits: Limits, axis: Axis, value: number | null) => Limits} */
export function withLimit(limits, axis, value) {
  const others = [...limits].filter(([own]) => own !== axis);
  return new Map(value === null ? others : [...others, [axis, value]]);
}

/**
 * How far limits that no plan meets must give. If one is enough, it is the one that must give least,
 * but the latest only if no other will do. Else each gives what the later ones leave it.
 * @param {Limits} limits In the order in which they were set.
 * @returns {{ needed: Concession[], alternatives: Concession[] }}
 */
export function shortfall(limits) {
  /** @type {(others: Limits, axis: Axis) => Concession[]} */
  const nearest = (others, axis) => [bestWithin(withLimit(others, axis, null), axis)].flatMap((own) => (own ? [[axis, own[axis]]] : []));
  const axes = [...limits.keys()].reverse();
  const share = (/** @type {Concession} */ [axis, value]) => (axis === axes[0] ? Infinity : Math.abs((limits.get(axis) ?? 0) / value - 1) || 0);
  const each = axes.flatMap((axis) => nearest(limits, axis)).sort((a, b) => share(a) - share(b));
  if (each.length > 0) return { needed: each.slice(0, 1), alternatives: each.slice(1) };
  /** @type {Limits} */
  const kept = new Map();
  const needed = axes.flatMap((axis) => {
    const limit = limits.get(axis) ?? 0;
    const given = nearest(kept, axis).filter(([, value]) => signed(axis, value) > signed(axis, limit));
    kept.set(axis, given[0]?.[1] ?? limit);
    return given;
  });
  return { needed, alternatives: [] };
}

/**
 * No plan within both figures of a blend costs less, as floor.rs works it out. Null if nothing is proven.
 * @param {Blend} blend
 */
function boundOf({ cost, delay, co2 }) {
  const ofFloors = run.floors.flatMap(({ charge, cap, points }) => {
    const next = points.findIndex(([own]) => (own ?? Infinity) >= delay);
    if (next < 0 || co2 > (cap ?? Infinity)) return [];
    const [[from, high], [to, low]] = [points[Math.max(next - 1, 0)], points[next]];
    const floor = next === 0 || from === null || to === null ? low : high + ((low - high) * (delay - from)) / (to - from);
    return [floor - charge * co2 - 1e-8 * Math.abs(charge * co2)];
  });
  const ofRows = run.plans.flatMap((own) => (own.bound !== null && own.delay >= delay && (own.co2 ?? 0) >= co2 ? [own.bound] : []));
  const bounds = [...ofFloors, ...ofRows];
  return bounds.length > 0 ? Math.min(cost, bounds.reduce((a, b) => Math.max(a, b))) : null;
}

/**
 * A blend as the panels show it. Its row is that of its largest part.
 * @type {(blend: Blend) => Plan}
 */
export function planOf(blend) {
  const parts = [...blend.parts].sort((a, b) => b[1] - a[1]);
  const largest = run.plans[parts[0][0]];
  if (parts[0][1] > 1 - 1e-9) return largest;
  const blended = (/** @type {(plan: Plan) => number} */ figure) => parts.reduce((sum, [row, share]) => sum + share * figure(run.plans[row]), 0);
  const numbers = parts.map(([row]) => row + 1).sort((a, b) => a - b);
  return {
    ...largest,
    name: `A blend of plans ${listed(numbers.map(String))}`,
    cost: blend.cost,
    delay: blend.delay,
    co2: blend.co2,
    onTime: largest.onTime === null ? null : blend.onTime,
    collectedOnTime: largest.collectedOnTime === null ? null : blended((plan) => plan.collectedOnTime ?? 0),
    parts: largest.parts.map((_, kind) => blended((plan) => plan.parts[kind])),
    bound: boundOf(blend),
    // A mean time does not blend where the plans leave out different numbers of units.
    delivery: null,
    collection: null,
    answers: [],
  };
}

/**
 * Of some rows, the one that is most like a plan: of its design if any is, and then the nearest.
 * @type {(plan: Plan, rows: number[]) => number}
 */
export function mostAlike(plan, rows) {
  const own = signedFigures(plan);
  const apart = (/** @type {Plan} */ other) => signedFigures(other).reduce((sum, figure, at) => sum + Math.abs(figure - own[at]) / (figureRanges[at] || 1), other.design === plan.design ? 0 : AXES.length);
  const distances = rows.map((row) => (run.plans[row] === plan ? -1 : apart(run.plans[row])));
  return rows[distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity))];
}
