//! Flags that say what has been built already.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Console;
use super::flags::ReadFlags;
use crate::error::Result;
use crate::input::{Instance, WhatIf, period_named, read_design};
use crate::model::{Id, PeriodId};
use crate::report::text::listed;
use crate::run::{Run, ensure_apart};

#[derive(Args)]
pub struct Premises {
    #[command(flatten)]
    built: Built,
    #[command(flatten)]
    what_if: WhatIf,
    #[command(flatten)]
    pub reading: ReadFlags,
}

#[derive(Args)]
#[command(next_help_heading = "What is built")]
struct Built {
    /// A CSV file of today's sites, with the columns site and expansions. They count as paid for
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Keep the design of a run's recommended or picked plan, or of a CSV file, through a period
    #[arg(long, value_name = "RUN")]
    fix: Option<PathBuf>,
    /// The last period that --fix keeps [default: the first]
    #[arg(long, value_name = "PERIOD", requires = "fix")]
    through: Option<String>,
    /// The plan of that run to keep, by its id in front.csv
    #[arg(long, value_name = "ID", requires = "fix")]
    fix_plan: Option<usize>,
}

impl Premises {
    /// Reads an instance with all changes, for a run in the folder `out`.
    pub fn read(&self, path: &Path, out: &Path, console: &Console) -> Result<Instance> {
        let Built { baseline, fix, through, fix_plan } = &self.built;
        baseline.iter().chain(fix).try_for_each(|input| ensure_apart(out, input))?;
        let mut instance = self.reading.read(path, console)?;
        let reading = &self.reading.reading()?;
        if let Some(file) = baseline {
            let design = read_design(file, &instance.network, None, reading)?;
            let network = &instance.network;
            let added = network.sites.entries().filter(|&(id, site)| {
                design.is_open(id, PeriodId::new(0))
                    && !site.is_existing
                    && site.closing_cost.is_none()
            });
            let names: Vec<_> = added.map(|(_, site)| &site.name).collect();
            if !names.is_empty() {
                let names = listed(&names, 3);
                console.note(format!(
                    "every plan keeps {names}. A site may close only if it has a close_cost."
                ));
            }
            instance = instance.with_baseline(&design)?;
        }
        if let Some(source) = fix {
            let network = &instance.network;
            let design = match source.is_dir() {
                true => Run::open(source)?.design_for(network, *fix_plan)?,
                false => read_design(source, network, None, reading)?,
            };
            let through = through.as_ref().map(|label| period_named(network, "through", label));
            instance = instance.with_decided(&design, through.unwrap_or(Ok(PeriodId::new(0)))?)?;
        }
        self.what_if.apply(instance)
    }
}
