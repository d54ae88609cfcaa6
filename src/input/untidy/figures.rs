//! A list of points, such as another program's front.

use super::aliases;
use super::decimals::ambiguous;
use super::numbers::{self, Clues, Number};
use crate::input::problem::{Place, Problem};
use crate::input::sheet::{Sheet, SheetRow};
use crate::input::{Decimal, Reading};

fn header(sheet: &Sheet) -> Option<SheetRow<'_>> {
    sheet.rows().next().filter(|row| row.cells().all(|cell| numbers::parse(cell.text).is_none()))
}

/// The column with a heading, if the sheet has headings.
pub fn column_of(sheet: &Sheet, heading: &str) -> Option<usize> {
    let mut cells = header(sheet)?.cells();
    Some(cells.find(|cell| aliases::key(aliases::split_unit(cell.text).0) == heading)?.column)
}

/// The numbers in some columns of a sheet that is no table of an instance. They are those with
/// these headings, or else the first.
pub fn figures<const N: usize>(
    sheet: &Sheet,
    headings: [&str; N],
    reading: &Reading,
) -> Result<Vec<[f64; N]>, Problem> {
    let header = header(sheet);
    let places: [usize; N] = std::array::from_fn(|at| {
        column_of(sheet, headings[at])
            .filter(|_| headings.iter().all(|name| column_of(sheet, name).is_some()))
            .unwrap_or(at)
    });
    let rows = || sheet.rows().skip(header.is_some().into());
    let mut clues = Clues::default();
    for cell in rows().flat_map(|row| places.map(|place| row.cell(place))).flatten() {
        if let Some(Number::Clear(_, shown)) = numbers::parse(cell.text) {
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
            *figure = match numbers::parse(text) {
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
