//! A design with its flows, and the point that it takes between cost and delay.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{BlockId, Design, IdVec, LaneId, Network, ProcessId, StockId};

/// The two objectives, both minimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub cost: f64,
    /// The second objective: delay in some measure, or CO2. Saved files call both `delay`.
    #[serde(rename = "delay")]
    pub impact: f64,
}

impl std::ops::Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, impact: self.impact + other.impact }
    }
}

impl std::ops::Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { cost: self.cost - other.cost, impact: self.impact - other.impact }
    }
}

impl Point {
    /// The point a share of the way to another.
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self {
            cost: self.cost + share * (other.cost - self.cost),
            impact: self.impact + share * (other.impact - self.impact),
        }
    }
}

/// One block's positive flows and runs, and the stock at its end. Each is there at most once.
///
/// Nearly every customer is served whole by one lane, and such a flow needs no quantity. That
/// keeps a long front of a large network in a quarter of the memory.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flows {
    whole: Box<[LaneId]>,
    part: Box<[(LaneId, f64)]>,
    runs: Box<[(ProcessId, f64)]>,
    stock: Box<[(StockId, f64)]>,
}

impl Flows {
    /// Adds up the quantities given for each lane.
    pub fn collect(
        network: &Network,
        block: BlockId,
        flows: impl IntoIterator<Item = (LaneId, f64)>,
    ) -> Self {
        let mut whole = Vec::new();
        let mut part = added_up(flows);
        part.retain(|&(lane, quantity)| {
            let is_whole = quantity == network.customer_quantity(block, &network.lanes[lane]);
            whole.extend(is_whole.then_some(lane));
            !is_whole
        });
        Self { whole: whole.into(), part: part.as_slice().into(), ..Self::default() }
    }

    /// Adds up the runs given for each process, which take the place of any that it had.
    pub fn with_runs(self, runs: impl IntoIterator<Item = (ProcessId, f64)>) -> Self {
        Self { runs: added_up(runs).into(), ..self }
    }

    /// In order of the processes.
    pub fn runs(&self) -> &[(ProcessId, f64)] {
        &self.runs
    }

    /// Adds up the units given for each stock, which take the place of any that it had.
    pub fn with_stock(self, stock: impl IntoIterator<Item = (StockId, f64)>) -> Self {
        Self { stock: added_up(stock).into(), ..self }
    }

    /// In order of the stocks.
    pub fn stock(&self) -> &[(StockId, f64)] {
        &self.stock
    }

    pub fn units_held(&self, id: StockId) -> f64 {
        self.stock.binary_search_by_key(&id, |own| own.0).map_or(0.0, |at| self.stock[at].1)
    }

    pub fn iter<'a>(
        &'a self,
        network: &'a Network,
        block: BlockId,
    ) -> impl Iterator<Item = (LaneId, f64)> + 'a {
        let whole = move |&lane| (lane, network.customer_quantity(block, &network.lanes[lane]));
        self.whole.iter().map(whole).chain(self.part.iter().copied())
    }
}

/// Each key once and in order, with the sum of its quantities unless that is zero.
fn added_up<K: Ord + Copy>(quantities: impl IntoIterator<Item = (K, f64)>) -> Vec<(K, f64)> {
    let mut sums: Vec<_> = quantities.into_iter().collect();
    sums.sort_by_key(|&(key, _)| key);
    sums.dedup_by(|later, first| {
        let is_same = later.0 == first.0;
        if is_same {
            first.1 += later.1;
        }
        is_same
    });
    sums.retain(|&(_, sum)| sum != 0.0);
    sums
}

/// The quantities a share of the way from one end's to the other's.
fn blended<K: Ord>(
    ends: [impl Iterator<Item = (K, f64)>; 2],
    share: f64,
) -> impl Iterator<Item = (K, f64)> {
    let mut pairs: BTreeMap<K, [f64; 2]> = BTreeMap::new();
    for (end, quantities) in ends.into_iter().enumerate() {
        quantities.for_each(|(key, quantity)| pairs.entry(key).or_default()[end] = quantity);
    }
    // In this form, a quantity that both ends share stays exactly as it is.
    pairs.into_iter().map(move |(key, [a, b])| (key, a + share * (b - a)))
}

/// A design with its flows. Cloning shares both.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub design: Arc<Design>,
    pub flows: Arc<IdVec<BlockId, Flows>>,
}

impl Plan {
    pub fn new(design: Design, flows: IdVec<BlockId, Flows>) -> Self {
        Self { design: Arc::new(design), flows: Arc::new(flows) }
    }

    /// The plan a share of the way to another of the same design.
    pub fn towards(&self, network: &Network, other: &Self, share: f64) -> Self {
        if share <= 0.0 || share >= 1.0 {
            return if share <= 0.0 { self } else { other }.clone();
        }
        let blend = |block| {
            let ends = [self, other].map(|plan| &plan.flows[block]);
            let flows = blended(ends.map(|own| own.iter(network, block)), share);
            let runs = blended(ends.map(|own| own.runs.iter().copied()), share);
            let stock = blended(ends.map(|own| own.stock.iter().copied()), share);
            Flows::collect(network, block, flows).with_runs(runs).with_stock(stock)
        };
        Self { design: self.design.clone(), flows: Arc::new(network.blocks().map(blend).collect()) }
    }

    /// Plans of one design, each with its share of 1. `None` if there are none.
    pub fn blend<'a>(
        network: &Network,
        parts: impl Iterator<Item = (&'a Self, f64)>,
    ) -> Option<Self> {
        let add = |(so_far, total): (Self, f64), (plan, share): (Self, f64)| {
            (so_far.towards(network, &plan, share / (total + share)), total + share)
        };
        parts.map(|(plan, share)| (plan.clone(), share)).reduce(add).map(|(plan, _)| plan)
    }

    /// The units of a stock at a block's start.
    pub fn opening_stock(&self, network: &Network, block: BlockId, id: StockId) -> f64 {
        match network.block_before(block) {
            Some(before) => self.flows[before].units_held(id),
            None => network.stock(id).map_or(0.0, |stock| stock.initial),
        }
    }

    pub fn flows_in<'a>(
        &'a self,
        network: &'a Network,
        block: BlockId,
    ) -> impl Iterator<Item = (LaneId, f64)> + 'a {
        self.flows[block].iter(network, block)
    }
}
