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

const MOST_ROWS = 20;
/** On a phone, a table with more columns shows each row as a block. */
const MOST_PHONE_COLUMNS = 4;
const LONGEST_UNBROKEN = 22;

/** @type {(cell: Child) => string} */
const textOf = (cell) => (typeof cell === "string" ? cell : (cell.textContent ?? ""));

/**
 * A long one shows its first rows, and a button for the rest.
 * @param {string[]} headings One that starts with # is over numbers.
 * @param {(Child[] | { kind: string, cells: Child[] })[]} rows
 * @param {string} otherwise What to say if there are no rows.
 */
export function table(headings, rows, otherwise = "") {
  if (rows.length === 0) return html("p", { class: "muted" }, [otherwise]);
  const labels = headings.map((heading) => heading.replace(/^#/, ""));
  const align = (/** @type {number} */ column) => (headings[column].startsWith("#") ? "number" : "");
  const head = html("tr", {}, labels.map((label, column) => html("th", { class: align(column) }, [label])));
  const isLong = rows.length > 2 * MOST_ROWS;
  const body = rows.map((row, at) => {
    const { kind, cells } = Array.isArray(row) ? { kind: "", cells: row } : row;
    const data = cells.map((cell, column) => html("td", { class: align(column) || (textOf(cell).length <= LONGEST_UNBROKEN ? "short" : ""), "data-label": labels[column] }, cell === "" ? [] : [cell]));
    return html("tr", { class: isLong && at >= MOST_ROWS ? `${kind} further` : kind }, data);
  });
  const whole = html("table", { class: headings.length > MOST_PHONE_COLUMNS ? "wide" : "" }, [html("thead", {}, [head]), html("tbody", {}, body)]);
  if (!isLong) return whole;
  const button = html("button", { type: "button", class: "more" }, [`Show all ${rows.length}`]);
  const folded = html("div", { class: "folded" }, [whole, button]);
  button.addEventListener("click", () => {
    folded.replaceWith(whole);
    fitTables();
  });
  return folded;
}

/** A table that is too wide first gets a wider card, then wraps its words, and last shows each row as a block. */
export function fitTables() {
  const isPhone = matchMedia("screen and (width <= 600px)").matches;
  const tables = [...document.querySelectorAll("table")];
  const isTooWide = (/** @type {HTMLElement} */ own) => own.offsetWidth > roomIn(own.parentElement ?? own) + 1;
  tables.forEach((own) => own.classList.remove("tight", "stacked"));
  document.querySelectorAll(".widened").forEach((card) => card.classList.remove("widened"));
  tables.filter(isTooWide).forEach((own) => own.closest(".cards > .card, .third")?.classList.add("widened"));
  tables.filter((own) => isPhone || isTooWide(own)).forEach((own) => own.classList.add("tight"));
  tables.filter((own) => (isPhone && own.classList.contains("wide")) || isTooWide(own)).forEach((own) => own.classList.add("stacked"));
}

/** @param {HTMLElement} box */
function roomIn(box) {
  const { paddingLeft, paddingRight } = getComputedStyle(box);
  return box.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
}

/** @param {number} share Of its width. */
export function meter(share) {
  return svg("svg", { class: "meter", viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": "true" }, [svg("rect", { width: Math.max(share, 0), height: 1 })]);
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

/**
 * A click on it shows the site on the map.
 * @param {number} site
 */
export function siteLabel(site) {
  const { name, role } = run.sites[site];
  return html("button", { type: "button", class: "link", title: role, "data-site": site }, [icon(mark(role, 0, 0, 6)), name]);
}
