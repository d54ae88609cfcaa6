//! One period of the relaxation: multipliers become prices, and chosen levels a subgradient.
//!
//! Most balance rows need no multiplier: a site draws from, or sends to, whichever partner is
//! cheapest at its toll. Only where recovered goods are pushed in is the row's price free.

use crate::model::Role;
use crate::solve::guided::knapsack::{Knapsacks, Market, NO_GROUP};
use crate::solve::guided::ladder::Level;
use crate::solve::guided::space::Space;
use crate::solve::routing::program::{Balance, NOWHERE, Row};
use crate::solve::routing::{Prices, Pricing, Program, SHUT};

/// A period's multipliers are its groups' rewards, its rows' prices and its ports' tolls.
pub fn split<'m>(program: &Program, multipliers: &'m mut [f64]) -> [&'m mut [f64]; 3] {
    let (rewards, rest) = multipliers.split_at_mut(program.groups.len());
    let (rows, tolls) = rest.split_at_mut(program.rows.len());
    [rewards, rows, tolls]
}

pub struct PeriodFlows<'a> {
    space: &'a Space<'a>,
    period: usize,
    program: &'a Program,
    prices: Prices,
    knapsacks: Knapsacks,
    /// By balance row: the port at the far end of its cheapest arc, unless its price is free.
    partners: Vec<Option<usize>>,
    /// By row: whether it has a multiplier of its own.
    pub is_free: Vec<bool>,
    has_transfers: bool,
}

impl<'a> PeriodFlows<'a> {
    pub fn new(space: &'a Space<'a>, period: usize) -> Self {
        let program = &space.programs.periods[period];
        let has_role = |port: u32, role: Role| {
            port as usize != NOWHERE
                && space.tier_of[program.ports[port as usize].node] == role as usize
        };
        let meets = |balance: &Balance, role| {
            program.ports[balance.port].links.iter().any(|link| has_role(link.other, role))
        };
        let mut is_free: Vec<_> =
            program.rows.iter().map(|row| matches!(row, Row::AtMost(_))).collect();
        let mut has_transfers = false;
        for balance in program.nodes.iter().flat_map(|node| &node.balances) {
            let is = |role| has_role(balance.port as u32, role);
            is_free[balance.row] =
                is(Role::Recovery) || (is(Role::Plant) && meets(balance, Role::Collection));
            has_transfers |= is(Role::Distribution) && meets(balance, Role::Distribution);
        }
        let (prices, partners) = (Prices::new(program), vec![None; program.rows.len()]);
        Self {
            space,
            period,
            program,
            prices,
            knapsacks: Knapsacks::default(),
            partners,
            is_free,
            has_transfers,
        }
    }

    /// Writes each level's gain, and gives the rewards' sum and the work done.
    pub fn price(
        &mut self,
        pricing: Pricing,
        multipliers: &mut [f64],
        gains: &mut [f64],
    ) -> (f64, u64) {
        let (program, space) = (self.program, self.space);
        let [rewards, rows, tolls] = split(program, multipliers);
        self.prices.port[NOWHERE + 1..].fill(SHUT);
        space.upstream_first.iter().for_each(|&node| _ = self.price_node(node, rows, tolls));
        // Transfers may run in any direction. No circle pays, so this settles.
        let senders = &space.tiers[Role::Distribution as usize].nodes;
        let takers = || senders.iter().chain(&space.tiers[Role::Retailer as usize].nodes);
        while self.has_transfers
            && takers().filter(|&&node| self.price_node(node, rows, tolls)).count() > 0
        {}
        let market = Market { program, pricing, prices: &self.prices, rewards, tolls };
        let work = self.knapsacks.fill(space, self.period, &market, gains);
        let sum = program
            .groups
            .iter()
            .zip(rewards)
            .map(|(group, reward)| group.quantity * *reward)
            .sum();
        (sum, 3 * work / 2 + 4 * program.arcs.len() as u64)
    }

    /// Prices a node so that none of its balance ports has an arc with a negative reduced cost to
    /// a node that is priced already. Tells whether a price fell.
    fn price_node(&mut self, index: usize, rows: &mut [f64], tolls: &[f64]) -> bool {
        let (program, node) = (self.program, &self.program.nodes[index]);
        let is_priced = self.prices.is_open(program, index);
        let mut has_fallen = false;
        node.rows
            .clone()
            .filter(|&row| self.is_free[row])
            .for_each(|row| self.prices.row[row] = rows[row]);
        for &Balance { row, port, sign } in &node.balances {
            let offers = program.ports[port]
                .links
                .iter()
                .map(|link| (link.cost - self.prices.port[link.other as usize], link.other));
            let (ceiling, partner) =
                offers.fold(
                    (f64::INFINITY, 0),
                    |best, offer| if offer.0 < best.0 { offer } else { best },
                );
            let is_bound =
                if self.is_free[row] { ceiling <= sign * rows[row] } else { ceiling.is_finite() };
            // With no partner at all any price is valid, and the one that the routing gave is as good as any.
            let price = if is_bound { sign * ceiling } else { rows[row] };
            if !is_priced || sign * price < self.prices.port[port] {
                has_fallen = true;
                (self.prices.row[row], self.partners[row]) =
                    (price, is_bound.then_some(partner as usize));
                rows[row] = if self.is_free[row] { price } else { rows[row] };
            }
        }
        self.prices.refresh_ports(program, index);
        node.ports.clone().for_each(|port| self.prices.port[port] -= tolls[port]);
        has_fallen
    }

    /// Writes by how much the relaxed rows are broken when the sites take these levels.
    pub fn subgradient(&self, levels: &[Level], gradient: &mut [f64]) {
        let (program, space) = (self.program, self.space);
        gradient.fill(0.0);
        let [rewards, rows, tolls] = split(program, gradient);
        let pass = |rows: &mut [f64], port: usize, units: f64| {
            program.ports[port]
                .entries
                .iter()
                .for_each(|&(row, factor)| rows[row] -= factor * units);
        };
        rewards
            .iter_mut()
            .zip(&program.groups)
            .for_each(|(unserved, group)| *unserved = group.quantity);
        for (index, node) in program.nodes.iter().enumerate() {
            let level = levels[space.cells(index).start + self.period];
            for (item, volume) in self
                .knapsacks
                .taken(index, space.ladders[index].capacity(level) / program.unit_volume)
            {
                let port = item.port as usize;
                let units =
                    volume / program.ports[port].counted.map_or(1.0, |counted| counted.volume);
                if item.group == NO_GROUP {
                    tolls[port] -= units;
                } else {
                    rewards[item.group as usize] -= units;
                    pass(rows, port, units);
                }
            }
            for row in node.rows.clone().filter(|_| level > 0) {
                if let Row::AtMost(most) = program.rows[row] {
                    rows[row] += most;
                }
            }
        }
        for _ in 0..if self.has_transfers { 4 } else { 1 } {
            for balance in
                space.upstream_first.iter().rev().flat_map(|&node| &program.nodes[node].balances)
            {
                let units = balance.sign * rows[balance.row];
                if let Some(partner) = self.partners[balance.row].filter(|_| units > 0.0) {
                    rows[balance.row] = 0.0;
                    tolls[partner] += units;
                    pass(rows, partner, units);
                }
            }
        }
    }
}
