//! Counts and budgets: limits on what several sites' schedules do together in one period.

use super::schedule::{Level, SiteOptions};
use super::stock::final_stock_fits;
use super::timing::{design_period_of, first_periods};
use crate::model::{Network, SiteId};

/// `Σ term(site) ≤ most` over its nodes.
#[derive(Clone, Debug)]
pub struct SideRow {
    pub counted: Counted,
    pub period: usize,
    pub nodes: Vec<usize>,
    pub most: f64,
    /// A site that takes 1 off the count while it is open. Only [rows for bounds](super::outlets) have one.
    pub against: Option<SiteId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counted {
    OpenSites,
    /// Each open site counts as −1, so the row is a least number.
    NegatedOpenSites,
    /// The price of the period's openings and expansions, undiscounted.
    Outlay,
}

impl SideRow {
    pub fn new(counted: Counted, period: usize, nodes: Vec<usize>, most: f64) -> Self {
        Self { counted, period, nodes, most, against: None }
    }

    #[inline]
    pub fn counted_at(&self, site: &SiteOptions) -> Counted {
        if self.against == Some(site.site) { Counted::NegatedOpenSites } else { self.counted }
    }

    #[inline]
    pub fn term(&self, site: &SiteOptions, schedule: &[Level]) -> f64 {
        let level = schedule[self.period];
        match self.counted_at(site) {
            Counted::OpenSites => f64::from(level.min(1)),
            Counted::NegatedOpenSites => -f64::from(level.min(1)),
            Counted::Outlay => {
                site.outlay(self.period, site.level_before(schedule, self.period), level)
            }
        }
    }

    /// By how much a sum of terms passes the limit, rounding error aside.
    #[inline]
    pub fn excess(&self, sum: f64) -> f64 {
        (sum - self.most - 1e-9 * (1.0 + self.most.abs())).max(0.0)
    }
}

/// Those that some design could break.
pub fn side_rows(network: &Network, sites: &[SiteOptions]) -> Vec<SideRow> {
    let mut rows = decided_rows(sites);
    rows.extend(stock_rows(network, sites));
    for count in &network.counts {
        let node = |id| sites.binary_search_by_key(id, |site| site.site).ok();
        let nodes: Vec<_> = count.sites.iter().filter_map(node).collect();
        for period in count.periods.iter().map(|&period| design_period_of(network, period)) {
            let row = |counted, most| SideRow::new(counted, period, nodes.clone(), most);
            if count.most < nodes.len() as f64 {
                rows.push(row(Counted::OpenSites, count.most));
            }
            if count.fewest > 0.0 {
                rows.push(row(Counted::NegatedOpenSites, -count.fewest));
            }
        }
    }
    for (period, first) in first_periods(network).into_iter().enumerate() {
        let most = network.period_rules[first].budget;
        let dearest = |node: usize| {
            let site = &sites[node];
            site.outlay(period, 0, site.highest_after(period, 1).min(site.top()))
        };
        let nodes: Vec<_> = (0..sites.len()).filter(|&node| dearest(node) > 0.0).collect();
        if nodes.iter().map(|&node| dearest(node)).sum::<f64>() > most {
            rows.push(SideRow::new(Counted::Outlay, period, nodes, most));
        }
    }
    rows
}

/// In a period that is decided or frozen, the sites that are closed stay so, and the others are all open.
fn decided_rows(sites: &[SiteOptions]) -> Vec<SideRow> {
    let mut rows = Vec::new();
    let decided = sites.iter().map(|site| site.decided.len()).max().unwrap_or(0);
    for period in 0..decided {
        let is_open = |&node: &usize| sites[node].decided[period].is_some();
        // The outlets of safety stock are never decided.
        let has_say = |&node: &usize| period < sites[node].decided.len();
        let undecided =
            (0..sites.len()).filter(has_say).filter(|&node| sites[node].floor(period) == 0);
        let (open, closed): (Vec<_>, Vec<_>) = undecided.partition(is_open);
        let most = -(open.len() as f64);
        rows.push(SideRow::new(Counted::NegatedOpenSites, period, open, most));
        rows.push(SideRow::new(Counted::OpenSites, period, closed, 0.0));
    }
    rows.retain(|row| !row.nodes.is_empty());
    rows
}

/// A site that starts or ends with stock is open then. If it cannot be, or that stock does not fit,
/// its row has no node, and no design keeps it.
fn stock_rows(network: &Network, sites: &[SiteOptions]) -> Vec<SideRow> {
    let mut rows = Vec::new();
    for id in network.facilities() {
        for period in network.stocked_periods(id).map(|own| design_period_of(network, own)) {
            let node = sites.binary_search_by_key(&id, |site| site.site).ok();
            let node = node.filter(|_| final_stock_fits(network, id));
            if node.is_none_or(|node| sites[node].floor(period) == 0) {
                let nodes = node.into_iter().collect();
                rows.push(SideRow::new(Counted::NegatedOpenSites, period, nodes, -1.0));
            }
        }
    }
    rows
}
