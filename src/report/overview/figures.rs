//! The figures by which a planner can tell whether a network is the one that was meant.

use std::collections::BTreeMap;

use ndarray::Array2;
use serde::Serialize;

use crate::model::{BlockId, Id, Network, Role, SiteId, Status};

/// Units of all products.
#[derive(Serialize)]
pub struct Traffic {
    pub period: String,
    pub demand: f64,
    pub returns: f64,
}

/// A role's sites, in the period in which it is most loaded. All figures are volumes.
#[derive(Serialize)]
pub struct Tier {
    pub role: &'static str,
    pub sites: usize,
    pub period: String,
    /// If all of its kind passes through it.
    pub load: f64,
    /// Of the sites that are open anyway, of all, and of all with every expansion. Infinite if
    /// unlimited.
    pub open_capacity: f64,
    pub capacity: f64,
    pub expanded_capacity: f64,
}

#[derive(Serialize)]
pub struct Leg {
    pub from: &'static str,
    pub to: &'static str,
    pub lanes: usize,
    /// The least and the most.
    pub unit_cost: [f64; 2],
    pub time: [f64; 2],
}

/// A customer's worst case among its products and periods.
#[derive(Serialize)]
pub struct Late {
    pub customer: String,
    pub target: f64,
    /// Of its fastest lane; infinite if it has none.
    pub time: f64,
}

pub fn traffic(network: &Network) -> Vec<Traffic> {
    let of_block = |block: BlockId| {
        let totals: Vec<_> =
            network.products.ids().map(|id| network.total_demand(block, id)).collect();
        Traffic {
            period: network.label(block),
            demand: totals.iter().map(|own| own.0).sum(),
            returns: totals.iter().map(|own| own.1).sum(),
        }
    };
    network.blocks().map(of_block).collect()
}

/// The volumes that are delivered, returned, and scrapped at the collection sites' mean rate.
fn volumes(network: &Network, block: BlockId) -> [f64; 3] {
    let collectors: Vec<_> = network.with_role(Role::Collection).collect();
    let mut volumes = [0.0; 3];
    for (id, product) in network.products.entries() {
        let (demand, returns) = network.total_demand(block, id);
        let rates =
            collectors.iter().map(|&site| network.scrap_rate(network.period_of(block), site, id));
        let scrap_rate = rates.sum::<f64>() / collectors.len().max(1) as f64;
        volumes[0] += product.volume * demand;
        volumes[1] += product.volume * returns;
        volumes[2] += product.volume * returns * scrap_rate;
    }
    volumes
}

pub fn tiers(network: &Network) -> Vec<Tier> {
    let volumes: Vec<_> = network.blocks().map(|block| (block, volumes(network, block))).collect();
    let tier = |role: Role| {
        let sites: Vec<_> = network.with_role(role).map(|site| &network.sites[site]).collect();
        let load = |[delivered, returned, scrapped]: [f64; 3]| match role {
            Role::Supplier | Role::Plant => (delivered - returned + scrapped).max(0.0),
            Role::Collection => returned,
            Role::Recovery => returned - scrapped,
            Role::Disposal => scrapped,
            _ => delivered,
        };
        let &(block, peak) = volumes.iter().rev().max_by(|a, b| load(a.1).total_cmp(&load(b.1)))?;
        let usable = sites.iter().filter(|site| site.status != Status::Closed);
        (!sites.is_empty()).then(|| Tier {
            role: role.name(),
            sites: sites.len(),
            period: network.label(block),
            load: load(peak),
            open_capacity: sites.iter().map(|site| site.standing_capacity()).sum(),
            capacity: usable.map(|site| site.capacity).sum(),
            expanded_capacity: sites
                .iter()
                .map(|site| site.full_capacity(network.period_of(block)))
                .sum(),
        })
    };
    Role::ALL.into_iter().filter(|&role| role != Role::Customer).filter_map(tier).collect()
}

pub fn legs(network: &Network) -> Vec<Leg> {
    let mut legs = BTreeMap::new();
    for lane in network.lanes.iter() {
        let [from, to] = [lane.from, lane.to].map(|site| network.role(site));
        let leg = legs.entry((from, to)).or_insert(Leg {
            from: from.name(),
            to: to.name(),
            lanes: 0,
            unit_cost: [lane.unit_cost; 2],
            time: [lane.time; 2],
        });
        let widened = |[least, most]: [f64; 2], figure: f64| [least.min(figure), most.max(figure)];
        leg.lanes += 1;
        leg.unit_cost = widened(leg.unit_cost, lane.unit_cost);
        leg.time = widened(leg.time, lane.time);
    }
    legs.into_values().collect()
}

/// The customers with a delivery target that no lane meets, or with no lane at all; the latest first.
pub fn late_customers(network: &Network) -> Vec<Late> {
    let mut fastest =
        Array2::from_elem((network.sites.len(), network.products.len()), f64::INFINITY);
    for lane in
        network.lanes.iter().filter(|lane| network.sites[lane.from].status != Status::Closed)
    {
        let time = &mut fastest[[lane.to.index(), lane.product.index()]];
        *time = time.min(lane.time);
    }
    let excess = |late: &Late| late.time - late.target;
    let worst_case = |customer: SiteId| {
        let cases = network
            .blocks()
            .flat_map(|block| network.products.ids().map(move |product| (block, product)));
        let cases = cases.filter_map(|(block, product)| {
            let demand = network.demand(block, customer, product);
            let time = fastest[[customer.index(), product.index()]];
            let is_late = time > demand.delivery_target
                && (demand.delivery_target > 0.0 || time.is_infinite());
            (demand.quantity > 0.0 && is_late).then_some((demand.delivery_target, time))
        });
        let (target, time) = cases.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)))?;
        Some(Late { customer: network.sites[customer].name.clone(), target, time })
    };
    let mut late: Vec<_> = network.with_role(Role::Customer).filter_map(worst_case).collect();
    late.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
    late
}
