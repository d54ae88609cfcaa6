/** @import { Axis, Limit } from "./types.js" */
import { capitalised, grouped, onTimeLabel, percent, run, words } from "./data.js";
import { byId, html, show } from "./dom.js";

const SLIDER_STEPS = 1000;

const limitKind = byId("limit-kind", HTMLSelectElement);
const slider = byId("limit-slider", HTMLInputElement);
const limitValue = byId("limit-value", HTMLInputElement);

/** The slider is finer at its low end, where a front is steep or flat. A share is typed in percent. */
function limitScale() {
  const axis = /** @type {Axis} */ (limitKind.value);
  const figures = run.plans.map((plan) => plan[axis] ?? 0);
  const [low, high] = [Math.min, Math.max].map((pick) => figures.reduce((a, b) => pick(a, b)));
  const [power, factor] = axis === "onTime" ? [1, 100] : [2, 1];
  return {
    axis,
    figures,
    factor,
    valueAt: (/** @type {number} */ place) => (place >= SLIDER_STEPS ? high : low + (high - low) * (place / SLIDER_STEPS) ** power),
    placeOf: (/** @type {number} */ value) => String(SLIDER_STEPS * (Math.max(value - low, 0) / (high - low || 1)) ** (1 / power)),
  };
}

/** @param {number} value */
function typed(value) {
  return String(value >= 1000 ? Math.ceil(value) : Number(value.toPrecision(5)));
}

/**
 * Sets the controls to a plan's own figure.
 * @param {number} plan
 */
export function followPlan(plan) {
  const { figures, factor, placeOf } = limitScale();
  slider.value = placeOf(figures[plan]);
  limitValue.value = typed(factor * figures[plan]);
  show("limit-note", run.plans.length > 1 ? "Click on the chart to choose a plan, use the arrow keys, or set a limit." : "");
}

/**
 * The best plan that meets a limit, or else the nearest; the page says which.
 * @param {number} value
 */
function planWithin(value) {
  const { axis, figures } = limitScale();
  const sign = axis === "onTime" ? -1 : 1;
  const meets = figures.map((figure) => sign * figure <= sign * value + 1e-9 * Math.abs(value));
  const found = axis === "cost" ? meets.lastIndexOf(true) : meets.indexOf(true);
  const wishes = {
    delay: `The cheapest plan with ${words.amount} of at most ${grouped(value)}.`,
    cost: `The ${words.best} plan that costs at most ${grouped(value)}.`,
    onTime: `The cheapest of these plans with at least ${percent(value)} of ${run.service} on time.`,
  };
  show("limit-note", found < 0 ? "No plan meets this limit, so the nearest is shown." : wishes[axis]);
  return found >= 0 ? found : figures.reduce((best, figure, plan) => (sign * figure < sign * figures[best] ? plan : best), 0);
}

/** @type {(meet: (plan: number, limit: Limit) => void, changeKind: (axis: Axis) => void) => void} */
export function enableLimit(meet, changeKind) {
  const kinds = [["delay", `${capitalised(words.noun)} limit`], ["cost", "Budget"], ...(run.hasTargets ? [["onTime", `${onTimeLabel} (%)`]] : [])];
  show("limit-kind", ...kinds.map(([value, label]) => html("option", { value }, [label])));
  byId("limit", HTMLElement).hidden = run.plans.length === 1;
  const setLimit = (/** @type {number} */ value) => meet(planWithin(value), { axis: limitScale().axis, value });
  limitKind.addEventListener("change", () => changeKind(limitScale().axis));
  slider.addEventListener("input", () => {
    const { valueAt, factor } = limitScale();
    const value = valueAt(slider.valueAsNumber);
    limitValue.value = typed(factor * value);
    setLimit(value);
  });
  limitValue.addEventListener("input", () => {
    const { placeOf, factor } = limitScale();
    const value = limitValue.valueAsNumber / factor;
    if (!Number.isFinite(value)) return;
    slider.value = placeOf(value);
    setLimit(value);
  });
}
