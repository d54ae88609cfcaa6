//! What does 95% on time cost?

use std::collections::BTreeMap;

use super::{Answer, LEAST_DIFFERENCE, compared, rows_in};
use crate::advice::on_time::{LateAim, out_of_reach};
use crate::front::{Blend, FrontPlan, Limits, Sample, Wish};
use crate::model::{DelayMeasure, Network, SiteId};
use crate::report::lateness::late_customers;
use crate::report::table::{Cell, Table, figure};
use crate::report::text::{floored, listed, percent};
use crate::report::view::View;

const USUAL_LEVEL: f64 = 0.95;
const LEVELS: [f64; 8] = [0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0];
const MOST_NAMED: usize = 6;

/// The level that was picked by, or else the usual one.
fn level(view: &View<'_>) -> f64 {
    match view.run.record.picked.as_ref().map(|picked| picked.wish) {
        Some(Wish::OnTime(level) | Wish::Within(Limits { on_time: Some(level), .. })) => level,
        _ => USUAL_LEVEL,
    }
}

/// A share that misses a level, and does not round up to it.
pub fn short_of(share: f64, level: f64) -> String {
    percent(if percent(share) == percent(level) { floored(share - 1e-5) } else { share })
}

/// Those with late deliveries, or collections where nothing is delivered; the most units first.
fn late_in(network: &Network, plan: &FrontPlan) -> Vec<SiteId> {
    let collects = !network.has_deliveries();
    let mut units: BTreeMap<SiteId, f64> = BTreeMap::new();
    for block in network.blocks() {
        let late = late_customers(network, &plan.plan, block).into_iter();
        for ((site, _), late) in late.filter(|(key, _)| key.1 == collects) {
            *units.entry(site).or_default() += network.weight(block) * late.late_units;
        }
    }
    let mut sites: Vec<_> = units.keys().copied().collect();
    sites.sort_by(|a, b| units[b].total_cmp(&units[a]));
    sites
}

/// Who keeps the front from a level.
pub fn obstacle(view: &View<'_>, level: f64) -> String {
    let network = view.network;
    let names = |sites: Vec<SiteId>| {
        listed(&sites.iter().map(|&site| &network.sites[site].name).collect::<Vec<_>>(), MOST_NAMED)
    };
    let beyond = out_of_reach(network);
    if level > beyond.ceiling + 1e-9 {
        return format!(
            "No lane serves {1} on time, which caps any plan{2} at {0}.",
            short_of(beyond.ceiling, level),
            names(beyond.customers.iter().map(|own| own.0).collect()),
            view.run.record.scope_of_bounds(),
        );
    }
    let best = view.curve.most_on_time().map(|blend| blend.first() + 1);
    let mut plans = view.front.plans.iter().enumerate();
    match plans.find(|(position, _)| Some(view.number(*position)) == best) {
        Some((_, plan)) => format!("That plan is late at {}.", names(late_in(network, plan))),
        None => String::new(),
    }
}

/// Whether a search for few late units does better, or how to find out.
pub fn hint(view: &View<'_>) -> Option<String> {
    let level = level(view);
    let Some(LateAim { cost, .. }) = view.run.advice.late_aim else {
        let is_open = view.front.measure.second() != DelayMeasure::Late.into()
            && view.curve.0[0].on_time? < level
            && level <= out_of_reach(view.network).ceiling;
        return is_open.then(|| {
            format!(
                "These plans cut {}, not the number of late units; `loopfront pick RUN --on-time \
                 {}` says whether there is a cheaper way.",
                view.units.words.noun,
                percent(level)
            )
        });
    };
    let own = view.curve.cheapest_on_time(level).map(|blend| view.curve.at(&blend).cost);
    let is_better = |cost: &f64| own.is_none_or(|own| *cost < own - LEAST_DIFFERENCE * own.abs());
    let Some(cost) = cost.filter(is_better) else {
        return Some(format!("A search that counts only late {} did no better.", view.service));
    };
    let gain = own.map(|own| format!(", {}", compared(view, cost, own, "this")));
    let counts_collections =
        view.network.has_deliveries() && view.plan().account.expected.collection.units > 0.0;
    Some(format!(
        "A plan that counts only late {} reaches {} for {}{}. To trace such plans, explore with \
         --delay late{}.",
        view.service,
        percent(level),
        view.units.money(cost),
        gain.unwrap_or_default(),
        if counts_collections { ", and collection_weight 0 in settings" } else { "" }
    ))
}

pub fn answer(view: &View<'_>) -> Option<Answer> {
    let level = level(view);
    let curve = &view.curve;
    let best = curve
        .at(&curve.most_on_time()?)
        .on_time
        .filter(|_| view.has_targets || view.run.advice.late_aim.is_some())?;
    let cheapest = curve.0[0];
    let recommended = curve.0[view.knee].cost;
    let wanted = format!("{} of {} on time", percent(level), view.service);
    let mut sentences = vec![match curve.cheapest_on_time(level) {
        Some(blend) if blend == Blend::row(0) => {
            format!("Nothing: even the cheapest plan has {wanted}.")
        }
        Some(blend) => {
            let cost = curve.at(&blend).cost;
            let against = compared(view, cost, recommended, "the recommended plan");
            format!("On this front, {wanted} costs {}: {against}.", view.units.money(cost))
        }
        None => {
            let best = short_of(best, level);
            format!("No plan here has {wanted}; the best has {best}. {}", obstacle(view, level))
        }
    }];
    sentences.extend(hint(view));

    let lowest = cheapest.on_time.unwrap_or(0.0);
    let between = |own: &f64| lowest + 1e-3 < *own && *own < best - 1e-3;
    let mut levels: Vec<_> =
        LEVELS.into_iter().chain([level]).filter(between).chain([lowest, best]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup_by_key(|own| percent(*own));
    let row = |level: f64| {
        let blend = curve.cheapest_on_time(level)?;
        let Sample { cost, co2, .. } = curve.at(&blend);
        Some(vec![
            Cell::Share(level),
            Cell::Figure(cost),
            Cell::Figure(cost - recommended),
            figure(co2.filter(|_| view.shows_co2())),
            rows_in(&blend).into(),
        ])
    };
    let headings: [&str; 5] = [
        &view.on_time_label(),
        &view.units.in_money("Least cost"),
        &view.units.in_money("Over the recommended"),
        &view.units.co2_label(),
        "On the front",
    ];
    let table = Table::new(&headings, levels.into_iter().filter_map(row));
    let question = format!("What does {} on time cost?", percent(level));
    let sentences: Vec<_> = sentences.iter().map(|own| own.trim_end()).collect();
    Some(Answer::new("On time", &question, sentences.join(" "), table))
}
