//! Sites of different roles that share a name, as a city's warehouse and its customers do.
//!
//! Each facility gets its role after its name, as in `Hamburg (distribution)`. Other tables may use
//! that name, or the bare one where the role follows from their column or their lane.

use std::collections::{BTreeMap, HashMap};

use super::SITE_COLUMNS;
use crate::input::interpret::role_in;
use crate::input::problem::{Problems, and_more, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables};
use crate::model::Role;

/// The lanes of the usual loop. Where a bare name allows one of these and another, this is meant.
const USUAL_LANES: [(Role, Role); 9] = [
    (Role::Supplier, Role::Plant),
    (Role::Plant, Role::Distribution),
    (Role::Distribution, Role::Retailer),
    (Role::Distribution, Role::Customer),
    (Role::Retailer, Role::Customer),
    (Role::Customer, Role::Collection),
    (Role::Collection, Role::Recovery),
    (Role::Collection, Role::Disposal),
    (Role::Recovery, Role::Distribution),
];

/// By name. A name that is shared also has an entry with each role after it.
struct Roles(HashMap<String, Vec<Role>>);

fn with_role(name: &str, role: Role) -> String {
    format!("{name} ({role})")
}

fn own_name(name: &str, role: Role) -> String {
    if role == Role::Customer { name.into() } else { with_role(name, role) }
}

pub fn tell_apart(tables: &mut Tables, problems: &mut Problems) {
    let mut roles = Roles(HashMap::new());
    for row in tables[TableKind::Sites].rows() {
        let Some((name, role)) = row.text(Column::Site).zip(role_in(row, Column::Role)) else {
            continue;
        };
        let own = roles.0.entry(name.into()).or_default();
        own.extend((!own.contains(&role)).then_some(role));
    }
    let shared: BTreeMap<_, _> =
        roles.0.clone().into_iter().filter(|(_, own)| own.len() > 1).collect();
    let Some((example, own)) = shared.first_key_value() else { return };
    let names: Vec<_> = own.iter().map(|&role| quoted(&own_name(example, role))).collect();
    problems.note(tables[TableKind::Sites].problem(format!(
        "sites of different roles share a name. They are called {}, and any others likewise.",
        names.join(" and ")
    )));
    for (name, own) in &shared {
        roles.0.extend(own.iter().map(|&role| (with_role(name, role), vec![role])));
    }

    let mut changes = Vec::new();
    let mut guessed = Vec::new();
    for (kind, column) in SITE_COLUMNS {
        for row in tables[kind].rows() {
            let Some(name) = row.text(column).filter(|name| shared.contains_key(*name)) else {
                continue;
            };
            let (possible, likely) = roles.meant(kind, row, column);
            let either = || {
                let names: Vec<_> =
                    possible.iter().map(|&role| quoted(&with_role(name, role))).collect();
                names.join(" or ")
            };
            if likely.len() > 1 {
                problems.add(
                    row.problem(
                        column,
                        format!("several sites have this name. Write {}.", either()),
                    ),
                );
            }
            // With none, the row gets its own error later.
            let role = likely.first().copied().unwrap_or(shared[name][0]);
            if likely.len() == 1 && possible.len() > 1 {
                let message =
                    format!("this is taken for the {role} site. To be sure, write {}.", either());
                guessed.push(row.problem(column, message));
            }
            changes.push((kind, row.index(), column, own_name(name, role)));
        }
    }
    if let Some(mut first) = guessed.first().cloned() {
        first.message += &and_more(guessed.len());
        problems.warn(first);
    }
    let customers =
        shared.keys().map(|name| (with_role(name, Role::Customer), name.into())).collect();
    SITE_COLUMNS.into_iter().for_each(|(kind, column)| tables[kind].rename(column, &customers));
    changes
        .into_iter()
        .for_each(|(kind, index, column, name)| tables[kind].set(index, column, (&name).into()));
    tables[TableKind::Sites].update(Column::Site, |row| {
        let name = row.text(Column::Site).filter(|name| shared.contains_key(*name))?;
        Some((&own_name(name, role_in(row, Column::Role)?)).into())
    });
}

impl Roles {
    fn of(&self, row: Row<'_>, column: Column) -> &[Role] {
        // A country or a group may have sites of any role.
        row.text(column).and_then(|name| self.0.get(name)).map_or(&Role::ALL, Vec::as_slice)
    }

    /// The roles that a shared name may mean in a cell, and the likeliest of those.
    fn meant(&self, kind: TableKind, row: Row<'_>, column: Column) -> (Vec<Role>, Vec<Role>) {
        if matches!(kind, TableKind::Lanes | TableKind::FlowLimits) {
            return self.at_end_of_lane(row, column);
        }
        let mut roles = self.of(row, column).to_vec();
        roles.retain(|&role| match column {
            Column::Customer => role == Role::Customer,
            Column::Distribution => role == Role::Distribution,
            Column::Collection => role == Role::Collection,
            _ if kind == TableKind::Yields => role == Role::Recovery,
            _ if kind == TableKind::Processes => matches!(role, Role::Plant | Role::Recovery),
            _ => role != Role::Customer,
        });
        (roles.clone(), roles)
    }

    fn at_end_of_lane(&self, row: Row<'_>, column: Column) -> (Vec<Role>, Vec<Role>) {
        let origins = self.of(row, Column::From).iter();
        let pairs =
            origins.flat_map(|&from| self.of(row, Column::To).iter().map(move |&to| (from, to)));
        let allows = |column, role| role_in(row, column).is_none_or(|own| own == role);
        let is_one_name = row.get(Column::From) == row.get(Column::To);
        let mut possible: Vec<_> = pairs
            .filter(|&(from, to)| from.may_send_to(to) && !(is_one_name && from == to))
            .filter(|&(from, to)| allows(Column::FromRole, from) && allows(Column::ToRole, to))
            .collect();
        let is_common = |&(from, to): &(Role, Role)| from.usual_targets().contains(&to);
        if possible.iter().any(is_common) {
            possible.retain(is_common);
        }
        let usual: Vec<_> =
            possible.iter().copied().filter(|pair| USUAL_LANES.contains(pair)).collect();
        let ends = |pairs: &[(Role, Role)]| {
            let mut ends: Vec<_> = pairs
                .iter()
                .map(|pair| if column == Column::From { pair.0 } else { pair.1 })
                .collect();
            ends.sort();
            ends.dedup();
            ends
        };
        (ends(&possible), ends(if usual.is_empty() { &possible } else { &usual }))
    }
}
