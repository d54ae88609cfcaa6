/** @import { Part } from "./types.js" */

const MOST_PIVOTS = 60;
/** Rounding error in a share, and in a figure as a share of its range. */
const NOISE = 1e-12;
/** No pivot is smaller than this share of its row of the inverse. */
const LEAST_PIVOT = 1e-11;

/** @type {(a: number[], b: number[]) => number} */
function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at += 1) sum += a[at] * b[at];
  return sum;
}

/**
 * The best blend of some plans within limits, by the dual simplex method, as blender.rs finds it.
 * Each plan is a list of figures: the one to make least, and then those that have limits.
 * Each solve goes on from the last, so nearby limits are quick.
 * @param {number[][]} plans
 * @returns {(limits: number[]) => Part[] | null} The first place of `limits` is unused.
 */
export function blender(plans) {
  const places = [...plans[0].keys()];
  const [least, most] = [Math.min, Math.max].map((pick) => places.map((at) => plans.reduce((own, plan) => pick(own, plan[at]), plans[0][at])));
  const scaled = (/** @type {number} */ figure, /** @type {number} */ at) => (figure - least[at]) / Math.max(most[at] - least[at], 1e-6 * (1 + Math.abs(least[at])));
  // The variables are the plans' shares, and then the slack of each limit.
  const columns = [...plans.map((plan) => plan.map((figure, at) => (at === 0 ? 1 : scaled(figure, at)))), ...places.slice(1).map((limit) => places.map((at) => Number(at === limit)))];
  const costs = columns.map((_, variable) => (variable < plans.length ? scaled(plans[variable][0], 0) : 0));

  /** The best plan of all is dual feasible under any limits. */
  function afresh() {
    const best = costs.indexOf(0);
    const basis = places.map((at) => (at === 0 ? best : plans.length + at - 1));
    const inverse = places.map((row) => places.map((at) => (at === row ? 1 : at === 0 ? -columns[best][row] : 0)));
    return { basis, inverse, pivots: 0 };
  }
  let state = afresh();

  /**
   * The ratio test. Of nearly equal ratios it takes the largest pivot. -1 if no plan meets the limits.
   * @param {number[]} row
   */
  function entering(row) {
    const duals = places.map((at) => state.basis.reduce((sum, variable, own) => sum + costs[variable] * state.inverse[own][at], 0));
    const leastPivot = LEAST_PIVOT * row.reduce((sum, entry) => sum + Math.abs(entry), 0);
    const candidates = [];
    let step = Infinity;
    for (let variable = 0; variable < columns.length; variable += 1) {
      const pivot = -dot(row, columns[variable]);
      if (pivot <= leastPivot) continue;
      const cost = Math.max(costs[variable] - dot(duals, columns[variable]), 0);
      step = Math.min(step, (cost + NOISE) / pivot);
      if (cost <= step * pivot) candidates.push({ variable, pivot, cost });
    }
    const near = candidates.filter(({ pivot, cost }) => cost <= step * pivot);
    return near.sort((a, b) => b.pivot - a.pivot)[0]?.variable ?? -1;
  }

  /** @type {(leaving: number, variable: number) => void} */
  function exchange(leaving, variable) {
    const column = state.inverse.map((row) => dot(row, columns[variable]));
    const pivotRow = state.inverse[leaving].map((entry) => entry / column[leaving]);
    state.inverse = state.inverse.map((row, own) => (own === leaving ? pivotRow : row.map((entry, at) => entry - column[own] * pivotRow[at])));
    state.basis[leaving] = variable;
    state.pivots += 1;
  }

  return (limits) => {
    const sides = limits.map((limit, at) => (at === 0 ? 1 : Math.min(Math.max(scaled(limit, at), -1e6), 2)));
    // Rounding error gathers in the inverse.
    if (state.pivots > MOST_PIVOTS) state = afresh();
    let values = state.inverse.map((row) => dot(row, sides));
    for (let count = 0; count < MOST_PIVOTS && Math.min(...values) < -NOISE; count += 1) {
      const leaving = values.indexOf(Math.min(...values));
      const variable = entering(state.inverse[leaving]);
      if (variable < 0) break;
      exchange(leaving, variable);
      values = state.inverse.map((row) => dot(row, sides));
    }
    const used = places.filter((at) => state.basis[at] < plans.length && values[at] > NOISE);
    const total = used.reduce((sum, at) => sum + values[at], 0);
    const parts = used.map((at) => /** @type {Part} */ ([state.basis[at], values[at] / total]));
    const figure = (/** @type {number} */ at) => parts.reduce((sum, [plan, share]) => sum + share * plans[plan][at], 0);
    return total > 0 && places.slice(1).every((at) => figure(at) <= limits[at] + 1e-9 * (1 + Math.abs(limits[at]))) ? parts : null;
  };
}
