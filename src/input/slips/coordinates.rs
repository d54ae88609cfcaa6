//! A site far from all others, which a usual slip would explain.

use super::Inspection;
use crate::input::schema::{Column, TableKind};
use crate::input::table::Row;
use crate::model::Location;

/// A site is far if it lies so many km from the middle, and so many times as far as most sites do.
const FAR_KM: f64 = 500.0;
const FAR_RATIO: f64 = 3.0;
const MOST_SHARE: f64 = 0.7;
/// A slip explains it if without that it would lie within this multiple of that reach.
const NEAR_RATIO: f64 = 2.0;
const LEAST_REACH_KM: f64 = 100.0;
const FEWEST_SITES: usize = 3;

fn location(row: Row<'_>) -> Option<Location> {
    let (latitude, longitude) = row.number(Column::Latitude).zip(row.number(Column::Longitude))?;
    latitude.is_finite().then_some(Location { latitude, longitude })
}

fn quantile(mut figures: Vec<f64>, share: f64) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[((figures.len() - 1) as f64 * share) as usize]
}

impl Inspection<'_, '_> {
    pub fn coordinates(&mut self) {
        let rows = self.tables[TableKind::Sites].rows();
        let sites: Vec<_> = rows.filter_map(|row| Some((row, location(row)?))).collect();
        if sites.len() < FEWEST_SITES {
            return;
        }
        let over_sites =
            |figure: &dyn Fn(Location) -> f64| sites.iter().map(|site| figure(site.1)).collect();
        let middle = Location {
            latitude: quantile(over_sites(&|own| own.latitude), 0.5),
            longitude: quantile(over_sites(&|own| own.longitude), 0.5),
        };
        let reach = quantile(over_sites(&|own| own.great_circle_km(middle)), MOST_SHARE)
            .max(LEAST_REACH_KM);
        let has_rates = !self.tables[TableKind::Rates].is_empty();
        for (row, own) in sites {
            let km = own.great_circle_km(middle);
            if km < FAR_KM.max(FAR_RATIO * reach) {
                continue;
            }
            let Location { latitude, longitude } = own;
            let problem = |column, cause: &str| {
                Some(row.problem(
                    column,
                    format!("this site lies {km:.0} km from the others' middle. {cause}"),
                ))
            };
            let is_near = |latitude: f64, longitude| {
                latitude.abs() <= 90.0
                    && middle.great_circle_km(Location { latitude, longitude }) < NEAR_RATIO * reach
            };
            if latitude == 0.0 && longitude == 0.0 {
                let cause = "0, 0 mostly stands for an address that was not found. Give its place, or 0.001 if it is meant.";
                if has_rates {
                    self.ask(problem(Column::Latitude, cause))
                } else {
                    self.warn(problem(Column::Latitude, cause))
                }
            } else if is_near(longitude, latitude) {
                self.warn(problem(
                    Column::Latitude,
                    "See whether its latitude and longitude are swapped.",
                ));
            } else if is_near(latitude, -longitude) {
                self.warn(problem(
                    Column::Longitude,
                    "See whether its longitude has the wrong sign; west is negative.",
                ));
            } else if is_near(-latitude, longitude) {
                self.warn(problem(
                    Column::Latitude,
                    "See whether its latitude has the wrong sign; south is negative.",
                ));
            }
        }
    }
}
