//! One task's view of the search: its router, its copy of the front, and what it has found.

use std::sync::Arc;

use rand::SeedableRng;

use super::{Candidate, Incumbent, Start};
use crate::formulation::{Capacities, Level, Levels, Model};
use crate::front::{Envelope, Segment};
use crate::lp::BoundingLine;
use crate::lp::ends::Weights;
use crate::lp::routing::{Pricing, Router, Verdict};
use crate::meter::{Meter, Work};
use crate::method::Control;
use crate::model::{BlockId, Design, Flows, IdVec, Plan, Point};
use crate::parameters::Parameters;
use crate::random::Random;

/// What no task changes.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub model: &'a Model<'a>,
    pub control: &'a Control<'a>,
    pub parameters: &'a Parameters,
    /// The one impact limit that matters, if the rest of the front does not.
    pub focus: Option<f64>,
}

/// The plans that a task has found, and the work that it has done.
#[derive(Default)]
pub struct Findings {
    /// From tracing, each with the design for which alone it holds.
    pub lines_of_designs: Vec<(Arc<Levels>, BoundingLine)>,
    pub segments: Vec<Arc<Segment<Incumbent>>>,
    /// Designs whose curves are now known to the job's tolerance.
    pub traced: Vec<Arc<Levels>>,
    pub candidates: Vec<Candidate>,
    /// Set when the job ends.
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
    /// For the search for single sources.
    pub random: Random,
    pub findings: Findings,
    pub meter: Meter,
}

impl<'a, 'b> Job<'a, 'b> {
    pub fn new(
        setting: &'b Setting<'a>,
        router: &'b mut Router<'a>,
        envelope: Envelope<Incumbent>,
        weights: Weights,
    ) -> Self {
        // What the router did before is another task's work.
        router.hand_over_work(&mut Meter::default());
        Self {
            setting,
            router,
            envelope,
            weights,
            tolerance: 0.0,
            plans: 1,
            random: Random::seed_from_u64(0),
            findings: Findings::default(),
            meter: Meter::default(),
        }
    }

    pub fn into_findings(mut self) -> Findings {
        Findings { work: self.work(), ..self.findings }
    }

    /// After this, results do not depend on what the router did for other tasks.
    pub fn restart(&mut self, start: &Start) {
        let capacities = self.setting.model.capacities(&start.levels);
        self.router.restart(&capacities, start.pricing, start.hint.as_ref());
    }

    /// Routes a design, unless its routing is seen to be worth more than `cutoff`.
    pub fn route(&mut self, levels: &[Level], pricing: Pricing, cutoff: f64) -> Verdict {
        self.route_within(&self.setting.model.capacities(levels), pricing, cutoff)
    }

    pub fn route_within(
        &mut self,
        capacities: &Capacities,
        pricing: Pricing,
        cutoff: f64,
    ) -> Verdict {
        let model = self.setting.model;
        self.router.set(capacities, pricing);
        self.findings.routings += 1;
        self.meter.charge(Work::RoutingSetUp, model.sites.len() * model.periods);

        let halt = self.halt();
        if halt() { Verdict::Halted } else { self.router.solve(cutoff, &halt) }
    }

    /// The routed design's cost and impact, given its own.
    pub fn point(&mut self, fixed: Point) -> Point {
        self.meter.charge(Work::Totals, self.group_count());

        fixed + self.router.point()
    }

    pub fn offer_plan(
        &mut self,
        point: Point,
        levels: &Arc<Levels>,
        design: &Arc<Design>,
        flows: IdVec<BlockId, Flows>,
    ) {
        let end = (point, self.incumbent(levels, design, flows));
        self.offer(end.clone(), end);
    }

    pub fn incumbent(
        &mut self,
        levels: &Arc<Levels>,
        design: &Arc<Design>,
        flows: IdVec<BlockId, Flows>,
    ) -> Incumbent {
        self.meter.charge(Work::PlanCopy, self.group_count());

        let start = Start {
            levels: levels.clone(),
            pricing: self.router.pricing(),
            hint: Some(self.router.hint()),
        };
        Incumbent { start, plan: Plan { design: design.clone(), flows: Arc::new(flows) } }
    }

    pub fn offer(&mut self, fast: (Point, Incumbent), slow: (Point, Incumbent)) {
        let segment = Arc::new(Segment { fast, slow });
        self.meter.charge(Work::FrontUpdate, self.envelope.pieces().len());

        if self.envelope.offer(&segment) {
            self.findings.segments.push(segment);
        }
    }

    pub fn is_below_front(&self, point: Point) -> bool {
        point.cost < self.envelope.cost_at(point.impact)
    }

    /// All the work of this task so far.
    pub fn work(&mut self) -> u64 {
        self.router.hand_over_work(&mut self.meter);
        self.meter.work()
    }

    /// Whether the clock or a signal has stopped the search. Never while there is no plan.
    pub fn is_stopped(&self) -> bool {
        self.halt()()
    }

    pub fn halt(&self) -> impl Fn() -> bool + Sync + use<'a> {
        let control = self.setting.control;
        let plans = self.plans;
        let has_plan = !self.envelope.pieces().is_empty();
        move || has_plan && control.is_due(plans)
    }

    /// No plan has less total impact than this.
    pub fn least_impact(&self) -> f64 {
        let model = self.setting.model;
        let is_exact = !model.measure.is_worst() && model.has_known_fast_end();
        self.envelope.span().filter(|_| is_exact).map_or(0.0, |(least, _)| least)
    }

    pub fn group_count(&self) -> usize {
        self.setting.model.blocks.iter().map(|block| block.groups.len()).sum()
    }
}
