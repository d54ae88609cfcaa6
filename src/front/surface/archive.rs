//! The set of points with three objectives that nothing seen so far dominates.

use super::SurfacePoint;
use crate::front::archive::blurred;

/// Non-dominated points, cheapest first, each with an item.
#[derive(Clone, Debug)]
pub struct SurfaceArchive<T>(Vec<(SurfacePoint, T)>);

impl<T> SurfaceArchive<T> {
    /// Adds a point unless a member covers it, and drops the members that it covers.
    pub fn offer(&mut self, point: SurfacePoint, item: impl FnOnce() -> T) {
        let no_dearer = self.0.partition_point(|(member, _)| member.cost <= blurred(point.cost));
        // The dearest of those are the likeliest to be as fast and as clean.
        if self.0[..no_dearer].iter().rev().any(|(member, _)| member.covers(point)) {
            return;
        }
        let cheaper = self.0.partition_point(|(member, _)| blurred(member.cost) < point.cost);
        self.0.extract_if(cheaper.., |(member, _)| point.covers(*member)).for_each(drop);
        let place = self.0.partition_point(|(member, _)| member.cost <= point.cost);
        self.0.insert(place, (point, item()));
    }

    pub fn members(&self) -> &[(SurfacePoint, T)] {
        &self.0
    }

    pub fn points(&self) -> Vec<SurfacePoint> {
        self.0.iter().map(|(point, _)| *point).collect()
    }
}

impl<T> Default for SurfaceArchive<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn equals_a_brute_force_filter(
            figures in prop::collection::vec(prop::array::uniform3(-4..8i8), 0..60),
        ) {
            let point = |[cost, delay, co2]: [f64; 3]| SurfacePoint { cost, delay, co2 };
            let points: Vec<_> = figures.iter().map(|own| point(own.map(f64::from))).collect();
            let mut archive = SurfaceArchive::default();
            points.iter().for_each(|&point| archive.offer(point, || ()));
            let mut kept = archive.points();
            prop_assert!(kept.is_sorted_by_key(|point| point.cost));

            let mut wanted = points.clone();
            wanted.retain(|b| !points.iter().any(|a| a != b && a.is_at_most(*b)));
            wanted.sort_by(SurfacePoint::order);
            wanted.dedup();
            kept.sort_by(SurfacePoint::order);
            prop_assert_eq!(kept, wanted);
        }
    }
}
