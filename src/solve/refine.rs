//! The cheapest plan within one limit on each further objective, for a question about a front that is known.

use serde::{Deserialize, Serialize};

use super::checked;
use crate::bound::limits_at_focus;
use crate::diagnose::is_proven_infeasible;
use crate::error::{Error, Failure, Result};
use crate::feasibility::{FULL_WORK, Feasibility, find_design};
use crate::formulation::Model;
use crate::front::surface::LimitPair;
use crate::front::{Blend, Front, FrontPlan, Spot};
use crate::linearised::Linearised;
use crate::method::{Control, Options, Stop, Watch};
use crate::model::{Network, design_faults};
use crate::search::{self, Aim};
use crate::surface;

/// A plan that is past a limit by no more than this share is as fast. Where a front jumps, a plan
/// may be faster than the next cheaper one by less.
const SLACK: f64 = 1e-6;
/// For showing that counts, budgets or minimums allow no design.
const WORK_OF_PROOF: u64 = FULL_WORK / 100;

/// How a search for the cheapest plan within a limit ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reach<T> {
    /// With a plan.
    Found(T),
    /// There are plans, but none within the limit was found.
    TooSlow {
        /// Whether it is proven that there is none.
        is_proven: bool,
    },
    /// No plan was found at all.
    NoPlan {
        /// Whether it is proven that there is none.
        is_proven: bool,
    },
}

impl<T> Reach<T> {
    /// The plan, if there is one.
    pub fn found(&self) -> Option<&T> {
        if let Self::Found(found) = self { Some(found) } else { None }
    }

    pub(crate) fn map<U>(&self, change: impl FnOnce(&T) -> U) -> Reach<U> {
        match *self {
            Self::Found(ref found) => Reach::Found(change(found)),
            Self::TooSlow { is_proven } => Reach::TooSlow { is_proven },
            Self::NoPlan { is_proven } => Reach::NoPlan { is_proven },
        }
    }
}

/// Only the measure, the seed and the time limit of the options count. The plan is checked, and its
/// bound holds for all plans within the limit.
pub fn refine(
    network: &Network,
    aim: Aim<'_>,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Reach<FrontPlan>> {
    let Options { objective, delay, seed, time_limit, .. } = *options;
    let parameters = options.parameters.clone();
    let options = &Options { objective, delay, seed, time_limit, parameters, ..Options::default() };
    let known = aim.known.and_then(|front| best_known(network, front, &aim));
    let reach = match Linearised::new(network) {
        Some(linearised) => search_with_tangents(network, &linearised, aim, options, watch)?,
        None => search_within(network, aim, options, watch)?,
    };
    Ok(match (known, reach) {
        (Some(known), Reach::Found(found)) if found.cost() <= known.cost() => Reach::Found(found),
        (Some(mut known), reach) => {
            known.bound =
                reach.found().and_then(|found| found.bound).map(|bound| bound.min(known.cost()));
            Reach::Found(known)
        }
        (None, reach) => reach,
    })
}

fn search_within(
    network: &Network,
    aim: Aim<'_>,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Reach<FrontPlan>> {
    match aim.most_co2.is_finite() {
        true => search_within_both(network, &aim, options, watch),
        false => search(network, aim, &with_two_objectives(options), watch),
    }
}

fn search_with_tangents(
    network: &Network,
    linearised: &Linearised<'_>,
    aim: Aim<'_>,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Reach<FrontPlan>> {
    let measure =
        if aim.most_co2.is_finite() { options.measure() } else { options.measure().second() };
    let seeds: Vec<_> = aim.seeds.iter().map(|seed| linearised.design(seed)).collect();
    let aim = Aim { seeds: seeds.iter().collect(), known: None, ..aim };
    let reach = search_within(&linearised.network, aim, options, watch)?;
    let Reach::Found(found) = reach else { return Ok(reach) };
    let rejected = || Error::rejected(options.algorithm.name(), Vec::new());
    let mut plan = FrontPlan::checked(network, linearised.real_plan(&found.plan), measure)
        .ok_or_else(rejected)?;
    plan.bound = found.bound.map(|bound| bound.min(plan.cost()));
    Ok(Reach::Found(plan))
}

/// With credits, a limit on CO2 may be negative.
fn with_slack(limit: f64) -> f64 {
    limit * (1.0 + SLACK.copysign(limit))
}

fn with_two_objectives(options: &Options) -> Options {
    Options { objective: options.objective.second(), ..options.clone() }
}

/// The cheapest plan of a front within the limits whose design this network allows, at what it costs here.
fn best_known(network: &Network, front: &Front, aim: &Aim<'_>) -> Option<FrontPlan> {
    let is_allowed = |at: usize| design_faults(network, &front.plans[at].plan.design).is_empty();
    let limits = LimitPair { delay: aim.most_impact, co2: aim.most_co2 };
    let blend = front.curve(network).best_among(limits.into(), is_allowed)?;
    let plan = FrontPlan::checked(network, front.blend_at(network, &blend)?, front.measure)?;
    (plan.impact() <= with_slack(aim.most_impact) && plan.co2() <= with_slack(aim.most_co2))
        .then_some(plan)
}

/// Charges on CO2 find good plans on any network. On a small one, a search under a cap follows, which
/// can prove its answer.
fn search_within_both(
    network: &Network,
    aim: &Aim<'_>,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Reach<FrontPlan>> {
    let control = Control::new(network, options, watch).aside();
    let loose = Aim {
        most_impact: with_slack(aim.most_impact),
        most_co2: with_slack(aim.most_co2),
        ..aim.clone()
    };
    let charged = match checked(
        network,
        options,
        surface::refine(network, aim, &loose, options, &control)?,
    ) {
        Ok(mut outcome) => outcome.front.plans.pop(),
        Err(Failure::NoPlan(_)) => None,
        Err(Failure::Other(error)) => return Err(error),
    };
    let options = &with_two_objectives(options);
    let is_small =
        surface::has_exact_caps(&Model::new(network, options.measure()), &options.parameters);
    let mut seeds = aim.seeds.clone();
    seeds.extend(charged.iter().map(|plan| &*plan.plan.design));
    let own = Aim { seeds, most_co2: f64::INFINITY, ..aim.clone() };
    let capped = match is_small {
        true => search(
            &network.clone().with_total_co2_cap(loose.most_co2),
            own.clone(),
            options,
            watch,
        )?,
        false => Reach::NoPlan { is_proven: false },
    };
    Ok(match (charged.clone(), capped) {
        (Some(charged), Reach::Found(capped)) => {
            let bound = charged.bound.into_iter().chain(capped.bound).reduce(f64::max);
            // The capped search has the slack to its advantage.
            let is_better = capped.cost() < charged.cost() - 10.0 * SLACK * charged.turnover();
            let mut best = if is_better { capped } else { charged };
            best.bound = bound.map(|bound| bound.min(best.cost()));
            Reach::Found(best)
        }
        (Some(plan), _) | (None, Reach::Found(plan)) => Reach::Found(plan),
        (None, Reach::TooSlow { is_proven } | Reach::NoPlan { is_proven }) => {
            // What is missing without the limit on CO2 is the better reason.
            match search(network, own, options, watch)? {
                Reach::Found(_) | Reach::TooSlow { is_proven: false } => {
                    Reach::TooSlow { is_proven }
                }
                other => other,
            }
        }
    })
}

fn search(
    network: &Network,
    aim: Aim<'_>,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Reach<FrontPlan>> {
    let limit = aim.most_impact;
    let aim = Aim { most_impact: with_slack(limit), ..aim };
    let model = search::model_of(network, options.measure());
    let control = Control::new(network, options, watch).aside();
    let outcome = match checked(network, options, search::refine(&model, &aim, options, &control)) {
        Ok(outcome) => outcome,
        Err(Failure::NoPlan(_)) if control.is_due(1) => {
            return Ok(Reach::NoPlan { is_proven: false });
        }
        Err(Failure::NoPlan(_)) => {
            let is_ruled_out =
                || matches!(find_design(&model, WORK_OF_PROOF), Feasibility::Impossible);
            let is_proven = (network.settings.max_total_co2.is_infinite()
                && is_proven_infeasible(network))
                || ((model.is_restricted() || network.settings.max_total_co2.is_finite())
                    && is_ruled_out());
            return Ok(Reach::NoPlan { is_proven });
        }
        Err(Failure::Other(error)) => return Err(error),
    };
    let front = outcome.front;
    // A plan that was sought right at the limit may lie a rounding error beyond it.
    let [_, farthest] = limits_at_focus(aim.most_impact + model.impact_offset);
    let farthest = farthest - model.impact_offset;
    let Some(spot) = front.cheapest_within(network, farthest) else {
        let is_known = model.has_known_fast_end() || outcome.stop == Stop::Optimal;
        return Ok(Reach::TooSlow { is_proven: is_known && !control.is_due(1) });
    };
    // The slack is only for a jump. On a curve it would shave a little off a known plan's cost.
    let is_on_curve = |exact: &Spot| spot.share > 0.0 && exact.position <= spot.position + 1;
    let spot = front.cheapest_within(network, limit).filter(is_on_curve).unwrap_or(spot);
    let faster = Blend::row((spot.position + 1).min(front.fastest()));
    let Some(mut plan) =
        front.plan_at(network, &spot.into()).or_else(|| front.plan_at(network, &faster))
    else {
        return Ok(Reach::NoPlan { is_proven: false });
    };
    // A search at one limit has a floor of one point.
    plan.bound = front.floor.points().first().map(|floor| floor.cost.min(plan.cost()));
    Ok(Reach::Found(plan))
}
