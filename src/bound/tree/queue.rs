//! The branches of one task, and how they are split by impact.

use std::collections::BinaryHeap;

use super::room::{Room, SLIVER, Standard};
use super::{Branch, BranchTask, State};
use crate::lp::Line;
use crate::meter::Work;
use crate::model::Point;
use crate::parameters::Branching;
use crate::trace::Job;

pub struct Queue<P> {
    parameters: Branching,
    pub standard: Standard,
    pub waiting: BinaryHeap<Branch<P>>,
    spent: Vec<Branch<P>>,
}

impl<P: Clone> Queue<P> {
    pub fn new(task: BranchTask<P>, parameters: Branching) -> Self {
        Self {
            parameters,
            standard: task.standard,
            waiting: task.branches.into(),
            spent: Vec::new(),
        }
    }

    pub fn into_branches(self) -> Vec<Branch<P>> {
        self.spent.into_iter().chain(self.waiting).collect()
    }

    pub fn room_of(&self, job: &mut Job<'_, '_>, branch: &Branch<P>) -> Room {
        let room = branch.room(&job.envelope, self.standard);
        job.meter.charge(Work::OpenIntervals, room.len());
        job.meter.charge(Work::IntervalClips, room.len() * branch.supports.len());

        room
    }

    /// Keeps a branch for later, with only the impacts and the lines that matter, if it has room.
    pub fn push(&mut self, job: &mut Job<'_, '_>, mut branch: Branch<P>) {
        let room = self.room_of(job, &branch);
        let widest = room.widest(&branch.lines(), self.standard);
        let Some(((gap, point), impacts)) = widest.zip(room.span()) else { return };
        branch.gap = gap;
        branch.impacts = impacts;
        branch.drop_idle_lines(self.standard.is_fast_end(point));
        if branch.state == State::Spent {
            return self.spent.push(branch);
        }
        branch.state = if room.is_hunt(self.standard) { State::Hunt } else { State::Open };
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
        let room = self.room_of(job, branch);
        let lines = branch.lines();
        let Some((gap, point)) = room.widest(&lines, self.standard) else { return };
        let impacts = match job.setting.model.measure.is_worst() || self.standard.is_fast_end(point)
        {
            true => room.stretch_to(point.impact),
            false => self.impacts_alike(&room, &lines, point, gap),
        };
        self.narrow(job, branch, impacts);
    }

    /// The impacts round a point within which the highest lines have much the same weight.
    fn impacts_alike(&self, room: &Room, lines: &[Line], point: Point, gap: f64) -> [f64; 2] {
        let weight_at = |impact: f64| {
            Line::highest(lines.iter().copied(), impact).map_or(0.0, |line| line.pricing.weight)
        };
        let own = weight_at(room.inside(point.impact));
        let negligible = self.parameters.negligible_share * gap * point.cost.abs() / point.impact;
        let is_near = |pair: &&[Point]| {
            let weight = weight_at((pair[0].impact + pair[1].impact) / 2.0);
            let is_sliver = pair[1].impact - pair[0].impact <= SLIVER * pair[1].impact;
            let is_alike =
                weight.max(own) <= negligible.max(self.parameters.near_weights * weight.min(own));
            !self.standard.is_fast_end(pair[0]) && (is_sliver || is_alike)
        };
        let corners = room.corners(lines);
        let at =
            corners.partition_point(|corner| corner.impact < point.impact).min(corners.len() - 1);
        let faster = corners[..=at].windows(2).rev().take_while(is_near).count();
        let slower = corners[at..].windows(2).take_while(is_near).count();
        [corners[at - faster].impact, corners[at + slower].impact]
    }
}
