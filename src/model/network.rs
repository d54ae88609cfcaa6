//! The immutable problem data, with every blank and default already filled in.

use ndarray::{Array2, Array3};

use super::{Id, IdVec, LaneId, PeriodId, ProductId, Role, SiteId, Stream};

const EARTH_RADIUS_KM: f64 = 6371.0;

/// A validated closed-loop network.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// Labels, in time order. Never empty.
    pub periods: IdVec<PeriodId, String>,
    pub products: IdVec<ProductId, Product>,
    pub sites: IdVec<SiteId, Site>,
    /// Sorted by origin, target and product, with no repeats.
    pub lanes: IdVec<LaneId, Lane>,
    /// Why some lanes are missing.
    pub ranges: Vec<LaneRange>,
    /// By period, site and product.
    pub demand: Array3<Demand>,
    /// By period and product, for collection sites with no rate of their own.
    pub scrap_rates: Array2<f64>,
    pub hybrids: Vec<Hybrid>,
    pub settings: Settings,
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
    pub scrap_rate: Option<f64>,
    /// Set if the site may dispose of scrap itself.
    pub scrap_cost: Option<f64>,
    pub return_share: f64,
    pub location: Option<Location>,
    /// A plant with a supplier lane makes nothing from nothing.
    pub is_supplied: bool,
    pub in_period: IdVec<PeriodId, PeriodTerms>,
    pub for_product: IdVec<ProductId, ProductTerms>,
}

/// Whether a site's opening is ours to decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Candidate,
    /// In every period.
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
    pub unit_cost: f64,
    pub time: f64,
}

/// The longest lane that a rate makes between two roles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaneRange {
    pub from: Role,
    pub to: Role,
    pub product: ProductId,
    pub max_km: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Demand {
    pub quantity: f64,
    pub returns: f64,
    pub delivery_target: f64,
    pub collection_target: f64,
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
            currency: String::new(),
            time_unit: String::new(),
        }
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

    #[inline]
    pub fn demand(&self, period: PeriodId, site: SiteId, product: ProductId) -> &Demand {
        &self.demand[[period.index(), site.index(), product.index()]]
    }

    pub fn find_lane(&self, from: SiteId, to: SiteId, product: ProductId) -> Option<LaneId> {
        let key = (from, to, product);
        let found = self.lanes.binary_search_by_key(&key, |l| (l.from, l.to, l.product));
        found.ok().map(LaneId::new)
    }

    pub fn stream(&self, lane: &Lane) -> Stream {
        self.role(lane.from).stream_to(self.role(lane.to))
    }

    pub fn scrap_rate(&self, period: PeriodId, site: SiteId, product: ProductId) -> f64 {
        self.sites[site].scrap_rate.unwrap_or(self.scrap_rates[[period.index(), product.index()]])
    }

    /// The time by which a lane misses its customer's target; `None` if it touches no customer.
    /// For the checker and the reports: the solvers have their own.
    pub fn lateness(&self, period: PeriodId, lane: &Lane) -> Option<f64> {
        let target = if self.role(lane.to) == Role::Customer {
            self.demand(period, lane.to, lane.product).delivery_target
        } else if self.role(lane.from) == Role::Customer {
            self.demand(period, lane.from, lane.product).collection_target
        } else {
            return None;
        };
        Some((lane.time - target).max(0.0))
    }

    /// All that the customer at one end of a lane takes or gives; zero if there is no customer.
    pub fn customer_quantity(&self, period: PeriodId, lane: &Lane) -> f64 {
        match self.role(lane.to) {
            Role::Customer => self.demand(period, lane.to, lane.product).quantity,
            _ => self.demand(period, lane.from, lane.product).returns,
        }
    }

    /// The units of a product that all customers take, and return, in a period.
    pub fn total_demand(&self, period: PeriodId, product: ProductId) -> (f64, f64) {
        let rows = self.sites.ids().map(|site| self.demand(period, site, product));
        rows.fold((0.0, 0.0), |(taken, given), row| (taken + row.quantity, given + row.returns))
    }

    /// The volume that all customers take and return in a period: more than any site needs.
    pub fn total_volume(&self, period: PeriodId) -> f64 {
        let volume = |(id, product): (ProductId, &Product)| {
            let (taken, given) = self.total_demand(period, id);
            (taken + given) * product.volume
        };
        self.products.entries().map(volume).sum()
    }
}
