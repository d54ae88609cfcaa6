//! What the checker finds a plan to cost and to achieve.

use ndarray::Array2;

use super::{DelayMeasure, IdVec, PeriodId, Point};

/// Cost by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CostParts {
    pub opening: f64,
    pub operating: f64,
    pub expansion: f64,
    /// Positive; it is taken off the total.
    pub hybrid_savings: f64,
    pub transport: f64,
    pub processing: f64,
}

impl CostParts {
    /// For people, in the order of [`Self::signed`].
    pub const LABELS: [&str; 6] =
        ["Opening", "Operating", "Expansion", "Hybrid savings", "Transport", "Processing"];

    /// The parts as they enter the total.
    pub fn signed(&self) -> [f64; 6] {
        let saved = 0.0 - self.hybrid_savings;
        [self.opening, self.operating, self.expansion, saved, self.transport, self.processing]
    }

    pub fn total(&self) -> f64 {
        self.signed().iter().sum()
    }

    fn plus(self, other: &Self) -> Self {
        Self {
            opening: self.opening + other.opening,
            operating: self.operating + other.operating,
            expansion: self.expansion + other.expansion,
            hybrid_savings: self.hybrid_savings + other.hybrid_savings,
            transport: self.transport + other.transport,
            processing: self.processing + other.processing,
        }
    }
}

/// The units that reach, or leave, customers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Service {
    pub units: f64,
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
    pub delivery: Service,
    pub collection: Service,
    /// Volume handled, by site and period.
    pub loads: Array2<f64>,
}

impl Account {
    pub fn parts(&self) -> CostParts {
        self.by_period.iter().fold(CostParts::default(), CostParts::plus)
    }

    pub fn point(&self, measure: DelayMeasure) -> Point {
        let delay = match measure {
            DelayMeasure::Total => self.total_delay,
            DelayMeasure::Worst => self.worst_delay,
        };
        Point { cost: self.parts().total(), delay }
    }

    /// The share of delivered and collected units that meet their target.
    pub fn on_time_share(&self) -> Option<f64> {
        let units = self.delivery.units + self.collection.units;
        (units > 0.0).then(|| (self.delivery.on_time + self.collection.on_time) / units)
    }
}
