//! One pivot: a variable that is out of bounds leaves the basis, and another enters.

use super::basis::Variable;
use super::ratio::{Entering, Step};
use super::simplex::{AT_LOWER, AT_UPPER, BASIC, Simplex, Verdict};
use crate::formulation::NOWHERE;
use crate::meter::Work;

/// By this share the pivot may differ between its row and its column before the inverse counts as
/// decayed.
const MOST_PIVOT_ERROR: f64 = 1e-6;
/// A limit may give way by this share of itself, and this much more, where a design fits it so
/// exactly that rounding decides. The checker allows a thousand times as much.
const GIVE: [f64; 2] = [1e-10, 1e-8];
/// Where no limit can give, a variable may be out of bounds by so many times its tolerance.
const MOST_TOLERANCES: f64 = 100.0;
const LEAST_CRASH_PIVOT: f64 = 1e-4;

impl Simplex<'_> {
    pub(super) fn pivot(&mut self, mut position: usize, cutoff: f64) -> Result<(), Verdict> {
        let [below, above] = self.basis.violations(position);
        let mut is_above = above > below;
        if is_above && let Variable::Lane { group, .. } = self.basis[position].variable {
            // A lane only ever leaves at zero. Here it is the key that would be negative.
            position = self.largest_lane(group as usize);
            self.swap_key(position);
            is_above = false;
        }
        let bound = self.basis[position].bounds[usize::from(is_above)];
        let direction = if is_above { 1.0 } else { -1.0 };
        let violation = direction * (self.basis[position].value - bound);
        if violation <= self.basis[position].tolerance {
            return Ok(());
        }
        self.inverse.read_row(position, &mut self.ray);
        self.ray.iter_mut().for_each(|(_, rate)| *rate *= direction);
        let allowance = self.allowance(position);
        match self.ratio_test(violation, self.basis[position].tolerance, allowance, cutoff) {
            Step::Enters(entering) => {
                self.ray.iter_mut().for_each(|(_, rate)| *rate *= direction);
                self.exchange(position, bound, entering)
            }
            Step::Unbounded => Err(Verdict::Infeasible),
            Step::WithinAllowance(violation) => {
                self.give_way(position, violation);
                Ok(())
            }
        }
    }

    /// Puts activities in place of artificial variables, as far as they are independent. Their
    /// reduced costs must be zero, so that the prices can stay.
    pub(super) fn crash(&mut self, activities: impl Iterator<Item = usize>) {
        for activity in activities {
            if self.states[activity] == BASIC {
                continue;
            }
            self.express(self.block.activities[activity].ports().map(|port| (port, 1.0)));
            let rates = self.entering_column.entries().map(|(at, rate)| (at, rate.abs()));
            let replaceable = rates.filter(|&(position, rate)| {
                self.basis[position].variable == Variable::Artificial && rate > LEAST_CRASH_PIVOT
            });
            if let Some((position, rate)) = replaceable.max_by(|a, b| a.1.total_cmp(&b.1)) {
                self.inverse.read_row(position, &mut self.ray);
                let variable = Variable::Activity(activity as u32);
                // A failure leaves the basis as it was, which only costs pivots later.
                _ = self.exchange(position, 0.0, Entering { variable, rate, step: 0.0 });
            }
        }
    }

    fn largest_lane(&self, group: usize) -> usize {
        let lanes = self.basis.lanes_of(group);
        lanes.max_by(|&a, &b| self.basis[a].value.total_cmp(&self.basis[b].value)).unwrap_or(0)
    }

    /// Makes the lane at this position its group's key, and puts the old key in its place.
    fn swap_key(&mut self, position: usize) {
        let Variable::Lane { group, server } = self.basis[position].variable else { return };
        let group = group as usize;
        let data = self.block.groups[group];
        let others: Vec<_> =
            self.basis.lanes_of(group).filter(|&other| other != position).collect();
        let left_for_key = data.quantity - self.basis.taken_from(group);
        self.inverse.negate_sum(position, &others, &mut self.entering_column);
        self.basis.replace(position, self.basic_lane(group, self.keys.server(group), left_for_key));
        self.keys.assign(data.layer as usize, self.lane_values(group), server as usize);
    }

    /// The inequality along the ray whose giving way would help most: by how much, and its row.
    fn most_pliable_row(&self) -> Option<(f64, usize, f64)> {
        let helpful = self
            .ray
            .iter()
            .filter(|&&(row, rate)| rate < 0.0 && !self.block.rows[row].is_equation());
        let help = |&(row, rate): &(usize, f64)| {
            (-rate * (GIVE[0] * self.right_sides[row].abs() + GIVE[1]), row, -rate)
        };
        helpful.map(help).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// A violation that nothing can mend is rounding error up to this size.
    fn allowance(&self, position: usize) -> f64 {
        let by_limit = self.most_pliable_row().map_or(0.0, |(help, ..)| help);
        by_limit.max(MOST_TOLERANCES * self.basis[position].tolerance).max(self.noise)
    }

    fn give_way(&mut self, position: usize, violation: f64) {
        match self.most_pliable_row().filter(|&(help, ..)| help >= violation) {
            Some((_, row, rate)) => {
                self.right_sides[row] += violation / rate;
                self.pending.add(row, violation / rate);
            }
            None => self.basis.set_tolerance(position, 2.0 * violation),
        }
    }

    /// Brings a variable into the basis, in place of the one that goes to `bound`.
    fn exchange(&mut self, position: usize, bound: f64, entering: Entering) -> Result<(), Verdict> {
        let block = self.block;
        self.follow_pending();
        let (ends, mut basic) = match entering.variable {
            Variable::Activity(activity) => {
                let activity = activity as usize;
                let ends = block.activities[activity].ports().map(|port| (port, 1.0));
                (ends, self.basic_activity(activity, self.nonbasic_flow(activity)))
            }
            Variable::Lane { group, server } => {
                let [group, server] = [group as usize, server as usize];
                let ends = [
                    (block.layer_of(group).servers[server], 1.0),
                    (self.keys.port(block, group), -1.0),
                    (NOWHERE, 0.0),
                ];
                (ends, self.basic_lane(group, server, 0.0))
            }
            Variable::Artificial => return Err(Verdict::Trouble),
        };
        self.express(ends);
        let pivot = self.entering_column.values[position];
        if (pivot.abs() - entering.rate).abs() > MOST_PIVOT_ERROR * entering.rate {
            return Err(Verdict::Trouble);
        }
        let step = (self.basis[position].value - bound) / pivot;
        for (other, rate) in self.entering_column.entries() {
            self.basis.add_to_value(other, -step * rate);
        }
        self.inverse.pivot(position, &self.ray, &self.entering_column);
        self.meter.charge(Work::Pivot, self.entering_column.indices.len());

        basic.value += step;
        if let Variable::Activity(leaving) = self.basis.replace(position, basic) {
            let is_at_upper = bound > self.bounds[leaving as usize][0];
            self.states[leaving as usize] = if is_at_upper { AT_UPPER } else { AT_LOWER };
        }
        if let Variable::Activity(activity) = entering.variable {
            self.states[activity as usize] = BASIC;
        }
        Ok(())
    }

    /// Sets `entering_column` to the inverse times a sum of ports' columns.
    fn express(&mut self, ends: [(usize, f64); 3]) {
        self.entering_column.clear();
        let of_port = |(port, sign): (usize, f64)| {
            self.block.ports[port].entries.iter().map(move |&(row, entry)| (row, sign * entry))
        };
        self.inverse.express(ends.into_iter().flat_map(of_port), &mut self.entering_column);
        self.meter.charge(Work::EnteringColumn, self.entering_column.indices.len());

        self.entering_column.drop_negligible();
    }
}
