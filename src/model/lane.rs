//! The ways from one site to another.

use super::{Id, ModeId, PeriodId, ProductId, Role, SiteId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lane {
    pub from: SiteId,
    pub to: SiteId,
    pub product: ProductId,
    pub mode: ModeId,
    /// `None` if it is the same in all periods. If not, each period in which it runs has a lane.
    pub period: Option<PeriodId>,
    pub unit_cost: f64,
    pub time: f64,
    pub co2: f64,
    /// Per period; infinite if unlimited, as it always is at a customer.
    pub max_units: f64,
}

/// The longest lane that a rate makes between two roles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaneRange {
    pub from: Role,
    pub to: Role,
    pub product: ProductId,
    pub mode: ModeId,
    pub max_km: f64,
}

impl Lane {
    /// With no mode, cost, time or limit.
    pub fn free(from: SiteId, to: SiteId, product: ProductId) -> Self {
        let mode = ModeId::new(0);
        Self {
            from,
            to,
            product,
            mode,
            period: None,
            unit_cost: 0.0,
            time: 0.0,
            co2: 0.0,
            max_units: f64::INFINITY,
        }
    }

    #[inline]
    pub fn runs_in(&self, period: PeriodId) -> bool {
        self.period.is_none_or(|own| own == period)
    }

    /// What it shares with its like in other periods.
    pub fn key(&self) -> (SiteId, SiteId, ProductId, ModeId) {
        (self.from, self.to, self.product, self.mode)
    }
}
