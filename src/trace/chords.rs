//! Plans between two probes, where a plain blend of the two is no plan or not the cheapest.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::Rng;

use super::discrete::offer_within;
use super::tracer::{Probe, Tracer};
use super::{Incumbent, Start};
use crate::lp::routing::Pricing;
use crate::meter::Work;
use crate::model::{Plan, Point};

impl Tracer<'_, '_, '_> {
    /// With fine steps nearly every plan on a chord has a design of its own that is just large
    /// enough. So the chord is cut into stretches, each under the least design that holds it.
    pub(super) fn trim_along(&mut self, slow: &Probe, fast: &Probe) -> Option<()> {
        let model = self.job.setting.model;
        let ends = [slow.incumbent.as_ref()?, fast.incumbent.as_ref()?];
        let least_levels = |shares: [f64; 2]| {
            let load = |(slow, fast): (&f64, &f64)| {
                shares.map(|share| slow + share * (fast - slow)).into_iter().fold(0.0, f64::max)
            };
            let of_block =
                |(slow, fast): (&Vec<f64>, &Vec<f64>)| slow.iter().zip(fast).map(load).collect();
            let loads: Vec<_> = slow.loads.iter().zip(&fast.loads).map(of_block).collect();
            model.least_levels(&self.start.levels, &model.peak_loads(&loads))
        };
        let cost = |shares| least_levels(shares).map(|levels| model.fixed_cost(&levels));
        let most_saving = cost([0.0, 1.0])? - cost([0.0; 2])?.min(cost([1.0; 2])?);
        let least_gain = self.parameters.least_trim.max(self.job.tolerance) * slow.point.cost.abs();
        let stretches =
            ((most_saving / least_gain).ceil() as usize).clamp(1, self.parameters.most_stretches);
        for stretch in 0..stretches {
            let shares = [stretch, stretch + 1].map(|cut| cut as f64 / stretches as f64);
            let levels = Arc::new(least_levels(shares)?);
            let saving = self.fixed - model.fixed(&levels);
            let points = shares.map(|share| slow.point.towards(fast.point, share));
            let [slower, faster] = points.map(|point| point - saving);
            self.job.meter.charge(Work::LeastLevels, levels.len());

            let is_sloped = faster.impact < slower.impact && faster.cost > slower.cost;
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
            self.job.meter.charge(Work::PlanBlend, self.job.group_count());

            self.job.offer((faster, faster_plan), (slower, slower_plan));
        }
        Some(())
    }

    /// In a discrete model: halves a chord again and again, and seeks the best plan within each impact.
    pub(super) fn fill_with_steps(&mut self, slow: &Probe, fast: &Probe) {
        let width = slow.point.impact - fast.point.impact;
        let pricing = Pricing::weighted((fast.point.cost - slow.point.cost) / width);
        if !(width > 0.0 && pricing.weight > 0.0) {
            return;
        }
        let share_at = |impact: f64| (slow.point.impact - impact) / width;
        let loss = Point {
            cost: self.job.setting.parameters.sourcing.hoped_share * slow.loss.min(fast.loss),
            impact: 0.0,
        };
        let on_chord = |impact: f64| slow.point.towards(fast.point, share_at(impact)) + loss;
        let least_step = self.parameters.least_step.max(self.job.tolerance) * slow.point.cost.abs();
        let mut ranges = VecDeque::from([(fast.point.impact, slow.point.impact)]);
        let has_bundles = self.job.setting.model.has_bundles();
        let steps = if has_bundles {
            self.parameters.most_sourced_steps
        } else {
            self.parameters.most_steps
        };
        for _ in 0..steps {
            let Some((low, high)) = ranges.pop_front() else { return };
            let is_flat =
                (high - low) * pricing.weight <= self.parameters.least_rise_per_step * least_step;
            if is_flat || self.job.envelope.most_above(on_chord(low), on_chord(high)) <= least_step
            {
                continue;
            }
            if self.is_over() || self.route(pricing).is_none() {
                return;
            }
            let share = if has_bundles { self.job.random.random() } else { 0.5 };
            let focus = self.job.setting.focus.filter(|&focus| low < focus && focus < high);
            let middle = focus.unwrap_or(low + share * (high - low));
            let ends = slow.impacts.iter().zip(&fast.impacts);
            let limits: Vec<_> =
                ends.map(|(slow, fast)| slow + share_at(middle) * (fast - slow)).collect();
            let found = offer_within(self.job, &self.start.levels, &limits);
            let found = self.note_blocks(found);
            if self.job.setting.focus.is_some() {
                return;
            }
            ranges.extend([(low, found.map_or(middle, |point| point.impact)), (middle, high)]);
        }
    }

    /// Offers the sums of the blocks' plans that are well below the front.
    pub(super) fn offer_mixes(&mut self) {
        if !self.parameters.mixes_blocks {
            return;
        }
        let least_step = self.parameters.least_mixed_step.max(self.job.tolerance)
            * self.job.envelope.cost_at(f64::INFINITY).abs();
        let blocks = self.job.setting.model.blocks.len();
        let mixes = self.block_fronts.mixes(least_step / blocks.min(4) as f64, &mut self.job.meter);
        for (sum, places) in mixes {
            let point = self.fixed + sum;
            if point.cost + least_step < self.job.envelope.cost_at(point.impact) {
                let flows = self.job.setting.model.in_time_order(self.block_fronts.flows(&places));
                self.job.offer_plan(point, &self.start.levels, &self.design, flows);
            }
        }
    }
}
