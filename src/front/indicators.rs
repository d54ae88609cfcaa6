//! How good a set of points is. Both objectives are minimised.

use super::Archive;
use crate::model::Point;

/// The points that no other dominates, cheapest first.
pub fn non_dominated(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut archive = Archive::default();
    points.into_iter().for_each(|point| _ = archive.offer(point, || ()));
    archive.points()
}

/// The area that the points dominate, up to a reference point. A point beyond it adds nothing.
pub fn hypervolume(points: &[Point], reference: Point) -> f64 {
    let inside = points
        .iter()
        .copied()
        .filter(|point| point.cost < reference.cost && point.impact < reference.impact);
    let mut ceiling = reference.impact;
    let strip = |point: &Point| {
        (reference.cost - point.cost)
            * (std::mem::replace(&mut ceiling, point.impact) - point.impact)
    };
    non_dominated(inside).iter().map(strip).fold(0.0, |sum, area| sum + area)
}

/// For each of the best points, how far the nearest of the points falls short of it.
fn shortfalls(
    points: &[Point],
    best: &[Point],
    distance: fn(f64, f64) -> f64,
) -> impl Iterator<Item = f64> {
    best.iter().map(move |best| {
        points
            .iter()
            .map(|point| distance(point.cost - best.cost, point.impact - best.impact))
            .fold(f64::INFINITY, f64::min)
    })
}

/// IGD+ (Ishibuchi et al., 2015); `None` if either set is empty.
pub fn igd_plus(points: &[Point], best: &[Point]) -> Option<f64> {
    let squared = |dearer: f64, slower: f64| {
        [dearer, slower].map(|by| by.max(0.0) * by.max(0.0)).iter().sum::<f64>()
    };
    Some(shortfalls(points, best, squared).map(f64::sqrt).sum::<f64>() / best.len() as f64)
        .filter(|mean| mean.is_finite())
}

/// The least shift in both objectives after which the points cover the best (Zitzler et al., 2003).
pub fn additive_epsilon(points: &[Point], best: &[Point]) -> Option<f64> {
    shortfalls(points, best, f64::max).reduce(f64::max).filter(|shift| shift.is_finite())
}

/// The share of `others` that some point of a front, cheapest first, is at least as good as.
pub fn coverage(front: &[Point], others: &[Point]) -> Option<f64> {
    let is_covered = |other: &&Point| {
        front[..front.partition_point(|own| own.cost <= other.cost)]
            .last()
            .is_some_and(|own| own.impact <= other.impact)
    };
    (!others.is_empty())
        .then(|| others.iter().filter(is_covered).count() as f64 / others.len() as f64)
}

/// The corners of what at least `count` of some fronts attain, cheapest first (Fonseca and Fleming, 1996).
pub fn attainment(fronts: &[&[Point]], count: usize) -> Vec<Point> {
    let mut steps: Vec<_> = fronts
        .iter()
        .enumerate()
        .flat_map(|(run, front)| front.iter().map(move |&point| (point, run)))
        .collect();
    steps.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
    let mut impacts = vec![f64::INFINITY; fronts.len()];
    let corner = |(point, run): (Point, usize)| {
        impacts[run] = impacts[run].min(point.impact);
        let impact = *impacts
            .clone()
            .select_nth_unstable_by(count.clamp(1, fronts.len()) - 1, f64::total_cmp)
            .1;
        impact.is_finite().then_some(Point { impact, ..point })
    };
    non_dominated(steps.into_iter().filter_map(corner))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_near, point};

    fn points<const N: usize>(pairs: [[f64; 2]; N]) -> Vec<Point> {
        pairs.map(|[cost, impact]| point(cost, impact)).to_vec()
    }

    /// The figures are those that moocore (López-Ibáñez et al.) publishes in its examples.
    #[test]
    fn match_published_values() {
        assert_eq!(
            hypervolume(&points([[5., 5.], [4., 6.], [2., 7.], [7., 4.]]), point(10.0, 10.0)),
            38.0
        );
        let best = points([[10., 0.], [6., 1.], [2., 2.], [1., 6.], [0., 10.]]);
        assert_near(
            igd_plus(&points([[4., 2.], [3., 3.], [2., 4.]]), &best).unwrap(),
            1.482842712474619,
        );
        assert_near(
            igd_plus(&points([[8., 2.], [4., 4.], [2., 8.]]), &best).unwrap(),
            2.260112615949154,
        );
        let best = points([[1., 6.], [2., 5.], [3., 4.], [4., 3.], [5., 2.], [6., 1.]]);
        let found = points([[3.5, 5.5], [3.6, 4.1], [4.1, 3.2], [5.5, 1.5]]);
        assert_near(igd_plus(&found, &best).unwrap(), 0.9855036468106652);
        assert_eq!(additive_epsilon(&found, &best), Some(2.5));
    }

    #[test]
    fn one_point_a_point_beyond_the_reference_or_none_give_no_nan() {
        let one = [point(0.0, 0.0)];
        let reference = point(1.0, 1.0);
        assert_eq!(
            [&one[..], &[point(2.0, 0.0)], &[]].map(|points| hypervolume(points, reference)),
            [1.0, 0.0, 0.0]
        );
        assert_eq!(
            (igd_plus(&one, &one), additive_epsilon(&one, &one), coverage(&one, &one)),
            (Some(0.0), Some(0.0), Some(1.0))
        );
        assert_eq!(
            (igd_plus(&[], &one), additive_epsilon(&[], &one), igd_plus(&one, &[])),
            (None, None, None)
        );
    }

    #[test]
    fn attainment_runs_from_the_best_to_the_worst() {
        let a = points([[1., 4.], [3., 1.]]);
        let b = points([[2., 2.]]);
        assert_eq!(attainment(&[&a, &b], 1), points([[1., 4.], [2., 2.], [3., 1.]]));
        assert_eq!(attainment(&[&a, &b], 2), points([[2., 4.], [3., 2.]]));
        assert_eq!(coverage(&a, &points([[2., 2.], [3., 3.]])), Some(0.5));
    }
}
