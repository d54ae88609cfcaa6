//! Changes to one site's schedule that keep it allowed.

use crate::formulation::{Level, SiteOptions};

impl SiteOptions {
    /// Sets one period's level as nearly as is allowed, and changes the others as little as it must.
    #[inline]
    pub(super) fn set(&self, schedule: &mut [Level], period: usize, level: Level) {
        schedule[period] = level.clamp(self.lowest, self.highest[period]);
        for earlier in (0..period).rev() {
            let next = schedule[earlier + 1];
            schedule[earlier] =
                schedule[earlier].clamp(self.lowest_before(earlier + 1, next), next);
        }
        for later in period + 1..schedule.len() {
            let before = schedule[later - 1];
            schedule[later] = schedule[later].clamp(before, self.highest_after(later, before));
        }
    }

    /// Makes any levels an allowed schedule that holds as much, as far as one can.
    pub(super) fn repair(&self, schedule: &mut [Level]) {
        let wanted = schedule.to_vec();
        schedule.fill(self.lowest);
        for (period, level) in wanted.into_iter().enumerate() {
            self.set(schedule, period, level.max(schedule[period]));
        }
    }

    /// Moves the levels from a period on up or down together.
    pub(super) fn shift(&self, schedule: &mut [Level], first: usize, by: i32) {
        for count in 0..schedule.len() - first {
            // In this order, no step of the loop undoes an earlier one.
            let period = if by > 0 { schedule.len() - 1 - count } else { first + count };
            self.set(schedule, period, schedule[period].saturating_add_signed(by));
        }
    }

    /// Takes steps earlier where they cost no more then. More capacity never hurts the routing.
    pub(super) fn hasten(&self, schedule: &mut [Level]) {
        for period in (0..schedule.len() - 1).rev() {
            let is_cheaper =
                self.terms[period].expansion_cost <= self.terms[period + 1].expansion_cost;
            if is_cheaper && schedule[period] > 0 {
                let before = if period > 0 { schedule[period - 1] } else { 0 };
                schedule[period] = schedule[period + 1].min(self.highest_after(period, before));
            }
        }
    }

    /// The open level whose capacity is nearest to this.
    pub(super) fn level_near(&self, capacity: f64) -> Level {
        let above = self.level_for(capacity).clamp(1, self.top());
        let is_lower_nearer =
            above > 1 && capacity - self.capacity(above - 1) < self.capacity(above) - capacity;
        above - Level::from(is_lower_nearer)
    }
}
