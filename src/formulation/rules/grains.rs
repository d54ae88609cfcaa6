//! In whole units a site's load is a multiple of some volume, its *grain*, and the rest of its
//! capacity is of no use. Leaving that out keeps divisible flows from promising what no plan can do.

use crate::formulation::Block;

/// A volume within this share of a multiple is one.
const ROUNDING: f64 = 1e-10;
/// The smallest product has at most so many grains.
const MOST_GRAINS: u32 = 100;

/// The largest volume of which each product at a node has a multiple; zero if that is tiny.
pub fn of_node(blocks: &[Block], node: usize) -> f64 {
    let ports = blocks
        .iter()
        .flat_map(|block| block.nodes_of(node).flat_map(|own| &block.ports[own.ports.clone()]));
    let counted = ports.filter(|port| port.volume > 0.0 && port.most > 0.0);
    let mut volumes: Vec<_> = counted.map(|port| port.volume / port.lot.units).collect();
    volumes.sort_by(f64::total_cmp);
    volumes.dedup();
    let Some(smallest) = volumes.first() else { return 0.0 };
    let divides = |grain: &f64| {
        volumes.iter().all(|volume| {
            (volume / grain - (volume / grain).round()).abs() <= 1e-3 * ROUNDING * volume / grain
        })
    };
    (1..=MOST_GRAINS).map(|parts| smallest / f64::from(parts)).find(divides).unwrap_or(0.0)
}

pub fn round_down(volume: f64, grain: f64) -> f64 {
    (volume / grain * (1.0 + ROUNDING)).floor() * grain
}

pub fn round_up(volume: f64, grain: f64) -> f64 {
    (volume / grain * (1.0 - ROUNDING) - 1e-7).ceil().max(0.0) * grain
}
