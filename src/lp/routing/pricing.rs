//! How cost and impact become one value.

use crate::formulation::Layer;
use crate::model::Point;

/// What a routing minimises, and on which lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pricing {
    /// The cost of one unit of impact.
    pub weight: f64,
    /// Lanes with more delay per unit than this are banned. Infinite if none is.
    pub most_delay: f64,
}

impl Pricing {
    pub const COST_ONLY: Self = Self::weighted(0.0);

    pub const fn weighted(weight: f64) -> Self {
        Self { weight, most_delay: f64::INFINITY }
    }

    pub const fn within(most_delay: f64) -> Self {
        Self { weight: 0.0, most_delay }
    }

    /// The same for a layer's terms, which are for a lot rather than a unit.
    #[inline]
    pub fn for_layer(self, layer: &Layer) -> Self {
        Self { most_delay: self.most_delay * layer.lot.units, ..self }
    }

    /// The value of a lane or a plan; infinite if it may not be used.
    #[inline]
    pub fn of(self, terms: Point) -> f64 {
        if terms.impact > self.most_delay {
            f64::INFINITY
        } else {
            terms.cost + self.weight * terms.impact
        }
    }
}

/// A limit that bans a lane with this delay, and no faster one.
pub fn just_under(delay: f64) -> f64 {
    delay * (1.0 - 1e-7)
}

/// A tiny, fixed, random addition to every cost. It breaks the ties on which pivots would stall.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Perturbation {
    /// The largest addition; zero for none.
    pub size: f64,
}

impl Perturbation {
    #[inline]
    pub fn activity(self, activity: usize, cost: f64) -> f64 {
        self.add(!(activity as u64), cost)
    }

    #[inline]
    pub fn lane(self, group: usize, server: usize, value: f64) -> f64 {
        self.add((group as u64) << 24 | server as u64, value)
    }

    #[inline]
    fn add(self, key: u64, value: f64) -> f64 {
        if self.size == 0.0 {
            return value;
        }
        // Two rounds of multiplying and folding, as in SplitMix64, leave no linear pattern.
        let mixed = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        value + self.size * (f64::from((mixed >> 32) as u32) / f64::from(u32::MAX))
    }
}
