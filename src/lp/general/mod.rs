//! A general linear programme, for the branch and bound on a small network's whole model.
//!
//! ```text
//! minimise  costs · x   subject to   r(i) = row(i) · x,   each x(j) and r(i) within a finite range
//! ```
//!
//! Columns and rows' sums are both *variables*. As every range is finite, any basis is dual feasible
//! once each other variable sits at the end that its reduced cost favours. For the same reason any
//! prices give a valid bound (Neumaier and Shcherbina, 2004), so [`proof`] does not rely on the
//! accuracy of the [`simplex`] method.

mod cuts;
mod factor;
mod pivot;
mod programme;
mod proof;
mod simplex;
#[cfg(test)]
mod tests;

pub use cuts::Limited;
pub use programme::{Objective, Programme};
pub use proof::Proven;
pub use simplex::{Basis, Ending, Simplex};
