//! What a row with `anywhere` may not say.

use std::collections::HashSet;

use super::{countries_of, place_at_row, stands_for_new_sites};
use crate::input::groups::{names_of, shared_names};
use crate::input::places::country_code;
use crate::input::problem::{Problems, quoted};
use crate::input::schema::{Column, TableKind, WHEREABOUTS};
use crate::input::table::{Row, Tables};
use crate::model::{Id, Network, Role, SiteId, Status};

const MOST_NEW_SITES: f64 = 1000.0;

pub fn check(tables: &Tables, network: &Network, problems: &mut Problems) {
    let sites = &tables[TableKind::Sites];
    let mut others = sites.rows().filter(|&row| !stands_for_new_sites(row));
    if let Some(row) = others.find(|row| row.is_filled(Column::Countries)) {
        let message = "this is ignored, as it only limits where the sites of anywhere may stand.";
        problems.warn(row.problem(Column::Countries, message.into()));
    }
    for row in sites.rows().filter(|&row| stands_for_new_sites(row)) {
        let faults = [
            of_place(row),
            of_countries(row, tables),
            of_name(row, tables),
            of_duty(row, network),
            of_lanes(row, tables, network),
        ];
        for (column, message) in faults.into_iter().flatten() {
            problems.add(row.problem(column, message));
        }
        for column in [Column::Distribution, Column::Collection] {
            let mut hybrids = tables[TableKind::Hybrids].rows();
            if let Some(hybrid) = hybrids.find(|own| own.get(column) == row.get(Column::Site)) {
                let message = "a hybrid needs two sites that have their places. Delete the row.";
                problems.add(hybrid.problem(column, message.into()));
            }
        }
    }
    let wants_towns = |row: &Row<'_>| row.text(Column::Value) == Some("towns");
    if let Some(row) = place_at_row(tables).filter(wants_towns).filter(|_| sites.has(Column::X)) {
        let message = "a plane has no towns. Use customers or anywhere.";
        problems.add(row.problem(Column::Value, message.into()));
    }
}

type Fault = Option<(Column, String)>;

fn of_place(row: Row<'_>) -> Fault {
    let column = WHEREABOUTS.into_iter().find(|&column| row.is_filled(column))?;
    let message =
        "the program finds the places of a row with anywhere. Leave this blank, or else anywhere.";
    Some((column, message.into()))
}

fn of_countries(row: Row<'_>, tables: &Tables) -> Fault {
    let message = match countries_of(row).find(|name| country_code(name).is_none()) {
        Some(name) => format!(
            "{} is no known country. Give its English name, or a code such as DE or USA.",
            quoted(name)
        ),
        None if row.is_filled(Column::Countries) && tables[TableKind::Sites].has(Column::X) => {
            "a plane has no countries. Leave this blank.".into()
        }
        None => return None,
    };
    Some((Column::Countries, message))
}

/// Its name becomes that of a group.
fn of_name(row: Row<'_>, tables: &Tables) -> Fault {
    let name = row.text(Column::Site)?;
    let others = tables[TableKind::Sites].rows().filter(|other| other.index() != row.index());
    let mut taken = others.flat_map(shared_names).chain(Role::ALL.map(Role::name));
    let message =
        "a row with anywhere cannot have the name of a group or a role, nor a ; in it. Rename it.";
    (name.contains(';') || taken.any(|own| own == name)).then(|| (Column::Site, message.into()))
}

/// What would hold for every place that is considered.
fn of_duty(row: Row<'_>, network: &Network) -> Fault {
    let id = SiteId::new(row.index());
    let site = &network.sites[id];
    let message = if site.role == Role::Customer {
        "only facilities can be placed. Leave this blank."
    } else if row.amount(Column::Anywhere) > MOST_NEW_SITES {
        &format!("the program places at most {MOST_NEW_SITES} sites for a row. Lower this.")
    } else if site.status == Status::Open || site.decided.iter().any(Option::is_some) {
        "sites that have no place yet cannot be open or decided. To require some, give the row's \
         name a min in site_counts."
    } else if network.stocked_periods(id).next().is_some() {
        "sites that have no place yet cannot have an initial or a final stock. Give that to other sites."
    } else {
        return None;
    };
    Some((Column::Anywhere, message.into()))
}

fn of_lanes(row: Row<'_>, tables: &Tables, network: &Network) -> Fault {
    let rates = &tables[TableKind::Rates];
    let rated: HashSet<_> =
        [Column::FromRole, Column::ToRole].into_iter().flat_map(|own| rates.names(own)).collect();
    let message = if !names_of(row).any(|name| rated.contains(name)) {
        "new sites get their lanes from rates, and no rate is for these. Add one for their role."
    } else if network.sites.iter().all(|site| site.position.is_none()) {
        "to place new sites, the customers need coordinates, or a city and country. Add those."
    } else {
        return None;
    };
    Some((Column::Anywhere, message.into()))
}
