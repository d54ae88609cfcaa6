//! Drawing, changing, checking and saving an instance.

use std::path::Path;

use serde_json::json;

use super::Summary;
use crate::diagnose::{ensure_bounded, ensure_feasible};
use crate::error::{Error, Failure, Result};
use crate::generate::{self, Generated, Size};
use crate::input::{GivenDesign, Instance, period_named};
use crate::method::Options;
use crate::model::{Id, PeriodId};
use crate::report::text::{counted, listed};
use crate::report::{Overview, write_instance};
use crate::run::{check_saved, read_record};
use crate::siting;
use crate::solve::usable_threads;

/// A kind of test network. With a `headroom`, each tier is scaled up until, fully built, it holds so
/// many times its need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Family {
    /// One of the ten scenarios of Mehrbod et al. (2015).
    Mehrbod { scenario: usize, headroom: f64 },
    /// One of the twelve problems of Behmanesh and Pannek (2016).
    Behmanesh { problem: usize, headroom: f64 },
    /// One of the five problems of Wang and Hsu (2010).
    WangHsu { problem: usize },
    /// Invented places and figures on the map of Europe. `sites` counts all facilities.
    Geographic { customers: usize, sites: usize, products: usize, periods: usize },
    /// The same by month, with a peak at the end of each year, and with stock.
    Seasonal { customers: usize, sites: usize, products: usize, periods: usize },
}

fn valid(headroom: f64) -> Result<f64> {
    let factor = Some(headroom).filter(|factor| (1.0..=1000.0).contains(factor));
    factor.ok_or_else(|| Error::Input("‘headroom’ must be from 1 to 1000".into()))
}

impl Instance {
    /// Draws a test network. Its [notes](Self::notes) say how it departs from the plain draw.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a figure is out of range.
    pub fn generate(family: Family, seed: u64) -> Result<Self> {
        let Generated { mut instance, notes } = match family {
            Family::Mehrbod { scenario, headroom } => {
                generate::mehrbod(scenario, seed, valid(headroom)?)
            }
            Family::Behmanesh { problem, headroom } => {
                generate::behmanesh(problem, seed, valid(headroom)?)
            }
            Family::WangHsu { problem } => generate::wang_hsu(problem),
            Family::Geographic { customers, sites, products, periods } => {
                generate::geographic(Size { customers, sites, products, periods }, seed)
            }
            Family::Seasonal { customers, sites, products, periods } => {
                generate::seasonal(Size { customers, sites, products, periods }, seed)
            }
        }?;
        notes.into_iter().for_each(|note| instance.provenance.note(note));
        Ok(instance)
    }

    /// The instance in which a design's first period stands today, and is paid for.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the design is of another instance.
    pub fn with_baseline(mut self, today: &GivenDesign) -> Result<Self> {
        let design = today.for_network(&self.network)?;
        let kept = self.network.sites.entries().filter(|&(id, site)| {
            design.is_open(id, PeriodId::new(0)) && !site.is_existing && site.closing_cost.is_none()
        });
        let names: Vec<_> = kept.map(|(_, site)| &site.name).collect();
        if !names.is_empty() {
            let names = listed(&names, 3);
            self.provenance.note(format!(
                "every plan keeps {names}. A site may close only if it has a close_cost."
            ));
        }
        self.with_existing(design)
    }

    /// The instance in which a design is settled through a period, or else for the first.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the period is unknown, or the design breaks a site's rules.
    pub fn with_fixed(self, fixed: &GivenDesign, through: Option<&str>) -> Result<Self> {
        let design = fixed.for_network(&self.network)?;
        let through = through.map(|label| period_named(&self.network, "through", label));
        self.with_decided(design, through.unwrap_or(Ok(PeriodId::new(0)))?)
    }

    /// How the tables were understood.
    pub fn overview(&self) -> Summary {
        let placed = (!self.new_sites().is_empty()).then(|| siting::with_first_places(self));
        // If there are no places, `check` says why.
        let overview =
            Overview::of(placed.as_ref().and_then(|own| own.as_ref().ok()).unwrap_or(self));
        Summary::new(overview.to_string(), overview.json())
    }

    /// Makes sure that the network fits in memory, and looks for a proof that it has no plan.
    ///
    /// # Errors
    ///
    /// [`Error::Infeasible`] with the causes, if there is such a proof.
    pub fn check(&self) -> Result<()> {
        Ok(self.try_check()?)
    }

    /// The same, with the causes and repairs as data.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn try_check(&self) -> Result<(), Failure> {
        if !self.new_sites().is_empty() {
            return siting::check(self);
        }
        usable_threads(&self.network, &Options::default())?;
        ensure_bounded(&self.network, Default::default())?;
        ensure_feasible(&self.network)
    }

    /// Recomputes every plan of a run folder from its flows, in this instance.
    ///
    /// # Errors
    ///
    /// If a plan breaks a rule, or its figures are not as stated.
    pub fn check_run(&self, folder: impl AsRef<Path>) -> Result<Summary> {
        self.ensure_placed()?;
        let folder = folder.as_ref();
        let measure = read_record(folder)?.map(|record| record.options.measure());
        let count = check_saved(&self.network, folder, measure.unwrap_or_default())?.plans.len();
        let plans = counted(count, "plan");
        let text = format!("Checked {plans}: all are feasible, with their figures as stated.");
        Ok(Summary::new(text, json!({ "valid_plans": count })))
    }

    /// Writes the clean tables: as a workbook if the path ends in `.xlsx`, and else as a folder.
    ///
    /// # Errors
    ///
    /// If that cannot be written, or would replace a file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_instance(self, path.as_ref())
    }
}
