//! Where a site is, and how far it is from another.

use std::collections::HashMap;

use super::{IdVec, Network, SiteId};

const EARTH_RADIUS_KM: f64 = 6371.0;

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub latitude: f64,
    pub longitude: f64,
}

/// All sites of a network have the same kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Globe(Location),
    /// In km east and north.
    Plane([f64; 2]),
}

/// A point in three dimensions, in km. Those of a plane have no height.
pub type SpacePoint = [f64; 3];

/// The road distances that the user has.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roads {
    /// The places of the table that each site counts as, the most specific first.
    pub places: IdVec<SiteId, Vec<u32>>,
    pub km: HashMap<[u32; 2], f64>,
}

impl Location {
    pub fn great_circle_km(self, other: Self) -> f64 {
        let [own_latitude, other_latitude] = [self.latitude, other.latitude].map(f64::to_radians);
        let north = libm::sin((other_latitude - own_latitude) / 2.0);
        let east = libm::sin((other.longitude.to_radians() - self.longitude.to_radians()) / 2.0);
        let haversine =
            north * north + libm::cos(own_latitude) * libm::cos(other_latitude) * (east * east);
        2.0 * EARTH_RADIUS_KM * libm::asin(haversine.sqrt().min(1.0))
    }

    /// From the middle of the earth.
    pub fn in_space(self) -> SpacePoint {
        let [north, east] = [self.latitude, self.longitude].map(f64::to_radians);
        let from_axis = EARTH_RADIUS_KM * libm::cos(north);
        [
            from_axis * libm::cos(east),
            from_axis * libm::sin(east),
            EARTH_RADIUS_KM * libm::sin(north),
        ]
    }

    /// The place that lies straight below a point, or above it.
    pub fn below([x, y, z]: SpacePoint) -> Self {
        Self {
            latitude: libm::atan2(z, libm::hypot(x, y)).to_degrees(),
            longitude: libm::atan2(y, x).to_degrees(),
        }
    }
}

impl Position {
    /// As the crow flies; `None` between a globe and a plane.
    pub fn km_to(self, other: Self) -> Option<f64> {
        match (self, other) {
            (Self::Globe(own), Self::Globe(other)) => Some(own.great_circle_km(other)),
            (Self::Plane(own), Self::Plane(other)) => {
                Some(libm::hypot(own[0] - other[0], own[1] - other[1]))
            }
            _ => None,
        }
    }

    pub fn in_space(self) -> SpacePoint {
        match self {
            Self::Globe(location) => location.in_space(),
            Self::Plane([east, north]) => [east, north, 0.0],
        }
    }

    /// The position of the same kind that is nearest to a point, to six decimals.
    pub fn like(self, point: SpacePoint) -> Self {
        let rounded = |figure: f64| (figure * 1e6).round() / 1e6 + 0.0;
        match self {
            Self::Globe(_) => {
                let Location { latitude, longitude } = Location::below(point);
                Self::Globe(Location { latitude: rounded(latitude), longitude: rounded(longitude) })
            }
            Self::Plane(_) => Self::Plane([point[0], point[1]].map(rounded)),
        }
    }

    /// About so many km further east and north.
    pub fn shifted(self, [east, north]: [f64; 2]) -> Self {
        let shifted = match self {
            Self::Globe(Location { latitude, longitude }) => {
                let parallel = EARTH_RADIUS_KM * libm::cos(latitude.to_radians()).max(1e-3);
                Self::Globe(Location {
                    latitude: latitude + (north / EARTH_RADIUS_KM).to_degrees(),
                    longitude: longitude + (east / parallel).to_degrees(),
                })
            }
            Self::Plane([x, y]) => Self::Plane([x + east, y + north]),
        };
        self.like(shifted.in_space())
    }

    pub fn on_globe(self) -> Option<Location> {
        if let Self::Globe(location) = self { Some(location) } else { None }
    }
}

impl Roads {
    /// A figure holds both ways, unless the way back has its own.
    pub fn given_km(&self, from: SiteId, to: SiteId) -> Option<f64> {
        if self.km.is_empty() {
            return None;
        }
        let between =
            |from: u32, to: u32| self.km.get(&[from, to]).or_else(|| self.km.get(&[to, from]));
        let from_place = |&from: &u32| self.places[to].iter().find_map(|&to| between(from, to));
        self.places[from].iter().find_map(from_place).copied()
    }

    /// The given figure, or else the straight line times the road factor.
    pub fn km(&self, ends: [(SiteId, Option<Position>); 2], road_factor: f64) -> Option<f64> {
        let [(from, start), (to, end)] = ends;
        let straight = || Some(road_factor * start?.km_to(end?)?);
        let is_one_place = || self.places[from].iter().any(|place| self.places[to].contains(place));
        let in_one_place = || (!self.km.is_empty() && is_one_place()).then_some(0.0);
        self.given_km(from, to).or_else(straight).or_else(in_one_place)
    }
}

impl Network {
    /// The length of a lane between two sites, if it is known.
    pub fn km(&self, from: SiteId, to: SiteId) -> Option<f64> {
        let ends = [from, to].map(|site| (site, self.sites[site].position));
        self.roads.km(ends, self.settings.road_factor)
    }
}
