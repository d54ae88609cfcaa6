//! Cells as a file holds them, before anything is known about their meaning.

use super::limits;
use super::problem::Problem;

/// The filled cells of one CSV file or worksheet, in one buffer.
#[derive(Debug, Default)]
pub struct Sheet {
    /// The file's or sheet's name, for messages.
    pub source: String,
    /// `None` for a worksheet.
    pub delimiter: Option<u8>,
    text: String,
    cells: Vec<Stored>,
    /// Each filled row's number, and its first cell.
    rows: Vec<(usize, usize)>,
}

#[derive(Debug)]
struct Stored {
    column: u16,
    is_number: bool,
    end: u32,
}

/// A filled cell.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    pub column: usize,
    /// Without the spaces around it.
    pub text: &'a str,
    /// A workbook holds it as a number, so its text has a decimal point.
    pub is_number: bool,
}

/// A row with at least one filled cell.
#[derive(Clone, Copy)]
pub struct SheetRow<'a> {
    /// As a spreadsheet shows it, counting from 1.
    pub line: usize,
    sheet: &'a Sheet,
    cells: (usize, usize),
}

impl Sheet {
    pub fn new(source: String, delimiter: Option<u8>) -> Self {
        Self { source, delimiter, ..Self::default() }
    }

    /// The filled rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Refuses a sheet that has grown too large.
    pub fn ensure_within(&self) -> Result<(), Problem> {
        limits::ROWS.ensure_within(&self.source, self.rows.len() as u64)?;
        limits::CELLS.ensure_within(&self.source, self.cells.len() as u64)?;
        limits::UNPACKED_BYTES.ensure_within(&self.source, self.text.len() as u64)
    }

    /// Adds a cell. Cells must come row by row, from left to right.
    pub fn push(&mut self, line: usize, column: usize, text: &str, is_number: bool) {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        if text.is_empty() || column as u64 >= limits::COLUMNS.most {
            return;
        }
        if self.rows.last().is_none_or(|&(last, _)| last != line) {
            self.rows.push((line, self.cells.len()));
        }
        self.text.push_str(text);
        self.cells.push(Stored { column: column as u16, is_number, end: self.text.len() as u32 });
    }

    pub fn rows(&self) -> impl Iterator<Item = SheetRow<'_>> + Clone {
        self.rows.iter().enumerate().map(|(index, &(line, first))| {
            let end = self.rows.get(index + 1).map_or(self.cells.len(), |next| next.1);
            SheetRow { line, sheet: self, cells: (first, end) }
        })
    }
}

impl<'a> SheetRow<'a> {
    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        let sheet = self.sheet;
        (self.cells.0..self.cells.1).map(move |index| {
            let start = index.checked_sub(1).map_or(0, |before| sheet.cells[before].end);
            let Stored { column, is_number, end } = sheet.cells[index];
            Cell {
                column: column.into(),
                text: &sheet.text[start as usize..end as usize],
                is_number,
            }
        })
    }

    /// Where the next filled row begins.
    pub fn next_indent(self) -> Option<usize> {
        self.sheet.cells.get(self.cells.1).map(|cell| cell.column.into())
    }

    pub fn cell(self, column: usize) -> Option<Cell<'a>> {
        self.cells().find(|cell| cell.column == column)
    }
}
