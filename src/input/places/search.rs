//! Finds the one town that a site's city, region and country mean.

use std::cmp::Reverse;

use super::gazetteer::{Gazetteer, Town, plain};
use crate::input::problem::{Problem, quoted};
use crate::input::schema::Column;
use crate::input::table::Row;
use crate::input::untidy::aliases::among;

/// Entries of one name that lie so close are one town, as with a city and its borough.
const SAME_TOWN_KM: f64 = 20.0;
const MOST_CANDIDATES: usize = 10;
/// The other names of so large a town are mostly those of other languages, as München is. In these
/// countries, and for smaller towns, they are often old names that some village still has.
const CITY_POPULATION: u32 = 100_000;
const ENGLISH_SPEAKING: &str = "AU CA GB IE NZ US";

/// What a site without coordinates says of its place.
pub struct Address<'t> {
    pub row: Row<'t>,
    column: Column,
    text: &'t str,
    /// `Dallas` and `TX`, for `Dallas, TX`.
    split: Option<(&'t str, Vec<&'t str>)>,
}

pub struct Found<'g, 't> {
    pub town: &'g Town<'t>,
    /// If it rests on less than the town's own name and its country.
    pub doubt: Option<Problem>,
    /// Whether a smaller town of that name is likely, so that even the map may be wrong.
    pub may_be_another: bool,
    /// The region and country that stood after the town's name.
    pub areas: Vec<(Column, &'t str)>,
}

impl<'t> Address<'t> {
    /// With a country or a comma, and no city, a site's own name may be one.
    pub fn of(row: Row<'t>, is_verbatim: bool) -> Option<Self> {
        (!row.is_filled(Column::Latitude) && !row.is_filled(Column::Longitude)).then_some(())?;
        let column = if row.is_filled(Column::City) { Column::City } else { Column::Site };
        let text = row.text(column)?;
        let without_postcode = |part: &'t str| part.trim_matches(|c: char| !c.is_alphabetic());
        let split = text.split_once(',').filter(|_| !is_verbatim).map(|(town, rest)| {
            (town, rest.split(',').map(without_postcode).filter(|own| !own.is_empty()).collect())
        });
        let address = Self { row, column, text, split };
        (!address.is_guess() || address.split.is_some()).then_some(address)
    }

    /// Whether only a comma in the site's name suggests a place.
    pub fn is_guess(&self) -> bool {
        self.column == Column::Site && !self.row.is_filled(Column::Country)
    }

    pub fn names(&self) -> impl Iterator<Item = &'t str> {
        [self.text].into_iter().chain(self.split.as_ref().map(|own| own.0))
    }

    pub fn find<'g>(&self, gazetteer: &'g Gazetteer<'t>) -> Result<Found<'g, 't>, Problem> {
        let row = self.row;
        let unknown = || {
            let message = "unknown country. Give its English name, or a code such as DE or USA.";
            row.problem(Column::Country, message.into())
        };
        let country = row
            .text(Column::Country)
            .map(|name| gazetteer.country(name).ok_or_else(unknown))
            .transpose()?;
        let (name, areas) = match &self.split {
            Some((name, areas)) if !gazetteer.towns(name).is_empty() || self.is_guess() => {
                (*name, &areas[..])
            }
            _ => (self.text, &[][..]),
        };
        let area_of =
            |town: &Town<'_>, area: &str| match gazetteer.country(area) == Some(town.country) {
                true => Some(Column::Country),
                false => (gazetteer.region(town.country, area) == Some(town.region_code))
                    .then_some(Column::Region),
            };
        let named: Vec<_> = gazetteer.towns(name).iter().collect();
        let mut towns = named.clone();
        towns.retain(|town| country.is_none_or(|country| town.country == country));
        towns.retain(|town| areas.iter().all(|area| area_of(town, area).is_some()));
        let region_of = |town: &Town<'_>| gazetteer.region(town.country, row.text(Column::Region)?);
        let has_region = towns.iter().any(|town| region_of(town).is_some());
        towns.retain(|town| !has_region || region_of(town) == Some(town.region_code));
        let town = self.only(towns, named, gazetteer)?;
        let may_be_another = may_be_another(town, name);
        let cause = match row.text(Column::Region) {
            _ if may_be_another => Some("no large town there has this as its own name".into()),
            Some(region) if !has_region => {
                Some(format!("the region {} is unknown", quoted(region)))
            }
            _ if country.is_none() && areas.is_empty() => Some("no country is given".into()),
            _ => None,
        };
        let doubt = cause.map(|cause: String| {
            let town = gazetteer.describe(town);
            row.problem(self.column, format!(
                "{cause}, so this is taken for {town}, the only large town that is known by it. If \
                 another is meant, give the latitude and longitude."
            ))
        });
        let mut areas: Vec<_> =
            areas.iter().filter_map(|&area| Some((area_of(town, area)?, area))).collect();
        if let [(Column::Region, _)] = areas[..] {
            areas.push((Column::Country, town.country));
        }
        Ok(Found { town, doubt, may_be_another, areas })
    }

    /// `named` are all that have the name, anywhere.
    fn only<'g, 'a>(
        &self,
        towns: Vec<&'g Town<'a>>,
        named: Vec<&'g Town<'a>>,
        gazetteer: &Gazetteer<'a>,
    ) -> Result<&'g Town<'a>, Problem> {
        let list = |towns: Vec<&Town<'a>>| {
            let towns = distinct(towns).into_iter().take(MOST_CANDIDATES);
            towns.map(|town| gazetteer.describe(town)).collect::<Vec<_>>().join("; ")
        };
        let message = match distinct(towns.clone())[..] {
            [town] => return Ok(town),
            [] => {
                let others = if named.is_empty() {
                    String::new()
                } else {
                    format!(" There is: {}.", list(named))
                };
                format!(
                    "no town of over 15,000 people has this name there.{others} Correct it, or give the \
                     latitude and longitude."
                )
            }
            _ => format!(
                "several towns have this name: {}. Write the one that is meant into city, region \
                 and country, or give the latitude and longitude.",
                list(towns)
            ),
        };
        Err(self.row.problem(self.column, message))
    }
}

/// Whether a town that was found by one of its other names may stand in for a smaller one.
fn may_be_another(town: &Town<'_>, name: &str) -> bool {
    let is_city = town.population >= CITY_POPULATION;
    let is_short_form = plain(town.name).starts_with(&plain(name));
    let is_translated = !among(ENGLISH_SPEAKING, town.country) || !name.is_ascii();
    town.is_by_other_name && !(is_city && (is_short_form || is_translated))
}

/// The largest first. One that has the name only among its others gives way to a larger one that
/// has it as its own.
fn distinct<'g, 'a>(mut towns: Vec<&'g Town<'a>>) -> Vec<&'g Town<'a>> {
    towns.sort_by_key(|town| Reverse(town.population));
    let mut kept: Vec<&Town<'_>> = Vec::new();
    for town in towns {
        let covers = |larger: &&Town<'_>| {
            (town.is_by_other_name && !larger.is_by_other_name)
                || larger.location.great_circle_km(town.location) < SAME_TOWN_KM
        };
        if !kept.iter().any(covers) {
            kept.push(town);
        }
    }
    kept
}
