//! `loopfront merge`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::compare::FigureFlags;
use crate::error::Result;
use crate::library::Experiment;
use crate::report::study::prepare;
use crate::study::{Store, gather};

/// Join the shards of a study and analyse it, or analyse a whole study again
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront merge output/part-1 output/part-2 --out output/study
  loopfront merge output/long")]
pub struct Merge {
    /// The folders that `compare` wrote; several shards may share one
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder to write [default: the first]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    figures: FigureFlags,
}

impl Merge {
    pub fn run(self, console: &Console) -> Result<()> {
        let out = self.out.as_ref().unwrap_or(&self.folders[0]);
        let study = gather(&self.folders, &Store::at(out))?;
        let has_titles = !self.figures.no_titles;
        console.tell(&Experiment::conclude(&study, out, &prepare(out, &study)?, has_titles)?);
        console.say(format!("Wrote {}", out.display()));
        Ok(())
    }
}
