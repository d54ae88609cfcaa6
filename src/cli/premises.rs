//! Flags that say what has been built already.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Console;
use super::flags::ReadFlags;
use crate::error::Result;
use crate::input::{Frame, Instance, WhatIf};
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
            let told = instance.notes().len();
            let today = instance.design(&Frame::read(file, reading)?, None)?;
            instance = instance.with_baseline(&today)?;
            instance.notes()[told..].iter().for_each(|note| console.note(note));
        }
        if let Some(source) = fix {
            let design = match source.is_dir() {
                true => Run::open(source)?.design_for(&instance, *fix_plan)?,
                false => instance.design(&Frame::read(source, reading)?, None)?,
            };
            instance = instance.with_fixed(&design, through.as_deref())?;
        }
        instance.with_what_if(&self.what_if)
    }
}
