//! Lower bounds on cost, for every limit on the second objective.
//!
//! A [cut](mod@cut) bounds the routing of every design by the prices of one. The [`lagrangian`] relaxation
//! bounds all plans, and the [`tree`] tightens that by branching.

mod cut;
mod knapsack;
mod lagrangian;
mod plain_lp;
mod shortlist;
mod tree;

pub use cut::{Cut, Cutter, GroupPrice};
pub use lagrangian::{BoundTask, Dual, Parts, RaisedDual, Relaxation, raise_bound};
pub use plain_lp::{Relaxed, relaxed_cost};
pub use tree::{
    Aim, BranchTask, Designs, Growth, OPTIMAL_GAP, ProgrammeTask, THINNING, Trees, WholeProgramme,
    branch_on_designs, branch_on_programme, find_fastest, limits_at_focus,
};
