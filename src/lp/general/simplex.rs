//! The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb, 1992).

use std::sync::Arc;

use super::cuts::Cuts;
use super::factor::Factor;
use super::pivot::{Failure, PivotSpace};
use super::{Objective, Programme};
use crate::lp::routing::Halt;
use crate::lp::sparse::SparseVector;
use crate::meter::{Meter, Work};

/// By how much a scaled variable may leave its range.
const TOLERANCE: f64 = 1e-10;
const CUT_TOLERANCE: f64 = 1e-8;
const LEAST_TOLERANCE: f64 = 1e-14;
const MOST_EXCUSED: f64 = 1e-5;
/// A variable stays at its end of the range unless its reduced cost objects by more.
const COST_TOLERANCE: f64 = 1e-12;
const PIVOTS_PER_FACTOR: usize = 35;
/// A solve gives up after so many pivots for each row, or so many that were inaccurate.
const MOST_PIVOTS_PER_ROW: usize = 20;
const MOST_FAILURES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    Infeasible,
    /// By a cutoff, a halt, the number of pivots or rounding error.
    Unfinished,
}

/// The variables that are basic, in a programme with some cuts.
pub struct Basis {
    /// One bit for each variable, set if it is not basic.
    bits: Box<[u8]>,
    cuts: Cuts,
}

/// All that a pivot changes.
#[derive(Clone)]
pub(super) struct Vertex {
    pub factor: Factor,
    pub pivots_since_factor: usize,
    /// By position: its variable.
    pub heads: Vec<usize>,
    /// By variable: the direction in which it may move, or zero if it is basic.
    pub directions: Vec<f64>,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    /// By basic variable: about the squared length of its row of the inverse.
    pub weights: Vec<f64>,
    /// Of the perturbed costs. It never falls during a solve.
    pub objective: f64,
}

pub struct Simplex<'a> {
    /// The last of its rows are the cuts.
    pub(super) programme: Programme,
    pub(super) cuts: Cuts,
    pub(super) objective: &'a Objective,
    /// By variable, scaled. The costs are the perturbed ones, which only steer the pivots.
    costs: Vec<f64>,
    pub(super) ranges: Vec<[f64; 2]>,
    pub(super) tolerances: Vec<f64>,
    /// The variables whose tolerance this solve has raised, with the usual one.
    excused: Vec<(usize, f64)>,
    pub(super) vertex: Vertex,
    pub(super) space: PivotSpace,

    pub meter: Meter,
}

impl Basis {
    fn contains(&self, variable: usize) -> bool {
        self.bits[variable / 8] >> (variable % 8) & 1 == 0
    }
}

impl<'a> Simplex<'a> {
    pub fn new(programme: &Programme, objective: &'a Objective) -> Self {
        let count = programme.variable_count();
        let vertex = Vertex {
            factor: Factor::default(),
            pivots_since_factor: 0,
            heads: Vec::new(),
            directions: vec![1.0; count],
            values: vec![0.0; count],
            reduced_costs: vec![0.0; count],
            weights: vec![1.0; count],
            objective: 0.0,
        };
        let mut simplex = Self {
            programme: programme.clone(),
            cuts: Cuts::default(),
            objective,
            costs: objective.perturbed.clone(),
            ranges: programme.ranges.clone(),
            tolerances: vec![TOLERANCE; count],
            excused: Vec::new(),
            vertex,
            space: PivotSpace::new(programme),
            meter: Meter::charged(Work::LpSetUp, count),
        };
        simplex.start_afresh();
        simplex
    }

    /// From the basis of the rows' sums, with no cuts.
    pub fn start_afresh(&mut self) {
        let columns = self.programme.columns;
        self.set_cuts(Cuts::default());
        self.vertex.weights.fill(1.0);
        self.factorise(|variable| variable >= columns);
    }

    pub fn start_from(&mut self, basis: &Basis) {
        let has_cuts = Arc::ptr_eq(&basis.cuts, &self.cuts);
        if !has_cuts {
            self.set_cuts(basis.cuts.clone());
        }
        if !has_cuts || basis.bits != self.basis().bits {
            self.vertex.weights.fill(1.0);
            self.factorise(|variable| basis.contains(variable));
        }
    }

    pub fn basis(&self) -> Basis {
        let mut bits = vec![u8::MAX; self.ranges.len().div_ceil(8)];
        self.vertex.heads.iter().for_each(|&variable| bits[variable / 8] ^= 1 << (variable % 8));
        Basis { bits: bits.into(), cuts: self.cuts.clone() }
    }

    /// A new factorisation is due after this.
    pub(super) fn set_cuts(&mut self, cuts: Cuts) {
        let first = self.ranges.len() - self.cuts.len();
        self.programme.truncate(first);
        for cut in cuts.iter() {
            self.programme.add_row(&cut.terms, [cut.least, f64::INFINITY]);
            self.meter.charge(Work::LpCutRow, cut.terms.len());
        }
        self.cuts = cuts;
        self.ranges.truncate(first);
        self.ranges.extend(&self.programme.ranges[first..]);
        let Vertex { directions, values, reduced_costs, weights, .. } = &mut self.vertex;
        let defaults = [
            (&mut self.costs, 0.0),
            (&mut self.tolerances, CUT_TOLERANCE),
            (directions, 1.0),
            (values, 0.0),
            (reduced_costs, 0.0),
            (weights, 1.0),
        ];
        for (figures, default) in defaults {
            figures.truncate(first);
            figures.resize(self.ranges.len(), default);
        }
        self.space = PivotSpace::new(&self.programme);
    }

    pub fn range(&self, variable: usize) -> [f64; 2] {
        self.ranges[variable].map(|end| end * self.programme.units[variable])
    }

    pub fn set_range(&mut self, variable: usize, range: [f64; 2]) {
        self.ranges[variable] = range.map(|end| end / self.programme.units[variable]);
    }

    /// Sets an upper limit that is kept to closely, however small it is beside the whole range.
    pub fn set_limit(&mut self, variable: usize, limit: f64) {
        let [least, most] = self.programme.ranges[variable];
        let limit = (limit / self.programme.units[variable]).min(most);
        self.ranges[variable] = [least.min(limit), limit];
        self.tolerances[variable] = (TOLERANCE * limit.abs()).clamp(LEAST_TOLERANCE, TOLERANCE);
    }

    /// Steers the next solves by a cost on a row's sum. It is no part of what is proven.
    pub fn set_surcharge(&mut self, sum: usize, cost: f64) {
        self.costs[sum] = cost * self.programme.units[sum] / self.objective.unit;
    }

    /// Within its range.
    pub fn value(&self, variable: usize) -> f64 {
        let [least, most] = self.ranges[variable];
        self.vertex.values[variable].max(least).min(most) * self.programme.units[variable]
    }

    /// A value's likely error.
    pub fn precision(&self, variable: usize) -> f64 {
        self.tolerances[variable] * self.programme.units[variable]
    }

    /// A little above the true one, as ties are broken.
    pub fn objective_value(&self) -> f64 {
        self.vertex.objective * self.objective.unit
    }

    pub fn solve(&mut self) -> Ending {
        self.solve_unless(&|| false)
    }

    pub fn solve_unless(&mut self, halt: Halt<'_>) -> Ending {
        self.recompute();
        let most_pivots = 100 + MOST_PIVOTS_PER_ROW * self.vertex.heads.len();
        let ending = self.pivot_until(f64::INFINITY, most_pivots, halt);
        self.excused.drain(..).rev().for_each(|(variable, own)| self.tolerances[variable] = own);
        ending
    }

    /// The objective after a few pivots, were a basic variable of the solution kept to a range.
    pub fn try_range(
        &mut self,
        variable: usize,
        range: [f64; 2],
        cutoff: f64,
        pivots: usize,
    ) -> f64 {
        let vertex = self.vertex.clone();
        let old_range = self.ranges[variable];
        self.meter.charge(Work::LpVertexCopy, self.ranges.len());
        self.meter.charge(Work::LpFactorPass, self.vertex.factor.size());

        self.set_range(variable, range);
        // A trial that factorised anew would do so again and again.
        self.vertex.pivots_since_factor = 0;
        let ending = self.pivot_until(cutoff / self.objective.unit, pivots, &|| false);
        let value =
            if ending == Ending::Infeasible { f64::INFINITY } else { self.objective_value() };
        self.vertex = vertex;
        self.ranges[variable] = old_range;
        value
    }

    fn pivot_until(&mut self, cutoff: f64, most_pivots: usize, halt: Halt<'_>) -> Ending {
        let is_trial = cutoff.is_finite();
        let mut failures = 0;
        for _ in 0..most_pivots {
            let Some(position) = self.choose_leaving() else { return Ending::Optimal };
            let is_due = match self.pivot(position) {
                Ok(()) => self.vertex.pivots_since_factor >= PIVOTS_PER_FACTOR,
                Err(Failure::Infeasible { excess }) => {
                    // An excess that cannot be proven is rounding error, or too small to matter.
                    if excess > MOST_EXCUSED
                        || is_trial
                        || self.proven_infeasibility(None).value > 0.0
                    {
                        return Ending::Infeasible;
                    }
                    let variable = self.vertex.heads[position];
                    self.excused.push((variable, self.tolerances[variable]));
                    self.tolerances[variable] = 2.0 * excess;
                    false
                }
                Err(Failure::Inaccurate) => {
                    failures += 1;
                    true
                }
            };
            if failures > MOST_FAILURES || self.vertex.objective > cutoff || (is_due && halt()) {
                break;
            }
            if is_due {
                let basis = self.basis();
                self.factorise(|variable| basis.contains(variable));
                self.recompute();
            }
        }
        Ending::Unfinished
    }

    /// The position whose variable is furthest outside its range, for the length of its edge.
    fn choose_leaving(&mut self) -> Option<usize> {
        let Vertex { heads, values, weights, .. } = &self.vertex;
        let mut best = (0.0, None);
        for (position, &variable) in heads.iter().enumerate() {
            let [least, most] = self.ranges[variable];
            let value = values[variable];
            let excess = if value < least { least - value } else { value - most };
            if excess > self.tolerances[variable] && excess * excess > best.0 * weights[variable] {
                best = (excess * excess / weights[variable], Some(position));
            }
        }
        self.meter.charge(Work::LpPricing, heads.len());

        best.1
    }

    pub(super) fn factorise(&mut self, is_basic: impl Fn(usize) -> bool) {
        let vertex = &mut self.vertex;
        (vertex.factor, vertex.heads) = Factor::new(&self.programme, is_basic);
        vertex.pivots_since_factor = 0;
        vertex.directions.iter_mut().filter(|own| **own == 0.0).for_each(|own| *own = 1.0);
        vertex.heads.iter().for_each(|&variable| vertex.directions[variable] = 0.0);
        self.meter.charge(Work::LpOrdering, self.ranges.len());
        self.meter.charge(Work::LpFactorisation, vertex.factor.size());
    }

    /// By row: the prices at which the basic variables have no reduced cost.
    pub(super) fn prices(&self) -> Vec<f64> {
        let heads = self.vertex.heads.iter();
        let mut prices: Vec<_> = heads.map(|&variable| self.costs[variable]).collect();
        self.vertex.factor.solve_transposed(&mut prices);
        prices
    }

    /// Works out the reduced costs, and from them the values, from the basis alone.
    fn recompute(&mut self) {
        let prices = self.prices();
        let vertex = &mut self.vertex;
        let mut sides = SparseVector::zeros(prices.len());
        vertex.objective = 0.0;
        for (variable, entries) in self.programme.by_variable.iter().enumerate() {
            if vertex.directions[variable] == 0.0 {
                continue;
            }
            let paid: f64 = entries.iter().map(|&(row, entry)| entry * prices[row]).sum();
            let reduced_cost = self.costs[variable] - paid;
            if reduced_cost * vertex.directions[variable] < -COST_TOLERANCE {
                vertex.directions[variable] *= -1.0;
            }
            let value = self.ranges[variable][usize::from(vertex.directions[variable] < 0.0)];
            vertex.reduced_costs[variable] = reduced_cost;
            vertex.values[variable] = value;
            if value != 0.0 {
                vertex.objective += reduced_cost * value;
                entries.iter().for_each(|&(row, entry)| sides.add(row, -entry * value));
            }
        }
        vertex.factor.solve(&mut sides);
        vertex.heads.iter().zip(sides.values).for_each(|(&at, value)| vertex.values[at] = value);
        self.meter.charge(Work::LpReducedCosts, self.programme.entry_count);
        self.meter.charge(Work::LpValues, vertex.factor.size());
    }
}
