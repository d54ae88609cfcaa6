//! Sheets as people keep them become clean tables.

pub mod aliases;
mod header;
mod numbers;
pub mod periods;
mod rows;

use std::collections::HashMap;

use header::Known;
pub use numbers::Decimal;
use numbers::{Clues, Number};
use rows::Rough;

use super::problem::{Place, Problem, Problems};
use super::schema::{Column, Content, TableKind};
use super::sheet::Sheet;
use super::table::{Row, Table, Tables, Value};
use super::{Reading, values};

/// What a file or sheet holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Table(TableKind),
    /// The times of the lanes, as a second matrix.
    Times,
}

/// `sheets` are in the order of their subjects. `None` if some header is unusable.
pub fn clean(
    sheets: Vec<(Subject, Sheet)>,
    reading: Reading,
    problems: &mut Problems,
) -> Result<Option<Tables>, Problem> {
    let (mut known, mut roughs, mut is_whole) = (Known::default(), Vec::new(), true);
    for (subject, sheet) in sheets {
        let kind = if let Subject::Table(kind) = subject { kind } else { TableKind::Lanes };
        let Some(rough) = rows::read(kind, &sheet, &known, problems)? else {
            is_whole = false;
            continue;
        };
        let names =
            |column| rough.table.rows().filter_map(move |row| row.text(column).map(Into::into));
        match kind {
            TableKind::Sites => known.sites.extend(names(Column::Site)),
            TableKind::Periods => known.periods.extend(names(Column::Period)),
            _ => {}
        }
        roughs.push((subject, rough));
    }
    // Files that were saved alike write their numbers alike.
    let mut shared: HashMap<Option<u8>, Clues> = HashMap::new();
    for (_, rough) in &roughs {
        let clues = shared.entry(rough.delimiter).or_default();
        *clues = rough.clues.iter().copied().fold(*clues, Clues::and);
    }
    let mut tables = Tables::default();
    for (subject, rough) in roughs {
        let elsewhere = shared.get(&rough.delimiter).and_then(|clues| clues.verdict());
        let mut table = settle(rough, reading.decimal, elsewhere, problems);
        values::validate(&mut table, problems);
        match subject {
            Subject::Table(kind) => tables[kind] = table,
            Subject::Times => add_times(&mut tables[TableKind::Lanes], &table, problems),
        }
    }
    Ok(is_whole.then_some(tables))
}

fn ambiguous([point, comma]: [f64; 2]) -> String {
    format!(
        "this is ambiguous, as no other number shows the decimal sign. Give --decimal point if it \
         means {point}, or --decimal comma if it means {comma}."
    )
}

/// Reads each unclear number by the nearest clue: its column, its file, the flag, the other files.
fn settle(
    rough: Rough,
    flag: Option<Decimal>,
    elsewhere: Option<Decimal>,
    problems: &mut Problems,
) -> Table {
    let Rough { mut table, delimiter, clues, unclear } = rough;
    let in_file = clues.iter().copied().fold(Clues::default(), Clues::and).verdict();
    for (index, place, values, fraction) in unclear {
        // A clean file has commas between its cells and points in its numbers.
        let clean =
            (delimiter == Some(b',') && fraction == Decimal::Point).then_some(Decimal::Point);
        let (column, decimal) = (
            table.kind.columns()[place],
            clues[place].verdict().or(in_file).or(flag).or(clean).or(elsewhere),
        );
        if decimal.is_none() {
            problems.add(table.row(index).problem(column, ambiguous(values)));
        }
        table.set(index, column, values[decimal.unwrap_or(fraction) as usize].into());
    }
    table
}

/// `times` was read as lanes are, so its figures stand where their costs would.
fn add_times(lanes: &mut Table, times: &Table, problems: &mut Problems) {
    let key = |row: Row<'_>| {
        [Column::From, Column::To, Column::Product, Column::Mode]
            .map(|column| row.get(column).to_string())
    };
    let given: HashMap<_, _> =
        times.rows().map(|row| (key(row), row.amount(Column::UnitCost))).collect();
    let time = |row: Row<'_>| {
        let [from, to, product, mode] = key(row);
        // A time without a mode holds for every mode that has none of its own.
        let scopes = [[&*product, &*mode], ["", &mode], [&product, ""], ["", ""]];
        let keys = scopes.map(|[product, mode]| [&from, &to, product, mode].map(String::from));
        keys.iter().find_map(|key| given.get(key)).map(|&time| Value::Number(time))
    };
    lanes.update(Column::Time, time);
    let ends: std::collections::HashSet<_> =
        lanes.rows().map(|row| key(row)[..2].to_vec()).collect();
    if let Some(row) = times.rows().find(|&row| !ends.contains(&key(row)[..2])) {
        problems.note(
            row.problem(
                Column::To,
                "the lanes table has no such lane, so this time is ignored, like any other such."
                    .into(),
            ),
        );
    }
}

/// The numbers in some columns of a sheet that is no table of an instance. They are those with
/// these headings, or else the first.
pub fn figures<const N: usize>(
    sheet: &Sheet,
    headings: [&str; N],
    reading: Reading,
) -> Result<Vec<[f64; N]>, Problem> {
    let header = sheet
        .rows()
        .next()
        .filter(|row| row.cells().all(|cell| numbers::parse(cell.text, Content::Amount).is_none()));
    let place = |heading: &str| {
        header?
            .cells()
            .find(|cell| aliases::key(aliases::split_unit(cell.text).0) == heading)
            .map(|cell| cell.column)
    };
    let places: [usize; N] = std::array::from_fn(|at| {
        place(headings[at])
            .filter(|_| headings.iter().all(|name| place(name).is_some()))
            .unwrap_or(at)
    });
    let rows = || sheet.rows().skip(header.is_some().into());
    let mut clues = Clues::default();
    for cell in rows().flat_map(|row| places.map(|place| row.cell(place))).flatten() {
        if let Some(Number::Clear(_, shown)) = numbers::parse(cell.text, Content::Amount) {
            clues.note(shown);
        }
    }
    let decimal = clues
        .verdict()
        .or(reading.decimal)
        .or((sheet.delimiter == Some(b',')).then_some(Decimal::Point));
    let mut figures = Vec::new();
    for row in rows() {
        let mut found = [0.0; N];
        for ((figure, place), heading) in found.iter_mut().zip(places).zip(headings) {
            let text = row.cell(place).map_or("", |cell| cell.text);
            let problem = |message: String| {
                Place::cell(&sheet.source, row.line, heading, text).problem(message)
            };
            *figure = match numbers::parse(text, Content::Amount) {
                Some(Number::Clear(number, _)) if number.abs() < 1e100 => number,
                Some(Number::Unclear(values, _)) => {
                    values[decimal.ok_or_else(|| problem(ambiguous(values)))? as usize]
                }
                _ => {
                    return Err(problem(format!(
                        "this is not a number. Give the columns {}.",
                        headings.join(" and ")
                    )));
                }
            };
        }
        figures.push(found);
    }
    Ok(figures)
}
