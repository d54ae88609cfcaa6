//! How a weight on CO2 reaches the routed decoder, which knows two objectives: as a charge on CO2.
//!
//! A charge needs a model of its own, so there is a ladder of a few, and a weight takes the nearest rung.

use super::weights::Shares;
use crate::formulation::rules::handling::{full_unit_co2, full_unit_cost};
use crate::front::surface::SurfacePoint;
use crate::model::{Measure, Network};

/// As multiples of the charge at which the CO2 of the lanes is worth as much as their cost.
const RUNGS: [f64; 5] = [0.125, 0.5, 2.0, 8.0, 100.0];

/// The charges above zero, rising. Rung 0 has no charge, and rung 1 the first of these.
pub struct Ladder(Vec<f64>);

impl Ladder {
    /// It has only rung 0, unless CO2 is a third objective.
    pub fn new(network: &Network, measure: Measure) -> Self {
        if !measure.is_surface() || !network.has_co2() {
            return Self(Vec::new());
        }
        let period = network.last_period();
        let lanes = || network.lanes.iter().filter(|lane| lane.runs_in(period));
        let cost: f64 = lanes().map(|lane| full_unit_cost(network, period, lane).abs()).sum();
        let co2: f64 = lanes().map(|lane| full_unit_co2(network, period, lane).abs()).sum();
        let usual = Some(cost / co2).filter(|charge| charge.is_normal()).unwrap_or(1.0);
        Self(RUNGS.map(|multiple| multiple * usual).into())
    }

    /// Those of the rungs from 1 up.
    pub fn networks(&self, network: &Network) -> Vec<Network> {
        self.0.iter().map(|&charge| network.clone().with_co2_charge(charge)).collect()
    }

    /// For weights on objectives that are scaled to these ranges.
    pub fn rung(&self, shares: Shares, ranges: Option<[SurfacePoint; 2]>) -> usize {
        let [least, most] = ranges.unwrap_or_default();
        let slope = (most.cost - least.cost) / (most.co2 - least.co2);
        let on_cost = (1.0 - shares.co2) * (1.0 - shares.impact);
        let charge = match shares.co2 {
            1.0 => f64::INFINITY,
            share => slope * share / on_cost,
        };
        // A rung serves from half its charge up.
        self.0.partition_point(|&own| own / 2.0 <= charge)
    }
}
