//! When branching begins, and its share of a round.

use std::sync::Arc;

use super::{Agenda, Phase, Task};
use crate::bound::{Aim, Trees, WholeProgramme};
use crate::search::state::Search;

impl<'a> Agenda<'a> {
    /// A round that branches, and traces the designs that this finds. While the gap is wide, a plan
    /// is as likely to be missing as a proof, and walks go on too.
    pub fn proving_round(&mut self, search: &mut Search) -> Vec<Task<'a>> {
        let mut tasks = if self.space.is_discrete { self.traces(search, 1.0) } else { Vec::new() };
        tasks.extend(self.deal_branches(search, 1.0));
        if self.gaps.last().is_some_and(|&(_, gap)| gap > self.parameters.rounds.wide_gap) {
            let space = self.space;
            let walks = (0..self.parameters.rounds.walks_at_wide_gap)
                .filter_map(|_| self.walk(search, 1.0));
            tasks.extend(walks.map(|walk| Task::Anneal(space, walk)));
        }
        tasks
    }

    /// Whether a search whose budget is spent goes on for a proof.
    pub fn may_prove(&self, search: &Search) -> bool {
        let can_rise = !search.trees.have_begun() || search.trees.widest_gap().is_some();
        let pieces = search.envelope.pieces().len();
        self.branches() && can_rise && self.budget.allows_proving(search.work, &self.gaps, pieces)
    }

    fn branches(&self) -> bool {
        matches!(self.phase, Phase::FromScratch | Phase::Focused) || self.budget.gap.is_some()
    }

    pub(super) fn branch_tasks(&mut self, search: &mut Search, done: f64) -> Vec<Task<'a>> {
        let parameters = &self.parameters.rounds;
        let is_discrete = self.space.is_discrete;
        let is_small = WholeProgramme::suits(self.space, self.parameters);
        let usual = search.work as f64 / self.budget.usual_work;
        let first = if is_discrete && is_small {
            parameters.discrete_branching_from
        } else {
            parameters.branching_from
        };
        let is_due = done.max(usual) >= first || search.trees.have_begun();
        if !(is_due && self.branches()) {
            return Vec::new();
        }
        let share = if is_discrete && !is_small {
            parameters.discrete_branching_share
        } else if usual < 1.0 {
            parameters.branching_share
        } else if is_discrete {
            parameters.late_discrete_branching_share
        } else {
            parameters.late_branching_share
        };
        self.deal_branches(search, share)
    }

    /// Writes a small network's programme, once. The trees have less to do if its fast end is known
    /// before they begin, and this gives the task for that.
    fn prepare_programme(&mut self, search: &Search) -> Option<Task<'a>> {
        if self.whole.is_some() {
            return None;
        }
        let model = self.setting.model;
        let cheapest = search.envelope.cost_at(f64::INFINITY);
        let whole = self
            .whole
            .insert(Arc::new(WholeProgramme::new(model, self.parameters, cheapest)?))
            .clone();
        let quota = self.parameters.programme_tree.fast_end_quotas * self.budget.branch_quota;
        let is_known = model.has_known_fast_end() || model.measure.is_worst();
        let is_of_use = !is_known && self.setting.focus.is_none();
        is_of_use.then_some(Task::FindFastest { whole, quota })
    }

    /// To this share of a round's tasks.
    fn deal_branches(&mut self, search: &mut Search, share: f64) -> Vec<Task<'a>> {
        if !search.trees.have_begun() {
            if let Some(task) = self.prepare_programme(search) {
                return vec![task];
            }
            let seeks_faster = !(self.space.has_known_fast_end() || search.has_fast_end);
            let aim = Aim {
                gap: self.budget.aimed_gap(),
                seeks_faster,
                focus: self.setting.focus,
                has_exact_impacts: self.setting.model.measure.is_worst(),
            };
            search.trees =
                Trees::new(self.space, &search.envelope, &search.duals, aim, self.whole.is_some());
        }
        self.gaps.extend(search.trees.widest_gap().map(|gap| (search.work, gap)));
        let count = (share * self.budget.tasks_per_round as f64) as usize;
        let (designs, programme) =
            search.trees.tasks(&search.envelope, count, self.budget.branch_quota);
        let designs = designs.into_iter().map(|task| Task::BranchOnDesigns(self.space, task));
        let on_programme = |task| Some(Task::BranchOnProgramme(self.whole.clone()?, task));
        designs.chain(programme.into_iter().filter_map(on_programme)).collect()
    }
}
