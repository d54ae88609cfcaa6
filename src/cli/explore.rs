//! `loopfront explore`.

use std::path::PathBuf;

use clap::Args;

use super::flags::SearchFlags;
use super::premises::Premises;
use super::{Console, signals, tell};
use crate::error::Result;
use crate::input::Instance;
use crate::method::{Algorithm, Options, Watch};
use crate::report::text::{counted, decimals};
use crate::run::{self, Run};
use crate::solve::{on_threads, usable_threads};

/// Trace the cost–delay front of a network and write a run folder
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront explore instances/europe --out output/europe
  loopfront explore network.xlsx --out output/promise --delay worst --time-limit 5
  loopfront explore instances/europe --out output/growth --scale demand=1.2
  loopfront explore instances/europe --out output/next --fix output/europe --through 2027
  loopfront explore instances/batteries --out output/batteries --objective co2
  loopfront explore instances/batteries --out output/surface --objective delay,co2")]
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
    premises: Premises,
}

impl Explore {
    pub fn run(self, console: &Console) -> Result<()> {
        let watch = Watch { will_write: true, ..Watch::default() };
        let options = self.search.options(self.algorithm)?;
        let instance = self.premises.read(&self.instance, &self.out, console)?;
        self.search.measure.note_if_absent(&instance.network, console);
        let destination = run::prepare_apart_from(&self.out, &self.instance)?;
        let interrupt = signals::interrupt();
        let run = search(instance, &options, watch.stop_when(&interrupt), console)?;
        console.tell_of(on_threads(options.threads, || run.save_to(&destination))?);

        let name = options.algorithm.name();
        let plans = counted(run.front.plans.len(), "plan");
        let seconds = decimals(watch.started.elapsed().as_secs_f64(), 2);
        tell(&run, &format!("{name} found {plans} in {seconds} s."), &self.out, console);
        Ok(())
    }
}

/// Explores with a progress bar.
pub fn search(
    instance: Instance,
    options: &Options,
    watch: Watch<'_>,
    console: &Console,
) -> Result<Run> {
    let threads = usable_threads(&instance.network, options)?;
    if threads < options.threads.unwrap_or_else(rayon::current_num_threads) {
        console.note(format!("there is memory for only {}.", counted(threads, "thread")));
    }
    let of_reading = instance.warnings().len();
    let run = console.watching(watch, |watch| Run::explore(instance, options, watch))?;
    run.record.warnings.iter().skip(of_reading).for_each(|warning| console.warn(warning));
    Ok(run)
}
