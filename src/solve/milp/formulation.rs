//! Columns and rows, straight from the network. It shares nothing with the routing kernel.

use std::collections::HashMap;
use std::fmt;

use crate::model::{Id, LaneId, Network, PeriodId, ProductId, Role, SiteId, Status, Stream};
use crate::solve::needs::{Needs, largest_fraction, most_loads};

/// What a column decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Open(SiteId, PeriodId),
    Steps(SiteId, PeriodId),
    /// Both sites of the hybrid at this index are open.
    Both(usize, PeriodId),
    Flow(LaneId, PeriodId),
    /// Scrap that a collection site disposes of itself.
    Dump(SiteId, ProductId, PeriodId),
}

pub struct Column {
    pub decision: Decision,
    pub cost: f64,
    /// Per unit.
    pub delay: f64,
    pub range: [f64; 2],
    pub is_integer: bool,
}

/// An equation, or an inequality with one finite side.
pub struct Row {
    pub kind: &'static str,
    pub range: [f64; 2],
    pub terms: Terms,
}

type Terms = Vec<(usize, f64)>;

/// How much help the solver gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Formulation {
    /// As a planner would write it.
    Plain,
    /// Each customer's lane is tied to its site's opening, and each tier must hold its load.
    Tight,
}

/// Minimises cost.
pub struct Milp<'a> {
    pub network: &'a Network,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The columns that are not flows.
    places: HashMap<Decision, usize>,
}

/// By site and product: the columns that arrive and leave, by stream.
#[derive(Clone, Default)]
struct Traffic {
    arriving: [Vec<usize>; 3],
    leaving: [Vec<usize>; 3],
}

const AT_MOST_ZERO: [f64; 2] = [f64::NEG_INFINITY, 0.0];
const ANY: [f64; 2] = [0.0, f64::INFINITY];

fn times(columns: &[usize], factor: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    columns.iter().map(move |&column| (column, factor))
}

impl<'a> Milp<'a> {
    pub fn new(network: &'a Network, formulation: Formulation) -> Self {
        let mut milp =
            Self { network, columns: Vec::new(), rows: Vec::new(), places: HashMap::new() };
        network.facilities().for_each(|site| milp.add_schedule(site));
        (0..network.hybrids.len()).for_each(|hybrid| milp.add_hybrid(hybrid));
        let needs = Needs::new(network);
        for period in network.periods.ids() {
            let (traffic, most_loads) =
                (milp.add_flows(period, formulation), most_loads(network, period));
            let plenty = 2.0
                * network
                    .products
                    .entries()
                    .map(|(id, product)| product.volume * network.total_demand(period, id).0)
                    .sum::<f64>();
            for (site, traffic) in network.sites.ids().zip(traffic.chunks(network.products.len())) {
                let most_load = match formulation {
                    Formulation::Tight => most_loads[network.role(site) as usize],
                    Formulation::Plain => {
                        if network.sites[site].capacity.is_finite() {
                            f64::INFINITY
                        } else {
                            plenty
                        }
                    }
                };
                milp.add_site(period, site, traffic, most_load);
            }
            for role in Role::ALL
                .into_iter()
                .filter(|&role| formulation == Formulation::Tight && needs.of(period, role) > 0.0)
            {
                let capacities = network
                    .with_role(role)
                    .flat_map(|site| milp.capacity(site, period, most_loads[role as usize]));
                milp.add_row(
                    "tier",
                    [needs.of(period, role) * (1.0 - 1e-9), f64::INFINITY],
                    capacities.collect::<Terms>(),
                );
            }
        }
        milp
    }

    /// Adds a limit on total delay.
    pub fn limit_total_delay(&mut self, most: f64) {
        let delays = self.columns.iter().map(|column| column.delay).enumerate();
        self.add_row("delay", [f64::NEG_INFINITY, most], delays.collect::<Terms>());
    }

    /// Closes the lanes with more delay per unit than this.
    pub fn limit_worst_delay(&mut self, most: f64) {
        self.columns
            .iter_mut()
            .filter(|column| column.delay > most)
            .for_each(|column| column.range = [0.0; 2]);
    }

    /// Leaves only the cost of routing.
    #[cfg(feature = "internals")]
    pub fn ignore_design_costs(&mut self) {
        let design = self
            .columns
            .iter_mut()
            .filter(|column| !matches!(column.decision, Decision::Flow(..) | Decision::Dump(..)));
        design.for_each(|column| column.cost = 0.0);
    }

    /// By column: its rows and coefficients.
    pub fn transposed(&self) -> Vec<Terms> {
        let mut columns = vec![Terms::new(); self.columns.len()];
        for (index, row) in self.rows.iter().enumerate() {
            row.terms.iter().for_each(|&(column, factor)| columns[column].push((index, factor)));
        }
        columns
    }

    fn add_column(
        &mut self,
        decision: Decision,
        cost: f64,
        range: [f64; 2],
        is_integer: bool,
    ) -> usize {
        if !matches!(decision, Decision::Flow(..)) {
            self.places.insert(decision, self.columns.len());
        }
        self.columns.push(Column { decision, cost, delay: 0.0, range, is_integer });
        self.columns.len() - 1
    }

    fn add_row(
        &mut self,
        kind: &'static str,
        range: [f64; 2],
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) {
        let terms: Terms = terms.into_iter().filter(|&(_, factor)| factor != 0.0).collect();
        if !terms.is_empty() || range[0] > 0.0 || range[1] < 0.0 {
            self.rows.push(Row { kind, range, terms });
        }
    }

    /// A site is open from some period on, so each period's column carries the difference
    /// between opening then and opening next.
    fn add_schedule(&mut self, site: SiteId) {
        let data = &self.network.sites[site];
        let range = [data.status == Status::Open, data.status != Status::Closed].map(f64::from);
        let mut before = None;
        for (period, terms) in data.in_period.entries() {
            let next = data.in_period.get(period.index() + 1).map_or(0.0, |next| next.opening_cost);
            let open = self.add_column(
                Decision::Open(site, period),
                terms.opening_cost - next + terms.operating_cost,
                range,
                true,
            );
            if let Some(before) = before.replace(open) {
                self.add_row("stay", AT_MOST_ZERO, [(before, 1.0), (open, -1.0)]);
            }
            if terms.max_expansions > 0 {
                let most = f64::from(terms.max_expansions);
                let steps = self.add_column(
                    Decision::Steps(site, period),
                    terms.expansion_cost,
                    [0.0, most],
                    true,
                );
                self.add_row("expand", AT_MOST_ZERO, [(steps, 1.0), (open, -most)]);
            }
        }
    }

    fn add_hybrid(&mut self, index: usize) {
        let hybrid = &self.network.hybrids[index];
        for (period, saving) in hybrid.saving.entries() {
            let next = hybrid.saving.get(period.index() + 1).unwrap_or(&0.0);
            let both =
                self.add_column(Decision::Both(index, period), next - saving, [0.0, 1.0], false);
            let sites = [hybrid.distribution, hybrid.collection]
                .map(|site| self.places[&Decision::Open(site, period)]);
            sites
                .into_iter()
                .for_each(|open| self.add_row("hybrid", AT_MOST_ZERO, [(both, 1.0), (open, -1.0)]));
            self.add_row(
                "hybrid",
                [f64::NEG_INFINITY, 1.0],
                times(&sites, 1.0).chain([(both, -1.0)]),
            );
        }
    }

    fn add_flows(&mut self, period: PeriodId, formulation: Formulation) -> Vec<Traffic> {
        let network = self.network;
        let mut traffic = vec![Traffic::default(); network.sites.len() * network.products.len()];
        for (id, lane) in network.lanes.entries() {
            let flow = self.add_column(
                Decision::Flow(id, period),
                network.full_unit_cost(lane),
                ANY,
                network.settings.whole_units,
            );
            self.columns[flow].delay = network.unit_delay(period, lane);
            let at = |site: SiteId| site.index() * network.products.len() + lane.product.index();
            traffic[at(lane.from)].leaving[network.stream(lane) as usize].push(flow);
            traffic[at(lane.to)].arriving[network.stream(lane) as usize].push(flow);
            let site = if network.role(lane.to) == Role::Customer { lane.from } else { lane.to };
            let quantity = network.customer_quantity(period, lane);
            if formulation == Formulation::Tight
                && quantity > 0.0
                && network.sites[site].status == Status::Candidate
            {
                self.add_row(
                    "tie",
                    AT_MOST_ZERO,
                    [(flow, 1.0), (self.places[&Decision::Open(site, period)], -quantity)],
                );
            }
        }
        traffic
    }

    fn capacity(&self, site: SiteId, period: PeriodId, most_load: f64) -> Terms {
        let data = &self.network.sites[site];
        let so_far = self.network.periods.ids().take(period.index() + 1);
        let steps = so_far.filter_map(|period| {
            Some((
                *self.places.get(&Decision::Steps(site, period))?,
                data.expansion_size.min(most_load),
            ))
        });
        steps
            .chain([(self.places[&Decision::Open(site, period)], data.capacity.min(most_load))])
            .collect()
    }

    fn add_site(&mut self, period: PeriodId, site: SiteId, traffic: &[Traffic], most_load: f64) {
        let (network, data) = (self.network, &self.network.sites[site]);
        let (mut load, mut returns) = (Terms::new(), Terms::new());
        for ((id, product), traffic) in network.products.entries().zip(traffic) {
            self.add_balances(period, site, id, traffic);
            let handled =
                if data.role.is_source() { &traffic.leaving } else { &traffic.arriving }.concat();
            load.extend(times(&handled, product.volume));
            returns.extend(times(&traffic.arriving[Stream::Returns as usize], product.volume));
            if data.role != Role::Customer && data.for_product[id].max_units.is_finite() {
                self.add_row(
                    "units",
                    [f64::NEG_INFINITY, data.for_product[id].max_units],
                    times(&handled, 1.0),
                );
            }
        }
        if data.role != Role::Customer && !load.is_empty() {
            load.extend(
                self.capacity(site, period, most_load)
                    .into_iter()
                    .map(|(column, size)| (column, -size)),
            );
            self.add_row("capacity", AT_MOST_ZERO, load);
        }
        if data.role == Role::Distribution && network.return_room(site).is_finite() {
            self.add_row("room", [f64::NEG_INFINITY, network.return_room(site)], returns);
        }
    }

    fn add_balances(
        &mut self,
        period: PeriodId,
        site: SiteId,
        product: ProductId,
        traffic: &Traffic,
    ) {
        let (network, data) = (self.network, &self.network.sites[site]);
        let ([goods_in, returns_in, _], [goods_out, returns_out, scrap_out]) =
            (&traffic.arriving, &traffic.leaving);
        let net = |arriving, leaving| times(arriving, 1.0).chain(times(leaving, -1.0));
        match data.role {
            Role::Supplier | Role::Disposal => {}
            Role::Customer => {
                let demand = network.demand(period, site, product);
                self.add_row("demand", [demand.quantity; 2], times(goods_in, 1.0));
                self.add_row("returns", [demand.returns; 2], times(returns_out, 1.0));
            }
            Role::Plant if !data.is_supplied && goods_in.is_empty() => {}
            Role::Plant if !data.is_supplied => {
                self.add_row("balance", AT_MOST_ZERO, net(goods_in, goods_out))
            }
            Role::Collection => {
                let is_whole = network.settings.whole_units;
                let dump = data.scrap_cost.map(|cost| {
                    self.add_column(Decision::Dump(site, product, period), cost, ANY, is_whole)
                });
                let scrap: Vec<_> = scrap_out.iter().copied().chain(dump).collect();
                self.add_row(
                    "balance",
                    [0.0; 2],
                    net(returns_in, goods_out).chain(times(&scrap, -1.0)),
                );
                let rate = network.scrap_rate(period, site, product);
                let unscrapped = times(returns_in, rate).chain(times(&scrap, -1.0));
                if is_whole {
                    self.add_row(
                        "scrap",
                        [f64::NEG_INFINITY, largest_fraction(rate)],
                        unscrapped.clone(),
                    );
                }
                self.add_row("scrap", if is_whole { ANY } else { [0.0; 2] }, unscrapped);
            }
            _ => {
                self.add_row("balance", [0.0; 2], net(goods_in, goods_out));
                self.add_row("balance", [0.0; 2], net(returns_in, returns_out));
            }
        }
    }

    /// A column's name in a file. Sites, products and periods are numbered from 1.
    pub fn name(&self, column: usize) -> impl fmt::Display + use<> {
        let number = |index: usize| index + 1;
        let (start, period) = match self.columns[column].decision {
            Decision::Open(site, period) => (format!("open_s{}", number(site.index())), period),
            Decision::Steps(site, period) => (format!("steps_s{}", number(site.index())), period),
            Decision::Both(hybrid, period) => (format!("hybrid_h{}", number(hybrid)), period),
            Decision::Dump(site, product, period) => {
                (format!("dump_s{}_p{}", number(site.index()), number(product.index())), period)
            }
            Decision::Flow(lane, period) => {
                let lane = &self.network.lanes[lane];
                let [from, to, product] =
                    [lane.from.index(), lane.to.index(), lane.product.index()].map(number);
                (format!("flow_s{from}_s{to}_p{product}"), period)
            }
        };
        format!("{start}_t{}", number(period.index()))
    }
}
