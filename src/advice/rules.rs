//! What each flow limit and cap on CO2 costs: a plan against the best without that rule, at the same service.
//!
//! A rule that the plan's flows do not touch may still have ruled out a cheaper design, so each gets
//! a short search of its own.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{aim_at, designs_near};
use crate::error::Result;
use crate::front::{Front, FrontPlan};
use crate::method::{Control, Footprint, Options, Watch};
use crate::model::{Id, Network, PeriodId, check};
use crate::solve::refine;

/// All searches together get this multiple of a default run's work, and one at most this.
const WORK: f64 = 2.0;
const MOST_WORK_EACH: f64 = 0.3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RuleCosts {
    /// Its position.
    pub plan: usize,
    /// Of any plan that was found to keep every rule at the same service, the plan itself included.
    pub least_cost: f64,
    pub rules: Vec<RuleCost>,
    /// The rules for which the clock or a signal left no time.
    pub left_out: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct RuleCost {
    pub rule: Rule,
    /// Of the best plan that was found without the rule, which is at most `least_cost`.
    pub cost: f64,
    /// No plan without the rule costs less.
    pub bound: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// By its position among the flow limits.
    FlowLimit(usize),
    /// By the position of its period.
    MaxCo2(usize),
}

impl Rule {
    pub fn all(network: &Network) -> Vec<Self> {
        let is_capped =
            |&period: &usize| network.period_rules[PeriodId::new(period)].max_co2.is_finite();
        let caps = (0..network.periods.len()).filter(is_capped).map(Self::MaxCo2);
        (0..network.flow_limits.len()).map(Self::FlowLimit).chain(caps).collect()
    }

    fn dropped_from(self, network: &Network) -> Network {
        let mut free = network.clone();
        match self {
            Self::FlowLimit(index) => _ = free.flow_limits.remove(index),
            Self::MaxCo2(period) => {
                free.period_rules[PeriodId::new(period)].max_co2 = f64::INFINITY
            }
        }
        free
    }
}

pub fn rule_costs(
    network: &Network,
    front: &Front,
    plan: usize,
    options: &Options,
    watch: Watch<'_>,
) -> Result<RuleCosts> {
    let own = &front.plans[plan];
    let rules = Rule::all(network);
    let control = Control::new(network, options, watch);
    let search = |&rule: &Rule| {
        if control.is_due(1) {
            return Ok(None);
        }
        let seeds = designs_near(front, plan, |_| true);
        let aim = aim_at(front, plan, seeds, MOST_WORK_EACH.min(WORK / rules.len() as f64));
        let reach = refine(&rule.dropped_from(network), aim, options, watch)?;
        Ok(reach.found().filter(|_| !control.is_due(1)).map(|found| (rule, found.clone())))
    };
    let mut found: Vec<(Rule, FrontPlan)> = Vec::new();
    let side_by_side = Footprint::of(network).runs(rayon::current_num_threads())?;
    for (batch, done) in rules.chunks(side_by_side).zip(1..) {
        found.extend(
            batch.par_iter().map(search).collect::<Result<Vec<_>>>()?.into_iter().flatten(),
        );
        watch.report((f64::from(done) * side_by_side as f64 / rules.len() as f64).min(1.0));
    }

    // A cheaper plan that keeps the rule after all is the search's gain, and not the rule's cost.
    let lawful = found.iter().filter(|(_, other)| check(network, &other.plan).is_ok());
    let least_cost = lawful.map(|(_, other)| other.cost()).fold(own.cost(), f64::min);
    let cost_of = |(rule, other): &(Rule, FrontPlan)| {
        let cost = other.cost().min(least_cost);
        RuleCost { rule: *rule, cost, bound: other.bound().map(|bound| bound.min(cost)) }
    };
    let mut costs: Vec<_> = found.iter().map(cost_of).collect();
    costs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(RuleCosts { plan, least_cost, left_out: rules.len() - costs.len(), rules: costs })
}
