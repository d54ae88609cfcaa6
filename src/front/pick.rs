//! One plan from a front, for a limit or a price. It may be a blend of two neighbours.

use serde::{Deserialize, Serialize};

use super::recommend::best_at;
use super::{Claim, Curve, Front, FrontPlan, Sample, Spot, check_all};
use crate::model::{Measure, Network, Plan, Point};

/// Which plan to take from a front. In a run against CO2, read that for delay.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Wish {
    /// The cheapest with at most this delay.
    MaxDelay(f64),
    /// The fastest that costs at most this.
    Budget(f64),
    /// The best if one unit less delay is worth this much.
    DelayPrice(f64),
    /// The cheapest with at least this share of deliveries on time, from 0 to 1.
    OnTime(f64),
    /// The one with this id in `front.csv`, counted from 1.
    Plan(usize),
    /// The recommended one.
    Knee,
}

impl Wish {
    /// What is wrong with its figure.
    pub(crate) fn fault(self, measure: Measure) -> Option<&'static str> {
        let is_amount = |figure: f64| (0.0..f64::INFINITY).contains(&figure);
        match self {
            // Credits can take CO2 below zero.
            Self::MaxDelay(limit) if measure.is_co2() => {
                (!limit.is_finite()).then_some("‘max_co2’ must be a number.")
            }
            Self::MaxDelay(limit) if !is_amount(limit) => Some("‘max_delay’ must be from 0 up."),
            Self::DelayPrice(price) if !is_amount(price) => {
                Some("‘delay_price’ must be from 0 up.")
            }
            Self::Budget(limit) if !limit.is_finite() => Some("‘budget’ must be a number."),
            Self::OnTime(share) if !(0.0..=1.0).contains(&share) => {
                Some("‘on_time’ must be from 0% to 100%.")
            }
            _ => None,
        }
    }
}

impl Front {
    pub fn curve(&self, network: &Network) -> Curve {
        let sample = |(position, plan): (usize, &FrontPlan)| Sample {
            cost: plan.cost(),
            impact: plan.impact(),
            on_time: plan.account.expected.service_level(),
            blends: self.blends_with_next(network, position),
        };
        Curve(self.plans.iter().enumerate().map(sample).collect())
    }

    /// `None` if no plan meets the wish.
    pub fn find(&self, network: &Network, wish: Wish) -> Option<Spot> {
        match wish {
            Wish::MaxDelay(limit) => self.curve(network).cheapest_within(limit),
            Wish::Budget(limit) => self.curve(network).fastest_within(limit),
            Wish::OnTime(share) => self.curve(network).cheapest_on_time(share),
            Wish::DelayPrice(price) => Some(Spot::row(best_at(&self.points(), price))),
            Wish::Plan(id) => (1..=self.plans.len()).contains(&id).then(|| Spot::row(id - 1)),
            Wish::Knee => Some(Spot::row(self.knee())),
        }
    }

    /// The checked plan at a spot; `None` if the checker rejects that blend.
    pub fn plan_at(&self, network: &Network, spot: Spot) -> Option<FrontPlan> {
        let claim = self.claim_at(network, spot);
        let plans = check_all(network, vec![claim], self.measure).ok()?;
        Self::of(network, plans, self.measure)?.plans.pop()
    }

    pub fn point_at(&self, Spot { position, share }: Spot) -> Point {
        self.plans[position]
            .point
            .towards(self.plans[(position + 1).min(self.fastest())].point, share)
    }

    /// No plan within this limit costs less, as far as the floor or a slower plan's bound shows.
    pub fn bound_at(&self, limit: f64) -> Option<f64> {
        let slower = self.plans.iter().filter(|plan| plan.impact() >= limit);
        slower.filter_map(|plan| plan.bound).chain(self.floor.at(limit)).reduce(f64::max)
    }

    /// The bound from the fastest plan to the cheapest, for drawing. Empty if none is known.
    pub fn band(&self) -> Vec<Point> {
        let rows = self.plans.iter().rev();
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

    /// The plan at a spot, before any check.
    pub fn blend_at(&self, network: &Network, spot: Spot) -> Plan {
        let slow = &self.plans[spot.position];
        let fast = &self.plans[(spot.position + 1).min(self.fastest())];
        slow.plan.towards(network, &fast.plan, spot.share)
    }

    fn claim_at(&self, network: &Network, spot: Spot) -> Claim {
        let point = self.point_at(spot);
        Claim { plan: self.blend_at(network, spot), point, bound: self.bound_at(point.impact) }
    }
}
