//! An open site handles at least its `min_throughput`, unless it has an outage.

use super::handling::counted_gates;
use crate::formulation::builder::{Seed, SiteBuilder};
use crate::formulation::gates::Survey;
use crate::model::{Network, SiteId};

pub(super) fn add(site: &mut SiteBuilder<'_, '_>) {
    if site.site.min_throughput == 0.0 || site.site.availability(site.block) < 1.0 {
        return;
    }
    site.add_minimum(site.site.min_throughput);
    let circling = circling_volume(site.network, site.survey(), site.id);
    for product in site.products.clone().into_iter().filter(|_| circling > 0.0) {
        let volume = site.volume_of_lot(product);
        for gate in counted_gates(site, product) {
            let port = site.port(product, gate);
            site.seed(port, Seed::Circles(circling / volume));
        }
    }
}

/// The volume that a plan may send round a circle of lanes, only to keep a site busy.
pub(in crate::formulation) fn circling_volume(
    network: &Network,
    survey: &Survey,
    site: SiteId,
) -> f64 {
    let least = network.sites[site].min_throughput;
    if least == 0.0
        || !network.products.ids().any(|product| survey.to_own_role.has_any(site, product))
    {
        return 0.0;
    }
    // The last whole unit may overshoot.
    let largest = network.products.iter().map(|product| product.volume).fold(0.0, f64::max);
    least + if network.settings.whole_units { largest } else { 0.0 }
}
