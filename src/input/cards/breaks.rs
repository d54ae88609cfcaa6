//! The weight break that a shipment falls in.

use crate::input::schema::Column;
use crate::input::table::Row;

/// A weight that is worked out may miss a break's edge by this share.
const ROUNDING: f64 = 1e-9;

pub fn is_break(row: Row<'_>) -> bool {
    row.is_filled(Column::FromWeight) || row.is_filled(Column::ToWeight)
}

/// The rows of the narrowest break that holds a weight. `up to 5 kg` includes 5 kg, and so does
/// `from 5 kg` unless another break ends there. A weight in a gap, as between `0-99` and `100-499`,
/// falls in the next break. None if it is lighter or heavier than all.
pub fn holding<'t>(rows: &[Row<'t>], kg: f64) -> Vec<Row<'t>> {
    let begins_below = |row: &Row<'_>| row.amount(Column::FromWeight) <= kg * (1.0 + ROUNDING);
    let ends_above = |row: &Row<'_>| row.limit(Column::ToWeight) >= kg * (1.0 - ROUNDING);
    let mut best: Vec<_> = rows.iter().copied().filter(ends_above).collect();
    if best.iter().any(begins_below) {
        best.retain(begins_below);
        keep_least(&mut best, |row| row.limit(Column::ToWeight));
        keep_least(&mut best, |row| -row.amount(Column::FromWeight));
    } else if rows.iter().any(begins_below) {
        keep_least(&mut best, |row| row.amount(Column::FromWeight));
    } else {
        best.clear();
    }
    best
}

fn keep_least(rows: &mut Vec<Row<'_>>, figure: impl Fn(Row<'_>) -> f64) {
    let least = rows.iter().map(|&row| figure(row)).fold(f64::INFINITY, f64::min);
    rows.retain(|&row| figure(row) == least);
}
