//! The whole model as one mixed-integer programme, for other solvers and for our own branch and bound.

mod programme;
mod solution;
mod writer;

#[cfg(feature = "highs")]
pub use programme::Column;
pub use programme::{Constraint, Decision, Formulation, Milp, Summed};
