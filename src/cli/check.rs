//! `loopfront check`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::flags::ReadFlags;
use crate::error::Result;
use crate::report::summary;
use crate::report::text::counted;
use crate::run::{check_saved, read_record};
use crate::solve::{Options, ensure_feasible, usable_threads};

/// Validate and summarise an instance, or recompute every plan of a run
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront check instances/europe
  loopfront check instances/europe output/europe")]
pub struct Check {
    /// A folder of CSV tables, or a workbook
    instance: PathBuf,
    /// A run folder to check against the instance
    run: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Check {
    pub fn run(self, console: &Console) -> Result<()> {
        let network = self.reading.read(&self.instance, console)?.network;
        let Some(folder) = self.run else {
            console.say(summary::network(&network));
            usable_threads(&network, &Options::default())?;
            ensure_feasible(&network)?;
            console.say("The instance is valid.");
            console.json(|| summary::size_json(&network));
            return Ok(());
        };
        let measure =
            read_record(&folder)?.map(|record| record.options.measure()).unwrap_or_default();
        let front = check_saved(&network, &folder, measure)?;
        let plans = counted(front.plans.len(), "plan");
        console.say(format!("Checked {plans}: all are feasible, with their figures as stated."));
        console.json(|| serde_json::json!({ "valid_plans": front.plans.len() }));
        Ok(())
    }
}
