//! Numbers such as `1,234`, which can be read in two ways.

use std::collections::HashMap;

use super::cells::{Rough, Unclear};
use super::numbers::Clues;
use crate::input::Decimal;
use crate::input::problem::Problems;
use crate::input::table::{Table, Value};

pub fn ambiguous([point, comma]: [f64; 2]) -> String {
    format!(
        "this is ambiguous, as no other number shows the decimal sign. Give ‘decimal’ point if it \
         means {point}, or ‘decimal’ comma if it means {comma}."
    )
}

/// Reads each unclear number by the nearest clue: its column, its file, the flag, the other files.
pub fn settle(roughs: Vec<Rough>, flag: Option<Decimal>, problems: &mut Problems) -> Vec<Table> {
    let of_file = |rough: &Rough| rough.clues.values().copied().fold(Clues::default(), Clues::and);
    // Files that were saved alike write their numbers alike.
    let mut shared: HashMap<Option<u8>, Clues> = HashMap::new();
    for rough in &roughs {
        let clues = shared.entry(rough.delimiter).or_default();
        *clues = clues.and(of_file(rough));
    }
    let settled = |rough: Rough| {
        let in_file = of_file(&rough).verdict();
        let Rough { mut table, delimiter, clues, unclear } = rough;
        let elsewhere = shared.get(&delimiter).and_then(|clues| clues.verdict());
        for Unclear { row, column, values, fraction, mention } in unclear {
            // A clean file has commas between its cells and points in its numbers.
            let is_clean = delimiter == Some(b',') && fraction == Decimal::Point;
            let in_column = clues.get(&column).and_then(|clues| clues.verdict());
            let decimal =
                in_column.or(in_file).or(flag).or(is_clean.then_some(fraction)).or(elsewhere);
            if decimal.is_none() {
                problems.add(table.row(row).problem(column, ambiguous(values)));
            }
            table.set(
                row,
                column,
                Value::of(values[decimal.unwrap_or(fraction) as usize], mention),
            );
        }
        table
    };
    roughs.into_iter().map(settled).collect()
}
