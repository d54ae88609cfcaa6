//! Two sites save money once, in the first period in which both are open.

use crate::model::{Network, SiteId};

pub struct PairSaving {
    pub nodes: [usize; 2],
    /// Its place among the network's hybrids.
    pub hybrid: usize,
    /// By period.
    amounts: Vec<f64>,
}

impl PairSaving {
    /// What the pair saves if its sites open in these periods. Past the last period is never.
    #[inline]
    pub fn amount(&self, [first, second]: [usize; 2]) -> f64 {
        self.amounts.get(first.max(second)).copied().unwrap_or(0.0)
    }
}

/// `sites` are the nodes' sites, in order.
pub fn savings(network: &Network, sites: &[SiteId]) -> Vec<PairSaving> {
    let node = |site| sites.binary_search(&site).ok();
    let pairs = network.hybrids.iter().enumerate().filter_map(|(index, hybrid)| {
        let nodes = [node(hybrid.distribution)?, node(hybrid.collection)?];
        Some(PairSaving { nodes, hybrid: index, amounts: hybrid.saving.to_vec() })
    });
    pairs.collect()
}
