//! The Lagrangian function: multipliers give a bound, a subgradient and a design.

use std::ops::Range;

use super::flows::{PeriodFlows, split};
use super::schedules::Schedules;
use crate::solve::guided::cut::{Cut, Cutter};
use crate::solve::guided::ladder::opening;
use crate::solve::guided::space::{Levels, Space};
use crate::solve::routing::program::Row;
use crate::solve::routing::{Pricing, Router};

pub struct Relaxation<'a> {
    space: &'a Space<'a>,
    /// Each with the place of its multipliers. After them come the hybrids': by pair, side and period.
    periods: Vec<(PeriodFlows<'a>, Range<usize>)>,
    schedules: Schedules<'a>,
    /// By multiplier: how far it moves for a unit of subgradient, and its range.
    pub paces: Vec<f64>,
    pub ranges: Vec<[f64; 2]>,
    /// By node: a bonus for opening, which a dive uses to force that. It spoils the bound.
    pub bonuses: Vec<f64>,
    /// Of the last evaluation.
    pub cut: Cut,
    pub levels: Levels,
    pub gradient: Vec<f64>,
    pub work: u64,
}

const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

impl<'a> Relaxation<'a> {
    pub fn new(space: &'a Space<'a>, pricing: Pricing) -> Self {
        let (mut periods, mut kinds) = (Vec::new(), Vec::new());
        let mut site_units: f64 = 1e-9;
        for (period, program) in space.programs.periods.iter().enumerate() {
            let (flows, first) = (PeriodFlows::new(space, period), kinds.len());
            let units: f64 = program.groups.iter().map(|group| group.quantity).sum();
            let layer_units = (units / program.layers.len() as f64).max(1e-9);
            site_units = site_units.max(units / (program.nodes.len() as f64).max(1.0));
            kinds.extend(program.groups.iter().map(|group| (1.0 / group.quantity, FREE)));
            kinds.extend(program.rows.iter().zip(&flows.is_free).map(|(row, is_free)| match row {
                _ if !is_free => (0.0, FREE),
                Row::AtMost(most) => (1.0 / most.max(0.05 * layer_units), [f64::NEG_INFINITY, 0.0]),
                _ => (1.0 / layer_units, FREE),
            }));
            kinds.extend(program.ports.iter().map(|port| {
                let is_tolled = port.counted.is_some() && !port.links.is_empty() && {
                    let ladder = &space.ladders[port.node];
                    ladder.has_choice() || ladder.capacity(1) < program.nodes[port.node].most_load
                };
                (
                    if is_tolled { 1.0 / layer_units } else { 0.0 },
                    [0.0, if is_tolled { f64::INFINITY } else { 0.0 }],
                )
            }));
            periods.push((flows, first..kinds.len()));
        }
        kinds.resize(kinds.len() + 2 * space.pairs.len() * space.periods, (0.4 * site_units, FREE));
        let (paces, ranges): (Vec<_>, _) = kinds.into_iter().unzip();
        let cut = Cut { pricing, base: 0.0, gains: vec![0.0; space.slot_count()] };
        let (levels, gradient) = (space.fully_built(), vec![0.0; paces.len()]);
        Self {
            space,
            periods,
            schedules: Schedules::new(space),
            paces,
            ranges,
            bonuses: vec![0.0; space.ladders.len()],
            cut,
            levels,
            gradient,
            work: 0,
        }
    }

    /// Multipliers from the prices of a routed design.
    pub fn multipliers_from(&self, router: &Router<'_>, cutter: &mut Cutter) -> Vec<f64> {
        let mut multipliers =
            vec![0.0; self.paces.len() - 2 * self.space.pairs.len() * self.space.periods];
        for (period, (_, place)) in self.periods.iter().enumerate() {
            cutter.read(self.space, router.period(period), 1.0, 0.0);
            let [rewards, rows, tolls] =
                split(&self.space.programs.periods[period], &mut multipliers[place.clone()]);
            rewards.copy_from_slice(&cutter.rewards);
            rows.copy_from_slice(&cutter.prices.row);
            tolls.copy_from_slice(&cutter.tolls);
        }
        for pair in &self.space.pairs {
            let halves = pair.savings[..self.space.periods].iter().map(|saving| saving / 2.0);
            multipliers.extend(halves.clone().chain(halves));
        }
        multipliers
            .iter_mut()
            .zip(&self.ranges)
            .for_each(|(value, [low, high])| *value = value.clamp(*low, *high));
        multipliers
    }

    /// Multipliers for another pricing, with each reward moved by the delay of its routed lane.
    pub fn reweighted(&self, multipliers: &[f64], from: Pricing, router: &Router<'_>) -> Vec<f64> {
        let mut multipliers = multipliers.to_vec();
        for (period, (_, place)) in self.periods.iter().enumerate() {
            let simplex = router.period(period);
            for (group, (reward, member)) in
                multipliers[place.clone()].iter_mut().zip(&simplex.members.groups).enumerate()
            {
                *reward += (self.cut.pricing.weight - from.weight)
                    * simplex.program.terms_of(group)[member.place as usize].delay;
            }
        }
        multipliers
    }

    /// No plan's cost plus weighted delay is below this.
    pub fn evaluate(&mut self, multipliers: &mut [f64]) -> f64 {
        let space = self.space;
        self.cut.base = 0.0;
        for (flows, place) in &mut self.periods {
            let (rewards, work) =
                flows.price(self.cut.pricing, &mut multipliers[place.clone()], &mut self.cut.gains);
            self.cut.base += rewards;
            self.work += work;
        }
        // Each hybrid pays its sites for opening when it would like them to.
        let first = self.periods.last().map_or(0, |(_, place)| place.end);
        let payments = || {
            multipliers[first..]
                .chunks(space.periods)
                .zip(space.pairs.iter().flat_map(|pair| pair.nodes))
        };
        let mut opening_prices: Vec<_> = self
            .bonuses
            .iter()
            .flat_map(|bonus| std::iter::repeat_n(-bonus, space.periods))
            .collect();
        for (paid, node) in payments() {
            opening_prices[space.cells(node)]
                .iter_mut()
                .zip(paid)
                .for_each(|(price, paid)| *price -= paid);
        }
        let mut value = self.cut.base
            + self.bonuses.iter().sum::<f64>()
            + self.schedules.choose(&self.cut.gains, &opening_prices, &mut self.levels);
        for (flows, place) in &self.periods {
            flows.subgradient(&self.levels, &mut self.gradient[place.clone()]);
        }
        self.gradient[first..].fill(0.0);
        let sides = multipliers[first..]
            .chunks(2 * space.periods)
            .zip(self.gradient[first..].chunks_mut(2 * space.periods));
        for (pair, (paid, gradient)) in space.pairs.iter().zip(sides) {
            let never = space.periods;
            let pay = |side: usize, period: usize| {
                if period < never { paid[side * never + period] } else { 0.0 }
            };
            let choices = (0..=never).flat_map(|a| (0..=never).map(move |b| [a, b]));
            let valued =
                choices.map(|[a, b]| (pay(0, a) + pay(1, b) - pair.savings[a.max(b)], [a, b]));
            let (least, wished) = valued.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            value += least;
            for (side, gradient) in gradient.chunks_mut(never).enumerate() {
                gradient.get_mut(wished[side]).into_iter().for_each(|entry| *entry += 1.0);
                gradient
                    .get_mut(opening(&self.levels[space.cells(pair.nodes[side])]))
                    .into_iter()
                    .for_each(|entry| *entry -= 1.0);
            }
        }
        self.work += std::mem::take(&mut self.schedules.work) + 8 * multipliers.len() as u64;
        // This covers the rounding error of the sums, many times over.
        value - 1e-11 * (self.cut.base.abs() + (value - self.cut.base).abs())
    }
}
