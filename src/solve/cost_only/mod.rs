//! The papers' GAs that minimise cost alone, for one product in one period.

pub mod memetic;
mod paths;
mod pool;
mod shipping;
pub mod stga;
#[cfg(test)]
mod tests;
mod trees;
