import { svg } from "./dom.js";

export const MARGIN = { left: 68, right: 16, top: 12, bottom: 42 };
const PIXELS_PER_TICK = 70;
const PIXELS_PER_LETTER = 7;
const FEWEST_TICKS = 3;

/** @typedef {Omit<ReturnType<typeof scale>, "valueAt">} Scale */

/**
 * A linear scale over some values, with several round ticks.
 * @param {number[]} values
 * @param {[from: number, to: number]} pixels
 * @param {"amount" | "share" | "count"} kind
 */
export function scale(values, [from, to], kind = "amount") {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const span = most - least > 1e-7 * Math.abs(most) ? most - least : Math.abs(most) || 1;
  const room = kind === "count" ? Math.max(0.05 * span, Math.ceil((FEWEST_TICKS - 1 - most + least) / 2) + 0.1) : 0.05 * span;
  const [low, high] = [least - room, most + room];
  const ticksBy = (/** @type {number} */ step) => {
    const first = Math.ceil((least < 0 ? low : Math.max(low, 0)) / step);
    const last = Math.floor((kind === "share" ? Math.min(high, 1) : high) / step + 1e-9);
    return Array.from({ length: Math.max(last - first + 1, 0) }, (_, count) => (first + count) * step);
  };
  const rough = (high - low) / Math.max(Math.abs(to - from) / PIXELS_PER_TICK, FEWEST_TICKS);
  const power = 10 ** Math.floor(Math.log10(rough));
  const steps = [10, 5, 2, 1, 0.5, 0.2].map((factor) => (kind === "count" ? Math.max(factor * power, 1) : factor * power));
  const step = steps.find((own) => own <= 1.5 * rough && ticksBy(own).length >= FEWEST_TICKS) ?? steps[steps.length - 1];
  /** @type {[number, string][]} */
  const suffixes = [[1e9, " bn"], [1e6, " M"], [1e3, " k"]];
  const [divisor, suffix] = kind === "share" ? [0.01, "%"] : (suffixes.find(([size]) => Math.max(high, -low) >= Math.max(size, 1e4)) ?? [1, ""]);
  return {
    ticks: ticksBy(step),
    at: (/** @type {number} */ value) => from + ((to - from) * (value - low)) / (high - low),
    valueAt: (/** @type {number} */ pixel) => low + ((high - low) * (pixel - from)) / (to - from),
    label: (/** @type {number} */ value) => (value === 0 && kind !== "share" ? "0" : `${Number((value / divisor).toPrecision(10))}${suffix}`),
  };
}

/**
 * The places 0, 1, 2 and so on, with as many of their labels as have room.
 * @param {string[]} labels
 * @param {[from: number, to: number]} pixels
 * @returns {Scale}
 */
export function labelledScale(labels, [from, to]) {
  const pitch = (to - from) / labels.length;
  const widest = PIXELS_PER_LETTER * (Math.max(...labels.map((label) => label.length)) + 2);
  const stride = Math.ceil(widest / pitch);
  return {
    ticks: labels.map((_, place) => place).filter((place) => place % stride === 0),
    at: (place) => from + (place + 0.5) * pitch,
    label: (place) => labels[place],
  };
}

/**
 * @param {{ width: number, height: number, x: Scale, y: Scale }} frame
 * @param {string} across
 * @param {string} upwards
 */
export function axes({ width, height, x, y }, across, upwards) {
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  return [
    ...x.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${x.at(tick)} ${MARGIN.top}V${bottom}` }),
      svg("text", { class: "x-tick", x: x.at(tick), y: bottom + 16, "text-anchor": "middle" }, [x.label(tick)]),
    ]),
    ...y.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${MARGIN.left} ${y.at(tick)}H${right}` }),
      svg("text", { class: "y-tick", x: MARGIN.left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, [y.label(tick)]),
    ]),
    svg("text", { x: (MARGIN.left + right) / 2, y: height - 7, "text-anchor": "middle" }, [across]),
    svg("text", { transform: `translate(11 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, [upwards]),
  ];
}

/**
 * Shapes that end at the edge of the area between the axes.
 * @type {(frame: { width: number, height: number }, shapes: SVGElement[]) => SVGElement}
 */
export function chartArea({ width, height }, shapes) {
  const area = { x: MARGIN.left, y: MARGIN.top, width: width - MARGIN.left - MARGIN.right, height: height - MARGIN.top - MARGIN.bottom };
  return svg("g", { "clip-path": "url(#area)" }, [svg("clipPath", { id: "area" }, [svg("rect", area)]), ...shapes]);
}
