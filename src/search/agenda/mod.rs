//! What to work on next. It depends only on the seed and on what earlier rounds found.

mod aim;
mod branching;
mod duals;
mod first_dives;
mod walks;

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::agenda::duals::place_duals;
use super::anneal::{Prelude, Walk};
use super::budget::Budget;
use super::state::Search;
use crate::bound::{BoundTask, BranchTask, Designs, Dual, ProgrammeTask, WholeProgramme};
use crate::designs::Space;
use crate::formulation::Levels;
use crate::lp::routing::Pricing;
use crate::parameters::Parameters;
use crate::random::Random;
use crate::trace::{Candidate, Setting, Start};

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// A whole front, with nothing known.
    FromScratch,
    /// The same on a coarse network, whose own bound is of no use.
    Coarse,
    /// With good designs from there, and routings too dear for long walks.
    FromSeeds,
    /// One limit, from good designs.
    Focused,
}

pub enum Task<'a> {
    /// Trace a design's curve, within so much work.
    Trace {
        start: Start,
        quota: u64,
    },
    Anneal(&'a Space<'a>, Walk),
    Bound(&'a Space<'a>, BoundTask),
    BranchOnDesigns(&'a Space<'a>, BranchTask<Designs>),
    BranchOnProgramme(Arc<WholeProgramme<'a>>, ProgrammeTask),
    FindFastest {
        whole: Arc<WholeProgramme<'a>>,
        quota: u64,
    },
    Assign(Vec<Candidate>),
}

pub struct Agenda<'a> {
    setting: &'a Setting<'a>,
    space: &'a Space<'a>,
    parameters: &'a Parameters,
    budget: Budget<'a>,
    phase: Phase,
    random: Random,
    /// How many walks have been handed out.
    walks: u32,
    /// For a small network, from when branching is due.
    whole: Option<Arc<WholeProgramme<'a>>>,
    /// The work so far and the widest gap, at each round of branching.
    gaps: Vec<(u64, f64)>,
}

impl<'a> Agenda<'a> {
    pub fn new(
        setting: &'a Setting<'a>,
        space: &'a Space<'a>,
        budget: Budget<'a>,
        phase: Phase,
        seed: u64,
    ) -> Self {
        Self {
            setting,
            space,
            parameters: setting.parameters,
            budget,
            phase,
            random: Random::seed_from_u64(seed),
            walks: 0,
            whole: None,
            gaps: Vec::new(),
        }
    }

    /// Tasks that make another model's designs work in this one, and add them to the front.
    pub fn adopt(&mut self, search: &Search, seeds: &[Start]) -> Vec<Task<'a>> {
        let space = self.space;
        let weights = search.weights();
        let has_focus = self.setting.focus.is_some();
        let mut task = |seed: &Start, donor: Option<Arc<Levels>>| {
            let mut levels = seed.levels.to_vec();
            space
                .sites
                .iter()
                .zip(levels.chunks_mut(space.periods))
                .for_each(|(site, own)| site.repair(own));
            let weight = seed.pricing.weight.clamp(weights.least, weights.most);
            let pricing =
                Pricing { weight, most_delay: seed.pricing.most_delay.max(search.tightest_ban()) };
            let start = Start { levels: Arc::new(levels), pricing, hint: None };
            let walk = Walk {
                quota: if donor.is_some() {
                    self.parameters.coarse.reinforcing_quotas * self.budget.quota
                } else {
                    0
                },
                trace_quota: if has_focus { self.budget.trace_quota } else { 0 },
                prelude: donor.map_or(Prelude::Keep, Prelude::Reinforce),
                ..Walk::cold(start, Random::seed_from_u64(self.random.random()))
            };
            Task::Anneal(space, walk)
        };
        // The first few already cover the front, in case time runs out.
        let mut order: Vec<_> = (0..seeds.len()).collect();
        order.sort_by_key(|index| index.reverse_bits());
        let mut tasks: Vec<_> = order.into_iter().map(|index| task(&seeds[index], None)).collect();
        // The least impact takes sites for single customers, which a coarse network does not show.
        if let (Some(seed), Some(piece)) =
            (seeds.last().filter(|_| !has_focus), search.envelope.pieces().first())
        {
            let fastest = &piece.segment.fast.1.start;
            let is_worst = self.setting.model.measure.is_worst();
            let pricing = if is_worst { fastest.pricing } else { Pricing::weighted(weights.most) };
            let seed = Start { pricing, ..seed.clone() };
            tasks.insert(tasks.len().min(2), task(&seed, Some(fastest.levels.clone())));
        }
        tasks
    }

    /// `done` is the search's [progress](Self::progress).
    pub fn next_round(&mut self, search: &mut Search, round: u64, done: f64) -> Vec<Task<'a>> {
        if let Some(tasks) = self.first_dives(search, round) {
            return tasks;
        }
        let mut tasks = self.traces(search, done);
        tasks.extend(self.bound_tasks(search, done));
        tasks.extend(self.branch_tasks(search, done));
        let walks = self.budget.tasks_per_round.saturating_sub(tasks.len());
        let space = self.space;
        // Walks take longest, so they go first and the threads end together.
        tasks.splice(
            0..0,
            (0..walks)
                .filter_map(|_| self.walk(search, done))
                .map(|walk| Task::Anneal(space, walk)),
        );
        tasks.splice(0..0, self.sourcing_tasks(search, done));
        tasks
    }

    /// With single sourcing: longer searches for the best candidates, and new steps for a design
    /// of the front.
    fn sourcing_tasks(&mut self, search: &mut Search, done: f64) -> Vec<Task<'a>> {
        if !self.setting.model.has_bundles() {
            return Vec::new();
        }
        let share = self.parameters.sourcing.halving_share * done.sqrt();
        let work = (share * search.work as f64) as u64;
        let mut batches: Vec<Vec<Candidate>> = Vec::new();
        for candidate in search.candidates.promote(
            &search.envelope,
            work,
            &self.parameters.sourcing,
            &mut self.random,
        ) {
            let has_room = |batch: &&mut Vec<Candidate>| {
                batch.iter().map(|own| own.work).sum::<u64>() + candidate.work <= self.budget.quota
            };
            match batches.last_mut().filter(has_room) {
                Some(batch) => batch.push(candidate),
                None => batches.push(vec![candidate]),
            }
        }
        let mut tasks: Vec<_> = batches.into_iter().rev().map(Task::Assign).collect();
        let pieces = search.envelope.pieces();
        if pieces.len() > 1
            && !self.setting.model.measure.is_worst()
            && self.random.random_bool(done * done)
        {
            let start =
                pieces.choose(&mut self.random).map(|piece| piece.segment.slow.1.start.clone());
            tasks.extend(start.map(|start| Task::Trace { start, quota: self.budget.trace_quota }));
        }
        tasks
    }

    fn traces(&self, search: &Search, done: f64) -> Vec<Task<'a>> {
        if done <= self.parameters.rounds.finishing_from {
            return Vec::new();
        }
        let untraced = search.untraced(self.budget.tolerance(done), self.setting.focus).into_iter();
        let quota = self.budget.trace_quota;
        untraced
            .map(|start| Task::Trace { start, quota })
            .take(self.budget.tasks_per_round / 2)
            .collect()
    }

    fn bound_tasks(&self, search: &mut Search, done: f64) -> Vec<Task<'a>> {
        place_duals(self.setting, search, done);
        let left = 1.0 - done;
        let Parameters { rounds, coarse, duals, .. } = self.parameters;
        let share = match self.phase {
            Phase::FromSeeds => coarse.bound_share,
            Phase::Focused => rounds.bound_share,
            Phase::FromScratch | Phase::Coarse => {
                rounds.bound_share + rounds.early_bound_share * left * left * left
            }
        };
        if search.bound_work as f64 >= share * search.work as f64 {
            return Vec::new();
        }
        let mut due: Vec<_> =
            (0..search.duals.len()).filter(|&index| !search.duals[index].is_finished()).collect();
        // With time to spare, finished duals try again. That also brings new designs.
        if duals.revives && due.is_empty() && search.trees.widest_gap().is_none() {
            search.duals.iter_mut().for_each(Dual::revive);
        }
        due.sort_by_key(|&index| search.duals[index].steps);
        due.truncate(self.budget.tasks_per_round * 3 / 4);
        due.into_iter().filter_map(|index| self.bound_task(search, index)).collect()
    }

    /// A turn for every dual.
    pub fn first_bounds(&self, search: &Search) -> Vec<Task<'a>> {
        (0..search.duals.len()).filter_map(|index| self.bound_task(search, index)).collect()
    }

    fn bound_task(&self, search: &Search, index: usize) -> Option<Task<'a>> {
        let (target, best) = search.best_under(search.duals[index].pricing)?;
        let task = BoundTask { index, best: best.clone(), target, quota: self.budget.quota };
        Some(Task::Bound(self.space, task))
    }
}
