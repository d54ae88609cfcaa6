//! Land and sea, to within about 5 km. Lakes count as land, and the smallest islands as sea.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::outlines;
use crate::model::Location;

const ROWS_PER_DEGREE: f64 = 25.0;
/// The outlines are simplified, so a harbour may lie about so far off them.
const COAST_DEGREES: f64 = 0.06;
const KM_BETWEEN_SOUNDINGS: f64 = 15.0;
const MOST_SOUNDINGS: f64 = 100.0;

/// The part of a parallel that lies within one outline.
struct Stretch {
    west: f64,
    east: f64,
    outline: usize,
}

/// For each thin band of latitude, from the south pole on: what its middle crosses.
fn rows() -> &'static [Vec<Stretch>] {
    static ROWS: OnceLock<Vec<Vec<Stretch>>> = OnceLock::new();
    ROWS.get_or_init(|| {
        let mut rows: Vec<_> = (0..=row_of(90.0)).map(|_| Vec::new()).collect();
        for (outline, ring) in outlines().enumerate() {
            for (row, mut longitudes) in crossings(&ring.collect::<Vec<_>>()) {
                longitudes.sort_by(f64::total_cmp);
                let stretch = |ends: &[f64]| Stretch { west: ends[0], east: ends[1], outline };
                rows[row].extend(longitudes.chunks_exact(2).map(stretch));
            }
        }
        rows
    })
}

fn row_of(latitude: f64) -> usize {
    ((latitude.clamp(-90.0, 90.0) + 90.0) * ROWS_PER_DEGREE) as usize
}

/// By row, the longitudes at which a ring crosses it.
fn crossings(ring: &[Location]) -> BTreeMap<usize, Vec<f64>> {
    let mut crossings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        for row in row_of(from.latitude.min(to.latitude))..=row_of(from.latitude.max(to.latitude)) {
            let latitude = (row as f64 + 0.5) / ROWS_PER_DEGREE - 90.0;
            if (from.latitude > latitude) != (to.latitude > latitude) {
                let share = (latitude - from.latitude) / (to.latitude - from.latitude);
                let longitude = from.longitude + share * (to.longitude - from.longitude);
                crossings.entry(row).or_default().push(longitude);
            }
        }
    }
    crossings
}

/// None at sea, and several in an enclave.
fn outlines_around(place: Location) -> impl Iterator<Item = usize> {
    let holds = move |stretch: &&Stretch| {
        let is_within =
            |turn: f64| (stretch.west..=stretch.east).contains(&(place.longitude + turn));
        [0.0, 360.0, -360.0].into_iter().any(is_within)
    };
    rows()[row_of(place.latitude)].iter().filter(holds).map(|stretch| stretch.outline)
}

fn is_land(place: Location) -> bool {
    outlines_around(place).next().is_some()
}

pub fn is_near_land(place: Location) -> bool {
    let steps = [0.0, -COAST_DEGREES, COAST_DEGREES];
    let is_land_at = |north: f64, east: f64| {
        is_land(Location { latitude: place.latitude + north, longitude: place.longitude + east })
    };
    steps.into_iter().any(|north| steps.into_iter().any(|east| is_land_at(north, east)))
}

/// Whether both lie on land, with no border or sea between their outlines.
pub fn are_in_one_country(first: Location, second: Location) -> bool {
    is_land(first) && outlines_around(first).eq(outlines_around(second))
}

/// How much of the great circle between two places is sea.
pub fn km_at_sea(from: Location, to: Location) -> f64 {
    let km = from.great_circle_km(to);
    let soundings = (km / KM_BETWEEN_SOUNDINGS).ceil().clamp(1.0, MOST_SOUNDINGS);
    let [start, end] = [from, to].map(Location::in_space);
    let is_wet = |&at: &usize| {
        let share = (at as f64 + 0.5) / soundings;
        let point = [0, 1, 2].map(|axis| start[axis] + share * (end[axis] - start[axis]));
        !is_land(Location::below(point))
    };
    km * (0..soundings as usize).filter(is_wet).count() as f64 / soundings
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn at(latitude: f64, longitude: f64) -> Location {
        Location { latitude, longitude }
    }

    const ROME: Location = at(41.89, 12.51);
    const MILAN: Location = at(45.46, 9.19);

    #[test]
    fn harbours_enclaves_and_the_far_east_are_land_and_the_north_sea_is_not() {
        let [lisbon, maseru, chukotka] = [at(38.71, -9.14), at(-29.5, 28.0), at(67.0, -177.0)];
        assert!([ROME, lisbon, maseru, chukotka].into_iter().all(is_near_land));
        assert!(![at(56.0, 3.0), at(0.0, 0.0), at(90.0, 180.0)].into_iter().any(is_near_land));
    }

    #[test]
    fn a_way_is_at_sea_for_as_long_as_the_map_shows() {
        let barcelona = at(41.39, 2.16);
        assert!((720.0..820.0).contains(&km_at_sea(ROME, barcelona)));
        assert!(km_at_sea(at(48.85, 2.35), at(52.23, 21.01)) < 20.0);
        assert_eq!(km_at_sea(MILAN, MILAN), 0.0);
    }

    #[test]
    fn a_border_parts_two_places() {
        assert!(are_in_one_country(ROME, MILAN));
        assert!(!are_in_one_country(MILAN, at(46.8, 8.2)));
        assert!(!are_in_one_country(at(-29.5, 28.0), at(-29.1, 26.2)));
    }
}
