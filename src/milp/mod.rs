//! The whole model as one mixed-integer programme, for other solvers and for our own branch and bound.

mod programme;
mod solution;
mod writer;

pub use programme::{Column, Constraint, Decision, Formulation, Milp, Summed};
