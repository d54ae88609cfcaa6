//! Random changes to a design.

pub mod covers;
pub mod draft;
mod outlets;
mod repair;
mod side_rows;

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::moves::covers::Covers;
use super::moves::draft::Draft;
use crate::formulation::{Level, Levels, open_span, opening};
use crate::meter::{Meter, Work};
use crate::parameters::Moves;
use crate::random::Random;

/// What can be done to an open site.
#[derive(Clone, Copy)]
enum Change {
    Close,
    Retime,
    Replace,
    Resize,
    /// Shrink it, and expand a neighbour.
    Transfer,
}

impl Change {
    fn draw(parameters: &Moves, can_expand: bool, random: &mut Random) -> Self {
        let odds = [
            (Self::Close, parameters.close_odds),
            (Self::Retime, parameters.retime_odds),
            (Self::Replace, parameters.replace_odds),
            (Self::Resize, if can_expand { parameters.resize_odds } else { 0 }),
            (Self::Transfer, if can_expand { parameters.transfer_odds } else { 0 }),
        ];
        let mut mark = random.random_range(0..odds.iter().map(|own| own.1).sum::<usize>());
        for (change, own) in odds {
            if mark < own {
                return change;
            }
            mark -= own;
        }
        Self::Replace
    }
}

pub struct Mover<'a> {
    pub draft: Draft<'a>,
    parameters: &'a Moves,
    pub random: Random,
    pub covers: Covers,
    /// Other good designs, to copy regions from.
    pub donors: Vec<Arc<Levels>>,
    pub meter: Meter,
    /// The nodes that have a choice, and those of them that the kept design opens.
    choosers: Vec<usize>,
    pub(super) open: Vec<usize>,
    /// Room for a schedule that is being tried, and for the best one so far.
    pub(super) trial: Vec<Level>,
    pub(super) best: Vec<Level>,
}

impl<'a> Mover<'a> {
    pub fn new(draft: Draft<'a>, covers: Covers, random: Random) -> Self {
        let space = draft.space;
        let mut mover = Self {
            draft,
            parameters: &space.parameters.moves,
            random,
            covers,
            donors: Vec::new(),
            meter: Meter::default(),
            choosers: (0..space.sites.len())
                .filter(|&node| space.sites[node].has_choice())
                .collect(),
            open: Vec::new(),
            trial: vec![0; space.periods],
            best: vec![0; space.periods],
        };
        mover.keep();
        mover
    }

    pub fn keep(&mut self) {
        self.draft.keep();
        self.open.clear();
        self.open.extend(self.choosers.iter().filter(|&&node| self.draft.is_ever_open(node)));
        self.meter.charge(Work::Acceptance, self.draft.levels.len());
    }

    /// Changes the draft, and tells whether the result is worth a look. `gains` guides the repair.
    pub fn propose(&mut self, gains: &[f64]) -> bool {
        self.meter.charge(Work::Move, 1);

        if !(self.random.random_bool(self.parameters.region_copies) && self.copy_region()) {
            self.change();
        }
        while self.random.random_bool(self.parameters.further_changes) {
            self.change();
        }
        self.follow_outlets();
        let chosen = self.draft.touched.len();
        if !self.repair(gains, chosen) {
            return false;
        }
        if chosen > 0 && self.random.random_bool(self.parameters.trims) {
            let tier = self.draft.space.tier_of[self.draft.touched[0]];
            while self.trim(tier, gains, chosen) {}
        }
        if self.parameters.takes_steps_early {
            self.take_steps_early();
        }
        self.fit_outlets();
        true
    }

    fn take_steps_early(&mut self) {
        for index in 0..self.draft.touched.len() {
            let node = self.draft.touched[index];
            self.trial.copy_from_slice(self.draft.schedule(node));
            self.draft.space.sites[node].hasten(&mut self.trial);
            if self.trial != self.draft.schedule(node) && !self.draft.objects_to(node, &self.trial)
            {
                self.draft.edit(node, |_, own| own.copy_from_slice(&self.trial));
            }
        }
    }

    fn change(&mut self) {
        self.meter.charge(Work::SiteChange, 1);

        let Some(node) = self.pick_site() else { return };
        if !self.draft.is_ever_open(node) {
            return self.open_site(node);
        }
        let periods = self.draft.space.periods;
        let period = self.any_period();
        if self.draft.space.sites[node].may_close()
            && self.random.random_bool(self.parameters.closings)
        {
            return self.move_closing(node);
        }
        let can_expand = self.draft.space.sites[node].can_expand();
        match Change::draw(self.parameters, can_expand, &mut self.random) {
            Change::Close => self.move_opening(node, periods),
            Change::Retime if periods > 1 => self.move_opening(node, period),
            Change::Retime | Change::Replace => self.hand_over(node),
            Change::Resize => {
                let sign = if self.random.random() { 1 } else { -1 };
                self.resize(node, period, sign);
            }
            Change::Transfer => {
                self.resize(node, period, -1);
                let period = if self.random.random_bool(self.parameters.same_period_transfers) {
                    period
                } else {
                    self.any_period()
                };
                if let Some(other) = self.neighbour(node, Some(true)) {
                    self.resize(other, period, 1);
                }
            }
        }
    }

    fn pick_site(&mut self) -> Option<usize> {
        let near = self
            .draft
            .touched
            .first()
            .copied()
            .filter(|_| self.random.random_bool(self.parameters.nearby_changes));
        let may_be_closed =
            self.open.is_empty() || self.random.random_bool(self.parameters.any_site);
        let any =
            *if may_be_closed { &self.choosers } else { &self.open }.choose(&mut self.random)?;
        Some(near.and_then(|first| self.neighbour(first, None)).unwrap_or(any))
    }

    fn any_period(&mut self) -> usize {
        self.random.random_range(0..self.draft.space.periods)
    }

    /// Copies from a donor the schedules of a site where it differs, and of the sites most like it.
    fn copy_region(&mut self) -> bool {
        let Some(donor) = self.donors.choose(&mut self.random).cloned() else { return false };
        let space = self.draft.space;
        let differs =
            |draft: &Draft<'_>, node: usize| draft.schedule(node) != &donor[space.cells(node)];
        let first = self.random.random_range(0..space.sites.len().max(1));
        let mut nodes = (first..space.sites.len()).chain(0..first);
        let Some(centre) = nodes.find(|&node| differs(&self.draft, node)) else { return false };
        let mut left = self.random.random_range(2..=self.parameters.most_copied_sites);
        let with_partners: bool = self.random.random();
        for &node in std::iter::once(&centre).chain(&space.alike[centre]) {
            self.meter.charge(Work::DonorComparison, 1);

            if !differs(&self.draft, node) {
                continue;
            }
            let pairs = space.savings_of[node].iter().filter(|_| with_partners);
            for node in pairs.flat_map(|&pair| space.savings[pair].nodes).chain([node]) {
                self.draft.copy(node, &donor);
            }
            left -= 1;
            if left == 0 {
                break;
            }
        }
        true
    }

    /// Another node of the tier, more likely one that is alike.
    fn neighbour(&mut self, node: usize, is_open: Option<bool>) -> Option<usize> {
        let alike = &self.draft.space.alike[node];
        (0..self.parameters.neighbour_draws).find_map(|_| {
            let draw: f64 = self.random.random();
            let other = *alike.get((draw * draw * draw * alike.len() as f64) as usize)?;
            is_open.is_none_or(|is_open| self.draft.is_ever_open(other) == is_open).then_some(other)
        })
    }

    /// Half of the time, a site with which this one would save.
    fn partner(&mut self, node: usize) -> Option<usize> {
        let space = self.draft.space;
        let [first, second] =
            space.savings[*space.savings_of[node].choose(&mut self.random)?].nodes;
        (self.parameters.moves_partners && self.random.random()).then_some(first + second - node)
    }

    fn resize(&mut self, node: usize, period: usize, sign: i32) {
        let top = self.draft.space.sites[node].top();
        let is_leap = top > self.parameters.few_levels && self.random.random();
        // Every order of magnitude up to half of the range is as likely.
        let steps =
            if is_leap { libm::pow(f64::from(top / 2), self.random.random()) as i32 } else { 1 };
        let by = sign * steps;
        match self.random.random() {
            true => self.draft.edit(node, |site, own| site.shift(own, period, by)),
            false => self.draft.edit(node, |site, own| {
                site.set(own, period, own[period].saturating_add_signed(by))
            }),
        }
    }

    fn open_site(&mut self, node: usize) {
        let period = if self.random.random_bool(self.parameters.early_openings) {
            0
        } else {
            self.any_period()
        };
        self.move_opening(node, period);
        if let Some(model) = self.neighbour(node, Some(true)).filter(|_| self.random.random()) {
            self.imitate(node, model);
        }
    }

    /// Moves a site's opening, and perhaps its partner's; past the last period is never.
    fn move_opening(&mut self, node: usize, period: usize) {
        for node in self.partner(node).into_iter().chain([node]) {
            self.draft.edit(node, |site, own| match period > opening(own) {
                true if period >= open_span(own).end => site.shut(own),
                true => site.set(own, period - 1, 0),
                false if period < own.len() => site.set(own, period, own[period].max(1)),
                false => {}
            });
        }
    }

    /// Moves a site's closing. Half of the time another takes over from it then, or hands back.
    fn move_closing(&mut self, node: usize) {
        let periods = self.draft.space.periods;
        let old = open_span(self.draft.schedule(node)).end;
        let new = self.random.random_range(1..=periods);
        self.draft.edit(node, |site, own| site.close_from(own, new));
        let Some(other) = self.neighbour(node, Some(new >= old)).filter(|_| self.random.random())
        else {
            return;
        };
        self.draft.edit(other, |site, own| match new {
            _ if new < old => site.set(own, new, own[new].max(1)),
            _ if site.lowest == 0 => site.set(own, new - 1, 0),
            _ => site.close_from(own, old),
        });
    }

    /// Gives a site the schedule that comes nearest to another's capacities.
    fn imitate(&mut self, node: usize, model: usize) {
        self.trial.copy_from_slice(self.draft.schedule(model));
        let wanted = &self.trial;
        let source = &self.draft.space.sites[model];
        self.draft.edit(node, |site, own| {
            for period in open_span(wanted) {
                let before = if period > 0 { own[period - 1] } else { 0 };
                site.set(own, period, site.level_near(source.capacity(wanted[period])).max(before));
            }
            site.close_from(own, open_span(wanted).end);
        });
    }

    /// Closes a site in favour of one that was closed, and perhaps their partners likewise.
    fn hand_over(&mut self, node: usize) {
        let Some(successor) = self.neighbour(node, Some(false)) else { return };
        self.replace(node, successor);
        let own_partner = self.partner(node).filter(|&own| self.draft.is_ever_open(own));
        let new_partner = self.partner(successor).filter(|&new| !self.draft.is_ever_open(new));
        let pair = match (own_partner, new_partner) {
            (own, Some(new)) => own.or_else(|| self.neighbour(new, Some(true))).zip(Some(new)),
            (Some(own), None) if self.random.random() => {
                Some(own).zip(self.neighbour(own, Some(false)))
            }
            _ => None,
        };
        if let Some((own, new)) = pair {
            self.replace(own, new);
        }
    }

    fn replace(&mut self, node: usize, successor: usize) {
        self.imitate(successor, node);
        self.draft.edit(node, |site, own| site.shut(own));
    }
}
