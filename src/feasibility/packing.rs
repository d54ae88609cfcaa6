//! Proofs that single sourcing cannot work at some capacities, whatever happens behind the sites.
//!
//! Each bundle's groups that must be served go to one site, within its limits. That is bin packing,
//! which is tried out in full if it is small.

use crate::formulation::{Block, Capacities, Model, NOWHERE, OpenSite, Relation};

const MOST_NODES: usize = 200_000;

/// Why a block's bundles do not fit.
pub struct Misfit {
    pub block: usize,
    /// Those that fit no site even alone. If there are none, they only fail together.
    pub too_big: Vec<usize>,
}

/// What a bundle would take of each of one site's limits: rows and amounts.
type Usage = Vec<(usize, f64)>;

struct Packing {
    /// By bundle, those with the fewest ways first.
    ways: Vec<Vec<Usage>>,
    /// By row.
    room: Vec<f64>,
    nodes_left: usize,
}

/// `None` is no proof that they fit.
pub fn misfit(model: &Model<'_>, capacities: &Capacities) -> Option<Misfit> {
    model.blocks.iter().zip(capacities).enumerate().find_map(|(index, (block, capacities))| {
        let room = rooms(block, capacities);
        let mut ways: Vec<_> =
            block.bundles.iter().map(|bundle| ways(block, bundle, capacities, &room)).collect();
        let too_big: Vec<_> = (0..ways.len()).filter(|&bundle| ways[bundle].is_empty()).collect();
        let size = |ways: &[Usage]| {
            ways.first().and_then(|usage| usage.first()).map_or(0.0, |entry| entry.1)
        };
        ways.sort_by(|a, b| a.len().cmp(&b.len()).then(size(b).total_cmp(&size(a))));
        let may_fit =
            too_big.is_empty() && Packing { ways, room, nodes_left: MOST_NODES }.may_fit();
        (!may_fit).then_some(Misfit { block: index, too_big })
    })
}

/// By row: its upper limit with a hair to spare, or infinity if it is none on what is handled.
fn rooms(block: &Block, capacities: &[Option<OpenSite>]) -> Vec<f64> {
    let mut room = vec![f64::INFINITY; block.rows.len()];
    for (node, site) in
        block.nodes.iter().zip(capacities).filter_map(|(node, site)| Some((node, (*site)?)))
    {
        for row in node.rows.clone() {
            if matches!(block.rows[row].relation, Relation::WithinCapacity | Relation::AtMost(_)) {
                room[row] = block.right_side(node, row, site) * (1.0 + 1e-9) + 1e-7;
            }
        }
    }
    room
}

/// For each open site that could serve a bundle alone, what that takes.
fn ways(
    block: &Block,
    bundle: &[usize],
    capacities: &[Option<OpenSite>],
    room: &[f64],
) -> Vec<Usage> {
    let due: Vec<_> =
        bundle.iter().copied().filter(|&group| block.shortage_of(group).is_none()).collect();
    let ports = |group: usize| {
        let lanes = block.terms_of(group).iter().zip(&block.layer_of(group).servers);
        lanes
            .filter(|&(terms, &port)| terms.cost.is_finite() && port != NOWHERE)
            .map(|(_, &port)| &block.ports[port])
    };
    let Some(&first) = due.first() else { return vec![Usage::new()] };
    let mut nodes: Vec<_> =
        ports(first).map(|port| port.node).filter(|&node| capacities[node].is_some()).collect();
    nodes.dedup();
    let way = |node: usize| {
        let mut usage = Usage::new();
        for &group in &due {
            let port = ports(group).find(|port| port.node == node)?;
            for &(row, coefficient) in port.entries.iter().filter(|entry| room[entry.0].is_finite())
            {
                let amount = coefficient * block.groups[group].quantity;
                match usage.iter_mut().find(|entry| entry.0 == row) {
                    Some(entry) => entry.1 += amount,
                    None => usage.push((row, amount)),
                }
            }
        }
        usage.iter().all(|&(row, amount)| amount <= room[row]).then_some(usage)
    };
    nodes.into_iter().filter_map(way).collect()
}

impl Packing {
    /// Depth first. It also says yes when it gives up.
    fn may_fit(&mut self) -> bool {
        // By bundle that is placed: the place of its way.
        let mut placed: Vec<usize> = Vec::new();
        let mut next = 0;
        while let Some(ways) = self.ways.get(placed.len()).filter(|_| self.nodes_left > 0) {
            self.nodes_left -= 1;
            let fits =
                |way: &usize| ways[*way].iter().all(|&(row, amount)| amount <= self.room[row]);
            if let Some(way) = (next..ways.len()).find(fits) {
                ways[way].iter().for_each(|&(row, amount)| self.room[row] -= amount);
                placed.push(way);
                next = 0;
                continue;
            }
            let Some(last) = placed.pop() else { return false };
            self.ways[placed.len()][last]
                .iter()
                .for_each(|&(row, amount)| self.room[row] += amount);
            next = last + 1;
        }
        true
    }
}
