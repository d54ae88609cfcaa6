//! Writes into the tables what the format leaves implied, so that a clean copy says it all.

use std::collections::{HashMap, HashSet};

use super::spelling;
use crate::input::problem::{Problems, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Table, Tables};
use crate::input::untidy::periods::{self, Doubt, Span};
use crate::input::{Reading, limits};
use crate::model::Role;

/// Months and weeks may be given by their number in the year.
const WEEKS_PER_YEAR: f64 = 53.0;

pub fn complete(tables: &mut Tables, reading: &Reading, problems: &mut Problems) {
    if tables[TableKind::Products].is_empty() {
        let products = defined_by_demand(tables, Column::Product, reading, problems);
        list(&mut tables[TableKind::Products], Column::Product, products);
    }
    if tables[TableKind::Periods].is_empty() {
        let labels = defined_by_demand(tables, Column::Period, reading, problems);
        let periods = in_order(&tables[TableKind::Demand], labels, reading, problems);
        list(&mut tables[TableKind::Periods], Column::Period, periods);
    } else {
        warn_if_out_of_order(&tables[TableKind::Periods], reading, problems);
    }
    spelling::unify(tables, reading, problems);
    unify_dates(tables, reading);
    super::rate_ends::respell(tables, problems);
    retailers_with_demand_become_customers(tables);
}

fn defined_by_demand(
    tables: &Tables,
    column: Column,
    reading: &Reading,
    problems: &mut Problems,
) -> Vec<String> {
    let demand = &tables[TableKind::Demand];
    match reading.is_verbatim {
        true => demand.names(column).into_iter().map(String::from).collect(),
        false => spelling::distinct(demand, column, problems),
    }
}

fn list(table: &mut Table, column: Column, mut names: Vec<String>) {
    if names.is_empty() {
        names.push("1".into());
    }
    for name in &names {
        table.push([(column, name.into())]);
    }
}

fn in_order(
    demand: &Table,
    labels: Vec<String>,
    reading: &Reading,
    problems: &mut Problems,
) -> Vec<String> {
    let texts: Vec<_> = labels.iter().map(String::as_str).collect();
    let problem = |index: usize, message: String| {
        let row = demand.rows().find(|row| row.text(Column::Period) == Some(texts[index]));
        row.map_or(demand.problem(message.clone()), |row| row.problem(Column::Period, message))
    };
    let remedy = "Add a periods table that lists the periods in time order";
    if labels.len() as u64 > limits::PERIODS.most && reading.add_up.is_none() {
        problems.add(demand.problem(format!(
            "this has {} periods, and the limit is {}. If its rows are order lines with dates, give \
             ‘add_up’ with year, quarter or month.",
            labels.len(),
            limits::PERIODS.most
        )));
        return labels;
    }
    let (index, message) = match periods::in_time_order(&texts, reading.dates) {
        Ok(order) => {
            if let Some(index) = turn_of_year(&texts) {
                problems.warn(problem(index, format!(
                    "this stands after higher numbers, and is put before them. If it is a month or a \
                     week of the next year: {remedy}."
                )));
            }
            return order.into_iter().map(|index| labels[index].clone()).collect();
        }
        Err(Doubt::Timeless(index)) => {
            (index, format!("only numbers and dates of one kind tell their own order. {remedy}."))
        }
        Err(Doubt::NoYear(index)) => {
            (index, format!("without its whole year, this has no clear place in time. {remedy}."))
        }
        Err(Doubt::DayOrMonthFirst(index)) => (
            index,
            format!(
                "the order of these dates depends on whether the day or the month comes first. \
             {remedy}, or give ‘dates’ with day-first or month-first."
            ),
        ),
        Err(Doubt::Overlap(index, other)) => (
            index,
            format!(
                "this shares its time with {}. Write a period in one way and delete any sums, or add a \
             periods table that lists both.",
                quoted(texts[other])
            ),
        ),
    };
    problems.add(problem(index, message));
    labels
}

/// Where small numbers begin again at 1, as in 11, 12, 1, 2.
fn turn_of_year(labels: &[&str]) -> Option<usize> {
    let numbers: Vec<f64> =
        labels.iter().map(|label| periods::number(label)).collect::<Option<_>>()?;
    let mut breaks = (1..numbers.len()).filter(|&at| numbers[at] != numbers[at - 1] + 1.0);
    let turn = breaks.next().filter(|_| breaks.next().is_none())?;
    (numbers[turn] == 1.0
        && [12.0, WEEKS_PER_YEAR - 1.0, WEEKS_PER_YEAR].contains(&numbers[turn - 1]))
    .then_some(turn)
}

fn warn_if_out_of_order(table: &Table, reading: &Reading, problems: &mut Problems) {
    let (labels, rows): (Vec<_>, Vec<_>) = table.firsts(Column::Period).into_iter().unzip();
    let Ok(order) = periods::in_time_order(&labels, reading.dates) else { return };
    if let Some((&early, late)) = order.iter().zip(0..).find(|(index, place)| *index != place) {
        problems.warn(rows[early].problem(
            Column::Period,
            format!(
                "this seems earlier than {}, but the periods are taken in the order of this table.",
                quoted(labels[late])
            ),
        ));
    }
}

/// A period that is written another way than in the periods table takes that table's spelling.
/// So does a time of one of its days, and with `--add-up` any time within one of its periods.
fn unify_dates(tables: &mut Tables, reading: &Reading) {
    let labels = tables[TableKind::Periods].names(Column::Period);
    let labels: Vec<String> =
        labels.into_iter().take(limits::PERIODS.most as usize).map(String::from).collect();
    let spans_of = |label: &str| -> Vec<Span> {
        let orders = periods::orders([label].into_iter(), reading.dates);
        orders.filter_map(|order| periods::date(label, order)).collect()
    };
    let known: Vec<_> =
        labels.iter().map(|label| (label, periods::number(label), spans_of(label))).collect();
    let listed_for = |label: &str| {
        let number = periods::number(label);
        let spans = spans_of(label);
        let covers = |listed: &Span, own: &Span| {
            listed.is_same(*own)
                || (listed.holds(*own) && (reading.add_up.is_some() || listed.length == Span::DAY))
        };
        let mut same = known.iter().filter(|(_, own_number, listed)| {
            (number.is_some() && number == *own_number)
                || listed.iter().any(|listed| spans.iter().any(|own| covers(listed, own)))
        });
        same.next().filter(|_| same.next().is_none()).map(|own| own.0)
    };
    for kind in TableKind::ALL.into_iter().filter(|&kind| kind != TableKind::Periods) {
        let others = tables[kind]
            .names(Column::Period)
            .into_iter()
            .filter(|own| labels.iter().all(|label| label != own));
        let spellings: HashMap<_, _> =
            others.filter_map(|own| Some((own.into(), listed_for(own)?.into()))).collect();
        tables[kind].rename(Column::Period, &spellings);
    }
}

fn retailers_with_demand_become_customers(tables: &mut Tables) {
    let retailer = Role::Retailer.name();
    let customer = Role::Customer.name();
    let has_role = |tables: &Tables, role: &str| {
        tables[TableKind::Sites].rows().any(|row| row.text(Column::Role) == Some(role))
    };
    if !has_role(tables, retailer) {
        return;
    }
    let buyers = tables[TableKind::Demand].names(Column::Customer);
    let buyers: HashSet<String> = buyers.into_iter().map(String::from).collect();
    let had_customers = has_role(tables, customer);
    tables[TableKind::Sites].update(Column::Role, |row| {
        let buys = row.text(Column::Site).is_some_and(|site| buyers.contains(site));
        (buys && row.text(Column::Role) == Some(retailer)).then(|| customer.into())
    });
    // Where "retailer" is just the planner's word for customer, `rates` uses it that way too.
    if !had_customers && !has_role(tables, retailer) {
        for column in [Column::FromRole, Column::ToRole] {
            tables[TableKind::Rates].update(column, |row| {
                (row.text(column) == Some(retailer)).then(|| customer.into())
            });
        }
    }
}
