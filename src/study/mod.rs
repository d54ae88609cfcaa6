//! Many runs become statistics.

mod analysis;
mod definition;
mod runner;
mod statistics;
mod store;

pub use analysis::{Analysis, Arena, Comparison, Entrant, Metric, REFERENCE, Scored};
pub use definition::{Contender, Outside, Shard, Study, Subject};
pub use runner::run_missing;
pub use statistics::Spread;
pub use store::{Store, gather};
