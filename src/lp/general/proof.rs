//! What some prices prove. Under any prices, the objective equals the sum of each variable times its
//! reduced cost, and no term can be less than at the better end of its range.

use super::Simplex;
use crate::meter::Work;

/// Covers a reduced cost's rounding error many times over, as a share of its terms' sizes.
const SAFETY: f64 = 1e-13;

/// Within the ranges, every solution has `objective + weight × limited variable ≥ value`. For a
/// proof of infeasibility the objective counts as zero.
pub struct Proven {
    pub value: f64,
    /// Never negative.
    pub weight: f64,
    /// By variable: the value rises at least this fast as it leaves the lower end of its range, or
    /// if this is negative, the upper one.
    pub reduced_costs: Vec<f64>,
}

impl Simplex<'_> {
    /// It holds however the last solve ended, and whatever the upper limit of the `limited` variable.
    pub fn proven_bound(&mut self, limited: Option<usize>) -> Proven {
        let prices = self.prices();
        self.charge_proof();
        self.prove(&prices, &self.objective.costs, limited)
    }

    /// The same from the ray of a solve that ended as infeasible.
    pub fn proven_infeasibility(&mut self, limited: Option<usize>) -> Proven {
        self.charge_proof();
        self.prove(&self.space.ray, &[], limited)
    }

    fn charge_proof(&mut self) {
        self.meter.charge(Work::LpProofEntries, self.programme.entry_count);
        self.meter.charge(Work::LpProofVariables, self.ranges.len());
        self.meter.charge(Work::LpPrices, self.vertex.factor.size());
    }

    fn prove(&self, prices: &[f64], costs: &[f64], limited: Option<usize>) -> Proven {
        let unit = self.objective.unit;
        let reduced_costs = vec![0.0; self.ranges.len()];
        let mut proven = Proven { value: 0.0, weight: 0.0, reduced_costs };
        for (variable, entries) in self.programme.by_variable.iter().enumerate() {
            let mut reduced_cost = costs.get(variable).copied().unwrap_or(0.0);
            let mut size = reduced_cost.abs();
            for &(row, entry) in entries {
                reduced_cost -= entry * prices[row];
                size += (entry * prices[row]).abs();
            }
            let per_unit = unit / self.programme.units[variable];
            let mut range = self.ranges[variable];
            if limited == Some(variable) && range[1] < self.programme.ranges[variable][1] {
                range = self.programme.ranges[variable];
                if reduced_cost < 0.0 {
                    proven.weight = -reduced_cost * per_unit;
                    continue;
                }
            }
            let error = SAFETY * size;
            let [low, high] = range.map(|end| reduced_cost * end - error * end.abs());
            proven.value += unit * if low < high { low } else { high };
            if reduced_cost.abs() > 2.0 * error {
                proven.reduced_costs[variable] =
                    (reduced_cost - 2.0 * error.copysign(reduced_cost)) * per_unit;
            }
        }
        if !(proven.value.is_finite() && proven.weight.is_finite()) {
            proven.value = f64::NEG_INFINITY;
            proven.weight = 0.0;
        }
        proven
    }
}
