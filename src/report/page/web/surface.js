/** @import { Axis, Limits, Pixel, Plan, Sample } from "./types.js" */
import { MARGIN, axes, chartArea, scale } from "./axes.js";
import { rowsBlend, signed, withLimit } from "./choose.js";
import { axisLabel, capitalised, printed, run, wholeFront, words } from "./data.js";
import { byId, html, icon, show, svg } from "./dom.js";
import { farCost, view } from "./front.js";
import { labels } from "./labels.js";
import { contourCaps, section } from "./sections.js";

const CURVE_STEPS = 48;
const CAP_STEPS = 1000;
/** An arrow key moves a limit by this share of its axis. */
const KEY_STEP = 0.02;

/**
 * The ways to draw a decision map: one figure across, one up, and a curve for each of some caps on a third.
 * @type {{ name: string, across: Axis, up: Axis, capped: Axis }[]}
 */
export const PLANES = [
  { name: capitalised(words.noun), across: "delay", up: "cost", capped: "co2" },
  { name: "% on time", across: "onTime", up: "cost", capped: "co2" },
  { name: "CO2", across: "co2", up: "cost", capped: "delay" },
  { name: `CO2 and ${words.noun}`, across: "delay", up: "co2", capped: "cost" },
];

const decisionMap = byId("front", SVGSVGElement);
const capSlider = byId("cap-slider", HTMLInputElement);
/** @typedef {{ cap: number | null, points: [across: number, up: number][] }} Contour */
/** @type {Map<number, { contours: Contour[], capRange: number[] }>} */
const knownPlanes = new Map();

/** @param {number | null} cap */
function cutAt(cap) {
  const { across, up, capped } = PLANES[view.plane];
  const steps = section(withLimit(new Map(), capped, cap), across, up, CURVE_STEPS);
  /** @type {Contour} */
  const contour = { cap, points: steps.map(({ at, plan }) => [at, plan[up]]) };
  return { contour, plans: steps.map(({ plan }) => plan) };
}

function contoursOfPlane() {
  const known = knownPlanes.get(view.plane);
  if (known) return known;
  const { capped } = PLANES[view.plane];
  const { contour, plans } = cutAt(null);
  const least = wholeFront.reduce((own, plan) => Math.min(own, plan[capped] ?? 0), Infinity);
  const most = plans.reduce((own, plan) => Math.max(own, plan[capped]), least);
  const found = { contours: [contour, ...contourCaps(capped, plans).map((cap) => cutAt(cap).contour)], capRange: [least, most] };
  knownPlanes.set(view.plane, found);
  return found;
}

/** @param {Sample} shown */
function measureMap(shown) {
  const { across, up } = PLANES[view.plane];
  const [width, height] = [decisionMap.clientWidth || 600, decisionMap.clientHeight || 380];
  const isInSight = (/** @type {number} */ figure) => view.showsFar || up !== "cost" || figure <= farCost;
  const place = (/** @type {Sample} */ sample) => [sample[across] ?? 0, sample[up] ?? 0];
  const points = [...contoursOfPlane().contours.flatMap((own) => own.points), ...run.today.slice(0, 1).map(place)].filter(([, figure]) => isInSight(figure));
  const [acrosses, ups] = [0, 1].map((side) => [...points, place(shown)].map((point) => point[side]));
  const x = scale(acrosses, [MARGIN.left, width - MARGIN.right], across === "onTime" ? "share" : "amount");
  const y = scale(ups, [height - MARGIN.bottom, MARGIN.top]);
  /** @type {(point: number[]) => Pixel} */
  const pixel = (point) => [x.at(point[0]), y.at(point[1])];
  return { width, height, x, y, pixel, pixelOf: (/** @type {Sample} */ sample) => pixel(place(sample)) };
}

/** @type {ReturnType<typeof measureMap> | undefined} */
let mapFrame;

/**
 * Where rows do not blend, no plan is claimed between two points. Past its last, a curve goes on flat.
 * @type {(points: Pixel[], end: number, attributes: Record<string, string>) => SVGElement}
 */
function contourLine(points, end, attributes) {
  const d = points.map(([x, y], at) => (at === 0 ? `M${x} ${y}` : rowsBlend ? `L${x} ${y}` : `H${x}V${y}`)).join("");
  const flat = points.slice(-1).flatMap(([x, y]) => [svg("path", { class: "flat", d: `M${x} ${y}H${end}` }), svg("circle", { class: "dot", cx: x, cy: y, r: 3 })]);
  return svg("g", attributes, [...flat, svg("path", { class: "curve", d })]);
}

/** @type {(frame: ReturnType<typeof measureMap>, obstacles: Pixel[]) => SVGElement[]} */
function mapLandmarks({ width, height, pixelOf }, obstacles) {
  /** @type {[string, Sample][]} */
  const named = [...run.landmarks.map(([text, row]) => /** @type {[string, Sample]} */ ([text, run.plans[row]])), ...run.today.slice(0, 1).map((today) => /** @type {[string, Sample]} */ (["Today", today]))];
  const isInside = (/** @type {Pixel} */ [x, y]) => x >= MARGIN.left && x <= width - MARGIN.right && y >= MARGIN.top && y <= height - MARGIN.bottom;
  const all = named.map(([text, sample]) => ({ at: pixelOf(sample), text })).filter(({ at }) => isInside(at));
  const marks = all.filter(({ at }, rank) => all.findIndex((other) => Math.hypot(other.at[0] - at[0], other.at[1] - at[1]) < 1) === rank);
  const dots = marks.map(({ at: [cx, cy], text }) => svg("circle", { class: text === "Today" ? "landmark today" : "landmark", cx, cy, r: 5 }));
  return [...labels(marks, [MARGIN.left, 0, width, height - MARGIN.bottom], obstacles), ...dots];
}

/** @type {(cap: number | null) => string} */
const capName = (cap) => (cap === null ? "no cap" : printed(PLANES[view.plane].capped, cap));

/** @type {(shown: Plan, other: Sample, limits: Limits) => void} */
export function drawSurface(shown, other, limits) {
  const { across, up, capped } = PLANES[view.plane];
  const { contours, capRange: [least, most] } = contoursOfPlane();
  const frame = measureMap(shown);
  const { width, height, x, y, pixel, pixelOf } = frame;
  mapFrame = frame;
  const end = across === "onTime" ? MARGIN.left : width - MARGIN.right;
  const cap = limits.get(capped) ?? null;
  const lines = contours.map(({ points }, at) => contourLine(points.map(pixel), end, { class: "contour", color: run.capColours[at] })).reverse();
  if (cap !== null) lines.push(contourLine(cutAt(cap).contour.points.map(pixel), end, { class: "capped" }));
  for (const [axis, value] of limits) {
    if (axis === up) lines.push(svg("path", { class: "limit-line", d: `M0 ${y.at(value)}H${width}` }));
    if (axis === across) lines.push(svg("path", { class: "limit-line", d: `M${x.at(value)} 0V${height}` }));
  }
  const [[cx, cy], [otherX, otherY]] = [shown, other].map(pixelOf);
  if (other !== shown) lines.push(svg("rect", { class: "rival", x: otherX - 8, y: otherY - 8, width: 16, height: 16 }));
  const marks = mapLandmarks(frame, contours.flatMap(({ points }) => points.map(pixel)));
  decisionMap.setAttribute("viewBox", `0 0 ${width} ${height}`);
  decisionMap.replaceChildren(...axes(frame, axisLabel(across), axisLabel(up)), chartArea(frame, lines), ...marks, svg("circle", { class: "cursor", cx, cy, r: 9 }));
  decisionMap.setAttribute("aria-valuemax", String(run.plans.length));
  decisionMap.setAttribute("aria-valuenow", String(shown.row + 1));
  decisionMap.setAttribute("aria-valuetext", `${shown.name}, ${words.noun} ${printed("delay", shown.delay)}, CO2 ${printed("co2", shown.co2 ?? 0)}`);

  const key = (/** @type {Contour} */ own, /** @type {number} */ at) => html("li", {}, [icon(svg("path", { class: "curve", color: run.capColours[at], d: "M-7 0H7" })), capName(own.cap)]);
  show("front-legend", html("li", {}, [`${axisLabel(capped)} at most:`]), ...contours.map(key));
  show("cap-name", `${axisLabel(capped)} at most`);
  show("cap-value", capName(cap));
  capSlider.value = String(cap === null ? CAP_STEPS : (CAP_STEPS * (cap - least)) / (most - least || 1));
}

/**
 * A click sets the limit across and takes the nearest curve's cap. The slider moves the cap and keeps the place across.
 * @param {() => { chosen: Plan, limits: Limits }} now
 * @param {(changes: [Axis, number | null][]) => void} setLimits
 */
export function enableSurface(now, setLimits) {
  byId("cap", HTMLElement).hidden = false;
  decisionMap.setAttribute("aria-label", "Plan. Left and right move along a curve, and up and down move the cap.");
  const limitOn = (/** @type {Axis} */ axis) => now().limits.get(axis) ?? now().chosen[axis] ?? 0;

  /** @param {number} share Of the way from the tightest cap to none. */
  function moveCap(share) {
    const { across, capped } = PLANES[view.plane];
    const [least, most] = contoursOfPlane().capRange;
    setLimits([[across, limitOn(across)], [capped, share >= 1 ? null : least + Math.max(share, 0) * (most - least)]]);
  }
  capSlider.addEventListener("input", () => moveCap(capSlider.valueAsNumber / CAP_STEPS));

  decisionMap.addEventListener("click", ({ clientX, clientY }) => {
    if (!mapFrame) return;
    const { across, capped } = PLANES[view.plane];
    const { x, y } = mapFrame;
    const box = decisionMap.getBoundingClientRect();
    const limit = x.valueAt(clientX - box.left);
    const apart = (/** @type {Contour} */ { points }) => {
      const within = points.filter(([at]) => signed(across, at) <= signed(across, limit)).at(-1);
      return within ? Math.abs(box.top + y.at(within[1]) - clientY) : Infinity;
    };
    const nearest = contoursOfPlane().contours.reduce((best, own) => (apart(own) < apart(best) - 1 ? own : best));
    setLimits([[capped, nearest.cap], [across, limit]]);
  });

  decisionMap.addEventListener("keydown", (event) => {
    const way = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!mapFrame || way === undefined) return;
    event.preventDefault();
    const { across, capped } = PLANES[view.plane];
    const [least, most] = contoursOfPlane().capRange;
    const cap = now().limits.size > 0 ? (now().limits.get(capped) ?? null) : limitOn(capped);
    const { x, width } = mapFrame;
    if (event.key === "ArrowUp" || event.key === "ArrowDown") moveCap(((cap ?? most) - least) / (most - least || 1) + way * KEY_STEP);
    else setLimits([[capped, cap], [across, x.valueAt(x.at(limitOn(across)) + way * KEY_STEP * width)]]);
  });
}
