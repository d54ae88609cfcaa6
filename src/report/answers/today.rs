//! What do we save against today?

use super::growth::{bottleneck, in_scenario, what_binds, when};
use super::{Answer, LEAST_DIFFERENCE, compared};
use crate::advice::today::Today;
use crate::bound::OPTIMAL_GAP;
use crate::diagnose::Headroom;
use crate::front::{Limits, Sample};
use crate::model::Role;
use crate::report::table::{Cell, Table, figure, share};
use crate::report::text::{Words, floored, grouped, percent, printable, proven, share_of};
use crate::report::view::{View, noun};

const QUESTION: &str = "What do we save against today?";

/// Between which figures the saving at today's delay is proven to lie, as far as that is known.
pub struct ProvenSaving {
    pub least: Option<f64>,
    pub most: Option<f64>,
}

/// What the best plan costs less than one of today's routings, if it is no worse in the run's further
/// objectives, and has at least this share on time.
fn saving(view: &View<'_>, today: Sample, on_time: Option<f64>) -> Option<f64> {
    // Today's curve was routed apart, so the same plan may differ in its last digits.
    let loosened = |figure: f64| figure + 1e-9 * figure.abs();
    let limits = Limits {
        max_delay: Some(loosened(today.impact)),
        on_time: on_time.map(|share| share - 1e-9),
        max_co2: today.co2.filter(|_| view.is_surface()).map(loosened),
        ..Limits::default()
    };
    let saving = today.cost - view.curve.at(&view.curve.best(limits)?).cost;
    Some(if saving.abs() <= LEAST_DIFFERENCE * today.cost.abs() { 0.0 } else { saving })
}

/// The share on time that a plan needs for the same service as one of today's routings.
fn punctuality(view: &View<'_>, today: Sample) -> Option<f64> {
    today.on_time.filter(|_| view.has_targets && !view.front.measure.is_co2())
}

/// Today's network, routed at least cost.
fn cheapest_today(view: &View<'_>) -> Option<Sample> {
    view.run.advice.today.as_ref()?.curve.0.first().copied()
}

pub fn saving_at_equal_delay(view: &View<'_>) -> Option<f64> {
    saving(view, cheapest_today(view)?, None)
}

/// With no more delay, and no fewer units on time.
pub fn saving_at_equal_service(view: &View<'_>) -> Option<f64> {
    let today = cheapest_today(view)?;
    saving(view, today, punctuality(view, today))
}

/// For the saving at equal delay. Today may be routed for less, and a better plan may exist.
pub fn proven_saving(view: &View<'_>) -> ProvenSaving {
    let advice = &view.run.advice;
    let cost = cheapest_today(view).map(|today| today.cost);
    let bound = advice.today.as_ref().and_then(|today| today.bound);
    let doubt = cost.zip(bound).map(|(cost, bound)| cost - bound);
    let floor = advice.bound_at_todays_delay(view.front);
    ProvenSaving {
        least: saving_at_equal_delay(view).zip(doubt).map(|(saving, doubt)| saving - doubt),
        most: cost.zip(floor).map(|(cost, floor)| cost - floor),
    }
}

/// How far the saving is proven, in a sentence.
fn proof(view: &View<'_>) -> Option<String> {
    let today = cheapest_today(view)?;
    let saving = saving_at_equal_delay(view)?;
    let ProvenSaving { least, most } = proven_saving(view);
    let money = |amount: f64| view.units.money(amount);
    let subject = format!(
        "With no more {}, the saving{}",
        view.units.words.all,
        view.run.record.scope_of_bounds()
    );
    Some(match (least, most) {
        (Some(least), Some(most)) if most - least <= 2.0 * OPTIMAL_GAP * today.cost.abs() => {
            let doubt = share_of((most - saving).max(saving - least), today.cost).unwrap_or(0.0);
            format!("{subject} is proven to within {} of today's cost.", proven(doubt))
        }
        (Some(least), Some(most)) => {
            format!("{subject} is proven to lie between {} and {}.", money(least), money(most))
        }
        (Some(least), None) => format!("{subject} is proven to be at least {}.", money(least)),
        (None, Some(most)) => format!("{subject} is proven to be at most {}.", money(most)),
        (None, None) => format!("{subject} is not proven."),
    })
}

/// What the best plan with today's service saves.
fn verdict(view: &View<'_>, today: Sample) -> String {
    let units = &view.units;
    let said = |terms: &str, saving: f64| match saving {
        0.0 => format!("{terms}, no plan here saves anything."),
        0.0.. => format!("{terms}, the best plan saves {}.", units.change(saving, today.cost)),
        _ => {
            format!("{terms}, the best plan here costs {} more.", units.change(saving, today.cost))
        }
    };
    let Some(by_delay) = saving_at_equal_delay(view) else {
        return format!("No plan here is as {}.", units.words.good);
    };
    let service = view.service;
    match saving_at_equal_service(view) {
        _ if view.front.measure.is_co2() => said("With no more CO2", by_delay),
        Some(saving) if view.is_surface() => said("At equal service and with no more CO2", saving),
        Some(saving) if saving == by_delay => said("At equal service", saving),
        Some(saving) => said(
            &format!("At equal service (no more delay, and as many {service} on time)"),
            saving,
        ),
        None => {
            let all = if view.is_surface() { "delay and CO2" } else { "delay" };
            said(&format!("With no more {all}, but fewer {service} on time"), by_delay)
        }
    }
}

/// Whether today's sites are only part of a network, such as the plants.
fn is_fragment(today: &Today) -> bool {
    today.headroom.first().is_some_and(|first| first.factor == Some(0.0))
}

fn runs_out(view: &View<'_>, today: &Today) -> String {
    let periods = view.network.periods.iter().zip(&today.headroom);
    let mut short = periods.filter_map(|(label, own)| Some((label, own.factor?, own)));
    match short.next() {
        Some((_, 0.0, _)) if view.network.has_stock() => {
            "Today's sites cannot serve every customer, so there is no saving to state.".into()
        }
        Some((_, factor, own)) if view.network.has_stock() => format!(
            "Today's network runs out, even with stock{}: it can carry only {} of the demand, until {}.",
            in_scenario(own),
            percent(floored(factor)),
            what_binds(view.network, own)
        ),
        Some((label, 0.0, _)) => format!(
            "Today's sites cannot serve every customer in period {}, so there is no saving to state.",
            printable(label)
        ),
        Some((label, factor, own)) => format!(
            "Today's network runs out in period {}: it can carry only {} of the demand, until {}.",
            when(label, own),
            percent(floored(factor)),
            what_binds(view.network, own)
        ),
        None => "No way was found to route today's network in whole units and from single \
                 sources, so there is no saving to state."
            .into(),
    }
}

/// For the headline; `None` if there is no network today.
pub fn lead(view: &View<'_>) -> Option<String> {
    let today = view.run.advice.today.as_ref().filter(|own| own.is_listed || !is_fragment(own))?;
    let Some(&cheapest) = today.curve.0.first() else { return Some(runs_out(view, today)) };
    let units = &view.units;
    let verdict = verdict(view, cheapest);
    let level = cheapest.on_time.filter(|_| view.has_targets);
    let level = level.map(|level| format!(", with {} of {} on time", percent(level), view.service));
    let co2 = cheapest
        .co2
        .filter(|_| view.shows_co2())
        .map(|co2| format!(" It emits {}.", units.emissions(co2)));
    let co2 = co2.unwrap_or_default();
    let mut lead = format!(
        "Today's network costs {}{}.{co2} {verdict} The {} plan costs {}.",
        units.money(cheapest.cost),
        level.unwrap_or_default(),
        view.subject(),
        compared(view, view.plan().cost(), cheapest.cost, "today")
    );
    let mut unserved = view.network.periods.iter().zip(&today.unserved);
    if let Some((label, _)) = unserved.find(|own| *own.1 > 0.0) {
        let all = grouped(today.unserved.iter().sum());
        lead += &format!(
            " Today's network leaves {all} units unserved, the first in period {}.",
            printable(label)
        );
    }
    if today.breaks_rules {
        lead += " Today's network also breaks a rule or a what-if that every plan must keep.";
    }
    Some(lead)
}

pub fn answer(view: &View<'_>) -> Option<Answer> {
    let answer = |sentence: String, table| Some(Answer::new("Today", QUESTION, sentence, table));
    let Some(today) = &view.run.advice.today else {
        view.network.sites.iter().find(|site| site.is_existing)?;
        let sentence = "That has not been worked out in time. `loopfront report RUN` does it.";
        return answer(sentence.into(), Table::default());
    };
    let Some(lead) = lead(view) else {
        let sentence = format!(
            "The sites that are open today cannot serve every customer by themselves, so there is \
             no saving to state.{} If more exist, give them the status open, or list them with \
             --baseline FILE.",
            missing_roles(view)
        );
        return answer(sentence, Table::default());
    };
    if today.curve.0.is_empty() {
        return answer(lead, shortfalls(view, today));
    }
    let terms = "What is built counts as paid for, and today's network is routed at least cost, \
                 with nothing opened, expanded or closed.";
    let sentences = [Some(lead), proof(view), Some(terms.into())];
    answer(sentences.into_iter().flatten().collect::<Vec<_>>().join(" "), savings(view, today))
}

/// A sentence on the roles that the plan uses and no site has today, with a space before it.
fn missing_roles(view: &View<'_>) -> String {
    let network = view.network;
    let is_missing = |&role: &Role| {
        network.with_role(role).any(|site| !view.plan().is_idle(site))
            && network.with_role(role).all(|site| !network.sites[site].is_existing)
    };
    let roles = Role::ALL.into_iter().filter(|&role| role != Role::Customer).filter(is_missing);
    match roles.map(noun).collect::<Vec<_>>().join(" or ") {
        nouns if nouns.is_empty() => nouns,
        nouns => format!(" No {nouns} is open."),
    }
}

fn shortfalls(view: &View<'_>, today: &Today) -> Table {
    let row = |(label, own): (&String, &Headroom)| {
        let carried = Cell::Share(floored(own.factor.unwrap_or(1.0)));
        let full = if own.factor == Some(0.0) { String::new() } else { bottleneck(own) };
        vec![label.into(), carried, (&own.scenario).into(), full.into()]
    };
    let rows = view.network.periods.iter().zip(&today.headroom).map(row);
    Table::new(&["Period", "Demand that it can carry", "In scenario", "Full"], rows)
}

fn savings(view: &View<'_>, today: &Today) -> Table {
    let units = &view.units;
    let [cheapest, fastest] = [0, today.curve.0.len() - 1].map(|at| today.curve.0[at]);
    let like_plan =
        today.curve.cheapest_within(view.plan().impact()).map(|spot| today.curve.at(&spot.into()));
    let good = Words::of(view.front.measure.second()).good;
    let mut routings = vec![("At least cost".to_string(), cheapest)];
    routings
        .extend(like_plan.map(|own| (format!("As {good} as the {} plan", view.subject()), own)));
    routings.push((format!("As {good} as it can be"), fastest));
    routings.dedup_by_key(|routing| routing.1.cost);
    let row = |(label, own): (String, Sample)| {
        let saving = saving(view, own, punctuality(view, own));
        vec![
            label.into(),
            Cell::Figure(own.impact),
            figure(own.co2.filter(|_| view.shows_co2())),
            share(own.on_time.filter(|_| view.has_targets)),
            Cell::Figure(own.cost),
            figure(saving.map(|saving| own.cost - saving)),
            figure(saving),
            share(saving.and_then(|saving| share_of(saving, own.cost))),
        ]
    };
    let headings: [&str; 8] = [
        "Today, routed",
        &units.delay_label(),
        &units.co2_label(),
        &view.on_time_label(),
        &units.in_money("Today"),
        &units.in_money("Best plan"),
        &units.in_money("Saving"),
        "Of today's cost",
    ];
    Table::new(&headings, routings.into_iter().map(row))
}
