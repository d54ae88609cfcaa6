//! Finding sites, products and periods by name, and rows by what they cover.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use super::problem::{Problems, did_you_mean};
use super::schema::Column;
use super::table::{Row, Table};
use crate::model::Id;

/// The names that one table defines.
pub struct Names<'a, I> {
    table: &'a Table,
    column: Column,
    ids: HashMap<&'a str, I>,
    /// The row that defines each id.
    pub rows: Vec<Row<'a>>,
}

impl<'a, I: Id> Names<'a, I> {
    pub fn new(table: &'a Table, column: Column, problems: &mut Problems) -> Self {
        let mut names = Self { table, column, ids: HashMap::new(), rows: Vec::new() };
        for row in table.rows() {
            let Some(name) = row.text(column) else { continue };
            match names.ids.entry(name) {
                Entry::Occupied(first) => {
                    let first = names.rows[first.get().index()].seen_from(row);
                    let message = format!("repeats {first}. Rename or delete one of the two.");
                    problems.add(row.problem(column, message));
                }
                Entry::Vacant(slot) => {
                    slot.insert(I::new(names.rows.len()));
                    names.rows.push(row);
                }
            }
        }
        names
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.rows.iter().filter_map(|row| row.text(self.column))
    }

    pub fn get(&self, name: &str) -> Option<I> {
        self.ids.get(name).copied()
    }

    /// The id that a cell names. An unknown name is reported; a blank was reported on cleaning.
    pub fn find(&self, row: Row<'_>, column: Column, problems: &mut Problems) -> Option<I> {
        let name = row.text(column)?;
        let found = self.get(name);
        if found.is_none() {
            let hint =
                if problems.is_full() { String::new() } else { did_you_mean(name, self.names()) };
            let what = self.column.name();
            let source = &self.table.source;
            let message = format!("unknown {what}.{hint} Correct the name, or add it to {source}.");
            problems.add(row.problem(column, message));
        }
        found
    }

    /// Like [`Self::find`], for a cell where a blank means all.
    pub fn scope(&self, row: Row<'_>, column: Column, problems: &mut Problems) -> Option<Scope<I>> {
        match row.text(column) {
            None => Some(None),
            Some(_) => self.find(row, column, problems).map(Some),
        }
    }
}

/// One product or period, or `None` for all.
pub type Scope<I> = Option<I>;

/// Rows by key, where a second row with the same key is an error.
pub struct Keyed<'a, K>(pub HashMap<K, Row<'a>>);

impl<'a, K: Hash + Eq> Keyed<'a, K> {
    pub fn new() -> Self {
        Self(HashMap::new())
    }

    pub fn insert(&mut self, key: K, row: Row<'a>, column: Column, problems: &mut Problems) {
        match self.0.entry(key) {
            Entry::Occupied(first) => problems.add(repeated(row, column, *first.get())),
            Entry::Vacant(slot) => drop(slot.insert(row)),
        }
    }

    pub fn get(&self, key: K) -> Option<Row<'a>> {
        self.0.get(&key).copied()
    }
}

/// The most specific row that covers a cell. `find` is told for each column whether the row is to
/// name the cell's own value there, rather than be blank.
pub fn most_specific<'a, const N: usize>(
    columns: [Column; N],
    find: impl Fn([bool; N]) -> Option<Row<'a>>,
    problems: &mut Problems,
) -> Option<Row<'a>> {
    for named in (0..=N as u32).rev() {
        let patterns = (0..1u32 << N).filter(|pattern| pattern.count_ones() == named);
        let mut rows =
            patterns.filter_map(|pattern| find(std::array::from_fn(|at| pattern >> at & 1 == 1)));
        let Some(first) = rows.next() else { continue };
        if let Some(second) = rows.next() {
            problems.add(overlapping(second, first, &columns));
        }
        return Some(first);
    }
    None
}

/// For two rows that cover the same cell, and each name one of these columns that the other does not.
pub fn overlapping(row: Row<'_>, first: Row<'_>, columns: &[Column]) -> super::Problem {
    let differs = |column: &&Column| first.is_filled(**column) != row.is_filled(**column);
    let differing: Vec<_> = columns.iter().filter(differs).collect();
    let names: Vec<_> = differing.iter().map(|column| column.name()).collect();
    let message = format!(
        "overlaps {}, which is just as specific. Fill in both {}.",
        first.seen_from(row),
        names.join(" and ")
    );
    row.problem(differing.last().map_or(columns[0], |&&column| column), message)
}

pub fn repeated(row: Row<'_>, column: Column, first: Row<'_>) -> super::Problem {
    let first = first.seen_from(row);
    row.problem(column, format!("repeats {first}. Delete one of the two, or merge them."))
}
