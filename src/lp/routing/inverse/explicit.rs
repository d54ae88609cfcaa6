//! The inverse of the working basis, held explicitly and sparsely.
//!
//! Within one period the basis is nearly a shallow forest for each product, tied to the others only by the capacity
//! rows that bind. So its inverse has few entries in each column, and a pivot changes only those
//! where the pivot's row and column cross. Holding it explicitly gives exact steepest-edge weights
//! for free, and needs no refactoring, whose cost would grow with the whole block.

use crate::lp::sparse::{Entries, IndexSet, NEGLIGIBLE, SparseVector};
use crate::meter::{Meter, Work};

#[derive(Clone, Copy, Debug)]
struct Entry {
    position: u32,
    value: f64,
}

#[derive(Clone, Debug)]
pub struct Explicit {
    columns: Vec<Vec<Entry>>,
    /// By position: the columns that have an entry there. Some may be repeated or have lost it.
    patterns: Vec<Vec<u32>>,
    /// By position: a pattern is tidied when it grows longer than this.
    pattern_limits: Vec<u32>,
    /// Each row's squared length.
    pub weights: Vec<f64>,
    /// What changed since the last copy.
    changed_columns: IndexSet,
    changed_patterns: IndexSet,
    /// By position or column: the last pass that met it.
    marks: Vec<u64>,
    pass: u64,
    /// Entries read or written.
    pub meter: Meter,
}

/// An entry that shrinks to this share of itself has cancelled. Kept, it would breed more such.
const CANCELLED: f64 = 1e-10;
const LEAST_PATTERN_LIMIT: u32 = 64;

impl Explicit {
    pub fn identity(size: usize) -> Self {
        let mut inverse = Self {
            columns: vec![Vec::new(); size],
            patterns: vec![Vec::new(); size],
            pattern_limits: vec![LEAST_PATTERN_LIMIT; size],
            weights: vec![1.0; size],
            changed_columns: IndexSet::new(size),
            changed_patterns: IndexSet::new(size),
            marks: vec![0; size],
            pass: 0,
            meter: Meter::default(),
        };
        inverse.reset();
        inverse
    }

    pub fn reset(&mut self) {
        for (index, (column, pattern)) in
            self.columns.iter_mut().zip(&mut self.patterns).enumerate()
        {
            column.clear();
            column.push(Entry { position: index as u32, value: 1.0 });
            pattern.clear();
            pattern.push(index as u32);
            self.changed_columns.insert(index);
            self.changed_patterns.insert(index);
        }
        self.weights.fill(1.0);
        self.pattern_limits.fill(LEAST_PATTERN_LIMIT);
        self.meter.charge(Work::InverseReset, self.columns.len());
    }

    /// Becomes equal to a twin, copying only what either has changed.
    pub fn catch_up(&mut self, twin: &mut Self) {
        twin.changed_columns.drain().for_each(|column| self.changed_columns.insert(column));
        twin.changed_patterns.drain().for_each(|position| self.changed_patterns.insert(position));
        for column in self.changed_columns.drain() {
            self.columns[column].clone_from(&twin.columns[column]);
            self.meter.charge(Work::InverseColumnCopy, twin.columns[column].len());
        }
        for position in self.changed_patterns.drain() {
            self.patterns[position].clone_from(&twin.patterns[position]);
            self.pattern_limits[position] = twin.pattern_limits[position];
            self.meter.charge(Work::InverseRowCopy, 1);
        }
        self.weights.copy_from_slice(&twin.weights);
    }

    pub fn column(&self, column: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.columns[column].iter().map(|entry| (entry.position as usize, entry.value))
    }

    pub fn read_row(&mut self, position: usize, row: &mut Entries) {
        row.clear();
        self.tidy_pattern(position, |column, value| row.push((column, value)));
        self.weights[position] = row.iter().map(|(_, value)| value * value).sum();
    }

    /// Makes a position's pattern exact, and shows each of its entries.
    fn tidy_pattern(&mut self, position: usize, mut visit: impl FnMut(usize, f64)) {
        self.pass += 1;
        self.patterns[position].retain(|&column| {
            let column = column as usize;
            if std::mem::replace(&mut self.marks[column], self.pass) == self.pass {
                return false;
            }
            let entries = &self.columns[column];
            self.meter.charge(Work::InverseLookUp, entries.len());

            let entry = entries.iter().find(|entry| entry.position as usize == position);
            entry.inspect(|entry| visit(column, entry.value)).is_some()
        });
        self.pattern_limits[position] =
            LEAST_PATTERN_LIMIT + 3 * self.patterns[position].len() as u32;
        self.changed_patterns.insert(position);
    }

    /// Makes one row the negated sum of itself and some others, for a change of a group's key.
    pub fn negate_sum(&mut self, position: usize, others: &[usize], sum: &mut SparseVector) {
        sum.clear();
        for &summand in others.iter().chain([&position]) {
            self.tidy_pattern(summand, |column, value| sum.add(column, value));
        }
        self.patterns[position].clear();
        for (column, value) in sum.entries() {
            let entries = &mut self.columns[column];
            entries.retain(|entry| entry.position as usize != position);
            if value.abs() >= NEGLIGIBLE {
                entries.push(Entry { position: position as u32, value: -value });
                self.patterns[position].push(column as u32);
            }
            self.changed_columns.insert(column);
        }
        self.weights[position] = sum.entries().map(|(_, value)| value * value).sum();
    }

    /// Replaces the basis column at `position`. `row` is that row of the inverse, and `entering`
    /// the new column times the inverse.
    pub fn pivot(&mut self, position: usize, row: &Entries, entering: &SparseVector) {
        let pivot = entering.values[position];
        let weight = self.weights[position] / (pivot * pivot);
        for &(column, value) in row {
            self.eliminate(column, position, value / pivot, entering);
        }
        self.weights[position] = weight;
        for &other in &entering.indices {
            self.changed_patterns.insert(other);
            if self.patterns[other].len() > self.pattern_limits[other] as usize {
                self.tidy_pattern(other, |_, _| {});
            }
        }
    }

    /// Takes `scaled` times the entering column from a column, whose pivot entry becomes `scaled`.
    #[inline]
    fn eliminate(&mut self, column: usize, position: usize, scaled: f64, entering: &SparseVector) {
        self.pass += 1;
        let pass = self.pass;
        let entries = &mut self.columns[column];
        let marks = self.marks.as_mut_slice();
        let weights = self.weights.as_mut_slice();
        let mut kept = 0;
        let mut met = 0;
        for index in 0..entries.len() {
            let Entry { position: other, value: old } = entries[index];
            let factor = entering.values[other as usize];
            let new = if other as usize == position { scaled } else { old - factor * scaled };
            marks[other as usize] = pass;
            weights[other as usize] += new * new - old * old;
            entries[kept] = Entry { position: other, value: new };
            kept += usize::from(new.abs() >= NEGLIGIBLE + CANCELLED * old.abs());
            met += usize::from(factor != 0.0);
        }
        self.meter.charge(Work::InverseUpdate, entries.len() + entering.indices.len());

        entries.truncate(kept);
        self.changed_columns.insert(column);
        if met == entering.indices.len() {
            return;
        }
        for &other in entering.indices.iter().filter(|&&other| marks[other] != pass) {
            let value = -entering.values[other] * scaled;
            if value.abs() >= NEGLIGIBLE {
                entries.push(Entry { position: other as u32, value });
                weights[other] += value * value;
                self.patterns[other].push(column as u32);
            }
        }
    }
}
