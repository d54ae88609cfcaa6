//! What each site could gain in one period, at given prices and at each capacity.
//!
//! With the customers' and the balance rows priced, a site is a continuous knapsack. No lane
//! carries more than its customer's quantity, which ties each lane to its site's opening.

use super::space::Space;
use crate::solve::routing::program::Row;
use crate::solve::routing::{Prices, Pricing, Program};

/// In place of a group, for what passes through a port to or from other sites.
pub const NO_GROUP: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Item {
    /// Per volume.
    profit: f64,
    volume: f64,
    pub group: u32,
    pub port: u32,
}

#[derive(Default)]
pub struct Knapsacks {
    /// By node. Most profitable first, wherever the order matters.
    items: Vec<Vec<Item>>,
    seat_prices: Vec<f64>,
}

/// What a period's knapsacks are filled from.
pub struct Market<'a> {
    pub program: &'a Program,
    pub pricing: Pricing,
    /// Only the rows count, and of those not the capacity rows.
    pub prices: &'a Prices,
    /// By group: what serving one unit earns.
    pub rewards: &'a [f64],
    /// By port: what passing one unit to or from another site earns.
    pub tolls: &'a [f64],
}

impl Market<'_> {
    /// A port's price without the rent for capacity.
    fn bare_price(&self, port: usize) -> f64 {
        let entries = self.program.ports[port].entries.iter().skip(1);
        entries.map(|&(row, factor)| factor * self.prices.row[row]).sum()
    }

    /// What a site gains from its other limits and its rounding, just by being open.
    fn open_gain(&self, node: usize) -> f64 {
        let (program, node) = (self.program, &self.program.nodes[node]);
        let limit = |row: usize| match program.rows[row] {
            Row::AtMost(most) => -self.prices.row[row] * most,
            _ => 0.0,
        };
        let rounding = |&arc: &usize| {
            -self.prices.reduced_cost(program, arc).min(0.0) * program.arcs[arc].upper
        };
        node.rows.clone().map(limit).chain(node.bounded.iter().map(rounding)).sum()
    }
}

impl Knapsacks {
    /// Writes a period's gains into a table by slot, and gives the work done.
    pub fn fill(
        &mut self,
        space: &Space<'_>,
        period: usize,
        market: &Market<'_>,
        gains: &mut [f64],
    ) -> u64 {
        self.gather(market);
        let mut work = market.program.terms.len() + 10 * market.program.ports.len();
        for (node, items) in self.items.iter_mut().enumerate() {
            let (ladder, cell) = (&space.ladders[node], space.cells(node).start + period);
            let room = |level: usize| ladder.capacities[level] / market.program.unit_volume;
            work += 8 * items.len();
            if items.iter().map(|item| item.volume).sum::<f64>() > room(1) {
                items.sort_unstable_by_key(|item| std::cmp::Reverse(item.profit.to_bits()));
                work += 16 * items.len();
            }
            let (mut gain, mut filled, mut rest) = (market.open_gain(node), 0.0, items.as_slice());
            for (level, slot) in (space.slots[cell]..space.slots[cell + 1]).enumerate().skip(1) {
                while let Some(item) =
                    rest.split_first().filter(|(item, _)| filled + item.volume <= room(level))
                {
                    (gain, filled, rest) =
                        (gain + item.0.profit * item.0.volume, filled + item.0.volume, item.1);
                }
                gains[slot] =
                    gain + rest.first().map_or(0.0, |item| item.profit * (room(level) - filled));
            }
        }
        work as u64
    }

    fn gather(&mut self, market: &Market<'_>) {
        let program = market.program;
        self.items.resize_with(program.nodes.len(), Vec::new);
        self.items.iter_mut().for_each(Vec::clear);
        for (index, (port, &toll)) in program.ports.iter().zip(market.tolls).enumerate() {
            if let Some(counted) = port.counted.filter(|_| toll > 0.0) {
                let (profit, volume) = (toll / counted.volume, counted.most_units * counted.volume);
                self.items[port.node].push(Item {
                    profit,
                    volume,
                    group: NO_GROUP,
                    port: index as u32,
                });
            }
        }
        for layer in &program.layers {
            self.seat_prices.clear();
            self.seat_prices.extend(layer.ports.iter().map(|&port| market.bare_price(port)));
            for group in layer.groups.clone() {
                let (reward, volume) =
                    (market.rewards[group], program.groups[group].quantity * layer.volume);
                for ((&terms, price), &port) in
                    program.terms_of(group).iter().zip(&self.seat_prices).zip(&layer.ports)
                {
                    let profit = reward + price - market.pricing.of(terms);
                    if profit > 0.0 {
                        let item = Item {
                            profit: profit / layer.volume,
                            volume,
                            group: group as u32,
                            port: port as u32,
                        };
                        self.items[program.ports[port].node].push(item);
                    }
                }
            }
        }
    }

    /// What a node takes if it has so much room: each item with its volume.
    pub fn taken(&self, node: usize, mut room: f64) -> impl Iterator<Item = (Item, f64)> {
        self.items[node].iter().map_while(move |&item| {
            let volume = item.volume.min(room);
            room -= volume;
            (volume > 0.0).then_some((item, volume))
        })
    }
}
