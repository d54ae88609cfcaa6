//! How a walk is set up: its heat, its opening, its surcharge and the designs it may copy from.

use std::sync::Arc;

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};

use super::Agenda;
use crate::bound::Dual;
use crate::designs::has_quick_stairs;
use crate::formulation::{Counted, Levels, SiteOptions};
use crate::random::Random;
use crate::search::anneal::goal::Goal;
use crate::search::anneal::{Opening, Walk};
use crate::search::state::Search;
use crate::trace::Start;

/// A walk may trace for this share of its quota at first, and this much more in the end.
const TRACE_SHARE: [f64; 2] = [0.2, 2.0];
/// With worst delay the designs of two steps may have little in common, and so many times as many
/// walks dive.
const DIVES_ON_STAIRS: f64 = 5.0;
/// A walk may copy from so many designs of the front, and so many where walks ended.
const DONORS: usize = 10;
/// Designs with more sites than this get cooler walks.
const MOST_HEATED_SITES: f64 = 40.0;
/// With single sourcing: the share of the walks that in the end judge each design by an assignment,
/// how many tasks' work each gets, and the least weight that it gives to the assignment's loss.
const REALISTIC_WALKS: f64 = 0.4;
const REALISTIC_QUOTAS: u64 = 4;
const LEAST_REALISM: f64 = 0.3;
const FIRST_WARMTH: f64 = 0.3;
const WALKS_TO_WARM_UP: f64 = 100.0;
const WALKS_TO_HALF_BOLDNESS: f64 = 400.0;
/// A surcharge lies between these shares of what a site costs.
const SURCHARGE: [f64; 2] = [0.15, 0.5];
/// The shares of surcharges that are charges rather than bonuses, without and with expansion.
const CHARGES: [f64; 2] = [0.8, 0.55];

impl<'a> Agenda<'a> {
    /// From 0 towards 1. Once the easy gains are made, more walks leave the best designs behind.
    pub(super) fn boldness(&self) -> f64 {
        f64::from(self.walks) / (f64::from(self.walks) + WALKS_TO_HALF_BOLDNESS)
    }

    /// From a little towards 1. The first walks start far from any good design, and only descend.
    fn warmth(&self) -> f64 {
        (FIRST_WARMTH + f64::from(self.walks) / WALKS_TO_WARM_UP).min(1.0)
    }

    pub(super) fn walk(&mut self, search: &Search, done: f64) -> Option<Walk> {
        let policy = self.policy;
        self.walks = self.walks.saturating_add(1);
        let random = Random::seed_from_u64(self.random.random());
        let heat =
            policy.heat[0] * libm::pow(policy.heat[1] / policy.heat[0], self.random.random());
        let (goal, mut start) = match self.setting.focus {
            Some(focus) => self.aim_at_focus(search, focus)?,
            None => self.draw_limit(search).and_then(|limit| self.aim(search, limit, done))?,
        };
        let suggested =
            Dual::nearest(&search.duals, start.pricing).map_or(&[][..], |dual| &dual.designs);
        let donors = self.donors(search, suggested);

        let is_priced = matches!(goal, Goal::Priced(_));
        let early_dives = policy.early_dives / (policy.early_dives + f64::from(self.walks));
        let is_on_stairs = has_quick_stairs(self.space);
        let dive_share = policy.dives * if is_on_stairs { DIVES_ON_STAIRS } else { 1.0 };
        // Before any dual has begun a dive is rough, and only worth it where walks cannot go far.
        let can_dive = !suggested.is_empty() || self.room_to_wander(&start) < 1.0;
        let dives = is_priced && can_dive && self.random.random_bool(dive_share.max(early_dives));
        if is_priced && !dives && self.random.random_bool(policy.suggested_starts * (1.0 - done)) {
            start.levels = suggested.choose(&mut self.random).unwrap_or(&start.levels).clone();
        }
        let surcharge = self.surcharge(&start);
        let is_realistic = self.setting.model.has_bundles()
            && is_priced
            && self.random.random_bool(REALISTIC_WALKS * done.sqrt());
        let quota = self.budget.quota * if is_realistic { REALISTIC_QUOTAS } else { 1 };
        Some(Walk {
            realism: if is_realistic { self.random.random_range(LEAST_REALISM..1.0) } else { 0.0 },
            heat: heat * self.warmth() * self.room_to_wander(&start),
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
            .filter(|(site, own)| site.has_choice() && own.iter().any(|&level| level > 0))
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
        if self.space.side_rows.iter().any(|row| row.counted != Counted::Outlay)
            && self.random.random()
        {
            return 0.0;
        }
        let share = self.policy.surcharged * if can_expand { self.boldness() } else { 1.0 };
        if !self.random.random_bool(share) {
            return 0.0;
        }
        let sign =
            if self.random.random_bool(CHARGES[usize::from(can_expand)]) { 1.0 } else { -1.0 };
        sign * self.random.random_range(SURCHARGE[0]..SURCHARGE[1])
    }
}
