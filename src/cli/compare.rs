//! `loopfront compare`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{ReadFlags, SearchFlags, distinct_names};
use super::{Console, signals};
use crate::error::{Error, Result};
use crate::input::Frame;
use crate::library::Experiment;
use crate::method::{Algorithm, Watch};
use crate::study::Shard;

/// Run algorithms many times on equal budgets, and test their differences
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront compare instances/europe --algorithms spga,ipga --runs 10 --out output/study
  loopfront compare instances/wang-hsu --algorithms stga --vary population=50,100 --out \
                        output/sweep
  loopfront compare instances/europe --algorithms guided,nsga2 --time-limit 2 --shard 1/4 --out \
                        output/long")]
pub struct Compare {
    /// Folders of CSV tables, or workbooks
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<PathBuf>,
    /// The folder to write. Runs that it already holds are not repeated
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The methods, with commas between them
    #[arg(
        long,
        value_enum,
        value_name = "NAMES",
        value_delimiter = ',',
        default_value = "spga,ipga"
    )]
    algorithms: Vec<Algorithm>,
    /// Runs of each algorithm on each instance, with seeds counting up from --seed
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    runs: u32,
    /// Try each value of a parameter, such as population=100,200 or decoder=reuse,routed. Repeat it for a grid
    #[arg(long, value_name = "NAME=VALUES")]
    vary: Vec<String>,
    /// Add another tool's front, from a CSV file with the columns cost and delay, co2 or both
    #[arg(long, value_name = "NAME=FILE")]
    front: Vec<String>,
    /// Run only this part of the study, for `loopfront merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    figures: FigureFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Args, Clone, Copy)]
pub struct FigureFlags {
    /// Leave the titles off the charts, for a paper that has its own captions
    #[arg(long)]
    pub no_titles: bool,
}

impl Compare {
    pub fn run(self, console: &Console) -> Result<()> {
        let experiment = self.experiment()?;
        let read = |(name, path): (String, &PathBuf)| Ok((name, self.reading.read(path, console)?));
        let named = distinct_names(&self.instances).into_iter().zip(&self.instances);
        let instances = named.map(read).collect::<Result<Vec<_>>>()?;
        Experiment::warning_about(&self.out).into_iter().for_each(|text| console.note(text));
        let interrupt = signals::interrupt();
        let watch = Watch::default().stop_when(&interrupt);
        console
            .tell(&console.watching(watch, |watch| experiment.run(&instances, &self.out, watch))?);
        if self.shard.is_none() {
            console.say(format!("Wrote {}", self.out.display()));
        }
        Ok(())
    }

    fn experiment(&self) -> Result<Experiment> {
        let mut experiment = Experiment::default();
        experiment.algorithms.clone_from(&self.algorithms);
        experiment.runs = self.runs as usize;
        experiment.options = self.search.options(Algorithm::default())?;
        experiment.has_titles = !self.figures.no_titles;
        experiment.shard = self.shard;
        for varied in &self.vary {
            let (name, values) = varied.split_once('=').unwrap_or((varied, ""));
            let values = values.split_terminator(',').map(|value| value.trim().into());
            experiment.vary.push((name.into(), values.collect()));
        }
        for given in &self.front {
            let parts = given.split_once('=').filter(|(name, _)| !name.is_empty());
            let (name, file) = parts.ok_or_else(|| {
                Error::Input(format!(
                    "--front {given} needs a name and a file. Write it as cplex=front.csv."
                ))
            })?;
            let reading = &self.reading.reading()?;
            experiment.add_front(name, &Frame::read(file, reading)?, reading)?;
        }
        Ok(experiment)
    }
}
