//! Each site's best schedule at given gains, such that each tier holds its load in its peak period.
//!
//! Dynamic programming over a site's knots gives the least net cost of a schedule through each knot
//! of the peak period. A [`TierKnapsack`] then picks one knot for each site of the tier. A slot whose gain is
//! minus infinity is forbidden.

use super::tier_knapsack::TierKnapsack;
use crate::designs::{Region, Space};
use crate::meter::{Meter, Work};

pub struct Schedules<'a> {
    space: &'a Space<'a>,
    /// By slot.
    knots: Vec<Knot>,
    /// By slot: the least net cost of getting there, and of going on from there.
    before: Vec<f64>,
    after: Vec<f64>,
    /// By cell of a design: the least net cost of having closed for good by then. Knot 0 of `before`
    /// and `after` stands only for a site that is yet to open.
    closed: Vec<f64>,
    /// By node: the first period in which it may be closed for good.
    first_closings: Vec<usize>,
    /// By tier: the period in which its sites are chosen together.
    peaks: Vec<usize>,
    tier_knapsack: TierKnapsack<'a>,
    pub meter: Meter,
}

/// What the multipliers add to one site's costs in one period.
#[derive(Clone, Copy, Default)]
pub struct Charges {
    /// If this is its first open period.
    pub opening: f64,
    pub being_open: f64,
    pub step: f64,
}

/// What the multipliers add to the schedules' own costs.
#[derive(Clone, Copy)]
struct Terms<'t> {
    /// By slot.
    gains: &'t [f64],
    /// By cell of a design.
    charges: &'t [Charges],
}

/// What a slot stands for.
#[derive(Clone, Copy)]
struct Knot {
    /// The steps up to its lowest level, and how many more levels it has.
    steps: f64,
    further_steps: f64,
    /// The lowest knot that the period before may have had, and the highest for the period after.
    lowest_before: usize,
    highest_after: usize,
}

/// What one site pays in one period, with the charges.
#[derive(Clone, Copy)]
struct Prices {
    opening: f64,
    being_open: f64,
    step: f64,
    /// What a step saves by being taken now rather than next; never positive.
    early_step: f64,
    being_closed: f64,
}

impl Prices {
    /// A period's cost is this for its knot, plus [`Self::leaving`] for the knot before. A knot that
    /// stands for several levels is taken at its lowest, less what the others could save.
    #[inline]
    fn reaching(self, knot: Knot) -> f64 {
        self.being_open + knot.steps * self.step + knot.further_steps * self.early_step
    }

    #[inline]
    fn leaving(self, index: usize, knot: Knot) -> f64 {
        if index == 0 { self.opening } else { -knot.steps * self.step }
    }
}

fn knots(space: &Space<'_>) -> Vec<Knot> {
    let mut knots = Vec::with_capacity(space.slot_count());
    for (node, site) in space.sites.iter().enumerate() {
        for period in 0..space.periods {
            for knot in 0..space.slots(node, period).len() {
                let [lowest, highest] = space.levels_of_knot(node, period, knot);
                let next = (period + 1).min(space.periods - 1);
                knots.push(Knot {
                    steps: lowest.saturating_sub(1).into(),
                    further_steps: (highest - lowest).into(),
                    lowest_before: space.knot(node, site.lowest_before(period, lowest)),
                    highest_after: space
                        .knot(node, site.highest_after(next, highest).min(site.highest[next])),
                });
            }
        }
    }
    knots
}

impl<'a> Schedules<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let zeros = vec![0.0; space.slot_count()];
        Self {
            space,
            knots: knots(space),
            before: zeros.clone(),
            after: zeros,
            closed: vec![f64::INFINITY; space.sites.len() * space.periods],
            first_closings: space.sites.iter().map(|site| site.first_closing).collect(),
            peaks: space.peaks.clone(),
            tier_knapsack: TierKnapsack::new(space),
            meter: Meter::default(),
        }
    }

    pub fn restrict(&mut self, region: &Region) {
        let space = self.space;
        for (tier, peak) in self.peaks.iter_mut().enumerate() {
            *peak = region.period_to_cover(space, tier);
        }
        for (node, first) in self.first_closings.iter_mut().enumerate() {
            let last_open = region.knots[space.cells(node)].iter().rposition(|range| range[0] > 0);
            *first = space.sites[node].first_closing.max(last_open.map_or(0, |last| last + 1));
        }
    }

    /// Chooses a knot for each cell, and gives a lower bound on the cost less the gains.
    pub fn choose(&mut self, gains: &[f64], charges: &[Charges], knots: &mut [usize]) -> f64 {
        let space = self.space;
        let terms = Terms { gains, charges };
        let mut total = 0.0;
        for (tier, nodes) in space.tiers.iter().enumerate() {
            let peak = self.peaks[tier];
            for &node in nodes {
                self.tabulate(node, peak, terms);
                for (knot, slot) in space.slots(node, peak).enumerate() {
                    self.tier_knapsack.values[slot] = self.through(node, peak, knot);
                }
            }
            total += self.tier_knapsack.choose(tier, peak, knots);
            self.meter.absorb(&mut self.tier_knapsack.meter);
            nodes
                .iter()
                .for_each(|&node| self.complete(node, peak, terms, &mut knots[space.cells(node)]));
        }
        total
    }

    /// By slot: at least so much more than the last choice would any cost that takes it.
    pub fn penalties(&mut self, gains: &[f64], charges: &[Charges]) -> Vec<f64> {
        let space = self.space;
        let mut gains = gains.to_vec();
        let mut penalties = vec![0.0; gains.len()];
        for node in 0..space.sites.len() {
            let slots = space.slots(node, self.peaks[space.tier_of[node]]);
            let when_closed = self.tier_knapsack.shifts[slots.start];
            slots.for_each(|slot| gains[slot] -= self.tier_knapsack.shifts[slot] - when_closed);
            let terms = Terms { gains: &gains, charges };
            self.tabulate(node, space.periods - 1, terms);
            self.tabulate(node, 0, terms);
            for period in 0..space.periods {
                for (knot, slot) in space.slots(node, period).enumerate() {
                    penalties[slot] = (self.through(node, period, knot) + when_closed).max(0.0);
                }
            }
        }
        penalties
    }

    /// The least net cost of a schedule through a knot, once that period is tabulated.
    fn through(&self, node: usize, period: usize, knot: usize) -> f64 {
        let slot = self.space.slots(node, period).start + knot;
        let value = self.before[slot] + self.after[slot];
        if knot == 0 {
            value.min(self.closed[self.space.cells(node).start + period])
        } else {
            value
        }
    }

    fn prices(&self, node: usize, period: usize, terms: Terms<'_>) -> Prices {
        let site = &self.space.sites[node];
        let charges = &terms.charges[self.space.cells(node)];
        let step = |period: usize| {
            site.terms.get(period).map_or(0.0, |own| own.expansion_cost + charges[period].step)
        };
        Prices {
            opening: site.terms[period].opening_cost + charges[period].opening,
            being_open: site.terms[period].operating_cost + charges[period].being_open,
            step: step(period),
            early_step: (step(period) - step(period + 1)).min(0.0),
            being_closed: if site.lowest > 0 { f64::INFINITY } else { 0.0 },
        }
    }

    /// The least net cost of a site that closes in this very period, and its knot before.
    fn best_closing(&self, node: usize, period: usize) -> (f64, usize) {
        let site = &self.space.sites[node];
        if period < self.first_closings[node] {
            return (f64::INFINITY, 0);
        }
        let (cost, knot) = match period.checked_sub(1) {
            Some(before) => {
                least(self.before[self.space.slots(node, before)].iter().copied().zip(0..).skip(1))
            }
            None => (0.0, 0),
        };
        (cost + site.closing_costs[period], knot)
    }

    /// The best knot to have had in the period before, and the cost up to here by way of it.
    #[inline]
    fn best_before(&self, node: usize, period: usize, knot: usize, prices: Prices) -> (f64, usize) {
        let own = self.knots[self.space.slots(node, period).start + knot];
        let Some(earlier) = period.checked_sub(1).map(|before| self.space.slots(node, before))
        else {
            return match knot {
                0 => (prices.being_closed, 0),
                _ if own.lowest_before > 0 => (f64::INFINITY, 0),
                _ => (prices.opening + prices.reaching(own), 0),
            };
        };
        if knot == 0 {
            return (self.before[earlier.start] + prices.being_closed, 0);
        }
        let sources = own.lowest_before..earlier.len().min(knot + 1);
        let (cost, from) = least(sources.map(|from| {
            let slot = earlier.start + from;
            (self.before[slot] + prices.leaving(from, self.knots[slot]), from)
        }));
        (cost + prices.reaching(own), from)
    }

    /// The best knot to have in the period after, whose `prices` these are, and the cost from there on.
    #[inline]
    fn best_after(
        &self,
        node: usize,
        period: usize,
        knot: usize,
        prices: Prices,
        gains: &[f64],
    ) -> (f64, usize) {
        let own = self.knots[self.space.slots(node, period).start + knot];
        let first_slot = self.space.slots(node, period + 1).start;
        let onward = |to: usize| self.after[first_slot + to] - gains[first_slot + to];
        let (cost, to) = least(
            (knot.max(1)..own.highest_after + 1)
                .map(|to| (prices.reaching(self.knots[first_slot + to]) + onward(to), to)),
        );
        let open = (cost + prices.leaving(knot, own), to);
        match knot {
            0 => least([(prices.being_closed + onward(0), 0), open].into_iter()),
            _ if period + 1 < self.first_closings[node] => open,
            _ => least([open, (self.space.sites[node].closing_costs[period + 1], 0)].into_iter()),
        }
    }

    /// Fills `before` up to the peak period, and `after` back to it.
    fn tabulate(&mut self, node: usize, peak: usize, terms: Terms<'_>) {
        let space = self.space;
        let mut closed = f64::INFINITY;
        for period in 0..=peak {
            closed = closed.min(self.best_closing(node, period).0);
            self.closed[space.cells(node).start + period] = closed;
            let prices = self.prices(node, period, terms);
            for (knot, slot) in space.slots(node, period).enumerate() {
                self.before[slot] = match terms.gains[slot] {
                    f64::NEG_INFINITY => f64::INFINITY,
                    gain => self.best_before(node, period, knot, prices).0 - gain,
                };
            }
        }
        for period in (peak..space.periods - 1).rev() {
            let prices = self.prices(node, period + 1, terms);
            for (knot, slot) in space.slots(node, period).enumerate() {
                self.after[slot] = match terms.gains[slot] {
                    f64::NEG_INFINITY => f64::INFINITY,
                    _ => self.best_after(node, period, knot, prices, terms.gains).0,
                };
            }
        }
        for (period, own) in space.sites[node].terms.iter().enumerate() {
            let knots = space.slots(node, period).len();
            let reach = knots.min(space.knot(node, own.max_expansions + 2));
            self.meter.charge(Work::ScheduleKnots, knots);
            self.meter.charge(Work::ScheduleSteps, knots * reach);
        }
    }

    /// Follows the best way from the peak period's knot to both ends.
    fn complete(&self, node: usize, peak: usize, terms: Terms<'_>, knots: &mut [usize]) {
        let closed = &self.closed[self.space.cells(node)];
        let waiting = self.space.slots(node, peak).start;
        let mut known = peak;
        if knots[peak] == 0 && closed[peak] < self.before[waiting] + self.after[waiting] {
            let closing = closed.iter().position(|&cost| cost == closed[peak]).unwrap_or(0);
            knots[closing..].fill(0);
            known = closing.saturating_sub(1);
            knots[known] = self.best_closing(node, closing).1;
        } else {
            let mut has_closed = false;
            for period in peak..knots.len() - 1 {
                knots[period + 1] = if has_closed {
                    0
                } else {
                    let prices = self.prices(node, period + 1, terms);
                    self.best_after(node, period, knots[period], prices, terms.gains).1
                };
                has_closed |= knots[period] > 0 && knots[period + 1] == 0;
            }
        }
        for period in (1..=known).rev() {
            let prices = self.prices(node, period, terms);
            knots[period - 1] = self.best_before(node, period, knots[period], prices).1;
        }
    }
}

#[inline]
pub(super) fn least(options: impl Iterator<Item = (f64, usize)>) -> (f64, usize) {
    options.fold((f64::INFINITY, 0), |best, option| if option.0 < best.0 { option } else { best })
}
