//! Runs a round's tasks on all threads, and merges what they find in the tasks' order.

use std::sync::Arc;

use rand::SeedableRng;
use rayon::prelude::*;

use super::agenda::Task;
use super::anneal::anneal;
use super::state::{GivenDesign, Search, TaskResult};
use crate::bound::{branch_on_designs, branch_on_programme, find_fastest, raise_bound};
use crate::formulation::Levels;
use crate::front::Envelope;
use crate::lp::BoundingLine;
use crate::lp::ends::{Ends, Weights};
use crate::lp::routing::{Pricing, Router, Verdict};
use crate::method::PerThread;
use crate::random::Random;
use crate::trace::{Findings, Job, Setting, Start, offer_routed, search_next_rung, trace};

pub struct Workers<'a> {
    setting: &'a Setting<'a>,
    routers: PerThread<Router<'a>>,
}

impl<'a> Workers<'a> {
    pub fn new(setting: &'a Setting<'a>) -> Self {
        Self { setting, routers: PerThread::new() }
    }

    /// Begins a search with a design's cheapest plan, and finds its other end. With `may_trim`, the
    /// design is cut down to what each end uses, and those are given as starts. Without, it must be
    /// the model's only design.
    pub fn survey(&self, levels: &Arc<Levels>, may_trim: bool) -> Option<(Search, Vec<Start>)> {
        let Setting { model, control, .. } = *self.setting;
        let trimmed = |router: &Router<'_>| {
            let levels = model
                .least_levels(levels, &router.peak_loads())
                .filter(|_| may_trim)
                .map_or(levels.clone(), Arc::new);
            Start { levels, pricing: router.pricing(), hint: Some(router.hint()) }
        };
        self.with_router(|router| {
            let mut job = Job::new(self.setting, router, Envelope::default(), Weights::default());
            let whole_design =
                Start { levels: levels.clone(), pricing: Pricing::COST_ONLY, hint: None };
            job.restart(&whole_design);
            if job.route(levels, Pricing::COST_ONLY, f64::INFINITY) != Verdict::Optimal {
                return None;
            }
            let value = job.point(model.fixed(levels)).cost;
            let cheapest = trimmed(job.router);
            // Discrete flows may need room that the divisible flows do not.
            let holding = if model.is_discrete { levels } else { &cheapest.levels };
            offer_routed(&mut job, holding, &Arc::new(model.design(holding)));
            let halt = || control.is_due(1);
            let ends = Ends::find(model, job.router, &model.capacities(levels), &halt);
            let fastest = trimmed(job.router);
            let untrimmed = model
                .whole_units
                .then(|| [whole_design, Start { levels: levels.clone(), ..fastest.clone() }]);
            let mut starts = vec![cheapest, fastest];
            starts.extend(untrimmed.into_iter().flatten());
            starts.dedup_by(|a, b| a.levels == b.levels && a.pricing == b.pricing);
            let mut search = Search::new(ends, self.setting.parameters);
            let lines = vec![BoundingLine { pricing: Pricing::COST_ONLY, value }];
            search.given = (!may_trim).then(|| GivenDesign { levels: levels.clone(), lines });
            search.absorb(job.into_findings(), TaskResult::OnlyPlans, f64::INFINITY);
            Some((search, starts))
        })
    }

    pub fn perform(&self, search: &mut Search, tasks: Vec<Task<'_>>, tolerance: f64) {
        let plans = search.points(self.setting).len();
        let perform = |task| self.perform_one(search, task, tolerance, plans);
        let results: Vec<_> = tasks.into_par_iter().with_max_len(1).map(perform).collect();
        results
            .into_iter()
            .for_each(|(findings, result)| search.absorb(findings, result, tolerance));
        search.trees.follow(&search.envelope);
    }

    fn perform_one(
        &self,
        search: &Search,
        task: Task<'_>,
        tolerance: f64,
        plans: usize,
    ) -> (Findings, TaskResult) {
        self.with_router(|router| {
            let mut job = Job::new(self.setting, router, search.envelope.clone(), search.weights());
            job.tolerance = tolerance;
            job.plans = plans;
            job.random = Random::seed_from_u64(search.work);
            let result = perform(&mut job, task, search);
            (job.into_findings(), result)
        })
    }

    fn with_router<T>(&self, work: impl FnOnce(&mut Router<'a>) -> T) -> T {
        self.routers.with(|| Router::new(self.setting.model), work)
    }
}

fn perform(job: &mut Job<'_, '_>, task: Task<'_>, search: &Search) -> TaskResult {
    let duals = &search.duals;
    match task {
        // Even after a stop these must hand their branches back, or the bound would skip them.
        Task::BranchOnDesigns(space, task) => {
            TaskResult::Branches(branch_on_designs(job, space, task, duals))
        }
        Task::BranchOnProgramme(whole, task) => {
            TaskResult::Branches(branch_on_programme(job, &whole, task))
        }
        _ if job.is_stopped() => TaskResult::OnlyPlans,
        Task::Trace { start, quota } => {
            job.restart(&start);
            trace(job, &start, quota, true);
            // What its quota did not cover, another try would not either.
            let is_done = !job.is_stopped();
            job.findings.traced.extend(is_done.then_some(start.levels));
            TaskResult::OnlyPlans
        }
        Task::FindFastest { whole, quota } => {
            TaskResult::FastEnd { is_proven: find_fastest(job, &whole, quota) }
        }
        Task::Anneal(space, walk) => TaskResult::Walk(anneal(job, space, walk, search)),
        Task::Assign(candidates) => {
            candidates.into_iter().for_each(|own| search_next_rung(job, own));
            TaskResult::OnlyPlans
        }
        Task::Bound(space, step) => TaskResult::Dual(raise_bound(job, space, &step, duals)),
    }
}
