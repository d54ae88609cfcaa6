//! What to work on next. It depends only on the seed and on what earlier rounds found.

use std::sync::Arc;

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};

use super::anneal::{Opening, Walk};
use super::bound::{BoundTask, Dual, place_duals};
use super::budget::Budget;
use super::goal::Goal;
use super::job::{Setting, Start};
use super::search::Search;
use super::space::Space;
use crate::formulation::{Levels, SiteOptions};
use crate::model::DelayMeasure;
use crate::solve::Random;
use crate::solve::routing::{Pricing, just_under};

/// How a search spends its work. Shares "at first" fade as the budget is spent.
#[derive(Clone, Copy)]
pub struct Policy {
    /// The share of the work that goes to the bound: in the end, and more than that at first.
    bound_share: f64,
    early_bound_share: f64,
    /// A walk's first temperature lies between these shares of what a site costs.
    heat: [f64; 2],
    /// Of the walks that aim at a weight: the share that start from a dive, the number of early
    /// walks of which half do, and the share that at first start from a design of the relaxation.
    dives: f64,
    early_dives: f64,
    suggested_starts: f64,
    /// The share of walks that may have a surcharge.
    surcharged: f64,
}

pub const FROM_SCRATCH: Policy = Policy {
    bound_share: 0.22,
    early_bound_share: 0.8,
    heat: [0.015, 0.15],
    dives: 0.1,
    early_dives: 8.0,
    suggested_starts: 0.2,
    surcharged: 0.45,
};

/// With good designs from a coarse network, and routings too dear for long walks.
pub const FROM_SEEDS: Policy = Policy {
    bound_share: 0.5,
    early_bound_share: 0.0,
    heat: [0.002, 0.02],
    dives: 0.0,
    early_dives: 0.0,
    suggested_starts: 0.0,
    surcharged: 0.0,
};

/// Curves are finished from this share of the budget on: earlier designs are soon replaced.
const FINISHING_FROM: f64 = 0.5;
/// A walk may trace for this share of its quota at first, and this much more in the end.
const TRACE_SHARE: [f64; 2] = [0.2, 2.0];
/// Making the fastest seed as fast as the network allows may take so many tasks' work.
const REINFORCING_QUOTAS: u64 = 4;
/// A walk may copy from so many designs of the front, and so many where walks ended.
const DONORS: usize = 10;
/// Designs with more sites than this get cooler walks.
const MOST_HEATED_SITES: f64 = 40.0;
const WALKS_TO_HALF_BOLDNESS: f64 = 400.0;
/// At full boldness, this share of walks at a weight leave the best design for it aside.
const BOLD_STARTS: f64 = 0.8;
/// A surcharge lies between these shares of what a site costs.
const SURCHARGE: [f64; 2] = [0.15, 0.5];
/// The shares of surcharges that are charges rather than bonuses, without and with expansion.
const CHARGES: [f64; 2] = [0.8, 0.55];
/// The two ends of the front get these shares of the walks beyond their due.
const FAST_END: f64 = 0.04;
const CHEAP_END: f64 = 0.08;
/// Limits that are drawn by the logarithm of delay span this ratio.
const DELAY_RATIO: f64 = 200.0;
/// A walk may start so many pieces from its limit. On a curve, one design has many pieces.
const REACH_ON_STAIRS: usize = 3;
const REACH_ON_CURVES: usize = 8;
/// The share of walks that aim at the convex hull is this times the budget left, at least.
const HULL_SHARE: f64 = 1.3;
const LEAST_HULL_SHARE: f64 = 0.4;
/// The front's slope at a limit is taken between these multiples of its distance from the fast end.
const SLOPE_WINDOW: [f64; 2] = [0.6, 1.6];

pub enum Task<'a> {
    /// Trace a design's curve, within so much work.
    Trace {
        start: Start,
        quota: u64,
    },
    Anneal(&'a Space<'a>, Walk),
    Bound(&'a Space<'a>, BoundTask),
}

pub struct Agenda<'a> {
    setting: &'a Setting<'a>,
    space: &'a Space<'a>,
    budget: Budget,
    policy: Policy,
    random: Random,
    /// How many walks have been handed out.
    walks: u32,
}

impl<'a> Agenda<'a> {
    pub fn new(
        setting: &'a Setting<'a>,
        space: &'a Space<'a>,
        budget: Budget,
        policy: Policy,
        seed: u64,
    ) -> Self {
        Self { setting, space, budget, policy, random: Random::seed_from_u64(seed), walks: 0 }
    }

    /// Tasks that make another model's designs work in this one, and add them to the front.
    pub fn adopt(&mut self, search: &Search, seeds: &[Start]) -> Vec<Task<'a>> {
        let space = self.space;
        let weights = search.weights();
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
            let walk = Walk {
                start: Start { levels: Arc::new(levels), pricing, hint: None },
                goal: Goal::Priced(pricing),
                heat: 0.0,
                quota: if donor.is_some() { REINFORCING_QUOTAS * self.budget.quota } else { 0 },
                opening: donor.map_or(Opening::Keep, Opening::Reinforce),
                surcharge: 0.0,
                donors: Vec::new(),
                trace_quota: 0,
                random: Random::seed_from_u64(self.random.random()),
            };
            Task::Anneal(space, walk)
        };
        // The first few already cover the front, in case time runs out.
        let mut order: Vec<_> = (0..seeds.len()).collect();
        order.sort_by_key(|index| index.reverse_bits());
        let mut tasks: Vec<_> = order.into_iter().map(|index| task(&seeds[index], None)).collect();
        // The least delay takes sites for single customers, which a coarse network does not show.
        if let (Some(seed), Some(piece)) = (seeds.last(), search.envelope.pieces().first()) {
            let fastest = &piece.segment.fast.1.start;
            let pricing = match self.setting.measure {
                DelayMeasure::Total => Pricing::weighted(weights.most),
                DelayMeasure::Worst => fastest.pricing,
            };
            let seed = Start { pricing, ..seed.clone() };
            tasks.insert(tasks.len().min(2), task(&seed, Some(fastest.levels.clone())));
        }
        tasks
    }

    /// `done` is the share of the budget that is spent.
    pub fn next_round(&mut self, search: &mut Search, done: f64) -> Vec<Task<'a>> {
        let mut tasks = self.traces(search, done);
        tasks.extend(self.bound_tasks(search, done));
        let walks = self.budget.tasks_per_round.saturating_sub(tasks.len());
        let space = self.space;
        // Walks take longest, so they go first and the threads end together.
        tasks.splice(
            0..0,
            (0..walks)
                .filter_map(|_| self.walk(search, done))
                .map(|walk| Task::Anneal(space, walk)),
        );
        tasks
    }

    fn traces(&self, search: &Search, done: f64) -> Vec<Task<'a>> {
        if done <= FINISHING_FROM {
            return Vec::new();
        }
        let untraced = search.untraced(self.budget.tolerance(done)).into_iter();
        let quota = self.budget.trace_quota;
        untraced
            .map(|start| Task::Trace { start, quota })
            .take(self.budget.tasks_per_round / 2)
            .collect()
    }

    fn bound_tasks(&self, search: &mut Search, done: f64) -> Vec<Task<'a>> {
        place_duals(self.setting, search, done);
        let left = 1.0 - done;
        let share = self.policy.bound_share + self.policy.early_bound_share * left * left * left;
        if search.bound_work as f64 >= share * search.work as f64 {
            return Vec::new();
        }
        let mut due: Vec<_> =
            (0..search.duals.len()).filter(|&index| !search.duals[index].is_finished()).collect();
        // With time to spare, finished duals try again. That also brings new designs.
        if due.is_empty() {
            search.duals.iter_mut().for_each(Dual::revive);
        }
        due.sort_by_key(|&index| search.duals[index].steps);
        let task = |index: usize| {
            let (target, best) = search.best_under(search.duals[index].pricing)?;
            Some(Task::Bound(
                self.space,
                BoundTask { index, best: best.clone(), target, quota: self.budget.quota },
            ))
        };
        due.into_iter().take(self.budget.tasks_per_round * 3 / 4).filter_map(task).collect()
    }

    /// From 0 towards 1. Once the easy gains are made, more walks leave the best designs behind.
    fn boldness(&self) -> f64 {
        f64::from(self.walks) / (f64::from(self.walks) + WALKS_TO_HALF_BOLDNESS)
    }

    fn walk(&mut self, search: &Search, done: f64) -> Option<Walk> {
        let policy = self.policy;
        self.walks = self.walks.saturating_add(1);
        let random = Random::seed_from_u64(self.random.random());
        let heat =
            policy.heat[0] * libm::pow(policy.heat[1] / policy.heat[0], self.random.random());
        let limit = self.draw_limit(search)?;
        let (goal, mut start) = self.aim(search, limit, done)?;
        let suggested =
            Dual::nearest(&search.duals, start.pricing).map_or(&[][..], |dual| &dual.designs);
        let donors = self.donors(search, suggested);

        let is_priced = matches!(goal, Goal::Priced(_));
        let early_dives = policy.early_dives / (policy.early_dives + f64::from(self.walks));
        // Before any dual has begun a dive is rough, and only worth it where walks cannot go far.
        let can_dive = !suggested.is_empty() || self.room_to_wander(&start) < 1.0;
        let dives = is_priced && can_dive && self.random.random_bool(policy.dives.max(early_dives));
        if is_priced && !dives && self.random.random_bool(policy.suggested_starts * (1.0 - done)) {
            start.levels = suggested.choose(&mut self.random).unwrap_or(&start.levels).clone();
        }
        let surcharge = self.surcharge(&start);
        let quota = self.budget.quota;
        Some(Walk {
            heat: heat * self.room_to_wander(&start),
            start,
            goal,
            opening: if dives { Opening::Dive } else { Opening::Keep },
            surcharge,
            donors,
            quota: if surcharge == 0.0 { quota } else { 2 * quota },
            trace_quota: (quota as f64 * (TRACE_SHARE[0] + TRACE_SHARE[1] * done * done)) as u64,
            random,
        })
    }

    /// From 1 down. A walk routes about as many designs whatever the network's size, so with many
    /// sites it would have no time to mend what heat lets it spoil.
    fn room_to_wander(&self, start: &Start) -> f64 {
        let share = (MOST_HEATED_SITES / self.chosen_sites(start).count() as f64).min(1.0);
        share * share
    }

    /// The sites that a design opens or expands by choice.
    fn chosen_sites<'s>(
        &self,
        start: &'s Start,
    ) -> impl Iterator<Item = &'s SiteOptions> + use<'s, 'a>
    where
        'a: 's,
    {
        let schedules = self.space.model.sites.iter().zip(start.levels.chunks(self.space.periods));
        schedules
            .filter(|(site, own)| site.has_choice() && own[own.len() - 1] > 0)
            .map(|(site, _)| site)
    }

    fn donors(&mut self, search: &Search, suggested: &[Arc<Levels>]) -> Vec<Arc<Levels>> {
        let pieces = search.envelope.pieces().choose_multiple(&mut self.random, DONORS);
        let mut donors: Vec<_> =
            pieces.map(|piece| piece.segment.slow.1.start.levels.clone()).collect();
        donors.extend(
            suggested
                .iter()
                .chain(search.recent.choose_multiple(&mut self.random, DONORS))
                .cloned(),
        );
        donors
    }

    /// The best designs with different numbers of sites lie far apart. A charge on each site, or a
    /// bonus, carries a walk from one number to the next. Where sites cannot expand, doing with one
    /// fewer is so hard that it is tried from the start, and more often.
    fn surcharge(&mut self, start: &Start) -> f64 {
        let can_expand =
            self.chosen_sites(start).choose(&mut self.random).is_none_or(SiteOptions::can_expand);
        let share = self.policy.surcharged * if can_expand { self.boldness() } else { 1.0 };
        if !self.random.random_bool(share) {
            return 0.0;
        }
        let sign =
            if self.random.random_bool(CHARGES[usize::from(can_expand)]) { 1.0 } else { -1.0 };
        sign * self.random.random_range(SURCHARGE[0]..SURCHARGE[1])
    }

    /// A delay limit, spread evenly along the front: half by the logarithm of delay, and half by cost.
    fn draw_limit(&mut self, search: &Search) -> Option<f64> {
        let envelope = &search.envelope;
        let (least, most) = envelope.span()?;
        if self.setting.measure == DelayMeasure::Worst {
            return envelope.pieces().choose(&mut self.random).map(|piece| piece.from);
        }
        let share: f64 = self.random.random_range(-FAST_END..1.0 + CHEAP_END);
        if !(0.0..1.0).contains(&share) || least == most {
            return Some(if share < 0.0 { least } else { f64::INFINITY });
        }
        if self.random.random() {
            return Some(
                least
                    + (most - least) * (libm::pow(DELAY_RATIO, share) - 1.0) / (DELAY_RATIO - 1.0),
            );
        }
        let [dearest, cheapest] = [least, most].map(|delay| envelope.cost_at(delay));
        // By ratio where there is one, so that a fast end of absurd cost does not take every walk.
        let cost = match cheapest > 0.0 {
            true => cheapest * libm::pow(dearest / cheapest, share * share),
            false => cheapest + (dearest - cheapest) * share * share,
        };
        let piece =
            envelope.pieces().iter().find(|piece| piece.segment.cost_at(piece.from) <= cost);
        Some(piece.map_or(most, |piece| piece.from))
    }

    /// The goal of a walk that should improve the front near a limit, and the design to start from.
    fn aim(&mut self, search: &Search, limit: f64, done: f64) -> Option<(Goal, Start)> {
        let pieces = search.envelope.pieces();
        let weights = search.weights();
        let is_worst = self.setting.measure == DelayMeasure::Worst;
        let at = pieces.partition_point(|piece| piece.from <= limit).checked_sub(1)?;
        // Sometimes a neighbour's design is the start, to carry its ideas along the front.
        let reach = if is_worst { REACH_ON_STAIRS } else { REACH_ON_CURVES };
        let near = if self.random.random() {
            (at + self.random.random_range(0..=2 * reach)).saturating_sub(reach)
        } else {
            at
        };
        let start = pieces[near.min(pieces.len() - 1)].segment.slow.1.start.clone();
        let priced = |pricing: Pricing, start: Start| {
            Some((Goal::Priced(pricing), Start { pricing, ..start }))
        };

        let next = pieces.get(at + 1).map(|piece| piece.from);
        if is_worst {
            return priced(Pricing::within(next.map_or(f64::INFINITY, just_under)), start);
        }
        if limit <= pieces[0].from {
            return priced(Pricing::weighted(weights.most), start);
        }
        let Some(next) = next else { return priced(Pricing::weighted(weights.least), start) };
        // The convex hull comes first, and then more and more the plans off it.
        if self.random.random_bool((HULL_SHARE * (1.0 - done)).clamp(LEAST_HULL_SHARE, 1.0)) {
            let pricing =
                Pricing::weighted(slope_near(search, limit)?.clamp(weights.least, weights.most));
            let is_bold = self.random.random_bool(BOLD_STARTS * self.boldness());
            return priced(
                pricing,
                if is_bold { start } else { search.best_under(pricing)?.1.clone() },
            );
        }
        // The front is weakest just before it steps down.
        let after = search.envelope.cost_at(next);
        let is_step = pieces[at].segment.cost_at(next) > after + 1e-6 * after.abs();
        let limit =
            if is_step && self.random.random() { limit + 0.999 * (next - limit) } else { limit };
        Some((Goal::Within(limit), start))
    }
}

fn slope_near(search: &Search, limit: f64) -> Option<f64> {
    let (least, most) = search.envelope.span()?;
    let [from, to] = SLOPE_WINDOW.map(|factor| (least + factor * (limit - least)).min(most));
    let slope = (search.envelope.cost_at(from) - search.envelope.cost_at(to)) / (to - from);
    slope.is_finite().then_some(slope)
}
