//! What both decoders share: lanes by their two ends, and a ledger of what has been shipped.

use ndarray::Array2;

use crate::error::{Error, Result};
use crate::formulation::rules::{customers, return_share, sorting, weighting};
use crate::genetic::schedule::Scheduler;
use crate::model::{
    BlockId, Flows, Id, LaneId, Measure, Network, Plan, Point, ProductId, Role, SiteId,
};

/// Smaller quantities are rounding error.
pub const TOLERANCE: f64 = 1e-9;
const MOST_PAIRS: usize = 30_000_000;

/// The sites of each role, and the lanes between them. Sites go by their place within their role.
pub struct Lanes<'a> {
    pub network: &'a Network,
    tiers: [Vec<SiteId>; 8],
    /// By the two roles, then by the two places.
    tables: Vec<Option<Array2<Link>>>,
    /// By site: the units that it can handle when fully built.
    rooms: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Link {
    lane: Option<LaneId>,
    /// Transport only, by the cheapest mode. The papers choose partners by it. Infinite if there is no lane.
    pub cost: f64,
}

pub fn only() -> (BlockId, ProductId) {
    (BlockId::new(0), ProductId::new(0))
}

impl<'a> Lanes<'a> {
    /// Refuses a network with anything that an algorithm's encoding has no place for.
    pub fn new(network: &'a Network, algorithm: &str, kinds: &[(Role, Role)]) -> Result<Self> {
        let tiers = Role::ALL.map(|role| network.with_role(role).collect::<Vec<_>>());
        let mut parts = Vec::new();
        parts.extend(
            (network.periods.len() > 1).then(|| format!("its {} periods", network.periods.len())),
        );
        parts.extend(
            (network.products.len() > 1)
                .then(|| format!("its {} products", network.products.len())),
        );
        parts.extend(
            (network.scenarios.len() > 1)
                .then(|| format!("its {} scenarios", network.scenarios.len())),
        );
        let mut used: Vec<_> = network
            .lanes
            .iter()
            .map(|lane| (network.role(lane.from), network.role(lane.to)))
            .collect();
        used.sort_unstable();
        used.dedup();
        parts.extend(
            used.iter()
                .filter(|kind| !kinds.contains(kind))
                .map(|(from, to)| format!("its lanes from {from} to {to}")),
        );
        let size =
            |&(from, to): &(Role, Role)| (tiers[from as usize].len(), tiers[to as usize].len());
        let pairs: usize = used.iter().map(size).map(|(from, to)| from * to).sum();
        parts.extend((pairs > MOST_PAIRS).then(|| format!("its {pairs} pairs of sites")));
        if !parts.is_empty() {
            return Err(Error::Input(format!(
                "{algorithm} cannot represent this network: its encoding has no place for {}. Use \
                 ‘algorithm’ guided, spga, ipga or nsga2.",
                parts.join(", ")
            )));
        }
        let mut tables = vec![None; 64];
        for kind in &used {
            tables[8 * kind.0 as usize + kind.1 as usize] =
                Some(Array2::from_elem(size(kind), Link { lane: None, cost: f64::INFINITY }));
        }
        for (id, lane) in network.lanes.entries() {
            let [from, to] = [lane.from, lane.to].map(|site| network.role(site) as usize);
            let place = [
                tiers[from].partition_point(|&site| site < lane.from),
                tiers[to].partition_point(|&site| site < lane.to),
            ];
            tables[8 * from + to]
                .iter_mut()
                .filter(|table| lane.unit_cost < table[place].cost)
                .for_each(|table| table[place] = Link { lane: Some(id), cost: lane.unit_cost });
        }
        let (block, product) = only();
        let period = network.period_of(block);
        let units = |site: &crate::model::Site| {
            let by_volume = site.full_capacity(period) / network.products[product].volume;
            site.available(block, by_volume.min(site.terms(period, product).max_units))
        };
        let rooms =
            network.sites.iter().map(|site| whole_if_needed(network, units(site))).collect();
        Ok(Self { network, tiers, tables, rooms })
    }

    #[inline]
    pub fn tier(&self, role: Role) -> &[SiteId] {
        &self.tiers[role as usize]
    }

    /// `None` if no lane joins the two roles.
    #[inline]
    pub fn between(&self, from: Role, to: Role) -> Option<&Array2<Link>> {
        self.tables[8 * from as usize + to as usize].as_ref()
    }

    pub fn room(&self, site: SiteId) -> f64 {
        self.rooms[site.index()]
    }

    /// The units of returns that a distribution site may pass on.
    pub fn return_room(&self, site: SiteId) -> f64 {
        whole_if_needed(
            self.network,
            return_share::room(self.network, site) / self.network.products[only().1].volume,
        )
    }
}

fn whole_if_needed(network: &Network, units: f64) -> f64 {
    if network.settings.whole_units { (units + 1e-9).floor() } else { units }
}

/// One thread's record of a plan in the making.
#[repr(align(128))]
pub struct Ledger<'a> {
    network: &'a Network,
    measure: Measure,
    /// By lane: full cost and impact per unit.
    terms: Vec<Point>,
    /// What the one block counts for.
    weights: Point,
    shipped: Vec<(LaneId, f64)>,
    point: Point,
    /// By site: the units handled.
    pub handled: Vec<f64>,
    /// The units that found no place.
    pub stuck: f64,
    loads: Array2<f64>,
    scheduler: Scheduler<'a>,
}

impl<'a> Ledger<'a> {
    pub fn new(network: &'a Network, measure: Measure) -> Self {
        let terms = network.lanes.iter().map(|lane| Point {
            cost: customers::net_unit_cost(network, only().0, lane),
            impact: customers::unit_delay(network, only().0, lane, measure),
        });
        Self {
            network,
            measure,
            terms: terms.collect(),
            weights: weighting::of_block(network, only().0, measure),
            shipped: Vec::new(),
            point: Point::default(),
            handled: vec![0.0; network.sites.len()],
            stuck: 0.0,
            loads: Array2::zeros((network.sites.len(), 1)),
            scheduler: Scheduler::new(network, measure),
        }
    }

    pub fn clear(&mut self) {
        self.shipped.clear();
        self.handled.fill(0.0);
        (self.point, self.stuck) = (Point::default(), 0.0);
    }

    /// Ships on a lane, and counts the units against the site that `handles` them, if any.
    #[inline]
    pub fn ship(&mut self, link: Link, units: f64, handles: Option<SiteId>) {
        let Some(lane) = link.lane else { return };
        let terms = self.terms[lane.index()];
        self.shipped.push((lane, units));
        self.point.cost += units * terms.cost;
        self.point.impact = match self.measure.is_worst() {
            true => self.point.impact.max(terms.impact),
            false => self.point.impact + units * terms.impact,
        };
        handles.into_iter().for_each(|site| self.handled[site.index()] += units);
    }

    /// The scrap among so many returns at a collection site.
    pub fn scrap(&self, site: SiteId, returns: f64) -> f64 {
        sorting::scrap_of(
            self.network,
            returns,
            self.network.scrap_rate(self.network.period_of(only().0), site, only().1),
        )
    }

    /// A collection site disposes of scrap itself, if it may.
    pub fn dump(&mut self, site: SiteId, units: f64) {
        match self.network.sites[site].scrap_cost {
            Some(cost) => self.point.cost += units * cost,
            None => self.stuck += units,
        }
    }

    /// Opens the sites that handle anything, and gives the plan's figures; `None` for a dead end.
    pub fn close(&mut self) -> Option<Point> {
        let volume = self.network.products[only().1].volume;
        for ((load, units), site) in
            self.loads.iter_mut().zip(&self.handled).zip(self.network.sites.iter())
        {
            *load = site.capacity_taken(only().0, volume * units);
        }
        let Point { cost, impact } = self.point;
        let routed = Point { cost: self.weights.cost * cost, impact: self.weights.impact * impact };
        (self.stuck <= 100.0 * TOLERANCE).then(|| routed + self.scheduler.fit(&self.loads))
    }

    /// The plan that was closed last.
    pub fn plan(&mut self) -> Plan {
        let flows = Flows::collect(self.network, only().0, self.shipped.iter().copied());
        Plan::new(self.scheduler.design(&self.loads), [flows].into_iter().collect())
    }
}
