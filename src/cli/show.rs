//! `loopfront show`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use crate::error::Result;
use crate::run::Run;

/// Print who serves a customer or whom a site serves, or else all answers about a plan
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront show output/europe Berlin
  loopfront show output/europe --plan 12")]
pub struct Show {
    /// A run folder
    run: PathBuf,
    /// A customer or a site. A part of the name will do
    name: Option<String>,
    /// The plan's id in front.csv [default: the recommended one]
    #[arg(long, value_name = "ID")]
    plan: Option<usize>,
}

impl Show {
    pub fn run(self, console: &Console) -> Result<()> {
        console.tell(&Run::open(&self.run)?.show(self.name.as_deref(), self.plan)?);
        Ok(())
    }
}
