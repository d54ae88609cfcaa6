//! The flows that a basis stands for. They are in lots unless it is said otherwise.

use super::basis::Variable;
use super::listing::Listing;
use super::simplex::{AT_UPPER, BASIC, Simplex};
use crate::formulation::{Block, Meaning};
use crate::model::{Flows, Measure, Network, Point};

/// What some flows cost and how late they are.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub cost: f64,
    pub total_impact: f64,
    /// Of a single unit.
    pub worst_delay: f64,
}

impl Totals {
    pub fn point(self, measure: Measure) -> Point {
        Point {
            cost: self.cost,
            impact: if measure.is_worst() { self.worst_delay } else { self.total_impact },
        }
    }

    /// Adds so many lots, each with these terms and so many units.
    #[inline]
    pub fn add(&mut self, lots: f64, terms: Point, units_per_lot: f64) {
        self.cost += lots * terms.cost;
        self.total_impact += lots * terms.impact;
        self.worst_delay = self.worst_delay.max(terms.impact / units_per_lot);
    }
}

impl Simplex<'_> {
    pub(super) fn nonbasic_flow(&self, activity: usize) -> f64 {
        self.bounds[activity][usize::from(self.states[activity] == AT_UPPER)]
    }

    /// The activities that rest at a bound other than zero.
    pub(super) fn nonbasic_flows(&self) -> impl Iterator<Item = (usize, f64)> {
        let nodes = self.block.nodes.iter().take_while(|_| self.has_bounded_activities);
        let resting = nodes
            .flat_map(|node| &node.bounded)
            .filter(|&&activity| self.states[activity] != BASIC);
        resting
            .map(|&activity| (activity, self.nonbasic_flow(activity)))
            .filter(|&(_, flow)| flow != 0.0)
    }

    /// The activities that may have a flow, with that flow as it stands, rounding error and all.
    fn raw_activity_flows(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic = self.basis.all().iter().filter_map(|basic| match basic.variable {
            Variable::Activity(activity) => Some((activity as usize, basic.value)),
            _ => None,
        });
        basic.chain(self.nonbasic_flows())
    }

    pub fn activity_flows(&self) -> impl Iterator<Item = (usize, f64)> {
        self.raw_activity_flows()
            .filter(|&(activity, flow)| flow > self.block.port_of(activity).lot.tolerance)
    }

    /// Shows every flow of a customer, with its group and server.
    #[inline]
    pub fn for_each_group_flow(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for (group, data) in self.block.groups.iter().enumerate() {
            let mut left = data.quantity;
            for position in self.basis.lanes_of(group) {
                let basic = self.basis[position];
                if let Variable::Lane { server, .. } = basic.variable
                    && basic.value > basic.tolerance
                {
                    left -= basic.value;
                    visit(group, server as usize, basic.value);
                }
            }
            if left == data.quantity || left > self.block.layer_of(group).lot.tolerance {
                visit(group, self.keys.server(group), left);
            }
        }
    }

    /// What passes through each port, rounding error and all.
    pub(super) fn port_flows(&self) -> Vec<f64> {
        let block = self.block;
        let mut flows = vec![0.0; block.ports.len()];
        for layer in &block.layers {
            for group in layer.groups.clone() {
                flows[layer.servers[self.keys.server(group)]] += block.groups[group].quantity;
            }
        }
        for (activity, flow) in self.raw_activity_flows() {
            block.activities[activity].ports().into_iter().for_each(|port| flows[port] += flow);
        }
        for basic in self.basis.all() {
            if let Variable::Lane { group, server } = basic.variable {
                flows[block.layer_of(group as usize).servers[server as usize]] += basic.value;
                flows[self.keys.port(block, group as usize)] -= basic.value;
            }
        }
        flows
    }

    /// The capacity that each node uses.
    pub fn loads(&self) -> Vec<f64> {
        let block = self.block;
        let flows = self.port_flows();
        let load = |port: usize| {
            let data = &block.ports[port];
            if flows[port] > data.lot.tolerance { flows[port] * data.volume } else { 0.0 }
        };
        block.nodes.iter().map(|node| node.ports.clone().map(load).sum()).collect()
    }

    pub fn totals(&self) -> Totals {
        self.totals_in(self.block)
    }

    /// By the terms of a block that differs from its own in nothing else.
    pub fn totals_in(&self, block: &Block) -> Totals {
        let mut totals = Totals::default();
        for (activity, flow) in self.activity_flows() {
            totals.cost += flow * block.activities[activity].cost;
            totals.total_impact += flow * block.activities[activity].impact;
        }
        self.for_each_group_flow(|group, server, flow| {
            totals.add(flow, block.terms_of(group)[server], block.layer_of(group).lot.units);
        });
        totals
    }

    /// By member, in the user's units.
    pub fn flows(&self, network: &Network) -> Vec<Flows> {
        let block = self.block;
        let mut listing = Listing::new(block);
        for (activity, flow) in self.activity_flows() {
            let meaning = block.activities[activity].meaning;
            if !matches!(meaning, Meaning::Slack(_)) {
                let units = flow * block.port_of(activity).lot.units;
                listing.add(block.node_of(activity).member, meaning, units);
            }
        }
        self.for_each_group_flow(|group, server, flow| {
            let layer = block.layer_of(group);
            if let Some(lane) = block.lane_of(group, server) {
                listing.add(layer.member, Meaning::Lane(lane), flow * layer.lot.units);
            }
        });
        listing.into_flows(network)
    }
}
