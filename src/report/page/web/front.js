/** @import { Limits, Pixel, Plan, Sample } from "./types.js" */
import { MARGIN, axes, chartArea, scale } from "./axes.js";
import { capitalised, delayLabel, grouped, inMoney, onTimeLabel, run, wholeFront, words } from "./data.js";
import { byId, html, icon, show, svg } from "./dom.js";
import { labels } from "./labels.js";

/** Plans that cost this share more than the cheapest, and many times what the recommended adds, would squash the rest. */
const FAR_SHARE = 0.6;
const FAR_MULTIPLE = 10;
/** Today's curve may stretch an axis by so many times what the plans span. */
const TODAYS_REACH = 1.5;

const chart = byId("front", SVGSVGElement);
const overlay = svg("g");
export const farCost = wholeFront[0].cost + Math.max(FAR_SHARE * Math.abs(wholeFront[0].cost), FAR_MULTIPLE * (Math.max(wholeFront[run.knee].cost, run.plans[run.featured].cost) - wholeFront[0].cost));
const nearPlans = wholeFront.filter(({ cost }) => cost <= farCost);
const farPlans = nearPlans.length > 10 ? wholeFront.length - nearPlans.length : 0;
const usualFront = farPlans > 0 ? nearPlans : wholeFront;
const nearToday = run.today.filter((sample) => run.isSurface || (isNear(sample, "cost") && isNear(sample, "delay")));
const farParts = [
  ...(farPlans > 0 ? [`${farPlans} far dearer ${farPlans === 1 ? "plan" : "plans"}`] : []),
  ...(nearToday.length < run.today.length ? ["all of today's curve"] : []),
];
/** The label of the box that shows what is left out; empty if nothing is. */
export const farChoice = farParts.length > 0 ? `Show ${farParts.join(" and ")}` : "";

/** How the chart is drawn. Its plane is a place among those of surface.js, of which two objectives have the first two. */
export const view = { plane: 0, showsFar: farChoice === "" };

/**
 * Whether one of today's routings can be drawn without flattening the front.
 * @type {(sample: Sample, axis: "cost" | "delay") => boolean}
 */
function isNear(sample, axis) {
  const ends = [usualFront[0][axis], usualFront[usualFront.length - 1][axis]];
  const reach = TODAYS_REACH * Math.abs(ends[1] - ends[0]);
  return usualFront.length === 1 || (sample[axis] >= Math.min(...ends) - reach && sample[axis] <= Math.max(...ends) + reach);
}

function measure() {
  const [width, height] = [chart.clientWidth || 600, chart.clientHeight || 380];
  const front = view.showsFar ? wholeFront : usualFront;
  const isByDelay = view.plane === 0;
  const across = isByDelay ? "delay" : "onTime";
  const least = front[front.length - 1].delay;
  const band = run.band.filter(([delay]) => isByDelay && !run.wholeFront && delay >= least - 1e-6 * Math.abs(least));
  const samples = [...front, ...(view.showsFar ? run.today : nearToday)];
  const x = scale(samples.map((own) => own[across] ?? 0), [MARGIN.left, width - MARGIN.right], isByDelay ? "amount" : "share");
  const y = scale([...samples.map(({ cost }) => cost), ...band.map(([, cost]) => cost)], [height - MARGIN.bottom, MARGIN.top]);
  /** @type {(sample: Sample) => Pixel} */
  const pixel = (sample) => [x.at(sample[across] ?? 0), y.at(sample.cost)];
  return { width, height, x, y, front, band, pixel, isByDelay, across };
}

let frame = measure();

function room() {
  const { front, band, pixel, x, y } = frame;
  const top = front.flatMap((own, plan) => (own.blends || !front[plan + 1] ? [pixel(own)] : [pixel(own), [pixel(own)[0], pixel(front[plan + 1])[1]]]));
  return band.length === 0 ? [] : [svg("polygon", { class: "band", points: [...top, ...band.map(([delay, cost]) => [x.at(delay), y.at(cost)])].join(" ") })];
}

/**
 * Each design's curve as a line, and each jump to another as a thin step.
 * @type {(samples: Sample[], kind: string) => SVGElement}
 */
function traced(samples, kind) {
  const { pixel, isByDelay } = frame;
  const steps = samples.slice(1).map((next, plan) => ({ from: pixel(samples[plan]), next: pixel(next), blends: samples[plan].blends }));
  const jumps = steps.filter(({ blends }) => !blends && isByDelay).map(({ from, next }) => `M${from}V${next[1]}H${next[0]}`);
  const curves = steps.filter(({ blends }) => blends).map(({ from, next }) => `M${from}L${next}`);
  const ends = samples.filter(({ blends }) => !blends).map(pixel);
  return svg("g", { class: kind }, [
    svg("path", { class: "jump", d: jumps.join("") }),
    svg("path", { class: "curve", d: curves.join("") }),
    ...ends.map(([cx, cy]) => svg("circle", { class: "dot", cx, cy, r: ends.length > 40 ? 2 : 3.5 })),
  ]);
}

/**
 * The nearest point of the chart's area.
 * @type {(at: Pixel) => Pixel}
 */
function onChart([x, y]) {
  const { width, height } = frame;
  return [Math.min(Math.max(x, MARGIN.left), width - MARGIN.right), Math.min(Math.max(y, MARGIN.top), height - MARGIN.bottom)];
}

function isTodayOff() {
  const [today] = run.today;
  return today !== undefined && String(onChart(frame.pixel(today))) !== String(frame.pixel(today));
}

function landmarks() {
  const { width, height, front, pixel } = frame;
  /** @type {[string, Sample | undefined][]} */
  const named = [
    ["Chosen", run.wholeFront ? run.plans[0] : undefined],
    ["Recommended", front.length > 1 ? front[run.knee] : undefined],
    [isTodayOff() ? "Today (off the chart)" : "Today", run.today[0]],
    ["Cheapest", front.length > 1 ? front[0] : undefined],
    [capitalised(words.best), front.length > 1 ? front[wholeFront.length - 1] : undefined],
  ];
  /** @type {{ at: Pixel, text: string }[]} */
  const marks = [];
  for (const [text, sample] of named) {
    const at = sample && onChart(pixel(sample));
    if (at && marks.every((other) => Math.hypot(other.at[0] - at[0], other.at[1] - at[1]) > 1)) marks.push({ at, text });
  }
  const dots = marks.map(({ at: [cx, cy], text }) => svg("circle", { class: text === "Today" ? "landmark today" : text.startsWith("Today") ? "landmark off" : "landmark", cx, cy, r: 5 }));
  return [...labels(marks, [MARGIN.left, 0, width, height - MARGIN.bottom], [...front, ...run.today].map(pixel)), ...dots];
}

/** Draws what does not depend on the chosen plan. */
export function drawFront() {
  frame = measure();
  chart.setAttribute("viewBox", `0 0 ${frame.width} ${frame.height}`);
  chart.setAttribute("aria-valuemax", String(run.plans.length));
  const across = frame.isByDelay ? delayLabel : onTimeLabel;
  chart.replaceChildren(...axes(frame, across, inMoney("Total cost")), ...room(), chartArea(frame, [traced(run.today, "today")]), traced(frame.front, "plans"), ...landmarks(), overlay);
  const todays = isTodayOff() ? `, at a cost of ${grouped(run.today[0].cost)} with ${words.amount} of ${grouped(run.today[0].delay)}` : "";
  /** @type {[boolean, string, string][]} */
  const entries = [[true, "curve plans", "plans"], [run.today.length > 0, "curve today", `today's network${todays}`], [frame.band.length > 0, "band", "room down to the proven bound"]];
  const shown = entries.filter(([isShown]) => isShown);
  show("front-legend", ...shown.map(([, kind, label]) => html("li", {}, [icon(svg("path", { class: kind, d: kind === "band" ? "M-8-4H8V4H-8Z" : "M-7 0H7" })), label])));
}

/** @type {(plan: Plan, other: Sample, limits: Limits) => void} */
export function markFront(plan, other, limits) {
  const { width, height, x, y, pixel } = frame;
  const [[cx, cy], [otherX, otherY]] = [plan, other].map((sample) => onChart(pixel(sample)));
  overlay.replaceChildren(svg("circle", { class: "cursor", cx, cy, r: 9 }));
  if (other !== plan) overlay.append(svg("rect", { class: "rival", x: otherX - 8, y: otherY - 8, width: 16, height: 16 }));
  for (const [axis, value] of limits) {
    if (axis === "cost") overlay.prepend(svg("path", { class: "limit-line", d: `M${MARGIN.left} ${y.at(value)}H${width}` }));
    if (axis === frame.across) overlay.prepend(svg("path", { class: "limit-line", d: `M${x.at(value)} ${MARGIN.top}V${height - MARGIN.bottom}` }));
  }
  chart.setAttribute("aria-valuenow", String(plan.row + 1));
  chart.setAttribute("aria-valuetext", `${plan.name}, ${words.noun} ${grouped(plan.delay)}`);
}

/** @param {number} plan */
export function isOnChart(plan) {
  return run.isSurface || plan < frame.front.length;
}

/** @param {MouseEvent} event */
export function planNear(event) {
  const box = chart.getBoundingClientRect();
  const pixels = run.plans.slice(0, frame.front.length).map(frame.pixel);
  const distances = pixels.map(([x, y]) => Math.hypot(box.left + x - event.clientX, box.top + y - event.clientY));
  return distances.reduce((best, distance, plan) => (distance < distances[best] ? plan : best), 0);
}
