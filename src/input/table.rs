//! Clean tables: known columns, typed values, and where each row came from.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::problem::{Place, Problem};
use super::schema::{Column, TableKind};
use super::units::MentionId;

/// A clean cell.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Blank,
    Text(Arc<str>),
    Number(f64),
    /// A number with its unit, until that is converted.
    Measured(f64, MentionId),
}

impl Value {
    /// A number that may carry a unit.
    pub fn of(number: f64, mention: Option<MentionId>) -> Self {
        mention.map_or(Self::Number(number), |id| Self::Measured(number, id))
    }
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
            Self::Number(number) | Self::Measured(number, _) => write!(f, "{number}"),
        }
    }
}

/// The rows of one table.
#[derive(Clone, Debug)]
pub struct Table {
    pub kind: TableKind,
    /// The file or sheet, for messages.
    pub source: String,
    /// Those of the rows that were appended from elsewhere.
    other_sources: Vec<String>,
    origins: Vec<Origin>,
    /// The columns that hold names, as they stood from left to right.
    pub labels: Vec<Column>,
    /// By column of its kind, and by row up to the last that is filled.
    values: Vec<Vec<Value>>,
}

/// Where a row stood.
#[derive(Clone, Copy, Debug)]
struct Origin {
    /// 0 for the table's own source, and then the others.
    source: u32,
    line: u32,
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
        let values = vec![Vec::new(); kind.columns().len()];
        Self {
            kind,
            source,
            other_sources: Vec::new(),
            origins: Vec::new(),
            labels: Vec::new(),
            values,
        }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| Row { table: self, index })
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    /// Adds a row that stood on this line of the source.
    pub fn push_from(&mut self, line: usize, cells: impl IntoIterator<Item = (Column, Value)>) {
        self.origins.push(Origin { source: 0, line: line as u32 });
        for (column, value) in cells {
            self.set(self.len() - 1, column, value);
        }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = (Column, Value)>) {
        self.push_from(self.len() + 2, cells);
    }

    /// Adds another table's rows, which keep their source.
    pub fn append(&mut self, other: Self) {
        if self.is_empty() {
            *self = other;
            return;
        }
        let first = self.len();
        let shift = self.other_sources.len() as u32 + 1;
        self.other_sources.push(other.source);
        self.other_sources.extend(other.other_sources);
        self.origins
            .extend(other.origins.iter().map(|own| Origin { source: own.source + shift, ..*own }));
        for (cells, more) in self.values.iter_mut().zip(other.values) {
            if !more.is_empty() {
                cells.resize(first, Value::Blank);
                cells.extend(more);
            }
        }
    }

    /// Adds a row that stands for one of another table, and shares its place in messages.
    pub fn push_for(&mut self, row: Row<'_>, cells: impl IntoIterator<Item = (Column, Value)>) {
        let sources = || std::iter::once(&self.source).chain(&self.other_sources);
        let source =
            sources().position(|own| own == row.source()).unwrap_or_else(|| sources().count());
        if source > self.other_sources.len() {
            self.other_sources.push(row.source().into());
        }
        self.push_from(row.line(), cells);
        if let Some(origin) = self.origins.last_mut() {
            origin.source = source as u32;
        }
    }

    /// Drops the rows at these indices, which must rise.
    pub fn remove(&mut self, rows: &[usize]) {
        fn without<T>(items: &mut Vec<T>, rows: &[usize]) {
            let mut indices = 0..;
            items.retain(|_| indices.next().is_some_and(|at| rows.binary_search(&at).is_err()));
        }
        if !rows.is_empty() {
            without(&mut self.origins, rows);
            self.values.iter_mut().for_each(|cells| without(cells, rows));
        }
    }

    pub fn swap(&mut self, first: Column, second: Column) {
        if let Some((first, second)) = self.place(first).zip(self.place(second)) {
            self.values.swap(first, second);
        }
    }

    pub fn clear(&mut self, column: Column) {
        if let Some(place) = self.place(column) {
            self.values[place].clear();
        }
    }

    /// The first row with each text of a column, with that text.
    pub fn firsts(&self, column: Column) -> Vec<(&str, Row<'_>)> {
        const RECENT: usize = 4093;
        let mut seen = HashSet::new();
        // Equal names mostly share their memory, so most are known by their address.
        let mut recent = vec![std::ptr::null(); RECENT];
        let cells = self.place(column).map_or(&[][..], |place| &self.values[place]);
        let mut firsts = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let Value::Text(name) = cell else { continue };
            let address = name.as_ptr();
            let last = std::mem::replace(&mut recent[address.addr() % RECENT], address);
            if last != address && seen.insert(&**name) {
                firsts.push((&**name, self.row(index)));
            }
        }
        firsts
    }

    /// The distinct texts of a column, in order of appearance.
    pub fn names(&self, column: Column) -> Vec<&str> {
        self.firsts(column).into_iter().map(|(name, _)| name).collect()
    }

    /// Replaces the texts of a column that have a new spelling.
    pub fn rename(&mut self, column: Column, spellings: &HashMap<String, Value>) {
        if !spellings.is_empty() {
            self.update(column, |row| spellings.get(row.text(column)?).cloned());
        }
    }

    /// A row that has one of these names in a column becomes a row for each name in its place.
    pub fn copy_for_each(&mut self, column: Column, names: &HashMap<&str, Vec<Value>>) {
        if !self.names(column).iter().any(|name| names.contains_key(name)) {
            return;
        }
        let mut copied = Self::new(self.kind, self.source.clone());
        for row in self.rows() {
            let others = row.text(column).and_then(|name| names.get(name));
            for name in others.map_or(std::slice::from_ref(row.get(column)), Vec::as_slice) {
                copied.push_for(row, row.cells().chain([(column, name.clone())]));
            }
        }
        *self = copied;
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
    pub fn index(self) -> usize {
        self.index
    }

    pub fn kind(self) -> TableKind {
        self.table.kind
    }

    pub fn line(self) -> usize {
        self.table.origins[self.index].line as usize
    }

    pub fn source(self) -> &'a str {
        let other = (self.table.origins[self.index].source as usize).checked_sub(1);
        other.map_or(&self.table.source, |at| &self.table.other_sources[at])
    }

    /// Such as `row 3`, with its source if that is not another row's.
    pub fn seen_from(self, other: Self) -> String {
        match self.source() == other.source() {
            true if self.line() == other.line() => "another cell of this row".into(),
            true => format!("row {}", self.line()),
            false => format!("row {} of {}", self.line(), self.source()),
        }
    }

    pub fn cells(self) -> impl Iterator<Item = (Column, Value)> {
        self.kind().columns().iter().map(move |&column| (column, self.get(column).clone()))
    }

    pub fn is_filled(self, column: Column) -> bool {
        *self.get(column) != Value::Blank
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
            Value::Number(number) | Value::Measured(number, _) => Some(*number),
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
        Problem { place: Place::cell(self.source(), self.line(), column.name(), &value), message }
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
