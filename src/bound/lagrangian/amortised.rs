//! Multipliers from the plain linear relaxation, in which a site is paid for by the volume that it
//! handles.
//!
//! The prices of a real design know nothing of what its closed sites would cost. Where sites that
//! feed other sites are many, or dear, the steps from there take too long to find that out.

use super::Relaxation;
use crate::bound::cut::{Cutter, GroupPrice};
use crate::designs::Space;
use crate::formulation::{Block, Level, SiteOptions};
use crate::lp::routing::{Halt, Simplex, Verdict};

impl Relaxation<'_> {
    /// `None` if the routing is halted, or fails.
    pub fn amortised_multipliers(&mut self, halt: Halt<'_>) -> Option<Vec<f64>> {
        let space = self.space;
        let pricing = self.cut.pricing;
        let rents: Vec<_> =
            space.sites.iter().map(|own| rent(space, own, pricing.weight)).collect();
        let mut cutter = Cutter::default();
        let mut multipliers = Vec::with_capacity(self.freedoms.len());
        for (index, capacities) in space.relaxed_capacities().iter().enumerate() {
            let tolls = tolls(&space.blocks[index], &rents);
            let block = space.blocks[index].with_tolls(&tolls);
            let mut simplex = Simplex::new(&block);
            simplex.restart(capacities, pricing, None);
            let verdict = simplex.solve(f64::INFINITY, halt);
            simplex.hand_over_work(&mut self.meter);
            if verdict != Verdict::Optimal {
                return None;
            }
            cutter.read(&simplex, GroupPrice::Best, 0.0);
            cutter.transfer_prices.iter_mut().zip(tolls).for_each(|(price, toll)| *price += toll);
            self.add_block_multipliers(index, &cutter, &mut multipliers);
        }
        self.meter.absorb(&mut cutter.meter);
        Some(self.with_design_multipliers(multipliers))
    }
}

/// The least that a candidate costs for each unit of volume that it can handle over the horizon.
fn rent(space: &Space<'_>, site: &SiteOptions, weight: f64) -> f64 {
    let periods = || space.network.periods.ids().map(|period| space.design_period(period));
    let at_level = |level: Level| {
        let schedule: Vec<_> = site.highest.iter().map(|&highest| highest.min(level)).collect();
        let volume: f64 = periods().map(|period| site.capacity(schedule[period])).sum();
        (site.cost(&schedule) + weight * site.emissions(&schedule)) / volume
    };
    let least = at_level(1).min(at_level(site.top()));
    if site.lowest == 0 && least.is_finite() { least.max(0.0) } else { 0.0 }
}

/// By port: the rent of one lot.
fn tolls(block: &Block, rents: &[f64]) -> Vec<f64> {
    let mut tolls = vec![0.0; block.ports.len()];
    for node in block.nodes.iter().filter(|node| !node.is_store) {
        for port in node.ports.clone() {
            tolls[port] = block.probability * rents[node.facility] * block.ports[port].volume;
        }
    }
    tolls
}
