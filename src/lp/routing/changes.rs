//! Changing the design, the pricing or a bound, while keeping the prices dual feasible.

use super::basis::{Basic, Variable};
use super::prices::{CLOSED, Prices, lesser};
use super::pricing::{Perturbation, Pricing};
use super::ratio::TIE;
use super::simplex::{AT_LOWER, AT_UPPER, BASIC, Simplex};
use crate::formulation::{OpenSite, Relation};
use crate::meter::Work;

impl Simplex<'_> {
    /// Opens, closes and resizes sites. Tells whether anything changed.
    pub fn set_capacities(&mut self, capacities: &[Option<OpenSite>]) -> bool {
        if self.capacities == capacities {
            return false;
        }
        let block = self.block;
        // Opening comes first, so that customers of a closing site have somewhere to go.
        for &node in &block.pricing_order {
            if capacities[node].is_some() && self.capacities[node].is_none() {
                self.open(node, None);
                self.servers_of(node).for_each(|(layer, server)| self.attract(layer, server));
            }
        }
        let is_closing =
            |&node: &usize| capacities[node].is_none() && self.capacities[node].is_some();
        let closing: Vec<_> = (0..capacities.len()).filter(is_closing).collect();
        self.close(&closing);
        for (node, &capacity) in capacities.iter().enumerate() {
            if self.capacities[node] != capacity {
                self.resize(node, capacity);
            }
        }
        self.resize_span();
        true
    }

    /// Drops all that the last solves left, and starts near the row prices `hint`, if given.
    pub fn restart(
        &mut self,
        capacities: &[Option<OpenSite>],
        pricing: Pricing,
        hint: Option<&[f64]>,
    ) {
        self.restart_perturbed(capacities, pricing, hint, Perturbation::default());
    }

    /// The same with costs that are each higher by a little, which a programme of ties needs.
    pub fn restart_perturbed(
        &mut self,
        capacities: &[Option<OpenSite>],
        pricing: Pricing,
        hint: Option<&[f64]>,
        perturbation: Perturbation,
    ) {
        let block = self.block;
        self.states.fill(AT_LOWER);
        self.right_sides.fill(0.0);
        self.keys.reset(block);
        self.prices = Prices::new(block);
        self.prices.perturbation = perturbation;
        self.prices.set_weight(block, pricing.weight);
        hint.into_iter().for_each(|hint| self.prices.set_span(block, hint));
        self.pricing = pricing;
        self.largest_move = 0.0;
        for &node in &block.pricing_order {
            if capacities[node].is_some() {
                self.open(node, hint);
            }
            self.resize(node, capacities[node]);
        }
        self.resize_span();
        (0..block.groups.len()).for_each(|group| self.key_to_best(group));
        self.start_from_identity();
    }

    /// Values the customers' lanes anew.
    pub fn reprice(&mut self, pricing: Pricing) {
        // A perturbation was sized for the old values, and a basis for the old activities.
        if self.prices.perturbation.size > 0.0 || self.block.has_activity_impacts {
            let hint = self.prices.row.clone();
            return self.restart(&self.capacities.clone(), pricing, Some(&hint));
        }
        self.pricing = pricing;
        for floors in self.keys.layers.iter_mut().flat_map(|layer| &mut layer.floors) {
            floors.fill(f64::INFINITY);
        }
        for group in 0..self.block.groups.len() {
            self.unsplit(group);
            self.key_to_best(group);
        }
    }

    /// Gives an activity other bounds, both finite.
    pub fn set_bounds(&mut self, activity: usize, bounds: [f64; 2]) {
        if self.states[activity] == BASIC {
            self.bounds[activity] = bounds;
            let is_it = |basic: &Basic| basic.variable == Variable::Activity(activity as u32);
            if let Some(position) = self.basis.all().iter().position(is_it) {
                self.basis.set_bounds(position, bounds);
            }
        } else {
            self.send_nonbasic_flow(activity, -1.0);
            self.bounds[activity] = bounds;
            self.put_at_best_bound(activity);
        }
    }

    fn open(&mut self, index: usize, hint: Option<&[f64]>) {
        let block = self.block;
        let node = &block.nodes[index];
        self.prices.extend_to(block, index, hint);
        node.bounded.iter().for_each(|&activity| self.put_at_best_bound(activity));
        for port in &block.ports[node.ports.clone()] {
            self.meter.charge(Work::PortOpening, port.links.len());

            for &(layer, server) in &port.servers {
                self.keys.layers[layer].open_servers.push(server);
            }
        }
    }

    /// Draws to a new server the groups that it serves better than their key.
    fn attract(&mut self, index: usize, server: usize) {
        let layer = &self.block.layers[index];
        let price = self.prices.port[layer.servers[server]];
        for floors in &mut self.keys.layers[index].floors {
            floors.get_mut(server).into_iter().for_each(|floor| *floor = f64::INFINITY);
        }
        self.meter.charge(Work::ServerOpening, layer.groups.len());
        self.meter.charge(Work::Scan, layer.servers.len());

        for group in layer.groups.clone() {
            let value = self.lane_values(group).at(server);
            let key = self.keys.keys[group];
            if value - price < self.group_price(group) {
                self.unsplit(group);
                self.move_group(group, server);
            } else {
                let floor = &mut self.keys.layers[index].floors[key.server as usize][server];
                *floor = lesser(*floor, value - key.value);
            }
        }
    }

    fn close(&mut self, nodes: &[usize]) {
        if nodes.is_empty() {
            return;
        }
        let block = self.block;
        for &node in nodes {
            self.prices.port[block.nodes[node].ports.clone()].fill(CLOSED);
            for (layer, server) in self.servers_of(node) {
                self.keys.layers[layer].open_servers.retain(|&other| other != server);
            }
        }
        for position in 0..block.rows.len() {
            let ends = match self.basis[position].variable {
                Variable::Artificial => continue,
                Variable::Activity(activity) => block.activities[activity as usize].ends,
                Variable::Lane { group, server } => {
                    let group = group as usize;
                    [block.layer_of(group).servers[server as usize], self.keys.port(block, group)]
                }
            };
            if ends.iter().any(|&port| self.prices.port[port] == CLOSED) {
                self.make_artificial(position);
            }
        }
        self.meter.charge(Work::SiteClosing, block.rows.len());

        for &node in nodes {
            for &activity in
                block.nodes[node].bounded.iter().chain(&block.nodes[node].bounded_elsewhere)
            {
                self.send_nonbasic_flow(activity, -1.0);
                self.states[activity] = AT_LOWER;
            }
            for (layer, server) in self.servers_of(node) {
                let groups: Vec<_> = self.keys.groups_of(layer, server).collect();
                groups.into_iter().for_each(|group| self.key_to_best(group));
            }
        }
    }

    fn resize(&mut self, index: usize, capacity: Option<OpenSite>) {
        let block = self.block;
        let node = &block.nodes[index];
        self.capacities[index] = capacity;
        for row in node.rows.clone().filter(|&row| block.rows[row].relation != Relation::Equal(0.0))
        {
            let side = capacity.map_or(0.0, |capacity| block.right_side(node, row, capacity));
            self.set_right_side(row, side);
        }
    }

    fn resize_span(&mut self) {
        for (row, side) in self.block.span_sides(&self.capacities) {
            self.set_right_side(row, side);
        }
    }

    fn set_right_side(&mut self, row: usize, side: f64) {
        self.pending.add(row, side - self.right_sides[row]);
        self.right_sides[row] = side;
    }

    /// Keys an unsplit group to the open server that is best for it at the present prices.
    fn key_to_best(&mut self, group: usize) {
        let layer = self.block.groups[group].layer as usize;
        let ports = &self.block.layers[layer].servers;
        let open_servers = &self.keys.layers[layer].open_servers;
        let values = self.lane_values(group);
        let mut best = (f64::INFINITY, None);
        for &server in open_servers {
            let price = values.at(server) - self.prices.port[ports[server]];
            if price < best.0 {
                best = (price, Some(server));
            }
        }
        self.meter.charge(Work::KeyLane, open_servers.len());

        match best.1 {
            Some(server) => self.move_group(group, server),
            None => self.keys.keys[group].value = f64::INFINITY,
        }
    }

    /// Moves an unsplit group whole to another server.
    pub(super) fn move_group(&mut self, group: usize, server: usize) {
        let data = self.block.groups[group];
        let layer = data.layer as usize;
        let old = self.keys.port(self.block, group);
        let new = self.block.layers[layer].servers[server];
        if old != new {
            self.send_through(old, -data.quantity);
            self.send_through(new, data.quantity);
        }
        self.keys.assign(layer, self.lane_values(group), server);
        self.meter.charge(Work::KeyLane, self.keys.layers[layer].open_servers.len());
    }

    fn unsplit(&mut self, group: usize) {
        while self.basis.is_split(group) {
            let position = self.basis.lanes_of(group).next().unwrap_or_default();
            self.make_artificial(position);
        }
    }

    /// Takes a variable out of the basis, and leaves its column and value to an artificial one.
    fn make_artificial(&mut self, position: usize) {
        let Basic { value, tolerance, is_coupling, .. } = self.basis[position];
        let artificial = Basic::new(Variable::Artificial, value, [0.0; 2], tolerance, is_coupling);
        if let Variable::Activity(activity) = self.basis.replace(position, artificial) {
            self.states[activity as usize] = AT_LOWER;
        }
    }

    /// Puts a bounded activity that has no flow at the bound that its reduced cost favours.
    fn put_at_best_bound(&mut self, activity: usize) {
        let data = &self.block.activities[activity];
        let size = data.cost.abs() + self.prices.port[data.ends[0]].abs();
        let is_attractive = self.prices.reduced_cost(self.block, activity) < -TIE * size;
        self.states[activity] = if is_attractive { AT_UPPER } else { AT_LOWER };
        self.send_nonbasic_flow(activity, 1.0);
    }

    /// Adds a nonbasic activity's flow to the rows, or with a negative sign takes it out.
    fn send_nonbasic_flow(&mut self, activity: usize, sign: f64) {
        let flow = sign * self.nonbasic_flow(activity);
        for port in self.block.activities[activity].ports() {
            self.send_through(port, flow);
        }
    }
}

impl<'a> Simplex<'a> {
    /// Each layer that a node serves, with its place there.
    fn servers_of(&self, node: usize) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let ports = &self.block.ports[self.block.nodes[node].ports.clone()];
        ports.iter().flat_map(|port| port.servers.iter().copied())
    }
}
