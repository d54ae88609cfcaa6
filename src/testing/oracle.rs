//! The true optimum of a tiny network, found with none of the engine's code: every design is tried,
//! and its flows are a linear programme written straight from the tables and solved by microlp.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use crate::model::{
    DelayMeasure, Design, Lane, Network, PeriodId, ProductId, Role, SiteId, Status, Stream,
};

type Terms = Vec<(Variable, f64)>;

/// `None` if there are more than `most`.
pub fn every_design(network: &Network, most: usize) -> Option<Vec<Design>> {
    let mut designs = vec![Design::all_closed(network)];
    for site in network.facilities() {
        let data = &network.sites[site];
        for (period, terms) in data.in_period.entries().filter(|_| data.status != Status::Closed) {
            let mut longer = Vec::new();
            for design in designs {
                for steps in 0..=terms.max_expansions {
                    longer.push(design.clone());
                    longer.last_mut().unwrap().set(site, period, Some(steps));
                }
                longer.extend(
                    (data.status == Status::Candidate && design.opening(site).is_none())
                        .then_some(design),
                );
            }
            designs = Some(longer).filter(|longer| longer.len() <= most)?;
        }
    }
    Some(designs)
}

fn design_cost(network: &Network, design: &Design) -> f64 {
    let mut cost = 0.0;
    for (site, data) in network.sites.entries() {
        cost += design.opening(site).map_or(0.0, |period| data.in_period[period].opening_cost);
        for (period, terms) in data.in_period.entries() {
            cost += design.steps(site, period).map_or(0.0, |steps| {
                terms.operating_cost + f64::from(steps) * terms.expansion_cost
            });
        }
    }
    for hybrid in &network.hybrids {
        let openings = design.opening(hybrid.distribution).zip(design.opening(hybrid.collection));
        cost -= openings.map_or(0.0, |(first, second)| hybrid.saving[first.max(second)]);
    }
    cost
}

/// A design's least cost within a delay limit; `None` if it has no such plan.
pub fn least_cost(
    network: &Network,
    design: &Design,
    measure: DelayMeasure,
    limit: f64,
) -> Option<f64> {
    let problem = Problem::new(OptimizationDirection::Minimize);
    let mut routing = Routing { network, design, problem, flows: Vec::new(), is_impossible: false };
    let mut delays = Terms::new();
    for period in network.periods.ids() {
        routing.flows.clear();
        for lane in network.lanes.iter() {
            let is_delivery = network.role(lane.to) == Role::Customer;
            let weight = if is_delivery {
                network.settings.delivery_weight
            } else {
                network.settings.collection_weight
            };
            let delay = weight * network.lateness(period, lane).unwrap_or(0.0);
            let is_open =
                |site| network.role(site) == Role::Customer || design.is_open(site, period);
            if is_open(lane.from)
                && is_open(lane.to)
                && (measure == DelayMeasure::Total || delay <= limit)
            {
                let flow = routing.quantity(lane.unit_cost + handling(network, lane));
                routing.flows.push((*lane, flow));
                delays.push((flow, delay));
            }
        }
        network.sites.ids().for_each(|site| routing.add_site(period, site));
    }
    if measure == DelayMeasure::Total && limit.is_finite() {
        routing.require(delays, ComparisonOp::Le, limit);
    }
    if routing.is_impossible {
        return None;
    }
    match routing.problem.solve() {
        Err(microlp::Error::Infeasible) => None,
        outcome => Some(
            design_cost(network, design) + outcome.unwrap().into_solution().unwrap().objective(),
        ),
    }
}

fn handling(network: &Network, lane: &Lane) -> f64 {
    let charge = |site: SiteId, roles: &[Role]| {
        if roles.contains(&network.role(site)) {
            network.sites[site].for_product[lane.product].unit_cost
        } else {
            0.0
        }
    };
    use Role::*;
    charge(lane.from, &[Supplier, Plant])
        + charge(lane.to, &[Distribution, Retailer, Collection, Recovery, Disposal])
}

struct Routing<'a> {
    network: &'a Network,
    design: &'a Design,
    problem: Problem,
    /// Of the period in hand.
    flows: Vec<(Lane, Variable)>,
    is_impossible: bool,
}

fn times(terms: &Terms, factor: f64) -> Terms {
    terms.iter().map(|&(flow, own)| (flow, own * factor)).collect()
}

impl Routing<'_> {
    fn quantity(&mut self, cost: f64) -> Variable {
        match self.network.settings.whole_units {
            true => self.problem.add_integer_var(cost, (0, 1000)),
            false => self.problem.add_var(cost, (0.0, f64::INFINITY)),
        }
    }

    fn require(&mut self, mut terms: Terms, relation: ComparisonOp, side: f64) {
        terms.retain(|term| term.1 != 0.0);
        if terms.is_empty() {
            self.is_impossible |= matches!(relation, ComparisonOp::Eq) && side != 0.0;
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

    fn add_site(&mut self, period: PeriodId, site: SiteId) {
        use ComparisonOp::*;
        let network = self.network;
        let data = &network.sites[site];
        let mut load = Terms::new();
        let mut returns_load = Terms::new();
        for (id, product) in network.products.entries() {
            let [goods_in, goods_out] = self.traffic(site, id, Stream::Goods);
            let [returns_in, returns_out] = self.traffic(site, id, Stream::Returns);
            let [scrap_in, mut scrap_out] = self.traffic(site, id, Stream::Scrap);
            let net = |arriving: &Terms, leaving: &Terms| {
                [arriving.clone(), times(leaving, -1.0)].concat()
            };
            match data.role {
                Role::Customer => {
                    self.require(goods_in, Eq, network.demand(period, site, id).quantity);
                    self.require(returns_out, Eq, network.demand(period, site, id).returns);
                    continue;
                }
                Role::Supplier | Role::Disposal => {}
                Role::Plant if !data.is_supplied => {
                    self.require(net(&goods_in, &goods_out), Le, 0.0)
                }
                Role::Collection => {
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
                _ => {
                    self.require(net(&goods_in, &goods_out), Eq, 0.0);
                    self.require(net(&returns_in, &returns_out), Eq, 0.0);
                    returns_load.extend(times(&returns_in, product.volume));
                }
            }
            let is_source = matches!(data.role, Role::Supplier | Role::Plant);
            let handled =
                if is_source { goods_out } else { [goods_in, returns_in, scrap_in].concat() };
            load.extend(times(&handled, product.volume));
            self.require(handled, Le, data.for_product[id].max_units);
        }
        self.require(
            load,
            Le,
            data.capacity + self.design.steps_by(site, period) as f64 * data.expansion_size,
        );
        let room = if data.return_share > 0.0 { data.return_share * data.capacity } else { 0.0 };
        self.require(
            returns_load,
            Le,
            if network.settings.whole_units { room.floor() } else { room },
        );
    }
}
