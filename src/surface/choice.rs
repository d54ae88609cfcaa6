//! Which slice to search next: the one that could raise the bound most, were all slices exact.

use rayon::prelude::*;

use super::slice::Slice;
use crate::front::surface::{Best, Grid, LimitPair};
use crate::parameters::Surfaces;

/// The least charge that is tried, as a share of the highest.
const LEAST_CHARGE: f64 = 1e-6;
/// So many caps are tried, and with a cap one charge in so many.
const CAPS: usize = 48;
const CHARGES_PER_CAPPED: usize = 3;

/// The pairs of one delay limit, each with its plan and the bound that it would have.
type Column = Vec<(LimitPair, Best, f64)>;

/// What has been searched.
#[derive(Clone, Copy)]
pub struct SoFar<'a> {
    pub slices: &'a [Slice],
    /// Cost against CO2 alone.
    pub has_co2_front: bool,
}

/// `None` if no slice promises enough.
pub fn neediest_slice(
    grid: &Grid,
    so_far: SoFar<'_>,
    highest_charge: f64,
    may_cap: bool,
    parameters: &Surfaces,
) -> Option<Slice> {
    let met: Vec<_> = grid.met().map(|(limits, best)| (limits, best, f64::NEG_INFINITY)).collect();
    let mut columns: Vec<Column> =
        met.chunk_by(|a, b| a.0.delay == b.0.delay).map(<[_]>::to_vec).collect();
    let slowest = columns.last().filter(|_| so_far.has_co2_front).cloned().unwrap_or_default();
    for column in &mut columns {
        for (limits, _, bound) in column.iter_mut() {
            let at_any_delay = slowest.iter().find(|own| own.0.co2 >= limits.co2);
            *bound = at_any_delay.map_or(*bound, |own| own.1.point.cost);
        }
        for &slice in so_far.slices {
            let least = least_cost(column, slice);
            for (limits, _, bound) in column.iter_mut().filter(|_| least.is_finite()) {
                *bound = bound.max(slice.bound(least, *limits));
            }
        }
    }
    let usual_cost = met.iter().map(|own| own.1.point.cost.abs()).sum::<f64>() / met.len() as f64;
    let promise = |slice: Slice| {
        let gain: f64 = columns.iter().map(|column| gain(column, slice)).sum();
        let handicap = if slice.co2_cap.is_finite() { parameters.cap_handicap } else { 1.0 };
        (gain / (handicap * usual_cost * met.len() as f64), slice)
    };
    let caps = if may_cap { caps(grid) } else { Vec::new() };
    let candidates = candidates(highest_charge, &caps, parameters);
    let promises: Vec<_> = candidates.into_par_iter().map(promise).collect();
    let worthy = promises.into_iter().filter(|(gain, _)| *gain > parameters.least_gain);
    worthy.rev().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, slice)| slice)
}

fn least_cost(column: &Column, slice: Slice) -> f64 {
    column.iter().map(|own| slice.cost_of(own.1.point)).fold(f64::INFINITY, f64::min)
}

fn gain(column: &Column, slice: Slice) -> f64 {
    let least = least_cost(column, slice);
    let rises =
        column.iter().map(|&(limits, _, bound)| (slice.bound(least, limits) - bound).max(0.0));
    if least.is_finite() { rises.sum() } else { 0.0 }
}

fn candidates(highest_charge: f64, caps: &[f64], parameters: &Surfaces) -> Vec<Slice> {
    let lower = |charge: &f64| Some(charge / parameters.charge_ratio);
    let charges = std::iter::successors(Some(highest_charge), lower);
    let mut charges: Vec<_> =
        charges.take_while(|&own| own > LEAST_CHARGE * highest_charge).collect();
    charges.push(0.0);
    charges.reverse();
    let under = |&co2_cap: &f64| {
        charges
            .iter()
            .step_by(CHARGES_PER_CAPPED)
            .map(move |&co2_charge| Slice { co2_charge, co2_cap })
    };
    charges.iter().copied().map(Slice::charged).chain(caps.iter().flat_map(under)).collect()
}

/// Spread evenly over the pairs' limits.
fn caps(grid: &Grid) -> Vec<f64> {
    let mut limits: Vec<_> = grid.met().map(|(limits, _)| limits.co2).collect();
    limits.sort_by(f64::total_cmp);
    limits.dedup();
    limits.iter().copied().step_by(limits.len().div_ceil(CAPS).max(1)).collect()
}
