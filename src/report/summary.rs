//! A network and a front in a few lines.

use serde_json::{Value, json};

use super::text::{Units, Words, counted, grouped, percent, share_of, short};
use super::tradeoffs::landmarks;
use crate::front::Front;
use crate::model::{Network, Role};
use crate::run::Run;
use crate::solve::guided::OPTIMAL_GAP;
use crate::solve::{Proof, Sweep};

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

/// The cheapest, knee and fastest plans as a table.
pub fn landmark_table(network: &Network, front: &Front) -> String {
    let units = Units::of(network, front.measure);
    let mut positions = vec![0, front.knee(), front.fastest()];
    positions.dedup();
    let header =
        ["", "Plan", &units.in_money("Cost"), &units.delay_label(), "On time"].map(String::from);
    let row = |position: usize| {
        let plan = &front.plans[position];
        vec![
            landmarks(front, position).join(", "),
            (position + 1).to_string(),
            grouped(plan.cost()),
            grouped(plan.second()),
            plan.account.on_time_share().map_or_else(String::new, percent),
        ]
    };
    aligned(
        &std::iter::once(header.to_vec()).chain(positions.into_iter().map(row)).collect::<Vec<_>>(),
    )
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

/// What the knee costs and buys, in two or three sentences.
pub fn advice(run: &Run) -> String {
    let (network, front) = (&run.instance.network, &run.front);
    let units = Units::of(network, front.measure);
    let Words { noun, amount, best, .. } = units.words;
    let [cheapest, knee, fastest] = [0, front.knee(), front.fastest()].map(|at| &front.plans[at]);
    if front.plans.len() == 1 {
        let (cost, delay) = (units.money(knee.cost()), short(knee.second()));
        let subject = match run.record.picked {
            Some(_) => "The chosen plan",
            None => "There is one plan, so nothing to trade off. It",
        };
        return format!("{subject} costs {cost}, with {amount} of {delay}.");
    }
    let more = |from: f64, to: f64| {
        let share = share_of(to - from, from).map(|share| format!(" ({})", percent(share)));
        format!("{}{}", units.money(to - from), share.unwrap_or_default())
    };
    let cut = |from: f64, to: f64| percent(1.0 - to / from);
    let mut sentences = Vec::new();
    if front.knee() == 0 {
        sentences.push(format!("The knee is the cheapest plan, at {}.", units.money(knee.cost())));
    } else {
        sentences.push(format!(
            "The knee, plan {}, costs {} more than the cheapest plan and cuts {noun} by {}.",
            front.knee() + 1,
            more(cheapest.cost(), knee.cost()),
            cut(cheapest.second(), knee.second()),
        ));
        let shares = cheapest.account.on_time_share().zip(knee.account.on_time_share());
        if let Some((before, after)) = shares.filter(|&(before, after)| after > before) {
            sentences.push(format!(
                "Units on time rise from {} to {}.",
                percent(before),
                percent(after)
            ));
        }
    }
    sentences.push(format!(
        "The {best} plan costs a further {} and cuts the remaining {noun} by {}.",
        more(knee.cost(), fastest.cost()),
        cut(knee.second(), fastest.second()),
    ));
    sentences.join(" ")
}

/// How far from optimal the front can be, if that is known.
pub fn proof(front: &Front, sweep: &[Sweep]) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some((mean, worst)) = front.gaps() {
        // Rounding up keeps the claim true.
        let [mean, worst] = [mean, worst].map(|gap| {
            percent(if gap < 0.01 {
                (gap * 1e4 - 1e-3).ceil() / 1e4
            } else {
                (gap * 1e3).ceil() / 1e3
            })
        });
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
    lines
        .extend((!sweep.is_empty()).then(|| {
            format!("Of {}: {}.", counted(sweep.len(), "delay limit"), counts.join(", "))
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

pub fn run_json(run: &Run) -> Value {
    let plan = |position: usize| {
        let plan = &run.front.plans[position];
        json!({
            "plan": position + 1,
            "cost": plan.cost(),
            "delay": plan.delay(),
            "co2": plan.co2(),
            "bound": plan.bound,
            "on_time_share": plan.account.on_time_share(),
        })
    };
    json!({
        "instance": size_json(&run.instance.network),
        "algorithm": run.record.options.algorithm,
        "delay_measure": run.front.measure.delay,
        "objective": run.front.measure.objective,
        "stop_reason": run.record.stop_reason,
        "warnings": run.record.warnings,
        "plans": run.front.plans.len(),
        "cheapest": plan(0),
        "knee": plan(run.front.knee()),
        "fastest": plan(run.front.fastest()),
        "mean_gap": run.front.gaps().map(|gaps| gaps.0),
        "largest_gap": run.front.gaps().map(|gaps| gaps.1),
    })
}
