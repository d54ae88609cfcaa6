//! The inverse of the working basis, held explicitly.
//!
//! It is mostly zeros, so a pivot touches only the few entries where the pivot's row and column
//! cross. Holding it whole gives exact steepest-edge weights for free and needs no refactoring.

/// Smaller entries are what cancellation leaves behind.
const NEGLIGIBLE: f64 = 1e-12;

/// Indices and values of the entries that are not zero.
pub type Sparse = Vec<(usize, f64)>;

#[derive(Clone, Debug, Default)]
pub struct Inverse {
    size: usize,
    /// Odd, so that reading a row does not hit the same cache set again and again.
    stride: usize,
    /// Column by column. A column belongs to a row of the programme, a row to a basis position.
    entries: Vec<f64>,
    /// Each row's squared length.
    pub weights: Vec<f64>,
    /// The columns that changed since the last copy.
    is_dirty: Vec<bool>,
}

impl Inverse {
    pub fn identity(size: usize) -> Self {
        let stride = size | 1;
        let mut entries = vec![0.0; stride * size];
        entries.iter_mut().step_by(stride + 1).take(size).for_each(|entry| *entry = 1.0);
        Self { size, stride, entries, weights: vec![1.0; size], is_dirty: vec![false; size] }
    }

    pub fn reset(&mut self) {
        self.entries.fill(0.0);
        self.entries
            .iter_mut()
            .step_by(self.stride + 1)
            .take(self.size)
            .for_each(|entry| *entry = 1.0);
        self.weights.fill(1.0);
        self.is_dirty.fill(true);
    }

    /// Becomes equal to a twin, copying only the columns in which either has changed.
    pub fn catch_up(&mut self, twin: &mut Self) -> usize {
        let mut copied = 0;
        for column in 0..self.size {
            if std::mem::take(&mut self.is_dirty[column])
                | std::mem::take(&mut twin.is_dirty[column])
            {
                let cells = column * self.stride..(column + 1) * self.stride;
                self.entries[cells.clone()].copy_from_slice(&twin.entries[cells]);
                copied += self.size;
            }
        }
        self.weights.copy_from_slice(&twin.weights);
        copied
    }

    pub fn read_row(&mut self, position: usize, row: &mut Sparse) {
        row.clear();
        let entries = self.entries[position..].iter().step_by(self.stride).copied().enumerate();
        row.extend(entries.filter(|&(_, value)| value != 0.0));
        self.weights[position] = row.iter().map(|(_, value)| value * value).sum();
    }

    /// Adds a multiple of one column to a vector.
    #[inline]
    pub fn add_column(&self, column: usize, factor: f64, sum: &mut [f64]) {
        let entries = &self.entries[column * self.stride..][..self.size];
        sum.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += factor * entry);
    }

    /// Makes one row the negated sum of itself and some others, for a change of a group's key.
    pub fn negate_sum(&mut self, position: usize, others: &[usize]) {
        for (column, entries) in self.entries.chunks_exact_mut(self.stride).enumerate() {
            let sum = others.iter().fold(entries[position], |sum, &other| sum + entries[other]);
            if sum != 0.0 || entries[position] != 0.0 {
                entries[position] = if sum.abs() < NEGLIGIBLE { 0.0 } else { -sum };
                self.is_dirty[column] = true;
            }
        }
    }

    /// Replaces the basis column at `position`. `row` is that row of the inverse, and `column`
    /// the entering column times the inverse, without its entry `pivot` at `position`.
    pub fn pivot(&mut self, position: usize, pivot: f64, row: &Sparse, column: &Sparse) {
        for &(index, value) in row {
            let scaled = value / pivot;
            let entries = &mut self.entries[index * self.stride..][..self.size];
            for &(other, factor) in column {
                let old = entries[other];
                let new = old - factor * scaled;
                let new = if new.abs() < NEGLIGIBLE { 0.0 } else { new };
                entries[other] = new;
                self.weights[other] += new * new - old * old;
            }
            entries[position] = scaled;
            self.is_dirty[index] = true;
        }
        self.weights[position] /= pivot * pivot;
    }
}
