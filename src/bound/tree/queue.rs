//! The branches of one task, and how they are split by delay.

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

    /// Keeps a branch for later, with only the delays and the lines that matter, if it has room.
    pub fn push(&mut self, job: &mut Job<'_, '_>, mut branch: Branch<P>) {
        let room = self.room_of(job, &branch);
        let widest = room.widest(&branch.lines(), self.standard);
        let Some(((gap, point), delays)) = widest.zip(room.span()) else { return };
        branch.gap = gap;
        branch.delays = delays;
        branch.drop_idle_lines(self.standard.is_fast_end(point));
        if branch.state == State::Spent {
            return self.spent.push(branch);
        }
        branch.state = if room.is_hunt(self.standard) { State::Hunt } else { State::Open };
        self.waiting.push(branch);
    }

    /// Leaves a branch's delays outside a range to other branches.
    pub fn narrow(&mut self, job: &mut Job<'_, '_>, branch: &mut Branch<P>, [from, to]: [f64; 2]) {
        let [first, last] = branch.delays;
        for delays in [[first, from.next_down()], [to.next_up(), last]] {
            if delays[0] <= delays[1] {
                self.push(job, Branch { delays, ..branch.clone() });
            }
        }
        branch.delays = [from.max(first), to.min(last)];
    }

    /// Narrows a branch to the delays whose lines are like that at its widest gap. A split that
    /// suits one part of the front may not suit another.
    pub fn focus(&mut self, job: &mut Job<'_, '_>, branch: &mut Branch<P>) {
        let room = self.room_of(job, branch);
        let lines = branch.lines();
        let Some((gap, point)) = room.widest(&lines, self.standard) else { return };
        let delays = match job.setting.model.measure.is_worst() || self.standard.is_fast_end(point)
        {
            true => room.stretch_to(point.delay),
            false => self.delays_alike(&room, &lines, point, gap),
        };
        self.narrow(job, branch, delays);
    }

    /// The delays round a point within which the highest lines have much the same weight.
    fn delays_alike(&self, room: &Room, lines: &[Line], point: Point, gap: f64) -> [f64; 2] {
        let weight_at = |delay: f64| {
            Line::highest(lines.iter().copied(), delay).map_or(0.0, |line| line.pricing.weight)
        };
        let own = weight_at(room.inside(point.delay));
        let negligible = self.parameters.negligible_share * gap * point.cost.abs() / point.delay;
        let is_near = |pair: &&[Point]| {
            let weight = weight_at((pair[0].delay + pair[1].delay) / 2.0);
            let is_sliver = pair[1].delay - pair[0].delay <= SLIVER * pair[1].delay;
            let is_alike =
                weight.max(own) <= negligible.max(self.parameters.near_weights * weight.min(own));
            !self.standard.is_fast_end(pair[0]) && (is_sliver || is_alike)
        };
        let corners = room.corners(lines);
        let at =
            corners.partition_point(|corner| corner.delay < point.delay).min(corners.len() - 1);
        let faster = corners[..=at].windows(2).rev().take_while(is_near).count();
        let slower = corners[at..].windows(2).take_while(is_near).count();
        [corners[at - faster].delay, corners[at + slower].delay]
    }
}
