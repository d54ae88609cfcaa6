/** @import { Snapshot } from "./types.js" */
import { grouped, run } from "./data.js";
import { byId, html, icon, mark, show, svg } from "./dom.js";

const layers = svg("g");
const customers = run.sites.filter(({ role }) => role === "customer").length;
/** Marks shrink as customers crowd the picture. */
const fineness = Math.min(1, Math.max(0.45, Math.sqrt(150 / customers)));

/** Draws what is the same for every plan. */
export function drawGround() {
  const { size: [width, height], isMap, countries, columns, credit } = run.ground;
  const picture = byId("map", SVGSVGElement);
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  picture.replaceChildren(
    svg("rect", { class: isMap ? "sea" : "land", width, height }),
    svg("path", { class: "land", d: countries }),
    ...columns.map(([role, x]) => svg("text", { class: "name", x, y: 20, "text-anchor": "middle" }, [role])),
    layers,
    svg("text", { x: width - 6, y: height - 6, "text-anchor": "end" }, [isMap ? credit : ""]),
  );
  const order = ["supplier", "plant", "distribution", "retailer", "customer", "collection", "recovery", "disposal"];
  /** @type {[SVGElement, string][]} */
  const entries = order.filter((role) => run.sites.some((site) => site.role === role)).map((role) => [mark(role, 0, 0, 6.5), role]);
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

/**
 * Each flow bends to its right, which keeps the two directions apart.
 * @param {Snapshot["flows"]} flows
 */
function flowLines(flows) {
  const most = flows.reduce((most, { units }) => Math.max(most, units), 0);
  return flows.map(({ from, to, isReturn, mode, units }) => {
    const [a, b] = [run.sites[from], run.sites[to]];
    const bend = (run.ground.isMap ? 0.1 : 0.03) * (1 + 0.5 * (mode % 4));
    const d = `M${a.x} ${a.y}Q${(a.x + b.x) / 2 - bend * (b.y - a.y)} ${(a.y + b.y) / 2 + bend * (b.x - a.x)} ${b.x} ${b.y}`;
    const line = svg("path", { class: isReturn ? "return" : "forward", d, "stroke-width": 0.5 * fineness + 5 * Math.sqrt(units / most) });
    const how = mode > 0 ? ` by ${run.modes[mode].name}` : "";
    return titled(inMode(line, mode), `${a.name} to ${b.name}${how}: ${grouped(units)} units`);
  });
}

/**
 * A name is left out where it would cover another, or a site.
 * @param {number[]} sites
 */
function names(sites) {
  const taken = sites.map((site) => ({ x: run.sites[site].x, y: run.sites[site].y, half: 6 }));
  return sites.flatMap((site) => {
    const { name, x: own, y } = run.sites[site];
    const shown = [...name].slice(0, 28).join("");
    const half = 3.4 * shown.length;
    const x = Math.min(Math.max(own, half + 2), run.ground.size[0] - half - 2);
    const place = [y - 16, y + 17].find((y) => taken.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y) > 12));
    if (place === undefined) return [];
    taken.push({ x, y: place, half });
    return [svg("text", { class: "name", x, y: place + 4, "text-anchor": "middle" }, [shown])];
  });
}

/** @param {Snapshot} snapshot */
export function drawNetwork({ open, flows, late }) {
  const others = run.sites.flatMap(({ name, role, x, y }, site) => {
    if (role !== "customer") return open.has(site) ? [] : [titled(mark(role, x, y, 4, "closed"), `${name}: not open`)];
    const units = late.get(site);
    const ring = units === undefined ? [] : [svg("circle", { class: "late", cx: x, cy: y, r: 5.5 * fineness })];
    return [...ring, titled(mark(role, x, y, 8 * fineness), units === undefined ? name : `${name}: ${grouped(units)} units late`)];
  });
  const marks = [...open].map(([site, { load }]) => {
    const { name, role, x, y } = run.sites[site];
    return titled(mark(role, x, y, open.size > 40 ? 6 : 8), `${name} (${role}) handles ${grouped(load)}`);
  });
  const byLoad = [...open].sort(([, a], [, b]) => b.load - a.load).map(([site]) => site);
  layers.replaceChildren(svg("g", {}, flowLines(flows)), svg("g", {}, others), svg("g", {}, marks), svg("g", {}, names(byLoad)));
}
