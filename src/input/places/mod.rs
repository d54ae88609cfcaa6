//! Gives coordinates to the sites that name their city instead.

mod gazetteer;

use std::cmp::Reverse;
use std::collections::HashSet;

use gazetteer::{Gazetteer, Text, Town};

use super::problem::{Problem, Problems, and_more, quoted};
use super::schema::{Column, TableKind};
use super::table::{Row, Tables};

/// Entries of one name that lie so close are one town, as with a city and its borough.
const SAME_TOWN_KM: f64 = 20.0;
const MOST_CANDIDATES: usize = 10;

/// A site, and the town at which it was put.
pub type Placement = (String, String);

/// With a country and no city, a site's own name may be one.
fn city_of(row: Row<'_>) -> Option<(&str, Column)> {
    let own = || row.text(Column::Site).filter(|_| row.is_filled(Column::Country));
    let city = row.text(Column::City).map(|name| (name, Column::City));
    let is_placed = row.is_filled(Column::Latitude) || row.is_filled(Column::Longitude);
    city.or_else(|| Some((own()?, Column::Site))).filter(|_| !is_placed)
}

pub fn locate(tables: &mut Tables, problems: &mut Problems) -> Vec<Placement> {
    let sites = &tables[TableKind::Sites];
    let wanted: HashSet<_> =
        sites.rows().filter_map(city_of).map(|own| gazetteer::plain(own.0)).collect();
    if wanted.is_empty() {
        return Vec::new();
    }
    let text = Text::unpack();
    let gazetteer = Gazetteer::new(&text, &wanted);
    let rates = &tables[TableKind::Rates];
    let rated = [rates.names(Column::FromRole), rates.names(Column::ToRole)].concat();
    let mut found = Vec::new();
    let mut placements = Vec::new();
    let mut unplaced = Vec::new();
    for row in sites.rows() {
        let Some((city, column)) = city_of(row) else { continue };
        let is_needed = row.text(Column::Role).is_some_and(|role| rated.contains(&role));
        match find(&gazetteer, row, city, column) {
            Ok((town, doubt)) => {
                doubt.into_iter().filter(|_| is_needed).for_each(|doubt| problems.warn(doubt));
                placements.push((row.get(Column::Site).to_string(), gazetteer.describe(town)));
                found.push((row.index(), [town.location.latitude, town.location.longitude]));
            }
            Err(problem) if is_needed => {
                problems.add(problem);
                // Any will do, so that the lack is not reported again.
                found.push((row.index(), [f64::NAN; 2]));
            }
            Err(problem) => unplaced.push(problem),
        }
    }
    if let Some(mut first) = unplaced.first().cloned() {
        first.message += &format!(" Only the map needs it.{}", and_more(unplaced.len()));
        problems.note(first);
    }
    for (index, [latitude, longitude]) in found {
        tables[TableKind::Sites].set(index, Column::Latitude, latitude.into());
        tables[TableKind::Sites].set(index, Column::Longitude, longitude.into());
    }
    placements
}

/// The one town that a row means, and a warning if that rests on less than its city and country.
fn find<'g, 'a>(
    gazetteer: &'g Gazetteer<'a>,
    row: Row<'_>,
    city: &str,
    column: Column,
) -> Result<(&'g Town<'a>, Option<Problem>), Problem> {
    let unknown = || {
        let message = "unknown country. Give its English name, or a code such as DE or USA.";
        row.problem(Column::Country, message.into())
    };
    let country = row
        .text(Column::Country)
        .map(|name| gazetteer.country(name).ok_or_else(unknown))
        .transpose()?;
    let named: Vec<_> = gazetteer.towns(city).iter().collect();
    let mut towns = named.clone();
    towns.retain(|town| country.is_none_or(|country| town.country == country));
    let region_of = |town: &Town<'_>| gazetteer.region(town.country, row.text(Column::Region)?);
    let has_region = towns.iter().any(|town| region_of(town).is_some());
    towns.retain(|town| !has_region || region_of(town) == Some(town.region_code));
    let list = |towns: Vec<&Town<'a>>| {
        let towns = distinct(towns).into_iter().take(MOST_CANDIDATES);
        towns.map(|town| gazetteer.describe(town)).collect::<Vec<_>>().join("; ")
    };
    let town = match distinct(towns.clone())[..] {
        [town] => town,
        [] => {
            let others = if named.is_empty() {
                String::new()
            } else {
                format!(" There is: {}.", list(named))
            };
            return Err(row.problem(column, format!(
                "no town of over 15,000 people has this name there.{others} Correct it, or give the \
                 latitude and longitude."
            )));
        }
        _ => {
            return Err(row.problem(column, format!(
                "several towns have this name: {}. Write the one that is meant into city, region \
                 and country, or give the latitude and longitude.",
                list(towns)
            )));
        }
    };
    let cause = match row.text(Column::Region) {
        Some(region) if !has_region => Some(format!("the region {} is unknown", quoted(region))),
        _ if country.is_none() => Some("no country is given".into()),
        _ => None,
    };
    let doubt = |cause| {
        let town = gazetteer.describe(town);
        row.problem(
            column,
            format!("{cause}, so this is taken for {town}, the only large town of its name."),
        )
    };
    Ok((town, cause.map(doubt)))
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
