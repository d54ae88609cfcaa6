//! A list as a sheet: with a frozen header, a filter, number formats and fitting widths.

use rust_xlsxwriter::{Color, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use crate::report::text::{grouped, printable};

/// Below the header.
pub const MOST_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 16_000;
const WIDEST: usize = 90;
const HIGHEST: f64 = 409.0;

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Count(usize),
    /// With thousands grouped, and decimals only while it is small.
    Figure(f64),
    Share(f64),
    Blank,
}

impl Cell {
    fn length(&self) -> usize {
        if let Self::Text(text) = self { text.chars().count() } else { 0 }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(printable(text).chars().take(LONGEST_TEXT).collect())
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

pub fn figure(value: Option<f64>) -> Cell {
    value.filter(|value| value.is_finite()).map_or(Cell::Blank, Cell::Figure)
}

pub fn share(value: Option<f64>) -> Cell {
    value.filter(|value| value.is_finite()).map_or(Cell::Blank, Cell::Share)
}

pub struct List {
    pub name: &'static str,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

pub struct Styles {
    pub heading: Format,
    pub number_heading: Format,
    plain: Format,
    count: Format,
    wrapped: Format,
    whole: Format,
    small: Format,
    share: Format,
}

impl Styles {
    pub fn new() -> Self {
        let plain = Format::new().set_align(FormatAlign::Top);
        // `_W` is a space that keeps a number apart from the next column.
        let number = |pattern: &str| plain.clone().set_num_format(format!("{pattern}_W"));
        let heading = (plain.clone().set_bold().set_text_wrap())
            .set_font_color(Color::White)
            .set_background_color(Color::RGB(0x1F3A5F));
        Self {
            // The indent makes room for the filter's button.
            number_heading: heading.clone().set_align(FormatAlign::Right).set_indent(1),
            wrapped: plain.clone().set_text_wrap(),
            count: number("0"),
            whole: number("#,##0"),
            small: number("#,##0.00"),
            share: number("0.0%"),
            heading,
            plain,
        }
    }

    /// `size` is that of the largest figure in the cell's column or row. Text is written as text,
    /// so that nothing can be taken for a formula.
    pub fn write(
        &self,
        sheet: &mut Worksheet,
        (row, column): (u32, u16),
        cell: &Cell,
        size: f64,
    ) -> Result<(), XlsxError> {
        match cell {
            Cell::Text(text) => sheet.write_string_with_format(
                row,
                column,
                text,
                if text.len() > WIDEST { &self.wrapped } else { &self.plain },
            ),
            Cell::Count(count) => {
                sheet.write_number_with_format(row, column, *count as f64, &self.count)
            }
            Cell::Figure(value) => sheet.write_number_with_format(
                row,
                column,
                *value,
                if size >= 1e4 { &self.whole } else { &self.small },
            ),
            Cell::Share(value) => sheet.write_number_with_format(row, column, *value, &self.share),
            Cell::Blank => return Ok(()),
        }
        .map(drop)
    }
}

pub fn size_of<'a>(cells: impl Iterator<Item = &'a Cell>) -> f64 {
    cells
        .map(|cell| if let Cell::Figure(value) = cell { value.abs() } else { 0.0 })
        .fold(0.0, f64::max)
}

impl List {
    /// A list of more than `most_rows` goes on in further sheets, each of which says so in its name.
    pub fn add_to(
        &self,
        book: &mut Workbook,
        styles: &Styles,
        most_rows: usize,
    ) -> Result<(), XlsxError> {
        let parts = self.rows.len().div_ceil(most_rows).max(1);
        for part in 0..parts {
            let rows = &self.rows[part * most_rows..self.rows.len().min((part + 1) * most_rows)];
            let name = if parts == 1 {
                self.name.into()
            } else {
                format!("{} {} of {parts}", self.name, part + 1)
            };
            self.fill(book.add_worksheet().set_name(name)?, rows, styles)?;
        }
        Ok(())
    }

    fn fill(
        &self,
        sheet: &mut Worksheet,
        rows: &[Vec<Cell>],
        styles: &Styles,
    ) -> Result<(), XlsxError> {
        let mut sizes = Vec::new();
        for (column, heading) in self.headings.iter().enumerate() {
            let cells = || rows.iter().filter_map(|row| row.get(column));
            let longest = cells().map(Cell::length).max().unwrap_or(0);
            sizes.push(size_of(cells()));
            // A long heading takes two lines, and each leaves room for the filter's button.
            let heading_width =
                heading.chars().count().min(heading.chars().count() / 2 + 6).max(6) + 2;
            let width = longest
                .max(heading_width)
                .max(grouped(sizes[column].round()).len() + 4)
                .min(WIDEST);
            sheet.set_column_width(column as u16, width as f64 + 2.0)?.write_string_with_format(
                0,
                column as u16,
                heading,
                if longest > 0 { &styles.heading } else { &styles.number_heading },
            )?;
        }
        for (row, line) in rows.iter().zip(1..) {
            row.iter().zip(&sizes).zip(0..).try_for_each(|((cell, &size), column)| {
                styles.write(sheet, (line, column), cell, size)
            })?;
            // Not every program makes a row as high as its wrapped text.
            let lines = row.iter().map(Cell::length).max().unwrap_or(0).div_ceil(WIDEST);
            if lines > 1 {
                sheet.set_row_height(line, (15.0 * lines as f64 + 6.0).min(HIGHEST))?;
            }
        }
        sheet.set_row_height(0, 32)?.set_freeze_panes(1, 0)?.autofilter(
            0,
            0,
            rows.len() as u32,
            self.headings.len() as u16 - 1,
        )?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use calamine::Reader;

    use super::*;

    #[test]
    fn rows_past_the_limit_go_on_in_further_sheets() {
        let list = List {
            name: "Flows",
            headings: vec!["Units".into()],
            rows: (0..7).map(|count| vec![Cell::Count(count)]).collect(),
        };
        let mut book = Workbook::new();
        list.add_to(&mut book, &Styles::new(), 3).unwrap();
        let mut read =
            calamine::Xlsx::new(std::io::Cursor::new(book.save_to_buffer().unwrap())).unwrap();
        let heights: Vec<_> =
            read.worksheets().into_iter().map(|(name, cells)| (name, cells.height() - 1)).collect();
        assert_eq!(
            heights,
            [("Flows 1 of 3".into(), 3), ("Flows 2 of 3".into(), 3), ("Flows 3 of 3".into(), 1)]
        );
    }
}
