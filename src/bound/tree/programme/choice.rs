//! Which variable to branch on: reliability branching (Achterberg, Koch and Martin, 2005).

use super::{Integer, Rank};
use crate::lp::general::Simplex;
use crate::meter::Work;
use crate::parameters::ProgrammeTree;

/// A gain counts as at least this share of the gap.
const LEAST_GAIN: f64 = 1e-6;
/// A value is whole within this, or within a few times its precision.
const NEARLY_WHOLE: f64 = 1e-9;
const PRECISIONS: f64 = 4.0;

/// By integer and side, down and up: what branching has added to the cost for each unit moved.
#[derive(Clone, Default)]
pub struct PseudoCosts(Vec<[Record; 2]>);

#[derive(Clone, Copy, Default)]
struct Record {
    sum: f64,
    trials: f64,
}

/// A variable whose value is not whole.
#[derive(Clone, Copy)]
pub struct Split {
    /// Its place among the integers.
    index: usize,
    pub variable: usize,
    pub rank: Rank,
    value: f64,
    /// By side: the new range, and the likely rise in the objective.
    pub ranges: [[f64; 2]; 2],
    gains: [f64; 2],
}

pub struct Chooser<'a> {
    parameters: &'a ProgrammeTree,
    integers: &'a [Integer],
    known: PseudoCosts,
    /// The part of that which is new.
    pub learnt: PseudoCosts,
    /// By integer: how often it was split lately. A fraction that only moves to and fro between
    /// some variables has its cause in another.
    splits: Vec<u32>,
}

impl PseudoCosts {
    pub fn add(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), Default::default());
        for (own, other) in self.0.iter_mut().flatten().zip(other.0.iter().flatten()) {
            own.sum += other.sum;
            own.trials += other.trials;
        }
    }
}

impl Split {
    /// The side that is likely to be cheaper.
    pub fn better_side(&self) -> usize {
        usize::from(self.gains[1] <= self.gains[0])
    }

    fn distance(&self, side: usize) -> f64 {
        (self.value - self.ranges[side][1 - side]).abs()
    }

    fn score(&self, gap: f64) -> f64 {
        self.gains.map(|gain| gain.min(gap).max(LEAST_GAIN * gap)).iter().product()
    }
}

impl<'a> Chooser<'a> {
    pub fn new(
        integers: &'a [Integer],
        mut known: PseudoCosts,
        parameters: &'a ProgrammeTree,
    ) -> Self {
        let learnt = PseudoCosts(vec![Default::default(); integers.len()]);
        known.add(&learnt);
        Self { parameters, integers, known, learnt, splits: vec![0; integers.len()] }
    }

    pub fn forget_splits(&mut self) {
        self.splits.fill(0);
    }

    /// Notes what one side of a split has added to the objective.
    pub fn learn(&mut self, split: &Split, side: usize, gain: f64) {
        for table in [&mut self.known, &mut self.learnt] {
            let record = &mut table.0[split.index][side];
            record.sum += gain.max(0.0) / split.distance(side).max(self.parameters.least_distance);
            record.trials += 1.0;
        }
    }

    /// `gap` is the rise in the objective that would close the branch. `None` if all are whole.
    pub fn choose(&mut self, simplex: &mut Simplex<'_>, gap: f64) -> Option<Split> {
        let split = self.best_split(simplex, gap)?;
        self.splits[split.index] += 1;
        Some(split)
    }

    /// A detail waits its turn the longer the more often it was split, and a lane after that.
    fn turn(&self, split: &Split) -> u32 {
        match split.rank {
            Rank::Design => 0,
            Rank::Detail => self.splits[split.index],
            Rank::Lane => self.splits[split.index] + 1,
        }
    }

    fn best_split(&mut self, simplex: &mut Simplex<'_>, gap: f64) -> Option<Split> {
        let mut splits: Vec<_> =
            (0..self.integers.len()).filter_map(|index| self.split(simplex, index, gap)).collect();
        simplex.meter.charge(Work::IntegerScan, self.integers.len());
        simplex.meter.charge(Work::SplitScores, splits.len());

        let turn = splits.iter().map(|split| self.turn(split)).min()?;
        splits.retain(|split| self.turn(split) == turn);
        splits.sort_by(|a, b| b.score(gap).total_cmp(&a.score(gap)));
        let objective = simplex.objective_value();
        let mut tried = 0;
        for split in &mut splits {
            let is_reliable = self.known.0[split.index]
                .iter()
                .all(|own| own.trials >= self.parameters.reliable_trials);
            if tried == self.parameters.most_tried {
                break;
            }
            if is_reliable {
                continue;
            }
            tried += 1;
            for (side, range) in split.ranges.into_iter().enumerate() {
                let value = simplex.try_range(
                    split.variable,
                    range,
                    objective + gap,
                    self.parameters.pivots_per_trial,
                );
                split.gains[side] = (value - objective).min(gap);
                self.learn(split, side, split.gains[side]);
            }
            if split.gains.contains(&gap) {
                return Some(*split);
            }
        }
        splits.into_iter().rev().max_by(|a, b| a.score(gap).total_cmp(&b.score(gap)))
    }

    /// With no record yet, a whole unit is taken to close the gap.
    fn split(&self, simplex: &Simplex<'_>, index: usize, gap: f64) -> Option<Split> {
        let Integer { variable, rank, .. } = self.integers[index];
        let value = simplex.value(variable);
        let below = (value as u64) as f64;
        let tolerance = NEARLY_WHOLE.max(PRECISIONS * simplex.precision(variable));
        if value - below <= tolerance || below + 1.0 - value <= tolerance {
            return None;
        }
        let [least, most] = simplex.range(variable);
        let ranges = [[least, below], [below + 1.0, most]];
        let mut split = Split { index, variable, rank, value, ranges, gains: [0.0; 2] };
        split.gains = [0, 1].map(|side| {
            let Record { sum, trials } = self.known.0[index][side];
            split.distance(side) * if trials > 0.0 { sum / trials } else { gap }
        });
        Some(split)
    }
}
