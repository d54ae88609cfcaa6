//! `loopfront rules`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::question::QuestionFlags;
use crate::error::Result;
use crate::report::RULES_FILE;

/// For each flow limit and cap on CO2, find what it costs at the same service
#[derive(Args)]
#[command(after_help = "Example:\n  loopfront rules output/remanufacturing")]
pub struct Rules {
    /// A run folder
    run: PathBuf,
    #[command(flatten)]
    question: QuestionFlags,
}

impl Rules {
    pub fn run(self, console: &Console) -> Result<()> {
        let Self { run, question } = &self;
        question.ask(run, RULES_FILE, console, |run, options, watch| {
            run.rules(question.plan, options, watch)
        })
    }
}
