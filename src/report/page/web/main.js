/** @import { Axis, Limit } from "./types.js" */
import { showComparison } from "./compare.js";
import { capitalised, grouped, landmarks, planName, run, snapshot, words } from "./data.js";
import { byId, html, show } from "./dom.js";
import { drawFront, markFront, planNear } from "./front.js";
import { drawGround, drawNetwork } from "./map.js";
import { showCosts, showFigures, showLate, showRegrets, showTimeline, showUtilisation } from "./panels.js";

const last = run.plans.length - 1;
const limitKind = byId("limit-kind", HTMLSelectElement);
const slider = byId("limit-slider", HTMLInputElement);
const limitValue = byId("limit-value", HTMLInputElement);
const otherPlan = byId("other", HTMLSelectElement);
const scenarios = byId("scenario", HTMLSelectElement);

/** The plan under the pointer is shown in place of the chosen one. */
const state = {
  chosen: run.knee,
  pointed: /** @type {number | null} */ (null),
  other: run.knee === 0 ? last : 0,
  period: 0,
  scenario: run.likeliest,
  limit: /** @type {Limit | null} */ (null),
};

/** @type {(id: string, options: [string, number][], choose: (value: number) => void) => (value: number) => void} */
function tabs(id, options, choose) {
  const buttons = options.map(([label, value]) => {
    const button = html("button", { type: "button" }, [label]);
    button.addEventListener("click", () => choose(value));
    return button;
  });
  show(id, ...buttons);
  return (current) => buttons.forEach((button, at) => button.setAttribute("aria-pressed", String(options[at][1] === current)));
}

const pressLandmark = tabs("landmarks", landmarks, choosePlan);
const pressPeriod = tabs("periods", run.periods.length > 1 ? run.periods.map((label, period) => [label, period]) : [], (period) => update({ period }));

/** @param {Partial<typeof state>} change */
function update(change) {
  Object.assign(state, change);
  const shown = state.pointed ?? state.chosen;
  const [plan, details, period] = [run.plans[shown], snapshot(shown, state.period * run.scenarios.length + state.scenario), run.periods[state.period]];
  const scenario = run.scenarios[state.scenario];
  const when = `in period ${period}${scenario ? ` of scenario ${scenario}` : ""}${details.plan === shown ? "" : ` (of its neighbour, plan ${details.plan + 1})`}`;
  show("plan-name", planName(shown));
  show("map-title", `The network ${when}`);
  show("utilisation-title", `Utilisation ${when}`);
  show("late-title", `Late customers ${when}`);
  otherPlan.value = String(state.other);
  pressLandmark(shown);
  pressPeriod(state.period);
  markFront(shown, state.other, state.limit);
  [showFigures, showCosts, showTimeline].forEach((panel) => panel(plan));
  [drawNetwork, showUtilisation, showLate].forEach((panel) => panel(details));
  showComparison(shown, state.other);
}

/** The slider is finer at its low end, where a front is steep or flat. */
function limitScale() {
  /** @type {Axis} */
  const axis = limitKind.value === "cost" ? "cost" : "delay";
  const ends = [run.plans[0][axis], run.plans[last][axis]];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return {
    axis,
    valueAt: (/** @type {number} */ place) => (place >= 1000 ? high : low + (high - low) * (place / 1000) ** 2),
    placeOf: (/** @type {number} */ value) => String(1000 * Math.sqrt(Math.max(value - low, 0) / (high - low || 1))),
  };
}

/** @param {number} value */
function typed(value) {
  return String(value >= 1000 ? Math.ceil(value) : Number(value.toPrecision(5)));
}

/** @param {number} plan */
function choosePlan(plan) {
  const chosen = Math.min(Math.max(plan, 0), last);
  const { axis, placeOf } = limitScale();
  slider.value = placeOf(run.plans[chosen][axis]);
  limitValue.value = typed(run.plans[chosen][axis]);
  show("limit-note", last > 0 ? "Point at the chart and click to choose a plan, use the arrow keys, or set a limit." : "");
  update({ chosen, pointed: null, limit: null });
}

/** @param {number} value */
function setLimit(value) {
  const { axis } = limitScale();
  const meets = run.plans.map((plan) => plan[axis] <= value + 1e-9 * Math.abs(value));
  const found = axis === "delay" ? meets.indexOf(true) : meets.lastIndexOf(true);
  const best = axis === "delay" ? `The cheapest plan with ${words.amount} of at most` : `The ${words.best} plan that costs at most`;
  show("limit-note", found < 0 ? "No plan meets this limit, so the nearest is shown." : `${best} ${grouped(value)}.`);
  update({ chosen: found >= 0 ? found : axis === "delay" ? last : 0, pointed: null, limit: { axis, value } });
}

function listen() {
  const front = byId("front", SVGSVGElement);
  front.addEventListener("pointermove", (event) => planNear(event) !== state.pointed && update({ pointed: planNear(event) }));
  front.addEventListener("pointerleave", () => update({ pointed: null }));
  front.addEventListener("click", (event) => choosePlan(planNear(event)));
  front.addEventListener("keydown", (event) => {
    const page = Math.ceil(last / 20);
    // Faster plans lie to the left, and higher up.
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1, PageUp: page, PageDown: -page, Home: -last, End: last };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    choosePlan(state.chosen + move);
  });
  limitKind.addEventListener("change", () => choosePlan(state.chosen));
  slider.addEventListener("input", () => {
    const value = limitScale().valueAt(slider.valueAsNumber);
    limitValue.value = typed(value);
    setLimit(value);
  });
  limitValue.addEventListener("input", () => {
    if (!Number.isFinite(limitValue.valueAsNumber)) return;
    slider.value = limitScale().placeOf(limitValue.valueAsNumber);
    setLimit(limitValue.valueAsNumber);
  });
  otherPlan.addEventListener("change", () => update({ other: Number(otherPlan.value) }));
  scenarios.addEventListener("change", () => update({ scenario: Number(scenarios.value) }));
  byId("hold", HTMLButtonElement).addEventListener("click", () => update({ other: state.chosen }));
  new ResizeObserver(() => {
    drawFront();
    update({});
  }).observe(front);
}

show("size", run.size);
show("limit-name", `${capitalised(words.noun)} limit`);
show("scenario", ...run.scenarios.map((name, scenario) => html("option", { value: scenario }, [name])));
scenarios.value = String(state.scenario);
scenarios.hidden = run.scenarios.length === 1;
show("advice", run.advice);
show("warnings", ...run.warnings.map((warning) => html("li", {}, [warning])));
byId("warnings-card", HTMLElement).hidden = run.warnings.length === 0;
show("assumptions", ...run.assumptions.flatMap(([topic, text]) => [html("dt", {}, [topic]), html("dd", {}, [text])]));
show("other", ...run.plans.map((_, plan) => html("option", { value: plan }, [planName(plan)])));
for (const id of ["compare-card", "regret-card"]) byId(id, HTMLElement).hidden = last === 0;
drawFront();
drawGround();
showRegrets();
listen();
choosePlan(run.knee);
