/** @import { Limits, Plan, Side } from "./types.js" */
import { showFrontAnswers, showLoop, showPlanAnswers, showSurfaceAnswers } from "./answers.js";
import { mostAlike } from "./choose.js";
import { TODAY, enableComparison, showComparison } from "./compare.js";
import { planName, run, snapshot } from "./data.js";
import { byId, fitTables, html, show } from "./dom.js";
import { drawFront, farChoice, isOnChart, markFront, planNear, view } from "./front.js";
import { enableLimit, followPlan } from "./limit.js";
import { drawNetwork, showLegend, siteNear } from "./map.js";
import { showCosts, showFigures, showLate, showTimeline, showUtilisation } from "./panels.js";
import { enableSearch, showPlace } from "./places.js";
import { PLANES, drawSurface, enableSurface } from "./surface.js";
import { tabs } from "./tabs.js";
import { centreOn, enableZoom } from "./zoom.js";

const last = run.plans.length - 1;
const scenarios = byId("scenario", HTMLSelectElement);
const farBox = byId("far", HTMLInputElement);

/** The plan under the pointer is shown in place of the chosen one, unless limits have chosen that. */
const state = {
  chosen: run.plans[run.featured],
  pointed: /** @type {Plan | null} */ (null),
  other: /** @type {Side} */ (TODAY ?? run.plans[run.featured === 0 ? last : 0]),
  period: run.periods.length - 1,
  scenario: run.likeliest,
  limits: /** @type {Limits} */ (new Map()),
  site: /** @type {number | null} */ (null),
};
const detailedRows = run.details.map(([row]) => row);
let details = snapshot(run.featured, 0);

const pressLandmark = tabs("landmarks", run.landmarks, choosePlan);
const pressPeriod = tabs("periods", run.periods.map((label, period) => [label, period]), (period) => update({ period }));
const planes = [...PLANES.entries()].filter(([at, { across }]) => (run.isSurface || at < 2) && (run.hasTargets || across !== "onTime"));
const pressPlane = tabs("axes", planes.map(([at, { name }]) => [name, at]), (plane) => changeView({ plane }));

/** @param {Partial<typeof state>} change */
function update(change) {
  Object.assign(state, change);
  const shown = state.limits.size > 0 ? state.chosen : (state.pointed ?? state.chosen);
  if (!isOnChart(shown.row)) return changeView({ showsFar: true });
  details = snapshot(mostAlike(shown, detailedRows), state.period * run.scenarios.length + state.scenario);
  const scenario = run.scenarios[state.scenario];
  const neighbour = run.plans[details.plan] === shown ? "" : ` (of its neighbour, plan ${details.plan + 1})`;
  const when = `in period ${run.periods[state.period]}${scenario ? ` of scenario ${scenario}` : ""}${neighbour}`;
  show("plan-name", shown.name);
  show("plan-heading", `In detail. ${planName(shown)}`);
  show("map-title", `The network ${when}`);
  show("utilisation-title", `Utilisation ${when}`);
  show("late-title", `Late customers ${when}`);
  pressLandmark(run.plans.indexOf(shown));
  pressPeriod(state.period);
  if (run.isSurface) {
    drawSurface(shown, state.other, state.limits);
    showSurfaceAnswers(shown, state.limits);
  } else {
    markFront(shown, state.other, state.limits);
  }
  [showFigures, showCosts, showTimeline].forEach((panel) => panel(shown));
  [showUtilisation, showLate].forEach((panel) => panel(details));
  drawNetwork(details, state.site);
  showPlace(state.site, shown.row, details, when);
  showPlanAnswers(shown);
  showLoop(shown);
  showComparison(shown, state.other);
  fitTables();
}

/** @param {Partial<typeof view>} change */
function changeView(change) {
  Object.assign(view, change);
  farBox.checked = view.showsFar;
  pressPlane(view.plane);
  if (!run.isSurface) drawFront();
  if (isOnChart(state.chosen.row)) update({});
  else choosePlan(run.featured);
}

/** @param {number} row */
function choosePlan(row) {
  const chosen = run.plans[Math.min(Math.max(row, 0), last)];
  followPlan(chosen);
  update({ chosen, pointed: null, limits: new Map() });
}

/** @param {SVGSVGElement} front */
function listenToFront(front) {
  front.addEventListener("pointermove", (event) => {
    const pointed = run.plans[planNear(event)];
    if (pointed !== state.pointed) update({ pointed });
  });
  front.addEventListener("pointerleave", () => update({ pointed: null }));
  front.addEventListener("click", (event) => choosePlan(planNear(event)));
  front.addEventListener("keydown", (event) => {
    const page = Math.ceil(last / 20);
    // Faster plans lie higher up, and where there is less delay or more on time.
    const left = PLANES[view.plane].across === "delay" ? 1 : -1;
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowLeft: left, ArrowUp: 1, ArrowRight: -left, ArrowDown: -1, PageUp: page, PageDown: -page, Home: -last, End: last };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    choosePlan(state.chosen.row + move);
  });
}

function listen() {
  const front = byId("front", SVGSVGElement);
  const setLimits = enableLimit(
    () => state.chosen,
    (chosen, limits) => update({ chosen, pointed: null, limits }),
    (axis) => (axis === "delay" || axis === "onTime") && changeView({ plane: PLANES.findIndex(({ across }) => across === axis) }),
  );
  if (!run.isSurface) listenToFront(front);
  else if (last > 0) enableSurface(() => state, setLimits);
  farBox.addEventListener("change", () => changeView({ showsFar: farBox.checked }));
  new ResizeObserver(() => changeView({})).observe(front);
  enableZoom(() => drawNetwork(details, state.site), (at) => update({ site: siteNear(at, details, state.site) }));
  enableSearch((site) => {
    update({ site });
    if (site !== null) centreOn(site);
  });
  enableComparison((other) => update({ other }));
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
