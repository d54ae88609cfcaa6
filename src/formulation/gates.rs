//! Where lanes meet sites, found in one pass over the lanes.

use std::collections::BTreeSet;

use ndarray::Array2;

use super::circles::on_circles;
use crate::model::{
    Id, Lane, LaneId, Network, ProductId, Role, SiteId, Status, StockId, StockStage, Stream,
};

/// The way by which one stream enters or leaves a site. With a product it names a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gate {
    In(Stream),
    Out(Stream),
}

/// A set of gates for each site and product.
pub struct GateSets(Array2<u8>);

/// All customers' deliveries of one product, or all their returns.
#[derive(Clone, Copy, Debug)]
pub struct Trade {
    pub product: ProductId,
    pub is_delivery: bool,
}

/// What no period changes.
pub struct Survey {
    /// The site of each node.
    pub sites: Vec<SiteId>,
    pub customers: Vec<SiteId>,
    /// The facilities' gates that have any lane, and those that have one to or from a customer.
    pub with_lanes: GateSets,
    pub with_customers: GateSets,
    pub facility_lanes: Vec<LaneId>,
    /// By [`Trade::index`].
    pub customer_lanes: Vec<Vec<LaneId>>,
    /// The gates by which goods may leave for another site of the same role, and so may come back.
    pub to_own_role: GateSets,
    /// The gates by which lanes lead to disposal.
    pub to_disposal: GateSets,
    /// The gates by which lanes come from suppliers.
    pub from_suppliers: GateSets,
    /// The sites and products whose lanes may form a circle. Only flow limits and credits of CO2 can
    /// make one pay, so without those it is left empty.
    pub on_circles: BTreeSet<(SiteId, ProductId)>,
}

impl Gate {
    /// The gates by which a lane leaves its origin and enters its target.
    pub fn of(network: &Network, lane: &Lane) -> [Self; 2] {
        let stream = network.stream(lane);
        [
            Self::leaving(network.role(lane.from), stream),
            Self::entering(network.role(lane.to), stream),
        ]
    }

    /// The gate by which what is in stock at a stage has arrived, or will leave.
    pub fn of_stock(role: Role, stage: StockStage) -> Self {
        match (stage, role) {
            (StockStage::After, _) => Self::Out(Stream::Goods),
            (StockStage::Before, Role::Collection) => Self::In(Stream::Returns),
            (StockStage::Before, _) => Self::In(Stream::Goods),
        }
    }

    /// Whatever a plant or a recovery site puts out may leave on any of its lanes.
    fn leaving(role: Role, stream: Stream) -> Self {
        Self::Out(if matches!(role, Role::Plant | Role::Recovery) { Stream::Goods } else { stream })
    }

    /// Recovery and disposal treat all that arrives alike.
    fn entering(role: Role, stream: Stream) -> Self {
        Self::In(match role {
            Role::Recovery => Stream::Goods,
            Role::Disposal => Stream::Scrap,
            _ => stream,
        })
    }

    fn bit(self) -> u8 {
        match self {
            Self::In(stream) => 1 << (2 * stream as u8),
            Self::Out(stream) => 2 << (2 * stream as u8),
        }
    }
}

impl GateSets {
    pub fn new(network: &Network) -> Self {
        Self(Array2::zeros((network.sites.len(), network.products.len())))
    }

    pub fn insert(&mut self, site: SiteId, product: ProductId, gate: Gate) {
        self.0[[site.index(), product.index()]] |= gate.bit();
    }

    pub fn contains(&self, site: SiteId, product: ProductId, gate: Gate) -> bool {
        self.0[[site.index(), product.index()]] & gate.bit() != 0
    }

    pub fn has_any(&self, site: SiteId, product: ProductId) -> bool {
        self.0[[site.index(), product.index()]] != 0
    }
}

impl Trade {
    pub fn at(index: usize) -> Self {
        Self { product: ProductId::new(index / 2), is_delivery: index.is_multiple_of(2) }
    }

    pub fn index(self) -> usize {
        2 * self.product.index() + usize::from(!self.is_delivery)
    }

    /// The gate of a facility that serves this trade.
    pub fn gate(self, role: Role) -> Gate {
        if self.is_delivery {
            Gate::Out(Stream::Goods)
        } else {
            Gate::entering(role, Stream::Returns)
        }
    }

    /// The facility and the customer of one of its lanes.
    pub fn parties(self, lane: &Lane) -> (SiteId, SiteId) {
        if self.is_delivery { (lane.from, lane.to) } else { (lane.to, lane.from) }
    }
}

impl Survey {
    pub fn new(network: &Network) -> Self {
        let is_customer = network.sites.map(|site| site.role == Role::Customer);
        let is_closed =
            network.sites.map(|site| site.role != Role::Customer && site.status == Status::Closed);
        let mut survey = Self {
            sites: network.facilities().filter(|&site| !is_closed[site]).collect(),
            customers: network.with_role(Role::Customer).collect(),
            with_lanes: GateSets::new(network),
            with_customers: GateSets::new(network),
            to_own_role: GateSets::new(network),
            to_disposal: GateSets::new(network),
            from_suppliers: GateSets::new(network),
            on_circles: BTreeSet::new(),
            facility_lanes: Vec::new(),
            customer_lanes: vec![Vec::new(); 2 * network.products.len()],
        };
        for (id, lane) in network.lanes.entries() {
            if is_closed[lane.from] || is_closed[lane.to] {
                continue;
            }
            if is_customer[lane.from] || is_customer[lane.to] {
                let trade = Trade { product: lane.product, is_delivery: is_customer[lane.to] };
                let (facility, _) = trade.parties(lane);
                let gate = trade.gate(network.role(facility));
                survey.with_lanes.insert(facility, lane.product, gate);
                survey.with_customers.insert(facility, lane.product, gate);
                survey.customer_lanes[trade.index()].push(id);
            } else {
                let [leaving, entering] = Gate::of(network, lane);
                survey.with_lanes.insert(lane.from, lane.product, leaving);
                survey.with_lanes.insert(lane.to, lane.product, entering);
                survey.facility_lanes.push(id);
                if network.role(lane.to) == Role::Disposal {
                    survey.to_disposal.insert(lane.from, lane.product, leaving);
                }
                if network.role(lane.from) == Role::Supplier {
                    survey.from_suppliers.insert(lane.to, lane.product, entering);
                }
            }
        }
        survey.find_circles(network);
        survey.open_gates_for_stock(network);
        survey
    }

    /// A stock that can be of use with no lane at its gate is treated as if it had one.
    fn open_gates_for_stock(&mut self, network: &Network) {
        for (id, stock) in self.sites.iter().flat_map(|&site| network.stocks_at(site)) {
            let site = &network.sites[id.site];
            let is_sold = |period| site.terms(period, id.product).resale_price.is_some();
            let is_used_here = id.stage == StockStage::After
                && (network.periods.ids().any(is_sold) || site.is_intermediate(id.product));
            if stock.initial + stock.closing > 0.0 || is_used_here {
                self.with_lanes.insert(id.site, id.product, Gate::of_stock(site.role, id.stage));
            }
        }
    }

    /// Whether a product passes a site's store at a stage.
    pub fn is_stored(&self, network: &Network, id: StockId) -> bool {
        let site = &network.sites[id.site];
        site.has_store(id.stage)
            && self.with_lanes.contains(id.site, id.product, Gate::of_stock(site.role, id.stage))
    }

    fn find_circles(&mut self, network: &Network) {
        let lanes = self.facility_lanes.iter().map(|&id| &network.lanes[id]);
        let roles = |lane: &Lane| (network.role(lane.from), network.role(lane.to));
        let back_to_plants =
            lanes.clone().filter(|lane| roles(lane) == (Role::Distribution, Role::Plant));
        let sent_back: BTreeSet<_> = back_to_plants.map(|lane| lane.product).collect();
        let may_come_back = lanes.filter(|lane| match roles(lane) {
            (Role::Plant, Role::Distribution) | (Role::Distribution, Role::Plant) => {
                sent_back.contains(&lane.product)
            }
            (from, to) => from == to,
        });
        for lane in may_come_back.clone() {
            self.to_own_role.insert(lane.from, lane.product, Gate::of(network, lane)[0]);
        }
        if !network.flow_limits.is_empty() || network.has_credits() {
            let arcs =
                may_come_back.map(|lane| ((lane.from, lane.product), (lane.to, lane.product)));
            self.on_circles = on_circles(arcs.collect());
        }
    }
}
