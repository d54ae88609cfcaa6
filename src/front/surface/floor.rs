//! A proven bound for every pair of limits.

use super::LimitPair;
use crate::front::Floor;

/// The share of a charge on CO2 that is left out of a bound, for rounding error.
const CHARGE_NOISE: f64 = 1e-8;

/// The floor of a front of cost against delay, in which CO2 has a charge and may have a cap.
///
/// A plan within the cap has `cost + charge × CO2 ≥ floor(delay)`. So within a limit on CO2 that
/// is no higher than the cap, none costs less than `floor(delay) − charge × limit`.
#[derive(Clone, Debug, PartialEq)]
pub struct SliceFloor {
    pub co2_charge: f64,
    /// Infinite if there is none.
    pub co2_cap: f64,
    pub floor: Floor,
}

impl SliceFloor {
    /// No plan within both limits costs less.
    pub fn at(&self, limits: LimitPair) -> Option<f64> {
        let charged = if self.co2_charge == 0.0 { 0.0 } else { self.co2_charge * limits.co2 };
        let floor = self.floor.at(limits.delay).filter(|_| limits.co2 <= self.co2_cap)?;
        Some(floor - charged - CHARGE_NOISE * charged.abs()).filter(|bound| bound.is_finite())
    }
}

/// The highest of some floors.
pub fn bound_within(floors: &[SliceFloor], limits: LimitPair) -> Option<f64> {
    floors.iter().filter_map(|floor| floor.at(limits)).reduce(f64::max)
}
