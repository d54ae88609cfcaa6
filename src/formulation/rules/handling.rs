//! What a site handles, and what it charges for that.
//!
//! Where a site passes on all that it gets, the model counts on the side that faces the customers.
//! That leaves the port on the other side with its balance as its only entry.

use crate::formulation::builder::SiteBuilder;
use crate::formulation::gates::Gate;
use crate::model::{Lane, Network, ProductId, Role, SiteId, Stream};

/// The gates at which a site counts a product against its limits.
pub(super) fn counted_gates(site: &SiteBuilder<'_, '_>, product: ProductId) -> Vec<Gate> {
    match site.site.role {
        Role::Disposal => vec![Gate::In(Stream::Scrap)],
        Role::Collection => vec![Gate::In(Stream::Returns)],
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

/// Transport, and the handling at either end, for one unit on a lane.
pub fn full_unit_cost(network: &Network, lane: &Lane) -> f64 {
    let charge = |site: SiteId| network.sites[site].for_product[lane.product].unit_cost;
    let sending = if network.role(lane.from).is_source() { charge(lane.from) } else { 0.0 };
    let receiving = match network.role(lane.to) {
        Role::Plant | Role::Customer => 0.0,
        _ => charge(lane.to),
    };
    lane.unit_cost + sending + receiving
}
