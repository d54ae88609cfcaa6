//! What a site handles, and what it charges for that.
//!
//! Where a site passes on all that it gets, the model counts on the side that faces the customers.
//! That leaves the port on the other side with its balance as its only entry. Handling is charged
//! on the lanes, unless a store lies between those and the site.

use crate::formulation::builder::SiteBuilder;
use crate::formulation::gates::Gate;
use crate::model::{
    Lane, Network, PeriodId, ProductId, ProductTerms, Role, SiteId, StockId, StockStage, Stream,
};

/// The gates at which a site counts a product against its limits.
pub(super) fn counted_gates(site: &SiteBuilder<'_, '_>, product: ProductId) -> Vec<Gate> {
    match site.site.role {
        Role::Disposal => vec![Gate::In(Stream::Scrap)],
        Role::Collection => vec![Gate::In(Stream::Returns)],
        Role::Recovery if site.changes_goods => vec![Gate::In(Stream::Goods)],
        _ if relays_returns(site, product) => {
            vec![Gate::Out(Stream::Goods), Gate::In(Stream::Returns)]
        }
        _ => vec![Gate::Out(Stream::Goods)],
    }
}

/// Whether returns may pass through a site unsorted.
pub(super) fn relays_returns(site: &SiteBuilder<'_, '_>, product: ProductId) -> bool {
    let gates = [Gate::In(Stream::Returns), Gate::Out(Stream::Returns)];
    site.site.role == Role::Distribution && gates.iter().any(|&gate| site.has_lanes(product, gate))
}

/// Transport, the handling at either end, and the price of their CO2, for one unit on a lane.
pub fn full_unit_cost(network: &Network, period: PeriodId, lane: &Lane) -> f64 {
    let cost = with_handling(network, period, lane, lane.unit_cost, |terms| terms.unit_cost);
    let price = network.co2_price(period);
    if price > 0.0 { cost + price * full_unit_co2(network, period, lane) } else { cost }
}

pub fn full_unit_co2(network: &Network, period: PeriodId, lane: &Lane) -> f64 {
    with_handling(network, period, lane, lane.co2, |terms| terms.co2)
}

/// The cost and the CO2 of handling that one unit takes on between a site and its store.
pub(super) fn through_store(network: &Network, period: PeriodId, id: StockId) -> [f64; 2] {
    let site = &network.sites[id.site];
    let terms = site.terms(period, id.product);
    let is_charged = id.stage == StockStage::beside_handling(site.role);
    if is_charged { [terms.unit_cost, terms.co2] } else { [0.0; 2] }
}

#[inline]
fn with_handling(
    network: &Network,
    period: PeriodId,
    lane: &Lane,
    own: f64,
    figure: impl Fn(&ProductTerms) -> f64,
) -> f64 {
    let charge = |site: SiteId| {
        let site = &network.sites[site];
        let is_behind_store = site.has_store(StockStage::beside_handling(site.role));
        if is_behind_store { 0.0 } else { figure(site.terms(period, lane.product)) }
    };
    let sending = if network.role(lane.from).is_source() { charge(lane.from) } else { 0.0 };
    let receiving = match network.role(lane.to) {
        Role::Plant | Role::Customer => 0.0,
        _ => charge(lane.to),
    };
    own + sending + receiving
}
