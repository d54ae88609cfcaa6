//! Warehouses with no plant or supplier before them get their goods from nowhere, at no cost.

use std::collections::HashSet;

use crate::input::groups::names_of;
use crate::input::interpret::role_in;
use crate::input::places::position;
use crate::input::problem::{Problems, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Tables, Value};
use crate::model::Role;

pub const ADDED_SUPPLY: &str = "Supply";

pub fn add_if_lacking(tables: &mut Tables, problems: &mut Problems) {
    let sites = &tables[TableKind::Sites];
    let with_role =
        |role| sites.rows().filter(move |&row| role_in(row, Column::Role) == Some(role));
    let has_demand = tables[TableKind::Demand].rows().any(|row| row.amount(Column::Quantity) > 0.0);
    let warehouses: Vec<_> =
        with_role(Role::Distribution).filter_map(|row| row.text(Column::Site)).collect();
    // A site whose role could not be read may be the plant.
    let may_have_plant =
        sites.rows().any(|row| role_in(row, Column::Role).is_none_or(|role| role == Role::Plant));
    let is_bought_in = |(kind, column): (TableKind, Column)| {
        let senders = tables[kind].names(column);
        with_role(Role::Supplier).flat_map(names_of).any(|name| senders.contains(&name))
    };
    let senders = [(TableKind::Lanes, Column::From), (TableKind::Rates, Column::FromRole)];
    if may_have_plant
        || senders.into_iter().any(is_bought_in)
        || !has_demand
        || warehouses.is_empty()
    {
        return;
    }
    // One that another warehouse feeds is of a lower tier.
    let all: HashSet<_> = warehouses.iter().copied().collect();
    let lanes = tables[TableKind::Lanes].rows();
    let between = lanes.filter(|row| row.text(Column::From).is_some_and(|from| all.contains(from)));
    let between: HashSet<_> =
        between.filter_map(|row| row.text(Column::From).zip(row.text(Column::To))).collect();
    let fed: HashSet<_> = between
        .iter()
        .filter(|(from, to)| !between.contains(&(to, from)))
        .map(|lane| lane.1)
        .collect();
    let mut first_tier: Vec<Value> =
        warehouses.iter().filter(|name| !fed.contains(*name)).map(|&name| name.into()).collect();
    if first_tier.is_empty() {
        first_tier = warehouses.iter().map(|&name| name.into()).collect();
    }
    let taken = sites.names(Column::Site);
    let mut name = ADDED_SUPPLY.to_string();
    while taken.contains(&name.as_str()) {
        name.push('*');
    }
    problems.warn(sites.problem(format!(
        "no site is a plant, so a plant {} is added that feeds the distribution sites at no cost.",
        quoted(&name)
    )));
    // Rates from plants need a place, so it gets another site's. No map shows it there.
    let placed =
        with_role(Role::Distribution).chain(sites.rows()).filter(|&row| position(row).is_some());
    let place = placed.take(1).flat_map(|row| {
        [Column::Latitude, Column::Longitude, Column::X, Column::Y]
            .map(|column| (column, row.get(column).clone()))
    });
    let own = [
        (Column::Site, name.as_str()),
        (Column::Role, Role::Plant.name()),
        (Column::Status, "open"),
    ];
    let cells: Vec<_> =
        own.into_iter().map(|(column, text)| (column, text.into())).chain(place).collect();
    tables[TableKind::Sites].push(cells);
    for warehouse in first_tier {
        let from = (Column::From, Value::from(&name));
        tables[TableKind::Lanes].push([
            from,
            (Column::To, warehouse),
            (Column::UnitCost, 0.0.into()),
        ]);
    }
}
