//! A proven bound for every impact limit.

use crate::model::Point;

/// Points by rising impact: within a limit, no plan costs less than the chord between the two around
/// it. Two may share an impact, where the bound jumps. The last impact is infinite, unless the
/// bound is only for the limits up to it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Floor(Vec<Point>);

impl Floor {
    /// Empty unless every cost is a number. A point that says no more than its neighbours goes.
    pub fn new(points: Vec<Point>) -> Self {
        if points.iter().any(|point| !point.cost.is_finite()) {
            return Self::default();
        }
        let mut kept: Vec<Point> = Vec::new();
        for point in points {
            if let [.., before, last] = kept[..] {
                let noise = 1e-13 * last.cost.abs();
                let is_idle = match before.impact == point.impact {
                    true => last.cost <= before.cost.max(point.cost),
                    false => {
                        point.impact.is_finite()
                            && (chord(before, point, last.impact) - last.cost).abs() <= noise
                    }
                };
                kept.truncate(kept.len() - usize::from(is_idle));
            }
            kept.extend((kept.last() != Some(&point)).then_some(point));
        }
        Self(kept)
    }

    pub fn points(&self) -> &[Point] {
        &self.0
    }

    /// No plan with at most this impact costs less.
    pub fn at(&self, impact: f64) -> Option<f64> {
        let next = self.0.partition_point(|point| point.impact < impact);
        let after = *self.0.get(next)?;
        let exact = self.0[next..].iter().take_while(|point| point.impact == impact);
        let between = || self.0[..next].last().map_or(after.cost, |&own| chord(own, after, impact));
        Some(exact.map(|point| point.cost).reduce(f64::max).unwrap_or_else(between))
    }
}

fn chord(fast: Point, slow: Point, impact: f64) -> f64 {
    if slow.impact.is_infinite() {
        return slow.cost;
    }
    fast.cost + (slow.cost - fast.cost) * (impact - fast.impact) / (slow.impact - fast.impact)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::point;

    #[test]
    fn it_follows_slopes_and_jumps_and_holds_beyond_both_ends() {
        let corners = [(9.0, 1.0), (8.0, 2.0), (7.0, 3.0), (4.0, 3.0), (3.0, f64::INFINITY)];
        let floor = Floor::new(corners.map(|(cost, impact)| point(cost, impact)).into());
        assert_eq!(floor.points().len(), 4);
        let costs = [0.0, 1.5, 3.0, 3.1, f64::INFINITY].map(|impact| floor.at(impact).unwrap());
        assert_eq!(costs, [9.0, 8.5, 7.0, 3.0, 3.0]);
        assert_eq!(Floor::new(vec![point(f64::NEG_INFINITY, 1.0)]).at(1.0), None);
    }
}
