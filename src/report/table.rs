//! A table for people, before it is put in the terminal, the page or the workbook.

use serde_json::{Value, json};

use super::text::{grouped, percent, printable};

const LONGEST_TEXT: usize = 16_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Count(usize),
    /// With thousands grouped, and decimals only while it is small.
    Figure(f64),
    Share(f64),
    Blank,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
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

impl From<String> for Cell {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

pub fn figure(value: Option<f64>) -> Cell {
    value.filter(|value| value.is_finite()).map_or(Cell::Blank, Cell::Figure)
}

pub fn share(value: Option<f64>) -> Cell {
    value.filter(|value| value.is_finite()).map_or(Cell::Blank, Cell::Share)
}

impl Cell {
    /// Of its text; 0 for anything else.
    pub fn length(&self) -> usize {
        if let Self::Text(text) = self { text.chars().count() } else { 0 }
    }

    pub fn shown(&self) -> String {
        match *self {
            Self::Text(ref text) => text.clone(),
            Self::Count(count) => count.to_string(),
            Self::Figure(value) => grouped(value),
            Self::Share(share) => percent(share),
            Self::Blank => String::new(),
        }
    }

    pub fn json(&self) -> Value {
        match *self {
            Self::Text(ref text) => json!(text),
            Self::Count(count) => json!(count),
            Self::Figure(value) | Self::Share(value) => json!(value),
            Self::Blank => Value::Null,
        }
    }
}

impl Table {
    pub fn new(headings: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self {
            headings: headings.iter().map(|&heading| printable(heading)).collect(),
            rows: rows.into_iter().collect(),
        }
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.column(column).any(|cell| !matches!(cell, Cell::Text(_) | Cell::Blank))
    }

    pub fn without_blank_columns(self) -> Self {
        let all = 0..self.headings.len();
        self.without_blank_among(all)
    }

    pub fn without_blank_among(mut self, columns: std::ops::Range<usize>) -> Self {
        for column in columns.rev() {
            if !self.rows.is_empty() && self.column(column).all(|cell| cell.shown().is_empty()) {
                self.headings.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    /// For the terminal, with at most so many rows.
    pub fn text(&self, most_rows: usize) -> String {
        let rows = &self.rows[..most_rows.min(self.rows.len())];
        let texts = rows.iter().map(|row| row.iter().map(Cell::shown).collect());
        let texts: Vec<Vec<_>> = std::iter::once(self.headings.clone()).chain(texts).collect();
        let width = |column: usize| texts.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..self.headings.len()).filter_map(width).collect();
        let padded =
            |(column, (text, &width)): (usize, (&String, &usize))| match self.is_numeric(column) {
                true => format!("  {text:>width$}"),
                false => format!("  {text:<width$}"),
            };
        let line = |row: &Vec<String>| {
            let line: String = row.iter().zip(&widths).enumerate().map(padded).collect();
            line.trim_end().to_string()
        };
        let mut lines: Vec<_> = texts.iter().map(line).collect();
        if rows.len() < self.rows.len() {
            lines.push(format!("  … and {} more in report.xlsx", self.rows.len() - rows.len()));
        }
        lines.join("\n")
    }
}
