//! Routes all blocks of a design, and can go back to the last design that was kept.

use std::sync::Arc;

use super::duality::{lower_bound, proves_infeasible};
use super::pricing::Pricing;
use super::simplex::{Halt, Simplex, Verdict};
use super::whole::{Sourcing, WholeGoal, whole_flows};
use crate::formulation::{Capacities, Model};
use crate::meter::Meter;
use crate::model::{BlockId, Flows, IdVec, Measure, Point};

/// Row prices by block, for starting near an earlier solve.
pub type Hint = Arc<Vec<Vec<f64>>>;

/// One block's flows by member, with their cost and second objective.
pub type BlockPlan = (Point, Vec<Flows>);

/// One thread's solver.
pub struct Router<'a> {
    model: &'a Model<'a>,
    blocks: Vec<BlockSolver<'a>>,
}

struct BlockSolver<'a> {
    simplex: Simplex<'a>,
    is_solved: bool,
    saved: Simplex<'a>,
    was_solved: bool,
    has_changed: bool,
}

impl<'a> Router<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let solver = |block| {
            let simplex = Simplex::new(block);
            BlockSolver {
                saved: simplex.clone(),
                simplex,
                is_solved: false,
                was_solved: false,
                has_changed: false,
            }
        };
        Self { model, blocks: model.blocks.iter().map(solver).collect() }
    }

    /// After this, nothing that the router did before has any effect on its results.
    pub fn restart(&mut self, capacities: &Capacities, pricing: Pricing, hint: Option<&Hint>) {
        for (index, solver) in self.blocks.iter_mut().enumerate() {
            solver.simplex.restart(
                &capacities[index],
                pricing,
                hint.map(|hint| hint[index].as_slice()),
            );
            solver.is_solved = false;
            solver.has_changed = true;
        }
        self.save();
    }

    pub fn set(&mut self, capacities: &Capacities, pricing: Pricing) {
        for (solver, capacities) in self.blocks.iter_mut().zip(capacities) {
            let is_resized = solver.simplex.set_capacities(capacities);
            let is_repriced = solver.simplex.pricing != pricing;
            if is_repriced {
                solver.simplex.reprice(pricing);
            }
            if is_resized || is_repriced {
                solver.is_solved = false;
                solver.has_changed = true;
            }
        }
    }

    /// Solves each block that has changed, unless the sum of all is seen to pass `cutoff`.
    pub fn solve(&mut self, cutoff: f64, halt: Halt<'_>) -> Verdict {
        let bound = |solver: &mut BlockSolver<'_>| match solver.is_solved {
            true => solver.simplex.objective,
            false => solver.simplex.lower_bound(),
        };
        let mut total: f64 = self.blocks.iter_mut().map(bound).sum();
        if total == f64::INFINITY {
            return Verdict::Infeasible;
        }
        for solver in self.blocks.iter_mut().filter(|solver| !solver.is_solved) {
            let others = total - solver.simplex.objective;
            solver.has_changed = true;
            match solver.simplex.solve(cutoff - others, halt) {
                Verdict::Optimal => solver.is_solved = true,
                verdict => return verdict,
            }
            total = others + solver.simplex.objective;
        }
        if total > cutoff { Verdict::CutOff } else { Verdict::Optimal }
    }

    /// What the prices prove of the routing's value, when checked apart.
    pub fn proven_bound(&self) -> f64 {
        let bound = |own: &Simplex<'_>| {
            lower_bound(own.block, &own.capacities, own.pricing, &own.prices.row)
        };
        self.simplices().map(bound).sum()
    }

    /// Whether the last solve left a certificate of infeasibility that holds when checked apart.
    pub fn is_proven_infeasible(&self) -> bool {
        self.proven_infeasible_block().is_some()
    }

    pub fn proven_infeasible_block(&self) -> Option<usize> {
        self.blocks.iter().position(|BlockSolver { simplex, is_solved, .. }| {
            !is_solved
                && proves_infeasible(
                    simplex.block,
                    &simplex.capacities,
                    simplex.pricing,
                    &simplex.infeasibility_ray(),
                )
        })
    }

    pub fn save(&mut self) {
        for solver in self.blocks.iter_mut().filter(|solver| solver.has_changed) {
            solver.saved.catch_up(&mut solver.simplex);
            solver.was_solved = solver.is_solved;
            solver.has_changed = false;
        }
    }

    pub fn restore(&mut self) {
        for solver in self.blocks.iter_mut().filter(|solver| solver.has_changed) {
            solver.simplex.catch_up(&mut solver.saved);
            solver.is_solved = solver.was_solved;
            solver.has_changed = false;
        }
    }

    /// Hands the work done so far to a meter.
    pub fn hand_over_work(&mut self, meter: &mut Meter) {
        for solver in &mut self.blocks {
            solver.simplex.hand_over_work(meter);
            solver.saved.hand_over_work(meter);
        }
    }

    pub fn block(&self, block: usize) -> &Simplex<'a> {
        &self.blocks[block].simplex
    }

    fn simplices(&self) -> impl Iterator<Item = &Simplex<'a>> {
        self.blocks.iter().map(|solver| &solver.simplex)
    }

    pub fn pricing(&self) -> Pricing {
        self.block(0).pricing
    }

    pub fn hint(&self) -> Hint {
        Arc::new(self.simplices().map(|simplex| simplex.prices.row.clone()).collect())
    }

    /// The cost and impact of the solved flows, without the design's own cost.
    pub fn point(&self) -> Point {
        let measure = self.model.measure;
        combined(self.simplices().map(|simplex| simplex.totals().point(measure)), measure)
    }

    pub fn flows(&self) -> IdVec<BlockId, Flows> {
        self.model.in_time_order(self.simplices().map(|own| own.flows(self.model.network)))
    }

    /// The most capacity that the solved flows use, by cell of a design.
    pub fn peak_loads(&self) -> Vec<f64> {
        self.model.peak_loads(&self.loads())
    }

    /// The capacity that the solved flows use, by block and node.
    pub fn loads(&self) -> Vec<Vec<f64>> {
        self.simplices().map(Simplex::loads).collect()
    }

    /// The total impact of each block's solved flows.
    pub fn impacts(&self) -> Vec<f64> {
        self.simplices().map(|simplex| simplex.totals().total_impact).collect()
    }

    /// Each solved block's choice of one site for each bundle, ready to be searched.
    pub fn sourcings(&self) -> Vec<Sourcing> {
        self.simplices().map(Sourcing::new).collect()
    }

    /// Each block's flows in whole units and from single sources, as the model asks, if a short
    /// search near the solved ones finds any. It starts from the best of the `sourcings`, if there
    /// are any. `most_impacts` limits each block's total impact; what one leaves unused passes on.
    pub fn whole_flows(
        &mut self,
        effort: usize,
        sourcings: &[Sourcing],
        most_impacts: Option<&[f64]>,
        halt: Halt<'_>,
    ) -> Option<Vec<BlockPlan>> {
        let model = self.model;
        let mut plans = Vec::new();
        let mut impact = 0.0;
        for (index, solver) in self.blocks.iter_mut().enumerate() {
            let goal = WholeGoal {
                whole_units: model.whole_units,
                effort,
                most_impact: most_impacts.map(|most| most[..=index].iter().sum::<f64>() - impact),
            };
            let sources = sourcings.get(index).and_then(Sourcing::best_sources);
            let whole = whole_flows(&mut solver.simplex, goal, sources.as_deref(), halt)?;
            impact += whole.totals.total_impact;
            let flows = whole.listing.into_flows(model.network);
            plans.push((whole.totals.point(model.measure), flows));
        }
        Some(plans)
    }
}

/// The point of several blocks together.
pub fn combined(points: impl Iterator<Item = Point>, measure: Measure) -> Point {
    points.fold(Point::default(), |sum, point| match measure.is_worst() {
        true => Point { cost: sum.cost + point.cost, impact: sum.impact.max(point.impact) },
        false => sum + point,
    })
}
