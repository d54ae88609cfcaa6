//! One design's flows, as a programme written straight from the tables.

use std::collections::BTreeMap;

use microlp::ComparisonOp::{self, Eq, Ge, Le};
use microlp::{OptimizationDirection, Problem, Variable};

use super::{design_figures, running_worth};
use crate::model::{
    BlockId, DelayMeasure, Design, FlowLimit, Id, Lane, Measure, Network, PeriodId, Process,
    ProductId, ProductTerms, Role, SingleSource, SiteId, StockId, StockStage, Stream,
};

type Terms = Vec<(Variable, f64)>;

/// A design's least cost within a limit on the second objective; `None` if it has no such plan.
pub fn least_cost(network: &Network, design: &Design, measure: Measure, limit: f64) -> Option<f64> {
    let mut routing = Routing {
        network,
        design,
        measure,
        limit,
        problem: Problem::new(OptimizationDirection::Minimize),
        block: BlockId::new(0),
        flows: Vec::new(),
        emitted: Terms::new(),
        emitted_in_all: Terms::new(),
        held: BTreeMap::new(),
        seconds: Terms::new(),
        is_impossible: false,
    };
    network.blocks().for_each(|block| routing.add_block(block));
    let own = design_figures(network, design);
    if !measure.is_worst() {
        routing.require(
            routing.seconds.clone(),
            Le,
            limit - if measure.is_co2() { own.impact } else { 0.0 },
        );
    }
    routing.require(
        routing.emitted_in_all.clone(),
        Le,
        network.settings.max_total_co2 - own.impact,
    );
    if routing.is_impossible {
        return None;
    }
    match routing.problem.solve() {
        Err(microlp::Error::Infeasible) => None,
        outcome => Some(own.cost + outcome.unwrap().into_solution().unwrap().objective()),
    }
}

fn handling(
    network: &Network,
    period: PeriodId,
    lane: &Lane,
    figure: fn(&ProductTerms) -> f64,
) -> f64 {
    // A site with stock pays for what it handles by a variable of its own.
    let charge = |site: SiteId, roles: &[Role]| {
        let site = &network.sites[site];
        let is_charged = roles.contains(&site.role) && site.stock.is_empty();
        if is_charged { figure(site.terms(period, lane.product)) } else { 0.0 }
    };
    use Role::*;
    charge(lane.from, &[Supplier, Plant])
        + charge(lane.to, &[Distribution, Retailer, Collection, Recovery, Disposal])
}

struct Routing<'a> {
    network: &'a Network,
    design: &'a Design,
    measure: Measure,
    limit: f64,
    problem: Problem,
    /// The block in hand, and its flows.
    block: BlockId,
    flows: Vec<(Lane, Variable)>,
    emitted: Terms,
    emitted_in_all: Terms,
    /// The stock at each block's end.
    held: BTreeMap<(StockId, BlockId), Variable>,
    /// The second objective.
    seconds: Terms,
    is_impossible: bool,
}

fn times(terms: &Terms, factor: f64) -> Terms {
    terms.iter().map(|&(flow, own)| (flow, own * factor)).collect()
}

fn net(arriving: &Terms, leaving: &Terms) -> Terms {
    [arriving.clone(), times(leaving, -1.0)].concat()
}

impl Routing<'_> {
    fn add_block(&mut self, block: BlockId) {
        let network = self.network;
        self.block = block;
        let period = network.period_of(block);
        self.flows.clear();
        self.emitted.clear();
        for lane in network.lanes.iter() {
            if lane.period.is_some_and(|own| own != period)
                || !self.is_open(lane.from)
                || !self.is_open(lane.to)
            {
                continue;
            }
            let co2 = lane.co2 + handling(network, period, lane, |terms| terms.co2);
            let cost = lane.unit_cost
                + handling(network, period, lane, |terms| terms.unit_cost)
                + network.co2_price(period) * co2
                - self.price(lane);
            let lateness = network.lateness(block, lane).unwrap_or(0.0);
            let second =
                self.second(network.role(lane.to) == Role::Customer, lateness, lateness > 0.0, co2);
            if let Some(flow) = self.counted_quantity(cost, second) {
                self.require(vec![(flow, 1.0)], Le, lane.max_units);
                self.flows.push((*lane, flow));
                self.emitted.push((flow, co2));
            }
        }
        for site in network.sites.ids() {
            match network.role(site) {
                Role::Customer => {
                    [true, false].into_iter().for_each(|way| self.add_customer(site, way))
                }
                _ => {
                    let growths = self.add_stocks(site);
                    if self.is_open(site) {
                        self.add_facility(site, &growths);
                    }
                }
            }
        }
        for limit in
            network.flow_limits.iter().filter(|own| own.period.is_none_or(|own| own == period))
        {
            self.add_flow_limit(limit);
        }
        let open = network.facilities().filter(|&site| self.is_open(site));
        let standing: f64 = open.map(|site| network.sites[site].operating_co2).sum();
        self.require(self.emitted.clone(), Le, network.period_rules[period].max_co2 - standing);
        let count = network.length(period) * network.scenario_of(block).probability;
        self.emitted_in_all.extend(times(&self.emitted, count));
    }

    fn price(&self, lane: &Lane) -> f64 {
        match self.network.role(lane.to) {
            Role::Customer => self.network.demand(self.block, lane.to, lane.product).price,
            _ => 0.0,
        }
    }

    fn add_flow_limit(&mut self, limit: &FlowLimit) {
        let sum = |matches: fn(&FlowLimit, &Lane) -> bool| -> Terms {
            self.flows
                .iter()
                .filter(|(lane, _)| matches(limit, lane))
                .map(|&(_, flow)| (flow, 1.0))
                .collect()
        };
        let counted = sum(FlowLimit::counts);
        let arrivals = sum(FlowLimit::is_reached_by);
        for (relation, units, share) in
            [(Ge, limit.min, limit.min_share), (Le, limit.max, limit.max_share)]
        {
            self.require(counted.clone(), relation, units);
            match limit.customer_units(self.network, self.block) {
                _ if share.is_infinite() => {}
                Some(whole) => self.require(counted.clone(), relation, share * whole),
                None => self.require(net(&counted, &times(&arrivals, share)), relation, 0.0),
            }
        }
    }

    fn is_open(&self, site: SiteId) -> bool {
        self.network.role(site) == Role::Customer
            || self.design.is_open(site, self.network.period_of(self.block))
    }

    fn second(&self, is_delivery: bool, lateness: f64, is_late: bool, co2: f64) -> f64 {
        let settings = &self.network.settings;
        let weight =
            if is_delivery { settings.delivery_weight } else { settings.collection_weight };
        match self.measure.delay {
            _ if self.measure.is_co2() => co2,
            DelayMeasure::Late => weight * f64::from(u8::from(is_late)),
            _ => weight * lateness,
        }
    }

    fn quantity(&mut self, cost: f64) -> Variable {
        let network = self.network;
        let cost = cost
            * running_worth(network, network.period_of(self.block))
            * network.scenario_of(self.block).probability;
        match network.settings.whole_units {
            true => self.problem.add_integer_var(cost, (0, 1000)),
            false => self.problem.add_var(cost, (0.0, f64::INFINITY)),
        }
    }

    /// `None` if the limit on worst delay bans it.
    fn counted_quantity(&mut self, cost: f64, second: f64) -> Option<Variable> {
        let flow =
            (!self.measure.is_worst() || second <= self.limit).then(|| self.quantity(cost))?;
        let years = self.network.length(self.network.period_of(self.block));
        self.seconds
            .push((flow, second * years * self.network.scenario_of(self.block).probability));
        Some(flow)
    }

    fn require(&mut self, terms: Terms, relation: ComparisonOp, side: f64) {
        let mut merged: BTreeMap<Variable, f64> = BTreeMap::new();
        terms.into_iter().for_each(|(flow, factor)| *merged.entry(flow).or_default() += factor);
        let terms: Terms = merged.into_iter().filter(|term| term.1 != 0.0).collect();
        if terms.is_empty() {
            self.is_impossible |= match relation {
                Eq => side != 0.0,
                Le => side < 0.0,
                Ge => side > 0.0,
            };
        } else if side.is_finite() {
            self.problem.add_constraint(terms, relation, side);
        }
    }

    /// What arrives, and what leaves.
    fn traffic(&self, site: SiteId, product: ProductId, stream: Stream) -> [Terms; 2] {
        let own = self
            .flows
            .iter()
            .filter(|(lane, _)| lane.product == product && self.network.stream(lane) == stream);
        let ends: [fn(&Lane) -> SiteId; 2] = [|lane| lane.to, |lane| lane.from];
        ends.map(|end| {
            own.clone()
                .filter(|(lane, _)| end(lane) == site)
                .map(|&(_, flow)| (flow, 1.0))
                .collect()
        })
    }

    fn add_customer(&mut self, site: SiteId, is_delivery: bool) {
        let network = self.network;
        let ends =
            |lane: &Lane| if is_delivery { (lane.to, lane.from) } else { (lane.from, lane.to) };
        let mut sources: BTreeMap<Option<ProductId>, BTreeMap<SiteId, Variable>> = BTreeMap::new();
        for product in network.products.ids() {
            let row = network.demand(self.block, site, product);
            let (due, penalty, target) = match is_delivery {
                true => (row.quantity, row.shortage_cost, row.delivery_target),
                false => (row.returns, row.uncollected_cost, row.collection_target),
            };
            let is_own = |lane: &Lane| lane.product == product && ends(lane).0 == site;
            let lanes: Vec<_> =
                self.flows.iter().copied().filter(|(lane, _)| is_own(lane)).collect();
            let mut terms: Terms = lanes.iter().map(|&(_, flow)| (flow, 1.0)).collect();
            if penalty.is_finite() {
                let slowest = network
                    .lanes
                    .iter()
                    .filter(|lane| is_own(lane))
                    .map(|lane| lane.time)
                    .fold(0.0, f64::max);
                let second = match is_delivery && row.is_optional {
                    true => 0.0,
                    false => self.second(is_delivery, (slowest - target).max(0.0), true, 0.0),
                };
                terms.extend(self.counted_quantity(penalty, second).map(|missed| (missed, 1.0)));
            }
            self.require(terms, Eq, due);
            let rule = network.settings.single_source;
            for (lane, flow) in lanes.into_iter().filter(|_| rule != SingleSource::No) {
                let own =
                    sources.entry((rule == SingleSource::Product).then_some(product)).or_default();
                let source =
                    *own.entry(ends(&lane).1).or_insert_with(|| self.problem.add_binary_var(0.0));
                self.require(vec![(flow, 1.0), (source, -due)], Le, 0.0);
            }
        }
        for own in sources.into_values() {
            self.require(own.into_values().map(|source| (source, 1.0)).collect(), Le, 1.0);
        }
    }

    /// One for each of the site's processes.
    fn add_runs(&mut self, site: SiteId) -> Vec<Variable> {
        let network = self.network;
        let mut runs = Vec::new();
        for process in &network.sites[site].processes {
            let cost =
                process.cost + network.co2_price(network.period_of(self.block)) * process.co2;
            let second = self.second(false, 0.0, false, process.co2);
            let run = self.counted_quantity(cost, second).unwrap();
            self.emitted.push((run, process.co2));
            runs.push(run);
        }
        runs
    }

    /// Gives what each of a site's stocks grows by.
    fn add_stocks(&mut self, site: SiteId) -> BTreeMap<(StockStage, ProductId), Terms> {
        let network = self.network;
        let mut growths = BTreeMap::new();
        let mut volume = Terms::new();
        for (id, stock) in network.stocks_at(site) {
            let start = match self.block.index().checked_sub(network.scenarios.len()) {
                Some(earlier) => self.held[&(id, BlockId::new(earlier))],
                None => self.problem.add_var(0.0, (stock.initial, stock.initial)),
            };
            let end = self.quantity(stock.holding_cost);
            self.held.insert((id, self.block), end);
            match network.period_of(self.block) == network.last_period() {
                true => self.require(vec![(end, 1.0)], Eq, stock.closing),
                false => self.require(vec![(end, 1.0)], Le, stock.max_units),
            }
            if !self.is_open(site) {
                self.require(vec![(start, 1.0), (end, 1.0)], Eq, 0.0);
            }
            volume.push((end, network.products[id.product].volume));
            growths.insert((id.stage, id.product), vec![(end, 1.0), (start, -1.0)]);
        }
        self.require(volume, Le, network.sites[site].storage);
        growths
    }

    fn charge_handling(&mut self, terms: &ProductTerms, handled: &Terms) {
        let price = self.network.co2_price(self.network.period_of(self.block));
        let second = self.second(false, 0.0, false, terms.co2);
        let charged = self.counted_quantity(terms.unit_cost + price * terms.co2, second).unwrap();
        self.emitted.push((charged, terms.co2));
        self.require(net(handled, &vec![(charged, 1.0)]), Eq, 0.0);
    }

    fn add_facility(&mut self, site: SiteId, growths: &BTreeMap<(StockStage, ProductId), Terms>) {
        let growth = |stage, product| growths.get(&(stage, product)).cloned().unwrap_or_default();
        let network = self.network;
        let period = network.period_of(self.block);
        let data = &network.sites[site];
        let mut load = Terms::new();
        let mut returns_load = Terms::new();
        let runs = self.add_runs(site);
        for (id, product) in network.products.entries() {
            let [goods_in, mut goods_out] = self.traffic(site, id, Stream::Goods);
            let [returns_in, returns_out] = self.traffic(site, id, Stream::Returns);
            let [scrap_in, mut scrap_out] = self.traffic(site, id, Stream::Scrap);
            goods_out.extend(
                data.terms(period, id).resale_price.map(|price| (self.quantity(-price), 1.0)),
            );
            goods_out.extend(growth(StockStage::After, id));
            let arrived = [goods_in.clone(), returns_in.clone(), scrap_in].concat();
            let intake = net(&arrived, &growth(StockStage::Before, id));
            if growths.contains_key(&(StockStage::Before, id)) {
                self.require(intake.clone(), Ge, 0.0);
            }
            let output = [goods_out.clone(), scrap_out.clone()].concat();
            match data.role {
                Role::Supplier | Role::Disposal => {}
                _ if !runs.is_empty() => {
                    let sum = |units: fn(&Process, ProductId) -> f64| -> Terms {
                        runs.iter()
                            .zip(&data.processes)
                            .map(|(&run, own)| (run, units(own, id)))
                            .collect()
                    };
                    let unused = net(&intake, &sum(Process::units_taken));
                    if data.processes_take(id) {
                        self.require(
                            unused.clone(),
                            if data.is_intermediate(id) { Le } else { Eq },
                            0.0,
                        );
                    }
                    self.require(
                        net(&[sum(Process::units_given), unused].concat(), &output),
                        Eq,
                        0.0,
                    );
                }
                Role::Plant => {
                    self.require(net(&intake, &output), if data.is_supplied { Eq } else { Le }, 0.0)
                }
                Role::Collection => {
                    let returns_in = net(&intake, &returns_out);
                    self.require(returns_in.clone(), Ge, 0.0);
                    scrap_out.extend(data.scrap_cost.map(|cost| (self.quantity(cost), 1.0)));
                    self.require(
                        net(&returns_in, &[goods_out.clone(), scrap_out.clone()].concat()),
                        Eq,
                        0.0,
                    );
                    let unscrapped =
                        net(&times(&returns_in, network.scrap_rate(period, site, id)), &scrap_out);
                    self.require(unscrapped.clone(), Ge, 0.0);
                    self.require(
                        unscrapped,
                        Le,
                        if network.settings.whole_units { 0.99 } else { 0.0 },
                    );
                }
                Role::Recovery => {
                    let is_changed = data.yields.iter().any(|row| row.input == id);
                    let mut made = if is_changed { Terms::new() } else { intake.clone() };
                    for row in data.yields.iter().filter(|row| row.output == id) {
                        for stream in [Stream::Goods, Stream::Returns] {
                            made.extend(times(
                                &self.traffic(site, row.input, stream)[0],
                                row.quantity,
                            ));
                        }
                        made.extend(times(&growth(StockStage::Before, row.input), -row.quantity));
                    }
                    self.require(net(&made, &output), Eq, 0.0);
                }
                _ => {
                    self.require(net(&goods_in, &goods_out), Eq, 0.0);
                    self.require(net(&returns_in, &returns_out), Eq, 0.0);
                    returns_load.extend(times(&returns_in, product.volume));
                }
            }
            let is_source = matches!(data.role, Role::Supplier | Role::Plant);
            let handled = if is_source { output } else { intake };
            if !data.stock.is_empty() {
                self.charge_handling(data.terms(period, id), &handled);
            }
            load.extend(times(&handled, product.volume));
            self.require(handled, Le, data.available(self.block, data.terms(period, id).max_units));
        }
        if data.availability(self.block) == 1.0 {
            self.require(load.clone(), Ge, data.min_throughput);
        }
        let capacity =
            data.capacity + self.design.steps_by(site, period) as f64 * data.expansion_size;
        self.require(load, Le, data.available(self.block, capacity));
        let room = if data.return_share > 0.0 { data.return_share * data.capacity } else { 0.0 };
        self.require(
            returns_load,
            Le,
            if network.settings.whole_units { room.floor() } else { room },
        );
    }
}
