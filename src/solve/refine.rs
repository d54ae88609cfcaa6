//! The cheapest plan within one impact limit, for a question about a front that is known.

use serde::{Deserialize, Serialize};

use super::checked;
use crate::bound::limits_at_focus;
use crate::diagnose::is_proven_infeasible;
use crate::error::{Failure, Result};
use crate::feasibility::{FULL_WORK, Feasibility, find_design};
use crate::front::{Front, FrontPlan, Spot, Wish};
use crate::method::{Control, Options, Stop, Watch};
use crate::model::{Network, design_faults};
use crate::search;
use crate::search::Aim;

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
    let known = aim.known.and_then(|front| best_known(network, front, aim.most_impact));
    let reach = search(network, aim, options, watch)?;
    Ok(match (known, reach) {
        (Some(known), Reach::Found(found)) if found.cost() <= known.cost() => Reach::Found(found),
        (Some(mut known), reach) => {
            known.bound = reach.found().and_then(|found| found.bound);
            Reach::Found(known)
        }
        (None, reach) => reach,
    })
}

/// With credits, a limit on CO2 may be negative.
fn with_slack(limit: f64) -> f64 {
    limit * (1.0 + SLACK.copysign(limit))
}

/// The first plan of a front within a limit that this network allows, at what it costs here.
fn best_known(network: &Network, front: &Front, limit: f64) -> Option<FrontPlan> {
    let first = front.find(network, Wish::MaxDelay(limit))?;
    let faster = (first.position + 1..front.plans.len()).map(Spot::row);
    let is_allowed =
        |spot: &Spot| design_faults(network, &front.plans[spot.position].plan.design).is_empty();
    let spot = [first].into_iter().chain(faster).find(is_allowed)?;
    let plan = FrontPlan::checked(network, front.blend_at(network, spot), front.measure)?;
    (plan.impact() <= with_slack(limit)).then_some(plan)
}

fn search(
    network: &Network,
    aim: Aim<'_>,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Reach<FrontPlan>> {
    let Options { objective, delay, seed, time_limit, .. } = *options;
    let parameters = options.parameters.clone();
    let options = &Options { objective, delay, seed, time_limit, parameters, ..Options::default() };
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
            let is_proven =
                is_proven_infeasible(network) || (model.is_restricted() && is_ruled_out());
            return Ok(Reach::NoPlan { is_proven });
        }
        Err(Failure::Other(error)) => return Err(error),
    };
    let front = outcome.front;
    // A plan that was sought right at the limit may lie a rounding error beyond it.
    let [_, farthest] = limits_at_focus(aim.most_impact + model.impact_offset);
    let farthest = farthest - model.impact_offset;
    let Some(spot) = front.find(network, Wish::MaxDelay(farthest)) else {
        let is_known = model.has_known_fast_end() || outcome.stop == Stop::Optimal;
        return Ok(Reach::TooSlow { is_proven: is_known && !control.is_due(1) });
    };
    // The slack is only for a jump. On a curve it would shave a little off a known plan's cost.
    let is_on_curve = |exact: &Spot| spot.share > 0.0 && exact.position <= spot.position + 1;
    let spot = front.find(network, Wish::MaxDelay(limit)).filter(is_on_curve).unwrap_or(spot);
    let faster = Spot::row((spot.position + 1).min(front.fastest()));
    let Some(mut plan) = front.plan_at(network, spot).or_else(|| front.plan_at(network, faster))
    else {
        return Ok(Reach::NoPlan { is_proven: false });
    };
    // A search at one limit has a floor of one point.
    plan.bound = front.floor.points().first().map(|floor| floor.cost.min(plan.cost()));
    Ok(Reach::Found(plan))
}
