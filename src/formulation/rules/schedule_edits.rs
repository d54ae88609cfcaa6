//! Changes to one site's schedule that keep it allowed.

use crate::formulation::{Level, SiteOptions, open_span};

impl SiteOptions {
    /// Sets one period's level as nearly as is allowed, and changes the others as little as it must.
    #[inline]
    pub fn set(&self, schedule: &mut [Level], period: usize, level: Level) {
        if !self.may_close() {
            return self.set_rising(schedule, period, level);
        }
        let span = open_span(schedule);
        if level == 0 {
            match span.contains(&period) {
                true if self.lowest > 0 => self.close_from(schedule, period),
                true => schedule[..=period].fill(0),
                false => return,
            }
            return self.limit_steps(schedule);
        }
        // A site that reopens after its closing keeps what it had.
        let level = if period >= span.end { level.max(schedule[span.end - 1]) } else { level };
        self.close_from(schedule, schedule.len());
        self.set_rising(schedule, period, level);
        self.close_from(schedule, span.end.max(period + 1));
    }

    /// Moves the closing to a period, as nearly as is allowed. Past the last period is never.
    pub fn close_from(&self, schedule: &mut [Level], period: usize) {
        let span = open_span(schedule);
        let end = period.max(self.first_closing);
        if span.is_empty() {
            schedule[..end].fill(self.lowest);
        } else if end > span.end {
            let last = schedule[span.end - 1];
            schedule[span.end..end].fill(last);
        } else {
            schedule[end..].fill(0);
        }
    }

    /// Keeps the site closed in every period in which it may be.
    pub fn shut(&self, schedule: &mut [Level]) {
        if self.lowest == 0 { schedule.fill(0) } else { self.close_from(schedule, 0) }
    }

    /// Lowers each level to what the one before allows.
    fn limit_steps(&self, schedule: &mut [Level]) {
        for period in open_span(schedule) {
            let before = self.level_before(schedule, period);
            schedule[period] = schedule[period].min(self.highest_after(period, before));
        }
    }

    /// For a schedule that does not close.
    #[inline]
    fn set_rising(&self, schedule: &mut [Level], period: usize, level: Level) {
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
    pub fn repair(&self, schedule: &mut [Level]) {
        let wanted = schedule.to_vec();
        let end = wanted.iter().rposition(|&level| level > 0).map_or(0, |last| last + 1);
        schedule.fill(self.lowest);
        for (period, level) in wanted.into_iter().enumerate() {
            self.set_rising(schedule, period, level.max(schedule[period]));
        }
        self.close_from(schedule, end);
    }

    /// Moves the levels from a period on up or down together.
    pub fn shift(&self, schedule: &mut [Level], first: usize, by: i32) {
        for count in 0..schedule.len() - first {
            // In this order, no step of the loop undoes an earlier one.
            let period = if by > 0 { schedule.len() - 1 - count } else { first + count };
            self.set(schedule, period, schedule[period].saturating_add_signed(by));
        }
    }

    /// Takes steps earlier where they cost no more then. More capacity never hurts the routing.
    pub fn hasten(&self, schedule: &mut [Level]) {
        for period in (0..schedule.len() - 1).rev() {
            let is_cheaper =
                self.terms[period].expansion_cost <= self.terms[period + 1].expansion_cost;
            if is_cheaper && schedule[period] > 0 && schedule[period + 1] > 0 {
                let before = if period > 0 { schedule[period - 1] } else { 0 };
                schedule[period] = schedule[period + 1].min(self.highest_after(period, before));
            }
        }
    }

    /// The open level whose capacity is nearest to this.
    pub fn level_near(&self, capacity: f64) -> Level {
        let above = self.level_for(capacity).clamp(1, self.top());
        let is_lower_nearer =
            above > 1 && capacity - self.capacity(above - 1) < self.capacity(above) - capacity;
        above - Level::from(is_lower_nearer)
    }
}
