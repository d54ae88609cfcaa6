//! Each site's figures, with those of `site_periods` and `site_products` laid over them.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use super::groups::Groups;
use super::interpret::Context;
use super::names::{Scope, repeated};
use super::places::position;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{
    Id, IdVec, PeriodId, PeriodTerms, ProductId, ProductTerms, Role, Site, SiteId, Status,
};

/// By site and a period, a product or both: the rows that are for it. Later ones win, cell by cell.
struct Overrides<'a, K>(HashMap<(SiteId, K), Vec<Row<'a>>>);

impl<'a, K: Copy + Eq + Hash> Overrides<'a, K> {
    fn new(
        rows: Vec<(SiteId, Row<'a>)>,
        key_of: impl Fn(Row<'a>, &mut Problems) -> Option<K>,
        problems: &mut Problems,
    ) -> Self {
        let mut overrides = Self(HashMap::new());
        for (site, row) in rows {
            let Some(key) = key_of(row, problems) else { continue };
            let earlier = overrides.0.entry((site, key)).or_default();
            match earlier.iter().find(|other| other.get(Column::Site) == row.get(Column::Site)) {
                Some(&first) => problems.add(repeated(row, Column::Site, first)),
                None => earlier.push(row),
            }
        }
        overrides
    }

    /// A column's figure in the last row that fills it.
    fn number(&self, site: SiteId, key: K, column: Column) -> Option<f64> {
        self.0.get(&(site, key))?.iter().rev().find_map(|row| row.number(column))
    }
}

pub fn sites<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    problems: &mut Problems,
) -> IdVec<SiteId, Site> {
    let period_rows = groups.by_site(TableKind::SitePeriods, problems);
    let product_rows = groups.by_site(TableKind::SiteProducts, problems);
    let own_rows = || (0..).map(SiteId::new).zip(context.sites.rows.iter().copied());
    for (site, row) in own_rows().chain(product_rows.iter().copied()) {
        check_resale(context.role(site), row, problems);
        check_credit(context.role(site), row, problems);
    }
    let period_of =
        |row, problems: &mut Problems| context.periods.find(row, Column::Period, problems);
    let product_of = |row, problems: &mut Problems| {
        let product = context.products.find(row, Column::Product, problems);
        product.zip(context.periods.scope(row, Column::Period, problems))
    };
    let by_period = Overrides::new(period_rows, period_of, problems);
    let by_product = Overrides::new(product_rows, product_of, problems);
    let product_terms = |site: SiteId, product: ProductId, period: Scope<PeriodId>| {
        let number = |column| {
            let dated = period.and_then(|_| by_product.number(site, (product, period), column));
            let usual = || by_product.number(site, (product, None), column);
            dated.or_else(usual).or_else(|| context.sites.rows[site.index()].number(column))
        };
        ProductTerms {
            unit_cost: number(Column::UnitCost).unwrap_or(0.0),
            max_units: number(Column::MaxUnits).unwrap_or(f64::INFINITY),
            co2: number(Column::Co2).unwrap_or(0.0),
            resale_price: number(Column::ResalePrice),
        }
    };

    let site = |(id, row): (SiteId, Row<'a>)| {
        let role = context.role(id).unwrap_or(Role::Disposal);
        let is_existing = row.text(Column::Status) == Some("open");
        let in_period = context.period_ids().map(|period| {
            let amount =
                |column| by_period.number(id, period, column).unwrap_or(row.amount(column));
            PeriodTerms {
                opening_cost: if is_existing { 0.0 } else { amount(Column::OpenCost) },
                operating_cost: amount(Column::OperatingCost),
                expansion_cost: amount(Column::ExpansionCost),
                max_expansions: amount(Column::MaxExpansions) as u32,
            }
        });
        let for_product = context.product_ids().map(|product| product_terms(id, product, None));
        let of_facility = |column| row.number(column).filter(|_| role != Role::Customer);
        Site {
            name: row.get(Column::Site).to_string(),
            role,
            status: status(row),
            is_existing,
            capacity: row.limit(Column::Capacity),
            expansion_size: row.amount(Column::ExpansionSize),
            closing_cost: of_facility(Column::CloseCost),
            min_throughput: of_facility(Column::MinThroughput).unwrap_or(0.0),
            operating_co2: of_facility(Column::OperatingCo2).unwrap_or(0.0),
            yields: Vec::new(),
            processes: Vec::new(),
            life: of_facility(Column::Life),
            outages: BTreeMap::new(),
            stock: BTreeMap::new(),
            safety_stock: None,
            outlet: None,
            storage: row.limit(Column::Storage),
            scrap_rate: row.number(Column::ScrapRate),
            scrap_cost: row.number(Column::ScrapCost),
            return_share: row.amount(Column::ReturnShare),
            position: position(row),
            is_supplied: false,
            decided: Vec::new(),
            in_period: in_period.collect(),
            for_product: for_product.collect(),
            dated_terms: BTreeMap::new(),
        }
    };
    let mut sites: IdVec<SiteId, Site> = own_rows().map(site).collect();
    for &(site, (product, period)) in by_product.0.keys() {
        let dated = |period| ((period, product), product_terms(site, product, Some(period)));
        sites[site].dated_terms.extend(period.map(dated));
    }
    sites
}

fn status(row: Row<'_>) -> Status {
    match row.text(Column::Status) {
        Some("open") => Status::Open,
        Some("closed") => Status::Closed,
        _ if row.text(Column::MustOpen) == Some("yes") => Status::Open,
        _ => Status::Candidate,
    }
}

fn check_resale(role: Option<Role>, row: Row<'_>, problems: &mut Problems) {
    if let Some(role) = role.filter(|role| !matches!(role, Role::Collection | Role::Recovery))
        && row.is_filled(Column::ResalePrice)
    {
        let message = format!(
            "only recovery and collection sites sell, and this is for a {role} site. Leave it blank."
        );
        problems.add(row.problem(Column::ResalePrice, message));
    }
}

fn check_credit(role: Option<Role>, row: Row<'_>, problems: &mut Problems) {
    if let Some(role) = role.filter(|&role| role != Role::Recovery)
        && row.amount(Column::Co2) < 0.0
    {
        let message = format!(
            "this cannot be negative at a {role} site. Give 0 or more. Only recovery sites and \
             processes earn credits."
        );
        problems.add(row.problem(Column::Co2, message));
    }
}
