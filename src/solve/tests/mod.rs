//! The default engine from end to end.

mod coarse;
pub mod enumeration;
mod figures;
mod safety_stock;
pub mod surfaces;

use super::solve;
use crate::error::Failure;
use crate::front::{Front, Wish};
use crate::method::{Options, Watch};
use crate::model::{Measure, Network};
use crate::testing::ties_sites;

fn explore(network: &Network, measure: impl Into<Measure>) -> Result<Front, Failure> {
    let Measure { objective, delay } = measure.into();
    let mut options = Options { objective, delay, ..Options::default() };
    // Only a tree finds the best whole units, or the best single sources where a rule ties them together.
    let needs_tree =
        network.settings.whole_units || (network.settings.is_discrete() && ties_sites(network));
    options.tuning.generations = (!needs_tree).then_some(10);
    solve(network, &options, Watch::default()).map(|outcome| outcome.front)
}

fn cost_within(network: &Network, front: &Front, limit: f64) -> f64 {
    front
        .find(network, Wish::MaxDelay(limit))
        .map_or(f64::INFINITY, |spot| front.point_at(&spot).cost)
}
