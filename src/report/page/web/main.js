/** @import { Limits } from "./types.js" */
import { showFrontAnswers, showLoop, showPlanAnswers } from "./answers.js";
import { TODAY, showComparison } from "./compare.js";
import { capitalised, planName, run, snapshot, words } from "./data.js";
import { byId, fitTables, html, show } from "./dom.js";
import { drawFront, farChoice, isOnChart, markFront, planNear, view } from "./front.js";
import { enableLimit, followPlan } from "./limit.js";
import { drawNetwork, showLegend, siteNear } from "./map.js";
import { showCosts, showFigures, showLate, showTimeline, showUtilisation } from "./panels.js";
import { enableSearch, showPlace } from "./places.js";
import { tabs } from "./tabs.js";
import { centreOn, enableZoom } from "./zoom.js";

const last = run.plans.length - 1;
const scenarios = byId("scenario", HTMLSelectElement);
const farBox = byId("far", HTMLInputElement);

/** The plan under the pointer is shown in place of the chosen one, unless limits have chosen that. */
const state = {
  chosen: run.featured,
  pointed: /** @type {number | null} */ (null),
  other: run.today.length > 0 ? TODAY : run.featured === 0 ? last : 0,
  period: run.periods.length - 1,
  scenario: run.likeliest,
  limits: /** @type {Limits} */ (new Map()),
  site: /** @type {number | null} */ (null),
};
let details = snapshot(state.chosen, 0);

const pressLandmark = tabs("landmarks", run.landmarks, choosePlan);
const pressPeriod = tabs("periods", run.periods.map((label, period) => [label, period]), (period) => update({ period }));
/** @type {[string, typeof view.across][]} */
const axisChoices = [[capitalised(words.noun), "delay"], ["% on time", "onTime"]];
const pressAxis = tabs("axes", run.hasTargets ? axisChoices : [], (across) => changeView({ across }));

/** @param {Partial<typeof state>} change */
function update(change) {
  Object.assign(state, change);
  const shown = state.limits.size > 0 ? state.chosen : (state.pointed ?? state.chosen);
  if (!isOnChart(shown)) return changeView({ showsFar: true });
  details = snapshot(shown, state.period * run.scenarios.length + state.scenario);
  const scenario = run.scenarios[state.scenario];
  const neighbour = details.plan === shown ? "" : ` (of its neighbour, plan ${details.plan + 1})`;
  const when = `in period ${run.periods[state.period]}${scenario ? ` of scenario ${scenario}` : ""}${neighbour}`;
  show("plan-name", run.plans[shown].name);
  show("plan-heading", `In detail. ${planName(shown)}`);
  show("map-title", `The network ${when}`);
  show("utilisation-title", `Utilisation ${when}`);
  show("late-title", `Late customers ${when}`);
  pressLandmark(shown);
  pressPeriod(state.period);
  markFront(shown, run.plans[state.other] ?? run.today[0], state.limits);
  [showFigures, showCosts, showTimeline].forEach((panel) => panel(run.plans[shown]));
  [showUtilisation, showLate].forEach((panel) => panel(details));
  drawNetwork(details, state.site);
  showPlace(state.site, shown, details, when);
  showPlanAnswers(shown);
  showLoop(shown);
  showComparison(shown, state.other);
  fitTables();
}

/** @param {Partial<typeof view>} change */
function changeView(change) {
  Object.assign(view, change);
  farBox.checked = view.showsFar;
  pressAxis(view.across);
  drawFront();
  if (isOnChart(state.chosen)) update({});
  else choosePlan(run.featured);
}

/** @param {number} plan */
function choosePlan(plan) {
  const chosen = Math.min(Math.max(plan, 0), last);
  followPlan(chosen);
  update({ chosen, pointed: null, limits: new Map() });
}

function listenToFront() {
  const front = byId("front", SVGSVGElement);
  front.addEventListener("pointermove", (event) => planNear(event) !== state.pointed && update({ pointed: planNear(event) }));
  front.addEventListener("pointerleave", () => update({ pointed: null }));
  front.addEventListener("click", (event) => choosePlan(planNear(event)));
  front.addEventListener("keydown", (event) => {
    const page = Math.ceil(last / 20);
    // Faster plans lie higher up, and where there is less delay or more on time.
    const left = view.across === "delay" ? 1 : -1;
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowLeft: left, ArrowUp: 1, ArrowRight: -left, ArrowDown: -1, PageUp: page, PageDown: -page, Home: -last, End: last };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    choosePlan(state.chosen + move);
  });
  farBox.addEventListener("change", () => changeView({ showsFar: farBox.checked }));
  new ResizeObserver(() => changeView({})).observe(front);
}

function listen() {
  listenToFront();
  enableLimit(
    () => state.chosen,
    (chosen, limits) => update({ chosen, pointed: null, limits }),
    (axis) => axis !== "cost" && changeView({ across: axis }),
  );
  enableZoom(() => drawNetwork(details, state.site), (at) => update({ site: siteNear(at, details, state.site) }));
  enableSearch((site) => {
    update({ site });
    if (site !== null) centreOn(site);
  });
  const otherPlan = byId("other", HTMLSelectElement);
  otherPlan.addEventListener("change", () => update({ other: Number(otherPlan.value) }));
  scenarios.addEventListener("change", () => update({ scenario: Number(scenarios.value) }));
  byId("hold", HTMLButtonElement).addEventListener("click", () => update({ other: state.chosen }));
  // After Back, a browser would put the old choices into the controls, and leave the figures as they start.
  document.querySelectorAll("input, select").forEach((control) => control.setAttribute("autocomplete", "off"));
  addEventListener("resize", fitTables);
}

document.title = run.heading;
show("heading", run.heading);
show("size", run.size);
show("scenario", ...run.scenarios.map((name, scenario) => html("option", { value: scenario }, [name])));
scenarios.value = String(state.scenario);
scenarios.hidden = run.scenarios.length === 1;
const featuredName = run.plans[run.featured].name;
show("advice", ...run.headline.map((text) => html("p", {}, text.split(featuredName).flatMap((part, at) => (at > 0 ? [html("strong", {}, [featuredName]), part] : [part])))));
show("warnings", ...run.warnings.map((warning) => html("li", {}, [warning])));
byId("warnings-card", HTMLElement).hidden = run.warnings.length === 0;
show("far-name", farChoice);
byId("far-choice", HTMLElement).hidden = farChoice === "";
show("assumptions", ...run.assumptions.flatMap(([topic, text]) => [html("dt", {}, [topic]), html("dd", {}, [text])]));
byId("compare-card", HTMLElement).hidden = last === 0 && run.today.length === 0;
showLegend();
showFrontAnswers();
listen();
followPlan(state.chosen);
changeView({});
