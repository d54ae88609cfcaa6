//! A site handles at most `max_units` of a product in a period, or what an outage leaves of that.

use super::handling::counted_gates;
use crate::formulation::builder::SiteBuilder;
use crate::formulation::{Limit, Relation};
use crate::model::Network;

/// As much of a limit on units, a site's or a lane's, as can be used.
pub fn countable(network: &Network, units: f64) -> f64 {
    if network.settings.whole_units { units.floor() } else { units }
}

pub fn add(site: &mut SiteBuilder<'_, '_>) {
    for product in site.products.clone() {
        let stated =
            site.site.available(site.block, site.site.terms(site.period, product).max_units);
        if stated.is_infinite() {
            continue;
        }
        let units = countable(site.network, stated);
        let lot = site.lot(product).units;
        let relation = Relation::AtMost(units / lot);
        let row = site.add_limit("units", relation, Some(product), Limit::MaxUnits(product));
        for gate in counted_gates(site, product) {
            let port = site.port(product, gate);
            site.add_entry(port, row, 1.0);
            site.cap(port, stated / lot);
        }
    }
}
