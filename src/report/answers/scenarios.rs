//! What if the future is another?

use super::Answer;
use crate::model::{Performance, Scenario};
use crate::report::table::{Cell, Table, figure, share};
use crate::report::text::{percent, printable};
use crate::report::view::View;

type Outcome<'a> = (&'a Scenario, &'a (f64, Performance));

pub fn answer(view: &View<'_>, position: usize) -> Option<Answer> {
    let network = view.network;
    let units = &view.units;
    let by_scenario = &view.front.plans[position].account.by_scenario;
    let outcomes: Vec<Outcome<'_>> = network.scenarios.iter().zip(by_scenario.iter()).collect();
    let by_cost = |a: &&Outcome<'_>, b: &&Outcome<'_>| a.1.0.total_cmp(&b.1.0);
    let cheapest = outcomes.iter().min_by(by_cost).filter(|_| network.has_scenarios())?;
    let dearest = outcomes.iter().max_by(by_cost)?;
    let cost_in =
        |own: &Outcome<'_>| format!("{} in {}", units.money(own.1.0), printable(&own.0.name));
    let mut sentence = format!("It costs from {} to {}.", cost_in(cheapest), cost_in(dearest));
    let levels = outcomes.iter().filter_map(|own| Some((own.1.1.service_level()?, &own.0.name)));
    if let Some((level, name)) =
        levels.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| view.has_targets)
    {
        let [level, name] = [percent(level), printable(name)];
        sentence += &format!(" At worst, in {name}, {level} of {} are on time.", view.service);
    }
    if network.scenarios.iter().any(|scenario| scenario.probability == 0.0) {
        sentence += " A scenario with no probability is served, but not at least cost.";
    }

    let missed = |own: &Performance| own.delivery.missed + own.collection.missed;
    let leaves_any = outcomes.iter().any(|own| missed(&own.1.1) > 0.0);
    let row = |&(scenario, (cost, performance)): &Outcome<'_>| {
        vec![
            (&scenario.name).into(),
            Cell::Share(scenario.probability),
            Cell::Figure(*cost),
            Cell::Figure(performance.second(view.front.measure)),
            share(performance.service_level().filter(|_| view.has_targets)),
            figure(leaves_any.then(|| missed(performance))),
        ]
    };
    let headings: [&str; 6] = [
        "Scenario",
        "Probability",
        &units.in_money("Cost"),
        &units.delay_label(),
        &view.on_time_label(),
        "Units left out",
    ];
    let table = Table::new(&headings, outcomes.iter().map(row));
    Some(Answer::new("Scenarios", "What if the future is another?", sentence, table))
}
