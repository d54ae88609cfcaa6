//! Each site's best schedule at given gains, such that each tier holds its load in its peak period.

use crate::solve::guided::ladder::{Ladder, Level};
use crate::solve::guided::space::{Space, Tier};

/// The capacity that a tier lacks is counted in so many parts, each site's rounded up.
const PARTS: usize = 192;

/// By slot: the least cost of getting to that level, and of going on from it.
pub struct Schedules<'a> {
    space: &'a Space<'a>,
    before: Vec<f64>,
    after: Vec<f64>,
    pub work: u64,
}

/// The least that going from one level to another can cost in a period. Where a level stands for
/// several counts of steps, it is the most favourable that count.
fn step_cost(ladder: &Ladder, period: usize, from: usize, to: usize, opening_price: f64) -> f64 {
    let terms = &ladder.terms[period];
    let steps = if to > from.max(1) { ladder.steps[to - 1] + 1 - ladder.steps[from] } else { 0 };
    match (from, to) {
        _ if steps > terms.max_expansions.into() || to < ladder.bottom.into() => f64::INFINITY,
        (_, 0) => 0.0,
        (0, _) => {
            terms.opening_cost
                + opening_price
                + terms.operating_cost
                + steps as f64 * terms.expansion_cost
        }
        _ => terms.operating_cost + steps as f64 * terms.expansion_cost,
    }
}

impl<'a> Schedules<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        Self {
            space,
            before: vec![0.0; space.slot_count()],
            after: vec![0.0; space.slot_count()],
            work: 0,
        }
    }

    /// Chooses the levels, and gives a lower bound on their cost less their gains.
    /// `opening_prices` are added to the opening costs, by node and period.
    pub fn choose(&mut self, gains: &[f64], opening_prices: &[f64], levels: &mut [Level]) -> f64 {
        let space = self.space;
        (0..space.ladders.len()).for_each(|node| self.tabulate(node, gains, opening_prices));
        let mut total = 0.0;
        for tier in &space.tiers {
            let peak = (0..space.periods)
                .max_by(|&a, &b| tier.needs[a].total_cmp(&tier.needs[b]))
                .unwrap_or(0);
            total += self.cover(tier, peak, levels);
            tier.nodes
                .iter()
                .for_each(|&node| self.complete(node, peak, gains, opening_prices, levels));
        }
        total
    }

    fn slots(&self, cell: usize) -> std::ops::Range<usize> {
        self.space.slots[cell]..self.space.slots[cell + 1]
    }

    /// The best level to have had in the period before, and the cost up to here by way of it.
    fn best_before(
        &self,
        node: usize,
        period: usize,
        level: usize,
        opening_prices: &[f64],
    ) -> (f64, usize) {
        let (ladder, cell) = (&self.space.ladders[node], self.space.cells(node).start + period);
        let earlier = if period > 0 { &self.before[self.slots(cell - 1)] } else { &[0.0] };
        let ways = earlier.iter().take(level + 1).enumerate();
        least(ways.map(|(from, cost)| {
            (cost + step_cost(ladder, period, from, level, opening_prices[cell]), from)
        }))
    }

    /// The best level to have in the period after, and the cost from there on.
    fn best_after(
        &self,
        node: usize,
        period: usize,
        level: usize,
        gains: &[f64],
        opening_prices: &[f64],
    ) -> (f64, usize) {
        let (ladder, next) = (&self.space.ladders[node], self.space.cells(node).start + period + 1);
        let ways = self.slots(next).enumerate().skip(level);
        least(ways.map(|(to, slot)| {
            (
                step_cost(ladder, period + 1, level, to, opening_prices[next]) - gains[slot]
                    + self.after[slot],
                to,
            )
        }))
    }

    fn tabulate(&mut self, node: usize, gains: &[f64], opening_prices: &[f64]) {
        let cells = self.space.cells(node);
        for (period, cell) in cells.clone().enumerate() {
            for (level, slot) in self.slots(cell).enumerate() {
                self.before[slot] =
                    self.best_before(node, period, level, opening_prices).0 - gains[slot];
            }
            self.work += 20 + 4 * self.slots(cell).len().pow(2) as u64;
        }
        for (period, cell) in cells.enumerate().rev().skip(1) {
            for (level, slot) in self.slots(cell).enumerate() {
                self.after[slot] = self.best_after(node, period, level, gains, opening_prices).0;
            }
        }
    }

    fn complete(
        &self,
        node: usize,
        peak: usize,
        gains: &[f64],
        opening_prices: &[f64],
        levels: &mut [Level],
    ) {
        let own = &mut levels[self.space.cells(node)];
        for period in (1..=peak).rev() {
            own[period - 1] =
                self.best_before(node, period, own[period].into(), opening_prices).1 as Level;
        }
        for period in peak..own.len() - 1 {
            own[period + 1] =
                self.best_after(node, period, own[period].into(), gains, opening_prices).1 as Level;
        }
    }

    /// Sets the tier's levels in its peak period. Each site starts from its own best, and a
    /// knapsack finds the cheapest way to add what is then lacking.
    fn cover(&mut self, tier: &Tier, peak: usize, levels: &mut [Level]) -> f64 {
        let space = self.space;
        let cell = |node: usize| space.cells(node).start + peak;
        let values = |node: usize| {
            self.slots(cell(node)).map(|slot| self.before[slot] + self.after[slot]).zip(0..)
        };
        let (mut total, mut lack) = (0.0, tier.needs[peak]);
        let mut upgrades = Vec::new();
        for &node in &tier.nodes {
            let ((value, level), capacities) =
                (least(values(node)), &space.ladders[node].capacities);
            (total, lack, levels[cell(node)]) =
                (total + value, lack - capacities[level], level as Level);
            let higher = values(node).skip(level + 1).filter(|higher| higher.0.is_finite());
            upgrades.push(
                higher
                    .map(|(cost, to)| {
                        (cost - value, capacities[to] - capacities[level], to as Level)
                    })
                    .collect::<Vec<_>>(),
            );
        }
        if lack <= 0.0 {
            return total;
        }
        let parts = |capacity: f64| ((capacity / lack * PARTS as f64).ceil() as usize).min(PARTS);
        // By sites considered and parts added, at least: the least extra cost.
        let mut table = vec![[f64::INFINITY; PARTS + 1]; upgrades.len() + 1];
        table[0][0] = 0.0;
        for (index, options) in upgrades.iter().enumerate() {
            let (old, mut new) = (&table[index], table[index]);
            for &(extra, capacity, _) in options.iter().filter(|option| option.0 < old[PARTS]) {
                let (within, beyond) = new.split_at_mut(parts(capacity));
                within
                    .iter_mut()
                    .for_each(|cost| *cost = if extra < *cost { extra } else { *cost });
                beyond.iter_mut().zip(old).for_each(|(cost, old)| {
                    *cost = if old + extra < *cost { old + extra } else { *cost }
                });
                self.work += PARTS as u64 / 2;
            }
            table[index + 1] = new;
        }
        let mut wanted = PARTS;
        for (index, options) in upgrades.iter().enumerate().rev() {
            let left = |capacity: f64| wanted.saturating_sub(parts(capacity));
            let taken = options
                .iter()
                .find(|option| table[index][left(option.1)] + option.0 <= table[index + 1][wanted]);
            if let Some(&(_, capacity, level)) =
                taken.filter(|_| table[index + 1][wanted] < table[index][wanted])
            {
                (levels[cell(tier.nodes[index])], wanted) = (level, left(capacity));
            }
        }
        total + Some(table[upgrades.len()][PARTS]).filter(|extra| extra.is_finite()).unwrap_or(0.0)
    }
}

fn least(options: impl Iterator<Item = (f64, usize)>) -> (f64, usize) {
    options.fold((f64::INFINITY, 0), |best, option| if option.0 < best.0 { option } else { best })
}
