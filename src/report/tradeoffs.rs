//! `tradeoffs.csv`: about a dozen plans, with what each step towards speed or less CO2 costs.

use std::io::{self, Write};

use super::changes::{what_changes, what_to_build};
use super::text::{decimals, share_of, significant, units_per_tonne};
use super::view::View;
use crate::front::{Curve, FrontPlan, spread};

const ROWS: usize = 12;
/// A row must cut the delay of the one before by this share to be worth any more money.
const LEAST_CUT: f64 = 2e-3;
/// The same, as a share of the cheapest plan's delay.
const LEAST_CUT_OF_ALL: f64 = 1e-5;

/// One row of the table.
pub struct Tradeoff<'a> {
    pub position: usize,
    pub plan: &'a FrontPlan,
    pub extra_cost: f64,
    pub extra_share: Option<f64>,
    /// Cost per unit of delay saved: against the row before, or on a surface around the plan.
    pub price: Option<f64>,
    /// On a surface, the same for CO2.
    pub co2_price: Option<f64>,
    pub changes: String,
}

/// The positions of about a dozen plans, each visibly faster than the one before.
pub fn worth_a_row(curve: &Curve, knee: usize) -> Vec<usize> {
    let plans = &curve.0;
    // Where most of the delay cannot be avoided, a small cut is much of what there is to gain.
    let range = plans[0].impact - plans[plans.len() - 1].impact;
    let is_faster = |slow: usize, fast: usize| {
        let least = LEAST_CUT * plans[slow].impact.abs().min(range);
        let [slow, fast] = [slow, fast].map(|at| plans[at].impact);
        slow - fast > least.max(LEAST_CUT_OF_ALL * plans[0].impact.abs())
            && amount(slow) != amount(fast)
    };
    let mut steps = vec![0];
    for position in 1..plans.len() {
        if position == knee && steps.len() > 1 {
            steps.pop_if(|last| !is_faster(*last, knee));
        }
        if position == knee || steps.last().is_some_and(|&last| is_faster(last, position)) {
            steps.push(position);
        }
    }
    // The fastest plan takes the place of one that is only just slower, unless it costs far more.
    if let [.., before, last] = steps[..]
        && last != knee
        && plans[plans.len() - 1].cost - plans[last].cost < plans[last].cost - plans[before].cost
    {
        steps.pop();
        steps.push(plans.len() - 1);
    }
    let points: Vec<_> = steps.iter().map(|&at| plans[at].point()).collect();
    let kept = steps.partition_point(|&at| at < knee);
    spread(&points, kept, ROWS).into_iter().map(|at| steps[at]).collect()
}

pub fn tradeoffs<'a>(view: &View<'a>) -> Vec<Tradeoff<'a>> {
    let plans = &view.front.plans;
    let cheapest = view.curve.0[0].cost;
    let mut before: Option<&FrontPlan> = None;
    let positions = if view.is_picked() { &[0] } else { &view.rows[..] };
    let has_slopes = view.is_surface() && plans.len() > 1;
    let slopes = if has_slopes { view.front.prices_at(positions) } else { Vec::new() };
    let row = |(at, &position): (usize, &usize)| {
        let plan = &plans[position];
        let before = before.replace(plan);
        let step = || before.map(|own| (plan.cost() - own.cost()) / (own.impact() - plan.impact()));
        Tradeoff {
            position,
            plan,
            extra_cost: plan.cost() - cheapest,
            extra_share: share_of(plan.cost() - cheapest, cheapest),
            price: slopes.get(at).map(|own| own.delay).or_else(step),
            co2_price: slopes.get(at).map(|own| own.co2),
            changes: what_changes(view.network, before, plan),
        }
    };
    positions.iter().enumerate().map(row).collect()
}

/// Which of cheapest, knee, fastest and cleanest a plan is. Programs may look for these words.
fn note(view: &View<'_>, position: usize) -> String {
    let front = view.front;
    let mut marks =
        vec![(0, "cheapest"), (view.featured, "knee"), (front.fastest(), view.units.words.best)];
    marks.extend(view.is_surface().then(|| (front.cleanest(), "cleanest")));
    let own = marks
        .into_iter()
        .filter(|&(at, name)| at == position && (name != "knee" || front.plans.len() > 1));
    match view.is_picked() {
        true => view.subject().into(),
        false => own.map(|(_, name)| name).collect::<Vec<_>>().join(", "),
    }
}

fn amount(value: f64) -> String {
    if value.abs() < 1.0 { significant(value, 3) } else { decimals(value, 2) }
}

pub fn write(view: &View<'_>, mut out: impl Write) -> io::Result<()> {
    // Excel only reads a CSV file as UTF-8 if it starts with this mark.
    out.write_all("\u{feff}".as_bytes())?;
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out);
    let is_co2 = view.front.measure.is_co2();
    let further =
        usize::from(view.shows_co2() || view.is_surface()) + 2 * usize::from(view.is_surface());
    let further_headings = ["co2", "price_per_co2_saved", "price_per_tonne_co2_saved"];
    let per_tonne = units_per_tonne(&view.units.co2);
    let headings = [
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
        "name",
        "deliveries_on_time_percent",
        "collections_on_time_percent",
        "what_changes",
    ];
    writer.write_record(headings.iter().chain(&further_headings[..further]))?;
    let optional = |value: Option<f64>| value.map_or_else(String::new, amount);
    let in_percent = |share: Option<f64>| optional(share.map(|share| 100.0 * share));
    for row in tradeoffs(view) {
        let expected = &row.plan.account.expected;
        let of_tonne = row.co2_price.zip(per_tonne).map(|(price, units)| price * units);
        let further_cells = [Some(row.plan.co2()), row.co2_price, of_tonne].map(optional);
        let cells = [
            (row.position + 1).to_string(),
            note(view, row.position),
            amount(row.plan.cost()),
            amount(row.extra_cost),
            in_percent(row.extra_share),
            amount(row.plan.impact()),
            in_percent(expected.on_time_share()),
            optional(expected.delivery.mean_time()),
            optional(expected.collection.mean_time()),
            optional(row.price),
            what_to_build(view.network, row.plan),
            view.name(row.position),
            in_percent(expected.delivery.on_time_share()),
            in_percent(expected.collection.on_time_share()),
            row.changes,
        ];
        writer.write_record(cells.iter().chain(&further_cells[..further]))?;
    }
    writer.flush()
}
