//! Adds one design's plans to the front, wherever they improve it.
//!
//! Except with worst delay, a design's least cost is a convex, piecewise linear function of the impact
//! limit. Each routing at a weight is a *probe*: a point of that curve, and a line that the curve
//! never falls below. So the curve lies between the probes' chords and their lines, and the next
//! probe goes where that gap reaches furthest below the front (the sandwich method).

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::block_fronts::BlockFronts;
use super::discrete::{offer_discrete, offer_routed};
use super::{Incumbent, Job, Start};
use crate::designs::has_fine_steps;
use crate::lp::BoundingLine;
use crate::lp::routing::{BlockPlan, Pricing, Verdict, just_under};
use crate::model::{Design, Point};
use crate::parameters::Tracing;

pub struct Probe {
    pub weight: f64,
    pub point: Point,
    /// Absent in a discrete model, where the divisible flows are no plan.
    pub incumbent: Option<Incumbent>,
    /// In a discrete model: the impact of each block.
    pub impacts: Vec<f64>,
    /// With single sourcing: what that adds to its value, if a plan was found.
    pub loss: f64,
    /// With fine steps: the loads by block and node.
    pub loads: Vec<Vec<f64>>,
    /// Nothing more lies between this and the next faster one.
    pub is_settled: bool,
}

/// Where a new probe could go, and how far below the front the curve might be there.
struct Gap {
    place: usize,
    weight: f64,
    depth: f64,
}

pub struct Tracer<'a, 'b, 'c> {
    pub job: &'c mut Job<'a, 'b>,
    pub parameters: &'a Tracing,
    pub start: &'c Start,
    pub design: Arc<Design>,
    pub fixed: Point,
    pub until: u64,
    pub is_thorough: bool,
    pub block_fronts: BlockFronts,
}

/// Starts where the design is most likely to matter, and gives up once its work passes `until`.
/// Unless it `is_thorough`, a design with single sourcing gets only a first look.
pub fn trace(job: &mut Job<'_, '_>, start: &Start, until: u64, is_thorough: bool) {
    let model = job.setting.model;
    let mut tracer = Tracer {
        parameters: &job.setting.parameters.tracing,
        job,
        start,
        design: Arc::new(model.design(&start.levels)),
        fixed: model.fixed(&start.levels),
        until,
        is_thorough: is_thorough || !model.has_bundles(),
        block_fronts: BlockFronts::new(model.blocks.len()),
    };
    debug_assert!(model.allows(&start.levels), "a design breaks a side row");
    if model.measure.is_worst() {
        tracer.stairs()
    } else {
        tracer.curve()
    }
    if tracer.is_thorough && !tracer.is_over() {
        job.findings.traced.push(start.levels.clone());
    }
}

/// The same to a tolerance of its own, and within so much more work.
pub fn trace_for_tree(job: &mut Job<'_, '_>, start: &Start, tolerance: f64, quota: u64) {
    let until = job.work() + quota;
    job.tolerance = tolerance;
    trace(job, start, until, true);
    // The search would take it as traced to the round's tolerance.
    job.findings.traced.clear();
}

impl Probe {
    fn line_at(&self, impact: f64) -> Point {
        Point { cost: self.point.cost + self.weight * (self.point.impact - impact), impact }
    }
}

impl Tracer<'_, '_, '_> {
    pub fn route(&mut self, pricing: Pricing) -> Option<Point> {
        let is_solved =
            self.job.route(&self.start.levels, pricing, f64::INFINITY) == Verdict::Optimal;
        let point = is_solved.then(|| self.job.point(self.fixed))?;
        let line = BoundingLine { pricing, value: pricing.of(point) };
        self.job.findings.lines_of_designs.push((self.start.levels.clone(), line));
        Some(point)
    }

    /// Never while there is no plan at all.
    pub fn is_over(&mut self) -> bool {
        let has_plan = !self.job.envelope.pieces().is_empty();
        self.job.is_stopped() || (has_plan && self.job.work() > self.until)
    }

    /// Offers the routed plan, or discrete flows near it, if its divisible point is below the front.
    fn offer_if_promising(&mut self, point: Point) -> Option<Point> {
        let levels = &self.start.levels;
        match point.cost < self.job.envelope.cost_at(point.impact) {
            true if self.job.setting.model.is_discrete => {
                let found = offer_discrete(self.job, levels, self.is_thorough);
                self.note_blocks(found)
            }
            true => offer_routed(self.job, levels, &self.design),
            false => None,
        }
    }

    /// The same, and gives the point with the impact of the plan that was found, if that is more.
    fn offer_step(&mut self, point: Point) -> Point {
        let found = self.offer_if_promising(point);
        Point { impact: found.map_or(point.impact, |plan| plan.impact.max(point.impact)), ..point }
    }

    pub fn note_blocks(&mut self, found: Option<(Point, Vec<BlockPlan>)>) -> Option<Point> {
        let (point, blocks) = found?;
        self.block_fronts.add(blocks);
        Some(point)
    }

    /// With worst delay: bans ever more lanes, skipping the limits where the front is cheaper.
    /// Where steps are too low to matter, it takes ever longer strides over them.
    fn stairs(&mut self) {
        if let Some(point) = self.route(self.start.pricing) {
            self.offer_if_promising(point);
        }
        if let Some(focus) = self.job.setting.focus {
            if let Some(point) = self.route(Pricing::within(focus)) {
                self.offer_step(point);
            }
            return;
        }
        let Some(cheapest) = self.route(Pricing::COST_ONLY) else { return };
        let mut last = self.offer_step(cheapest);
        let least_rise = self.job.tolerance * last.cost.abs();
        let mut stride = 0.0;
        while !self.is_over() {
            let pieces = self.job.envelope.pieces();
            let as_cheap = pieces.iter().find(|piece| piece.segment.slow.0.cost <= last.cost);
            let limit = as_cheap.map_or(last.impact, |piece| piece.from.min(last.impact));
            if limit <= 0.0 {
                return;
            }
            self.job.router.save();
            let point = self.route(Pricing::within((just_under(limit) - stride).max(0.0)));
            let is_low = point.is_some_and(|point| point.cost - last.cost <= least_rise);
            match point {
                Some(point) if is_low || stride == 0.0 => {
                    last = self.offer_step(point);
                    stride = if is_low { 2.0 * (limit - last.impact) } else { 0.0 };
                }
                None if stride == 0.0 => return,
                _ => {
                    self.job.router.restore();
                    stride = 0.0;
                }
            }
        }
    }

    fn curve(&mut self) {
        // In order of weight, so the slowest comes first.
        let first_weight = self.start.pricing.weight.max(self.job.weights.least);
        let mut probes: Vec<_> = self.probe(first_weight).into_iter().collect();
        // The probes so far that went beyond the slow end, and beyond the fast end.
        let mut tries = [0, 0];
        for _ in 0..self.parameters.most_probes {
            let Some(Gap { place, weight, .. }) =
                self.widest_gap(&probes, tries).filter(|_| !self.is_over())
            else {
                break;
            };
            let Some(probe) = self.probe(weight) else { break };
            if place == 0 || place == probes.len() {
                tries[usize::from(place > 0)] += 1;
            } else if !is_below_chord(&probe, &probes[place]) {
                probes[place - 1].is_settled = true;
                continue;
            }
            probes.insert(place, probe);
            for pair in probes[place.saturating_sub(1)..(place + 2).min(probes.len())].windows(2) {
                self.offer_chord(&pair[0], &pair[1]);
            }
        }
        if self.job.setting.model.is_discrete {
            self.offer_mixes();
        }
        let mut chords: Vec<_> = probes.windows(2).collect();
        if let Some(focus) = self.job.setting.focus {
            chords.retain(|pair| (pair[1].point.impact..pair[0].point.impact).contains(&focus));
        }
        if self.job.setting.model.has_bundles() {
            chords.shuffle(&mut self.job.random);
        }
        for pair in chords {
            if self.job.setting.model.is_discrete && self.is_thorough {
                self.fill_with_steps(&pair[0], &pair[1]);
            } else if !pair[0].loads.is_empty() {
                self.trim_along(&pair[0], &pair[1]);
            }
        }
        if self.job.setting.model.is_discrete {
            self.offer_mixes();
        }
    }

    fn probe(&mut self, weight: f64) -> Option<Probe> {
        let point = self.route(Pricing::weighted(weight))?;
        let mut probe = Probe {
            weight,
            point,
            incumbent: None,
            impacts: Vec::new(),
            loss: 0.0,
            loads: Vec::new(),
            is_settled: false,
        };
        if self.job.setting.model.is_discrete {
            probe.impacts = self.job.router.impacts();
            let found =
                self.offer_if_promising(point).filter(|_| self.job.setting.model.has_bundles());
            probe.loss = found.map_or(0.0, |plan| Pricing::weighted(weight).of(plan - point));
        } else {
            let flows = self.job.router.flows();
            let incumbent = self.job.incumbent(&self.start.levels, &self.design, flows);
            self.job.offer((point, incumbent.clone()), (point, incumbent.clone()));
            probe.incumbent = Some(incumbent);
            if self.job.setting.model.sites.iter().any(has_fine_steps) {
                probe.loads = self.job.router.loads();
            }
        }
        Some(probe)
    }

    fn offer_chord(&mut self, slow: &Probe, fast: &Probe) {
        if let Some((fast_plan, slow_plan)) = fast.incumbent.clone().zip(slow.incumbent.clone())
            && fast.point.impact < slow.point.impact
            && fast.point.cost > slow.point.cost
        {
            self.job.offer((fast.point, fast_plan), (slow.point, slow_plan));
        }
    }

    fn widest_gap(&self, probes: &[Probe], tries: [u32; 2]) -> Option<Gap> {
        let envelope = &self.job.envelope;
        let [slowest, fastest] = [probes.first()?, probes.last()?];
        let (least, most) = envelope.span().unwrap_or_default();
        let tolerance = self.job.tolerance * slowest.point.cost.abs() + 1e-9;

        // Both ends of the front are wanted exactly, however little cost hangs on them.
        let far = slowest.line_at(self.parameters.look_beyond * most.max(slowest.point.impact));
        let slower = self.job.weights.below(slowest.weight, tries[0] + 1).map(|weight| Gap {
            place: 0,
            weight,
            depth: envelope.most_above(slowest.point, far),
        });
        let slower = slower.filter(|gap| gap.depth > tolerance || slowest.point.impact >= most);
        let near = fastest.line_at(least.min(fastest.point.impact));
        let faster = self.job.weights.above(fastest.weight, tries[1] + 1).map(|weight| Gap {
            place: probes.len(),
            weight,
            depth: envelope.most_above(near, fastest.point),
        });
        let may_be_fastest = near.cost <= envelope.cost_at(near.impact) + 1e-9 * near.cost.abs();
        let faster = faster.filter(|gap| gap.depth > tolerance || may_be_fastest);

        let unsettled = probes.windows(2).zip(1..).filter(|(pair, _)| !pair[0].is_settled);
        let between =
            unsettled.filter_map(|(pair, place)| self.gap_between(&pair[0], &pair[1], place));
        let gaps =
            slower.into_iter().chain(faster).chain(between.filter(|gap| gap.depth > tolerance));
        let focus = self.job.setting.focus;
        let place = focus.map(|focus| probes.partition_point(|probe| probe.point.impact > focus));
        let gaps = gaps.filter(|gap| place.is_none_or(|place| place == gap.place));
        gaps.max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    /// The curve may dip as far as the apex where the two probes' lines meet.
    fn gap_between(&self, slow: &Probe, fast: &Probe, place: usize) -> Option<Gap> {
        let envelope = &self.job.envelope;
        let weight = (fast.point.cost - slow.point.cost) / (slow.point.impact - fast.point.impact);
        let rise = fast.point.cost - slow.line_at(fast.point.impact).cost;
        let apex = slow.line_at(fast.point.impact + rise / (fast.weight - slow.weight));
        let below_chord = (slow.point.impact - apex.impact) * (weight - slow.weight);
        let below_front =
            envelope.most_above(fast.point, apex).max(envelope.most_above(apex, slow.point));
        (weight > slow.weight && weight < fast.weight).then_some(Gap {
            place,
            weight,
            depth: below_front.min(below_chord),
        })
    }
}

/// Whether a probe at a chord's slope found a new point, rather than showing the chord to be exact.
fn is_below_chord(probe: &Probe, end: &Probe) -> bool {
    probe.line_at(end.point.impact).cost < end.point.cost - 1e-10 * probe.point.cost.abs()
}
