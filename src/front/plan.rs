//! A plan that the checker has passed.

use super::Claim;
use super::surface::SurfacePoint;
use crate::model::{
    Account, Id, Investment, Measure, Network, PeriodId, PeriodTerms, Plan, Point, SiteId, Status,
    check,
};

/// A plan on a front. The checker has passed it.
#[derive(Clone, Debug)]
pub struct FrontPlan {
    pub(crate) plan: Plan,
    pub(crate) point: Point,
    pub(crate) bound: Option<f64>,
    pub(crate) account: Account,
    measure: Measure,
    changes: Vec<SiteChange>,
}

/// What a plan does to one site in one period.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SiteChange {
    /// Its name.
    pub site: String,
    /// Its label.
    pub period: String,
    /// Whether the site opens then.
    pub opens: bool,
    /// Whether this is its first closed period.
    pub closes: bool,
    /// The expansion steps that it takes then.
    pub steps: u32,
}

impl FrontPlan {
    /// At the checker's figures; `None` if that rejects it.
    pub(crate) fn checked(network: &Network, plan: Plan, measure: Measure) -> Option<Self> {
        let account = check(network, &plan).ok()?;
        Some(Self::new(
            network,
            Claim { point: account.point(measure), plan, bound: None },
            account,
            measure,
        ))
    }

    /// `account` is the checker's for this claim.
    pub(super) fn new(network: &Network, claim: Claim, account: Account, measure: Measure) -> Self {
        let named = |made: Investment| SiteChange {
            site: network.sites[made.site].name.clone(),
            period: network.periods[made.period].clone(),
            opens: made.opens,
            closes: made.closes,
            steps: made.steps,
        };
        let Claim { plan, point, bound } = claim;
        let changes = plan.design.investments(network).into_iter().map(named).collect();
        Self { plan, point, bound, account, measure, changes }
    }

    /// Its openings, expansions and closings, in order of time.
    pub fn changes(&self) -> &[SiteChange] {
        &self.changes
    }

    /// All that it pays and earns, which is a scale even where the two cancel.
    pub(crate) fn turnover(&self) -> f64 {
        self.account.parts().signed().iter().map(|part| part.abs()).sum()
    }

    /// The total cost over all periods.
    pub fn cost(&self) -> f64 {
        self.point.cost
    }

    /// The delay, in the measure that was asked for.
    pub fn delay(&self) -> f64 {
        self.account.expected.delay(self.measure.delay)
    }

    /// The CO2 of transport, handling and open sites over all periods.
    pub fn co2(&self) -> f64 {
        self.account.expected.co2
    }

    /// What is traded against cost: the delay, or the CO2.
    pub(crate) fn impact(&self) -> f64 {
        self.point.impact
    }

    pub(crate) fn surface_point(&self) -> SurfacePoint {
        SurfacePoint { cost: self.cost(), delay: self.impact(), co2: self.co2() }
    }

    /// Whether its own cost shows its bound to be wrong, by more than rounding error.
    pub(crate) fn is_below_bound(&self) -> bool {
        self.bound.is_some_and(|bound| bound > self.cost() + 1e-5 * self.turnover() + 1e-3)
    }

    /// A proven floor, if one is known: no plan costs less that has at most this one's delay, its
    /// CO2, or both, whichever the run trades against cost.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// Whether a site handles and holds nothing in any period and scenario.
    pub(crate) fn is_idle(&self, site: SiteId) -> bool {
        self.account.loads.row(site.index()).iter().all(|&load| load <= 0.0)
            && !self.account.holders.contains(&site)
    }

    /// Whether a site is a candidate whose opening makes no difference: it is idle, costs nothing,
    /// and no count or saving needs it.
    pub(crate) fn is_needless(&self, network: &Network, id: SiteId) -> bool {
        let site = &network.sites[id];
        let design = &self.plan.design;
        let is_paid_for = |made: &Investment| made.site == id && made.outlay(network) != 0.0;
        let runs_at_a_cost = |(period, terms): (PeriodId, &PeriodTerms)| {
            design.is_open(id, period) && terms.operating_cost + site.operating_co2 > 0.0
        };
        site.status == Status::Candidate
            && self.is_idle(id)
            && !site.in_period.entries().any(runs_at_a_cost)
            && !design.investments(network).iter().any(is_paid_for)
            && !network.counts.iter().any(|count| count.fewest > 0.0 && count.sites.contains(&id))
            && !network
                .hybrids
                .iter()
                .any(|pair| [pair.distribution, pair.collection].contains(&id))
    }

    /// Whether a site is open in the last period, and not needless.
    pub(crate) fn has_in_the_end(&self, network: &Network, site: SiteId) -> bool {
        self.plan.design.is_open(site, network.last_period()) && !self.is_needless(network, site)
    }

    /// Its openings, expansions and closings in order of time, without those of needless sites.
    pub(crate) fn investments(&self, network: &Network) -> Vec<Investment> {
        let mut investments = self.plan.design.investments(network);
        investments.retain(|made| !self.is_needless(network, made.site));
        investments
    }
}
