//! What a card gives and no price uses, and where a card may reach further or less far than meant.

use std::collections::{BTreeSet, HashSet};

use super::breaks;
use super::ends::{Ends, Reach};
use super::quote::{Pricer, TRUCK_LIMITS};
use super::tariffs::goes_by_zone;
use crate::input::problem::{Problems, and_more};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables};
use crate::input::units::Measure;
use crate::model::Role;

const COSTS: [Column; 3] = [Column::UnitCost, Column::BaseCost, Column::CostPerKm];

pub fn make(tables: &Tables, pricer: &Pricer<'_>, problems: &mut Problems) {
    let lanes = &tables[TableKind::Lanes];
    let mut warn = |table: &Table, column, is_it: &dyn Fn(Row<'_>) -> bool, message: &str| {
        let rows = table.rows().take_while(|_| table.has(column));
        let rows: Vec<_> = rows.filter(|&row| row.is_filled(column) && is_it(row)).collect();
        if let Some(first) = rows.first() {
            problems.warn(first.problem(column, format!("{message}{}", and_more(rows.len()))));
        }
    };
    let beside =
        "this is ignored, as the row has a unit_cost. If the two add up, head that one base_cost.";
    for column in [Column::CostPerKm, Column::BaseCost] {
        warn(lanes, column, &|row| row.is_filled(Column::UnitCost), beside);
    }
    warn(
        lanes,
        Column::Co2PerKm,
        &|row| row.is_filled(Column::Co2),
        "this is ignored, as the row has a co2.",
    );
    let load_of =
        |row: Row<'_>, column| pricer.converted.pending(row.get(column)).map(|own| own.0.measure);
    let has_no_load = |row: Row<'_>| COSTS.into_iter().all(|column| load_of(row, column).is_none());
    for table in [lanes, &tables[TableKind::Rates]] {
        let unused = "this is ignored, as the row's cost is for a unit. If that is for a truck, say so in its heading.";
        TRUCK_LIMITS.into_iter().for_each(|(column, _)| warn(table, column, &has_no_load, unused));
        let is_alone = |row: Row<'_>| {
            let is_per_load =
                matches!(load_of(row, Column::BaseCost), Some(Measure::Truck | Measure::Shipment));
            is_per_load
                && row.amount(Column::CostPerKm) > 0.0
                && load_of(row, Column::CostPerKm).is_none()
        };
        let alone = "this is taken for each unit, though base_cost is not. If it is for a whole load, say so in its heading.";
        warn(table, Column::CostPerKm, &is_alone, alone);
    }
    let is_by_km =
        |row: Row<'_>| row.is_filled(Column::CostPerKm) || row.is_filled(Column::Co2PerKm);
    if lanes.has(Column::Distance) && !lanes.rows().any(is_by_km) {
        problems.note(
            lanes.problem("distance is ignored, as no figure of these lanes goes by km.".into()),
        );
    }
    on_tariffs(tables, problems);
    on_falling_charges(lanes, pricer, problems);
    on_falling_charges(&tables[TableKind::Tariffs], pricer, problems);
}

fn on_tariffs(tables: &Tables, problems: &mut Problems) {
    let lanes = &tables[TableKind::Lanes];
    let tariffs = &tables[TableKind::Tariffs];
    let is_used = lanes.has(Column::Zone) && lanes.rows().any(goes_by_zone);
    match (tariffs.is_empty(), is_used) {
        (false, false) => problems.warn(tariffs.problem(
            "this is ignored, as no lane has a zone in place of a cost. Give lanes a zone, or delete it.".into(),
        )),
        (true, false) if lanes.has(Column::Zone) => {
            problems.note(lanes.problem("zone is ignored, as these lanes have their own costs.".into()));
        }
        _ => {}
    }
}

/// A bare price under a weight break is taken for a whole shipment. One per kg falls with the weight.
fn on_falling_charges(table: &Table, pricer: &Pricer<'_>, problems: &mut Problems) {
    let is_per_shipment = |row: &Row<'_>| {
        let load = pricer.converted.pending(row.get(Column::UnitCost));
        breaks::is_break(*row) && load.is_some_and(|own| own.0.measure == Measure::Shipment)
    };
    let card = |row: &Row<'_>| {
        [Column::From, Column::To, Column::Product, Column::Mode, Column::Zone]
            .map(|own| row.get(own).to_string())
    };
    let weight =
        |row: &Row<'_>| row.number(Column::ToWeight).unwrap_or(row.amount(Column::FromWeight));
    let rows = table.rows().take_while(|_| pricer.converted.has_pending()).filter(is_per_shipment);
    let mut rows: Vec<_> = rows.map(|row| (card(&row), weight(&row), row)).collect();
    rows.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let cost = |row: Row<'_>| row.amount(Column::UnitCost);
    if let Some(pair) =
        rows.windows(2).find(|pair| pair[0].0 == pair[1].0 && cost(pair[1].2) < cost(pair[0].2))
    {
        let message = "this is taken for a whole shipment, but a lighter one costs more. If the price \
                       is per kg, say so in its heading.";
        problems.warn(pair[1].2.problem(Column::UnitCost, message.into()));
    }
}

pub fn on_idle(rows: &[Row<'_>], problems: &mut Problems) {
    let Some(first) = rows.first() else { return };
    let message = "no lane can lead between the sites that this row names, so it is ignored.";
    problems.note(
        first.problem(first.kind().columns()[1], format!("{message}{}", and_more(rows.len()))),
    );
}

pub fn on_mixed_roles(rows: &[(Row<'_>, BTreeSet<(Role, Role)>)], problems: &mut Problems) {
    let Some((first, roles)) = rows.first() else { return };
    let kinds: Vec<_> = roles.iter().map(|(from, to)| format!("{from} to {to}")).collect();
    problems.warn(first.problem(Column::To, format!(
        "this row makes lanes of several kinds: {}. If only one is meant, give from_role and to_role.{}",
        kinds.join(", "),
        and_more(rows.len())
    )));
}

/// A site without a country may lie in one that a card names.
pub fn on_sites_without_country(ends: &Ends<'_>, sites: &Table, problems: &mut Problems) {
    let reached = ends.with_reach(Reach::Country).flat_map(|end| &end.sites);
    let roles: HashSet<_> = reached.map(|&site| sites.row(site).text(Column::Role)).collect();
    let is_missed =
        |row: &Row<'_>| !row.is_filled(Column::Country) && roles.contains(&row.text(Column::Role));
    let missed: Vec<_> = sites.rows().filter(is_missed).collect();
    if let Some(first) = missed.first() {
        let message =
            "this site has no country, so no lane to or from a country reaches it. Give it one.";
        problems.warn(first.problem(Column::Site, format!("{message}{}", and_more(missed.len()))));
    }
}
