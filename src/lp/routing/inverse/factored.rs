//! The inverse as the [factors](super::lu) of an earlier basis, and one update for each change since.

use std::ops::Range;
use std::sync::Arc;

use super::lu::{Column, Lu, Workspace};
use crate::lp::sparse::{Entries, IndexSet, NEGLIGIBLE, SparseVector};
use crate::meter::{Meter, Work};

/// The basis is factored anew once solves have read so many entries of updates for each row.
const UPDATE_READS_PER_ROW: usize = 25;
/// Or after so many updates, whose rounding errors add up.
const MOST_UPDATES: usize = 400;
const LEAST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Debug)]
enum Update {
    /// The entering column times the inverse: its pivot, and its other entries.
    Pivot { position: usize, pivot: f64, entries: Range<usize> },
    /// See [`Factored::negate_sum`].
    NegatedSum { position: usize, others: Range<usize> },
}

#[derive(Clone, Debug)]
pub struct Factored {
    /// The basis itself, by position. An artificial variable's column is known nowhere else.
    columns: Vec<Column>,
    /// Since the last copy.
    changed_columns: IndexSet,
    lu: Arc<Lu>,
    updates: Vec<Update>,
    entries: Vec<(u32, f64)>,
    update_reads: usize,
    pub weights: Vec<f64>,
    /// The column that was expressed last.
    entering: Column,
    product: SparseVector,
    workspace: Workspace,
    pub meter: Meter,
}

impl Factored {
    pub fn identity(size: usize) -> Self {
        Self {
            columns: (0..size as u32).map(|row| vec![(row, 1.0)]).collect(),
            changed_columns: IndexSet::new(size),
            lu: Arc::new(Lu::identity(size)),
            updates: Vec::new(),
            entries: Vec::new(),
            update_reads: 0,
            weights: vec![1.0; size],
            entering: Column::new(),
            product: SparseVector::zeros(size),
            workspace: Workspace::new(size),
            meter: Meter::default(),
        }
    }

    pub fn reset(&mut self) {
        for (row, column) in self.columns.iter_mut().enumerate() {
            column.clear();
            column.push((row as u32, 1.0));
            self.changed_columns.insert(row);
        }
        self.start_from(Lu::identity(self.columns.len()));
        self.weights.fill(1.0);
        self.meter.charge(Work::InverseReset, self.columns.len());
    }

    fn start_from(&mut self, lu: Lu) {
        self.lu = Arc::new(lu);
        self.updates.clear();
        self.entries.clear();
        self.update_reads = 0;
    }

    pub fn catch_up(&mut self, twin: &mut Self) {
        twin.changed_columns.drain().for_each(|position| self.changed_columns.insert(position));
        for position in self.changed_columns.drain() {
            self.columns[position].clone_from(&twin.columns[position]);
            self.meter.charge(Work::InverseRowCopy, 1);
        }
        self.lu.clone_from(&twin.lu);
        self.updates.clone_from(&twin.updates);
        self.entries.clone_from(&twin.entries);
        self.update_reads = twin.update_reads;
        self.weights.copy_from_slice(&twin.weights);
        self.meter.charge(Work::Scan, self.entries.len());
    }

    /// The inverse times a vector by row.
    pub fn times(&mut self, vector: impl Iterator<Item = (usize, f64)>) -> &SparseVector {
        let product = &mut self.product;
        product.clear();
        let mut vector = vector.peekable();
        if vector.peek().is_none() {
            return product;
        }
        let mut reads =
            self.lu.solve(vector, &mut self.workspace, |at, value| product.add(at, value));
        for update in &self.updates {
            match *update {
                Update::Pivot { position, pivot, ref entries } => {
                    let value = product.values[position];
                    if value != 0.0 {
                        let value = if value.abs() < Lu::NEGLIGIBLE { 0.0 } else { value / pivot };
                        product.replace(position, value);
                        let entries =
                            if value == 0.0 { &[] } else { &self.entries[entries.clone()] };
                        entries
                            .iter()
                            .for_each(|&(at, entry)| product.add(at as usize, -entry * value));
                        reads += entries.len();
                    }
                }
                Update::NegatedSum { position, ref others } => {
                    let others = self.entries[others.clone()].iter();
                    let sum: f64 = others.map(|&(at, _)| product.values[at as usize]).sum();
                    let own = product.values[position];
                    if own != 0.0 || sum != 0.0 {
                        product.add(position, 0.0);
                        product.replace(position, -own - sum);
                    }
                }
            }
        }
        self.meter.charge(Work::FactorSolve, reads + self.updates.len());
        product
    }

    pub fn express(
        &mut self,
        column: impl Iterator<Item = (usize, f64)>,
        product: &mut SparseVector,
    ) {
        let mut entering = std::mem::take(&mut self.entering);
        entering.clear();
        column.for_each(|(row, entry)| add_entry(&mut entering, row as u32, entry));
        self.times(entering.iter().map(|&(row, entry)| (row as usize, entry)));
        self.entering = entering;
        self.product.entries().for_each(|(position, value)| product.add(position, value));
    }

    pub fn read_row(&mut self, position: usize, row: &mut Entries) {
        let vector = &mut self.product;
        vector.clear();
        vector.add(position, 1.0);
        for update in self.updates.iter().rev() {
            match *update {
                Update::Pivot { position, pivot, ref entries } => {
                    let entries = self.entries[entries.clone()].iter();
                    let taken: f64 =
                        entries.map(|&(at, entry)| entry * vector.values[at as usize]).sum();
                    let own = vector.values[position];
                    if own != 0.0 || taken != 0.0 {
                        let value = (own - taken) / pivot;
                        vector.add(position, 0.0);
                        vector.replace(
                            position,
                            if value.abs() < Lu::NEGLIGIBLE { 0.0 } else { value },
                        );
                    }
                }
                Update::NegatedSum { position, ref others } => {
                    let own = vector.values[position];
                    if own != 0.0 {
                        self.entries[others.clone()]
                            .iter()
                            .for_each(|&(at, _)| vector.add(at as usize, -own));
                        vector.replace(position, -own);
                    }
                }
            }
        }
        row.clear();
        let keep = |row_of_block: usize, value: f64| {
            row.extend((value.abs() >= NEGLIGIBLE).then_some((row_of_block, value)))
        };
        let reads = self.lu.solve_transposed(vector.entries(), &mut self.workspace, keep);
        self.weights[position] = row.iter().map(|(_, value)| value * value).sum();
        self.update_reads += self.entries.len();
        self.meter.charge(Work::FactorSolve, reads);
        self.meter.charge(Work::Scan, self.entries.len());
    }

    /// In the basis, that takes the position's column from each of the others, and negates it.
    pub fn negate_sum(&mut self, position: usize, others: &[usize]) {
        let mut own = std::mem::take(&mut self.columns[position]);
        own.iter_mut().for_each(|entry| entry.1 = -entry.1);
        for &other in others {
            own.iter().for_each(|&(row, entry)| add_entry(&mut self.columns[other], row, entry));
            self.changed_columns.insert(other);
        }
        self.columns[position] = own;
        self.changed_columns.insert(position);
        let others = self.store(others.iter().map(|&other| (other, 1.0)));
        self.updates.push(Update::NegatedSum { position, others });
    }

    pub fn pivot(&mut self, position: usize, row: &Entries, entering: &SparseVector) {
        let pivot = entering.values[position];
        self.update_weights(position, row, entering);
        self.columns[position].clone_from(&self.entering);
        self.changed_columns.insert(position);
        let entries = self.store(entering.entries().filter(|entry| entry.0 != position));
        self.updates.push(Update::Pivot { position, pivot, entries });
        let is_due = self.update_reads > UPDATE_READS_PER_ROW * self.columns.len()
            || self.updates.len().is_multiple_of(MOST_UPDATES);
        if is_due {
            // If rounding makes the basis seem singular, the updates stay for a while.
            self.update_reads = 0;
            self.meter.charge(Work::Factorisation, self.columns.len());
            Lu::of(&self.columns).into_iter().for_each(|lu| self.start_from(lu));
        }
    }

    /// By Forrest and Goldfarb's (1992) recurrence, which takes one more solve.
    fn update_weights(&mut self, position: usize, row: &Entries, entering: &SparseVector) {
        let pivot = entering.values[position];
        let weight = self.weights[position];
        self.times(row.iter().copied());
        for (other, entry) in entering.entries() {
            let ratio = entry / pivot;
            let change = ratio * (ratio * weight - 2.0 * self.product.values[other]);
            self.weights[other] = (self.weights[other] + change).max(LEAST_WEIGHT);
        }
        self.weights[position] = weight / (pivot * pivot);
    }

    fn store(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Range<usize> {
        let first = self.entries.len();
        self.entries.extend(entries.map(|(position, value)| (position as u32, value)));
        first..self.entries.len()
    }
}

/// Keeps each row at most once, and none that has cancelled.
fn add_entry(column: &mut Column, row: u32, value: f64) {
    match column.iter().position(|entry| entry.0 == row) {
        Some(at) if (column[at].1 + value).abs() <= NEGLIGIBLE * value.abs() => {
            _ = column.swap_remove(at)
        }
        Some(at) => column[at].1 += value,
        None => column.push((row, value)),
    }
}
