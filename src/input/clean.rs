//! A sheet becomes a table: its header is matched to columns, and each cell is typed.

use super::problem::{Place, Problems, did_you_mean};
use super::schema::{Column, TableKind};
use super::sheet::Sheet;
use super::table::{Table, Value};
use super::values;

/// `None` if the header is unusable.
pub fn clean(kind: TableKind, sheet: &Sheet, problems: &mut Problems) -> Option<Table> {
    let mut table = Table::new(kind, sheet.source.clone());
    let mut rows = sheet.rows();
    let Some(header) = rows.next() else { return Some(table) };
    let mut columns: Vec<(usize, Column)> = Vec::new();
    for cell in header.cells() {
        match kind.columns().iter().find(|column| column.name() == cell.text) {
            Some(&column) => columns.push((cell.column, column)),
            None => {
                let hint = did_you_mean(cell.text, kind.columns().iter().map(|c| c.name()));
                let message = format!("the column {} is ignored.{hint}", cell.text);
                problems.note(Place::row(&sheet.source, header.line).problem(message));
            }
        }
    }
    let is_missing = |wanted: &&Column| columns.iter().all(|(_, column)| column != *wanted);
    let missing: Vec<_> = kind.required().iter().filter(is_missing).map(|c| c.name()).collect();
    if !missing.is_empty() {
        let message = format!("the header lacks the column {}. Add it.", missing.join(", "));
        problems.add(Place::row(&sheet.source, header.line).problem(message));
        return None;
    }
    for row in rows {
        let cells = columns.iter().map(|&(at, column)| {
            let text = row.cell(at).map_or("", |cell| cell.text);
            let number = text.parse::<f64>().ok().filter(|_| column.content().is_number());
            (column, number.map_or_else(|| text.into(), Value::Number))
        });
        table.push_from(row.line, cells);
    }
    values::validate(&mut table, problems);
    Some(table)
}
