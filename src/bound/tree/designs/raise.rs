//! A new line for a branch, under one pricing.

use std::sync::Arc;

use super::mean_choice::MeanChoice;
use super::visit::Visitor;
use super::{Branch, RoutedDesign};
use crate::bound::Dual;
use crate::bound::lagrangian::Ascent;
use crate::bound::tree::open::{FAR, OpenIntervals};
use crate::bound::tree::{State, Support};
use crate::formulation::{Capacities, Level, Levels};
use crate::lp::BoundingLine;
use crate::lp::routing::{Pricing, Verdict};
use crate::meter::Work;
use crate::parameters::Tracing;
use crate::trace::{Start, trace_for_tree};

/// The rounding error of a penalty, as a share of its line's value.
const NOISE: f64 = 1e-10;

/// A line that holds for a branch's own region, and what was learnt with it.
pub struct NewLine {
    pub line: BoundingLine,
    /// By slot: the line is so much higher for the designs that take it. Empty if not known.
    pub penalties: Vec<f64>,
    pub shares: Option<MeanChoice>,
}

impl Visitor<'_, '_, '_> {
    pub fn raise(
        &mut self,
        branch: &mut Branch,
        pricing: Pricing,
        intervals: &OpenIntervals,
    ) -> NewLine {
        self.relaxation.reprice(pricing);
        let same = branch.supports.iter().find(|own| own.line.pricing == pricing);
        let mut ascent = Ascent::new(
            pricing,
            same.map_or(0.0, |own| self.parameters.resumed_step_size * own.step_size),
        );
        let closing_value = intervals.top(ascent.line);
        let (guess, is_near) = self.inherited_multipliers(branch, pricing);
        let is_near = is_near && branch.state != State::FastEnd;
        guess.into_iter().for_each(|guess| _ = ascent.try_guess(&mut self.relaxation, guess));
        if !is_near && ascent.line.value < closing_value {
            self.try_most_built(branch, &mut ascent);
        }
        let steps = (branch.part.region.choices() / self.parameters.cells_per_step)
            .clamp(self.parameters.least_steps, self.parameters.most_steps);
        let shares = self.ascend(&mut ascent, closing_value, steps);
        let mut penalties = Vec::new();
        if ascent.line.value.is_finite() && ascent.line.value < closing_value {
            // On circles of lanes an evaluation moves the multipliers, so this may be a little lower.
            let again = self.relaxation.evaluate(&mut ascent.centre.clone());
            let levels = Arc::new(self.relaxation.levels());
            penalties = self.penalties(&ascent, again);
            let before = ascent.line.value;
            self.try_design(branch, &levels, &mut ascent, is_near);
            if ascent.line.value > before && ascent.line.value < closing_value {
                penalties = self.penalties(&ascent, ascent.line.value);
            }
        }
        branch.support(Support::new(ascent.line, &ascent.centre, ascent.step_size));
        NewLine { line: ascent.line, penalties, shares }
    }

    /// The exact line of a branch's one design.
    pub fn route_design(
        &mut self,
        branch: &mut Branch,
        levels: &[Level],
        pricing: Pricing,
        is_first: bool,
    ) -> NewLine {
        let levels = Arc::new(levels.to_vec());
        let value = match self.is_design(&levels) {
            true => self.route(&self.space.capacities(&levels), pricing),
            false => f64::INFINITY,
        };
        if value.is_finite() {
            self.note_routed(branch, &levels, is_first || !self.space.is_discrete);
        }
        let fixed = self.space.fixed(&levels);
        let line =
            BoundingLine { pricing, value: value + fixed.cost + pricing.weight * fixed.impact };
        branch.support(Support::new(line, &[], 0.0));
        NewLine { line, penalties: Vec::new(), shares: None }
    }

    fn is_design(&self, levels: &[Level]) -> bool {
        let mut repaired = levels.to_vec();
        let schedules = self.space.sites.iter().zip(repaired.chunks_mut(self.space.periods));
        schedules.for_each(|(site, own)| site.repair(own));
        repaired == levels && self.space.allows(levels)
    }

    /// A proven bound on a routing: finite if it is solved, and infinite if there is none.
    fn route(&mut self, capacities: &Capacities, pricing: Pricing) -> f64 {
        let verdict = self.job.route_within(capacities, pricing, f64::INFINITY);
        if verdict == Verdict::Optimal {
            self.job.router.save();
            self.job.meter.charge(Work::RoutingProof, self.space.flow_count());

            return self.job.router.proven_bound();
        }
        let is_proven = verdict == Verdict::Infeasible && self.job.router.is_proven_infeasible();
        self.job.router.restore();
        if is_proven { f64::INFINITY } else { f64::NEG_INFINITY }
    }

    /// Those of the branch's lines on either side of a pricing, blended, and whether any is near.
    fn inherited_multipliers(&self, branch: &Branch, pricing: Pricing) -> (Option<Vec<f64>>, bool) {
        let is_worst = self.space.measure.is_worst();
        let figure = |own: Pricing| if is_worst { own.most_delay.min(FAR) } else { own.weight };
        let wanted = figure(pricing);
        let known = branch
            .supports
            .iter()
            .filter_map(|own| Some((figure(own.line.pricing), own.multipliers.as_deref()?)));
        let below = known.clone().filter(|own| own.0 <= wanted).max_by(|a, b| a.0.total_cmp(&b.0));
        let above = known.filter(|own| own.0 >= wanted).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some([low, high]) = below.or(above).zip(above.or(below)).map(<[_; 2]>::from) else {
            return (
                Dual::nearest(self.duals, pricing)
                    .map(|dual| dual.centre().to_vec())
                    .filter(|centre| !centre.is_empty()),
                false,
            );
        };
        let share = if high.0 > low.0 { (wanted - low.0) / (high.0 - low.0) } else { 0.0 };
        let blend = |(&low, &high): (&f32, &f32)| {
            f64::from(low) + share * (f64::from(high) - f64::from(low))
        };
        let is_near = is_worst || wanted <= self.parameters.far_weights * high.0;
        (Some(low.1.iter().zip(high.1).map(blend).collect()), is_near)
    }

    /// Climbs towards the value that closes the branch, and notes what the relaxation chose.
    fn ascend(
        &mut self,
        ascent: &mut Ascent,
        closing_value: f64,
        steps: usize,
    ) -> Option<MeanChoice> {
        if !ascent.line.value.is_finite() {
            return None;
        }
        let target = closing_value + self.parameters.beyond * (closing_value - ascent.line.value);
        let mut shares = MeanChoice::new(self.space);
        shares.note(self.space, &self.relaxation, 1.0);
        let mut before = ascent.line.value;
        for step in 1..=self.parameters.most_batches * steps {
            if ascent.line.value >= closing_value || self.job.is_stopped() {
                break;
            }
            let Some(share) = ascent.step(&mut self.relaxation, target) else { break };
            shares.note(self.space, &self.relaxation, share);
            if step % steps == 0 {
                if ascent.line.value - before
                    < self.parameters.least_progress * (closing_value - before)
                {
                    break;
                }
                before = ascent.line.value;
            }
        }
        Some(shares)
    }

    /// The relaxation must have been evaluated at the ascent's multipliers last, to this value.
    fn penalties(&mut self, ascent: &Ascent, value: f64) -> Vec<f64> {
        if !self.parameters.probes {
            return Vec::new();
        }
        let mut penalties = self.relaxation.penalties(&ascent.centre);
        let noise = NOISE * value.abs() + (ascent.line.value - value).max(0.0);
        penalties.iter_mut().for_each(|own| *own = (*own * (1.0 - NOISE) - noise).max(0.0));
        penalties
    }

    /// Routes the design that the relaxation chose, for its point and its prices. If it does not
    /// work, perhaps none of the branch does.
    fn try_design(
        &mut self,
        branch: &mut Branch,
        levels: &Arc<Levels>,
        ascent: &mut Ascent,
        may_try_most_built: bool,
    ) {
        let is_member =
            self.space.allows(levels) && branch.part.region.contains(self.space, levels);
        let holds_loads = self.space.holds_needs(levels);
        if is_member
            && holds_loads
            && self.route(&self.space.capacities(levels), ascent.line.pricing).is_finite()
        {
            self.try_prices(ascent);
            self.note_routed(branch, levels, !self.space.is_discrete);
        } else if may_try_most_built
            && (holds_loads
                || self.space.measure.is_worst()
                || branch.part.region.has_settled_openings())
        {
            self.try_most_built(branch, ascent);
        }
    }

    /// No design of a branch routes better than all of its capacity, with no minimum that a design
    /// could avoid.
    fn try_most_built(&mut self, branch: &Branch, ascent: &mut Ascent) {
        let space = self.space;
        let must_be_open = |node: usize, period: usize| {
            branch.part.region.knots[space.cells(node).start + period][0] > 0
        };
        let capacities =
            space.capacities_keeping(&branch.part.region.most_built(space), must_be_open);
        match self.route(&capacities, ascent.line.pricing) {
            f64::INFINITY => ascent.line.value = f64::INFINITY,
            f64::NEG_INFINITY => {}
            _ => self.try_prices(ascent),
        }
    }

    /// The routed prices, with the ascent's own multipliers for what routing does not price.
    fn try_prices(&mut self, ascent: &mut Ascent) {
        let mut guess = self.relaxation.multipliers_from(self.job.router);
        if !ascent.centre.is_empty() {
            let own = self.relaxation.design_multipliers(&ascent.centre);
            let first = guess.len() - own.len();
            guess[first..].copy_from_slice(own);
        }
        ascent.try_guess(&mut self.relaxation, guess);
    }

    /// Notes the routed design's point, and may trace its curve if that beats the front.
    fn note_routed(&mut self, branch: &mut Branch, levels: &Arc<Levels>, may_trace: bool) {
        let point = self.job.point(self.space.fixed(levels));
        branch.part.routed.drain(
            ..(branch.part.routed.len() + 1).saturating_sub(self.parameters.most_routed_designs),
        );
        branch.part.routed.push(RoutedDesign { levels: levels.clone(), point });
        let Tracing { fine_tolerance, rough_tolerance, .. } = self.space.parameters.tracing;
        let tolerance =
            (self.parameters.tracing_share * branch.gap).clamp(fine_tolerance, rough_tolerance);
        if may_trace
            && point.cost + tolerance * point.cost.abs() < self.job.envelope.cost_at(point.impact)
        {
            self.trace(levels, self.job.router.pricing(), tolerance);
        }
    }

    /// Adds a design's curve to the front, to within a share of cost.
    pub fn trace(&mut self, levels: &Arc<Levels>, pricing: Pricing, tolerance: f64) {
        let pricing = Pricing { weight: pricing.weight.min(self.job.weights.most), ..pricing };
        let start = Start { levels: levels.clone(), pricing, hint: None };
        trace_for_tree(self.job, &start, tolerance, self.quota);
        self.job.router.restore();
    }
}
