//! A site whose goods leave through outlets, one for each tangent of its safety stock.
//!
//! An outlet is of no use while its site is closed. No plan is wrong for having one, so that is no rule
//! for the search. But a bound may rely on it, and is weak without.

use std::collections::BTreeMap;

use super::schedule::SiteOptions;
use super::side_rows::{Counted, SideRow};
use crate::model::Network;

/// Nodes.
pub struct Outlets {
    pub site: usize,
    pub nodes: Vec<usize>,
}

pub fn outlets(network: &Network, sites: &[SiteOptions]) -> Vec<Outlets> {
    let mut by_site: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (node, own) in sites.iter().enumerate() {
        let real = network.sites[own.site].outlet.map(|outlet| outlet.site);
        let site = real.and_then(|real| sites.binary_search_by_key(&real, |other| other.site).ok());
        site.into_iter().for_each(|site| by_site.entry(site).or_default().push(node));
    }
    by_site.into_iter().map(|(site, nodes)| Outlets { site, nodes }).collect()
}

impl Outlets {
    /// For each period in which the site may be closed: no more outlets are open than sites.
    pub fn rows(&self, sites: &[SiteOptions]) -> Vec<SideRow> {
        let site = &sites[self.site];
        let nodes: Vec<_> = [self.site].into_iter().chain(self.nodes.iter().copied()).collect();
        let row = |period| SideRow {
            against: Some(site.site),
            ..SideRow::new(Counted::OpenSites, period, nodes.clone(), 0.0)
        };
        (0..site.terms.len()).filter(|&period| site.floor(period) == 0).map(row).collect()
    }
}
