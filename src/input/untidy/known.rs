//! The names that the tables which were read earlier define, by which later headings are told.

use std::collections::{HashMap, HashSet};

use super::aliases::{self, folded};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table};
use crate::input::units::{Dimension, Unit};
use crate::model::Role;

/// Every name is [`folded`].
#[derive(Default)]
pub struct Known {
    /// With the roles of the sites that have the name.
    pub sites: HashMap<String, Vec<Option<Role>>>,
    /// Groups, regions and countries.
    pub areas: HashSet<String>,
    pub cities: HashSet<String>,
    pub periods: HashSet<String>,
    pub products: HashSet<String>,
    /// Of the currency in settings: 3 for `k€`.
    pub money_power: i32,
}

impl Known {
    pub fn is_site(&self, name: &str) -> bool {
        self.sites.contains_key(&folded(name))
    }

    pub fn is_city(&self, name: &str) -> bool {
        self.cities.contains(&folded(name))
    }

    /// Whether a lane may begin or end there. A carrier also lists countries that have no site.
    pub fn is_end(&self, name: &str) -> bool {
        let may_be_country = name.len() == 2 && name.bytes().all(|byte| byte.is_ascii_uppercase());
        let name = folded(name);
        self.sites.contains_key(&name)
            || self.areas.contains(&name)
            || (may_be_country && !self.areas.is_empty())
    }

    /// Whether a name is that of one site and no more, so that no lane leads from it to itself.
    pub fn is_one_site(&self, name: &str) -> bool {
        self.sites.get(&folded(name)).is_some_and(|roles| roles.len() == 1)
    }

    pub fn learn_from(&mut self, table: &Table) {
        let names = |column| table.names(column).into_iter();
        match table.kind {
            TableKind::Settings => {
                let is_it = |row: &Row<'_>| {
                    row.text(Column::Name).is_some_and(|own| aliases::key(own) == "currency")
                };
                let label = table.rows().find(is_it).and_then(|row| row.text(Column::Value));
                let unit = label.and_then(|label| Unit::find_in(label, Dimension::MONEY));
                self.money_power = unit.map_or(self.money_power, |unit| unit.power);
            }
            TableKind::Periods => self.periods.extend(names(Column::Period).map(folded)),
            TableKind::Products => self.products.extend(names(Column::Product).map(folded)),
            TableKind::Sites => table.rows().for_each(|row| {
                let role = row.text(Column::Role).and_then(aliases::role);
                row.text(Column::Site).into_iter().for_each(|name| self.add_site(name, role));
            }),
            TableKind::Demand => {
                names(Column::Customer).for_each(|name| self.add_site(name, Some(Role::Customer)));
            }
            _ => {}
        }
        if matches!(table.kind, TableKind::Sites | TableKind::Demand) {
            self.cities.extend(names(Column::City).map(folded));
            let groups = names(Column::Group).flat_map(|groups| groups.split(';'));
            self.areas.extend(
                groups.chain(names(Column::Region)).chain(names(Column::Country)).map(folded),
            );
        }
    }

    pub fn add_site(&mut self, name: &str, role: Option<Role>) {
        // A retailer with demand is a customer.
        let role = role.map(|role| if role == Role::Retailer { Role::Customer } else { role });
        let roles = self.sites.entry(folded(name)).or_default();
        roles.extend((!roles.contains(&role)).then_some(role));
    }
}
