//! The flows that a basis stands for.

use super::simplex::{AT_UPPER, BASIC, Simplex, Variable};
use crate::model::Point;

impl Simplex<'_> {
    pub(super) fn resting_flow(&self, arc: usize) -> f64 {
        self.bounds[arc][usize::from(self.states[arc] == AT_UPPER)]
    }

    pub(super) fn resting_arcs(&self) -> impl Iterator<Item = (usize, f64)> {
        let arcs = self.resting.iter().filter(|&&arc| self.states[arc] != BASIC);
        arcs.map(|&arc| (arc, self.resting_flow(arc))).filter(|&(_, flow)| flow != 0.0)
    }

    /// The arcs that may have a flow, with that flow.
    pub fn arc_flows(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic =
            self.basis.iter().zip(&self.values).filter_map(|(variable, &flow)| match *variable {
                Variable::Arc(arc) => Some((arc, flow)),
                _ => None,
            });
        basic.chain(self.resting_arcs())
    }

    pub(super) fn split_flows(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(variable, &flow)| match *variable {
            Variable::Lane { group, place } => Some((group, place, flow)),
            _ => None,
        })
    }

    /// Every positive flow of a customer, with its group and place.
    pub fn group_flows(&self) -> Vec<(usize, usize, f64)> {
        let groups = self.program.groups.iter().zip(&self.members.groups).enumerate();
        let mut flows: Vec<_> = groups
            .map(|(group, (data, member))| (group, member.place as usize, data.quantity))
            .collect();
        for (group, place, flow) in
            self.split_flows().filter(|&(.., flow)| flow > self.program.dust)
        {
            flows[group].2 -= flow;
            flows.push((group, place, flow));
        }
        flows.retain(|&(group, _, flow)| {
            flow > self.program.dust || self.members.groups[group].splits == 0
        });
        flows
    }

    /// The cost and the total delay of the flows, and the largest delay of any unit.
    pub fn totals(&self) -> (Point, f64) {
        let program = self.program;
        let paid = self.arc_flows().filter(|&(_, flow)| flow > program.dust);
        let mut sum =
            Point { cost: paid.map(|(arc, flow)| flow * program.arcs[arc].cost).sum(), delay: 0.0 };
        let mut worst: f64 = 0.0;
        for (group, place, flow) in self.group_flows() {
            let terms = program.terms_of(group)[place];
            sum.cost += flow * terms.cost;
            sum.delay += flow * terms.delay;
            worst = worst.max(terms.delay);
        }
        (sum, worst)
    }
}
