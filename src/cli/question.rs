//! What the commands share that add an answer to a run.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{Console, signals};
use crate::error::Result;
use crate::library::Summary;
use crate::method::{Options, Watch};
use crate::run::Run;

/// For a question about one plan of a run.
#[derive(Args)]
pub struct QuestionFlags {
    /// The plan's id in front.csv [default: the recommended one]
    #[arg(long, value_name = "ID")]
    pub plan: Option<usize>,
    /// Write the run with the answer there [default: add the answer to the run]
    #[arg(long, short, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The same seed gives the same result, unless a clock stops the search
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// Threads to work on [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Give the answer as far as it is known after this time [default: stop by counted work]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
}

impl QuestionFlags {
    pub fn options(&self) -> Options {
        let Self { seed, threads, time_limit, .. } = *self;
        Options { seed, threads, time_limit, ..Options::default() }
    }

    /// Opens a run, has it `answer`, and writes it back with the answer's `file`.
    pub fn ask(
        &self,
        folder: &Path,
        file: &str,
        console: &Console,
        answer: impl FnOnce(&mut Run, &Options, Watch<'_>) -> Result<Summary>,
    ) -> Result<()> {
        let interrupt = signals::interrupt();
        let watch = Watch::default().stop_when(&interrupt);
        let out = self.out.as_deref().unwrap_or(folder);
        let (mut run, destination) = Run::open_to_amend(folder, out, &[file])?;
        let summary =
            console.watching(watch, |watch: Watch<'_>| answer(&mut run, &self.options(), watch))?;
        console.tell_of(run.save_to(&destination)?);
        console.tell(&summary);
        console.say(format!(
            "Wrote {file} in {}, and added this to its page and workbook.",
            out.display()
        ));
        Ok(())
    }
}
