//! `loopfront why`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::question::QuestionFlags;
use crate::error::Result;
use crate::report::WHY_FILE;

/// For each site, find what it costs to decide the opposite at the same service
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront why output/europe
  loopfront why output/europe --site \"Lyon DC\"")]
pub struct Why {
    /// A run folder
    run: PathBuf,
    /// Only this site. May be repeated
    #[arg(long, value_name = "SITE")]
    site: Vec<String>,
    #[command(flatten)]
    question: QuestionFlags,
}

impl Why {
    pub fn run(self, console: &Console) -> Result<()> {
        let Self { run, site, question } = &self;
        question.ask(run, WHY_FILE, console, |run, options, watch| {
            run.why(site, question.plan, options, watch)
        })
    }
}
