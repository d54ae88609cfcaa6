//! Each customer's demand is met and its returns are collected, and a unit is late by what its
//! lane takes beyond the target.

use crate::formulation::gates::Trade;
use crate::model::{Lane, Network, PeriodId, Role, SiteId};

/// What a customer is promised for one trade in one period.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formulation) struct Promise {
    target: f64,
    weight: f64,
}

impl Promise {
    /// Of one unit on a lane that takes this long.
    pub fn delay(self, time: f64) -> f64 {
        self.weight * (time - self.target).max(0.0)
    }
}

pub(in crate::formulation) fn quantity(
    network: &Network,
    period: PeriodId,
    customer: SiteId,
    trade: Trade,
) -> f64 {
    let demand = network.demand(period, customer, trade.product);
    if trade.is_delivery { demand.quantity } else { demand.returns }
}

pub(in crate::formulation) fn promise(
    network: &Network,
    period: PeriodId,
    customer: SiteId,
    trade: Trade,
) -> Promise {
    let demand = network.demand(period, customer, trade.product);
    let settings = &network.settings;
    match trade.is_delivery {
        true => Promise { target: demand.delivery_target, weight: settings.delivery_weight },
        false => Promise { target: demand.collection_target, weight: settings.collection_weight },
    }
}

/// The delay of one unit on any lane; zero unless it touches a customer.
pub fn unit_delay(network: &Network, period: PeriodId, lane: &Lane) -> f64 {
    let trade =
        Trade { product: lane.product, is_delivery: network.role(lane.to) == Role::Customer };
    let (_, customer) = trade.parties(lane);
    if network.role(customer) != Role::Customer {
        return 0.0;
    }
    promise(network, period, customer, trade).delay(lane.time)
}
