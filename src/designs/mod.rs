//! The designs of a model, as the bound and the search both see them.

mod likeness;
mod region;
mod space;

pub use region::Region;
pub use space::{Space, has_dense_plans, has_fine_steps, has_quick_stairs, has_slow_duals};
