//! Each customer's demand is met and its returns are collected, unless it has a price for leaving
//! them. A delivery may earn a price. A unit is late by what its lane takes beyond the target.

use ndarray::Array2;

use super::handling::{full_unit_co2, full_unit_cost};
use crate::formulation::gates::Trade;
use crate::model::{BlockId, DelayMeasure, Id, Lane, Measure, Network, Point, Role, SiteId};

/// What a customer is promised for one trade in one block.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formulation) struct Promise {
    target: f64,
    weight: f64,
    /// For each unit that is left out; infinite if none may be.
    penalty: f64,
    /// Whether a unit that is left out is not late.
    is_optional: bool,
    /// Earned for each unit.
    pub price: f64,
}

/// By customer and trade: the time of its slowest lane. Empty if there can be no shortage.
pub(in crate::formulation) struct SlowestTimes(Array2<f64>);

impl Promise {
    /// The second objective of one unit on a lane that takes this long, or that emits this much.
    #[inline]
    pub fn delay(self, figure: f64, measure: Measure) -> f64 {
        match measure.delay {
            _ if measure.is_co2() => figure,
            DelayMeasure::Late => {
                if figure > self.target {
                    self.weight
                } else {
                    0.0
                }
            }
            DelayMeasure::Total | DelayMeasure::Worst => {
                self.weight * (figure - self.target).max(0.0)
            }
        }
    }

    pub fn may_be_broken(self) -> bool {
        self.penalty.is_finite()
    }

    /// Of a unit that is left out. It is as late as on the slowest lane, and never on time.
    pub fn broken(self, slowest_time: f64, measure: Measure) -> Point {
        let impact = match measure.delay {
            _ if measure.is_co2() || self.is_optional => 0.0,
            DelayMeasure::Late => self.weight,
            DelayMeasure::Total | DelayMeasure::Worst => self.delay(slowest_time, measure),
        };
        Point { cost: self.penalty, impact }
    }
}

impl SlowestTimes {
    pub fn of(&self, customer: SiteId, trade: Trade) -> f64 {
        self.0.get([customer.index(), trade.index()]).copied().unwrap_or(0.0)
    }
}

pub(in crate::formulation) fn slowest_times(network: &Network) -> SlowestTimes {
    if !network.allows_shortage() {
        return SlowestTimes(Array2::zeros((0, 0)));
    }
    let mut times = Array2::<f64>::zeros((network.sites.len(), 2 * network.products.len()));
    for lane in network.lanes.iter() {
        if let Some((customer, trade)) = customer_of(network, lane) {
            let time = &mut times[[customer.index(), trade.index()]];
            *time = time.max(lane.time);
        }
    }
    SlowestTimes(times)
}

pub(in crate::formulation) fn quantity(
    network: &Network,
    block: BlockId,
    customer: SiteId,
    trade: Trade,
) -> f64 {
    let demand = network.demand(block, customer, trade.product);
    if trade.is_delivery { demand.quantity } else { demand.returns }
}

pub(in crate::formulation) fn promise(
    network: &Network,
    block: BlockId,
    customer: SiteId,
    trade: Trade,
) -> Promise {
    let demand = network.demand(block, customer, trade.product);
    let settings = &network.settings;
    match trade.is_delivery {
        true => Promise {
            target: demand.delivery_target,
            weight: settings.delivery_weight,
            penalty: demand.shortage_cost,
            is_optional: demand.is_optional,
            price: demand.price,
        },
        false => Promise {
            target: demand.collection_target,
            weight: settings.collection_weight,
            penalty: demand.uncollected_cost,
            is_optional: false,
            price: 0.0,
        },
    }
}

fn customer_of(network: &Network, lane: &Lane) -> Option<(SiteId, Trade)> {
    let trade =
        Trade { product: lane.product, is_delivery: network.role(lane.to) == Role::Customer };
    let (_, customer) = trade.parties(lane);
    (network.role(customer) == Role::Customer).then_some((customer, trade))
}

/// What one unit on any lane adds to the second objective, before the block's weight.
pub fn unit_delay(network: &Network, block: BlockId, lane: &Lane, measure: Measure) -> f64 {
    if measure.is_co2() {
        return full_unit_co2(network, network.period_of(block), lane);
    }
    let impact =
        |(customer, trade)| promise(network, block, customer, trade).delay(lane.time, measure);
    customer_of(network, lane).map_or(0.0, impact)
}

/// What one unit on any lane costs, less what it earns, before the block's weight.
pub fn net_unit_cost(network: &Network, block: BlockId, lane: &Lane) -> f64 {
    let price = |(customer, trade)| promise(network, block, customer, trade).price;
    full_unit_cost(network, network.period_of(block), lane)
        - customer_of(network, lane).map_or(0.0, price)
}
