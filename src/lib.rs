//! Traces the cost–delay Pareto front of a closed-loop supply chain.
//!
//! Read an [`Instance`], [`explore`] it, and look at or save the [`Run`]:
//!
//! ```
//! let instance = loopfront::Instance::read("instances/tiny")?;
//! let run = loopfront::explore(&instance, &loopfront::Options::default())?;
//! for plan in run.plans() {
//!     println!("cost {}, delay {}", plan.cost(), plan.delay());
//! }
//! # Ok::<(), loopfront::Error>(())
//! ```

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]

mod advice;
#[doc(hidden)]
pub mod cli;
mod error;
mod formulation;
mod front;
mod generate;
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod model;
mod report;
mod run;
mod solve;
mod study;
#[cfg(test)]
mod testing;

pub use error::Error;
pub use front::FrontPlan;
pub use input::{Builder, Instance};
pub use model::{DelayMeasure, Objective};
pub use run::Run;
pub use solve::{Algorithm, Options};

/// Traces the front of an instance. Every plan in the result has passed the checker.
///
/// # Errors
///
/// [`Error::Infeasible`] if no plan exists, [`Error::NoPlanFound`] if the algorithm found none,
/// and [`Error::Input`] if an option is out of range or the algorithm cannot take this network.
pub fn explore(instance: &Instance, options: &Options) -> Result<Run, Error> {
    Run::explore(instance.clone(), options, solve::Watch::default())
}
