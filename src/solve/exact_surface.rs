//! `exact` with three objectives: HiGHS at pairs of limits that are spread over the guided surface.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::exact::{GUIDED_SHARE, LIMITS, integer_values, stop_after};
use crate::error::Result;
use crate::export::highs::Highs;
use crate::formulation::Model;
use crate::front::Floor;
use crate::front::surface::{LimitPair, SliceFloor};
use crate::method::{Control, Found, Options, Proof, SweptLimit};
use crate::milp::{Formulation, Milp};
use crate::model::{Network, Plan, Point, check};
use crate::surface::{Subject, Surface};

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Result<Found> {
    let mut surface = Surface::new(network, Subject::AllDesigns, options, control);
    surface.explore(true, &control.within(2.0 * GUIDED_SHARE))?;
    let samples = surface.samples(options.tuning.points.unwrap_or(LIMITS));
    // The rest of the time is for tracing the designs that HiGHS finds.
    let clock = control.within(1.0 - GUIDED_SHARE);
    let left = AtomicUsize::new(samples.len());
    let solve = |(limits, known): &(LimitPair, Plan)| {
        let turns = left.fetch_sub(1, Ordering::Relaxed).div_ceil(rayon::current_num_threads());
        solve(network, *limits, known, options, &clock, 1.0 / turns as f64)
    };
    let (sweep, plans): (Vec<_>, Vec<_>) = samples.par_iter().with_max_len(1).map(solve).unzip();
    let floor = |step: &SweptLimit| {
        let point = Point { cost: step.bound?, impact: step.delay_limit? };
        Some(SliceFloor {
            co2_charge: 0.0,
            co2_cap: step.co2_limit?,
            floor: Floor::new(vec![point]),
        })
    };
    surface
        .adopt(plans.into_iter().flatten().collect(), sweep.iter().filter_map(floor).collect())?;
    let found = surface.found(stop_after(&sweep, control));
    Ok(Found { sweep, ..found })
}

/// Solves one pair of limits in a share of the time that is left, from a plan that meets them.
fn solve(
    network: &Network,
    limits: LimitPair,
    known: &Plan,
    options: &Options,
    clock: &Control<'_>,
    share: f64,
) -> (SweptLimit, Option<Plan>) {
    let [delay_limit, co2_limit] = [limits.delay, limits.co2].map(Some);
    let mut step =
        SweptLimit { delay_limit, co2_limit, status: Proof::Stopped, cost: None, bound: None };
    let is_stopped = |_| clock.is_due(0);
    if is_stopped(None) {
        return (step, None);
    }
    let padded = |limit: f64| limit + 1e-9 * (1.0 + limit.abs());
    let capped = network.clone().with_total_co2_cap(padded(limits.co2));
    let model = Model::new(&capped, options.delay.into());
    let mut milp = Milp::new(&model, Formulation::Tight);
    match model.measure.is_worst() {
        true => milp.limit_worst_delay(limits.delay),
        false => milp.limit_total_impact(padded(limits.delay)),
    }
    let mut highs = Highs::new(&milp, [1.0, 0.0], true);
    highs.suggest(&integer_values(&milp, known));
    let seconds = clock.seconds_left(0).map_or(f64::INFINITY, |left| 0.95 * share * left);
    let answer = highs.solve(seconds, &is_stopped);
    step.status = answer.proof;
    step.bound = answer.bound.map(|bound| bound - 1e-8 * bound.abs());
    let Some((cost, values)) = answer.best else { return (step, None) };
    step.cost = Some(cost);
    (step, Some(milp.plan(&values)).filter(|plan| check(network, plan).is_ok()))
}
