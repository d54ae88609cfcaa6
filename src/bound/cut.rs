//! A lower bound on the routing of every design, from the prices of one (Benders, 1962).
//!
//! Keep the routing's prices for the groups and for every row but capacity. Then the routing of
//! any design is worth at least
//!
//! ```text
//! Σ quantity × group price  −  Σ over sites and periods of gain(its capacity),
//! ```
//!
//! where each gain is a [knapsack](super::knapsack). At the routed design the two are equal.

use super::knapsack::{Knapsacks, Multipliers, most_price};
use crate::designs::Space;
use crate::formulation::NOWHERE;
use crate::lp::routing::{Prices, Pricing, Router, Simplex};
use crate::meter::{Meter, Work};

pub struct Cut {
    pub pricing: Pricing,
    pub base: f64,
    /// By slot.
    pub gains: Vec<f64>,
}

impl Cut {
    pub fn empty(space: &Space<'_>, pricing: Pricing) -> Self {
        Self {
            pricing,
            base: pricing.weight * space.impact_offset,
            gains: vec![0.0; space.slot_count()],
        }
    }

    /// Its bound at the design that takes these slots.
    pub fn at(&self, slots: &[usize]) -> f64 {
        self.base - slots.iter().map(|&slot| self.gains[slot]).sum::<f64>()
    }
}

/// A group's price may be anything from its best lane's to its second best's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GroupPrice {
    /// The cut is sharpest about opening a site.
    Best,
    /// The cut is sharpest about closing one.
    SecondBest,
}

/// A second-best lane that is dearer than this multiple of the best is only meant to be forbidden,
/// and its price would drown the others' digits.
const MOST_PRICE_RATIO: f64 = 1e3;

/// Makes cuts, and keeps its working space between them.
#[derive(Default)]
pub struct Cutter {
    /// Of the block that was read last.
    pub prices: Prices,
    pub group_prices: Vec<f64>,
    pub transfer_prices: Vec<f64>,
    knapsacks: Knapsacks,
    pub meter: Meter,
}

impl Cutter {
    /// The cut of the router's prices, however far it got with its solve. `penalty` is the price of
    /// leaving a group with no open site.
    pub fn cut(
        &mut self,
        space: &Space<'_>,
        router: &Router<'_>,
        choice: GroupPrice,
        penalty: f64,
    ) -> Cut {
        let mut cut = Cut::empty(space, router.pricing());
        for (index, block) in space.blocks.iter().enumerate() {
            self.read(router.block(index), choice, penalty);
            let multipliers = Multipliers {
                block,
                pricing: cut.pricing,
                prices: &self.prices,
                group_prices: &self.group_prices,
                transfer_prices: &self.transfer_prices,
            };
            self.knapsacks.fill(space, index, &multipliers, &mut cut.gains, &mut self.meter);
            let earned = block
                .groups
                .iter()
                .zip(&self.group_prices)
                .map(|(group, price)| group.quantity * price);
            cut.base += earned.sum::<f64>() + self.prices.span_value(block);
        }
        cut
    }

    /// Takes a block's prices, and extends them to the closed sites.
    pub fn read(&mut self, simplex: &Simplex<'_>, choice: GroupPrice, penalty: f64) {
        let block = simplex.block;
        self.prices.copy_from(&simplex.prices);
        for &node in block.pricing_order.iter().filter(|&&node| simplex.capacities[node].is_none())
        {
            self.prices.extend_to(block, node, None);
        }
        self.transfer_prices.clear();
        for (index, port) in block.ports.iter().enumerate() {
            let mut price = 0.0;
            if port.volume > 0.0 && !port.links.is_empty() {
                let capacity_price =
                    -port.volume * self.prices.row[block.nodes[port.node].rows.start];
                let ceiling = self.prices.ceiling(block, port.unbounded_links());
                price = self.prices.port[index] + capacity_price - ceiling;
                // A bounded activity's gain is taken after it has paid for capacity.
                if port.has_bounded_links() {
                    price = price.max(capacity_price);
                }
            }
            self.transfer_prices.push(price);
        }
        self.group_prices.clear();
        self.group_prices.extend((0..block.groups.len()).map(|group| {
            group_price(simplex, group, choice, penalty).min(most_price(
                block,
                simplex.pricing,
                group,
            ))
        }));
        self.meter.charge(Work::PortPrices, block.activities.len());
        match choice {
            GroupPrice::Best => self.meter.charge(Work::GroupPrices, block.groups.len()),
            GroupPrice::SecondBest => self.meter.charge(Work::Scan, block.flow_count()),
        }
    }
}

fn group_price(simplex: &Simplex<'_>, group: usize, choice: GroupPrice, penalty: f64) -> f64 {
    let data = simplex.block.groups[group];
    let best = simplex.group_price(group);
    if best.is_infinite() {
        return penalty / data.quantity;
    }
    if choice == GroupPrice::Best {
        return best;
    }
    let ports = &simplex.block.layer_of(group).servers;
    let values = simplex.lane_values(group);
    let key = simplex.keys.server(group);
    let node = |server: usize| simplex.block.ports[ports[server]].node;
    let others = simplex.keys.layers[data.layer as usize]
        .open_servers
        .iter()
        .filter(|&&server| node(server) != node(key) || ports[key] == NOWHERE);
    let prices = others.map(|&server| values.at(server) - simplex.prices.port[ports[server]]);
    let second =
        prices.fold(f64::INFINITY, |least, price| if price < least { price } else { least });
    let typical = best
        .abs()
        .max(simplex.objective.abs() / (data.quantity * simplex.block.groups.len() as f64));
    if second <= MOST_PRICE_RATIO * typical { second } else { best }
}
