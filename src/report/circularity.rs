//! A plan's loop: the volume that moves between its stations, and what becomes of the returns.

use std::collections::BTreeMap;

use crate::front::FrontPlan;
use crate::model::{Id, Network, ProductId, Role};

/// Less than this share of the largest band is rounding error.
const LEAST_SHARE: f64 = 1e-6;

/// A step on the way from suppliers to customers and back, in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Station {
    Suppliers,
    /// All that comes back from collection and recovery.
    Recovered,
    Plants,
    Distribution,
    Retailers,
    Customers,
    /// Distribution sites, as far as they take returns.
    TakeBack,
    Collection,
    Recovery,
    Uncollected,
    Disposed,
    Sold,
    /// It starts again as [`Self::Recovered`].
    Returned,
}

/// Volumes are expected, and over all years.
pub struct Circularity {
    /// Each from an earlier station to a later one. What moves within a station is left out.
    pub bands: BTreeMap<(Station, Station), f64>,
    /// The volume that customers have to give back, and that of it which is collected.
    pub returns: f64,
    pub collected: f64,
    /// What goes back into the chain or is sold: as goods that customers know, and as parts or material.
    pub reused: f64,
    pub recycled: f64,
    pub disposed: f64,
}

impl Circularity {
    /// `None` if nothing is returned.
    pub fn of(network: &Network, plan: &FrontPlan) -> Option<Self> {
        let volume = |product: ProductId, units: f64| units * network.products[product].volume;
        let mut is_traded = vec![false; network.products.len()];
        let mut own = Self {
            bands: BTreeMap::new(),
            returns: 0.0,
            collected: 0.0,
            reused: 0.0,
            recycled: 0.0,
            disposed: 0.0,
        };
        for (block, product) in
            network.blocks().flat_map(|block| network.products.ids().map(move |id| (block, id)))
        {
            let (taken, given) = network.total_demand(block, product);
            is_traded[product.index()] |= taken + given > 0.0;
            own.returns += network.weight(block) * volume(product, given);
        }
        if own.returns == 0.0 {
            return None;
        }
        for block in network.blocks() {
            for (lane, units) in plan.plan.flows_in(network, block) {
                let lane = &network.lanes[lane];
                let moved = network.weight(block) * volume(lane.product, units);
                own.add_lane(
                    [lane.from, lane.to].map(|site| network.role(site)),
                    is_traded[lane.product.index()],
                    moved,
                );
            }
        }
        for (&(role, product), &units) in &plan.account.sold {
            own.add(station_of(role), Station::Sold, volume(product, units));
            own.add_recovered(is_traded[product.index()], volume(product, units));
        }
        for (&product, &units) in &plan.account.dumped {
            own.add(Station::Collection, Station::Disposed, volume(product, units));
            own.disposed += volume(product, units);
        }
        own.add(Station::Customers, Station::Uncollected, own.returns - own.collected);
        let largest = own.bands.values().copied().fold(0.0, f64::max);
        own.bands.retain(|_, volume| *volume > LEAST_SHARE * largest);
        Some(own)
    }

    fn add(&mut self, from: Station, to: Station, volume: f64) {
        if from < to {
            *self.bands.entry((from, to)).or_default() += volume;
        }
    }

    fn add_recovered(&mut self, is_traded: bool, volume: f64) {
        *(if is_traded { &mut self.reused } else { &mut self.recycled }) += volume;
    }

    fn add_lane(&mut self, [from, to]: [Role; 2], is_traded: bool, volume: f64) {
        use Role::*;
        let [origin, target] = [from, to].map(station_of);
        self.collected += if from == Customer { volume } else { 0.0 };
        self.disposed += if to == Disposal && from != Plant { volume } else { 0.0 };
        match (from, to) {
            (Customer, Distribution) => self.add(origin, Station::TakeBack, volume),
            (Distribution, Collection | Recovery) => self.add(Station::TakeBack, target, volume),
            (Collection | Recovery, Plant | Distribution | Customer) => {
                self.add(origin, Station::Returned, volume);
                self.add(Station::Recovered, target, volume);
                self.add_recovered(is_traded, volume);
            }
            _ => self.add(origin, target, volume),
        }
    }

    pub fn collected_share(&self) -> f64 {
        (self.collected / self.returns).min(1.0)
    }

    /// Reused, recycled and disposed of, as shares of what is collected. Where processes add volume,
    /// they are shares of all that comes out. What processes use up is in none of them.
    pub fn shares(&self) -> [f64; 3] {
        let fates = [self.reused, self.recycled, self.disposed];
        let whole = self.collected.max(fates.iter().sum());
        fates.map(|volume| if whole > 0.0 { volume / whole } else { 0.0 })
    }
}

fn station_of(role: Role) -> Station {
    match role {
        Role::Supplier => Station::Suppliers,
        Role::Plant => Station::Plants,
        Role::Distribution => Station::Distribution,
        Role::Retailer => Station::Retailers,
        Role::Customer => Station::Customers,
        Role::Collection => Station::Collection,
        Role::Recovery => Station::Recovery,
        Role::Disposal => Station::Disposed,
    }
}

impl Station {
    pub fn label(self) -> &'static str {
        match self {
            Self::Suppliers => "Suppliers",
            Self::Recovered => "Recovered",
            Self::Plants => "Plants",
            Self::Distribution => "DCs",
            Self::Retailers => "Retailers",
            Self::Customers => "Customers",
            Self::TakeBack => "Take-back at DCs",
            Self::Collection => "Collection",
            Self::Recovery => "Recovery",
            Self::Uncollected => "Not collected",
            Self::Disposed => "Disposed of",
            Self::Sold => "Sold",
            Self::Returned => "Back into the chain",
        }
    }
}
