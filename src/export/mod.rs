//! Hands the mixed-integer programme to another solver: as a file, or to HiGHS directly.

#[cfg(feature = "highs")]
pub mod highs;
mod text;

pub use text::{write_lp, write_mps};
