//! One task's view of the search: its router, its copy of the front, and what it has found.

use std::sync::Arc;

use super::bound::Dual;
use super::cut::Cut;
use crate::formulation::{Level, Levels, Model};
use crate::front::{Envelope, Segment};
use crate::model::{DelayMeasure, Design, Flows, IdVec, PeriodId, Plan, Point};
use crate::solve::Control;
use crate::solve::ends::Weights;
use crate::solve::routing::{Hint, Pricing, Router, Verdict};

/// Branch-and-bound nodes to spend on whole flows after the first are found.
const WHOLE_EFFORT: usize = 60;
/// While there is no plan at all, the search for one may take this much.
const FIRST_WHOLE_EFFORT: usize = 1000;

/// A design, and prices from which it routes quickly.
#[derive(Clone)]
pub struct Start {
    pub levels: Arc<Levels>,
    pub pricing: Pricing,
    pub hint: Option<Hint>,
}

/// A plan on the front, with how it was found.
#[derive(Clone)]
pub struct Incumbent {
    pub start: Start,
    pub plan: Plan,
}

/// What no task changes.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub model: &'a Model<'a>,
    pub control: &'a Control<'a>,
    pub measure: DelayMeasure,
}

/// What a task hands back.
#[derive(Default)]
pub struct Findings {
    pub segments: Vec<Arc<Segment<Incumbent>>>,
    pub cuts: Vec<Arc<Cut>>,
    /// Designs whose curves are now known to the job's tolerance.
    pub traced: Vec<Arc<Levels>>,
    /// Where a walk ended.
    pub last: Option<Arc<Levels>>,
    /// A dual that was raised, with its place.
    pub dual: Option<(usize, Dual)>,
    pub work: u64,
    pub routings: u64,
}

pub struct Job<'a, 'b> {
    pub setting: &'b Setting<'a>,
    pub router: &'b mut Router<'a>,
    pub envelope: Envelope<Incumbent>,
    pub weights: Weights,
    /// The share of cost to within which curves are traced.
    pub tolerance: f64,
    /// About how many plans the front has, which must still be written when time is up.
    pub plans: usize,
    pub findings: Findings,
}

impl<'a, 'b> Job<'a, 'b> {
    pub fn new(
        setting: &'b Setting<'a>,
        router: &'b mut Router<'a>,
        envelope: Envelope<Incumbent>,
        weights: Weights,
    ) -> Self {
        router.take_work();
        Self {
            setting,
            router,
            envelope,
            weights,
            tolerance: 0.0,
            plans: 1,
            findings: Findings::default(),
        }
    }

    pub fn into_findings(mut self) -> Findings {
        self.work();
        self.findings
    }

    /// After this, results do not depend on what the router did for other tasks.
    pub fn restart(&mut self, start: &Start) {
        let capacities = self.setting.model.capacities(&start.levels);
        self.router.restart(&capacities, start.pricing, start.hint.as_ref());
    }

    /// Routes a design, unless its routing is seen to be worth more than `cutoff`.
    pub fn route(&mut self, levels: &[Level], pricing: Pricing, cutoff: f64) -> Verdict {
        self.router.set(&self.setting.model.capacities(levels), pricing);
        self.findings.routings += 1;
        self.findings.work += 1000 + 10 * levels.len() as u64;
        let halt = self.halt();
        if halt() { Verdict::Halted } else { self.router.solve(cutoff, &halt) }
    }

    /// The routed design's cost and delay, given its own cost.
    pub fn point(&mut self, fixed_cost: f64) -> Point {
        self.findings.work += 8 * self.group_count();
        let routed = self.router.point(self.setting.measure);
        Point { cost: fixed_cost + routed.cost, ..routed }
    }

    /// Offers the routed flows, or whole flows near them, under a design that holds them.
    pub fn offer_routed(&mut self, levels: &Arc<Levels>) {
        let design = Arc::new(self.setting.model.design(levels));
        self.offer_single(levels, &design, None);
    }

    /// The same, within limits on each block's delay if the flows must be whole. Gives the point.
    pub fn offer_single(
        &mut self,
        levels: &Arc<Levels>,
        design: &Arc<Design>,
        most_delays: Option<&[f64]>,
    ) -> Option<Point> {
        let Setting { model, measure, .. } = *self.setting;
        let fixed_cost = model.fixed_cost(levels);
        let (point, flows) = if model.whole_units {
            let effort =
                if self.envelope.pieces().is_empty() { FIRST_WHOLE_EFFORT } else { WHOLE_EFFORT };
            let halt = self.halt();
            let (routed, flows) = self.router.whole_flows(measure, effort, most_delays, &halt)?;
            (Point { cost: fixed_cost + routed.cost, ..routed }, flows)
        } else {
            (self.point(fixed_cost), self.router.flows())
        };
        let end = (point, self.incumbent(levels, design, flows));
        self.offer(end.clone(), end);
        Some(point)
    }

    pub fn incumbent(
        &mut self,
        levels: &Arc<Levels>,
        design: &Arc<Design>,
        flows: IdVec<PeriodId, Flows>,
    ) -> Incumbent {
        self.findings.work += 70 * self.group_count();
        let start = Start {
            levels: levels.clone(),
            pricing: self.router.pricing(),
            hint: Some(self.router.hint()),
        };
        Incumbent { start, plan: Plan { design: design.clone(), flows: Arc::new(flows) } }
    }

    pub fn offer(&mut self, fast: (Point, Incumbent), slow: (Point, Incumbent)) {
        let segment = Arc::new(Segment { fast, slow });
        self.findings.work += 20 * self.envelope.pieces().len() as u64;
        if self.envelope.offer(&segment) {
            self.findings.segments.push(segment);
        }
    }

    /// All the work of this task so far.
    pub fn work(&mut self) -> u64 {
        self.findings.work += self.router.take_work();
        self.findings.work
    }

    /// Whether the clock or a signal has stopped the search. Never while there is no plan.
    pub fn is_stopped(&self) -> bool {
        self.halt()()
    }

    fn halt(&self) -> impl Fn() -> bool + Sync + use<'a> {
        let control = self.setting.control;
        let plans = self.plans;
        let has_plan = !self.envelope.pieces().is_empty();
        move || has_plan && control.is_due(plans)
    }

    /// No plan has less total delay than this.
    pub fn least_delay(&self) -> f64 {
        let is_exact =
            self.setting.measure == DelayMeasure::Total && !self.setting.model.whole_units;
        self.envelope.span().filter(|_| is_exact).map_or(0.0, |(least, _)| least)
    }

    pub fn group_count(&self) -> u64 {
        self.setting.model.blocks.iter().map(|block| block.groups.len() as u64).sum()
    }
}
