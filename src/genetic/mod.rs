//! The papers' genetic algorithms, each under its own name.

mod cost_only;
pub mod ipga;
pub mod memetic;
pub mod nsga2;
mod schedule;
mod scope;
pub mod spga;
pub mod stga;
mod wheel;

pub use scope::rules_beyond_prices_and_quantities;
