//! What each site may hold from one period to the next.

use std::collections::BTreeMap;

use super::groups::Groups;
use super::interpret::Context;
use super::names::Keyed;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{Network, Role, SiteId, Stock, StockId, StockStage};

pub fn add<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &mut Network,
    problems: &mut Problems,
) {
    let mut seen = Keyed::new();
    for row in context.tables[TableKind::Stock].rows() {
        let key = (row.text(Column::Site), row.text(Column::Product), stage_in(row));
        seen.insert(key, row, Column::Site, problems);
        check_figures(network, row, problems);
    }
    // Later rows win: a site's own over a group's, and then one product's over all products'.
    let mut rows = groups.by_site(TableKind::Stock, problems);
    rows.sort_by_key(|&(site, row)| {
        (row.text(Column::Site) == Some(&network.sites[site].name), row.is_filled(Column::Product))
    });
    let mut chosen = BTreeMap::new();
    for (site, row) in rows {
        let stage = stage_in(row);
        let Some(named) = context.products.scope(row, Column::Product, problems) else { continue };
        if context.role(site).is_some() && has_stage(network, site, row, problems) {
            let products =
                context.product_ids().filter(|&own| named.is_none_or(|named| named == own));
            chosen.extend(products.map(|product| (StockId { site, stage, product }, row)));
        }
    }
    for (id, row) in &chosen {
        let stock = Stock {
            holding_cost: row.amount(Column::HoldingCost),
            max_units: row.limit(Column::MaxStock),
            initial: row.amount(Column::Initial),
            closing: row.amount(Column::Final),
        };
        network.sites[id.site].stock.insert((id.stage, id.product), stock);
    }
    let mut filled: Vec<_> =
        chosen.iter().filter(|own| own.1.amount(Column::Initial) > 0.0).collect();
    filled.dedup_by_key(|own| own.0.site);
    filled.into_iter().for_each(|(id, &row)| check_storage(network, id.site, row, problems));
}

fn stage_in(row: Row<'_>) -> StockStage {
    match row.text(Column::Stage) {
        Some("before") => StockStage::Before,
        _ => StockStage::After,
    }
}

fn check_figures(network: &Network, row: Row<'_>, problems: &mut Problems) {
    if row.index() == 0 && network.has_long_periods() {
        let message = "stock does not go with periods whose length is above 1. List every year as a \
                       period, or leave out this table.";
        problems.add(row.problem(Column::Site, message.into()));
    }
    for column in [Column::Initial, Column::Final] {
        if network.settings.whole_units && row.amount(column).fract() != 0.0 {
            let message = "with whole_units, stock is a whole number. Round it.";
            problems.add(row.problem(column, message.into()));
        }
    }
}

/// Reports a stage that the site's role lacks.
fn has_stage(network: &Network, site: SiteId, row: Row<'_>, problems: &mut Problems) -> bool {
    let name = &network.sites[site].name;
    let (column, message) = match network.role(site) {
        role if stage_in(row).exists_at(role) => return true,
        role @ (Role::Customer | Role::Disposal) => (
            Column::Site,
            format!(
                "{name} is a {role} site, which holds no stock. Name another site, or delete the row."
            ),
        ),
        role => (
            Column::Stage,
            format!(
                "{name} is a {role} site, and only plants, collection and recovery sites hold stock \
                 before handling. Write after, or leave the cell blank."
            ),
        ),
    };
    problems.add(row.problem(column, message));
    false
}

fn check_storage(network: &Network, site: SiteId, row: Row<'_>, problems: &mut Problems) {
    let volume = network.stock_volume(site, |stock| stock.initial);
    let data = &network.sites[site];
    if volume > data.storage * (1.0 + 1e-9) {
        let message = format!(
            "the initial stock of {} has a volume of {}, more than its storage of {}. Lower it, or \
             raise the storage in sites.",
            data.name,
            super::units::rounded(volume),
            data.storage
        );
        problems.add(row.problem(Column::Initial, message));
    }
}
