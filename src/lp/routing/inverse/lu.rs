//! Sparse LU factors of a basis, whose solves take the time of the entries that they touch.
//!
//! Rows and positions are numbered by the *step* at which they were pivoted, so each factor is
//! triangular. A solve finds its next entry in a set of bits. Nearly all steps are singletons, and
//! only what binding capacities tie together is left for elimination.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A pivot is at least this share of the largest entry of its column.
const STABILITY: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-11;
/// An entry that shrinks to this share of itself has cancelled.
const CANCELLED: f64 = 1e-12;
const NOT_YET: u32 = u32::MAX;

/// Rows with their entries.
pub type Column = Vec<(u32, f64)>;
/// A row, a column and an entry.
type Triplet = (u32, u32, f64);

#[derive(Debug)]
pub struct Lu {
    /// By step.
    rows: Vec<u32>,
    positions: Vec<u32>,
    inverse_pivots: Vec<f64>,
    /// By row, and by position.
    steps_of_rows: Vec<u32>,
    steps_of_positions: Vec<u32>,
    /// Each without its diagonal: by column, and by row.
    lower: [Lists; 2],
    upper: [Lists; 2],
}

/// A list of entries for each index.
#[derive(Debug)]
struct Lists {
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

/// A vector by step. It is all zeros between solves.
#[derive(Clone, Debug)]
pub struct Workspace {
    values: Vec<f64>,
    bits: Vec<u64>,
}

impl Lists {
    /// Each triplet goes to the list of its first index.
    fn new(size: usize, triplets: impl Iterator<Item = Triplet> + Clone) -> Self {
        let mut starts = vec![0_u32; size + 2];
        triplets.clone().for_each(|(list, ..)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut entries = vec![(0, 0.0); starts[size + 1] as usize];
        for (list, index, value) in triplets {
            let next = &mut starts[list as usize + 1];
            entries[*next as usize] = (index, value);
            *next += 1;
        }
        Self { starts, entries }
    }

    fn by_column_and_row(size: usize, triplets: &[Triplet]) -> [Self; 2] {
        let transposed = triplets.iter().map(|&(row, column, value)| (column, row, value));
        [Self::new(size, transposed), Self::new(size, triplets.iter().copied())]
    }

    #[inline]
    fn of(&self, list: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

impl Workspace {
    pub fn new(size: usize) -> Self {
        Self { values: vec![0.0; size], bits: vec![0; size.div_ceil(64)] }
    }

    #[inline]
    fn add(&mut self, step: usize, value: f64) {
        self.values[step] += value;
        self.bits[step / 64] |= 1 << (step % 64);
    }

    /// Takes a multiple of some entries, and tells how many they were.
    #[inline]
    fn subtract(&mut self, entries: &[(u32, f64)], factor: f64) -> usize {
        for &(step, entry) in entries {
            self.add(step as usize, -entry * factor);
        }
        entries.len() + 1
    }

    /// Solves with a lower triangle, whose diagonal `scale` divides by. Gives the entries read.
    #[inline]
    fn forwards(&mut self, triangle: &Lists, scale: impl Fn(usize, f64) -> f64) -> usize {
        let mut reads = 0;
        for word in 0..self.bits.len() {
            let mut done = 0_u64;
            while self.bits[word] != done {
                let bit = (self.bits[word] ^ done).trailing_zeros() as usize;
                done |= 1 << bit;
                let step = 64 * word + bit;
                let value = self.values[step];
                let value = if value.abs() < Lu::NEGLIGIBLE { 0.0 } else { scale(step, value) };
                self.values[step] = value;
                if value != 0.0 {
                    reads += self.subtract(triangle.of(step), value);
                }
            }
        }
        reads
    }

    /// The same with an upper triangle. It hands out the result, and leaves zeros.
    #[inline]
    fn backwards(
        &mut self,
        triangle: &Lists,
        scale: impl Fn(usize, f64) -> f64,
        mut visit: impl FnMut(usize, f64),
    ) -> usize {
        let mut reads = self.bits.len() / 4;
        for word in (0..self.bits.len()).rev() {
            while self.bits[word] != 0 {
                let bit = self.bits[word].ilog2() as usize;
                self.bits[word] ^= 1 << bit;
                let step = 64 * word + bit;
                let value = std::mem::take(&mut self.values[step]);
                if value.abs() >= Lu::NEGLIGIBLE {
                    let value = scale(step, value);
                    visit(step, value);
                    reads += self.subtract(triangle.of(step), value);
                }
            }
        }
        reads
    }
}

impl Lu {
    /// A solve drops smaller figures.
    pub const NEGLIGIBLE: f64 = 1e-14;

    pub fn identity(size: usize) -> Self {
        let mut steps = Steps::new(size);
        (0..size as u32).for_each(|index| steps.pivot(index, index, 1.0));
        steps.into_factors()
    }

    /// `None` if the columns seem to depend on each other.
    pub fn of(columns: &[Column]) -> Option<Self> {
        let mut steps = Steps::new(columns.len());
        steps.take_singletons(columns);
        steps.eliminate(columns)?;
        Some(steps.into_factors())
    }

    /// Turns a vector by row into one by position. Gives the entries read.
    pub fn solve(
        &self,
        vector: impl Iterator<Item = (usize, f64)>,
        space: &mut Workspace,
        mut visit: impl FnMut(usize, f64),
    ) -> usize {
        vector.for_each(|(row, value)| space.add(self.steps_of_rows[row] as usize, value));
        let divided = |step: usize, value: f64| value * self.inverse_pivots[step];
        let by_position = |step: usize, value: f64| visit(self.positions[step] as usize, value);
        space.forwards(&self.lower[0], |_, value| value)
            + space.backwards(&self.upper[0], divided, by_position)
    }

    /// Turns a vector by position into one by row.
    pub fn solve_transposed(
        &self,
        vector: impl Iterator<Item = (usize, f64)>,
        space: &mut Workspace,
        mut visit: impl FnMut(usize, f64),
    ) -> usize {
        vector.for_each(|(at, value)| space.add(self.steps_of_positions[at] as usize, value));
        let divided = |step: usize, value: f64| value * self.inverse_pivots[step];
        let by_row = |step: usize, value: f64| visit(self.rows[step] as usize, value);
        space.forwards(&self.upper[1], divided)
            + space.backwards(&self.lower[1], |_, value| value, by_row)
    }
}

/// A factorisation under way.
struct Steps {
    rows: Vec<u32>,
    positions: Vec<u32>,
    inverse_pivots: Vec<f64>,
    /// Or [`NOT_YET`].
    steps_of_rows: Vec<u32>,
    steps_of_positions: Vec<u32>,
    /// By row and step, and by step and position.
    lower: Vec<Triplet>,
    upper: Vec<Triplet>,
}

impl Steps {
    fn new(size: usize) -> Self {
        Self {
            rows: Vec::with_capacity(size),
            positions: Vec::with_capacity(size),
            inverse_pivots: Vec::with_capacity(size),
            steps_of_rows: vec![NOT_YET; size],
            steps_of_positions: vec![NOT_YET; size],
            lower: Vec::new(),
            upper: Vec::new(),
        }
    }

    fn next_step(&self) -> u32 {
        self.rows.len() as u32
    }

    fn has_row(&self, row: u32) -> bool {
        self.steps_of_rows[row as usize] == NOT_YET
    }

    fn has_position(&self, position: u32) -> bool {
        self.steps_of_positions[position as usize] == NOT_YET
    }

    fn pivot(&mut self, row: u32, position: u32, pivot: f64) {
        self.steps_of_rows[row as usize] = self.next_step();
        self.steps_of_positions[position as usize] = self.next_step();
        self.rows.push(row);
        self.positions.push(position);
        self.inverse_pivots.push(1.0 / pivot);
    }

    /// Pivots on each entry that is alone in its column, and then on each that is alone in its row.
    /// That changes no other entry.
    fn take_singletons(&mut self, columns: &[Column]) {
        let size = columns.len();
        let of_column = |(column, position): (_, u32)| {
            Column::as_slice(column).iter().map(move |&(row, entry)| (row, position, entry))
        };
        let rows = Lists::new(size, columns.iter().zip(0..).flat_map(of_column));

        let mut counts: Vec<_> = columns.iter().map(Vec::len).collect();
        let mut lone: Vec<_> = (0..size as u32).filter(|&at| counts[at as usize] == 1).collect();
        while let Some(position) = lone.pop() {
            let mut left = columns[position as usize].iter().filter(|entry| self.has_row(entry.0));
            let Some(&(row, pivot)) = left.next() else { continue };
            let step = self.next_step();
            self.pivot(row, position, pivot);
            for &(other, entry) in rows.of(row as usize).iter().filter(|own| own.0 != position) {
                self.upper.push((step, other, entry));
                counts[other as usize] -= 1;
                lone.extend((counts[other as usize] == 1).then_some(other));
            }
        }

        let mut counts: Vec<_> = (0..size).map(|row| rows.of(row).len()).collect();
        lone.extend((0..size as u32).filter(|&row| self.has_row(row) && counts[row as usize] == 1));
        while let Some(row) = lone.pop() {
            let mut left = rows.of(row as usize).iter().filter(|entry| self.has_position(entry.0));
            let Some(&(position, pivot)) = left.next() else { continue };
            let step = self.next_step();
            self.pivot(row, position, pivot);
            for &(other, entry) in &columns[position as usize] {
                if self.has_row(other) {
                    self.lower.push((other, step, entry / pivot));
                    counts[other as usize] -= 1;
                    lone.extend((counts[other as usize] == 1).then_some(other));
                }
            }
        }
    }

    /// Gaussian elimination of the rest: the shortest column, at the shortest row that is stable.
    fn eliminate(&mut self, all: &[Column]) -> Option<()> {
        let size = all.len();
        let mut columns = vec![Column::new(); size];
        // By row: the positions that have an entry there, or have had one.
        let mut patterns = vec![Vec::new(); size];
        let mut shortest = BinaryHeap::new();
        for position in (0..size as u32).filter(|&own| self.has_position(own)) {
            let column = &mut columns[position as usize];
            column.extend(all[position as usize].iter().filter(|entry| self.has_row(entry.0)));
            column.iter().for_each(|entry| patterns[entry.0 as usize].push(position));
            shortest.push(Reverse((column.len(), position)));
        }
        while let Some(Reverse((length, position))) = shortest.pop() {
            if !self.has_position(position) || length != columns[position as usize].len() {
                continue;
            }
            let mut column = std::mem::take(&mut columns[position as usize]);
            let largest = column.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let least = LEAST_PIVOT.max(STABILITY * largest);
            let stable = (0..column.len()).filter(|&at| column[at].1.abs() >= least);
            let best = stable.min_by_key(|&at| patterns[column[at].0 as usize].len())?;
            let (row, pivot) = column.swap_remove(best);
            let step = self.next_step();
            self.pivot(row, position, pivot);
            column.iter_mut().for_each(|entry| entry.1 /= pivot);
            self.lower.extend(column.iter().map(|&(other, multiple)| (other, step, multiple)));

            for other in std::mem::take(&mut patterns[row as usize]) {
                let entries = &mut columns[other as usize];
                let Some(at) = entries.iter().position(|entry| entry.0 == row) else { continue };
                let (_, above) = entries.swap_remove(at);
                self.upper.push((step, other, above));
                for &(below, multiple) in &column {
                    let taken = multiple * above;
                    match entries.iter().position(|entry| entry.0 == below) {
                        Some(at) if (entries[at].1 - taken).abs() <= CANCELLED * taken.abs() => {
                            entries.swap_remove(at);
                        }
                        Some(at) => entries[at].1 -= taken,
                        None => {
                            entries.push((below, -taken));
                            patterns[below as usize].push(other);
                        }
                    }
                }
                shortest.push(Reverse((entries.len(), other)));
            }
        }
        Some(())
    }

    fn into_factors(mut self) -> Lu {
        let size = self.rows.len();
        self.lower.iter_mut().for_each(|entry| entry.0 = self.steps_of_rows[entry.0 as usize]);
        self.upper.iter_mut().for_each(|entry| entry.1 = self.steps_of_positions[entry.1 as usize]);
        Lu {
            lower: Lists::by_column_and_row(size, &self.lower),
            upper: Lists::by_column_and_row(size, &self.upper),
            rows: self.rows,
            positions: self.positions,
            inverse_pivots: self.inverse_pivots,
            steps_of_rows: self.steps_of_rows,
            steps_of_positions: self.steps_of_positions,
        }
    }
}
