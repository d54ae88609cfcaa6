//! What the checker finds a plan to cost and to achieve.

use ndarray::Array2;

use super::{DelayMeasure, IdVec, Measure, Network, PeriodId, Point};

/// Cost by kind: discounted, and expected over the scenarios.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CostParts {
    pub opening: f64,
    pub operating: f64,
    pub expansion: f64,
    /// It is taken off the total.
    pub hybrid_savings: f64,
    pub transport: f64,
    pub processing: f64,
    pub closing: f64,
    /// Of unmet demand and of returns that are left.
    pub shortage: f64,
    /// It is taken off the total.
    pub resale_revenue: f64,
    pub co2: f64,
}

impl CostParts {
    /// For people, in the order of [`Self::signed`].
    pub const LABELS: [&str; 10] = [
        "Opening",
        "Operating",
        "Expansion",
        "Hybrid savings",
        "Transport",
        "Processing",
        "Closing",
        "Shortage",
        "Resale revenue",
        "CO2 charge",
    ];

    /// Those that are taken off the total.
    pub const GAINS: [&str; 2] = [Self::LABELS[3], Self::LABELS[8]];

    /// The parts as they enter the total.
    pub fn signed(&self) -> [f64; 10] {
        [
            self.opening,
            self.operating,
            self.expansion,
            0.0 - self.hybrid_savings,
            self.transport,
            self.processing,
            self.closing,
            self.shortage,
            0.0 - self.resale_revenue,
            self.co2,
        ]
    }

    /// The places in [`Self::LABELS`] of the six parts that every network has, and of those that
    /// this one's rules add.
    pub fn used_by(network: &Network) -> Vec<usize> {
        let added = [
            network.allows_closing(),
            network.allows_shortage(),
            network.allows_resale(),
            network.settings.co2_price > 0.0,
        ];
        let is_used = [true; 6].into_iter().chain(added);
        is_used.enumerate().filter_map(|(place, is_used)| is_used.then_some(place)).collect()
    }

    pub fn total(&self) -> f64 {
        self.signed().iter().sum()
    }

    /// With a multiple of other parts added.
    pub(super) fn plus(self, factor: f64, other: &Self) -> Self {
        Self {
            opening: self.opening + factor * other.opening,
            operating: self.operating + factor * other.operating,
            expansion: self.expansion + factor * other.expansion,
            hybrid_savings: self.hybrid_savings + factor * other.hybrid_savings,
            transport: self.transport + factor * other.transport,
            processing: self.processing + factor * other.processing,
            closing: self.closing + factor * other.closing,
            shortage: self.shortage + factor * other.shortage,
            resale_revenue: self.resale_revenue + factor * other.resale_revenue,
            co2: self.co2 + factor * other.co2,
        }
    }
}

/// The units that reach, or leave, customers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Service {
    pub units: f64,
    /// Those that should have, but are left out.
    pub missed: f64,
    pub on_time: f64,
    /// Lane time summed over the units.
    pub time: f64,
}

impl Service {
    pub fn mean_time(&self) -> Option<f64> {
        (self.units > 0.0).then(|| self.time / self.units)
    }
}

/// The figures of a valid plan, recomputed from its design and flows.
#[derive(Clone, Debug, PartialEq)]
pub struct Account {
    pub by_period: IdVec<PeriodId, CostParts>,
    pub total_delay: f64,
    pub worst_delay: f64,
    /// Weighted, as the delays are.
    pub late_units: f64,
    pub co2: f64,
    pub delivery: Service,
    pub collection: Service,
    /// Volume handled, by site and block.
    pub loads: Array2<f64>,
}

impl Account {
    pub fn parts(&self) -> CostParts {
        self.by_period.iter().fold(CostParts::default(), |sum, parts| sum.plus(1.0, parts))
    }

    pub fn delay(&self, measure: DelayMeasure) -> f64 {
        match measure {
            DelayMeasure::Total => self.total_delay,
            DelayMeasure::Worst => self.worst_delay,
            DelayMeasure::Late => self.late_units,
        }
    }

    pub fn point(&self, measure: Measure) -> Point {
        let delay = if measure.is_co2() { self.co2 } else { self.delay(measure.delay) };
        Point { cost: self.parts().total(), delay }
    }

    /// The share of the units to deliver and to collect that meet their target.
    pub fn on_time_share(&self) -> Option<f64> {
        let due = |service: Service| service.units + service.missed;
        let units = due(self.delivery) + due(self.collection);
        (units > 0.0).then(|| (self.delivery.on_time + self.collection.on_time) / units)
    }
}
