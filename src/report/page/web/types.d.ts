/** A plan's figures, as curve.rs describes them. */
export interface Sample {
  cost: number;
  delay: number;
  onTime: number | null;
  /** Every blend with the next plan is a plan too. */
  blends: boolean;
  /** Null if the network has none. */
  co2: number | null;
  /** On a surface: every blend of the plans that share this number is a plan too. */
  family: number | null;
}

/** A row of the front, or a blend of some. */
export interface Plan extends Sample {
  /** Its place among the plans; for a blend, that of its largest part. */
  row: number;
  name: string;
  bound: number | null;
  design: number;
  parts: number[];
  /** Null unless there are both deliveries and collections. */
  collectedOnTime: number | null;
  delivery: number | null;
  collection: number | null;
  /** Empty if they were left out to save room. */
  answers: Answer[];
}

/** A plan, or today's network, of which less is known. */
export type Side = Sample & Pick<Plan, "name"> & Partial<Plan>;

export interface Answer {
  topic: string;
  question: string;
  sentence: string;
  /** One that starts with # is over numbers. */
  headings: string[];
  rows: string[][];
  plots: Plot[];
}

export interface Plot {
  title: string;
  axis: string;
  is_count: boolean;
  values: number[];
  /** Empty unless the values are places among these. */
  labels: string[];
  series: [name: string, costs: (number | null)[]][];
}

/** `closing` is what closing costs, and null if the site does not close. */
export type Investment = [site: number, period: number, opens: boolean, steps: number, invested: number, closing: number | null, isIdle: boolean];

export type Pixel = [x: number, y: number];

export interface Site {
  name: string;
  role: string;
  x: number;
  y: number;
  /** In pixels of the screen, at any zoom. */
  offset: Pixel;
  /** For a site beyond the map, which stands at its edge: the corners of its arrow, and what follows its name. */
  far: { arrow: Pixel[]; remark: string } | null;
  isDrawn: boolean;
  isExisting: boolean;
  /** Sentences, as reasons.rs describes them. */
  whyOpen: string | null;
  whyNot: string | null;
  regret: string | null;
}

/** How sentences speak of the second objective, as text.rs describes them. */
export type Words = Record<"title" | "noun" | "amount" | "good" | "better" | "best", string>;

export interface Run {
  heading: string;
  headline: string[];
  /** Those that do not follow the chosen plan. */
  answers: Answer[];
  /** The plan whose decisions have been priced. */
  whyPlan: number | null;
  hasRules: boolean;
  loops: { plan: number; svg: string }[];
  loadUnit: string;
  /** What a plan's share on time counts. */
  service: string;
  hasTargets: boolean;
  landmarks: [label: string, plan: number][];
  /** The plans of the trade-off table. */
  named: number[];
  /** The front from which the one plan was picked. */
  wholeFront: Sample[] | null;
  today: Sample[];
  featured: number;
  warnings: string[];
  size: string;
  units: { currency: string; time: string; delay: string; delay_name: string; words: Words; co2: string; co2_lot: [name: string, units: number] };
  /** CO2 is a third objective. */
  isSurface: boolean;
  /** CO2 is a figure beside cost and delay. */
  showsCo2: boolean;
  co2Label: string;
  /** From no cap to the tightest. */
  capColours: string[];
  /** The bounds of a surface, as surface/floor.rs describes them. Null is infinite. */
  floors: { charge: number; cap: number | null; points: [delay: number | null, cost: number][] }[];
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
  /** The recommended plan's place in the whole front. */
  knee: number;
  plans: Plan[];
  /** The plans that have details, as details.rs describes them. */
  details: [plan: number, changes: number[]][];
  /** The proven bound as delay and cost, fastest first. */
  band: [number, number][];
  designs: Investment[][];
  assumptions: [string, string][];
  ground: { size: [number, number]; isMap: boolean; hasSea: boolean; countries: string; columns: [string, number][]; credit: string };
}

export interface Flow {
  from: number;
  to: number;
  isReturn: boolean;
  mode: number;
  units: number;
  lateUnits: number;
  /** The most of any of its products. */
  time: number;
  pastTarget: number;
}

/** One plan in one period of one scenario. */
export interface Snapshot {
  /** The plan that it is of, which is a neighbour if the wanted one has no details. */
  plan: number;
  /** By site; a capacity of 0 is unlimited. */
  open: Map<number, { capacity: number; load: number }>;
  flows: Flow[];
  /** By customer: its late units, and those of them that are left out. */
  late: Map<number, number>;
  missed: Map<number, number>;
}

export type Axis = "cost" | "delay" | "onTime" | "co2";

/** In the order in which they were set. */
export type Limits = Map<Axis, number>;

/** A value for a limit. */
export type Concession = [axis: Axis, value: number];

export type Part = [row: number, share: number];

/** Some rows of one family, and the figures of their blend. */
export type Blend = Record<Axis, number> & { parts: Part[] };
