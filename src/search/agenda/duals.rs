//! At which pricings the bound is worth raising.

use crate::bound::{Dual, limits_at_focus};
use crate::lp::routing::{Pricing, just_under};
use crate::model::{Measure, Point};
use crate::parameters::Duals;
use crate::search::state::Search;
use crate::trace::Setting;

/// Spreads duals over the front as it stands, where none is near.
pub fn place_duals(setting: &Setting<'_>, search: &mut Search, done: f64) {
    let parameters = &setting.parameters.duals;
    if let Some(focus) = setting.focus {
        return place_at_focus(search, focus, setting.model.measure, parameters);
    }
    if search.duals.is_empty() {
        search.duals.push(Dual::new(Pricing::COST_ONLY));
    }
    let finished = search.duals.iter().filter(|dual| dual.is_finished()).count();
    let wanted = ((parameters.count * (parameters.first_share + done).min(1.0)) as usize)
        .max(finished + parameters.fewest_unfinished);
    if search.duals.len() >= wanted {
        return;
    }
    let points = search.points(setting);
    while search.duals.len() < wanted {
        let Some(pricing) =
            neediest_pricing(&points, &search.duals, setting.model.measure, parameters)
        else {
            return;
        };
        search.duals.push(Dual::new(pricing));
    }
}

/// One dual at the front's slope there, and another whenever that has moved far.
fn place_at_focus(search: &mut Search, focus: f64, measure: Measure, parameters: &Duals) {
    let pricing = match measure.is_worst() {
        true if focus.is_finite() => Pricing::within(limits_at_focus(focus)[1]),
        true => Pricing::within(focus),
        false => Pricing::weighted(search.hull_slope_at(focus).max(0.0)),
    };
    let is_near = |dual: &Dual| {
        let weights = [dual.pricing.weight, pricing.weight];
        weights[0].max(weights[1]) <= parameters.least_ratio_at_focus * weights[0].min(weights[1])
    };
    if !search.duals.iter().any(is_near) && search.duals.len() < parameters.most_at_focus {
        search.duals.push(Dual::new(pricing));
    }
}

/// The pricing whose dual could tighten the bound most, were all duals exact.
fn neediest_pricing(
    points: &[Point],
    duals: &[Dual],
    measure: Measure,
    parameters: &Duals,
) -> Option<Pricing> {
    let mut bounds = vec![f64::NEG_INFINITY; points.len()];
    for dual in duals {
        bounds
            .iter_mut()
            .zip(exact_bounds(points, dual.pricing))
            .for_each(|(best, bound)| *best = best.max(bound));
    }
    let stride = points.len().div_ceil(parameters.most_candidates).max(1);
    let candidates = points.windows(2).rev().step_by(stride).map(|pair| match measure.is_worst() {
        true => Pricing::within(just_under(pair[0].impact)),
        false => {
            Pricing::weighted((pair[1].cost - pair[0].cost) / (pair[0].impact - pair[1].impact))
        }
    });
    let gain = |pricing: Pricing| {
        let changes = exact_bounds(points, pricing).zip(&bounds).zip(points);
        let shares = changes.map(|((new, old), point)| {
            (new - old).max(0.0) / point.cost.abs().max(old.abs()).max(1e-9)
        });
        shares.sum::<f64>()
    };
    let (gain, pricing) =
        candidates.map(|pricing| (gain(pricing), pricing)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (gain > parameters.least_gain * points.len() as f64).then_some(pricing)
}

/// The bound at each point, if the best of them under this pricing were proven optimal.
fn exact_bounds(points: &[Point], pricing: Pricing) -> impl Iterator<Item = f64> {
    let value = points.iter().map(|&point| pricing.of(point)).fold(f64::INFINITY, f64::min);
    points.iter().map(move |point| match point.impact > pricing.most_delay {
        true => f64::NEG_INFINITY,
        false => value - pricing.weight * point.impact,
    })
}
