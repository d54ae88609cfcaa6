//! The volume that a site handles, over all products, stays within its capacity.
//!
//! In an outage each unit takes more of it, so a level means the same capacity in every block. With
//! nothing available, the limits on units see to it.

use super::handling::counted_gates;
use crate::formulation::builder::SiteBuilder;
use crate::formulation::{Limit, Relation};

pub fn add(site: &mut SiteBuilder<'_, '_>) {
    let row = site.add_limit("capacity", Relation::WithinCapacity, None, Limit::Capacity);
    for product in site.products.clone() {
        for gate in counted_gates(site, product) {
            let port = site.port(product, gate);
            site.count(
                port,
                row,
                site.site.capacity_taken(site.block, site.volume_of_lot(product)),
            );
        }
    }
}
