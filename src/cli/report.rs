//! `loopfront report`.

use std::path::PathBuf;

use clap::Args;

use super::{Console, tell};
use crate::error::Result;
use crate::report::text::counted;
use crate::run::Run;

/// Write the workbook, the page and the charts of a saved run again
#[derive(Args)]
#[command(after_help = "Example:
  loopfront report output/europe")]
pub struct Report {
    /// A run folder
    run: PathBuf,
    /// Write a copy of the run there, and leave the original alone
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Report {
    pub fn run(self, console: &Console) -> Result<()> {
        let out = self.out.as_ref().unwrap_or(&self.run);
        let (mut run, destination) = Run::open_to_amend(&self.run, out, &[])?;
        run.complete()?;
        console.tell_of(run.save_to(&destination)?);
        tell(
            &run,
            &format!("The run has {}.", counted(run.front.plans.len(), "plan")),
            out,
            console,
        );
        Ok(())
    }
}
