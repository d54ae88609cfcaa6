//! The rules of what one facility handles and makes in a block.

use std::collections::BTreeMap;

use super::is_over;
use super::operations::Operations;
use crate::model::{Id, ProductId, Role, SiteId, StockStage, Stream};

/// The units of one product that a site's runs take and give.
#[derive(Clone, Copy, Default)]
struct Processed {
    taken: f64,
    given: f64,
}

impl Operations<'_, '_> {
    pub(super) fn facility(&mut self, site: SiteId) {
        let network = self.network;
        let data = &network.sites[site];
        let processed = self.run_processes(site);
        self.storage(site);
        let mut load = 0.0;
        let mut returns_load = 0.0;
        for (id, product) in network.products.entries() {
            self.balance(site, id, processed.get(&id).copied().unwrap_or_default());
            let here = self.traffic[[site.index(), id.index()]];
            let handled = self.handled(site, id);
            let terms = data.terms(self.period, id);
            let most = data.available(self.block, terms.max_units);
            self.expect_at_most((site, Some(id)), "the count handled", handled, most);
            self.costs.processing += handled * terms.unit_cost;
            self.performance.co2 += handled * terms.co2;
            load += product.volume * handled;
            if data.role == Role::Distribution {
                returns_load += product.volume * here.arriving[Stream::Returns as usize];
            }
        }
        self.loads(site, load, returns_load);
        self.safety_stock(site);
    }

    fn safety_stock(&mut self, site: SiteId) {
        let Some(stock) = &self.network.sites[site].safety_stock else { return };
        let leaving = self
            .traffic
            .row(site.index())
            .into_iter()
            .map(|own| own.leaving[Stream::Goods as usize]);
        let sent: f64 = leaving.sum();
        match self.checker.design.tangent(site, self.period) {
            Some(tangent) => {
                let line = stock.line(self.period, tangent);
                self.costs.safety_stock += line.fixed + line.per_unit * sent;
            }
            None if is_over(sent, 0.0) => {
                self.fault((site, None), "it sends goods, but has no safety_stock_tangent".into())
            }
            None => {}
        }
    }

    /// A supplier and a plant handle what they put out, and the others what they take in.
    fn handled(&mut self, site: SiteId, product: ProductId) -> f64 {
        let place = (site, Some(product));
        let traffic = self.traffic[[site.index(), product.index()]];
        let arrived: f64 = traffic.arriving.iter().sum();
        let [start, end] = self.held(site, StockStage::Before, product);
        self.expect_at_most(place, "the stock before handling", end, start + arrived);
        if !self.network.role(site).is_source() {
            return self.intake(site, product);
        }
        let sent: f64 = traffic.leaving.iter().sum();
        let [start, end] = self.held(site, StockStage::After, product);
        self.expect_at_most(place, "the stock at the start", start, sent + end);
        sent + (end - start)
    }

    fn loads(&mut self, site: SiteId, load: f64, returns_load: f64) {
        let data = &self.network.sites[site];
        let place = (site, None);
        let design = self.checker.design;
        let is_open = design.is_open(site, self.period);
        let steps = design.steps_by(site, self.period) as f64;
        let capacity = data.available(self.block, data.capacity + steps * data.expansion_size);
        let room = if data.return_share > 0.0 { data.return_share * data.capacity } else { 0.0 };
        self.expect_at_most(place, "the load", load, if is_open { capacity } else { 0.0 });
        self.expect_at_most(place, "the load of returns", returns_load, self.countable(room, 1e-9));
        let has_minimum = is_open && data.availability(self.block) == 1.0;
        if has_minimum && is_over(data.min_throughput, load) {
            let least = data.min_throughput;
            self.fault(place, format!("the load is {load}, under the min_throughput of {least}"));
        }
        self.checker.account.loads[[site.index(), self.block.index()]] = load;
    }

    /// Enters what a site's runs cost and emit, and gives what they take and give.
    fn run_processes(&mut self, site: SiteId) -> BTreeMap<ProductId, Processed> {
        let mut processed = BTreeMap::<_, Processed>::new();
        for &(id, runs) in self.flows.runs().iter().filter(|(id, _)| id.site == site) {
            let process = self.network.process(id);
            if !(runs.is_finite() && runs >= 0.0) {
                self.fault((site, None), format!("{runs} runs of {} is no quantity", process.name));
            } else if !self.checker.design.is_open(site, self.period) && is_over(runs, 0.0) {
                self.fault((site, None), format!("it runs {} while it is closed", process.name));
            }
            self.costs.processing += runs * process.cost;
            self.performance.co2 += runs * process.co2;
            for &(product, units) in &process.takes {
                processed.entry(product).or_default().taken += runs * units;
            }
            for &(product, units) in &process.gives {
                processed.entry(product).or_default().given += runs * units;
            }
        }
        processed
    }

    /// With whole units, a figure rounded down, unless it is only `hair` short of the next.
    fn countable(&self, figure: f64, hair: f64) -> f64 {
        if self.network.settings.whole_units { (figure + hair).floor() } else { figure }
    }

    /// What arrives, less what the stock before handling grows by.
    fn intake(&self, site: SiteId, product: ProductId) -> f64 {
        let [start, end] = self.held(site, StockStage::Before, product);
        self.traffic[[site.index(), product.index()]].arriving.iter().sum::<f64>() - (end - start)
    }

    /// What a role must do with one product.
    fn balance(&mut self, site: SiteId, product: ProductId, processed: Processed) {
        let data = &self.network.sites[site];
        let place = (site, Some(product));
        let traffic = self.traffic[[site.index(), product.index()]];
        let [goods_in, returns_in, _] = traffic.arriving;
        let [goods_out, returns_out, scrap_out] = traffic.leaving;
        // Stock is added to both sides, as what is left of a large one is known only so well.
        let [start, end] = self.held(site, StockStage::After, product);
        let output = goods_out + scrap_out + end;
        match data.role {
            Role::Supplier | Role::Disposal | Role::Customer => {}
            _ if !data.processes.is_empty() => {
                self.after_processes(site, product, processed, [start, output])
            }
            Role::Plant if !data.is_supplied => {
                let available = start + self.intake(site, product);
                self.expect_at_most(place, "the intake of recovered goods", available, output);
            }
            Role::Plant => {
                let available = start + self.intake(site, product);
                self.expect_equal(place, "the outflow of goods", output, available);
            }
            Role::Distribution | Role::Retailer => {
                self.expect_equal(place, "the outflow of goods", output, start + goods_in);
                self.expect_equal(place, "the outflow of returns", returns_out, returns_in);
            }
            Role::Recovery => {
                let available = start + self.recovered(site, product);
                self.sell_rest(site, product, "the outflow of goods", output, available);
            }
            Role::Collection => self.sorting(site, product),
        }
    }

    fn after_processes(
        &mut self,
        site: SiteId,
        product: ProductId,
        processed: Processed,
        [opening_stock, output]: [f64; 2],
    ) {
        let data = &self.network.sites[site];
        let intake = self.intake(site, product);
        let Processed { taken, given } = processed;
        if data.processes_take(product) {
            let may_be_fed = data.is_intermediate(product);
            self.leftover(
                (site, Some(product)),
                "the intake for its processes",
                intake,
                taken,
                may_be_fed,
            );
        }
        // In this form a small difference of two large figures is held to their size.
        self.sell_rest(
            site,
            product,
            "the outflow with what is used",
            output + taken,
            opening_stock + intake + given,
        );
    }

    fn sorting(&mut self, site: SiteId, product: ProductId) {
        let place = (site, Some(product));
        let scrap_cost = self.network.sites[site].scrap_cost;
        let intake = self.intake(site, product);
        let [goods_out, unsorted, scrap_out] =
            self.traffic[[site.index(), product.index()]].leaving;
        self.expect_at_most(place, "the outflow of unsorted returns", unsorted, intake);
        let sorted = (intake - unsorted).max(0.0);
        let rate = self.network.scrap_rate(self.period, site, product);
        let scrap = self.countable(sorted * rate, 1e-6);
        let [start, end] = self.held(site, StockStage::After, product);
        let available = start + sorted - scrap;
        self.sell_rest(site, product, "the recoverable outflow", goods_out + end, available);
        let kept =
            self.leftover(place, "the outflow of scrap", scrap_out, scrap, scrap_cost.is_some());
        self.costs.processing += kept * scrap_cost.unwrap_or(0.0);
        if kept > 0.0 {
            *self.checker.account.dumped.entry(product).or_default() +=
                self.network.weight(self.block) * kept;
        }
    }

    /// The units of a product that a recovery site's arrivals become.
    fn recovered(&self, site: SiteId, product: ProductId) -> f64 {
        let yields = &self.network.sites[site].yields;
        let is_unchanged = yields.iter().all(|row| row.input != product);
        let made = yields.iter().filter(|row| row.output == product);
        let made: f64 = made.map(|row| row.quantity * self.intake(site, row.input)).sum();
        made + if is_unchanged { self.intake(site, product) } else { 0.0 }
    }

    fn sell_rest(&mut self, site: SiteId, product: ProductId, what: &str, sent: f64, all: f64) {
        let price = self.network.sites[site].terms(self.period, product).resale_price;
        let sold = self.leftover((site, Some(product)), what, sent, all, price.is_some());
        self.costs.resale_revenue += sold * price.unwrap_or(0.0);
        if sold > 0.0 {
            let key = (self.network.role(site), product);
            *self.checker.account.sold.entry(key).or_default() +=
                self.network.weight(self.block) * sold;
        }
    }
}
