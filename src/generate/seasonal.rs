//! A geographic network by month, with a peak that its plants must build ahead for.

use super::Generated;
use super::draw::rounded;
use super::geographic::{RETURN_RATE, SCRAP_RATE, Size, drawn};
use crate::error::Result;
use crate::input::Column::*;
use crate::input::{Column, Instance, TableKind, Tables, Value};
use crate::model::{Network, Role};

const MONTHS: usize = 12;
/// Each month's demand over the mean.
const SEASON: [f64; MONTHS] = [0.7, 0.7, 0.8, 0.85, 0.9, 0.9, 0.85, 0.85, 1.0, 1.15, 1.5, 1.8];
const FIRST_YEAR: usize = 2027;
/// In months. A year then bears as much of an opening as one of the plain network's three.
const LIFE: f64 = 36.0;
/// The plants can make this multiple of what level production takes.
const PLANT_HEADROOM: f64 = 1.15;
/// Who holds what, at which cost for a month and a unit of volume of the usual value.
const STOCKS: [(Role, &str, f64); 4] = [
    (Role::Plant, "after", 1.0),
    (Role::Distribution, "after", 0.8),
    (Role::Collection, "before", 0.6),
    (Role::Recovery, "before", 0.4),
];

pub fn seasonal(size: Size, seed: u64) -> Result<Generated> {
    let mut draw =
        drawn(size, seed, |month| (label(month), SEASON[month % MONTHS] / MONTHS as f64))?;
    by_month(&mut draw.tables, size.periods);
    let values: Vec<_> = (0..size.products).map(|_| draw.real(0.5, 1.5, 2)).collect();
    let Generated { instance, mut notes } = draw.with_headroom(1.5)?;
    let Instance { mut tables, network, .. } = instance;
    let capacity = plant_capacity(&network);
    tables[TableKind::Sites].update(Capacity, |row| {
        (row.text(Column::Role) == Some(Role::Plant.name())).then(|| capacity.into())
    });
    for (role, stage, cost) in STOCKS {
        for (product, value) in network.products.iter().zip(&values) {
            tables[TableKind::Stock].push([
                (Site, role.name().into()),
                (Product, (&product.name).into()),
                (Stage, stage.into()),
                (HoldingCost, rounded(cost * value * product.volume, 3).into()),
            ]);
        }
    }
    notes.push("Every place and figure in this network is invented.".into());
    Ok(Generated { instance: Instance::from_tables(tables)?, notes })
}

fn label(month: usize) -> String {
    format!("{}-{:02}", FIRST_YEAR + month / MONTHS, month % MONTHS + 1)
}

/// Brings the sites' yearly figures to a month's, and lets only each January build.
fn by_month(tables: &mut Tables, months: usize) {
    let sites = &mut tables[TableKind::Sites];
    for column in [Capacity, ExpansionSize, OperatingCost] {
        sites.update(column, |row| Some((row.number(column)? / MONTHS as f64).round().into()));
    }
    sites.update(Life, |row| row.is_filled(OpenCost).then(|| LIFE.into()));
    let used_up = (months as f64 / LIFE).min(1.0);
    tables[TableKind::Hybrids]
        .update(Saving, |row| Some((used_up * row.amount(Saving)).round().into()));
    for month in 0..months {
        let may_build = Value::from(if month % MONTHS == 0 { "yes" } else { "no" });
        tables[TableKind::Periods].push([(Period, (&label(month)).into()), (MayBuild, may_build)]);
    }
}

/// Of each plant. Recovered goods meet part of the demand.
fn plant_capacity(network: &Network) -> f64 {
    let new_share = 1.0 - RETURN_RATE * (1.0 - SCRAP_RATE);
    let mut so_far = 0.0;
    let mut level: f64 = 0.0;
    for (block, months) in network.blocks().zip(1..) {
        so_far += new_share * network.total_volume(block) / (1.0 + RETURN_RATE);
        level = level.max(so_far / f64::from(months));
    }
    (PLANT_HEADROOM * level / network.with_role(Role::Plant).count() as f64).ceil()
}
