/** @import { Pixel } from "./types.js" */
import { svg } from "./dom.js";

/** From a mark's centre to its label. Beyond the first, a line joins the two. */
const DISTANCES = [10, 24, 42];
const DIRECTIONS = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];
/** No other mark is as near to a label as its own can be. */
const CLEARANCE = 11;
const HALF_HEIGHT = 6.5;
const LONGEST_LABEL = 28;

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `600 12px ${getComputedStyle(document.body).fontFamily}`;

/** In a narrow frame, only so many labels may have a line. */
const MOST_LED = 5;
const NARROW = 450;

/** @typedef {{ x: number, y: number, half: number, line: Pixel[] }} Label */

/** @type {(label: Label, point: Pixel) => number} */
const distance = ({ x, y, half }, point) => Math.hypot(Math.max(Math.abs(point[0] - x) - half, 0), Math.max(Math.abs(point[1] - y) - HALF_HEIGHT, 0));

/** @type {(one: Label, other: Label) => boolean} */
function collide(one, other) {
  const overlap = Math.abs(one.x - other.x) < one.half + other.half && Math.abs(one.y - other.y) < 2 * HALF_HEIGHT;
  return overlap || one.line.some((point) => distance(other, point) < 1) || other.line.some((point) => distance(one, point) < 1);
}

/**
 * The places for a label around a mark, the nearest first, each with points along its line.
 * @type {(at: Pixel, half: number, mayLead: boolean) => Label[]}
 */
function placesAround([x, y], half, mayLead) {
  return DISTANCES.slice(0, mayLead ? undefined : 1).flatMap((away, ring) =>
    DIRECTIONS.map(([dx, dy]) => ({
      x: x + away * dx + Math.sign(dx) * half,
      y: y + away * dy + Math.sign(dy) * HALF_HEIGHT,
      half,
      line: (ring > 0 ? [0.4, 0.6, 0.8, 1] : []).map((share) => /** @type {Pixel} */ ([x + share * away * dx, y + share * away * dy])),
    })),
  );
}

/**
 * Puts names beside their marks, as labels.rs does. One is left out where there is no room.
 * @param {{ at: Pixel, text: string, remark?: string }[]} marks The most important first. A remark follows the text, and is never cut.
 * @param {[left: number, top: number, right: number, bottom: number]} frame
 * @param {Pixel[]} obstacles Points that no label may cover.
 */
export function labels(marks, [left, top, right, bottom], obstacles = []) {
  /** @type {Label[]} */
  const taken = [];
  return marks.flatMap((own, rank) => {
    const letters = [...own.text];
    const text = (letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : own.text) + (own.remark ?? "");
    const half = (ruler?.measureText(text).width ?? 7 * text.length) / 2 + 1;
    const place = placesAround(own.at, half, right - left > NARROW || rank < MOST_LED).find((label) => {
      const isInside = label.x - half >= left && label.x + half <= right && label.y - HALF_HEIGHT >= top && label.y + HALF_HEIGHT <= bottom;
      const isClear = () => marks.every((other) => other === own || distance(label, other.at) >= CLEARANCE) && obstacles.every((point) => distance(label, point) > 2);
      return isInside && taken.every((other) => !collide(label, other)) && isClear();
    });
    if (!place) return [];
    taken.push(place);
    const leader = place.line.slice(-1).map((end) => svg("path", { class: "leader", d: `M${own.at}L${end}` }));
    return [...leader, svg("text", { class: "name", x: place.x, y: place.y + 4, "text-anchor": "middle" }, [text])];
  });
}
