//! The one checker. It recomputes a plan from its design and flows, and shares no arithmetic
//! with the solvers: every rule is stated here a second time.

mod design;
mod operations;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use ndarray::Array2;

use super::account::Service;
use super::{Account, CostParts, Design, Id, Measure, Network, PeriodId, Plan, Point};
use operations::Operations;

/// Every rule that a plan breaks, in words.
pub type Faults = Vec<String>;

/// Checks a plan's feasibility, and gives its figures.
pub fn check(network: &Network, plan: &Plan) -> Result<Account, Faults> {
    let mut checker = Checker::new(network, &plan.design);
    checker.check_design();
    let mut slowest_lanes = HashMap::new();
    for block in network.blocks() {
        Operations::check(&mut checker, block, &plan.flows[block], &mut slowest_lanes);
    }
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
    let faults: Faults = [("cost", claim.cost, real.cost), (second, claim.delay, real.delay)]
        .into_iter()
        .filter(|&(_, stated, real)| !is_near(stated, real))
        .map(|(what, stated, real)| format!("its {what} is stated as {stated} but is {real}"))
        .collect();
    if faults.is_empty() { Ok(account) } else { Err(faults) }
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
    faults: Faults,
}

impl<'a> Checker<'a> {
    fn new(network: &'a Network, design: &'a Design) -> Self {
        let account = Account {
            by_period: network.periods.map(|_| CostParts::default()),
            total_delay: 0.0,
            worst_delay: 0.0,
            late_units: 0.0,
            co2: 0.0,
            delivery: Service::default(),
            collection: Service::default(),
            loads: Array2::zeros((network.sites.len(), network.blocks().len())),
        };
        Self { network, design, account, faults: Vec::new() }
    }

    /// Enters costs and CO2 that arise in a period with some probability.
    fn book(&mut self, period: PeriodId, probability: f64, mut costs: CostParts, co2: f64) {
        let settings = &self.network.settings;
        let growth: f64 =
            std::iter::repeat_n(1.0 + settings.discount_rate, period.index()).product();
        costs.co2 = settings.co2_price * co2;
        let booked = &mut self.account.by_period[period];
        *booked = booked.plus(probability / growth, &costs);
        self.account.co2 += probability * co2;
    }
}
