//! An instance made in code.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::mapping::sheet_of;
use super::problem::{Place, Problems, did_you_mean};
use super::schema::TableKind;
use super::untidy::{Subject, aliases};
use super::{Instance, Reading};
use crate::error::Result;

/// Fills an instance's tables row by row, with the names that files use.
///
/// ```
/// use loopfront::{Builder, Options, explore};
///
/// let mut tables = Builder::new();
/// tables.row("sites").set("site", "Far").set("role", "plant").set("open_cost", 100);
/// tables.row("sites").set("site", "Near").set("role", "plant").set("open_cost", 250);
/// tables.row("sites").set("site", "Town").set("role", "customer");
/// tables.row("demand").set("customer", "Town").set("quantity", 10);
/// for (plant, time) in [("Far", 5.0), ("Near", 1.5)] {
///     tables.row("lanes").set("from", plant).set("to", "Town").set("unit_cost", 2).set("time", time);
/// }
///
/// let run = explore(&tables.build()?, &Options::default())?;
/// let front: Vec<_> = run.plans().iter().map(|plan| (plan.cost(), plan.delay())).collect();
/// assert_eq!(front, [(120.0, 50.0), (270.0, 15.0)]);
/// assert_eq!(run.plans()[1].changes()[0].site, "Near");
/// # Ok::<(), loopfront::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    /// Each with its table, and its cells by column.
    rows: Vec<(String, BTreeMap<String, String>)>,
}

impl Builder {
    /// With no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins a row of a table, such as `sites`.
    pub fn row(&mut self, table: &str) -> &mut Self {
        self.rows.push((table.into(), BTreeMap::new()));
        self
    }

    /// Fills a cell of the row that was begun last.
    pub fn set(&mut self, column: &str, value: impl Display) -> &mut Self {
        if self.rows.is_empty() {
            self.row("");
        }
        self.rows
            .last_mut()
            .into_iter()
            .for_each(|(_, cells)| _ = cells.insert(column.into(), value.to_string()));
        self
    }

    /// Validates the tables, as [`Instance::read`] does.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) lists every problem. A table's first row is row 2.
    pub fn build(&self) -> Result<Instance> {
        let mut tables: BTreeMap<TableKind, Vec<_>> = BTreeMap::new();
        let mut problems = Problems::default();
        for (table, cells) in &self.rows {
            let Some((Subject::Table(kind), _)) = aliases::subject(table) else {
                let hint = did_you_mean(table, TableKind::ALL.map(TableKind::name));
                problems.add(Place::whole(table).problem(format!("there is no such table.{hint}")));
                continue;
            };
            let mut row = Vec::new();
            for (name, text) in cells {
                let (bare, unit) = aliases::split_unit(name);
                match aliases::column(kind, bare) {
                    Some((column, _)) => {
                        let unit =
                            unit.filter(|_| column.content().is_number() && !text.is_empty());
                        row.push((
                            column,
                            unit.map_or(text.clone(), |unit| format!("{text} {unit}")),
                        ));
                    }
                    None => problems.add(Place::whole(table).problem(format!(
                        "there is no column {name}.{}",
                        did_you_mean(name, kind.columns().iter().map(|column| column.name()))
                    ))),
                }
            }
            tables.entry(kind).or_default().push(row);
        }
        let sheets = tables
            .iter()
            .map(|(&kind, rows)| (Subject::Table(kind), sheet_of(kind.name().into(), kind, rows)));
        Instance::from_sheets("the builder", sheets.collect(), &Reading::verbatim(), problems)
    }
}
