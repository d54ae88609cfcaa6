//! The decoder as the paper words it, kept as the oracle for the tuned one.
//!
//! At each step it looks for the highest priority, then for that node's cheapest partner.

use ndarray::{Array2, Array3};

use super::chromosome::{Chromosome, Encoding, Layout};
use super::stages::Kind;
use crate::formulation::rules::{return_share, sorting};
use crate::model::{Id, Lane, LaneId, Network, PeriodId, Role, SiteId};

const TOLERANCE: f64 = 1e-9;

pub struct Textbook<'a> {
    network: &'a Network,
    layout: &'a Layout,
    reuses: bool,
    /// For each stage, by source, depot and product.
    lanes: Vec<Array3<Option<LaneId>>>,
}

/// One period's books, by site and product.
struct Books<'a> {
    network: &'a Network,
    /// By site: the volume handled so far, and the most that may be.
    load: Vec<f64>,
    capacity: Vec<f64>,
    return_room: Vec<f64>,
    units: Array2<f64>,
    need: Array2<f64>,
    returns: Array2<f64>,
    recoverable: Array2<f64>,
    scrap: Array2<f64>,
    for_plants: Array2<f64>,
    flows: Vec<(LaneId, f64)>,
}

impl<'a> Textbook<'a> {
    pub fn new(network: &'a Network, layout: &'a Layout, reuses: bool) -> Self {
        let matrix = |stage: &super::stages::Stage| {
            let shape = (stage.sources.len(), stage.depots.len(), network.products.len());
            let mut matrix = Array3::from_elem(shape, None);
            for &id in &stage.lanes {
                let lane = &network.lanes[id];
                let source = stage.sources.partition_point(|&site| site < lane.from);
                let depot = stage.depots.partition_point(|&site| site < lane.to);
                matrix[[source, depot, lane.product.index()]].get_or_insert(id);
            }
            matrix
        };
        Self { network, layout, reuses, lanes: layout.stages.iter().map(matrix).collect() }
    }

    /// Each period's flows, in the order in which they were shipped.
    pub fn decode(&self, chromosome: &Chromosome) -> Vec<Vec<(LaneId, f64)>> {
        let sites = &self.network.sites;
        let mut built: Vec<_> = sites.iter().map(|site| site.standing_capacity()).collect();
        let mut flows = Vec::new();
        for period in self.network.periods.ids() {
            let books = self.decode_period(chromosome, period, &built);
            for ((site, built), &load) in sites.iter().zip(&mut built).zip(&books.load) {
                if load > *built + TOLERANCE {
                    let steps = (0..).find(|&steps| site.capacity_after(steps) >= load - TOLERANCE);
                    *built = site.capacity_after(steps.unwrap_or(0));
                }
            }
            flows.push(books.flows);
        }
        flows
    }

    fn decode_period(&self, chromosome: &Chromosome, period: PeriodId, built: &[f64]) -> Books<'a> {
        let full: Vec<_> =
            self.network.sites.iter().map(|site| site.full_capacity(period)).collect();
        let mut books = Books::new(self.network, period);
        let mut is_sorted = false;
        for (index, stage) in self.layout.stages.iter().enumerate() {
            if stage.kind as u8 >= Kind::Recovery as u8 && !std::mem::replace(&mut is_sorted, true)
            {
                books.sort_returns(period);
            }
            let order = chromosome.order(self.layout, period, index);
            let mut priorities = vec![0; order.len()];
            for (rank, &gene) in order.iter().enumerate() {
                priorities[gene as usize - self.layout.genes(index).start] = order.len() - rank;
            }
            let is_built = |site: &SiteId| built[site.index()] > 0.0;
            let has_built_sites = match stage.kind.pulls() {
                true => stage.sources.iter().any(is_built),
                false => stage
                    .depots
                    .iter()
                    .filter(|&&site| self.network.role(site) != Role::Plant)
                    .any(is_built),
            };
            let first_pass = (self.reuses && has_built_sites).then_some(built);
            for capacities in first_pass.into_iter().chain([&full[..]]) {
                books.capacity = capacities.to_vec();
                while self.run_stage(index, priorities.clone(), &mut books)
                    && stage.kind == Kind::Supply
                {}
            }
        }
        books
    }

    fn run_stage(&self, stage: usize, mut priorities: Vec<usize>, books: &mut Books<'_>) -> bool {
        let kind = self.layout.stages[stage].kind;
        let mut has_shipped = false;
        while let Some(gene) =
            (0..priorities.len()).filter(|&g| priorities[g] > 0).max_by_key(|&g| priorities[g])
        {
            match self.cheapest_lane(stage, gene, books) {
                Some(lane) => {
                    books.ship(kind, lane);
                    has_shipped = true;
                }
                None => priorities[gene] = 0,
            }
        }
        has_shipped
    }

    fn cheapest_lane(&self, stage: usize, gene: usize, books: &Books<'_>) -> Option<LaneId> {
        let data = &self.layout.stages[stage];
        let lanes = &self.lanes[stage];
        let (sources, depots, products) = lanes.dim();
        let only = |index: usize| index..index + 1;
        let (sources, depots, products) = match gene.checked_sub(self.layout.source_genes(data)) {
            Some(gene) => (0..sources, only(gene % depots), only(gene / depots)),
            None if self.layout.encoding == Encoding::Straight => {
                (only(gene), 0..depots, 0..products)
            }
            None => (only(gene % sources), 0..depots, only(gene / sources)),
        };
        let mut best: Option<(f64, LaneId)> = None;
        for source in sources {
            for (depot, product) in
                depots.clone().flat_map(|d| products.clone().map(move |p| (d, p)))
            {
                let Some(id) = lanes[[source, depot, product]] else { continue };
                let lane = &self.network.lanes[id];
                if best.is_none_or(|best| (lane.unit_cost, id) < best)
                    && books.available(data.kind, lane) > TOLERANCE
                {
                    best = Some((lane.unit_cost, id));
                }
            }
        }
        best.map(|(_, lane)| lane)
    }
}

impl<'a> Books<'a> {
    fn new(network: &'a Network, period: PeriodId) -> Self {
        let shape = (network.sites.len(), network.products.len());
        let demand = |(site, product)| {
            network.demand(network.block(period, Id::new(0)), Id::new(site), Id::new(product))
        };
        let units = |(site, product): (usize, usize)| {
            network.sites[SiteId::new(site)].for_product[crate::model::ProductId::new(product)]
                .max_units
        };
        Self {
            network,
            load: vec![0.0; network.sites.len()],
            capacity: Vec::new(),
            return_room: network
                .sites
                .ids()
                .map(|site| return_share::room(network, site))
                .collect(),
            units: Array2::from_shape_fn(shape, units),
            need: Array2::from_shape_fn(shape, |at| demand(at).quantity),
            returns: Array2::from_shape_fn(shape, |at| demand(at).returns),
            recoverable: Array2::zeros(shape),
            scrap: Array2::zeros(shape),
            for_plants: Array2::zeros(shape),
            flows: Vec::new(),
        }
    }

    fn available(&self, kind: Kind, lane: &Lane) -> f64 {
        let from = [lane.from.index(), lane.product.index()];
        let to = [lane.to.index(), lane.product.index()];
        let volume = self.network.products[lane.product].volume;
        let whole = |units: f64| {
            if self.network.settings.whole_units { (units + 1e-9).floor() } else { units }
        };
        let spare = |site: usize| self.capacity[site] - self.load[site];
        let room = |at: [usize; 2]| whole((spare(at[0]) / volume).min(self.units[at]));
        match (kind, self.network.role(lane.to)) {
            _ if kind.pulls() => self.need[to].min(room(from)),
            (Kind::Returns, Role::Distribution) => {
                self.returns[from].min(room(to)).min(whole(self.return_room[to[0]] / volume))
            }
            (Kind::Returns | Kind::Relay, _) => self.returns[from].min(room(to)),
            (Kind::Scrap, _) => self.scrap[from].min(room(to)),
            (Kind::Reuse, _) => self.for_plants[from].min(self.need[to]),
            (_, Role::Plant) => self.recoverable[from],
            (Kind::Recovery, _) => self.recoverable[from].min(room(to)),
            _ => self.recoverable[from].min(self.need[to]),
        }
    }

    fn ship(&mut self, kind: Kind, id: LaneId) {
        let lane = &self.network.lanes[id];
        let from = [lane.from.index(), lane.product.index()];
        let to = [lane.to.index(), lane.product.index()];
        let quantity = self.available(kind, lane);
        let volume = quantity * self.network.products[lane.product].volume;
        let handler = match (kind, self.network.role(lane.to)) {
            _ if kind.pulls() => {
                self.need[to] -= quantity;
                self.need[from] += quantity;
                Some(from)
            }
            (Kind::Returns | Kind::Relay, _) => {
                self.returns[from] -= quantity;
                self.returns[to] += quantity;
                self.return_room[to[0]] -= volume;
                Some(to)
            }
            (Kind::Scrap, _) => {
                self.scrap[from] -= quantity;
                Some(to)
            }
            (Kind::Reuse, _) => {
                self.for_plants[from] -= quantity;
                self.need[to] -= quantity;
                None
            }
            (_, Role::Plant) => {
                self.recoverable[from] -= quantity;
                self.for_plants[from] += quantity;
                return;
            }
            (Kind::Recovery, _) => {
                self.recoverable[from] -= quantity;
                self.recoverable[to] += quantity;
                Some(to)
            }
            _ => {
                self.recoverable[from] -= quantity;
                self.need[to] -= quantity;
                None
            }
        };
        if let Some(at) = handler {
            self.load[at[0]] += volume;
            self.units[at] -= quantity;
        }
        self.flows.push((id, quantity));
    }

    fn sort_returns(&mut self, period: PeriodId) {
        let network = self.network;
        for site in network.with_role(Role::Collection) {
            for product in network.products.ids() {
                let at = [site.index(), product.index()];
                self.scrap[at] = sorting::scrap_of(
                    network,
                    self.returns[at],
                    network.scrap_rate(period, site, product),
                );
                self.recoverable[at] = self.returns[at] - self.scrap[at];
            }
        }
    }
}
