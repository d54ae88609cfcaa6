//! The branches of one task, and how they are split by impact.

use std::collections::BinaryHeap;

use super::open::{Cutoff, OpenIntervals, SLIVER};
use super::{Branch, BranchTask, State};
use crate::lp::BoundingLine;
use crate::meter::Work;
use crate::model::Point;
use crate::parameters::Branching;
use crate::trace::Job;

pub struct Queue<P> {
    parameters: Branching,
    pub cutoff: Cutoff,
    pub waiting: BinaryHeap<Branch<P>>,
    stalled: Vec<Branch<P>>,
}

impl<P: Clone> Queue<P> {
    pub fn new(task: BranchTask<P>, parameters: Branching) -> Self {
        Self { parameters, cutoff: task.cutoff, waiting: task.branches.into(), stalled: Vec::new() }
    }

    pub fn into_branches(self) -> Vec<Branch<P>> {
        self.stalled.into_iter().chain(self.waiting).collect()
    }

    pub fn open_intervals(&self, job: &mut Job<'_, '_>, branch: &Branch<P>) -> OpenIntervals {
        let intervals = branch.open_intervals(&job.envelope, self.cutoff);
        job.meter.charge(Work::OpenIntervals, intervals.len());
        job.meter.charge(Work::IntervalClips, intervals.len() * branch.supports.len());

        intervals
    }

    /// Keeps a branch for later, with only the impacts and the lines that matter, if it is open.
    pub fn push(&mut self, job: &mut Job<'_, '_>, mut branch: Branch<P>) {
        let intervals = self.open_intervals(job, &branch);
        let widest = intervals.widest(&branch.lines(), self.cutoff);
        let Some(((gap, point), impacts)) = widest.zip(intervals.span()) else { return };
        branch.gap = gap;
        branch.impacts = impacts;
        branch.drop_idle_lines(self.cutoff.is_fast_end(point));
        if branch.state == State::Stalled {
            return self.stalled.push(branch);
        }
        branch.state =
            if intervals.is_fast_end(self.cutoff) { State::FastEnd } else { State::Open };
        self.waiting.push(branch);
    }

    /// Leaves a branch's impacts outside a range to other branches.
    pub fn narrow(&mut self, job: &mut Job<'_, '_>, branch: &mut Branch<P>, [from, to]: [f64; 2]) {
        let [first, last] = branch.impacts;
        for impacts in [[first, from.next_down()], [to.next_up(), last]] {
            if impacts[0] <= impacts[1] {
                self.push(job, Branch { impacts, ..branch.clone() });
            }
        }
        branch.impacts = [from.max(first), to.min(last)];
    }

    /// Narrows a branch to the impacts whose lines are like that at its widest gap. A split that
    /// suits one part of the front may not suit another.
    pub fn focus(&mut self, job: &mut Job<'_, '_>, branch: &mut Branch<P>) {
        let intervals = self.open_intervals(job, branch);
        let lines = branch.lines();
        let Some((gap, point)) = intervals.widest(&lines, self.cutoff) else { return };
        let impacts = match job.setting.model.measure.is_worst() || self.cutoff.is_fast_end(point) {
            true => intervals.stretch_to(point.impact),
            false => self.impacts_alike(&intervals, &lines, point, gap),
        };
        self.narrow(job, branch, impacts);
    }

    /// The impacts round a point within which the highest lines have much the same weight.
    fn impacts_alike(
        &self,
        intervals: &OpenIntervals,
        lines: &[BoundingLine],
        point: Point,
        gap: f64,
    ) -> [f64; 2] {
        let weight_at = |impact: f64| {
            BoundingLine::highest(lines.iter().copied(), impact)
                .map_or(0.0, |line| line.pricing.weight)
        };
        let own = weight_at(intervals.inside(point.impact));
        let negligible = self.parameters.negligible_share * gap * point.cost.abs() / point.impact;
        let is_near = |pair: &&[Point]| {
            let weight = weight_at((pair[0].impact + pair[1].impact) / 2.0);
            let is_sliver = pair[1].impact - pair[0].impact <= SLIVER * pair[1].impact;
            let is_alike =
                weight.max(own) <= negligible.max(self.parameters.near_weights * weight.min(own));
            !self.cutoff.is_fast_end(pair[0]) && (is_sliver || is_alike)
        };
        let corners = intervals.corners(lines);
        let at =
            corners.partition_point(|corner| corner.impact < point.impact).min(corners.len() - 1);
        let faster = corners[..=at].windows(2).rev().take_while(is_near).count();
        let slower = corners[at..].windows(2).take_while(is_near).count();
        [corners[at - faster].impact, corners[at + slower].impact]
    }
}
