//! The countries and regions that sites lie in, however each is spelled.

use std::collections::HashSet;

use super::gazetteer::{Gazetteer, Text, plain};
use crate::input::schema::Column;
use crate::input::table::{Row, Table};

pub struct Areas {
    gazetteer: Option<Gazetteer<'static>>,
    /// By site: its country's code and its region. Each is [`plain`] if the gazetteer lacks it.
    sites: Vec<[Option<String>; 2]>,
}

impl Areas {
    pub fn of(sites: &Table) -> Self {
        let is_needed = sites.has(Column::Country) || sites.has(Column::Region);
        let gazetteer = is_needed.then(|| Gazetteer::new(Text::unpacked(), &HashSet::new()));
        let mut areas = Self { gazetteer, sites: Vec::new() };
        let of_site = |row: Row<'_>| {
            let country = row.text(Column::Country).map(|name| areas.country(name));
            let region =
                row.text(Column::Region).map(|name| areas.region(country.as_deref(), name));
            [country, region]
        };
        areas.sites = sites.rows().map(of_site).collect();
        areas
    }

    fn code(&self, country: &str) -> Option<&str> {
        self.gazetteer.as_ref()?.country(country)
    }

    fn country(&self, name: &str) -> String {
        self.code(name).map_or_else(|| plain(name), String::from)
    }

    fn region(&self, country: Option<&str>, name: &str) -> String {
        let code = self
            .gazetteer
            .as_ref()
            .zip(country)
            .and_then(|(own, country)| own.region(country, name));
        // A region's code may be a number, which must not pass for a name.
        code.map_or_else(|| plain(name), |code| format!("#{code}"))
    }

    /// `None` if the name is no country, or no site has one.
    pub fn in_country(&self, name: &str) -> Option<Vec<usize>> {
        let country = Some(self.country(name));
        let found: Vec<_> =
            (0..self.sites.len()).filter(|&site| self.sites[site][0] == country).collect();
        let is_country = self.code(name).is_some() && self.sites.iter().any(|own| own[0].is_some());
        (is_country || !found.is_empty()).then_some(found)
    }

    pub fn in_region(&self, name: &str) -> Vec<usize> {
        let areas: HashSet<_> = self.sites.iter().filter(|own| own[1].is_some()).collect();
        let is_named = |[country, region]: &&[Option<String>; 2]| {
            *region == Some(self.region(country.as_deref(), name))
        };
        let named: Vec<_> = areas.into_iter().filter(is_named).collect();
        (0..self.sites.len()).filter(|&site| named.contains(&&self.sites[site])).collect()
    }
}
