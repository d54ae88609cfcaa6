//! A network becomes a front. Each method has a folder; stopping and progress are shared.

mod control;
mod diagnose;
mod guided;
mod needs;
mod options;
pub mod priority;
mod reach;
pub mod routing;
mod schedule;
mod wheel;

pub use control::{Control, Progress, Stop, Watch};
pub use diagnose::ensure_feasible;
pub use options::{Algorithm, Options, Tuning};

use crate::error::{Error, Result};
use crate::front::{Claim, Front, check_all};
use crate::model::Network;

/// The one random number generator; its stream is the same on every platform.
type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// What an algorithm hands back, before the checker has seen it.
pub struct Found {
    pub claims: Vec<Claim>,
    pub stop: Stop,
    pub evaluations: u64,
}

/// A checked front, and how the search for it ended.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub front: Front,
    pub stop: Stop,
    pub evaluations: u64,
}

/// Runs an algorithm on the threads that the options ask for.
pub fn solve(network: &Network, options: &Options, watch: Watch<'_>) -> Result<Outcome> {
    options.validate()?;
    let control = Control::new(network, options, watch);
    on_threads(options.threads, || {
        ensure_feasible(network)?;
        let found = match options.algorithm {
            Algorithm::Guided => guided::run(&routing::Programs::new(network), options, &control),
            Algorithm::Spga => {
                priority::run(network, priority::Encoding::Straight, options, &control)
            }
            Algorithm::Ipga => {
                priority::run(network, priority::Encoding::Initial, options, &control)
            }
        };
        checked(network, options, found)
    })
}

/// Runs work on a pool of so many threads, or on the current pool.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let Some(threads) = threads else { return work() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let cannot =
        |cause| Error::Failed(format!("cannot start {threads} threads: {cause}. Lower --threads."));
    pool.map_err(cannot)?.install(work)
}

fn checked(network: &Network, options: &Options, found: Found) -> Result<Outcome> {
    let name = options.algorithm.name();
    let plans = check_all(network, found.claims, options.delay).map_err(|faulty| {
        let faults: Vec<_> = faulty.into_iter().flat_map(|(_, faults)| faults).take(5).collect();
        Error::Failed(format!(
            "{name} made a plan that the checker rejects, so nothing was written. This is a bug \
             in loopfront; another --seed or --algorithm may avoid it.\n  {}",
            faults.join("\n  ")
        ))
    })?;
    let front = Front::of(plans, options.delay).ok_or_else(|| {
        Error::NoPlanFound(format!(
            "{name} found no feasible plan in {} evaluations. That is no proof that none exists: \
             try a longer --time-limit, another --seed or another --algorithm.",
            found.evaluations
        ))
    })?;
    Ok(Outcome { front, stop: found.stop, evaluations: found.evaluations })
}
