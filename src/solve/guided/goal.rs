//! The one number that a stretch of the search minimises.

use crate::model::{DelayMeasure, Point};
use crate::solve::routing::{Pricing, Programs};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Cost plus weighted delay, on the lanes that are not banned.
    Priced(Pricing),
    /// Cost within this total delay. Only this finds the plans off the convex hull.
    Within(f64),
}

impl Goal {
    /// What to add to a lower bound under some pricing to make it one on this goal, if anything
    /// does. No plan has less delay than `least_delay`.
    pub fn offset(self, bounded: Pricing, least_delay: f64) -> Option<f64> {
        match self {
            Self::Within(limit) => Some(-bounded.weight * limit),
            Self::Priced(own) => {
                let ban = |pricing: Pricing| pricing.ban_above.unwrap_or(f64::INFINITY);
                (bounded.weight <= own.weight && ban(bounded) >= ban(own))
                    .then_some((own.weight - bounded.weight) * least_delay)
            }
        }
    }
}

/// The weights that stand for "cost first" and "delay first".
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub least: f64,
    pub most: f64,
}

impl Weights {
    pub fn of(programs: &Programs<'_>, measure: DelayMeasure) -> Self {
        let periods = programs.network.sites.iter().flat_map(|site| site.in_period.iter());
        let costs =
            periods.map(|terms| terms.opening_cost + terms.operating_cost + terms.expansion_cost);
        let fixed_cost = costs.sum();
        let mut typical = Point { cost: fixed_cost, delay: 0.0 };
        for program in &programs.periods {
            for (group, data) in program.groups.iter().enumerate() {
                let lanes =
                    || program.terms_of(group).iter().filter(|terms| terms.cost.is_finite());
                let share = data.quantity / lanes().count().max(1) as f64;
                typical.cost += share * lanes().map(|terms| terms.cost).sum::<f64>();
                typical.delay += share * lanes().map(|terms| terms.delay).sum::<f64>();
            }
        }
        Self::around(if measure == DelayMeasure::Total { typical } else { Point::default() })
    }

    /// `typical` has the size of a plan's cost and of its delay.
    fn around(typical: Point) -> Self {
        if typical.delay <= 0.0 {
            return Self { least: 0.0, most: 0.0 };
        }
        let middle = typical.cost.max(1e-6) / typical.delay;
        Self { least: 1e-7 * middle, most: 1e6 * middle }
    }

    /// The next weight to try when looking for a faster plan, `tries` into the hunt.
    pub fn above(self, weight: f64, tries: u32) -> Option<f64> {
        (weight < self.most)
            .then(|| (weight * Self::stride(tries)).max(3e4 * self.least).min(self.most))
    }

    pub fn below(self, weight: f64, tries: u32) -> Option<f64> {
        let lower = weight / Self::stride(tries);
        (weight > self.least).then_some(if lower < 1e4 * self.least { self.least } else { lower })
    }

    fn stride(tries: u32) -> f64 {
        2f64.powi(1 << tries.min(5))
    }
}
