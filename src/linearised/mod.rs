//! A network with safety stock as one without, in which each tangent is a site that may open.
//!
//! A site with safety stock stays as it is, but sends its goods through *outlets*, one for each tangent.
//! At most one is open at a time, and its fixed and unit costs are those of its tangent. Like any site,
//! an outlet that has closed does not open again. The outlets are numbered after the real sites.

mod build;
mod one_tangent;
mod refit;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub use one_tangent::OneTangent;
use rayon::prelude::*;
pub use refit::Refitter;

use crate::front::Claim;
use crate::model::{
    Design, Flows, IdVec, LaneId, Measure, Network, PeriodId, Plan, SiteId, Standing, Tangent,
    Throughput, check,
};

pub struct Linearised<'a> {
    real: &'a Network,
    pub network: Network,
    /// By real site, and by rising tangent.
    outlets: BTreeMap<SiteId, Vec<(Tangent, SiteId)>>,
    /// `None` for a lane to an outlet.
    real_lanes: IdVec<LaneId, Option<LaneId>>,
}

impl Linearised<'_> {
    /// A real design as a start for a search here. It may break a rule.
    pub fn design(&self, real: &Design) -> Design {
        let mut design = Design::all_closed(&self.network);
        for site in self.real.facilities() {
            self.real
                .periods
                .ids()
                .for_each(|period| design.set(site, period, real.steps(site, period)));
        }
        for (site, stock) in self.real.safety_stocks() {
            let schedule = real.schedule(site);
            let mut wanted =
                schedule.iter().find_map(|own| own.tangent).unwrap_or(stock.middle_tangent());
            for (period, Standing { steps, tangent }) in self.real.periods.ids().zip(schedule) {
                wanted = tangent.unwrap_or(wanted);
                let nearest = self.outlets[&site].iter().min_by_key(|own| own.0.abs_diff(wanted));
                nearest.into_iter().for_each(|own| design.set(own.1, period, steps.map(|_| 0)));
            }
        }
        design
    }

    /// The tangent of a real site's outlet that is open.
    fn tangent_in(&self, design: &Design, site: SiteId, period: PeriodId) -> Option<Tangent> {
        self.outlets.get(&site)?.iter().find(|own| design.is_open(own.1, period)).map(|own| own.0)
    }

    fn real_design(&self, design: &Design) -> Design {
        let mut real = Design::all_closed(self.real);
        for site in self.real.facilities() {
            for period in self.real.periods.ids().filter(|&period| design.is_open(site, period)) {
                real.set(site, period, design.steps(site, period));
                real.set_tangent(site, period, self.tangent_in(design, site, period));
            }
        }
        real
    }

    /// Whether it pays for an outlet of a site that is closed, which no real design does.
    fn has_idle_outlet(&self, design: &Design) -> bool {
        let is_idle = |site, period| {
            !design.is_open(site, period) && self.tangent_in(design, site, period).is_some()
        };
        self.outlets.keys().any(|&site| self.real.periods.ids().any(|period| is_idle(site, period)))
    }

    fn real_plan_with(&self, plan: &Plan, design: Arc<Design>) -> Plan {
        let flows = |block| {
            let own = &plan.flows[block];
            let real = own
                .iter(&self.network, block)
                .filter_map(|(lane, units)| Some((self.real_lanes[lane]?, units)));
            let flows = Flows::collect(self.real, block, real);
            flows.with_runs(own.runs().iter().copied()).with_stock(own.stock().iter().copied())
        };
        Plan { design, flows: Arc::new(self.real.blocks().map(flows).collect()) }
    }

    /// With the tangents that suit its flows.
    pub fn real_plan(&self, plan: &Plan) -> Plan {
        let plan = self.real_plan_with(plan, Arc::new(self.real_design(&plan.design)));
        let better = Refitter(self.real).refitted(&plan.design, &Throughput::of(self.real, &plan));
        Plan { design: better.unwrap_or(plan.design), ..plan }
    }

    /// They keep their figures, so that the checker holds the real network against this one.
    pub fn real_claims(&self, claims: Vec<Claim>, measure: Measure) -> Vec<Claim> {
        let mut designs = HashMap::new();
        for design in claims.iter().map(|claim| &claim.plan.design) {
            designs.entry(design.clone()).or_insert_with(|| Arc::new(self.real_design(design)));
        }
        let real = |claim: Claim| {
            let plan = self.real_plan_with(&claim.plan, designs[&claim.plan.design].clone());
            let cheaper =
                self.has_idle_outlet(&claim.plan.design).then(|| check(self.real, &plan).ok());
            let point = cheaper.flatten().map_or(claim.point, |account| account.point(measure));
            Claim { plan, point, ..claim }
        };
        claims.into_par_iter().map(real).collect()
    }
}
