//! Clean tables: known columns, typed values, and where each row came from.

use std::sync::Arc;

use super::problem::{Place, Problem};
use super::schema::{Column, TableKind};

/// A clean cell.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Blank,
    Text(Arc<str>),
    Number(f64),
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Blank } else { Self::Text(text.into()) }
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Text(text) => f.write_str(text),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}

/// The rows of one table.
#[derive(Clone, Debug)]
pub struct Table {
    pub kind: TableKind,
    /// The file or sheet, for messages.
    pub source: String,
    /// Each row's number in its source.
    lines: Vec<usize>,
    /// By column of its kind, and by row up to the last that is filled.
    values: Vec<Vec<Value>>,
}

/// A view of one row.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    index: usize,
}

/// All tables of an instance; one that was not given is empty.
#[derive(Clone, Debug)]
pub struct Tables([Table; TableKind::ALL.len()]);

impl Table {
    pub fn new(kind: TableKind, source: String) -> Self {
        Self { kind, source, lines: Vec::new(), values: vec![Vec::new(); kind.columns().len()] }
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| Row { table: self, index })
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    /// Adds a row that stood on this line of the source.
    pub fn push_from(&mut self, line: usize, cells: impl IntoIterator<Item = (Column, Value)>) {
        self.lines.push(line);
        for (column, value) in cells {
            self.set(self.len() - 1, column, value);
        }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = (Column, Value)>) {
        self.push_from(self.len() + 2, cells);
    }

    pub fn set(&mut self, row: usize, column: Column, value: Value) {
        let place = self.place(column);
        debug_assert!(place.is_some(), "{:?} has no {column:?}", self.kind);
        let Some(cells) = place.map(|place| &mut self.values[place]) else { return };
        if value != Value::Blank || row < cells.len() {
            cells.resize(cells.len().max(row + 1), Value::Blank);
            cells[row] = value;
        }
    }

    /// Whether any cell of a column may be filled.
    pub fn has(&self, column: Column) -> bool {
        self.place(column).is_some_and(|place| !self.values[place].is_empty())
    }

    /// Replaces each cell of a column for which `change` gives a value.
    pub fn update(&mut self, column: Column, change: impl Fn(Row<'_>) -> Option<Value>) {
        for index in 0..self.len() {
            if let Some(value) = change(Row { table: self, index }) {
                self.set(index, column, value);
            }
        }
    }

    /// The required columns, and the others that have a value somewhere.
    pub fn used_columns(&self) -> Vec<Column> {
        let is_used = |column: &Column| {
            self.kind.required().contains(column)
                || self.rows().any(|row| *row.get(*column) != Value::Blank)
        };
        self.kind.columns().iter().copied().filter(is_used).collect()
    }

    pub fn problem(&self, message: String) -> Problem {
        Problem { place: Place::whole(&self.source), message }
    }

    fn place(&self, column: Column) -> Option<usize> {
        self.kind.columns().iter().position(|&known| known == column)
    }
}

impl<'a> Row<'a> {
    pub fn line(self) -> usize {
        self.table.lines[self.index]
    }

    /// Blank for a column that the table does not have.
    pub fn get(self, column: Column) -> &'a Value {
        let cell = self.table.place(column).and_then(|at| self.table.values[at].get(self.index));
        cell.unwrap_or(&Value::Blank)
    }

    pub fn text(self, column: Column) -> Option<&'a str> {
        match self.get(column) {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn number(self, column: Column) -> Option<f64> {
        match self.get(column) {
            Value::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The number, where a blank is zero.
    pub fn amount(self, column: Column) -> f64 {
        self.number(column).unwrap_or(0.0)
    }

    /// The number, where a blank is no limit.
    pub fn limit(self, column: Column) -> f64 {
        self.number(column).unwrap_or(f64::INFINITY)
    }

    pub fn problem(self, column: Column, message: String) -> Problem {
        let value = self.get(column).to_string();
        Problem {
            place: Place::cell(&self.table.source, self.line(), column.name(), &value),
            message,
        }
    }
}

impl Default for Tables {
    fn default() -> Self {
        Self(TableKind::ALL.map(|kind| Table::new(kind, kind.name().into())))
    }
}

impl Tables {
    /// The tables that have rows, and the two that every instance has.
    pub fn given(&self) -> impl Iterator<Item = &Table> {
        let always = [TableKind::Sites, TableKind::Demand];
        self.0.iter().filter(move |table| !table.is_empty() || always.contains(&table.kind))
    }
}

impl std::ops::Index<TableKind> for Tables {
    type Output = Table;

    fn index(&self, kind: TableKind) -> &Table {
        &self.0[kind as usize]
    }
}

impl std::ops::IndexMut<TableKind> for Tables {
    fn index_mut(&mut self, kind: TableKind) -> &mut Table {
        &mut self.0[kind as usize]
    }
}
