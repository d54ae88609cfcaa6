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
//!
//! A [`Watch`] follows and stops a search, and a [`Wish`] picks a plan:
//!
//! ```
//! use std::sync::atomic::{AtomicBool, Ordering};
//! use loopfront::{Algorithm, Instance, Options, Progress, Run, Watch, Wish};
//!
//! let mut options = Options::default();
//! options.algorithm = Algorithm::Spga;
//! options.tuning.population = Some(40);
//!
//! let stop = AtomicBool::new(false);
//! let follow = |progress: &Progress<'_>| stop.store(progress.done() > 0.5, Ordering::Relaxed);
//! let watch = Watch::default().on_progress(&follow).stop_when(&stop);
//! let run = Run::explore(Instance::read("instances/tiny")?, &options, watch)?;
//!
//! let choice = run.pick(Wish::Budget(300.0), Watch::default())?;
//! for flow in choice.flows(choice.knee()).unwrap_or_default() {
//!     println!("{} from {} to {}", flow.quantity, flow.from, flow.to);
//! }
//! # Ok::<(), loopfront::Error>(())
//! ```
//!
//! [`Run::open`] reads a saved run, and an [`Experiment`] compares algorithms.

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]

mod advice;
mod bound;
#[doc(hidden)]
pub mod cli;
mod designs;
mod diagnose;
mod error;
mod export;
mod feasibility;
mod formulation;
mod front;
mod generate;
mod genetic;
mod geography;
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod library;
mod linearised;
mod lp;
mod meter;
mod method;
mod milp;
mod model;
mod parameters;
mod random;
mod report;
mod run;
mod search;
mod siting;
mod solve;
mod study;
mod surface;
#[cfg(test)]
mod testing;
mod trace;

pub use advice::sweep::{Figures, Step, Subject, Sweep};
pub use advice::why::{Alternative, Decision, Regret, Why};
pub use error::{Diagnosis, Error, Failure, Repair};
pub use front::{Criterion, FrontPlan, Limits, SiteChange, Wish};
pub use input::{
    Builder, Cell, Frame, GivenDesign, Instance, Problem, Problems, Reading, Scaled, WhatIf,
};
pub use library::{Experiment, Family, Summary};
pub use method::{Algorithm, Decoding, Options, Progress, Tuning, Watch};
pub use model::{DelayMeasure, Objective};
pub use run::{Asked, Flow, Run, Values};
pub use solve::Reach;

/// Traces the front of an instance. Every plan in the result has passed the checker.
///
/// # Errors
///
/// [`Error::Infeasible`] if no plan exists, [`Error::NoPlanFound`] if the algorithm found none,
/// and [`Error::Input`] if an option is out of range or the algorithm cannot take this network.
pub fn explore(instance: &Instance, options: &Options) -> Result<Run, Error> {
    Run::explore(instance.clone(), options, Watch::default())
}
