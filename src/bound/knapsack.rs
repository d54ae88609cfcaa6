//! What each site could gain in one period, at given multipliers and at each capacity.
//!
//! With the groups' rows, the balance rows and the limits other than capacity priced, a site is a
//! continuous knapsack:
//!
//! ```text
//! gain(capacity) = max Σ profit(i) x(i)   with  Σ x(i) ≤ capacity,  0 ≤ x(i) ≤ volume(i).
//! ```
//!
//! Its items are its customers' lanes, and its ports to other sites. No lane carries more than its
//! customer's quantity, which ties each lane to its site's opening. A lane that takes no capacity is
//! always taken if it pays.

use super::shortlist::{PricedLayer, Shortlists};
use crate::designs::Space;
use crate::formulation::{Block, NOWHERE};
use crate::lp::routing::{CLOSED, Prices, Pricing};
use crate::meter::{Meter, Work};

/// In place of a group, for what passes through a port to or from other sites.
pub const NO_GROUP: u32 = u32::MAX;
/// Fewer items than this are sorted outright: if one, two or more capacities end among them.
const FEWEST_TO_SPLIT: [usize; 3] = [14, 80, 120];

#[derive(Clone, Copy)]
pub struct Item {
    /// For each unit of volume, or for each lot if it takes no capacity. Above zero.
    profit: f64,
    volume: f64,
    pub group: u32,
    /// The server of its group's layer, or with no group its port.
    pub place: u32,
}

/// A block's multipliers, as the knapsacks need them.
pub struct Multipliers<'a> {
    pub block: &'a Block,
    pub pricing: Pricing,
    /// Of these, the capacity rows' do not count.
    pub prices: &'a Prices,
    /// By group: what serving one lot earns. No more than [`most_price`].
    pub group_prices: &'a [f64],
    /// By port: what passing one lot to or from another site earns.
    pub transfer_prices: &'a [f64],
}

#[derive(Default)]
pub struct Knapsacks {
    /// By node. Whatever fits in a capacity of the node is more profitable than all after it.
    /// Then by node again: those that take no capacity.
    items: Vec<Vec<Item>>,
    /// By block and layer.
    shortlists: Vec<Vec<Shortlists>>,
    /// For the layer in hand, by server.
    server_prices: Vec<f64>,
    /// The place in `items`, and the volume of a lot with its inverse.
    server_lists: Vec<(usize, f64, f64)>,
}

/// What leaving one lot of a group unserved is worth; infinite if it may not be.
#[inline]
pub fn most_price(block: &Block, pricing: Pricing, group: usize) -> f64 {
    block
        .shortage_of(group)
        .map_or(f64::INFINITY, |terms| pricing.for_layer(block.layer_of(group)).of(terms))
}

impl Multipliers<'_> {
    /// What a site gains from its other rows and its bounded activities, just by being open.
    fn gain_of_opening(&self, node: usize) -> f64 {
        let block = self.block;
        let node = &block.nodes[node];
        let limit = |row: usize| -self.prices.row[row] * block.rows[row].fixed_side();
        let bounded = |&activity: &usize| {
            -self.prices.reduced_cost(block, activity).min(0.0) * block.activities[activity].upper
        };
        let standing = node.standing.iter().map(|&(row, taken)| self.prices.row[row] * taken);
        node.rows.clone().map(limit).chain(node.bounded.iter().map(bounded)).chain(standing).sum()
    }
}

impl Knapsacks {
    /// Adds a block's gains to a table by slot.
    pub fn fill(
        &mut self,
        space: &Space<'_>,
        index: usize,
        multipliers: &Multipliers<'_>,
        gains: &mut [f64],
        meter: &mut Meter,
    ) {
        self.gather(space, index, multipliers, meter);
        meter.charge(Work::KnapsackItems, multipliers.block.ports.len());

        let (counted, free) = self.items.split_at_mut(multipliers.block.nodes.len());
        for (node, (items, free)) in counted.iter_mut().zip(free).enumerate() {
            let data = &multipliers.block.nodes[node];
            let mut open_slots = space.slots(data.facility, data.period);
            open_slots.start += 1;
            meter.charge(Work::KnapsackItems, items.len());
            let weight = multipliers.pricing.weight * data.standing_years;
            let standing = weight * space.sites[data.facility].standing;
            let mut gain = multipliers.gain_of_opening(node) - standing;
            free.iter().for_each(|item| gain += item.profit * item.volume);
            if data.is_store {
                items.iter().for_each(|item| gain += item.profit * item.volume);
                gains[open_slots].iter_mut().for_each(|slot| *slot += gain);
                continue;
            }
            let capacities = &space.slot_capacities[open_slots.clone()];
            arrange(items, 0.0, capacities, meter);
            let mut filled = 0.0;
            let mut rest = items.iter().peekable();
            for (slot, &capacity) in open_slots.zip(capacities) {
                while let Some(item) = rest.next_if(|item| filled + item.volume <= capacity) {
                    gain += item.profit * item.volume;
                    filled += item.volume;
                }
                gains[slot] +=
                    gain + rest.peek().map_or(0.0, |item| item.profit * (capacity - filled));
            }
        }
    }

    fn gather(
        &mut self,
        space: &Space<'_>,
        index: usize,
        multipliers: &Multipliers<'_>,
        meter: &mut Meter,
    ) {
        let block = multipliers.block;
        self.items.resize_with(2 * block.nodes.len(), Vec::new);
        self.items.iter_mut().for_each(Vec::clear);
        for (place, (port, &price)) in
            block.ports.iter().zip(multipliers.transfer_prices).enumerate()
        {
            if price > 0.0 && port.volume > 0.0 && multipliers.prices.port[place] != CLOSED {
                let item = Item {
                    profit: price / port.volume,
                    volume: port.most * port.volume,
                    group: NO_GROUP,
                    place: place as u32,
                };
                self.items[port.node].push(item);
            }
        }
        self.shortlists.resize_with(self.shortlists.len().max(index + 1), Vec::new);
        self.shortlists[index].resize_with(block.layers.len(), Shortlists::default);

        for (layer, shortlists) in block.layers.iter().zip(&mut self.shortlists[index]) {
            self.server_prices.clear();
            self.server_prices.extend(
                layer.servers.iter().map(|&port| multipliers.prices.beside_capacity(block, port)),
            );
            self.server_lists.clear();
            self.server_lists.extend(layer.servers.iter().map(|&index| {
                let port = &block.ports[index];
                let list = match port.volume > 0.0 {
                    _ if index == NOWHERE || multipliers.prices.port[index] == CLOSED => usize::MAX,
                    true => port.node,
                    false => block.nodes.len() + port.node,
                };
                (list, port.bulk(), 1.0 / port.bulk())
            }));
            let priced = PricedLayer {
                block,
                layer,
                parameters: &space.parameters.duals,
                pricing: multipliers.pricing.for_layer(layer),
                server_prices: &self.server_prices,
                group_prices: multipliers.group_prices,
            };
            shortlists.visit_profitable(&priced, meter, |group, server, profit| {
                let (list, volume, lots_per_volume) = self.server_lists[server];
                let Some(items) = self.items.get_mut(list) else { return };
                let item = Item {
                    profit: profit * lots_per_volume,
                    volume: block.groups[group].quantity * volume,
                    group: group as u32,
                    place: server as u32,
                };
                // A site can serve a customer only once, by its best mode.
                match items.last_mut().filter(|last| layer.has_modes && last.group == item.group) {
                    Some(last) if last.profit < item.profit => *last = item,
                    Some(_) => {}
                    None => items.push(item),
                }
            });
        }
    }

    /// What a node takes at one of its capacities: each item with its volume.
    pub fn taken(&self, node: usize, mut capacity: f64) -> impl Iterator<Item = (Item, f64)> {
        let free = self.items[self.items.len() / 2 + node].iter().map(|&item| (item, item.volume));
        let counted = self.items[node].iter().map_while(move |&item| {
            let volume = item.volume.min(capacity);
            capacity -= volume;
            (capacity > 0.0 || volume > 0.0).then_some((item, volume))
        });
        counted.chain(free)
    }
}

/// Puts the most profitable items first, but only as far as the rising `capacities` can tell: a
/// stretch in which none of them ends stays as it is. So much is `filled` before.
fn arrange(items: &mut [Item], filled: f64, capacities: &[f64], meter: &mut Meter) {
    let volume = |items: &[Item]| items.iter().map(|item| item.volume).sum::<f64>();
    let end = filled + volume(items);
    // Rounding differs with the order of a sum, so a capacity near an end counts as inside.
    let first = capacities.partition_point(|&capacity| capacity < filled * (1.0 - 1e-12));
    let capacities = &capacities[first..];
    let capacities =
        &capacities[..capacities.partition_point(|&capacity| capacity < end * (1.0 + 1e-12))];
    let key = |item: &Item| std::cmp::Reverse(item.profit.to_bits());
    if capacities.is_empty() {
        return meter.charge(Work::Scan, items.len());
    }
    if items.len() < FEWEST_TO_SPLIT[capacities.len().min(FEWEST_TO_SPLIT.len()) - 1] {
        items.sort_unstable_by_key(key);
        return meter.charge(Work::KnapsackSort, items.len());
    }
    meter.charge(Work::KnapsackSplit, items.len());

    let middle = items.len() / 2;
    items.select_nth_unstable_by_key(middle, key);
    let (better, worse) = items.split_at_mut(middle);
    arrange(worse, filled + volume(better), capacities, meter);
    arrange(better, filled, capacities, meter);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn arranging_takes_as_much_profit_as_sorting(
            pairs in prop::collection::vec((1..50u8, 1..9u8), 0..500),
            mut capacities in prop::collection::vec(0..2500u16, 1..5),
        ) {
            capacities.sort_unstable();
            let capacities: Vec<_> = capacities.into_iter().map(f64::from).collect();
            let item = |&(profit, volume): &(u8, u8)| Item { profit: profit.into(), volume: volume.into(), group: 0, place: 0 };
            let mut both = Knapsacks { items: vec![pairs.iter().map(item).collect(); 2], ..Knapsacks::default() };
            both.items.resize(4, Vec::new());
            arrange(&mut both.items[0], 0.0, &capacities, &mut Meter::default());
            both.items[1].sort_by(|a, b| b.profit.total_cmp(&a.profit));
            for capacity in capacities {
                let gain = |node| both.taken(node, capacity).map(|(item, volume)| item.profit * volume).sum::<f64>();
                prop_assert_eq!(gain(0), gain(1));
            }
        }
    }
}
