//! One plan from a front, for limits or prices. It may be a blend of several rows of one design.

use super::recommend::best_at;
use super::surface::{Blending, LimitPair, PricePair, bound_within};
use super::{Blend, Claim, Curve, Front, FrontPlan, Sample, Spot, Wish, check_all};
use crate::model::{Network, Plan, Point};

impl Front {
    pub fn curve(&self, network: &Network) -> Curve {
        let has_co2 = network.has_co2() || self.measure.is_co2();
        let has_families = self.measure.is_surface()
            && Blending::of_rows(network, self.measure) == Blending::Linear;
        let designs = has_families.then(|| self.design_ids());
        let sample = |(position, plan): (usize, &FrontPlan)| Sample {
            cost: plan.cost(),
            impact: plan.impact(),
            on_time: plan.account.expected.service_level(),
            blends: self.blends_with_next(network, position),
            co2: has_co2.then(|| plan.co2()),
            family: designs.as_ref().map(|ids| ids[position]),
        };
        Curve(self.plans.iter().enumerate().map(sample).collect())
    }

    /// `None` if no plan meets the wish.
    pub fn find(&self, network: &Network, wish: Wish) -> Option<Blend> {
        if let Some(limits) = wish.limits(self.measure) {
            return self.curve(network).best(limits);
        }
        match wish {
            Wish::DelayPrice(price) => Some(Blend::row(best_at(&self.points(), price))),
            Wish::Prices { delay, co2 } => Some(Blend::row(self.best_at(PricePair { delay, co2 }))),
            Wish::Plan(id) => (1..=self.plans.len()).contains(&id).then(|| Blend::row(id - 1)),
            _ => Some(Blend::row(self.knee())),
        }
    }

    /// Of a front with two objectives.
    pub fn cheapest_within(&self, network: &Network, most_impact: f64) -> Option<Spot> {
        self.curve(network).cheapest_within(most_impact)
    }

    /// The checked plan; `None` if the checker rejects that blend.
    pub fn plan_at(&self, network: &Network, blend: &Blend) -> Option<FrontPlan> {
        let point = self.point_at(blend);
        let co2 = blend.parts().iter().map(|&(at, share)| share * self.plans[at].co2()).sum();
        let bound = self.bound_within(LimitPair { delay: point.impact, co2 });
        let claim = Claim { plan: self.blend_at(network, blend)?, point, bound };
        let plans = check_all(network, vec![claim], self.measure).ok()?;
        Self::of(network, plans, self.measure)?.plans.pop()
    }

    pub fn point_at(&self, blend: &Blend) -> Point {
        let first = self.plans[blend.first()].point;
        let add = |sum: Point, &(at, share): &(usize, f64)| {
            sum + Point::default().towards(self.plans[at].point - first, share)
        };
        blend.parts().iter().fold(first, add)
    }

    /// No plan within these limits costs less, as far as the floors or the plans beyond the limits
    /// show. That on CO2 counts only where it is a third objective.
    pub fn bound_within(&self, limits: LimitPair) -> Option<f64> {
        let is_beyond = |plan: &&FrontPlan| {
            plan.impact() >= limits.delay
                && (!self.measure.is_surface() || plan.co2() >= limits.co2)
        };
        let floors = [self.floor.at(limits.delay), bound_within(&self.slice_floors, limits)];
        let of_plans = self.plans.iter().filter(is_beyond).map(|plan| plan.bound);
        of_plans.chain(floors).flatten().reduce(f64::max)
    }

    /// The bound from the fastest plan to the cheapest, for drawing. Empty if none is known, and for
    /// a surface.
    pub fn band(&self) -> Vec<Point> {
        let rows = self.plans.iter().rev().filter(|_| !self.measure.is_surface());
        let rows = rows.map(|plan| Some(Point { cost: plan.bound?, impact: plan.impact() }));
        let mut points = rows.collect::<Option<Vec<_>>>().unwrap_or_default();
        if let [fastest, .., cheapest] = points[..] {
            let is_within =
                |own: &&Point| fastest.impact < own.impact && own.impact < cheapest.impact;
            let raised = |own: &Point| {
                let slower = points[points.partition_point(|row| row.impact < own.impact)];
                Point { cost: own.cost.max(slower.cost), ..*own }
            };
            let between: Vec<_> =
                self.floor.points().iter().filter(is_within).map(raised).collect();
            points.extend(between);
            points.sort_by(|a, b| a.impact.total_cmp(&b.impact));
        }
        points
    }

    /// The plan, before any check.
    pub fn blend_at(&self, network: &Network, blend: &Blend) -> Option<Plan> {
        Plan::blend(network, blend.parts().iter().map(|&(at, share)| (&self.plans[at].plan, share)))
    }
}
