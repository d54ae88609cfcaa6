//! One site's choices, as a level in each period: 0 closed, 1 open, and higher with expansion.

use crate::model::{PeriodTerms, Site, Status};

pub type Level = u16;

/// A site with more useful expansion steps than this takes them several at a time.
const MOST_RUNGS: u64 = 100;

pub struct Ladder {
    /// By level: the steps taken so far.
    pub steps: Vec<u64>,
    /// By level, and no more than the site could ever use.
    pub capacities: Vec<f64>,
    /// By period: the highest level that can be reached.
    pub tops: Vec<Level>,
    /// 1 for a site that is open from the start.
    pub bottom: Level,
    pub terms: Vec<PeriodTerms>,
}

impl Ladder {
    /// Each count of steps in `wanted` gets a level.
    pub fn new(site: &Site, most_load: f64, wanted: &[u64]) -> Self {
        let is_useful = site.expansion_size > 0.0 && site.capacity < most_load;
        let useful = if is_useful {
            ((most_load - site.capacity) / site.expansion_size).ceil() as u64
        } else {
            0
        };
        let useful = wanted.iter().copied().fold(useful, u64::max);
        let full: Vec<_> =
            site.in_period.ids().map(|period| site.most_steps_by(period).min(useful)).collect();
        let most = full.last().copied().unwrap_or(0);
        let mut steps: Vec<_> = (0..=most)
            .step_by(most.div_ceil(MOST_RUNGS).max(1) as usize)
            .chain(full.iter().chain(wanted).copied())
            .collect();
        steps.sort_unstable();
        steps.dedup();
        let tops = full
            .iter()
            .map(|&full| steps.partition_point(|&steps| steps <= full) as Level)
            .collect();
        let open = steps.iter().map(|&steps| site.capacity_after(steps).min(most_load));
        let capacities = std::iter::once(0.0).chain(open).collect();
        steps.insert(0, 0);
        Self {
            steps,
            capacities,
            tops,
            bottom: (site.status == Status::Open).into(),
            terms: site.in_period.to_vec(),
        }
    }

    pub fn has_choice(&self) -> bool {
        self.tops.last() > Some(&self.bottom)
    }

    pub fn can_expand(&self) -> bool {
        self.steps.len() > 2
    }

    #[inline]
    pub fn capacity(&self, level: Level) -> f64 {
        self.capacities[usize::from(level)]
    }

    #[inline]
    pub fn steps_between(&self, from: Level, to: Level) -> u64 {
        self.steps[usize::from(to)] - self.steps[usize::from(from)]
    }

    #[inline]
    fn allows(&self, period: usize, from: Level, to: Level) -> bool {
        self.steps_between(from, to) <= self.terms[period].max_expansions.into()
    }

    /// What a schedule costs, hybrid savings aside.
    #[inline]
    pub fn cost(&self, schedule: &[Level]) -> f64 {
        let (mut cost, mut before) = (0.0, 0);
        for (&level, terms) in schedule.iter().zip(&self.terms).filter(|&(&level, _)| level > 0) {
            cost += terms.operating_cost
                + self.steps_between(before, level) as f64 * terms.expansion_cost;
            cost += if before == 0 { terms.opening_cost } else { 0.0 };
            before = level;
        }
        cost
    }

    /// Sets one period's level as nearly as is allowed, and changes the others as little as it must.
    pub fn set(&self, schedule: &mut [Level], period: usize, level: Level) {
        let level = level.clamp(self.bottom, self.tops[period]);
        schedule[period] = level;
        for earlier in (0..period).rev() {
            schedule[earlier] = schedule[earlier].min(schedule[earlier + 1]);
            while !self.allows(earlier + 1, schedule[earlier], schedule[earlier + 1]) {
                schedule[earlier] += 1;
            }
        }
        for later in period + 1..schedule.len() {
            schedule[later] = schedule[later].max(schedule[later - 1]);
            while !self.allows(later, schedule[later - 1], schedule[later]) {
                schedule[later] -= 1;
            }
        }
    }

    /// Moves the levels from a period on up or down together.
    pub fn shift(&self, schedule: &mut [Level], period: usize, by: i16) {
        let moved = |level: Level| level.saturating_add_signed(by);
        if by > 0 {
            for period in (period..schedule.len()).rev() {
                self.set(schedule, period, moved(schedule[period]));
            }
        } else {
            for period in period..schedule.len() {
                self.set(schedule, period, moved(schedule[period]));
            }
        }
    }

    /// Takes steps earlier where they cost no more then. More capacity never hurts the routing.
    pub fn hasten(&self, schedule: &mut [Level]) {
        for period in (1..schedule.len()).rev() {
            let is_cheaper =
                self.terms[period - 1].expansion_cost <= self.terms[period].expansion_cost;
            let before = if period > 1 { schedule[period - 2] } else { 0 };
            while is_cheaper
                && (1..schedule[period]).contains(&schedule[period - 1])
                && self.allows(period - 1, before, schedule[period - 1] + 1)
            {
                schedule[period - 1] += 1;
            }
        }
    }

    /// The open level whose capacity is nearest to this.
    pub fn level_near(&self, capacity: f64) -> Level {
        let above = (1 + self.capacities[1..].partition_point(|&own| own < capacity))
            .min(self.capacities.len() - 1);
        let is_lower_nearer =
            above > 1 && capacity - self.capacities[above - 1] < self.capacities[above] - capacity;
        (above - usize::from(is_lower_nearer)) as Level
    }
}

/// The first open period, or the number of periods if there is none.
#[inline]
pub fn opening(schedule: &[Level]) -> usize {
    schedule.iter().take_while(|&&level| level == 0).count()
}
