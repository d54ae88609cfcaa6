//! The rows of `tariffs`, by zone.

use std::collections::{BTreeSet, HashMap};

use crate::input::problem::{Problem, did_you_mean};
use crate::input::schema::Column;
use crate::input::table::{Row, Table};
use crate::input::untidy::aliases::folded;

pub struct Tariffs<'t> {
    table: &'t Table,
    by_zone: HashMap<String, Vec<Row<'t>>>,
}

/// The same for `Zone 2` and `2`.
fn zone_of(row: Row<'_>) -> String {
    let name = folded(&row.get(Column::Zone).to_string());
    name.strip_prefix("zone")
        .map_or(name.as_str(), |rest| rest.trim_start_matches([' ', '_', '-']))
        .into()
}

pub fn mode_of(row: Row<'_>) -> &str {
    row.text(Column::Mode).unwrap_or("")
}

/// Whether a row of `lanes` has a zone, and no price of its own.
pub fn goes_by_zone(row: Row<'_>) -> bool {
    let prices = [Column::UnitCost, Column::CostPerKm, Column::BaseCost];
    row.is_filled(Column::Zone) && !prices.into_iter().any(|column| row.is_filled(column))
}

impl<'t> Tariffs<'t> {
    pub fn new(table: &'t Table) -> Self {
        let mut by_zone: HashMap<_, Vec<_>> = HashMap::new();
        table.rows().for_each(|row| by_zone.entry(zone_of(row)).or_default().push(row));
        Self { table, by_zone }
    }

    fn of_zone(&self, lane: Row<'_>) -> &[Row<'t>] {
        self.by_zone.get(&zone_of(lane)).map_or(&[], Vec::as_slice)
    }

    /// A lane with a zone and no mode runs in each mode of its tariff.
    pub fn modes(&self, lane: Row<'t>) -> BTreeSet<&'t str> {
        let takes_modes = goes_by_zone(lane) && !lane.is_filled(Column::Mode);
        let rows = if takes_modes { self.of_zone(lane) } else { &[] };
        let modes: BTreeSet<_> = rows.iter().map(|&row| mode_of(row)).collect();
        if modes.is_empty() { [mode_of(lane)].into() } else { modes }
    }

    /// The weight breaks of a lane's zone, in its mode or else in none.
    pub fn rows(&self, lane: Row<'_>, mode: &str) -> Result<Vec<Row<'t>>, Problem> {
        let in_mode = |mode: &str| -> Vec<_> {
            self.of_zone(lane).iter().copied().filter(|&row| mode_of(row) == mode).collect()
        };
        let found = [mode, ""].into_iter().map(in_mode).find(|rows| !rows.is_empty());
        found.ok_or_else(|| {
            let zone = lane.get(Column::Zone).to_string();
            let hint = match self.of_zone(lane) {
                [] => format!(".{}", did_you_mean(&zone, self.table.names(Column::Zone))),
                _ => " in the lane's mode.".into(),
            };
            let remedy = "Add it there, or give the lane a unit_cost.";
            lane.problem(
                Column::Zone,
                format!("tariffs has no price for the zone {zone}{hint} {remedy}"),
            )
        })
    }
}
