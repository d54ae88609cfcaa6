//! Keeps a front within a number of plans, where least cost is lost.

use crate::model::Point;

/// Impact counts by its logarithm above the least, which is held this share of the range away.
const OFFSET: f64 = 1.0 / 200.0;

/// The positions to keep of a front, cheapest first. Both ends stay.
///
/// It drops the plan whose loss adds least to the area under the curve of cost against impact
/// limit, again and again. `blend` tells whether two plans, if neighbours, would be joined.
pub fn thin(points: &[Point], blend: impl Fn(usize, usize) -> bool, most: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..points.len()).collect();
    if points.len() <= most.max(2) {
        return kept;
    }
    let least_impact = points[points.len() - 1].impact;
    let offset = OFFSET * (points[0].impact - least_impact);
    let area = |slow: usize, fast: usize| {
        let [from, to] = [points[slow], points[fast]];
        let cost = if blend(slow, fast) { (from.cost + to.cost) / 2.0 } else { to.cost };
        cost * (from.impact - to.impact)
    };
    let loss = |kept: &[usize], at: usize| {
        if at == 0 || at + 1 == kept.len() {
            return f64::INFINITY;
        }
        let [slow, own, fast] = [kept[at - 1], kept[at], kept[at + 1]];
        let added = area(slow, fast) - area(slow, own) - area(own, fast);
        let impact = (points[slow].impact + points[own].impact) / 2.0 - least_impact + offset;
        added / (impact * points[own].cost.abs().max(points[fast].cost - points[slow].cost))
    };
    let mut losses: Vec<_> = (0..kept.len()).map(|at| loss(&kept, at)).collect();
    while kept.len() > most.max(2) {
        let least =
            (1..kept.len() - 1).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(1);
        kept.remove(least);
        losses.remove(least);
        for neighbour in [least - 1, least] {
            losses[neighbour] = loss(&kept, neighbour);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::point;

    #[test]
    fn a_plan_that_saves_little_or_that_a_blend_restores_goes_first() {
        let front = [
            point(100.0, 40.0),
            point(110.0, 30.0),
            point(120.0, 20.0),
            point(120.5, 10.0),
            point(200.0, 0.0),
        ];
        assert_eq!(thin(&front, |_, _| false, 4), [0, 1, 3, 4]);
        assert_eq!(thin(&front, |_, fast| fast <= 2, 4), [0, 2, 3, 4]);
        assert_eq!(thin(&front, |_, _| false, 2), [0, 4]);
    }
}
