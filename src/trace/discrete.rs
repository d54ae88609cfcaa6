//! Plans in whole units and from single sources, near the flows that a job has routed.
//!
//! With single sourcing the routing is only a lower bound. A first, short search of the assignment
//! makes the design one of the candidates for a longer one.

use std::sync::Arc;

use super::{Job, Start};
use crate::formulation::Levels;
use crate::lp::routing::{BlockPlan, Sourcing, Verdict, combined};
use crate::model::{Design, Point};

/// A design whose routing lies below the front, so that a better assignment might bring it onto it.
#[derive(Clone)]
pub struct Candidate {
    pub start: Start,
    pub divisible: Point,
    /// Of its best assignment so far.
    pub estimate: Option<Point>,
    /// The last that it was searched on, and the work that this took.
    pub rung: usize,
    pub work: u64,
}

/// The searches of all blocks, and what they have come to.
#[derive(Default)]
pub struct Sourced {
    sourcings: Vec<Sourcing>,
    pub estimate: Option<Point>,
}

/// Offers the routed flows, or discrete flows near them, under a design that holds them.
pub fn offer_routed(
    job: &mut Job<'_, '_>,
    levels: &Arc<Levels>,
    design: &Arc<Design>,
) -> Option<Point> {
    if job.setting.model.is_discrete {
        return offer_discrete(job, levels, true).map(|(point, _)| point);
    }
    let point = job.point(job.setting.model.fixed(levels));
    job.offer_plan(point, levels, design, job.router.flows());
    Some(point)
}

/// Searches for single sources for the routed design, whose own figures are `fixed`.
fn find_sources(job: &mut Job<'_, '_>, fixed: Point, rung: usize) -> Sourced {
    let parameters = &job.setting.parameters.sourcing;
    let measure = job.setting.model.measure;
    let halt = job.halt();
    let mut sourcings = job.router.sourcings();
    let sweeps = parameters.first_sweeps * parameters.sweep_factor.pow(rung as u32);
    for sourcing in &mut sourcings {
        sourcing.anneal(sweeps, &mut job.random, &halt);
        job.meter.absorb(&mut sourcing.meter);
    }
    let estimates: Option<Vec<_>> =
        sourcings.iter().map(|own| Some(own.estimate()?.point(measure))).collect();
    Sourced {
        sourcings,
        estimate: estimates.map(|points| fixed + combined(points.into_iter(), measure)),
    }
}

/// The first search of the routed design's sources, which makes it a candidate.
pub fn enter_candidate(job: &mut Job<'_, '_>, levels: &Arc<Levels>, divisible: Point) -> Sourced {
    let begun = job.work();
    let sourced = find_sources(job, job.setting.model.fixed(levels), 0);
    let start = Start { levels: levels.clone(), pricing: job.router.pricing(), hint: None };
    let work = job.work() - begun;
    job.findings.candidates.push(Candidate {
        start,
        divisible,
        estimate: sourced.estimate,
        rung: 0,
        work,
    });
    sourced
}

/// Searches a candidate's sources on its new rung.
pub fn search_next_rung(job: &mut Job<'_, '_>, mut candidate: Candidate) {
    let parameters = &job.setting.parameters.sourcing;
    let model = job.setting.model;
    let Start { levels, pricing, .. } = &candidate.start;
    let begun = job.work();
    job.restart(&candidate.start);
    if job.route(levels, *pricing, f64::INFINITY) != Verdict::Optimal {
        return;
    }
    let sourced = find_sources(job, model.fixed(levels), candidate.rung);
    let effort = if candidate.rung >= parameters.rung_of_branching {
        parameters.branch_nodes << (candidate.rung - parameters.rung_of_branching)
    } else {
        0
    };
    let is_worth_routing =
        effort > 0 || sourced.estimate.is_some_and(|point| job.is_below_front(point));
    let routed = is_worth_routing.then(|| offer_sourced(job, levels, &sourced, effort)).flatten();
    let points = [candidate.estimate, routed.map(|found| found.0).or(sourced.estimate)];
    candidate.estimate =
        points.into_iter().flatten().min_by(|a, b| pricing.of(*a).total_cmp(&pricing.of(*b)));
    candidate.work = job.work() - begun;
    job.findings.candidates.push(candidate);
}

/// Offers a plan near the routed one, and gives its point and its blocks. With single sourcing
/// it may give up early, unless it `is_thorough`.
pub fn offer_discrete(
    job: &mut Job<'_, '_>,
    levels: &Arc<Levels>,
    is_thorough: bool,
) -> Option<(Point, Vec<BlockPlan>)> {
    let parameters = &job.setting.parameters.sourcing;
    let model = job.setting.model;
    let is_first = job.envelope.pieces().is_empty();
    let effort = if is_first { parameters.first_branch_nodes } else { parameters.branch_nodes };
    if !model.has_bundles() {
        return offer_sourced(job, levels, &Sourced::default(), effort);
    }
    let divisible = job.point(model.fixed(levels));
    let mut sourced = enter_candidate(job, levels, divisible);
    if is_first && sourced.estimate.is_none() {
        sourced = find_sources(job, model.fixed(levels), parameters.rung_of_first_plan);
    }
    if is_first || is_thorough {
        let quick = (is_first && sourced.estimate.is_some())
            .then(|| offer_sourced(job, levels, &sourced, 0));
        return quick.flatten().or_else(|| offer_sourced(job, levels, &sourced, effort));
    }
    let estimate = sourced.estimate?;
    let share = if model.measure.is_worst() { 1.0 } else { parameters.hoped_share };
    let hoped = divisible.towards(estimate, share);
    job.is_below_front(hoped).then(|| offer_sourced(job, levels, &sourced, 0)).flatten()
}

/// The same for the cheapest plan within a limit on each block's impact.
pub fn offer_within(
    job: &mut Job<'_, '_>,
    levels: &Arc<Levels>,
    most_impacts: &[f64],
) -> Option<(Point, Vec<BlockPlan>)> {
    let parameters = &job.setting.parameters.sourcing;
    let blocks =
        job.router.whole_flows(parameters.branch_nodes, &[], Some(most_impacts), &job.halt())?;
    Some(offer_blocks(job, levels, blocks))
}

/// Routes the assignment that was found, tries to beat it with so much effort, and offers that.
pub fn offer_sourced(
    job: &mut Job<'_, '_>,
    levels: &Arc<Levels>,
    sourced: &Sourced,
    effort: usize,
) -> Option<(Point, Vec<BlockPlan>)> {
    let parameters = &job.setting.parameters.sourcing;
    let effort =
        if job.setting.model.whole_units { effort.max(parameters.branch_nodes) } else { effort };
    let blocks = job.router.whole_flows(effort, &sourced.sourcings, None, &job.halt())?;
    Some(offer_blocks(job, levels, blocks))
}

fn offer_blocks(
    job: &mut Job<'_, '_>,
    levels: &Arc<Levels>,
    blocks: Vec<BlockPlan>,
) -> (Point, Vec<BlockPlan>) {
    let model = job.setting.model;
    let point = model.fixed(levels) + combined(blocks.iter().map(|block| block.0), model.measure);
    if job.is_below_front(point) {
        let flows = model.in_time_order(blocks.iter().map(|block| block.1.clone()));
        job.offer_plan(point, levels, &Arc::new(model.design(levels)), flows);
    }
    (point, blocks)
}
