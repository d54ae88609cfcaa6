//! Why this site, and why not that one?

use std::io;

use super::{Answer, LEAST_DIFFERENCE, proof_of};
use crate::advice::why::{Decision, Regret, Why};
use crate::bound::OPTIMAL_GAP;
use crate::report::changes::other_sites;
use crate::report::table::{Table, figure, share};
use crate::report::text::{capitalised, inert, listed, printable, share_of};
use crate::report::view::View;
use crate::solve::Reach;

const MOST_NAMED: usize = 4;

/// The opposite's cost over the plan's; infinite if it has no plan that fast, and `None` if unknown.
fn regret(view: &View<'_>, why: &Why, own: &Regret) -> Option<f64> {
    let cost = view.front.plans[why.plan].cost();
    let extra = own.opposite.as_ref()?.found().map_or(f64::INFINITY, |other| other.cost - cost);
    Some(if extra.abs() < 1e-8 * cost.abs() { 0.0 } else { extra })
}

/// No plan that decides the opposite costs less than so much more than this one.
fn least_regret(view: &View<'_>, why: &Why, own: &Regret) -> Option<f64> {
    Some(own.opposite.as_ref()?.found()?.bound? - view.front.plans[why.plan].cost())
}

/// The sites that the plan has, the surest first; then the others, the closest call first.
fn in_order<'a>(view: &View<'_>, why: &'a Why) -> Vec<&'a Regret> {
    let key = |own: &Regret| {
        let has_it = matches!(own.decision, Decision::Open | Decision::Keep);
        let regret = regret(view, why, own).map(|regret| if has_it { -regret } else { regret });
        (!has_it, regret.unwrap_or(f64::INFINITY))
    };
    let mut sites: Vec<_> = why.sites.iter().collect();
    sites.sort_by(|a, b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
    sites
}

/// What the plan does, and the opposite.
fn verbs(decision: Decision) -> [&'static str; 2] {
    match decision {
        Decision::Open => ["Opens it", "never opening"],
        Decision::LeaveOut => ["Leaves it out", "opening"],
        Decision::Keep => ["Keeps it", "closing"],
        Decision::Close => ["Closes it", "keeping"],
    }
}

fn outcome(view: &View<'_>, own: &Regret) -> String {
    let good = view.units.words.good;
    let among = view.run.record.scope_of_bounds();
    match &own.opposite {
        None => "Not searched: the time was up".into(),
        Some(Reach::Found(other)) => match other_sites(&other.added, &other.dropped) {
            same if same.is_empty() => "Has the same sites otherwise".into(),
            changes => capitalised(&changes),
        },
        Some(Reach::TooSlow { is_proven: true }) => format!("No plan can be as {good}{among}"),
        Some(Reach::TooSlow { is_proven: false }) => format!("No plan as {good} was found"),
        Some(Reach::NoPlan { is_proven: true }) => format!("No plan is possible{among}"),
        Some(Reach::NoPlan { is_proven: false }) => "No plan was found".into(),
    }
}

/// Such as `closing North costs 97 EUR (4%)`.
fn effect(view: &View<'_>, cost: f64, regret: f64, own: &Regret) -> String {
    let effect = match regret {
        0.0 => "costs nothing".into(),
        0.0.. => format!("costs {}", view.units.change(regret, cost)),
        _ => format!("saves {}", view.units.change(regret, cost)),
    };
    format!("{} {} {effect}", verbs(own.decision)[1], printable(&own.site))
}

/// What was found about one site, in a sentence.
pub fn of_site(view: &View<'_>, why: &Why, site: &str) -> Option<String> {
    let own = why.sites.iter().find(|own| own.site == site)?;
    let regret = regret(view, why, own)?;
    let cost = view.front.plans[why.plan].cost();
    Some(match regret.is_finite() {
        true => format!("At this {}, {}.", view.units.words.all, effect(view, cost, regret, own)),
        false => format!("{} when {} it.", outcome(view, own), verbs(own.decision)[1]),
    })
}

fn sentence(view: &View<'_>, why: &Why) -> String {
    let units = &view.units;
    let cost = view.front.plans[why.plan].cost();
    let mut sentences = vec![format!(
        "Each decision of {} is held against the cheapest plan we found that decides the opposite and \
         is as {}. What that costs more is the regret.",
        view.full_name(why.plan),
        units.words.good
    )];
    let known = why.sites.iter().filter_map(|own| Some((regret(view, why, own)?, own)));
    let (priced, needed): (Vec<_>, Vec<_>) = known.partition(|own| own.0.is_finite());
    if !needed.is_empty() {
        let names: Vec<_> = needed.iter().map(|own| &own.1.site).collect();
        sentences.push(format!("We found no such plan for {}.", listed(&names, MOST_NAMED)));
    }
    let said = |label: &str, &(regret, own): &(f64, &Regret)| {
        format!("{label}: {}.", effect(view, cost, regret, own))
    };
    let built =
        priced.iter().filter(|own| own.1.decision != Decision::LeaveOut && priced.len() > 1);
    sentences.extend(
        built.max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| said("The dearest to reverse", own)),
    );
    sentences.extend(
        priced.iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| said("The closest call", own)),
    );
    let opposites = why.sites.iter().filter_map(|own| own.opposite.as_ref()?.found());
    sentences.extend(proof_of(
        view,
        "The opposite plans",
        opposites.map(|own| (own.cost, own.bound)),
    ));
    if why.least_cost < cost - LEAST_DIFFERENCE * cost.abs() {
        sentences.push(format!(
            "So this plan is not the best: one that costs {} less turned up. Explore for longer.",
            units.change(cost - why.least_cost, cost)
        ));
    }
    match why.sites.is_empty() {
        true => "The tables leave no choice about any site.".into(),
        false => sentences.join(" "),
    }
}

pub fn answer(view: &View<'_>, why: &Why) -> Answer {
    let cost = view.front.plans[why.plan].cost();
    let row = |own: &Regret| {
        let regret = regret(view, why, own);
        // Where it is the regret itself, the sentence has said so.
        let is_lower = |least: &f64| {
            regret.is_some_and(|regret| regret - least > OPTIMAL_GAP * (cost + regret).abs())
        };
        vec![
            (&own.site).into(),
            verbs(own.decision)[0].into(),
            figure(regret),
            share(regret.and_then(|regret| share_of(regret, cost))),
            outcome(view, own).into(),
            figure(least_regret(view, why, own).filter(is_lower)),
        ]
    };
    let regret = view.units.in_money("Regret");
    let least = view.units.in_money("Proven least regret");
    let headings = ["Site", "The plan", &regret, "Of the cost", "The best opposite plan", &least];
    let table = Table::new(&headings, in_order(view, why).into_iter().map(row));
    Answer::new("Why", "Why this site, and why not that one?", sentence(view, why), table)
}

/// `why.csv`.
pub fn csv(view: &View<'_>, why: &Why) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record([
        "plan",
        "site",
        "decision",
        "opposite_cost",
        "regret",
        "outcome",
        "opposite_bound",
    ])?;
    for own in in_order(view, why) {
        let opposite = own.opposite.as_ref().and_then(Reach::found);
        let regret = regret(view, why, own).filter(|regret| regret.is_finite());
        let plan = view.number(why.plan);
        writer.serialize((
            plan,
            inert(&own.site),
            own.decision,
            opposite.map(|other| other.cost),
            regret,
            outcome(view, own),
            opposite.and_then(|other| other.bound),
        ))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}
