//! `loopfront evaluate`.

use std::path::PathBuf;

use clap::Args;

use super::flags::MeasureFlags;
use super::premises::Premises;
use super::{Console, tell};
use crate::error::Result;
use crate::input::Frame;
use crate::method::Watch;
use crate::report::text::counted;
use crate::run::{self, Run};

/// Trace the curve of a given design, such as one that has been proposed
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront evaluate instances/europe proposal.csv --out output/proposal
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
    premises: Premises,
}

impl Evaluate {
    pub fn run(self, console: &Console) -> Result<()> {
        let watch = Watch::default();
        let instance = self.premises.read(&self.instance, &self.out, console)?;
        let reading = self.premises.reading.reading()?;
        let design =
            instance.design(&Frame::read(&self.file, &reading)?, self.design.as_deref())?;
        run::ensure_apart(&self.out, &self.file)?;
        let destination = run::prepare_apart_from(&self.out, &self.instance)?;
        let run = Run::evaluate(instance, &design, &self.measure.options(), watch)?;
        console.tell_of(run.save_to(&destination)?);

        let plans = counted(run.front.plans.len(), "plan");
        tell(&run, &format!("This design has {plans}."), &self.out, console);
        Ok(())
    }
}
