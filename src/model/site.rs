//! A site's own figures.

use std::collections::BTreeMap;

use super::{
    BlockId, Id, IdVec, Outlet, PeriodId, Position, Process, ProductId, Role, SafetyStock, Stock,
    StockStage,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub name: String,
    pub role: Role,
    pub status: Status,
    /// It was open before the first period, so its opening is no decision and costs nothing.
    pub is_existing: bool,
    /// Volume per period before expansion; infinite if unlimited.
    pub capacity: f64,
    pub expansion_size: f64,
    /// Set if the site may close. Negative if it is sold.
    pub closing_cost: Option<f64>,
    /// The least volume in each open period.
    pub min_throughput: f64,
    /// For each open period.
    pub operating_co2: f64,
    /// Sorted by input. A product with none comes out as itself.
    pub yields: Vec<Yield>,
    /// In place of yields, and at a plant of making goods by itself.
    pub processes: Vec<Process>,
    /// The years that an opening or a step lasts, if it is worth something at the end.
    pub life: Option<f64>,
    /// The share of the site that works, where that is below 1.
    pub outages: BTreeMap<BlockId, f64>,
    /// What it may hold from one period to the next.
    pub stock: BTreeMap<(StockStage, ProductId), Stock>,
    /// The most volume in stock; infinite if unlimited.
    pub storage: f64,
    /// Only at a distribution site.
    pub safety_stock: Option<SafetyStock>,
    pub outlet: Option<Outlet>,
    pub scrap_rate: Option<f64>,
    /// Set if the site may dispose of scrap itself.
    pub scrap_cost: Option<f64>,
    pub return_share: f64,
    pub position: Option<Position>,
    /// A plant with a supplier lane makes nothing from nothing.
    pub is_supplied: bool,
    /// For each of the first periods, whose design is decided: its steps, or `None` while closed.
    pub decided: Vec<Option<u32>>,
    pub in_period: IdVec<PeriodId, PeriodTerms>,
    /// The usual terms, and those that take their place in one period. See [`Self::terms`].
    pub for_product: IdVec<ProductId, ProductTerms>,
    pub dated_terms: BTreeMap<(PeriodId, ProductId), ProductTerms>,
}

/// Whether a site's opening is ours to decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Candidate,
    /// In the first period and all after it, as far as it may not close.
    Open,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodTerms {
    /// Zero for an existing site.
    pub opening_cost: f64,
    pub operating_cost: f64,
    pub expansion_cost: f64,
    pub max_expansions: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProductTerms {
    pub unit_cost: f64,
    /// Per period; infinite if unlimited.
    pub max_units: f64,
    /// For each unit handled. Negative for a credit.
    pub co2: f64,
    /// Set if the site may sell what it recovers. Negative for a fee.
    pub resale_price: Option<f64>,
}

/// At a recovery site, each unit of `input` becomes so many of `output`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Yield {
    pub input: ProductId,
    pub output: ProductId,
    pub quantity: f64,
}

impl Site {
    #[inline]
    pub fn terms(&self, period: PeriodId, product: ProductId) -> &ProductTerms {
        self.dated_terms.get(&(period, product)).unwrap_or(&self.for_product[product])
    }

    /// Those of every product and period.
    pub fn all_terms(&self) -> impl Iterator<Item = &ProductTerms> {
        self.for_product.iter().chain(self.dated_terms.values())
    }

    pub fn all_terms_mut(&mut self) -> impl Iterator<Item = &mut ProductTerms> {
        self.for_product.iter_mut().chain(self.dated_terms.values_mut())
    }

    /// The share of the site that works.
    pub fn availability(&self, block: BlockId) -> f64 {
        self.outages.get(&block).copied().unwrap_or(1.0)
    }

    /// What an outage leaves of a limit. With nothing available that is nothing, even of no limit.
    pub fn available(&self, block: BlockId, limit: f64) -> f64 {
        match self.availability(block) {
            0.0 => 0.0,
            share => share * limit,
        }
    }

    /// The capacity that it takes to handle a volume, which is more in an outage.
    pub fn capacity_taken(&self, block: BlockId, volume: f64) -> f64 {
        match self.availability(block) {
            0.0 => volume,
            share => volume / share,
        }
    }

    /// Whether handling or a process here takes CO2 off the total.
    pub fn has_credits(&self) -> bool {
        self.all_terms().any(|terms| terms.co2 < 0.0)
            || self.processes.iter().any(|own| own.co2 < 0.0)
    }

    /// The most expansion steps that the site can have taken up to and including a period.
    pub fn most_steps_by(&self, period: PeriodId) -> u64 {
        self.in_period.iter().take(period.index() + 1).map(|t| u64::from(t.max_expansions)).sum()
    }

    /// The capacity when open, after so many expansion steps.
    pub fn capacity_after(&self, steps: u64) -> f64 {
        self.capacity + steps as f64 * self.expansion_size
    }

    /// The capacity that the site has whatever is decided.
    pub fn standing_capacity(&self) -> f64 {
        if self.status == Status::Open { self.capacity } else { 0.0 }
    }

    /// The capacity if the site opens at once and takes every step.
    pub fn full_capacity(&self, period: PeriodId) -> f64 {
        match self.status {
            Status::Closed => 0.0,
            _ => self.capacity_after(self.most_steps_by(period)),
        }
    }
}
