//! Turns priorities into flows: the node of highest priority ships on its cheapest lanes.
//!
//! The paper leaves open how openings and expansions follow from flows. Here every site may be
//! filled to what it could hold by then, and afterwards gets the cheapest schedule that covers its
//! loads. With `reuses`, each stage is first decoded within the capacity that is already built.

use ndarray::Array2;

use super::chromosome::Chromosome;
use super::stages::Kind;
use super::tables::{Account, Choice, Menu, Tables};
use crate::formulation::rules::sorting;
use crate::front::surface::SurfacePoint;
use crate::genetic::schedule::Scheduler;
use crate::model::{BlockId, Flows, Id, LaneId, Plan, Point, Role};

/// How often a period is decoded again, with its starved nodes first, before it is given up.
const REPAIRS: usize = 3;

/// What a chromosome is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Score {
    Plan(SurfacePoint),
    /// A dead end, with the units that could not be placed.
    Stuck(f64),
}

impl Score {
    pub fn point(self) -> Option<SurfacePoint> {
        match self {
            Self::Plan(point) => Some(point),
            Self::Stuck(_) => None,
        }
    }
}

/// One thread's working space. Decoding allocates nothing once the shipment list has grown.
/// It is aligned so that two threads' decoders share no cache line.
#[repr(align(128))]
pub struct Decoder<'a> {
    tables: &'a Tables<'a>,
    reuses: bool,
    /// By site: the capacity that the blocks so far have built, or that was there before them.
    built: Vec<f64>,
    /// The capacity slots that a stage's first pass may not use up, with what is kept back.
    withheld: Vec<(usize, f64)>,
    slots: Vec<f64>,
    /// The shipments of the block in hand.
    shipped: Vec<(u32, f64)>,
    /// How many of the current stage's work slots are not yet empty.
    open_work: usize,
    loads: Array2<f64>,
    scheduler: Scheduler<'a>,
}

impl<'a> Decoder<'a> {
    pub fn new(tables: &'a Tables<'a>, reuses: bool) -> Self {
        let network = tables.network;
        Self {
            tables,
            reuses,
            built: vec![0.0; network.sites.len()],
            withheld: Vec::new(),
            slots: Vec::new(),
            shipped: Vec::new(),
            open_work: 0,
            loads: Array2::zeros((network.sites.len(), network.periods.len())),
            scheduler: Scheduler::new(network, tables.measure.last()),
        }
    }

    /// Scores a chromosome, repairing it in place where a node is starved.
    pub fn score(&mut self, chromosome: &mut Chromosome) -> Score {
        let mut point = SurfacePoint::default();
        let mut unplaced = 0.0;
        for block in self.tables.network.blocks() {
            let mut left = self.decode(chromosome, block);
            for _ in 0..REPAIRS {
                if left > 0.0 {
                    self.promote_starved(chromosome, block);
                    left = self.decode(chromosome, block);
                }
            }
            unplaced += left;
            self.account(block, &mut point);
        }
        if unplaced > 0.0 {
            return Score::Stuck(unplaced);
        }
        let Point { cost, impact: standing_co2 } = self.scheduler.fit(&self.loads);
        point.cost += cost;
        match self.tables.measure.is_surface() {
            true => point.co2 += standing_co2,
            false => point.delay += standing_co2,
        }
        Score::Plan(point)
    }

    /// The plan of a chromosome as it stands; `None` for a dead end.
    pub fn plan(&mut self, chromosome: &Chromosome) -> Option<Plan> {
        let network = self.tables.network;
        let mut flows = Vec::new();
        for block in network.blocks() {
            if self.decode(chromosome, block) > 0.0 {
                return None;
            }
            self.account(block, &mut SurfacePoint::default());
            flows.push(Flows::collect(network, block, self.flows()));
        }
        self.scheduler.fit(&self.loads);
        Some(Plan::new(self.scheduler.design(&self.loads), flows.into_iter().collect()))
    }

    /// The flows of the block that was decoded last.
    pub fn flows(&self) -> impl Iterator<Item = (LaneId, f64)> {
        let lane = |shipment: u32| self.tables.shipments[shipment as usize].lane;
        self.shipped
            .iter()
            .filter_map(move |&(shipment, quantity)| Some((lane(shipment)?, quantity)))
    }

    /// Decodes one block, and gives the units that it could not place. The blocks before it
    /// must have been decoded and [accounted for](Self::account).
    pub fn decode(&mut self, chromosome: &Chromosome, block: BlockId) -> f64 {
        let tables = self.tables;
        if block.index() == 0 {
            for &site in &tables.facilities {
                self.built[site.index()] = tables.network.sites[site].standing_capacity();
            }
            self.loads.fill(0.0);
        }
        self.slots.clone_from(&tables.start[block]);
        self.shipped.clear();
        let mut is_sorted = false;
        for (index, stage) in tables.layout.stages.iter().enumerate() {
            if stage.kind as u8 >= Kind::Recovery as u8 && !std::mem::replace(&mut is_sorted, true)
            {
                self.sort_returns(block);
            }
            let order = chromosome.order(&tables.layout, tables.network.period_of(block), index);
            if self.reuses && self.withhold_unbuilt(block, index) {
                self.run_stage(tables.menu(block), order, index);
                for &(slot, capacity) in &self.withheld {
                    self.slots[slot] += capacity;
                }
            }
            self.run_stage(tables.menu(block), order, index);
        }
        if !is_sorted {
            self.sort_returns(block);
        }
        let left = tables.duties.iter().map(|&slot| self.slots[slot as usize]);
        left.filter(|&units| units > tables.tolerance).sum()
    }

    /// Leaves a stage's sites only the room that is built. If none has any, it changes nothing
    /// and says so.
    fn withhold_unbuilt(&mut self, block: BlockId, stage: usize) -> bool {
        let tables = self.tables;
        self.withheld.clear();
        if tables.handlers[stage].iter().all(|site| self.built[site.index()] == 0.0) {
            return false;
        }
        for &site in &tables.handlers[stage] {
            let slot = tables.capacity(site);
            let built = tables.network.sites[site].available(block, self.built[site.index()]);
            let unbuilt = tables.start[block][slot] - built;
            let kept_back = unbuilt.min(self.slots[slot]).max(0.0);
            self.slots[slot] -= kept_back;
            self.withheld.push((slot, kept_back));
        }
        true
    }

    fn run_stage(&mut self, menu: &Menu, order: &[u32], stage: usize) {
        // A transfer between distribution sites gives its source a new need.
        while self.take_turns(menu, order, stage) {}
    }

    /// Gives each gene its turn, and tells whether that may have made new work.
    fn take_turns(&mut self, menu: &Menu, order: &[u32], stage: usize) -> bool {
        let tables = self.tables;
        let is_open = |&&slot: &&u32| self.slots[slot as usize] > tables.tolerance;
        self.open_work = menu.work[stage].iter().filter(is_open).count();
        let may_grow = tables.layout.stages[stage].kind == Kind::Supply;
        let before = self.shipped.len();
        for &gene in order {
            if self.open_work == 0 && !(may_grow && self.shipped.len() > before) {
                break;
            }
            let gene = &menu.genes[gene as usize];
            if self.is_spent(&gene.own) {
                continue;
            }
            for &choice in &menu.choices[gene.choices.clone()] {
                let work = self.slots[choice.work as usize];
                let room = self.slots[choice.room as usize];
                if work.min(room) > tables.tolerance
                    && self.ship(choice, work, room)
                    && self.is_spent(&gene.own)
                {
                    break;
                }
            }
        }
        may_grow && self.shipped.len() > before
    }

    fn is_spent(&self, own: &std::ops::Range<usize>) -> bool {
        self.slots[own.clone()].iter().all(|&left| left <= self.tables.tolerance)
    }

    /// Ships as much as fits, and tells whether that was anything.
    #[inline]
    fn ship(&mut self, choice: Choice, work: f64, room: f64) -> bool {
        let tables = self.tables;
        let shipment = &tables.shipments[choice.shipment as usize];
        let units = shipment.units as usize;
        let extra = shipment.extra.0 as usize;
        let fits = (room / shipment.volume)
            .min(self.slots[units])
            .min(self.slots[extra] / shipment.extra.1);
        let fits = if tables.network.settings.whole_units { (fits + 1e-9).floor() } else { fits };
        let quantity = work.min(fits);
        if quantity <= tables.tolerance {
            return false;
        }
        self.slots[choice.work as usize] -= quantity;
        self.slots[choice.room as usize] -= quantity * shipment.volume;
        self.slots[units] -= quantity;
        self.slots[extra] -= quantity * shipment.extra.1;
        self.slots[shipment.gain as usize] += quantity;
        self.open_work =
            self.open_work.saturating_sub(usize::from(work - quantity <= tables.tolerance));
        self.shipped.push((choice.shipment, quantity));
        true
    }

    fn sort_returns(&mut self, block: BlockId) {
        let tables = self.tables;
        let network = self.tables.network;
        for &site in
            tables.facilities.iter().filter(|&&site| network.role(site) == Role::Collection)
        {
            for product in network.products.ids() {
                let returns = self.slots[tables.slot(Account::Returns, site, product)];
                let scrap = sorting::scrap_of(
                    network,
                    returns,
                    network.scrap_rate(network.period_of(block), site, product),
                );
                self.slots[tables.slot(Account::Scrap, site, product)] = scrap;
                self.slots[tables.slot(Account::Recoverable, site, product)] = returns - scrap;
            }
        }
    }

    /// Adds the decoded block to a point, and notes its loads and what they build.
    pub fn account(&mut self, block: BlockId, point: &mut SurfacePoint) {
        let tables = self.tables;
        let network = self.tables.network;
        let terms = &tables.terms[block];
        let weights = tables.weights[block];
        let is_worst = tables.measure.is_worst();
        for &(shipment, quantity) in &self.shipped {
            let unit = terms[shipment as usize];
            point.cost += weights.cost * quantity * unit.cost;
            point.delay = match is_worst {
                true => point.delay.max(unit.impact),
                false => point.delay + weights.impact * quantity * unit.impact,
            };
        }
        if let Some(emissions) = &tables.emissions {
            for &(shipment, quantity) in &self.shipped {
                point.co2 += quantity * emissions[block][shipment as usize];
            }
        }
        let period = network.period_of(block).index();
        for &site in &tables.facilities {
            let slot = tables.capacity(site);
            let load = network.sites[site]
                .capacity_taken(block, tables.start[block][slot] - self.slots[slot]);
            let most = &mut self.loads[[site.index(), period]];
            *most = most.max(load);
            if load > self.built[site.index()] {
                self.built[site.index()] = self.scheduler.capacity_for(site, load);
            }
            if let Some(cost) = network.sites[site].scrap_cost {
                let kept = network
                    .products
                    .ids()
                    .map(|p| self.slots[tables.slot(Account::Scrap, site, p)]);
                point.cost += weights.cost * cost * kept.sum::<f64>();
            }
        }
    }

    fn promote_starved(&self, chromosome: &mut Chromosome, block: BlockId) {
        let is_starved = |gene: u32| {
            let gene = &self.tables.menu(block).genes[gene as usize];
            gene.has_work && !self.is_spent(&gene.own)
        };
        for stage in 0..self.tables.layout.stages.len() {
            chromosome.promote(
                &self.tables.layout,
                self.tables.network.period_of(block),
                stage,
                is_starved,
            );
        }
    }
}
