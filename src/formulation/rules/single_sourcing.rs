//! A customer gets its deliveries from one site and gives its returns to one: all together, or
//! each product's alone.

use std::collections::BTreeMap;

use crate::formulation::Block;
use crate::model::{Network, SingleSource};

/// The sets of groups that must use the same node.
pub fn bundles(network: &Network, block: &Block) -> Vec<Vec<usize>> {
    let by_product = match network.settings.single_source {
        SingleSource::No => return Vec::new(),
        rule => rule == SingleSource::Product,
    };
    let mut bundles: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for layer in &block.layers {
        for group in layer.groups.clone() {
            let key = (
                layer.member,
                block.groups[group].customer,
                layer.is_delivery,
                by_product.then_some(layer.product),
            );
            bundles.entry(key).or_default().push(group);
        }
    }
    bundles.into_values().collect()
}
