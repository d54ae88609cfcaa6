//! Where along the front a walk aims.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Agenda;
use crate::bound::Dual;
use crate::lp::BoundingLine;
use crate::lp::routing::{Pricing, just_under};
use crate::parameters::Aiming;
use crate::search::anneal::goal::Goal;
use crate::search::state::Search;
use crate::trace::Start;

/// One piece of the front.
#[derive(Clone, Copy)]
struct Stretch {
    impacts: [f64; 2],
    /// Shares of cost: how far it lies above the duals' lines, and how much it counts.
    gap: f64,
    size: f64,
}

impl Stretch {
    fn of(search: &Search, at: usize, is_worst: bool, parameters: &Aiming) -> Option<Self> {
        let pieces = search.envelope.pieces();
        let from = pieces[at].from;
        let next = pieces.get(at + 1).map_or(from, |next| next.from);
        let to = just_under(next).max(from);
        let limit = if is_worst { to } else { (from + to) / 2.0 };
        let cost = search.envelope.cost_at(limit);
        let gap =
            (cost - BoundingLine::height(search.duals.iter().map(Dual::line), limit)) / cost.abs();
        let span = (search.envelope.cost_at(from) - search.envelope.cost_at(next)) / cost.abs();
        let size = if is_worst {
            1.0
        } else {
            span.clamp(parameters.least_piece_size, parameters.most_piece_size)
        };
        gap.is_finite().then_some(Self { impacts: [from, to], gap: gap.clamp(0.0, 1.0), size })
    }
}

impl Agenda<'_> {
    /// An impact limit: where the gap is wide, or else spread evenly along the front, half by the
    /// logarithm of impact and half by cost.
    pub(super) fn draw_limit(&mut self, search: &Search) -> Option<f64> {
        let parameters = &self.parameters.aim;
        let envelope = &search.envelope;
        let (least, most) = envelope.span()?;
        let model = self.setting.model;
        let by_gap =
            if model.measure.is_worst() { parameters.by_gap_on_stairs } else { parameters.by_gap };
        if self.random.random_bool(by_gap)
            && let Some(limit) = self.draw_by_gap(search)
        {
            return Some(limit);
        }
        let fast_end = if model.has_known_fast_end() {
            parameters.fast_end
        } else {
            parameters.unknown_fast_end
        };
        if model.measure.is_worst() {
            let may_be_faster =
                least > if model.is_restricted() { 0.0 } else { search.tightest_ban() };
            if may_be_faster && self.random.random_bool(parameters.fast_end) {
                return Some(just_under(least));
            }
            return envelope.pieces().choose(&mut self.random).map(|piece| piece.from);
        }
        let share: f64 = self.random.random_range(-fast_end..1.0 + parameters.cheap_end);
        if !(0.0..1.0).contains(&share) || least == most {
            return Some(if share < 0.0 { least } else { f64::INFINITY });
        }
        if self.random.random() {
            return Some(
                least
                    + (most - least) * (libm::pow(parameters.limit_ratio, share) - 1.0)
                        / (parameters.limit_ratio - 1.0),
            );
        }
        let [dearest, cheapest] = [least, most].map(|impact| envelope.cost_at(impact));
        // By ratio where there is one, so that a fast end of absurd cost does not take every walk.
        let cost = match cheapest > 0.0 {
            true => cheapest * libm::pow(dearest / cheapest, share * share),
            false => cheapest + (dearest - cheapest) * share * share,
        };
        let piece =
            envelope.pieces().iter().find(|piece| piece.segment.cost_at(piece.from) <= cost);
        Some(piece.map_or(most, |piece| piece.from))
    }

    /// A limit at which the front lies far above the duals' lines, if there are any yet.
    fn draw_by_gap(&mut self, search: &Search) -> Option<f64> {
        let parameters = &self.parameters.aim;
        let is_worst = self.setting.model.measure.is_worst();
        let pieces = 0..search.envelope.pieces().len();
        let stretches: Vec<_> =
            pieces.filter_map(|at| Stretch::of(search, at, is_worst, parameters)).collect();
        let chance = |own: &Stretch| own.size * own.gap * own.gap;
        let Stretch { impacts: [from, to], gap, .. } =
            *stretches.choose_weighted(&mut self.random, chance).ok()?;
        let share =
            if is_worst && gap < parameters.gap_of_many_steps { 0.0 } else { self.random.random() };
        Some(from + share * (to - from))
    }

    /// The same as [`Self::aim`] where only one limit matters, and the front is known only there.
    pub(super) fn aim_at_focus(&mut self, search: &Search, focus: f64) -> Option<(Goal, Start)> {
        let parameters = &self.parameters.aim;
        let pieces = search.envelope.pieces();
        let weights = search.weights();
        let at = pieces.partition_point(|piece| piece.from <= focus).checked_sub(1);
        let mut start = pieces.get(at.unwrap_or(0))?.segment.slow.1.start.clone();
        start.pricing = match at {
            _ if self.setting.model.measure.is_worst() => Pricing::within(focus),
            None => Pricing::weighted(weights.most),
            Some(at) if at + 1 == pieces.len() => Pricing::weighted(weights.least),
            Some(_) if self.random.random_bool(parameters.priced_at_focus) => {
                let factor =
                    libm::pow(parameters.weight_spread, self.random.random_range(-1.0..1.0));
                let weight = factor * search.hull_slope_at(focus);
                Pricing::weighted(weight.max(weights.least).min(weights.most))
            }
            Some(_) => return Some((Goal::Within(focus), start)),
        };
        Some((Goal::Priced(start.pricing), start))
    }

    /// The goal of a walk that should improve the front near a limit, and the design to start from.
    pub(super) fn aim(&mut self, search: &Search, limit: f64, done: f64) -> Option<(Goal, Start)> {
        let parameters = &self.parameters.aim;
        let pieces = search.envelope.pieces();
        let weights = search.weights();
        let is_worst = self.setting.model.measure.is_worst();
        let Some(at) = pieces.partition_point(|piece| piece.from <= limit).checked_sub(1) else {
            let pricing = Pricing::within(limit);
            return Some((
                Goal::Priced(pricing),
                Start { pricing, ..pieces.first()?.segment.slow.1.start.clone() },
            ));
        };
        // Sometimes a neighbour's design is the start, to carry its ideas along the front.
        let reach = if is_worst { parameters.reach_on_stairs } else { parameters.reach_on_curves };
        let near = if self.random.random() {
            (at + self.random.random_range(0..=2 * reach)).saturating_sub(reach)
        } else {
            at
        };
        let start = pieces[near.min(pieces.len() - 1)].segment.slow.1.start.clone();
        let priced = |pricing: Pricing, start: Start| {
            Some((Goal::Priced(pricing), Start { pricing, ..start }))
        };

        let next = pieces.get(at + 1).map(|piece| piece.from);
        if is_worst && limit > pieces[at].from {
            let slower = pieces[(at + 1).min(pieces.len() - 1)].segment.slow.1.start.clone();
            return priced(Pricing::within(limit), slower);
        }
        if is_worst {
            return priced(Pricing::within(next.map_or(f64::INFINITY, just_under)), start);
        }
        if limit <= pieces[0].from {
            return priced(Pricing::weighted(weights.most), start);
        }
        let Some(next) = next else { return priced(Pricing::weighted(weights.least), start) };
        // The convex hull comes first, and then more and more the plans off it.
        if self.random.random_bool(
            (parameters.hull_share * (1.0 - done)).clamp(parameters.least_hull_share, 1.0),
        ) {
            let pricing = Pricing::weighted(
                slope_near(search, limit, parameters)?.clamp(weights.least, weights.most),
            );
            return priced(pricing, search.best_under(pricing)?.1.clone());
        }
        // The front is weakest just before it steps down.
        let after = search.envelope.cost_at(next);
        let is_step = pieces[at].segment.cost_at(next) > after + 1e-6 * after.abs();
        let limit =
            if is_step && self.random.random() { limit + 0.999 * (next - limit) } else { limit };
        Some((Goal::Within(limit), start))
    }
}

fn slope_near(search: &Search, limit: f64, parameters: &Aiming) -> Option<f64> {
    let (least, most) = search.envelope.span()?;
    let [from, to] =
        parameters.slope_window.map(|factor| (least + factor * (limit - least)).min(most));
    let slope = (search.envelope.cost_at(from) - search.envelope.cost_at(to)) / (to - from);
    slope.is_finite().then_some(slope)
}
