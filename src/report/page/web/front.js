/** @import { Limit } from "./types.js" */
import { delayLabel, grouped, inMoney, landmarks, run, words } from "./data.js";
import { byId, svg } from "./dom.js";

const MARGIN = { left: 68, right: 16, top: 16, bottom: 42 };
const chart = byId("front", SVGSVGElement);
const overlay = svg("g");

/**
 * A linear scale over some values, with round ticks.
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 */
function scale(values, from, to) {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const room = 0.05 * (most - least > 1e-7 * Math.abs(most) ? most - least : Math.abs(most) || 1);
  const [low, high] = [least - room, most + room];
  const rough = (high - low) / Math.max(Math.abs(to - from) / 75, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const ticks = [];
  for (let count = Math.ceil((least < 0 ? low : Math.max(low, 0)) / step); count * step <= high; count++) ticks.push(count * step);
  /** @type {[number, string][]} */
  const suffixes = [[1e9, " bn"], [1e6, " M"], [1e3, " k"]];
  const [divisor, suffix] = suffixes.find(([size]) => high >= Math.max(size, 1e4)) ?? [1, ""];
  return {
    ticks,
    at: (/** @type {number} */ value) => from + ((to - from) * (value - low)) / (high - low),
    label: (/** @type {number} */ value) => (value === 0 ? "0" : `${Number((value / divisor).toPrecision(10))}${suffix}`),
  };
}

function measure() {
  const [width, height] = [chart.clientWidth || 600, chart.clientHeight || 380];
  const x = scale(run.plans.map((plan) => plan.delay), MARGIN.left, width - MARGIN.right);
  const y = scale([...run.plans.map((plan) => plan.cost), ...run.band.map(([, cost]) => cost)], height - MARGIN.bottom, MARGIN.top);
  return { width, height, x, y, pixels: run.plans.map((plan) => [x.at(plan.delay), y.at(plan.cost)]) };
}

let frame = measure();

function axes() {
  const { width, height, x, y } = frame;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  return [
    ...x.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${x.at(tick)} ${MARGIN.top}V${bottom}` }),
      svg("text", { x: x.at(tick), y: bottom + 16, "text-anchor": "middle" }, [x.label(tick)]),
    ]),
    ...y.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${MARGIN.left} ${y.at(tick)}H${right}` }),
      svg("text", { x: MARGIN.left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, [y.label(tick)]),
    ]),
    svg("text", { x: (MARGIN.left + right) / 2, y: height - 7, "text-anchor": "middle" }, [delayLabel]),
    svg("text", { transform: `translate(11 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, [inMoney("Total cost")]),
  ];
}

function band() {
  const { width, pixels, x, y } = frame;
  const floor = run.band.map(([delay, cost]) => [x.at(delay), y.at(cost)]);
  const top = pixels.flatMap((pixel, plan) => (run.plans[plan].blends || !pixels[plan + 1] ? [pixel] : [pixel, [pixel[0], pixels[plan + 1][1]]]));
  if (floor.length === 0) return [];
  return [
    svg("polygon", { class: "band", points: [...top, ...floor].join(" ") }),
    svg("rect", { class: "band", x: width - 222, y: MARGIN.top + 30, width: 16, height: 10 }),
    svg("text", { x: width - 200, y: MARGIN.top + 39 }, ["Room down to the proven bound"]),
  ];
}

/** Draws what does not depend on the chosen plan. */
export function drawFront() {
  frame = measure();
  const { width, height, pixels } = frame;
  const steps = pixels.slice(1).map((next, plan) => ({ from: pixels[plan], next, blends: run.plans[plan].blends }));
  const jumps = steps.filter(({ blends }) => !blends).map(({ from, next }) => `M${from}V${next[1]}H${next[0]}`);
  const curves = steps.filter(({ blends }) => blends).map(({ from, next }) => `M${from}L${next}`);
  const ends = pixels.filter((_, plan) => !run.plans[plan].blends);
  const named = landmarks.filter(([, plan], at) => at === 1 || plan !== run.knee).flatMap(([name, plan]) => {
    const [x, y] = pixels[plan];
    const isAtEdge = x > width - 120;
    const place = isAtEdge ? { x: x + 8, y: y - 16, "text-anchor": "end" } : { x: x + 14, y: Math.max(y - 9, 22), "text-anchor": "start" };
    return [svg("circle", { class: "landmark", cx: x, cy: y, r: 5 }), svg("text", { class: "name", ...place }, [name])];
  });
  chart.setAttribute("viewBox", `0 0 ${width} ${height}`);
  chart.setAttribute("aria-valuemax", String(run.plans.length));
  chart.replaceChildren(
    ...axes(),
    ...band(),
    svg("path", { class: "jump", d: jumps.join("") }),
    svg("path", { class: "curve", d: curves.join("") }),
    svg("g", { class: "dot" }, ends.map(([cx, cy]) => svg("circle", { cx, cy, r: ends.length > 40 ? 2 : 3.5 }))),
    ...named,
    overlay,
  );
}

/** @type {(plan: number, other: number, limit: Limit | null) => void} */
export function markFront(plan, other, limit) {
  const { width, height, x, y, pixels } = frame;
  const [[cx, cy], [otherX, otherY]] = [pixels[plan], pixels[other]];
  overlay.replaceChildren(svg("rect", { class: "rival", x: otherX - 8, y: otherY - 8, width: 16, height: 16 }), svg("circle", { class: "cursor", cx, cy, r: 9 }));
  if (limit !== null) {
    const d = limit.axis === "delay" ? `M${x.at(limit.value)} ${MARGIN.top}V${height - MARGIN.bottom}` : `M${MARGIN.left} ${y.at(limit.value)}H${width}`;
    overlay.prepend(svg("path", { class: "limit-line", d }));
  }
  chart.setAttribute("aria-valuenow", String(plan + 1));
  chart.setAttribute("aria-valuetext", `Plan ${plan + 1}: cost ${grouped(run.plans[plan].cost)}, ${words.noun} ${grouped(run.plans[plan].delay)}`);
}

/** @param {MouseEvent} event */
export function planNear(event) {
  const box = chart.getBoundingClientRect();
  const distances = frame.pixels.map(([x, y]) => Math.hypot(box.left + x - event.clientX, box.top + y - event.clientY));
  return distances.reduce((best, distance, plan) => (distance < distances[best] ? plan : best), 0);
}
