//! The default engine: it searches over designs, routes each one optimally, and lets the
//! routing's prices say where to look next.
//!
//! It works in rounds of tasks. A task sees only what earlier rounds found and counts its own
//! work, and results are merged in order, so the threads have no say in the outcome.
//!
//! Start at [`engine`]. The tasks are [`anneal`], [`trace`] and [`bound`].

mod agenda;
mod anneal;
mod bound;
mod budget;
mod coarse;
mod contenders;
mod covers;
mod cut;
mod discrete;
mod draft;
mod edits;
mod engine;
mod goal;
mod job;
mod knapsack;
mod likeness;
mod mend;
mod moves;
mod screen;
mod search;
mod shortlist;
mod side_rows;
mod space;
mod steps;
#[cfg(test)]
mod tests;
mod trace;
mod workers;

pub use bound::{OPTIMAL_GAP, limits_at_focus};
#[cfg(feature = "highs")]
pub use engine::run_briefly;
pub use engine::{refine, route_design, run};
