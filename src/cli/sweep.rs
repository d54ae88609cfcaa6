//! `loopfront sweep`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{MeasureFlags, ReadFlags};
use super::question::QuestionFlags;
use super::{Console, explore, signals};
use crate::advice::sweep::Subject;
use crate::error::{Error, Result};
use crate::method::{Options, Watch};
use crate::report::SWEEP_FILES;
use crate::run::{Run, Values, ensure_apart, prepare_with, read_record};

/// Find how cost and the choice of sites change with a count of sites, a factor or the price of CO2
#[derive(Args)]
#[command(
    after_help = "VALUES is a range such as 4..12 or 0.8..1.6, or a list such as 1,1.2,1.5. Without it, the
sweep takes values around those of the plan.

Examples:
  loopfront sweep output/europe --count distribution=4..13
  loopfront sweep output/europe --scale transport=0.6..1.5
  loopfront sweep output/batteries --co2-price 0..1
  loopfront sweep instances/europe --scale demand --out output/demand"
)]
pub struct Sweep {
    /// A run folder, or an instance to explore first
    run: PathBuf,
    #[command(flatten)]
    subject: SubjectFlags,
    /// The values to take from a range of factors, or around the plan
    #[arg(long, value_name = "N", default_value_t = 10)]
    points: usize,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten, next_help_heading = "For an instance")]
    measure: MeasureFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct SubjectFlags {
    /// How many sites of a role or group are open in the last period
    #[arg(long, value_name = "GROUP[=VALUES]")]
    count: Option<String>,
    /// A factor on demand, returns, capacity, the cost of transport or holding, or co2_price
    #[arg(long, value_name = "WHAT[=VALUES]")]
    scale: Option<String>,
    /// The price of a unit of CO2, in all periods
    #[arg(long, value_name = "VALUES", num_args = 0..=1, default_missing_value = "")]
    co2_price: Option<String>,
}

impl SubjectFlags {
    fn parsed(&self, points: usize) -> Result<(Subject, Values)> {
        if let Some(values) = &self.co2_price {
            return Ok((Subject::Co2Price, Values::parse(values, points)?));
        }
        let text = self.count.as_ref().or(self.scale.as_ref()).map_or("", String::as_str);
        let (name, values) = text.rsplit_once('=').unwrap_or((text, ""));
        let subject = if self.count.is_some() { Subject::Count } else { Subject::Scale };
        Ok((subject(name.into()), Values::parse(values, points)?))
    }
}

impl Sweep {
    pub fn run(self, console: &Console) -> Result<()> {
        let interrupt = signals::interrupt();
        let watch = Watch::default().stop_when(&interrupt);
        let (subject, values) = self.subject.parsed(self.points)?;
        let options = self.question.options();
        let out = self.question.out.as_ref().unwrap_or(&self.run);
        let (mut run, destination) = if read_record(&self.run)?.is_some() {
            let (run, destination) = Run::open_to_amend(&self.run, out, &SWEEP_FILES)?;
            self.ensure_measure_is_of(&run)?;
            (run, destination)
        } else {
            let instance = self.reading.read(&self.run, console)?;
            if self.question.out.is_none() {
                return Err(Error::Input(
                    "this is an instance, and no run. Name a folder for the result with --out."
                        .into(),
                ));
            }
            ensure_apart(out, &self.run)?;
            let destination = prepare_with(out, &SWEEP_FILES)?;
            let Options { objective, delay, .. } = self.measure.options();
            let time_limit = options.time_limit.map(|limit| limit / 2.0);
            let first = Options { objective, delay, time_limit, ..options.clone() };
            let run = explore::search(instance, &first, watch, console)?;
            run.summary().notes().iter().for_each(|note| console.note(note));
            // The front is kept even if the sweep then fails.
            console.tell_of(run.save_to(&destination)?);
            (run, destination.for_amending())
        };
        let plan = self.question.plan;
        let ask = |watch: Watch<'_>| run.sweep(&subject, &values, plan, &options, watch);
        let summary = console.watching(watch, ask)?;
        console.tell_of(run.save_to(&destination)?);
        console.tell(&summary);
        let files = SWEEP_FILES.join(" and ");
        console.say(format!(
            "Wrote {files} in {}, and added this to its page and workbook.",
            out.display()
        ));
        Ok(())
    }

    fn ensure_measure_is_of(&self, run: &Run) -> Result<()> {
        let asked = self.measure.options().measure();
        if asked == Options::default().measure() || asked == run.front.measure {
            return Ok(());
        }
        let message =
            "a run keeps its own --delay and --objective. Leave them out, or name the instance.";
        Err(Error::Input(message.into()))
    }
}
