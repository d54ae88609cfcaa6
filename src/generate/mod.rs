//! A seed becomes a network, drawn as a paper describes.

mod behmanesh;
mod draw;
mod geographic;
mod mehrbod;
mod seasonal;
mod wang_hsu;

pub use mehrbod::mehrbod;
#[cfg(any(test, feature = "internals"))]
pub use mehrbod::mehrbod_sized;

pub use behmanesh::behmanesh;
pub use geographic::{Size, geographic};
pub use seasonal::seasonal;
pub use wang_hsu::wang_hsu;

use crate::input::Instance;

/// A drawn instance.
pub struct Generated {
    pub instance: Instance,
    /// Each way in which it departs from the plain draw.
    pub notes: Vec<String>,
}
