//! Rows that only add up other rows.

use std::collections::{HashMap, HashSet};

use super::DEMAND_KEYS;
use super::customers::is_placed;
use crate::input::problem::{Problems, and_more};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables};
use crate::input::untidy::aliases::is_total;

/// A sum of rounded figures may be off by this share.
const ROUNDING: f64 = 0.005;

pub fn drop_totals(tables: &mut Tables, problems: &mut Problems) {
    drop_from_sites(&mut tables[TableKind::Sites], problems);
    drop_from_scenarios(&mut tables[TableKind::Scenarios], problems);
    for kind in TableKind::ALL {
        drop_unlabelled(&mut tables[kind], problems);
    }
    let mut names = HashSet::new();
    for (kind, column) in
        [(TableKind::Products, Column::Product), (TableKind::Periods, Column::Period)]
    {
        names.extend(true_names(tables, kind, column, problems));
    }
    names.extend(tables[TableKind::Sites].names(Column::Site).into_iter().map(String::from));
    names
        .extend(tables[TableKind::Scenarios].names(Column::Scenario).into_iter().map(String::from));
    for kind in TableKind::ALL.into_iter().filter(|&kind| kind != TableKind::Sites) {
        let table = &tables[kind];
        let mut rows = Vec::new();
        let is_named =
            |column: &Column| !matches!(column, Column::Mode | Column::Group | Column::Name);
        for column in kind.keys().filter(is_named) {
            let mut labels = totals_in(table, column);
            labels.retain(|label, _| !names.contains(*label));
            let is_sum =
                |row: &Row<'_>| row.text(column).is_some_and(|own| labels.contains_key(own));
            rows.extend(
                table
                    .rows()
                    .take_while(|_| !labels.is_empty())
                    .filter(is_sum)
                    .map(|row| (row.index(), column)),
            );
        }
        remove(&mut tables[kind], rows, problems);
    }
}

fn remove(table: &mut Table, mut rows: Vec<(usize, Column)>, problems: &mut Problems) {
    rows.sort_by_key(|row| row.0);
    rows.dedup_by_key(|row| row.0);
    let Some(&(first, column)) = rows.first() else { return };
    let message = format!("this is taken for a sum, and is ignored.{}", and_more(rows.len()));
    problems.note(table.row(first).problem(column, message));
    table.remove(&rows.into_iter().map(|row| row.0).collect::<Vec<_>>());
}

/// A row with nothing but figures, each of which is the sum of those above it.
fn drop_unlabelled(table: &mut Table, problems: &mut Problems) {
    let kind = table.kind;
    let (figures, words): (Vec<Column>, Vec<Column>) = kind
        .columns()
        .iter()
        .filter(|&&own| table.has(own))
        .partition(|own| own.content().is_number());
    let Some(&name) = kind.required().iter().find(|own| own.content().is_label()) else { return };
    let mut rows = Vec::new();
    // Since the last such row, and since the first row.
    let mut starts = [0, 0];
    for row in table.rows().filter(|row| !row.is_filled(name)) {
        let is_word = |column: &Column| row.is_filled(*column) && table.labels.contains(column);
        let filled: Vec<_> =
            figures.iter().copied().filter(|&own| row.amount(own) != 0.0).collect();
        let is_sum = |start: usize| {
            let above =
                || (start..row.index()).map(|at| table.row(at)).filter(|own| own.is_filled(name));
            filled.iter().all(|&column| {
                let sum: f64 = above().map(|own| own.amount(column)).sum();
                (sum - row.amount(column)).abs() <= ROUNDING * sum.abs()
            })
        };
        if filled.is_empty() || words.iter().any(is_word) || !starts.into_iter().any(is_sum) {
            // The blanks of a pivot table are labels that are given once.
            return;
        }
        rows.push((row.index(), filled[0]));
        starts[0] = row.index() + 1;
    }
    remove(table, rows, problems);
}

/// The labels of a column that look like sums. `Berlin Total` comes with the label that it sums.
fn totals_in(table: &Table, column: Column) -> HashMap<&str, Option<&str>> {
    let labels: HashSet<_> = table.names(column).into_iter().collect();
    let summed = |label| {
        let label: &str = label;
        let before = label.rsplit_once(' ').filter(|own| is_total(own.1)).map(|own| own.0);
        let after = label.split_once(' ').filter(|own| is_total(own.0)).map(|own| own.1);
        before.or(after).filter(|rest| labels.contains(rest))
    };
    let found = labels.iter().map(|&label| (label, summed(label)));
    found.filter(|(label, summed)| summed.is_some() || is_total(label)).collect()
}

/// A site may well be called Total, so its row must lack a name or a role, or end its sheet
/// with none of the coordinates that the others have.
fn drop_from_sites(sites: &mut Table, problems: &mut Problems) {
    let says_total =
        |row: Row<'_>, column| row.text(column).is_some_and(|own| own.split(' ').any(is_total));
    let is_last = |row: Row<'_>| {
        row.index() + 1 == sites.len() || sites.row(row.index() + 1).source() != row.source()
    };
    let has_coordinates = sites.has(Column::Latitude) || sites.has(Column::X);
    let has_own_role = sites.labels.contains(&Column::Role);
    let column_of_sum = |row: Row<'_>| {
        let is_apart = !has_own_role || (has_coordinates && !is_placed(row));
        let ends_sheet = row.text(Column::Site).is_some_and(is_total) && is_last(row) && is_apart;
        match [Column::Site, Column::Role].map(|column| row.is_filled(column)) {
            [true, false] => says_total(row, Column::Site).then_some(Column::Site),
            [false, true] => says_total(row, Column::Role).then_some(Column::Role),
            _ => ends_sheet.then_some(Column::Site),
        }
    };
    let rows = sites.rows().filter_map(|row| Some((row.index(), column_of_sum(row)?))).collect();
    remove(sites, rows, problems);
}

/// A scenario may be called Total too, so some figure of its row must be the sum of the others'.
fn drop_from_scenarios(scenarios: &mut Table, problems: &mut Problems) {
    let says_total = |row: &Row<'_>| row.text(Column::Scenario).is_some_and(is_total);
    let (totals, others): (Vec<_>, Vec<_>) = scenarios.rows().partition(says_total);
    let mut rows = Vec::new();
    for row in totals.into_iter().filter(|_| others.len() > 1) {
        let is_sum = |column: Column| {
            let sum: f64 = others.iter().map(|other| other.amount(column)).sum();
            sum > 0.0 && (sum - row.amount(column)).abs() <= ROUNDING * sum
        };
        match [Column::Probability, Column::DemandFactor, Column::ReturnFactor].into_iter().any(is_sum) {
            true => rows.push((row.index(), Column::Scenario)),
            false => problems.warn(row.problem(
                Column::Scenario,
                "this is taken for a scenario, as the others do not add up to it. If it is a sum, delete it.".into(),
            )),
        }
    }
    remove(scenarios, rows, problems);
}

/// The products or periods that only look like sums, since their demand adds up nothing.
fn true_names(
    tables: &Tables,
    kind: TableKind,
    column: Column,
    problems: &mut Problems,
) -> Vec<String> {
    let demand = &tables[TableKind::Demand];
    let listed = tables[kind].names(column);
    let totals = totals_in(demand, column);
    let is_alone = totals.len() == demand.names(column).len();
    let mut names: Vec<String> = listed
        .iter()
        .filter(|name| !is_total(name) || listed.len() == 1)
        .map(|&name| name.into())
        .collect();
    let mut sums = Sums::new(demand, &totals, column);
    let mut seen = HashSet::new();
    for row in demand.rows().take_while(|_| !totals.is_empty()) {
        let Some((&label, &summed)) = row.text(column).and_then(|own| totals.get_key_value(own))
        else {
            continue;
        };
        let may_be_name = listed.is_empty() || listed.contains(&label);
        if !may_be_name || (!is_alone && sums.is_sum(row, summed)) || !seen.insert(label) {
            continue;
        }
        names.push(label.into());
        if listed.is_empty() && !is_alone {
            problems.add(row.problem(column, format!(
                "this looks like a sum, but the other rows do not add up to it. Delete the row, or \
                 list this name in a {} table.",
                kind.name()
            )));
        }
    }
    names
}

type Key<'a> = [Option<&'a str>; 4];

/// The quantities of the rows that are no sums, added up in the ways that are asked for.
struct Sums<'a> {
    rows: Vec<Row<'a>>,
    column: Column,
    /// By which of the keys count.
    sums: HashMap<[bool; 4], HashMap<Key<'a>, f64>>,
}

impl<'a> Sums<'a> {
    fn new(demand: &'a Table, totals: &HashMap<&str, Option<&str>>, column: Column) -> Self {
        let is_plain = |row: &Row<'_>| {
            !row.text(column).is_some_and(|own| totals.contains_key(own))
                && !DEMAND_KEYS.iter().any(|&key| row.text(key).is_some_and(is_total))
        };
        let rows = demand.rows().take_while(|_| !totals.is_empty()).filter(is_plain).collect();
        Self { rows, column, sums: HashMap::new() }
    }

    fn is_sum(&mut self, row: Row<'a>, summed: Option<&'a str>) -> bool {
        let key: Key<'a> = DEMAND_KEYS.map(|column| match column == self.column {
            true => summed,
            false => row.text(column).filter(|own| !is_total(own)),
        });
        let counts = key.map(|label| label.is_some());
        let sums = self.sums.entry(counts).or_insert_with(|| {
            let mut sums = HashMap::new();
            for row in &self.rows {
                let key: Key<'a> =
                    std::array::from_fn(|at| row.text(DEMAND_KEYS[at]).filter(|_| counts[at]));
                *sums.entry(key).or_default() += row.amount(Column::Quantity);
            }
            sums
        });
        let stated = row.amount(Column::Quantity);
        // Under labels that are given once for each group, the rows cannot be told yet.
        let has_blank_labels = key[0].is_none();
        has_blank_labels
            || (sums.get(&key).unwrap_or(&0.0) - stated).abs() <= ROUNDING * stated.abs()
    }
}
