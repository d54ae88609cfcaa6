//! The best blend of some plans within limits: a linear programme with only a few rows.
//!
//! ```text
//! minimise    Σ share(p) × figure 0 of p        over the plans p
//! subject to  Σ share(p) = 1,  share(p) ≥ 0
//!             Σ share(p) × figure i of p  ≤  limit i     for i from 1
//! ```
//!
//! A surface is looked at in tens of thousands of places, each near the one before. So this is a
//! dual simplex method that goes on from its last basis, and mostly needs one pivot or none.

const MOST_PIVOTS: usize = 60;
/// Rounding error in a share, and in a figure as a share of its range.
const NOISE: f64 = 1e-12;
/// No pivot is smaller than this share of its row of the inverse.
const LEAST_PIVOT: f64 = 1e-11;
/// A blend may pass a limit by this share of it.
const SLACK: f64 = 1e-10;

/// Plans by their position, each with its share. Those with a share of zero mean nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mix<const N: usize>([(usize, f64); N]);

/// How a solve ended. The first place of `prices` and `weights` is unused.
#[derive(Clone, Copy, Debug)]
pub enum Blended<const N: usize> {
    /// With what one unit less of each limit would add to the objective.
    Found { figures: [f64; N], mix: Mix<N>, prices: [f64; N] },
    /// Every plan's weighted figures add up to more than the weighted limits.
    Beyond { weights: [f64; N] },
    /// There is no plan at all, or rounding error got in the way.
    Unknown,
}

/// Plans with `N` figures each: the objective, and those that have a limit.
#[derive(Clone, Debug)]
pub struct Blender<const N: usize> {
    plans: Vec<[f64; N]>,
    /// The same with each figure's range mapped to 0..1.
    scaled: Vec<[f64; N]>,
    least: [f64; N],
    ranges: [f64; N],
    /// Plans by their position, and after those the slack of each limit.
    basis: [usize; N],
}

impl<const N: usize> Mix<N> {
    pub fn only(position: usize) -> Self {
        Self(std::array::from_fn(|at| (position, f64::from(at == 0))))
    }

    pub fn parts(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.0.into_iter().filter(|&(_, share)| share > 0.0)
    }

    /// The same where each plan has another position.
    pub fn renumbered(self, position_of: impl Fn(usize) -> usize) -> Self {
        Self(self.0.map(|(at, share)| (if share > 0.0 { position_of(at) } else { 0 }, share)))
    }
}

impl<const N: usize> Blender<N> {
    pub fn new(plans: Vec<[f64; N]>) -> Self {
        let figures = |at: usize| plans.iter().map(move |plan| plan[at]);
        let least = std::array::from_fn(|at| figures(at).fold(f64::INFINITY, f64::min));
        let range = |at: usize| figures(at).fold(least[at], f64::max) - least[at];
        let ranges = std::array::from_fn(|at| range(at).max(1e-6 * (1.0 + f64::abs(least[at]))));
        let scale = |plan: &[f64; N]| std::array::from_fn(|at| (plan[at] - least[at]) / ranges[at]);
        let scaled = plans.iter().map(scale).collect();
        let mut blender = Self { plans, scaled, least, ranges, basis: [0; N] };
        blender.start_afresh();
        blender
    }

    /// The first place of `limits` is unused.
    pub fn solve(&mut self, limits: [f64; N]) -> Blended<N> {
        if self.plans.is_empty() {
            return Blended::Unknown;
        }
        let blended = self.pivot_to_the_end(limits).or_else(|| {
            self.start_afresh();
            self.pivot_to_the_end(limits)
        });
        blended.unwrap_or_else(|| self.best_alone(limits))
    }

    /// The best plan of all is dual feasible under any limits.
    fn start_afresh(&mut self) {
        let best = self.plans.iter().position(|plan| plan[0] == self.least[0]).unwrap_or(0);
        self.basis = std::array::from_fn(|at| if at == 0 { best } else { self.plans.len() + at });
    }

    fn pivot_to_the_end(&mut self, limits: [f64; N]) -> Option<Blended<N>> {
        let side = |at: usize| ((limits[at] - self.least[at]) / self.ranges[at]).clamp(-1e6, 2.0);
        let sides = std::array::from_fn(|at| if at == 0 { 1.0 } else { side(at) });
        for _ in 0..MOST_PIVOTS {
            let inverse = inverted(self.basis.map(|variable| self.column(variable)))?;
            let values = inverse.map(|row| dot(row, sides));
            let costs = self.basis.map(|variable| self.cost(variable));
            let duals = std::array::from_fn(|at| dot(costs, inverse.map(|row| row[at])));
            let leaving = (0..N).min_by(|&a, &b| values[a].total_cmp(&values[b]))?;
            if values[leaving] >= -NOISE {
                return self.found(values, duals, limits);
            }
            let Some(entering) = self.entering(inverse[leaving], duals) else {
                let weight = |at: usize| inverse[leaving][at].max(0.0) / self.ranges[at];
                let beyond = Blended::Beyond { weights: std::array::from_fn(weight) };
                return self.found(values, duals, limits).or(Some(beyond));
            };
            self.basis[leaving] = entering;
        }
        None
    }

    fn column(&self, variable: usize) -> [f64; N] {
        match self.scaled.get(variable) {
            Some(plan) => std::array::from_fn(|at| if at == 0 { 1.0 } else { plan[at] }),
            None => std::array::from_fn(|at| f64::from(self.plans.len() + at == variable)),
        }
    }

    fn cost(&self, variable: usize) -> f64 {
        self.scaled.get(variable).map_or(0.0, |plan| plan[0])
    }

    /// The ratio test. Of nearly equal ratios it takes the largest pivot (Harris, 1973).
    fn entering(&self, row: [f64; N], duals: [f64; N]) -> Option<usize> {
        let least_pivot = LEAST_PIVOT * row.iter().map(|entry| entry.abs()).sum::<f64>();
        let candidate = |variable: usize| {
            let column = self.column(variable);
            let pivot = -dot(row, column);
            let reduced_cost = || (self.cost(variable) - dot(duals, column)).max(0.0);
            (pivot > least_pivot).then(|| (variable, pivot, reduced_cost()))
        };
        let count = self.plans.len();
        let candidates = || (0..count).chain(count + 1..count + N).filter_map(candidate);
        let step = candidates().map(|(_, pivot, cost)| (cost + NOISE) / pivot).reduce(f64::min)?;
        let near = candidates().filter(|&(_, pivot, cost)| cost <= step * pivot);
        near.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(variable, ..)| variable)
    }

    /// The blend that the basis stands for, if that really meets the limits.
    fn found(&self, values: [f64; N], duals: [f64; N], limits: [f64; N]) -> Option<Blended<N>> {
        let is_part = |at: usize| self.basis[at] < self.plans.len() && values[at] > NOISE;
        let total: f64 = (0..N).filter(|&at| is_part(at)).map(|at| values[at]).sum();
        let part =
            |at: usize| if is_part(at) { (self.basis[at], values[at] / total) } else { (0, 0.0) };
        let mix = Mix(std::array::from_fn(part));
        let figure =
            |at: usize| mix.parts().map(|(plan, share)| share * self.plans[plan][at]).sum();
        let figures = std::array::from_fn(figure);
        let price = |at: usize| (-duals[at]).max(0.0) * self.ranges[0] / self.ranges[at];
        let prices = std::array::from_fn(price);
        (total > 0.0 && meets(figures, limits)).then_some(Blended::Found { figures, mix, prices })
    }

    fn best_alone(&self, limits: [f64; N]) -> Blended<N> {
        let within = self.plans.iter().enumerate().filter(|(_, plan)| meets(**plan, limits));
        let best = within.min_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        best.map_or(Blended::Unknown, |(position, &figures)| Blended::Found {
            figures,
            mix: Mix::only(position),
            prices: [0.0; N],
        })
    }
}

fn meets<const N: usize>(figures: [f64; N], limits: [f64; N]) -> bool {
    (1..N).all(|at| figures[at] <= limits[at] + SLACK * (1.0 + limits[at].abs()))
}

fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    (0..N).map(|at| a[at] * b[at]).sum()
}

/// The rows of the inverse of the matrix with these columns, by Gauss and Jordan.
fn inverted<const N: usize>(columns: [[f64; N]; N]) -> Option<[[f64; N]; N]> {
    let mut rows: [[f64; N]; N] = std::array::from_fn(|row| columns.map(|column| column[row]));
    let mut inverse: [[f64; N]; N] =
        std::array::from_fn(|row| std::array::from_fn(|at| f64::from(at == row)));
    for step in 0..N {
        let largest =
            (step..N).max_by(|&a, &b| rows[a][step].abs().total_cmp(&rows[b][step].abs()))?;
        rows.swap(step, largest);
        inverse.swap(step, largest);
        let pivot = Some(rows[step][step]).filter(|pivot| pivot.is_normal())?;
        rows[step] = rows[step].map(|entry| entry / pivot);
        inverse[step] = inverse[step].map(|entry| entry / pivot);
        for row in (0..N).filter(|&row| row != step) {
            let factor = rows[row][step];
            rows[row] = std::array::from_fn(|at| rows[row][at] - factor * rows[step][at]);
            inverse[row] = std::array::from_fn(|at| inverse[row][at] - factor * inverse[step][at]);
        }
    }
    Some(inverse)
}

#[cfg(test)]
mod tests {
    use microlp::{ComparisonOp, OptimizationDirection, Problem};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn by_microlp(plans: &[[f64; 4]], limits: [f64; 4]) -> Option<f64> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let shares: Vec<_> = plans.iter().map(|own| problem.add_var(own[0], (0.0, 1.0))).collect();
        problem.add_constraint(shares.iter().map(|&share| (share, 1.0)), ComparisonOp::Eq, 1.0);
        for at in 1..4 {
            let terms = shares.iter().zip(plans).map(|(&share, plan)| (share, plan[at]));
            problem.add_constraint(terms, ComparisonOp::Le, limits[at]);
        }
        Some(problem.solve().ok()?.into_solution().unwrap().objective())
    }

    proptest! {
        #![proptest_config(seeded(400))]
        /// Small whole numbers make many ties, and many limits that are met exactly.
        #[test]
        fn equals_another_solver_from_any_basis(
            plans in prop::collection::vec(prop::array::uniform4(-3..6i8), 1..25),
            asked in prop::collection::vec(prop::array::uniform4(-3..7i8), 1..8),
        ) {
            let plans: Vec<_> = plans.iter().map(|plan| plan.map(f64::from)).collect();
            let mut blender = Blender::new(plans.clone());
            for limits in asked.iter().map(|limits| limits.map(f64::from)) {
                match (blender.solve(limits), by_microlp(&plans, limits)) {
                    (Blended::Found { figures, prices, .. }, Some(least)) => {
                        prop_assert!((figures[0] - least).abs() < 1e-8);
                        let priced = |own: &[f64; 4]| own[0] + (1..4).map(|at| prices[at] * (own[at] - limits[at])).sum::<f64>();
                        prop_assert!(plans.iter().all(|plan| priced(plan) > least - 1e-7));
                    }
                    (Blended::Beyond { weights }, None) => {
                        let excess = |own: &[f64; 4]| (1..4).map(|at| weights[at] * (own[at] - limits[at])).sum::<f64>();
                        prop_assert!(plans.iter().all(|plan| excess(plan) > 0.0));
                    }
                    (own, other) => prop_assert!(false, "{own:?} against {other:?}"),
                }
            }
        }
    }
}
