//! Order lines become demand: their dates become periods, and their quantities are added up.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::DEMAND_KEYS;
use crate::input::problem::{Problems, and_more};
use crate::input::reading::{AddUp, Reading};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables, Value};
use crate::input::untidy::periods::{self, Span};
use crate::input::{DateOrder, limits};

/// Lines that are added up must agree in these.
const TERMS: [Column; 5] = [
    Column::DeliveryTarget,
    Column::CollectionTarget,
    Column::ReturnLag,
    Column::ShortageCost,
    Column::UncollectedCost,
];

fn length_of(add_up: Option<AddUp>) -> Option<i64> {
    match add_up? {
        AddUp::Period => None,
        AddUp::Year => Some(Span::YEAR),
        AddUp::Quarter => Some(3 * Span::MONTH),
        AddUp::Month => Some(Span::MONTH),
    }
}

/// Of the stretch of time that has this number, counting from the year 0.
fn label_of(number: i64, length: i64) -> String {
    let per_year = Span::YEAR / length;
    let year = number / per_year;
    match per_year {
        1 => year.to_string(),
        4 => format!("{year}-Q{}", number % per_year + 1),
        _ => format!("{year}-{:02}", number % per_year + 1),
    }
}

/// Gives each line the year, quarter or month of its date. Lists these, and any empty ones between.
pub fn date_to_period(tables: &mut Tables, reading: &Reading, problems: &mut Problems) {
    let Some(length) = length_of(reading.add_up) else { return };
    let demand = &tables[TableKind::Demand];
    let dates = demand.firsts(Column::Period);
    if dates.is_empty() {
        let message =
            "‘add_up’ needs the lines' dates. Head their column date, or give ‘add_up’ period.";
        return problems.add(demand.problem(message.into()));
    }
    let is_undated = |row: &Row<'_>| {
        !row.is_filled(Column::Period)
            && row.amount(Column::Quantity).abs() + row.amount(Column::Returns) > 0.0
    };
    let undated: Vec<_> = demand.rows().filter(is_undated).collect();
    if let Some(row) = undated.first() {
        problems.add(row.problem(Column::Period, format!(
            "this line has no date, so it would count in full in every period.{} Give its date, or \
             delete it; a mapping can drop such rows.",
            and_more(undated.len())
        )));
    }
    let numbers = |order: DateOrder| -> Result<Vec<i64>, usize> {
        let number = |(index, (label, _)): (usize, &(&str, Row<'_>))| {
            let span = periods::date(label, order).ok_or(index)?;
            let is_within = span.start / length == (span.start + span.length - 1) / length;
            is_within.then_some(span.start / length).ok_or(index)
        };
        dates.iter().enumerate().map(number).collect()
    };
    let orders: Vec<_> = periods::orders(dates.iter().map(|own| own.0), reading.dates).collect();
    let orders = [orders[0], orders[orders.len() - 1]];
    let mut refuse = |index: usize, message: &str| {
        problems.add(dates[index].1.problem(Column::Period, message.into()))
    };
    let numbers = match orders.map(numbers) {
        [Ok(first), Ok(second)] => {
            if let Some(index) = first.iter().zip(&second).position(|(a, b)| a != b) {
                refuse(
                    index,
                    "no date shows whether the day or the month comes first. Give ‘dates’ with day-first or month-first.",
                );
            }
            first
        }
        [Ok(numbers), _] | [_, Ok(numbers)] => numbers,
        [Err(first), Err(second)] => {
            return refuse(
                first.max(second),
                "this is no date like the others, or spans more than one of the periods that \
                 ‘add_up’ makes. Write it like 2027-03-31.",
            );
        }
    };
    let labels = dates
        .iter()
        .zip(&numbers)
        .map(|(date, &number)| (date.0.into(), (&label_of(number, length)).into()));
    let labels: HashMap<String, Value> = labels.collect();
    tables[TableKind::Demand].rename(Column::Period, &labels);
    if tables[TableKind::Periods].is_empty() {
        let first = numbers.iter().copied().min().unwrap_or(0);
        let last = numbers
            .iter()
            .copied()
            .max()
            .unwrap_or(0)
            .min(first + 100 * limits::PERIODS.most as i64);
        tables[TableKind::Periods].source = tables[TableKind::Demand].source.clone();
        for number in first..=last {
            tables[TableKind::Periods].push([(Column::Period, (&label_of(number, length)).into())]);
        }
    }
}

/// The sums over the lines that have the same key.
struct Sum {
    first: usize,
    lines: usize,
    quantity: f64,
    returns: f64,
    /// Quantity times return rate.
    returned: f64,
    has_one_rate: bool,
}

/// Without `--add-up`, repeated rows get one error that offers it.
pub fn add_up(tables: &mut Tables, add_up: Option<AddUp>, problems: &mut Problems) {
    let demand = &tables[TableKind::Demand];
    let mut sums: HashMap<_, Sum> = HashMap::new();
    let mut repeats = Vec::new();
    for row in demand.rows() {
        let sum = match sums.entry(DEMAND_KEYS.map(|column| row.text(column))) {
            Entry::Vacant(slot) => slot.insert(Sum {
                first: row.index(),
                lines: 0,
                quantity: 0.0,
                returns: 0.0,
                returned: 0.0,
                has_one_rate: true,
            }),
            Entry::Occupied(known) => known.into_mut(),
        };
        let first = demand.row(sum.first);
        sum.lines += 1;
        sum.quantity += row.amount(Column::Quantity);
        sum.returns += row.amount(Column::Returns);
        sum.returned += row.amount(Column::Quantity) * row.amount(Column::ReturnRate);
        sum.has_one_rate &= row.get(Column::ReturnRate) == first.get(Column::ReturnRate);
        repeats.extend((sum.lines > 1).then_some((row, first)));
    }
    match (add_up, repeats.first()) {
        (_, None) => {}
        (None, Some(&(row, first))) => problems.add(row.problem(Column::Customer, format!(
            "repeats {}.{} Delete a row that stands twice by mistake. If these are order lines, \
             give ‘add_up’ period to add them up, or year, quarter or month to go by their dates.",
            first.seen_from(row),
            and_more(repeats.len())
        ))),
        (Some(_), _) => repeats.iter().for_each(|&(row, first)| ensure_same_terms(row, first, problems)),
    }
    warn_of_credit_notes(demand, problems);
    let repeats: Vec<_> = repeats.iter().map(|own| own.0.index()).collect();
    let sums: Vec<_> = sums.into_values().filter(|sum| sum.lines > 1).collect();
    let demand = &mut tables[TableKind::Demand];
    sums.iter().for_each(|sum| sum.write(demand));
    demand.remove(&repeats);
    let mut overdrawn = demand.rows().filter(|row| row.amount(Column::Quantity) < 0.0);
    if let Some(row) = overdrawn.next() {
        problems.warn(row.problem(Column::Quantity, format!(
            "with its credit notes, this customer's demand of the period is below 0, so it is taken \
             as 0.{}",
            and_more(overdrawn.count() + 1)
        )));
        demand.update(Column::Quantity, |row| {
            (row.amount(Column::Quantity) < 0.0).then_some(0.0.into())
        });
    }
}

fn warn_of_credit_notes(demand: &Table, problems: &mut Problems) {
    let mut notes = demand.rows().filter(|row| row.amount(Column::Quantity) < 0.0);
    if let Some(row) = notes.next() {
        problems.warn(row.problem(Column::Quantity, format!(
            "this is taken for a credit note, which lowers the demand.{} Goods that come back to be \
             recovered belong in the column returns.",
            and_more(notes.count() + 1)
        )));
    }
}

fn ensure_same_terms(row: Row<'_>, first: Row<'_>, problems: &mut Problems) {
    if let Some(column) = TERMS.into_iter().find(|&column| row.get(column) != first.get(column)) {
        problems.add(row.problem(
            column,
            format!(
                "this line is added to {}, which has another figure here. Make the two agree.",
                first.seen_from(row)
            ),
        ));
    }
}

impl Sum {
    fn write(&self, demand: &mut Table) {
        for (column, sum) in [(Column::Quantity, self.quantity), (Column::Returns, self.returns)] {
            if demand.has(column) {
                demand.set(self.first, column, sum.into());
            }
        }
        if !self.has_one_rate && self.quantity > 0.0 {
            demand.set(
                self.first,
                Column::ReturnRate,
                (self.returned / self.quantity).clamp(0.0, 1.0).into(),
            );
        }
    }
}
