//! Gomory's mixed-integer cuts (Balas, Ceria, Cornuéjols and Natraj, 1996).
//!
//! Any weighted sum of the rows is an equation, and a cut follows from that and the present ranges
//! alone. So an inaccurate basis makes a cut weak, and never wrong.

use std::sync::Arc;

use super::Simplex;
use crate::lp::sparse::{Entries, SparseVector};
use crate::meter::Work;

/// A value must be so far from whole to give a cut.
const LEAST_FRACTION: f64 = 0.01;
/// So many rows are tried in a round, and so many cuts kept.
const MOST_TRIED: usize = 40;
const MOST_NEW: usize = 15;
const MOST_TERMS: usize = 60;
/// A term under this share of the largest is dropped, and the cut is loosened to make up for it.
const LEAST_TERM: f64 = 1e-5;
/// A cut's right-hand side is 1 at first. It must cut off so much of that, and so much of its length.
const LEAST_VIOLATION: f64 = 0.2;
const LEAST_DEPTH: f64 = 1e-6;
/// Cuts whose angle has a higher cosine are much the same.
const MOST_LIKENESS: f64 = 0.99;
/// Covers the rounding error of a sum many times over, as a share of its terms' sizes.
const SAFETY: f64 = 1e-13;

/// Its columns' terms add up to at least `least`.
pub struct Cut {
    pub terms: Entries,
    pub least: f64,
}

pub type Cuts = Arc<[Arc<Cut>]>;

/// A variable whose limit may yet be raised, to `most`.
#[derive(Clone, Copy)]
pub struct Limited {
    pub variable: usize,
    pub most: f64,
}

/// A cut on the scaled columns, of length 1, and how far the solution is from it.
struct Candidate {
    cut: Cut,
    depth: f64,
}

impl Simplex<'_> {
    /// Cuts off the solution, and drops the cuts that it does not touch. They hold within the
    /// present ranges. `is_integer` is by variable. Tells whether any was found.
    pub fn add_cuts(&mut self, is_integer: &[bool], limited: Option<Limited>) -> bool {
        let distance = |position: usize| {
            let variable = self.vertex.heads[position];
            let value = is_integer.get(variable)?.then(|| self.value(variable))?;
            Some(((value - value.round()).abs(), position)).filter(|own| own.0 >= LEAST_FRACTION)
        };
        let mut rows: Vec<_> = (0..self.vertex.heads.len()).filter_map(distance).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut terms = SparseVector::zeros(self.programme.columns);
        let mut candidates = Vec::new();
        for (_, position) in rows.into_iter().take(MOST_TRIED) {
            terms.clear();
            self.find_rates(position, 1.0);
            let least =
                self.gomory_cut(self.vertex.heads[position], is_integer, limited, &mut terms);
            candidates.extend(least.and_then(|least| self.tidied(&terms, least)));
            let touched = self.space.rates.indices.len() + terms.indices.len();
            self.meter.charge(Work::LpPrices, self.vertex.factor.size());
            self.meter.charge(Work::Scan, self.ranges.len());
            self.meter.charge(Work::GomoryCut, touched);
        }
        let new = self.select(candidates);
        if new.is_empty() {
            return false;
        }
        let first = self.ranges.len() - self.cuts.len();
        let mut is_basic: Vec<_> = self.vertex.directions.iter().map(|&own| own == 0.0).collect();
        let touching = self.cuts.iter().zip(is_basic.drain(first..)).filter(|own| !own.1);
        let mut cuts: Vec<_> = touching.map(|own| own.0.clone()).collect();
        is_basic.resize(first + cuts.len(), false);
        cuts.extend(new.into_iter().map(Arc::new));
        self.set_cuts(cuts.into());
        self.factorise(|variable| is_basic.get(variable).is_none_or(|&own| own));
        true
    }

    /// From the row whose rates were found last. Writes the terms, and gives their least sum.
    fn gomory_cut(
        &self,
        basic: usize,
        is_integer: &[bool],
        limited: Option<Limited>,
        terms: &mut SparseVector,
    ) -> Option<f64> {
        let programme = &self.programme;
        let scale = programme.units[basic];
        // Each variable is measured from the nearer end of its range, in this direction.
        let origin = |variable: usize| {
            let [least, most] = match limited.filter(|own| own.variable == variable) {
                Some(own) => {
                    let [least, most] = programme.ranges[variable];
                    [least, most.min(own.most / programme.units[variable])]
                }
                None => self.ranges[variable],
            };
            let value = self.vertex.values[variable];
            let direction = if value - least <= most - value { 1.0 } else { -1.0 };
            (if direction > 0.0 { least } else { most }, direction, least == most)
        };
        let rates = || self.space.rates.entries().map(|(variable, rate)| (variable, scale * rate));
        let side = -rates().map(|(variable, rate)| rate * origin(variable).0).sum::<f64>();
        let fraction = side - side.floor();
        let nearest = fraction.min(1.0 - fraction);
        if nearest < LEAST_FRACTION / 2.0 {
            return None;
        }
        let rows = programme.by_row.iter().zip(&self.space.ray);
        let size: f64 = rows.map(|(entries, share)| share.abs() * entries.len() as f64).sum();
        let mut least = 1.0 - SAFETY * scale * size / nearest;
        for (variable, rate) in rates() {
            let (end, direction, is_fixed) = origin(variable);
            let unit = programme.units[variable];
            let slope = direction * rate / unit;
            let factor = match is_integer.get(variable) {
                _ if is_fixed => continue,
                Some(true) => {
                    let own = slope - slope.floor();
                    (own / fraction).min((1.0 - own) / (1.0 - fraction))
                }
                _ => (slope / fraction).max(-slope / (1.0 - fraction)),
            };
            let factor = factor * unit * direction;
            least += factor * end;
            match variable.checked_sub(programme.columns) {
                None => terms.add(variable, factor),
                Some(row) => {
                    let entries = &programme.by_row[row];
                    let columns = entries.iter().filter(|entry| entry.0 != variable);
                    columns.for_each(|&(column, entry)| terms.add(column, -factor * entry));
                    least -= SAFETY * factor.abs() * entries.len() as f64;
                }
            }
            least -= SAFETY * factor.abs();
        }
        Some(least)
    }

    /// Without its tiny terms and fixed columns. `None` if it is too long, or cuts off too little.
    fn tidied(&self, terms: &SparseVector, mut least: f64) -> Option<Candidate> {
        let is_free = |column: usize| self.ranges[column][0] < self.ranges[column][1];
        let free = terms.entries().filter(|term| is_free(term.0));
        let largest = free.map(|term| term.1.abs()).fold(0.0, f64::max);
        let mut kept = Entries::new();
        for (column, factor) in terms.entries() {
            if is_free(column) && factor.abs() > LEAST_TERM * largest {
                kept.push((column, factor));
            } else {
                least -= factor * self.ranges[column][usize::from(factor > 0.0)];
            }
        }
        let reached: f64 =
            kept.iter().map(|&(column, factor)| factor * self.vertex.values[column]).sum();
        let length = kept.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        let depth = (least - reached) / length;
        let is_useful =
            least - reached >= LEAST_VIOLATION && depth >= LEAST_DEPTH && depth.is_finite();
        kept.iter_mut().for_each(|term| term.1 /= length);
        let cut = Cut { terms: kept, least: least / length - SAFETY };
        (is_useful && cut.terms.len() <= MOST_TERMS).then_some(Candidate { cut, depth })
    }

    /// The deepest cuts that differ from each other, in the user's units.
    fn select(&self, mut candidates: Vec<Candidate>) -> Vec<Cut> {
        candidates.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let mut cuts: Vec<Cut> = Vec::new();
        let mut factors = vec![0.0; self.programme.columns];
        for Candidate { cut, .. } in candidates {
            cut.terms.iter().for_each(|&(column, factor)| factors[column] = factor);
            let likeness = |other: &Cut| -> f64 {
                other.terms.iter().map(|&(column, factor)| factor * factors[column]).sum()
            };
            let is_new = cuts.iter().all(|other| likeness(other) <= MOST_LIKENESS);
            cut.terms.iter().for_each(|&(column, _)| factors[column] = 0.0);
            cuts.extend((is_new && cuts.len() < MOST_NEW).then_some(cut));
        }
        for (column, factor) in cuts.iter_mut().flat_map(|cut| &mut cut.terms) {
            *factor /= self.programme.units[*column];
        }
        cuts
    }
}
