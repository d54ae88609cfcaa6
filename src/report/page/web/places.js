/** @import { Flow, Snapshot } from "./types.js" */
import { grouped, listed, percent, run } from "./data.js";
import { byId, html, show, siteLabel, table } from "./dom.js";

const MOST_MATCHES = 8;
const MOST_PARTNERS = 3;

/**
 * Without letter case and accents.
 * @param {string} text
 */
function plain(text) {
  return text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l").replaceAll("ø", "o").trim();
}

/**
 * The sites whose names hold a text: its own name first, and then those that begin with it.
 * @param {string} text
 */
function matches(text) {
  const wanted = plain(text);
  const names = run.sites.map(({ name }) => plain(name));
  const rank = (/** @type {number} */ site) => (run.sites[site].name === text ? 0 : names[site] === wanted ? 1 : names[site].startsWith(wanted) ? 2 : 3);
  return [...names.keys()].filter((site) => wanted !== "" && names[site].includes(wanted)).sort((a, b) => rank(a) - rank(b));
}

/** @param {(site: number | null) => void} select */
export function enableSearch(select) {
  const search = byId("search", HTMLInputElement);
  search.addEventListener("input", () => {
    const found = matches(search.value);
    const none = found.length === 0 && search.value.trim() !== "" ? ["No customer or site has that name."] : [];
    show("matches", ...none, ...(found.length > 1 ? found.slice(0, MOST_MATCHES).map(siteLabel) : []));
    select(found[0] ?? null);
  });
  document.addEventListener("click", ({ target }) => {
    const site = target instanceof Element ? target.closest("[data-site]")?.getAttribute("data-site") : null;
    if (!site) return;
    select(Number(site));
    byId("place", HTMLElement).scrollIntoView({ block: "nearest" });
  });
}

/** @type {(flows: Flow[], end: "from" | "to") => string} */
function partners(flows, end) {
  const names = [...new Set(flows.map((flow) => run.sites[flow[end]].name))];
  const shown = names.length > MOST_PARTNERS + 1 ? [...names.slice(0, MOST_PARTNERS), `${names.length - MOST_PARTNERS} more`] : names;
  return listed(shown);
}

/** @type {(flows: Flow[], what: string) => string} */
function punctuality(flows, what) {
  const [units, late] = [flows.reduce((sum, flow) => sum + flow.units, 0), flows.reduce((sum, flow) => sum + flow.lateUnits, 0)];
  const worst = grouped(flows.reduce((most, flow) => Math.max(most, flow.pastTarget), 0));
  return late > 0 ? `${late >= units ? "All" : percent(late / units)} of these ${what} are late, by up to ${worst} ${run.units.time}.` : `All these ${what} are on time.`;
}

/** @type {(site: number, snapshot: Snapshot, arriving: Flow[], leaving: Flow[]) => string[]} */
function story(site, { open, missed }, arriving, leaving) {
  const isCustomer = run.sites[site].role === "customer";
  const state = open.get(site);
  const sentences = [];
  if (!isCustomer && !state) return ["It is not open."];
  if (state) sentences.push(`It handles ${grouped(state.load)} ${run.loadUnit}${state.capacity > 0 ? `, which is ${percent(Math.min(state.load / state.capacity, 1))} of its capacity` : ""}.`);
  if (arriving.length > 0) sentences.push(`It gets goods from ${partners(arriving, "from")}.`, ...(isCustomer ? [punctuality(arriving, "deliveries")] : []));
  if (leaving.length > 0) sentences.push(`It sends ${isCustomer ? "returns" : "goods"} to ${partners(leaving, "to")}.`, ...(isCustomer ? [punctuality(leaving, "collections")] : []));
  if (missed.has(site)) sentences.push(`${grouped(missed.get(site) ?? 0)} units are left out.`);
  return sentences.length > 0 ? sentences : ["It takes and returns nothing."];
}

/**
 * Why a plan has a site, or has it not: by the tables, and by what `why` has found.
 * @type {(site: number, plan: number, isOpen: boolean) => string[]}
 */
function reasons(site, plan, isOpen) {
  const { whyOpen, whyNot, regret } = run.sites[site];
  const closing = run.designs[run.plans[plan].design].find((made) => made[0] === site && made[5] !== null);
  const byTables = isOpen ? whyOpen : whyNot;
  return [closing ? `This plan closes it in period ${run.periods[closing[1]]}.` : byTables, plan === run.whyPlan ? regret : null].filter((sentence) => sentence !== null);
}

/** @type {(site: number | null, plan: number, snapshot: Snapshot, when: string) => void} */
export function showPlace(site, plan, snapshot, when) {
  byId("place", HTMLElement).hidden = site === null;
  if (site === null) return;
  const byUnits = [...snapshot.flows].sort((a, b) => b.units - a.units);
  const [arriving, leaving] = [byUnits.filter(({ to }) => to === site), byUnits.filter(({ from }) => from === site)];
  const rows = [...arriving, ...leaving].map(({ from, to, mode, units, time, pastTarget }) => {
    const partner = html("span", {}, [to === site ? "From " : "To ", siteLabel(to === site ? from : to), mode > 0 ? ` by ${run.modes[mode].name}` : ""]);
    const hasTarget = [from, to].some((end) => run.sites[end].role === "customer");
    return [partner, grouped(units), grouped(time), !hasTarget ? "" : pastTarget > 0 ? grouped(pastTarget) : "on time"];
  });
  const headings = ["Lane", "#Units", `#Time (${run.units.time})`, "#Late by"];
  show("place", html("h2", {}, [`${run.sites[site].name}, ${when}`]), html("p", {}, [[...story(site, snapshot, arriving, leaving), ...reasons(site, plan, snapshot.open.has(site))].join(" ")]), table(headings, rows));
}
