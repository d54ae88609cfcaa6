//! Where sites stand in a picture: on a map, or without coordinates in a column for each role.

use ndarray::Axis;

use super::framing::framed;
use super::text::grouped;
use crate::input::ADDED_SUPPLY;
use crate::model::{Id, IdVec, Location, ModeId, Network, Role, SiteId};

pub const SIZE: [f64; 2] = [760.0, 600.0];
pub const CREDIT: &str = "Outlines: Natural Earth";
const OUTLINES: &str = include_str!("outlines.txt");
const STEPS_PER_DEGREE: f64 = 50.0;
const MARGIN: f64 = 34.0;
/// In degrees, so that a single town still gets some country around it.
const LEAST_SPAN: f64 = 0.5;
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
    pub is_map: bool,
    /// Closed rings, cut off just outside the picture.
    pub countries: Vec<Vec<Pixel>>,
    /// Each role's column, in a tier diagram.
    pub columns: Vec<(Role, f64)>,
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
        format!(", {} km", grouped((self.km / 100.0).round().max(1.0) * 100.0))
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
        match network
            .sites
            .iter()
            .map(|site| site.location.map(project))
            .collect::<Option<Vec<_>>>()
        {
            Some(projected) => Self::map(network, &projected),
            None => Self::tiers(network),
        }
    }

    /// Where a site's mark goes; `None` for one that has no place on a map.
    pub fn mark_of(&self, network: &Network, site: SiteId) -> Option<Pixel> {
        let pixel = [0, 1].map(|axis| self.places[site][axis] + self.offsets[site][axis]);
        Some(pixel).filter(|_| !(self.is_map && is_nowhere(network, site)))
    }

    fn map(network: &Network, projected: &[Pixel]) -> Self {
        let trade = |site: SiteId| {
            let rows = network.demand.index_axis(Axis(1), site.index());
            rows.iter().map(|row| row.quantity + row.returns).sum()
        };
        let sites: Vec<_> =
            network.sites.ids().map(|id| (projected[id.index()], trade(id))).collect();
        let ends = framed(&sites);
        let fits = [0, 1].map(|axis| {
            (SIZE[axis] - 2.0 * MARGIN) / (ends[axis][1] - ends[axis][0]).max(LEAST_SPAN)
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
                        && network.sites[other].location == network.sites[site].location
                        && !is_nowhere(network, other)
                });
            let turn = [3.5, 2.5, 4.0, 5.5, 0.0, 0.0, 1.2, 6.6][network.role(site) as usize]
                * std::f64::consts::FRAC_PI_4;
            let reach = if is_crowded { SPREAD } else { 0.0 };
            [reach * libm::cos(turn), -reach * libm::sin(turn)]
        };
        let countries = OUTLINES
            .lines()
            .filter(|line| !line.starts_with('#'))
            .filter_map(|line| clipped(ring(line).map(pixel)));
        let middle = unproject(ends.map(|[least, most]| (least + most) / 2.0));
        let placed = |&point: &Pixel| {
            let own = pixel(point);
            let away = [0, 1].map(|axis| own[axis] - SIZE[axis] / 2.0);
            let excess = (0..2).map(|axis| away[axis].abs() / (SIZE[axis] / 2.0 - INSET));
            let excess = excess.fold(0.0, f64::max);
            if excess <= 1.0 {
                return (own, None);
            }
            let direction = away.map(|side| side / libm::hypot(away[0], away[1]));
            let pointer = Pointer { direction, km: middle.great_circle_km(unproject(point)) };
            ([0, 1].map(|axis| SIZE[axis] / 2.0 + away[axis] / excess), Some(pointer))
        };
        let (places, pointers): (Vec<_>, Vec<_>) = projected.iter().map(placed).unzip();
        Self {
            places: places.into_iter().collect(),
            pointers: pointers.into_iter().collect(),
            offsets: network.sites.ids().map(offset).collect(),
            is_map: true,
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
        Self { places, offsets, pointers, is_map: false, countries: Vec::new(), columns }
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

fn ring(line: &str) -> impl Iterator<Item = Pixel> {
    let mut steps = line.split(' ').filter_map(|step| step.parse::<i32>().ok());
    let mut at = [0, 0];
    std::iter::from_fn(move || {
        at = [at[0] + steps.next()?, at[1] + steps.next()?];
        let [longitude, latitude] = at.map(|steps| f64::from(steps) / STEPS_PER_DEGREE);
        Some(project(Location { latitude, longitude }))
    })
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
