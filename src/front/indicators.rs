//! How good a set of points is. All objectives are minimised, and with only two the third is zero.

use super::Archive;
use super::surface::{SurfaceArchive, SurfacePoint};
use crate::model::Point;

/// The points that no other dominates, cheapest first.
pub fn non_dominated(points: impl IntoIterator<Item = SurfacePoint>) -> Vec<SurfacePoint> {
    let mut archive = SurfaceArchive::default();
    points.into_iter().for_each(|point| archive.offer(point, || ()));
    archive.points()
}

/// The same in a plane.
pub fn non_dominated_pairs(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut archive = Archive::default();
    points.into_iter().for_each(|point| _ = archive.offer(point, || ()));
    archive.points()
}

/// The volume that the points dominate, up to a reference point. A point beyond it adds nothing.
///
/// It is a pile of slabs. Each reaches from one point's CO2 to the next, and has the area that the
/// points so far dominate.
pub fn hypervolume(points: &[SurfacePoint], reference: SurfacePoint) -> f64 {
    let is_inside = |own: &&SurfacePoint| {
        own.cost < reference.cost && own.delay < reference.delay && own.co2 < reference.co2
    };
    let mut inside: Vec<_> = points.iter().filter(is_inside).collect();
    inside.sort_by(|a, b| a.co2.total_cmp(&b.co2));
    let tops = inside.iter().skip(1).map(|next| next.co2).chain([reference.co2]);
    let mut cleaner = Archive::default();
    let mut volume = 0.0;
    for (point, top) in inside.iter().zip(tops) {
        cleaner.offer(point.without_co2(), || ());
        if top > point.co2 {
            volume += (top - point.co2) * area(&cleaner, reference.without_co2());
        }
    }
    volume
}

fn area(front: &Archive<()>, reference: Point) -> f64 {
    let mut ceiling = reference.impact;
    let mut area = 0.0;
    for (point, ()) in front.members() {
        area += (reference.cost - point.cost) * (ceiling - point.impact);
        ceiling = point.impact;
    }
    area
}

/// For each of the best points, how far the nearest of the points falls short of it.
fn shortfalls(
    points: &[SurfacePoint],
    best: &[SurfacePoint],
    distance: impl Fn([f64; 3]) -> f64,
) -> impl Iterator<Item = f64> {
    best.iter().map(move |best| {
        let excess =
            |own: &SurfacePoint| [own.cost - best.cost, own.delay - best.delay, own.co2 - best.co2];
        points.iter().map(|point| distance(excess(point))).fold(f64::INFINITY, f64::min)
    })
}

/// IGD+ (Ishibuchi et al., 2015); `None` if either set is empty.
pub fn igd_plus(points: &[SurfacePoint], best: &[SurfacePoint]) -> Option<f64> {
    let squared = |excess: [f64; 3]| excess.map(|by| by.max(0.0) * by.max(0.0)).iter().sum::<f64>();
    Some(shortfalls(points, best, squared).map(f64::sqrt).sum::<f64>() / best.len() as f64)
        .filter(|mean| mean.is_finite())
}

/// The least shift in all objectives after which the points cover the best (Zitzler et al., 2003).
/// With two objectives it is never below zero.
pub fn additive_epsilon(points: &[SurfacePoint], best: &[SurfacePoint]) -> Option<f64> {
    let largest = |[cost, delay, co2]: [f64; 3]| cost.max(delay).max(co2);
    shortfalls(points, best, largest).reduce(f64::max).filter(|shift| shift.is_finite())
}

/// The share of `others` that some point of a front, cheapest first, is at least as good as.
pub fn coverage(front: &[SurfacePoint], others: &[SurfacePoint]) -> Option<f64> {
    let is_covered = |other: &&SurfacePoint| {
        let no_dearer = &front[..front.partition_point(|own| own.cost <= other.cost)];
        no_dearer.iter().rev().any(|own| own.is_at_most(**other))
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
    non_dominated_pairs(steps.into_iter().filter_map(corner))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_near, point};

    fn pairs<const N: usize>(pairs: [[f64; 2]; N]) -> Vec<Point> {
        pairs.map(|[cost, impact]| point(cost, impact)).to_vec()
    }

    fn points<const N: usize>(figures: [[f64; 2]; N]) -> Vec<SurfacePoint> {
        pairs(figures).into_iter().map(Into::into).collect()
    }

    fn in_space([cost, delay, co2]: [f64; 3]) -> SurfacePoint {
        SurfacePoint { cost, delay, co2 }
    }

    /// Points near a plane, in thousandths. Many tie in a figure, and many are dominated.
    fn cloud(count: u32, seed: u32) -> Vec<SurfacePoint> {
        let point = |at: u32| {
            let cost = (seed + 37 * at * at + 11 * at) % 60 * 10;
            let delay = (7 * seed + 101 * at) % 499;
            let co2 = (1100 - cost - delay + (seed + 53 * at) % 150) / 20 * 20;
            in_space([cost, delay, co2].map(|own| f64::from(own) / 1000.0))
        };
        (0..count).map(point).collect()
    }

    /// The figures are those that moocore 0.3.2 (López-Ibáñez et al.) computes for these points.
    #[test]
    fn match_another_program_in_three_dimensions() {
        let best = cloud(300, 1);
        let cases = [
            (1, 5, [0.0, 0.375209943596, 0.92]),
            (12, 2, [0.1624632, 0.061246587853, 0.22]),
            (80, 3, [0.2031814, 0.026277910972, 0.1]),
            (500, 4, [0.2365108, 0.010200365833, 0.055]),
        ];
        for (count, seed, [volume, distance, shift]) in cases {
            let own = cloud(count, seed);
            assert_near(hypervolume(&own, in_space([1.1, 0.45, 1.0])), volume);
            assert_near(igd_plus(&own, &best).unwrap(), distance);
            assert_near(additive_epsilon(&own, &best).unwrap(), shift);
        }
    }

    /// The figures are those that moocore (López-Ibáñez et al.) publishes in its examples.
    #[test]
    fn match_published_values() {
        assert_eq!(
            hypervolume(
                &points([[5., 5.], [4., 6.], [2., 7.], [7., 4.]]),
                in_space([10.0, 10.0, 1.0])
            ),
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
        let one = points([[0.0, 0.0]]);
        let reference = in_space([1.0; 3]);
        assert_eq!(
            [&one[..], &points([[2.0, 0.0]]), &[]].map(|points| hypervolume(points, reference)),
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
        let a = pairs([[1., 4.], [3., 1.]]);
        let b = pairs([[2., 2.]]);
        assert_eq!(attainment(&[&a, &b], 1), pairs([[1., 4.], [2., 2.], [3., 1.]]));
        assert_eq!(attainment(&[&a, &b], 2), pairs([[2., 4.], [3., 2.]]));
    }

    #[test]
    fn a_point_is_covered_only_in_every_objective() {
        let front = points([[1., 4.], [3., 1.]]);
        assert_eq!(coverage(&front, &points([[2., 2.], [3., 3.]])), Some(0.5));
        let front = [[1., 1., 5.], [2., 9., 1.]].map(in_space);
        assert_eq!(coverage(&front, &[[3., 2., 6.], [3., 2., 4.]].map(in_space)), Some(0.5));
    }
}
