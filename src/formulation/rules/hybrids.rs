//! Two sites save money once, in the first period in which both are open.

use super::schedule::Level;
use super::timing::first_periods;
use super::weighting::discount;
use crate::model::{Network, SiteId};

pub struct PairSaving {
    pub nodes: [usize; 2],
    /// Its place among the network's hybrids.
    pub hybrid: usize,
    /// By period, discounted.
    amounts: Vec<f64>,
}

impl PairSaving {
    /// What the pair saves under these schedules of its sites.
    #[inline]
    pub fn under(&self, [first, second]: [&[Level]; 2]) -> f64 {
        let together = first.iter().zip(second).position(|(&a, &b)| a > 0 && b > 0);
        together.map_or(0.0, |period| self.amounts[period])
    }

    /// What it saves if its sites open in these periods and stay open, which is the most that it
    /// can. Past the last period is never.
    #[inline]
    pub fn amount(&self, [first, second]: [usize; 2]) -> f64 {
        self.amounts.get(first.max(second)).copied().unwrap_or(0.0)
    }
}

/// `sites` are the nodes' sites, in order.
pub fn savings(network: &Network, sites: &[SiteId]) -> Vec<PairSaving> {
    let node = |site| sites.binary_search(&site).ok();
    let periods = first_periods(network);
    let pairs = network.hybrids.iter().enumerate().filter_map(|(index, hybrid)| {
        let nodes = [node(hybrid.distribution)?, node(hybrid.collection)?];
        let amounts =
            periods.iter().map(|&period| discount(network, period) * hybrid.saving[period]);
        Some(PairSaving { nodes, hybrid: index, amounts: amounts.collect() })
    });
    pairs.collect()
}
