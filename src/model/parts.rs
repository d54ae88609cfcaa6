//! Networks that are made from another, for a search or a question about one design.

use ndarray::Axis;

use super::{
    BlockId, Design, FlowLimit, Id, Lane, Network, PeriodId, PeriodRules, PeriodTerms, Role,
    Scenario, Site, SiteId, Status,
};

impl Network {
    /// With this design as its only one.
    pub fn with_design(&self, design: &Design) -> Self {
        let mut decided = self.clone();
        for id in self.facilities() {
            let site = &mut decided.sites[id];
            site.decided = self.periods.ids().map(|period| design.steps(id, period)).collect();
            if !site.is_existing && design.opening(id).is_none() {
                site.status = Status::Closed;
            }
        }
        decided
    }

    /// With a cap on its CO2 over all periods, which may be infinite.
    pub fn with_total_co2_cap(mut self, most: f64) -> Self {
        self.settings.max_total_co2 = most;
        self
    }

    /// With every plan dearer by this much for each unit of its CO2, whenever that is emitted.
    pub fn with_co2_charge(mut self, charge: f64) -> Self {
        if self.settings.discount_rate == 0.0 {
            self.settings.co2_price += charge;
            let dated = self.period_rules.iter_mut().filter_map(|rules| rules.co2_price.as_mut());
            dated.for_each(|price| *price += charge);
            return self;
        }
        // A price is discounted, and CO2 is not.
        for period in self.periods.ids().filter(|_| charge > 0.0).collect::<Vec<_>>() {
            let worth = self.annuity(period) / self.discount_divisor(period) / self.length(period);
            self.period_rules[period].co2_price = Some(self.co2_price(period) + charge / worth);
        }
        self
    }

    /// One year of each of some [linked](Self::linked_blocks) blocks, with a design's sites as they then
    /// stand and nothing to decide. Of the lanes between those it has the ones that `keeps` passes.
    /// Its one design is [`Design::as_decided`].
    pub fn blocks_alone(
        &self,
        design: &Design,
        blocks: &[BlockId],
        keeps: impl Fn(&Lane) -> bool,
    ) -> Self {
        let periods: Vec<_> = blocks.iter().map(|&block| self.period_of(block)).collect();
        // A period's new number, or `Some(None)` for what holds in all.
        let renumbered = |period: Option<PeriodId>| match period {
            Some(period) => periods.binary_search(&period).ok().map(|at| Some(PeriodId::new(at))),
            None => Some(None),
        };
        let is_there = |site: SiteId| {
            self.role(site) == Role::Customer
                || periods.iter().any(|&own| design.is_open(site, own))
        };
        let is_usable = |lane: &Lane| {
            renumbered(lane.period).is_some()
                && is_there(lane.from)
                && is_there(lane.to)
                && keeps(lane)
        };
        let rows: Vec<_> = blocks.iter().map(|block| block.index()).collect();
        let mut alone = self.with_lanes_and_demand(is_usable, self.demand.select(Axis(0), &rows));
        alone.lanes.iter_mut().for_each(|lane| lane.period = renumbered(lane.period).flatten());
        let rows: Vec<_> = periods.iter().map(|period| period.index()).collect();
        alone.scrap_rates = self.scrap_rates.select(Axis(0), &rows);
        alone.periods = periods.iter().map(|&period| self.periods[period].clone()).collect();
        let rules = |&period: &PeriodId| {
            let PeriodRules { co2_price, max_co2, .. } = self.period_rules[period];
            PeriodRules { co2_price, max_co2, ..PeriodRules::default() }
        };
        alone.period_rules = periods.iter().map(rules).collect();
        alone.scenarios =
            [Scenario { name: String::new(), probability: 1.0 }].into_iter().collect();
        alone.hybrids.clear();
        alone.counts.clear();
        let limit =
            |own: &FlowLimit| Some(FlowLimit { period: renumbered(own.period)?, ..own.clone() });
        alone.flow_limits = self.flow_limits.iter().filter_map(limit).collect();
        alone.settings.discount_rate = 0.0;
        self.facilities().for_each(|id| alone.sites[id] = self.site_alone(id, design, blocks));
        alone
    }

    fn site_alone(&self, id: SiteId, design: &Design, blocks: &[BlockId]) -> Site {
        let whole = &self.sites[id];
        let periods = || blocks.iter().map(|&block| self.period_of(block));
        let first = self.period_of(blocks[0]);
        let mut site = whole.clone();
        // It is planned ahead, so another routing does not change it.
        site.safety_stock = None;
        site.is_existing = design.is_open(id, first);
        site.decided = periods().map(|period| design.steps(id, period)).collect();
        site.decided[0] = site.is_existing.then_some(0);
        site.status = match site.decided.iter().any(Option::is_some) {
            _ if site.is_existing => Status::Open,
            true => Status::Candidate,
            false => Status::Closed,
        };
        if site.is_existing {
            site.capacity = design.capacity(self, id, first);
        }
        // The room for returns is a share of the capacity before expansion.
        if site.capacity > whole.capacity {
            site.return_share *= whole.capacity / site.capacity;
        }
        site.closing_cost = whole.closing_cost.map(|_| 0.0);
        site.in_period = periods()
            .map(|period| PeriodTerms { opening_cost: 0.0, ..whole.in_period[period] })
            .collect();
        let dated = whole.dated_terms.iter().filter_map(|(&(period, product), &terms)| {
            Some(((PeriodId::new(periods().position(|own| own == period)?), product), terms))
        });
        site.dated_terms = dated.collect();
        let shares = (0..).map(BlockId::new).zip(blocks.iter().map(|&own| whole.availability(own)));
        site.outages = shares.filter(|&(_, share)| share < 1.0).collect();
        if site.status == Status::Closed {
            site.stock.clear();
        }
        site
    }

    /// Whether it has any flow limit or cap on CO2.
    pub fn has_spanning_rules(&self) -> bool {
        !self.flow_limits.is_empty() || self.has_co2_cap()
    }

    /// Drops the rules that even a design with ample capacity may be unable to keep: minimum
    /// throughputs, flow limits and caps on CO2. Tells whether it had any.
    pub fn waive_duties(&mut self) -> bool {
        let had_any =
            self.has_spanning_rules() || self.sites.iter().any(|site| site.min_throughput > 0.0);
        self.sites.iter_mut().for_each(|site| site.min_throughput = 0.0);
        self.flow_limits.clear();
        self.period_rules.iter_mut().for_each(|rules| rules.max_co2 = f64::INFINITY);
        had_any
    }
}
