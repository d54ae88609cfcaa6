//! The part of a solved block within which whole flows are sought: the open sites, and the
//! customers that are nearest to using another server.

use super::choices::{
    FREE_GROUPS, LANES_PER_GROUP, NO_NODE, node_of, priced_lanes, promising_activities,
    promising_nodes,
};
use super::{WholeFlows, WholeGoal};
use crate::formulation::{Activity, Block, Lot, Meaning, NOWHERE, Node, Operation, Port, Relation};
use crate::lp::routing::basis::Variable;
use crate::lp::routing::listing::Listing;
use crate::lp::routing::simplex::BASIC;
use crate::lp::routing::{Perturbation, Simplex};
use crate::model::Point;

/// As a share of a typical lane's value.
pub const TIE_BREAK: f64 = 1e-7;

/// A block of one node and no groups, in which every flow is bounded.
pub struct Core {
    pub block: Block,
    /// By activity.
    pub notes: Vec<Note>,
    /// By row: prices to start from.
    pub prices: Vec<f64>,
    /// The activities that are basic in the solved block.
    pub basics: Vec<usize>,
    /// By bundle of the solved block: its lanes, if it may still choose among sites.
    pub bundle_lanes: Vec<Vec<usize>>,
    /// The flows of the customers that are left as they are.
    pub fixed: WholeFlows,
    /// By port of the solved block: its port here.
    ports: Vec<usize>,
    impact_row: Option<usize>,
    /// The weight on impact in the activities' costs.
    weight: f64,
}

/// What the search needs to know of an activity.
#[derive(Clone, Copy, Default)]
pub struct Note {
    /// Its real cost and impact.
    pub terms: Point,
    /// Of the solved block.
    pub member: usize,
    /// Whether it is a port's total, or scrap. Once those are whole, the rest usually is.
    pub comes_first: bool,
    /// For a lane of a bundle that may still choose: the bundle, and the lane's site.
    pub source: Option<(usize, usize)>,
}

/// A group with the lanes that it may use, as their price and server, best first.
struct Choices {
    group: usize,
    lanes: Vec<(f64, usize)>,
    /// Set if its bundle may still choose among sites.
    bundle: Option<usize>,
}

impl Choices {
    /// What one unit would lose on its second-best lane.
    fn regret(&self, block: &Block) -> f64 {
        let loss = self.lanes.get(1).map_or(f64::INFINITY, |second| second.0 - self.lanes[0].0);
        loss / block.layer_of(self.group).lot.units
    }
}

impl Core {
    /// With `chosen`, each bundle has only that node. `None` if some customer then has no lane.
    pub fn around(solved: &Simplex<'_>, goal: WholeGoal, chosen: Option<&[usize]>) -> Option<Self> {
        let most_impact = goal.most_impact;
        let mut core = Self {
            block: Block::default(),
            notes: Vec::new(),
            prices: Vec::new(),
            basics: Vec::new(),
            bundle_lanes: vec![Vec::new(); solved.block.bundles.len()],
            fixed: WholeFlows { listing: Listing::new(solved.block), totals: Default::default() },
            ports: vec![NOWHERE; solved.block.ports.len()],
            impact_row: None,
            weight: goal.weight(solved.pricing),
        };
        core.block.members.clone_from(&solved.block.members);
        // A node's first row is its capacity row, and it has a port. Here both stay empty.
        core.add_row(Relation::Equal(0.0), Lot::PLAIN, 0.0);
        core.block.add_port(Lot::PLAIN);
        if let Some(most) = most_impact {
            let lot = Lot { units: 1.0, tolerance: 1e-9 + 1e-12 * most.abs() };
            core.impact_row = Some(core.block.add_inequality("delay", Relation::AtMost(most), lot));
            core.prices.push(core.weight - solved.pricing.weight);
            core.notes.push(Note::default());
        }
        core.copy_open_sites(solved);
        if goal.whole_units {
            core.add_totals(solved);
        }
        core.copy_activities(solved);
        core.add_customers(solved, chosen)?;
        core.break_ties(TIE_BREAK * solved.typical_value());
        let block = &mut core.block;
        block.nodes.push(Node {
            rows: 0..block.rows.len(),
            ports: 1..block.ports.len(),
            ..Node::default()
        });
        block.pricing_order.push(0);
        block.link_activities();
        Some(core)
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

    fn add_activity(&mut self, activity: Activity, note: Note, is_basic: bool) {
        let cost = note.terms.cost + self.weight * note.terms.impact;
        self.basics.extend(is_basic.then_some(self.notes.len()));
        self.block.activities.push(Activity { cost, impact: 0.0, ..activity });
        self.notes.push(note);
    }

    /// A new port with these entries, and with the impact of one activity if that is limited.
    fn own_port(&mut self, lot: Lot, entries: &[(usize, f64)], impact: f64) -> usize {
        let port = self.block.add_port(lot);
        for &(row, coefficient) in entries.iter().chain(&self.impact_row.map(|row| (row, impact))) {
            self.block.add_entry(port, row, coefficient);
        }
        port
    }

    /// With the span.
    fn copy_open_sites(&mut self, solved: &Simplex<'_>) {
        let source = solved.block;
        let open_nodes =
            source.nodes.iter().zip(&solved.capacities).filter(|(_, capacity)| capacity.is_some());
        let parts = open_nodes.map(|(node, _)| (&node.rows, &node.ports));
        let parts: Vec<_> = parts.chain([(&source.span.rows, &source.span.ports)]).collect();
        let mut rows = vec![0; source.rows.len()];
        for row in parts.iter().flat_map(|part| part.0.clone()) {
            let side = solved.right_sides[row];
            let data = &source.rows[row];
            let relation =
                if data.is_equation() { Relation::Equal(side) } else { Relation::AtMost(side) };
            rows[row] = self.add_row(relation, data.lot, solved.prices.row[row]);
        }
        for port in parts.iter().flat_map(|part| part.1.clone()) {
            self.ports[port] = self.block.add_port(source.ports[port].lot);
            for &(row, coefficient) in &source.ports[port].entries {
                self.block.add_entry(self.ports[port], rows[row], coefficient);
            }
        }
    }

    /// An activity for all that passes each counted port. A fraction there would otherwise only move
    /// from lane to lane.
    fn add_totals(&mut self, solved: &Simplex<'_>) {
        for (index, port) in solved.block.ports.iter().enumerate() {
            let copy = self.ports[index];
            let Some((product, _)) = port.gate.filter(|_| port.volume > 0.0 && copy != NOWHERE)
            else {
                continue;
            };
            let row = self.add_row(Relation::Equal(0.0), port.lot, 0.0);
            self.block.add_entry(copy, row, 1.0);
            let ends = [NOWHERE, self.own_port(port.lot, &[(row, -1.0)], 0.0)];
            let meaning = Meaning::Local(Operation::Total, product);
            let activity = Activity { upper: plenty(port), ..Activity::plain(ends, 0.0, meaning) };
            self.add_activity(activity, Note { comes_first: true, ..Note::default() }, true);
        }
    }

    fn copy_activities(&mut self, solved: &Simplex<'_>) {
        let source = solved.block;
        let mut is_rounded = vec![false; source.ports.len()];
        for &index in source.nodes.iter().flat_map(|node| &node.bounded) {
            let activity = &source.activities[index];
            is_rounded[activity.ends[0]] |=
                matches!(activity.meaning, Meaning::Local(Operation::Round, _));
        }
        let is_kept = promising_activities(solved);
        for (index, activity) in
            source.activities.iter().enumerate().filter(|&(index, _)| is_kept[index])
        {
            let mut copy = Activity {
                ends: activity.ends.map(|port| self.ports[port]),
                tally: NOWHERE,
                ..*activity
            };
            if matches!(activity.meaning, Meaning::Slack(_)) {
                copy.meaning = Meaning::Slack(self.block.ports[copy.ends[0]].entries[0].0);
            } else {
                copy.upper = activity.upper.min(plenty(source.port_of(index)));
            }
            if activity.tally != NOWHERE || (self.impact_row.is_some() && activity.impact != 0.0) {
                let entries = [copy.ends[1], self.ports[activity.tally]];
                let entries = entries.map(|port| &self.block.ports[port].entries[..]).concat();
                copy.ends[1] = self.own_port(source.port_of(index).lot, &entries, activity.impact);
            }
            let terms = Point { cost: activity.cost, impact: activity.impact };
            let is_slack = matches!(activity.meaning, Meaning::Slack(_));
            let member = if is_slack { 0 } else { source.node_of(index).member };
            let note =
                Note { terms, member, comes_first: is_rounded[activity.ends[0]], source: None };
            self.add_activity(copy, note, solved.states[index] == BASIC);
        }
    }

    fn add_customers(&mut self, solved: &Simplex<'_>, chosen: Option<&[usize]>) -> Option<()> {
        let source = solved.block;
        let choices = |group| Choices { group, lanes: priced_lanes(solved, group), bundle: None };
        let mut groups: Vec<_> = (0..source.groups.len()).map(choices).collect();
        let allowed = match chosen {
            Some(nodes) => nodes.iter().map(|&node| vec![node]).collect(),
            None => promising_nodes(solved),
        };
        for (index, (bundle, nodes)) in source.bundles.iter().zip(allowed).enumerate() {
            for &group in bundle {
                let is_allowed = |node: usize| node == NO_NODE || nodes.contains(&node);
                groups[group]
                    .lanes
                    .retain(|&(_, server)| is_allowed(node_of(solved, group, server)));
                groups[group].bundle = (nodes.len() > 1).then_some(index);
            }
        }
        if self.impact_row.is_none() {
            groups.iter_mut().for_each(|choices| keep_best_modes(source, choices));
        }
        groups.sort_by(|a, b| a.regret(source).total_cmp(&b.regret(source)));
        for (rank, choices) in groups.iter().enumerate() {
            let &(_, best) = choices.lanes.first()?;
            let key = solved.keys.server(choices.group);
            let is_settled = rank >= FREE_GROUPS && !solved.basis.is_split(choices.group);
            match choices.lanes.len() {
                _ if choices.bundle.is_some() => self.add_free_group(solved, choices),
                1 => self.fix(source, choices.group, best),
                _ if is_settled && choices.lanes.iter().any(|lane| lane.1 == key) => {
                    self.fix(source, choices.group, key)
                }
                _ => self.add_free_group(solved, choices),
            }
        }
        Some(())
    }

    fn fix(&mut self, source: &Block, group: usize, server: usize) {
        let layer = source.layer_of(group);
        let quantity = source.groups[group].quantity;
        let terms = source.terms_of(group)[server];
        if let Some(lane) = source.lane_of(group, server) {
            self.fixed.listing.add(layer.member, Meaning::Lane(lane), quantity * layer.lot.units);
        }
        self.fixed.totals.add(quantity, terms, layer.lot.units);
        let impact = self.impact_row.map(|row| (row, terms.impact));
        for &(row, coefficient) in
            self.block.ports[self.ports[layer.servers[server]]].entries.iter().chain(&impact)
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
        let row = self.add_row(Relation::Equal(quantity), layer.lot, choices.lanes[0].0);
        let key = solved.keys.server(group);
        let has_key = choices.lanes.iter().any(|lane| lane.1 == key);
        for (rank, &(_, server)) in choices.lanes.iter().enumerate() {
            let variable = Variable::Lane { group: group as u32, server: server as u32 };
            let is_basic = if has_key { server == key } else { rank == 0 }
                || solved.basis.lanes_of(group).any(|at| solved.basis[at].variable == variable);
            let lane = source.lane_of(group, server);
            if rank >= LANES_PER_GROUP && !is_basic && lane.is_some() && choices.bundle.is_none() {
                continue;
            }
            let terms = source.terms_of(group)[server];
            let ends = [
                self.ports[layer.servers[server]],
                self.own_port(layer.lot, &[(row, 1.0)], terms.impact),
            ];
            let shortage = Meaning::Local(Operation::Short, layer.product);
            let bundle = choices.bundle.filter(|_| lane.is_some());
            bundle.into_iter().for_each(|bundle| self.bundle_lanes[bundle].push(self.notes.len()));
            let source = bundle.map(|bundle| (bundle, node_of(solved, group, server)));
            let activity = Activity {
                upper: quantity,
                ..Activity::plain(ends, 0.0, lane.map_or(shortage, Meaning::Lane))
            };
            let note = Note { terms, member: layer.member, comes_first: false, source };
            self.add_activity(activity, note, is_basic);
        }
    }
}

/// No flow through a port is larger than this. A finite bound lets a branch be undone at no cost.
fn plenty(port: &Port) -> f64 {
    (2.0 * port.most * port.lot.units + 1.0).ceil() / port.lot.units
}

/// Of a site's modes only the best counts, unless impact is limited.
fn keep_best_modes(block: &Block, choices: &mut Choices) {
    let layer = block.layer_of(choices.group);
    if layer.has_modes {
        let mut seen = Vec::new();
        choices.lanes.retain(|&(_, server)| {
            let is_first = !seen.contains(&layer.servers[server]);
            seen.push(layer.servers[server]);
            is_first
        });
    }
}
