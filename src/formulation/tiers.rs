//! Which sites can stand in for each other.
//!
//! A tier is the sites of one role that lie equally many lanes of that role from the customers' side.
//! So central DCs that only feed regional ones are a tier apart, and so are sorting centres that only
//! take from drop-off points.

use std::collections::BTreeMap;

use super::gates::Survey;
use crate::model::{IdVec, Network, Role, SiteId};

/// Sets of nodes. Each node is in one.
pub fn tiers(network: &Network, survey: &Survey) -> Vec<Vec<usize>> {
    let depths = depths(network, survey);
    let mut tiers: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (node, &site) in survey.sites.iter().enumerate() {
        tiers.entry((network.role(site), depths[site].unwrap_or(0))).or_default().push(node);
    }
    tiers.into_values().collect()
}

/// By site; `None` if no lanes lead from it to the customers' side.
fn depths(network: &Network, survey: &Survey) -> IdVec<SiteId, Option<usize>> {
    let takes_back = |site: SiteId| {
        matches!(network.role(site), Role::Collection | Role::Recovery | Role::Disposal)
    };
    let mut depths = network.sites.map(|_| None);
    for &site in &survey.sites {
        let meets_customers =
            network.products.ids().any(|product| survey.with_customers.has_any(site, product));
        depths[site] = meets_customers.then_some(0);
    }
    // Each with the site that is nearer to the customers first.
    let mut within_role = Vec::new();
    for lane in survey.facility_lanes.iter().map(|&id| &network.lanes[id]) {
        match (network.role(lane.from), network.role(lane.to)) {
            (from, to) if from == to && takes_back(lane.from) => {
                within_role.push((lane.from, lane.to))
            }
            (from, to) if from == to => within_role.push((lane.to, lane.from)),
            (Role::Supplier, Role::Recovery) | (Role::Distribution, Role::Plant) => {}
            _ if takes_back(lane.to) => depths[lane.to] = Some(0),
            _ if takes_back(lane.from) => {}
            _ => depths[lane.from] = Some(0),
        }
    }
    for depth in 0.. {
        let is_next = |&&(near, far): &&(SiteId, SiteId)| {
            depths[near] == Some(depth) && depths[far].is_none()
        };
        let next: Vec<_> = within_role.iter().filter(is_next).map(|pair| pair.1).collect();
        if next.is_empty() {
            break;
        }
        next.into_iter().for_each(|site| depths[site] = Some(depth + 1));
    }
    depths
}
