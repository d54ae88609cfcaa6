//! Which search with two objectives comes next, how long it may take, and running it.

use super::{Subject, Surface};
use crate::bound::{OPTIMAL_GAP, WholeProgramme};
use crate::error::Result;
use crate::front::surface::{Blending, SurfacePoint};
use crate::method::{Allowance, Options, Stop};
use crate::parameters::Parameters;
use crate::search::{self, Budget};
use crate::surface::choice::{SoFar, neediest_slice};
use crate::surface::seeds;
use crate::surface::slice::{Slice, Step, capped_floors};
use crate::surface::tracer::unit_prices;

impl Surface<'_> {
    /// First the three edges: delay with no regard for CO2, delay with all, and CO2 with no regard for delay.
    pub(super) fn next_step(&self) -> Option<Step> {
        if self.slices.is_empty() {
            return Some(Step::AgainstDelay(Slice::PLAIN));
        }
        if !self.pool.network.has_co2() || self.slices.len() >= self.parameters.most_slices {
            return None;
        }
        let Some(cleanest) = self.slices.get(1) else {
            return Some(Step::AgainstDelay(Slice::charged(self.highest_charge()?)));
        };
        // One design's surface is convex, so charges find all of it.
        let is_convex =
            matches!(self.subject, Subject::Given(..)) && self.pool.blending() != Blending::None;
        if !is_convex && !self.has_co2_front && self.parameters.searches_against_co2 {
            return Some(Step::AgainstCo2);
        }
        let so_far = SoFar { slices: &self.slices, has_co2_front: self.has_co2_front };
        let may_cap = !is_convex && self.is_small() && self.parameters.caps_co2;
        neediest_slice(&self.grid, so_far, cleanest.co2_charge, may_cap, self.parameters)
            .map(Step::AgainstDelay)
    }

    /// `None` while there is no plan.
    fn highest_charge(&self) -> Option<f64> {
        let [least, most] = SurfacePoint::ranges(self.pool.points())?;
        let co2 = most.co2.abs().max(least.co2.abs());
        let cost = least.cost.abs().max(most.cost - least.cost);
        let usual = if co2 > 0.0 && cost > 0.0 { cost / co2 } else { unit_prices(&self.pool).co2 };
        Some(self.parameters.highest_worth * usual)
    }

    pub(super) fn is_small(&self) -> bool {
        WholeProgramme::suits(&self.models.by_delay, &self.options.parameters)
    }

    /// On a step's work and time.
    pub(super) fn factor_of(&self, step: Step) -> f64 {
        match self.pool.blending() {
            _ if step == Step::AgainstCo2 && self.is_small() => self.parameters.small_co2_factor,
            Blending::None => self.parameters.discrete_slice_factor,
            _ if self.slices.len() == 1 => self.parameters.cleanest_slice_factor,
            _ if self.slices.is_empty() => 1.0,
            _ => {
                let [least, most] = self.parameters.swelling_factors;
                (least / self.share_of_cost(step.slice())).min(most)
            }
        }
    }

    /// The share that cost itself has in the cheapest plan's cost in a slice.
    fn share_of_cost(&self, slice: Slice) -> f64 {
        let cheapest =
            self.grid.met().map(|(_, best)| best.point).min_by(|a, b| a.cost.total_cmp(&b.cost));
        let share = |point: SurfacePoint| {
            point.cost.abs() / (point.cost.abs() + (slice.co2_charge * point.co2).abs())
        };
        cheapest.map(share).filter(|share| !share.is_nan()).unwrap_or(1.0)
    }

    fn slice_options(&self) -> Options {
        let mut options = self.options.clone();
        if self.slices.len() > 1 && self.pool.blending() != Blending::None {
            let Parameters { rounds, duals, surface, .. } = &mut options.parameters;
            rounds.branching_from = surface.branching_from;
            rounds.branching_share = surface.branching_share;
            duals.count = surface.duals;
        }
        options
    }

    pub(super) fn search(
        &mut self,
        step: Step,
        is_counted: bool,
        allowance: Allowance,
    ) -> Result<Stop> {
        let options = &self.slice_options();
        let slice = step.slice();
        let measure = match step {
            Step::AgainstDelay(_) => self.pool.measure.second(),
            Step::AgainstCo2 => self.pool.measure.last(),
        };
        let network = slice.of(self.pool.network);
        let model = search::model_of(&network, measure);
        let plans = match self.pool.blending() {
            Blending::Linear => self.parameters.slice_plans.min(self.control.most_plans),
            Blending::WorstDelay | Blending::None => self.control.most_plans,
        };
        let control = allowance.control(self.control, plans.saturating_mul(4));
        let share = self.parameters.slice_work * self.factor_of(step);
        let found = match self.subject {
            Subject::Given(design, own) => {
                search::route_design(&model, design, share * own, options, &control)
            }
            Subject::AllDesigns => {
                let gap = self.gap_to_prove(slice);
                let budget = Budget::of_slice(&model, options, is_counted, (share, gap), plans);
                let seeds = seeds::for_step(step, &self.grid, &self.pool);
                search::run_slice(&model, &seeds, budget, options, &control)
            }
        };
        self.effort.work += found.work;
        self.effort.routings += found.evaluations;
        if step == Step::AgainstCo2 {
            self.has_co2_front = true;
            self.floors.extend(capped_floors(&found.floor));
        } else {
            self.slices.push(slice);
            let has_floor = !found.floor.points().is_empty();
            self.floors.extend(has_floor.then(|| slice.with_floor(found.floor)));
        }
        self.add_plans(found.claims.into_iter().map(|claim| claim.plan).collect())?;
        Ok(found.stop)
    }

    /// A charge swells the cost, of which a gap is a share.
    fn gap_to_prove(&self, slice: Slice) -> f64 {
        let asked = self.options.gap.map_or(self.parameters.slice_gap, |percent| percent / 200.0);
        (asked * self.share_of_cost(slice)).max(OPTIMAL_GAP)
    }
}
