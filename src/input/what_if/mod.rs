//! Changes to an instance's tables, for asking what if.

mod built;
mod scale;
mod sites;

pub use scale::{Scaling, as_typed};
pub use sites::{facility, sites_of_group};

use super::Instance;
use super::problem::quoted;
use super::schema::TableKind;
use crate::error::{Error, Result};
use crate::model::{Network, PeriodId};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "What if")]
pub struct WhatIf {
    /// Open this site in the first period, at its opening cost. May be repeated
    #[arg(long, value_name = "SITE")]
    pub open: Vec<String>,
    /// Keep this site closed. One that is open and has a close_cost pays that. May be repeated
    #[arg(long, value_name = "SITE")]
    pub close: Vec<String>,
    /// Multiply demand, returns, transport (its cost) or capacity, as in demand=1.2. May be repeated
    #[arg(long, value_name = "WHAT=FACTOR", value_delimiter = ',')]
    pub scale: Vec<Scaling>,
    /// Scale demand and returns only from this period on
    #[arg(long, value_name = "PERIOD", requires = "scale")]
    pub scale_from: Option<String>,
}

/// The period that a flag names.
pub fn period_named(network: &Network, flag: &str, label: &str) -> Result<PeriodId> {
    let found = network.periods.entries().find(|(_, own)| *own == label);
    let wrong =
        || Error::Input(format!("--{flag} must be one of: {}.", network.periods.join(", ")));
    found.map(|(period, _)| period).ok_or_else(wrong)
}

impl WhatIf {
    /// Each change in a few words.
    fn described(&self) -> Vec<String> {
        let from = self.scale_from.as_ref().map(|label| format!(" from {label}"));
        let from = from.unwrap_or_default();
        let opened = self.open.iter().map(|site| format!("open {site}"));
        let closed = self.close.iter().map(|site| format!("close {site}"));
        let scaled = self.scale.iter().map(|own| format!("{} × {}{from}", own.name, own.factor));
        opened.chain(closed).chain(scaled).collect()
    }

    pub fn apply(&self, instance: Instance) -> Result<Instance> {
        if self.described().is_empty() {
            return Ok(instance);
        }
        let Instance { mut tables, network, mut provenance } = instance;
        if let Some(name) = self.open.iter().find(|name| self.close.contains(name)) {
            let why = "it is also to be closed. Choose one of the two.";
            return Err(Error::Input(format!("--open {}: {why}", quoted(name))));
        }
        for name in &self.open {
            sites::force(&mut tables, &network, facility(&network, "open", name)?, true);
        }
        for name in &self.close {
            let site = facility(&network, "close", name)?;
            sites::force(&mut tables, &network, site, false);
            provenance.closed_since_today.extend(network.sites[site].is_existing.then_some(site));
        }
        let from = self.first_scaled(&network)?;
        if from.is_some() {
            tables[TableKind::Demand] =
                scale::demand_by_period(&tables[TableKind::Demand], &network);
        }
        for scaling in &self.scale {
            scaling.apply(&mut tables, &network, from)?;
        }
        provenance.what_if.extend(self.described());
        Ok(Instance { provenance, ..Instance::from_tables(tables)? })
    }

    fn first_scaled(&self, network: &Network) -> Result<Option<PeriodId>> {
        let Some(label) = &self.scale_from else { return Ok(None) };
        if let Some(other) = self.scale.iter().find(|scaling| !scaling.is_of_demand()) {
            return Err(Error::Input(format!(
                "--scale-from is only for demand and returns, as {} is the same in all periods. \
                 Leave out one of the two.",
                other.name
            )));
        }
        period_named(network, "scale-from", label).map(Some)
    }
}
