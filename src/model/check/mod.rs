//! The one checker. It recomputes a plan from its design and flows, and shares no arithmetic
//! with the solvers: every rule is stated here a second time.

mod design;
mod facility;
mod limits;
mod operations;
mod stock;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use ndarray::Array2;

use super::{
    Account, BlockId, CostParts, Design, Id, Measure, Network, Performance, PeriodId, Plan, Point,
};
use operations::Operations;

/// Every rule that a plan breaks, in words.
pub type Faults = Vec<String>;

/// Checks a plan's feasibility, and gives its figures.
pub fn check(network: &Network, plan: &Plan) -> Result<Account, Faults> {
    let mut checker = Checker::new(network, &plan.design);
    checker.check_design();
    let mut slowest_lanes = HashMap::new();
    for block in network.blocks() {
        Operations::check(&mut checker, block, plan, &mut slowest_lanes);
    }
    checker.total_co2_cap();
    if checker.faults.is_empty() { Ok(checker.account) } else { Err(checker.faults) }
}

/// The rules that a design breaks whatever its flows.
pub fn design_faults(network: &Network, design: &Design) -> Faults {
    let mut checker = Checker::new(network, design);
    checker.check_design();
    checker.faults
}

/// Checks a plan, and that its cost and second objective are as claimed.
pub fn check_claim(
    network: &Network,
    plan: &Plan,
    claim: Point,
    measure: Measure,
) -> Result<Account, Faults> {
    let account = check(network, plan)?;
    let real = account.point(measure);
    let second = if measure.is_co2() { "CO2" } else { "delay" };
    let faults: Faults = [("cost", claim.cost, real.cost), (second, claim.impact, real.impact)]
        .into_iter()
        .filter_map(|(what, stated, real)| misstated(what, stated, real))
        .collect();
    if faults.is_empty() { Ok(account) } else { Err(faults) }
}

/// The fault, if a figure of a plan is not as stated.
pub fn misstated(what: &str, stated: f64, real: f64) -> Option<String> {
    (!is_near(stated, real)).then(|| format!("its {what} is stated as {stated} but is {real}"))
}

/// The rounding error allowed in a figure of this size.
fn slack(size: f64) -> f64 {
    5e-5 + 5e-7 * size.abs()
}

fn is_near(value: f64, wanted: f64) -> bool {
    (value - wanted).abs() <= slack(wanted)
}

fn is_over(value: f64, most: f64) -> bool {
    value > most + slack(most)
}

struct Checker<'a> {
    network: &'a Network,
    design: &'a Design,
    account: Account,
    /// By period: what the open sites emit in a year, whatever they handle.
    standing_co2: Vec<f64>,
    faults: Faults,
}

impl<'a> Checker<'a> {
    fn new(network: &'a Network, design: &'a Design) -> Self {
        let account = Account {
            by_period: network.periods.map(|_| CostParts::default()),
            expected: Performance::default(),
            by_scenario: network.scenarios.map(|_| Default::default()),
            loads: Array2::zeros((network.sites.len(), network.blocks().len())),
            sold: Default::default(),
            dumped: Default::default(),
            holders: Default::default(),
        };
        let standing_co2 = vec![0.0; network.periods.len()];
        Self { network, design, account, standing_co2, faults: Vec::new() }
    }

    /// Enters what the design costs once, at a period's start.
    fn book_once(&mut self, period: PeriodId, costs: CostParts) {
        let cost = self.book_costs(period, 1.0, &costs);
        self.account.by_scenario.iter_mut().for_each(|own| own.0 += cost);
    }

    /// Enters what an open site costs and emits in each year of a period, in every scenario.
    fn book_open_site(&mut self, period: PeriodId, operating: f64, co2: f64) {
        let performance = Performance { co2, ..Performance::default() };
        let costs = CostParts { operating, ..CostParts::default() };
        let cost = self.book_yearly(period, 1.0, costs, &performance);
        self.standing_co2[period.index()] += co2;
        for own in self.account.by_scenario.iter_mut() {
            own.0 += cost;
            own.1.co2 += self.network.length(period) * co2;
        }
    }

    /// Enters what one block's flows cost and achieve in each year.
    fn book_flows(&mut self, block: BlockId, costs: CostParts, performance: &Performance) {
        let network = self.network;
        let period = network.period_of(block);
        let probability = network.scenario_of(block).probability;
        let cost = self.book_yearly(period, probability, costs, performance);
        let own = &mut self.account.by_scenario[network.scenario_id(block)];
        own.0 += cost;
        own.1.add(performance, network.length(period));
    }

    /// Gives the whole of these costs over the period, discounted and with the price of CO2.
    fn book_yearly(
        &mut self,
        period: PeriodId,
        probability: f64,
        mut costs: CostParts,
        performance: &Performance,
    ) -> f64 {
        let network = self.network;
        costs.co2 = network.co2_price(period) * performance.co2;
        self.account.expected.add(performance, probability * network.length(period));
        let all_years = CostParts::default().plus(network.annuity(period), &costs);
        self.book_costs(period, probability, &all_years)
    }

    /// Gives the whole of these costs, discounted from the period's start.
    fn book_costs(&mut self, period: PeriodId, probability: f64, costs: &CostParts) -> f64 {
        let divisor = self.network.discount_divisor(period);
        let booked = &mut self.account.by_period[period];
        *booked = booked.plus(probability / divisor, costs);
        costs.total() / divisor
    }
}
