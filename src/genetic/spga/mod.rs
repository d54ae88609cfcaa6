//! SPGA, the straight-priority GA of Mehrbod, Xue, Miao and Lin (2015). Start at [`evolve`].

pub(super) mod chromosome;
mod conform;
pub(super) mod decoder;
pub(super) mod evolve;
mod ladder;
mod offer;
pub(super) mod population;
mod routed;
mod stages;
pub(super) mod tables;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "internals"))]
pub mod textbook;
pub(super) mod weights;

pub use chromosome::Encoding;
pub use decoder::Score;
#[cfg(any(test, feature = "internals"))]
pub use {chromosome::Chromosome, decoder::Decoder, tables::Tables};

use crate::method::{Control, Found, Options};
use crate::model::Network;

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Found {
    evolve::run(network, Encoding::Straight, options, control)
}
