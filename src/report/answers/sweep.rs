//! How many sites? What if a figure moves?

use std::io;

use super::{Answer, compared, proof_of};
use crate::advice::sweep::{Figures, Step, Subject, Sweep};
use crate::input::role_named;
use crate::model::{CostParts, Objective};
use crate::report::changes::other_sites;
use crate::report::plot::{Plot, Series};
use crate::report::table::{Cell, Table, figure, share};
use crate::report::text::{capitalised, inert, listed, printable, significant};
use crate::report::view::{View, noun};
use crate::solve::Reach;

/// The classic chart's cost parts, each with its places in [`CostParts::LABELS`].
const PARTS: [(&str, &[usize]); 6] = [
    ("Sites", &[0, 1, 2, 3, 6]),
    ("Transport", &[4]),
    ("Processing", &[5]),
    ("Holding", &[11]),
    ("Safety stock", &[12]),
    ("Other", &[7, 8, 9, 10]),
];
const MOST_NAMED: usize = 4;

fn is_count(sweep: &Sweep) -> bool {
    matches!(sweep.subject, Subject::Count(_))
}

/// The plan whose parts and sites are shown. A low count seldom allows the same service.
fn shown<'a>(sweep: &Sweep, step: &'a Step) -> Option<&'a Figures> {
    if is_count(sweep) { step.cheapest.found() } else { step.same_service.found() }
}

fn things(group: &str) -> String {
    role_named(group)
        .map_or_else(|| format!("sites of {}", printable(group)), |role| format!("{}s", noun(role)))
}

fn axis(view: &View<'_>, sweep: &Sweep) -> String {
    let last = printable(&view.network.periods[view.network.last_period()]);
    match &sweep.subject {
        Subject::Count(group) if view.network.periods.len() > 1 => {
            format!("{} in {last}", capitalised(&things(group)))
        }
        Subject::Count(group) => capitalised(&things(group)),
        Subject::Scale(name) => format!("Factor on {}", printable(name)),
        Subject::Co2Price => {
            view.units.in_money(&format!("Price of a unit of CO2 ({})", view.units.co2))
        }
    }
}

fn same_service(view: &View<'_>) -> &'static str {
    match view.front.measure.objective {
        Objective::Co2 => "With no more CO2",
        Objective::DelayAndCo2 => "At the same service and CO2",
        Objective::Delay => "At the same service",
    }
}

fn value(step: &Step) -> String {
    significant(step.value, 4)
}

/// The totals, and then the parts.
pub fn plots(view: &View<'_>, sweep: &Sweep) -> [Plot; 2] {
    let series = |name: &str, cost: &dyn Fn(&Step) -> Option<f64>| {
        (name.to_string(), sweep.steps.iter().map(cost).collect::<Vec<_>>())
    };
    let totals = vec![
        series("Cheapest plan", &|step| Some(step.cheapest.found()?.cost)),
        series(same_service(view), &|step| Some(step.same_service.found()?.cost)),
    ];
    let part = |(name, places): (&str, &[usize])| {
        series(name, &|step| {
            shown(sweep, step).map(|own| places.iter().map(|&at| own.part(at)).sum())
        })
    };
    let whose = if is_count(sweep) {
        "of the cheapest plan".into()
    } else {
        same_service(view).to_lowercase().replace("co2", "CO2")
    };
    let plot = |(title, mut series): (String, Vec<Series>)| {
        series.retain(|own| own.1.iter().flatten().any(|&cost| cost != 0.0));
        Plot {
            title: view.units.in_money(&title),
            axis: axis(view, sweep),
            is_count: is_count(sweep),
            labels: Vec::new(),
            values: sweep.steps.iter().map(|step| step.value).collect(),
            series,
        }
    };
    [("Total cost".into(), totals), (format!("Cost parts {whose}"), PARTS.map(part).into())]
        .map(plot)
}

/// For each step: how its sites differ from those of the last step with a plan.
fn changes(sweep: &Sweep) -> Vec<String> {
    let mut before: Option<&Figures> = None;
    let change = |step| {
        let own = shown(sweep, step)?;
        let old = before.replace(own)?;
        let only_in = |first: &Figures, second: &Figures| -> Vec<String> {
            first.sites.iter().filter(|site| !second.sites.contains(site)).cloned().collect()
        };
        Some(other_sites(&only_in(own, old), &only_in(old, own)))
    };
    sweep.steps.iter().map(change).map(Option::unwrap_or_default).collect()
}

fn best_count(view: &View<'_>, sweep: &Sweep, group: &str) -> Vec<String> {
    let least = |reach: fn(&Step) -> &Reach<Figures>| {
        let costs =
            sweep.steps.iter().filter_map(|step| Some((value(step), reach(step).found()?.cost)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    let Some((count, cheapest)) = least(|step| &step.cheapest) else { return Vec::new() };
    let things = things(group);
    let money = view.units.money(cheapest);
    let first = format!("Of these numbers of {things}, {count} is the cheapest, at {money}.");
    let like = format!("as {} as {}", view.units.words.good, view.full_name(sweep.plan));
    let second = match least(|step| &step.same_service) {
        Some((count, cost)) => {
            format!(
                "To be {like}, {count} is best, and costs {}.",
                compared(view, cost, cheapest, "that")
            )
        }
        None => format!("With none of them was a plan found that is {like}."),
    };
    vec![first, second]
}

fn turning_points(view: &View<'_>, sweep: &Sweep) -> Vec<String> {
    let served = sweep.steps.iter().zip(changes(sweep));
    let served: Vec<_> =
        served.filter_map(|(step, change)| Some((step, shown(sweep, step)?, change))).collect();
    let like =
        format!("as {} for each unit as {}", view.units.words.good, view.full_name(sweep.plan));
    let ([first, ..], [.., last]) = (&served[..], &served[..]) else {
        return vec![format!("At none of these values was a plan found that is {like}.")];
    };
    let cost_at = |own: &(&Step, &Figures, String)| {
        format!("{} at {}", view.units.money(own.1.cost), value(own.0))
    };
    let turns = served.windows(2).filter(|pair| !pair[1].2.is_empty());
    let turns: Vec<_> = turns
        .map(|pair| format!("between {} and {}", value(pair[0].0), value(pair[1].0)))
        .collect();
    let verdict = match turns.len() {
        0 => "The choice of sites stays the same throughout.".into(),
        count if count > MOST_NAMED => {
            format!("The choice of sites changes {count} times, first {}.", turns[0])
        }
        _ => format!("The choice of sites changes {}.", turns.join(", and ")),
    };
    vec![format!("A plan that is {like} costs {}, and {}.", cost_at(first), cost_at(last)), verdict]
}

fn lack(view: &View<'_>, step: &Step) -> Option<String> {
    let good = view.units.words.good;
    let among = view.run.record.scope_of_bounds();
    Some(match (&step.cheapest, &step.same_service) {
        (Reach::NoPlan { is_proven: true }, _) => format!("no plan is possible{among}"),
        (Reach::NoPlan { .. } | Reach::TooSlow { .. }, _) => "no plan was found".into(),
        (_, Reach::Found(_)) => return None,
        (_, Reach::TooSlow { is_proven: true }) => format!("no plan can be as {good}{among}"),
        _ => format!("no plan as {good} was found"),
    })
}

pub fn answer(view: &View<'_>, sweep: &Sweep) -> Answer {
    let (question, mut sentences) = match &sweep.subject {
        Subject::Count(group) => {
            (format!("How many {}?", things(group)), best_count(view, sweep, group))
        }
        Subject::Co2Price => {
            ("What if the price of CO2 moves?".into(), turning_points(view, sweep))
        }
        Subject::Scale(name) if name == "co2_price" => {
            ("What if the price of CO2 moves?".into(), turning_points(view, sweep))
        }
        Subject::Scale(name) if name == "holding" => {
            ("What if holding stock costs more, or less?".into(), turning_points(view, sweep))
        }
        Subject::Scale(name) if name == "transport" => {
            ("What if transport costs move?".into(), turning_points(view, sweep))
        }
        Subject::Scale(name) if name == "returns" => {
            ("What if returns move?".into(), turning_points(view, sweep))
        }
        Subject::Scale(name) => {
            (format!("What if {} moves?", printable(name)), turning_points(view, sweep))
        }
    };
    let without = sweep.steps.iter().filter(|step| step.cheapest.found().is_none());
    let without: Vec<_> = without.map(value).collect();
    if !without.is_empty() {
        sentences.push(format!("No plan at all was found for {}.", listed(&without, MOST_NAMED)));
    }
    let found = sweep.steps.iter().flat_map(|step| [&step.cheapest, &step.same_service]);
    let costs = found.filter_map(Reach::found).map(|own| (own.cost, own.bound));
    sentences.extend(proof_of(view, "These costs", costs));

    let co2_of =
        |own: Option<&Figures>| figure(own.and_then(|own| own.co2).filter(|_| view.shows_co2()));
    let row = |(step, change): (&Step, String)| {
        let cheapest = step.cheapest.found();
        let remarks = [Some(change).filter(|own| !own.is_empty()), lack(view, step)];
        vec![
            if is_count(sweep) {
                Cell::Count(step.value as usize)
            } else {
                Cell::Figure(step.value)
            },
            figure(cheapest.map(|own| own.cost)),
            figure(cheapest.map(|own| own.impact)),
            share(cheapest.and_then(|own| own.on_time).filter(|_| view.has_targets)),
            co2_of(cheapest),
            figure(step.same_service.found().map(|own| own.cost)),
            co2_of(step.same_service.found()),
            capitalised(&remarks.into_iter().flatten().collect::<Vec<_>>().join("; ")).into(),
        ]
    };
    let headings: [&str; 8] = [
        &axis(view, sweep),
        &view.units.in_money("Cheapest plan"),
        &view.units.delay_label(),
        &view.on_time_label(),
        &view.units.co2_label(),
        &view.units.in_money(same_service(view)),
        &format!("Its {}", view.units.co2_label()),
        if is_count(sweep) { "How the cheapest plan changes" } else { "How that plan changes" },
    ];
    let table = Table::new(&headings, sweep.steps.iter().zip(changes(sweep)).map(row));
    Answer::new("Sweep", &question, sentences.join(" "), table)
}

/// `sweep.csv`.
pub fn csv(sweeps: &[Sweep]) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    let columns = ["sweep", "value", "goal", "cost", "delay", "on_time_share"].map(String::from);
    let [parts @ .., sales, holding, safety_stock] =
        CostParts::LABELS.map(|label| label.to_lowercase().replace(' ', "_"));
    let last_columns = ["sites".into(), "bound".into(), sales, holding];
    let steps = || sweeps.iter().flat_map(|sweep| &sweep.steps);
    let has_co2 = steps().filter_map(|step| step.cheapest.found()).any(|own| own.co2.is_some());
    let co2 = has_co2.then(|| "co2".into());
    let has_safety_stock =
        steps().filter_map(|step| step.cheapest.found()).any(|own| own.safety_stock.is_some());
    let further = [co2, has_safety_stock.then_some(safety_stock)].into_iter().flatten();
    writer.write_record(columns.into_iter().chain(parts).chain(last_columns).chain(further))?;
    for sweep in sweeps {
        let subject = match &sweep.subject {
            Subject::Count(group) => format!("count {}", printable(group)),
            Subject::Scale(name) => format!("scale {}", printable(name)),
            Subject::Co2Price => "co2_price".into(),
        };
        for step in &sweep.steps {
            for (goal, reach) in
                [("cheapest", &step.cheapest), ("same_service", &step.same_service)]
            {
                let found = reach.found();
                let totals = found.map(|own| [Some(own.cost), Some(own.impact), own.on_time]);
                let parts = found.map(|own| own.parts.map(Some));
                let sites = found.map(|own| inert(&own.sites.join("; ")));
                writer.serialize((
                    &subject,
                    step.value,
                    goal,
                    totals.unwrap_or_default(),
                    parts.unwrap_or_default(),
                    sites,
                    found.and_then(|own| own.bound),
                    found.map(|own| own.sales),
                    found.map(|own| own.holding),
                    Vec::from_iter(has_co2.then(|| found.and_then(|own| own.co2))),
                    Vec::from_iter(
                        has_safety_stock.then(|| found.and_then(|own| own.safety_stock)),
                    ),
                ))?;
            }
        }
    }
    writer.into_inner().map_err(|error| error.into_error())
}
