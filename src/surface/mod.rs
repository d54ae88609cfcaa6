//! Cost, delay and CO2 at once, from the engine that has two objectives.
//!
//! A [slice](mod@slice) is one search of cost against delay, with a charge on CO2 and, on a small network,
//! perhaps a cap. It gives designs, and a floor under the whole surface. So does one search of cost
//! against CO2. All designs go into one [pool], where each is [traced](tracer) wherever it could be
//! the cheapest. The [next slice](choice) goes where the floors could rise most.

mod choice;
mod focus;
mod pool;
mod search;
mod seeds;
mod slice;
mod tracer;

pub use focus::{has_exact_caps, refine};
pub use search::{Subject, Surface};
