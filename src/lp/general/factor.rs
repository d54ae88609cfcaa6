//! The inverse of a basis, as a product of elementary matrices: a sparse LU factorisation, and then
//! one more matrix for each pivot since.
//!
//! A basic variable's *position* is the row on which it was pivoted.

use std::ops::Range;

use super::Programme;
use crate::lp::sparse::SparseVector;

/// A pivot is at least this share of the largest entry that it could have been.
const STABILITY: f64 = 0.05;
const LEAST_PIVOT: f64 = 1e-12;
const LEAST_ENTRY: f64 = 1e-15;

/// Scales one entry of a vector, and takes multiples of the result from some others.
#[derive(Clone)]
struct Eta {
    row: usize,
    scale: f64,
    entries: Range<usize>,
}

#[derive(Clone, Default)]
pub struct Factor {
    etas: Vec<Eta>,
    entries: Vec<(usize, f64)>,
}

/// The columns and rows that have no pivot yet, and how many entries they have in each other.
struct Remainder<'a> {
    programme: &'a Programme,
    columns: Vec<usize>,
    /// By column and by row; `None` once it has a pivot.
    column_counts: Vec<Option<u32>>,
    row_counts: Vec<Option<u32>>,
    /// Those that had one entry left when last looked at.
    lone_columns: Vec<usize>,
    lone_rows: Vec<usize>,
}

impl Factor {
    /// Gives the variable at each position too. A column that depends on the others is left out,
    /// and a row that is left over gets its own sum.
    pub fn new(programme: &Programme, is_basic: impl Fn(usize) -> bool) -> (Self, Vec<usize>) {
        let rows = programme.by_row.len();
        let mut factor = Self::default();
        let mut heads: Vec<_> = (programme.columns..programme.columns + rows).collect();
        let mut remainder = Remainder::new(programme, is_basic);
        let mut uppers = Vec::new();
        let mut vector = SparseVector::zeros(rows);
        // No later column has an entry in the rows of the etas before this one.
        let mut first_needed = 0;
        while let Some(column) = remainder.take_column() {
            programme.by_variable[column].iter().for_each(|&(row, entry)| vector.add(row, entry));
            factor.solve_from(first_needed, &mut vector);
            if let Some(row) = remainder.best_row(&vector) {
                let is_idle =
                    first_needed == factor.etas.len() && remainder.row_counts[row] == Some(0);
                remainder.take_row(row);
                heads[row] = column;
                let scale = 1.0 / vector.values[row];
                let is_below = |entry: &(usize, f64)| remainder.row_counts[entry.0].is_some();
                let above = vector.entries().filter(|entry| entry.0 != row && !is_below(entry));
                uppers.push(Eta { row, scale, entries: factor.store(above) });
                let below = vector.entries().filter(is_below);
                let entries = factor.store(below.map(|(other, entry)| (other, entry * scale)));
                factor.etas.extend((!entries.is_empty()).then_some(Eta {
                    row,
                    scale: 1.0,
                    entries,
                }));
                first_needed = if is_idle { factor.etas.len() } else { first_needed };
            }
            vector.clear();
        }
        factor.etas.extend(uppers.into_iter().rev());
        (factor, heads)
    }

    /// `column` is the entering variable's, solved.
    pub fn pivot(&mut self, position: usize, column: &SparseVector) {
        let entries = self.store(column.entries().filter(|entry| entry.0 != position));
        self.etas.push(Eta { row: position, scale: 1.0 / column.values[position], entries });
    }

    fn store(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Range<usize> {
        let first = self.entries.len();
        self.entries.extend(entries.filter(|entry| entry.1.abs() > LEAST_ENTRY));
        first..self.entries.len()
    }

    /// The work of a solve grows with this.
    pub fn size(&self) -> usize {
        2 * self.etas.len() + self.entries.len()
    }

    /// Turns a vector by row into one by position.
    pub fn solve(&self, vector: &mut SparseVector) {
        self.solve_from(0, vector);
    }

    fn solve_from(&self, first: usize, vector: &mut SparseVector) {
        for eta in &self.etas[first..] {
            let value = vector.values[eta.row];
            if value.abs() > LEAST_ENTRY {
                let value = value * eta.scale;
                vector.replace(eta.row, value);
                let entries = &self.entries[eta.entries.clone()];
                entries.iter().for_each(|&(row, entry)| vector.add(row, -entry * value));
            }
        }
    }

    /// Turns a vector by position into one by row.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for eta in self.etas.iter().rev() {
            let entries = &self.entries[eta.entries.clone()];
            let taken: f64 = entries.iter().map(|&(row, entry)| entry * vector[row]).sum();
            vector[eta.row] = (vector[eta.row] - taken) * eta.scale;
        }
    }
}

impl<'a> Remainder<'a> {
    fn new(programme: &'a Programme, is_basic: impl Fn(usize) -> bool) -> Self {
        let columns: Vec<_> = (0..programme.columns).filter(|&column| is_basic(column)).collect();
        let sums = programme.columns..programme.variable_count();
        let mut row_counts: Vec<_> = sums.map(|sum| (!is_basic(sum)).then_some(0)).collect();
        let mut column_counts = vec![None; programme.variable_count()];
        for &column in &columns {
            let mut count = 0;
            for &(row, _) in &programme.by_variable[column] {
                if let Some(own) = &mut row_counts[row] {
                    *own += 1;
                    count += 1;
                }
            }
            column_counts[column] = Some(count);
        }
        Self {
            programme,
            lone_columns: columns
                .iter()
                .copied()
                .filter(|&at| column_counts[at] == Some(1))
                .collect(),
            lone_rows: (0..row_counts.len()).filter(|&row| row_counts[row] == Some(1)).collect(),
            columns,
            column_counts,
            row_counts,
        }
    }

    /// One that is alone in a row or has one entry, and else the shortest.
    fn take_column(&mut self) -> Option<usize> {
        let column = self.lone_column().or_else(|| {
            self.columns.retain(|&column| self.column_counts[column].is_some());
            self.columns.iter().copied().min_by_key(|&column| self.column_counts[column])
        })?;
        self.column_counts[column] = None;
        for &(row, _) in &self.programme.by_variable[column] {
            if let Some(count) = &mut self.row_counts[row] {
                *count -= 1;
                self.lone_rows.extend((*count == 1).then_some(row));
            }
        }
        Some(column)
    }

    fn lone_column(&mut self) -> Option<usize> {
        while let Some(column) = self.lone_columns.pop() {
            if self.column_counts[column].is_some() {
                return Some(column);
            }
        }
        while let Some(row) = self.lone_rows.pop() {
            if self.row_counts[row] == Some(1) {
                let mut columns = self.programme.by_row[row].iter().map(|entry| entry.0);
                return columns.find(|&column| self.column_counts[column].is_some());
            }
        }
        None
    }

    /// Of the rows in which a column's entry is large enough, the shortest.
    fn best_row(&self, column: &SparseVector) -> Option<usize> {
        let open = || column.entries().filter(|entry| self.row_counts[entry.0].is_some());
        let largest = open().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        let least = LEAST_PIVOT.max(STABILITY * largest);
        let stable = open().filter(|entry| entry.1.abs() >= least);
        stable.map(|entry| entry.0).min_by_key(|&row| self.row_counts[row])
    }

    fn take_row(&mut self, row: usize) {
        self.row_counts[row] = None;
        for &(column, _) in &self.programme.by_row[row] {
            if let Some(count) = &mut self.column_counts[column] {
                *count -= 1;
                self.lone_columns.extend((*count == 1).then_some(column));
            }
        }
    }
}
