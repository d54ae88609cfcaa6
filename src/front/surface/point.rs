//! A plan's three figures, and limits and prices for two of them.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use crate::front::archive::blurred;
use crate::model::{Account, DelayMeasure, Point};

/// The three objectives, all minimised. A [`Point`] with two is one whose CO2 is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SurfacePoint {
    pub cost: f64,
    pub delay: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub co2: f64,
}

fn is_zero(figure: &f64) -> bool {
    *figure == 0.0
}

/// The most delay and the most CO2 that a plan may have. Either may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LimitPair {
    pub delay: f64,
    pub co2: f64,
}

/// What one unit less delay, and one unit less CO2, are worth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PricePair {
    pub delay: f64,
    pub co2: f64,
}

impl From<Point> for SurfacePoint {
    fn from(Point { cost, impact }: Point) -> Self {
        Self { cost, delay: impact, co2: 0.0 }
    }
}

impl SurfacePoint {
    pub fn figures(self) -> [f64; 3] {
        [self.cost, self.delay, self.co2]
    }

    /// By cost, then by delay, then by CO2.
    pub fn order(&self, other: &Self) -> Ordering {
        self.figures().partial_cmp(&other.figures()).unwrap_or(Ordering::Equal)
    }

    /// Whether it is at least as good as another on all three counts, to the last digit.
    pub fn is_at_most(self, other: Self) -> bool {
        self.cost <= other.cost && other.limits().allows(self)
    }

    pub fn of(account: &Account, measure: DelayMeasure) -> Self {
        let expected = &account.expected;
        Self { cost: account.parts().total(), delay: expected.delay(measure), co2: expected.co2 }
    }

    /// Its own figures as limits.
    pub fn limits(self) -> LimitPair {
        LimitPair { delay: self.delay, co2: self.co2 }
    }

    pub fn without_co2(self) -> Point {
        Point { cost: self.cost, impact: self.delay }
    }

    /// Whether it is at least as good as another on all three counts, rounding noise aside.
    pub fn covers(self, other: Self) -> bool {
        self.cost <= blurred(other.cost)
            && self.delay <= blurred(other.delay)
            && self.co2 <= blurred(other.co2)
    }

    /// On the scale on which each figure runs from 0 to 1 between two ends. One with no range is 0.
    pub fn scaled(self, [least, most]: [Self; 2]) -> Self {
        let share = |own: f64, least: f64, most: f64| {
            if most > blurred(least) { (own - least) / (most - least) } else { 0.0 }
        };
        Self {
            cost: share(self.cost, least.cost, most.cost),
            delay: share(self.delay, least.delay, most.delay),
            co2: share(self.co2, least.co2, most.co2),
        }
    }

    /// The sum of the three differences on that scale.
    pub fn distance(self, other: Self, ends: [Self; 2]) -> f64 {
        let [own, other] = [self, other].map(|point| point.scaled(ends));
        (own.cost - other.cost).abs()
            + (own.delay - other.delay).abs()
            + (own.co2 - other.co2).abs()
    }

    /// Each figure's least, and each one's most. `None` if there are no points.
    pub fn ranges(points: impl IntoIterator<Item = Self>) -> Option<[Self; 2]> {
        let each = |a: Self, b: Self, pick: fn(f64, f64) -> f64| Self {
            cost: pick(a.cost, b.cost),
            delay: pick(a.delay, b.delay),
            co2: pick(a.co2, b.co2),
        };
        let widened =
            |a: [Self; 2], b: [Self; 2]| [each(a[0], b[0], f64::min), each(a[1], b[1], f64::max)];
        points.into_iter().map(|point| [point; 2]).reduce(widened)
    }
}

impl LimitPair {
    pub const NONE: Self = Self { delay: f64::INFINITY, co2: f64::INFINITY };

    pub fn on_delay(delay: f64) -> Self {
        Self { delay, ..Self::NONE }
    }

    pub fn on_co2(co2: f64) -> Self {
        Self { co2, ..Self::NONE }
    }

    pub fn allows(self, point: SurfacePoint) -> bool {
        point.delay <= self.delay && point.co2 <= self.co2
    }

    /// Looser by rounding error, so that a plan right at a limit is within it.
    pub fn padded(self) -> Self {
        let padded = |limit: f64| limit + 1e-10 * (1.0 + limit.abs());
        Self { delay: padded(self.delay), co2: padded(self.co2) }
    }
}

impl PricePair {
    /// Cost, with the delay and the CO2 at these prices.
    pub fn of(self, point: SurfacePoint) -> f64 {
        point.cost + self.of_limits(point.limits())
    }

    /// A limit that has no price counts for nothing, even if it is infinite.
    pub fn of_limits(self, limits: LimitPair) -> f64 {
        let worth = |price: f64, limit: f64| if price == 0.0 { 0.0 } else { price * limit };
        worth(self.delay, limits.delay) + worth(self.co2, limits.co2)
    }
}
