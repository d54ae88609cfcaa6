//! Sites that have `x` and `y` in place of degrees.

use crate::input::problem::{Problems, and_more};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables};
use crate::model::{Location, Position};

/// No two places on earth are further apart.
const MOST_KM: f64 = 20_000.0;

/// Of a row of `sites`.
pub fn position(site: Row<'_>) -> Option<Position> {
    let degrees = site.number(Column::Latitude).zip(site.number(Column::Longitude));
    let on_globe = degrees.map(|(latitude, longitude)| Location { latitude, longitude });
    let on_plane = || site.number(Column::X).zip(site.number(Column::Y));
    on_globe.map(Position::Globe).or_else(|| on_plane().map(|(x, y)| Position::Plane([x, y])))
}

/// Leaves `x` and `y` only where they say where the sites are.
pub fn settle(tables: &mut Tables, is_verbatim: bool, problems: &mut Problems) {
    let sites = &tables[TableKind::Sites];
    let is_on_plane = |row: &Row<'_>| row.is_filled(Column::X) || row.is_filled(Column::Y);
    let Some(first) = sites.rows().find(is_on_plane) else { return };
    let is_on_globe = |row: Row<'_>| {
        row.is_filled(Column::Latitude) || (row.is_filled(Column::City) && !is_on_plane(&row))
    };
    let has_both = sites.has(Column::X) && sites.has(Column::Y);
    if !has_both || sites.rows().any(is_on_globe) {
        let message =
            "x and y are ignored. To plan on a plane, give every site both, and none a latitude.";
        let problem = first.problem(Column::X, message.into());
        let has_degrees = |row: Row<'_>| row.is_filled(Column::Latitude);
        match !has_both || sites.rows().filter(is_on_plane).all(has_degrees) {
            true => problems.note(problem),
            false => problems.warn(problem),
        }
        tables[TableKind::Sites].clear(Column::X);
        tables[TableKind::Sites].clear(Column::Y);
        return;
    }
    let mut halves = sites.rows().filter(is_on_plane).filter(|&row| position(row).is_none());
    if let Some(row) = halves.next() {
        let column = if row.is_filled(Column::X) { Column::Y } else { Column::X };
        let more = and_more(halves.count() + 1);
        problems
            .add(row.problem(column, format!("a site needs both x and y. Fill this in.{more}")));
    }
    let range = |column| {
        let figures = || sites.rows().filter_map(move |row| row.number(column));
        [f64::min, f64::max].map(|pick| figures().reduce(pick).unwrap_or(0.0))
    };
    let [[west, east], [south, north]] = [Column::X, Column::Y].map(range);
    let has_fraction = |row: Row<'_>| row.amount(Column::X).fract() != 0.0;
    let may_be_degrees = east.max(-west).max(north).max(-south) <= 180.0
        && east.max(-west).min(north.max(-south)) <= 90.0
        && sites.rows().any(has_fraction);
    let doubt = match (east - west).max(north - south) > MOST_KM {
        true => Some("If they are metres, head the columns \"x (m)\" and \"y (m)\"."),
        false => may_be_degrees.then_some("If they are degrees, head them longitude and latitude."),
    };
    if let Some(doubt) = doubt.filter(|_| !is_verbatim) {
        problems.warn(
            first.problem(Column::X, format!("x and y are taken for km on a plane. {doubt}")),
        );
    }
}
