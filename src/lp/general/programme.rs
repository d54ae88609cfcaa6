//! The programme's data, scaled so that each column's range and each row's entries reach about 1.

use crate::lp::routing::Perturbation;
use crate::lp::sparse::Entries;

/// Ties between costs are broken by additions that together are this share of a typical value.
const PERTURBATION: f64 = 2e-6;
/// A range that follows from the columns' is widened by this share, for rounding error.
const WIDENING: f64 = 1e-9;

/// Each equation is stored as `r − row · x = 0`, so the rows' sums make an identity basis.
#[derive(Clone)]
pub struct Programme {
    /// The variables are so many columns, and then the rows' sums.
    pub(super) columns: usize,
    pub(super) by_variable: Vec<Entries>,
    pub(super) by_row: Vec<Entries>,
    /// By variable: its scaled range, and the power of two by which it is scaled.
    pub(super) ranges: Vec<[f64; 2]>,
    pub(super) units: Vec<f64>,
    pub(super) entry_count: usize,
}

pub struct Objective {
    /// By variable, scaled.
    pub(super) costs: Vec<f64>,
    pub(super) perturbed: Vec<f64>,
    pub(super) unit: f64,
}

impl Programme {
    /// With no rows yet. `None` if a column's range is not finite.
    pub fn new(column_ranges: impl Iterator<Item = [f64; 2]>) -> Option<Self> {
        let mut programme = Self {
            columns: 0,
            by_variable: Vec::new(),
            by_row: Vec::new(),
            ranges: Vec::new(),
            units: Vec::new(),
            entry_count: 0,
        };
        for range in column_ranges {
            let size = range[0].abs().max(range[1].abs());
            let unit = size.is_finite().then(|| power_of_two_near(size))?;
            programme.by_variable.push(Vec::new());
            programme.ranges.push(range.map(|end| end / unit));
            programme.units.push(unit);
        }
        programme.columns = programme.units.len();
        Some(programme)
    }

    /// Gives the variable of the row's sum. Its range may be infinite.
    pub fn add_row(&mut self, terms: &[(usize, f64)], range: [f64; 2]) -> usize {
        let row = self.by_row.len();
        let mut entries = self.scaled(terms);
        let largest = entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        let unit = power_of_two_near(largest);
        let mut reach = [-WIDENING, WIDENING];
        for (column, entry) in &mut entries {
            let ends = self.ranges[*column].map(|end| end * *entry / unit);
            reach = [reach[0] + ends[0].min(ends[1]), reach[1] + ends[0].max(ends[1])];
            *entry /= -unit;
            self.by_variable[*column].push((row, *entry));
        }
        let [least, most] = range.map(|end| end / unit);
        let variable = self.units.len();
        entries.push((variable, 1.0));
        self.entry_count += entries.len();
        self.by_row.push(entries);
        self.by_variable.push(vec![(row, 1.0)]);
        self.ranges.push([reach[0].clamp(least, most), reach[1].clamp(least, most)]);
        self.units.push(unit);
        variable
    }

    /// Drops the latest rows.
    pub(super) fn truncate(&mut self, variables: usize) {
        for entries in self.by_row.drain(variables - self.columns..) {
            self.entry_count -= entries.len();
            entries.iter().for_each(|&(variable, _)| _ = self.by_variable[variable].pop());
        }
        self.by_variable.truncate(variables);
        self.ranges.truncate(variables);
        self.units.truncate(variables);
    }

    /// Each column once, and none that is always zero.
    fn scaled(&self, terms: &[(usize, f64)]) -> Entries {
        let mut sorted = terms.to_vec();
        sorted.sort_by_key(|term| term.0);
        let merged = sorted.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let column = same[0].0;
            (column, self.units[column] * same.iter().map(|term| term.1).sum::<f64>())
        });
        merged.filter(|&(column, entry)| entry != 0.0 && self.ranges[column] != [0.0; 2]).collect()
    }

    /// From each column's cost, and the size of a good solution's value.
    pub fn objective(&self, costs: impl Iterator<Item = f64>, typical_value: f64) -> Objective {
        let unit = power_of_two_near(typical_value.abs());
        let mut costs: Vec<_> =
            costs.zip(&self.units).map(|(cost, own)| cost * own / unit).collect();
        let ties = Perturbation { size: PERTURBATION / self.columns as f64 };
        let mut perturbed: Vec<_> =
            costs.iter().enumerate().map(|(column, &cost)| ties.activity(column, cost)).collect();
        costs.resize(self.units.len(), 0.0);
        perturbed.resize(self.units.len(), 0.0);
        Objective { costs, perturbed, unit }
    }

    pub fn range(&self, variable: usize) -> [f64; 2] {
        self.ranges[variable].map(|end| end * self.units[variable])
    }

    pub fn variable_count(&self) -> usize {
        self.units.len()
    }
}

/// Scaling by it is exact.
fn power_of_two_near(size: f64) -> f64 {
    if size > 0.0 { libm::exp2(libm::log2(size).round()) } else { 1.0 }
}
