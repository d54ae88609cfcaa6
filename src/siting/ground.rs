//! Where new sites may stand, and what their places are called.

use crate::error::{Error, Result};
use crate::geography::are_in_one_country;
use crate::input::{Candidate, Instance, NewSites, PlaceAt, Town, quoted, towns};
use crate::model::{Position, Role, SpacePoint};

/// A site so near a town's middle bears its name, with no "near".
const IN_TOWN_KM: f64 = 3.0;
/// A borough lies within so many km of a city of a million,
const CITY_RADIUS_KM: f64 = 8.0;
/// which has at least so many people, and so many times the borough's.
const CITY_POPULATION: f64 = 200_000.0;
const CITY_RATIO: f64 = 4.0;

/// A town or a customer.
#[derive(Clone)]
struct Landmark {
    name: String,
    position: Position,
    point: SpacePoint,
    /// A town's name and its country's code.
    town: Option<[&'static str; 2]>,
}

pub struct Ground {
    place_at: PlaceAt,
    /// Empty for any.
    countries: Vec<&'static str>,
    /// All towns, or on a plane all customers. They give the names.
    landmarks: Vec<Landmark>,
    /// The towns or customers at which a site may stand. Never empty.
    listed: Vec<Landmark>,
}

pub fn squared_distance(first: SpacePoint, second: SpacePoint) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|axis| first[axis] - second[axis]);
    x * x + y * y + z * z
}

fn nearest(landmarks: &[Landmark], position: Position) -> Option<&Landmark> {
    let point = position.in_space();
    let apart = landmarks.iter().map(|own| (squared_distance(own.point, point), own));
    apart.min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
}

/// The list of towns has the boroughs of cities too, whose names would tell a manager nothing.
fn towns_of_their_own() -> Vec<Landmark> {
    let landmark = |town: Town<'static>| {
        let own = Landmark::new(
            town.name,
            Position::Globe(town.location),
            Some([town.name, town.country]),
        );
        (f64::from(town.population), own)
    };
    let all: Vec<_> = towns().map(landmark).collect();
    let reach = |people: f64| CITY_RADIUS_KM * (people / 1e6).sqrt().sqrt();
    let cities = all.iter().filter(|own| own.0 >= CITY_POPULATION);
    let mut cities: Vec<_> = cities.map(|(people, city)| (*people, reach(*people), city)).collect();
    cities.sort_by(|a, b| a.2.point[2].total_cmp(&b.2.point[2]));
    let widest = cities.iter().map(|own| own.1).fold(0.0, f64::max);
    let is_borough = |(people, town): &(f64, Landmark)| {
        let first = cities.partition_point(|own| own.2.point[2] < town.point[2] - widest);
        let mut near =
            cities[first..].iter().take_while(|own| own.2.point[2] <= town.point[2] + widest);
        near.any(|&(more_people, reach, city)| {
            more_people >= CITY_RATIO * people
                && squared_distance(city.point, town.point) < reach * reach
                && city.country() == town.country()
        })
    };
    all.iter().filter(|own| !is_borough(own)).map(|own| own.1.clone()).collect()
}

impl Landmark {
    fn new(name: &str, position: Position, town: Option<[&'static str; 2]>) -> Self {
        Self { name: name.into(), position, point: position.in_space(), town }
    }

    fn country(&self) -> Option<&'static str> {
        self.town.map(|[_, country]| country)
    }
}

impl Ground {
    pub fn new(instance: &Instance, new: &NewSites) -> Result<Self> {
        let network = &instance.network;
        let place_at = instance.place_at();
        let placed = || {
            network.sites.entries().filter_map(|(id, site)| {
                Some((id, Landmark::new(&site.name, site.position?, None)))
            })
        };
        let landmarks: Vec<_> = match placed().all(|own| own.1.position.on_globe().is_some()) {
            true => towns_of_their_own(),
            false => placed().map(|own| own.1).collect(),
        };
        let allows =
            |country: Option<&str>| country.is_some_and(|own| new.countries.contains(&own));
        let listed: Vec<_> = match place_at {
            PlaceAt::Customers => {
                let customers = placed().filter(|own| network.role(own.0) == Role::Customer);
                let country = |(id, own): &(_, Landmark)| {
                    instance
                        .country_of(*id)
                        .or_else(|| nearest(&landmarks, own.position)?.country())
                };
                customers
                    .filter(|own| new.countries.is_empty() || allows(country(own)))
                    .map(|own| own.1)
                    .collect()
            }
            _ => landmarks
                .iter()
                .filter(|own| new.countries.is_empty() || allows(own.country()))
                .cloned()
                .collect(),
        };
        if listed.is_empty() {
            return Err(Error::Input(format!(
                "{} has nowhere to stand: no {} with a place lies in its countries. Add a country, or \
                 change place_at in settings.",
                quoted(&network.sites[new.site].name),
                if place_at == PlaceAt::Customers { "customer" } else { "town" },
            )));
        }
        Ok(Self { place_at, countries: new.countries.clone(), landmarks, listed })
    }

    /// The nearest places at which a site may stand, the very nearest first. Never none.
    pub fn around(&self, position: Position, count: usize) -> Vec<Position> {
        if self.place_at == PlaceAt::Anywhere && self.is_in_countries(position) {
            return vec![position];
        }
        let point = position.in_space();
        let mut apart: Vec<_> =
            self.listed.iter().map(|own| squared_distance(own.point, point)).zip(0..).collect();
        let by_distance =
            |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        let count = count.clamp(1, apart.len());
        apart.select_nth_unstable_by(count - 1, by_distance);
        apart.truncate(count);
        apart.sort_by(by_distance);
        apart.into_iter().map(|(_, index)| self.listed[index].position).collect()
    }

    /// The outlines have no names, so a point is in the country of a town that shares its outline.
    fn is_in_countries(&self, position: Position) -> bool {
        let town = || nearest(&self.listed, position)?.position.on_globe();
        self.countries.is_empty()
            || position
                .on_globe()
                .zip(town())
                .is_some_and(|(own, town)| are_in_one_country(own, town))
    }

    pub fn candidate(&self, position: Position) -> Candidate {
        let is_there = |own: &&Landmark| own.position == position && own.town.is_some();
        let landmark =
            self.listed.iter().find(is_there).or_else(|| nearest(&self.landmarks, position));
        let km = landmark.and_then(|own| own.position.km_to(position)).unwrap_or(0.0);
        let name = landmark.map_or("", |own| &own.name);
        let is_in_it = km == 0.0 || (position.on_globe().is_some() && km < IN_TOWN_KM);
        Candidate {
            position,
            label: if is_in_it { name.into() } else { format!("near {name}") },
            town: landmark.and_then(|own| own.town).filter(|_| is_in_it),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boroughs_are_no_towns() {
        let towns = towns_of_their_own();
        let has = |name: &str| towns.iter().any(|own| own.name == name);
        assert!(has("Turin") && has("Potsdam") && !has("Kreuzberg"));
    }
}
