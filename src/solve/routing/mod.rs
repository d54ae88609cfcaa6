//! The best flows for a given design.
//!
//! With cost and delay weighted, routing is one linear programme for each period. [`program`]
//! lays it out, [`simplex`] solves it from wherever the last solve ended, and [`whole`] turns the
//! answer into whole units.

mod build;
mod changes;
mod flows;
mod inverse;
mod members;
mod prices;
pub mod program;
mod ratio;
mod router;
mod simplex;
#[cfg(test)]
mod tests;
mod whole;

pub use prices::{Prices, SHUT};
pub use program::{Pricing, Program};
pub use router::{Capacities, Hint, Programs, Router};
pub use simplex::{Simplex, Verdict};
