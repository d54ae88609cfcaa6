//! The least volume that a tier's sites handle together in any plan.
//!
//! It is the optimum of a relaxation of the block: every site is fully built, each layer's
//! customers are two that may use any of its servers, those who must be served and those who need
//! not, and only the tier's load costs anything. Where stock links periods, a tier need not hold
//! its own peak. But it must hold its mean load over any *window* of the members that share a design.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::routing::{Perturbation, Pricing, Simplex, Verdict, duality};
use crate::formulation::{Block, Group, Layer, Model, NOWHERE, OpenSite};
use crate::model::{Id, LaneId, Point};

/// Nearly all costs here are equal, so ties are broken from the start.
const PERTURBATION: Perturbation = Perturbation { size: 1e-11 };
/// Every customer's lot also costs this, which gives the values a scale even if the load is zero.
const BASE_COST: f64 = 1.0;
/// Linked periods get about a thousand pivots: the solve asks so often whether to halt. Its prices
/// prove a bound wherever it stops.
const MOST_CHECKS: usize = 16;

/// By tier and period. It errs on the low side, and is zero for a tier with nothing to decide.
pub fn least_loads(model: &Model<'_>) -> Vec<Vec<f64>> {
    let capacities = model.relaxed_capacities();
    let in_block = |(block, capacities): (&Block, &Vec<Option<OpenSite>>)| {
        let relaxation = merged(block);
        let has_choice =
            |&tier: &usize| model.tiers[tier].iter().any(|&own| model.sites[own].has_choice());
        let windows = windows(model, block);
        let tiers = (0..model.tiers.len()).filter(has_choice);
        let cases: Vec<_> =
            tiers.flat_map(|tier| windows.iter().map(move |own| (tier, own))).collect();
        let load = |(tier, (period, window)): (usize, &(usize, Range<usize>))| {
            let nodes = model.tiers[tier].iter().flat_map(|&facility| block.nodes_of(facility));
            let ports = nodes
                .filter(|node| window.contains(&node.member))
                .flat_map(|own| own.ports.clone());
            (tier, *period, least_load(relaxation.clone(), ports, capacities) / window.len() as f64)
        };
        cases.into_par_iter().map(load).collect::<Vec<_>>()
    };
    let found: Vec<_> = model.blocks.par_iter().zip(&capacities).flat_map(in_block).collect();
    let mut loads = vec![vec![0.0_f64; model.periods]; model.tiers.len()];
    for (tier, period, load) in found {
        loads[tier][period] = loads[tier][period].max(load);
    }
    loads
}

/// The block with up to two groups in each layer. The second row of its terms allows shortage.
fn merged(block: &Block) -> Block {
    let mut merged = block.clone();
    merged.groups.clear();
    merged.bundles.clear();
    for layer in &mut merged.layers {
        let first_group = merged.groups.len();
        for (row, is_optional) in [false, true].into_iter().enumerate() {
            let own = layer
                .groups
                .clone()
                .filter(|&group| block.shortage_of(group).is_some() == is_optional);
            let quantity = own.clone().map(|group| block.groups[group].quantity).sum();
            let first = row * layer.servers.len();
            merged.groups.extend(own.take(1).map(|group| Group {
                quantity,
                first,
                ..block.groups[group]
            }));
        }
        layer.groups = first_group..merged.groups.len();
        layer.lanes = vec![LaneId::new(0); 2 * layer.servers.len()].into();
    }
    merged
}

/// The windows that are worth trying, each with its design period. Goods are made ahead of demand
/// and returns are handled after they come, so those are the busiest start and the busiest end of a
/// design period; and its busiest member, for the tiers that stock cannot relieve.
fn windows(model: &Model<'_>, block: &Block) -> Vec<(usize, Range<usize>)> {
    let mut delivered = vec![0.0; block.members.len()];
    let mut returned = delivered.clone();
    for layer in &block.layers {
        let lots: f64 = block.groups[layer.groups.clone()].iter().map(|own| own.quantity).sum();
        let volumes = if layer.is_delivery { &mut delivered } else { &mut returned };
        volumes[layer.member] +=
            lots * layer.lot.units * model.network.products[layer.product].volume;
    }
    let busiest = |volumes: &[f64], windows: Vec<Range<usize>>| {
        let mean = |own: &Range<usize>| volumes[own.clone()].iter().sum::<f64>() / own.len() as f64;
        windows.into_iter().max_by(|a, b| mean(a).total_cmp(&mean(b)))
    };
    let period_of =
        |member: usize| model.design_period(model.network.period_of(block.members[member]));
    let members: Vec<_> = (0..block.members.len()).collect();
    let mut windows = Vec::new();
    for own in members.chunk_by(|&a, &b| period_of(a) == period_of(b)) {
        let all = own[0]..own[0] + own.len();
        let candidates = [
            busiest(&delivered, all.clone().map(|last| all.start..last + 1).collect()),
            busiest(&returned, all.clone().map(|first| first..all.end).collect()),
            busiest(&delivered, all.clone().map(|only| only..only + 1).collect()),
        ];
        for window in candidates.into_iter().flatten().map(|window| (period_of(own[0]), window)) {
            windows.extend((!windows.contains(&window)).then_some(window));
        }
    }
    windows
}

/// The least volume that passes some ports together.
fn least_load(
    mut block: Block,
    ports: impl Iterator<Item = usize>,
    capacities: &[Option<OpenSite>],
) -> f64 {
    let block = &mut block;
    let mut volumes = vec![0.0; block.ports.len()];
    ports.for_each(|port| volumes[port] = block.ports[port].volume);
    for activity in &mut block.activities {
        activity.cost = activity.ends.iter().map(|&port| volumes[port]).sum();
        activity.impact = 0.0;
    }
    block.link_activities();
    for Layer { servers, terms, .. } in &mut block.layers {
        let cost = |port: usize, is_optional: bool| match port {
            NOWHERE if !is_optional => f64::INFINITY,
            _ => BASE_COST + volumes[port],
        };
        let row = |is_optional| {
            servers.iter().map(move |&port| Point { cost: cost(port, is_optional), impact: 0.0 })
        };
        *terms = row(false).chain(row(true)).collect();
    }
    let mut simplex = Simplex::new(block);
    simplex.restart_perturbed(capacities, Pricing::COST_ONLY, None, PERTURBATION);
    let checks = AtomicUsize::new(0);
    let has_enough =
        || block.members.len() > 1 && checks.fetch_add(1, Ordering::Relaxed) >= MOST_CHECKS;
    if !matches!(simplex.solve(f64::INFINITY, &has_enough), Verdict::Optimal | Verdict::Halted) {
        return 0.0;
    }
    let bound = duality::lower_bound(block, capacities, Pricing::COST_ONLY, &simplex.prices.row);
    ((bound - BASE_COST * block.total_quantity()) * (1.0 - 1e-9) - 1e-9).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::from_csv;

    #[test]
    fn recovered_goods_and_a_limited_bypass_lower_what_a_tier_must_handle() {
        let network = from_csv(&[
            (
                "sites",
                "site,role,capacity,scrap_rate,scrap_cost\nP,plant,,,\nDirect,plant,10,,\n\
                 D,distribution,,,\nC,customer,,,\nL,collection,,0.25,1\nR,recovery,,,\nX,disposal,,,",
            ),
            ("demand", "customer,quantity,return_rate\nC,100,0.4"),
            ("lanes", "from,to,unit_cost\nP,D,1\nDirect,C,1\nD,C,1\nC,L,1\nL,R,1\nL,X,1\nR,D,1"),
        ]);
        let network = network.unwrap().network;
        let loads = least_loads(&Model::new(&network, Default::default())).concat();
        assert_eq!(loads.len(), 5);
        for (load, wanted) in loads.into_iter().zip([70.0, 90.0, 40.0, 30.0, 0.0]) {
            assert!(load <= wanted && load > wanted - 1e-5, "{load} should be {wanted}");
        }
    }
}
