//! `tradeoffs.csv`: about a dozen plans, with what each step towards speed costs.

use super::text::{Words, counted, decimals, printable, share_of, significant};
use crate::front::{Front, FrontPlan, spread};
use crate::model::{Design, Investment, Network};

const ROWS: usize = 12;

/// One row of the table.
pub struct Tradeoff<'a> {
    /// The plan's id in `front.csv`.
    pub id: usize,
    pub plan: &'a FrontPlan,
    pub note: String,
    pub extra_cost: f64,
    pub extra_share: Option<f64>,
    /// Cost per unit of delay saved, against the row before.
    pub price: Option<f64>,
    pub actions: String,
}

pub fn tradeoffs<'a>(network: &Network, front: &'a Front) -> Vec<Tradeoff<'a>> {
    let cheapest = front.plans[0].cost();
    let mut before: Option<&FrontPlan> = None;
    let row = |position: usize| {
        let plan = &front.plans[position];
        let price =
            before.replace(plan).map(|b| (plan.cost() - b.cost()) / (b.second() - plan.second()));
        Tradeoff {
            id: position + 1,
            plan,
            note: landmarks(front, position).join(", "),
            extra_cost: plan.cost() - cheapest,
            extra_share: share_of(plan.cost() - cheapest, cheapest),
            price,
            actions: actions(network, &plan.plan.design),
        }
    };
    spread(&front.points(), ROWS).into_iter().map(row).collect()
}

/// Which of cheapest, knee and fastest a plan is.
pub fn landmarks(front: &Front, position: usize) -> Vec<&'static str> {
    let marks =
        [(0, "cheapest"), (front.knee(), "knee"), (front.fastest(), Words::of(front.measure).best)];
    let is_shown = |name| name != "knee" || front.plans.len() > 1;
    marks
        .into_iter()
        .filter(|&(at, name)| at == position && is_shown(name))
        .map(|(_, name)| name)
        .collect()
}

/// Which sites close, open and expand when. It starts with a word of ours, so that no spreadsheet
/// takes a site's name for a formula.
pub fn actions(network: &Network, design: &Design) -> String {
    let (mut sentences, investments) = (Vec::new(), design.investments(network));
    for made in investments.chunk_by(|a, b| a.period == b.period) {
        let (label, name) = (&network.periods[made[0].period], |made: &Investment| {
            network.sites[made.site].name.clone()
        });
        let opened: Vec<_> = made.iter().filter(|made| made.opens).map(name).collect();
        let expanded = made
            .iter()
            .filter(|made| made.steps > 0)
            .map(|made| format!("{} ({})", name(made), counted(made.steps as usize, "step")))
            .collect();
        let closed = made.iter().filter(|made| made.closes).map(name).collect();
        for (verb, sites) in [("close", closed), ("open", opened), ("expand", expanded)] {
            if !sites.is_empty() {
                sentences.push(format!("In period {label}, {verb} {}.", sites.join(", ")));
            }
        }
    }
    if sentences.is_empty() {
        "Nothing opens or expands.".into()
    } else {
        printable(&sentences.join(" "))
    }
}

pub fn write(
    network: &Network,
    front: &Front,
    mut out: impl std::io::Write,
) -> std::io::Result<()> {
    // Excel only reads a CSV file as UTF-8 if it starts with this mark.
    out.write_all("\u{feff}".as_bytes())?;
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out);
    let is_co2 = front.measure.is_co2();
    writer.write_record([
        "plan",
        "note",
        "cost",
        "extra_cost",
        "extra_cost_percent",
        if is_co2 { "co2" } else { "delay" },
        "on_time_percent",
        "mean_delivery_time",
        "mean_collection_time",
        if is_co2 { "price_per_co2_saved" } else { "price_per_delay_saved" },
        "what_to_build",
    ])?;
    let amount =
        |value: f64| if value.abs() < 1.0 { significant(value, 3) } else { decimals(value, 2) };
    let optional = |value: Option<f64>| value.map_or_else(String::new, amount);
    for row in tradeoffs(network, front) {
        let account = &row.plan.account;
        writer.write_record([
            row.id.to_string(),
            row.note,
            amount(row.plan.cost()),
            amount(row.extra_cost),
            optional(row.extra_share.map(|share| 100.0 * share)),
            amount(row.plan.second()),
            optional(account.on_time_share().map(|share| 100.0 * share)),
            optional(account.delivery.mean_time()),
            optional(account.collection.mean_time()),
            optional(row.price),
            row.actions,
        ])?;
    }
    writer.flush()
}
