//! Parts that a plant's processes take, and that nothing brings or makes.

use std::collections::{BTreeMap, HashSet};

use super::names;
use crate::model::{Network, Role, Status};

/// A cause for each part that no plant which needs it can get.
pub fn unsupplied(network: &Network) -> Vec<String> {
    let is_there = |site| network.sites[site].status != Status::Closed;
    let lanes = network
        .lanes
        .iter()
        .filter(|lane| network.role(lane.to) == Role::Plant && is_there(lane.from));
    let arriving: HashSet<_> = lanes.map(|lane| (lane.to, lane.product)).collect();
    let mut takers: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for site in network.with_role(Role::Plant).filter(|&site| is_there(site)) {
        for product in network.products.ids().filter(|&id| network.sites[site].processes_take(id)) {
            takers.entry(product).or_default().push(site);
        }
    }
    takers.retain(|&part, sites| {
        !sites.iter().any(|&site| {
            arriving.contains(&(site, part)) || network.sites[site].is_intermediate(part)
        })
    });
    let cause = |(part, sites): (_, Vec<_>)| {
        let part: &String = &network.products[part].name;
        format!(
            "Nobody supplies {part}, which the processes of {} take. Add a supplier with lanes for it, \
             or a process that gives it.",
            names(network, &sites)
        )
    };
    takers.into_iter().map(cause).collect()
}
