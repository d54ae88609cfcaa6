//! The ends of a rate name a role, by any of its words, or else a group or a site.

use std::collections::HashMap;

use crate::input::groups::names_of;
use crate::input::interpret::role_in;
use crate::input::problem::Problems;
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables, Value};
use crate::input::untidy::aliases::{self, folded};

/// Gives each end the one spelling of its role, group or site. An unknown name stays as it is.
pub fn respell(tables: &mut Tables, problems: &mut Problems) {
    for column in [Column::FromRole, Column::ToRole] {
        let mut spellings = HashMap::new();
        for (name, row) in tables[TableKind::Rates].firsts(column) {
            let spelling = meant(tables, name, row, column, problems);
            spellings.extend(spelling.map(|own| (name.to_string(), own)));
        }
        tables[TableKind::Rates].rename(column, &spellings);
    }
}

fn meant(
    tables: &Tables,
    name: &str,
    row: Row<'_>,
    column: Column,
    problems: &mut Problems,
) -> Option<Value> {
    let sites = || tables[TableKind::Sites].rows();
    let is_named = |site: Row<'_>| names_of(site).any(|own| own == name);
    let is_a_name = sites().any(is_named);
    let Some(role) = aliases::role(name) else {
        let mut known = sites().flat_map(names_of).take_while(|_| !is_a_name);
        let wanted = folded(name);
        return known.find(|own| folded(own) == wanted).map(Value::from);
    };
    let has_role = |site: Row<'_>| role_in(site, Column::Role) == Some(role);
    if !is_a_name || sites().all(|site| is_named(site) == has_role(site)) {
        return Some(role.name().into());
    }
    if name != role.name() {
        let message = format!(
            "this is taken for the site or group of this name. For all sites of the role, write {role}."
        );
        problems.warn(row.problem(column, message));
    }
    None
}
