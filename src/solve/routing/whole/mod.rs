//! Whole units and single sources, near the divisible optimum of a block.
//!
//! [`sourcing`] looks for a good site for each bundle at the block's prices. A short branch and
//! bound then routes that choice exactly, tries to beat it, and makes the flows whole. It works on
//! a [`Core`], in which each lane is a plain activity with bounds, so the same simplex method
//! solves its nodes.

mod branching;
mod choices;
mod core;
mod sourcing;

use self::core::Core;
pub use sourcing::Sourcing;

use super::flows::Totals;
use super::simplex::{Halt, Simplex};
use crate::model::LaneId;

#[derive(Clone, Copy)]
pub struct WholeGoal {
    pub whole_units: bool,
    /// The search ends so many nodes after its first plan.
    pub effort: usize,
    /// If set, it finds the cheapest flows within this total delay, whatever the weight.
    pub most_delay: Option<f64>,
}

#[derive(Default)]
pub struct WholeFlows {
    /// In the user's units.
    pub lanes: Vec<(LaneId, f64)>,
    pub totals: Totals,
}

/// `solved` must be optimal. `sources` is a node for each bundle, to try first.
pub fn whole_flows(
    solved: &mut Simplex<'_>,
    goal: WholeGoal,
    sources: Option<&[usize]>,
    halt: Halt<'_>,
) -> Option<WholeFlows> {
    let weight = if goal.most_delay.is_some() { 0.0 } else { solved.pricing.weight };
    let value = |totals: Totals| totals.cost + weight * totals.total_delay;
    let mut search = |chosen: Option<&[usize]>, to_beat: Option<f64>| {
        let core = Core::around(solved, goal.most_delay, chosen)?;
        let cutoff = to_beat.map(|whole| whole - value(core.fixed.totals));
        let (flows, work) = branching::search(core, solved.pricing, goal, cutoff, halt);
        solved.work +=
            work + 30 * (solved.block.flow_count() / 4 + solved.block.groups.len()) as u64;
        flows
    };
    let first = sources.and_then(|sources| search(Some(sources), None));
    if first.is_some() && goal.effort == 0 {
        return first;
    }
    search(None, first.as_ref().map(|flows| value(flows.totals))).or(first)
}
