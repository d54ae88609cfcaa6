//! What does each further tonne of CO2 cost, at the featured plan's delay?

use super::{Answer, rows_in};
use crate::front::surface::LimitPair;
use crate::front::{Blend, Sample};
use crate::report::plot::Plot;
use crate::report::table::{Cell, Table, figure};
use crate::report::text::short;
use crate::report::view::View;

pub const TOPIC: &str = "Abatement";
/// From the CO2 of the cheapest plan to the least.
const STEPS: u32 = 10;
/// A cut by less than this share of the CO2 is rounding error.
const LEAST_CUT: f64 = 1e-6;

struct Step {
    blend: Blend,
    plan: Sample,
    co2: f64,
    /// Of each lot of CO2 that it saves on the step before.
    price: Option<f64>,
}

/// The cheapest plans under ever lower caps, each cleaner than the one before.
fn steps(view: &View<'_>) -> Option<Vec<Step>> {
    let curve = &view.curve;
    let delay = view.plan().impact();
    let most = curve.cheapest_within_pair(LimitPair::on_delay(delay).padded())?.co2?;
    let least = curve.cleanest_within(delay + 1e-10 * (1.0 + delay))?.co2?;
    let mut steps: Vec<Step> = Vec::new();
    for step in 0..=STEPS {
        let co2 = most + (least - most) * f64::from(step) / f64::from(STEPS);
        let Some(blend) = curve.best(LimitPair { delay, co2 }.padded().into()) else { continue };
        let plan = curve.at(&blend);
        let co2 = plan.co2?;
        let price = |before: &Step| {
            view.units.co2_lot.1 * (plan.cost - before.plan.cost) / (before.co2 - co2)
        };
        if steps.last().is_none_or(|before| before.co2 - co2 > LEAST_CUT * co2.abs()) {
            steps.push(Step { blend, plan, co2, price: steps.last().map(price) });
        }
    }
    Some(steps)
}

/// `None` unless CO2 is a third objective.
pub fn answer(view: &View<'_>) -> Option<Answer> {
    let steps = view.is_surface().then(|| steps(view))??;
    let units = &view.units;
    let lot = &units.co2_lot.0;
    let question = format!("What does each further {lot} cost?");
    let terms = format!(
        "With {} of at most {}, as in the {} plan",
        units.words.amount,
        short(view.plan().impact()),
        view.subject()
    );
    let [first, second, ..] = &steps[..] else {
        let sentence = format!("{terms}, no plan here is cleaner than the cheapest.");
        return Some(Answer::new(TOPIC, &question, sentence, Table::default()));
    };
    let last = steps.last()?;
    let mut sentence = format!(
        "{terms}, the cheapest plan emits {}. The cleanest emits {}, and costs {} more. At first a {lot} less costs {}",
        units.emissions(first.co2),
        short(last.co2),
        units.change(last.plan.cost - first.plan.cost, first.plan.cost),
        units.price(second.price?, 3),
    );
    sentence += &if steps.len() > 2 {
        format!(", and at last {}.", units.price(last.price?, 3))
    } else {
        ".".into()
    };

    let row = |step: &Step| {
        let figures =
            [step.co2, first.co2 - step.co2, step.plan.cost, step.plan.cost - first.plan.cost];
        figures
            .map(Cell::Figure)
            .into_iter()
            .chain([figure(step.price), rows_in(&step.blend).into()])
            .collect()
    };
    let each = units.in_money(&format!("Each further {lot}"));
    let headings: [&str; 6] = [
        &units.co2_label(),
        "Saved",
        &units.in_money("Least cost"),
        &units.in_money("Extra cost"),
        &each,
        "On the front",
    ];
    let plot = |title: String, name: &str, figure: fn(&Step) -> Option<f64>| Plot {
        title,
        axis: format!("CO2 saved ({})", units.co2),
        is_count: false,
        values: steps.iter().map(|step| first.co2 - step.co2).collect(),
        labels: Vec::new(),
        series: vec![(name.into(), steps.iter().map(figure).collect())],
    };
    let plots = vec![
        plot(units.in_money("Total cost"), "Cheapest plan", |step| Some(step.plan.cost)),
        plot(each.clone(), "Since the step before", |step| step.price),
    ];
    Some(Answer {
        plots,
        ..Answer::new(TOPIC, &question, sentence, Table::new(&headings, steps.iter().map(row)))
    })
}
