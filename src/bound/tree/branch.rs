//! A set of plans, the impact limits for which it is still in question, and its lines.

use std::cmp::Ordering;
use std::sync::Arc;

use super::open::{Cutoff, OpenIntervals};
use crate::front::Envelope;
use crate::lp::BoundingLine;
use crate::trace::Incumbent;

/// How a tree says which plans a branch has.
pub trait Subproblem: Clone {
    const USES_MULTIPLIERS: bool;

    /// About how much memory it takes.
    fn bytes(&self) -> usize;
}

/// A line, and the multipliers that gave it unless they are forgotten.
#[derive(Clone)]
pub struct Support {
    pub line: BoundingLine,
    pub multipliers: Option<Arc<[f32]>>,
    /// That of the ascent which found them.
    pub step_size: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Open,
    /// It is open only for plans that are faster than all known ones.
    FastEnd,
    /// It is open, and yet nothing more can be done for it.
    Stalled,
}

#[derive(Clone)]
pub struct Branch<P> {
    pub part: P,
    /// The least and the greatest impact limit that it stands for.
    pub impacts: [f64; 2],
    pub supports: Vec<Support>,
    /// The widest, as a share of cost, when it was last looked at.
    pub gap: f64,
    pub state: State,
}

impl Support {
    pub fn new(line: BoundingLine, multipliers: &[f64], step_size: f64) -> Self {
        let short = || multipliers.iter().map(|&value| value as f32).collect();
        Self { line, multipliers: (!multipliers.is_empty()).then(short), step_size }
    }
}

impl<P> Branch<P> {
    pub fn lines(&self) -> Vec<BoundingLine> {
        self.supports.iter().map(|support| support.line).collect()
    }

    pub fn open_intervals(&self, envelope: &Envelope<Incumbent>, cutoff: Cutoff) -> OpenIntervals {
        let mut intervals = OpenIntervals::new(envelope, self.impacts, cutoff);
        self.supports.iter().for_each(|support| intervals.clip(support.line));
        intervals
    }

    /// Adds a line, in place of any under the same pricing.
    pub fn support(&mut self, mut new: Support) {
        let same = self.supports.iter().position(|own| own.line.pricing == new.line.pricing);
        if let Some(old) = same.map(|at| self.supports.remove(at)) {
            new.line.value = new.line.value.max(old.line.value);
        }
        self.supports.extend((new.line.value > f64::NEG_INFINITY).then_some(new));
    }

    /// Keeps the lines that are highest somewhere within its impacts, and perhaps the latest.
    pub fn drop_idle_lines(&mut self, keeps_latest: bool) {
        let lines = self.lines();
        let [from, to] = self.impacts;
        let mut samples = BoundingLine::kinks(&lines);
        samples.extend(lines.iter().map(|line| line.pricing.most_delay));
        samples.retain(|impact| (from..=to).contains(impact));
        samples.extend([from, to]);
        samples.sort_by(f64::total_cmp);
        let middles = samples.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0);
        let highest = middles
            .chain(samples.iter().copied())
            .filter_map(|impact| BoundingLine::highest(lines.iter().copied(), impact));
        let latest = lines.last().copied().filter(|_| keeps_latest);
        let kept: Vec<_> = highest.chain(latest).map(|line| line.pricing).collect();
        self.supports.retain(|own| kept.contains(&own.line.pricing));
    }

    /// Siblings share theirs, so each counts half.
    pub fn multiplier_bytes(&self) -> usize {
        let kept = self.supports.iter().filter_map(|support| support.multipliers.as_deref());
        kept.map(size_of_val).sum::<usize>() / 2
    }

    pub fn forget_multipliers(&mut self) {
        self.supports.iter_mut().for_each(|support| support.multipliers = None);
    }
}

impl<P> Ord for Branch<P> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.gap.total_cmp(&other.gap)
    }
}

impl<P> PartialOrd for Branch<P> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<P> PartialEq for Branch<P> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<P> Eq for Branch<P> {}
