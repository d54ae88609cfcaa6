/** @import { Answer, Limits, Plan, Plot } from "./types.js" */
import { MARGIN, axes, labelledScale, scale } from "./axes.js";
import { mostAlike } from "./choose.js";
import { run } from "./data.js";
import { byId, html, icon, show, svg, table } from "./dom.js";
import { abatementAnswer, speedAnswer } from "./sections.js";

const ASKED_TOPICS = ["Why", "Down", "Rules", "Sweep"];
const SERIES_COLOURS = ["#0072b2", "#c75300", "#008c64", "#aa3377", "#b88400", "#566270"];

/** @type {(picture: SVGElement, plot: Plot) => void} */
function drawPlot(picture, { title, axis, is_count, values, labels, series }) {
  const [width, height] = [picture.clientWidth || 600, picture.clientHeight || 280];
  /** @type {[number, number]} */
  const across = [MARGIN.left, width - MARGIN.right];
  const x = labels.length > 0 ? labelledScale(labels, across) : scale(values, across, is_count ? "count" : "amount");
  const y = scale(series.flatMap(([, costs]) => costs.filter((cost) => cost !== null)), [height - MARGIN.bottom, MARGIN.top]);
  const lines = series.map(([, costs], at) => {
    const points = costs.map((cost, step) => (cost === null ? null : [x.at(values[step]), y.at(cost)]));
    const d = points.map((point, step) => (point ? `${points[step - 1] ? "L" : "M"}${point}` : "")).join("");
    const dots = points.flatMap((point) => (point ? [svg("circle", { class: "dot", cx: point[0], cy: point[1], r: labels.length > 0 ? 2.5 : 4 })] : []));
    return svg("g", { color: SERIES_COLOURS[at] }, [svg("path", { class: "curve", d }), ...dots]);
  });
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  picture.replaceChildren(...axes({ width, height, x, y }, axis, ""), ...lines);
  picture.setAttribute("aria-label", title);
}

/** @param {Plot} plot */
function plotFigure(plot) {
  const picture = svg("svg", { class: "plot", role: "img" });
  new ResizeObserver(() => drawPlot(picture, plot)).observe(picture);
  const legend = plot.series.map(([name], at) => html("li", {}, [icon(svg("path", { class: "curve", color: SERIES_COLOURS[at], d: "M-7 0H7" })), name]));
  return html("div", {}, [html("h3", {}, [plot.title]), picture, html("ul", { class: "legend" }, legend)]);
}

/**
 * What stands between backticks is a command.
 * @param {string} sentence
 */
function paragraph(sentence) {
  return html("p", {}, sentence.split(/`(loopfront [^`]*)`/).map((part, at) => (at % 2 === 1 ? html("code", {}, [part]) : part)));
}

/** @param {Answer} answer */
function answerCard({ topic, question, sentence, headings, rows, plots }) {
  const figures = plots.filter(({ series }) => series.length > 0).map(plotFigure);
  const parts = [html("h2", {}, [question]), paragraph(sentence), html("div", { class: "plots" }, figures), table(headings, rows)];
  return html("section", { class: ASKED_TOPICS.includes(topic) ? "card whole" : "card", "data-topic": topic }, parts);
}

/** @type {(question: string, sentence: string) => HTMLElement} */
const hintCard = (question, sentence) => answerCard({ topic: "", question, sentence, headings: [], rows: [], plots: [] });

export function showFrontAnswers() {
  const isAsked = (/** @type {Answer} */ { topic }) => ASKED_TOPICS.includes(topic);
  const asked = run.answers.filter(isAsked);
  const given = run.answers.filter((answer) => !isAsked(answer) && answer.rows.length > 0);
  const hints = run.answers.filter((answer) => !isAsked(answer) && answer.rows.length === 0).map(answerCard);
  if (run.whyPlan === null) hints.push(hintCard("Why this site, and why not that one?", "`loopfront why RUN` adds here what it costs to decide the opposite about each site."));
  if (asked.every(({ topic }) => topic !== "Sweep")) {
    hints.push(hintCard("How many sites? What if fuel or demand moves?", "`loopfront sweep RUN --count distribution` adds the answer here, and so does `loopfront sweep RUN --scale transport`."));
  }
  if (asked.every(({ topic }) => topic !== "Down")) hints.push(hintCard("What if a site is down?", "`loopfront down RUN` takes out each site in turn, and ranks them here."));
  if (run.hasRules && asked.every(({ topic }) => topic !== "Rules")) {
    hints.push(hintCard("What does this rule cost us?", "`loopfront rules RUN` adds here what each quota, cap and contract costs."));
  }
  show("front-answers", ...given.map(answerCard));
  show("asked-answers", ...asked.map(answerCard), ...hints);
}

/**
 * The tables of a surface, which follow the cap on CO2 and the service.
 * @type {(plan: Plan, limits: Limits) => void}
 */
export function showSurfaceAnswers(plan, limits) {
  const share = limits.has("delay") ? undefined : limits.get("onTime");
  const abatement = share === undefined ? abatementAnswer("delay", plan.delay) : abatementAnswer("onTime", Math.min(share, plan.onTime ?? 1));
  show("surface-answers", answerCard(speedAnswer(limits.get("co2"))), answerCard(abatement));
}

/** @param {Plan} plan */
export function showPlanAnswers(plan) {
  const hint =
    plan === run.plans[plan.row]
      ? `To keep this page small, only some plans have that here. \`loopfront show RUN --plan ${plan.row + 1}\` prints it.`
      : "For a blend, `loopfront pick RUN` with the same limits writes a page that has them.";
  show("plan-answers", ...(plan.answers.length > 0 ? plan.answers.map(answerCard) : [hintCard("Growth, cash and scenarios", hint)]));
}

/**
 * Only the plans that have a name have a diagram, so the nearest of those stands in.
 * @param {Plan} plan
 */
export function showLoop(plan) {
  const row = mostAlike(plan, run.loops.map((own) => own.plan));
  const nearest = run.loops.find((own) => own.plan === row);
  byId("loop-card", HTMLElement).hidden = nearest === undefined;
  if (nearest === undefined) return;
  byId("loop", HTMLImageElement).setAttribute("src", `data:image/svg+xml;charset=utf-8,${encodeURIComponent(nearest.svg)}`);
  show("loop-note", run.plans[row] === plan ? "" : `This is the nearest plan that has a diagram here, ${run.plans[row].name}.`);
}
