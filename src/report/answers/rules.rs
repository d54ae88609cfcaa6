//! What does this rule cost us?

use std::io;

use super::{Answer, LEAST_DIFFERENCE, proof_of};
use crate::advice::rules::{Rule, RuleCost, RuleCosts};
use crate::model::{Id, Network, PeriodId};
use crate::report::assumptions::flow_limit;
use crate::report::table::{Cell, Table, share};
use crate::report::text::{counted, grouped, inert, printable, share_of};
use crate::report::view::View;

/// Where it stands in the tables, and what it says.
fn described(network: &Network, rule: Rule) -> [String; 2] {
    match rule {
        Rule::FlowLimit(index) => {
            let limit = &network.flow_limits[index];
            [format!("flow_limits, row {}", limit.row), flow_limit(network, limit)]
        }
        Rule::MaxCo2(index) => {
            let period = PeriodId::new(index);
            let most = grouped(network.period_rules[period].max_co2);
            [
                format!("periods, row {}", index + 2),
                format!("CO2 in {}: at most {most}", network.periods[period]),
            ]
        }
    }
}

/// What the rule adds to the cost; zero if that is within rounding.
fn price(costs: &RuleCosts, own: &RuleCost) -> f64 {
    let price = costs.least_cost - own.cost;
    if price > LEAST_DIFFERENCE * costs.least_cost.abs() { price } else { 0.0 }
}

fn sentence(view: &View<'_>, costs: &RuleCosts) -> String {
    let units = &view.units;
    let mut sentences = vec![format!(
        "Each rule is dropped in turn, and {} is held against the cheapest plan we then found that is as {}.",
        view.full_name(costs.plan),
        units.words.good
    )];
    let binding: Vec<_> = costs.rules.iter().filter(|own| price(costs, own) > 0.0).collect();
    sentences.extend(match binding.first() {
        Some(dearest) => Some(format!(
            "{} of {} cost something. The dearest, at {}, is this: {}.",
            binding.len(),
            counted(costs.rules.len(), "rule"),
            units.change(price(costs, dearest), costs.least_cost),
            printable(&described(view.network, dearest.rule)[1])
        )),
        None => (!costs.rules.is_empty())
            .then(|| "We found no rule that costs anything by itself.".into()),
    });
    sentences.extend(
        (binding.len() > 1).then(|| "Their costs need not add up to that of all together.".into()),
    );
    sentences.extend(proof_of(
        view,
        "The plans without a rule",
        costs.rules.iter().map(|own| (own.cost, own.bound)),
    ));
    let cost = view.front.plans[costs.plan].cost();
    if costs.least_cost < cost - LEAST_DIFFERENCE * cost.abs() {
        sentences.push(format!(
            "A plan that keeps every rule and costs {} less turned up, and stands in for this one. Explore for longer.",
            units.change(cost - costs.least_cost, cost)
        ));
    }
    sentences.extend(
        (costs.left_out > 0)
            .then(|| format!("There was no time for {}.", counted(costs.left_out, "more rule"))),
    );
    sentences.join(" ")
}

pub fn answer(view: &View<'_>, costs: &RuleCosts) -> Answer {
    let row = |own: &RuleCost| {
        let [place, rule] = described(view.network, own.rule);
        let price = price(costs, own);
        let figures = [costs.least_cost, costs.least_cost - price, price].map(Cell::Figure);
        [rule.into(), place.into()]
            .into_iter()
            .chain(figures)
            .chain([share(share_of(price, costs.least_cost))])
            .collect()
    };
    let [with, without, price] =
        ["With it", "Without it", "It costs"].map(|own| view.units.in_money(own));
    let table = Table::new(
        &["Rule", "In", &with, &without, &price, "Of the cost"],
        costs.rules.iter().map(row),
    );
    Answer::new("Rules", "What does this rule cost us?", sentence(view, costs), table)
}

/// `rules.csv`.
pub fn csv(view: &View<'_>, costs: &RuleCosts) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record([
        "plan",
        "place",
        "rule",
        "cost_with",
        "cost_without",
        "rule_cost",
        "bound_without",
    ])?;
    for own in &costs.rules {
        let [place, rule] = described(view.network, own.rule);
        let plan = view.number(costs.plan);
        writer.serialize((
            plan,
            place,
            inert(&rule),
            costs.least_cost,
            own.cost,
            price(costs, own),
            own.bound,
        ))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}
