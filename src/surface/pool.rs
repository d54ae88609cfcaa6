//! Every design that a slice has found, with its known plans.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::tracer::Tracing;
use crate::front::Claim;
use crate::front::surface::{Best, Blending, Family, Grid, SurfacePoint, thin};
use crate::model::{Design, Measure, Network, Plan, check};

/// A plan that its design's others give within this share of its cost is not kept.
const LEAST_GAIN: f64 = 1e-9;

pub struct Pool<'a> {
    pub network: &'a Network,
    pub measure: Measure,
    /// By design.
    pub families: Vec<Family>,
    pub members: Vec<Member>,
    positions: HashMap<Arc<Design>, usize>,
}

pub struct Member {
    pub design: Arc<Design>,
    /// Beside its family's points.
    pub plans: Vec<Plan>,
    pub tracing: Tracing,
}

impl Member {
    /// Adds a plan, unless its family has as good a one.
    pub fn add(&mut self, family: &mut Family, point: SurfacePoint, plan: Plan) -> bool {
        let ceiling = point.cost + LEAST_GAIN * (point.cost.abs() + 0.1);
        let is_new = family.cheapest_below(point.limits(), ceiling).is_none();
        if is_new {
            family.push(point);
            self.plans.push(plan);
        }
        is_new
    }
}

impl<'a> Pool<'a> {
    pub fn new(network: &'a Network, measure: Measure) -> Self {
        Self {
            network,
            measure,
            families: Vec::new(),
            members: Vec::new(),
            positions: HashMap::new(),
        }
    }

    pub fn blending(&self) -> Blending {
        Blending::of_plans(self.network, self.measure)
    }

    pub fn plan_count(&self) -> usize {
        self.members.iter().map(|member| member.plans.len()).sum()
    }

    pub fn points(&self) -> impl Iterator<Item = SurfacePoint> + Clone {
        self.families.iter().flat_map(|family| family.points().iter().copied())
    }

    /// Gives its position.
    pub fn add_design(&mut self, design: &Arc<Design>) -> usize {
        let blending = self.blending();
        *self.positions.entry(design.clone()).or_insert_with(|| {
            self.families.push(Family::new(blending, []));
            let tracing = Tracing::default();
            self.members.push(Member { design: design.clone(), plans: Vec::new(), tracing });
            self.members.len() - 1
        })
    }

    /// Adds plans at the checker's figures. `Err` has the faults of one that it rejects.
    pub fn add_plans(&mut self, plans: Vec<Plan>) -> Result<(), Vec<String>> {
        let point_of = |plan: &Plan| {
            check(self.network, plan).map(|account| SurfacePoint::of(&account, self.measure.delay))
        };
        let points: Vec<_> = plans.par_iter().map(point_of).collect();
        for (plan, point) in plans.into_iter().zip(points) {
            let at = self.add_design(&plan.design);
            self.members[at].add(&mut self.families[at], point?, plan);
        }
        Ok(())
    }

    pub fn plan_of(&self, best: &Best) -> Option<Plan> {
        let plans = &self.members[best.family].plans;
        Plan::blend(self.network, best.mix.parts().map(|(at, share)| (&plans[at], share)))
    }

    /// At most so many plans, none of which saves less than the share `tolerance` of cost.
    pub fn claims(&self, grid: &Grid, most: usize, tolerance: f64) -> Vec<Claim> {
        let claim = |point: SurfacePoint, plan: Plan| Claim {
            plan,
            point: point.without_co2(),
            bound: None,
        };
        if self.blending() != Blending::WorstDelay {
            let kept = thin(&self.families, most, tolerance).into_iter();
            let own = |(family, at): (usize, usize)| {
                claim(self.families[family].points()[at], self.members[family].plans[at].clone())
            };
            return kept.map(own).collect();
        }
        // A reader may not blend rows of worst delay, so the blends become rows of their own.
        let mut blends = vec![Vec::new(); self.families.len()];
        grid.met().for_each(|(_, best)| blends[best.family].push(best));
        blends.iter_mut().for_each(|own| own.dedup_by_key(|best| best.point));
        let alone =
            |own: &Vec<Best>| Family::new(Blending::None, own.iter().map(|best| best.point));
        let kept = thin(&blends.iter().map(alone).collect::<Vec<_>>(), most, tolerance);
        let blended = |&(family, at): &(usize, usize)| {
            let best = &blends[family][at];
            Some(claim(best.point, self.plan_of(best)?))
        };
        kept.par_iter().filter_map(blended).collect()
    }
}
