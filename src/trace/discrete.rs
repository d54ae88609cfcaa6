//! Plans in whole units and from single sources, near the flows that a job has routed.
//!
//! With single sourcing the routing is only a lower bound. A first, short search of the assignment
//! makes the design one of the [contenders](super::contenders).

use std::sync::Arc;

use super::{Job, Start};
use crate::formulation::Levels;
use crate::lp::routing::{BlockPlan, Sourcing, Verdict, combined};
use crate::model::Point;
use crate::search::contenders::Contender;

/// Branch-and-bound nodes to spend after the first plan is found.
const WHOLE_EFFORT: usize = 60;
/// While there is no plan at all, the search for one may take this much.
const FIRST_WHOLE_EFFORT: usize = 1000;
/// The sweeps on the first rung, and how many times as many each next one has.
const FIRST_SWEEPS: usize = 16;
const SWEEP_FACTOR: usize = 4;
/// The rung of the search for a first plan, and the first on which a branch and bound follows.
const RUNG_OF_FIRST_PLAN: usize = 2;
const RUNG_OF_BRANCHING: usize = 2;
/// A longer search may leave this share of the first one's distance from the lower bound.
pub const HOPE: f64 = 0.5;

/// The searches of all blocks, and what they have come to.
pub struct Sourced {
    sourcings: Vec<Sourcing>,
    pub estimate: Option<Point>,
}

impl Job<'_, '_> {
    /// Searches for single sources for the routed design, whose own figures are `fixed`.
    fn find_sources(&mut self, fixed: Point, rung: usize) -> Sourced {
        let measure = self.setting.model.measure;
        let halt = self.halt();
        let mut sourcings = self.router.sourcings();
        for sourcing in &mut sourcings {
            sourcing.anneal(FIRST_SWEEPS * SWEEP_FACTOR.pow(rung as u32), &mut self.random, &halt);
            self.findings.work += sourcing.work;
        }
        let estimates: Option<Vec<_>> =
            sourcings.iter().map(|own| Some(own.estimate()?.point(measure))).collect();
        Sourced {
            sourcings,
            estimate: estimates.map(|points| fixed + combined(points.into_iter(), measure)),
        }
    }

    /// The first search of the routed design's sources, which makes it a contender.
    pub fn enter(&mut self, levels: &Arc<Levels>, divisible: Point) -> Sourced {
        let begun = self.work();
        let sourced = self.find_sources(self.setting.model.fixed(levels), 0);
        let start = Start { levels: levels.clone(), pricing: self.router.pricing(), hint: None };
        let work = self.work() - begun;
        self.findings.contenders.push(Contender {
            start,
            divisible,
            estimate: sourced.estimate,
            rung: 0,
            work,
        });
        sourced
    }

    /// Searches a contender's sources on its new rung.
    pub fn contend(&mut self, mut contender: Contender) {
        let model = self.setting.model;
        let Start { levels, pricing, .. } = &contender.start;
        let begun = self.work();
        self.restart(&contender.start);
        if self.route(levels, *pricing, f64::INFINITY) != Verdict::Optimal {
            return;
        }
        let sourced = self.find_sources(model.fixed(levels), contender.rung);
        let effort = if contender.rung >= RUNG_OF_BRANCHING {
            WHOLE_EFFORT << (contender.rung - RUNG_OF_BRANCHING)
        } else {
            0
        };
        let is_worth_routing =
            effort > 0 || sourced.estimate.is_some_and(|point| self.is_below_front(point));
        let routed =
            is_worth_routing.then(|| self.offer_sourced(levels, &sourced, effort)).flatten();
        let points = [contender.estimate, routed.map(|found| found.0).or(sourced.estimate)];
        contender.estimate =
            points.into_iter().flatten().min_by(|a, b| pricing.of(*a).total_cmp(&pricing.of(*b)));
        contender.work = self.work() - begun;
        self.findings.contenders.push(contender);
    }

    pub fn is_below_front(&self, point: Point) -> bool {
        point.cost < self.envelope.cost_at(point.delay)
    }

    /// Offers a plan near the routed one, and gives its point and its blocks. With single sourcing
    /// it may give up early, unless it `is_thorough`.
    pub fn offer_discrete(
        &mut self,
        levels: &Arc<Levels>,
        is_thorough: bool,
    ) -> Option<(Point, Vec<BlockPlan>)> {
        let model = self.setting.model;
        let is_first = self.envelope.pieces().is_empty();
        let effort = if is_first { FIRST_WHOLE_EFFORT } else { WHOLE_EFFORT };
        if !model.has_bundles() {
            return self.offer_sourced(
                levels,
                &Sourced { sourcings: Vec::new(), estimate: None },
                effort,
            );
        }
        let divisible = self.point(model.fixed(levels));
        let mut sourced = self.enter(levels, divisible);
        if is_first && sourced.estimate.is_none() {
            sourced = self.find_sources(model.fixed(levels), RUNG_OF_FIRST_PLAN);
        }
        if is_first || is_thorough {
            let quick = (is_first && sourced.estimate.is_some())
                .then(|| self.offer_sourced(levels, &sourced, 0));
            return quick.flatten().or_else(|| self.offer_sourced(levels, &sourced, effort));
        }
        let estimate = sourced.estimate?;
        let hoped = divisible.towards(estimate, if model.measure.is_worst() { 1.0 } else { HOPE });
        self.is_below_front(hoped).then(|| self.offer_sourced(levels, &sourced, 0)).flatten()
    }

    /// The same for the cheapest plan within a limit on each block's delay.
    pub fn offer_within(
        &mut self,
        levels: &Arc<Levels>,
        most_delays: &[f64],
    ) -> Option<(Point, Vec<BlockPlan>)> {
        let blocks = self.router.whole_flows(WHOLE_EFFORT, &[], Some(most_delays), &self.halt())?;
        Some(self.offer_blocks(levels, blocks))
    }

    /// Routes the assignment that was found, tries to beat it with so much effort, and offers that.
    pub fn offer_sourced(
        &mut self,
        levels: &Arc<Levels>,
        sourced: &Sourced,
        effort: usize,
    ) -> Option<(Point, Vec<BlockPlan>)> {
        let effort = if self.setting.model.whole_units { effort.max(WHOLE_EFFORT) } else { effort };
        let blocks = self.router.whole_flows(effort, &sourced.sourcings, None, &self.halt())?;
        Some(self.offer_blocks(levels, blocks))
    }

    fn offer_blocks(
        &mut self,
        levels: &Arc<Levels>,
        blocks: Vec<BlockPlan>,
    ) -> (Point, Vec<BlockPlan>) {
        let model = self.setting.model;
        let point =
            model.fixed(levels) + combined(blocks.iter().map(|block| block.0), model.measure);
        if self.is_below_front(point) {
            let flows = blocks.iter().map(|block| block.1.clone()).collect();
            self.offer_plan(point, levels, &Arc::new(model.design(levels)), flows);
        }
        (point, blocks)
    }
}
