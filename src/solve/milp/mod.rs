//! The whole model as a mixed-integer programme, for other solvers and for our own branch and bound.

#[cfg(feature = "highs")]
pub mod highs;
mod programme;
mod relaxed;
mod solution;
#[cfg(feature = "highs")]
pub mod sweep;
#[cfg(test)]
#[cfg(feature = "highs")]
mod tests;
#[cfg(test)]
#[cfg(feature = "highs")]
mod tests_of_answers;
mod text;
mod writer;

pub use programme::{Decision, Formulation, Milp, Summed};
pub use relaxed::{Relaxed, relaxed_cost};
pub use text::{write_lp, write_mps};
