//! A rough and quick form of safety stock: one tangent for each site, as part of its own costs.

use std::sync::Arc;

use super::refit::Refitter;
use crate::front::Claim;
use crate::model::{Measure, Network, Plan, ProductTerms, SafetyStock, Tangent, check};

/// It has the same sites and lanes as the real network, but no bound on its plans holds for that.
pub struct OneTangent<'a> {
    real: &'a Network,
    pub network: Network,
    /// Of the demand.
    usual_share: f64,
}

impl<'a> OneTangent<'a> {
    /// For sites that send about this share of the demand. `None` if there is no safety stock.
    pub fn new(real: &'a Network, usual_share: f64) -> Option<Self> {
        let mut own =
            Self { real, network: real.has_safety_stock().then(|| real.clone())?, usual_share };
        for (id, stock) in real.safety_stocks() {
            let tangent = own.tangent(stock);
            let site = &mut own.network.sites[id];
            site.safety_stock = None;
            for period in real.periods.ids() {
                let line = stock.line(period, tangent);
                site.in_period[period].operating_cost += line.fixed;
                for product in real.products.ids() {
                    let terms = *real.sites[id].terms(period, product);
                    let unit_cost = terms.unit_cost + line.per_unit;
                    site.dated_terms.insert((period, product), ProductTerms { unit_cost, ..terms });
                }
            }
        }
        Some(own)
    }

    fn tangent(&self, stock: &SafetyStock) -> Tangent {
        SafetyStock::tangent_for(self.usual_share)
            .clamp(stock.tangents.start, stock.tangents.end - 1)
    }

    /// At their real cost, with the tangents that suit them, and with no bounds.
    pub fn real_claims(&self, claims: Vec<Claim>, measure: Measure) -> Vec<Claim> {
        let real = |claim: Claim| {
            let mut design = (*claim.plan.design).clone();
            for (site, stock) in self.real.safety_stocks() {
                for period in
                    self.real.periods.ids().filter(|&own| claim.plan.design.is_open(site, own))
                {
                    design.set_tangent(site, period, Some(self.tangent(stock)));
                }
            }
            let plan = Plan { design: Arc::new(design), ..claim.plan };
            let point =
                check(self.real, &plan).map_or(claim.point, |account| account.point(measure));
            Claim { plan, point, bound: None }
        };
        Refitter(self.real).refit(claims.into_iter().map(real).collect(), measure)
    }
}
