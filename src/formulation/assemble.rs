//! Assembles a block: each rule adds to each site's part of it, and then come the lanes and customers.

use std::collections::{BTreeSet, HashMap};

use ndarray::Array2;

use super::block::{
    Activity, Block, Group, Layer, Lot, Meaning, NOWHERE, Node, Operation, Port, Relation,
};
use super::builder::{BlockBuilder, SiteBuilder, lot_size};
use super::gates::{Gate, Survey, Trade};
use super::idle::{self, IdleFlow};
use super::lane_matrix::LaneMatrix;
use super::reach::{self, FacilityBlock, PortReach, Usable};
use super::rules::span::SpanRow;
use super::rules::{
    self, customers, handling, max_units, minimum, presets, single_sourcing, stock, timing,
};
use super::totals::Conversions;
use crate::model::{BlockId, IdVec, Measure, Network, Point, ProductId, Role};

/// Rounding error in a quantity: so many units, and this share of all that its product moves.
const ABSOLUTE_TOLERANCE: f64 = 1e-9;
const RELATIVE_TOLERANCE: f64 = 1e-13;

/// What the building of every block starts from.
pub struct Groundwork<'a> {
    network: &'a Network,
    survey: &'a Survey,
    of_plants: Conversions,
    of_recovery: Conversions,
    idle: IdleFlow,
    /// By product: the units in stock at the start and at the end.
    stocked: IdVec<ProductId, f64>,
    may_circle: bool,
}

impl<'a> Groundwork<'a> {
    pub fn new(network: &'a Network, survey: &'a Survey) -> Self {
        Self {
            network,
            survey,
            of_plants: Conversions::new(network, survey, Role::Plant),
            of_recovery: Conversions::new(network, survey, Role::Recovery),
            idle: IdleFlow::new(network),
            stocked: network
                .products
                .ids()
                .map(|own| stock::units_at_both_ends(network, own))
                .collect(),
            may_circle: idle::may_circle(network, survey),
        }
    }
}

impl<'a> BlockBuilder<'a> {
    /// Everything but the customers and the span.
    pub fn with_facilities(
        groundwork: &Groundwork<'a>,
        members: Vec<BlockId>,
        measure: Measure,
        is_elastic: bool,
    ) -> FacilityBlock<'a> {
        let Groundwork { network, survey, .. } = *groundwork;
        let total_units = |trade: Trade| {
            let of_member = |&id: &BlockId| {
                let customers = survey.customers.iter();
                customers.map(move |&customer| customers::quantity(network, id, customer, trade))
            };
            members.iter().flat_map(of_member).sum()
        };
        let units: Vec<f64> =
            (0..2 * network.products.len()).map(Trade::at).map(total_units).collect();
        let traded = |product, is_delivery| {
            units[Trade { product, is_delivery }.index()] + groundwork.stocked[product]
        };
        let idle_volume = groundwork.idle.most_volume(network, &members);
        let circling_volume = if groundwork.may_circle { idle_volume } else { 0.0 };
        let minimums =
            survey.sites.iter().map(|&site| minimum::circling_volume(network, survey, site));
        let for_minimums = members.len() as f64 * minimums.sum::<f64>();
        let given = |is_delivery: bool, circling: f64| {
            let units = |product| {
                traded(product, is_delivery) + circling / network.products[product].volume
            };
            network.products.ids().map(units).collect()
        };
        let of_plants = groundwork.of_plants.totals(&given(true, for_minimums + circling_volume));
        let of_recovery =
            groundwork.of_recovery.totals(&given(false, for_minimums + circling_volume));
        let lot = |product: ProductId| {
            let changed = of_plants.most_units(product).max(of_recovery.most_units(product));
            let all_volume = || members.iter().map(|&id| network.total_volume(id)).sum::<f64>();
            let usual = || (all_volume() / network.products[product].volume).max(1.0);
            let changed =
                if changed.is_finite() && !groundwork.may_circle { changed } else { usual() };
            let moved = changed.max(traded(product, true) + traded(product, false));
            let tolerance = ABSOLUTE_TOLERANCE * moved.min(1.0) + RELATIVE_TOLERANCE * moved;
            let units = lot_size(network, product);
            Lot { units, tolerance: (tolerance / units).max(1e-30) }
        };
        let lots: IdVec<ProductId, Lot> = network.products.ids().map(lot).collect();
        let totals = units
            .iter()
            .enumerate()
            .map(|(index, units)| units / lots[Trade::at(index).product].units);
        let mut builder = Self {
            network,
            survey,
            id: members[0],
            member: 0,
            measure,
            weights: Point::default(),
            is_elastic,
            of_plants,
            of_recovery,
            idle_volume,
            circling_volume,
            seeds: Vec::new(),
            block: Block::default(),
            ports: HashMap::new(),
            carried: HashMap::new(),
            refeeds: HashMap::new(),
            volume_lot: Lot { units: 1.0, tolerance: lots.iter().map(|lot| lot.tolerance).sum() },
            totals: totals.collect(),
            lots,
        };
        builder.block.probability = network.scenario_of(builder.id).probability;
        builder.block.own_nodes = Array2::zeros((survey.sites.len(), members.len()));
        builder.block.members = members;
        (0..builder.block.members.len()).for_each(|member| builder.add_member(member));
        let reach = reach::propagate(&builder);
        FacilityBlock { builder, reach }
    }

    fn add_member(&mut self, member: usize) {
        self.turn_to(member);
        if self.is_in_first_period() {
            self.carried.clear();
        }
        for facility in 0..self.survey.sites.len() {
            self.block.own_nodes[[facility, member]] = self.block.nodes.len();
            self.add_node(facility, false, |site| {
                rules::SITE_RULES.iter().for_each(|rule| rule(site))
            });
            stock::add(self, facility);
        }
        self.add_facility_lanes();
    }

    /// Adds a node to the member in hand, with what `fill` puts in it.
    pub(super) fn add_node(
        &mut self,
        facility: usize,
        is_store: bool,
        fill: impl FnOnce(&mut SiteBuilder<'a, '_>),
    ) {
        let network = self.network;
        let id = self.survey.sites[facility];
        let period = network.period_of(self.id);
        let products =
            network.products.ids().filter(|&product| self.survey.with_lanes.has_any(id, product));
        let first_row = self.block.rows.len();
        let first_port = self.block.ports.len();
        let years = if is_store { 0.0 } else { network.length(period) };
        let node = Node {
            facility,
            member: self.member,
            period: timing::design_period_of(network, period),
            is_store,
            standing_years: years / network.scenarios.len() as f64,
            rows: first_row..first_row,
            ..Node::default()
        };
        let mut site = SiteBuilder {
            network,
            block: self.id,
            period,
            id,
            site: &network.sites[id],
            products: products.collect(),
            changes_goods: presets::changes_goods(network, self.survey, id),
            parent: self,
            node,
        };
        fill(&mut site);
        let mut node = site.node;
        node.rows = first_row..self.block.rows.len();
        node.ports = first_port..self.block.ports.len();
        self.block.nodes.push(node);
    }

    fn add_facility_lanes(&mut self) {
        let period = self.network.period_of(self.id);
        for &id in
            self.survey.facility_lanes.iter().filter(|&&id| self.network.lanes[id].runs_in(period))
        {
            let lane = &self.network.lanes[id];
            let [leaving, entering] = Gate::of(self.network, lane);
            let from = self.ports.get(&(self.id, lane.from, lane.product, leaving));
            let to = self.ports.get(&(self.id, lane.to, lane.product, entering));
            if let Some((&from, &to)) = from.zip(to) {
                let units = self.lots[lane.product].units;
                let co2 = if self.measure.is_co2() {
                    handling::full_unit_co2(self.network, period, lane)
                } else {
                    0.0
                };
                self.block.activities.push(Activity {
                    ends: [from, to],
                    tally: NOWHERE,
                    cost: self.weights.cost
                        * handling::full_unit_cost(self.network, period, lane)
                        * units,
                    impact: self.weights.impact * co2 * units,
                    upper: max_units::countable(self.network, lane.max_units) / units,
                    meaning: Meaning::Lane(id),
                });
            }
        }
    }

    /// Drops the lanes that no plan can use, and adds the customers.
    pub fn finish(
        mut self,
        reach: &[PortReach],
        usable: &Usable,
        matrices: &[LaneMatrix],
    ) -> Block {
        let network = self.network;
        self.block.activities.retain(|activity| match activity.meaning {
            Meaning::Lane(lane) => usable.allows(network, &network.lanes[lane]),
            _ => true,
        });
        self.clamp_limits(reach);
        let first_row = self.block.rows.len();
        let total_co2_cap = self.add_total_co2_cap();
        for member in 0..self.block.members.len() {
            self.turn_to(member);
            let span = self.add_span(total_co2_cap);
            matrices.iter().for_each(|matrix| self.add_customers(matrix, &span));
        }
        self.block.span.rows = first_row..self.block.rows.len();
        if self.block.has_span() {
            self.block.gather_ports();
        }
        self.block.link_activities();
        self.block.bundles = single_sourcing::bundles(network, &self.block);
        order_for_pricing(&mut self.block);
        self.block
    }

    fn add_customers(&mut self, matrix: &LaneMatrix, span: &[SpanRow<'_>]) {
        let network = self.network;
        let trade = matrix.trade;
        let lot = self.lots[trade.product];
        let first_group = self.block.groups.len();
        for (index, &customer) in matrix.customers.iter().enumerate() {
            let units = customers::quantity(self.network, self.id, customer, trade);
            if units > 0.0 {
                self.block.groups.push(Group {
                    layer: self.block.layers.len() as u32,
                    customer,
                    quantity: units / lot.units,
                    first: index * matrix.width(),
                });
            }
        }
        let lots = self.block.groups[first_group..].iter().map(|group| group.quantity).sum();
        let mut servers = vec![NOWHERE; matrix.width()];
        for (column, (&(site, _), server)) in matrix.columns.iter().zip(&mut servers).enumerate() {
            let Some(&port) =
                self.ports.get(&(self.id, site, trade.product, trade.gate(network.role(site))))
            else {
                debug_assert!(false, "a usable lane has a port in every block");
                continue;
            };
            let lane = (!span.is_empty()).then(|| matrix.any_lane(self.id, column)).flatten();
            *server = lane.map_or(port, |lane| self.server(port, span, &network.lanes[lane], lots));
        }
        self.block.add_layer(Layer {
            member: self.member,
            product: trade.product,
            is_delivery: trade.is_delivery,
            has_modes: matrix.columns.windows(2).any(|pair| pair[0].0 == pair[1].0),
            servers,
            groups: first_group..self.block.groups.len(),
            lot,
            terms: matrix.terms[self.id].clone(),
            lanes: matrix.lanes[self.id].clone(),
        });
    }

    /// Brings every limit down to what could ever be used, so that a planner's 999,999,999 for
    /// "unlimited" never enters the arithmetic.
    fn clamp_limits(&mut self, reach: &[PortReach]) {
        let Block { rows, ports, nodes, activities, .. } = &mut self.block;
        for (port, reach) in ports.iter_mut().zip(reach) {
            port.most = port.most.min(reach.most() * (1.0 + 1e-6) + 1e3 * port.lot.tolerance);
        }
        for lane in activities.iter_mut().filter(|own| matches!(own.meaning, Meaning::Lane(_))) {
            if lane.upper.is_finite()
                && !self.is_elastic
                && lane.ends.iter().any(|&port| ports[port].most <= lane.upper)
            {
                lane.upper = f64::INFINITY;
            }
        }
        // No equation's price answers for a lane between two counted ports, so a bound must. Nor can a
        // port that customers draw on take its price from its lanes, or a store from what it feeds.
        let survey = self.survey;
        let is_shared = |port: &Port| {
            let site = survey.sites[nodes[port.node].facility];
            let serves = |(product, gate)| survey.with_customers.contains(site, product, gate);
            port.volume == 0.0 && port.gate.is_some_and(serves)
        };
        let needs_bound = |own: &&mut Activity| {
            let [from, to] = own.ends.map(|port| &ports[port]);
            match own.meaning {
                Meaning::Lane(_) => (from.volume > 0.0 && to.volume > 0.0) || is_shared(from),
                other => matches!(other, Meaning::Local(Operation::Refeed, _)),
            }
        };
        for lane in activities.iter_mut().filter(needs_bound) {
            let most = |port: usize| {
                if self.is_elastic { 2.0 * reach[port].most() } else { ports[port].most }
            };
            lane.upper = lane.ends.map(most).into_iter().fold(lane.upper, f64::min);
        }
        for node in nodes {
            for row in &mut rows[node.rows.clone()] {
                let counted = row.ports.iter().filter(|&&(port, _)| ports[port].volume > 0.0);
                // What a limit on units holds back in one port, an elastic model may let through.
                let most = |port: usize| match self.is_elastic {
                    true => 2.0 * reach[port].most(),
                    false => ports[port].most,
                };
                let most: f64 = counted.map(|&(port, coefficient)| coefficient * most(port)).sum();
                match &mut row.relation {
                    Relation::WithinCapacity => node.most_load = most,
                    Relation::AtMost(limit) => *limit = limit.min(most),
                    Relation::Equal(_) | Relation::Minimum(_) => {}
                }
            }
        }
    }
}

/// A balance row takes its price from the ports that its own port is linked to. Where two balance
/// ports are linked, the sender takes it from the receiver.
fn order_for_pricing(block: &mut Block) {
    let mut awaited = vec![BTreeSet::new(); block.nodes.len()];
    let mut followers = vec![Vec::new(); block.nodes.len()];
    for (index, node) in block.nodes.iter().enumerate() {
        for balance in &node.balances {
            for link in &block.ports[balance.port].links {
                let other = &block.ports[link.other_end as usize];
                let is_sent_here = balance.sign > 0.0 && other.volume == 0.0;
                let is_another_site = other.node != index && other.node < block.nodes.len();
                if is_another_site && !is_sent_here && awaited[index].insert(other.node) {
                    followers[other.node].push(index);
                }
            }
        }
    }
    let mut order: Vec<_> = (0..awaited.len()).filter(|&node| awaited[node].is_empty()).collect();
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        for &follower in &followers[node] {
            awaited[follower].remove(&node);
            order.extend(awaited[follower].is_empty().then_some(follower));
        }
        next += 1;
    }
    block.cyclic_from = order.len();
    order.extend((0..awaited.len()).filter(|&node| !awaited[node].is_empty()));
    block.pricing_order = order;
}
