//! One block of the relaxation: multipliers become prices, and chosen levels a subgradient.
//!
//! Most balance rows need no multiplier: a site draws from, or sends to, whichever partner is
//! cheapest at its transfer price. Where another balance port pushes goods in, a lane has a limit, or a
//! run, a customer or a given stock has a say, the row's price may lie below that by a *rebate*. Only a row with no partner has a price of its own.

use crate::bound::knapsack::{Knapsacks, Multipliers, NO_GROUP, most_price};
use crate::designs::Space;
use crate::formulation::{Balance, Block, Link, NOWHERE, Node};
use crate::lp::routing::{CLOSED, Prices, Pricing};
use crate::meter::{Meter, Work};

/// Flow may go round so many sites of a circle before the subgradient gives up following it.
const PASSES_ROUND_CIRCLES: usize = 4;

/// A block's stretch of the vector of multipliers, or of a subgradient.
pub struct Parts<'m> {
    pub groups: &'m mut [f64],
    pub rows: &'m mut [f64],
    /// By port: the transfer price of a counted one, and the rebate of a balance port.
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

    /// The same for lots that come from or go to another site.
    fn transfer(&mut self, block: &Block, port: usize, lots: f64) {
        self.pass(block, port, lots);
        if block.ports[port].volume > 0.0 {
            self.transfers[port] += lots;
        }
    }
}

pub struct RelaxedBlock<'a> {
    space: &'a Space<'a>,
    index: usize,
    pub block: &'a Block,
    pub prices: Prices,
    knapsacks: Knapsacks,
    /// By balance row: the activities that may set its price, and the cheapest of them.
    offers: Vec<Vec<Link>>,
    partners: Vec<Option<Link>>,
    /// Each balance before those from which it takes its price.
    settling_order: Vec<Balance>,
    /// The groups that it pays to leave unserved, each with the impact of that.
    left_groups: Vec<(usize, f64)>,
    total_quantity: f64,
    /// By port.
    pub has_rebate: Vec<bool>,
    /// By node: whether no design in question has it open.
    pub is_closed: Vec<bool>,
}

/// Where the pricing of a balance row takes its rebate from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rebates {
    Given,
    /// It is what brings the row nearest to the price that its multiplier names.
    FromRows,
}

impl<'a> RelaxedBlock<'a> {
    pub fn new(space: &'a Space<'a>, index: usize) -> Self {
        let block = &space.model.blocks[index];
        let mut offers = vec![Vec::new(); block.rows.len()];
        let mut has_rebate = vec![false; block.ports.len()];
        for (node, balance) in
            block.nodes.iter().flat_map(|node| node.balances.iter().map(move |own| (node, own)))
        {
            let port = &block.ports[balance.port];
            let (unbounded, bounded) = port.links.split_at(port.unbounded_links().len());
            let other = |link: &Link| &block.ports[link.other_end as usize];
            let leaves_site = |link: &Link| other(link).node != port.node;
            // The sender's price sees to such a lane.
            let is_pushing = |link: &Link| {
                balance.sign > 0.0
                    && link.other_end as usize != NOWHERE
                    && other(link).volume == 0.0
                    && leaves_site(link)
            };
            offers[balance.row] =
                unbounded.iter().filter(|link| !is_pushing(link)).copied().collect();
            // A run or a customer may do what the partner would.
            let has_rival = block.rows[balance.row].ports.iter().any(|&(port, coefficient)| {
                let is_rival = node.has_runs && port != balance.port;
                coefficient * balance.sign > 0.0
                    && (is_rival || !block.ports[port].servers.is_empty())
            });
            has_rebate[balance.port] = has_rival
                || block.rows[balance.row].fixed_side() * balance.sign < 0.0
                || unbounded.iter().any(is_pushing)
                || bounded.iter().any(|link| leaves_site(link) || node.has_runs);
        }
        let partners = vec![None; block.rows.len()];
        let of_node = |&node: &usize| {
            let Node { balances, has_runs, .. } = &block.nodes[node];
            let mut balances = balances.clone();
            if *has_runs {
                balances.reverse();
            }
            balances
        };
        Self {
            settling_order: block.pricing_order.iter().rev().flat_map(of_node).collect(),
            space,
            index,
            block,
            prices: Prices::new(block),
            knapsacks: Knapsacks::default(),
            partners,
            left_groups: Vec::new(),
            total_quantity: block.total_quantity(),
            offers,
            has_rebate,
            is_closed: vec![false; block.nodes.len()],
        }
    }

    /// Adds to each slot's gain, and gives what the groups earn.
    pub fn price(
        &mut self,
        pricing: Pricing,
        multipliers: &mut [f64],
        gains: &mut [f64],
        meter: &mut Meter,
    ) -> f64 {
        let block = self.block;
        let mut parts = Parts::of(block, multipliers);
        self.price_nodes(pricing, &mut parts, Rebates::Given);
        self.left_groups.clear();
        for layer in block.layers.iter().filter(|layer| layer.servers.last() == Some(&NOWHERE)) {
            let left = layer
                .groups
                .clone()
                .filter(|&group| parts.groups[group] >= most_price(block, pricing, group));
            self.left_groups
                .extend(left.filter_map(|group| Some((group, block.shortage_of(group)?.impact))));
        }
        let multipliers = Multipliers {
            block,
            pricing,
            prices: &self.prices,
            group_prices: parts.groups,
            transfer_prices: parts.transfers,
        };
        let mut filling = Meter::default();
        self.knapsacks.fill(self.space, self.index, &multipliers, gains, &mut filling);
        meter.charge(Work::RelaxedKnapsacks, filling.work() as usize);
        meter.charge(Work::PortPrices, block.activities.len());
        let earned =
            block.groups.iter().zip(parts.groups).map(|(group, price)| group.quantity * *price);
        earned.sum::<f64>() + self.prices.span_value(block)
    }

    /// Makes multipliers of a routing's prices, which have no rebates yet.
    pub fn find_rebates(&mut self, pricing: Pricing, multipliers: &mut [f64]) {
        self.price_nodes(pricing, &mut Parts::of(self.block, multipliers), Rebates::FromRows);
    }

    fn price_nodes(&mut self, pricing: Pricing, parts: &mut Parts<'_>, rebates: Rebates) {
        let block = self.block;
        self.prices.set_weight(block, pricing.weight);
        self.prices.port[NOWHERE + 1..].fill(CLOSED);
        self.prices.set_span(block, parts.rows);
        let (plain, cyclic) = block.pricing_order.split_at(block.cyclic_from);
        plain.iter().for_each(|&node| _ = self.price_node(node, parts, rebates));
        // A price can only fall later, so each node waits for partners while any other can go first.
        let mut waiting: Vec<_> =
            cyclic.iter().copied().filter(|&node| !self.is_closed[node]).collect();
        while !waiting.is_empty() {
            let next = waiting.iter().position(|&node| self.has_partners(node)).unwrap_or(0);
            self.price_node(waiting.remove(next), parts, rebates);
        }
        self.settle_circles(cyclic, parts);
    }

    /// Whether each balance row of a node has a partner now, or never will.
    fn has_partners(&self, node: usize) -> bool {
        let block = self.block;
        block.nodes[node].balances.iter().all(|balance| {
            let ports = self.offers[balance.row].iter().map(|link| link.other_end as usize);
            let may_come = |other: usize| other != node && self.is_closed.get(other) != Some(&true);
            let mut ports = ports.filter(|&port| may_come(block.ports[port].node));
            ports.clone().next().is_none() || ports.any(|port| self.prices.port[port] != CLOSED)
        })
    }

    /// Prices the nodes that draw on each other until nothing changes. If a circle pays, as it may
    /// with yields or minimums, higher transfer prices put an end to that.
    fn settle_circles(&mut self, cyclic: &[usize], parts: &mut Parts<'_>) {
        let block = self.block;
        for _ in 0..cyclic.len() {
            if cyclic.iter().filter(|&&node| self.price_node(node, parts, Rebates::Given)).count()
                == 0
            {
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
    fn price_node(&mut self, index: usize, parts: &mut Parts<'_>, rebates: Rebates) -> bool {
        let block = self.block;
        let node = &block.nodes[index];
        if self.is_closed[index] {
            return false;
        }
        let is_priced = self.prices.is_open(block, index);
        let mut has_fallen = false;
        for row in node.rows.clone().filter(|&row| block.rows[row].fixed_limit().is_some()) {
            self.prices.row[row] = parts.rows[row];
        }
        for &balance @ Balance { row, port, sign } in &node.balances {
            if node.has_runs {
                self.prices.refresh_runs(block, balance);
            }
            let (ceiling, partner) = self.best_offer(row);
            if rebates == Rebates::FromRows
                && self.has_rebate[port]
                && partner.is_some()
                && !is_priced
            {
                parts.transfers[port] = (ceiling - sign * parts.rows[row]).max(0.0);
            }
            // Taken again and again, a rebate would make a circle pay.
            let rebate = if is_priced { 0.0 } else { parts.transfers[port] };
            let price = partner.map_or(sign * parts.rows[row], |_| ceiling - rebate);
            if !is_priced || price < self.prices.port[port] {
                has_fallen = true;
                self.prices.row[row] = sign * price;
                self.partners[row] = partner;
                // From here it goes on if a branch closes its partners.
                parts.rows[row] = sign * price;
            }
        }
        self.prices.refresh_ports(block, index);
        for port in node.ports.clone().filter(|&port| !self.has_rebate[port]) {
            self.prices.port[port] -= parts.transfers[port];
        }
        has_fallen
    }

    /// The highest price that a balance row's port may have, and the activity that sets it.
    #[inline]
    fn best_offer(&self, row: usize) -> (f64, Option<Link>) {
        let mut best = (f64::INFINITY, None);
        for link in &self.offers[row] {
            let value = self.prices.value(self.block, link.activity as usize, link.cost);
            let offer = value - self.prices.port[link.other_end as usize];
            if offer < best.0 {
                best = (offer, Some(*link));
            }
        }
        best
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
        for row in block.span.rows.clone() {
            parts.rows[row] = block.rows[row].fixed_side();
        }
        let mut usage = Usage::default();
        for (index, node) in block.nodes.iter().enumerate() {
            let knot = knots[space.cell_of(node)];
            if knot == 0 {
                continue;
            }
            let slot = space.slots(node.facility, node.period).start + knot;
            let capacity = if node.is_store { f64::INFINITY } else { space.slot_capacities[slot] };
            for (item, volume) in self.knapsacks.taken(index, capacity) {
                let [group, place] = [item.group as usize, item.place as usize];
                if item.group == NO_GROUP {
                    parts.transfers[place] -= volume / block.ports[place].volume;
                } else {
                    let layer = block.layer_of(group);
                    let lots = volume / block.ports[layer.servers[place]].bulk();
                    parts.groups[group] -= lots;
                    parts.pass(block, layer.servers[place], lots);
                    usage.serve(lots, layer.terms[block.groups[group].first + place].impact);
                }
            }
            for row in node.rows.clone() {
                parts.rows[row] += block.rows[row].fixed_side();
            }
            node.standing.iter().for_each(|&(row, taken)| parts.rows[row] -= taken);
            for &activity in
                node.bounded.iter().filter(|&&own| self.prices.reduced_cost(block, own) < 0.0)
            {
                let data = &block.activities[activity];
                usage.impact += data.upper * data.impact;
                data.ports().into_iter().for_each(|port| parts.transfer(block, port, data.upper));
            }
        }
        usage.impact += self.pass_on_to_partners(&mut parts);
        for &(group, impact) in &self.left_groups {
            usage.serve(parts.groups[group].max(0.0), impact);
        }
        if usage.lots > 0.0 { usage.impact * self.total_quantity / usage.lots } else { 0.0 }
    }

    /// What a balance row lacks comes from the partner that set its price. Gives what that adds to
    /// the second objective.
    fn pass_on_to_partners(&self, parts: &mut Parts<'_>) -> f64 {
        let mut impact = 0.0;
        let block = self.block;
        let has_circles = block.cyclic_from < block.nodes.len();
        for _ in 0..if has_circles { PASSES_ROUND_CIRCLES } else { 1 } {
            for balance in &self.settling_order {
                let lots = balance.sign * parts.rows[balance.row];
                if let Some(link) = self.partners[balance.row].filter(|_| lots != 0.0) {
                    parts.rows[balance.row] = 0.0;
                    parts.transfers[balance.port] -= lots;
                    parts.transfer(block, link.other_end as usize, lots);
                    if block.has_span() {
                        parts.pass(block, block.activities[link.activity as usize].tally, lots);
                    }
                    if block.has_activity_impacts {
                        impact += lots * block.activities[link.activity as usize].impact;
                    }
                }
            }
        }
        impact
    }
}

/// The lots that customers get or give, and the second objective.
#[derive(Default)]
struct Usage {
    lots: f64,
    impact: f64,
}

impl Usage {
    fn serve(&mut self, lots: f64, impact: f64) {
        self.lots += lots;
        self.impact += lots * impact;
    }
}
