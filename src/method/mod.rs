//! What every method of tracing a front shares: its options, its budgets and its result.

mod allowance;
mod control;
mod found;
mod options;
mod per_thread;
mod size;

pub use allowance::Allowance;
pub use control::{Control, Progress, Stop, Watch};
pub use found::{Found, Proof, SweptLimit};
pub use options::{Algorithm, Decoding, Options, Tuning};
pub use per_thread::PerThread;
pub use size::{Footprint, default_max_plans};
