//! A contract or a law: limits on the units of all lanes that match.

use std::sync::Arc;

use super::{BlockId, Lane, ModeId, Network, PeriodId, ProductId, SiteId};

/// One row of `flow_limits`. It holds in every scenario.
#[derive(Clone, Debug, PartialEq)]
pub struct FlowLimit {
    /// Its row in the clean table, where the headings are row 1.
    pub row: usize,
    /// Each of these matches all if it is `None`.
    pub from: Option<Party>,
    pub to: Option<Party>,
    pub product: Option<ProductId>,
    pub mode: Option<ModeId>,
    pub period: Option<PeriodId>,
    pub min: f64,
    /// Infinite if there is none.
    pub max: f64,
    pub min_share: f64,
    /// Infinite if there is none.
    pub max_share: f64,
    pub share_of: ShareOf,
    /// The first of the sites that only a search has, and that no lane of the tables reaches.
    pub first_outlet: Option<SiteId>,
}

/// A site, a group or a role.
#[derive(Clone, Debug, PartialEq)]
pub struct Party {
    pub name: String,
    /// In order.
    pub sites: Arc<[SiteId]>,
}

/// What a limit's shares are shares of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShareOf {
    /// All that reaches `to` of the product, from anywhere and by any mode.
    Arrivals,
    /// These two count the units of the customers that `from` or `to` names.
    Demand,
    Returns,
}

impl Party {
    pub fn contains(&self, site: SiteId) -> bool {
        self.sites.binary_search(&site).is_ok()
    }
}

impl FlowLimit {
    pub fn holds_in(&self, period: PeriodId) -> bool {
        self.period.is_none_or(|own| own == period)
    }

    /// Whether a lane is among the arrivals.
    pub fn is_reached_by(&self, lane: &Lane) -> bool {
        self.product.is_none_or(|own| own == lane.product)
            && self.to.as_ref().is_none_or(|to| to.contains(lane.to))
            && self.first_outlet.is_none_or(|first| lane.to < first)
    }

    /// Whether a lane's units are limited.
    pub fn counts(&self, lane: &Lane) -> bool {
        self.is_reached_by(lane)
            && self.mode.is_none_or(|own| own == lane.mode)
            && self.from.as_ref().is_none_or(|from| from.contains(lane.from))
    }

    /// Whether it names a site, by itself or among others.
    pub fn names(&self, site: SiteId) -> bool {
        self.from.iter().chain(&self.to).any(|party| party.contains(site))
    }

    /// The units that the shares are of; `None` if those are the arrivals, which a plan chooses.
    pub fn customer_units(&self, network: &Network, block: BlockId) -> Option<f64> {
        if self.share_of == ShareOf::Arrivals {
            return None;
        }
        let mut units = 0.0;
        for site in network.sites.ids().filter(|&site| self.names(site)) {
            for product in
                network.products.ids().filter(|&id| self.product.is_none_or(|own| own == id))
            {
                let demand = network.demand(block, site, product);
                units +=
                    if self.share_of == ShareOf::Demand { demand.quantity } else { demand.returns };
            }
        }
        Some(units)
    }

    /// Such as `Steel from recovery to plant by rail in 2029`.
    pub fn in_words(&self, network: &Network) -> String {
        let what = self.product.map_or("all units", |id| &network.products[id].name);
        let parts = [
            Some(what.to_string()),
            self.from.as_ref().map(|party| format!("from {}", party.name)),
            self.to.as_ref().map(|party| format!("to {}", party.name)),
            self.mode.map(|mode| format!("by {}", network.modes[mode])),
            self.period.map(|period| format!("in {}", network.periods[period])),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
