//! Changes to an instance's tables that the command line asks for.

use std::str::FromStr;

use super::Instance;
use super::problem::{did_you_mean, quoted};
use super::schema::{Column, TableKind};
use super::table::{Row, Tables, Value};
use crate::error::{Error, Result};
use crate::model::{Id, PeriodId, Role, Status};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "What if (each may be repeated)")]
pub struct WhatIf {
    /// Open this site in the first period, at its opening cost
    #[arg(long, value_name = "SITE")]
    open: Vec<String>,
    /// Keep this site closed. One that is open and has a close_cost pays that
    #[arg(long, value_name = "SITE")]
    close: Vec<String>,
    /// Multiply demand, returns, transport (its cost) or capacity, as in demand=1.2
    #[arg(long, value_name = "WHAT=FACTOR", value_delimiter = ',')]
    scale: Vec<Scaling>,
}

#[derive(Clone, Copy, Debug)]
struct Scaling {
    name: &'static str,
    cells: Cells,
    factor: f64,
}

type Cells = &'static [(TableKind, Column)];

const SCALED: [(&str, Cells); 4] = [
    ("demand", &[(TableKind::Demand, Column::Quantity), (TableKind::Demand, Column::Returns)]),
    ("returns", &[(TableKind::Demand, Column::ReturnRate), (TableKind::Demand, Column::Returns)]),
    (
        "transport",
        &[
            (TableKind::Lanes, Column::UnitCost),
            (TableKind::Rates, Column::CostPerKm),
            (TableKind::Rates, Column::BaseCost),
        ],
    ),
    (
        "capacity",
        &[
            (TableKind::Sites, Column::Capacity),
            (TableKind::Sites, Column::ExpansionSize),
            (TableKind::SiteProducts, Column::MaxUnits),
        ],
    ),
];

impl FromStr for Scaling {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let scaling = text.split_once('=').and_then(|(name, factor)| {
            let (name, cells) =
                SCALED.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()))?;
            Some(Self {
                name,
                cells,
                factor: factor.trim().parse().ok().filter(|factor| (0.0..=1e6).contains(factor))?,
            })
        });
        scaling.ok_or(
            "give demand, returns, transport or capacity with a factor from 0 up, as in demand=1.2",
        )
    }
}

impl WhatIf {
    /// Each change in a few words.
    pub fn described(&self) -> Vec<String> {
        let sites = [("open", &self.open), ("close", &self.close)]
            .into_iter()
            .flat_map(|(verb, sites)| sites.iter().map(move |site| format!("{verb} {site}")));
        sites
            .chain(
                self.scale.iter().map(|scaling| format!("{} × {}", scaling.name, scaling.factor)),
            )
            .collect()
    }

    pub fn apply(&self, instance: Instance) -> Result<Instance> {
        if self.described().is_empty() {
            return Ok(instance);
        }
        let Instance { mut tables, network, provenance } = instance;
        for (name, opens) in self
            .open
            .iter()
            .map(|name| (name, true))
            .chain(self.close.iter().map(|name| (name, false)))
        {
            let refuse = |why: String| {
                Err(Error::Input(format!(
                    "--{} {}: {why}",
                    if opens { "open" } else { "close" },
                    quoted(name)
                )))
            };
            match network.sites.iter().find(|site| site.name == *name) {
                None => {
                    return refuse(format!(
                        "there is no such site.{}",
                        did_you_mean(
                            name,
                            network.facilities().map(|site| network.sites[site].name.as_str())
                        )
                    ));
                }
                Some(site) if site.role == Role::Customer => {
                    return refuse(
                        "this is a customer. Name a site that can open or close.".into(),
                    );
                }
                Some(_) if opens && self.close.contains(name) => {
                    return refuse("it is also to be closed. Choose one of the two.".into());
                }
                Some(site) if site.is_existing && site.closing_cost.is_some() => {
                    set_count(
                        &mut tables,
                        name,
                        opens.then_some(&network.periods[PeriodId::new(0)]),
                    );
                }
                Some(site) if opens && site.status == Status::Open => {}
                Some(_) => set_status(&mut tables, name, opens),
            }
        }
        for &Scaling { cells, factor, .. } in &self.scale {
            for &(kind, column) in cells {
                let is_whole = network.settings.whole_units && column == Column::Quantity;
                // Twelve digits drop the noise of the product, so the copy reads as if typed.
                let scaled = |old: f64| {
                    if is_whole {
                        (old * factor).round()
                    } else {
                        format!("{:.11e}", old * factor).parse().unwrap_or(old * factor)
                    }
                };
                tables[kind].update(column, |row| {
                    row.number(column).filter(|_| factor != 1.0).map(|old| scaled(old).into())
                });
            }
        }
        if let Some(row) =
            tables[TableKind::Demand].rows().find(|row| row.amount(Column::ReturnRate) > 1.0)
        {
            return Err(row
                .problem(
                    Column::ReturnRate,
                    "--scale returns takes this past 1, so more would come back than went out. \
                     Give a smaller factor."
                        .into(),
                )
                .into());
        }
        Ok(Instance { provenance, ..Instance::from_tables(tables)? })
    }
}

fn set_status(tables: &mut Tables, name: &str, opens: bool) {
    let values: [Value; 2] =
        if opens { [Value::Blank, "yes".into()] } else { ["closed".into(), Value::Blank] };
    for (column, value) in [Column::Status, Column::MustOpen].into_iter().zip(values) {
        tables[TableKind::Sites].update(column, |row: Row<'_>| {
            (row.text(Column::Site) == Some(name)).then(|| value.clone())
        });
    }
}

/// Makes a site that may close a group of its own, which is open in a period, or else never.
fn set_count(tables: &mut Tables, name: &str, open_in: Option<&String>) {
    let group = format!("only {}", name.replace(';', ","));
    tables[TableKind::Sites].update(Column::Group, |row| {
        let groups: Vec<_> = row.text(Column::Group).into_iter().chain([&*group]).collect();
        (row.text(Column::Site) == Some(name)).then(|| (&groups.join("; ")).into())
    });
    let limit = match open_in {
        Some(period) => vec![(Column::Period, period.into()), (Column::Min, 1.0.into())],
        None => vec![(Column::Max, 0.0.into())],
    };
    let counts = &mut tables[TableKind::SiteCounts];
    if counts.rows().all(|row| row.text(Column::Group) != Some(&group)) {
        counts.push(limit.into_iter().chain([(Column::Group, (&group).into())]));
    }
}
