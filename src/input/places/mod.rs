//! Gives coordinates to the sites that name their city instead.

mod areas;
mod gazetteer;
mod plane;
mod search;

use std::collections::HashSet;

pub use areas::Areas;
use gazetteer::{Gazetteer, Text};
pub use gazetteer::{Town, country_code, towns};
pub use plane::position;
use search::Address;

use super::anywhere::stands_for_new_sites;
use super::distances;
use super::groups::names_of;
use super::problem::{Problems, and_more};
use super::schema::{Column, TableKind};
use super::table::{Row, Tables, Value};

/// A site, and the town at which it was put.
pub type Placement = (String, String);

pub fn locate(tables: &mut Tables, is_verbatim: bool, problems: &mut Problems) -> Vec<Placement> {
    plane::settle(tables, is_verbatim, problems);
    let sites = &tables[TableKind::Sites];
    let to_place = sites.rows().filter(|&row| !stands_for_new_sites(row));
    let addresses: Vec<_> = to_place.filter_map(|row| Address::of(row, is_verbatim)).collect();
    if addresses.is_empty() || sites.has(Column::X) {
        return Vec::new();
    }
    let wanted: HashSet<_> =
        addresses.iter().flat_map(Address::names).map(gazetteer::plain).collect();
    let gazetteer = Gazetteer::new(Text::unpacked(), &wanted);
    let rates = &tables[TableKind::Rates];
    let rated = [rates.names(Column::FromRole), rates.names(Column::ToRole)].concat();
    let lanes = &tables[TableKind::Lanes];
    let by_km = [Column::CostPerKm, Column::Co2PerKm];
    let needs_km = |row: Row<'_>| {
        by_km.iter().any(|&own| row.is_filled(own)) && !row.is_filled(Column::Distance)
    };
    let has_lanes_by_km = by_km.iter().any(|&own| lanes.has(own)) && lanes.rows().any(needs_km);
    let roads = distances::roads(tables, &mut Problems::default());
    let has_road_km =
        |row: Row<'_>| roads.places.get(row.index()).is_some_and(|places| !places.is_empty());
    let mut cells: Vec<(usize, Column, Value)> = Vec::new();
    let mut placements = Vec::new();
    let mut unplaced = Vec::new();
    for address in &addresses {
        let row = address.row;
        let is_needed = names_of(row).any(|name| rated.contains(&name));
        let degrees = match address.find(&gazetteer) {
            Ok(found) => {
                let doubt =
                    found.doubt.filter(|_| is_needed || has_lanes_by_km || found.may_be_another);
                doubt.into_iter().for_each(|doubt| problems.warn(doubt));
                placements
                    .push((row.get(Column::Site).to_string(), gazetteer.describe(found.town)));
                let told = found.areas.into_iter().filter(|own| !row.is_filled(own.0));
                cells.extend(told.map(|(column, name)| (row.index(), column, name.into())));
                [found.town.location.latitude, found.town.location.longitude]
            }
            Err(problem) if is_needed && !has_road_km(row) => {
                problems.add(problem);
                // Any will do, so that the lack is not reported again.
                [f64::NAN; 2]
            }
            Err(problem) => {
                unplaced.extend((!address.is_guess()).then_some(problem));
                continue;
            }
        };
        let columns = [Column::Latitude, Column::Longitude].into_iter().zip(degrees);
        cells.extend(columns.map(|(column, degrees)| (row.index(), column, degrees.into())));
    }
    if let Some(mut first) = unplaced.first().cloned() {
        let needs = if has_lanes_by_km {
            "Only the map and lanes by km need it."
        } else {
            "Only the map needs it."
        };
        first.message += &format!(" {needs}{}", and_more(unplaced.len()));
        problems.note(first);
    }
    for (index, column, value) in cells {
        tables[TableKind::Sites].set(index, column, value);
    }
    placements
}
