//! The part of a solved block within which whole flows are sought: the open sites, and the
//! customers that are nearest to using another server.

use super::WholeFlows;
use crate::formulation::{Activity, Block, Lot, Meaning, NOWHERE, Node, Relation};
use crate::model::Point;
use crate::solve::routing::basis::Variable;
use crate::solve::routing::simplex::{AT_LOWER, BASIC};
use crate::solve::routing::{Perturbation, Simplex};

/// The most groups that may change, beside those already split, and the lanes that each may use.
const FREE_GROUPS: usize = 160;
const LANES_PER_GROUP: usize = 8;
const LANES_PER_PORT: usize = 12;
/// As a share of a typical lane's value.
pub const TIE_BREAK: f64 = 1e-7;

/// A block of one node and no groups, in which every flow is bounded.
pub struct Core {
    pub block: Block,
    /// By activity: its real cost and delay.
    pub terms: Vec<Point>,
    /// By activity: whether its port's total is rounded. Once those are whole, the rest usually is.
    pub is_rounded: Vec<bool>,
    /// By row: prices to start from.
    pub prices: Vec<f64>,
    /// The activities that are basic in the solved block.
    pub basics: Vec<usize>,
    /// The flows of the customers that are left as they are.
    pub fixed: WholeFlows,
    /// By port of the solved block: its port here.
    ports: Vec<usize>,
    delay_row: Option<usize>,
}

/// A group's open lanes, as their price and server, best first.
struct Choices {
    group: usize,
    lanes: Vec<(f64, usize)>,
}

impl Choices {
    fn of(solved: &Simplex<'_>, group: usize) -> Self {
        let layer = solved.block.groups[group].layer as usize;
        let ports = &solved.block.layers[layer].servers;
        let values = solved.lane_values(group);
        let price =
            |&server: &usize| (values.at(server) - solved.prices.port[ports[server]], server);
        let open_servers = solved.keys.layers[layer].open_servers.iter();
        let mut lanes: Vec<_> = open_servers.map(price).filter(|lane| lane.0.is_finite()).collect();
        lanes.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { group, lanes }
    }

    /// What one unit would lose on its second-best lane.
    fn regret(&self, block: &Block) -> f64 {
        let loss = self.lanes.get(1).map_or(f64::INFINITY, |second| second.0 - self.lanes[0].0);
        loss / block.layer_of(self.group).lot.units
    }
}

impl Core {
    pub fn around(solved: &Simplex<'_>, most_delay: Option<f64>) -> Self {
        let mut core = Self {
            block: Block::default(),
            terms: Vec::new(),
            is_rounded: Vec::new(),
            prices: Vec::new(),
            basics: Vec::new(),
            fixed: WholeFlows::default(),
            ports: vec![NOWHERE; solved.block.ports.len()],
            delay_row: None,
        };
        // A node's first row is its capacity row, and it has a port. Here both stay empty.
        core.add_row(Relation::Equal(0.0), Lot::PLAIN, 0.0);
        core.block.add_port(Lot::PLAIN);
        core.copy_open_sites(solved);
        core.copy_activities(solved);
        if let Some(most) = most_delay {
            let lot = Lot { units: 1.0, tolerance: 1e-9 + 1e-12 * most.abs() };
            core.delay_row = Some(core.block.add_inequality("delay", Relation::AtMost(most), lot));
            core.prices.push(-solved.pricing.weight);
            core.terms.push(Point::default());
            core.is_rounded.push(false);
        }
        core.add_customers(solved);
        core.break_ties(TIE_BREAK * solved.typical_value());
        let block = &mut core.block;
        block.nodes.push(Node {
            rows: 0..block.rows.len(),
            ports: 1..block.ports.len(),
            ..Node::default()
        });
        block.pricing_order.push(0);
        block.link_activities();
        core
    }

    /// Makes each activity outside the basis a little dearer. The basis stays optimal, and the
    /// pivots of a branch no longer wander among ties.
    fn break_ties(&mut self, size: f64) {
        for (index, activity) in self.block.activities.iter_mut().enumerate() {
            if activity.upper.is_finite() && self.basics.binary_search(&index).is_err() {
                activity.cost = Perturbation { size }.activity(index, activity.cost);
            }
        }
    }

    fn add_row(&mut self, relation: Relation, lot: Lot, price: f64) -> usize {
        self.prices.push(price);
        self.block.add_row("core", relation, lot)
    }

    fn copy_open_sites(&mut self, solved: &Simplex<'_>) {
        let source = solved.block;
        let open_nodes =
            source.nodes.iter().zip(&solved.capacities).filter(|(_, capacity)| capacity.is_some());
        for (node, _) in open_nodes {
            let first_row = self.block.rows.len();
            for row in node.rows.clone() {
                let side = solved.right_sides[row];
                let data = &source.rows[row];
                let relation =
                    if data.is_equation() { Relation::Equal(side) } else { Relation::AtMost(side) };
                self.add_row(relation, data.lot, solved.prices.row[row]);
            }
            for port in node.ports.clone() {
                self.ports[port] = self.block.add_port(source.ports[port].lot);
                for &(row, coefficient) in &source.ports[port].entries {
                    self.block.add_entry(
                        self.ports[port],
                        first_row + row - node.rows.start,
                        coefficient,
                    );
                }
            }
        }
    }

    fn copy_activities(&mut self, solved: &Simplex<'_>) {
        let source = solved.block;
        let mut is_rounded = vec![false; source.ports.len()];
        for &activity in source.nodes.iter().flat_map(|node| &node.bounded) {
            is_rounded[source.activities[activity].ends[0]] = true;
        }
        let is_kept = promising_activities(solved);
        for (index, activity) in source.activities.iter().enumerate() {
            if !is_kept[index] {
                continue;
            }
            let ends = activity.ends.map(|port| self.ports[port]);
            let copy = if matches!(activity.meaning, Meaning::Slack(_)) {
                Activity {
                    ends,
                    meaning: Meaning::Slack(self.block.ports[ends[0]].entries[0].0),
                    ..*activity
                }
            } else {
                // No flow is larger than this, and a finite bound lets a branch be undone at no cost.
                let port = source.port_of(index);
                let plenty = (2.0 * port.most * port.lot.units + 1.0).ceil() / port.lot.units;
                Activity { ends, upper: activity.upper.min(plenty), ..*activity }
            };
            self.basics.extend((solved.states[index] == BASIC).then_some(self.terms.len()));
            self.block.activities.push(copy);
            self.terms.push(Point { cost: activity.cost, delay: 0.0 });
            self.is_rounded.push(is_rounded[activity.ends[0]]);
        }
    }

    fn add_customers(&mut self, solved: &Simplex<'_>) {
        let source = solved.block;
        let mut in_use = vec![Vec::new(); source.groups.len()];
        solved.for_each_group_flow(|group, server, _| in_use[group].push(server));
        let mut groups: Vec<_> =
            (0..source.groups.len()).map(|group| Choices::of(solved, group)).collect();
        groups.sort_by(|a, b| a.regret(source).total_cmp(&b.regret(source)));
        for (rank, choices) in groups.iter().enumerate() {
            match in_use[choices.group][..] {
                [server] if rank >= FREE_GROUPS || choices.lanes.len() < 2 => {
                    self.fix(source, choices.group, server)
                }
                _ => self.add_free_group(solved, choices),
            }
        }
    }

    fn fix(&mut self, source: &Block, group: usize, server: usize) {
        let layer = source.layer_of(group);
        let quantity = source.groups[group].quantity;
        let terms = source.terms_of(group)[server];
        self.fixed.lanes.push((source.lane_of(group, server), quantity * layer.lot.units));
        self.fixed.totals.add(quantity, terms, layer.lot.units);
        let delay = self.delay_row.map(|row| (row, terms.delay));
        for &(row, coefficient) in
            self.block.ports[self.ports[layer.servers[server]]].entries.iter().chain(&delay)
        {
            if let Relation::Equal(side) | Relation::AtMost(side) =
                &mut self.block.rows[row].relation
            {
                *side -= coefficient * quantity;
            }
        }
    }

    fn add_free_group(&mut self, solved: &Simplex<'_>, choices: &Choices) {
        let source = solved.block;
        let group = choices.group;
        let layer = source.layer_of(group);
        let quantity = source.groups[group].quantity;
        let row = self.add_row(Relation::Equal(quantity), layer.lot, solved.group_price(group));
        let is_basic = |server: usize| {
            let lane = Variable::Lane { group: group as u32, server: server as u32 };
            server == solved.keys.server(group)
                || solved.basis.lanes_of(group).any(|at| solved.basis[at].variable == lane)
        };
        for (rank, &(_, server)) in choices.lanes.iter().enumerate() {
            if rank >= LANES_PER_GROUP && !is_basic(server) {
                continue;
            }
            let terms = source.terms_of(group)[server];
            let customer = self.block.add_port(layer.lot);
            self.block.add_entry(customer, row, 1.0);
            if let Some(delay_row) = self.delay_row {
                self.block.add_entry(customer, delay_row, terms.delay);
            }
            self.basics.extend(is_basic(server).then_some(self.terms.len()));
            let weight = if self.delay_row.is_some() { 0.0 } else { solved.pricing.weight };
            self.block.activities.push(Activity {
                ends: [self.ports[layer.servers[server]], customer],
                cost: terms.cost + weight * terms.delay,
                upper: quantity,
                meaning: Meaning::Lane(source.lane_of(group, server)),
            });
            self.terms.push(terms);
            self.is_rounded.push(false);
        }
    }
}

/// By activity: whether it joins open sites, and is in use or among the cheapest of either end.
fn promising_activities(solved: &Simplex<'_>) -> Vec<bool> {
    let block = solved.block;
    let mut is_kept: Vec<_> = solved.states.iter().map(|&state| state != AT_LOWER).collect();
    let mut ranked = Vec::new();
    for port in &block.ports {
        let activities = port.links.iter().map(|link| link.activity as usize);
        ranked.clear();
        ranked.extend(activities.map(|index| (solved.prices.reduced_cost(block, index), index)));
        ranked.retain(|(reduced_cost, _)| reduced_cost.is_finite());
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.iter().take(LANES_PER_PORT).for_each(|&(_, index)| is_kept[index] = true);
    }
    is_kept
}
