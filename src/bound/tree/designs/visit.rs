//! One visit to a branch: it gets new lines where its gap is widest, until only a split can help.

use std::sync::Arc;

use super::raise::NewLine;
use super::{Branch, Designs, RoutedDesign};
use crate::bound::tree::BranchTask;
use crate::bound::tree::open::{Cutoff, OpenIntervals};
use crate::bound::tree::queue::Queue;
use crate::bound::{Dual, Growth, Relaxation};
use crate::designs::Space;
use crate::lp::BoundingLine;
use crate::lp::routing::Pricing;
use crate::model::Point;
use crate::parameters::DesignTree;
use crate::trace::{Job, best_under};

pub struct Visitor<'v, 'a, 'b> {
    pub job: &'v mut Job<'a, 'b>,
    pub space: &'v Space<'v>,
    pub parameters: &'v DesignTree,
    pub relaxation: Relaxation<'v>,
    /// Of all designs, for multipliers where a branch has forgotten its own.
    pub duals: &'v [Dual],
    pub quota: u64,
    pub queue: Queue<Designs>,
}

/// The routed designs on either side of an impact whose chord is lowest there.
pub(super) struct Bracket<'w> {
    pub fast: Option<&'w RoutedDesign>,
    pub slow: Option<&'w RoutedDesign>,
    /// Of that chord; no line of the branch can be higher there.
    pub cost: f64,
}

pub fn branch_on_designs(
    job: &mut Job<'_, '_>,
    space: &Space<'_>,
    task: BranchTask<Designs>,
    duals: &[Dual],
) -> Growth {
    let quota = task.quota;
    let line = task.branches.first().and_then(|own| own.supports.first()).map(|own| own.line);
    let pricing = Pricing::weighted(line.map_or(0.0, |line| line.pricing.weight));
    if let Some(start) = best_under(&job.envelope, pricing).map(|best| best.1.clone()) {
        job.restart(&start);
    }
    let relaxation = Relaxation::new(space, pricing);
    let queue = Queue::new(task, space.parameters.trees);
    let parameters = &space.parameters.design_tree;
    let mut visitor = Visitor { job, space, parameters, relaxation, duals, quota, queue };
    while visitor.job.work() + visitor.relaxation.meter.work() < quota
        && !visitor.job.is_stopped()
        && let Some(branch) = visitor.queue.waiting.pop()
    {
        visitor.visit(branch);
    }
    let Visitor { job, mut relaxation, queue, .. } = visitor;
    job.meter.absorb(&mut relaxation.meter);
    Growth::Designs { branches: queue.into_branches(), work: job.work() }
}

impl Visitor<'_, '_, '_> {
    fn visit(&mut self, mut branch: Branch) {
        let design = branch.part.region.only_design(self.space);
        let most_lines = match design {
            Some(_) if self.space.is_discrete => self.parameters.most_lines_of_discrete_design,
            Some(_) => self.parameters.most_lines_of_design,
            None => self.parameters.most_lines,
        };
        if branch.part.region.has_choice() {
            self.queue.focus(self.job, &mut branch);
        }
        self.relaxation.restrict(&branch.part.region);
        let mut fresh: Vec<NewLine> = Vec::new();
        let mut untraced = design.clone().filter(|_| !self.space.is_discrete);
        loop {
            let intervals = self.queue.open_intervals(self.job, &branch);
            let Some((gap, point)) = intervals.widest(&branch.lines(), self.queue.cutoff) else {
                return;
            };
            branch.gap = gap;
            if self.job.is_stopped() {
                return self.queue.waiting.push(branch);
            }
            let wanted = self.next_pricing(&branch, &fresh, &intervals, point).filter(|&pricing| {
                fresh.len() < most_lines && fresh.iter().all(|own| own.line.pricing != pricing)
            });
            let Some(pricing) = wanted else {
                // A design's curve may dip under the front between two points that are above it.
                let Some((levels, last)) = untraced.take().zip(fresh.last()) else {
                    return self.split(branch, &fresh, point);
                };
                self.trace(
                    &Arc::new(levels),
                    last.line.pricing,
                    self.space.parameters.tracing.fine_tolerance,
                );
                fresh.clear();
                continue;
            };
            let raised = match &design {
                Some(levels) => self.route_design(&mut branch, levels, pricing, fresh.is_empty()),
                None => self.raise(&mut branch, pricing, &intervals),
            };
            fresh.push(raised);
        }
    }

    /// The next weight where the relaxation is far from any design, by the impacts that its choices have.
    fn weight_by_estimates(&self, branch: &Branch, fresh: &[NewLine], point: Point) -> Option<f64> {
        let estimates =
            fresh.iter().filter_map(|own| Some((own.line, own.shares.as_ref()?.impact)));
        let (line, impact) = estimates
            .clone()
            .max_by(|a, b| a.0.at(point.impact).total_cmp(&b.0.at(point.impact)))?;
        let own = line.pricing.weight;
        let is_too_slow = impact > point.impact;
        let is_onward = |weight: &f64| if is_too_slow { *weight > own } else { *weight < own };
        let distance = |weight: &f64| (weight - own).abs();
        let nearest = |weights: &mut dyn Iterator<Item = f64>| {
            weights.filter(is_onward).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let stepped = match is_too_slow {
            true if own > 0.0 => own * self.parameters.weight_ratio,
            true => (point.cost - line.at(point.impact)) / (impact - point.impact),
            false => own / self.parameters.weight_ratio,
        };
        let tried = nearest(&mut fresh.iter().map(|own| own.line.pricing.weight));
        let inherited = nearest(&mut branch.supports.iter().map(|own| own.line.pricing.weight));
        let weight = match inherited
            .filter(|known| distance(known) <= self.parameters.weight_ratio * distance(&stepped))
        {
            Some(known) if Some(known) == tried => (own + known) / 2.0,
            Some(known) => known,
            None => stepped,
        };
        let gain = 0.5 * (weight - own) * (impact - point.impact);
        (gain >= self.parameters.least_estimated_gain * (point.cost - line.at(point.impact))
            && weight.is_finite())
        .then_some(weight)
    }

    /// The pricing whose line might pass over a point, unless a split promises more.
    fn next_pricing(
        &self,
        branch: &Branch,
        fresh: &[NewLine],
        intervals: &OpenIntervals,
        point: Point,
    ) -> Option<Pricing> {
        if self.space.measure.is_worst() {
            let has_line = branch.part.region.has_choice() && !fresh.is_empty();
            return (!has_line).then_some(Pricing::within(point.impact));
        }
        if self.queue.cutoff.is_fast_end(point) {
            return Some(Pricing::weighted(Cutoff::weight_of_fast_end(point)));
        }
        let highest =
            BoundingLine::highest(branch.lines().into_iter(), intervals.inside(point.impact));
        let highest = highest.map_or(Pricing::COST_ONLY, |line| line.pricing);
        let own = BoundingLine::highest(fresh.iter().map(|own| own.line), point.impact);
        let Some(own) = own.filter(|_| fresh.iter().any(|own| own.line.pricing == highest)) else {
            return Some(highest);
        };
        let gap = point.cost - own.at(point.impact);
        let duality_gap = branch.least_value(own.pricing) - own.value;
        if duality_gap > self.parameters.least_gain * gap && branch.part.region.has_choice() {
            return self.weight_by_estimates(branch, fresh, point).map(Pricing::weighted);
        }
        let bracket = branch.bracket(point.impact);
        let slope =
            |fast: Point, slow: Point| (fast.cost - slow.cost) / (slow.impact - fast.impact);
        let (weight, gain) = match [bracket.fast, bracket.slow].map(|own| own.map(|own| own.point))
        {
            [None, None] => return None,
            [Some(fast), Some(slow)] => {
                (slope(fast, slow), bracket.cost - own.at(point.impact) - duality_gap)
            }
            [Some(fast), None] => (
                slope(fast, point).min(own.pricing.weight) / self.parameters.overshoot,
                bracket.cost - own.at(point.impact) - duality_gap,
            ),
            [None, Some(slow)] => {
                let weight = slope(point, slow).max(own.pricing.weight) * self.parameters.overshoot;
                let near =
                    weight.min(self.space.parameters.trees.near_weights * own.pricing.weight);
                let gain = (near - own.pricing.weight) * (slow.impact - point.impact);
                let is_all = duality_gap < self.parameters.least_gain * gap;
                if is_all { (weight, gap) } else { (near, gain) }
            }
        };
        let is_useful =
            gain >= self.parameters.least_gain * gap || !branch.part.region.has_choice();
        let weight = if weight > self.job.weights.least { weight } else { 0.0 };
        (is_useful && weight.is_finite()).then_some(Pricing::weighted(weight))
    }
}

impl Branch {
    /// Of its routed designs, under a pricing.
    pub fn least_value(&self, pricing: Pricing) -> f64 {
        self.part.routed.iter().map(|own| pricing.of(own.point)).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn bracket(&self, impact: f64) -> Bracket<'_> {
        let (fast, slow): (Vec<_>, Vec<_>) =
            self.part.routed.iter().partition(|own| own.point.impact <= impact);
        let fastest = slow.iter().copied().min_by(|a, b| a.point.impact.total_cmp(&b.point.impact));
        let mut best = Bracket { fast: None, slow: fastest, cost: f64::INFINITY };
        for &first in &fast {
            for second in slow.iter().copied().map(Some).chain([None]) {
                let cost = second.map_or(first.point.cost, |second| {
                    let share =
                        (impact - first.point.impact) / (second.point.impact - first.point.impact);
                    first.point.towards(second.point, share).cost
                });
                if cost < best.cost || (cost == best.cost && second.is_none()) {
                    best = Bracket { fast: Some(first), slow: second, cost };
                }
            }
        }
        best
    }
}
