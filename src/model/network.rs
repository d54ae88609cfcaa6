//! The immutable problem data, with every blank and default already filled in.

use std::sync::Arc;

use ndarray::{Array2, Array3};

use super::{
    BlockId, FlowLimit, Id, IdVec, Lane, LaneId, LaneRange, ModeId, PeriodId, PeriodRules, Process,
    ProcessId, ProductId, Roads, Role, SafetyStock, ScenarioId, Settings, Site, SiteId, Status,
    Stream,
};

/// A validated closed-loop network.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// Labels, in time order. Never empty.
    pub periods: IdVec<PeriodId, String>,
    /// Never empty. With no uncertainty there is one, without a name.
    pub scenarios: IdVec<ScenarioId, Scenario>,
    pub products: IdVec<ProductId, Product>,
    /// The first has no name.
    pub modes: IdVec<ModeId, String>,
    pub sites: IdVec<SiteId, Site>,
    /// Sorted by [`Lane::key`] and then by period, with no repeats.
    pub lanes: IdVec<LaneId, Lane>,
    /// Why some lanes are missing.
    pub ranges: Vec<LaneRange>,
    pub roads: Arc<Roads>,
    /// By block, site and product.
    pub demand: Array3<Demand>,
    /// By period and product, for collection sites with no rate of their own.
    pub scrap_rates: Array2<f64>,
    pub hybrids: Vec<Hybrid>,
    pub counts: Vec<SiteCount>,
    pub period_rules: IdVec<PeriodId, PeriodRules>,
    pub flow_limits: Vec<FlowLimit>,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub name: String,
    /// All add up to 1.
    pub probability: f64,
}

/// How many sites of a role or group may be open.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteCount {
    pub group: String,
    pub sites: Vec<SiteId>,
    /// The period that its row names, and those in which it holds.
    pub named_period: Option<PeriodId>,
    pub periods: Vec<PeriodId>,
    pub fewest: f64,
    /// Infinite if unlimited.
    pub most: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub name: String,
    /// Above zero.
    pub volume: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Demand {
    pub quantity: f64,
    pub returns: f64,
    pub delivery_target: f64,
    pub collection_target: f64,
    /// For each unit that is left out; infinite if none may be.
    pub shortage_cost: f64,
    pub uncollected_cost: f64,
    /// Earned for each unit delivered.
    pub price: f64,
    /// What is left of it is neither late nor short. Its shortage cost is finite.
    pub is_optional: bool,
}

/// Two sites that save money once, in the first period in which both are open.
#[derive(Clone, Debug, PartialEq)]
pub struct Hybrid {
    pub distribution: SiteId,
    pub collection: SiteId,
    pub saving: IdVec<PeriodId, f64>,
}

impl Default for Demand {
    fn default() -> Self {
        Self {
            quantity: 0.0,
            returns: 0.0,
            delivery_target: 0.0,
            collection_target: 0.0,
            shortage_cost: f64::INFINITY,
            uncollected_cost: f64::INFINITY,
            price: 0.0,
            is_optional: false,
        }
    }
}

impl Demand {
    /// The quantity that is short if it is not delivered.
    pub fn quantity_due(&self) -> f64 {
        if self.is_optional { 0.0 } else { self.quantity }
    }
}

impl SiteCount {
    pub fn exactly(count: f64, sites: Vec<SiteId>, period: PeriodId) -> Self {
        Self {
            group: String::new(),
            sites,
            named_period: Some(period),
            periods: vec![period],
            fewest: count,
            most: count,
        }
    }
}

impl Network {
    pub fn role(&self, site: SiteId) -> Role {
        self.sites[site].role
    }

    /// Every site but the customers.
    pub fn facilities(&self) -> impl Iterator<Item = SiteId> + Clone {
        self.sites.ids().filter(|&site| self.role(site) != Role::Customer)
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = SiteId> + Clone {
        self.sites.ids().filter(move |&site| self.role(site) == role)
    }

    /// In time order, and within a period by scenario.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = BlockId> + Clone + use<> {
        (0..self.periods.len() * self.scenarios.len()).map(BlockId::new)
    }

    pub fn block(&self, period: PeriodId, scenario: ScenarioId) -> BlockId {
        BlockId::new(period.index() * self.scenarios.len() + scenario.index())
    }

    pub fn period_of(&self, block: BlockId) -> PeriodId {
        PeriodId::new(block.index() / self.scenarios.len())
    }

    pub fn scenario_id(&self, block: BlockId) -> ScenarioId {
        ScenarioId::new(block.index() % self.scenarios.len())
    }

    pub fn scenario_of(&self, block: BlockId) -> &Scenario {
        &self.scenarios[self.scenario_id(block)]
    }

    /// How often a block's units count: by its probability, and for each of its years.
    pub fn weight(&self, block: BlockId) -> f64 {
        self.scenario_of(block).probability * self.length(self.period_of(block))
    }

    /// The first of those with the highest probability.
    pub fn likeliest_scenario(&self) -> ScenarioId {
        let likeliest = self
            .scenarios
            .entries()
            .rev()
            .max_by(|a, b| a.1.probability.total_cmp(&b.1.probability));
        likeliest.map_or(ScenarioId::new(0), |(id, _)| id)
    }

    /// So many periods at the start have a design that is decided.
    pub fn decided_periods(&self) -> usize {
        self.sites.iter().map(|site| site.decided.len()).max().unwrap_or(0)
    }

    pub fn last_period(&self) -> PeriodId {
        PeriodId::new(self.periods.len() - 1)
    }

    /// The blocks of one period, by scenario.
    pub fn blocks_in(&self, period: PeriodId) -> impl Iterator<Item = BlockId> {
        self.scenarios.ids().map(move |scenario| self.block(period, scenario))
    }

    /// Whether anything is delivered. If not, service means collection.
    pub fn has_deliveries(&self) -> bool {
        self.demand.iter().any(|row| row.quantity > 0.0)
    }

    /// A copy with only some of the lanes.
    pub fn with_lanes(&self, keeps: impl Fn(&Lane) -> bool) -> Self {
        self.with_lanes_and_demand(keeps, self.demand.clone())
    }

    pub fn with_lanes_and_demand(
        &self,
        keeps: impl Fn(&Lane) -> bool,
        demand: Array3<Demand>,
    ) -> Self {
        Self {
            periods: self.periods.clone(),
            scenarios: self.scenarios.clone(),
            products: self.products.clone(),
            modes: self.modes.clone(),
            sites: self.sites.clone(),
            lanes: self.lanes.iter().copied().filter(keeps).collect(),
            ranges: self.ranges.clone(),
            roads: self.roads.clone(),
            demand,
            scrap_rates: self.scrap_rates.clone(),
            hybrids: self.hybrids.clone(),
            counts: self.counts.clone(),
            period_rules: self.period_rules.clone(),
            flow_limits: self.flow_limits.clone(),
            settings: self.settings.clone(),
        }
    }

    pub fn has_scenarios(&self) -> bool {
        self.scenarios.iter().any(|scenario| !scenario.name.is_empty())
    }

    /// Such as `2027`, or `2027 of scenario High`.
    pub fn label(&self, block: BlockId) -> String {
        let period = &self.periods[self.period_of(block)];
        match self.has_scenarios() {
            true => format!("{period} of scenario {}", self.scenario_of(block).name),
            false => period.clone(),
        }
    }

    #[inline]
    pub fn demand(&self, block: BlockId, site: SiteId, product: ProductId) -> &Demand {
        &self.demand[[block.index(), site.index(), product.index()]]
    }

    /// The lanes of all modes and periods between two sites.
    pub fn lanes_between(
        &self,
        from: SiteId,
        to: SiteId,
        product: ProductId,
    ) -> impl Iterator<Item = LaneId> {
        let ends = |lane: &Lane| (lane.from, lane.to, lane.product);
        let first = self.lanes.partition_point(|lane| ends(lane) < (from, to, product));
        let later = (first..self.lanes.len()).map(LaneId::new);
        later.take_while(move |&lane| ends(&self.lanes[lane]) == (from, to, product))
    }

    pub fn has_lane(&self, from: SiteId, to: SiteId, product: ProductId) -> bool {
        self.lanes_between(from, to, product).next().is_some()
    }

    /// Whether any demand may go unmet, or any returns be left.
    pub fn allows_shortage(&self) -> bool {
        self.demand.iter().any(|row| row.shortage_cost.min(row.uncollected_cost).is_finite())
    }

    pub fn allows_resale(&self) -> bool {
        self.sites.iter().flat_map(Site::all_terms).any(|terms| terms.resale_price.is_some())
    }

    /// Whether any delivery earns a price.
    pub fn has_sales(&self) -> bool {
        self.demand.iter().any(|row| row.price > 0.0)
    }

    pub fn has_processes(&self) -> bool {
        self.sites.iter().any(|site| !site.processes.is_empty())
    }

    pub fn process(&self, id: ProcessId) -> &Process {
        &self.sites[id.site].processes[id.index as usize]
    }

    /// Of the sites that may be open.
    pub fn safety_stocks(&self) -> impl Iterator<Item = (SiteId, &SafetyStock)> {
        let usable = self.sites.entries().filter(|own| own.1.status != Status::Closed);
        usable.filter_map(|(id, site)| Some((id, site.safety_stock.as_ref()?)))
    }

    pub fn has_safety_stock(&self) -> bool {
        self.sites.iter().any(|site| site.safety_stock.is_some())
    }

    pub fn has_credits(&self) -> bool {
        self.sites.iter().any(Site::has_credits)
    }

    pub fn has_co2_cap(&self) -> bool {
        self.settings.max_total_co2.is_finite()
            || self.period_rules.iter().any(|rules| rules.max_co2.is_finite())
    }

    /// Whether any lane, any site's terms for a product, or the price of CO2 differs by period.
    pub fn has_dated_prices(&self) -> bool {
        self.period_rules.iter().any(|rules| rules.co2_price.is_some())
            || self.sites.iter().any(|site| !site.dated_terms.is_empty())
            || self.lanes.iter().any(|lane| lane.period.is_some())
    }

    /// Whether anything but the sites' capacities makes one product's flows depend on another's, or
    /// tells products apart that have the same lanes.
    pub fn ties_products(&self) -> bool {
        let changes_goods = |site: &Site| !site.yields.is_empty() || !site.processes.is_empty();
        self.sites.iter().any(changes_goods) || self.has_spanning_rules()
    }

    pub fn allows_closing(&self) -> bool {
        self.sites.iter().any(|site| site.closing_cost.is_some())
    }

    pub fn has_co2(&self) -> bool {
        let emits = |site: &Site| {
            site.operating_co2 > 0.0
                || site.all_terms().any(|terms| terms.co2 != 0.0)
                || site.processes.iter().any(|process| process.co2 != 0.0)
        };
        self.sites.iter().any(emits) || self.lanes.iter().any(|lane| lane.co2 > 0.0)
    }

    pub fn stream(&self, lane: &Lane) -> Stream {
        self.role(lane.from).stream_to(self.role(lane.to))
    }

    pub fn scrap_rate(&self, period: PeriodId, site: SiteId, product: ProductId) -> f64 {
        self.sites[site].scrap_rate.unwrap_or(self.scrap_rates[[period.index(), product.index()]])
    }

    /// The time by which a lane misses its customer's target; `None` if it touches no customer.
    /// For the checker and the reports: the solvers have their own.
    pub fn lateness(&self, block: BlockId, lane: &Lane) -> Option<f64> {
        let target = if self.role(lane.to) == Role::Customer {
            self.demand(block, lane.to, lane.product).delivery_target
        } else if self.role(lane.from) == Role::Customer {
            self.demand(block, lane.from, lane.product).collection_target
        } else {
            return None;
        };
        Some((lane.time - target).max(0.0))
    }

    /// Whether a lane delivers demand that is optional.
    pub fn is_optional(&self, block: BlockId, lane: &Lane) -> bool {
        self.demand(block, lane.to, lane.product).is_optional
    }

    /// All that the customer at one end of a lane takes or gives; zero if there is no customer.
    pub fn customer_quantity(&self, block: BlockId, lane: &Lane) -> f64 {
        match self.role(lane.to) {
            Role::Customer => self.demand(block, lane.to, lane.product).quantity,
            _ => self.demand(block, lane.from, lane.product).returns,
        }
    }

    /// The units of a product that all customers take, and return, in a block.
    pub fn total_demand(&self, block: BlockId, product: ProductId) -> (f64, f64) {
        let rows = self.sites.ids().map(|site| self.demand(block, site, product));
        rows.fold((0.0, 0.0), |(taken, given), row| (taken + row.quantity, given + row.returns))
    }

    /// The volume that all customers take and return in a block: more than any site needs.
    pub fn total_volume(&self, block: BlockId) -> f64 {
        let volume = |(id, product): (ProductId, &Product)| {
            let (taken, given) = self.total_demand(block, id);
            (taken + given) * product.volume
        };
        self.products.entries().map(volume).sum()
    }
}
