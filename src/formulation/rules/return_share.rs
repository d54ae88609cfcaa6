//! Returns take at most `return_share` of a distribution site's capacity before expansion.

use super::handling::relays_returns;
use crate::formulation::builder::SiteBuilder;
use crate::formulation::gates::Gate;
use crate::formulation::{Limit, Relation};
use crate::model::{Network, SiteId, Stream};

/// The volume of returns that a distribution site may pass on in a period.
pub fn room(network: &Network, site: SiteId) -> f64 {
    let site = &network.sites[site];
    if site.return_share == 0.0 {
        return 0.0;
    }
    let room = site.return_share * site.capacity;
    if network.settings.whole_units { (room + 1e-9).floor() } else { room }
}

pub(super) fn add(site: &mut SiteBuilder<'_, '_>) {
    let mut products = site.products.clone();
    products.retain(|&product| relays_returns(site, product));
    let room = room(site.network, site.id);
    if products.is_empty() || room.is_infinite() {
        return;
    }
    let row = site.add_limit("room", Relation::AtMost(room), None, Limit::ReturnShare);
    for product in products {
        let port = site.port(product, Gate::In(Stream::Returns));
        site.add_entry(port, row, site.volume_of_lot(product));
        if room == 0.0 {
            site.cap(port, 0.0);
        }
    }
}
