//! A network becomes a checked front, by the method that the options name.

#[cfg(test)]
#[cfg(feature = "highs")]
mod cross_checks;
mod evaluate;
#[cfg(feature = "highs")]
pub mod exact;
#[cfg(feature = "highs")]
mod exact_surface;
mod refine;
mod support;
#[cfg(test)]
mod tests;

pub use evaluate::{evaluate, trace};
pub use refine::{Reach, refine};
pub use support::ensure_supported;

use crate::diagnose::{ensure_bounded, ensure_feasible, explain_failure};
use crate::error::{Error, Failure, Result};
use crate::front::surface::bound_within;
use crate::front::{Front, FrontPlan, check_all};
use crate::genetic::{ipga, memetic, nsga2, spga, stga};
use crate::linearised::{Linearised, Refitter};
use crate::method::{Algorithm, Control, Footprint, Found, Options, Stop, SweptLimit, Watch};
use crate::model::Network;
use crate::search::Seed;
use crate::surface::{Subject, Surface};

/// A checked front, and how the search for it ended.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub front: Front,
    pub stop: Stop,
    pub evaluations: u64,
    /// The counted work of the default engine; zero for the others.
    #[cfg_attr(not(feature = "internals"), allow(dead_code, reason = "only benchmarks read it"))]
    pub work: u64,
    pub sweep: Vec<SweptLimit>,
    /// To keep within the most plans.
    pub dropped_plans: usize,
}

/// Runs an algorithm on the threads that the options ask for, or on as many as memory allows.
pub fn solve(network: &Network, options: &Options, watch: Watch<'_>) -> Result<Outcome, Failure> {
    solve_from(network, &[], options, watch)
}

/// The same, where the default algorithm starts from known designs if it has two objectives.
pub fn solve_from(
    network: &Network,
    seeds: &[Seed<'_>],
    options: &Options,
    watch: Watch<'_>,
) -> Result<Outcome, Failure> {
    options.validate()?;
    ensure_supported(network, options)?;
    ensure_bounded(network, options.measure())?;
    let options = &options.with_max_plans(network);
    on_threads(Some(usable_threads(network, options)?), || {
        // These look for a feasible design first of all, so they need no test beforehand.
        let tests_itself = matches!(options.algorithm, Algorithm::Guided | Algorithm::Exact);
        if !tests_itself {
            ensure_feasible(network)?;
        }
        match search_from(network, seeds, options, watch) {
            Err(Failure::NoPlan(failure)) if tests_itself => Err(explain_failure(network, failure)),
            result => result,
        }
    })
}

/// The threads that a run gets: fewer than asked for if memory is short, and an error if even one
/// does not fit.
pub fn usable_threads(network: &Network, options: &Options) -> Result<usize> {
    let wanted = options.threads.unwrap_or_else(rayon::current_num_threads);
    let footprint = Footprint::of(network).with_objectives(options.measure());
    if options.routes_exactly() { footprint.threads(wanted) } else { Ok(wanted) }
}

/// Runs an algorithm on the current threads, without asking whether any plan exists.
pub fn search(network: &Network, options: &Options, watch: Watch<'_>) -> Result<Outcome, Failure> {
    search_from(network, &[], options, watch)
}

fn search_from(
    network: &Network,
    seeds: &[Seed<'_>],
    options: &Options,
    watch: Watch<'_>,
) -> Result<Outcome, Failure> {
    let control = &Control::new(network, options, watch);
    let found = with_tangents(network, seeds, options, |network, seeds| {
        by_algorithm(network, seeds, options, control)
    })?;
    checked(network, options, found)
}

/// Runs a search that knows nothing of safety stock, on a network that may have some.
fn with_tangents(
    network: &Network,
    seeds: &[Seed<'_>],
    options: &Options,
    search: impl FnOnce(&Network, &[Seed<'_>]) -> Result<Found, Failure>,
) -> Result<Found, Failure> {
    let Some(linearised) = Linearised::new(network) else { return search(network, seeds) };
    let designs: Vec<_> = seeds.iter().map(|seed| linearised.design(seed.0)).collect();
    let seeds: Vec<_> = designs.iter().zip(seeds).map(|(design, seed)| (design, seed.1)).collect();
    let found = search(&linearised.network, &seeds)?;
    let mut claims = linearised.real_claims(found.claims, options.measure());
    // The other algorithms answer for their own tangents, and a surface's rows form no curve.
    if options.algorithm == Algorithm::Guided && !options.measure().is_surface() {
        claims = Refitter(network).refit(claims, options.measure());
        for claim in claims.iter_mut().filter(|claim| claim.bound.is_none()) {
            claim.bound = found.floor.at(claim.point.impact);
        }
    }
    Ok(Found { claims, ..found })
}

fn by_algorithm(
    network: &Network,
    seeds: &[Seed<'_>],
    options: &Options,
    control: &Control<'_>,
) -> Result<Found, Failure> {
    Ok(match options.algorithm {
        Algorithm::Guided if options.measure().is_surface() => {
            Surface::run(network, Subject::AllDesigns, options, control)?
        }
        Algorithm::Guided => {
            let model = crate::search::model_of(network, options.measure());
            crate::search::run(&model, seeds, options, control)
        }
        Algorithm::Spga => spga::run(network, options, control),
        Algorithm::Ipga => ipga::run(network, options, control),
        Algorithm::Nsga2 => nsga2::run(network, options, control),
        Algorithm::Stga => stga::run(network, options, control)?,
        Algorithm::Memetic | Algorithm::PathGa => memetic::run(network, options, control)?,
        #[cfg(feature = "highs")]
        Algorithm::Exact if options.measure().is_surface() => {
            exact_surface::run(network, options, control)?
        }
        #[cfg(feature = "highs")]
        Algorithm::Exact => exact::run(network, options, control),
        #[cfg(not(feature = "highs"))]
        Algorithm::Exact => {
            options.validate()?;
            return Err(Error::Failed("HiGHS is missing".into()).into());
        }
    })
}

/// Runs work on a pool of so many threads, or on the current pool.
pub fn on_threads<T: Send, E: From<Error> + Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T, E> {
    // A second pool would not reuse the memory that the first has freed.
    let Some(threads) = threads.filter(|&count| count != rayon::current_num_threads()) else {
        return work();
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let cannot =
        |cause| Error::Failed(format!("cannot start {threads} threads: {cause}. Lower ‘threads’."));
    pool.map_err(cannot)?.install(work)
}

/// What a search has found, once the checker has passed it.
pub fn checked(network: &Network, options: &Options, mut found: Found) -> Result<Outcome, Failure> {
    let name = options.algorithm.name();
    let mut plans = check_all(network, std::mem::take(&mut found.claims), options.measure())
        .map_err(|faulty| {
            Error::rejected(name, faulty.into_iter().flat_map(|(_, faults)| faults).collect())
        })?;
    for plan in &mut plans {
        plan.bound =
            plan.bound.or_else(|| bound_within(&found.slice_floors, plan.surface_point().limits()));
    }
    // One bound that a plan disproves leaves none of them trustworthy.
    let has_wrong_bound = plans.iter().any(FrontPlan::is_below_bound);
    let mut front = Front::of(network, plans, options.measure()).ok_or_else(|| {
        Failure::no_plan_found(format!(
            "{name} found no feasible plan in {} evaluations. That is no proof that none exists: \
             try a longer ‘time_limit’, another ‘seed’ or another ‘algorithm’.",
            found.evaluations
        ))
    })?;
    let dropped_plans =
        found.dropped_plans + front.thin(network, options.max_plans.unwrap_or(usize::MAX));
    let Found { floor, slice_floors, mut stop, evaluations, work, sweep, .. } = found;
    front.floor = floor;
    front.slice_floors = slice_floors;
    if has_wrong_bound {
        front.forget_bounds();
        stop = if matches!(stop, Stop::Optimal | Stop::Gap) { Stop::Work } else { stop };
    }
    Ok(Outcome { front, stop, evaluations, work, sweep, dropped_plans })
}
