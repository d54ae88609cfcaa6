//! Cells as a file holds them, before anything is known about their meaning.

use std::ops::Range;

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
    rows: Vec<StoredRow>,
    pub hidden: Hidden,
}

/// What a spreadsheet would not show.
#[derive(Clone, Debug, Default)]
pub struct Hidden {
    pub sheet: bool,
    /// Counting from 0.
    pub rows: Vec<Range<u32>>,
    pub columns: Vec<Range<u32>>,
}

/// How a file holds a cell. All but text have a decimal point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    Text,
    Number,
    /// A number that is shown as a percentage: 0.15 shows as 15%.
    Percent,
    /// A number that is shown divided by 1,000, so many times.
    Scaled(u8),
}

#[derive(Debug)]
struct StoredRow {
    line: usize,
    first_cell: usize,
    /// In a text file: how many cells it has, blank ones too.
    width: Option<u16>,
}

#[derive(Debug)]
struct Stored {
    column: u16,
    form: Form,
    is_spread: bool,
    /// The last so many bytes of its text are its label.
    label: u8,
    end: u32,
}

/// A filled cell.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    pub column: usize,
    /// Without the spaces around it.
    pub text: &'a str,
    pub form: Form,
    /// What a number's format shows beside it, such as `k€`.
    pub label: &'a str,
    /// It only repeats the cell to its left, with which it is merged.
    pub is_spread: bool,
}

/// A row with at least one filled cell.
#[derive(Clone, Copy)]
pub struct SheetRow<'a> {
    /// As a spreadsheet shows it, counting from 1.
    pub line: usize,
    pub width: Option<usize>,
    sheet: &'a Sheet,
    cells: (usize, usize),
}

impl Sheet {
    pub fn new(source: String, delimiter: Option<u8>) -> Self {
        Self { source, delimiter, ..Self::default() }
    }

    /// Refuses a sheet that has grown too large.
    pub fn ensure_within(&self) -> Result<(), Problem> {
        limits::ROWS.ensure_within(&self.source, self.rows.len() as u64)?;
        limits::CELLS.ensure_within(&self.source, self.cells.len() as u64)?;
        limits::UNPACKED_BYTES.ensure_within(&self.source, self.text.len() as u64)
    }

    /// Adds a cell. Cells must come row by row, from left to right.
    pub fn push(&mut self, line: usize, cell: Cell<'_>) {
        let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let text = cell.text.trim_matches(is_space);
        if text.is_empty() || cell.column as u64 >= limits::COLUMNS.most {
            return;
        }
        if self.rows.last().is_none_or(|last| last.line != line) {
            self.rows.push(StoredRow { line, first_cell: self.cells.len(), width: None });
        }
        let label = if cell.label.len() > u8::MAX.into() { "…" } else { cell.label };
        self.text.extend([text, label]);
        self.cells.push(Stored {
            column: cell.column as u16,
            form: cell.form,
            is_spread: cell.is_spread,
            label: label.len() as u8,
            end: self.text.len() as u32,
        });
    }

    /// Says how many cells the latest row has, blank ones too.
    pub fn set_width(&mut self, line: usize, width: usize) {
        if let Some(row) = self.rows.last_mut().filter(|row| row.line == line) {
            row.width = width.try_into().ok();
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = SheetRow<'_>> + Clone {
        self.rows.iter().enumerate().map(|(index, row)| {
            let end = self.rows.get(index + 1).map_or(self.cells.len(), |next| next.first_cell);
            let width = row.width.map(usize::from);
            SheetRow { line: row.line, width, sheet: self, cells: (row.first_cell, end) }
        })
    }

    /// With no cells, and otherwise like this one.
    pub fn emptied(&self) -> Self {
        Self { hidden: self.hidden.clone(), ..Self::new(self.source.clone(), self.delimiter) }
    }

    /// The cells of a column below a line.
    pub fn below(&self, line: usize, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.rows().filter(move |row| row.line > line).filter_map(move |row| row.cell(column))
    }
}

impl<'a> Cell<'a> {
    pub fn text(column: usize, text: &'a str) -> Self {
        Self { column, text, form: Form::Text, label: "", is_spread: false }
    }

    /// As a mapping or code gives it, where a number has a decimal point.
    pub fn typed(column: usize, text: &'a str) -> Self {
        let is_number = text.parse().is_ok_and(f64::is_finite) && !text.contains(['e', 'E']);
        Self { form: if is_number { Form::Number } else { Form::Text }, ..Self::text(column, text) }
    }

    pub fn is_number(self) -> bool {
        self.form != Form::Text
    }
}

impl<'a> SheetRow<'a> {
    fn stored(self, index: usize) -> Cell<'a> {
        let sheet = self.sheet;
        let start = index.checked_sub(1).map_or(0, |before| sheet.cells[before].end);
        let Stored { column, form, is_spread, label, end } = sheet.cells[index];
        let both = &sheet.text[start as usize..end as usize];
        let (text, label) = both.split_at(both.len() - usize::from(label));
        Cell { column: column.into(), text, form, label, is_spread }
    }

    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        (self.cells.0..self.cells.1).map(move |index| self.stored(index))
    }

    /// With merged cells counted once.
    pub fn own_cells(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.cells().filter(|cell| !cell.is_spread)
    }

    /// Where the next filled row begins.
    pub fn next_indent(self) -> Option<usize> {
        self.sheet.cells.get(self.cells.1).map(|cell| cell.column.into())
    }

    pub fn cell(self, column: usize) -> Option<Cell<'a>> {
        let cells = &self.sheet.cells[self.cells.0..self.cells.1];
        let place = cells.binary_search_by_key(&column, |cell| cell.column.into()).ok()?;
        Some(self.stored(self.cells.0 + place))
    }
}
