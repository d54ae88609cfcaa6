//! Picking a few plans that are well spread over a front.

use super::archive::NOISE;
use crate::model::Point;

/// Maps each objective's range over some points to 0..1.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Scale {
    pub least: Point,
    pub most: Point,
}

impl Scale {
    /// `None` if there are no points.
    pub fn over(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| Self { least: point, most: point }).reduce(|a, b| Self {
            least: Point {
                cost: a.least.cost.min(b.least.cost),
                impact: a.least.impact.min(b.least.impact),
            },
            most: Point {
                cost: a.most.cost.max(b.most.cost),
                impact: a.most.impact.max(b.most.impact),
            },
        })
    }

    /// An objective with no range maps to 0.
    pub fn apply(&self, point: Point) -> Point {
        let share = |value: f64, least: f64, most: f64| {
            if most - least > NOISE * (most.abs() + 0.1) {
                (value - least) / (most - least)
            } else {
                0.0
            }
        };
        Point {
            cost: share(point.cost, self.least.cost, self.most.cost),
            impact: share(point.impact, self.least.impact, self.most.impact),
        }
    }
}

fn scaled(points: &[Point]) -> Vec<Point> {
    let scale = Scale::over(points.iter().copied());
    scale.map_or_else(Vec::new, |scale| points.iter().map(|&point| scale.apply(point)).collect())
}

/// Up to `count` positions in order: both ends, `kept`, and then whatever is furthest from these.
pub fn spread(points: &[Point], kept: usize, count: usize) -> Vec<usize> {
    // On a front this rises from one end to the other, so it measures the way along it.
    let along: Vec<f64> = scaled(points).iter().map(|point| point.cost - point.impact).collect();
    let Some(last) = points.len().checked_sub(1) else { return Vec::new() };
    let mut chosen = std::collections::BTreeSet::from([0, kept, last]);
    while chosen.len() < count.min(points.len()) {
        let room = |&at: &usize| {
            chosen
                .iter()
                .map(|&other| (along[at] - along[other]).abs())
                .fold(f64::INFINITY, f64::min)
        };
        let free = (0..=last).filter(|at| !chosen.contains(at));
        chosen.extend(free.max_by(|a, b| room(a).total_cmp(&room(b))));
    }
    chosen.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::point;

    #[test]
    fn a_spread_keeps_the_ends_and_leaves_no_wide_hole() {
        let front: Vec<_> = (0..1000).map(|i| point(i.into(), (999 - i).into())).collect();
        let chosen = spread(&front, 0, 12);
        assert_eq!((chosen.len(), chosen[0], chosen[11]), (12, 0, 999));
        assert!(chosen.windows(2).all(|pair| pair[1] - pair[0] < 200));
        assert_eq!(spread(&front[..1], 0, 12), [0]);
    }
}
