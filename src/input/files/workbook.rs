//! Workbooks: xlsx, xls and ods, with the values that their formulas last gave.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, DataRef, Dimensions, Reader, Sheets};

use super::{choose, load};
use crate::input::limits;
use crate::input::problem::{Place, Problem, Problems};
use crate::input::sheet::Sheet;
use crate::input::untidy::Subject;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// Stands for a formula that was never calculated, so that it is not taken for a blank.
const UNCALCULATED: &str = "#NO VALUE";

pub fn read(path: &Path, problems: &mut Problems) -> Result<Vec<(Subject, Sheet)>, Problem> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let bytes = load(path, &name)?;
    admit_unpacked(&name, &bytes)?;
    // A damaged file can make the parser panic.
    let read =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| sheets(&name, &bytes, problems)));
    read.unwrap_or_else(|_| Err(damaged(&name, "its contents make no sense")))
}

fn damaged(name: &str, cause: impl Display) -> Problem {
    Place::whole(name).problem(format!(
        "this cannot be read as a workbook: {cause}. Open it in a spreadsheet and save it again \
         as xlsx, with no password."
    ))
}

/// Unpacks the file into nothing, since the sizes that it declares may be false.
fn admit_unpacked(name: &str, bytes: &[u8]) -> Result<(), Problem> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|cause| damaged(name, cause))?;
        limits::UNPACKED_BYTES.ensure_within(name, part.size().saturating_add(total))?;
        total += std::io::copy(
            &mut part.take(limits::UNPACKED_BYTES.most + 1 - total),
            &mut std::io::sink(),
        )
        .map_err(|cause| damaged(name, cause))?;
        limits::UNPACKED_BYTES.ensure_within(name, total)?;
    }
    Ok(())
}

fn sheets(
    name: &str,
    bytes: &[u8],
    problems: &mut Problems,
) -> Result<Vec<(Subject, Sheet)>, Problem> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|cause| damaged(name, cause))?;
    let names: Vec<_> = book
        .sheet_names()
        .into_iter()
        .map(|sheet| (sheet.clone(), format!("{name}, sheet {sheet}")))
        .collect();
    let sheet = |(subject, index): (Subject, usize)| {
        Ok((subject, read_sheet(&mut book, &names[index].0, &names[index].1)?))
    };
    choose(&names, problems).into_iter().map(sheet).collect()
}

fn read_sheet(book: &mut Book<'_>, name: &str, source: &str) -> Result<Sheet, Problem> {
    let mut cells: Vec<((u32, u32), Data)> = Vec::new();
    let merged = match book {
        // Cell by cell, since a stray one far out would make the whole range huge.
        Sheets::Xlsx(book) => {
            let mut reader =
                book.worksheet_cells_reader(name).map_err(|cause| damaged(source, cause))?;
            while let Some(cell) =
                reader.next_cell_with_formula().map_err(|cause| damaged(source, cause))?
            {
                match cell.value {
                    DataRef::Empty => cells.extend(
                        cell.formula.map(|_| (cell.pos, Data::String(UNCALCULATED.into()))),
                    ),
                    value => cells.push((cell.pos, value.into())),
                }
                limits::CELLS.ensure_within(source, cells.len() as u64)?;
            }
            drop(reader);
            book.merge_cells_by_sheet_name(name).unwrap_or_default()
        }
        _ => {
            let range = book.worksheet_range(name).map_err(|cause| damaged(source, cause))?;
            let (top, left) = range.start().unwrap_or_default();
            cells.extend(range.used_cells().map(|(row, column, value)| {
                ((top + row as u32, left + column as u32), value.clone())
            }));
            if let Sheets::Xls(book) = book {
                book.merge_cells_by_sheet_name(name).unwrap_or_default()
            } else {
                Vec::new()
            }
        }
    };
    fill_down(&mut cells, &merged);
    let mut sheet = Sheet::new(source.into(), None);
    for ((row, column), value) in cells {
        sheet.push(
            row as usize + 1,
            column as usize,
            &text(&value),
            matches!(value, Data::Float(_) | Data::Int(_)),
        );
        sheet.ensure_within()?;
    }
    Ok(sheet)
}

/// A cell that is merged downwards speaks for each row beside it. Left blank, it would mean "all".
fn fill_down(cells: &mut Vec<((u32, u32), Data)>, merged: &[Dimensions]) {
    cells.sort_by_key(|cell| cell.0);
    let mut copies = Vec::new();
    for region in merged.iter().filter(|region| region.start.1 == region.end.1) {
        let Ok(first) = cells.binary_search_by_key(&region.start, |cell| cell.0) else { continue };
        let within = cells[first..]
            .iter()
            .map(|cell| cell.0.0)
            .take_while(|&row| row <= region.end.0)
            .filter(|&row| row > region.start.0);
        copies.extend(
            within
                .take(cells.len().saturating_mul(8).saturating_sub(copies.len()))
                .map(|row| ((row, region.start.1), first)),
        );
    }
    copies.dedup();
    let copies: Vec<_> =
        copies.into_iter().map(|(place, first)| (place, cells[first].1.clone())).collect();
    cells.extend(copies);
    cells.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
}

fn text(value: &Data) -> String {
    match value {
        Data::DateTime(moment) if moment.is_datetime() && moment.as_f64() >= 1.0 => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        // A time of day or a duration is stored in days, which is seldom the instance's unit.
        Data::DateTime(moment) => format!(
            "{}:{:02}",
            (moment.as_f64() * 24.0) as u64,
            (moment.as_f64() * 1440.0).round() as u64 % 60
        ),
        other => other.to_string(),
    }
}
