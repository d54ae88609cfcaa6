//! Changing the design, the pricing or a bound, while keeping the prices dual feasible.

use super::members::Members;
use super::prices::{Prices, SHUT, lesser};
use super::program::{Pricing, Row};
use super::simplex::{AT_LOWER, AT_UPPER, BASIC, Simplex, Variable};

impl Simplex<'_> {
    /// Opens, closes and resizes sites. Tells whether anything changed.
    pub fn set_capacities(&mut self, capacities: &[Option<f64>]) -> bool {
        if self.capacities == capacities {
            return false;
        }
        // Opening comes first, so that customers of a closing site have somewhere to go.
        for (node, &capacity) in capacities.iter().enumerate() {
            if capacity.is_some() && self.capacities[node].is_none() {
                self.open(node, None);
                self.program.nodes[node].ports.clone().for_each(|port| self.attract(port));
            }
        }
        for (node, &capacity) in capacities.iter().enumerate() {
            if capacity.is_none() && self.capacities[node].is_some() {
                self.shut(node);
            }
        }
        for (node, &capacity) in capacities.iter().enumerate() {
            if capacity.is_none() && self.capacities[node].is_some() {
                self.program.nodes[node].ports.clone().for_each(|port| self.evict(port));
            }
            self.resize(node, capacity);
        }
        true
    }

    /// Drops all that the last solves left, and starts near the row prices `hint`, if given.
    pub fn restart(&mut self, capacities: &[Option<f64>], pricing: Pricing, hint: Option<&[f64]>) {
        let program = self.program;
        self.basis.fill(Variable::Ghost);
        self.ranges.fill([0.0; 2]);
        self.states.fill(AT_LOWER);
        (self.prices, self.members) = (Prices::new(program), Members::new(program));
        for (node, &capacity) in capacities.iter().enumerate() {
            if capacity.is_some() {
                self.open(node, hint);
            }
            self.resize(node, capacity);
        }
        self.reprice(pricing);
        self.forget_basis();
    }

    /// Values the customers' lanes anew. Arcs between sites have no delay, so they are unaffected.
    pub fn reprice(&mut self, pricing: Pricing) {
        self.pricing = pricing;
        for position in 0..self.basis.len() {
            if let Variable::Lane { .. } = self.basis[position] {
                self.haunt(position);
            }
        }
        self.members.floors.fill(f64::INFINITY);
        (0..self.program.groups.len()).for_each(|group| self.seek(group));
    }

    /// Gives an arc other bounds, both finite.
    pub fn set_bounds(&mut self, arc: usize, bounds: [f64; 2]) {
        if self.states[arc] == BASIC {
            self.bounds[arc] = bounds;
            let position = self.basis.iter().position(|&variable| variable == Variable::Arc(arc));
            position.into_iter().for_each(|position| self.ranges[position] = bounds);
        } else {
            self.lift(arc, -1.0);
            self.bounds[arc] = bounds;
            self.rest(arc);
        }
    }

    fn open(&mut self, index: usize, hint: Option<&[f64]>) {
        let (program, node) = (self.program, &self.program.nodes[index]);
        self.prices.admit(program, index, hint);
        node.bounded.iter().for_each(|&arc| self.rest(arc));
        for port in node.ports.clone() {
            self.work += 3 * program.ports[port].links.len() as u64;
            if let Some((layer, place)) = program.ports[port].seat {
                self.members.open[layer].push(place);
            }
        }
    }

    /// Draws to a new port the groups that it serves better than their key.
    fn attract(&mut self, port: usize) {
        let program = self.program;
        let Some((index, place)) = program.ports[port].seat else { return };
        let (layer, width) = (&program.layers[index], program.layers[index].ports.len());
        self.members.floors[layer.square + place..]
            .iter_mut()
            .step_by(width)
            .take(width)
            .for_each(|floor| *floor = f64::INFINITY);
        self.members.floors[layer.square + place * width..][..width].fill(f64::INFINITY);
        self.work += 8 * layer.groups.len() as u64;
        for group in layer.groups.clone() {
            let (member, value) =
                (self.members.groups[group], self.pricing.of(program.terms_of(group)[place]));
            let key = layer.ports[member.place as usize];
            if value - self.prices.port[port] < member.value - self.prices.port[key] {
                self.unsplit(group);
                self.rekey(group, place);
            } else {
                let floor =
                    &mut self.members.floors[layer.square + member.place as usize * width + place];
                *floor = lesser(*floor, value - member.value);
            }
        }
    }

    fn shut(&mut self, index: usize) {
        let (program, node) = (self.program, &self.program.nodes[index]);
        for position in 0..self.basis.len() {
            let ends = match self.basis[position] {
                Variable::Ghost => continue,
                Variable::Arc(arc) => program.arcs[arc].ends,
                Variable::Lane { group, place } => [
                    program.layers[program.groups[group].layer].ports[place],
                    self.members.key(program, group),
                ],
            };
            if ends.iter().any(|port| node.ports.contains(port)) {
                self.haunt(position);
            }
        }
        for &arc in &node.bounded {
            self.lift(arc, -1.0);
            self.states[arc] = AT_LOWER;
        }
        for port in node.ports.clone() {
            self.prices.port[port] = SHUT;
            if let Some((layer, place)) = program.ports[port].seat {
                self.members.open[layer].retain(|&other| other != place);
            }
        }
        self.work += 3 * self.basis.len() as u64;
    }

    fn evict(&mut self, port: usize) {
        self.members.of(port).collect::<Vec<_>>().into_iter().for_each(|group| self.seek(group));
    }

    fn resize(&mut self, index: usize, capacity: Option<f64>) {
        let node = &self.program.nodes[index];
        self.capacities[index] = capacity;
        for row in node.rows.clone().filter(|&row| self.program.rows[row] != Row::Equal(0.0)) {
            let target = capacity.map_or(0.0, |capacity| self.program.target(node, row, capacity));
            self.pending[row] += target - std::mem::replace(&mut self.targets[row], target);
        }
    }

    /// Keys an unsplit group to the open port that is best for it at the present prices.
    fn seek(&mut self, group: usize) {
        let (index, terms) = (self.program.groups[group].layer, self.program.terms_of(group));
        let ports = &self.program.layers[index].ports;
        let mut best = (f64::INFINITY, None);
        for &place in &self.members.open[index] {
            let price = self.pricing.of(terms[place]) - self.prices.port[ports[place]];
            if price < best.0 {
                best = (price, Some(place));
            }
        }
        self.work += 10 + 2 * self.members.open[index].len() as u64;
        match best.1 {
            Some(place) => self.rekey(group, place),
            None => self.members.groups[group].value = f64::INFINITY,
        }
    }

    /// Moves an unsplit group whole to another place.
    pub(super) fn rekey(&mut self, group: usize, place: usize) {
        let data = self.program.groups[group];
        let (old, new) =
            (self.members.key(self.program, group), self.program.layers[data.layer].ports[place]);
        if old != new {
            self.put(old, -data.quantity);
            self.put(new, data.quantity);
        }
        self.members.assign(self.program, self.pricing, group, place);
        self.work += 10 + 2 * self.members.open[data.layer].len() as u64;
    }

    fn unsplit(&mut self, wanted: usize) {
        for position in 0..self.basis.len() {
            if self.members.groups[wanted].splits == 0 {
                return;
            }
            if matches!(self.basis[position], Variable::Lane { group, .. } if group == wanted) {
                self.haunt(position);
            }
        }
    }

    /// Takes a variable out of the basis and leaves its column behind as a ghost.
    pub(super) fn haunt(&mut self, position: usize) {
        match std::mem::replace(&mut self.basis[position], Variable::Ghost) {
            Variable::Arc(arc) => self.states[arc] = AT_LOWER,
            Variable::Lane { group, .. } => self.members.groups[group].splits -= 1,
            Variable::Ghost => {}
        }
        self.ranges[position] = [0.0; 2];
    }

    /// Puts a bounded arc that has no flow at the bound that its reduced cost favours.
    fn rest(&mut self, arc: usize) {
        self.states[arc] =
            if self.prices.reduced_cost(self.program, arc) < 0.0 { AT_UPPER } else { AT_LOWER };
        self.lift(arc, 1.0);
    }

    /// Adds a resting arc's flow to the rows, or with a negative sign takes it out.
    fn lift(&mut self, arc: usize, sign: f64) {
        let flow = sign * self.resting_flow(arc);
        self.program.arcs[arc].ends.into_iter().for_each(|port| self.put(port, flow));
    }
}
