//! What the checker finds a plan to cost and to achieve.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::Array2;

use super::{
    DelayMeasure, IdVec, Measure, Network, PeriodId, Point, ProductId, Role, ScenarioId, SiteId,
};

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
    /// Of what is delivered at a price. It is taken off the total.
    pub sales_revenue: f64,
    pub holding: f64,
    pub safety_stock: f64,
}

impl CostParts {
    /// For people, in the order of [`Self::signed`].
    pub const LABELS: [&str; 13] = [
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
        "Sales revenue",
        "Holding",
        "Safety stock",
    ];

    /// Those that are taken off the total.
    pub const GAINS: [&str; 3] = [Self::LABELS[3], Self::LABELS[8], Self::LABELS[10]];

    /// The parts as they enter the total.
    pub fn signed(&self) -> [f64; 13] {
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
            0.0 - self.sales_revenue,
            self.holding,
            self.safety_stock,
        ]
    }

    /// The places in [`Self::LABELS`] of the six parts that every network has, and of those that
    /// this one's rules add.
    pub fn used_by(network: &Network) -> Vec<usize> {
        let added = [
            network.allows_closing(),
            network.allows_shortage(),
            network.allows_resale(),
            network.periods.ids().any(|period| network.co2_price(period) > 0.0),
            network.has_sales(),
            network.has_stock(),
            network.has_safety_stock(),
        ];
        let is_used = [true; 6].into_iter().chain(added);
        is_used.enumerate().filter_map(|(place, is_used)| is_used.then_some(place)).collect()
    }

    /// What is paid for opening and expanding, less the hybrids' savings.
    pub fn investment(&self) -> f64 {
        self.opening + self.expansion - self.hybrid_savings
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
            sales_revenue: self.sales_revenue + factor * other.sales_revenue,
            holding: self.holding + factor * other.holding,
            safety_stock: self.safety_stock + factor * other.safety_stock,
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

    /// `None` if nothing is due.
    pub fn on_time_share(&self) -> Option<f64> {
        let due = self.units + self.missed;
        (due > 0.0).then(|| self.on_time / due)
    }

    pub(super) fn add(&mut self, other: Self, factor: f64) {
        self.units += factor * other.units;
        self.missed += factor * other.missed;
        self.on_time += factor * other.on_time;
        self.time += factor * other.time;
    }
}

/// What a plan achieves: in one scenario, or as expected over all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Performance {
    pub total_delay: f64,
    pub worst_delay: f64,
    /// Weighted, as the delays are.
    pub late_units: f64,
    pub co2: f64,
    pub delivery: Service,
    pub collection: Service,
}

impl Performance {
    pub fn delay(&self, measure: DelayMeasure) -> f64 {
        match measure {
            DelayMeasure::Total => self.total_delay,
            DelayMeasure::Worst => self.worst_delay,
            DelayMeasure::Late => self.late_units,
        }
    }

    /// What is traded against cost.
    pub fn second(&self, measure: Measure) -> f64 {
        if measure.is_co2() { self.co2 } else { self.delay(measure.delay) }
    }

    /// The share of the units to deliver and to collect that meet their target.
    pub fn on_time_share(&self) -> Option<f64> {
        let mut both = self.delivery;
        both.add(self.collection, 1.0);
        both.on_time_share()
    }

    /// The share of deliveries that is on time, or of collections where nothing is delivered.
    pub fn service_level(&self) -> Option<f64> {
        self.delivery.on_time_share().or(self.collection.on_time_share())
    }

    pub(super) fn add(&mut self, other: &Self, weight: f64) {
        self.total_delay += weight * other.total_delay;
        self.worst_delay = self.worst_delay.max(other.worst_delay);
        self.late_units += weight * other.late_units;
        self.co2 += weight * other.co2;
        self.delivery.add(other.delivery, weight);
        self.collection.add(other.collection, weight);
    }
}

/// The figures of a valid plan, recomputed from its design and flows.
#[derive(Clone, Debug, PartialEq)]
pub struct Account {
    pub by_period: IdVec<PeriodId, CostParts>,
    pub expected: Performance,
    /// The whole cost and the performance, if that scenario comes true.
    pub by_scenario: IdVec<ScenarioId, (f64, Performance)>,
    /// Volume handled, by site and block.
    pub loads: Array2<f64>,
    /// What leaves collection and recovery sites on no lane: the units sold, and those that they
    /// dispose of themselves. Expected, and over all years.
    pub sold: BTreeMap<(Role, ProductId), f64>,
    pub dumped: BTreeMap<ProductId, f64>,
    /// The sites that have stock at some time.
    pub holders: BTreeSet<SiteId>,
}

impl Account {
    pub fn parts(&self) -> CostParts {
        self.by_period.iter().fold(CostParts::default(), |sum, parts| sum.plus(1.0, parts))
    }

    pub fn point(&self, measure: Measure) -> Point {
        Point { cost: self.parts().total(), impact: self.expected.second(measure) }
    }
}
