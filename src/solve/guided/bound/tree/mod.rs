//! Branch and bound over the designs, for the whole front at once (Gadegaard, Nielsen and Ehrgott,
//! 2019).
//!
//! A *branch* is a [`Region`] of designs and a range of delay limits, with lines that none of its
//! plans falls below. Where its lines lie over the front it is done with, and the rest is its
//! [room](room). For each limit, every design is in some open branch or is known not to beat the
//! front. So the bound is the least over the open branches, and with none left the front is optimal.
//!
//! The branch with the widest gap is [visited](visit) first, and then [split](split).

mod ascent;
mod floor;
mod raise;
mod room;
mod split;
mod visit;

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

pub use floor::floor;
use room::{FAR, Room, Standard};

use super::region::Region;
use super::{Dual, Line};
use crate::formulation::Levels;
use crate::front::Envelope;
use crate::model::Point;
use crate::solve::guided::job::Incumbent;
use crate::solve::guided::space::Space;

/// A front whose gaps are all within this share of cost is called optimal.
pub const OPTIMAL_GAP: f64 = 1e-4;
/// So much of a gap is left for the rows that a front drops because a blend nearly restores them.
const GAP_FOR_THINNING: f64 = 2e-5;
/// No plan is sought that costs more than this multiple of the fastest one known.
const MOST_COST_RATIO: f64 = 1e6;
/// A task starts with up to so many branches.
const BRANCHES_PER_TASK: usize = 6;
const TASKS_PER_HUNT: usize = 8;
const HUNTS_WITH_MULTIPLIERS: usize = 100;
/// Past this, the branches with the least gaps forget their multipliers.
const MOST_MULTIPLIER_BYTES: usize = 160 << 20;
/// Past this many bytes of regions, the tree stops growing.
const MOST_BRANCH_BYTES: usize = 160 << 20;
const BYTES_PER_BRANCH: usize = 700;

/// A line, and the multipliers that gave it unless they are forgotten.
#[derive(Clone)]
struct Support {
    line: Line,
    multipliers: Option<Arc<[f32]>>,
    /// That of the [ascent](ascent) which found them.
    reach: f64,
}

/// A design of a branch, and a point of its curve.
#[derive(Clone)]
struct Witness {
    levels: Arc<Levels>,
    point: Point,
}

#[derive(Clone)]
pub struct Branch {
    region: Region,
    /// The least and the greatest delay limit that it stands for.
    delays: [f64; 2],
    supports: Vec<Support>,
    witnesses: Vec<Witness>,
    /// The widest, as a share of cost, when it was last looked at.
    gap: f64,
    /// Its only room is for plans that are faster than all known ones.
    is_hunt: bool,
    /// Nothing more can be done for it: it has no choice left, and yet has room.
    is_spent: bool,
}

/// Visit these branches and what they are split into, within so much work.
pub struct BranchTask {
    branches: Vec<Branch>,
    standard: Standard,
    quota: u64,
}

pub struct Tree {
    open: BinaryHeap<Branch>,
    /// The hunts for a faster plan wait apart, the latest on top, and get one task in so many.
    hunts: Vec<Branch>,
    dealt_tasks: usize,
    /// The front's least delay when the hunts were last looked over. With none, when it began.
    least_delay: f64,
    /// Whether a proof needs the hunts to be over.
    must_finish_hunts: bool,
    spent: Vec<Branch>,
    standard: Standard,
    /// At least as many bytes as the open branches' multipliers take.
    multiplier_bytes: usize,
}

impl Tree {
    /// One branch of all designs, with the duals' lines. Its aim is to prove this gap.
    pub fn new(
        space: &Space<'_>,
        envelope: &Envelope<Incumbent>,
        duals: &[Dual],
        gap: f64,
    ) -> Self {
        let dearest = envelope.pieces().first().map_or(0.0, |piece| piece.segment.fast.0.cost);
        let seeks_faster = !space.has_known_fast_end();
        let standard = Standard {
            tolerance: gap - GAP_FOR_THINNING,
            most_cost: seeks_faster.then_some(MOST_COST_RATIO * (dearest.abs() + 1.0)),
        };
        let begun = duals.iter().filter(|dual| dual.bound.is_finite());
        let root = Branch {
            region: Region::whole(space),
            delays: [0.0, FAR],
            supports: begun.map(|dual| Support::new(dual.line(), dual.centre(), 0.0)).collect(),
            witnesses: Vec::new(),
            gap: f64::INFINITY,
            is_hunt: false,
            is_spent: false,
        };
        Self {
            open: [root].into(),
            hunts: Vec::new(),
            dealt_tasks: 0,
            least_delay: envelope.span().map_or(0.0, |(least, _)| least),
            must_finish_hunts: gap <= OPTIMAL_GAP,
            spent: Vec::new(),
            standard,
            multiplier_bytes: 0,
        }
    }

    pub fn add(&mut self, branch: Branch) {
        self.multiplier_bytes += branch.multiplier_bytes();
        match branch {
            Branch { is_spent: true, .. } => self.spent.push(branch),
            Branch { is_hunt: true, .. } => self.hunts.push(branch),
            _ => self.open.push(branch),
        }
    }

    /// Once the front has a faster plan, the hunts have a part of it to answer for.
    pub fn follow(&mut self, envelope: &Envelope<Incumbent>) {
        let least = envelope.span().map_or(0.0, |(least, _)| least);
        if least < self.least_delay && self.standard.most_cost.is_some() {
            self.least_delay = least;
            self.open.extend(self.hunts.drain(..));
        }
    }

    /// Of the open branches. With only hunts left, there is no telling how near the end is.
    pub fn widest_gap(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |branch| branch.gap)
    }

    /// Whether more work could raise the bound.
    pub fn can_grow(&self) -> bool {
        let bytes = |branch: &Branch| BYTES_PER_BRANCH + size_of_val(&*branch.region.knots);
        let branches = self.open.len() + self.hunts.len() + self.spent.len();
        let any = self.open.peek().or(self.hunts.last());
        any.is_some_and(|branch| branches * bytes(branch) < MOST_BRANCH_BYTES)
    }

    /// Whether no plan beats the front by the gap that was asked for.
    pub fn is_proof(&self, envelope: &Envelope<Incumbent>) -> bool {
        let is_closed = |branch: &Branch| branch.room(envelope, self.standard).span().is_none();
        let has_hunts = self.must_finish_hunts && !self.hunts.is_empty();
        self.open.is_empty() && !has_hunts && self.spent.iter().all(is_closed)
    }

    /// Deals out the branches with the widest gaps, and the hunts, to at most so many tasks.
    pub fn tasks(&mut self, count: usize, quota: u64) -> Vec<BranchTask> {
        self.save_memory();
        let count = if self.can_grow() { count } else { 0 };
        let due = (self.dealt_tasks + count) / TASKS_PER_HUNT - self.dealt_tasks / TASKS_PER_HUNT;
        let hunting = due.max(count.saturating_sub(self.open.len())).min(self.hunts.len());
        self.dealt_tasks += count;
        let mut hands = vec![Vec::new(); count];
        for turn in (0..count).cycle().take(count * BRANCHES_PER_TASK) {
            hands[turn].extend(if turn < hunting { self.hunts.pop() } else { self.open.pop() });
        }
        let task = |branches| BranchTask { branches, standard: self.standard, quota };
        hands.into_iter().filter(|hand| !hand.is_empty()).map(task).collect()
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
        self.hunts
            .iter_mut()
            .rev()
            .skip(HUNTS_WITH_MULTIPLIERS)
            .for_each(Branch::forget_multipliers);
    }
}

impl Support {
    fn new(line: Line, multipliers: &[f64], reach: f64) -> Self {
        let short = || multipliers.iter().map(|&value| value as f32).collect();
        Self { line, multipliers: (!multipliers.is_empty()).then(short), reach }
    }
}

impl Branch {
    fn lines(&self) -> Vec<Line> {
        self.supports.iter().map(|support| support.line).collect()
    }

    fn room(&self, envelope: &Envelope<Incumbent>, standard: Standard) -> Room {
        let mut room = Room::new(envelope, self.delays, standard);
        self.supports.iter().for_each(|support| room.clip(support.line));
        room
    }

    /// Siblings share theirs, so each counts half.
    fn multiplier_bytes(&self) -> usize {
        let kept = self.supports.iter().filter_map(|support| support.multipliers.as_deref());
        kept.map(size_of_val).sum::<usize>() / 2
    }

    fn forget_multipliers(&mut self) {
        self.supports.iter_mut().for_each(|support| support.multipliers = None);
    }
}

impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        self.gap.total_cmp(&other.gap)
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}
