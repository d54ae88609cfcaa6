//! The whole model as a mixed-integer programme, for other solvers.

#[cfg(feature = "highs")]
pub mod highs;
mod programme;
mod relaxed;
#[cfg(feature = "highs")]
pub mod sweep;
#[cfg(test)]
#[cfg(feature = "highs")]
mod tests;
mod text;
mod writer;

pub use programme::{Formulation, Milp};
pub use relaxed::{Relaxed, relaxed_cost};
pub use text::{write_lp, write_mps};
