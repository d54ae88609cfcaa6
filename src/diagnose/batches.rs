//! A quick sign that a network with many products can be routed.
//!
//! Products meet only in the sites' capacities, yet each pivot there touches them all. So each batch
//! of products gets its share of every capacity, and is routed alone. If all fit, the whole does.

use std::ops::Range;

use ndarray::Axis;

use super::{Verdict, route_fully_built};
use crate::model::{Id, Lane, Network, ProductId, Role, Site};

const BATCH_SIZE: usize = 16;

/// False says nothing: a batch may need more than its share of some site.
pub fn fit_one_by_one(network: &Network) -> bool {
    let count = network.products.len();
    let is_dated = |site: &Site| !site.dated_terms.is_empty();
    let is_tied = network.ties_products() || network.has_stock();
    if count <= BATCH_SIZE || is_tied || network.sites.iter().any(is_dated) {
        return false;
    }
    let mut lanes = vec![Vec::new(); count.div_ceil(BATCH_SIZE)];
    for lane in network.lanes.iter() {
        let product = ProductId::new(lane.product.index() % BATCH_SIZE);
        lanes[lane.product.index() / BATCH_SIZE].push(Lane { product, ..*lane });
    }
    let all = volumes(network, 0..count);
    lanes.into_iter().zip((0..).step_by(BATCH_SIZE)).all(|(lanes, first)| {
        let products = first..count.min(first + BATCH_SIZE);
        let own = volumes(network, products.clone());
        let shares = [0, 1].map(|way| if own[way] > 0.0 { own[way] / all[way] } else { 0.0 });
        route_fully_built(&batch(network, products, lanes, shares)).0 == Verdict::Optimal
    })
}

/// Of deliveries and of returns, over all blocks.
fn volumes(network: &Network, products: Range<usize>) -> [f64; 2] {
    let mut volumes = [0.0; 2];
    for product in products.map(ProductId::new) {
        for block in network.blocks() {
            let (demand, returns) = network.total_demand(block, product);
            volumes[0] += network.products[product].volume * demand;
            volumes[1] += network.products[product].volume * returns;
        }
    }
    volumes
}

/// The network of some products, with these shares of the capacities for deliveries and for returns.
fn batch(network: &Network, products: Range<usize>, lanes: Vec<Lane>, shares: [f64; 2]) -> Network {
    let ids = || products.clone().map(ProductId::new);
    let sites = network.sites.iter().map(|site| {
        let is_for_returns =
            matches!(site.role, Role::Collection | Role::Recovery | Role::Disposal);
        let share = shares[usize::from(is_for_returns)];
        Site {
            name: String::new(),
            capacity: if site.capacity.is_finite() { share * site.capacity } else { site.capacity },
            expansion_size: share * site.expansion_size,
            yields: Vec::new(),
            processes: Vec::new(),
            outages: site.outages.clone(),
            dated_terms: Default::default(),
            stock: Default::default(),
            safety_stock: None,
            decided: site.decided.clone(),
            in_period: site.in_period.clone(),
            for_product: ids().map(|id| site.for_product[id]).collect(),
            ..*site
        }
    });
    Network {
        periods: network.periods.clone(),
        scenarios: network.scenarios.clone(),
        products: ids().map(|id| network.products[id].clone()).collect(),
        modes: network.modes.clone(),
        sites: sites.collect(),
        lanes: lanes.into_iter().collect(),
        ranges: Vec::new(),
        roads: network.roads.clone(),
        demand: network.demand.slice_axis(Axis(2), products.clone().into()).to_owned(),
        scrap_rates: network.scrap_rates.slice_axis(Axis(1), products.clone().into()).to_owned(),
        hybrids: Vec::new(),
        counts: network.counts.clone(),
        period_rules: network.period_rules.clone(),
        flow_limits: Vec::new(),
        settings: network.settings.clone(),
    }
}
