//! Whole units: a short branch and bound around the divisible optimum.
//!
//! It works on a [`Core`], in which each lane is a plain activity with bounds, so the same simplex
//! method solves its nodes.

mod core;

use self::core::{Core, TIE_BREAK};
use super::flows::Totals;
use super::simplex::{Halt, Simplex, Verdict};
use crate::formulation::Meaning;
use crate::model::LaneId;

/// A flow this near to a whole number of units is one.
const NEARLY_WHOLE: f64 = 1e-6;
const MOST_DEPTH: usize = 2000;
/// The nodes that the search for a first plan may take: for each node of effort, and for each row.
const FIRST_NODES_PER_EFFORT: usize = 10;
const FIRST_NODES_PER_ROW: usize = 20;
/// After a first plan, the work that each node of effort may take for each row, on average.
const WORK_PER_NODE_AND_ROW: usize = 250;

#[derive(Clone, Copy)]
pub struct WholeGoal {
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

/// `solved` must be optimal.
pub fn whole_flows(
    solved: &mut Simplex<'_>,
    goal: WholeGoal,
    halt: Halt<'_>,
) -> Option<WholeFlows> {
    let core = Core::around(solved, goal.most_delay);
    let block = &core.block;
    let mut simplex = Simplex::new(block);
    simplex.restart(&[Some(0.0)], solved.pricing, Some(&core.prices));
    simplex.crash(core.basics.iter().copied());
    let mut search = Search {
        core: &core,
        simplex,
        halt,
        best: None,
        cutoff: f64::INFINITY,
        nodes_left: FIRST_NODES_PER_EFFORT * goal.effort + FIRST_NODES_PER_ROW * block.rows.len(),
        effort: goal.effort,
        work: 0,
        most_work: u64::MAX,
    };
    search.branch(0);
    solved.work += search.work + search.simplex.take_work() + 100 * block.activities.len() as u64;
    let flows = search.best?;
    let mut whole = core.fixed;
    for (activity, units) in flows.into_iter().filter(|&(_, units)| units > 0.5) {
        let units_per_lot = block.port_of(activity).lot.units;
        whole.totals.add(units.round() / units_per_lot, core.terms[activity], units_per_lot);
        if let Meaning::Lane(lane) = block.activities[activity].meaning {
            whole.lanes.push((lane, units.round()));
        }
    }
    Some(whole)
}

struct Search<'a> {
    core: &'a Core,
    simplex: Simplex<'a>,
    halt: Halt<'a>,
    best: Option<Vec<(usize, f64)>>,
    cutoff: f64,
    nodes_left: usize,
    effort: usize,
    work: u64,
    most_work: u64,
}

impl Search<'_> {
    /// Depth first, nearer side first.
    fn branch(&mut self, depth: usize) {
        if self.nodes_left.is_multiple_of(16) && (self.halt)() {
            self.nodes_left = 0;
        }
        self.work += self.simplex.take_work();
        if self.nodes_left == 0 || depth > MOST_DEPTH || self.work > self.most_work {
            return;
        }
        self.nodes_left -= 1;
        if self.simplex.solve(self.cutoff, self.halt) != Verdict::Optimal {
            return;
        }
        let Some((activity, units)) = self.most_fractional() else {
            self.best = Some(self.counted_flows().collect());
            self.cutoff =
                self.simplex.objective - TIE_BREAK * (1e-2 + self.simplex.objective.abs());
            self.nodes_left = self.nodes_left.min(self.effort);
            let allowed = WORK_PER_NODE_AND_ROW * self.effort * self.core.block.rows.len();
            self.most_work = self.most_work.min(self.work + allowed as u64);
            return;
        };
        let units_per_lot = self.core.block.port_of(activity).lot.units;
        let [lower, upper] = self.simplex.bounds[activity];
        let mut sides =
            [[lower, units.floor() / units_per_lot], [units.ceil() / units_per_lot, upper]];
        if units.fract() > 0.5 {
            sides.reverse();
        }
        for side in sides {
            self.simplex.set_bounds(activity, side);
            self.branch(depth + 1);
        }
        self.simplex.set_bounds(activity, [lower, upper]);
    }

    /// The flows that must be whole, in units.
    fn counted_flows(&self) -> impl Iterator<Item = (usize, f64)> {
        let block = &self.core.block;
        let counted = self.simplex.activity_flows().filter(|&(activity, _)| {
            let meaning = block.activities[activity].meaning;
            matches!(meaning, Meaning::Lane(_) | Meaning::Local { is_counted_in_units: true, .. })
        });
        counted.map(|(activity, lots)| (activity, lots * block.port_of(activity).lot.units))
    }

    fn most_fractional(&self) -> Option<(usize, f64)> {
        let distance = |units: f64| (units - units.round()).abs();
        let urgency = |&(activity, units): &(usize, f64)| {
            f64::from(u8::from(self.core.is_rounded[activity])) + distance(units)
        };
        let fractional = self.counted_flows().filter(|&(_, units)| distance(units) > NEARLY_WHOLE);
        fractional.max_by(|a, b| urgency(a).total_cmp(&urgency(b)))
    }
}
