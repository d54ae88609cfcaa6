/** @import { Axis, Limits } from "./types.js" */
import { capitalised, grouped, onTimeLabel, percent, run, words } from "./data.js";
import { byId, html, show } from "./dom.js";

const SLIDER_STEPS = 1000;
/** @type {Record<string, number | undefined>} */
const MULTIPLES = { "": 1, k: 1e3, thousand: 1e3, m: 1e6, mn: 1e6, mio: 1e6, million: 1e6, b: 1e9, bn: 1e9, billion: 1e9 };

const limitKind = byId("limit-kind", HTMLSelectElement);
const slider = byId("limit-slider", HTMLInputElement);
const limitValue = byId("limit-value", HTMLInputElement);

/**
 * The limits that hold together, each as it was typed too.
 * @type {Map<Axis, { value: number, text: string }>}
 */
const limits = new Map();

const chosenAxis = () => /** @type {Axis} */ (limitKind.value);
/** @type {(axis: Axis, value: number) => string} */
const printed = (axis, value) => (axis === "onTime" ? percent(value) : grouped(value));
/** @type {(axis: Axis, plan: number) => number} */
const figureOf = (axis, plan) => run.plans[plan][axis] ?? 0;

/** The slider is finer at its low end, where a front is steep or flat. */
function sliderScale() {
  const axis = chosenAxis();
  const figures = run.plans.map((_, plan) => figureOf(axis, plan));
  const [low, high] = [Math.min, Math.max].map((pick) => figures.reduce((a, b) => pick(a, b)));
  const power = axis === "onTime" ? 1 : 2;
  return {
    valueAt: (/** @type {number} */ place) => (place >= SLIDER_STEPS ? high : low + (high - low) * (place / SLIDER_STEPS) ** power),
    placeOf: (/** @type {number} */ value) => String(SLIDER_STEPS * (Math.max(value - low, 0) / (high - low || 1)) ** (1 / power)),
  };
}

/** @type {(axis: Axis, value: number) => string} */
function typed(axis, value) {
  const figure = axis === "onTime" ? 100 * value : value;
  return String(Math.abs(figure) >= 1000 ? Math.ceil(figure) : Number(figure.toPrecision(5)));
}

/**
 * Reads `25M`, `€ 25,000,000`, `77.6%` and the like. NaN if the text is no figure.
 * @type {(axis: Axis, text: string) => number}
 */
function parsed(axis, text) {
  const currency = run.units.currency.toLowerCase();
  const bare = text.toLowerCase().replace(axis === "cost" ? currency : "", "").replace("−", "-").replace(/[\s'’\p{Sc}]/gu, "");
  const [, digits = "", suffix = "", sign = ""] = bare.match(/^(-?[\d.,]*\d[.,]?(?:e\d+)?)([a-z]*)(%?)$/) ?? [];
  const isGrouped = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits) && axis !== "onTime";
  const isDotted = /^-?\d{1,3}(\.\d{3}){2,}$/.test(digits);
  const plain = isDotted ? digits.replaceAll(".", "") : digits.replaceAll(",", isGrouped ? "" : ".");
  const figure = Number(plain || NaN) * (MULTIPLES[suffix] ?? NaN);
  if (axis !== "onTime") return sign ? NaN : figure;
  return !sign && figure < 1 ? figure : figure / 100;
}

/**
 * How far a plan misses a limit, as a share of it. A figure that is typed as the page prints it is met.
 * @type {(plan: number, axis: Axis) => number}
 */
function miss(plan, axis) {
  const limit = limits.get(axis);
  if (!limit) return 0;
  const figure = figureOf(axis, plan);
  const digits = (/** @type {string} */ text) => text.replace(/[\s,%]/g, "");
  const excess = (axis === "onTime" ? limit.value - figure : figure - limit.value) / (Math.abs(limit.value) || 1);
  return excess <= 1e-9 || digits(printed(axis, figure)) === digits(limit.text) ? 0 : excess;
}

/** @param {Axis} axis */
function inWords(axis) {
  const value = printed(axis, limits.get(axis)?.value ?? 0);
  return { delay: `${words.amount} of at most ${value}`, cost: `a cost of at most ${value}`, onTime: `at least ${value} of ${run.service} on time` }[axis];
}

/**
 * The best plan that meets all limits, or else the nearest; the page says which. Under a budget
 * that was set last the best is the fastest, and else the cheapest.
 */
function planWithin() {
  const axes = [...limits.keys()];
  const latest = axes[axes.length - 1];
  const plans = latest === "cost" ? [...run.plans.keys()].reverse() : [...run.plans.keys()];
  const missAll = (/** @type {number} */ plan) => axes.reduce((sum, axis) => sum + miss(plan, axis), 0);
  const isNearer = (/** @type {number} */ a, /** @type {number} */ b) => (miss(a, latest) - miss(b, latest) || missAll(a) - missAll(b)) < 0;
  const plan = plans.reduce((best, own) => (isNearer(own, best) ? own : best));
  const all = (/** @type {Axis[]} */ some) => new Intl.ListFormat("en-GB").format(some.map(inWords));
  const missed = axes.filter((axis) => miss(plan, axis) > 0);
  const note =
    missed.length === 0
      ? `The ${latest === "cost" ? words.best : "cheapest"} of these plans with ${all(axes)}.`
      : `No plan meets ${axes.length > 1 ? "all these limits" : "this limit"}, so the nearest is shown. It does not have ${all(missed)}.`;
  show("limit-note", note);
  return plan;
}

/**
 * Sets the controls to the limit of the kind that is chosen, or else to a plan's own figure.
 * @param {number} plan
 */
function showControls(plan) {
  const axis = chosenAxis();
  const { value, text } = limits.get(axis) ?? { value: figureOf(axis, plan), text: "" };
  slider.value = sliderScale().placeOf(value);
  limitValue.value = text || typed(axis, value);
}

/**
 * Drops the limits, for a plan that was chosen without them.
 * @param {number} plan
 */
export function followPlan(plan) {
  limits.clear();
  showControls(plan);
  show("limits");
  show("limit-note", run.plans.length > 1 ? "Click on the chart to choose a plan, use the arrow keys, or set limits." : "");
}

/**
 * @param {() => number} chosen The plan that is chosen now.
 * @param {(plan: number, limits: Limits) => void} meet
 * @param {(axis: Axis) => void} changeKind
 */
export function enableLimit(chosen, meet, changeKind) {
  const kinds = [["delay", `${capitalised(words.noun)} limit`], ["cost", "Budget"], ...(run.hasTargets ? [["onTime", `${onTimeLabel} (%)`]] : [])];
  show("limit-kind", ...kinds.map(([value, label]) => html("option", { value }, [label])));
  byId("limit", HTMLElement).hidden = run.plans.length === 1;

  /** @param {Axis} axis */
  function dropButton(axis) {
    const button = html("button", { type: "button", title: "Drop this limit" }, [`${capitalised(inWords(axis))} ×`]);
    button.addEventListener("click", () => {
      limits.delete(axis);
      apply();
      showControls(chosen());
    });
    return button;
  }
  function apply() {
    show("limits", ...[...limits.keys()].map(dropButton));
    if (limits.size === 0) show("limit-note", "No limit is set.");
    meet(limits.size > 0 ? planWithin() : chosen(), new Map([...limits].map(([axis, { value }]) => [axis, value])));
  }
  /** @type {(value: number, text: string) => void} */
  function setLimit(value, text) {
    limits.delete(chosenAxis());
    if (Number.isFinite(value)) limits.set(chosenAxis(), { value, text });
    apply();
  }

  limitKind.addEventListener("change", () => {
    showControls(chosen());
    changeKind(chosenAxis());
  });
  slider.addEventListener("input", () => {
    limitValue.value = typed(chosenAxis(), sliderScale().valueAt(slider.valueAsNumber));
    setLimit(sliderScale().valueAt(slider.valueAsNumber), "");
  });
  limitValue.addEventListener("input", () => {
    const text = limitValue.value;
    const value = parsed(chosenAxis(), text);
    setLimit(value, text);
    if (Number.isFinite(value)) slider.value = sliderScale().placeOf(value);
    else if (text.trim() !== "") show("limit-note", `"${text}" is no figure, so it limits nothing. Write it like 25000, 25M or 77.6%.`);
  });
}
