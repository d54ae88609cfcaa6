//! Names that differ only in letter case, or in what cannot be seen, are one name.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::SITE_COLUMNS;
use crate::input::Reading;
use crate::input::problem::{Problems, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Table, Tables, Value};
use crate::input::untidy::aliases::{self, folded};
use crate::model::Role;

/// The names that a column would define, each in its first spelling.
pub fn distinct(table: &Table, column: Column, problems: &mut Problems) -> Vec<String> {
    let mut names = Vec::new();
    let mut by_folded = HashSet::new();
    let mut by_stem: HashMap<String, &str> = HashMap::new();
    let firsts = table.firsts(column);
    for &(name, row) in firsts.iter().filter(|(name, _)| by_folded.insert(folded(name))) {
        let noun = column.name();
        if firsts.len() > 1 && aliases::among("all (all) * any - –", &folded(name)) {
            problems.add(row.problem(column, format!(
                "this would become a {noun} of its own. Leave the cell blank to mean all, delete the \
                 row if it is a sum, or list it in a table of the {noun}s."
            )));
        }
        let key = aliases::key(name);
        let stem = key
            .strip_suffix('s')
            .filter(|stem| stem.ends_with(char::is_alphabetic) && !name.ends_with(" S"));
        match by_stem.entry(stem.unwrap_or(&key).to_string()) {
            Entry::Occupied(other) if column != Column::Period => problems.warn(row.problem(
                column,
                format!(
                    "this is taken for another {noun} than {}. If it is the same, write it alike.",
                    quoted(other.get())
                ),
            )),
            entry => _ = entry.or_insert(name),
        }
        names.push(name.into());
    }
    names
}

/// Gives each name that another table defines that table's spelling.
pub fn unify(tables: &mut Tables, reading: &Reading, problems: &mut Problems) {
    let with = |columns: &'static [Column]| {
        TableKind::ALL
            .into_iter()
            .flat_map(move |kind| columns.iter().map(move |&column| (kind, column)))
    };
    let mut respell = |tables: &mut Tables, known: Vec<String>, uses: Vec<(TableKind, Column)>| {
        let spellings = Spellings::new(&known);
        for (kind, column) in uses {
            let changes = spellings.changes(&tables[kind], column, problems);
            tables[kind].rename(column, &changes);
        }
    };
    let listed = |tables: &Tables, kind: TableKind, column| -> Vec<String> {
        tables[kind].names(column).into_iter().map(String::from).collect()
    };
    let lists: [(TableKind, &[Column]); 3] = [
        (TableKind::Products, &[Column::Product, Column::Input, Column::Output]),
        (TableKind::Periods, &[Column::Period]),
        (TableKind::Scenarios, &[Column::Scenario]),
    ];
    for (kind, columns) in lists {
        respell(tables, listed(tables, kind, columns[0]), with(columns).collect());
    }
    let groups = listed(tables, TableKind::Sites, Column::Group);
    let groups: Vec<String> =
        groups.iter().flat_map(|own| own.split(';')).map(|own| own.trim().into()).collect();
    let sites = listed(tables, TableKind::Sites, Column::Site);
    let may_name_group = |&(kind, column): &(TableKind, Column)| {
        column == Column::Site || kind == TableKind::FlowLimits
    };
    let (or_groups, sites_only) = SITE_COLUMNS.into_iter().partition(may_name_group);
    let roles = Role::ALL.map(|role| role.name().to_string());
    respell(tables, [&sites[..], &groups, &roles].concat(), or_groups);
    respell(tables, sites, sites_only);
    respell(tables, groups, vec![(TableKind::SiteCounts, Column::Group)]);
    if !reading.is_verbatim {
        let mut modes = [TableKind::Rates, TableKind::Lanes]
            .map(|kind| listed(tables, kind, Column::Mode))
            .concat();
        let mut seen = HashSet::new();
        modes.retain(|mode| seen.insert(folded(mode)));
        respell(tables, modes, with(&[Column::Mode]).collect());
    }
}

struct Spellings<'a> {
    exact: HashSet<&'a str>,
    /// `None` where several names fold alike.
    by_folded: HashMap<String, Option<&'a str>>,
}

impl<'a> Spellings<'a> {
    fn new(known: &'a [String]) -> Self {
        let mut spellings = Self { exact: HashSet::new(), by_folded: HashMap::new() };
        for name in known.iter().filter(|name| spellings.exact.insert(name)) {
            spellings
                .by_folded
                .entry(folded(name))
                .and_modify(|own| *own = None)
                .or_insert(Some(name));
        }
        spellings
    }

    fn changes(
        &self,
        table: &Table,
        column: Column,
        problems: &mut Problems,
    ) -> HashMap<String, Value> {
        let mut changes = HashMap::new();
        for (name, row) in
            table.firsts(column).into_iter().filter(|own| !self.exact.contains(own.0))
        {
            let Some(known) = self.by_folded.get(&folded(name)).copied().flatten() else {
                continue;
            };
            let differs_visibly = name.to_lowercase() == known.to_lowercase();
            if differs_visibly && changes.is_empty() {
                let message =
                    format!("this is read as {}, as letter case does not matter.", quoted(known));
                problems.note(row.problem(column, message));
            }
            changes.insert(name.into(), known.into());
        }
        changes
    }
}
