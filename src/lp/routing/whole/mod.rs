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

use super::Pricing;
use super::flows::Totals;
use super::listing::Listing;
use super::simplex::{Halt, Simplex};
use crate::meter::Work;

/// With a limit on impact, the share of its weight that stays.
const KEPT_WEIGHT: f64 = 0.98;

#[derive(Clone, Copy)]
pub struct WholeGoal {
    pub whole_units: bool,
    /// The search ends so many nodes after its first plan.
    pub effort: usize,
    /// If set, it finds cheap flows that use up about this total impact, and no more.
    pub most_impact: Option<f64>,
}

impl WholeGoal {
    /// What rounding one flow leaves of a limit, another would take up in part, and so on for
    /// hundreds of nodes. That ends soon if most of the weight stays.
    fn weight(self, pricing: Pricing) -> f64 {
        match self.most_impact {
            None => pricing.weight,
            Some(_) if self.whole_units => KEPT_WEIGHT * pricing.weight,
            Some(_) => 0.0,
        }
    }
}

pub struct WholeFlows {
    pub listing: Listing,
    pub totals: Totals,
}

/// `solved` must be optimal. `sources` is a node for each bundle, to try first.
pub fn whole_flows(
    solved: &mut Simplex<'_>,
    goal: WholeGoal,
    sources: Option<&[usize]>,
    halt: Halt<'_>,
) -> Option<WholeFlows> {
    let weight = goal.weight(solved.pricing);
    let value = |totals: Totals| totals.cost + weight * totals.total_impact;
    let mut search = |chosen: Option<&[usize]>, to_beat: Option<f64>| {
        let core = Core::around(solved, goal, chosen)?;
        let cutoff = to_beat.map(|whole| whole - value(core.fixed.totals));

        solved.meter.charge(Work::CoreLanes, solved.block.flow_count());
        solved.meter.charge(Work::CoreGroups, solved.block.groups.len());
        branching::search(core, solved.pricing, goal, cutoff, halt, &mut solved.meter)
    };
    let first = sources.and_then(|sources| search(Some(sources), None));
    if first.is_some() && goal.effort == 0 {
        return first;
    }
    search(None, first.as_ref().map(|flows| value(flows.totals))).or(first)
}
