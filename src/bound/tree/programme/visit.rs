//! One visit to a branch: it is solved at the limit where its gap is widest, and if it is open
//! there, a [plunge](super::plunge) follows.

use std::sync::Arc;

use super::choice::Chooser;
use super::{Branch, ProgrammeTask, Ranges, WholeProgramme};
use crate::bound::Growth;
use crate::bound::tree::open::{FAR, OpenIntervals, SLIVER};
use crate::bound::tree::queue::Queue;
use crate::bound::tree::{State, Support};
use crate::designs::has_dense_plans;
use crate::lp::BoundingLine;
use crate::lp::general::{Ending, Proven, Simplex};
use crate::lp::routing::Pricing;
use crate::meter::Work;
use crate::model::Point;
use crate::parameters::{Parameters, ProgrammeTree};
use crate::trace::Job;

pub struct Visitor<'v, 'a, 'b> {
    pub job: &'v mut Job<'a, 'b>,
    pub parameters: &'v ProgrammeTree,
    pub whole: &'v WholeProgramme<'v>,
    pub simplex: Simplex<'v>,
    pub chooser: Chooser<'v>,
    pub queue: Queue<Ranges>,
    pub quota: u64,
}

/// A branch that the simplex method has just solved at a limit, and that is open there.
pub struct Solved {
    pub branch: Branch,
    pub line: BoundingLine,
    /// By variable, as in [`Proven`].
    pub reduced_costs: Vec<f64>,
    pub intervals: OpenIntervals,
    /// How far the front lies above the line, at the limit.
    pub height: f64,
}

/// How a solve at a limit left a branch.
enum Outcome {
    Open(Solved),
    Closed(Branch),
    /// Rounding error keeps it open.
    Stuck(Branch),
}

pub fn branch_on_programme(
    job: &mut Job<'_, '_>,
    whole: &WholeProgramme<'_>,
    task: ProgrammeTask,
) -> Growth {
    let Parameters { programme_tree: parameters, trees, .. } = job.setting.parameters;
    let mut visitor = Visitor {
        job,
        parameters,
        whole,
        simplex: Simplex::new(&whole.programme, &whole.costs),
        chooser: Chooser::new(&whole.integers, task.pseudo_costs, parameters),
        quota: task.branches.quota,
        queue: Queue::new(task.branches, *trees),
    };
    while visitor.job.work() + visitor.simplex.meter.work() < visitor.quota
        && !visitor.job.is_stopped()
        && let Some(branch) = visitor.queue.waiting.pop()
    {
        visitor.visit(branch);
    }
    let Visitor { job, mut simplex, chooser, queue, .. } = visitor;
    job.meter.absorb(&mut simplex.meter);
    let branches = queue.into_branches();
    Growth::Programme { branches, pseudo_costs: chooser.learnt, work: job.work() }
}

impl Visitor<'_, '_, '_> {
    fn visit(&mut self, mut branch: Branch) {
        self.queue.focus(self.job, &mut branch);
        let intervals = self.queue.open_intervals(self.job, &branch);
        let Some((_, corner)) = intervals.widest(&branch.lines(), self.queue.cutoff) else {
            return;
        };
        self.load(&branch.part, corner.impact);
        for limit in self.limits(&intervals, corner) {
            branch = match self.solve(branch, limit) {
                Outcome::Open(solved) => return self.plunge(solved, limit),
                Outcome::Closed(branch) => branch,
                Outcome::Stuck(branch) => return self.give_up(branch, limit),
            };
        }
        self.shelve(branch, corner.impact);
    }

    /// The limits to try for a corner of the open intervals. Right at a step of the front, all that counts
    /// would be lost in rounding. Where plans lie densely, one halfway to the corner gains most.
    fn limits(&self, intervals: &OpenIntervals, corner: Point) -> Vec<f64> {
        let model = self.job.setting.model;
        let [from, to] = intervals.stretch_to(corner.impact);
        let margin = SLIVER * corner.impact;
        if model.measure.is_worst() || corner.impact >= FAR / 2.0 || to - from <= 4.0 * margin {
            return vec![corner.impact];
        }
        let near = corner.impact.max(from + margin).min(to - margin);
        let tries_halfway = self.parameters.tries_halfway && has_dense_plans(model);
        let halfway =
            (tries_halfway && corner.impact > from).then_some((from + corner.impact) / 2.0);
        halfway.into_iter().chain([near]).collect()
    }

    /// With worst delay, the lanes that are later than the limit are closed.
    pub fn load(&mut self, part: &Ranges, limit: f64) {
        let simplex = &mut self.simplex;
        let columns = || self.whole.milp.columns.iter().enumerate();
        columns().for_each(|(variable, column)| simplex.set_range(variable, column.range));
        self.whole.integers.iter().for_each(|own| simplex.set_range(own.variable, own.range));
        for (variable, [least, most]) in part.iter() {
            let [low, high] = simplex.range(variable);
            simplex.set_range(variable, [low.max(least), high.min(most)]);
            simplex.meter.charge(Work::IntegerScan, 1);
        }
        if self.whole.impact.is_none() {
            for (variable, _) in columns().filter(|(_, column)| column.impact > limit) {
                simplex.set_range(variable, [0.0; 2]);
            }
        }
        simplex.meter.charge(Work::BranchLoad, self.whole.milp.columns.len());

        match &part.basis {
            Some(basis) => simplex.start_from(basis),
            None => simplex.start_afresh(),
        }
    }

    /// Solves a branch at a limit, and hands it back only if it is open there.
    pub fn open(&mut self, branch: Branch, limit: f64) -> Option<Solved> {
        match self.solve(branch, limit) {
            Outcome::Open(solved) => return Some(solved),
            Outcome::Closed(branch) => self.shelve(branch, limit),
            Outcome::Stuck(branch) => self.give_up(branch, limit),
        }
        None
    }

    /// Gives the branch a line at a limit. After rounding error it tries once more.
    fn solve(&mut self, branch: Branch, limit: f64) -> Outcome {
        match self.solve_once(branch, limit) {
            Outcome::Stuck(branch) => {
                self.simplex.start_afresh();
                self.solve_once(branch, limit)
            }
            outcome => outcome,
        }
    }

    fn solve_once(&mut self, mut branch: Branch, limit: f64) -> Outcome {
        let impact = self.whole.impact;
        impact.into_iter().for_each(|variable| self.simplex.set_limit(variable, limit));
        self.simplex.meter.charge(Work::BranchSolve, 1);

        let ending = self.simplex.solve();
        if ending == Ending::Infeasible {
            let Proven { value, weight, .. } = self.simplex.proven_infeasibility(impact);
            if value > 0.0 {
                let least_impact = if impact.is_some() { value / weight } else { limit.next_up() };
                branch.impacts[0] = branch.impacts[0].max(least_impact);
            }
            let is_closed = branch.impacts[0] > limit;
            return if is_closed { Outcome::Closed(branch) } else { Outcome::Stuck(branch) };
        }
        let Proven { value, weight, reduced_costs } = self.simplex.proven_bound(impact);
        let pricing =
            if impact.is_some() { Pricing::weighted(weight) } else { Pricing::within(limit) };
        let line = BoundingLine { pricing, value };
        branch.support(Support::new(line, &[], 0.0));
        let intervals = self.queue.open_intervals(self.job, &branch);
        match intervals.cost_at(limit).map(|cost| cost - line.at(limit)) {
            Some(height) if height > 0.0 && ending == Ending::Optimal => {
                Outcome::Open(Solved { branch, line, reduced_costs, intervals, height })
            }
            Some(_) => Outcome::Stuck(branch),
            None => Outcome::Closed(branch),
        }
    }

    /// Keeps what is left of a branch for later.
    pub fn shelve(&mut self, mut branch: Branch, limit: f64) {
        if branch.impacts[0] > branch.impacts[1] {
            return;
        }
        branch.part.basis = Some(Arc::new(self.simplex.basis()));
        if branch.supports.len() > self.parameters.most_lines && limit > branch.impacts[0] {
            self.queue.narrow(self.job, &mut branch, [0.0, limit]);
        }
        self.queue.push(self.job, branch);
    }

    /// If a branch is still open at a limit, that stretch keeps its lines and gets no more work.
    pub fn give_up(&mut self, mut branch: Branch, limit: f64) {
        let intervals = self.queue.open_intervals(self.job, &branch);
        if intervals.cost_at(limit).is_some() {
            self.queue.narrow(self.job, &mut branch, intervals.stretch_to(limit));
            branch.state = State::Stalled;
        }
        self.shelve(branch, limit);
    }
}
