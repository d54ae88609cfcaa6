//! Labels that are given once for each group of rows, as a pivot table gives them.
//!
//! In the format a blank period or product means all, so such a table is asked about.

use std::collections::HashSet;

use crate::input::problem::Problems;
use crate::input::reading::BlankLabels;
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Value};

pub fn fill_labels(table: &mut Table, choice: Option<BlankLabels>, problems: &mut Problems) {
    // Most labels of these tables are blank on purpose.
    let is_sparse =
        matches!(table.kind, TableKind::FlowLimits | TableKind::Outages | TableKind::Stock);
    if is_sparse || choice == Some(BlankLabels::All) {
        return;
    }
    let mut labels = table.labels.clone();
    labels.retain(|&column| column == Column::Role || table.kind.keys().any(|key| key == column));
    labels.retain(|&column| column != Column::Period || !table.kind.is_seldom_dated());
    let found = (0..labels.len()).find_map(|first| {
        is_given_once(table, labels[first], first == 0).then_some(())?;
        let filled = filled_down(table, &labels[first..]);
        has_no_repeats(table, &filled).then_some(filled)
    });
    let Some(filled) = found else { return };
    if let Some((index, column, _)) = filled.first().filter(|_| choice.is_none()) {
        let or_all = match table.kind.required().contains(column) {
            true => "",
            false => ", or ‘blank_labels’ all if they hold for all",
        };
        problems.add(table.row(*index).problem(*column, format!(
            "this column gives each label once, as a pivot table does. Fill in its blanks, or give \
             ‘blank_labels’ above if they repeat the label above them{or_all}."
        )));
    }
    filled.into_iter().for_each(|(index, column, value)| table.set(index, column, value));
}

/// Whether a column begins with a label, has blanks, and has no label twice. Unless it is the
/// first, a single group may as well be a row for one period among rows for all.
fn is_given_once(table: &Table, column: Column, is_first: bool) -> bool {
    let is_filled = |index: usize| table.row(index).is_filled(column);
    if table.is_empty() || !is_filled(0) {
        return false;
    }
    let groups =
        (1..table.len()).filter(|&index| is_filled(index - 1) && !is_filled(index)).count();
    let mut seen = HashSet::new();
    groups >= if is_first { 1 } else { 2 }
        && table.rows().filter_map(|row| row.text(column)).all(|label| seen.insert(label))
}

/// The blanks with which rows begin, each with the label above it.
fn filled_down(table: &Table, labels: &[Column]) -> Vec<(usize, Column, Value)> {
    let mut above = vec![&Value::Blank; labels.len()];
    let mut filled = Vec::new();
    for row in table.rows() {
        let blanks = labels.iter().take_while(|&&column| !row.is_filled(column)).count();
        for (place, &column) in labels.iter().enumerate() {
            if place >= blanks {
                above[place] = row.get(column);
            } else if *above[place] != Value::Blank {
                filled.push((row.index(), column, above[place].clone()));
            }
        }
    }
    filled
}

fn has_no_repeats(table: &Table, filled: &[(usize, Column, Value)]) -> bool {
    let key = |row: Row<'_>| -> Vec<String> {
        let first = filled.partition_point(|cell| cell.0 < row.index());
        let own = filled[first..].iter().take_while(|cell| cell.0 == row.index());
        let value = |column| {
            own.clone().find(|cell| cell.1 == column).map_or(row.get(column), |cell| &cell.2)
        };
        table.kind.keys().map(|column| value(column).to_string()).collect()
    };
    let mut seen = HashSet::new();
    table.rows().all(|row| seen.insert(key(row)))
}
