//! The immutable problem data, with every blank and default already filled in.

use ndarray::{Array2, Array3};

use super::{
    BlockId, Id, IdVec, LaneId, ModeId, PeriodId, ProductId, Role, ScenarioId, SiteId, Stream,
};

const EARTH_RADIUS_KM: f64 = 6371.0;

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
    /// Sorted by [`Lane::key`], with no repeats.
    pub lanes: IdVec<LaneId, Lane>,
    /// Why some lanes are missing.
    pub ranges: Vec<LaneRange>,
    /// By block, site and product.
    pub demand: Array3<Demand>,
    /// By period and product, for collection sites with no rate of their own.
    pub scrap_rates: Array2<f64>,
    pub hybrids: Vec<Hybrid>,
    pub counts: Vec<SiteCount>,
    /// The most that a period's openings and expansions may cost; infinite if there is no limit.
    pub budgets: IdVec<PeriodId, f64>,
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

/// At a recovery site, each unit of `input` becomes so many of `output`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Yield {
    pub input: ProductId,
    pub output: ProductId,
    pub quantity: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub name: String,
    /// Above zero.
    pub volume: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub name: String,
    pub role: Role,
    pub status: Status,
    /// It was open before the first period, so its opening is no decision and costs nothing.
    pub is_existing: bool,
    /// Volume per period before expansion; infinite if unlimited.
    pub capacity: f64,
    pub expansion_size: f64,
    /// Set if the site may close. Negative if it is sold.
    pub closing_cost: Option<f64>,
    /// The least volume in each open period.
    pub min_throughput: f64,
    /// For each open period.
    pub operating_co2: f64,
    /// Sorted by input. A product with none comes out as itself.
    pub yields: Vec<Yield>,
    pub scrap_rate: Option<f64>,
    /// Set if the site may dispose of scrap itself.
    pub scrap_cost: Option<f64>,
    pub return_share: f64,
    pub location: Option<Location>,
    /// A plant with a supplier lane makes nothing from nothing.
    pub is_supplied: bool,
    /// For each of the first periods, whose design is decided: its steps, or `None` while closed.
    pub decided: Vec<Option<u32>>,
    pub in_period: IdVec<PeriodId, PeriodTerms>,
    pub for_product: IdVec<ProductId, ProductTerms>,
}

/// Whether a site's opening is ours to decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Candidate,
    /// In the first period and all after it, as far as it may not close.
    Open,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodTerms {
    /// Zero for an existing site.
    pub opening_cost: f64,
    pub operating_cost: f64,
    pub expansion_cost: f64,
    pub max_expansions: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProductTerms {
    pub unit_cost: f64,
    /// Per period; infinite if unlimited.
    pub max_units: f64,
    /// For each unit handled.
    pub co2: f64,
    /// Set if the site may sell what it recovers. Negative for a fee.
    pub resale_price: Option<f64>,
}

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub latitude: f64,
    pub longitude: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lane {
    pub from: SiteId,
    pub to: SiteId,
    pub product: ProductId,
    pub mode: ModeId,
    pub unit_cost: f64,
    pub time: f64,
    pub co2: f64,
    /// Per period; infinite if unlimited, as it always is at a customer.
    pub max_units: f64,
}

/// The longest lane that a rate makes between two roles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaneRange {
    pub from: Role,
    pub to: Role,
    pub product: ProductId,
    pub mode: ModeId,
    pub max_km: f64,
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
}

/// What must come from one site, or go to one, in a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SingleSource {
    No,
    /// All of a customer's deliveries, and all of its returns.
    Customer,
    /// The same for each product alone.
    Product,
}

/// Two sites that save money once, in the first period in which both are open.
#[derive(Clone, Debug, PartialEq)]
pub struct Hybrid {
    pub distribution: SiteId,
    pub collection: SiteId,
    pub saving: IdVec<PeriodId, f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub delivery_weight: f64,
    pub collection_weight: f64,
    pub road_factor: f64,
    pub whole_units: bool,
    pub single_source: SingleSource,
    pub discount_rate: f64,
    pub co2_price: f64,
    /// What one unit less delay is worth. It only chooses the recommended plan.
    pub delay_price: Option<f64>,
    /// A label; may be empty.
    pub co2_unit: String,
    /// A label; may be empty.
    pub currency: String,
    /// A label; may be empty.
    pub time_unit: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            delivery_weight: 1.0,
            collection_weight: 1.0,
            road_factor: 1.0,
            whole_units: false,
            single_source: SingleSource::No,
            discount_rate: 0.0,
            co2_price: 0.0,
            delay_price: None,
            co2_unit: String::new(),
            currency: String::new(),
            time_unit: String::new(),
        }
    }
}

impl Settings {
    /// Whether flows cannot be divided at will, so that a blend of two plans may be no plan.
    pub fn is_discrete(&self) -> bool {
        self.whole_units || self.single_source != SingleSource::No
    }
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
        }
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

impl Lane {
    /// With no mode, cost, time or limit.
    pub fn free(from: SiteId, to: SiteId, product: ProductId) -> Self {
        let mode = ModeId::new(0);
        Self {
            from,
            to,
            product,
            mode,
            unit_cost: 0.0,
            time: 0.0,
            co2: 0.0,
            max_units: f64::INFINITY,
        }
    }

    pub fn key(&self) -> (SiteId, SiteId, ProductId, ModeId) {
        (self.from, self.to, self.product, self.mode)
    }
}

impl Location {
    pub fn great_circle_km(self, other: Self) -> f64 {
        let [own_latitude, other_latitude] = [self.latitude, other.latitude].map(f64::to_radians);
        let north = libm::sin((other_latitude - own_latitude) / 2.0);
        let east = libm::sin((other.longitude.to_radians() - self.longitude.to_radians()) / 2.0);
        let haversine =
            north * north + libm::cos(own_latitude) * libm::cos(other_latitude) * (east * east);
        2.0 * EARTH_RADIUS_KM * libm::asin(haversine.sqrt().min(1.0))
    }
}

impl Site {
    /// The most expansion steps that the site can have taken up to and including a period.
    pub fn most_steps_by(&self, period: PeriodId) -> u64 {
        self.in_period.iter().take(period.index() + 1).map(|t| u64::from(t.max_expansions)).sum()
    }

    /// The capacity when open, after so many expansion steps.
    pub fn capacity_after(&self, steps: u64) -> f64 {
        self.capacity + steps as f64 * self.expansion_size
    }

    /// The capacity that the site has whatever is decided.
    pub fn standing_capacity(&self) -> f64 {
        if self.status == Status::Open { self.capacity } else { 0.0 }
    }

    /// The capacity if the site opens at once and takes every step.
    pub fn full_capacity(&self, period: PeriodId) -> f64 {
        match self.status {
            Status::Closed => 0.0,
            _ => self.capacity_after(self.most_steps_by(period)),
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

    /// What the money of a period is divided by.
    pub fn discount_divisor(&self, period: PeriodId) -> f64 {
        std::iter::repeat_n(1.0 + self.settings.discount_rate, period.index()).product()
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
            demand,
            scrap_rates: self.scrap_rates.clone(),
            hybrids: self.hybrids.clone(),
            counts: self.counts.clone(),
            budgets: self.budgets.clone(),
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

    /// The lanes of all modes between two sites.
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
        self.sites
            .iter()
            .flat_map(|site| site.for_product.iter())
            .any(|terms| terms.resale_price.is_some())
    }

    pub fn allows_closing(&self) -> bool {
        self.sites.iter().any(|site| site.closing_cost.is_some())
    }

    pub fn has_co2(&self) -> bool {
        let emits = |site: &Site| {
            site.operating_co2 > 0.0 || site.for_product.iter().any(|terms| terms.co2 > 0.0)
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
