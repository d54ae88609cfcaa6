//! `loopfront explore`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{ReadFlags, SearchFlags};
use super::{Console, signals, tell};
use crate::error::Result;
use crate::input::WhatIf;
use crate::report::text::{counted, decimals};
use crate::run::{self, Run, Timings};
use crate::solve::{Algorithm, Progress, Stop, Watch, on_threads, solve, usable_threads};

/// Trace the cost–delay front of a network and write a run folder
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront explore instances/europe --out output/europe
  loopfront explore network.xlsx --out output/promise --delay worst --time-limit 5
  loopfront explore instances/europe --out output/growth --scale demand=1.2
  loopfront explore instances/batteries --out output/batteries --objective co2")]
pub struct Explore {
    /// A folder of CSV tables, a zip of one, or a workbook
    instance: PathBuf,
    /// The run folder to write
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The method
    #[arg(long, short, value_enum, value_name = "NAME", default_value_t)]
    algorithm: Algorithm,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    what_if: WhatIf,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Explore {
    pub fn run(self, console: &Console) -> Result<()> {
        let watch = Watch { will_write: true, ..Watch::default() };
        let seconds = || watch.started.elapsed().as_secs_f64();
        let options = self.search.options(self.algorithm)?;
        let instance = self.what_if.apply(self.reading.read(&self.instance, console)?)?;
        self.search.measure.note_if_absent(&instance.network, console);
        let destination = run::prepare_apart_from(&self.out, &self.instance)?;
        let (read_seconds, interrupt) = (seconds(), signals::interrupt());

        let threads = usable_threads(&instance.network, &options)?;
        if threads < options.threads.unwrap_or_else(rayon::current_num_threads) {
            console.note(format!("there is memory for only {}.", counted(threads, "thread")));
        }
        let bar = console.progress(1000);
        let listener = |progress: &Progress<'_>| {
            bar.set_message(counted(progress.front.len(), "plan"));
            bar.set_position((1000.0 * progress.done) as u64);
        };
        let outcome = solve(
            &instance.network,
            &options,
            Watch { listener: Some(&listener), interrupt: Some(&interrupt), ..watch },
        )?;
        bar.finish_and_clear();
        let timings = Timings { read_seconds, search_seconds: seconds() - read_seconds };
        let dropped_plans = outcome.dropped_plans;
        let mut run = Run::new(instance, &options, outcome, timings);
        run.record.what_if = self.what_if.described();
        console.tell_of(on_threads(options.threads, || run.save_to(&destination))?);

        if run.record.stop_reason == Stop::Interrupted {
            console.note("the search was interrupted, so this is the best front so far.");
        }
        if dropped_plans > 0 && options.max_plans.is_none() {
            console.note(format!(
                "{} that save little were left out, to keep the run folder small. Raise --max-plans \
                 to keep more.",
                counted(dropped_plans, "plan")
            ));
        }
        let (name, plans) = (options.algorithm.name(), counted(run.front.plans.len(), "plan"));
        tell(
            &run,
            &format!("{name} found {plans} in {} s.", decimals(seconds(), 2)),
            &self.out,
            console,
        );
        Ok(())
    }
}
