//! When a site may open and expand, and what that costs.
//!
//! A site's *schedule* is its level in each period. Levels never fall, and rise by at most a
//! period's `max_expansions` beyond the opening. Its cost is a sum over the steps from one period's
//! level to the next, so the schedules are the paths through a small layered graph.

use crate::model::{Design, Id, Network, PeriodId, PeriodTerms, SiteId, Status};

/// 0 is closed, 1 open, and each expansion step so far adds one.
pub type Level = u32;

pub struct SiteOptions {
    pub site: SiteId,
    /// 1 for a site that must be open from the start.
    pub lowest: Level,
    /// By period: the highest level that can be reached and be of use.
    pub highest: Vec<Level>,
    /// By period.
    pub terms: Vec<PeriodTerms>,
    /// Before expansion; infinite if unlimited.
    pub base_capacity: f64,
    pub step_size: f64,
    /// No plan needs more capacity in any period.
    most_load: f64,
}

/// The first open period, or the number of periods if there is none.
#[inline]
pub fn opening(schedule: &[Level]) -> usize {
    schedule.iter().take_while(|&&level| level == 0).count()
}

/// The expansion steps between two levels.
#[inline]
fn steps(from: Level, to: Level) -> u32 {
    to.saturating_sub(from.max(1))
}

impl SiteOptions {
    pub fn new(network: &Network, id: SiteId, most_load: f64) -> Self {
        let site = &network.sites[id];
        let mut options = Self {
            site: id,
            lowest: Level::from(site.status == Status::Open),
            highest: Vec::new(),
            terms: site.in_period.to_vec(),
            base_capacity: site.capacity,
            step_size: site.expansion_size,
            most_load,
        };
        let useful = if options.step_size > 0.0 { options.level_for(most_load).max(1) } else { 1 };
        let mut level: Level = 1;
        for terms in &options.terms {
            level = level.saturating_add(terms.max_expansions).min(useful);
            options.highest.push(if site.status == Status::Closed { 0 } else { level });
        }
        options
    }

    /// The highest level of any period.
    #[inline]
    pub fn top(&self) -> Level {
        self.highest.last().copied().unwrap_or(0)
    }

    pub fn has_choice(&self) -> bool {
        self.top() > self.lowest
    }

    pub fn can_expand(&self) -> bool {
        self.top() > 1
    }

    /// No more than the site could ever use.
    #[inline]
    pub fn capacity(&self, level: Level) -> f64 {
        if level == 0 {
            return 0.0;
        }
        let built = self.base_capacity + f64::from(level - 1) * self.step_size;
        if built < self.most_load { built } else { self.most_load }
    }

    /// The lowest level that holds a load, rounding error aside. It may be out of reach.
    #[inline]
    pub fn level_for(&self, load: f64) -> Level {
        let excess = load * (1.0 - 1e-10) - 1e-9 - self.base_capacity;
        if excess > 0.0 {
            ((excess / self.step_size).ceil() as Level).saturating_add(1)
        } else {
            Level::from(load > 0.0)
        }
    }

    /// The highest level that a period allows after this one.
    #[inline]
    pub fn highest_after(&self, period: usize, before: Level) -> Level {
        before.max(1).saturating_add(self.terms[period].max_expansions)
    }

    /// The lowest level from which a period can reach this one.
    #[inline]
    pub fn lowest_before(&self, period: usize, level: Level) -> Level {
        let lowest = level.saturating_sub(self.terms[period].max_expansions);
        if lowest > 1 { lowest } else { 0 }
    }

    /// What a period costs at a level, after the period before at another.
    #[inline]
    pub fn step_cost(&self, period: usize, from: Level, to: Level) -> f64 {
        if to == 0 {
            return 0.0;
        }
        let terms = &self.terms[period];
        let opening = if from == 0 { terms.opening_cost } else { 0.0 };
        opening + terms.operating_cost + f64::from(steps(from, to)) * terms.expansion_cost
    }

    #[inline]
    pub fn cost(&self, schedule: &[Level]) -> f64 {
        let mut cost = 0.0;
        let mut before = 0;
        for (period, &level) in schedule.iter().enumerate() {
            cost += self.step_cost(period, before, level);
            before = level;
        }
        cost
    }

    /// Writes the cheapest schedule that opens in a given period and reaches the `needed` levels,
    /// and gives its cost: infinite if there is none.
    pub fn cover_from(&self, opening: usize, needed: &[Level], schedule: &mut [Level]) -> f64 {
        let is_too_late = needed[..opening].iter().any(|&level| level.max(self.lowest) > 0);
        if is_too_late || (opening < needed.len() && self.top() == 0) {
            return f64::INFINITY;
        }
        schedule[..opening].fill(0);
        schedule[opening..].fill(1);
        for period in opening..needed.len() {
            // A step serves every later period, so the cheapest one left is always the best.
            while schedule[period] < needed[period] {
                let steps_left = |when: usize| {
                    let before = if when > 0 { schedule[when - 1] } else { 0 };
                    self.highest_after(when, before) - schedule[when]
                };
                let price = |when: usize| self.terms[when].expansion_cost;
                let possible = (opening..=period).rev().filter(|&when| steps_left(when) > 0);
                let Some(when) = possible.min_by(|&a, &b| price(a).total_cmp(&price(b))) else {
                    return f64::INFINITY;
                };
                let more = steps_left(when).min(needed[period] - schedule[period]);
                schedule[when..].iter_mut().for_each(|level| *level += more);
            }
        }
        self.cost(schedule)
    }

    /// The same, with the opening period that is cheapest, and of those the latest.
    pub fn cover(&self, needed: &[Level], schedule: &mut [Level]) -> f64 {
        let costs =
            (0..=opening(needed)).rev().map(|when| (self.cover_from(when, needed, schedule), when));
        let best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, when)| when);
        self.cover_from(best, needed, schedule)
    }

    pub fn write_into(&self, design: &mut Design, schedule: &[Level]) {
        let mut before = 0;
        for (period, &level) in schedule.iter().enumerate() {
            design.set(self.site, PeriodId::new(period), (level > 0).then(|| steps(before, level)));
            before = level;
        }
    }
}
