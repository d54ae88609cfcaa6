//! How much growth can a plan take?

use std::collections::BTreeSet;

use super::Answer;
use crate::advice::MOST_GROWTH;
use crate::diagnose::Headroom;
use crate::model::{Network, SingleSource};
use crate::report::headline::unserved;
use crate::report::table::{Cell, Table};
use crate::report::text::{counted, floored, listed, percent, printable};
use crate::report::view::{View, noun};

const MOST_NAMED: usize = 3;
/// Less headroom than this is a warning.
const TIGHT: f64 = 0.1;

/// The limits that bind, the fullest site first.
pub fn bottleneck(headroom: &Headroom) -> String {
    match &headroom.sites[..] {
        _ if headroom.factor.is_none() => String::new(),
        [] => "The limits on lanes".into(),
        sites => listed(sites, MOST_NAMED),
    }
}

/// Such as `Turin is full`, or `5 DCs are full, Milan first`.
pub fn what_binds(network: &Network, headroom: &Headroom) -> String {
    let binding = network.sites.iter().filter(|site| headroom.sites.contains(&site.name));
    let roles: BTreeSet<_> = binding.map(|site| site.role).collect();
    let kind = roles.first().filter(|_| roles.len() == 1).map_or("site", |&role| noun(role));
    match &headroom.sites[..] {
        [] => "the lanes are full".into(),
        [only] => format!("{} is full", printable(only)),
        [_, _] => format!("{} are full", bottleneck(headroom)),
        all @ [first, ..] => {
            format!("{} are full, {} first", counted(all.len(), kind), printable(first))
        }
    }
}

/// Such as `2029`, or `2029 of scenario Boom`.
pub fn when(label: &str, headroom: &Headroom) -> String {
    match &*headroom.scenario {
        "" => printable(label),
        name => printable(&format!("{label} of scenario {name}")),
    }
}

/// Such as ` in scenario Boom`, or nothing.
pub fn in_scenario(headroom: &Headroom) -> String {
    match &*headroom.scenario {
        "" => String::new(),
        name => format!(" in scenario {}", printable(name)),
    }
}

fn growth(factor: f64) -> f64 {
    floored(factor - 1.0).max(0.0)
}

/// The least headroom of any period, in a sentence.
pub fn lead(view: &View<'_>, position: usize) -> Option<String> {
    let periods = view.run.advice.headroom_of(view.network, view.front, position)?;
    let limited = view.network.periods.iter().zip(periods);
    let limited = limited.filter_map(|(label, own)| Some((own.factor?, label, own)));
    let Some((factor, label, tightest)) = limited.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Some(format!(
            "It has room for at least {} more demand.",
            percent(MOST_GROWTH - 1.0)
        ));
    };
    let about = if view.network.settings.whole_units { "about " } else { "" };
    let room = match growth(factor) {
        0.0 => "no room for more demand, as".into(),
        room if room < TIGHT => {
            format!("room for only {about}{} more demand, until", percent(room))
        }
        room => format!("room for {about}{} more demand, until", percent(room)),
    };
    let binds = what_binds(view.network, tightest);
    Some(match view.network.blocks().len() {
        _ if view.network.has_stock() => {
            format!("With stock{}, it has {room} {binds}.", in_scenario(tightest))
        }
        1 => format!("It has {room} {binds}."),
        _ => format!("In period {} it has {room} {binds}.", when(label, tightest)),
    })
}

pub fn answer(view: &View<'_>, position: usize) -> Answer {
    let network = view.network;
    let means = match network.settings.single_source {
        SingleSource::No => {
            "That is with returns growing alike, and goods rerouted at any cost and delay."
        }
        _ => "That is with returns growing alike, and each customer keeping its sites.",
    };
    let means = match network.has_stock() {
        true => format!("{means} All periods grow together, and goods are made ahead of a peak."),
        false => means.into(),
    };
    let sentence = match lead(view, position) {
        Some(lead) => match unserved(&view.front.plans[position]) {
            None => format!("{lead} {means}"),
            Some(what) => {
                format!("It leaves {what}, so this counts only what it serves. {lead} {means}")
            }
        },
        None => format!(
            "That has not been worked out for this plan. `loopfront show RUN --plan {}` does it.",
            view.number(position)
        ),
    };
    let row = |(label, own): (&String, &Headroom)| {
        let room =
            own.factor.map_or("No limit in sight".into(), |factor| Cell::Share(growth(factor)));
        vec![label.into(), room, (&own.scenario).into(), bottleneck(own).into()]
    };
    let periods = view.run.advice.headroom_of(network, view.front, position).unwrap_or_default();
    let all = ["All".to_string()];
    let labels: &[String] = if network.has_stock() { &all } else { &network.periods };
    let rows = labels.iter().zip(periods).map(row);
    let table = Table::new(&["Period", "Headroom", "In scenario", "Fills first"], rows);
    Answer::new("Growth", "How much growth can this plan take?", sentence, table)
}
