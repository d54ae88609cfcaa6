//! What a solved block's prices say of the other lanes and sites that its customers could use.

use crate::formulation::NOWHERE;
use crate::lp::routing::Simplex;
use crate::lp::routing::simplex::AT_LOWER;

/// The most groups that may change, beside those already split, and the lanes that each may use.
pub const FREE_GROUPS: usize = 160;
pub const LANES_PER_GROUP: usize = 8;
const LANES_PER_PORT: usize = 12;

/// In place of a node: the bundle is left unserved.
pub const NO_NODE: usize = usize::MAX;

/// A group's open lanes, as their price and server, best first.
pub fn priced_lanes(solved: &Simplex<'_>, group: usize) -> Vec<(f64, usize)> {
    let layer = solved.block.groups[group].layer as usize;
    let ports = &solved.block.layers[layer].servers;
    let values = solved.lane_values(group);
    let price = |&server: &usize| (values.at(server) - solved.prices.port[ports[server]], server);
    let open_servers = solved.keys.layers[layer].open_servers.iter();
    let mut lanes: Vec<_> = open_servers.map(price).filter(|lane| lane.0.is_finite()).collect();
    lanes.sort_by(|a, b| a.0.total_cmp(&b.0));
    lanes
}

/// [`NO_NODE`] for the server that leaves a group unserved.
pub fn node_of(solved: &Simplex<'_>, group: usize, server: usize) -> usize {
    match solved.block.layer_of(group).servers[server] {
        NOWHERE => NO_NODE,
        port => solved.block.ports[port].node,
    }
}

/// One way to serve a whole bundle.
pub struct Source {
    pub node: usize,
    /// What the bundle's groups then cost more than each at its own best, at the block's prices.
    pub regret: f64,
    /// By group of the bundle: its best server, which is the node's or leaves it unserved.
    pub servers: Vec<usize>,
}

/// The best ways to serve a bundle, best first: at most so many.
pub fn sources(solved: &Simplex<'_>, bundle: &[usize], most: usize) -> Vec<Source> {
    let lanes: Vec<_> = bundle.iter().map(|&group| priced_lanes(solved, group)).collect();
    let mut nodes = Vec::new();
    for (&group, lanes) in bundle.iter().zip(&lanes) {
        let own = lanes.iter().map(|&(_, server)| node_of(solved, group, server));
        nodes.extend(own.take(if bundle.len() == 1 { 4 * most } else { usize::MAX }));
    }
    nodes.sort_unstable();
    nodes.dedup();
    let source = |node: usize| {
        let mut source = Source { node, regret: 0.0, servers: Vec::new() };
        for (&group, lanes) in bundle.iter().zip(&lanes) {
            let is_allowed =
                |lane: &&(f64, usize)| [node, NO_NODE].contains(&node_of(solved, group, lane.1));
            let &(price, server) = lanes.iter().find(is_allowed)?;
            source.regret += solved.block.groups[group].quantity * (price - lanes[0].0);
            source.servers.push(server);
        }
        Some(source)
    };
    let mut sources: Vec<_> = nodes.into_iter().filter_map(source).collect();
    sources.sort_by(|a, b| a.regret.total_cmp(&b.regret));
    sources.truncate(most);
    sources
}

/// By bundle: the nodes that it uses, and if it is near to using others, the best of those.
pub fn promising_nodes(solved: &Simplex<'_>) -> Vec<Vec<usize>> {
    let block = solved.block;
    let mut used = vec![Vec::new(); block.groups.len()];
    solved.for_each_group_flow(|group, server, _| used[group].push(node_of(solved, group, server)));
    let mut nodes = Vec::new();
    let mut ranked = Vec::new();
    for (index, bundle) in block.bundles.iter().enumerate() {
        let mut own: Vec<_> =
            bundle.iter().flat_map(|&group| used[group].iter().copied()).collect();
        own.retain(|&node| node != NO_NODE);
        own.sort_unstable();
        own.dedup();
        let others = sources(solved, bundle, LANES_PER_GROUP);
        let second = others.get(1).map_or(f64::INFINITY, |source| source.regret);
        ranked.push((if own.len() > 1 { f64::NEG_INFINITY } else { second }, index, others));
        nodes.push(own);
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut free_groups = 0;
    for (regret, index, others) in ranked {
        if free_groups >= FREE_GROUPS && regret > f64::NEG_INFINITY {
            break;
        }
        free_groups += block.bundles[index].len();
        let own = &mut nodes[index];
        own.extend(others.iter().map(|source| source.node).filter(|&node| node != NO_NODE));
        own.sort_unstable();
        own.dedup();
    }
    nodes
}

/// By activity: whether it joins open sites, and is in use or among the cheapest of either end.
pub fn promising_activities(solved: &Simplex<'_>) -> Vec<bool> {
    let block = solved.block;
    let mut is_kept: Vec<_> = solved.states.iter().map(|&state| state != AT_LOWER).collect();
    let mut ranked = Vec::new();
    for port in &block.ports {
        let activities = port.links.iter().map(|link| link.activity as usize);
        ranked.clear();
        ranked.extend(activities.map(|index| (solved.prices.reduced_cost(block, index), index)));
        ranked.retain(|(reduced_cost, _)| reduced_cost.is_finite());
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.iter().take(LANES_PER_PORT).for_each(|&(_, index)| is_kept[index] = true);
    }
    is_kept
}
