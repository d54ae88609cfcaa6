//! A run's plans, with their sites and flows by name.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::Run;
use crate::front::FrontPlan;
use crate::model::BlockId;

/// A row of `flows.csv`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow<'a> {
    /// A site or a customer.
    pub from: &'a str,
    /// A site or a customer.
    pub to: &'a str,
    /// Its name.
    pub product: &'a str,
    /// Its label.
    pub period: &'a str,
    /// In units, above 0.
    pub quantity: f64,
    /// Empty if the lane names none.
    pub mode: &'a str,
    /// Empty if the instance has none.
    pub scenario: &'a str,
}

impl Run {
    /// The plans, cheapest first. Never empty. With two objectives, cost strictly rises and delay, or
    /// CO2, strictly falls. With three, delay and CO2 may rise or fall.
    pub fn plans(&self) -> &[FrontPlan] {
        &self.front.plans
    }

    /// The recommended plan: the best at the `delay_price` of the settings, or without one the plan
    /// that balances cost against the run's other objectives.
    pub fn knee(&self) -> &FrontPlan {
        &self.front.plans[self.front.knee()]
    }

    /// The sites that a plan opens, each with the label of the period.
    #[deprecated(note = "use `FrontPlan::changes`")]
    pub fn openings(&self, plan: &FrontPlan) -> Vec<(&str, &str)> {
        let openings = plan.changes().iter().filter(|change| change.opens);
        openings.map(|own| (self.lasting(&own.site), self.lasting(&own.period))).collect()
    }

    /// The sites that a plan closes, each with the label of its first closed period.
    #[deprecated(note = "use `FrontPlan::changes`")]
    pub fn closings(&self, plan: &FrontPlan) -> Vec<(&str, &str)> {
        let closings = plan.changes().iter().filter(|change| change.closes);
        closings.map(|own| (self.lasting(&own.site), self.lasting(&own.period))).collect()
    }

    /// The sites that a plan expands, each with the period and its number of steps.
    #[deprecated(note = "use `FrontPlan::changes`")]
    pub fn expansions(&self, plan: &FrontPlan) -> Vec<(&str, &str, u32)> {
        let expansions = plan.changes().iter().filter(|change| change.steps > 0);
        expansions
            .map(|own| (self.lasting(&own.site), self.lasting(&own.period), own.steps))
            .collect()
    }

    /// The flows of a plan of this run. `None` for a plan of another, whose lanes may differ.
    pub fn flows(&self, plan: &FrontPlan) -> Option<Vec<Flow<'_>>> {
        let network = &self.instance.network;
        self.plans().iter().find(|own| Arc::ptr_eq(&own.plan.design, &plan.plan.design))?;
        let in_block = |block: BlockId| {
            plan.plan.flows_in(network, block).map(move |(lane, quantity)| {
                let lane = &network.lanes[lane];
                Flow {
                    from: &network.sites[lane.from].name,
                    to: &network.sites[lane.to].name,
                    product: &network.products[lane.product].name,
                    period: &network.periods[network.period_of(block)],
                    quantity,
                    mode: &network.modes[lane.mode],
                    scenario: &network.scenario_of(block).name,
                }
            })
        };
        Some(network.blocks().flat_map(in_block).collect())
    }

    /// A name as this run has it. One that it lacks is kept for good, once, as a caller may hold it
    /// for longer than the plan.
    fn lasting(&self, name: &str) -> &str {
        static FOREIGN: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let network = &self.instance.network;
        let mut own = network.periods.iter().chain(network.sites.iter().map(|site| &site.name));
        if let Some(own) = own.find(|own| *own == name) {
            return own;
        }
        let mut foreign = FOREIGN.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = foreign.get(name).copied().unwrap_or_else(|| String::from(name).leak());
        foreign.insert(kept);
        kept
    }
}
