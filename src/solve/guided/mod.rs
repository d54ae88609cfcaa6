//! The default engine: it searches over designs, routes each one optimally, and lets the
//! routing's prices say where to look next.
//!
//! It works in rounds of tasks. A task sees only what earlier rounds found and counts its own
//! work, and results are merged in order, so the threads have no say in the outcome.

mod agenda;
mod anneal;
mod bound;
mod covers;
mod cut;
mod draft;
mod goal;
mod job;
mod knapsack;
mod ladder;
mod mend;
mod moves;
mod rounds;
mod screen;
mod search;
mod space;
#[cfg(test)]
mod tests;
mod trace;

#[cfg(feature = "highs")]
pub use rounds::run_briefly;
pub use rounds::{run, trace_design};
pub use {goal::Weights, trace::just_under};
