//! Random changes to a design.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::covers::Covers;
use super::draft::Draft;
use super::ladder::{Ladder, Level, opening};
use super::space::Levels;
use crate::solve::Random;

/// The shares of moves that begin with a graft, that go on to a further change, that end by
/// trimming, and that consolidate if the mover does so at all.
const GRAFTS: f64 = 0.35;
const FURTHER_CHANGES: f64 = 0.35;
const TRIMS: f64 = 0.7;
const CONSOLIDATIONS: f64 = 0.03;
const MOST_GRAFTED: u32 = 7;

pub struct Mover<'a> {
    pub draft: Draft<'a>,
    pub random: Random,
    pub covers: Covers,
    /// Other good designs, to copy regions from.
    pub donors: Vec<Arc<Levels>>,
    /// Whether some moves try to do with one site fewer.
    pub consolidates: bool,
    pub work: u64,
    /// The nodes that have a choice, and those of them that the kept design opens.
    choosers: Vec<usize>,
    pub(super) open: Vec<usize>,
    pub(super) scratch: Vec<Level>,
    pub(super) best: Vec<Level>,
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
            consolidates: false,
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
        if self.consolidates && self.random.random_bool(CONSOLIDATIONS) {
            return self.consolidate(gains);
        }
        if !(self.random.random_bool(GRAFTS) && self.graft()) {
            self.change();
        }
        while self.random.random_bool(FURTHER_CHANGES) {
            self.change();
        }
        let chosen = self.draft.touched.len();
        if !self.mend(gains, chosen) {
            return false;
        }
        if chosen > 0 && self.random.random_bool(TRIMS) {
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
        let can_expand = self.draft.space.ladders[node].can_expand();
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
            (self.random.random_range(2..=MOST_GRAFTED), self.random.random());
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
    pub(super) fn neighbour(&mut self, node: usize, is_open: Option<bool>) -> Option<usize> {
        let alike = &self.draft.space.alike[node];
        (0..6).find_map(|_| {
            let rank = self.random.random::<f64>().powi(3) * alike.len() as f64;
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

    pub(super) fn replace(&mut self, node: usize, heir: usize) {
        self.imitate(heir, node);
        self.draft.edit(node, |ladder, own| ladder.set(own, own.len() - 1, 0));
    }
}
