//! Customers that only the demand names, and their whereabouts there.

use std::collections::HashMap;

use crate::input::problem::{Problem, Problems, and_more};
use crate::input::schema::{Column, TableKind, WHEREABOUTS};
use crate::input::table::{Row, Table, Tables, Value};
use crate::input::untidy::aliases::folded;
use crate::model::Role;

/// Coordinates that differ by less, in degrees, are the same but for rounding.
const SAME_PLACE: f64 = 0.011;

/// Where `sites` lists customers, another name without a place is more likely a slip, and is left
/// for its error.
pub fn take_from_demand(tables: &mut Tables, problems: &mut Problems) {
    let sites = &tables[TableKind::Sites];
    let demand = &tables[TableKind::Demand];
    let buyers = buyers(demand);
    let mut listed = HashMap::new();
    for row in sites.rows() {
        let known = listed.entry(folded(row.text(Column::Site).unwrap_or(""))).or_insert(row);
        *known = if may_buy(row) { row } else { *known };
    }
    let lists_customers =
        sites.rows().any(|row| row.text(Column::Role) == Some(Role::Customer.name()))
            || buyers.iter().any(|buyer| listed.get(&buyer.name).is_some_and(|&row| may_buy(row)));

    let mut added = Table::new(TableKind::Sites, demand.source.clone());
    let mut placed = Vec::new();
    let mut unlisted = Vec::new();
    for Buyer { name, row, conflict } in buyers {
        let namesake = listed.get(&name).copied();
        match namesake {
            Some(site) if may_buy(site) && is_placed(site) => continue,
            Some(site) if may_buy(site) => {
                placed.extend(whereabouts(row).map(|cell| (site.index(), cell)))
            }
            // Its role could not be read.
            Some(site) if !site.is_filled(Column::Role) => continue,
            _ if lists_customers && !is_placed(row) => continue,
            _ => {
                let name = (Column::Site, row.get(Column::Customer).clone());
                let role = (Column::Role, Role::Customer.name().into());
                // One that has a facility's name, and no place of its own, is where that is.
                let place = namesake.filter(|_| !is_placed(row)).unwrap_or(row);
                added.push_from(row.line(), [name, role].into_iter().chain(whereabouts(place)));
                unlisted.extend(lists_customers.then_some(row));
            }
        }
        match conflict {
            Some(conflict) if tables[TableKind::Rates].is_empty() => problems.note(conflict),
            Some(conflict) => problems.add(conflict),
            None => {}
        }
    }
    if let Some(row) = unlisted.first() {
        let more = and_more(unlisted.len());
        let message = format!("sites lists customers, but not this one, so it is added.{more}");
        problems.warn(row.problem(Column::Customer, message));
    }
    let sites = &mut tables[TableKind::Sites];
    placed.into_iter().for_each(|(index, (column, value))| sites.set(index, column, value));
    if !added.is_empty() && !sites.is_empty() {
        sites.append(added);
    }
    WHEREABOUTS.into_iter().for_each(|column| tables[TableKind::Demand].clear(column));
}

fn may_buy(site: Row<'_>) -> bool {
    [Role::Customer, Role::Retailer].iter().any(|role| site.text(Column::Role) == Some(role.name()))
}

pub(super) fn is_placed(row: Row<'_>) -> bool {
    [Column::Latitude, Column::X, Column::City].into_iter().any(|column| row.is_filled(column))
}

fn whereabouts(row: Row<'_>) -> impl Iterator<Item = (Column, Value)> {
    let filled = WHEREABOUTS.into_iter().filter(move |&column| row.is_filled(column));
    filled.map(move |column| (column, row.get(column).clone()))
}

struct Buyer<'a> {
    /// Folded.
    name: String,
    /// Its first row that has a place, or else its first.
    row: Row<'a>,
    /// On a later row with another place.
    conflict: Option<Problem>,
}

fn buyers(demand: &Table) -> Vec<Buyer<'_>> {
    let mut buyers = Vec::new();
    let mut by_folded = HashMap::new();
    let mut by_name = HashMap::new();
    for (name, row) in demand.firsts(Column::Customer) {
        let index = *by_folded.entry(folded(name)).or_insert(buyers.len());
        buyers.extend((index == buyers.len()).then(|| Buyer {
            name: folded(name),
            row,
            conflict: None,
        }));
        by_name.insert(name, index);
    }
    for row in demand.rows().filter(|&row| is_placed(row)) {
        let Some(&index) = row.text(Column::Customer).and_then(|name| by_name.get(name)) else {
            continue;
        };
        let Buyer { row: first, conflict, .. } = &mut buyers[index];
        if !is_placed(*first) {
            *first = row;
        }
        let differs = |column: &Column| match (first.get(*column), row.get(*column)) {
            (Value::Number(a), Value::Number(b)) => (a - b).abs() > SAME_PLACE,
            (Value::Text(a), Value::Text(b)) => a != b && folded(a) != folded(b),
            _ => false,
        };
        if let Some(column) = WHEREABOUTS.into_iter().find(differs) {
            conflict.get_or_insert(row.problem(column, format!(
                "{} puts this customer elsewhere. Correct one of the two, or give them different names.",
                first.seen_from(row)
            )));
        }
    }
    buyers
}
