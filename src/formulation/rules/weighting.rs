//! Later money is discounted, a long period counts for each of its years, and each scenario counts by
//! its probability.

use crate::model::{BlockId, Id, Measure, Network, PeriodId, Point, SiteId};

fn years_before(network: &Network, period: PeriodId) -> u32 {
    network.period_rules.iter().take(period.index()).map(|rules| rules.length).sum()
}

fn worth_after(network: &Network, years: u32) -> f64 {
    libm::pow(1.0 + network.settings.discount_rate, -f64::from(years))
}

/// What money at a period's start is worth in the first period.
pub fn discount(network: &Network, period: PeriodId) -> f64 {
    worth_after(network, years_before(network, period))
}

/// The same for money in each of its years.
pub fn yearly(network: &Network, period: PeriodId) -> f64 {
    let first = years_before(network, period);
    (first..first + network.period_rules[period].length)
        .map(|year| worth_after(network, year))
        .sum()
}

/// The same for the price of an opening or a step, less what that is still worth at the end.
pub fn of_investment(network: &Network, site: SiteId, period: PeriodId) -> f64 {
    let years_left =
        years_before(network, PeriodId::new(network.periods.len())) - years_before(network, period);
    let used_up =
        network.sites[site].life.map_or(1.0, |life| (f64::from(years_left) / life).min(1.0));
    discount(network, period) * used_up
}

/// What a block's cost and second objective count for. The worst delay is the worst of any block.
pub fn of_block(network: &Network, block: BlockId, measure: Measure) -> Point {
    let probability = network.scenario_of(block).probability;
    let period = network.period_of(block);
    Point {
        cost: probability * yearly(network, period),
        impact: if measure.is_worst() { 1.0 } else { probability * network.length(period) },
    }
}
