//! Clean tables become a network: names are resolved, and blanks and overrides applied.

use std::collections::BTreeSet;

use ndarray::Array2;

use super::groups::Groups;
use super::names::{Keyed, Names, most_specific};
use super::problem::{Problem, Problems};
use super::rates::Terrain;
use super::schema::{Column, TableKind};
use super::table::{Row, Tables};
use super::{
    anywhere, decided, demand, distances, flow_limits, lanes, limits, outages, periods, processes,
    safety_stock, sites, stock, yields,
};
use crate::model::{
    Hybrid, Id, Network, PeriodId, Product, ProductId, Role, ScenarioId, Settings, SingleSource,
    SiteId,
};

/// The names that the tables define, for the tables that refer to them.
pub struct Context<'a> {
    pub tables: &'a Tables,
    pub periods: Names<'a, PeriodId>,
    pub products: Names<'a, ProductId>,
    pub sites: Names<'a, SiteId>,
    pub scenarios: Names<'a, ScenarioId>,
}

/// The network is only valid if no problem was added. `Err` is a limit that stopped the work.
pub fn interpret(tables: &Tables, problems: &mut Problems) -> Result<Network, Problem> {
    ensure_sizes_are_within_limits(tables)?;
    let context = Context::new(tables, problems);
    let settings = context.settings(problems);
    let groups = Groups::new(&context);
    let mut sites = sites::sites(&context, &groups, problems);
    let roads = distances::roads(tables, problems);
    let terrain = Terrain { sites: &sites, roads: &roads, road_factor: settings.road_factor };
    let lanes = lanes::lanes(&context, &groups, terrain, problems)?;
    for lane in lanes.all.iter() {
        if sites[lane.from].role == Role::Supplier {
            sites[lane.to].is_supplied = true;
        }
    }
    let product = |row: &Row<'_>| Product {
        name: row.get(Column::Product).to_string(),
        volume: row.number(Column::Volume).unwrap_or(1.0),
    };
    let mut network = Network {
        periods: context.periods.names().map(String::from).collect(),
        scenarios: demand::scenarios(&context, problems),
        products: context.products.rows.iter().map(product).collect(),
        demand: demand::demand(&context, settings.whole_units, problems),
        scrap_rates: context.scrap_rates(problems),
        hybrids: context.hybrids(problems),
        counts: groups.counts(problems),
        period_rules: periods::rules(&context, problems),
        flow_limits: Vec::new(),
        sites,
        modes: lanes.modes,
        lanes: lanes.all,
        ranges: lanes.ranges,
        roads: roads.into(),
        settings,
    };
    yields::add(&context, &groups, &mut network, problems);
    processes::add(&context, &groups, &mut network, problems);
    outages::add(&context, &groups, &mut network, problems);
    stock::add(&context, &groups, &mut network, problems);
    safety_stock::add(&context, &groups, &mut network, problems);
    periods::warn_of_yearly_rate(&context, problems);
    network.flow_limits = flow_limits::read(&context, &groups, &network, problems);
    decided::add(&context, &groups, &mut network, problems);
    anywhere::check(tables, &network, problems);
    Ok(network)
}

fn ensure_sizes_are_within_limits(tables: &Tables) -> Result<(), Problem> {
    let count = |kind: TableKind| tables[kind].len() as u64;
    let ensure = |limit: limits::Limit, kind: TableKind, count| {
        limit.ensure_within(&tables[kind].source, count)
    };
    let periods = count(TableKind::Periods);
    let products = count(TableKind::Products);
    let sites = count(TableKind::Sites);
    let scenarios = count(TableKind::Scenarios).max(1);
    ensure(limits::PERIODS, TableKind::Periods, periods)?;
    ensure(limits::PRODUCTS, TableKind::Products, products)?;
    ensure(limits::SITES, TableKind::Sites, sites)?;
    ensure(limits::SCENARIOS, TableKind::Scenarios, scenarios)?;
    ensure(limits::DEMAND_CELLS, TableKind::Sites, sites * products * periods * scenarios)?;
    ensure(limits::HYBRID_CELLS, TableKind::Hybrids, count(TableKind::Hybrids) * periods)
}

/// The role in a cell; `None` if cleaning could not read it.
pub fn role_in(row: Row<'_>, column: Column) -> Option<Role> {
    Role::ALL.into_iter().find(|role| row.text(column) == Some(role.name()))
}

impl<'a> Context<'a> {
    pub fn new(tables: &'a Tables, problems: &mut Problems) -> Self {
        Self {
            tables,
            periods: Names::new(&tables[TableKind::Periods], Column::Period, problems),
            products: Names::new(&tables[TableKind::Products], Column::Product, problems),
            sites: Names::new(&tables[TableKind::Sites], Column::Site, problems),
            scenarios: Names::new(&tables[TableKind::Scenarios], Column::Scenario, problems),
        }
    }

    /// Whether a site stands for new ones, and so has no place yet.
    pub fn is_to_be_placed(&self, site: SiteId) -> bool {
        anywhere::stands_for_new_sites(self.sites.rows[site.index()])
    }

    pub fn role(&self, site: SiteId) -> Option<Role> {
        role_in(self.sites.rows[site.index()], Column::Role)
    }

    pub fn product_ids(&self) -> impl Iterator<Item = ProductId> + Clone + use<> {
        (0..self.products.rows.len()).map(ProductId::new)
    }

    pub fn period_ids(&self) -> impl Iterator<Item = PeriodId> + Clone + use<> {
        (0..self.periods.rows.len()).map(PeriodId::new)
    }

    /// The site that a cell names, which must have this role.
    pub fn site_as(
        &self,
        wanted: Role,
        row: Row<'_>,
        column: Column,
        problems: &mut Problems,
    ) -> Option<SiteId> {
        let site = self.sites.find(row, column, problems)?;
        let role = self.role(site)?;
        if role != wanted {
            let message =
                format!("this site's role is {role}. Name a {wanted} site, or change the role.");
            problems.add(row.problem(column, message));
        }
        (role == wanted).then_some(site)
    }

    fn settings(&self, problems: &mut Problems) -> Settings {
        let mut rows = Keyed::new();
        for row in self.tables[TableKind::Settings].rows() {
            if let Some(name) = row.text(Column::Name) {
                rows.insert(name, row, Column::Name, problems);
            }
        }
        let number = |name| rows.get(name).and_then(|row| row.number(Column::Value));
        let text = |name| rows.get(name).and_then(|row| row.text(Column::Value)).unwrap_or("");
        let usual = Settings::default();
        Settings {
            delivery_weight: number("delivery_weight").unwrap_or(usual.delivery_weight),
            collection_weight: number("collection_weight").unwrap_or(usual.collection_weight),
            road_factor: number("road_factor").unwrap_or(usual.road_factor),
            whole_units: text("whole_units") == "yes",
            single_source: match text("single_source") {
                "customer" => SingleSource::Customer,
                "product" => SingleSource::Product,
                _ => SingleSource::No,
            },
            discount_rate: number("discount_rate").unwrap_or(usual.discount_rate),
            co2_price: number("co2_price").unwrap_or(usual.co2_price),
            max_total_co2: usual.max_total_co2,
            delay_price: number("delay_price"),
            co2_unit: text("co2_unit").into(),
            currency: text("currency").into(),
            time_unit: text("time_unit").into(),
        }
    }

    fn products_by_periods(&self) -> impl Iterator<Item = (ProductId, PeriodId)> + use<> {
        let periods = self.period_ids();
        self.product_ids().flat_map(move |product| periods.clone().map(move |t| (product, t)))
    }

    fn scrap_rates(&self, problems: &mut Problems) -> Array2<f64> {
        let mut rows = Keyed::new();
        for row in self.tables[TableKind::Scrap].rows() {
            let product = self.products.scope(row, Column::Product, problems);
            if let Some(key) = product.zip(self.periods.scope(row, Column::Period, problems)) {
                rows.insert(key, row, Column::ScrapRate, problems);
            }
        }
        let mut rates = Array2::zeros((self.periods.rows.len(), self.products.rows.len()));
        for (product, period) in self.products_by_periods() {
            if let Some(row) = most_specific(
                [Column::Product, Column::Period],
                |[by_product, by_period]| {
                    rows.get((by_product.then_some(product), by_period.then_some(period)))
                },
                problems,
            ) {
                rates[[period.index(), product.index()]] = row.amount(Column::ScrapRate);
            }
        }
        rates
    }

    fn hybrids(&self, problems: &mut Problems) -> Vec<Hybrid> {
        let mut rows = Keyed::new();
        let mut pairs = BTreeSet::new();
        for row in self.tables[TableKind::Hybrids].rows() {
            let distribution =
                self.site_as(Role::Distribution, row, Column::Distribution, problems);
            let collection = self.site_as(Role::Collection, row, Column::Collection, problems);
            let period = self.periods.scope(row, Column::Period, problems);
            if let Some((pair, period)) = distribution.zip(collection).zip(period) {
                rows.insert((pair, period), row, Column::Distribution, problems);
                pairs.insert(pair);
            }
        }
        let hybrid = |pair: (SiteId, SiteId)| {
            let row = |period| rows.get((pair, Some(period))).or_else(|| rows.get((pair, None)));
            let saving = |period| row(period).map_or(0.0, |row| row.amount(Column::Saving));
            let saving = self.period_ids().map(saving).collect();
            Hybrid { distribution: pair.0, collection: pair.1, saving }
        };
        pairs.into_iter().map(hybrid).collect()
    }
}
