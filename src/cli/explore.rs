//! `loopfront explore`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::flags::TuningFlags;
use crate::error::Result;
use crate::model::DelayMeasure;
use crate::report::run::{self, Run, Timings};
use crate::report::summary;
use crate::report::text::{counted, decimals};
use crate::solve::{Algorithm, Options, Progress, Watch, on_threads, solve};

/// Trace the cost–delay front of a network and write a run folder
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront explore instances/europe --out output/europe
  loopfront explore instances/europe --out output/ipga --algorithm ipga --time-limit 5")]
pub struct Explore {
    /// A folder of CSV tables
    instance: PathBuf,
    /// The run folder to write
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The method
    #[arg(long, short, value_enum, value_name = "NAME", default_value_t)]
    algorithm: Algorithm,
    /// Total delay sums over all units; worst delay is the largest of any unit
    #[arg(long, value_enum, value_name = "MEASURE", default_value_t)]
    delay: DelayMeasure,
    /// The same seed gives the same result, unless a clock stops the run
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// End within this time, writing included [default: stop by counted work]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    #[command(flatten)]
    tuning: TuningFlags,
}

impl Explore {
    pub fn run(self, console: &Console) -> Result<()> {
        let watch = Watch { will_write: true, ..Watch::default() };
        let seconds = || watch.started.elapsed().as_secs_f64();
        let options = Options {
            algorithm: self.algorithm,
            seed: self.seed,
            time_limit: self.time_limit,
            threads: self.threads,
            tuning: self.tuning.into(),
            delay: self.delay,
        };
        options.validate()?;
        let instance = console.read(&self.instance)?;
        let destination = run::prepare(&self.out)?;
        let read_seconds = seconds();

        let bar = console.progress(1000);
        let listener = |progress: &Progress<'_>| {
            bar.set_message(counted(progress.front.len(), "plan"));
            bar.set_position((1000.0 * progress.done) as u64);
        };
        let outcome =
            solve(&instance.network, &options, Watch { listener: Some(&listener), ..watch })?;
        bar.finish_and_clear();
        let timings = Timings { read_seconds, search_seconds: seconds() - read_seconds };
        let run = Run::new(instance, &options, outcome, timings);
        on_threads(options.threads, || run.save_to(&destination))?;

        let (network, front) = (&run.instance.network, &run.front);
        console.say(summary::size(network));
        let (name, plans) = (options.algorithm.name(), counted(front.plans.len(), "plan"));
        console.say(format!("{name} found {plans} in {} s.\n", decimals(seconds(), 2)));
        console.say(summary::landmark_table(network, front));
        console.say(format!("\n{}", summary::advice(network, front)));
        console.say(format!("Wrote {}", self.out.display()));
        Ok(())
    }
}
