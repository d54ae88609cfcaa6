//! Where sites stand in a picture: on a map, or without coordinates in a column for each role.

use ndarray::Axis;

use super::framing::framed;
use super::text::roughly;
use crate::geography::outlines;
use crate::input::ADDED_SUPPLY;
use crate::model::{Id, IdVec, Location, ModeId, Network, Position, Role, SiteId};

pub const SIZE: [f64; 2] = [760.0, 600.0];
const CREDIT: &str = "Outlines: Natural Earth";
const MARGIN: f64 = 34.0;
/// In degrees, so that a single town still gets some country around it.
const LEAST_SPAN: f64 = 0.5;
/// In km.
const LEAST_SPAN_OF_PLANE: f64 = 1e-3;
/// A far site stands so many pixels inside the edge.
const INSET: f64 = 24.0;
/// Pixels by which facilities in one town are set apart.
const SPREAD: f64 = 9.0;

pub type Pixel = [f64; 2];

pub struct Atlas {
    pub places: IdVec<SiteId, Pixel>,
    /// What sets a mark apart from others in its town, however far a map is zoomed.
    pub offsets: IdVec<SiteId, Pixel>,
    /// For each site that lies beyond the map, and stands at its edge.
    pub pointers: IdVec<SiteId, Option<Pointer>>,
    pub ground: Ground,
    /// Closed rings, cut off just outside the picture.
    pub countries: Vec<Vec<Pixel>>,
    /// Each role's column, in a tier diagram.
    pub columns: Vec<(Role, f64)>,
}

/// What lies under the sites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    Globe,
    Plane,
    Tiers,
}

impl Ground {
    pub fn is_map(self) -> bool {
        self != Self::Tiers
    }

    pub fn has_sea(self) -> bool {
        self == Self::Globe
    }

    pub fn credit(self) -> &'static str {
        if self.has_sea() { CREDIT } else { "" }
    }
}

#[derive(Clone, Copy)]
pub struct Pointer {
    /// Of length 1.
    direction: Pixel,
    /// From the middle of the map.
    km: f64,
}

impl Pointer {
    /// The corners of its arrow, from the site's mark.
    pub fn arrow(self) -> [Pixel; 3] {
        let [x, y] = self.direction;
        [[21.0, 0.0], [12.0, 5.0], [12.0, -5.0]]
            .map(|[ahead, aside]| [ahead * x - aside * y, ahead * y + aside * x])
    }

    /// For after the site's name.
    pub fn remark(self) -> String {
        format!(", {} km", roughly(self.km))
    }
}

fn unproject([east, south]: Pixel) -> Location {
    Location { latitude: libm::atan(libm::sinh(-south.to_radians())).to_degrees(), longitude: east }
}

/// Mercator's projection, in degrees east and south.
fn project(Location { latitude, longitude }: Location) -> Pixel {
    [longitude, -libm::asinh(libm::tan(latitude.clamp(-84.0, 84.0).to_radians())).to_degrees()]
}

impl Atlas {
    pub fn new(network: &Network) -> Self {
        let positions: Option<Vec<_>> = network.sites.iter().map(|site| site.position).collect();
        let flat = |position: &Position| match *position {
            Position::Globe(location) => project(location),
            Position::Plane([east, north]) => [east, -north],
        };
        let Some(positions) = positions else { return Self::tiers(network) };
        let is_on_globe = positions.iter().all(|own| own.on_globe().is_some());
        let ground = if is_on_globe { Ground::Globe } else { Ground::Plane };
        Self::map(network, &positions.iter().map(flat).collect::<Vec<_>>(), ground)
    }

    /// Where a site's mark goes; `None` for one that has no place on a map.
    pub fn mark_of(&self, network: &Network, site: SiteId) -> Option<Pixel> {
        let pixel = [0, 1].map(|axis| self.places[site][axis] + self.offsets[site][axis]);
        Some(pixel).filter(|_| !(self.ground.is_map() && is_nowhere(network, site)))
    }

    fn map(network: &Network, projected: &[Pixel], ground: Ground) -> Self {
        let trade = |site: SiteId| {
            let rows = network.demand.index_axis(Axis(1), site.index());
            rows.iter().map(|row| row.quantity + row.returns).sum()
        };
        let sites: Vec<_> =
            network.sites.ids().map(|id| (projected[id.index()], trade(id))).collect();
        let ends = framed(&sites);
        let least_span = if ground == Ground::Globe { LEAST_SPAN } else { LEAST_SPAN_OF_PLANE };
        let fits = [0, 1].map(|axis| {
            (SIZE[axis] - 2.0 * MARGIN) / (ends[axis][1] - ends[axis][0]).max(least_span)
        });
        let pixel = |point: Pixel| {
            [0, 1].map(|axis| {
                SIZE[axis] / 2.0
                    + fits[0].min(fits[1]) * (point[axis] - (ends[axis][0] + ends[axis][1]) / 2.0)
            })
        };
        let offset = |site: SiteId| {
            let is_crowded = network.role(site) != Role::Customer
                && network.facilities().any(|other| {
                    other != site
                        && network.sites[other].position == network.sites[site].position
                        && !is_nowhere(network, other)
                });
            let turn = [3.5, 2.5, 4.0, 5.5, 0.0, 0.0, 1.2, 6.6][network.role(site) as usize]
                * std::f64::consts::FRAC_PI_4;
            let reach = if is_crowded { SPREAD } else { 0.0 };
            [reach * libm::cos(turn), -reach * libm::sin(turn)]
        };
        let countries = outlines()
            .take_while(|_| ground == Ground::Globe)
            .filter_map(|ring| clipped(ring.map(project).map(pixel)));
        let middle = ends.map(|[least, most]| (least + most) / 2.0);
        let km_from_middle = |point: Pixel| match ground {
            Ground::Globe => unproject(middle).great_circle_km(unproject(point)),
            _ => libm::hypot(point[0] - middle[0], point[1] - middle[1]),
        };
        let placed = |&point: &Pixel| {
            let own = pixel(point);
            let away = [0, 1].map(|axis| own[axis] - SIZE[axis] / 2.0);
            let excess = (0..2).map(|axis| away[axis].abs() / (SIZE[axis] / 2.0 - INSET));
            let excess = excess.fold(0.0, f64::max);
            if excess <= 1.0 {
                return (own, None);
            }
            let direction = away.map(|side| side / libm::hypot(away[0], away[1]));
            let pointer = Pointer { direction, km: km_from_middle(point) };
            ([0, 1].map(|axis| SIZE[axis] / 2.0 + away[axis] / excess), Some(pointer))
        };
        let (places, pointers): (Vec<_>, Vec<_>) = projected.iter().map(placed).unzip();
        Self {
            places: places.into_iter().collect(),
            pointers: pointers.into_iter().collect(),
            offsets: network.sites.ids().map(offset).collect(),
            ground,
            countries: countries.collect(),
            columns: Vec::new(),
        }
    }

    fn tiers(network: &Network) -> Self {
        let roles: Vec<_> = Role::ALL
            .into_iter()
            .filter(|&role| network.with_role(role).next().is_some())
            .collect();
        let columns: Vec<_> = roles
            .iter()
            .zip(0..)
            .map(|(&role, at)| (role, SIZE[0] * (f64::from(at) + 0.5) / roles.len() as f64))
            .collect();
        let mut places = network.sites.map(|_| [0.0; 2]);
        for &(role, x) in &columns {
            let count = network.with_role(role).count() as f64;
            network.with_role(role).zip(0..).for_each(|(site, at)| {
                places[site] =
                    [x, MARGIN + (SIZE[1] - 1.5 * MARGIN) * (f64::from(at) + 0.5) / count]
            });
        }
        let offsets = network.sites.map(|_| [0.0; 2]);
        let pointers = network.sites.map(|_| None);
        Self { places, offsets, pointers, ground: Ground::Tiers, countries: Vec::new(), columns }
    }
}

/// Whether it is the free source that stands in for a missing plant. Its coordinates mean nothing.
fn is_nowhere(network: &Network, id: SiteId) -> bool {
    let site = &network.sites[id];
    let mut lanes = network.lanes.iter().filter(|lane| lane.from == id);
    site.role == Role::Plant
        && site.name.trim_end_matches('*') == ADDED_SUPPLY
        && lanes.all(|lane| lane.unit_cost == 0.0 || network.role(lane.to) != Role::Distribution)
}

/// Sutherland and Hodgman's clipping; `None` if nothing is left.
fn clipped(ring: impl Iterator<Item = Pixel>) -> Option<Vec<Pixel>> {
    let mut ring: Vec<_> = ring.collect();
    for (axis, edge, sign) in
        [(0, -2.0, 1.0), (0, SIZE[0] + 2.0, -1.0), (1, -2.0, 1.0), (1, SIZE[1] + 2.0, -1.0)]
    {
        let mut before = *ring.last()?;
        for point in std::mem::take(&mut ring) {
            let [from, to] = [before, point].map(|point| sign * (point[axis] - edge));
            if (from >= 0.0) != (to >= 0.0) {
                ring.push(
                    [0, 1].map(|axis| {
                        before[axis] + (point[axis] - before[axis]) * from / (from - to)
                    }),
                );
            }
            ring.extend((to >= 0.0).then_some(point));
            before = point;
        }
    }
    ring.dedup_by(|a, b| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < 1.0);
    (ring.len() > 2).then_some(ring)
}

/// A role's colour, and the corners of its mark within the square from -1 to 1. No corners is a dot.
pub fn mark(role: Role) -> ([u8; 3], &'static [Pixel]) {
    match role {
        Role::Supplier => ([110, 90, 60], &[[-1.0, -1.0], [1.1, 0.0], [-1.0, 1.0]]),
        Role::Plant => (
            [31, 41, 51],
            &[[-1.0, 1.0], [-1.0, -0.3], [-0.3, -1.0], [-0.3, -0.3], [1.0, -1.1], [1.0, 1.0]],
        ),
        Role::Distribution => {
            ([0, 114, 178], &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]])
        }
        Role::Retailer => {
            ([86, 180, 233], &[[-0.9, 1.0], [-0.9, -0.2], [0.0, -1.1], [0.9, -0.2], [0.9, 1.0]])
        }
        Role::Customer => ([90, 102, 115], &[]),
        Role::Collection => ([0, 140, 100], &[[0.0, -1.15], [1.1, 0.9], [-1.1, 0.9]]),
        Role::Recovery => ([176, 84, 138], &[[0.0, -1.2], [1.2, 0.0], [0.0, 1.2], [-1.2, 0.0]]),
        Role::Disposal => ([190, 130, 0], &[[0.0, 1.15], [1.1, -0.9], [-1.1, -0.9]]),
    }
}

pub const MODE_COLOURS: [[u8; 3]; 6] =
    [[170, 51, 119], [204, 136, 0], [68, 68, 68], [34, 170, 204], [119, 85, 204], [136, 153, 34]];

/// `None` for the mode with no name.
pub fn mode_colour(mode: ModeId) -> Option<[u8; 3]> {
    mode.index().checked_sub(1).map(|named| MODE_COLOURS[named % MODE_COLOURS.len()])
}

/// Whether a lane between two roles is part of the way back.
pub fn is_return(from: Role, to: Role) -> bool {
    matches!(from, Role::Customer | Role::Collection | Role::Recovery)
        || matches!(to, Role::Collection | Role::Disposal)
        || (from, to) == (Role::Distribution, Role::Recovery)
}
