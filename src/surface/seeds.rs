//! The known designs from which a step starts.

use std::collections::BTreeMap;

use super::pool::Pool;
use super::slice::{Slice, Step};
use crate::front::surface::{Best, Grid, LimitPair};
use crate::lp::routing::Pricing;
use crate::model::Design;

/// A known plan, with its second objective in a step and the pricing at which it is the best.
type Seed = (Best, f64, Pricing);

/// Those that are the best in the step at some limit, the cheapest first.
pub fn for_step<'a>(step: Step, grid: &Grid, pool: &'a Pool<'_>) -> Vec<(&'a Design, Pricing)> {
    let met: Vec<_> = grid.met().collect();
    let mut columns = met.chunk_by(|a, b| a.0.delay == b.0.delay);
    let seeds: Vec<Seed> = match step {
        Step::AgainstDelay(slice) => {
            columns.filter_map(|column| best_of(column, slice, pool.measure.is_worst())).collect()
        }
        Step::AgainstCo2 => {
            let slowest = columns.next_back().unwrap_or_default().iter();
            slowest
                .map(|&(_, own)| (own, own.point.co2, Pricing::weighted(own.prices.co2)))
                .collect()
        }
    };
    let by_design: BTreeMap<_, _> = seeds.into_iter().map(|seed| (seed.0.family, seed)).collect();
    let mut seeds: Vec<_> = by_design.into_values().collect();
    seeds.sort_by(|a, b| b.1.total_cmp(&a.1));
    let design = |best: Best| &*pool.members[best.family].design;
    seeds.into_iter().map(|(best, _, pricing)| (design(best), pricing)).collect()
}

/// Of the plans within one limit on delay.
fn best_of(column: &[(LimitPair, Best)], slice: Slice, is_worst: bool) -> Option<Seed> {
    let cost = |best: &Best| slice.cost_of(best.point);
    let within = column.iter().filter(|own| cost(&own.1).is_finite());
    let &(limits, best) = within.min_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1)))?;
    let pricing =
        if is_worst { Pricing::within(limits.delay) } else { Pricing::weighted(best.prices.delay) };
    Some((best, best.point.delay, pricing))
}
