//! Changes to an instance's tables, for asking what if.

mod built;
mod scale;
mod sites;

pub use scale::{Scaled, Scaling, as_typed};
pub use sites::{facility, sites_of_group};

use super::Instance;
use super::problem::quoted;
use super::schema::TableKind;
use crate::error::{Error, Result};
use crate::model::{Network, PeriodId};

/// Changes to an instance. Start from `WhatIf::default()`, and chain its methods or set its fields.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "What if", about = None, long_about = None)]
#[non_exhaustive]
pub struct WhatIf {
    /// Open this site in the first period, at its opening cost. May be repeated
    #[arg(long, value_name = "SITE")]
    pub open: Vec<String>,
    /// Keep this site closed. One that is open and has a close_cost pays that. May be repeated
    #[arg(long, value_name = "SITE")]
    pub close: Vec<String>,
    /// Multiply demand, returns, capacity, the cost of transport or holding, or co2_price, as in demand=1.2. May be repeated
    #[arg(long, value_name = "WHAT=FACTOR", value_delimiter = ',', value_parser = factor)]
    pub scale: Vec<(String, f64)>,
    /// Scale demand and returns only from this period on
    #[arg(long, value_name = "PERIOD", requires = "scale")]
    pub scale_from: Option<String>,
}

fn factor(text: &str) -> Result<(String, f64), &'static str> {
    text.parse().map(|own: Scaling| (own.scaled.name().into(), own.factor))
}

/// The period that an option names.
pub fn period_named(network: &Network, option: &str, label: &str) -> Result<PeriodId> {
    let found = network.periods.entries().find(|(_, own)| *own == label);
    let wrong =
        || Error::Input(format!("‘{option}’ must be one of: {}.", network.periods.join(", ")));
    found.map(|(period, _)| period).ok_or_else(wrong)
}

impl Instance {
    /// The instance with these changes to its tables.
    ///
    /// # Errors
    ///
    /// If a name is unknown, or the changed tables are not valid.
    pub fn with_what_if(self, what_if: &WhatIf) -> Result<Self> {
        what_if.apply(self)
    }
}

impl WhatIf {
    /// Also opens this site in the first period, at its opening cost.
    #[must_use]
    pub fn opening(mut self, site: impl Into<String>) -> Self {
        self.open.push(site.into());
        self
    }

    /// Also keeps this site closed.
    #[must_use]
    pub fn closing(mut self, site: impl Into<String>) -> Self {
        self.close.push(site.into());
        self
    }

    /// Also multiplies one kind of figure, by a factor from 0 up.
    #[must_use]
    pub fn scaling(mut self, scaled: Scaled, factor: f64) -> Self {
        self.scale.push((scaled.name().into(), factor));
        self
    }

    /// Each change in a few words.
    fn described(&self, scalings: &[Scaling]) -> Vec<String> {
        let from = self.scale_from.as_ref().map(|label| format!(" from {label}"));
        let from = from.unwrap_or_default();
        let opened = self.open.iter().map(|site| format!("open {site}"));
        let closed = self.close.iter().map(|site| format!("close {site}"));
        let scaled =
            scalings.iter().map(|own| format!("{} × {}{from}", own.scaled.name(), own.factor));
        opened.chain(closed).chain(scaled).collect()
    }

    fn apply(&self, instance: Instance) -> Result<Instance> {
        let scalings = self.scale.iter().map(|(name, factor)| Scaling::new(name, *factor));
        let scalings = scalings.collect::<Result<Vec<_>>>()?;
        let from = self.first_scaled(&scalings, &instance.network)?;
        let described = self.described(&scalings);
        if described.is_empty() {
            return Ok(instance);
        }
        let Instance { mut tables, network, mut provenance } = instance;
        if let Some(name) = self.open.iter().find(|name| self.close.contains(name)) {
            let why = "it is also to be closed. Choose one of the two.";
            return Err(Error::Input(format!("‘open’ {}: {why}", quoted(name))));
        }
        for name in &self.open {
            sites::force(&mut tables, &network, facility(&network, "open", name)?, true);
        }
        for name in &self.close {
            let site = facility(&network, "close", name)?;
            sites::force(&mut tables, &network, site, false);
            provenance.closed_since_today.extend(network.sites[site].is_existing.then_some(site));
        }
        if from.is_some() {
            tables[TableKind::Demand] =
                scale::demand_by_period(&tables[TableKind::Demand], &network);
        }
        for scaling in &scalings {
            scaling.apply(&mut tables, &network, from)?;
        }
        provenance.what_if.extend(described);
        Ok(Instance { provenance, ..Instance::from_tables(tables)? })
    }

    fn first_scaled(&self, scalings: &[Scaling], network: &Network) -> Result<Option<PeriodId>> {
        let Some(label) = &self.scale_from else { return Ok(None) };
        if scalings.is_empty() {
            return Err(Error::Input("‘scale_from’ needs a ‘scale’. Give one.".into()));
        }
        if let Some(other) = scalings.iter().find(|scaling| !scaling.is_of_demand()) {
            return Err(Error::Input(format!(
                "‘scale_from’ is only for demand and returns, as {} is the same in all periods. \
                 Leave out one of the two.",
                other.scaled.name()
            )));
        }
        period_named(network, "scale_from", label).map(Some)
    }
}
