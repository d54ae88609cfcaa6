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

/**
 * Puts names beside their marks, as labels.rs does. One is left out where there is no room.
 * @param {{ at: Pixel, text: string }[]} marks The most important first.
 * @param {[left: number, top: number, right: number, bottom: number]} frame
 * @param {Pixel[]} obstacles Points that no label may cover.
 */
export function labels(marks, [left, top, right, bottom], obstacles = []) {
  /** @type {{ x: number, y: number, half: number }[]} */
  const taken = [];
  return marks.flatMap((own) => {
    const letters = [...own.text];
    const text = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : own.text;
    const half = (ruler?.measureText(text).width ?? 7 * text.length) / 2 + 1;
    const places = DISTANCES.flatMap((distance) =>
      DIRECTIONS.map(([dx, dy]) => {
        const near = [own.at[0] + distance * dx, own.at[1] + distance * dy];
        return { near, distance, x: near[0] + Math.sign(dx) * half, y: near[1] + Math.sign(dy) * HALF_HEIGHT };
      }),
    );
    const place = places.find(({ x, y }) => {
      const distanceTo = (/** @type {Pixel} */ point) => Math.hypot(Math.max(Math.abs(point[0] - x) - half, 0), Math.max(Math.abs(point[1] - y) - HALF_HEIGHT, 0));
      const isInside = x - half >= left && x + half <= right && y - HALF_HEIGHT >= top && y + HALF_HEIGHT <= bottom;
      const isApart = taken.every((other) => Math.abs(other.x - x) >= other.half + half || Math.abs(other.y - y) >= 2 * HALF_HEIGHT);
      return isInside && isApart && marks.every((other) => other === own || distanceTo(other.at) >= CLEARANCE) && obstacles.every((point) => distanceTo(point) > 2);
    });
    if (!place) return [];
    taken.push({ x: place.x, y: place.y, half });
    const leader = place.distance > DISTANCES[0] ? [svg("path", { class: "leader", d: `M${own.at}L${place.near}` })] : [];
    return [...leader, svg("text", { class: "name", x: place.x, y: place.y + 4, "text-anchor": "middle" }, [text])];
  });
}
