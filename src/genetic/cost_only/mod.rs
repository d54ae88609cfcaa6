//! What the GAs share that minimise cost alone, for one product in one period.

pub mod pool;
pub mod shipping;
#[cfg(test)]
mod tests;
