//! The default engine: it searches over designs, routes each one optimally, and lets the
//! routing's prices say where to look next.
//!
//! It works in rounds of tasks. A task sees only what earlier rounds found and counts its own
//! work, and results are merged in order, so the threads have no say in the outcome.
//!
//! Start at [`engine`]. The [`agenda`] chooses the tasks: walks that [`anneal`],
//! [tracing](crate::trace), and work on the [bound](crate::bound).

mod agenda;
mod anneal;
mod budget;
pub mod coarse;
mod dive;
mod engine;
mod halving;
mod moves;
mod state;
mod workers;

pub use budget::Budget;
#[cfg(feature = "highs")]
pub use engine::run_briefly;
pub use engine::{Aim, Seed, model_of, refine, route_design, run, run_slice};
