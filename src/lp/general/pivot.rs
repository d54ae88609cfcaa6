//! One pivot of the dual simplex method, with the long-step ratio test (Fourer, 1994).

use super::{Programme, Simplex};
use crate::lp::sparse::SparseVector;
use crate::meter::Work;

const LEAST_RATE: f64 = 1e-13;
/// A pivot is at least this share of the largest that the step has passed.
const STABILITY: f64 = 1e-4;
/// The pivot's two computations may differ by this share.
const AGREEMENT: f64 = 1e-6;
const LEAST_WEIGHT: f64 = 1e-6;

pub enum Failure {
    /// The leaving variable is so far outside its range, and nothing can bring it back.
    Infeasible {
        excess: f64,
    },
    Inaccurate,
}

/// Where a variable's reduced cost changes its sign, as the prices move.
#[derive(Clone, Copy)]
struct Breakpoint {
    step: f64,
    variable: usize,
    /// Of that change; above zero.
    rate: f64,
}

pub struct PivotSpace {
    /// By row: the direction in which the last pivot moved the prices, or would have without end.
    pub ray: Vec<f64>,
    /// By variable: how fast its reduced cost falls along the ray.
    pub rates: SparseVector,
    breakpoints: Vec<Breakpoint>,
    column: SparseVector,
    spare: SparseVector,
}

impl PivotSpace {
    pub fn new(programme: &Programme) -> Self {
        let rows = programme.by_row.len();
        Self {
            ray: vec![0.0; rows],
            rates: SparseVector::zeros(programme.variable_count()),
            breakpoints: Vec::new(),
            column: SparseVector::zeros(rows),
            spare: SparseVector::zeros(rows),
        }
    }
}

impl Simplex<'_> {
    /// The variable at this position goes to the end of its range that it has passed.
    pub(super) fn pivot(&mut self, position: usize) -> Result<(), Failure> {
        let leaving = self.vertex.heads[position];
        let is_above = self.vertex.values[leaving] > self.ranges[leaving][1];
        let end = self.ranges[leaving][usize::from(is_above)];
        let sign = if is_above { 1.0 } else { -1.0 };
        let excess = sign * (self.vertex.values[leaving] - end);
        self.find_rates(position, sign);
        let passed = self
            .ratio_test(excess - self.tolerances[leaving])
            .ok_or(Failure::Infeasible { excess })?;
        let Breakpoint { step, variable: entering, .. } = self.space.breakpoints[passed];

        let column = &mut self.space.column;
        column.clear();
        self.programme.by_variable[entering].iter().for_each(|&(row, own)| column.add(row, own));
        self.vertex.factor.solve(column);
        let pivot = column.values[position];
        let expected = sign * self.space.rates.values[entering];
        if (pivot - expected).abs() > AGREEMENT * expected.abs() {
            return Err(Failure::Inaccurate);
        }
        self.update_weights(position, entering, sign);
        self.flip(passed, step);

        let vertex = &mut self.vertex;
        let change = (vertex.values[leaving] - end) / pivot;
        for (at, entry) in self.space.column.entries() {
            vertex.values[vertex.heads[at]] -= change * entry;
        }
        vertex.values[entering] += change;
        vertex.values[leaving] = end;
        for (variable, rate) in self.space.rates.entries() {
            vertex.reduced_costs[variable] -= step * rate;
        }
        vertex.reduced_costs[leaving] = -sign * step;
        vertex.directions[leaving] = -sign;
        vertex.directions[entering] = 0.0;
        vertex.objective += step * excess;
        vertex.heads[position] = entering;
        vertex.factor.pivot(position, &self.space.column);
        vertex.pivots_since_factor += 1;
        let touched = self.space.column.indices.len() + self.space.rates.indices.len();
        self.meter.charge(Work::LpPivot, touched);
        self.meter.charge(Work::LpPivotSolves, vertex.factor.size());
        self.meter.charge(Work::LpRay, vertex.heads.len());
        Ok(())
    }

    pub(super) fn find_rates(&mut self, position: usize, sign: f64) {
        let PivotSpace { ray, rates, .. } = &mut self.space;
        ray.fill(0.0);
        ray[position] = sign;
        self.vertex.factor.solve_transposed(ray);
        rates.clear();
        for (entries, &share) in self.programme.by_row.iter().zip(&*ray) {
            if share.abs() > LEAST_RATE {
                entries.iter().for_each(|&(variable, entry)| rates.add(variable, share * entry));
            }
        }
    }

    /// Orders the first breakpoints, and tells how many the step passes before the entering one.
    /// `slope` is how fast the objective rises at first. `None` if it does so without end.
    fn ratio_test(&mut self, mut slope: f64) -> Option<usize> {
        let PivotSpace { rates, breakpoints, .. } = &mut self.space;
        breakpoints.clear();
        for (variable, rate) in rates.entries() {
            let direction = self.vertex.directions[variable];
            let rate = rate * direction;
            if rate > LEAST_RATE && self.ranges[variable][0] < self.ranges[variable][1] {
                let step = (self.vertex.reduced_costs[variable] * direction).max(0.0) / rate;
                breakpoints.push(Breakpoint { step, variable, rate });
            }
        }
        let mut largest: f64 = 0.0;
        for next in 0..breakpoints.len() {
            let nearest = (next..breakpoints.len()).reduce(|best, other| {
                let [own, new] = [breakpoints[best], breakpoints[other]];
                let is_nearer =
                    new.step < own.step || (new.step == own.step && new.rate > own.rate);
                if is_nearer { other } else { best }
            });
            breakpoints.swap(next, nearest?);
            self.meter.charge(Work::LpRatioTest, breakpoints.len());

            let Breakpoint { variable, rate, .. } = breakpoints[next];
            largest = largest.max(rate);
            slope -= rate * (self.ranges[variable][1] - self.ranges[variable][0]);
            if slope <= 0.0 {
                return breakpoints[..=next]
                    .iter()
                    .rposition(|own| own.rate >= STABILITY * largest);
            }
        }
        None
    }

    /// The variables of so many breakpoints go to the other end of their ranges.
    fn flip(&mut self, passed: usize, step: f64) {
        if passed == 0 {
            return;
        }
        let PivotSpace { breakpoints, spare: changes, .. } = &mut self.space;
        let vertex = &mut self.vertex;
        changes.clear();
        for own in &breakpoints[..passed] {
            let direction = -vertex.directions[own.variable];
            let value = self.ranges[own.variable][usize::from(direction < 0.0)];
            let change = value - std::mem::replace(&mut vertex.values[own.variable], value);
            vertex.directions[own.variable] = direction;
            vertex.objective -= (step - own.step) * own.rate * change.abs();
            let entries = &self.programme.by_variable[own.variable];
            entries.iter().for_each(|&(row, entry)| changes.add(row, entry * change));
        }
        vertex.factor.solve(changes);
        changes.entries().for_each(|(at, change)| vertex.values[vertex.heads[at]] -= change);
        self.meter.charge(Work::LpFactorPass, vertex.factor.size());
    }

    fn update_weights(&mut self, position: usize, entering: usize, sign: f64) {
        let PivotSpace { ray, column, spare: products, .. } = &mut self.space;
        let vertex = &mut self.vertex;
        products.clear();
        let mut own_weight = 0.0;
        for (row, &share) in ray.iter().enumerate().filter(|own| own.1.abs() > LEAST_RATE) {
            products.add(row, sign * share);
            own_weight += share * share;
        }
        vertex.factor.solve(products);
        let inverse = 1.0 / column.values[position];
        for (at, entry) in column.entries() {
            let ratio = entry * inverse;
            let weight = &mut vertex.weights[vertex.heads[at]];
            *weight += ratio * (ratio * own_weight - 2.0 * products.values[at]);
            *weight = weight.max(LEAST_WEIGHT);
        }
        vertex.weights[entering] = (own_weight * inverse * inverse).max(LEAST_WEIGHT);
    }
}
