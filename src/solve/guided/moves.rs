//! Random changes to a design, mended so that each tier still holds its load.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::covers::Covers;
use super::draft::Draft;
use super::knob;
use super::ladder::{Ladder, Level, opening};
use super::space::Levels;
use crate::solve::Random;

pub struct Mover<'a> {
    pub draft: Draft<'a>,
    pub random: Random,
    pub covers: Covers,
    /// Other good designs, to copy regions from.
    pub donors: Vec<Arc<Levels>>,
    pub work: u64,
    /// The nodes that have a choice, and those of them that the kept design opens.
    choosers: Vec<usize>,
    open: Vec<usize>,
    scratch: Vec<Level>,
    best: Vec<Level>,
}

impl<'a> Mover<'a> {
    pub fn new(draft: Draft<'a>, covers: Covers, random: Random) -> Self {
        let (space, periods) = (draft.space, vec![0; draft.space.periods]);
        let choosers =
            (0..space.ladders.len()).filter(|&node| space.ladders[node].has_choice()).collect();
        let mut mover = Self {
            draft,
            random,
            covers,
            donors: Vec::new(),
            work: 0,
            choosers,
            open: Vec::new(),
            scratch: periods.clone(),
            best: periods,
        };
        mover.keep();
        mover
    }

    pub fn keep(&mut self) {
        self.draft.keep();
        self.open.clear();
        self.open.extend(self.choosers.iter().filter(|&&node| self.draft.is_ever_open(node)));
        self.work += 10 * self.draft.levels.len() as u64;
    }

    /// Changes the draft, and tells whether the result is worth a look. `gains` guides the mending.
    pub fn propose(&mut self, gains: &[f64]) -> bool {
        self.work += 200;
        if !(self.random.random_bool(knob(28, 0.35)) && self.graft()) {
            self.change();
        }
        while self.random.random_bool(crate::solve::guided::knob(0, 0.35)) {
            self.change();
        }
        let chosen = self.draft.touched.len();
        if !self.mend(gains, chosen) {
            return false;
        }
        if chosen > 0 && self.random.random_bool(crate::solve::guided::knob(1, 0.7)) {
            let tier = self.draft.space.tier_of[self.draft.touched[0]];
            while self.trim(tier, gains, chosen) {}
        }
        for index in 0..self.draft.touched.len() {
            self.draft.edit(self.draft.touched[index], Ladder::hasten);
        }
        true
    }

    fn change(&mut self) {
        self.work += 80;
        // Later changes mostly stay near the first, where they can make up for it.
        let near = self.draft.touched.first().copied().filter(|_| self.random.random_bool(0.7));
        let from = if self.open.is_empty() || self.random.random_bool(0.15) {
            &self.choosers
        } else {
            &self.open
        };
        let Some(&any) = from.choose(&mut self.random) else { return };
        let node = near.and_then(|first| self.neighbour(first, None)).unwrap_or(any);
        let periods = self.draft.space.periods;
        let period = self.random.random_range(0..periods);
        let can_expand = self.draft.space.ladders[node].steps.len() > 2;
        match self.random.random_range(0..if can_expand { 10 } else { 6 }) {
            _ if !self.draft.is_ever_open(node) => self.open(node),
            0 => self.reopen(node, periods),
            1 if periods > 1 => self.reopen(node, period),
            1..=5 => self.hand_over(node),
            6 | 7 => {
                let by = if self.random.random() { 1 } else { -1 };
                self.resize(node, period, by);
            }
            _ => {
                self.resize(node, period, -1);
                let period = if self.random.random_bool(0.7) {
                    period
                } else {
                    self.random.random_range(0..periods)
                };
                self.neighbour(node, Some(true))
                    .into_iter()
                    .for_each(|other| self.resize(other, period, 1));
            }
        }
    }

    /// Copies from a donor the schedules of a site where it differs, and of the sites most like it.
    fn graft(&mut self) -> bool {
        let Some(donor) = self.donors.choose(&mut self.random).cloned() else { return false };
        let space = self.draft.space;
        let differs =
            |draft: &Draft<'_>, node: usize| draft.schedule(node) != &donor[space.cells(node)];
        let first = self.random.random_range(0..space.ladders.len().max(1));
        let Some(centre) =
            (first..space.ladders.len()).chain(0..first).find(|&node| differs(&self.draft, node))
        else {
            return false;
        };
        let (mut left, with_partners): (u32, bool) =
            (self.random.random_range(2..=knob(29, 7.0) as u32), self.random.random());
        for &node in std::iter::once(&centre).chain(&space.alike[centre]) {
            self.work += 8;
            if differs(&self.draft, node) {
                let partners = space.pairs_of[node]
                    .iter()
                    .filter(|_| with_partners)
                    .flat_map(|&pair| space.pairs[pair].nodes);
                for node in partners.chain([node]) {
                    self.draft.edit(node, |_, own| own.copy_from_slice(&donor[space.cells(node)]));
                }
                left -= 1;
                if left == 0 {
                    break;
                }
            }
        }
        true
    }

    /// Another node of the tier, more likely one that is alike.
    fn neighbour(&mut self, node: usize, is_open: Option<bool>) -> Option<usize> {
        let alike = &self.draft.space.alike[node];
        (0..6).find_map(|_| {
            let rank = self.random.random::<f64>().powi(crate::solve::guided::knob(2, 3.0) as i32)
                * alike.len() as f64;
            alike.get(rank as usize).copied().filter(|&other| {
                is_open.is_none_or(|is_open| self.draft.is_ever_open(other) == is_open)
            })
        })
    }

    fn partner(&mut self, node: usize) -> Option<usize> {
        let space = self.draft.space;
        let [first, second] = space.pairs[*space.pairs_of[node].choose(&mut self.random)?].nodes;
        self.random.random::<bool>().then_some(first + second - node)
    }

    fn resize(&mut self, node: usize, period: usize, by: i16) {
        let rungs = self.draft.space.ladders[node].steps.len() as i16;
        let by = if rungs > 12 && self.random.random() {
            by * self.random.random_range(1..rungs / 4)
        } else {
            by
        };
        match self.random.random() {
            true => self.draft.edit(node, |ladder, own| ladder.shift(own, period, by)),
            false => self.draft.edit(node, |ladder, own| {
                ladder.set(own, period, own[period].saturating_add_signed(by))
            }),
        }
    }

    fn open(&mut self, node: usize) {
        let period = if self.random.random_bool(0.6) {
            0
        } else {
            self.random.random_range(0..self.draft.space.periods)
        };
        self.reopen(node, period);
        if let Some(model) = self.neighbour(node, Some(true)).filter(|_| self.random.random()) {
            self.imitate(node, model);
        }
    }

    /// Moves a site's opening, and perhaps its partner's; past the last period is never.
    fn reopen(&mut self, node: usize, period: usize) {
        for node in self.partner(node).into_iter().chain([node]) {
            self.draft.edit(node, |ladder, own| match period > opening(own) {
                true => ladder.set(own, period - 1, 0),
                false if period < own.len() => ladder.set(own, period, own[period].max(1)),
                false => {}
            });
        }
    }

    /// Gives a site the schedule that comes nearest to another's capacities.
    fn imitate(&mut self, node: usize, model: usize) {
        self.scratch.copy_from_slice(self.draft.schedule(model));
        let (wanted, source) = (&self.scratch, &self.draft.space.ladders[model]);
        self.draft.edit(node, |ladder, own| {
            for period in opening(wanted)..own.len() {
                let before = if period > 0 { own[period - 1] } else { 0 };
                ladder.set(
                    own,
                    period,
                    ladder.level_near(source.capacity(wanted[period])).max(before),
                );
            }
        });
    }

    /// Closes a site in favour of one that was closed, and perhaps their partners likewise.
    fn hand_over(&mut self, node: usize) {
        let Some(heir) = self.neighbour(node, Some(false)) else { return };
        self.replace(node, heir);
        match (self.partner(node).filter(|&own| self.draft.is_ever_open(own)), self.partner(heir)) {
            (own, Some(theirs)) if !self.draft.is_ever_open(theirs) => {
                own.or_else(|| self.neighbour(theirs, Some(true)))
                    .into_iter()
                    .for_each(|own| self.replace(own, theirs));
            }
            (Some(own), _) if self.random.random() => {
                self.neighbour(own, Some(false))
                    .into_iter()
                    .for_each(|heir| self.replace(own, heir));
            }
            _ => {}
        }
    }

    fn replace(&mut self, node: usize, heir: usize) {
        self.imitate(heir, node);
        self.draft.edit(node, |ladder, own| ladder.set(own, own.len() - 1, 0));
    }

    /// Opens and expands sites until every customer has one and every tier holds its load, or
    /// fails. The first `chosen` touched nodes were changed on purpose and are a last resort.
    pub fn mend(&mut self, gains: &[f64], chosen: usize) -> bool {
        let space = self.draft.space;
        for index in 0..self.draft.touched.len() {
            let node = self.draft.touched[index];
            while let Some((nodes, period)) =
                self.covers.broken(&self.draft, node, opening(self.draft.schedule(node)))
            {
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
            (&space.alike[node], knob(30, 10.0) as usize)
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
    fn trim(&mut self, tier: usize, gains: &[f64], chosen: usize) -> bool {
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
                        && !(closes && self.covers.broken(&self.draft, node, period + 1).is_some())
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
}
