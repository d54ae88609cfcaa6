//! Branch and bound for the whole front at once (Gadegaard, Nielsen and Ehrgott, 2019).
//!
//! A [`Branch`] is a set of plans and a range of impact limits, with lines that none of its plans
//! falls below. Where its lines lie over the front it is done with, and the rest is its
//! [open intervals](open). For each limit, every plan is in some open branch or is known not to beat the
//! front. So the bound is the least over the open branches, and with none left the front is optimal.
//!
//! The branch with the widest gap is visited first. There are two kinds of tree: one over the
//! [`designs`] with Lagrangian lines, and for a small network one over its whole [`programme`].

mod branch;
mod designs;
mod floor;
mod open;
mod pair;
mod programme;
mod queue;

use std::collections::BinaryHeap;

use branch::{Branch, State, Subproblem, Support};
pub use designs::{Designs, branch_on_designs};
pub use open::limits_at_focus;
use open::{Cutoff, FAR};
pub use pair::{Growth, Trees};
pub use programme::{ProgrammeTask, WholeProgramme, branch_on_programme, find_fastest};

use super::Dual;
use crate::front::Envelope;
use crate::parameters::Branching;
use crate::trace::Incumbent;

/// A front whose gaps are all within this share of cost is called optimal.
pub const OPTIMAL_GAP: f64 = 1e-4;
/// The rows that a front drops because a blend nearly restores them take this share of a gap.
pub const THINNING: f64 = 2e-5;
/// No plan is sought that costs more than this multiple of the fastest one known.
const MOST_COST_RATIO: f64 = 1e6;
const FAST_END_BRANCHES_WITH_MULTIPLIERS: usize = 100;
/// Past this, the branches with the least gaps forget their multipliers.
const MOST_MULTIPLIER_BYTES: usize = 160 << 20;
/// Past this many bytes of branches, the tree stops growing.
const MOST_BRANCH_BYTES: usize = 160 << 20;
const BYTES_PER_BRANCH: usize = 700;

/// Visit these branches and what they are split into, within so much work.
pub struct BranchTask<P> {
    branches: Vec<Branch<P>>,
    cutoff: Cutoff,
    quota: u64,
}

/// What a tree is to prove.
#[derive(Clone, Copy)]
pub struct Aim {
    /// As a share of cost.
    pub gap: f64,
    /// Whether a plan may be faster than all known ones.
    pub seeks_faster: bool,
    /// The one impact limit that matters, if the others do not.
    pub focus: Option<f64>,
    /// Whether an impact is one lane's, and so the same to the last digit in all plans that have it.
    pub has_exact_impacts: bool,
}

struct Tree<P> {
    parameters: Branching,
    open: BinaryHeap<Branch<P>>,
    /// The branches that seek a faster plan wait apart, the latest on top, and get one task in so many.
    fast_end: Vec<Branch<P>>,
    dealt_tasks: usize,
    /// The front's least impact when those were last looked over. With none, when it began.
    least_impact: f64,
    /// Whether a proof needs those to be closed.
    must_close_fast_end: bool,
    has_exact_impacts: bool,
    stalled: Vec<Branch<P>>,
    cutoff: Cutoff,
    /// At least as many bytes as the open branches' multipliers take.
    multiplier_bytes: usize,
}

impl<P: Subproblem> Tree<P> {
    /// One branch of all plans, with the duals' lines.
    fn new(
        part: P,
        envelope: &Envelope<Incumbent>,
        duals: &[Dual],
        aim: Aim,
        parameters: Branching,
    ) -> Self {
        let dearest = envelope.pieces().first().map_or(0.0, |piece| piece.segment.fast.0.cost);
        let cutoff = Cutoff {
            tolerance: aim.gap - THINNING,
            most_cost: aim.seeks_faster.then_some(MOST_COST_RATIO * (dearest.abs() + 1.0)),
            least_scale: if parameters.ranks_by_usual_cost {
                open::least_scale(envelope)
            } else {
                0.0
            },
        };
        let support = |dual: &Dual| {
            Support::new(dual.line(), if P::USES_MULTIPLIERS { dual.centre() } else { &[] }, 0.0)
        };
        let root = Branch {
            part,
            impacts: aim.focus.map_or([0.0, FAR], limits_at_focus),
            supports: duals.iter().filter(|dual| dual.bound.is_finite()).map(support).collect(),
            gap: f64::INFINITY,
            state: State::Open,
        };
        Self {
            parameters,
            open: [root].into(),
            fast_end: Vec::new(),
            dealt_tasks: 0,
            least_impact: envelope.span().map_or(0.0, |(least, _)| least),
            must_close_fast_end: aim.gap <= OPTIMAL_GAP,
            has_exact_impacts: aim.has_exact_impacts,
            stalled: Vec::new(),
            cutoff,
            multiplier_bytes: 0,
        }
    }

    fn add(&mut self, branch: Branch<P>) {
        self.multiplier_bytes += branch.multiplier_bytes();
        match branch.state {
            State::Open => self.open.push(branch),
            State::FastEnd => self.fast_end.push(branch),
            State::Stalled => self.stalled.push(branch),
        }
    }

    /// Once the front has a faster plan, the branches of the fast end have a part of it to answer for.
    fn follow(&mut self, envelope: &Envelope<Incumbent>) {
        let least = envelope.span().map_or(0.0, |(least, _)| least);
        if least < self.least_impact && self.cutoff.most_cost.is_some() {
            self.least_impact = least;
            self.open.extend(self.fast_end.drain(..));
        }
    }

    /// Of the branches that wait for a visit; `None` if more work could not raise the bound.
    fn widest_gap(&self) -> Option<f64> {
        let branches = self.open.len() + self.fast_end.len() + self.stalled.len();
        let next = self.open.peek().or(self.fast_end.last())?;
        (branches * (BYTES_PER_BRANCH + next.part.bytes()) < MOST_BRANCH_BYTES).then_some(next.gap)
    }

    /// Whether no plan beats the front by the gap that was asked for.
    fn is_proof(&self, envelope: &Envelope<Incumbent>) -> bool {
        let is_closed =
            |branch: &Branch<P>| branch.open_intervals(envelope, self.cutoff).span().is_none();
        let is_fast_end_open = self.must_close_fast_end && !self.fast_end.is_empty();
        self.open.is_empty() && !is_fast_end_open && self.stalled.iter().all(is_closed)
    }

    /// Deals out the branches of the fast end, and those with the widest gaps, to at most so many tasks. With
    /// `borders`, one task gets those of each stretch of impact between them.
    fn tasks(&mut self, count: usize, quota: u64, borders: &[f64]) -> Vec<BranchTask<P>> {
        self.save_memory();
        let count = self.widest_gap().map_or(0, |_| count);
        let due = (self.dealt_tasks + count) / self.parameters.tasks_per_fast_end_task
            - self.dealt_tasks / self.parameters.tasks_per_fast_end_task;
        let for_fast_end = due.max(count.saturating_sub(self.open.len())).min(self.fast_end.len());
        self.dealt_tasks += count;
        let mut batches = vec![Vec::new(); for_fast_end.min(count)];
        if !borders.is_empty() {
            batches.extend(self.best_by_stretch(borders, count - batches.len()));
        }
        batches.resize(count, Vec::new());
        for turn in (0..count).cycle().take(count * self.parameters.branches_per_task) {
            if batches[turn].len() < self.parameters.branches_per_task {
                batches[turn].extend(if turn < for_fast_end {
                    self.fast_end.pop()
                } else {
                    self.open.pop()
                });
            }
        }
        let task = |branches| BranchTask { branches, cutoff: self.cutoff, quota };
        batches.into_iter().filter(|batch| !batch.is_empty()).map(task).collect()
    }

    /// Takes the best branches of the stretches whose gaps are widest, of so many at most.
    fn best_by_stretch(&mut self, borders: &[f64], count: usize) -> Vec<Vec<Branch<P>>> {
        let mut branches = std::mem::take(&mut self.open).into_vec();
        let stretch_of =
            |own: &Branch<P>| borders.partition_point(|&border| border < own.impacts[1]);
        // By stretch: the gaps and places of its best branches, the best first.
        let mut best: Vec<Vec<(f64, usize)>> = vec![Vec::new(); borders.len() + 1];
        for (place, branch) in branches.iter().enumerate() {
            let own = &mut best[stretch_of(branch)];
            own.insert(own.partition_point(|other| other.0 >= branch.gap), (branch.gap, place));
            own.truncate(self.parameters.branches_per_task);
        }
        best.retain(|own| !own.is_empty());
        best.sort_by(|a, b| b[0].0.total_cmp(&a[0].0));
        best.truncate(count);
        let places =
            best.iter().zip(0..).flat_map(|(own, batch)| own.iter().map(move |it| (it.1, batch)));
        let mut places: Vec<(usize, usize)> = places.collect();
        places.sort_unstable();
        let mut batches = vec![Vec::new(); best.len()];
        places
            .into_iter()
            .rev()
            .for_each(|(place, batch)| batches[batch].push(branches.swap_remove(place)));
        self.open = branches.into();
        batches
    }

    fn save_memory(&mut self) {
        if self.multiplier_bytes <= MOST_MULTIPLIER_BYTES {
            return;
        }
        let mut branches = std::mem::take(&mut self.open).into_sorted_vec();
        self.multiplier_bytes = 0;
        for branch in branches.iter_mut().rev() {
            match self.multiplier_bytes < MOST_MULTIPLIER_BYTES / 4 * 3 {
                true => self.multiplier_bytes += branch.multiplier_bytes(),
                false => branch.forget_multipliers(),
            }
        }
        self.open = branches.into();
        let older = self.fast_end.iter_mut().rev().skip(FAST_END_BRANCHES_WITH_MULTIPLIERS);
        older.for_each(Branch::forget_multipliers);
    }
}
