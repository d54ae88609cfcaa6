//! Small files of our own, read as users would have them read.

mod cards;
mod chains;
mod drafts;
mod figures;
mod forms;
mod ignored;
mod layouts;
mod mappings;
mod meaning;
mod messages;
mod periods;
mod places;
mod properties;
mod rules;
mod slips;
mod stock;
mod units;
mod workbooks;

use crate::error::Result;
use crate::input::{Column, Instance, Mapping, Reading, TableKind};
use crate::testing::from_csv;

const BASE: [(&str, &str); 3] = [
    (
        "sites",
        "site,role,latitude,longitude\nWorks,plant,0,0\nHub,distribution,0,1\nTown,customer,0,3",
    ),
    ("demand", "customer,quantity\nTown,10"),
    ("lanes", "from,to,unit_cost\nWorks,Hub,1\nHub,Town,2"),
];

/// The base instance, with some files replaced or added.
fn with(files: &[(&str, &str)]) -> Result<Instance> {
    from_csv(&[&BASE, files].concat())
}

/// The same, read in another way. A file with no text is left out.
fn read(files: &[(&str, &str)], reading: Reading) -> Result<Instance> {
    let all: std::collections::BTreeMap<_, _> = BASE.iter().chain(files).copied().collect();
    let files = all.into_iter().filter(|(_, text)| !text.is_empty());
    let files: Vec<_> = files.map(|(name, text)| (format!("{name}.csv"), text.into())).collect();
    forms::read_with(&files, reading)
}

fn mapped(files: &[(&str, &str)], mapping: &str) -> Result<Instance> {
    read(files, Reading::default().with(Mapping::parse("m.toml", mapping)?))
}

/// A column of the clean copy, with a bar between its cells.
#[track_caller]
fn cells(instance: &Result<Instance>, kind: TableKind, column: Column) -> String {
    let instance = instance.as_ref().unwrap_or_else(|error| panic!("{error}"));
    let cells = instance.tables[kind].rows().map(|row| row.get(column).to_string());
    cells.collect::<Vec<_>>().join("|")
}

#[track_caller]
fn warnings(instance: &Result<Instance>) -> String {
    instance.as_ref().unwrap_or_else(|error| panic!("{error}")).provenance.warnings().join("\n")
}

#[track_caller]
fn assert_warns(instance: &Result<Instance>, words: &str) {
    assert!(warnings(instance).contains(words), "{words:?} is not in: {}", warnings(instance));
}
