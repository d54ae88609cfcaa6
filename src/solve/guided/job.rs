//! One task's view of the search: its router, its copy of the front, and what it has found.

use std::sync::Arc;

use super::cut::{Cut, Cutter};
use super::goal::Weights;
use super::ladder::Level;
use super::space::{Levels, Space};
use crate::front::{Envelope, Segment};
use crate::model::{DelayMeasure, Plan, Point};
use crate::solve::Control;
use crate::solve::routing::{Hint, Pricing, Router, Verdict};

/// A design, and prices from which it routes quickly.
#[derive(Clone)]
pub struct Start {
    pub levels: Arc<Levels>,
    pub pricing: Pricing,
    pub hint: Option<Hint>,
}

/// A plan on the front.
#[derive(Clone)]
pub struct Support {
    pub start: Start,
    pub plan: Plan,
}

/// What no task changes.
pub struct Setting<'a> {
    pub space: &'a Space<'a>,
    pub control: &'a Control<'a>,
    pub measure: DelayMeasure,
    pub weights: Weights,
}

impl<'a> Setting<'a> {
    pub fn new(space: &'a Space<'a>, control: &'a Control<'a>, measure: DelayMeasure) -> Self {
        Self { space, control, measure, weights: Weights::of(space.programs, measure) }
    }
}

/// What a task hands back.
#[derive(Default)]
pub struct Yield {
    pub segments: Vec<Arc<Segment<Support>>>,
    pub cuts: Vec<Arc<Cut>>,
    /// Designs whose curves are now known to the job's tolerance.
    pub traced: Vec<Arc<Levels>>,
    /// Where a walk ended.
    pub last: Option<Arc<Levels>>,
    pub work: u64,
    pub solves: u64,
}

pub struct Job<'a, 'b> {
    pub setting: &'b Setting<'a>,
    pub router: &'b mut Router<'a>,
    pub cutter: Cutter,
    pub envelope: Envelope<Support>,
    /// The share of cost to within which curves are traced.
    pub tolerance: f64,
    pub found: Yield,
    /// About how many rows the front has, which must still be written when time is up.
    pub rows: usize,
}

impl Job<'_, '_> {
    /// After this, results do not depend on what the router did for other tasks.
    pub fn start(&mut self, start: &Start) {
        self.router.restart(
            &self.setting.space.capacities(&start.levels),
            start.pricing,
            start.hint.as_ref(),
        );
    }

    /// Routes a design, unless its routing is seen to be worth more than `cutoff`.
    pub fn route(&mut self, levels: &[Level], pricing: Pricing, cutoff: f64) -> Verdict {
        self.router.set(&self.setting.space.capacities(levels), pricing);
        self.found.solves += 1;
        self.found.work += 1000 + 10 * levels.len() as u64;
        self.router.solve(cutoff)
    }

    /// The routed design's cost and delay, given its own cost.
    pub fn point(&self, fixed_cost: f64) -> Point {
        let routed = self.router.point(self.setting.measure);
        Point { cost: fixed_cost + routed.cost, ..routed }
    }

    pub fn offer(&mut self, fast: (Point, Support), slow: (Point, Support)) {
        let segment = Arc::new(Segment { fast, slow });
        self.found.work += 20 * self.envelope.pieces().len() as u64;
        if self.envelope.offer(&segment) {
            self.found.segments.push(segment);
        }
    }

    pub fn work(&mut self) -> u64 {
        self.found.work += self.router.take_work() + std::mem::take(&mut self.cutter.work);
        self.found.work
    }

    /// Whether the clock or a signal has stopped the search. Never while there is no plan.
    pub fn is_stopped(&self) -> bool {
        !self.envelope.pieces().is_empty() && self.setting.control.stop(0, self.rows).is_some()
    }

    /// No plan has less total delay than this.
    pub fn least_delay(&self) -> f64 {
        let is_exact = self.setting.measure == DelayMeasure::Total
            && !self.setting.space.programs.network.settings.whole_units;
        self.envelope.span().filter(|_| is_exact).map_or(0.0, |span| span.0)
    }
}
