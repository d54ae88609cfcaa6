//! A run's plans, with their sites and flows by name.

use std::sync::Arc;

use super::Run;
use crate::front::FrontPlan;
use crate::model::{BlockId, Investment};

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
    /// The plans, cheapest first: cost strictly rises and delay, or CO2, strictly falls. Never empty.
    pub fn plans(&self) -> &[FrontPlan] {
        &self.front.plans
    }

    /// The recommended plan: the best at the `delay_price` of the settings, or without one the plan
    /// that balances cost against delay.
    pub fn knee(&self) -> &FrontPlan {
        &self.front.plans[self.front.knee()]
    }

    /// The sites that a plan of this run opens, each with the label of the period.
    pub fn openings(&self, plan: &FrontPlan) -> Vec<(&str, &str)> {
        let openings = self.changes(plan).filter(|(.., made)| made.opens);
        openings.map(|(site, period, _)| (site, period)).collect()
    }

    /// The sites that a plan of this run closes, each with the label of its first closed period.
    pub fn closings(&self, plan: &FrontPlan) -> Vec<(&str, &str)> {
        let closings = self.changes(plan).filter(|(.., made)| made.closes);
        closings.map(|(site, period, _)| (site, period)).collect()
    }

    /// The sites that a plan of this run expands, each with the period and its number of steps.
    pub fn expansions(&self, plan: &FrontPlan) -> Vec<(&str, &str, u32)> {
        let expansions = self.changes(plan).filter(|(.., made)| made.steps > 0);
        expansions.map(|(site, period, made)| (site, period, made.steps)).collect()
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

    fn changes(&self, plan: &FrontPlan) -> impl Iterator<Item = (&str, &str, Investment)> {
        let network = &self.instance.network;
        let design = Some(&plan.plan.design).filter(|design| design.fits(network));
        let investments = design.into_iter().flat_map(|design| design.investments(network));
        let named = |made: Investment| {
            (&*network.sites[made.site].name, &*network.periods[made.period], made)
        };
        investments.map(named).collect::<Vec<_>>().into_iter()
    }
}
