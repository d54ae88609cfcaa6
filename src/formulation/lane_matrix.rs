//! The customers' lanes, as dense matrices that all periods share.
//!
//! Where most customers reach most sites, one matrix holds all of a trade. Where lanes are sparse,
//! customers that reach much the same sites get a matrix of their own, so memory follows the lanes.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::builder::lot_size;
use super::gates::{Survey, Trade};
use super::reach::Usable;
use super::rules::{customers, handling};
use crate::model::{Id, IdVec, LaneId, Network, PeriodId, Point, SiteId};

/// A matrix has at most so many cells for each lane in it.
const MOST_CELLS_PER_LANE: usize = 8;

pub struct LaneMatrix {
    pub trade: Trade,
    /// Its rows and its columns.
    pub customers: Vec<SiteId>,
    pub sites: Vec<SiteId>,
    pub lanes: Arc<[LaneId]>,
    pub terms: IdVec<PeriodId, Arc<[Point]>>,
}

/// A customer with its usable lanes, each with the facility at its other end.
struct Reached {
    customer: SiteId,
    lanes: Vec<(SiteId, LaneId)>,
}

pub fn tabulate(network: &Network, survey: &Survey, usable: &Usable) -> Vec<LaneMatrix> {
    let matrices = |(index, lanes): (usize, &Vec<LaneId>)| {
        let trade = Trade::at(index);
        let mut reached = by_customer(network, survey, usable, trade, lanes);
        let parts = split(network, &mut reached);
        parts.into_iter().map(|part| LaneMatrix::new(network, trade, part)).collect::<Vec<_>>()
    };
    survey.customer_lanes.par_iter().enumerate().flat_map_iter(matrices).collect()
}

/// The customers that have any quantity in a trade.
fn by_customer(
    network: &Network,
    survey: &Survey,
    usable: &Usable,
    trade: Trade,
    lanes: &[LaneId],
) -> Vec<Reached> {
    let trades = |&&customer: &&SiteId| {
        network
            .periods
            .ids()
            .any(|period| customers::quantity(network, period, customer, trade) > 0.0)
    };
    let mut reached: Vec<_> = survey
        .customers
        .iter()
        .filter(trades)
        .map(|&customer| Reached { customer, lanes: Vec::new() })
        .collect();
    let mut places = network.sites.map(|_| None);
    for (place, own) in reached.iter().enumerate() {
        places[own.customer] = Some(place);
    }
    for &id in lanes {
        let lane = &network.lanes[id];
        let (site, customer) = trade.parties(lane);
        if let Some(place) = places[customer].filter(|_| usable.allows(network, lane)) {
            reached[place].lanes.push((site, id));
        }
    }
    reached
}

fn sites_of(network: &Network, customers: &[Reached]) -> Vec<SiteId> {
    let mut is_reached = network.sites.map(|_| false);
    for &(site, _) in customers.iter().flat_map(|own| &own.lanes) {
        is_reached[site] = true;
    }
    network.sites.ids().filter(|&site| is_reached[site]).collect()
}

/// Parts that are each dense enough. Customers with the same cheapest site go together.
fn split<'r>(network: &Network, customers: &'r mut [Reached]) -> Vec<&'r [Reached]> {
    let lanes: usize = customers.iter().map(|own| own.lanes.len()).sum();
    if customers.len() * sites_of(network, customers).len() <= MOST_CELLS_PER_LANE * lanes {
        return customers.chunks(customers.len().max(1)).collect();
    }
    customers.sort_by_cached_key(|own| {
        let cost = |&&(_, lane): &&(SiteId, LaneId)| network.lanes[lane].unit_cost.to_bits();
        own.lanes.iter().min_by_key(cost).map(|&(site, _)| site)
    });
    let mut parts = Vec::new();
    let mut first = 0;
    let mut lanes = 0;
    let mut sites = BTreeSet::new();
    for (index, own) in customers.iter().enumerate() {
        let own_sites = own.lanes.iter().map(|&(site, _)| site);
        lanes += own.lanes.len();
        sites.extend(own_sites.clone());
        if (index + 1 - first) * sites.len() > MOST_CELLS_PER_LANE * lanes {
            parts.push(&customers[first..index]);
            first = index;
            lanes = own.lanes.len();
            sites = own_sites.collect();
        }
    }
    parts.push(&customers[first..]);
    parts
}

impl LaneMatrix {
    fn new(network: &Network, trade: Trade, part: &[Reached]) -> Self {
        let sites = sites_of(network, part);
        let width = sites.len().max(1);
        let mut lanes = vec![LaneId::new(0); part.len() * width];
        // Until a period's targets are known, the lane's time stands in place of its delay.
        let mut plain = vec![Point { cost: f64::INFINITY, delay: 0.0 }; lanes.len()];
        let lot = lot_size(network, trade.product);
        for (row, own) in part.iter().enumerate() {
            for &(site, id) in &own.lanes {
                let cell = row * width + sites.partition_point(|&other| other < site);
                let lane = &network.lanes[id];
                lanes[cell] = id;
                plain[cell] =
                    Point { cost: lot * handling::full_unit_cost(network, lane), delay: lane.time };
            }
        }
        let mut terms: Vec<Arc<[Point]>> = Vec::new();
        let mut last_promises = Vec::new();
        for period in network.periods.ids() {
            let promise = |own: &Reached| customers::promise(network, period, own.customer, trade);
            let promises: Vec<_> = part.iter().map(promise).collect();
            let shared = terms.last().filter(|_| promises == last_promises).cloned();
            terms.push(shared.unwrap_or_else(|| {
                let cell = |(cell, lane): (usize, &Point)| Point {
                    cost: lane.cost,
                    delay: lot * promises[cell / width].delay(lane.delay),
                };
                plain.iter().enumerate().map(cell).collect()
            }));
            last_promises = promises;
        }
        let customers = part.iter().map(|own| own.customer).collect();
        Self { trade, customers, sites, lanes: lanes.into(), terms: terms.into_iter().collect() }
    }

    /// Customers with no lane at all still get a column, in which they are seen to be stranded.
    pub fn width(&self) -> usize {
        self.sites.len().max(1)
    }
}
