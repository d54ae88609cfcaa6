//! What a round reads off a front: which plans to move and for what, and whether it is better than the last.

use std::collections::BTreeMap;

use super::moves::Aim;
use crate::front::{Front, spread};
use crate::lp::routing::Pricing;
use crate::model::Network;

/// At the fast end, a plan's second objective is worth this multiple of its cost.
const HIGHEST_WORTH: f64 = 100.0;
/// With worst delay, sites are also moved for this share of a plan's.
const FASTER_SHARE: f64 = 0.9;
/// Two fronts are compared at so many plans of each.
const COMPARED_PLANS: usize = 24;

/// The middle plan of each of at most so many designs, from the cheapest to the fastest.
pub fn designs_along(front: &Front, most: usize) -> Vec<usize> {
    let mut by_design: BTreeMap<_, Vec<_>> = BTreeMap::new();
    front
        .design_ids()
        .into_iter()
        .zip(0..)
        .for_each(|(id, at)| by_design.entry(id).or_default().push(at));
    let mut middles: Vec<usize> = by_design.values().map(|plans| plans[plans.len() / 2]).collect();
    middles.sort_unstable();
    if middles.len() <= most {
        return middles;
    }
    let points: Vec<_> = middles.iter().map(|&at| front.plans[at].point).collect();
    spread(&points, 0, most).into_iter().map(|at| middles[at]).collect()
}

fn highest_price(front: &Front, at: usize) -> f64 {
    let plan = &front.plans[at];
    let impact = front.plans[0].impact().abs().max(plan.impact().abs());
    if impact > 0.0 { HIGHEST_WORTH * plan.turnover() / impact } else { 0.0 }
}

pub fn pricing_at(front: &Front, at: usize) -> Pricing {
    match front.measure.is_worst() {
        true => Pricing::within(front.plans[at].impact()),
        false if at == 0 => Pricing::COST_ONLY,
        false => Pricing::weighted(front.price_at(at).unwrap_or(0.0)),
    }
}

/// The cheapest plan is moved for cost alone, the fastest for speed, and the others at their own price.
pub fn aims_at(front: &Front, at: usize) -> Vec<Aim> {
    let impact = front.plans[at].impact();
    let aim = |price: f64, tolerated: f64| Aim { measure: front.measure, price, tolerated };
    let own_price = front.price_at(at).unwrap_or(0.0);
    let highest = highest_price(front, at).max(own_price);
    let mut aims = match front.measure.is_worst() {
        _ if at == 0 => vec![aim(0.0, 0.0)],
        true => vec![aim(highest, impact), aim(own_price, FASTER_SHARE * impact)],
        false => vec![aim(own_price, 0.0)],
    };
    aims.extend((at == front.fastest() && highest > 0.0).then(|| aim(highest, 0.0)));
    aims
}

/// The mean share of cost that a new front saves at the limits of some plans of an old one. Where it has
/// no plan so fast, or has a faster one than any before, that counts at the old plan's price.
pub fn gain(old_network: &Network, old: &Front, network: &Network, new: &Front) -> f64 {
    let saving = |network: &Network, front: &Front, plan_of: &Front, at: usize| {
        let plan = &plan_of.plans[at];
        let fastest = &front.plans[front.fastest()];
        let cost = match front.cheapest_within(network, plan.impact()) {
            Some(spot) => front.curve(network).at(&spot.into()).point().cost,
            None => {
                fastest.cost().max(plan.cost())
                    + plan_of.price_at(at).unwrap_or(0.0) * (fastest.impact() - plan.impact())
            }
        };
        ((plan.cost() - cost) / plan.turnover().max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0)
    };
    let mean = |network: &Network, front: &Front, plans_of: &Front| {
        let sampled = spread(&plans_of.points(), 0, COMPARED_PLANS);
        sampled.iter().map(|&at| saving(network, front, plans_of, at)).sum::<f64>()
            / sampled.len() as f64
    };
    (mean(network, new, old) - mean(old_network, old, new)) / 2.0
}
