//! Rows of `sites` that stand for new sites, which the program places.
//!
//! In an instance as it is read, such a row is one site with no place and no lanes by rate. Nothing
//! solves that network: [`candidates`] first puts ordinary sites in the row's place.

mod candidates;
mod checks;

pub use candidates::{Candidate, Placed};
pub use checks::check;

use super::Instance;
use super::places::country_code;
use super::problem::{Problems, quoted};
use super::schema::{Column, TableKind};
use super::table::{Row, Tables, Value};
use super::untidy::aliases;
use crate::error::{Error, Result};
use crate::model::{Id, Role, SiteId};

/// Where the tables name no facility at all, the program places up to so many.
const MOST_PROPOSED: usize = 10;

/// A row with `anywhere`.
#[derive(Clone, Debug)]
pub struct NewSites {
    pub site: SiteId,
    pub most: usize,
    /// Their codes; empty for any.
    pub countries: Vec<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaceAt {
    Towns,
    Customers,
    Anywhere,
}

pub fn stands_for_new_sites(site: Row<'_>) -> bool {
    site.amount(Column::Anywhere) > 0.0
}

fn countries_of(site: Row<'_>) -> impl Iterator<Item = &str> {
    let list = site.text(Column::Countries).unwrap_or("");
    // A few countries have a comma in their name.
    let is_one = country_code(list).is_some();
    let names = list.split(move |sign| sign == ';' || (sign == ',' && !is_one));
    names.map(str::trim).filter(|name| !name.is_empty())
}

fn place_at_row(tables: &Tables) -> Option<Row<'_>> {
    tables[TableKind::Settings].rows().find(|row| row.text(Column::Name) == Some("place_at"))
}

/// Such a row has no place, so its `country` can only say where its sites may stand.
pub fn take_country_for_countries(tables: &mut Tables) {
    let sites = &mut tables[TableKind::Sites];
    let has_only_country =
        |row: Row<'_>| stands_for_new_sites(row) && !row.is_filled(Column::Countries);
    let rows: Vec<_> = sites.rows().filter(|&row| has_only_country(row)).map(Row::index).collect();
    for index in rows {
        sites.set(index, Column::Countries, sites.row(index).get(Column::Country).clone());
        sites.set(index, Column::Country, Value::Blank);
    }
}

/// Customers and a rate to them, with no facility, ask where such facilities should be. Tells whether
/// it has added a row for them.
pub fn propose_if_lacking(tables: &mut Tables, problems: &mut Problems) -> bool {
    let is_customer = |row: Row<'_>| row.text(Column::Role) == Some(Role::Customer.name());
    let rates = &tables[TableKind::Rates];
    let ends = [Column::FromRole, Column::ToRole].map(|column| rates.names(column)).concat();
    let mut roles: Vec<_> = ends.into_iter().map(aliases::role).collect();
    roles.retain(|&role| role != Some(Role::Customer));
    roles.dedup();
    let ([Some(role)], true) = (&roles[..], tables[TableKind::Sites].rows().all(is_customer))
    else {
        return false;
    };
    let name = match role {
        Role::Distribution => "DC".into(),
        _ => format!("New {role}"),
    };
    let most = tables[TableKind::Demand].names(Column::Customer).len().clamp(1, MOST_PROPOSED);
    problems.warn(rates.problem(format!(
        "no table lists a {role} site, so the program places up to {most}, which cost nothing to open \
         or run. To change that, give sites a row with the role {role} and a number under anywhere."
    )));
    tables[TableKind::Sites].push([
        (Column::Site, (&name).into()),
        (Column::Role, role.name().into()),
        (Column::Anywhere, (most as f64).into()),
    ]);
    true
}

impl Instance {
    pub(crate) fn new_sites(&self) -> Vec<NewSites> {
        let rows = self.tables[TableKind::Sites].rows().filter(|&row| stands_for_new_sites(row));
        let of_row = |row: Row<'_>| NewSites {
            site: SiteId::new(row.index()),
            most: row.amount(Column::Anywhere) as usize,
            countries: countries_of(row).filter_map(country_code).collect(),
        };
        rows.map(of_row).collect()
    }

    /// A plane has no towns.
    pub(crate) fn place_at(&self) -> PlaceAt {
        match place_at_row(&self.tables).and_then(|row| row.text(Column::Value)) {
            Some("customers") => PlaceAt::Customers,
            Some("anywhere") => PlaceAt::Anywhere,
            _ if self.tables[TableKind::Sites].has(Column::X) => PlaceAt::Anywhere,
            _ => PlaceAt::Towns,
        }
    }

    /// The code of a site's own country, if the tables give that.
    pub(crate) fn country_of(&self, site: SiteId) -> Option<&'static str> {
        country_code(self.tables[TableKind::Sites].row(site.index()).text(Column::Country)?)
    }

    /// Whether the sites' places have a say in whether any plan exists.
    pub(crate) fn places_decide_feasibility(&self) -> bool {
        let rates = &self.tables[TableKind::Rates];
        rates.has(Column::MaxKm) || rates.has(Column::MinKm) || self.network.has_co2_cap()
    }

    /// For work that needs every site's place.
    pub(crate) fn ensure_placed(&self) -> Result<()> {
        let Some(first) = self.new_sites().into_iter().next() else { return Ok(()) };
        Err(Error::Input(format!(
            "{} stands for new sites that have no places yet. Explore this instance first, and then \
             use the folder `instance` of that run, which lists the places.",
            quoted(&self.network.sites[first.site].name)
        )))
    }
}
