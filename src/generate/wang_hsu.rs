//! The five problems of Wang and Hsu (2010): their example, with every site 1 to 16 times.

use super::Generated;
use crate::error::{Error, Result};
use crate::input::{Column, Instance, TableKind, Tables, Value};

const EXAMPLE: [(&str, &str); 4] = [
    ("sites", include_str!("../../instances/wang-hsu/sites.csv")),
    ("demand", include_str!("../../instances/wang-hsu/demand.csv")),
    ("lanes", include_str!("../../instances/wang-hsu/lanes.csv")),
    ("settings", include_str!("../../instances/wang-hsu/settings.csv")),
];

pub fn wang_hsu(problem: usize) -> Result<Generated> {
    if !(1..=5).contains(&problem) {
        return Err(Error::Input("‘problem’ must be from 1 to 5".into()));
    }
    let example = Instance::from_csv(&EXAMPLE)?.tables;
    let copies = 1usize << (problem - 1);
    let mut tables = Tables::default();
    for table in example.given() {
        let kind = table.kind;
        let columns = table.kind.columns();
        let rounds = match kind {
            TableKind::Lanes => copies * copies,
            TableKind::Sites | TableKind::Demand => copies,
            _ => 1,
        };
        for (round, row) in (0..rounds).flat_map(|round| table.rows().map(move |row| (round, row)))
        {
            let cell = |column: Column| {
                let copy = match column {
                    Column::Site | Column::Customer | Column::To if copies > 1 => round % copies,
                    Column::From if copies > 1 => round / copies,
                    _ => return row.get(column).clone(),
                };
                Value::from(&format!("{}{}", row.get(column), char::from(b'a' + copy as u8)))
            };
            tables[kind].push(columns.iter().map(|&column| (column, cell(column))));
        }
    }
    let notes = vec!["These problems are fixed by the paper, so the seed changes nothing.".into()];
    Ok(Generated { instance: Instance::from_tables(tables)?, notes })
}
