//! Adds one design's plans to the front, wherever they improve it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::job::{Job, Start, Support};
use crate::front::may_blend;
use crate::model::{DelayMeasure, Design, Flows, IdVec, PeriodId, Plan, Point};
use crate::solve::routing::{Pricing, Verdict};

/// Branch-and-bound nodes to spend on whole flows after the first are found.
const WHOLE_EFFORT: usize = 60;
/// With whole units a curve is a dense stair. Steps lower than this share of cost are not sought.
const LEAST_STEP: f64 = 5e-4;
const MOST_STEPS: usize = 64;
const MOST_PROBES: usize = 400;

/// An optimal routing at one weight: the curve lies on or above the line through it at that slope.
struct Probe {
    weight: f64,
    point: Point,
    /// Absent with whole units, where the divisible flows are no plan.
    support: Option<Support>,
    delays: Vec<f64>,
    /// Nothing more lies between this and the next faster one.
    is_settled: bool,
}

struct Tracer<'a, 'b, 'c> {
    job: &'c mut Job<'a, 'b>,
    start: &'c Start,
    design: Arc<Design>,
    fixed_cost: f64,
    until: u64,
    /// There is no front yet to hold the curve against.
    is_first: bool,
}

impl Job<'_, '_> {
    /// Starts where the design is most likely to matter, and gives up once its work passes `until`.
    pub fn trace(&mut self, start: &Start, until: u64) {
        let (space, measure) = (self.setting.space, self.setting.measure);
        let (design, fixed_cost) =
            (Arc::new(space.design(&start.levels)), space.fixed_cost(&start.levels));
        let is_first = self.envelope.pieces().is_empty();
        let mut tracer = Tracer { job: self, start, design, fixed_cost, until, is_first };
        match measure {
            DelayMeasure::Total => tracer.curve(),
            DelayMeasure::Worst => tracer.stairs(),
        }
        if !tracer.is_over() {
            self.found.traced.push(start.levels.clone());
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
        (self.job.route(&self.start.levels, pricing, f64::INFINITY) == Verdict::Optimal)
            .then(|| self.job.point(self.fixed_cost))
    }

    fn support(&mut self, flows: IdVec<PeriodId, Flows>) -> Support {
        let router = &self.job.router;
        self.job.found.work += self
            .job
            .setting
            .space
            .programs
            .periods
            .iter()
            .map(|program| 50 * program.groups.len() as u64)
            .sum::<u64>();
        let start = Start {
            levels: self.start.levels.clone(),
            pricing: router.period(0).pricing,
            hint: Some(router.hint()),
        };
        Support { start, plan: Plan { design: self.design.clone(), flows: Arc::new(flows) } }
    }

    fn is_over(&mut self) -> bool {
        self.job.is_stopped() || self.job.work() > self.until
    }

    fn is_whole(&self) -> bool {
        self.job.setting.space.programs.network.settings.whole_units
    }

    /// Offers the routed plan, or whole flows near it, as a single point.
    fn offer_point(&mut self, point: Point, most_delays: Option<&[f64]>) -> Option<Point> {
        let (point, flows) = if self.is_whole() {
            let (routed, flows) =
                self.job.router.whole_flows(self.job.setting.measure, WHOLE_EFFORT, most_delays)?;
            (Point { cost: self.fixed_cost + routed.cost, ..routed }, flows)
        } else {
            (point, self.job.router.flows())
        };
        let end = (point, self.support(flows));
        self.job.offer(end.clone(), end);
        Some(point)
    }

    /// With worst delay: bans ever more lanes, skipping the limits where the front is cheaper.
    fn stairs(&mut self) {
        let mut ban_above = None;
        if let Some(point) = self.route(self.start.pricing) {
            self.offer_point(point, None);
        }
        while let Some(point) = self.route(Pricing { weight: 0.0, ban_above }) {
            if point.cost < self.job.envelope.cost_at(point.delay) {
                self.offer_point(point, None);
            }
            let pieces = self.job.envelope.pieces();
            let as_cheap = pieces.iter().find(|piece| piece.segment.slow.0.cost <= point.cost);
            let limit = as_cheap.map_or(point.delay, |piece| piece.from.min(point.delay));
            if limit <= 0.0 || self.is_over() {
                return;
            }
            ban_above = Some(just_under(limit));
        }
    }

    /// The sandwich method: the curve lies between the chords of its probes and their lines.
    fn curve(&mut self) {
        let mut probes: Vec<_> = self.probe(self.start.pricing.weight).into_iter().collect();
        let mut tries = [0, 0];
        for _ in 0..MOST_PROBES {
            let Some((place, weight)) = self.widest_gap(&probes, tries).filter(|_| !self.is_over())
            else {
                break;
            };
            let Some(probe) = self.probe(weight) else { break };
            if place == 0 || place == probes.len() {
                tries[usize::from(place > 0)] += 1;
                probes.insert(place, probe);
            } else if probe.line_at(probes[place].point.delay).cost
                >= probes[place].point.cost - 1e-10 * probe.point.cost.abs()
            {
                probes[place - 1].is_settled = true;
                continue;
            } else {
                probes.insert(place, probe);
            }
            for pair in probes[place.saturating_sub(1)..(place + 2).min(probes.len())].windows(2) {
                self.offer_chord(&pair[0], &pair[1]);
            }
        }
        if self.is_whole() {
            probes.windows(2).for_each(|pair| self.fill_with_steps(&pair[0], &pair[1]));
        }
    }

    fn probe(&mut self, weight: f64) -> Option<Probe> {
        let point = self.route(Pricing::weighted(weight))?;
        let mut probe =
            Probe { weight, point, support: None, delays: Vec::new(), is_settled: false };
        if may_blend(self.job.setting.space.programs.network, self.job.setting.measure) {
            let support = self.support(self.job.router.flows());
            self.job.offer((point, support.clone()), (point, support.clone()));
            probe.support = Some(support);
        } else {
            probe.delays = self.job.router.delays();
            if point.cost < self.job.envelope.cost_at(point.delay) {
                self.offer_point(point, None);
            }
        }
        Some(probe)
    }

    fn offer_chord(&mut self, slow: &Probe, fast: &Probe) {
        if let Some((a, b)) = fast.support.clone().zip(slow.support.clone())
            && fast.point.delay < slow.point.delay
            && fast.point.cost > slow.point.cost
        {
            self.job.offer((fast.point, a), (slow.point, b));
        }
    }

    /// Where the curve could lie furthest below the front, and the weight that would show it.
    /// Probes are in order of weight, so the slowest comes first.
    fn widest_gap(&self, probes: &[Probe], tries: [u32; 2]) -> Option<(usize, f64)> {
        let (envelope, weights) = (&self.job.envelope, self.job.setting.weights);
        let (slowest, fastest) = (probes.first()?, probes.last()?);
        let (least, most) = envelope.span().unwrap_or_default();
        let far = slowest.line_at(1.5 * most.max(slowest.point.delay));
        let near = fastest.line_at(least.min(fastest.point.delay));
        let end = |dip: f64| if self.is_first { f64::INFINITY } else { dip };
        let ends = [
            weights
                .below(slowest.weight, tries[0] + 1)
                .map(|weight| (end(envelope.most_above(slowest.point, far)), 0, weight)),
            weights.above(fastest.weight, tries[1] + 1).map(|weight| {
                (end(envelope.most_above(near, fastest.point)), probes.len(), weight)
            }),
        ];
        let between =
            probes.windows(2).zip(1..).filter(|(pair, _)| !pair[0].is_settled).filter_map(
                |(pair, place)| {
                    let (slow, fast) = (&pair[0], &pair[1]);
                    let weight =
                        (fast.point.cost - slow.point.cost) / (slow.point.delay - fast.point.delay);
                    let rise = fast.point.cost - slow.line_at(fast.point.delay).cost;
                    let apex = slow.line_at(fast.point.delay + rise / (fast.weight - slow.weight));
                    let depth = (slow.point.delay - apex.delay) * (weight - slow.weight);
                    let dip = envelope
                        .most_above(fast.point, apex)
                        .max(envelope.most_above(apex, slow.point));
                    (weight > slow.weight && weight < fast.weight).then_some((
                        dip.min(depth),
                        place,
                        weight,
                    ))
                },
            );
        let tolerance = self.job.tolerance * slowest.point.cost.abs() + 1e-9;
        // Both ends of the front are wanted exactly, however little cost hangs on them.
        let is_end = |place: usize| {
            (place == 0 && slowest.point.delay >= most)
                || (place == probes.len() && near.cost <= envelope.cost_at(near.delay))
        };
        let open_ends =
            ends.into_iter().flatten().filter(|&(dip, place, _)| dip > tolerance || is_end(place));
        let gaps = open_ends.chain(between.filter(|gap| gap.0 > tolerance));
        gaps.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place, weight)| (place, weight))
    }

    /// With whole units: halves a chord again and again, and seeks the best plan within each delay.
    fn fill_with_steps(&mut self, slow: &Probe, fast: &Probe) {
        let width = slow.point.delay - fast.point.delay;
        let on_chord =
            |delay: f64| slow.point.towards(fast.point, (slow.point.delay - delay) / width);
        let pricing = Pricing::weighted((fast.point.cost - slow.point.cost) / width);
        let mut ranges = VecDeque::from([(fast.point.delay, slow.point.delay)]);
        for _ in 0..MOST_STEPS {
            let Some((low, high)) =
                ranges.pop_front().filter(|_| width > 0.0 && pricing.weight > 0.0)
            else {
                return;
            };
            let least_step = LEAST_STEP.max(self.job.tolerance) * slow.point.cost.abs();
            if (high - low) * pricing.weight <= 0.2 * least_step
                || self.job.envelope.most_above(on_chord(low), on_chord(high)) <= least_step
            {
                continue;
            }
            if self.is_over() || self.route(pricing).is_none() {
                return;
            }
            let middle = (low + high) / 2.0;
            let share = (slow.point.delay - middle) / width;
            let limits: Vec<_> = slow
                .delays
                .iter()
                .zip(&fast.delays)
                .map(|(slow, fast)| slow + share * (fast - slow))
                .collect();
            let reached = self
                .offer_point(on_chord(middle), Some(&limits))
                .map_or(middle, |point| point.delay);
            ranges.extend([(low, reached), (middle, high)]);
        }
    }
}

/// A limit that bans a lane with this delay, and no faster one.
pub fn just_under(delay: f64) -> f64 {
    delay * (1.0 - 1e-7)
}
