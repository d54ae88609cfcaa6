//! The customers' lanes, as dense matrices that the blocks share where they can.
//!
//! Where most customers reach most sites, one matrix holds all of a trade. Where lanes are sparse,
//! customers that reach much the same sites get a matrix of their own, so memory follows the lanes.
//! So do customers whose lanes have other entries in the span.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::builder::lot_size;
use super::gates::{Survey, Trade};
use super::reach::Usable;
use super::rules::{customers, handling, span, weighting};
use crate::model::{BlockId, Id, IdVec, LaneId, Measure, ModeId, Network, PeriodId, Point, SiteId};

/// A matrix has at most so many cells for each lane in it.
const MOST_CELLS_PER_LANE: usize = 8;

pub struct LaneMatrix {
    pub trade: Trade,
    /// Its rows and its columns. One more column may follow, for leaving customers unserved.
    pub customers: Vec<SiteId>,
    pub columns: Vec<(SiteId, ModeId)>,
    width: usize,
    pub lanes: IdVec<BlockId, Arc<[LaneId]>>,
    pub terms: IdVec<BlockId, Arc<[Point]>>,
}

/// A customer with its usable lanes, each with the facility at its other end.
struct Reached {
    customer: SiteId,
    lanes: Vec<(SiteId, LaneId)>,
    class: Vec<usize>,
}

/// A matrix's lanes in one period, and their terms as far as no customer's promise bears on them:
/// the lane's time stands in place of its delay.
struct PlainTerms {
    lanes: Arc<[LaneId]>,
    terms: Vec<Point>,
}

pub fn tabulate(
    network: &Network,
    survey: &Survey,
    usable: &Usable,
    measure: Measure,
) -> Vec<LaneMatrix> {
    let slowest = customers::slowest_times(network);
    let is_dated = network.has_dated_prices();
    let matrices = |(index, lanes): (usize, &Vec<LaneId>)| {
        let trade = Trade::at(index);
        let mut reached = by_customer(network, survey, usable, trade, lanes);
        reached.sort_by(|a, b| a.class.cmp(&b.class));
        let classes = reached.chunk_by_mut(|a, b| a.class == b.class);
        classes
            .flat_map(|class| split(network, class))
            .map(|part| LaneMatrix::new(network, trade, part, measure, &slowest, is_dated))
            .collect::<Vec<_>>()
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
        network.blocks().any(|block| customers::quantity(network, block, customer, trade) > 0.0)
    };
    let mut reached: Vec<_> = survey
        .customers
        .iter()
        .filter(trades)
        .map(|&customer| Reached {
            customer,
            lanes: Vec::new(),
            class: span::customer_class(network, customer),
        })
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

fn columns_of(network: &Network, customers: &[Reached]) -> Vec<(SiteId, ModeId)> {
    let mut modes = network.sites.map(|_| Vec::new());
    for &(site, lane) in customers.iter().flat_map(|own| &own.lanes) {
        let mode = network.lanes[lane].mode;
        if let Err(place) = modes[site].binary_search(&mode) {
            modes[site].insert(place, mode);
        }
    }
    modes.entries().flat_map(|(site, modes)| modes.iter().map(move |&mode| (site, mode))).collect()
}

/// Parts that are each dense enough. Customers with the same cheapest site go together.
fn split<'r>(network: &Network, customers: &'r mut [Reached]) -> Vec<&'r [Reached]> {
    let lanes: usize = customers.iter().map(|own| own.lanes.len()).sum();
    if customers.len() * columns_of(network, customers).len() <= MOST_CELLS_PER_LANE * lanes {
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
        let own_sites = own.lanes.iter().map(|&(site, lane)| (site, network.lanes[lane].mode));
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
    fn new(
        network: &Network,
        trade: Trade,
        part: &[Reached],
        measure: Measure,
        slowest: &customers::SlowestTimes,
        is_dated: bool,
    ) -> Self {
        let promises = |block: BlockId| {
            part.iter().map(move |own| customers::promise(network, block, own.customer, trade))
        };
        let columns = columns_of(network, part);
        let has_shortage = network.blocks().flat_map(promises).any(|own| own.may_be_broken());
        // Customers with no lane at all still get a column, in which they are seen to be stranded.
        let width = columns.len() + usize::from(has_shortage || columns.is_empty());
        let lot = lot_size(network, trade.product);
        let tabulate =
            |plain: &PlainTerms, (promises, weights): &(Vec<customers::Promise>, Point)| {
                let cell = |(cell, lane): (usize, &Point)| {
                    let row = cell / width;
                    let promise = promises[row];
                    let unit = match cell % width < columns.len() {
                        true => Point {
                            cost: lane.cost - promise.price,
                            impact: promise.delay(lane.impact, measure),
                        },
                        false => promise.broken(slowest.of(part[row].customer, trade), measure),
                    };
                    let cost = if unit.cost.is_finite() {
                        weights.cost * lot * unit.cost
                    } else {
                        unit.cost
                    };
                    Point { cost, impact: weights.impact * lot * unit.impact }
                };
                plain.terms.iter().enumerate().map(cell).collect()
            };
        let plain_in = |period| PlainTerms::new(network, period, part, &columns, width, measure);
        let mut plain = plain_in(PeriodId::new(0));
        let mut lanes = Vec::new();
        let mut terms: Vec<Arc<[Point]>> = Vec::new();
        let mut last = None;
        for period in network.periods.ids() {
            if is_dated && period.index() > 0 {
                plain = plain_in(period);
                last = None;
            }
            for block in network.blocks_in(period) {
                let own = (promises(block).collect(), weighting::of_block(network, block, measure));
                let shared = terms.last().filter(|_| last.as_ref() == Some(&own)).cloned();
                terms.push(shared.unwrap_or_else(|| tabulate(&plain, &own)));
                lanes.push(plain.lanes.clone());
                last = Some(own);
            }
        }
        Self {
            trade,
            customers: part.iter().map(|own| own.customer).collect(),
            columns,
            width,
            lanes: lanes.into_iter().collect(),
            terms: terms.into_iter().collect(),
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// One of a column's lanes in a block, if it has any.
    pub fn any_lane(&self, block: BlockId, column: usize) -> Option<LaneId> {
        let mut cells = (column..self.terms[block].len()).step_by(self.width);
        cells
            .find(|&cell| self.terms[block][cell].cost.is_finite())
            .map(|cell| self.lanes[block][cell])
    }
}

impl PlainTerms {
    fn new(
        network: &Network,
        period: PeriodId,
        part: &[Reached],
        columns: &[(SiteId, ModeId)],
        width: usize,
        measure: Measure,
    ) -> Self {
        let mut lanes = vec![LaneId::new(0); part.len() * width];
        let mut terms = vec![Point { cost: f64::INFINITY, impact: 0.0 }; lanes.len()];
        for (row, own) in part.iter().enumerate() {
            for &(site, id) in own.lanes.iter().filter(|own| network.lanes[own.1].runs_in(period)) {
                let lane = &network.lanes[id];
                let cell =
                    row * width + columns.partition_point(|&other| other < (site, lane.mode));
                let impact = if measure.is_co2() {
                    handling::full_unit_co2(network, period, lane)
                } else {
                    lane.time
                };
                lanes[cell] = id;
                terms[cell] =
                    Point { cost: handling::full_unit_cost(network, period, lane), impact };
            }
        }
        Self { lanes: lanes.into(), terms }
    }
}
