//! Cells as a file holds them, before anything is known about their meaning.

/// The filled cells of one CSV file or worksheet, in one buffer.
#[derive(Debug, Default)]
pub struct Sheet {
    /// The file's or sheet's name, for messages.
    pub source: String,
    text: String,
    cells: Vec<Stored>,
    /// Each filled row's number, and its first cell.
    rows: Vec<(usize, usize)>,
}

#[derive(Debug)]
struct Stored {
    column: usize,
    end: usize,
}

/// A filled cell.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    pub column: usize,
    /// Without the spaces around it.
    pub text: &'a str,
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
    pub fn new(source: String) -> Self {
        Self { source, ..Self::default() }
    }

    /// Adds a cell. Cells must come row by row, from left to right.
    pub fn push(&mut self, line: usize, column: usize, text: &str) {
        let text = text.trim();
        if text.is_empty() {
            return;
        }
        if self.rows.last().is_none_or(|&(last, _)| last != line) {
            self.rows.push((line, self.cells.len()));
        }
        self.text.push_str(text);
        self.cells.push(Stored { column, end: self.text.len() });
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
            let Stored { column, end } = sheet.cells[index];
            Cell { column, text: &sheet.text[start..end] }
        })
    }

    pub fn cell(self, column: usize) -> Option<Cell<'a>> {
        self.cells().find(|cell| cell.column == column)
    }
}
