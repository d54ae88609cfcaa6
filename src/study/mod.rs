//! Many runs become statistics.

mod analysis;
mod comparison;
mod definition;
mod ranking;
mod runner;
mod statistics;
mod store;

pub use analysis::{Analysis, Arena, Effort, Entrant, Metric, REFERENCE, Scored};
pub use comparison::{Budgets, Comparison, runs_needed};
pub use definition::{Contender, Outside, Shard, Study, Subject};
pub use runner::run_missing;
pub use statistics::{Friedman, SIGNIFICANCE, Spread};
pub use store::{MARKER, Store, gather};
