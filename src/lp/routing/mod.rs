//! The best flows for a given design.
//!
//! With cost and impact weighted, routing is one linear programme for each block of the model.
//! [`simplex`] solves one from wherever the last solve ended, [`router`] solves them all, and
//! [`whole`] turns the answer into whole units and single sources. [`duality`] checks its claims apart from it.

mod basis;
mod changes;
mod charged;
pub mod duality;
mod flows;
mod inverse;
mod keys;
mod listing;
mod pivot;
mod prices;
mod pricing;
mod ratio;
mod router;
mod simplex;
#[cfg(test)]
mod tests;
mod whole;

pub use charged::ChargedRouter;
pub use prices::{CLOSED, Prices};
pub use pricing::{Perturbation, Pricing, just_under};
pub use router::{BlockPlan, Hint, Router, combined};
pub use simplex::{Halt, Simplex, Verdict};
pub use whole::Sourcing;
