/** @import { Axis, Concession, Limits, Plan } from "./types.js" */
import { bestWithin, planOf, rowsBlend, shortfall, signed } from "./choose.js";
import { capitalised, grouped, listed, onTimeLabel, printed, run, words } from "./data.js";
import { byId, html, show } from "./dom.js";

const SLIDER_STEPS = 1000;
/** @type {Record<string, number | undefined>} */
const MULTIPLES = { "": 1, k: 1e3, thousand: 1e3, m: 1e6, mn: 1e6, mio: 1e6, million: 1e6, b: 1e9, bn: 1e9, billion: 1e9 };

const limitKind = byId("limit-kind", HTMLSelectElement);
const slider = byId("limit-slider", HTMLInputElement);
const limitValue = byId("limit-value", HTMLInputElement);
const goalChoice = byId("goal", HTMLSelectElement);
/** What the best plan in each figure is called. */
const BEST = { cost: "cheapest", delay: words.best, onTime: "most punctual", co2: "cleanest" };

/**
 * The limits that hold together, the latest last, each as it was typed too.
 * @type {Map<Axis, { value: number, text: string }>}
 */
const limits = new Map();

const chosenAxis = () => /** @type {Axis} */ (limitKind.value);

/** The slider is finer at its low end, where a front is steep or flat. */
function sliderScale() {
  const axis = chosenAxis();
  const figures = run.plans.map((plan) => plan[axis] ?? 0);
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
 * A figure that is typed as the page prints it is met. This is the loosest limit that it may mean.
 * @type {(axis: Axis, limit: { value: number, text: string }) => number}
 */
function asPrinted(axis, { value, text }) {
  const digits = (/** @type {string} */ own) => own.replace(/[\s,%]/g, "");
  const looser = text === "" ? [] : run.plans.map((plan) => plan[axis] ?? 0).filter((figure) => signed(axis, figure) > signed(axis, value));
  const meant = looser.filter((figure) => digits(printed(axis, figure)) === digits(text));
  return meant.reduce((a, b) => (signed(axis, b) > signed(axis, a) ? b : a), value);
}

/** @param {Concession} limit */
function inWords([axis, value]) {
  const figure = printed(axis, value);
  return { delay: `${words.amount} of at most ${figure}`, cost: `a cost of at most ${figure}`, onTime: `at least ${figure} of ${run.service} on time`, co2: `CO2 of at most ${figure}` }[axis];
}

/** @param {Concession} concession */
function giving([axis, value]) {
  const change = Math.abs(value - (limits.get(axis)?.value ?? 0));
  return `${inWords([axis, value])} (${axis === "onTime" ? `${grouped(100 * change)} points less` : `${grouped(change)} more`})`;
}

/**
 * Unless one is chosen it is cost, but under a budget that was set last, the first other objective with no limit.
 * @returns {Axis}
 */
function goalOf() {
  if (goalChoice.value !== "") return /** @type {Axis} */ (goalChoice.value);
  if ([...limits.keys()].at(-1) !== "cost") return "cost";
  return run.isSurface && (limits.has("delay") || limits.has("onTime")) && !limits.has("co2") ? "co2" : "delay";
}

/**
 * The best plan that meets all limits, or else the nearest; the page says which.
 * @param {Limits} exact
 */
function planWithin(exact) {
  const goal = goalOf();
  const best = (rowsBlend && bestWithin(exact, goal)) || bestWithin(new Map([...limits].map(([axis, own]) => [axis, asPrinted(axis, own)])), goal);
  if (best) {
    show("limit-note", `The ${BEST[goal]} of these plans${exact.size > 0 ? ` with ${listed([...exact].map(inWords))}` : ""}.`);
    return planOf(best);
  }
  const { needed, alternatives } = shortfall(exact);
  const others = alternatives.map((own) => ` Or else it takes ${giving(own)}.`).join("");
  show("limit-note", `No plan meets ${exact.size > 1 ? "all these limits" : "this limit"}, so the nearest is shown. It takes ${listed(needed.map(giving))}.${others}`);
  const nearest = bestWithin(new Map([...exact, ...needed]), goal);
  return nearest && planOf(nearest);
}

/**
 * Sets the controls to the limit of the kind that is chosen, or else to a plan's own figure.
 * @param {Plan} plan
 */
function showControls(plan) {
  const axis = chosenAxis();
  const { value, text } = limits.get(axis) ?? { value: plan[axis] ?? 0, text: "" };
  slider.value = sliderScale().placeOf(value);
  limitValue.value = text || typed(axis, value);
}

/**
 * Drops the limits, for a plan that was chosen without them.
 * @param {Plan} plan
 */
export function followPlan(plan) {
  limits.clear();
  goalChoice.value = "";
  showControls(plan);
  show("limits");
  show("limit-note", run.plans.length > 1 ? "Click on the chart to choose a plan, use the arrow keys, or set limits." : "");
}

function showChoices() {
  const kinds = [["delay", `${capitalised(words.noun)} limit`], ["cost", "Budget"], ...(run.hasTargets ? [["onTime", `${onTimeLabel} (%)`]] : []), ...(run.isSurface ? [["co2", "CO2 limit"]] : [])];
  show("limit-kind", ...kinds.map(([value, label]) => html("option", { value }, [label])));
  const goals = Object.entries(BEST).filter(([axis]) => kinds.some(([own]) => own === axis));
  show("goal", ...[["", "best"], ...goals].map(([value, best]) => html("option", { value }, [`Take the ${best}`])));
  goalChoice.hidden = !run.isSurface;
  byId("limit", HTMLElement).hidden = run.plans.length === 1;
}

/**
 * @param {() => Plan} chosen The plan that is chosen now.
 * @param {(plan: Plan, limits: Limits) => void} meet
 * @param {(axis: Axis) => void} changeKind
 * @returns {(changes: [Axis, number | null][]) => void} Sets or drops limits from elsewhere on the page.
 */
export function enableLimit(chosen, meet, changeKind) {
  showChoices();

  /** @param {Concession} limit */
  function dropButton(limit) {
    const button = html("button", { type: "button", title: "Drop this limit" }, [`${capitalised(inWords(limit))} ×`]);
    button.addEventListener("click", () => setLimits([[limit[0], null]]));
    return button;
  }
  function apply() {
    /** @type {Limits} */
    const exact = new Map([...limits].map(([axis, { value }]) => [axis, value]));
    const isAsked = exact.size > 0 || goalChoice.value !== "";
    show("limits", ...[...exact].map(dropButton));
    if (!isAsked) show("limit-note", "No limit is set.");
    meet((isAsked && planWithin(exact)) || chosen(), exact);
  }
  /** @type {(axis: Axis, value: number | null, text: string) => void} */
  function setLimit(axis, value, text) {
    limits.delete(axis);
    if (value !== null && Number.isFinite(value)) limits.set(axis, { value, text });
  }
  /** @param {[Axis, number | null][]} changes */
  function setLimits(changes) {
    changes.forEach(([axis, value]) => setLimit(axis, value, ""));
    apply();
    showControls(chosen());
  }

  goalChoice.addEventListener("change", () => setLimits([]));
  limitKind.addEventListener("change", () => {
    showControls(chosen());
    changeKind(chosenAxis());
  });
  slider.addEventListener("input", () => {
    const value = sliderScale().valueAt(slider.valueAsNumber);
    limitValue.value = typed(chosenAxis(), value);
    setLimit(chosenAxis(), value, "");
    apply();
  });
  limitValue.addEventListener("input", () => {
    const text = limitValue.value;
    const value = parsed(chosenAxis(), text);
    setLimit(chosenAxis(), value, text);
    apply();
    if (Number.isFinite(value)) slider.value = sliderScale().placeOf(value);
    else if (text.trim() !== "") show("limit-note", `"${text}" is no figure, so it limits nothing. Write it like 25000, 25M or 77.6%.`);
  });
  return setLimits;
}
