//! A network and a front in a few lines.

use serde_json::{Value, json};

use super::answers::{self, Answer, today};
use super::table::{Cell, Table, figure, share};
use super::text::{counted, proven};
use super::view::View;
use crate::bound::OPTIMAL_GAP;
use crate::method::Proof;
use crate::model::{Network, Role};
use crate::run::Run;

/// One line on a network's size.
pub fn size(network: &Network) -> String {
    let customers = network.with_role(Role::Customer).count();
    [
        (network.sites.len() - customers, "site"),
        (customers, "customer"),
        (network.products.len(), "product"),
        (network.periods.len(), "period"),
        (network.lanes.len(), "lane"),
    ]
    .into_iter()
    .chain(network.has_scenarios().then_some((network.scenarios.len(), "scenario")))
    .map(|(count, noun)| counted(count, noun))
    .collect::<Vec<_>>()
    .join(", ")
}

/// The cheapest, recommended and fastest plans.
pub fn landmark_table(view: &View<'_>) -> String {
    let row = |position: usize| {
        let plan = &view.front.plans[position];
        let expected = &plan.account.expected;
        let on_time = [expected.delivery, expected.collection]
            .map(|service| share(service.on_time_share().filter(|_| view.has_targets)));
        let figures = [plan.cost(), plan.impact()].map(Cell::Figure);
        let names = [view.notes(position).into(), view.full_name(position).into()];
        names
            .into_iter()
            .chain(figures)
            .chain([figure(view.shows_co2().then(|| plan.co2()))])
            .chain(on_time)
            .collect()
    };
    let [cost, delay, co2] =
        [view.units.in_money("Cost"), view.units.delay_label(), view.units.co2_label()];
    let headings = ["", "Plan", &cost, &delay, &co2, "Deliveries on time", "Collections"];
    Table::new(&headings, view.landmark_positions().into_iter().map(row))
        .without_blank_columns()
        .text(usize::MAX)
}

/// Rows as text: the first column to the left, the others to the right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|c| c.chars().count()).max()
    };
    let cell = |(column, text): (usize, &String)| match width(column).unwrap_or(0) {
        width if column == 0 => format!("  {text:<width$}"),
        width => format!("  {text:>width$}"),
    };
    let line = |row: &Vec<String>| {
        row.iter().enumerate().map(cell).collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// How far from optimal the front can be, if that is known.
pub fn proof(run: &Run) -> Vec<String> {
    let front = &run.front;
    let sweep = &run.record.sweep;
    let mut lines = Vec::new();
    lines.extend(run.record.routing_gap.map(|gap| {
        format!("This design's plans are proven to be within {} of its best routing.", proven(gap))
    }));
    if let Some((mean, worst)) = front.gaps() {
        let [mean, worst] = [mean, worst].map(proven);
        let is_optimal = front.gaps().is_some_and(|(_, worst)| worst <= OPTIMAL_GAP);
        lines.push(match front.plans.len() {
            1 if is_optimal => format!("Its cost is proven optimal, to within {worst}."),
            _ if is_optimal => format!("Every plan is proven optimal, to within {worst}."),
            1 => format!("Its cost is proven to be within {worst} of optimal."),
            _ => format!(
                "The plans are proven to be within {mean} of optimal on average, and all within \
                 {worst}."
            ),
        });
    }
    let places: usize = run.record.placed.iter().map(|own| own.candidates).sum();
    if places > 0 && front.gaps().is_some() {
        lines.push(format!(
            "That holds among the {} that were considered for new sites. Other places may be better.",
            counted(places, "place")
        ));
    }
    let verdicts = [
        (Proof::Proven, "proven optimal"),
        (Proof::Stopped, "stopped before a proof"),
        (Proof::Infeasible, "proven infeasible"),
        (Proof::Trouble, "lost to numerical trouble"),
    ];
    let counts = verdicts
        .map(|(proof, words)| (sweep.iter().filter(|step| step.status == proof).count(), words));
    let counts: Vec<_> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, words)| format!("{count} {words}"))
        .collect();
    lines.extend((!sweep.is_empty()).then(|| {
        let limits = match front.measure.is_surface() {
            true => format!("{} of limits", counted(sweep.len(), "pair")),
            false => counted(sweep.len(), "delay limit"),
        };
        format!("Of {limits}: {}.", counts.join(", "))
    }));
    lines
}

pub fn size_json(network: &Network) -> Value {
    let customers = network.with_role(Role::Customer).count();
    json!({
        "sites": network.sites.len() - customers,
        "customers": customers,
        "products": network.products.len(),
        "periods": network.periods.len(),
        "scenarios": network.scenarios.len(),
        "lanes": network.lanes.len(),
    })
}

/// Every answer about the run and one of its plans.
pub fn all_answers(view: &View<'_>, position: usize) -> Vec<Answer> {
    let all = [answers::of_front(view), answers::of_plan(view, position), answers::asked(view)];
    all.into_iter().flatten().collect()
}

pub fn run_json(view: &View<'_>) -> Value {
    let run = view.run;
    let front = view.front;
    let plan = |position: usize| {
        let plan = &front.plans[position];
        let expected = &plan.account.expected;
        json!({
            "plan": position + 1,
            "name": view.name(position),
            "cost": plan.cost(),
            "delay": plan.delay(),
            "co2": plan.co2(),
            "bound": plan.bound,
            "on_time_share": expected.on_time_share(),
            "deliveries_on_time_share": expected.delivery.on_time_share(),
            "collections_on_time_share": expected.collection.on_time_share(),
        })
    };
    let todays = run.advice.today.as_ref().and_then(|today| today.curve.0.first());
    let todays = todays.map(|own| {
        let range = today::proven_saving(view);
        json!({
            "cost": own.cost,
            "delay": own.impact,
            "co2": own.co2,
            "bound": run.advice.today.as_ref().and_then(|today| today.bound),
            "saving": today::saving_at_equal_delay(view),
            "least_saving": range.least,
            "most_saving": range.most,
            "saving_at_equal_service": today::saving_at_equal_service(view),
        })
    });
    let mut json = json!({
        "instance": size_json(view.network),
        "algorithm": run.record.options.algorithm,
        "delay_measure": front.measure.delay,
        "objective": front.measure.objective,
        "stop_reason": run.record.stop_reason,
        "warnings": run.record.warnings,
        "plans": front.plans.len(),
        "cheapest": plan(0),
        "knee": plan(view.featured),
        "fastest": plan(front.fastest()),
        "delay_price": front.knee_price(),
        "today": todays,
        "answers": all_answers(view, view.featured).iter().map(Answer::json).collect::<Value>(),
        "mean_gap": front.gaps().map(|gaps| gaps.0),
        "routing_gap": run.record.routing_gap,
        "largest_gap": front.gaps().map(|gaps| gaps.1),
    });
    if !run.record.placed.is_empty() {
        json["placed"] = json!(run.record.placed);
    }
    if view.is_surface() {
        json["cleanest"] = plan(front.cleanest());
        json["co2_price"] =
            json!((front.plans.len() > 1).then(|| front.prices_at(&[view.featured])[0].co2));
    }
    json
}
