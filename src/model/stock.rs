//! What a site may hold from one period to the next.

use super::{BlockId, Id, Network, PeriodId, ProductId, Role, Site, SiteId};

/// Where in a site stock lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum StockStage {
    /// It has arrived, and is not yet handled.
    Before,
    /// It is handled, and could be sent.
    After,
}

/// One product at one stage of one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StockId {
    pub site: SiteId,
    pub stage: StockStage,
    pub product: ProductId,
}

/// The terms of one stock, in units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stock {
    /// For each unit at the end of a period, the last one too.
    pub holding_cost: f64,
    /// At the end of each period but the last; infinite if unlimited.
    pub max_units: f64,
    /// At the start of the first period, and at the end of the last.
    pub initial: f64,
    pub closing: f64,
}

impl StockStage {
    pub const ALL: [Self; 2] = [Self::Before, Self::After];

    pub fn name(self) -> &'static str {
        match self {
            Self::Before => "before",
            Self::After => "after",
        }
    }

    pub fn exists_at(self, role: Role) -> bool {
        match self {
            Self::Before => matches!(role, Role::Plant | Role::Collection | Role::Recovery),
            Self::After => !matches!(role, Role::Disposal | Role::Customer),
        }
    }

    /// The stage whose stock makes what a role handles differ from what its lanes carry.
    pub fn beside_handling(role: Role) -> Self {
        if role.is_source() { Self::After } else { Self::Before }
    }
}

impl Site {
    /// Whether it may hold any product at a stage.
    #[inline]
    pub fn has_store(&self, stage: StockStage) -> bool {
        !self.stock.is_empty() && self.stock.keys().any(|key| key.0 == stage)
    }
}

impl Network {
    pub fn has_stock(&self) -> bool {
        self.sites.iter().any(|site| !site.stock.is_empty())
    }

    pub fn stock(&self, id: StockId) -> Option<&Stock> {
        self.sites[id.site].stock.get(&(id.stage, id.product))
    }

    pub fn stocks_at(&self, site: SiteId) -> impl Iterator<Item = (StockId, &Stock)> + Clone {
        let stocks = self.sites[site].stock.iter();
        stocks.map(move |(&(stage, product), stock)| (StockId { site, stage, product }, stock))
    }

    pub fn stocks(&self) -> impl Iterator<Item = (StockId, &Stock)> + Clone {
        self.sites.ids().flat_map(|site| self.stocks_at(site))
    }

    /// What a block must end with, if it is of the last period.
    pub fn final_stocks(&self, block: BlockId) -> impl Iterator<Item = (StockId, f64)> {
        let is_last = self.period_of(block) == self.last_period();
        is_last.then(|| self.stocks()).into_iter().flatten().map(|(id, stock)| (id, stock.closing))
    }

    /// The volume of a site's stocks, if each has the units that `units` gives for it.
    pub fn stock_volume(&self, site: SiteId, units: impl Fn(&Stock) -> f64) -> f64 {
        self.stocks_at(site)
            .map(|(id, stock)| units(stock) * self.products[id.product].volume)
            .sum()
    }

    /// The periods in which a site must be open, as it starts or ends with stock.
    pub fn stocked_periods(&self, site: SiteId) -> impl Iterator<Item = PeriodId> + use<> {
        let stocks = || self.sites[site].stock.values();
        let first = stocks().any(|stock| stock.initial > 0.0).then_some(PeriodId::new(0));
        let last = stocks().any(|stock| stock.closing > 0.0).then_some(self.last_period());
        first.into_iter().chain(last)
    }

    /// The block of the period before, in the same scenario.
    pub fn block_before(&self, block: BlockId) -> Option<BlockId> {
        block.index().checked_sub(self.scenarios.len()).map(BlockId::new)
    }

    /// A block, and the later ones whose flows depend on it through stock.
    pub fn linked_from(&self, block: BlockId) -> Vec<BlockId> {
        let later = self.blocks().skip(block.index()).step_by(self.scenarios.len());
        later.take(if self.has_stock() { usize::MAX } else { 1 }).collect()
    }

    /// Sets of blocks whose flows depend on no other set's. A cap on total CO2 makes one set of all.
    /// Each goes scenario by scenario, and within one in time order.
    pub fn linked_blocks(&self) -> Vec<Vec<BlockId>> {
        let firsts =
            self.blocks().filter(|&own| !self.has_stock() || self.block_before(own).is_none());
        let sets: Vec<_> = firsts.map(|first| self.linked_from(first)).collect();
        if self.settings.max_total_co2.is_finite() { vec![sets.concat()] } else { sets }
    }
}
