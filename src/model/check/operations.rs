//! The rules of one block's lanes and customers.

use std::collections::HashMap;

use ndarray::Array2;

use super::{Checker, is_near, is_over};
use crate::model::{
    BlockId, CostParts, Flows, Id, Lane, Network, Performance, PeriodId, Plan, ProductId, Role,
    Service, SingleSource, SiteId, Stream,
};

/// A shortage of less than this share of a customer's quantity is rounding error.
const LEAST_SHORTAGE: f64 = 1e-7;

/// By customer, product and whether it is a delivery: the longest lane time. Filled on first use.
pub type SlowestLanes = HashMap<(SiteId, ProductId, bool), f64>;

/// The units of one product that enter and leave one site, by [`Stream`].
#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub arriving: [f64; 3],
    pub leaving: [f64; 3],
}

/// Where a rule applies.
pub(super) type Place = (SiteId, Option<ProductId>);

pub(super) struct Operations<'a, 'b> {
    pub checker: &'b mut Checker<'a>,
    pub network: &'a Network,
    pub block: BlockId,
    pub period: PeriodId,
    pub plan: &'b Plan,
    pub flows: &'b Flows,
    slowest_lanes: &'b mut SlowestLanes,
    /// By site and product.
    pub traffic: Array2<Traffic>,
    /// Under single sourcing: the site that each customer deals with, in each direction.
    partners: HashMap<(Place, bool), SiteId>,
    pub costs: CostParts,
    pub performance: Performance,
}

impl<'a, 'b> Operations<'a, 'b> {
    pub(super) fn check(
        checker: &'b mut Checker<'a>,
        block: BlockId,
        plan: &'b Plan,
        slowest_lanes: &'b mut SlowestLanes,
    ) {
        let network = checker.network;
        let flows = &plan.flows[block];
        let mut own = Self {
            checker,
            plan,
            network,
            block,
            period: network.period_of(block),
            flows,
            slowest_lanes,
            traffic: Array2::default((network.sites.len(), network.products.len())),
            partners: HashMap::new(),
            costs: CostParts::default(),
            performance: Performance::default(),
        };
        flows.iter(network, block).for_each(|(lane, units)| own.flow(&network.lanes[lane], units));
        for site in network.sites.ids() {
            match network.role(site) {
                Role::Customer => network.products.ids().for_each(|id| own.customer(site, id)),
                _ => own.facility(site),
            }
        }
        own.unknown_stock();
        own.flow_limits();
        own.co2_cap();
        own.checker.book_flows(block, own.costs, &own.performance);
    }

    pub fn fault(&mut self, (site, product): Place, what: String) {
        let network = self.network;
        let site = &network.sites[site].name;
        let product =
            product.map(|id| format!(", {}", network.products[id].name)).unwrap_or_default();
        let period = network.label(self.block);
        self.checker.faults.push(format!("{site}{product}, period {period}: {what}"));
    }

    pub fn expect_equal(&mut self, place: Place, what: &str, value: f64, wanted: f64) {
        if !is_near(value, wanted) {
            self.fault(place, format!("{what} is {value} but should be {wanted}"));
        }
    }

    pub fn expect_at_most(&mut self, place: Place, what: &str, value: f64, most: f64) {
        if is_over(value, most) {
            self.fault(place, format!("{what} is {value}, over the limit of {most}"));
        }
    }

    /// Gives what is left of `all` if the rest may be left; else there must be none.
    pub fn leftover(
        &mut self,
        place: Place,
        what: &str,
        moved: f64,
        all: f64,
        may_leave: bool,
    ) -> f64 {
        if may_leave {
            self.expect_at_most(place, what, moved, all);
            return all - moved;
        }
        self.expect_equal(place, what, moved, all);
        0.0
    }

    fn flow(&mut self, lane: &Lane, units: f64) {
        let network = self.network;
        let place = (lane.from, Some(lane.product));
        if !(units.is_finite() && units >= 0.0) {
            self.fault(place, format!("a flow of {units} is no quantity"));
        } else if network.settings.whole_units && (units - units.round()).abs() > 1e-6 {
            self.fault(place, format!("a flow of {units} is not in whole units"));
        }
        if !lane.runs_in(self.period) {
            self.fault(place, "a flow takes a lane of another period".into());
        }
        self.expect_at_most(place, "the flow on a lane", units, lane.max_units);
        let product = lane.product.index();
        let stream = network.stream(lane) as usize;
        self.traffic[[lane.from.index(), product]].leaving[stream] += units;
        self.traffic[[lane.to.index(), product]].arriving[stream] += units;
        self.costs.transport += units * lane.unit_cost;
        self.performance.co2 += units * lane.co2;

        let Some(lateness) = network.lateness(self.block, lane) else { return };
        let is_delivery = network.role(lane.to) == Role::Customer;
        self.note_partner(lane, is_delivery);
        self.add_delay(is_delivery, units, lateness, lateness > 0.0);
        let service = self.service(is_delivery);
        service.units += units;
        service.on_time += if lateness == 0.0 { units } else { 0.0 };
        service.time += units * lane.time;
    }

    fn service(&mut self, is_delivery: bool) -> &mut Service {
        if is_delivery { &mut self.performance.delivery } else { &mut self.performance.collection }
    }

    fn add_delay(&mut self, is_delivery: bool, units: f64, lateness: f64, is_late: bool) {
        let settings = &self.network.settings;
        let weight =
            if is_delivery { settings.delivery_weight } else { settings.collection_weight };
        let performance = &mut self.performance;
        performance.total_delay += units * (weight * lateness);
        performance.worst_delay = performance.worst_delay.max(weight * lateness);
        performance.late_units += if is_late { units * weight } else { 0.0 };
    }

    fn note_partner(&mut self, lane: &Lane, is_delivery: bool) {
        let (customer, site) =
            if is_delivery { (lane.to, lane.from) } else { (lane.from, lane.to) };
        let place = match self.network.settings.single_source {
            SingleSource::No => return,
            SingleSource::Customer => (customer, None),
            SingleSource::Product => (customer, Some(lane.product)),
        };
        let first = *self.partners.entry((place, is_delivery)).or_insert(site);
        if first != site {
            let [first, second] = [first, site].map(|site| &self.network.sites[site].name);
            self.fault(
                place,
                format!("it deals with both {first} and {second}, against single_source"),
            );
        }
    }

    fn customer(&mut self, site: SiteId, product: ProductId) {
        let demand = *self.network.demand(self.block, site, product);
        let traffic = self.traffic[[site.index(), product.index()]];
        for is_delivery in [true, false] {
            let (what, moved, due, penalty, target) = if is_delivery {
                let moved = traffic.arriving[Stream::Goods as usize];
                (
                    "the quantity delivered",
                    moved,
                    demand.quantity,
                    demand.shortage_cost,
                    demand.delivery_target,
                )
            } else {
                let moved = traffic.leaving[Stream::Returns as usize];
                (
                    "the quantity collected",
                    moved,
                    demand.returns,
                    demand.uncollected_cost,
                    demand.collection_target,
                )
            };
            let missed =
                self.leftover((site, Some(product)), what, moved, due, penalty.is_finite());
            if is_delivery {
                self.costs.sales_revenue += moved * demand.price;
            }
            if missed <= LEAST_SHORTAGE * due {
                continue;
            }
            self.costs.shortage += missed * penalty;
            if !(is_delivery && demand.is_optional) {
                let time = self.slowest_time((site, product, is_delivery));
                self.add_delay(is_delivery, missed, (time - target).max(0.0), true);
                self.service(is_delivery).missed += missed;
            }
        }
    }

    fn slowest_time(&mut self, key: (SiteId, ProductId, bool)) -> f64 {
        if self.slowest_lanes.is_empty() {
            for lane in self.network.lanes.iter() {
                for end in [(lane.to, lane.product, true), (lane.from, lane.product, false)] {
                    if self.network.role(end.0) == Role::Customer {
                        let time = self.slowest_lanes.entry(end).or_insert(0.0);
                        *time = time.max(lane.time);
                    }
                }
            }
        }
        self.slowest_lanes.get(&key).copied().unwrap_or(0.0)
    }
}
