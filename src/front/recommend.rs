//! Which plan to recommend when nobody has said what impact is worth.
//!
//! The *balanced* plan lies as far from the cheapest plan's cost as from the fastest sensible plan's
//! impact, each as a share of its range (Kalai and Smorodinsky's bargaining solution). That is where
//! a ray crosses the front, so it moves no more than the front does. A tangent would leap along any
//! stretch that is nearly straight.
//!
//! Neither end of the front enters as it is. An absurd candidate can stretch the fast end at will,
//! and at the cheap end a hair of cost decides over much impact. Both are means over the convex hull.

use crate::model::Point;

/// Impact is measured by its mean over the plans that cost up to this share more than the cheapest.
const USUAL_PREMIUM: f64 = 0.01;
/// No price is sensible at which that impact would be worth more than the whole cost. The fast end
/// is the mean of the best plans from this share of that price up.
const LOWEST_TOP_PRICE: f64 = 1.0 / 3.0;
/// The cheap end, and the slope at a cost, are means over this share of the sensible range of cost.
const WINDOW: f64 = 0.1;
/// A plan's distance in cost from the ray counts this much against its value. It is under 1, so a
/// plan that is dearer for no gain never wins.
const PULL_TO_RAY: f64 = 0.8;
/// Of two plans that are equally far from the ray, the faster is taken.
const FAVOUR_OF_SPEED: f64 = 1.1;
const SAMPLES: u32 = 50;
const BISECTIONS: usize = 50;

/// The lower convex hull of a front, cheapest first. Never empty.
struct Hull(Vec<Point>);

/// What a unit of impact saved costs, from a plan to a faster one.
fn price_between(slow: Point, fast: Point) -> f64 {
    (fast.cost - slow.cost) / (slow.impact - fast.impact)
}

impl Hull {
    fn of(points: &[Point]) -> Self {
        let mut corners: Vec<Point> = Vec::new();
        for &point in points {
            while let [.., before, last] = corners[..]
                && price_between(before, last) >= price_between(last, point)
            {
                corners.pop();
            }
            corners.push(point);
        }
        Self(corners)
    }

    fn delay_at(&self, cost: f64) -> f64 {
        let next = self.0.partition_point(|corner| corner.cost < cost);
        let slow = self.0[next.saturating_sub(1)];
        match self.0.get(next).filter(|_| next > 0) {
            Some(&fast) => slow.impact - (cost - slow.cost) / price_between(slow, fast),
            None => slow.impact,
        }
    }

    /// Over the costs from the cheapest to so much more.
    fn mean_delay(&self, premium: f64) -> f64 {
        let share = |sample: u32| (f64::from(sample) + 0.5) / f64::from(SAMPLES);
        let costs = (0..SAMPLES).map(|sample| self.0[0].cost + share(sample) * premium);
        costs.map(|cost| self.delay_at(cost)).sum::<f64>() / f64::from(SAMPLES)
    }

    /// The least and the most price at which a corner is the best plan.
    fn prices_of(&self, corner: usize) -> [f64; 2] {
        let own = self.0[corner];
        let slower = corner.checked_sub(1).map(|before| price_between(self.0[before], own));
        let faster = self.0.get(corner + 1).map(|&next| price_between(own, next));
        [slower.unwrap_or(0.0), faster.unwrap_or(f64::INFINITY)]
    }

    /// The mean of the best plans over a range of prices, spread by their logarithm.
    fn mean_best(&self, lowest: f64, highest: f64) -> Point {
        let cheapest = self.0[0];
        let mut mean = cheapest;
        for (corner, &point) in self.0.iter().enumerate() {
            let [from, to] = self.prices_of(corner).map(|price| price.max(lowest).min(highest));
            let share = libm::log(to / from) / libm::log(highest / lowest);
            mean.cost += share * (point.cost - cheapest.cost);
            mean.impact += share * (point.impact - cheapest.impact);
        }
        mean
    }
}

/// The position of the first plan with the least cost + price × impact.
pub fn best_at(points: &[Point], price: f64) -> usize {
    least_by(points, |point| point.cost + price * point.impact)
}

fn least_by(points: &[Point], value: impl Fn(Point) -> f64) -> usize {
    let values = points.iter().map(|&point| value(point)).enumerate();
    values.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(position, _)| position)
}

/// The position of the balanced plan in a front, which must not be empty. `turnover` is what the
/// cheapest plan pays and earns in all: revenue may leave its cost near zero.
pub fn balanced(points: &[Point], turnover: f64) -> usize {
    let hull = Hull::of(points);
    let least_cost = points[0].cost;
    // Where credits take CO2 below zero, it is measured from the cleanest plan's.
    let origin = points[points.len() - 1].impact.min(0.0);
    let top_price = turnover / (hull.mean_delay(USUAL_PREMIUM * turnover) - origin);
    let fast_end = match top_price.is_normal() {
        true => hull.mean_best(LOWEST_TOP_PRICE * top_price, top_price),
        false => points[points.len() - 1],
    };
    let window = WINDOW * (fast_end.cost - least_cost);
    if window <= 0.0 {
        return 0;
    }
    let cheap_end = Point { cost: least_cost, impact: hull.mean_delay(window) };
    let slope = price_between(cheap_end, fast_end);

    let [mut below, mut above] = [least_cost, fast_end.cost];
    for _ in 0..BISECTIONS {
        let cost = (below + above) / 2.0;
        let is_below_ray = cost - least_cost < slope * (hull.delay_at(cost) - fast_end.impact);
        *(if is_below_ray { &mut below } else { &mut above }) = cost;
    }
    let around = [(below - window).max(least_cost), below + window];
    let [slow, fast] = around.map(|cost| Point { cost, impact: hull.delay_at(cost) });
    let price = FAVOUR_OF_SPEED * price_between(slow, fast).min(slope / WINDOW);
    least_by(points, |own| own.cost + price * own.impact + PULL_TO_RAY * (own.cost - below).abs())
}

/// What a unit of impact must be worth for a plan to be the best, or as near to it as it comes. For
/// the cheapest plan that is the most, and for the fastest the least. `None` if there is no other.
pub fn implied_price(points: &[Point], position: usize) -> Option<f64> {
    let hull = Hull::of(points);
    let own = points[position];
    let corner = hull.0.partition_point(|corner| corner.cost < own.cost);
    let price = match hull.prices_of(corner) {
        [slower, _] if hull.0[corner] != own => slower,
        [0.0, faster] => faster,
        [slower, f64::INFINITY] => slower,
        [slower, faster] => (slower * faster).sqrt(),
    };
    price.is_finite().then_some(price)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::point;

    fn chosen(points: &[Point]) -> usize {
        balanced(points, points[0].cost)
    }

    /// Each step costs 1 and takes a fifth off the impact.
    fn smooth() -> Vec<Point> {
        let impact = |step: i32| 1000.0 * libm::pow(0.8, step.into());
        (0..12).map(|step| point(100.0 + f64::from(step), impact(step))).collect()
    }

    #[test]
    fn a_plain_corner_is_taken() {
        assert_eq!(chosen(&[point(100.0, 100.0), point(105.0, 10.0), point(200.0, 0.0)]), 1);
        assert_eq!(chosen(&[point(100.0, 100.0), point(101.0, 0.0)]), 1);
        assert_eq!(chosen(&[point(100.0, 100.0), point(300.0, 0.0)]), 0);
        assert_eq!(chosen(&[point(0.0, 0.0)]), 0);
    }

    #[test]
    fn so_is_one_below_zero() {
        assert_eq!(chosen(&[point(100.0, -100.0), point(105.0, -190.0), point(200.0, -200.0)]), 1);
    }

    #[test]
    fn neither_end_of_the_front_moves_it() {
        let mut front = smooth();
        let usual = front[chosen(&front)];
        assert_eq!(usual.cost, 104.0);
        front.extend([point(200.0, 50.0), point(300.0, 20.0)]);
        assert_eq!(front[chosen(&front)], usual);
        front.insert(0, point(99.99, 3000.0));
        assert_eq!(front[chosen(&front)], usual);
    }

    #[test]
    fn the_implied_price_leads_back_to_the_plan() {
        let front = smooth();
        for position in 1..front.len() - 1 {
            assert_eq!(best_at(&front, implied_price(&front, position).unwrap()), position);
        }
        let off_hull = [point(10.0, 10.0), point(16.0, 5.0), point(20.0, 0.0)];
        assert_eq!([0, 1, 2].map(|at| implied_price(&off_hull, at)), [Some(1.0); 3]);
        assert_eq!(implied_price(&off_hull[..1], 0), None);
    }
}
