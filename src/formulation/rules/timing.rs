//! A period in which nothing may be built shares the design of the one before it.
//!
//! So the model's periods, the *design periods*, are stretches of the network's. Each begins with the
//! first period, or with one that may build.

use crate::model::{Id, Network, PeriodId};

/// The network's period with which each begins.
pub fn first_periods(network: &Network) -> Vec<PeriodId> {
    network.design_periods().into_iter().map(|stretch| PeriodId::new(stretch.start)).collect()
}

pub fn design_period_of(network: &Network, period: PeriodId) -> usize {
    network
        .period_rules
        .iter()
        .take(period.index() + 1)
        .skip(1)
        .filter(|rules| rules.may_build)
        .count()
}

/// Whether the first design period must keep the sites as they stand.
pub fn starts_frozen(network: &Network) -> bool {
    network.period_rules.first().is_some_and(|rules| !rules.may_build)
}
