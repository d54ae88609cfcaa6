//! The one number that a stretch of the search minimises.

use crate::lp::routing::Pricing;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Cost plus weighted impact, on the lanes that are not banned.
    Priced(Pricing),
    /// Cost within this total impact. Only this finds the plans off the convex hull.
    Within(f64),
}

impl Goal {
    /// What to add to a lower bound under some pricing to make it one on this goal, if anything
    /// does. No plan has less impact than `least_impact`.
    pub fn offset(self, bounded: Pricing, least_impact: f64) -> Option<f64> {
        match self {
            Self::Within(limit) => Some(-bounded.weight * limit),
            Self::Priced(own) => {
                let is_looser =
                    bounded.weight <= own.weight && bounded.most_delay >= own.most_delay;
                is_looser.then_some((own.weight - bounded.weight) * least_impact)
            }
        }
    }
}
