//! Greedy steps that fit a changed design to its load, at the gains of some cut.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::ladder::{Level, opening};
use super::moves::Mover;

const NEARBY_SITES: usize = 10;
const SWAPS_DRAWN: usize = 20;
const COVER_TRIES: usize = 8;

impl Mover<'_> {
    /// Opens and expands sites until every customer has one and every tier holds its load, or
    /// fails. The first `chosen` touched nodes were changed on purpose and are a last resort.
    pub fn mend(&mut self, gains: &[f64], chosen: usize) -> bool {
        let space = self.draft.space;
        for index in 0..self.draft.touched.len() {
            let node = self.draft.touched[index];
            loop {
                self.work += self.covers.work(node);
                let opening = opening(self.draft.schedule(node));
                let Some(set) = self.covers.broken(&self.draft, node, opening).next() else {
                    break;
                };
                let (nodes, period) = (&set.nodes, set.period);
                // Of two sites drawn, the one that is more like the site that left.
                let rank = |other: &&usize| {
                    space.alike[node].iter().position(|alike| alike == *other).unwrap_or(usize::MAX)
                };
                let drawn = [(); 2].map(|()| nodes.choose(&mut self.random));
                let Some(&other) = drawn.into_iter().flatten().min_by_key(rank) else {
                    return false;
                };
                self.draft.edit(other, |ladder, own| ladder.set(own, period, 1));
                self.work += 200;
            }
            let tier = space.tier_of[node];
            while let Some(period) = self.draft.spare(tier).iter().position(|&spare| spare < 0.0) {
                if !self.grow(tier, period, gains, chosen) && !self.grow(tier, period, gains, 0) {
                    return false;
                }
            }
        }
        true
    }

    /// What the schedule in `scratch` costs more than a node's present one, less what it gains.
    fn extra(&mut self, node: usize, gains: &[f64]) -> f64 {
        let (space, ladder, own) =
            (self.draft.space, &self.draft.space.ladders[node], self.draft.schedule(node));
        let slots = space.slots[space.cells(node)].iter().zip(own.iter().zip(&self.scratch));
        let gained: f64 = slots
            .map(|(first, (&old, &new))| {
                gains[first + usize::from(new)] - gains[first + usize::from(old)]
            })
            .sum();
        self.work += 25 + 10 * own.len() as u64;
        (ladder.cost(&self.scratch) - ladder.cost(own)) * (0.75 + 0.5 * self.random.random::<f64>())
            - gained
    }

    fn grow(&mut self, tier: usize, period: usize, gains: &[f64], chosen: usize) -> bool {
        let (space, lack) = (self.draft.space, -self.draft.spare(tier)[period]);
        let mut best = None;
        // A few sites near the change are looked at, which saves time and varies the result.
        let has_shrunk = |&&node: &&usize| {
            space.tier_of[node] == tier
                && self.draft.schedule(node)[period] < self.draft.kept[space.cells(node)][period]
        };
        let changed =
            self.draft.touched[..chosen].iter().filter(has_shrunk).choose(&mut self.random);
        let (nodes, mut left) = changed.map_or((&space.tiers[tier].nodes, usize::MAX), |&node| {
            (&space.alike[node], NEARBY_SITES)
        });
        let mut coins: u64 = if chosen > 0 { self.random.random() } else { u64::MAX };
        for &node in nodes {
            let (ladder, level) = (&space.ladders[node], self.draft.schedule(node)[period]);
            coins = coins.rotate_left(1);
            if level >= ladder.tops[period]
                || (level == 0 && coins & 1 == 0)
                || self.draft.touched[..chosen].contains(&node)
            {
                continue;
            }
            if left == 0 {
                break;
            }
            left -= 1;
            self.scratch.copy_from_slice(self.draft.schedule(node));
            ladder.set(&mut self.scratch, period, level + 1);
            let price = self.extra(node, gains)
                / (ladder.capacity(level + 1) - ladder.capacity(level)).clamp(1e-9 * lack, lack);
            if best.is_none_or(|(least, _)| price < least) {
                best = Some((price, node));
                self.best.copy_from_slice(&self.scratch);
            }
        }
        self.adopt(best)
    }

    /// Takes the one level out of a tier that pays best, if the tier can spare one that pays.
    pub(super) fn trim(&mut self, tier: usize, gains: &[f64], chosen: usize) -> bool {
        let space = self.draft.space;
        let mut best = None;
        for index in 0..self.open.len() {
            let (node, ladder) = (self.open[index], &space.ladders[self.open[index]]);
            if space.tier_of[node] != tier {
                continue;
            }
            for period in 0..space.periods {
                let own = self.draft.schedule(node);
                let is_step = own[period] > ladder.bottom
                    && own
                        .get(period + 1)
                        .is_none_or(|_| period == 0 || own[period] > own[period - 1]);
                let frees = |level: Level| ladder.capacity(level) - ladder.capacity(level - 1);
                if !is_step
                    || frees(own[period]) > self.draft.spare(tier)[period]
                    || self.draft.touched[..chosen].contains(&node)
                {
                    continue;
                }
                self.scratch.copy_from_slice(own);
                ladder.set(&mut self.scratch, period, own[period] - 1);
                let mut changes = own.iter().zip(&self.scratch).zip(self.draft.spare(tier));
                if changes.all(|((&old, &new), &spare)| {
                    ladder.capacity(old) - ladder.capacity(new) <= spare
                }) {
                    let extra = self.extra(node, gains);
                    let closes = self.scratch[period] == 0;
                    if extra < best.map_or(0.0, |(least, _)| least)
                        && !(closes
                            && self.covers.broken(&self.draft, node, period + 1).next().is_some())
                    {
                        best = Some((extra, node));
                        self.best.copy_from_slice(&self.scratch);
                    }
                }
            }
        }
        self.work += (5 * self.open.len() * space.periods) as u64;
        self.adopt(best)
    }

    fn adopt(&mut self, best: Option<(f64, usize)>) -> bool {
        best.inspect(|&(_, node)| self.draft.edit(node, |_, own| own.copy_from_slice(&self.best)))
            .is_some()
    }

    /// Closes a site, and makes up for it by swapping others for better placed or larger ones.
    pub(super) fn consolidate(&mut self, gains: &[f64]) -> bool {
        let space = self.draft.space;
        let Some(&node) = self.open.choose(&mut self.random) else { return false };
        self.draft.edit(node, |ladder, own| ladder.set(own, own.len() - 1, 0));
        if !self.cover_by_swaps(node) {
            return false;
        }
        let tier = space.tier_of[node];
        loop {
            let lack = -self.draft.spare(tier).iter().copied().fold(0.0, f64::min);
            if lack <= 0.0 {
                return true;
            }
            let swaps = (0..SWAPS_DRAWN).filter_map(|_| self.draw_swap(tier, lack, gains));
            let Some((_, [small, large])) = swaps.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return false;
            };
            self.replace(small, large);
        }
    }

    /// Moves other sites to where a closed one left customers with none.
    fn cover_by_swaps(&mut self, closed: usize) -> bool {
        for _ in 0..COVER_TRIES {
            let Some(set) = self.covers.broken(&self.draft, closed, usize::MAX).next() else {
                return true;
            };
            let Some(&heir) = set.nodes.choose(&mut self.random) else { break };
            self.work += 150 + self.covers.work(closed);
            if let Some(other) = self.neighbour(heir, Some(true))
                && heir != closed
                && self.covers.allow_swap(&self.draft, other, heir)
            {
                self.replace(other, heir);
            }
        }
        false
    }

    /// An open site and a larger closed one, and what swapping them costs for each unit of `lack`.
    fn draw_swap(&mut self, tier: usize, lack: f64, gains: &[f64]) -> Option<(f64, [usize; 2])> {
        let space = self.draft.space;
        self.work += 40;
        let small =
            *self.open.choose(&mut self.random).filter(|&&node| space.tier_of[node] == tier)?;
        let large = self.neighbour(small, Some(false))?;
        let level = self.draft.level(small, space.periods - 1);
        let more = space.ladders[large].capacity(1) - space.ladders[small].capacity(level);
        if more <= 0.0
            || [small, large].iter().any(|node| self.draft.touched.contains(node))
            || !self.covers.allow_swap(&self.draft, small, large)
        {
            return None;
        }
        self.scratch.fill(0);
        let closing = self.extra(small, gains);
        space.ladders[large].set(&mut self.scratch, opening(self.draft.schedule(small)), 1);
        Some(((closing + self.extra(large, gains)) / more.min(lack), [small, large]))
    }
}
