//! Dual values, and how to give a site ones that no arc objects to.

use super::program::{NOWHERE, Program, Row};

/// The price of a closed site's port. It makes every arc to it infinitely dear.
pub const SHUT: f64 = f64::NEG_INFINITY;

/// An arc's reduced cost is its cost less the prices of its two ports.
#[derive(Clone, Debug, Default)]
pub struct Prices {
    /// Never positive for an inequality.
    pub row: Vec<f64>,
    /// Each port's entries times the row prices, or [`SHUT`].
    pub port: Vec<f64>,
}

impl Prices {
    /// With every site closed.
    pub fn new(program: &Program) -> Self {
        let mut port = vec![SHUT; program.ports.len()];
        port[NOWHERE] = 0.0;
        Self { row: vec![0.0; program.rows.len()], port }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.row.clone_from(&other.row);
        self.port.clone_from(&other.port);
    }

    pub fn is_open(&self, program: &Program, node: usize) -> bool {
        self.port[program.nodes[node].ports.start] != SHUT
    }

    #[inline]
    pub fn reduced_cost(&self, program: &Program, arc: usize) -> f64 {
        let arc = &program.arcs[arc];
        arc.cost - self.port[arc.ends[0]] - self.port[arc.ends[1]]
    }

    pub fn refresh_ports(&mut self, program: &Program, node: usize) {
        for port in program.nodes[node].ports.clone() {
            let entries = program.ports[port].entries.iter();
            self.port[port] = entries.map(|&(row, factor)| factor * self.row[row]).sum();
        }
    }

    /// The highest price that a port's arcs to open sites allow. Infinite if there are none.
    pub fn ceiling(&self, program: &Program, port: usize) -> f64 {
        let links = program.ports[port].links.iter();
        links.map(|link| link.cost - self.port[link.other as usize]).fold(f64::INFINITY, lesser)
    }

    /// Prices a closed site so that no arc between it and an open site has a negative reduced
    /// cost, staying near `hint` if there is one. Bounded arcs are left to their bounds.
    pub fn admit(&mut self, program: &Program, index: usize, hint: Option<&[f64]>) {
        let node = &program.nodes[index];
        for row in node.rows.clone() {
            let wanted = hint.map_or(0.0, |hint| hint[row]);
            self.row[row] =
                if matches!(program.rows[row], Row::Equal(_)) { wanted } else { wanted.min(0.0) };
        }
        // The site's own ports are still shut here, which hides its rounding arcs.
        for balance in &node.balances {
            let ceiling = self.ceiling(program, balance.port);
            if ceiling.is_finite()
                && (hint.is_none() || balance.sign * self.row[balance.row] > ceiling)
            {
                self.row[balance.row] = balance.sign * ceiling;
            }
        }
        self.refresh_ports(program, index);
        let excess = |&(port, volume): &(usize, f64)| {
            (self.port[port] - self.ceiling(program, port)) / volume
        };
        let rent = program.row_ports[node.rows.start].iter().map(excess).fold(0.0, f64::max);
        if rent > 0.0 {
            self.row[node.rows.start] -= rent;
            self.refresh_ports(program, index);
        }
    }
}

/// `f64::min` without its care for NaN, which costs time in the inner loops.
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
