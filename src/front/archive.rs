//! The set of points that nothing seen so far dominates.

use crate::model::Point;

/// Figures closer than this share of their size differ only by rounding.
pub const NOISE: f64 = 1e-9;

/// Non-dominated points, cheapest first, each with an item.
#[derive(Clone, Debug)]
pub struct Archive<T>(Vec<(Point, T)>);

/// The largest figure that differs from this one only by rounding.
pub(super) fn blurred(figure: f64) -> f64 {
    figure + NOISE * (figure.abs() + 0.1)
}

impl<T> Archive<T> {
    /// Whether a member is at least as good on both counts, rounding noise aside.
    pub fn covers(&self, point: Point) -> bool {
        let no_dearer = self.0.partition_point(|(member, _)| member.cost <= blurred(point.cost));
        self.0[..no_dearer].last().is_some_and(|(member, _)| member.impact <= blurred(point.impact))
    }

    /// Adds a point unless it is covered, and drops what it covers. Tells whether it was added.
    pub fn offer(&mut self, point: Point, item: impl FnOnce() -> T) -> bool {
        if self.covers(point) {
            return false;
        }
        let first = self.0.partition_point(|(member, _)| blurred(member.cost) < point.cost);
        let beaten =
            self.0[first..].partition_point(|(member, _)| blurred(member.impact) >= point.impact);
        self.0.splice(first..first + beaten, [(point, item())]);
        true
    }

    pub fn members(&self) -> &[(Point, T)] {
        &self.0
    }

    pub fn points(&self) -> Vec<Point> {
        self.0.iter().map(|(point, _)| *point).collect()
    }

    pub fn into_items(self) -> impl Iterator<Item = T> {
        self.0.into_iter().map(|(_, item)| item)
    }
}

impl<T> Default for Archive<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{point, seeded};

    fn filtered(points: &[Point]) -> Vec<Point> {
        let mut archive = Archive::default();
        points.iter().for_each(|&point| _ = archive.offer(point, || ()));
        archive.points()
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn equals_a_brute_force_filter(pairs in prop::collection::vec((0..20u8, 0..20u8), 0..60)) {
            let points: Vec<_> = pairs.iter().map(|&(c, d)| point(c.into(), d.into())).collect();
            let beats = |a: &Point, b: &Point| a != b && a.cost <= b.cost && a.impact <= b.impact;
            let mut wanted = points.clone();
            wanted.retain(|b| !points.iter().any(|a| beats(a, b)));
            wanted.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            wanted.dedup();
            prop_assert_eq!(filtered(&points), wanted);
        }
    }

    #[test]
    fn equal_cost_keeps_only_the_better_delay() {
        let slow = point(5.0, 9.0);
        let fast = point(5.0, 3.0);
        assert_eq!(filtered(&[slow, fast]), [fast]);
        assert_eq!(filtered(&[fast, slow]), [fast]);
    }

    #[test]
    fn rounding_noise_makes_no_second_point() {
        let first = point(0.1 + 0.2, 1e6);
        assert_eq!(filtered(&[first, point(0.3, 1e6 + 1e-9)]), [first]);
        let faster = point(1e7 + 1e-8, 50.0);
        assert_eq!(filtered(&[point(1e7, 80.0), faster]), [faster]);
    }
}
