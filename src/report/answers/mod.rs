//! A manager's questions. Each gets a sentence and a table, which are the same in the terminal, the
//! page and the workbook.

pub mod abatement;
mod cash;
pub mod circularity;
pub mod down;
pub mod growth;
pub mod on_time;
pub mod rules;
mod scenarios;
pub mod serving;
mod stock;
pub mod sweep;
pub mod today;
pub mod why;

use serde_json::{Value, json};

use super::plot::Plot;
use super::table::{Cell, Table};
use super::text::{listed, proven};
use super::view::View;
use crate::front::{Blend, gap};

/// A plan is cheaper than another only by more than this share of cost.
const LEAST_DIFFERENCE: f64 = 5e-5;

pub struct Answer {
    /// A word or two, for a sheet's name.
    pub topic: String,
    pub question: String,
    pub sentence: String,
    pub table: Table,
    /// For the page.
    pub plots: Vec<Plot>,
}

impl Answer {
    fn new(topic: &str, question: &str, sentence: String, table: Table) -> Self {
        let table = table.without_blank_columns();
        Self { topic: topic.into(), question: question.into(), sentence, table, plots: Vec::new() }
    }

    /// For the terminal, with at most so many rows.
    pub fn text(&self, most_rows: usize) -> String {
        let Self { question, sentence, table, .. } = self;
        match table.rows.is_empty() {
            true => format!("{question}\n{sentence}\n"),
            false => format!("{question}\n{sentence}\n{}\n", table.text(most_rows)),
        }
    }

    pub fn json(&self) -> Value {
        let rows = self.table.rows.iter().map(|row| row.iter().map(Cell::json).collect::<Value>());
        json!({
            "topic": self.topic,
            "question": self.question,
            "answer": self.sentence,
            "columns": self.table.headings,
            "rows": rows.collect::<Value>(),
        })
    }
}

/// Those that hold for the run as a whole.
pub fn of_front(view: &View<'_>) -> Vec<Answer> {
    [today::answer(view), on_time::answer(view), abatement::answer(view)]
        .into_iter()
        .flatten()
        .collect()
}

/// Those that hold for one plan.
pub fn of_plan(view: &View<'_>, position: usize) -> Vec<Answer> {
    let mut answers = vec![growth::answer(view, position), cash::answer(view, position)];
    answers.extend(stock::answers(view, position).into_iter().flatten());
    answers.extend(scenarios::answer(view, position));
    answers.extend(circularity::answer(view, position));
    answers
}

/// Those that the questions have added.
pub fn asked(view: &View<'_>) -> Vec<Answer> {
    let sweeps = view.run.advice.sweeps.iter().map(|own| sweep::answer(view, own));
    asked_once(view).into_iter().chain(sweeps).collect()
}

/// The same without the sweeps, of which a run may have many, each with its charts.
pub fn asked_once(view: &View<'_>) -> Vec<Answer> {
    let advice = &view.run.advice;
    let answers = [
        advice.why.as_ref().map(|own| why::answer(view, own)),
        advice.down.as_ref().map(|own| down::answer(view, own)),
        advice.rules.as_ref().map(|own| rules::answer(view, own)),
    ];
    answers.into_iter().flatten().collect()
}

/// How far some costs are proven, each with its bound, in a sentence about these `things`.
fn proof_of(
    view: &View<'_>,
    things: &str,
    costs: impl Iterator<Item = (f64, Option<f64>)>,
) -> Option<String> {
    let gaps: Vec<_> = costs.map(|(cost, bound)| Some(gap(cost, bound?))).collect();
    let unproven = gaps.iter().filter(|gap| gap.is_none()).count();
    let Some(widest) = gaps.into_iter().flatten().reduce(f64::max) else {
        return (unproven > 0).then(|| format!("{things} are not proven to be the best."));
    };
    let but = if unproven > 0 { format!(", but for {unproven} with no proof") } else { "".into() };
    let among = view.run.record.scope_of_bounds();
    Some(format!("{things} are proven to be within {} of the best{among}{but}.", proven(widest)))
}

/// Such as `120 k EUR (1.5%) more than today`.
fn compared(view: &View<'_>, cost: f64, base: f64, base_name: &str) -> String {
    match cost - base {
        change if change.abs() <= LEAST_DIFFERENCE * base.abs() => {
            format!("as much as {base_name}")
        }
        change if change > 0.0 => {
            format!("{} more than {base_name}", view.units.change(change, base))
        }
        change => format!("{} less than {base_name}", view.units.change(change, base)),
    }
}

/// Such as `Plan 7`, `Plans 7 to 8` or `Plans 3, 7 and 20`.
fn rows_in(blend: &Blend) -> String {
    let ids: Vec<_> = blend.parts().iter().map(|part| part.0 + 1).collect();
    match ids[..] {
        [only] => format!("Plan {only}"),
        [first, next] if next == first + 1 => format!("Plans {first} to {next}"),
        _ => format!(
            "Plans {}",
            listed(&ids.iter().map(usize::to_string).collect::<Vec<_>>(), ids.len())
        ),
    }
}
