//! A list as a sheet: with a frozen header, a filter, number formats and fitting widths.

use rust_xlsxwriter::{Color, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use crate::report::answers::Answer;
use crate::report::table::{Cell, Table};
use crate::report::text::grouped;

/// Below the header, and the question and answer above that.
pub const MOST_ROWS: usize = 1_048_573;
/// In letters.
const WIDEST: usize = 64;
const WIDEST_ON_ONE_PAGE: usize = 42;
const WIDTH_OF_LEAD: usize = 110;
/// In points.
const LINE_HEIGHT: f64 = 15.0;
const HIGHEST: f64 = 409.0;
/// Excel's number for this paper.
const A4: u8 = 9;

pub struct List {
    pub name: String,
    /// A question and its answer, above the header.
    pub lead: Option<[String; 2]>,
    pub table: Table,
    pub fits_one_page: bool,
}

impl From<Answer> for List {
    fn from(Answer { topic, question, sentence, table, .. }: Answer) -> Self {
        Self { lead: Some([question, sentence]), ..Self::new(&topic, table) }
    }
}

/// The height that a text needs in so many letters' width. Words that wrap leave some of it unused.
pub fn height_of(text: &str, width: usize) -> f64 {
    let lines = text.lines().map(|line| (line.chars().count() * 21 / 20).div_ceil(width).max(1));
    (LINE_HEIGHT * lines.sum::<usize>() as f64 + 4.0).min(HIGHEST)
}

pub struct Styles {
    pub heading: Format,
    pub number_heading: Format,
    plain: Format,
    count: Format,
    pub wrapped: Format,
    /// For a text among numbers.
    pub name: Format,
    question: Format,
    whole: Format,
    small: Format,
    share: Format,
    small_share: Format,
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
            name: plain.clone().set_bold().set_align(FormatAlign::Right).set_indent(1),
            question: Format::new().set_bold().set_font_size(14),
            count: number("0"),
            whole: number("#,##0"),
            small: number("#,##0.00"),
            share: number("0.0%"),
            small_share: number("0.00%"),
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
                if text.len() > WIDEST_ON_ONE_PAGE { &self.wrapped } else { &self.plain },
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
            Cell::Share(value) => {
                let is_small = *value != 0.0 && value.abs() < 0.01;
                let format = if is_small { &self.small_share } else { &self.share };
                sheet.write_number_with_format(row, column, *value, format)
            }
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
    pub fn new(name: &str, table: Table) -> Self {
        Self { name: name.into(), lead: None, table, fits_one_page: false }
    }

    /// The header's row, counted from 0.
    pub fn header(&self) -> u32 {
        if self.lead.is_some() { 2 } else { 0 }
    }

    /// A list of more than `most_rows` goes on in further sheets, each of which says so in its name.
    pub fn add_to(
        &self,
        book: &mut Workbook,
        styles: &Styles,
        most_rows: usize,
    ) -> Result<(), XlsxError> {
        let all = &self.table.rows;
        let parts = all.len().div_ceil(most_rows).max(1);
        for part in 0..parts {
            let rows = &all[part * most_rows..all.len().min((part + 1) * most_rows)];
            let name = match parts {
                1 => self.name.clone(),
                _ => format!("{} {} of {parts}", self.name, part + 1),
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
        let header = self.header();
        let widest = if self.fits_one_page { WIDEST_ON_ONE_PAGE } else { WIDEST };
        let mut sizes = Vec::new();
        let mut widths = Vec::new();
        for (heading, column) in self.table.headings.iter().zip(0..) {
            let cells = || rows.iter().filter_map(|row| row.get(usize::from(column)));
            let size = size_of(cells());
            // A long heading takes three lines, and each leaves room for the filter's button.
            let longest_word =
                heading.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
            let heading_width = (heading.chars().count() / 3 + 3).max(longest_word) + 2;
            let longest = cells().map(Cell::length).max().unwrap_or(0);
            let width =
                longest.max(heading_width).max(grouped(size.round()).len() + 2).min(widest) + 2;
            let format = match self.table.is_numeric(column.into()) {
                true => &styles.number_heading,
                false => &styles.heading,
            };
            sheet.set_column_width(column, width as f64)?;
            sheet.write_string_with_format(header, column, heading, format)?;
            sizes.push(size);
            widths.push(width);
        }
        for (row, line) in rows.iter().zip(header + 1..) {
            for ((cell, &size), column) in row.iter().zip(&sizes).zip(0..) {
                styles.write(sheet, (line, column), cell, size)?;
            }
            // Not every program makes a row as high as its wrapped text.
            if let Some(long) =
                row.iter().max_by_key(|cell| cell.length()).filter(|cell| cell.length() > widest)
            {
                sheet.set_row_height(line, height_of(&long.shown(), widest))?;
            }
        }
        let last_column = (widths.len() as u16).saturating_sub(1);
        sheet.set_row_height(header, 3.0 * LINE_HEIGHT + 2.0)?.set_freeze_panes(header + 1, 0)?;
        sheet.autofilter(header, 0, header + rows.len() as u32, last_column)?;
        self.write_lead(sheet, widths, styles)?;
        sheet.set_landscape().set_paper_size(A4).set_margins(0.4, 0.4, 0.5, 0.5, 0.3, 0.3);
        sheet.set_print_fit_to_pages(1, self.fits_one_page.into());
        sheet.set_repeat_rows(header, header).map(drop)
    }

    /// Over the table's columns, and as many more as it takes to be read with ease.
    fn write_lead(
        &self,
        sheet: &mut Worksheet,
        mut widths: Vec<usize>,
        styles: &Styles,
    ) -> Result<(), XlsxError> {
        const PLAIN_WIDTH: usize = 9;
        let Some([question, sentence]) = &self.lead else { return Ok(()) };
        while widths.iter().sum::<usize>() < WIDTH_OF_LEAD {
            widths.push(PLAIN_WIDTH);
        }
        sheet.write_string_with_format(0, 0, question, &styles.question)?.set_row_height(0, 22)?;
        sheet.merge_range(1, 0, 1, widths.len() as u16 - 1, sentence, &styles.wrapped)?;
        sheet.set_row_height(1, height_of(sentence, widths.iter().sum()) + 6.0).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use calamine::Reader;

    use super::*;

    #[test]
    fn rows_past_the_limit_go_on_in_further_sheets() {
        let list = List::new(
            "Flows",
            Table::new(&["Units"], (0..7).map(|count| vec![Cell::Count(count)])),
        );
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
