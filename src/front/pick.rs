//! One plan from a front, for a limit or a price. It may be a blend of two neighbours.

use serde::{Deserialize, Serialize};

use super::{Claim, Front};
use crate::model::{Network, Point};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Wish {
    MaxDelay(f64),
    Budget(f64),
    /// What one unit less delay is worth.
    DelayPrice(f64),
    /// Counted from 1.
    Plan(usize),
    Knee,
}

/// A place on a front: a share of the way from a plan to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub position: usize,
    pub share: f64,
}

impl Front {
    /// `None` if no plan meets the wish.
    pub fn find(&self, network: &Network, wish: Wish) -> Option<Spot> {
        let points = self.points();
        let with_slack = |limit: f64| limit + 1e-10 * (1.0 + limit.abs());
        let row = |position| Spot { position, share: 0.0 };
        // Between a plan and the next, where some figure reaches its limit.
        let blend = |position: usize, figure: fn(&Point) -> f64, limit: f64| {
            let [from, to] = [points.get(position)?, points.get(position + 1)?].map(figure);
            let share = (limit - from) / (to - from);
            (self.blends_with_next(network, position) && share > 1e-9 && share < 1.0 - 1e-9)
                .then_some(Spot { position, share })
        };
        match wish {
            Wish::MaxDelay(limit) => {
                let first = points.iter().position(|point| point.delay <= with_slack(limit))?;
                first
                    .checked_sub(1)
                    .and_then(|before| blend(before, |point| point.delay, limit))
                    .or(Some(row(first)))
            }
            Wish::Budget(limit) => {
                let last = points.iter().rposition(|point| point.cost <= with_slack(limit))?;
                blend(last, |point| point.cost, limit).or(Some(row(last)))
            }
            Wish::DelayPrice(price) => {
                let value = |at: &usize| points[*at].cost + price * points[*at].delay;
                (0..points.len()).min_by(|a, b| value(a).total_cmp(&value(b))).map(row)
            }
            Wish::Plan(id) => (1..=points.len()).contains(&id).then(|| row(id - 1)),
            Wish::Knee => Some(row(self.knee())),
        }
    }

    pub fn point_at(&self, Spot { position, share }: Spot) -> Point {
        self.plans[position]
            .point
            .towards(self.plans[(position + 1).min(self.fastest())].point, share)
    }

    /// No plan within this limit costs less, as far as the floor or a slower plan's bound shows.
    pub fn bound_at(&self, limit: f64) -> Option<f64> {
        let slower = self.plans.iter().filter(|plan| plan.second() >= limit);
        slower.filter_map(|plan| plan.bound).chain(self.floor.at(limit)).reduce(f64::max)
    }

    /// The bound from the fastest plan to the cheapest, for drawing. Empty if none is known.
    pub fn band(&self) -> Vec<Point> {
        let rows = self.plans.iter().rev();
        let rows = rows.map(|plan| Some(Point { cost: plan.bound?, delay: plan.second() }));
        let mut points = rows.collect::<Option<Vec<_>>>().unwrap_or_default();
        if let [fastest, .., cheapest] = points[..] {
            let is_within = |own: &&Point| fastest.delay < own.delay && own.delay < cheapest.delay;
            let raised = |own: &Point| {
                let slower = points[points.partition_point(|row| row.delay < own.delay)];
                Point { cost: own.cost.max(slower.cost), ..*own }
            };
            let between: Vec<_> =
                self.floor.points().iter().filter(is_within).map(raised).collect();
            points.extend(between);
            points.sort_by(|a, b| a.delay.total_cmp(&b.delay));
        }
        points
    }

    pub fn claim_at(&self, network: &Network, spot: Spot) -> Claim {
        let (slow, fast) =
            (&self.plans[spot.position], &self.plans[(spot.position + 1).min(self.fastest())]);
        let point = self.point_at(spot);
        Claim {
            plan: slow.plan.towards(network, &fast.plan, spot.share),
            point,
            bound: self.bound_at(point.delay),
        }
    }
}
