//! Dual values, and how to give a site ones that no activity objects to.

use super::pricing::Perturbation;
use crate::formulation::{Balance, Block, Link, NOWHERE};

/// The price of a closed site's port. It makes every flow through it infinitely dear.
pub const CLOSED: f64 = f64::NEG_INFINITY;

/// An activity's reduced cost is its cost less the prices of its two ends and its tally.
#[derive(Clone, Debug, Default)]
pub struct Prices {
    /// Never positive for an inequality.
    pub row: Vec<f64>,
    /// Each port's entries times the row prices, or [`CLOSED`].
    pub port: Vec<f64>,
    /// Of the costs for which these are dual feasible.
    pub perturbation: Perturbation,
    /// The weight on the activities' second objective; zero if they have none.
    weight: f64,
}

impl Prices {
    /// With every site closed.
    pub fn new(block: &Block) -> Self {
        let mut port = vec![CLOSED; block.ports.len()];
        port[NOWHERE] = 0.0;
        port[block.span.ports.clone()].fill(0.0);
        Self {
            row: vec![0.0; block.rows.len()],
            port,
            perturbation: Perturbation::default(),
            weight: 0.0,
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.row.clone_from(&other.row);
        self.port.clone_from(&other.port);
        self.perturbation = other.perturbation;
        self.weight = other.weight;
    }

    pub fn set_weight(&mut self, block: &Block, weight: f64) {
        self.weight = if block.has_activity_impacts { weight } else { 0.0 };
    }

    /// What one lot of an activity with this cost adds to the objective, with what it pays in the span.
    #[inline]
    pub fn value(&self, block: &Block, activity: usize, cost: f64) -> f64 {
        let weighted = if self.weight == 0.0 {
            cost
        } else {
            cost + self.weight * block.activities[activity].impact
        };
        let value = self.perturbation.activity(activity, weighted);
        if block.has_span() { value - self.port[block.activities[activity].tally] } else { value }
    }

    /// Gives the rows of the span the prices that are wanted, as far as they may have them.
    pub fn set_span(&mut self, block: &Block, wanted: &[f64]) {
        block.span.rows.clone().for_each(|row| self.row[row] = wanted[row].min(0.0));
        block.span.ports.clone().for_each(|port| self.refresh_port(block, port));
    }

    /// What the span's limits are worth, whatever is open.
    pub fn span_value(&self, block: &Block) -> f64 {
        block.span.rows.clone().map(|row| self.row[row] * block.rows[row].fixed_side()).sum()
    }

    pub fn is_open(&self, block: &Block, node: usize) -> bool {
        self.port[block.nodes[node].ports.start] != CLOSED
    }

    #[inline]
    pub fn reduced_cost(&self, block: &Block, activity: usize) -> f64 {
        let data = &block.activities[activity];
        self.value(block, activity, data.cost) - self.port[data.ends[0]] - self.port[data.ends[1]]
    }

    /// A port's price, without that of the capacity row, which is a counted port's first entry.
    pub fn beside_capacity(&self, block: &Block, port: usize) -> f64 {
        let port = &block.ports[port];
        let entries = port.entries.iter().skip(usize::from(port.volume > 0.0));
        entries.map(|&(row, coefficient)| coefficient * self.row[row]).sum()
    }

    pub fn refresh_ports(&mut self, block: &Block, node: usize) {
        block.nodes[node].ports.clone().for_each(|port| self.refresh_port(block, port));
    }

    #[inline]
    fn refresh_port(&mut self, block: &Block, port: usize) {
        let entries = block.ports[port].entries.iter();
        self.port[port] = entries.map(|&(row, coefficient)| coefficient * self.row[row]).sum();
    }

    /// Prices the runs that settle an equation, from the equations that come before it.
    pub fn refresh_runs(&mut self, block: &Block, balance: Balance) {
        let port = &block.ports[balance.port];
        let others = port.unbounded_links().iter().map(|link| link.other_end as usize);
        others
            .filter(|&other| block.ports[other].node == port.node)
            .for_each(|other| self.refresh_port(block, other));
    }

    /// For an equation that nothing settles, such as that of a spare part: the price at which its
    /// counted port is worth just what its lanes ask.
    fn price_by_lanes(&self, block: &Block, balance: Balance) -> Option<f64> {
        let ports = block.rows[balance.row].ports.iter();
        let mut counted = ports.filter(|entry| block.ports[entry.0].volume > 0.0);
        let &(port, coefficient) =
            counted.next().filter(|_| block.ports[balance.port].links.is_empty())?;
        Some(self.ceiling(block, &block.ports[port].links) / coefficient)
            .filter(|price| price.is_finite())
    }

    /// The highest price that some of a port's activities allow. Infinite if all are to closed sites.
    pub fn ceiling(&self, block: &Block, links: &[Link]) -> f64 {
        let allowed = links.iter().map(|link| {
            self.value(block, link.activity as usize, link.cost)
                - self.port[link.other_end as usize]
        });
        allowed.fold(f64::INFINITY, lesser)
    }

    /// Prices a closed site so that no activity between it and an open site has a negative reduced
    /// cost, staying near `hint` if there is one. Bounded activities are left to their bounds.
    pub fn extend_to(&mut self, block: &Block, index: usize, hint: Option<&[f64]>) {
        let node = &block.nodes[index];
        for row in node.rows.clone() {
            let wanted = hint.map_or(0.0, |hint| hint[row]);
            self.row[row] = if block.rows[row].is_equation() { wanted } else { wanted.min(0.0) };
        }
        // The site's own ports are still closed here, which hides the bounded activities within it.
        for &balance in &node.balances {
            if node.has_runs {
                self.refresh_runs(block, balance);
                if hint.is_none() {
                    self.row[balance.row] = self.price_by_lanes(block, balance).unwrap_or(0.0);
                }
            }
            let ceiling = self.ceiling(block, &block.ports[balance.port].links);
            let is_too_high = balance.sign * self.row[balance.row] > ceiling;
            if ceiling.is_finite() && (hint.is_none() || is_too_high) {
                self.row[balance.row] = balance.sign * ceiling;
            }
        }
        self.refresh_ports(block, index);
        // Every other port takes capacity, so a price on that brings them all under their ceilings.
        let counted = block.rows[node.rows.start]
            .ports
            .iter()
            .filter(|entry| block.ports[entry.0].volume > 0.0);
        let excess = |&(port, volume): &(usize, f64)| {
            (self.port[port] - self.ceiling(block, &block.ports[port].links)) / volume
        };
        let rise = counted.map(excess).fold(0.0, f64::max);
        if rise > 0.0 {
            self.row[node.rows.start] -= rise;
            self.refresh_ports(block, index);
        }
    }
}

/// `f64::min` without its care for NaN, which costs time in the inner loops.
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
