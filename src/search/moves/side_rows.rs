//! Greedy steps that bring a changed design back within its counts and budgets.

use rand::Rng;

use super::Mover;
use super::repair::BestTrial;
use crate::formulation::{Counted, Level};
use crate::meter::Work;

/// A change to one site's schedule, at the period of a side row.
#[derive(Clone, Copy)]
enum Relief {
    Shut,
    OpenLater,
    CloseNow,
    OpenNow,
    /// One step fewer by then.
    Postpone,
    /// Reach the level in the period before.
    Advance,
}

impl Mover<'_> {
    /// Makes the change that is cheapest for what it takes off a row's excess, if any does.
    pub(super) fn relieve(&mut self, index: usize, gains: &[f64], chosen: usize) -> bool {
        let row = &self.draft.space.model.side_rows[index];
        let reliefs: &[Relief] = match row.counted {
            Counted::OpenSites => &[Relief::Shut, Relief::OpenLater, Relief::CloseNow],
            Counted::NegatedOpenSites => &[Relief::OpenNow],
            Counted::Outlay => &[Relief::Shut, Relief::Postpone, Relief::Advance],
        };
        let excess = self.draft.excess(index);
        let first = self.random.random_range(0..row.nodes.len().max(1));
        let mut left = self.parameters.compared_reliefs;
        let mut best = None;
        for &node in row.nodes[first..].iter().chain(&row.nodes[..first]) {
            self.meter.charge(Work::ReliefScan, 1);

            let is_open = self.draft.level(node, row.period) > 0;
            if is_open == (row.counted == Counted::NegatedOpenSites)
                || self.draft.touched[..chosen].contains(&node)
            {
                continue;
            }
            let mut could_help = false;
            for &relief in reliefs {
                self.try_relief(node, row.period, relief);
                let relieved = excess - self.draft.excess_with(index, node, &self.trial);
                if relieved > 0.0 && !self.draft.objects_to(node, &self.trial) {
                    let price = self.net_cost_of_trial(node, gains) / relieved;
                    self.note_trial(&mut best, BestTrial { node, price });
                    could_help = true;
                }
            }
            left -= usize::from(could_help);
            if left == 0 {
                break;
            }
        }
        self.adopt(best)
    }

    fn try_relief(&mut self, node: usize, period: usize, relief: Relief) {
        let site = &self.draft.space.sites[node];
        let level = self.draft.level(node, period);
        let trial = &mut self.trial;
        trial.copy_from_slice(self.draft.schedule(node));
        self.meter.charge(Work::Relief, 1);

        match relief {
            Relief::Shut => site.shut(trial),
            Relief::OpenLater => site.set(trial, period, 0),
            Relief::CloseNow => site.close_from(trial, period),
            Relief::OpenNow => site.set(trial, period, 1),
            Relief::Postpone => site.set(trial, period, level - 1),
            Relief::Advance if period > 0 => {
                let before = self.draft.level(node, period - 1);
                site.set(trial, period - 1, level.min(before + 1));
            }
            Relief::Advance => {}
        }
    }

    /// Tries to reach a level earlier, where a budget may have room. Tells whether one has.
    pub(super) fn try_earlier(&mut self, node: usize, period: usize, level: Level) -> bool {
        (0..period).rev().any(|earlier| {
            self.try_level(node, earlier, self.draft.level(node, earlier) + 1);
            if self.trial[period] < level {
                self.draft.space.sites[node].set(&mut self.trial, period, level);
            }
            self.meter.charge(Work::TrialSchedule, 1);

            !self.draft.objects_to(node, &self.trial)
        })
    }
}
