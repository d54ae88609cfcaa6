//! Adds rows, ports and layers to a block, and links them.

use super::{Activity, Block, Layer, Link, Lot, Meaning, NOWHERE, Port, Relation, Row, Span};
use crate::model::Point;

impl Default for Block {
    fn default() -> Self {
        let mut block = Self {
            members: Vec::new(),
            probability: 1.0,
            span: Span::default(),
            bundles: Vec::new(),
            has_activity_impacts: false,
            rows: Vec::new(),
            ports: Vec::new(),
            activities: Vec::new(),
            nodes: Vec::new(),
            own_nodes: Default::default(),
            layers: Vec::new(),
            groups: Vec::new(),
            pricing_order: Vec::new(),
            cyclic_from: 0,
        };
        block.add_port(Lot::PLAIN);
        block.ports[NOWHERE].node = usize::MAX;
        block
    }
}

impl Block {
    pub fn add_row(&mut self, name: &'static str, relation: Relation, lot: Lot) -> usize {
        self.rows.push(Row { name, relation, lot, ports: Vec::new() });
        self.rows.len() - 1
    }

    /// Adds an inequality, with the activity that takes up its slack.
    pub fn add_inequality(&mut self, name: &'static str, relation: Relation, lot: Lot) -> usize {
        let row = self.add_row(name, relation, lot);
        let port = self.add_port(lot);
        self.add_entry(port, row, 1.0);
        self.activities.push(Activity::plain([port, NOWHERE], 0.0, Meaning::Slack(row)));
        row
    }

    /// Adds a port to the node that is being built.
    pub fn add_port(&mut self, lot: Lot) -> usize {
        self.ports.push(Port {
            node: self.nodes.len(),
            gate: None,
            lot,
            entries: Vec::new(),
            links: Vec::new(),
            unbounded: 0,
            servers: Vec::new(),
            volume: 0.0,
            most: f64::INFINITY,
        });
        self.ports.len() - 1
    }

    pub fn add_entry(&mut self, port: usize, row: usize, coefficient: f64) {
        if coefficient != 0.0 {
            self.ports[port].entries.push((row, coefficient));
            self.rows[row].ports.push((port, coefficient));
        }
    }

    pub fn add_layer(&mut self, layer: Layer) {
        for (place, &port) in layer.servers.iter().enumerate() {
            self.ports[port].servers.push((self.layers.len(), place));
        }
        self.layers.push(layer);
    }

    /// Tells the ports and nodes of their activities. Due after any change to those.
    pub fn link_activities(&mut self) {
        self.has_activity_impacts = self.activities.iter().any(|activity| activity.impact != 0.0);
        self.ports.iter_mut().for_each(|port| port.links.clear());
        for node in &mut self.nodes {
            node.bounded.clear();
            node.bounded_elsewhere.clear();
        }
        let (bounded, unbounded): (Vec<_>, Vec<_>) =
            (0..self.activities.len()).partition(|&index| self.activities[index].upper.is_finite());
        unbounded.into_iter().for_each(|index| self.link(index));
        self.ports.iter_mut().for_each(|port| port.unbounded = port.links.len());
        for index in bounded {
            self.link(index);
            let [from, to] = self.activities[index].ends;
            let [other, own] = [from.min(to), from.max(to)].map(|port| self.ports[port].node);
            self.nodes[own].bounded.push(index);
            if let Some(node) = self.nodes.get_mut(other).filter(|_| other != own) {
                node.bounded_elsewhere.push(index);
            }
        }
    }

    fn link(&mut self, index: usize) {
        let Activity { ends: [from, to], tally, cost, .. } = self.activities[index];
        for (end, other_end) in [(from, to), (to, from), (tally, NOWHERE)] {
            if end != NOWHERE {
                let link = Link { activity: index as u32, other_end: other_end as u32, cost };
                self.ports[end].links.push(link);
            }
        }
    }

    /// A copy in which each lot that passes a port also pays that port's toll.
    pub fn with_tolls(&self, tolls: &[f64]) -> Self {
        let mut block = self.clone();
        for activity in &mut block.activities {
            activity.cost += activity.ends.iter().map(|&port| tolls[port]).sum::<f64>();
        }
        for Layer { servers, terms, .. } in &mut block.layers {
            let lanes = terms.iter().zip(servers.iter().cycle());
            *terms =
                lanes.map(|(own, &port)| Point { cost: own.cost + tolls[port], ..*own }).collect();
        }
        block.link_activities();
        block
    }

    /// A copy whose cheapest routing is this one's least in a second objective that is a sum.
    pub fn with_impact_as_cost(&self) -> Self {
        let mut block = self.clone();
        block.activities.iter_mut().for_each(|activity| activity.cost = activity.impact);
        for Layer { terms, .. } in &mut block.layers {
            let swapped = |&lane: &Point| match lane.cost.is_finite() {
                true => Point { cost: lane.impact, ..lane },
                false => lane,
            };
            *terms = terms.iter().map(swapped).collect();
        }
        block.link_activities();
        block
    }

    /// Takes the costs of `plain`, with a charge on each unit of the second objective of `other`. All
    /// three blocks must differ in their terms alone.
    pub fn set_charged_costs(&mut self, plain: &Self, other: &Self, charge: f64) {
        let pairs = plain.activities.iter().zip(&other.activities);
        for (activity, (plain, other)) in self.activities.iter_mut().zip(pairs) {
            activity.cost = plain.cost + charge * other.impact;
        }
        for link in self.ports.iter_mut().flat_map(|port| &mut port.links) {
            link.cost = self.activities[link.activity as usize].cost;
        }
        for (layer, (plain, other)) in
            self.layers.iter_mut().zip(plain.layers.iter().zip(&other.layers))
        {
            let charged = |(plain, other): (&Point, &Point)| Point {
                cost: plain.cost + charge * other.impact,
                ..*plain
            };
            layer.terms = plain.terms.iter().zip(other.terms.iter()).map(charged).collect();
        }
    }

    /// Numbers the ports anew, so that those of each node, and then those of the span, stand together.
    pub fn gather_ports(&mut self) {
        let mut ports: Vec<_> = std::mem::take(&mut self.ports).into_iter().enumerate().collect();
        ports[NOWHERE + 1..].sort_by_key(|(_, port)| port.node);
        let mut places = vec![NOWHERE; ports.len()];
        ports.iter().enumerate().for_each(|(place, &(before, _))| places[before] = place);
        self.ports = ports.into_iter().map(|(_, port)| port).collect();

        let of_rows = self.rows.iter_mut().flat_map(|row| &mut row.ports).map(|entry| &mut entry.0);
        let of_activities =
            self.activities.iter_mut().flat_map(|own| own.ends.iter_mut().chain([&mut own.tally]));
        let of_layers = self.layers.iter_mut().flat_map(|layer| &mut layer.servers);
        let balances = self.nodes.iter_mut().flat_map(|node| &mut node.balances);
        let all =
            of_rows.chain(of_activities).chain(of_layers).chain(balances.map(|own| &mut own.port));
        all.for_each(|port| *port = places[*port]);

        let real = &self.ports[NOWHERE + 1..];
        let first_of = |node: usize| NOWHERE + 1 + real.partition_point(|port| port.node < node);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            node.ports = first_of(index)..first_of(index + 1);
        }
        self.span.ports = first_of(self.nodes.len())..self.ports.len();
    }
}
