//! Stock against swings in demand, which grows with the square root of what a site sends.
//!
//! A root is concave, so it is the least of its tangents. A design names one for each site and period,
//! and the cost is then linear in the flows. It is never below the root. Periods that share a design share
//! their safety stock too, which goes by their mean.

use std::ops::Range;
use std::sync::Arc;

use super::{Id, IdVec, Network, PeriodId, Plan, SiteId, Stream};

/// Each tangent touches the root at this multiple of the next one's units.
const RATIO: f64 = 2.0;

/// 0 is the one for a site that sends all the demand, and each further one is for half as much.
pub type Tangent = u8;

#[derive(Clone, Debug, PartialEq)]
pub struct SafetyStock {
    /// A period costs this times the root of the units that the site is expected to send in it.
    pub factor: f64,
    /// Those that the site may have. Never empty.
    pub tangents: Range<Tangent>,
    /// What all customers are expected to take, the same in periods that share a design. Above zero.
    pub demand: Arc<IdVec<PeriodId, f64>>,
}

/// Marks a site that only a search has, and that bears one tangent of another's safety stock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outlet {
    /// The one whose goods pass through it.
    pub site: SiteId,
    /// All but one of a site's are spare, as that one can do whatever they could.
    pub is_spare: bool,
}

/// What a tangent costs in a period.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub fixed: f64,
    pub per_unit: f64,
}

impl SafetyStock {
    /// Up to this share of the demand, a tangent is the lowest.
    pub fn highest_share(tangent: Tangent) -> f64 {
        libm::pow(RATIO, -f64::from(tangent))
    }

    /// The lowest at a share of the demand, however many that takes.
    pub fn tangent_for(share: f64) -> Tangent {
        (-libm::log(share) / libm::log(RATIO)) as Tangent
    }

    /// The most by which the lowest tangent lies above the root, as a share of that.
    pub fn most_error() -> f64 {
        let root = RATIO.sqrt().sqrt();
        (root + 1.0 / root) / 2.0 - 1.0
    }

    pub fn line(&self, period: PeriodId, tangent: Tangent) -> Line {
        let root = (self.demand[period] * Self::highest_share(tangent) / RATIO.sqrt()).sqrt();
        Line { fixed: self.factor * root / 2.0, per_unit: self.factor / (2.0 * root) }
    }

    pub fn middle_tangent(&self) -> Tangent {
        self.tangents.start + (self.tangents.end - self.tangents.start - 1) / 2
    }

    pub fn exact_cost(&self, units: f64) -> f64 {
        self.factor * units.max(0.0).sqrt()
    }
}

/// What a plan's sites send in one stretch of periods that share a design.
pub struct Throughput {
    pub periods: Range<usize>,
    /// What a cost of 1 in each of these periods comes to.
    pub worth: f64,
    /// Per period, as expected. Each period counts by its worth.
    pub sent: IdVec<SiteId, f64>,
}

impl Throughput {
    pub fn of(network: &Network, plan: &Plan) -> Vec<Self> {
        let of_stretch = |periods: Range<usize>| {
            let worth_of =
                |period: PeriodId| network.annuity(period) / network.discount_divisor(period);
            let worth: f64 = periods.clone().map(PeriodId::new).map(worth_of).sum();
            let mut sent = network.sites.map(|_| 0.0);
            for block in periods.clone().flat_map(|period| network.blocks_in(PeriodId::new(period)))
            {
                let weight = network.scenario_of(block).probability
                    * worth_of(network.period_of(block))
                    / worth;
                let flows = plan
                    .flows_in(network, block)
                    .map(|(lane, units)| (&network.lanes[lane], units));
                let goods = flows.filter(|own| network.stream(own.0) == Stream::Goods);
                goods.for_each(|(lane, units)| sent[lane.from] += weight * units);
            }
            Self { periods, worth, sent }
        };
        network.design_periods().into_iter().map(of_stretch).collect()
    }

    /// Of one site by a tangent, or with none by the root itself.
    pub fn cost(&self, site: SiteId, stock: &SafetyStock, tangent: Option<Tangent>) -> f64 {
        let line = tangent.map(|own| stock.line(PeriodId::new(self.periods.start), own));
        let units = self.sent[site];
        self.worth
            * line.map_or_else(|| stock.exact_cost(units), |own| own.fixed + own.per_unit * units)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tangent_for_a_share_is_never_below_the_root_nor_above_it_by_more_than_is_stated() {
        let stock = SafetyStock {
            factor: 3.0,
            tangents: 0..8,
            demand: Arc::new([500.0].into_iter().collect()),
        };
        let error = |thousandths: u32| {
            let share = f64::from(thousandths) / 1000.0;
            let line = stock.line(PeriodId::new(0), SafetyStock::tangent_for(share));
            (line.fixed + line.per_unit * 500.0 * share) / (3.0 * (500.0 * share).sqrt()) - 1.0
        };
        assert!(
            (1..=1000)
                .map(error)
                .all(|own| (-1e-12..SafetyStock::most_error() + 1e-12).contains(&own))
        );
        assert!((error(500) - SafetyStock::most_error()).abs() < 1e-12 && error(500) < 0.02);
    }
}
