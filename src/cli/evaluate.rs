//! `loopfront evaluate`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{MeasureFlags, ReadFlags};
use super::{Console, tell};
use crate::error::Result;
use crate::input::{WhatIf, read_design};
use crate::report::text::counted;
use crate::run::{self, Run, Timings};
use crate::solve::{Watch, evaluate};

/// Trace the curve of a given design, such as today's network
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront evaluate instances/europe today.csv --out output/today
  loopfront evaluate instances/europe output/europe/designs.csv --design 7 --scale demand=1.1 \
                        --out output/stress")]
pub struct Evaluate {
    /// A folder of CSV tables, a zip of one, or a workbook
    instance: PathBuf,
    /// A CSV file with the columns site, period (of opening or expansion), expansions and closes
    #[arg(value_name = "DESIGN")]
    file: PathBuf,
    /// The run folder to write
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Which design to take from a run's designs.csv
    #[arg(long, value_name = "ID")]
    design: Option<String>,
    #[command(flatten)]
    measure: MeasureFlags,
    #[command(flatten)]
    what_if: WhatIf,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Evaluate {
    pub fn run(self, console: &Console) -> Result<()> {
        let (watch, options) = (Watch::default(), self.measure.options());
        let instance = self.what_if.apply(self.reading.read(&self.instance, console)?)?;
        let design = read_design(
            &self.file,
            &instance.network,
            self.design.as_deref(),
            &self.reading.reading()?,
        )?;
        run::ensure_apart(&self.out, &self.file)?;
        let destination = run::prepare_apart_from(&self.out, &self.instance)?;
        let read_seconds = watch.started.elapsed().as_secs_f64();
        let outcome = evaluate(&instance.network, &design, &options, watch)?;
        let timings = Timings {
            read_seconds,
            search_seconds: watch.started.elapsed().as_secs_f64() - read_seconds,
        };
        let mut run = Run::new(instance, &options, outcome, timings);
        run.record.what_if = self.what_if.described();
        console.tell_of(run.save_to(&destination)?);
        tell(
            &run,
            &format!("This design has {}.", counted(run.front.plans.len(), "plan")),
            &self.out,
            console,
        );
        Ok(())
    }
}
