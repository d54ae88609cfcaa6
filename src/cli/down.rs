//! `loopfront down`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::question::QuestionFlags;
use crate::error::Result;
use crate::report::DOWN_FILE;

/// Take out each site of a plan for a period, and rank them by unmet demand and extra cost
#[derive(Args)]
#[command(after_help = "Example:\n  loopfront down output/remanufacturing")]
pub struct Down {
    /// A run folder
    run: PathBuf,
    #[command(flatten)]
    question: QuestionFlags,
}

impl Down {
    pub fn run(self, console: &Console) -> Result<()> {
        let Self { run, question } = &self;
        question.ask(run, DOWN_FILE, console, |run, options, watch| {
            run.down(question.plan, options, watch)
        })
    }
}
