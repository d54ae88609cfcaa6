/** @import { Flow, Pixel, Snapshot } from "./types.js" */
import { grouped, run } from "./data.js";
import { html, icon, mark, show, svg } from "./dom.js";
import { labels } from "./labels.js";
import { picture, projection, screenSize } from "./zoom.js";

/** A click reaches so many pixels. */
const REACH = 16;
/** Customers get their names once no more than so many are in sight. */
const MOST_NAMED_CUSTOMERS = 25;

const land = svg("path", { class: "land", d: run.ground.countries });
const customers = run.sites.filter(({ role }) => role === "customer").length;
const farCustomers = [...run.sites.keys()].filter((site) => run.sites[site].role === "customer" && run.sites[site].far);

export function showLegend() {
  picture.style.aspectRatio = run.ground.size.join(" / ");
  picture.classList.toggle("sea", run.ground.hasSea);
  const order = ["supplier", "plant", "distribution", "retailer", "customer", "collection", "recovery", "disposal"];
  /** @type {[SVGElement, string][]} */
  const entries = order.filter((role) => run.sites.some((site) => site.role === role && site.isDrawn)).map((role) => [mark(role, 0, 0, 6.5), role]);
  entries.push(
    [mark("distribution", 0, 0, 4, "closed"), "not open"],
    [svg("circle", { class: "late", r: 5 }), "late customer"],
    [svg("path", { class: "forward", d: "M-9 0H9", "stroke-width": 3 }), "going out"],
    [svg("path", { class: "return", d: "M-9 0H9", "stroke-width": 3 }), "coming back"],
  );
  run.modes.forEach(({ name }, mode) => {
    if (name && run.links.some((link) => link[3] === mode)) entries.push([inMode(svg("path", { class: "forward", d: "M-9 0H9", "stroke-width": 3 }), mode), `by ${name}`]);
  });
  show("legend", ...entries.map(([shape, label]) => html("li", {}, [icon(shape), label])));
}

/**
 * A named mode has its own colour, and else the direction has.
 * @type {(line: SVGElement, mode: number) => SVGElement}
 */
function inMode(line, mode) {
  line.style.stroke = run.modes[mode].colour ?? "";
  return line;
}

/** @type {(shape: SVGElement, title: string) => SVGElement} */
function titled(shape, title) {
  shape.append(svg("title", {}, [title]));
  return shape;
}

/** Where each site's mark is on the screen. */
function sitePixels() {
  const { factor, shift } = projection();
  return run.sites.map(({ x, y, offset }) => /** @type {Pixel} */ ([x, y].map((own, axis) => own * factor + shift[axis] + offset[axis])));
}

/**
 * Each flow bends to its right, which keeps the two directions apart.
 * @type {(flows: Flow[], pixels: Pixel[], fineness: number, selected: number | null) => SVGElement[]}
 */
function flowLines(flows, pixels, fineness, selected) {
  const drawn = flows.filter(({ from, to }) => run.sites[from].isDrawn && run.sites[to].isDrawn);
  const most = drawn.reduce((most, { units }) => Math.max(most, units), 0);
  return drawn.map(({ from, to, isReturn, mode, units }) => {
    const [[ax, ay], [bx, by]] = [pixels[from], pixels[to]];
    const bend = (run.ground.isMap ? 0.1 : 0.03) * (1 + 0.5 * (mode % 4));
    const d = `M${ax} ${ay}Q${(ax + bx) / 2 - bend * (by - ay)} ${(ay + by) / 2 + bend * (bx - ax)} ${bx} ${by}`;
    const emphasis = selected === null ? "" : from === selected || to === selected ? " stressed" : " faded";
    const line = svg("path", { class: `${isReturn ? "return" : "forward"}${emphasis}`, d, "stroke-width": 0.5 * fineness + 4 * Math.sqrt(units / most) });
    const how = mode > 0 ? ` by ${run.modes[mode].name}` : "";
    return titled(inMode(line, mode), `${run.sites[from].name} to ${run.sites[to].name}${how}: ${grouped(units)} units`);
  });
}

/**
 * The selected site's name comes first, then those of the busiest, and then customers'.
 * @type {(open: Snapshot["open"], pixels: Pixel[], selected: number | null) => SVGElement[]}
 */
function names(open, pixels, selected) {
  const [width, height] = screenSize();
  const isInSight = (/** @type {number} */ site) => run.sites[site].isDrawn && pixels[site].every((own, axis) => own >= 0 && own <= [width, height][axis]);
  const busiest = [...open].sort(([, a], [, b]) => b.load - a.load).map(([site]) => site);
  const first = [...new Set([...(selected === null ? [] : [selected]), ...busiest, ...farCustomers])].filter(isInSight);
  const isClear = (/** @type {number} */ site) => first.every((other) => Math.hypot(pixels[site][0] - pixels[other][0], pixels[site][1] - pixels[other][1]) > REACH);
  const inSight = [...run.sites.keys()].filter((site) => run.sites[site].role === "customer" && isInSight(site));
  const named = [...first, ...(inSight.length <= MOST_NAMED_CUSTOMERS ? inSight.filter(isClear) : [])];
  return labels(named.map((site) => ({ at: pixels[site], text: run.sites[site].name, remark: run.sites[site].far?.remark })), [0, run.ground.isMap ? 0 : 24, width, height]);
}

/** @type {(snapshot: Snapshot, selected: number | null) => void} */
export function drawNetwork({ open, flows, late }, selected) {
  const [width, height] = screenSize();
  const { factor, shift } = projection();
  const pixels = sitePixels();
  // Marks shrink as customers crowd the picture.
  const fineness = Math.min(1, Math.max(0.45, factor * Math.sqrt(200 / customers)));
  const others = run.sites.flatMap(({ name, role, isDrawn }, site) => {
    const [x, y] = pixels[site];
    if (role !== "customer") return open.has(site) || !isDrawn ? [] : [titled(mark(role, x, y, 4, "closed"), `${name}: not open`)];
    const units = late.get(site);
    const ring = units === undefined ? [] : [svg("circle", { class: "late", cx: x, cy: y, r: 5 * fineness })];
    return [...ring, titled(mark(role, x, y, 7 * fineness), units === undefined ? name : `${name}: ${grouped(units)} units late`)];
  });
  const marks = [...open].filter(([site]) => run.sites[site].isDrawn).map(([site, { load }]) => {
    const { name, role } = run.sites[site];
    return titled(mark(role, ...pixels[site], open.size > 40 || width < 450 ? 5.5 : 7), `${name} (${role}) handles ${grouped(load)} ${run.loadUnit}`);
  });
  const arrows = run.sites.flatMap(({ far, isDrawn }, site) =>
    far && isDrawn ? [svg("polygon", { class: "pointer", points: far.arrow.map(([dx, dy]) => [pixels[site][0] + dx, pixels[site][1] + dy]).join(" ") })] : [],
  );
  const cursor = selected !== null && run.sites[selected].isDrawn ? [svg("circle", { class: "cursor", cx: pixels[selected][0], cy: pixels[selected][1], r: 10 })] : [];
  land.setAttribute("transform", `translate(${shift}) scale(${factor})`);
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  picture.replaceChildren(
    land,
    ...run.ground.columns.map(([role, x]) => svg("text", { x: x * factor + shift[0], y: 16, "text-anchor": "middle" }, [role])),
    svg("g", {}, flowLines(flows, pixels, fineness, selected)),
    svg("g", {}, [...others, ...arrows]),
    svg("g", { id: "names" }, names(open, pixels, selected)),
    svg("g", { id: "marks" }, marks),
    ...cursor,
    svg("text", { x: width - 6, y: height - 6, "text-anchor": "end" }, [run.ground.credit]),
  );
}

/**
 * Where marks lie on each other, each further click takes the next.
 * @type {(at: Pixel, snapshot: Snapshot, selected: number | null) => number | null}
 */
export function siteNear([x, y], { open }, selected) {
  const distances = sitePixels().map((pixel, site) => Math.hypot(pixel[0] - x, pixel[1] - y) - (open.has(site) ? 1 : 0));
  const near = [...run.sites.keys()].filter((site) => run.sites[site].isDrawn && distances[site] <= REACH).sort((a, b) => distances[a] - distances[b]);
  const stacked = near.filter((site) => distances[site] < distances[near[0]] + 2);
  return stacked[(stacked.indexOf(selected ?? -1) + 1) % stacked.length] ?? null;
}
