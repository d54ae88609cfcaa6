//! When branching begins, and its share of a round.

use std::sync::Arc;

use super::{Agenda, Task};
use crate::bound::{Aim, Trees, WholeProgramme};
use crate::search::state::Search;

/// Branching begins at this share of the budget, or of the usual work if that comes first.
const BRANCHING_FROM: f64 = 0.5;
/// The share of a round's tasks that branch: within the usual work, and after it.
const BRANCHING_SHARE: [f64; 2] = [0.25, 0.625];
/// The same with discrete flows in a large network, where no branch proves the plans.
const DISCRETE_BRANCHING_SHARE: f64 = 0.125;
const WIDE_GAP: f64 = 0.01;
const WALKS_AT_WIDE_GAP: usize = 8;
/// The search for the fastest plan gets the work of so many tasks that branch.
const QUOTAS_FOR_FASTEST: u64 = 40;

impl<'a> Agenda<'a> {
    /// A round that branches, and traces the designs that this finds. While the gap is wide, a plan
    /// is as likely to be missing as a proof, and walks go on too.
    pub fn proving_round(&mut self, search: &mut Search) -> Vec<Task<'a>> {
        let mut tasks = if self.space.is_discrete { self.traces(search, 1.0) } else { Vec::new() };
        tasks.extend(self.deal_branches(search, 1.0));
        if self.gaps.last().is_some_and(|&(_, gap)| gap > WIDE_GAP) {
            let space = self.space;
            let walks = (0..WALKS_AT_WIDE_GAP).filter_map(|_| self.walk(search, 1.0));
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
        self.policy.branches || self.budget.gap.is_some()
    }

    pub(super) fn branch_tasks(&mut self, search: &mut Search, done: f64) -> Vec<Task<'a>> {
        let usual = search.work as f64 / self.budget.usual_work;
        let is_due = done.max(usual) >= BRANCHING_FROM || search.trees.have_begun();
        if !(is_due && self.branches()) {
            return Vec::new();
        }
        let share = match self.space.is_discrete && !WholeProgramme::suits(self.space) {
            true => DISCRETE_BRANCHING_SHARE,
            false => BRANCHING_SHARE[usize::from(usual >= 1.0)],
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
        let whole = self.whole.insert(Arc::new(WholeProgramme::new(model, cheapest)?)).clone();
        let quota = QUOTAS_FOR_FASTEST * self.budget.branch_quota;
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
            let aim = Aim { gap: self.budget.aimed_gap(), seeks_faster, focus: self.setting.focus };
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
