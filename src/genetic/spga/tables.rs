//! The network, laid out once in flat arrays for the decoder.
//!
//! Every stock, need and capacity is a slot in one vector. Shipping on a lane takes from a few
//! slots and adds to one, so the decoder need not know the roles.

use std::collections::HashSet;
use std::ops::Range;

use super::chromosome::{Encoding, Layout};
use super::stages::{Kind, pays_to_send};
use crate::formulation::rules::{customers, handling, return_share, weighting};
use crate::model::{
    BlockId, Id, IdVec, Lane, LaneId, Measure, Network, PeriodId, Point, ProductId, Role, SiteId,
};

/// A quantity that is kept for each site and product.
#[derive(Clone, Copy)]
pub enum Account {
    /// Goods that the site must still receive.
    Need,
    Returns,
    Recoverable,
    Scrap,
    ForPlants,
    /// What is left of `max_units`.
    Units,
}

/// A slot that never runs out, for limits that a lane does not have.
const BOUNDLESS: u32 = 0;

/// What shipping one unit on a lane does.
pub struct Shipment {
    /// `None` only sets goods aside for plants.
    pub lane: Option<LaneId>,
    pub volume: f64,
    pub units: u32,
    /// One more limit, and how much of it a unit takes.
    pub extra: (u32, f64),
    /// The slot that the units are added to.
    pub gain: u32,
}

/// A lane in a gene's list, with the two slots that usually rule it out.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The need to fill or the stock to clear.
    pub work: u32,
    pub room: u32,
    pub shipment: u32,
}

pub struct Gene {
    /// Cheapest first.
    pub choices: Range<usize>,
    /// The gene has nothing left to do once all these slots are empty.
    pub own: Range<usize>,
    /// Whether `own` is work rather than room.
    pub has_work: bool,
}

/// The lanes that each gene may use in a period.
#[derive(Default)]
pub struct Menu {
    pub genes: Vec<Gene>,
    pub choices: Vec<Choice>,
    /// By stage: the slots that it must empty.
    pub work: Vec<Vec<u32>>,
}

pub struct Tables<'a> {
    pub network: &'a Network,
    pub layout: Layout,
    /// One for all periods, or if prices are dated one for each.
    menus: Vec<Menu>,
    pub shipments: Vec<Shipment>,
    pub measure: Measure,
    /// By block: what it counts for, each shipment's cost and impact per unit, and every slot's starting value.
    pub weights: IdVec<BlockId, Point>,
    pub terms: IdVec<BlockId, Vec<Point>>,
    pub start: IdVec<BlockId, Vec<f64>>,
    /// With three objectives, by block: what a unit of each shipment adds to the total CO2.
    pub emissions: Option<IdVec<BlockId, Vec<f64>>>,
    /// By stage: the sites whose capacity it draws on.
    pub handlers: Vec<Vec<SiteId>>,
    /// The slots that are empty in a complete plan.
    pub duties: Vec<u32>,
    pub facilities: Vec<SiteId>,
    /// Less than this is rounding error.
    pub tolerance: f64,
}

impl<'a> Tables<'a> {
    pub fn new(network: &'a Network, encoding: Encoding, measure: Measure) -> Self {
        let most_volume = network.blocks().map(|t| network.total_volume(t)).fold(0.0, f64::max);
        let mut tables = Self {
            network,
            layout: Layout::new(network, encoding),
            menus: Vec::new(),
            shipments: Vec::new(),
            measure,
            weights: network
                .blocks()
                .map(|block| weighting::of_block(network, block, measure))
                .collect(),
            terms: IdVec::default(),
            start: IdVec::default(),
            emissions: None,
            handlers: Vec::new(),
            duties: Vec::new(),
            facilities: network.facilities().collect(),
            tolerance: 1e-10 + 1e-14 * most_volume,
        };
        let menus = if network.has_dated_prices() { network.periods.len() } else { 1 };
        tables.menus.resize_with(menus, Menu::default);
        (0..tables.layout.stages.len()).for_each(|stage| tables.add_stage(stage));
        let terms = |block, shipment: &Shipment| {
            shipment.lane.map(|id| &network.lanes[id]).map_or(Point::default(), |lane| Point {
                cost: customers::net_unit_cost(network, block, lane),
                impact: customers::unit_delay(network, block, lane, measure),
            })
        };
        let of_block =
            |block| tables.shipments.iter().map(|shipment| terms(block, shipment)).collect();
        tables.terms = network.blocks().map(of_block).collect();
        tables.start = network.blocks().map(|block| tables.starting_slots(block)).collect();
        let emissions = || network.blocks().map(|block| tables.emissions_in(block)).collect();
        tables.emissions = measure.is_surface().then(emissions);
        tables.duties = tables.list_duties();
        tables
    }

    pub fn menu(&self, block: BlockId) -> &Menu {
        &self.menus[self.network.period_of(block).index().min(self.menus.len() - 1)]
    }

    /// The slot of a site's capacity. The next one is its room for returns.
    pub fn capacity(&self, site: SiteId) -> usize {
        2 + 2 * site.index()
    }

    pub fn slot(&self, account: Account, site: SiteId, product: ProductId) -> usize {
        let sites = self.network.sites.len();
        let products = self.network.products.len();
        2 + 2 * sites + (account as usize * sites + site.index()) * products + product.index()
    }

    fn add_stage(&mut self, stage: usize) {
        let kind = self.layout.stages[stage].kind;
        let mut choices = Vec::new();
        for &id in &self.layout.stages[stage].lanes {
            let (work, room, shipment) = self.describe(kind, id);
            choices.push((id, Choice { work, room, shipment: self.shipments.len() as u32 }));
            self.shipments.push(shipment);
        }
        let rooms: HashSet<_> = choices.iter().map(|(_, choice)| choice.room as usize).collect();
        let handlers = self.facilities.iter().filter(|&&site| rooms.contains(&self.capacity(site)));
        self.handlers.push(handlers.copied().collect());
        (0..self.menus.len())
            .for_each(|period| self.add_to_menu(PeriodId::new(period), stage, &choices));
    }

    fn add_to_menu(&mut self, period: PeriodId, stage: usize, choices: &[(LaneId, Choice)]) {
        let network = self.network;
        let kind = self.layout.stages[stage].kind;
        let genes = self.layout.genes(stage);
        let is_offered = |lane: &Lane| match network.sites[lane.from].scrap_cost {
            Some(own_cost) if kind == Kind::Scrap => pays_to_send(network, period, lane, own_cost),
            _ => lane.runs_in(period),
        };
        let mut lists = vec![Vec::new(); genes.len()];
        for &(id, choice) in choices.iter().filter(|(id, _)| is_offered(&network.lanes[*id])) {
            for gene in self.layout.genes_of(stage, &network.lanes[id]) {
                lists[gene - genes.start].push(choice);
            }
        }
        let mut work: Vec<u32> = lists.iter().flatten().map(|choice| choice.work).collect();
        work.sort_unstable();
        work.dedup();
        let menu = &mut self.menus[period.index()];
        menu.work.push(work);

        let sources = self.layout.source_genes(&self.layout.stages[stage]);
        for (gene, list) in lists.into_iter().enumerate() {
            let has_work = kind.pulls() == (gene >= sources);
            let own =
                list.iter().map(|choice| if has_work { choice.work } else { choice.room } as usize);
            let own =
                own.clone().min().zip(own.max()).map_or(0..0, |(first, last)| first..last + 1);
            let choices = menu.choices.len()..menu.choices.len() + list.len();
            menu.choices.extend(list);
            menu.genes.push(Gene { choices, own, has_work });
        }
    }

    /// A lane's work slot, room slot and further effects.
    fn describe(&self, kind: Kind, id: LaneId) -> (u32, u32, Shipment) {
        use Account::*;
        let network = self.network;
        let lane: &Lane = &network.lanes[id];
        let slot = |account, site| self.slot(account, site, lane.product) as u32;
        let volume = network.products[lane.product].volume;
        let from = lane.from;
        let to = lane.to;
        let work = match kind {
            _ if kind.pulls() => slot(Need, to),
            Kind::Returns | Kind::Relay => slot(Returns, from),
            Kind::Scrap => slot(Scrap, from),
            Kind::Reuse => slot(ForPlants, from),
            _ => slot(Recoverable, from),
        };
        let plain =
            Shipment { lane: Some(id), volume, units: BOUNDLESS, extra: (BOUNDLESS, 1.0), gain: 1 };
        let handled_by = |site: SiteId, gain: u32, extra: (u32, f64)| {
            (
                work,
                self.capacity(site) as u32,
                Shipment { units: slot(Units, site), extra, gain, ..plain },
            )
        };
        match (kind, network.role(to)) {
            _ if kind.pulls() => handled_by(from, slot(Need, from), plain.extra),
            (Kind::Returns, Role::Distribution) => {
                handled_by(to, slot(Returns, to), (self.capacity(to) as u32 + 1, volume))
            }
            (Kind::Returns | Kind::Relay, _) => handled_by(to, slot(Returns, to), plain.extra),
            (Kind::Scrap, _) => handled_by(to, plain.gain, plain.extra),
            (Kind::Recovery, Role::Recovery) => handled_by(to, slot(Recoverable, to), plain.extra),
            (Kind::Recovery | Kind::Reissue, Role::Plant) => {
                (work, BOUNDLESS, Shipment { lane: None, gain: slot(ForPlants, from), ..plain })
            }
            // Recovered goods take the place of new ones, whose room is already counted.
            _ => (work, BOUNDLESS, Shipment { extra: (slot(Need, to), 1.0), ..plain }),
        }
    }

    fn emissions_in(&self, block: BlockId) -> Vec<f64> {
        let network = self.network;
        let period = network.period_of(block);
        let co2 = |lane: LaneId| handling::full_unit_co2(network, period, &network.lanes[lane]);
        self.shipments.iter().map(|own| network.weight(block) * own.lane.map_or(0.0, co2)).collect()
    }

    fn starting_slots(&self, block: BlockId) -> Vec<f64> {
        let network = self.network;
        let sites = network.sites.len();
        let products = network.products.len();
        let period = network.period_of(block);
        let mut slots = vec![0.0; 2 + 2 * sites + (Account::Units as usize + 1) * sites * products];
        slots[BOUNDLESS as usize] = f64::INFINITY;
        // A finite capacity lets the load be read off what is left of it.
        let ample = 2.0 * network.total_volume(block);
        for (id, site) in network.sites.entries() {
            slots[self.capacity(id)] = site.available(block, site.full_capacity(period)).min(ample);
            slots[self.capacity(id) + 1] = return_share::room(network, id);
            for product in network.products.ids() {
                let demand = network.demand(block, id, product);
                slots[self.slot(Account::Need, id, product)] = demand.quantity;
                slots[self.slot(Account::Returns, id, product)] = demand.returns;
                slots[self.slot(Account::Units, id, product)] =
                    site.available(block, site.terms(period, product).max_units);
            }
        }
        slots
    }

    fn list_duties(&self) -> Vec<u32> {
        use Account::*;
        let mut duties = Vec::new();
        for (id, site) in self.network.sites.entries() {
            let accounts: &[Account] = match site.role {
                Role::Supplier | Role::Disposal => &[],
                Role::Plant if !site.is_supplied => &[],
                Role::Plant | Role::Retailer => &[Need],
                Role::Distribution | Role::Customer => &[Need, Returns],
                Role::Collection if site.scrap_cost.is_none() => &[Recoverable, ForPlants, Scrap],
                Role::Collection | Role::Recovery => &[Recoverable, ForPlants],
            };
            for &account in accounts {
                duties
                    .extend(self.network.products.ids().map(|p| self.slot(account, id, p) as u32));
            }
        }
        duties
    }
}
