//! Adds one design's plans to the front, wherever they improve it.
//!
//! With total delay a design's least cost is a convex, piecewise linear function of the delay
//! limit. Each routing at a weight is a *probe*: a point of that curve, and a line that the curve
//! never falls below. So the curve lies between the probes' chords and their lines, and the next
//! probe goes where that gap reaches furthest below the front (the sandwich method).

use std::collections::VecDeque;
use std::sync::Arc;

use super::job::{Incumbent, Job, Start};
use super::space::has_fine_steps;
use crate::model::{DelayMeasure, Design, Plan, Point};
use crate::solve::routing::{Pricing, Verdict, just_under};

/// With whole units a curve is a dense stair. Steps lower than this share of cost are not sought,
/// nor stretches of a chord that rise by less than a fifth of that.
const LEAST_STEP: f64 = 5e-4;
const LEAST_RISE_PER_STEP: f64 = 0.2;
const MOST_STEPS: usize = 64;
/// With fine steps, a chord is cut into at most so many stretches, to gain this share of cost each.
const MOST_STRETCHES: usize = 48;
const LEAST_TRIM: f64 = 2e-4;
const MOST_PROBES: usize = 400;
/// The line of the slowest probe is held against the front up to this multiple of its delay.
const LOOK_BEYOND: f64 = 1.5;

struct Probe {
    weight: f64,
    point: Point,
    /// Absent with whole units, where the divisible flows are no plan.
    incumbent: Option<Incumbent>,
    /// With whole units: the delay of each block.
    delays: Vec<f64>,
    /// With fine steps: the loads by period and node.
    loads: Vec<Vec<f64>>,
    /// Nothing more lies between this and the next faster one.
    is_settled: bool,
}

/// Where a new probe could go, and how far below the front the curve might be there.
struct Gap {
    place: usize,
    weight: f64,
    depth: f64,
}

struct Tracer<'a, 'b, 'c> {
    job: &'c mut Job<'a, 'b>,
    start: &'c Start,
    design: Arc<Design>,
    fixed_cost: f64,
    until: u64,
}

impl Job<'_, '_> {
    /// Starts where the design is most likely to matter, and gives up once its work passes `until`.
    pub fn trace(&mut self, start: &Start, until: u64) {
        let model = self.setting.model;
        let measure = self.setting.measure;
        let design = Arc::new(model.design(&start.levels));
        let mut tracer =
            Tracer { job: self, start, design, fixed_cost: model.fixed_cost(&start.levels), until };
        match measure {
            DelayMeasure::Total => tracer.curve(),
            DelayMeasure::Worst => tracer.stairs(),
        }
        if !tracer.is_over() {
            self.findings.traced.push(start.levels.clone());
        }
    }
}

impl Probe {
    fn line_at(&self, delay: f64) -> Point {
        Point { cost: self.point.cost + self.weight * (self.point.delay - delay), delay }
    }
}

impl Tracer<'_, '_, '_> {
    fn route(&mut self, pricing: Pricing) -> Option<Point> {
        let is_solved =
            self.job.route(&self.start.levels, pricing, f64::INFINITY) == Verdict::Optimal;
        is_solved.then(|| self.job.point(self.fixed_cost))
    }

    /// Never while there is no plan at all.
    fn is_over(&mut self) -> bool {
        let has_plan = !self.job.envelope.pieces().is_empty();
        self.job.is_stopped() || (has_plan && self.job.work() > self.until)
    }

    /// Offers the routed plan, or whole flows near it, if its divisible point is below the front.
    fn offer_if_promising(&mut self, point: Point) {
        if point.cost < self.job.envelope.cost_at(point.delay) {
            self.job.offer_single(&self.start.levels, &self.design, None);
        }
    }

    /// With worst delay: bans ever more lanes, skipping the limits where the front is cheaper.
    /// Where steps are too low to matter, it takes ever longer strides over them.
    fn stairs(&mut self) {
        if let Some(point) = self.route(self.start.pricing) {
            self.offer_if_promising(point);
        }
        let Some(mut last) = self.route(Pricing::COST_ONLY) else { return };
        self.offer_if_promising(last);
        let least_rise = self.job.tolerance * last.cost.abs();
        let mut stride = 0.0;
        while !self.is_over() {
            let pieces = self.job.envelope.pieces();
            let as_cheap = pieces.iter().find(|piece| piece.segment.slow.0.cost <= last.cost);
            let limit = as_cheap.map_or(last.delay, |piece| piece.from.min(last.delay));
            if limit <= 0.0 {
                return;
            }
            self.job.router.save();
            let point = self.route(Pricing::within((just_under(limit) - stride).max(0.0)));
            let is_low = point.is_some_and(|point| point.cost - last.cost <= least_rise);
            match point {
                Some(point) if is_low || stride == 0.0 => {
                    self.offer_if_promising(point);
                    stride = if is_low { 2.0 * (limit - point.delay) } else { 0.0 };
                    last = point;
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
        for _ in 0..MOST_PROBES {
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
        for pair in probes.windows(2) {
            if self.job.setting.model.whole_units {
                self.fill_with_steps(&pair[0], &pair[1]);
            } else if !pair[0].loads.is_empty() {
                self.trim_along(&pair[0], &pair[1]);
            }
        }
    }

    fn probe(&mut self, weight: f64) -> Option<Probe> {
        let point = self.route(Pricing::weighted(weight))?;
        let mut probe = Probe {
            weight,
            point,
            incumbent: None,
            delays: Vec::new(),
            loads: Vec::new(),
            is_settled: false,
        };
        if self.job.setting.model.whole_units {
            probe.delays = self.job.router.delays();
            self.offer_if_promising(point);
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
            && fast.point.delay < slow.point.delay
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
        let far = slowest.line_at(LOOK_BEYOND * most.max(slowest.point.delay));
        let slower = self.job.weights.below(slowest.weight, tries[0] + 1).map(|weight| Gap {
            place: 0,
            weight,
            depth: envelope.most_above(slowest.point, far),
        });
        let slower = slower.filter(|gap| gap.depth > tolerance || slowest.point.delay >= most);
        let near = fastest.line_at(least.min(fastest.point.delay));
        let faster = self.job.weights.above(fastest.weight, tries[1] + 1).map(|weight| Gap {
            place: probes.len(),
            weight,
            depth: envelope.most_above(near, fastest.point),
        });
        let faster =
            faster.filter(|gap| gap.depth > tolerance || near.cost <= envelope.cost_at(near.delay));

        let unsettled = probes.windows(2).zip(1..).filter(|(pair, _)| !pair[0].is_settled);
        let between =
            unsettled.filter_map(|(pair, place)| self.gap_between(&pair[0], &pair[1], place));
        let gaps =
            slower.into_iter().chain(faster).chain(between.filter(|gap| gap.depth > tolerance));
        gaps.max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    /// The curve may dip as far as the apex where the two probes' lines meet.
    fn gap_between(&self, slow: &Probe, fast: &Probe, place: usize) -> Option<Gap> {
        let envelope = &self.job.envelope;
        let weight = (fast.point.cost - slow.point.cost) / (slow.point.delay - fast.point.delay);
        let rise = fast.point.cost - slow.line_at(fast.point.delay).cost;
        let apex = slow.line_at(fast.point.delay + rise / (fast.weight - slow.weight));
        let below_chord = (slow.point.delay - apex.delay) * (weight - slow.weight);
        let below_front =
            envelope.most_above(fast.point, apex).max(envelope.most_above(apex, slow.point));
        (weight > slow.weight && weight < fast.weight).then_some(Gap {
            place,
            weight,
            depth: below_front.min(below_chord),
        })
    }

    /// With fine steps nearly every plan on a chord has a design of its own that is just large
    /// enough. So the chord is cut into stretches, each under the least design that holds it.
    fn trim_along(&mut self, slow: &Probe, fast: &Probe) -> Option<()> {
        let model = self.job.setting.model;
        let ends = [slow.incumbent.as_ref()?, fast.incumbent.as_ref()?];
        let least_levels = |shares: [f64; 2]| {
            let load = |(slow, fast): (&f64, &f64)| {
                shares.map(|share| slow + share * (fast - slow)).into_iter().fold(0.0, f64::max)
            };
            let periods = slow.loads.iter().zip(&fast.loads);
            model.least_levels(
                &periods
                    .map(|(slow, fast)| slow.iter().zip(fast).map(load).collect())
                    .collect::<Vec<_>>(),
            )
        };
        let cost = |shares| least_levels(shares).map(|levels| model.fixed_cost(&levels));
        let most_saving = cost([0.0, 1.0])? - cost([0.0; 2])?.min(cost([1.0; 2])?);
        let least_gain = LEAST_TRIM.max(self.job.tolerance) * slow.point.cost.abs();
        let stretches = ((most_saving / least_gain).ceil() as usize).clamp(1, MOST_STRETCHES);
        for stretch in 0..stretches {
            let shares = [stretch, stretch + 1].map(|cut| cut as f64 / stretches as f64);
            let levels = Arc::new(least_levels(shares)?);
            let saving = self.fixed_cost - model.fixed_cost(&levels);
            let points = shares.map(|share| slow.point.towards(fast.point, share));
            let [slower, faster] = points.map(|point| Point { cost: point.cost - saving, ..point });
            self.job.findings.work += 100 * levels.len() as u64;
            let is_sloped = faster.delay < slower.delay && faster.cost > slower.cost;
            if !is_sloped
                || self.job.envelope.most_above(faster, slower) <= least_gain
                || self.is_over()
            {
                continue;
            }
            let design = Arc::new(model.design(&levels));
            let [slower_plan, faster_plan] = shares.map(|share| {
                let flows = ends[0].plan.towards(model.network, &ends[1].plan, share).flows;
                let start = Start { levels: levels.clone(), ..ends[0].start.clone() };
                Incumbent { start, plan: Plan { design: design.clone(), flows } }
            });
            self.job.findings.work += 500 * self.job.group_count();
            self.job.offer((faster, faster_plan), (slower, slower_plan));
        }
        Some(())
    }

    /// With whole units: halves a chord again and again, and seeks the best plan within each delay.
    fn fill_with_steps(&mut self, slow: &Probe, fast: &Probe) {
        let width = slow.point.delay - fast.point.delay;
        let pricing = Pricing::weighted((fast.point.cost - slow.point.cost) / width);
        if !(width > 0.0 && pricing.weight > 0.0) {
            return;
        }
        let share_at = |delay: f64| (slow.point.delay - delay) / width;
        let on_chord = |delay: f64| slow.point.towards(fast.point, share_at(delay));
        let least_step = LEAST_STEP.max(self.job.tolerance) * slow.point.cost.abs();
        let mut ranges = VecDeque::from([(fast.point.delay, slow.point.delay)]);
        for _ in 0..MOST_STEPS {
            let Some((low, high)) = ranges.pop_front() else { return };
            let is_flat = (high - low) * pricing.weight <= LEAST_RISE_PER_STEP * least_step;
            if is_flat || self.job.envelope.most_above(on_chord(low), on_chord(high)) <= least_step
            {
                continue;
            }
            if self.is_over() || self.route(pricing).is_none() {
                return;
            }
            let middle = (low + high) / 2.0;
            let ends = slow.delays.iter().zip(&fast.delays);
            let limits: Vec<_> =
                ends.map(|(slow, fast)| slow + share_at(middle) * (fast - slow)).collect();
            let found = self.job.offer_single(&self.start.levels, &self.design, Some(&limits));
            ranges.extend([(low, found.map_or(middle, |point| point.delay)), (middle, high)]);
        }
    }
}

/// Whether a probe at a chord's slope found a new point, rather than showing the chord to be exact.
fn is_below_chord(probe: &Probe, end: &Probe) -> bool {
    probe.line_at(end.point.delay).cost < end.point.cost - 1e-10 * probe.point.cost.abs()
}
