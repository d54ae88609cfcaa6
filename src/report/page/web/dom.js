import { run } from "./data.js";

/** @typedef {Node | string} Child */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * Strings become text nodes, so a name is never read as markup.
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/** @type {(tag: string, attributes?: Attributes, children?: Child[]) => HTMLElement} */
export const html = (tag, attributes = {}, children = []) => filled(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, children?: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, children = []) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`The page lacks ${id}`);
  return element;
}

/** @type {(id: string, ...children: Child[]) => void} */
export const show = (id, ...children) => byId(id, Element).replaceChildren(...children);

/**
 * @param {string[]} headings One that starts with # is over numbers.
 * @param {(Child[] | { kind: string, cells: Child[] })[]} rows
 * @param {string} otherwise What to say if there are no rows.
 */
export function table(headings, rows, otherwise = "") {
  const align = (/** @type {number} */ column) => ({ class: headings[column].startsWith("#") ? "number" : "" });
  const head = html("tr", {}, headings.map((heading, column) => html("th", align(column), [heading.replace(/^#/, "")])));
  const body = rows.map((row) => {
    const { kind, cells } = Array.isArray(row) ? { kind: "", cells: row } : row;
    return html("tr", { class: kind }, cells.map((cell, column) => html("td", align(column), [cell])));
  });
  return rows.length > 0 ? html("table", {}, [html("thead", {}, [head]), html("tbody", {}, body)]) : html("p", { class: "muted" }, [otherwise]);
}

/** @param {[number, number][]} spans Each from one share of the width to another. */
export function meter(spans) {
  const bars = spans.map(([from, to]) => svg("rect", { x: from, width: Math.max(to - from, 0), height: 1 }));
  return svg("svg", { class: "meter", viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": "true" }, bars);
}

/** @type {(role: string, x: number, y: number, size: number, kind?: string) => SVGElement} */
export function mark(role, x, y, size, kind = "site") {
  const { colour, corners } = run.roles[role];
  const points = corners.map(([dx, dy]) => `${x + size * dx},${y + size * dy}`).join(" ");
  return corners.length > 0 ? svg("polygon", { class: kind, fill: colour, points }) : svg("circle", { fill: colour, cx: x, cy: y, r: size / 3 });
}

/** @param {SVGElement} shape Drawn around the origin. */
export function icon(shape) {
  return svg("svg", { class: "icon", viewBox: "-9 -8 18 16", "aria-hidden": "true" }, [shape]);
}

/** @param {number} site */
export function siteLabel(site) {
  const { name, role } = run.sites[site];
  return html("span", { title: role }, [icon(mark(role, 0, 0, 6)), name]);
}
