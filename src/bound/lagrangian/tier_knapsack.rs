//! One knot for each site of a tier in its peak period, such that the tier holds its load.
//!
//! Each site starts from its own best knot, and a multiple-choice knapsack finds the cheapest way to
//! add what is then lacking.

use super::schedules::least;
use crate::designs::Space;
use crate::meter::{Meter, Work};

/// The capacity that a tier lacks is counted in so many parts, each site's rounded up.
const PARTS: usize = 192;

pub struct TierKnapsack<'a> {
    space: &'a Space<'a>,
    /// By slot of a peak period: the least net cost of a schedule through it.
    pub values: Vec<f64>,
    /// By the same: with this added, a value is at most what taking the slot adds to the choice.
    pub shifts: Vec<f64>,
    /// By upgradable sites considered and parts added, at least: the least extra cost.
    table: Vec<[f64; PARTS + 1]>,
    pub meter: Meter,
}

/// A higher knot for a site than the one that is best for it alone.
struct Upgrade {
    extra_cost: f64,
    capacity: f64,
    knot: usize,
}

impl<'a> TierKnapsack<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let zeros = vec![0.0; space.slot_count()];
        Self {
            space,
            values: zeros.clone(),
            shifts: zeros,
            table: Vec::new(),
            meter: Meter::default(),
        }
    }

    /// Sets the tier's knots in its peak period, and gives a lower bound on their value.
    pub fn choose(&mut self, tier: usize, peak: usize, knots: &mut [usize]) -> f64 {
        let space = self.space;
        let mut total = 0.0;
        let mut lack = space.needs[tier][peak];
        let mut upgrades = Vec::new();
        for &node in &space.tiers[tier] {
            let slots = space.slots(node, peak);
            let capacities = &space.slot_capacities[slots.clone()];
            let values = self.values[slots.clone()].iter().copied().zip(0..);
            let (best_value, best) = least(values.clone());
            total += best_value;
            lack -= capacities[best];
            knots[space.cells(node).start + peak] = best;
            self.shifts[slots].fill(-best_value);
            let higher = values.skip(best + 1).filter(|(value, _)| value.is_finite());
            let upgrade = |(value, knot): (f64, usize)| Upgrade {
                extra_cost: value - best_value,
                capacity: capacities[knot] - capacities[best],
                knot,
            };
            let own: Vec<_> = higher.map(upgrade).collect();
            upgrades.extend((!own.is_empty()).then_some((node, own)));
        }
        if lack > 0.0 { total + self.upgrade(peak, &upgrades, lack, knots) } else { total }
    }

    /// Takes the cheapest upgrades that add what is lacking, and gives their extra cost.
    fn upgrade(
        &mut self,
        peak: usize,
        upgrades: &[(usize, Vec<Upgrade>)],
        lack: f64,
        knots: &mut [usize],
    ) -> f64 {
        let space = self.space;
        let parts = |upgrade: &Upgrade| {
            ((upgrade.capacity / lack * PARTS as f64).ceil() as usize).min(PARTS)
        };
        self.fill_table(upgrades, parts);
        let costs = &self.table[upgrades.len()];
        if costs[PARTS].is_infinite() {
            return 0.0;
        }
        let mut wanted = PARTS;
        for (index, (node, options)) in upgrades.iter().enumerate().rev() {
            let [without, with] = [&self.table[index], &self.table[index + 1]];
            let explains = |option: &&Upgrade| {
                without[wanted.saturating_sub(parts(option))] + option.extra_cost <= with[wanted]
            };
            if let Some(taken) =
                options.iter().find(explains).filter(|_| with[wanted] < without[wanted])
            {
                knots[space.cells(*node).start + peak] = taken.knot;
                wanted = wanted.saturating_sub(parts(taken));
            }
            for option in options {
                let slot = space.slots(*node, peak).start + option.knot;
                self.shifts[slot] += costs[PARTS - parts(option)] - costs[PARTS];
            }
        }
        costs[PARTS]
    }

    fn fill_table(
        &mut self,
        upgrades: &[(usize, Vec<Upgrade>)],
        parts: impl Fn(&Upgrade) -> usize,
    ) {
        let lesser = |a: f64, b: f64| if b < a { b } else { a };
        self.table.clear();
        self.table.push([f64::INFINITY; PARTS + 1]);
        self.table[0][0] = 0.0;
        for (index, (_, options)) in upgrades.iter().enumerate() {
            let old = &self.table[index];
            let mut new = *old;
            for option in options.iter().filter(|option| option.extra_cost < old[PARTS]) {
                let (within, beyond) = new.split_at_mut(parts(option));
                within.iter_mut().for_each(|cost| *cost = lesser(*cost, option.extra_cost));
                beyond
                    .iter_mut()
                    .zip(old)
                    .for_each(|(cost, old)| *cost = lesser(*cost, old + option.extra_cost));
                self.meter.charge(Work::TierKnapsackRow, PARTS);
            }
            self.table.push(new);
        }
    }
}
