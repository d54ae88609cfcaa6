//! Excel's format up to 2003. The numbers of its records are from Microsoft's MS-XLS.
//!
//! calamine lays a sheet out in full, so one far cell would take a gigabyte. It gets a copy of the
//! file in which the rows and columns that are in use have been moved together.

use std::collections::{BTreeSet, HashMap};
use std::io::{Cursor, Read, Write};
use std::ops::Range;

use calamine::{Reader, Xls};

use super::binary::{number_at, utf16};
use super::grid::{Grid, Position};
use super::number_format::Shown;
use super::{Fault, Format, worksheets};
use crate::input::sheet::Hidden;

/// Each begins with its row, its column and its style.
const CELLS: [u32; 7] = [0x0006, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E];
/// Several numbers side by side, of six bytes each, and then the last one's column.
const NUMBERS: u32 = 0x00BD;
const END: u32 = 0x000A;
const COLUMNS: u32 = 0x007D;
const SHEET: u32 = 0x0085;
const STYLE: u32 = 0x00E0;
const ROW: u32 = 0x0208;
const NUMBER_FORMAT: u32 = 0x041E;
const BEGIN: u32 = 0x0809;

pub struct Book {
    reader: Xls<Cursor<Vec<u8>>>,
    /// In the order of the sheets.
    layouts: Vec<Layout>,
}

#[derive(Default)]
struct Layout {
    /// Where each row and column of the copy stood.
    rows: Vec<u32>,
    columns: Vec<u32>,
    forms: HashMap<Position, Shown>,
    hidden: Hidden,
}

/// The type and the place of each record of the part that begins here, without embedded charts.
fn records(stream: &[u8], mut place: usize) -> Vec<(u32, Range<usize>)> {
    let mut records = Vec::new();
    let mut depth = 0;
    while place + 4 <= stream.len() {
        let kind = number_at(stream, place, 2);
        let data = place + 4..place + 4 + number_at(stream, place + 2, 2) as usize;
        place = data.end;
        match kind {
            BEGIN => depth += 1,
            END if depth <= 1 => break,
            END => depth -= 1,
            _ if depth == 1 && data.end <= stream.len() => records.push((kind, data)),
            _ => {}
        }
    }
    records
}

/// By style; and where each sheet begins.
fn forms_and_sheets(stream: &[u8]) -> (Vec<Shown>, Vec<usize>) {
    let mut codes = HashMap::new();
    let mut formats = Vec::new();
    let mut sheets = Vec::new();
    for (kind, data) in records(stream, 0) {
        let data = &stream[data];
        match kind {
            NUMBER_FORMAT => {
                let text = data.get(5..).unwrap_or(&[]);
                let is_wide = number_at(data, 4, 1) == 1;
                let narrow = || text.iter().copied().map(char::from).collect();
                codes.insert(number_at(data, 0, 2), if is_wide { utf16(text) } else { narrow() });
            }
            STYLE => formats.push(number_at(data, 2, 2)),
            SHEET => sheets.push(number_at(data, 0, 4) as usize),
            _ => {}
        }
    }
    let forms = formats.iter().map(|id| Shown::by_format(*id, codes.get(id).map(String::as_str)));
    (forms.collect(), sheets)
}

impl Layout {
    /// Surveys a sheet, and moves its cells together.
    fn pack(stream: &mut [u8], start: usize, forms: &[Shown]) -> Self {
        let mut layout = Self::default();
        let mut rows = BTreeSet::new();
        let mut columns = BTreeSet::new();
        let mut cells = Vec::new();
        for (kind, place) in records(stream, start) {
            let data = &stream[place.clone()];
            let [first, second] = [0, 2].map(|at| number_at(data, at, 2));
            match kind {
                ROW if number_at(data, 12, 1) & 0x20 != 0 => {
                    layout.hidden.rows.push(first..first + 1)
                }
                COLUMNS if number_at(data, 8, 1) & 1 != 0 => {
                    layout.hidden.columns.push(first..second + 1)
                }
                _ if data.len() >= 6 && (kind == NUMBERS || CELLS.contains(&kind)) => {
                    let count = if kind == NUMBERS { (data.len() - 6) / 6 } else { 1 };
                    for (index, column) in (0..count).zip(second..) {
                        let form = forms.get(number_at(data, 4 + 6 * index, 2) as usize);
                        let form = form.filter(|&form| *form != Shown::NUMBER);
                        layout.forms.extend(form.map(|form| ((first, column), form.clone())));
                        columns.insert(column);
                    }
                    rows.insert(first);
                    cells.push((kind, place));
                }
                _ => {}
            }
        }
        layout.rows = rows.into_iter().collect();
        layout.columns = columns.into_iter().collect();
        for (kind, place) in cells {
            renumber(stream, place.start, &layout.rows);
            renumber(stream, place.start + 2, &layout.columns);
            if kind == NUMBERS {
                renumber(stream, place.end - 2, &layout.columns);
            }
        }
        layout
    }
}

/// Replaces a row or column by its rank among those in use.
fn renumber(stream: &mut [u8], place: usize, used: &[u32]) {
    let old = number_at(stream, place, 2);
    let rank = used.partition_point(|&other| other < old) as u16;
    stream[place..place + 2].copy_from_slice(&rank.to_le_bytes());
}

impl Book {
    pub fn open(bytes: &[u8]) -> Result<Self, Fault> {
        let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
        if file.exists("EncryptedPackage") {
            return Err(Fault::Damaged("it has a password".into()));
        }
        let name = if file.exists("Workbook") { "Workbook" } else { "Book" };
        let mut stream = Vec::new();
        file.open_stream(name)?.read_to_end(&mut stream)?;
        let (forms, sheets) = forms_and_sheets(&stream);
        let layouts = sheets.iter().map(|&at| Layout::pack(&mut stream, at, &forms)).collect();
        let mut copy = cfb::CompoundFile::create(Cursor::new(Vec::new()))?;
        copy.create_stream(name)?.write_all(&stream)?;
        copy.flush()?;
        Ok(Self { reader: Xls::new(Cursor::new(copy.into_inner().into_inner()))?, layouts })
    }
}

impl Format for Book {
    fn names(&self) -> Vec<(String, bool)> {
        worksheets(&self.reader)
    }

    fn grid(&mut self, name: &str) -> Result<Grid, Fault> {
        let damaged = || Fault::Damaged("its list of sheets does not fit them".into());
        let index = self.reader.sheet_names().iter().position(|own| own == name);
        let layout = index.and_then(|index| self.layouts.get(index)).ok_or_else(damaged)?;
        let mut grid = Grid::default();
        grid.hidden = layout.hidden.clone();
        grid.merged = self.reader.merge_cells_by_sheet_name(name)?;
        let range = self.reader.worksheet_range(name)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let row = layout.rows.get(top as usize + row).ok_or_else(damaged)?;
            let column = layout.columns.get(left as usize + column).ok_or_else(damaged)?;
            let shown = layout.forms.get(&(*row, *column)).unwrap_or(&Shown::NUMBER);
            grid.push_data((*row, *column), value, shown)?;
        }
        Ok(grid)
    }
}
