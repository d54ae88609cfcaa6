//! Greedy steps that fit a changed design to its load, at the gains of some cut.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Mover;
use crate::formulation::{Level, open_span};
use crate::meter::Work;

/// The best schedule that was tried for any node, which is held in [`Mover::best`].
#[derive(Clone, Copy)]
pub(super) struct BestTrial {
    pub node: usize,
    pub price: f64,
}

impl Mover<'_> {
    /// Changes sites until every customer has one, every tier holds its load and every side row is
    /// kept, or fails. The first `chosen` touched nodes were changed on purpose and are a last resort.
    pub fn repair(&mut self, gains: &[f64], chosen: usize) -> bool {
        let most_reliefs =
            if chosen == 0 { self.draft.levels.len() } else { self.parameters.most_reliefs };
        let mut reliefs = 0;
        loop {
            while let Some(row) = self.draft.broken_row() {
                reliefs += 1;
                if reliefs > most_reliefs || !self.relieve(row, gains, chosen) {
                    return false;
                }
            }
            if !self.add_capacity(gains, chosen) {
                return false;
            }
            if self.draft.broken_row().is_none() {
                return true;
            }
        }
    }

    fn add_capacity(&mut self, gains: &[f64], chosen: usize) -> bool {
        for index in 0..self.draft.touched.len() {
            let node = self.draft.touched[index];
            if !self.restore_covers(node) {
                return false;
            }
            let tier = self.draft.space.tier_of[node];
            while let Some(period) = self.draft.spare(tier).iter().position(|&spare| spare < 0.0) {
                if !self.grow(tier, period, gains, chosen) && !self.grow(tier, period, gains, 0) {
                    return false;
                }
            }
        }
        true
    }

    /// Opens a site for each set of customers that this node's change left with none.
    fn restore_covers(&mut self, node: usize) -> bool {
        let alike = &self.draft.space.alike[node];
        loop {
            self.meter.charge(Work::CoverCheck, self.covers.count_of(node));

            let span = open_span(self.draft.schedule(node));
            let Some(set) = self.covers.broken(&self.draft, node, span).next() else {
                return true;
            };
            let period = set.period;
            // Of two sites drawn, the one that is more like the site that left.
            let rank = |other: &&usize| {
                alike.iter().position(|alike| alike == *other).unwrap_or(usize::MAX)
            };
            let drawn = [(); 2].map(|()| set.nodes.choose(&mut self.random));
            let Some(&other) = drawn.into_iter().flatten().min_by_key(rank) else { return false };
            self.draft.edit(other, |site, own| site.set(own, period, 1));
            self.meter.charge(Work::CoverOpening, 1);
        }
    }

    /// What the schedule in `trial` costs more than a node's present one, less what it gains.
    pub(super) fn net_cost_of_trial(&mut self, node: usize, gains: &[f64]) -> f64 {
        let space = self.draft.space;
        let site = &space.sites[node];
        let own = self.draft.schedule(node);
        let mut gained = 0.0;
        for (period, (&old, &new)) in own.iter().zip(&self.trial).enumerate() {
            gained += gains[space.slot(node, period, new)] - gains[space.slot(node, period, old)];
        }
        self.meter.charge(Work::TrialCost, own.len());

        let noise = 1.0 - self.parameters.cost_noise
            + 2.0 * self.parameters.cost_noise * self.random.random::<f64>();
        noise * (site.cost(&self.trial) - site.cost(own)) - gained
    }

    pub(super) fn try_level(&mut self, node: usize, period: usize, level: Level) {
        self.trial.copy_from_slice(self.draft.schedule(node));
        self.draft.space.sites[node].set(&mut self.trial, period, level);
    }

    pub(super) fn note_trial(&mut self, best: &mut Option<BestTrial>, trial: BestTrial) {
        if best.is_none_or(|best| trial.price < best.price) {
            *best = Some(trial);
            self.best.copy_from_slice(&self.trial);
        }
    }

    pub(super) fn adopt(&mut self, best: Option<BestTrial>) -> bool {
        let Some(BestTrial { node, .. }) = best else { return false };
        self.draft.edit(node, |_, own| own.copy_from_slice(&self.best));
        true
    }

    /// Adds to a tier the capacity that is cheapest for what it lacks.
    fn grow(&mut self, tier: usize, period: usize, gains: &[f64], chosen: usize) -> bool {
        let space = self.draft.space;
        let lack = -self.draft.spare(tier)[period];
        // A few sites near the change are looked at, which saves time and varies the result.
        let has_shrunk = |&&node: &&usize| {
            space.tier_of[node] == tier
                && self.draft.level(node, period) < self.draft.kept[space.cells(node)][period]
        };
        let shrunk =
            self.draft.touched[..chosen].iter().filter(has_shrunk).choose(&mut self.random);
        let nodes = shrunk.map_or(&space.tiers[tier], |&node| &space.alike[node]);
        let mut left = shrunk.map_or(usize::MAX, |_| self.parameters.compared_growers);
        // A closed site is looked at only if its bit is set.
        let mut coins: u64 = if chosen > 0 { self.random.random() } else { u64::MAX };
        let mut best = None;
        for &node in nodes {
            let site = &space.sites[node];
            let level = self.draft.level(node, period);
            coins = coins.rotate_left(1);
            let is_passed_over = level == 0 && coins & 1 == 0;
            if level >= site.highest[period]
                || is_passed_over
                || self.draft.touched[..chosen].contains(&node)
            {
                continue;
            }
            if left == 0 {
                break;
            }
            left -= 1;
            let enough =
                if space.is_fine(node) { site.level_for(site.capacity(level) + lack) } else { 0 };
            let higher = enough.clamp(level + 1, site.highest[period]);
            self.try_level(node, period, higher);
            if self.draft.objects_to(node, &self.trial) && !self.try_earlier(node, period, higher) {
                continue;
            }
            let added = (site.capacity(higher) - site.capacity(level)).clamp(1e-9 * lack, lack);
            let price = self.net_cost_of_trial(node, gains) / added;
            self.note_trial(&mut best, BestTrial { node, price });
        }
        self.adopt(best)
    }

    /// Takes the one level out of a tier that pays best, if the tier can spare one that pays.
    pub(super) fn trim(&mut self, tier: usize, gains: &[f64], chosen: usize) -> bool {
        let space = self.draft.space;
        let mut best = None;
        for index in 0..self.open.len() {
            let node = self.open[index];
            if space.tier_of[node] != tier || self.draft.touched[..chosen].contains(&node) {
                continue;
            }
            for period in 0..space.periods {
                if !self.try_lower(node, period) {
                    continue;
                }
                let price = self.net_cost_of_trial(node, gains);
                let is_best = price < best.map_or(0.0, |best: BestTrial| best.price);
                let closes = self.trial[period] == 0;
                if is_best
                    && !self.draft.objects_to(node, &self.trial)
                    && !(closes
                        && self
                            .covers
                            .broken(&self.draft, node, open_span(&self.trial))
                            .next()
                            .is_some())
                {
                    self.note_trial(&mut best, BestTrial { node, price });
                }
            }
        }
        self.meter.charge(Work::TrimScan, self.open.len() * space.periods);

        self.adopt(best)
    }

    /// Tries a node's schedule with a period lower, and tells whether its tier can spare that.
    #[inline]
    fn try_lower(&mut self, node: usize, period: usize) -> bool {
        let space = self.draft.space;
        let site = &space.sites[node];
        let tier = space.tier_of[node];
        let own = self.draft.schedule(node);
        let level = own[period];
        let spare = self.draft.spare(tier)[period];
        let is_step = period == 0 || period + 1 == own.len() || level > own[period - 1];
        if level <= site.floor(period)
            || !is_step
            || site.capacity(level) - site.capacity(level - 1) > spare
        {
            return false;
        }
        let least =
            if space.is_fine(node) { site.level_for(site.capacity(level) - spare) } else { level };
        self.try_level(node, period, least.min(level - 1));
        let mut changes =
            self.draft.schedule(node).iter().zip(&self.trial).zip(self.draft.spare(tier));
        changes.all(|((&old, &new), &spare)| site.capacity(old) - site.capacity(new) <= spare)
    }
}
