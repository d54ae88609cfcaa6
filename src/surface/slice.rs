//! One front of cost against delay, which cuts through the surface.

use crate::front::Floor;
use crate::front::surface::{LimitPair, SliceFloor, SurfacePoint};
use crate::model::{Network, Point};

/// The floor of a search against CO2 is kept at so many of its corners, and as many even steps.
const CAPS_OF_FLOOR: usize = 150;

/// One search with two objectives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    AgainstDelay(Slice),
    /// With no regard for delay. It finds the designs that no charge on CO2 makes the best.
    AgainstCo2,
}

impl Step {
    pub fn slice(self) -> Slice {
        if let Self::AgainstDelay(slice) = self { slice } else { Slice::PLAIN }
    }
}

/// A floor of cost against CO2, as floors that each hold under one cap at any delay.
pub fn capped_floors(floor: &Floor) -> Vec<SliceFloor> {
    let corners = floor.points().iter().map(|point| point.impact).filter(|co2| co2.is_finite());
    let corners: Vec<_> = corners.collect();
    let (Some(&least), Some(&most)) = (corners.first(), corners.last()) else { return Vec::new() };
    let step = |at: usize| least + (most - least) * at as f64 / CAPS_OF_FLOOR as f64;
    let mut caps: Vec<_> = (1..CAPS_OF_FLOOR).map(step).collect();
    caps.extend(corners.iter().step_by(corners.len().div_ceil(CAPS_OF_FLOOR)));
    caps.sort_by(|a, b| b.total_cmp(a));
    let mut costs: Vec<_> =
        caps.into_iter().filter_map(|cap| Some((cap, floor.at(cap)?))).collect();
    costs.dedup_by(|tighter, looser| tighter.1 <= looser.1);
    let flat = |cost: f64| Floor::new(vec![Point { cost, impact: f64::INFINITY }]);
    // Where the floor jumps, rounding error must not bring the cheaper plan within the cap.
    let capped = |(cap, cost): (f64, f64)| SliceFloor {
        co2_charge: 0.0,
        co2_cap: cap - 1e-9 * cap.abs(),
        floor: flat(cost),
    };
    costs.into_iter().map(capped).collect()
}

/// How CO2 enters a search that has only two objectives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    pub co2_charge: f64,
    /// Infinite if there is none.
    pub co2_cap: f64,
}

impl Slice {
    pub const PLAIN: Self = Self::charged(0.0);

    pub const fn charged(co2_charge: f64) -> Self {
        Self { co2_charge, co2_cap: f64::INFINITY }
    }

    pub fn of(self, network: &Network) -> Network {
        network.clone().with_co2_charge(self.co2_charge).with_total_co2_cap(self.co2_cap)
    }

    /// A plan's cost in it; infinite if it is over the cap.
    pub fn cost_of(self, point: SurfacePoint) -> f64 {
        if point.co2 <= self.co2_cap {
            point.cost + self.co2_charge * point.co2
        } else {
            f64::INFINITY
        }
    }

    /// The bound within two limits, if no plan within that delay costs less than `least` in it.
    pub fn bound(self, least: f64, limits: LimitPair) -> f64 {
        if limits.co2 <= self.co2_cap {
            least - self.co2_charge * limits.co2
        } else {
            f64::NEG_INFINITY
        }
    }

    pub fn with_floor(self, floor: Floor) -> SliceFloor {
        SliceFloor { co2_charge: self.co2_charge, co2_cap: self.co2_cap, floor }
    }
}
