//! Simulated annealing over designs. Cuts reject most moves; the rest are routed.
//!
//! A move is accepted if its value is at most the present one plus the temperature times an
//! exponential draw. That limit is drawn first, so a cut or a routing can stop as soon as it
//! shows the move to be over it.

mod cut_filter;
mod first_design;
pub mod goal;
mod valuing;

use std::collections::HashMap;
use std::sync::Arc;

use cut_filter::CutFilter;
use goal::Goal;
use rand::{Rng, SeedableRng};

use super::dive::dive;
use super::halving::SuccessiveHalving;
use super::moves::Mover;
use super::moves::covers::Covers;
use super::moves::draft::Draft;
use super::state::Search;
use crate::bound::{Cut, Cutter};
use crate::designs::Space;
use crate::formulation::{Level, Levels};
use crate::lp::routing::Pricing;
use crate::meter::Work;
use crate::model::Point;
use crate::parameters::Parameters;
use crate::random::Random;
use crate::trace::{Job, Start, best_under, trace};

const BATCHES_BETWEEN_STOP_CHECKS: u64 = 8;
/// A site that costs more than this multiple of the median says nothing about the others.
const MOST_COST_RATIO: f64 = 20.0;

/// What a walk does to its start before the first move.
pub enum Prelude {
    Keep,
    /// Leaves it behind for a design from the relaxation.
    Dive,
    /// Takes over this design's sites for as long as they pay, within the walk's quota.
    Reinforce(Arc<Levels>),
}

pub struct Walk {
    pub start: Start,
    pub goal: Goal,
    /// The first temperature, as a share of what a site costs.
    pub first_temperature: f64,
    pub prelude: Prelude,
    /// A charge on each open site, as a share of what one costs. It steers the walk, and is no
    /// part of what it finds.
    pub site_charge: f64,
    /// With single sourcing: the share of an assignment's loss on the routing that counts.
    pub assignment_weight: f64,
    pub donors: Vec<Arc<Levels>>,
    /// The work for the walk, and then for tracing what it found.
    pub quota: u64,
    pub trace_quota: u64,
    pub random: Random,
}

impl Walk {
    /// One that aims at its start's pricing, with no temperature, donors or work.
    pub fn cold(start: Start, random: Random) -> Self {
        Self {
            goal: Goal::Priced(start.pricing),
            start,
            first_temperature: 0.0,
            prelude: Prelude::Keep,
            site_charge: 0.0,
            assignment_weight: 0.0,
            donors: Vec::new(),
            quota: 0,
            trace_quota: 0,
            random,
        }
    }
}

/// What a walk leaves for later ones.
pub struct Walked {
    /// Where it ended.
    pub last: Arc<Levels>,
    pub cuts: Vec<Arc<Cut>>,
}

/// A design that was seen below the front.
struct Improver {
    start: Start,
    point: Point,
}

struct Walker<'a, 'b, 'c> {
    job: &'c mut Job<'a, 'b>,
    space: &'c Space<'c>,
    parameters: &'c Parameters,
    goal: Goal,
    mover: Mover<'c>,
    cut_filter: CutFilter,
    cutter: Cutter,
    /// The pricing under which the router holds its saved design.
    pricing: Pricing,
    known: HashMap<Levels, f64>,
    improvers: Vec<Improver>,
    /// What a site costs, roughly.
    site_cost: f64,
    /// If no move will be tried, only a failed routing is worth a cut.
    will_move: bool,
    assignment_weight: f64,
}

pub fn anneal(job: &mut Job<'_, '_>, space: &Space<'_>, mut walk: Walk, search: &Search) -> Walked {
    if matches!(walk.prelude, Prelude::Dive) {
        let mut designs = dive(job, space, &search.duals, &walk.start, &mut walk.random);
        if let Some(settled) = designs.pop() {
            walk.donors.push(std::mem::replace(&mut walk.start.levels, settled));
            walk.donors.extend(designs.into_iter().rev().take(space.parameters.walks.dive_donors));
        }
    }
    job.random = Random::seed_from_u64(walk.random.clone().random());
    let Walk { start, goal, .. } = walk;
    let least_impact = job.least_impact();
    let cuts =
        search.cuts.iter().filter_map(|cut| Some((cut, goal.offset(cut.pricing, least_impact)?)));
    let draft = Draft::new(space, start.levels.to_vec());
    let mut mover = Mover::new(draft, Covers::new(space, start.pricing), walk.random);
    mover.donors = walk.donors;
    mover.meter.charge(Work::Scan, space.flow_count());

    job.restart(&start);
    let site_cost = site_worth(job, space, &start);
    let mut walker = Walker {
        job,
        space,
        parameters: space.parameters,
        goal,
        mover,
        cut_filter: CutFilter::new(&space.slots_of(&start.levels), cuts, space.parameters.cuts),
        cutter: Cutter::default(),
        pricing: start.pricing,
        known: HashMap::new(),
        improvers: Vec::new(),
        site_cost,
        assignment_weight: walk.assignment_weight,
        will_move: walk.quota > 0 && !matches!(walk.prelude, Prelude::Reinforce(_)),
    };
    if let Some(value) = walker.make_feasible() {
        match &walk.prelude {
            Prelude::Reinforce(donor) => walker.reinforce(donor, walk.quota),
            _ => walker.walk(
                value,
                walk.first_temperature * site_cost,
                walk.site_charge * site_cost,
                walk.quota,
            ),
        }
    }
    walker.trace_improvers(walk.trace_quota, &search.candidates);
    let Walker { cut_filter, mover, .. } = walker;
    Walked { last: Arc::new(mover.draft.kept), cuts: cut_filter.into_new_cuts().collect() }
}

/// What opening or closing one site changes, roughly: the scale of a walk.
fn site_worth(job: &Job<'_, '_>, space: &Space<'_>, start: &Start) -> f64 {
    let own = typical_site_cost(space, &start.levels, start.pricing.weight);
    let best = best_under(&job.envelope, start.pricing).filter(|_| !space.side_rows.is_empty());
    let Some((value, best)) = best else { return own };
    let open = best.levels.chunks(space.periods).filter(|own| own.iter().any(|&level| level > 0));
    let routing = value
        - start.pricing.of(Point {
            impact: space.emissions(&best.levels),
            cost: space.fixed_cost(&best.levels),
        });
    own.max(
        space.parameters.walks.worth_of_scarce_site * routing.abs() / open.count().max(1) as f64,
    )
}

/// The mean cost of a design's sites, outliers aside.
fn typical_site_cost(space: &Space<'_>, levels: &[Level], weight: f64) -> f64 {
    let costs = space
        .sites
        .iter()
        .zip(levels.chunks(space.periods))
        .map(|(site, own)| site.cost(own) + weight * site.emissions(own));
    let mut costs: Vec<_> = costs.filter(|&cost| cost > 0.0).collect();
    costs.sort_by(f64::total_cmp);
    let Some(&median) = costs.get(costs.len().saturating_sub(1) / 2) else { return 0.0 };
    costs.retain(|&cost| cost <= MOST_COST_RATIO * median);
    costs.iter().sum::<f64>() / costs.len() as f64
}

impl Walker<'_, '_, '_> {
    fn work(&mut self) -> u64 {
        for part in [&mut self.mover.meter, &mut self.cut_filter.meter, &mut self.cutter.meter] {
            self.job.meter.absorb(part);
        }
        self.job.work()
    }

    fn walk(&mut self, mut value: f64, first_temperature: f64, site_charge: f64, quota: u64) {
        let Some(mut guide) = self.cut_filter.highest().cloned() else { return };
        value = self.fit_to_loads(value);
        let begun = self.work();
        for batch in 0u64.. {
            let spent = self.work() - begun;
            if spent >= quota || (batch % BATCHES_BETWEEN_STOP_CHECKS == 0 && self.job.is_stopped())
            {
                return;
            }
            let temperature = first_temperature * (1.0 - spent as f64 / quota as f64);
            let rank = self.mover.random.random_range(0..self.parameters.cuts.guides);
            guide = self.cut_filter.at_rank(rank).cloned().unwrap_or(guide);
            let routings = self.job.findings.routings;
            for _ in 0..self.parameters.cuts.moves_per_guide {
                if let Some(accepted) = self.try_move(&guide, value, temperature, site_charge) {
                    value = accepted;
                    guide = self.cut_filter.highest().cloned().unwrap_or(guide);
                }
                if self.job.findings.routings > routings {
                    break;
                }
            }
        }
    }

    /// The new value, if a random move is accepted.
    #[inline]
    fn try_move(
        &mut self,
        guide: &Cut,
        value: f64,
        temperature: f64,
        site_charge: f64,
    ) -> Option<f64> {
        let routings = self.job.findings.routings;
        let mut accepted = None;
        if self.mover.propose(&guide.gains) {
            let exponential = -libm::log(1.0 - self.mover.random.random::<f64>());
            let charge = site_charge * self.mover.draft.added_sites();
            accepted = self.judge(value + temperature * exponential - charge);
        }
        let Some(value) = accepted else {
            self.mover.draft.undo();
            return None;
        };
        self.accept();
        Some(if self.job.findings.routings > routings { self.fit_to_loads(value) } else { value })
    }

    /// Random moves seldom hit the right one of thousands of levels, but the routed loads name it.
    fn fit_to_loads(&mut self, value: f64) -> f64 {
        let space = self.space;
        let mut fine_nodes = (0..space.sites.len()).filter(|&node| space.is_fine(node)).peekable();
        let Some(least) = fine_nodes.peek().and_then(|_| {
            space.least_levels(&self.mover.draft.levels, &self.job.router.peak_loads())
        }) else {
            return value;
        };
        fine_nodes
            .filter(|&node| least[space.cells(node)].iter().any(|&level| level > 0))
            .for_each(|node| self.mover.draft.copy(node, &least));
        let fitted = self.judge(value);
        match fitted {
            Some(_) => self.accept(),
            None => self.mover.draft.undo(),
        }
        fitted.unwrap_or(value)
    }

    fn accept(&mut self) {
        self.cut_filter.follow(self.mover.draft.slot_changes());
        self.mover.keep();
    }

    /// The draft's value, if it is at most `allowed`.
    fn judge(&mut self, allowed: f64) -> Option<f64> {
        let fixed_cost = self.mover.draft.cost();
        let changes = self.mover.draft.slot_changes();
        if changes.is_empty()
            || self.cut_filter.rejects(changes, allowed - fixed_cost)
            || !self.space.allows(&self.mover.draft.levels)
        {
            return None;
        }
        let value =
            self.known.get(&self.mover.draft.levels).copied().or_else(|| self.evaluate(allowed));
        value.filter(|&value| value <= allowed)
    }

    fn note_improver(&mut self, pricing: Pricing, point: Point) {
        if self.depth_below_front(point) > 0.0 {
            let start =
                Start { levels: Arc::new(self.mover.draft.levels.clone()), pricing, hint: None };
            self.improvers.push(Improver { start, point });
        }
    }

    /// How far a point lies below the front. One that only matches the fastest plan's impact to
    /// within rounding is held against that plan.
    fn depth_below_front(&self, point: Point) -> f64 {
        let known = self.job.envelope.cost_at(point.impact + 1e-10 * (1.0 + point.impact));
        known - point.cost - 1e-9 * (0.1 + point.cost.abs())
    }

    /// Traces the designs that still lie furthest below the front, unless they are candidates already.
    fn trace_improvers(&mut self, quota: u64, candidates: &SuccessiveHalving) {
        let has_plans_on_curves =
            self.job.envelope.pieces().len() > 1 && !self.space.measure.is_worst();
        let may_repeat = has_plans_on_curves
            && self.job.random.random_bool(self.parameters.sourcing.repeated_traces);
        self.improvers.retain(|improver| may_repeat || !candidates.has_seen(&improver.start));
        let until = self.work().saturating_add(quota);
        for _ in 0..self.parameters.walks.most_traced {
            let depths = self.improvers.iter().map(|own| self.depth_below_front(own.point));
            let below = depths.enumerate().filter(|&(_, depth)| depth > 0.0);
            let Some((best, _)) = below.max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
            let improver = self.improvers.swap_remove(best);
            self.improvers.retain(|other| other.start.levels != improver.start.levels);
            trace(self.job, &improver.start, until, false);
            if self.job.is_stopped() || self.work() > until {
                return;
            }
        }
    }
}
