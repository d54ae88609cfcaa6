//! Clean tables become a network: names are resolved, and blanks and overrides applied.

use std::collections::BTreeSet;

use ndarray::{Array2, Array3};

use super::names::{Keyed, Names};
use super::problem::{Problem, Problems};
use super::schema::{Column, TableKind};
use super::table::{Row, Tables, Value};
use super::{lanes, limits};
use crate::model::{
    Demand, Hybrid, Id, IdVec, Location, Network, PeriodId, PeriodTerms, Product, ProductId,
    ProductTerms, Role, Settings, Site, SiteId, Status,
};

/// The names that the tables define, for the tables that refer to them.
pub struct Context<'a> {
    pub tables: &'a Tables,
    pub periods: Names<'a, PeriodId>,
    pub products: Names<'a, ProductId>,
    pub sites: Names<'a, SiteId>,
}

/// The network is only valid if no problem was added. `Err` is a limit that stopped the work.
pub fn interpret(tables: &Tables, problems: &mut Problems) -> Result<Network, Problem> {
    admit_sizes(tables)?;
    let context = Context {
        tables,
        periods: Names::new(&tables[TableKind::Periods], Column::Period, problems),
        products: Names::new(&tables[TableKind::Products], Column::Product, problems),
        sites: Names::new(&tables[TableKind::Sites], Column::Site, problems),
    };
    let settings = context.settings(problems);
    let mut sites = context.sites(problems);
    let (lanes, ranges) = lanes::lanes(&context, &sites, settings.road_factor, problems)?;
    for lane in lanes.iter() {
        if sites[lane.from].role == Role::Supplier {
            sites[lane.to].is_supplied = true;
        }
    }
    let product = |row: &Row<'_>| Product {
        name: row.get(Column::Product).to_string(),
        volume: row.number(Column::Volume).unwrap_or(1.0),
    };
    Ok(Network {
        periods: context.periods.names().map(String::from).collect(),
        products: context.products.rows.iter().map(product).collect(),
        demand: context.demand(settings.whole_units, problems),
        scrap_rates: context.scrap_rates(problems),
        hybrids: context.hybrids(problems),
        sites,
        lanes,
        ranges,
        settings,
    })
}

fn admit_sizes(tables: &Tables) -> Result<(), Problem> {
    let count = |kind: TableKind| tables[kind].len() as u64;
    let admit = |limit: limits::Limit, kind: TableKind, count| {
        limit.ensure_within(&tables[kind].source, count)
    };
    let (periods, products) = (count(TableKind::Periods), count(TableKind::Products));
    let sites = count(TableKind::Sites);
    admit(limits::PERIODS, TableKind::Periods, periods)?;
    admit(limits::PRODUCTS, TableKind::Products, products)?;
    admit(limits::SITES, TableKind::Sites, sites)?;
    admit(limits::DEMAND_CELLS, TableKind::Sites, sites * products * periods)?;
    admit(limits::HYBRID_CELLS, TableKind::Hybrids, count(TableKind::Hybrids) * periods)
}

/// The role in a cell; `None` if cleaning could not read it.
pub fn role_in(row: Row<'_>, column: Column) -> Option<Role> {
    Role::ALL.into_iter().find(|role| row.text(column) == Some(role.name()))
}

impl<'a> Context<'a> {
    pub fn role(&self, site: SiteId) -> Option<Role> {
        role_in(self.sites.rows[site.index()], Column::Role)
    }

    pub fn product_ids(&self) -> impl Iterator<Item = ProductId> + Clone + use<> {
        (0..self.products.rows.len()).map(ProductId::new)
    }

    fn period_ids(&self) -> impl Iterator<Item = PeriodId> + Clone + use<> {
        (0..self.periods.rows.len()).map(PeriodId::new)
    }

    /// The site that a cell names, which must have this role.
    fn site_as(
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
            currency: text("currency").into(),
            time_unit: text("time_unit").into(),
        }
    }

    /// The rows of `site_periods` or `site_products`, by site and the other key.
    fn overrides<I: Id + Eq + std::hash::Hash>(
        &self,
        kind: TableKind,
        (names, column): (&Names<'a, I>, Column),
        problems: &mut Problems,
    ) -> Keyed<'a, (SiteId, I)> {
        let mut rows = Keyed::new();
        for row in self.tables[kind].rows() {
            let site = self.sites.find(row, Column::Site, problems);
            if let Some(key) = site.zip(names.find(row, column, problems)) {
                rows.insert(key, row, Column::Site, problems);
            }
        }
        rows
    }

    fn sites(&self, problems: &mut Problems) -> IdVec<SiteId, Site> {
        let by_period =
            self.overrides(TableKind::SitePeriods, (&self.periods, Column::Period), problems);
        let by_product =
            self.overrides(TableKind::SiteProducts, (&self.products, Column::Product), problems);
        let site = |(index, &row): (usize, &Row<'a>)| {
            let id = SiteId::new(index);
            let is_existing = row.text(Column::Status) == Some("open");
            let status = match row.text(Column::Status) {
                Some("open") => Status::Open,
                Some("closed") => Status::Closed,
                _ if row.text(Column::MustOpen) == Some("yes") => Status::Open,
                _ => Status::Candidate,
            };
            let amount = |special: Option<Row<'_>>, column| {
                special.and_then(|special| special.number(column)).unwrap_or(row.amount(column))
            };
            let in_period =
                self.period_ids().map(|period| by_period.get((id, period))).map(|special| {
                    PeriodTerms {
                        opening_cost: if is_existing {
                            0.0
                        } else {
                            amount(special, Column::OpenCost)
                        },
                        operating_cost: amount(special, Column::OperatingCost),
                        expansion_cost: amount(special, Column::ExpansionCost),
                        max_expansions: amount(special, Column::MaxExpansions) as u32,
                    }
                });
            let for_product =
                self.product_ids().map(|product| by_product.get((id, product))).map(|special| {
                    ProductTerms {
                        unit_cost: amount(special, Column::UnitCost),
                        max_units: special.map_or(f64::INFINITY, |row| row.limit(Column::MaxUnits)),
                    }
                });
            let location = row.number(Column::Latitude).zip(row.number(Column::Longitude));
            Site {
                name: row.get(Column::Site).to_string(),
                role: self.role(id).unwrap_or(Role::Disposal),
                status,
                is_existing,
                capacity: row.limit(Column::Capacity),
                expansion_size: row.amount(Column::ExpansionSize),
                scrap_rate: row.number(Column::ScrapRate),
                scrap_cost: row.number(Column::ScrapCost),
                return_share: row.amount(Column::ReturnShare),
                location: location.map(|(latitude, longitude)| Location { latitude, longitude }),
                is_supplied: false,
                in_period: in_period.collect(),
                for_product: for_product.collect(),
            }
        };
        self.sites.rows.iter().enumerate().map(site).collect()
    }

    fn demand(&self, whole_units: bool, problems: &mut Problems) -> Array3<Demand> {
        let mut rows = Keyed::new();
        let mut customers = BTreeSet::new();
        for row in self.tables[TableKind::Demand].rows() {
            let customer = self.site_as(Role::Customer, row, Column::Customer, problems);
            let product = self.products.scope(row, Column::Product, problems);
            let period = self.periods.scope(row, Column::Period, problems);
            if whole_units && row.amount(Column::Quantity).fract() != 0.0 {
                let message = "whole_units is yes, so this must be a whole number. Round it, or \
                               set whole_units to no.";
                problems.add(row.problem(Column::Quantity, message.into()));
            }
            if let (Some(customer), Some(product), Some(period)) = (customer, product, period) {
                rows.insert((customer, product, period), row, Column::Customer, problems);
                customers.insert(customer);
            }
        }
        let shape = (self.periods.rows.len(), self.sites.rows.len(), self.products.rows.len());
        let mut demand = Array3::default(shape);
        for customer in customers {
            for (product, period) in self.products_by_periods() {
                let key = |product, period| (customer, product, period);
                if let Some(row) = rows.most_specific((product, period), key, problems) {
                    demand[[period.index(), customer.index(), product.index()]] =
                        demand_in(row, whole_units);
                }
            }
        }
        demand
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
            if let Some(row) = rows.most_specific((product, period), |a, b| (a, b), problems) {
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

fn demand_in(row: Row<'_>, whole_units: bool) -> Demand {
    let quantity = row.amount(Column::Quantity);
    let returns = quantity * row.amount(Column::ReturnRate);
    Demand {
        quantity,
        returns: if whole_units { (returns - 1e-9).ceil().abs() } else { returns },
        delivery_target: row.amount(Column::DeliveryTarget),
        collection_target: row.amount(Column::CollectionTarget),
    }
}

/// Whether a row has something in a column.
pub fn is_filled(row: Row<'_>, column: Column) -> bool {
    *row.get(column) != Value::Blank
}
