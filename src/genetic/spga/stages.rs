//! Splits a network's lanes into the stages that a chromosome orders, one after another.

use ndarray::Array2;

use crate::formulation::Usable;
use crate::formulation::rules::handling;
use crate::model::{Id, Lane, LaneId, Network, PeriodId, Role, SiteId};

/// In decoding order. The paper's stages are 2, 3, 4, 5, 6 and 1; the others serve further roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// To customers (2).
    Delivery,
    /// To retailers.
    Retail,
    /// From customers (3).
    Returns,
    /// Returns from distribution to collection.
    Relay,
    /// Recoverable goods from collection (4).
    Recovery,
    /// To disposal (5).
    Scrap,
    /// Recovered goods from recovery (6).
    Reissue,
    /// New goods to distribution (1).
    Supply,
    /// Goods that `Recovery` and `Reissue` set aside for plants, whose need is only known now.
    Reuse,
    /// From suppliers.
    Material,
}

impl Kind {
    const ALL: [Self; 10] = [
        Self::Delivery,
        Self::Retail,
        Self::Returns,
        Self::Relay,
        Self::Recovery,
        Self::Scrap,
        Self::Reissue,
        Self::Supply,
        Self::Reuse,
        Self::Material,
    ];

    /// Whether the depots have a need to fill, rather than the sources a stock to clear.
    pub fn pulls(self) -> bool {
        matches!(self, Self::Delivery | Self::Retail | Self::Supply | Self::Material)
    }

    fn includes(self, from: Role, to: Role) -> bool {
        match self {
            Self::Delivery => to == Role::Customer,
            Self::Retail => to == Role::Retailer,
            Self::Returns => from == Role::Customer,
            Self::Relay => (from, to) == (Role::Distribution, Role::Collection),
            Self::Recovery => from == Role::Collection && to != Role::Disposal,
            Self::Scrap => to == Role::Disposal,
            Self::Reissue => from == Role::Recovery,
            Self::Supply => {
                to == Role::Distribution && matches!(from, Role::Plant | Role::Distribution)
            }
            Self::Reuse => to == Role::Plant && from != Role::Supplier,
            Self::Material => from == Role::Supplier,
        }
    }
}

/// One transportation problem.
pub struct Stage {
    pub kind: Kind,
    /// Sorted.
    pub sources: Vec<SiteId>,
    /// Sorted.
    pub depots: Vec<SiteId>,
    /// Cheapest transport first; equal costs in the network's order.
    pub lanes: Vec<LaneId>,
}

/// The stages that have lanes.
pub fn stages(network: &Network) -> Vec<Stage> {
    let usable = Usable::new(network);
    let supply_order = supply_order(network, &usable);
    let is_worth_using = |lane: &Lane| match (network.role(lane.from), network.role(lane.to)) {
        (Role::Distribution, Role::Distribution) => {
            let rank = |site: SiteId| (supply_order[[site.index(), lane.product.index()]], site);
            rank(lane.from) < rank(lane.to)
        }
        (_, Role::Disposal) => network.sites[lane.from].scrap_cost.is_none_or(|own| {
            network.periods.ids().any(|period| pays_to_send(network, period, lane, own))
        }),
        _ => true,
    };
    let lanes = network
        .lanes
        .entries()
        .filter(|(_, lane)| usable.allows(network, lane) && is_worth_using(lane));
    let stage = |kind: Kind| {
        let mine =
            lanes.clone().filter(|(_, l)| kind.includes(network.role(l.from), network.role(l.to)));
        let mut lanes: Vec<LaneId> = mine.map(|(id, _)| id).collect();
        lanes.sort_by(|&a, &b| network.lanes[a].unit_cost.total_cmp(&network.lanes[b].unit_cost));
        let ends = |end: fn(&Lane) -> SiteId| {
            let sites: std::collections::BTreeSet<_> =
                lanes.iter().map(|&l| end(&network.lanes[l])).collect();
            sites.into_iter().collect()
        };
        Stage { kind, sources: ends(|lane| lane.from), depots: ends(|lane| lane.to), lanes }
    };
    let mut stages: Vec<_> =
        Kind::ALL.into_iter().map(stage).filter(|stage| !stage.lanes.is_empty()).collect();
    // Where returns share a distribution site's capacity they go first, or goods would fill it.
    if stages.iter().any(|stage| stage.kind == Kind::Relay) {
        stages.sort_by_key(|stage| stage.kind != Kind::Returns);
    }
    stages
}

/// Whether scrap is cheaper on a lane to disposal than at the collection site's own cost.
pub fn pays_to_send(network: &Network, period: PeriodId, lane: &Lane, own_cost: f64) -> bool {
    lane.runs_in(period) && handling::full_unit_cost(network, period, lane) < own_cost
}

/// By site and product: the cost and the number of lanes of the cheapest way from a plant.
/// Transfers between distribution sites only go up this order, so that none runs in a circle.
fn supply_order(network: &Network, usable: &Usable) -> Array2<(f64, u32)> {
    let mut order =
        Array2::from_elem((network.sites.len(), network.products.len()), (f64::INFINITY, 0));
    network.with_role(Role::Plant).for_each(|plant| order.row_mut(plant.index()).fill((0.0, 0)));
    let supplies =
        |lane: &&Lane| Kind::Supply.includes(network.role(lane.from), network.role(lane.to));
    let lanes: Vec<_> =
        network.lanes.iter().filter(supplies).filter(|l| usable.allows(network, l)).collect();
    let mut has_improved = true;
    while std::mem::take(&mut has_improved) {
        for lane in &lanes {
            let (cost, hops) = order[[lane.from.index(), lane.product.index()]];
            let known = &mut order[[lane.to.index(), lane.product.index()]];
            if (cost + lane.unit_cost, hops + 1) < *known {
                *known = (cost + lane.unit_cost, hops + 1);
                has_improved = true;
            }
        }
    }
    order
}
