//! The one checker. It recomputes a plan from its design and flows, and shares no arithmetic
//! with the solvers: every rule is stated here a second time.

use ndarray::Array2;

use super::account::Service;
use super::{
    Account, CostParts, DelayMeasure, Id, Network, PeriodId, Plan, Point, ProductId, Role, SiteId,
    Status, Stream,
};

/// Every rule that a plan breaks, in words.
pub type Faults = Vec<String>;

/// Checks a plan's feasibility, and gives its figures.
pub fn check(network: &Network, plan: &Plan) -> Result<Account, Faults> {
    let account = Account {
        by_period: network.periods.map(|_| CostParts::default()),
        total_delay: 0.0,
        worst_delay: 0.0,
        delivery: Service::default(),
        collection: Service::default(),
        loads: Array2::zeros((network.sites.len(), network.periods.len())),
    };
    let mut checker = Checker { network, plan, account, faults: Vec::new() };
    network.facilities().for_each(|site| checker.schedule(site));
    checker.hybrids();
    for period in network.periods.ids() {
        let traffic = checker.lanes(period);
        network.sites.ids().for_each(|site| checker.site(period, site, &traffic));
    }
    if checker.faults.is_empty() { Ok(checker.account) } else { Err(checker.faults) }
}

/// Checks a plan, and that its cost and delay are as claimed.
pub fn check_claim(
    network: &Network,
    plan: &Plan,
    claim: Point,
    measure: DelayMeasure,
) -> Result<Account, Faults> {
    let account = check(network, plan)?;
    let real = account.point(measure);
    let faults: Faults = [("cost", claim.cost, real.cost), ("delay", claim.delay, real.delay)]
        .into_iter()
        .filter(|&(_, stated, real)| !is_near(stated, real))
        .map(|(what, stated, real)| format!("its {what} is stated as {stated} but is {real}"))
        .collect();
    if faults.is_empty() { Ok(account) } else { Err(faults) }
}

/// The rounding error allowed in a figure of this size.
fn slack(size: f64) -> f64 {
    5e-5 + 5e-7 * size.abs()
}

fn is_near(value: f64, wanted: f64) -> bool {
    (value - wanted).abs() <= slack(wanted)
}

/// The units of one product that enter and leave one site, by [`Stream`].
#[derive(Clone, Copy, Default)]
struct Traffic {
    arriving: [f64; 3],
    leaving: [f64; 3],
}

/// Where a rule applies.
#[derive(Clone, Copy)]
struct Place {
    period: PeriodId,
    site: SiteId,
    product: Option<ProductId>,
}

struct Checker<'a> {
    network: &'a Network,
    plan: &'a Plan,
    account: Account,
    faults: Faults,
}

impl Checker<'_> {
    fn fault(&mut self, place: Place, what: String) {
        let network = self.network;
        let product = place.product.map(|id| format!(", {}", network.products[id].name));
        let (site, period) = (&network.sites[place.site].name, &network.periods[place.period]);
        self.faults.push(format!("{site}{}, period {period}: {what}", product.unwrap_or_default()));
    }

    fn expect_equal(&mut self, place: Place, what: &str, value: f64, wanted: f64) {
        if !is_near(value, wanted) {
            self.fault(place, format!("{what} is {value} but should be {wanted}"));
        }
    }

    fn expect_at_most(&mut self, place: Place, what: &str, value: f64, most: f64) {
        if value > most + slack(most) {
            self.fault(place, format!("{what} is {value}, over the limit of {most}"));
        }
    }

    fn schedule(&mut self, site: SiteId) {
        let data = &self.network.sites[site];
        let mut was_open = false;
        for (period, terms) in data.in_period.entries() {
            let place = Place { period, site, product: None };
            let Some(steps) = self.plan.design.steps(site, period) else {
                if was_open || data.status == Status::Open {
                    self.fault(place, "an open site must stay open".into());
                }
                continue;
            };
            if data.status == Status::Closed {
                self.fault(place, "the site must stay closed".into());
            }
            if steps > terms.max_expansions {
                let most = terms.max_expansions;
                self.fault(place, format!("expansion is {steps}, over the limit of {most}"));
            }
            let costs = &mut self.account.by_period[period];
            costs.opening += if was_open { 0.0 } else { terms.opening_cost };
            costs.operating += terms.operating_cost;
            costs.expansion += f64::from(steps) * terms.expansion_cost;
            was_open = true;
        }
    }

    fn hybrids(&mut self) {
        let design = &self.plan.design;
        for hybrid in &self.network.hybrids {
            let both_open = |&period: &PeriodId| {
                design.is_open(hybrid.distribution, period)
                    && design.is_open(hybrid.collection, period)
            };
            if let Some(period) = self.network.periods.ids().find(both_open) {
                self.account.by_period[period].hybrid_savings += hybrid.saving[period];
            }
        }
    }

    /// Prices a period's flows and sums them by site and product.
    fn lanes(&mut self, period: PeriodId) -> Array2<Traffic> {
        let (network, plan) = (self.network, self.plan);
        let mut traffic = Array2::<Traffic>::default((network.sites.len(), network.products.len()));
        for (lane, quantity) in plan.flows_in(network, period) {
            let lane = &network.lanes[lane];
            let place = Place { period, site: lane.from, product: Some(lane.product) };
            if !(quantity.is_finite() && quantity >= 0.0) {
                self.fault(place, format!("a flow of {quantity} is no quantity"));
            } else if network.settings.whole_units && (quantity - quantity.round()).abs() > 1e-6 {
                self.fault(place, format!("a flow of {quantity} is not in whole units"));
            }
            let (product, stream) = (lane.product.index(), network.stream(lane) as usize);
            traffic[[lane.from.index(), product]].leaving[stream] += quantity;
            traffic[[lane.to.index(), product]].arriving[stream] += quantity;

            let account = &mut self.account;
            account.by_period[period].transport += quantity * lane.unit_cost;
            if let Some(lateness) = network.lateness(period, lane) {
                let (service, weight) = match network.role(lane.to) {
                    Role::Customer => (&mut account.delivery, network.settings.delivery_weight),
                    _ => (&mut account.collection, network.settings.collection_weight),
                };
                let delay = weight * lateness;
                account.total_delay += quantity * delay;
                account.worst_delay = account.worst_delay.max(delay);
                service.units += quantity;
                service.on_time += if lateness == 0.0 { quantity } else { 0.0 };
                service.time += quantity * lane.time;
            }
        }
        traffic
    }

    fn site(&mut self, period: PeriodId, site: SiteId, traffic: &Array2<Traffic>) {
        let network = self.network;
        let data = &network.sites[site];
        let (mut load, mut returns_load) = (0.0, 0.0);
        for (id, product) in network.products.entries() {
            let place = Place { period, site, product: Some(id) };
            let here = traffic[[site.index(), id.index()]];
            self.balance(place, id, here);
            if data.role == Role::Customer {
                continue;
            }
            let counted = if data.role.is_source() { here.leaving } else { here.arriving };
            let handled: f64 = counted.iter().sum();
            self.expect_at_most(
                place,
                "the count handled",
                handled,
                data.for_product[id].max_units,
            );
            self.account.by_period[period].processing += handled * data.for_product[id].unit_cost;
            load += product.volume * handled;
            if data.role == Role::Distribution {
                returns_load += product.volume * here.arriving[Stream::Returns as usize];
            }
        }
        let place = Place { period, site, product: None };
        let design = &self.plan.design;
        let expanded = data.capacity + design.steps_by(site, period) as f64 * data.expansion_size;
        let capacity = if design.is_open(site, period) { expanded } else { 0.0 };
        let room = if data.return_share > 0.0 { data.return_share * data.capacity } else { 0.0 };
        self.expect_at_most(place, "the load", load, capacity);
        self.expect_at_most(place, "the load of returns", returns_load, self.countable(room, 1e-9));
        self.account.loads[[site.index(), period.index()]] = load;
    }

    /// With whole units, a figure rounded down, unless it is only `hair` short of the next.
    fn countable(&self, figure: f64, hair: f64) -> f64 {
        if self.network.settings.whole_units { (figure + hair).floor() } else { figure }
    }

    /// What a role must do with one product.
    fn balance(&mut self, place: Place, product: ProductId, traffic: Traffic) {
        let network = self.network;
        let data = &network.sites[place.site];
        let [goods_in, returns_in, _] = traffic.arriving;
        let [goods_out, returns_out, scrap_out] = traffic.leaving;
        match data.role {
            Role::Supplier | Role::Disposal => {}
            Role::Customer => {
                let demand = network.demand(place.period, place.site, product);
                self.expect_equal(place, "the quantity delivered", goods_in, demand.quantity);
                self.expect_equal(place, "the quantity collected", returns_out, demand.returns);
            }
            Role::Plant if !data.is_supplied => {
                self.expect_at_most(place, "the intake of recovered goods", goods_in, goods_out);
            }
            Role::Plant | Role::Distribution | Role::Retailer | Role::Recovery => {
                self.expect_equal(place, "the outflow of goods", goods_out, goods_in);
                self.expect_equal(place, "the outflow of returns", returns_out, returns_in);
            }
            Role::Collection => {
                let rate = network.scrap_rate(place.period, place.site, product);
                let scrap = self.countable(returns_in * rate, 1e-6);
                self.expect_equal(place, "the recoverable outflow", goods_out, returns_in - scrap);
                if let Some(cost) = data.scrap_cost {
                    self.expect_at_most(place, "the outflow of scrap", scrap_out, scrap);
                    self.account.by_period[place.period].processing += (scrap - scrap_out) * cost;
                } else {
                    self.expect_equal(place, "the outflow of scrap", scrap_out, scrap);
                }
            }
        }
    }
}

#[cfg(test)]
#[path = "check_tests.rs"]
mod tests;
