//! A design that works, or a proof that none does.
//!
//! With counts, budgets or minimums the fully built network is no longer the test. So this is a
//! depth-first search over what is still open to each site ([`domain`]). A branch ends when
//!
//! - arithmetic on the counts, the budgets and the tiers' least loads rules it out ([`limits`]),
//! - the most that is left to it cannot be routed, by a certificate that is checked apart, or
//! - its customers cannot each be given one site ([`packing`]).
//!
//! A search that ends all its branches is a proof. One that goes on for long starts again, with
//! twice as many dead ends allowed and other choices.

mod domain;
mod limits;
mod packing;

use rand::{Rng, SeedableRng};

use crate::formulation::{Counted, Levels, Model};
use crate::lp::routing::{Halt, Pricing, Router, Verdict, just_under};
use crate::meter::{Meter, Work};
use crate::random::Random;
use domain::Domain;
use limits::Limits;
pub use packing::{Misfit, misfit};

/// The work for finding a first design, in about nanoseconds.
pub const FULL_WORK: u64 = 10_000_000_000;
/// The same for each try at a lower worst delay, and the most tries.
const FASTER_WORK: u64 = 30_000_000;
const FASTER_TRIES: usize = 16;
/// The dead ends that the first run may meet.
const FIRST_DEAD_ENDS: u64 = 50;
const WHOLE_EFFORT: usize = 200;
const SWEEPS: usize = 200;

pub enum Feasibility {
    Works(Levels),
    /// Proven.
    Impossible,
    Unknown,
}

/// An ample design to start a search from. With worst delay it is about the fastest that works.
pub fn fastest_design(model: &Model<'_>, most_work: u64, halt: Halt<'_>) -> Option<Levels> {
    if !model.is_restricted() {
        return Some(model.fully_built());
    }
    let mut search = Search::new(model, halt);
    let Feasibility::Works(mut levels) = search.run(Pricing::COST_ONLY, most_work) else {
        return None;
    };
    let mut reached = search.router.point().impact;
    let mut too_low = 0.0;
    for tries in 0..if model.measure.is_worst() { FASTER_TRIES } else { 0 } {
        let limit = if tries % 4 == 3 { just_under(reached) } else { (too_low + reached) / 2.0 };
        match search.run(Pricing::within(limit), FASTER_WORK) {
            Feasibility::Works(faster) => {
                levels = faster;
                reached = search.router.point().impact;
            }
            _ => too_low = limit,
        }
        if too_low >= just_under(reached) {
            break;
        }
    }
    Some(levels)
}

pub fn find_design(model: &Model<'_>, most_work: u64) -> Feasibility {
    Search::new(model, &|| false).run(Pricing::COST_ONLY, most_work)
}

struct Search<'a> {
    model: &'a Model<'a>,
    halt: Halt<'a>,
    limits: Limits<'a>,
    router: Router<'a>,
    pricing: Pricing,
    random: Random,
    domains: Vec<Domain>,
    /// By node and period, in the last routing.
    loads: Vec<Vec<f64>>,
    /// By node: a factor on its load, which varies the order from run to run.
    load_factors: Vec<f64>,
    /// The share of choices of steps that try fewer first.
    fewer_steps_share: f64,
    meter: Meter,
    most_work: u64,
    dead_ends: u64,
    /// Whether every branch that ended was proven to hold no design.
    is_conclusive: bool,
}

/// A node's two narrower domains, the more promising first.
type Split = (usize, [Domain; 2]);

impl<'a> Search<'a> {
    fn new(model: &'a Model<'a>, halt: Halt<'a>) -> Self {
        Self {
            model,
            halt,
            limits: Limits::new(model),
            router: Router::new(model),
            pricing: Pricing::COST_ONLY,
            random: Random::seed_from_u64(0),
            domains: Vec::new(),
            loads: Vec::new(),
            load_factors: vec![1.0; model.sites.len()],
            fewer_steps_share: 0.0,
            meter: Meter::default(),
            most_work: 0,
            dead_ends: 0,
            is_conclusive: true,
        }
    }

    /// If a design works, the router is left holding it.
    fn run(&mut self, pricing: Pricing, most_work: u64) -> Feasibility {
        let model = self.model;
        self.pricing = pricing;
        self.meter = Meter::default();
        self.most_work = most_work;
        self.router.restart(&model.relaxed_capacities(), pricing, None);
        let mut dead_ends = FIRST_DEAD_ENDS;
        loop {
            self.domains = (0..model.sites.len()).map(|node| Domain::new(model, node)).collect();
            self.dead_ends = dead_ends;
            self.is_conclusive = true;
            if let Some(levels) = self.explore() {
                return Feasibility::Works(levels);
            }
            if self.dead_ends > 0 && !self.is_spent() {
                return if self.is_conclusive {
                    Feasibility::Impossible
                } else {
                    Feasibility::Unknown
                };
            }
            if self.is_spent() {
                return Feasibility::Unknown;
            }
            dead_ends = dead_ends.saturating_mul(2);
            self.fewer_steps_share = self.random.random();
            self.load_factors.fill_with(|| self.random.random_range(0.3..1.0));
        }
    }

    fn is_spent(&self) -> bool {
        self.meter.work() >= self.most_work || (self.halt)()
    }

    /// Depth first, on a stack of its own, as there may be a choice for every site and period.
    fn explore(&mut self) -> Option<Levels> {
        // For each choice made: the node, its domain before, and the other one if that is untried.
        let mut path: Vec<(usize, Domain, Option<Domain>)> = Vec::new();
        let mut is_alive = self.is_within_limits();
        while self.dead_ends > 0 && !self.is_spent() {
            if is_alive && self.can_be_routed() {
                match self.split() {
                    Some((node, [first, second])) => {
                        let before = std::mem::replace(&mut self.domains[node], first);
                        path.push((node, before, Some(second)));
                        is_alive = self.is_within_limits();
                        continue;
                    }
                    None if self.has_discrete_flows() => return Some(self.highest_levels()),
                    None => {}
                }
            }
            // Most choices that the limits alone rule out are simply forced.
            self.dead_ends -=
                u64::from(is_alive || path.last().is_none_or(|last| last.2.is_none()));
            loop {
                let (node, before, other) = path.last_mut()?;
                if let Some(other) = other.take() {
                    self.domains[*node] = other;
                    break;
                }
                self.domains[*node] = before.clone();
                path.pop();
            }
            is_alive = self.is_within_limits();
        }
        None
    }

    fn is_within_limits(&mut self) -> bool {
        self.meter.charge(Work::DomainCheck, self.model.sites.len() * self.model.periods);

        self.limits.allow(&self.domains)
    }

    fn highest_levels(&self) -> Levels {
        self.domains
            .iter()
            .zip(&self.model.sites)
            .flat_map(|(domain, site)| domain.highest(site))
            .collect()
    }

    /// Routes the most that the domains allow, with only the minimums that are certain.
    fn can_be_routed(&mut self) -> bool {
        let model = self.model;
        let is_certain = |node: usize, period: usize| self.domains[node].must_be_open(period);
        self.router
            .set(&model.capacities_keeping(&self.highest_levels(), is_certain), self.pricing);
        let verdict = self.router.solve(f64::INFINITY, self.halt);
        self.router.hand_over_work(&mut self.meter);
        self.meter.charge(Work::DomainCapacities, model.sites.len() * model.blocks.len());
        if verdict != Verdict::Optimal {
            self.is_conclusive &=
                verdict == Verdict::Infeasible && self.router.is_proven_infeasible();
            self.meter.charge(Work::InfeasibilityProof, model.flow_count());

            self.router.restore();
            return false;
        }
        self.router.save();
        self.loads = self.router.peak_loads().chunks(model.periods).map(<[f64]>::to_vec).collect();
        true
    }

    /// Whether the routed design, in which all is decided, has flows that are discrete enough.
    fn has_discrete_flows(&mut self) -> bool {
        let model = self.model;
        if !model.is_discrete {
            return true;
        }
        let capacities = model.capacities(&self.highest_levels());
        self.meter.charge(Work::Packing, model.flow_count());

        if self.pricing == Pricing::COST_ONLY && misfit(model, &capacities).is_some() {
            return false;
        }
        let mut sourcings = if model.has_bundles() { self.router.sourcings() } else { Vec::new() };
        for sourcing in &mut sourcings {
            sourcing.anneal(SWEEPS, &mut self.random, self.halt);
            self.meter.absorb(&mut sourcing.meter);
        }
        let mut efforts = [0, WHOLE_EFFORT].into_iter();
        let is_found = efforts
            .any(|effort| self.router.whole_flows(effort, &sourcings, None, self.halt).is_some());
        self.is_conclusive &= is_found;
        is_found
    }

    /// Whether sites are open comes first, from the busiest period and site down; then their steps.
    fn split(&mut self) -> Option<Split> {
        let model = self.model;
        let busiest = |period: usize, is_undecided: &dyn Fn(&Domain) -> bool| {
            let nodes = (0..model.sites.len()).filter(|&node| is_undecided(&self.domains[node]));
            let share = |&node: &usize| {
                self.load_factors[node] * self.limits.share(node, period, self.loads[node][period])
            };
            nodes.max_by(|a, b| share(a).total_cmp(&share(b)))
        };
        for &period in &self.limits.periods_by_need {
            if let Some(node) = busiest(period, &|domain| {
                domain.may_be_open(period) && !domain.must_be_open(period)
            }) {
                let mut domains = self.domains[node].split_opening(period);
                let load = self.loads[node][period];
                let takes_budget = model.side_rows.iter().any(|row| row.counted == Counted::Outlay);
                let site = &model.sites[node];
                if load < site.min_load || (load == 0.0 && (takes_budget || site.has_burdens)) {
                    domains.reverse();
                }
                return Some((node, domains));
            }
        }
        let undecided =
            |period| Some((busiest(period, &|domain| domain.has_choice_of_steps(period))?, period));
        let (node, period) = (0..model.periods).find_map(undecided)?;
        let mut domains = self.domains[node].split_steps(period);
        if self.random.random_bool(self.fewer_steps_share) {
            domains.reverse();
        }
        Some((node, domains))
    }
}
