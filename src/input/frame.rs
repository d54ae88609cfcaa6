//! A table in memory, which is read as a worksheet would be.

use std::path::Path;

use super::problem::{Place, Problems};
use super::sheet::{Cell as Stored, Form, Sheet};
use super::{Reading, files, limits};

/// One cell of a [`Frame`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Not filled.
    Blank,
    /// It keeps every bit. NaN is blank.
    Number(f64),
    /// A name, or a figure as a person would write it.
    Text(&'a str),
}

/// A named table in memory. Like a sheet of a workbook, it may have any of the layouts, aliases
/// and units that loopfront reads, and is searched for likely slips.
#[derive(Debug)]
pub struct Frame {
    pub(super) sheet: Sheet,
    rows: usize,
}

impl Frame {
    /// With a name such as `sites`, and no rows. The first row holds the headings.
    pub fn new(name: &str) -> Self {
        Self { sheet: Sheet::new(name.into(), None), rows: 0 }
    }

    /// Reads one CSV file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is too large.
    pub fn read(path: impl AsRef<Path>, reading: &Reading) -> Result<Self, Problems> {
        let sheet = files::read_one(path.as_ref(), reading, &mut Problems::default())?;
        let rows = sheet.rows().last().map_or(0, |row| row.line);
        Ok(Self { sheet, rows })
    }

    /// Adds a row.
    ///
    /// # Errors
    ///
    /// If the table has grown too large.
    pub fn push<'a>(&mut self, row: impl IntoIterator<Item = Cell<'a>>) -> Result<(), Problems> {
        self.rows += 1;
        for (column, cell) in row.into_iter().enumerate() {
            limits::COLUMNS.ensure_within(&self.sheet.source, column as u64 + 1)?;
            match cell {
                Cell::Text(text) => self.sheet.push(self.rows, Stored::text(column, text)),
                Cell::Number(number) if !number.is_nan() => self.push_number(column, number),
                Cell::Number(_) | Cell::Blank => {}
            }
        }
        Ok(self.sheet.ensure_within()?)
    }

    fn push_number(&mut self, column: usize, number: f64) {
        let mut buffer = ryu::Buffer::new();
        let shortest = buffer.format(number);
        // A unit may later add an exponent of its own.
        let plain = shortest.contains('e').then(|| number.to_string());
        let text = plain.as_deref().or(shortest.strip_suffix(".0")).unwrap_or(shortest);
        // As text, `inf` is no limit where a limit is wanted, and an error elsewhere.
        let form = if number.is_finite() { Form::Number } else { Form::Text };
        self.sheet.push(self.rows, Stored { form, ..Stored::text(column, text) });
    }

    pub(crate) fn has_column(&self, heading: &str) -> bool {
        super::untidy::column_of(&self.sheet, heading).is_some()
    }

    /// The points in the columns with these headings, or else in the first.
    pub(crate) fn points<const N: usize>(
        &self,
        headings: [&str; N],
        reading: &Reading,
    ) -> Result<Vec<[f64; N]>, Problems> {
        let rows = super::untidy::figures(&self.sheet, headings, reading)?;
        if rows.is_empty() {
            let message =
                format!("there are no points. Give a row of {} for each.", headings.join(" and "));
            return Err(Place::whole(&self.sheet.source).problem(message).into());
        }
        Ok(rows)
    }
}
