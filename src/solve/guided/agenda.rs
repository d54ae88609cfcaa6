//! What to work on next. It depends only on the seed and on what earlier rounds found.

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};

use super::anneal::Walk;
use super::bound::Station;
use super::goal::Goal;
use super::job::{Setting, Start};
use super::search::Search;
use super::trace::just_under;
use crate::model::DelayMeasure;
use crate::solve::Random;
use crate::solve::routing::Pricing;

const MOST_STATIONS: usize = 14;
/// The share of the work that goes to the bound: at the end, and more than that at the start.
const BOUND_SHARE: [f64; 2] = [0.22, 0.8];
/// A walk's first temperature lies between these shares of what a site costs.
const HEAT: [f64; 2] = [0.015, 0.15];
/// Of the walks that aim at a weight, the shares that start from a dive, and that at first start
/// from a design of the relaxation.
const DIVES: f64 = 0.1;
const SUGGESTED_STARTS: f64 = 0.2;
/// The share of walks that may have a surcharge.
const SURCHARGED: f64 = 0.45;
const WALKS_TO_HALF_BOLDNESS: f64 = 400.0;

pub enum Task {
    Trace(Start),
    Anneal(Walk),
    /// Raise the bound of the station at this index, towards the value of the best design for it.
    Bound {
        index: usize,
        best: Start,
        target: f64,
        quota: u64,
    },
}

pub struct Agenda<'a> {
    pub setting: &'a Setting<'a>,
    pub random: Random,
    /// The work for one task.
    pub quota: u64,
    /// How many walks have been handed out.
    pub walks: u32,
}

impl Agenda<'_> {
    /// `done` is the share of the budget that is spent.
    pub fn round(
        &mut self,
        search: &mut Search,
        size: usize,
        done: f64,
        tolerance: f64,
    ) -> Vec<Task> {
        // Early designs are soon replaced, so their curves are not worth finishing.
        let untraced = if done > 0.5 { search.untraced(tolerance) } else { Vec::new() };
        let mut tasks: Vec<_> = untraced.into_iter().map(Task::Trace).take(size / 2).collect();
        self.add_stations(search, done);
        let share = BOUND_SHARE[0] + BOUND_SHARE[1] * (1.0 - done).powi(3);
        let is_bound_due = (search.bound_work as f64) < search.work as f64 * share;
        let mut due: Vec<_> = (0..search.stations.len())
            .filter(|&index| is_bound_due && !search.stations[index].is_finished())
            .collect();
        // With time to spare, a finished station tries again. That also brings new designs.
        if is_bound_due && due.is_empty() {
            search.stations.iter_mut().for_each(Station::revive);
        }
        due.sort_by_key(|&index| search.stations[index].steps);
        for index in due.into_iter().take(size * 3 / 4) {
            let best = search.best_under(search.stations[index].pricing);
            tasks.extend(best.map(|(target, best)| Task::Bound {
                index,
                best: best.clone(),
                target,
                quota: self.quota,
            }));
        }
        let walks = size.saturating_sub(tasks.len());
        tasks.splice(0..0, (0..walks).filter_map(|_| self.walk(search, done)).map(Task::Anneal));
        tasks
    }

    /// Spreads stations over the front as it stands, where none is near.
    fn add_stations(&mut self, search: &mut Search, done: f64) {
        let finished = search.stations.iter().filter(|station| station.is_finished()).count();
        let most = (MOST_STATIONS as f64 * (0.4 + done).min(1.0)) as usize;
        if search.stations.is_empty() {
            search.stations.push(Station::new(Pricing::weighted(self.setting.weights.least)));
        }
        while search.stations.len() < most.max(finished + 2) {
            let Some(pricing) = self.neediest_pricing(search) else { return };
            search.stations.push(Station::new(pricing));
        }
    }

    /// The pricing whose station could tighten the bound most, were all stations exact.
    fn neediest_pricing(&self, search: &Search) -> Option<Pricing> {
        let points = search.points(self.setting);
        let value = |pricing: Pricing| {
            points.iter().map(|&point| pricing.of(point)).fold(f64::INFINITY, f64::min)
        };
        let bound_of = |pricing: Pricing| {
            let value = value(pricing);
            points.iter().map(move |point| match pricing.ban_above {
                Some(most) if point.delay > most => f64::NEG_INFINITY,
                _ => value - pricing.weight * point.delay,
            })
        };
        let mut bounds = vec![f64::NEG_INFINITY; points.len()];
        for station in &search.stations {
            bounds
                .iter_mut()
                .zip(bound_of(station.pricing))
                .for_each(|(best, bound)| *best = best.max(bound));
        }
        let stride = points.len().div_ceil(60).max(1);
        let options =
            points.windows(2).rev().step_by(stride).map(|pair| match self.setting.measure {
                DelayMeasure::Total => Pricing::weighted(
                    (pair[1].cost - pair[0].cost) / (pair[0].delay - pair[1].delay),
                ),
                DelayMeasure::Worst => {
                    Pricing { weight: 0.0, ban_above: Some(just_under(pair[0].delay)) }
                }
            });
        let gain = |pricing| {
            bound_of(pricing).zip(&bounds).map(|(new, old)| (new - old).max(0.0)).sum::<f64>()
        };
        let (gain, pricing) =
            options.map(|pricing| (gain(pricing), pricing)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (gain > 1e-4 * points.len() as f64 * points[0].cost.abs()).then_some(pricing)
    }

    /// From 0 towards 1. Once the easy gains are made, more walks leave the best designs behind.
    fn boldness(&self) -> f64 {
        f64::from(self.walks) / (f64::from(self.walks) + WALKS_TO_HALF_BOLDNESS)
    }

    fn walk(&mut self, search: &Search, done: f64) -> Option<Walk> {
        self.walks = self.walks.saturating_add(1);
        let random = Random::seed_from_u64(self.random.random());
        let heat = HEAT[0] * (HEAT[1] / HEAT[0]).powf(self.random.random());
        let (goal, mut start) =
            self.limit(search).and_then(|limit| self.aim(search, limit, done))?;
        let suggested = Station::nearest(&search.stations, start.pricing)
            .map_or(&[][..], |station| &station.designs);
        let pieces = search.envelope.pieces();
        let mut donors: Vec<_> = pieces
            .choose_multiple(&mut self.random, 10)
            .map(|piece| piece.segment.slow.1.start.levels.clone())
            .collect();
        donors.extend(
            suggested.iter().chain(search.recent.choose_multiple(&mut self.random, 10)).cloned(),
        );
        let is_priced = matches!(goal, Goal::Priced(_));
        let dives = is_priced && self.random.random_bool(DIVES);
        if is_priced && !dives && self.random.random_bool(SUGGESTED_STARTS * (1.0 - done)) {
            start.levels = suggested.choose(&mut self.random).unwrap_or(&start.levels).clone();
        }
        let surcharge = self.surcharge(&start);
        Some(Walk {
            start,
            goal,
            heat,
            dives,
            surcharge,
            donors,
            quota: self.quota * if surcharge == 0.0 { 1 } else { 2 },
            trace_quota: (self.quota as f64 * (0.2 + 2.0 * done * done)) as u64,
            random,
        })
    }

    /// The best designs with different numbers of sites lie far apart. A charge on each site, or a
    /// bonus, carries a walk from one number to the next. Where sites cannot expand, doing with one
    /// fewer is so hard that it is tried from the start, and more often.
    fn surcharge(&mut self, start: &Start) -> f64 {
        let space = self.setting.space;
        let chosen = (space.ladders.iter().zip(start.levels.chunks(space.periods)))
            .filter(|(ladder, own)| ladder.has_choice() && own[own.len() - 1] > 0);
        let (share, charges) = match chosen.choose(&mut self.random) {
            Some((ladder, _)) if !ladder.can_expand() => (SURCHARGED, 0.8),
            _ => (SURCHARGED * self.boldness(), 0.55),
        };
        if !self.random.random_bool(share) {
            return 0.0;
        }
        let sign = if self.random.random_bool(charges) { 1.0 } else { -1.0 };
        sign * self.random.random_range(0.15..0.5)
    }

    /// A delay limit, spread evenly along the front. Its ends get more than their share.
    fn limit(&mut self, search: &Search) -> Option<f64> {
        let (envelope, (least, most)) = (&search.envelope, search.envelope.span()?);
        if self.setting.measure == DelayMeasure::Worst {
            return envelope.pieces().choose(&mut self.random).map(|piece| piece.from);
        }
        let share: f64 = self.random.random_range(-0.04..1.08);
        if !(0.0..1.0).contains(&share) || least == most {
            return Some(if share < 0.0 { least } else { f64::INFINITY });
        }
        // Half by the logarithm of delay, and half by cost.
        let limit = if self.random.random() {
            least + (most - least) * (200f64.powf(share) - 1.0) / 199.0
        } else {
            let (dearest, cheapest) = (envelope.cost_at(least), envelope.cost_at(most));
            let cost = cheapest + (dearest - cheapest) * share * share;
            envelope
                .pieces()
                .iter()
                .find(|piece| piece.segment.cost_at(piece.from) <= cost)
                .map_or(most, |piece| piece.from)
        };
        Some(limit)
    }

    fn aim(&mut self, search: &Search, limit: f64, done: f64) -> Option<(Goal, Start)> {
        let (pieces, weights) = (search.envelope.pieces(), self.setting.weights);
        let at = pieces.partition_point(|piece| piece.from <= limit).checked_sub(1)?;
        // Sometimes a neighbour's design is the start, to carry its ideas along the front.
        // On a curve, one design has many pieces.
        let reach = if self.setting.measure == DelayMeasure::Worst { 3 } else { 8 };
        let near = if self.random.random() {
            (at + self.random.random_range(0..=2 * reach)).saturating_sub(reach)
        } else {
            at
        };
        let mut start = pieces[near.min(pieces.len() - 1)].segment.slow.1.start.clone();
        let next = pieces.get(at + 1).map(|piece| piece.from);
        if self.setting.measure == DelayMeasure::Worst {
            start.pricing = Pricing { weight: 0.0, ban_above: next.map(just_under) };
            return Some((Goal::Priced(start.pricing), start));
        }
        let is_fastest = limit <= pieces[0].from;
        if is_fastest || next.is_none() {
            start.pricing =
                Pricing::weighted(if next.is_none() && (!is_fastest || weights.most == 0.0) {
                    weights.least
                } else {
                    weights.most
                });
            return Some((Goal::Priced(start.pricing), start));
        }
        // The convex hull comes first, and then more and more the plans off it.
        if self.random.random_bool((1.3 * (1.0 - done)).clamp(0.4, 1.0)) {
            let (least, most) = search.envelope.span()?;
            let (from, to) =
                (least + 0.6 * (limit - least), (least + 1.6 * (limit - least)).min(most));
            let slope = (search.envelope.cost_at(from) - search.envelope.cost_at(to)) / (to - from);
            let pricing = Pricing::weighted(slope.clamp(weights.least, weights.most));
            if !self.random.random_bool(0.8 * self.boldness()) {
                start = search.best_under(pricing)?.1.clone();
            }
            return Some((Goal::Priced(pricing), Start { pricing, ..start }));
        }
        // The front is weakest just before it steps down.
        let is_step = next.is_some_and(|next| {
            pieces[at].segment.cost_at(next) > search.envelope.cost_at(next) * (1.0 + 1e-6)
        });
        let limit = next
            .filter(|_| is_step && self.random.random())
            .map_or(limit, |next| limit + 0.999 * (next - limit));
        Some((Goal::Within(limit), start))
    }
}
