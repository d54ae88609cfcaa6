//! The tree over a small network's whole mixed-integer programme.
//!
//! A branch narrows the ranges of whole-numbered variables, and gets its lines from the linear
//! relaxation with a limit on impact. That is dearer than a Lagrangian step, but it is exact under
//! every rule, and it can go on to branch on single steps, sources and units.

mod choice;
mod fastest;
mod plans;
mod plunge;
mod visit;

use std::sync::Arc;

pub use choice::PseudoCosts;
pub use fastest::find_fastest;
pub use visit::branch_on_programme;

use super::{BranchTask, Subproblem};
use crate::designs::{has_fine_steps, has_slow_duals};
use crate::formulation::Model;
use crate::lp::general::{Basis, Objective, Programme};
use crate::milp::{Decision, Formulation, Milp, Summed};
use crate::parameters::{Parameters, ProgrammeTree};

const BYTES_PER_PART: usize = 1500;

type Branch = super::Branch<Ranges>;

pub struct ProgrammeTask {
    pub(super) branches: BranchTask<Ranges>,
    pub(super) pseudo_costs: PseudoCosts,
}

pub struct WholeProgramme<'a> {
    milp: Milp<'a>,
    programme: Programme,
    costs: Objective,
    /// The variable of the second objective, if that is a sum.
    impact: Option<usize>,
    integers: Vec<Integer>,
    /// By variable.
    is_integer: Vec<bool>,
}

/// A variable that is a whole number in every plan.
struct Integer {
    variable: usize,
    range: [f64; 2],
    rank: Rank,
    /// Whether its highest value is that of the fully built network.
    adds_capacity: bool,
}

/// The order in which variables are branched on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Design,
    /// Fine steps, single sources, and the units through a port.
    Detail,
    Lane,
}

/// A branch's narrowed ranges, and a basis to start from.
#[derive(Clone, Default)]
pub struct Ranges {
    latest: Option<Arc<Narrowing>>,
    basis: Option<Arc<Basis>>,
}

struct Narrowing {
    earlier: Option<Arc<Narrowing>>,
    /// Variables with their new ranges.
    ranges: Vec<(usize, [f64; 2])>,
}

impl Subproblem for Ranges {
    const USES_MULTIPLIERS: bool = false;

    fn bytes(&self) -> usize {
        BYTES_PER_PART
    }
}

impl Ranges {
    fn narrow(&mut self, ranges: Vec<(usize, [f64; 2])>) {
        self.latest = Some(Arc::new(Narrowing { earlier: self.latest.take(), ranges }));
    }

    /// The latest first.
    fn iter(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        let narrowings =
            std::iter::successors(self.latest.as_deref(), |own| own.earlier.as_deref());
        narrowings.flat_map(|own| own.ranges.iter().copied())
    }
}

impl<'a> WholeProgramme<'a> {
    pub fn suits(model: &Model<'_>, parameters: &Parameters) -> bool {
        let ProgrammeTree { most_flows, most_flows_with_slow_duals, .. } =
            parameters.programme_tree;
        let most = if has_slow_duals(model) { most_flows_with_slow_duals } else { most_flows };
        model.flow_count() <= most
    }

    /// `None` for a large network, or if some flow has no bound.
    pub fn new(model: &Model<'a>, parameters: &Parameters, typical_cost: f64) -> Option<Self> {
        let is_wanted = parameters.programme_tree.is_on && Self::suits(model, parameters);
        let milp = is_wanted.then(|| Milp::new(model, Formulation::Boxed))?;
        let mut programme = Programme::new(milp.columns.iter().map(|column| column.range))?;
        milp.rows.iter().for_each(|row| _ = programme.add_row(&row.terms, row.range));
        let impact = (!model.measure.is_worst()).then(|| {
            let terms: Vec<_> =
                milp.columns.iter().map(|column| column.impact).enumerate().collect();
            programme.add_row(&terms, [0.0, f64::INFINITY])
        });
        let mut integers = integer_columns(&milp);
        for sum in &milp.whole_sums {
            let (rank, adds_capacity) = match sum.meaning {
                Summed::Steps(node) if has_fine_steps(&model.sites[node]) => (Rank::Detail, true),
                Summed::Steps(_) | Summed::OpenSites => (Rank::Design, true),
                Summed::Units => (Rank::Detail, false),
            };
            let variable = match sum.terms[..] {
                [(column, _)] => column,
                _ => programme.add_row(&sum.terms, [0.0, sum.most]),
            };
            let range = [0.0, programme.range(variable)[1].min(sum.most).floor()];
            integers.push(Integer { variable, range, rank, adds_capacity });
        }
        let costs =
            programme.objective(milp.columns.iter().map(|column| column.cost), typical_cost);
        let mut is_integer: Vec<_> = milp.columns.iter().map(|column| column.is_integer).collect();
        is_integer.resize(programme.variable_count(), false);
        integers.iter().for_each(|integer| is_integer[integer.variable] = true);
        Some(Self { milp, programme, costs, impact, integers, is_integer })
    }
}

/// Steps are left out, as their sums are whole.
fn integer_columns(milp: &Milp<'_>) -> Vec<Integer> {
    let mut integers = Vec::new();
    for (variable, column) in milp.columns.iter().enumerate().filter(|own| own.1.is_integer) {
        let rank = match column.decision {
            Decision::Steps(..) => continue,
            Decision::Flow(..) | Decision::Local(..) | Decision::Run(..) => Rank::Lane,
            Decision::Source(..) => Rank::Detail,
            _ => Rank::Design,
        };
        let adds_capacity = matches!(column.decision, Decision::Open(..));
        integers.push(Integer { variable, range: column.range, rank, adds_capacity });
    }
    integers
}
