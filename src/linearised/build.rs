//! Makes the outlets, and gives them their lanes and their part in the rules.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::{Array3, Axis, Slice};

use super::Linearised;
use crate::model::{
    Id, IdVec, Lane, LaneId, Network, Outlet, PeriodId, PeriodTerms, ProductTerms, SafetyStock,
    Site, SiteCount, SiteId, Status, Stream, Tangent,
};

impl<'a> Linearised<'a> {
    /// `None` if there is no safety stock.
    pub fn new(real: &'a Network) -> Option<Self> {
        if !real.has_safety_stock() {
            return None;
        }
        let mut network = real.with_lanes(|_| false);
        let mut sites = real.sites.to_vec();
        sites.iter_mut().for_each(|site| site.safety_stock = None);
        decide_a_frozen_start(&mut network, &mut sites);
        let mut outlets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (id, stock) in real.safety_stocks() {
            for tangent in stock.tangents.clone() {
                outlets.entry(id).or_default().push((tangent, SiteId::new(sites.len())));
                sites.push(outlet(id, &real.sites[id], stock, tangent));
            }
        }
        let (blocks, _, products) = real.demand.dim();
        network.demand = Array3::default((blocks, sites.len(), products));
        network
            .demand
            .slice_axis_mut(Axis(1), Slice::from(..real.sites.len()))
            .assign(&real.demand);
        network.sites = sites.into_iter().collect();
        network.roads = Default::default();
        let mut linearised = Self { real, network, outlets, real_lanes: IdVec::default() };
        linearised.add_lanes();
        linearised.extend_rules();
        Some(linearised)
    }

    fn outlets_of(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        self.outlets.get(&site).into_iter().flatten().map(|own| own.1)
    }

    fn add_lanes(&mut self) {
        let mut lanes: Vec<(Lane, Option<LaneId>)> = Vec::new();
        let mut to_outlets = BTreeSet::new();
        for (id, lane) in self.real.lanes.entries() {
            if !self.outlets.contains_key(&lane.from) || self.real.stream(lane) != Stream::Goods {
                lanes.push((*lane, Some(id)));
                continue;
            }
            for outlet in self.outlets_of(lane.from) {
                to_outlets.insert((lane.from, outlet, lane.product));
                lanes.push((Lane { from: outlet, ..*lane }, Some(id)));
            }
        }
        lanes.extend(
            to_outlets
                .into_iter()
                .map(|(site, outlet, product)| (Lane::free(site, outlet, product), None)),
        );
        lanes.sort_by_key(|(lane, _)| (lane.key(), lane.period));
        self.real_lanes = lanes.iter().map(|own| own.1).collect();
        self.network.lanes = lanes.into_iter().map(|own| own.0).collect();
    }

    fn extend_rules(&mut self) {
        let mut limits = self.real.flow_limits.clone();
        for limit in &mut limits {
            limit.first_outlet = Some(SiteId::new(self.real.sites.len()));
            if let Some(from) = &mut limit.from {
                let outlets = from.sites.iter().flat_map(|&site| self.outlets_of(site));
                from.sites = from.sites.iter().copied().chain(outlets).collect();
            }
        }
        let at_most_one = |&site: &SiteId| SiteCount {
            group: self.real.sites[site].name.clone(),
            sites: self.outlets_of(site).collect(),
            named_period: None,
            periods: self.real.periods.ids().collect(),
            fewest: 0.0,
            most: 1.0,
        };
        let counts: Vec<_> = self.outlets.keys().map(at_most_one).collect();
        self.network.counts.extend(counts);
        self.network.flow_limits = limits;
    }
}

/// Outlets must open even if nothing may be built in the first period. So that is said of the others alone.
fn decide_a_frozen_start(network: &mut Network, sites: &mut [Site]) {
    if !std::mem::replace(&mut network.period_rules[PeriodId::new(0)].may_build, true) {
        let undecided = sites.iter_mut().filter(|site| site.decided.is_empty());
        undecided.for_each(|site| site.decided.push(site.is_existing.then_some(0)));
    }
}

/// It has no limits, and opens and closes for free.
fn outlet(id: SiteId, site: &Site, stock: &SafetyStock, tangent: Tangent) -> Site {
    let for_period = |period| PeriodTerms {
        opening_cost: 0.0,
        operating_cost: stock.line(period, tangent).fixed,
        expansion_cost: 0.0,
        max_expansions: 0,
    };
    let for_product = |period| ProductTerms {
        unit_cost: stock.line(period, tangent).per_unit,
        max_units: f64::INFINITY,
        co2: 0.0,
        resale_price: None,
    };
    let usual = for_product(PeriodId::new(0));
    let other_periods = site.in_period.ids().filter(|&period| for_product(period) != usual);
    let dated = other_periods
        .flat_map(|period| site.for_product.ids().map(move |product| (period, product)));
    Site {
        name: format!("{}, tangent {tangent}", site.name),
        outlet: Some(Outlet { site: id, is_spare: tangent != stock.middle_tangent() }),
        status: Status::Candidate,
        is_existing: false,
        capacity: f64::INFINITY,
        expansion_size: 0.0,
        closing_cost: Some(0.0),
        min_throughput: 0.0,
        operating_co2: 0.0,
        yields: Vec::new(),
        processes: Vec::new(),
        life: None,
        outages: BTreeMap::new(),
        stock: BTreeMap::new(),
        safety_stock: None,
        return_share: 0.0,
        decided: Vec::new(),
        in_period: site.in_period.ids().map(for_period).collect(),
        for_product: site.for_product.map(|_| usual),
        dated_terms: dated.map(|key| (key, for_product(key.0))).collect(),
        ..*site
    }
}
