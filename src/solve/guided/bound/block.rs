//! One block of the relaxation: multipliers become prices, and chosen levels a subgradient.
//!
//! Most balance rows need no multiplier: a site draws from, or sends to, whichever partner is
//! cheapest at its transfer price. Only where another balance port pushes goods in, or a lane has
//! a limit, is the row's price free.

use crate::formulation::{Balance, Block, Link, NOWHERE};
use crate::solve::guided::knapsack::{Knapsacks, Multipliers, NO_GROUP, most_price};
use crate::solve::guided::space::Space;
use crate::solve::routing::{CLOSED, Prices, Pricing};

/// Flow may go round so many sites of a circle before the subgradient gives up following it.
const PASSES_ROUND_CIRCLES: usize = 4;

/// A block's stretch of the vector of multipliers, or of a subgradient.
pub struct Parts<'m> {
    pub groups: &'m mut [f64],
    pub rows: &'m mut [f64],
    /// By port.
    pub transfers: &'m mut [f64],
}

impl<'m> Parts<'m> {
    pub fn of(block: &Block, vector: &'m mut [f64]) -> Self {
        let (groups, rest) = vector.split_at_mut(block.groups.len());
        let (rows, transfers) = rest.split_at_mut(block.rows.len());
        Self { groups, rows, transfers }
    }

    /// Notes in a subgradient that so many lots pass through a port.
    fn pass(&mut self, block: &Block, port: usize, lots: f64) {
        for &(row, coefficient) in &block.ports[port].entries {
            self.rows[row] -= coefficient * lots;
        }
    }
}

pub struct RelaxedBlock<'a> {
    space: &'a Space<'a>,
    index: usize,
    pub block: &'a Block,
    pub prices: Prices,
    knapsacks: Knapsacks,
    /// By balance row: its cheapest activity, if that sets its price.
    partners: Vec<Option<Link>>,
    /// The groups that it pays to leave unserved, each with the delay of that.
    left_groups: Vec<(usize, f64)>,
    total_quantity: f64,
    /// By row: whether it has a multiplier of its own.
    pub is_free: Vec<bool>,
    /// By node: whether no design in question has it open.
    pub is_closed: Vec<bool>,
}

impl<'a> RelaxedBlock<'a> {
    pub fn new(space: &'a Space<'a>, index: usize) -> Self {
        let block = &space.model.blocks[index];
        let mut is_free: Vec<_> =
            block.rows.iter().map(|row| row.fixed_limit().is_some()).collect();
        for balance in block.nodes.iter().flat_map(|node| &node.balances) {
            let port = &block.ports[balance.port];
            let (unbounded, bounded) = port.links.split_at(port.unbounded_links().len());
            let other = |link: &Link| &block.ports[link.other_end as usize];
            let is_pushing =
                |link: &Link| link.other_end as usize != NOWHERE && other(link).volume == 0.0;
            is_free[balance.row] = (balance.sign > 0.0 && unbounded.iter().any(is_pushing))
                || bounded.iter().any(|link| other(link).node != port.node);
        }
        let partners = vec![None; block.rows.len()];
        Self {
            space,
            index,
            block,
            prices: Prices::new(block),
            knapsacks: Knapsacks::default(),
            partners,
            left_groups: Vec::new(),
            total_quantity: block.total_quantity(),
            is_free,
            is_closed: vec![false; block.nodes.len()],
        }
    }

    /// Adds to each slot's gain, and gives what the groups earn and the work done.
    pub fn price(
        &mut self,
        pricing: Pricing,
        multipliers: &mut [f64],
        gains: &mut [f64],
    ) -> (f64, u64) {
        let block = self.block;
        let mut parts = Parts::of(block, multipliers);
        self.prices.set_weight(block, pricing.weight);
        self.prices.port[NOWHERE + 1..].fill(CLOSED);
        for &node in &block.pricing_order {
            self.price_node(node, &mut parts);
        }
        self.settle_circles(&mut parts);
        self.left_groups.clear();
        for layer in block.layers.iter().filter(|layer| layer.servers.last() == Some(&NOWHERE)) {
            let left = layer
                .groups
                .clone()
                .filter(|&group| parts.groups[group] >= most_price(block, pricing, group));
            self.left_groups
                .extend(left.filter_map(|group| Some((group, block.shortage_of(group)?.delay))));
        }
        let multipliers = Multipliers {
            block,
            pricing,
            prices: &self.prices,
            group_prices: parts.groups,
            transfer_prices: parts.transfers,
        };
        let work = self.knapsacks.fill(self.space, self.index, &multipliers, gains);
        let earned =
            block.groups.iter().zip(parts.groups).map(|(group, price)| group.quantity * *price);
        (earned.sum(), 3 * work / 2 + 4 * block.activities.len() as u64)
    }

    /// Prices the nodes that draw on each other until nothing changes. If a circle pays, as it may
    /// with yields or minimums, higher transfer prices put an end to that.
    fn settle_circles(&mut self, parts: &mut Parts<'_>) {
        let block = self.block;
        let cyclic = &block.pricing_order[block.cyclic_from..];
        for _ in 0..cyclic.len() {
            if cyclic.iter().filter(|&&node| self.price_node(node, parts)).count() == 0 {
                return;
            }
        }
        let ports = cyclic.iter().flat_map(|&node| block.nodes[node].ports.clone());
        for port in ports.filter(|&port| block.ports[port].volume > 0.0) {
            let ceiling = self.prices.ceiling(block, block.ports[port].unbounded_links());
            let excess = (self.prices.port[port] - ceiling).max(0.0);
            parts.transfers[port] += excess;
            self.prices.port[port] -= excess;
        }
    }

    /// Prices a node so that none of its balance ports has an activity with a negative reduced cost
    /// to another node that is priced already. Tells whether a price fell.
    fn price_node(&mut self, index: usize, parts: &mut Parts<'_>) -> bool {
        let block = self.block;
        let node = &block.nodes[index];
        if self.is_closed[index] {
            return false;
        }
        let is_priced = self.prices.is_open(block, index);
        let mut has_fallen = false;
        for row in node.rows.clone().filter(|&row| self.is_free[row]) {
            self.prices.row[row] = parts.rows[row];
        }
        for &Balance { row, port, sign } in &node.balances {
            let mut ceiling = f64::INFINITY;
            let mut partner = None;
            for link in block.ports[port].unbounded_links() {
                let other = link.other_end as usize;
                let offer = self.prices.value(block, link.activity as usize, link.cost)
                    - self.prices.port[other];
                if offer < ceiling && !node.ports.contains(&other) {
                    ceiling = offer;
                    partner = Some(*link);
                }
            }
            let is_set = if self.is_free[row] {
                ceiling <= sign * parts.rows[row]
            } else {
                ceiling.is_finite()
            };
            // With no partner at all any price is valid, and the routing's is as good as any.
            let price = if is_set { sign * ceiling } else { parts.rows[row] };
            if !is_priced || sign * price < self.prices.port[port] {
                has_fallen = true;
                self.prices.row[row] = price;
                self.partners[row] = partner.filter(|_| is_set);
                if self.is_free[row] {
                    parts.rows[row] = price;
                }
            }
        }
        self.prices.refresh_ports(block, index);
        node.ports.clone().for_each(|port| self.prices.port[port] -= parts.transfers[port]);
        has_fallen
    }

    /// Writes by how much the relaxed rows are broken when the sites take these knots. Gives the
    /// second objective of their flows, were they scaled to what the customers need.
    pub fn subgradient(&self, knots: &[usize], gradient: &mut [f64]) -> f64 {
        let block = self.block;
        let space = self.space;
        gradient.fill(0.0);
        let mut parts = Parts::of(block, gradient);
        parts
            .groups
            .iter_mut()
            .zip(&block.groups)
            .for_each(|(unserved, group)| *unserved = group.quantity);
        let mut usage = Usage::default();
        for (index, node) in block.nodes.iter().enumerate() {
            let knot = knots[space.cells(index).start + block.period];
            if knot == 0 {
                continue;
            }
            let capacity = space.slot_capacities[space.slots(index, block.period).start + knot];
            for (item, volume) in self.knapsacks.taken(index, capacity) {
                let [group, place] = [item.group as usize, item.place as usize];
                if item.group == NO_GROUP {
                    parts.transfers[place] -= volume / block.ports[place].volume;
                } else {
                    let layer = block.layer_of(group);
                    let lots = volume / block.ports[layer.servers[place]].volume;
                    parts.groups[group] -= lots;
                    parts.pass(block, layer.servers[place], lots);
                    usage.serve(lots, layer.terms[block.groups[group].first + place].delay);
                }
            }
            for row in node.rows.clone() {
                parts.rows[row] += block.rows[row].fixed_limit().unwrap_or(0.0);
            }
            for &activity in
                node.bounded.iter().filter(|&&own| self.prices.reduced_cost(block, own) < 0.0)
            {
                let data = &block.activities[activity];
                usage.delay += data.upper * data.delay;
                for port in data.ends {
                    parts.transfers[port] += data.upper;
                    parts.pass(block, port, data.upper);
                }
            }
        }
        usage.delay += self.pass_on_to_partners(&mut parts);
        for &(group, delay) in &self.left_groups {
            usage.serve(parts.groups[group].max(0.0), delay);
        }
        if usage.lots > 0.0 { usage.delay * self.total_quantity / usage.lots } else { 0.0 }
    }

    /// What a balance row lacks comes from the partner that set its price. Gives what that adds to
    /// the second objective.
    fn pass_on_to_partners(&self, parts: &mut Parts<'_>) -> f64 {
        let mut delay = 0.0;
        let block = self.block;
        let has_circles = block.cyclic_from < block.nodes.len();
        for _ in 0..if has_circles { PASSES_ROUND_CIRCLES } else { 1 } {
            for balance in
                block.pricing_order.iter().rev().flat_map(|&node| &block.nodes[node].balances)
            {
                let lots = balance.sign * parts.rows[balance.row];
                if let Some(link) = self.partners[balance.row].filter(|_| lots > 0.0) {
                    let partner = link.other_end as usize;
                    parts.rows[balance.row] = 0.0;
                    parts.transfers[partner] += lots;
                    parts.pass(block, partner, lots);
                    if block.has_activity_delays {
                        delay += lots * block.activities[link.activity as usize].delay;
                    }
                }
            }
        }
        delay
    }
}

/// The lots that customers get or give, and the second objective.
#[derive(Default)]
struct Usage {
    lots: f64,
    delay: f64,
}

impl Usage {
    fn serve(&mut self, lots: f64, delay: f64) {
        self.lots += lots;
        self.delay += lots * delay;
    }
}
