//! SPGA and IPGA, the priority-based GAs of Mehrbod, Xue, Miao and Lin (2015).

mod chromosome;
mod decoder;
mod evolve;
pub mod nsga2;
mod offer;
mod population;
mod routed;
mod stages;
mod tables;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "internals"))]
pub mod textbook;

pub use chromosome::Encoding;
pub use decoder::Score;
pub use evolve::run;
#[cfg(any(test, feature = "internals"))]
pub use {chromosome::Chromosome, decoder::Decoder, tables::Tables};
