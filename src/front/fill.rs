//! With single sourcing a front is a stair of separate plans. But two plans that have the same sources
//! still blend, so the steps between them can be made low without any search.

use std::collections::VecDeque;

use super::Claim;
use crate::model::{Network, check};

/// A step may rise by this share of its cost.
const HIGHEST_STEP: f64 = 1e-3;
/// A cost near zero counts as this share of the largest.
const LEAST_SIZE: f64 = 0.1;
/// A plan lies on a chord if it is below it by no more than this share of the largest cost.
const ON_CHORD: f64 = 1e-9;

fn halfway(network: &Network, cheap: &Claim, dear: &Claim) -> Claim {
    let plan = cheap.plan.towards(network, &dear.plan, 0.5);
    Claim { plan, point: cheap.point.towards(dear.point, 0.5), bound: None }
}

fn do_blend(network: &Network, cheap: &Claim, dear: &Claim) -> bool {
    cheap.plan.design == dear.plan.design
        && check(network, &halfway(network, cheap, dear).plan).is_ok()
}

/// Spaces the plans of each straight stretch evenly, up to so many in all. They come cheapest first,
/// and their second objective must be a sum.
pub fn with_low_steps(network: &Network, claims: Vec<Claim>, most: usize) -> Vec<Claim> {
    let largest = claims.iter().map(|own| own.point.cost.abs()).fold(0.0, f64::max);
    let mut claims = corners(network, claims, ON_CHORD * largest);
    let is_high = |cheap: &Claim, dear: &Claim| {
        let size = cheap.point.cost.abs().min(dear.point.cost.abs()).max(LEAST_SIZE * largest);
        dear.point.cost - cheap.point.cost > HIGHEST_STEP * size
    };
    let is_open = |&[cheap, dear]: &[usize; 2]| {
        is_high(&claims[cheap], &claims[dear]) && do_blend(network, &claims[cheap], &claims[dear])
    };
    let mut steps: VecDeque<_> =
        (1..claims.len()).map(|dear| [dear - 1, dear]).filter(is_open).collect();
    while let Some([cheap, dear]) = steps.pop_front().filter(|_| claims.len() < most) {
        let middle = claims.len();
        claims.push(halfway(network, &claims[cheap], &claims[dear]));
        let halves = [[cheap, middle], [middle, dear]];
        steps.extend(halves.into_iter().filter(|&[from, to]| is_high(&claims[from], &claims[to])));
    }
    claims.sort_by(|a, b| a.point.cost.total_cmp(&b.point.cost));
    claims
}

/// Without the plans that are only blends of their neighbours.
fn corners(network: &Network, claims: Vec<Claim>, tolerance: f64) -> Vec<Claim> {
    let mut kept: Vec<Claim> = Vec::new();
    for next in claims {
        if let [.., before, last] = &kept[..] {
            let share = (before.point.impact - last.point.impact)
                / (before.point.impact - next.point.impact);
            let on_chord = before.point.towards(next.point, share);
            if last.point.cost >= on_chord.cost - tolerance && do_blend(network, before, &next) {
                kept.pop();
            }
        }
        kept.push(next);
    }
    kept
}
