export interface Plan {
  cost: number;
  delay: number;
  bound: number | null;
  design: number;
  /** Every blend with the next plan is a plan too. */
  blends: boolean;
  parts: number[];
  onTime: number | null;
  delivery: number | null;
  collection: number | null;
  /** Where its stretch of the front ends, from 0 to 1. */
  stretchEnd: number;
  /** As details.rs describes them; null if they were left out to save room. */
  changes: number[] | null;
}

export type Investment = [site: number, period: number, opens: boolean, steps: number, outlay: number, closes: boolean];

export interface Site {
  name: string;
  role: string;
  x: number;
  y: number;
}

/** How sentences speak of the second objective, as text.rs describes them. */
export type Words = Record<"title" | "noun" | "amount" | "virtue" | "good" | "better" | "best", string>;

export interface Run {
  advice: string;
  warnings: string[];
  size: string;
  units: { currency: string; time: string; delay: string; delay_name: string; words: Words };
  partLabels: string[];
  periods: string[];
  sites: Site[];
  roles: Record<string, { colour: string; corners: [number, number][] }>;
  links: [from: number, to: number, isReturn: boolean, mode: number][];
  /** The first has no name and no colour. */
  modes: { name: string; colour: string | null }[];
  /** With no uncertainty there is one, without a name. */
  scenarios: string[];
  likeliest: number;
  knee: number;
  plans: Plan[];
  /** The proven bound as delay and cost, fastest first. */
  band: [number, number][];
  designs: Investment[][];
  agreements: { site: number; share: number; is_no_regret: boolean; verdict: string }[];
  assumptions: [string, string][];
  ground: { size: [number, number]; isMap: boolean; countries: string; columns: [string, number][]; credit: string };
}

/** One plan in one period of one scenario. */
export interface Snapshot {
  /** The plan that it is of, which is a neighbour if the wanted one has no details. */
  plan: number;
  /** By site; a capacity of 0 is unlimited. */
  open: Map<number, { capacity: number; load: number }>;
  flows: { from: number; to: number; isReturn: boolean; mode: number; units: number }[];
  /** By customer: its late units, and those of them that are left out. */
  late: Map<number, number>;
  missed: Map<number, number>;
}

export type Axis = "cost" | "delay";

export interface Limit {
  axis: Axis;
  value: number;
}
