//! What the benchmarks need of the crate's insides. None of it is promised to stay.

pub use crate::formulation::Model;
pub use crate::front::{Front, spread};
pub use crate::generate::{Size, geographic, mehrbod, mehrbod_sized, seasonal, wang_hsu};
pub use crate::genetic::spga::textbook::Textbook;
pub use crate::genetic::spga::{Chromosome, Decoder, Encoding, Tables};
pub use crate::input::fuzz;
pub use crate::lp::routing::{Pricing, Router, Verdict};
pub use crate::method::Stop;
pub use crate::milp::{Formulation, Milp};
pub use crate::model::*;
pub use crate::parameters::Parameters;
pub use crate::solve::{Outcome, solve};
use crate::{FrontPlan, Instance, Options, Run, Wish};
#[cfg(feature = "highs")]
pub use crate::{export::highs::Highs, solve::exact::design_values};

pub fn network(instance: &Instance) -> &Network {
    &instance.network
}

pub fn with_parameters(options: &Options, parameters: Parameters) -> Options {
    Options { parameters, ..options.clone() }
}

pub fn design(plan: &FrontPlan) -> &Design {
    &plan.plan.design
}

/// Infinite if no plan meets the wish.
pub fn cost_for(run: &Run, wish: Wish) -> f64 {
    run.front
        .find(&run.instance.network, wish)
        .map_or(f64::INFINITY, |spot| run.front.point_at(&spot).cost)
}

pub fn mean_gap(run: &Run) -> f64 {
    run.front.gaps().map_or(f64::NAN, |gaps| gaps.0)
}

/// Makes all the reports, and gives the bytes of the page.
pub fn page_size(run: &Run) -> usize {
    run.reports()
        .into_iter()
        .filter(|(name, _)| name.ends_with("html"))
        .map(|(_, bytes)| bytes.map_or(0, |bytes| bytes.len()))
        .sum()
}
