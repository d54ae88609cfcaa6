//! The rules of what a site holds at the start and the end of a block.

use super::is_over;
use super::operations::Operations;
use crate::model::{ProductId, SiteId, StockId, StockStage};

impl Operations<'_, '_> {
    /// The units at the block's start, and at its end.
    pub(super) fn held(&self, site: SiteId, stage: StockStage, product: ProductId) -> [f64; 2] {
        let id = StockId { site, stage, product };
        match self.network.stock(id) {
            Some(_) => {
                [self.plan.opening_stock(self.network, self.block, id), self.flows.units_held(id)]
            }
            None => [0.0; 2],
        }
    }

    pub(super) fn unknown_stock(&mut self) {
        let network = self.network;
        for (id, _) in self.flows.stock().iter().filter(|own| network.stock(own.0).is_none()) {
            let what = format!("it may hold no stock {} handling", id.stage.name());
            self.fault((id.site, Some(id.product)), what);
        }
    }

    pub(super) fn storage(&mut self, site: SiteId) {
        let network = self.network;
        let mut volume = 0.0;
        for (id, stock) in network.stocks_at(site) {
            let place = (site, Some(id.product));
            let [start, end] = self.held(site, id.stage, id.product);
            if !(end.is_finite() && end >= 0.0) {
                self.fault(place, format!("a stock of {end} is no quantity"));
            } else if network.settings.whole_units && (end - end.round()).abs() > 1e-6 {
                self.fault(place, format!("a stock of {end} is not in whole units"));
            }
            if self.period == network.last_period() {
                self.expect_equal(place, "the final stock", end, stock.closing);
            } else {
                self.expect_at_most(place, "the stock", end, stock.max_units);
            }
            if is_over(start + end, 0.0) {
                self.checker.account.holders.insert(site);
                if !self.checker.design.is_open(site, self.period) {
                    self.fault(place, "it has stock while it is closed".into());
                }
            }
            self.costs.holding += end * stock.holding_cost;
            volume += end * network.products[id.product].volume;
        }
        self.expect_at_most(
            (site, None),
            "the volume in stock",
            volume,
            network.sites[site].storage,
        );
    }
}
