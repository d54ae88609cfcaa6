//! Excel's binary format. The numbers of its records are from Microsoft's MS-XLSB.

use std::collections::HashMap;

use calamine::{Reader, Xlsb};

use super::binary::{number_at, utf16};
use super::grid::{Grid, Position};
use super::number_format::Shown;
use super::package::Package;
use super::{Bytes, Fault, Format, worksheets};

const ROW: usize = 0x00;
const CELLS: std::ops::RangeInclusive<usize> = 0x01..=0x0B;
/// These have no column, and follow the cell before them.
const SHORT_CELLS: std::ops::RangeInclusive<usize> = 0x0C..=0x12;
const NUMBER_FORMAT: usize = 0x2C;
const STYLE: usize = 0x2F;
const COLUMNS: usize = 0x3C;
const SHEET: usize = 0x9C;
const CELL_STYLES_BEGIN: usize = 0x269;

pub struct Book {
    reader: Xlsb<Bytes>,
    package: Package,
    /// By style.
    forms: Vec<Shown>,
}

/// Each record's type and contents.
fn records(mut bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    // Seven bits to a byte, with the eighth set if more follow.
    fn take_number(bytes: &mut &[u8]) -> Option<usize> {
        let last = bytes.iter().take(4).position(|byte| byte & 0x80 == 0)?;
        let digits = bytes.split_off(..=last)?;
        Some(digits.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7F)))
    }
    std::iter::from_fn(move || {
        let kind = take_number(&mut bytes)?;
        let length = take_number(&mut bytes)?;
        Some((kind, bytes.split_off(..length)?))
    })
}

/// A text after its length, and the place where it ends.
fn text_at(data: &[u8], place: usize) -> (String, usize) {
    let end = place + 4 + 2 * number_at(data, place, 4) as usize;
    (utf16(data.get(place + 4..end).unwrap_or(&[])), end)
}

impl Book {
    pub fn open(bytes: Bytes, mut package: Package) -> Result<Self, Fault> {
        let mut codes = HashMap::new();
        let mut forms = Vec::new();
        for (kind, data) in records(&package.part("xl/styles.bin")?) {
            match kind {
                NUMBER_FORMAT => _ = codes.insert(number_at(data, 0, 2), text_at(data, 2).0),
                CELL_STYLES_BEGIN => forms.clear(),
                STYLE => {
                    let id = number_at(data, 2, 2);
                    forms.push(Shown::by_format(id, codes.get(&id).map(String::as_str)));
                }
                _ => {}
            }
        }
        Ok(Self { reader: Xlsb::new(bytes)?, package, forms })
    }

    fn part_of(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let workbook = self.package.part("xl/workbook.bin")?;
        let id = records(&workbook).filter(|(kind, _)| *kind == SHEET).find_map(|(_, data)| {
            let (id, end) = text_at(data, 8);
            (text_at(data, end).0 == name).then_some(id)
        });
        self.package.related("workbook.bin", &id.unwrap_or_default())
    }

    /// Notes what is hidden, and gives the cells that show their number in a form of their own.
    fn survey(&self, part: &[u8], grid: &mut Grid) -> HashMap<Position, Shown> {
        let mut forms = HashMap::new();
        let mut row = 0;
        let mut next_column = 0;
        for (kind, data) in records(part) {
            let (column, style) = match kind {
                ROW => {
                    row = number_at(data, 0, 4);
                    next_column = 0;
                    let is_hidden = number_at(data, 11, 1) & 0x10 != 0;
                    grid.hidden.rows.extend(is_hidden.then_some(row..row.saturating_add(1)));
                    continue;
                }
                COLUMNS if number_at(data, 16, 1) & 1 != 0 => {
                    let end = number_at(data, 4, 4).saturating_add(1);
                    grid.hidden.columns.push(number_at(data, 0, 4)..end);
                    continue;
                }
                _ if CELLS.contains(&kind) => (number_at(data, 0, 4), number_at(data, 4, 3)),
                _ if SHORT_CELLS.contains(&kind) => (next_column, number_at(data, 0, 3)),
                _ => continue,
            };
            next_column = column.saturating_add(1);
            let form = self.forms.get(style as usize).filter(|&form| *form != Shown::NUMBER);
            forms.extend(form.map(|form| ((row, column), form.clone())));
        }
        forms
    }
}

impl Format for Book {
    fn names(&self) -> Vec<(String, bool)> {
        worksheets(&self.reader)
    }

    fn grid(&mut self, name: &str) -> Result<Grid, Fault> {
        let mut grid = Grid::default();
        let part = self.part_of(name)?;
        let forms = self.survey(&part, &mut grid);
        grid.merged = self.reader.merge_cells_by_sheet_name(name)?;
        let mut cells = self.reader.worksheet_cells_reader(name)?;
        while let Some(cell) = cells.next_cell()? {
            let shown = forms.get(&cell.get_position()).unwrap_or(&Shown::NUMBER);
            grid.push_data(cell.get_position(), &cell.get_value().clone().into(), shown)?;
        }
        Ok(grid)
    }
}
