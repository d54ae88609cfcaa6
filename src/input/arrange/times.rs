//! Lane times that stand in a table of their own.

use std::collections::{HashMap, HashSet};

use crate::input::problem::Problems;
use crate::input::schema::Column;
use crate::input::table::{Row, Table};
use crate::input::untidy::aliases::folded;

const KEYS: [Column; 4] = [Column::From, Column::To, Column::Product, Column::Mode];

pub fn add(lanes: &mut Table, times: &Table, problems: &mut Problems) {
    if times.is_empty() {
        return;
    }
    // A number for each name, the same for all its spellings. 0 stands for a blank.
    let mut by_folded = HashMap::new();
    let mut numbers: HashMap<String, usize> = HashMap::new();
    for name in
        [&*lanes, times].into_iter().flat_map(|table| KEYS.map(|own| table.names(own))).flatten()
    {
        let next = by_folded.len() + 1;
        numbers.insert(name.into(), *by_folded.entry(folded(name)).or_insert(next));
    }
    let key = |row: Row<'_>| KEYS.map(|column| row.text(column).map_or(0, |name| numbers[name]));
    let mut given = HashMap::new();
    for row in times.rows() {
        let Some(time) = row.number(Column::Time).map(|_| row.get(Column::Time)) else { continue };
        if given.insert(key(row), time).is_some_and(|other| other != time) {
            let message = "an earlier cell gives this lane another time. Delete one of the two.";
            problems.add(row.problem(Column::Time, message.into()));
        }
    }
    lanes.update(Column::Time, |row| {
        let [from, to, product, mode] = key(row);
        // A time without a mode holds for every mode that has none of its own.
        let scopes = [[product, mode], [0, mode], [product, 0], [0, 0]];
        let time = scopes.iter().find_map(|&[product, mode]| given.get(&[from, to, product, mode]));
        time.map(|&time| time.clone())
    });
    let ends = |row| (key(row)[0], key(row)[1]);
    let listed: HashSet<_> = lanes.rows().map(ends).collect();
    if let Some(row) = times.rows().find(|&row| !listed.contains(&ends(row))) {
        let message =
            "the lanes table has no such lane, so this time is ignored, like any other such.";
        problems.warn(row.problem(Column::To, message.into()));
    }
}
