//! The dual simplex method, with the customers' rows left implicit.
//!
//! The prices are always dual feasible, so the objective is a valid lower bound at every step.
//! A change that makes a basic variable unwelcome leaves its column behind as a *ghost*: an
//! artificial variable that must become zero. That keeps the inverse and the prices valid through
//! any change of design or weight, and so one algorithm serves them all.

use super::inverse::{Inverse, Sparse};
use super::members::Members;
use super::prices::{Prices, SHUT};
use super::program::{Meaning, Pricing, Program};
use super::ratio::{Entering, Scratch};

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    /// The lower bound passed the cutoff first.
    CutOff,
    Infeasible,
    /// Rounding error or cycling got in the way, twice.
    Trouble,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Ghost,
    Arc(usize),
    /// A group's lane other than its key, by place in the layer.
    Lane {
        group: usize,
        place: usize,
    },
}

/// An arc's state, as the direction in which it may move.
pub const AT_LOWER: i8 = 1;
pub const AT_UPPER: i8 = -1;
pub const BASIC: i8 = 0;

#[derive(Clone, Debug)]
pub struct Simplex<'a> {
    pub program: &'a Program,
    pub prices: Prices,
    pub members: Members,
    pub pricing: Pricing,
    /// By node; `None` while closed.
    pub capacities: Vec<Option<f64>>,
    /// Counts elementary steps, as a clock that is the same on every machine.
    pub work: u64,
    pub(super) inverse: Inverse,
    /// By position: the basic variable, its value and its bounds.
    pub(super) basis: Vec<Variable>,
    pub(super) values: Vec<f64>,
    pub(super) ranges: Vec<[f64; 2]>,
    pub(super) states: Vec<i8>,
    /// By arc. These are not saved and restored.
    pub(super) bounds: Vec<[f64; 2]>,
    /// The arcs that may rest at a value other than zero.
    pub(super) resting: Vec<usize>,
    pub(super) targets: Vec<f64>,
    /// Changes of the right-hand side that `values` has yet to follow.
    pub(super) pending: Vec<f64>,
    pub(super) objective: f64,
    pub(super) scratch: Scratch,
    row: Sparse,
    column: Sparse,
    dense: Vec<f64>,
}

impl<'a> Simplex<'a> {
    /// With every site closed.
    pub fn new(program: &'a Program) -> Self {
        let size = program.rows.len();
        let mut simplex = Self {
            program,
            prices: Prices::new(program),
            members: Members::new(program),
            pricing: Pricing::default(),
            capacities: vec![None; program.nodes.len()],
            work: 0,
            inverse: Inverse::identity(size),
            basis: vec![Variable::Ghost; size],
            values: vec![0.0; size],
            ranges: vec![[0.0; 2]; size],
            states: vec![AT_LOWER; program.arcs.len()],
            bounds: program.arcs.iter().map(|arc| [0.0, arc.upper]).collect(),
            resting: program.nodes.iter().flat_map(|node| node.bounded.iter().copied()).collect(),
            targets: vec![0.0; size],
            pending: vec![0.0; size],
            objective: 0.0,
            scratch: Scratch::new(program),
            row: Vec::new(),
            column: Vec::new(),
            dense: vec![0.0; size],
        };
        simplex.note_residual();
        simplex
    }

    /// Takes on the state of a twin.
    pub fn catch_up(&mut self, twin: &mut Self) {
        let copied = self.inverse.catch_up(&mut twin.inverse);
        self.prices.copy_from(&twin.prices);
        self.members.copy_from(&twin.members);
        self.capacities.clone_from(&twin.capacities);
        self.basis.clone_from(&twin.basis);
        self.values.clone_from(&twin.values);
        self.ranges.clone_from(&twin.ranges);
        self.states.clone_from(&twin.states);
        self.targets.clone_from(&twin.targets);
        self.pending.clone_from(&twin.pending);
        (self.pricing, self.objective) = (twin.pricing, twin.objective);
        self.work +=
            (copied / 3 + self.members.groups.len() + self.members.floors.len() / 3) as u64;
    }

    /// Recomputes the dual objective: a lower bound, and the optimum once solved.
    pub fn lower_bound(&mut self) -> f64 {
        let (program, prices) = (self.program, &self.prices);
        let rows: f64 =
            self.targets.iter().zip(&prices.row).map(|(target, price)| target * price).sum();
        let value = |group: usize| {
            let price =
                self.members.groups[group].value - prices.port[self.members.key(program, group)];
            program.groups[group].quantity * price
        };
        let groups: f64 = (0..program.groups.len()).map(value).sum();
        let resting: f64 =
            self.resting_arcs().map(|(arc, flow)| flow * prices.reduced_cost(program, arc)).sum();
        self.work += 3 * program.groups.len() as u64;
        self.objective = rows + groups + resting;
        self.objective
    }

    /// Pivots until the flows are optimal or the lower bound is above `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> Verdict {
        match self.pivot_until(cutoff) {
            Verdict::Trouble => {
                self.forget_basis();
                self.pivot_until(cutoff)
            }
            verdict => verdict,
        }
    }

    fn pivot_until(&mut self, cutoff: f64) -> Verdict {
        if self.lower_bound() == f64::INFINITY {
            return Verdict::Infeasible;
        }
        let patience = 200 + 10 * self.basis.len();
        let mut refinements = 0;
        for pivots in 0..50 * patience {
            if self.objective > cutoff {
                return Verdict::CutOff;
            }
            self.follow_pending();
            // An arbitrary order of rows breaks the cycles that the best order can run into.
            let shuffle = (pivots > patience).then_some(pivots);
            let Some(position) = self.choose_leaving(shuffle).or_else(|| self.overdrawn_key())
            else {
                if self.is_accurate() {
                    return Verdict::Optimal;
                }
                refinements += 1;
                if refinements > 3 {
                    break;
                }
                continue;
            };
            if let Err(verdict) = self.pivot(position, cutoff) {
                return verdict;
            }
        }
        Verdict::Trouble
    }

    fn follow_pending(&mut self) {
        for (row, change) in
            self.pending.iter_mut().enumerate().filter(|(_, change)| **change != 0.0)
        {
            self.inverse.add_column(row, std::mem::take(change), &mut self.values);
            self.work += self.basis.len() as u64 / 3;
        }
    }

    /// Dual steepest edge: the largest violation against the length of its row of the inverse.
    fn choose_leaving(&self, shuffle: Option<usize>) -> Option<usize> {
        let mut best = (0.0, None);
        for (position, (value, [lower, upper])) in self.values.iter().zip(&self.ranges).enumerate()
        {
            if *value < lower - self.program.dust || *value > upper + self.program.dust {
                let violation = (lower - value).max(value - upper);
                let merit = match shuffle {
                    None => violation * violation / self.inverse.weights[position].max(1e-8),
                    Some(salt) => {
                        ((position + 1).wrapping_mul(salt).wrapping_mul(2_654_435_761) % 1009 + 1)
                            as f64
                    }
                };
                if merit > best.0 {
                    best = (merit, Some(position));
                }
            }
        }
        best.1
    }

    fn positions_of(&self, wanted: usize) -> impl Iterator<Item = usize> {
        (0..self.basis.len()).filter(move |&position| match self.basis[position] {
            Variable::Lane { group, .. } => group == wanted,
            _ => false,
        })
    }

    /// Finds a group whose several basic lanes leave less than nothing for its key.
    fn overdrawn_key(&mut self) -> Option<usize> {
        let is_overdrawn = |&position: &usize| match self.basis[position] {
            Variable::Lane { group, .. } if self.members.groups[group].splits > 1 => {
                let taken: f64 = self.positions_of(group).map(|other| self.values[other]).sum();
                taken > self.program.groups[group].quantity + 2.0 * self.program.dust
            }
            _ => false,
        };
        let position = (0..self.basis.len()).find(is_overdrawn)?;
        self.swap_key(position);
        Some(position)
    }

    /// Makes the lane at this position its group's key, and puts the old key in its place.
    fn swap_key(&mut self, position: usize) {
        let Variable::Lane { group, place } = self.basis[position] else { return };
        let mut others = Vec::new();
        if self.members.groups[group].splits > 1 {
            others.extend(self.positions_of(group).filter(|&other| other != position));
        }
        let taken =
            others.iter().fold(self.values[position], |sum, &other| sum + self.values[other]);
        self.values[position] = self.program.groups[group].quantity - taken;
        self.inverse.negate_sum(position, &others);
        self.basis[position] =
            Variable::Lane { group, place: self.members.groups[group].place as usize };
        self.members.assign(self.program, self.pricing, group, place);
    }

    fn pivot(&mut self, mut position: usize, cutoff: f64) -> Result<(), Verdict> {
        if let Variable::Lane { group, .. } = self.basis[position]
            && self.values[position] > self.ranges[position][1]
        {
            // A lane only ever leaves at zero. With this one too large, the key or a third is negative.
            let negative =
                self.positions_of(group).find(|&other| self.values[other] < -self.program.dust);
            match negative {
                Some(negative) => position = negative,
                None => self.swap_key(position),
            }
        }
        let [lower, upper] = self.ranges[position];
        let is_above =
            self.values[position] > upper && !matches!(self.basis[position], Variable::Lane { .. });
        let (bound, direction) = if is_above { (upper, 1.0) } else { (lower, -1.0) };
        let violation = direction * (self.values[position] - bound);
        if violation <= self.program.dust {
            return Ok(());
        }
        let mut row = std::mem::take(&mut self.row);
        self.inverse.read_row(position, &mut row);
        let entering = self.ratio_test(&row, direction, violation, cutoff);
        let result = entering.and_then(|entering| self.exchange(position, bound, entering, &row));
        self.row = row;
        result
    }

    /// Brings a variable into the basis, in place of the one that goes to `bound`.
    fn exchange(
        &mut self,
        position: usize,
        bound: f64,
        entering: Entering,
        row: &Sparse,
    ) -> Result<(), Verdict> {
        let program = self.program;
        self.follow_pending();
        let (ends, start, range) = match entering.variable {
            Variable::Arc(arc) => (
                program.arcs[arc].ends.map(|port| (port, 1.0)),
                self.resting_flow(arc),
                self.bounds[arc],
            ),
            Variable::Lane { group, place } => {
                let data = program.groups[group];
                let ends = [
                    (program.layers[data.layer].ports[place], 1.0),
                    (self.members.key(program, group), -1.0),
                ];
                (ends, 0.0, [0.0, data.quantity])
            }
            Variable::Ghost => return Err(Verdict::Trouble),
        };
        let pivot = self.express(ends, position);
        // The same number was found from the row; if the two differ, the inverse has decayed.
        if (pivot.abs() - entering.rate).abs() > 1e-6 * entering.rate {
            return Err(Verdict::Trouble);
        }
        let step = (self.values[position] - bound) / pivot;
        self.column.iter().for_each(|&(other, factor)| self.values[other] -= step * factor);
        self.inverse.pivot(position, pivot, row, &self.column);
        self.work += (400 + 6 * self.basis.len() + 2 * row.len() * self.column.len()) as u64;

        match self.basis[position] {
            Variable::Arc(arc) => {
                self.states[arc] = if bound > self.bounds[arc][0] { AT_UPPER } else { AT_LOWER }
            }
            Variable::Lane { group, .. } => self.members.groups[group].splits -= 1,
            Variable::Ghost => {}
        }
        match entering.variable {
            Variable::Arc(arc) => self.states[arc] = BASIC,
            Variable::Lane { group, .. } => self.members.groups[group].splits += 1,
            Variable::Ghost => {}
        }
        (self.basis[position], self.values[position], self.ranges[position]) =
            (entering.variable, start + step, range);
        Ok(())
    }

    /// Puts the inverse times a column into `self.column`, but for the entry that it returns.
    fn express(&mut self, ends: [(usize, f64); 2], position: usize) -> f64 {
        self.dense.fill(0.0);
        for (port, sign) in ends {
            for &(row, factor) in &self.program.ports[port].entries {
                self.inverse.add_column(row, sign * factor, &mut self.dense);
            }
        }
        let pivot = std::mem::take(&mut self.dense[position]);
        self.column.clear();
        self.column.extend(
            self.dense.iter().copied().enumerate().filter(|(_, value)| value.abs() > 1e-12),
        );
        pivot
    }

    /// Recomputes the rows from the flows. If they are off, the error is queued for correction.
    fn is_accurate(&mut self) -> bool {
        for (variable, value) in self.basis.iter().zip(&mut self.values) {
            if *variable == Variable::Ghost {
                *value = 0.0;
            }
        }
        self.note_residual();
        let is_accurate = self.pending.iter().all(|error| error.abs() <= 8.0 * self.program.dust);
        if is_accurate {
            self.pending.fill(0.0);
        }
        is_accurate
    }

    /// Sets `pending` to the right-hand side less what all flows put into the rows.
    pub(super) fn note_residual(&mut self) {
        let program = self.program;
        let mut loads = std::mem::take(&mut self.scratch.rates);
        for (group, data) in program.groups.iter().enumerate() {
            loads[self.members.key(program, group)] += data.quantity;
        }
        for (arc, flow) in self.arc_flows() {
            program.arcs[arc].ends.into_iter().for_each(|port| loads[port] += flow);
        }
        for (group, place, flow) in self.split_flows() {
            loads[program.layers[program.groups[group].layer].ports[place]] += flow;
            loads[self.members.key(program, group)] -= flow;
        }
        self.pending.clone_from(&self.targets);
        loads.iter_mut().enumerate().for_each(|(port, load)| self.put(port, std::mem::take(load)));
        self.scratch.rates = loads;
        self.work += 3 * (program.groups.len() + 2 * program.ports.len()) as u64;
    }

    /// Notes that a quantity more passes through a port, outside the basis.
    #[inline]
    pub(super) fn put(&mut self, port: usize, quantity: f64) {
        for &(row, factor) in &self.program.ports[port].entries {
            self.pending[row] -= factor * quantity;
        }
    }

    /// Starts again from the identity, keeping the prices and the keys.
    pub(super) fn forget_basis(&mut self) {
        (0..self.basis.len()).for_each(|position| self.haunt(position));
        self.inverse.reset();
        self.values.fill(0.0);
        for (arc, data) in self.program.arcs.iter().enumerate() {
            if let Meaning::Slack(row) = data.meaning
                && self.prices.port[data.ends[0]] != SHUT
                && self.prices.row[row] == 0.0
            {
                (self.basis[row], self.ranges[row], self.states[arc]) =
                    (Variable::Arc(arc), self.bounds[arc], BASIC);
            }
        }
        self.note_residual();
        self.work += (self.basis.len().pow(2) / 3 + self.program.arcs.len()) as u64;
    }
}
