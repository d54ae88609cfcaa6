//! What the benchmarks need of the crate's insides. None of it is promised to stay.

pub use crate::generate::mehrbod;
pub use crate::model::*;
pub use crate::solve::priority::textbook::Textbook;
pub use crate::solve::priority::{Chromosome, Decoder, Encoding, Tables};
pub use crate::solve::{Tuning, Watch, solve};
use crate::{Instance, Options};

pub fn network(instance: &Instance) -> &Network {
    &instance.network
}

pub fn tuning(options: &mut Options) -> &mut Tuning {
    &mut options.tuning
}
