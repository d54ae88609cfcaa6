//! When a site may open, expand and close, and what that costs.
//!
//! A site's *schedule* is its level in each [design period](super::timing). It is open for one *span* of periods, which
//! reaches to the end unless the site may close. Within that, levels never fall, and rise by at most
//! a period's `max_expansions` beyond the opening. Its cost is a sum over the steps from one
//! period's level to the next, so the schedules are the paths through a small layered graph.
//!
//! The steps of a decided period are paid for with the site, and are then free to take. So a level
//! may be lower than what is built, but never higher. Side rows keep the site open or closed there.

use std::ops::Range;

use super::grains;
use super::stock::final_holding_cost;
use super::timing::starts_frozen;
use super::weighting::{discount, of_investment, yearly};
use crate::model::{Design, Id, Measure, Network, PeriodId, PeriodTerms, SiteId, Status};

/// 0 is closed, 1 open, and each expansion step so far adds one.
pub type Level = u32;

pub struct SiteOptions {
    pub site: SiteId,
    /// 1 for a site that cannot open later than in the first period.
    pub lowest: Level,
    /// The level before the first period.
    pub initial: Level,
    /// The first period in which it may be closed for good; the number of periods if none.
    pub first_closing: usize,
    /// By period: the highest level that can be reached and be of use.
    pub highest: Vec<Level>,
    /// By period, discounted, and with the price of CO2 and the holding of the final stock.
    pub terms: Vec<PeriodTerms>,
    pub closing_costs: Vec<f64>,
    /// By period: the undiscounted prices of opening and of a step.
    pub outlays: Vec<[f64; 2]>,
    /// What each open year adds to the second objective.
    pub standing: f64,
    pub min_load: f64,
    /// Whether its being open can make a design infeasible: by a minimum, or by CO2 under a cap.
    pub has_burdens: bool,
    /// Before expansion; infinite if unlimited.
    pub base_capacity: f64,
    pub step_size: f64,
    /// Every load is a multiple of this volume; zero if nothing is known of that.
    pub grain: f64,
    /// No plan needs more capacity in any period.
    most_load: f64,
    /// For each of the first periods that leave no choice: its steps, or `None` while closed.
    pub(super) decided: Vec<Option<u32>>,
    /// By period: the network's periods in it, and their years.
    stretches: Vec<Range<usize>>,
    years: Vec<f64>,
}

/// The first open period, or the number of periods if there is none.
#[inline]
pub fn opening(schedule: &[Level]) -> usize {
    schedule.iter().take_while(|&&level| level == 0).count()
}

/// The open periods. If there are none, it starts and ends past the last period.
#[inline]
pub fn open_span(schedule: &[Level]) -> Range<usize> {
    let first = opening(schedule);
    first..first + schedule[first..].iter().take_while(|&&level| level > 0).count()
}

/// The expansion steps between two levels.
#[inline]
fn steps(from: Level, to: Level) -> u32 {
    to.saturating_sub(from.max(1))
}

/// A site's terms in the design period that is this stretch of the network's periods.
fn discounted_terms(network: &Network, id: SiteId, stretch: Range<usize>) -> PeriodTerms {
    let site = &network.sites[id];
    let first = PeriodId::new(stretch.start);
    let worth = of_investment(network, id, first);
    let operating_cost = |period: PeriodId| {
        let carbon = network.co2_price(period) * site.operating_co2;
        let holding =
            if period == network.last_period() { final_holding_cost(network, id) } else { 0.0 };
        yearly(network, period) * (site.in_period[period].operating_cost + carbon + holding)
    };
    PeriodTerms {
        opening_cost: worth * site.in_period[first].opening_cost,
        operating_cost: stretch.map(PeriodId::new).map(operating_cost).sum(),
        expansion_cost: worth * site.in_period[first].expansion_cost,
        ..site.in_period[first]
    }
}

impl SiteOptions {
    pub fn new(network: &Network, id: SiteId, most_load: f64, measure: Measure) -> Self {
        let site = &network.sites[id];
        let stretches = network.design_periods();
        let firsts = || stretches.iter().map(|stretch| PeriodId::new(stretch.start));
        let closing_cost = |period| discount(network, period) * site.closing_cost.unwrap_or(0.0);
        let outlays =
            |period| [site.in_period[period].opening_cost, site.in_period[period].expansion_cost];
        let years = |stretch: &Range<usize>| {
            stretch.clone().map(|at| network.length(PeriodId::new(at))).sum()
        };
        let mut decided: Vec<_> =
            firsts().map_while(|period| site.decided.get(period.index()).copied()).collect();
        if decided.is_empty() && starts_frozen(network) {
            decided.push(site.is_existing.then_some(0));
        }
        let mut options = Self {
            site: id,
            lowest: Level::from(site.status == Status::Open),
            highest: Vec::new(),
            initial: Level::from(site.is_existing),
            first_closing: site
                .closing_cost
                .map_or(stretches.len(), |_| usize::from(!site.is_existing)),
            terms: stretches
                .iter()
                .map(|stretch| discounted_terms(network, id, stretch.clone()))
                .collect(),
            closing_costs: firsts().map(closing_cost).collect(),
            outlays: firsts().map(outlays).collect(),
            standing: if measure.is_co2() { site.operating_co2 } else { 0.0 },
            min_load: site.min_throughput,
            has_burdens: site.min_throughput > 0.0
                || (site.operating_co2 > 0.0 && network.has_co2_cap()),
            base_capacity: site.capacity,
            step_size: site.expansion_size,
            grain: 0.0,
            most_load,
            decided,
            years: stretches.iter().map(years).collect(),
            stretches,
        };
        options.settle_decided();
        let useful = if options.step_size > 0.0 { options.level_for(most_load).max(1) } else { 1 };
        let mut level: Level = 1;
        for terms in &options.terms {
            level = level.saturating_add(terms.max_expansions).min(useful);
            options.highest.push(if site.status == Status::Closed { 0 } else { level });
        }
        options
    }

    fn settle_decided(&mut self) {
        for (period, &decided) in self.decided.iter().enumerate() {
            let terms = &mut self.terms[period];
            terms.max_expansions = decided.unwrap_or(0);
            terms.operating_cost += f64::from(terms.max_expansions) * terms.expansion_cost;
            terms.expansion_cost = 0.0;
            // Reading has held these against the budget.
            self.outlays[period] = [0.0; 2];
            if decided.is_some() {
                self.first_closing = self.first_closing.max(period + 1);
                self.lowest = self.lowest.max(Level::from(period == 0));
            }
        }
    }

    /// The highest level of any period.
    #[inline]
    pub fn top(&self) -> Level {
        self.highest.last().copied().unwrap_or(0)
    }

    pub fn has_choice(&self) -> bool {
        self.top() > self.lowest || self.may_close()
    }

    #[inline]
    pub fn may_close(&self) -> bool {
        self.first_closing < self.terms.len()
    }

    /// The lowest level of any schedule in a period.
    #[inline]
    pub fn floor(&self, period: usize) -> Level {
        if period < self.first_closing { self.lowest } else { 0 }
    }

    #[inline]
    pub fn level_before(&self, schedule: &[Level], period: usize) -> Level {
        period.checked_sub(1).map_or(self.initial, |before| schedule[before])
    }

    /// Every span that a schedule may have.
    pub fn spans(&self) -> Vec<Range<usize>> {
        let periods = self.terms.len();
        let openings = 0..if self.lowest > 0 { 1 } else { periods };
        let closings = |first: usize| self.first_closing.max(first + 1)..=periods;
        let open = openings.flat_map(|first| closings(first).map(move |end| first..end));
        open.chain((self.floor(0) == 0).then_some(periods..periods)).collect()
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
        let usable = if built < self.most_load { built } else { self.most_load };
        if self.grain > 0.0 { grains::round_down(usable, self.grain) } else { usable }
    }

    /// The lowest level that holds a load, rounding error aside. It may be out of reach.
    #[inline]
    pub fn level_for(&self, load: f64) -> Level {
        let load = if self.grain > 0.0 { grains::round_up(load, self.grain) } else { load };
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
            return if from > 0 { self.closing_costs[period] } else { 0.0 };
        }
        let terms = &self.terms[period];
        let opening = if from == 0 { terms.opening_cost } else { 0.0 };
        opening + terms.operating_cost + f64::from(steps(from, to)) * terms.expansion_cost
    }

    /// What the same step takes of the period's budget.
    #[inline]
    pub fn outlay(&self, period: usize, from: Level, to: Level) -> f64 {
        let [opening, step] = self.outlays[period];
        (if from == 0 && to > 0 { opening } else { 0.0 }) + f64::from(steps(from, to)) * step
    }

    /// What a schedule adds to the second objective.
    pub fn emissions(&self, schedule: &[Level]) -> f64 {
        if self.standing == 0.0 { 0.0 } else { self.emissions_in(open_span(schedule)) }
    }

    /// The same for being open in some periods.
    pub fn emissions_in(&self, periods: Range<usize>) -> f64 {
        self.standing * self.years[periods].iter().sum::<f64>()
    }

    /// The schedule of a design, whose steps that no load could use are levels too.
    pub fn levels_in<'d>(&'d self, design: &'d Design) -> impl Iterator<Item = Level> + 'd {
        self.stretches.iter().map(|stretch| PeriodId::new(stretch.start)).map(|period| match design
            .is_open(self.site, period)
        {
            true => 1 + design.steps_by(self.site, period) as Level,
            false => 0,
        })
    }

    #[inline]
    pub fn cost(&self, schedule: &[Level]) -> f64 {
        let mut cost = 0.0;
        let mut before = self.initial;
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
        self.cover_within(opening..needed.len(), needed, schedule)
    }

    /// The same for a span that is allowed, and outside which nothing is needed.
    pub fn cover_within(
        &self,
        span: Range<usize>,
        needed: &[Level],
        schedule: &mut [Level],
    ) -> f64 {
        let opening = span.start;
        schedule.fill(0);
        schedule[span.clone()].fill(1);
        for period in span.clone() {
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
                schedule[when..span.end].iter_mut().for_each(|level| *level += more);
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
            let decided = self.decided.get(period).copied().flatten();
            let mut steps = decided.unwrap_or(steps(before, level));
            for own in self.stretches[period].clone().map(PeriodId::new) {
                design.set(self.site, own, (level > 0).then_some(std::mem::take(&mut steps)));
            }
            before = level;
        }
    }
}
