//! A seed becomes a network, drawn as a paper describes.

mod draw;
mod mehrbod;

pub use mehrbod::mehrbod;

use crate::input::Instance;

/// A drawn instance.
pub struct Generated {
    pub instance: Instance,
    /// Each way in which it departs from the plain draw.
    pub notes: Vec<String>,
}
