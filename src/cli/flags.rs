//! Flags that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use super::Console;
use crate::error::Result;
use crate::input::{
    AddUp, BlankLabels, CodePage, DateOrder, Decimal, Instance, Mapping, Reading, is_workbook,
};
use crate::method::{Algorithm, Options, Tuning};
use crate::model::{DelayMeasure, Network, Objective};

impl ValueEnum for Algorithm {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

impl ValueEnum for DelayMeasure {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Total, Self::Worst, Self::Late]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Self::Total => "total",
            Self::Worst => "worst",
            Self::Late => "late",
        }))
    }
}

impl ValueEnum for Objective {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Delay, Self::Co2, Self::DelayAndCo2]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Delay => PossibleValue::new("delay"),
            Self::Co2 => PossibleValue::new("co2"),
            Self::DelayAndCo2 => PossibleValue::new("delay,co2").alias("co2,delay"),
        })
    }
}

#[derive(Args, Clone, Copy)]
pub struct MeasureFlags {
    /// What is traded against cost
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    objective: Objective,
    /// Total delay sums over all units; worst is the largest of any unit; late counts late units
    #[arg(long, value_enum, value_name = "MEASURE", default_value_t)]
    delay: DelayMeasure,
}

impl MeasureFlags {
    /// The default options with this second objective.
    pub fn options(self) -> Options {
        Options { objective: self.objective, delay: self.delay, ..Options::default() }
    }

    pub fn note_if_absent(self, network: &Network, console: &Console) {
        if !self.objective.is_delay() && !network.has_co2() {
            console.note(
                "nothing in this network emits CO2. Fill in co2, co2_per_km or operating_co2.",
            );
        }
    }
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    figure(text.trim_end_matches('%'))
}

/// Parses a number of either sign, as a cost may be after revenue.
pub fn figure(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("give a number, such as 2500.5")
}

/// Parses a number that is not negative.
pub fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .ok_or("give a number from 0 up, such as 2500.5")
}

#[derive(Args)]
#[command(next_help_heading = "Reading your files")]
pub struct ReadFlags {
    /// A TOML file that says which sheet is which table, and which heading which column
    #[arg(long, value_name = "FILE")]
    mapping: Option<PathBuf>,
    /// Take the rows of demand for order lines, and add them up
    #[arg(long, value_enum, value_name = "BY")]
    add_up: Option<AddUp>,
    /// The decimal sign of numbers such as 1,234, where no other number shows it
    #[arg(long, value_enum, value_name = "SIGN")]
    decimal: Option<Decimal>,
    /// How to read dates such as 01/02/2027, where no other date shows it
    #[arg(long, value_enum, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// What a blank means in a column that gives each label once
    #[arg(long, value_enum, value_name = "MEANING")]
    blank_labels: Option<BlankLabels>,
    /// The code page of files that are not Unicode, such as windows-1250 [default: a guess]
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,
}

impl ReadFlags {
    pub fn reading(&self) -> Result<Reading> {
        let Self { add_up, decimal, dates, blank_labels, encoding, .. } = *self;
        let mapping = self.mapping.as_deref().map(Mapping::read).transpose()?;
        let reading =
            Reading { add_up, decimal, dates, blank_labels, encoding, ..Reading::default() };
        Ok(reading.with(mapping.unwrap_or_default()))
    }

    /// Reads an instance, and passes its warnings and notes on.
    pub fn read(&self, path: &Path, console: &Console) -> Result<Instance> {
        let instance = Instance::read_with(path, &self.reading()?)?;
        instance.provenance.warnings().iter().for_each(|warning| console.warn(warning));
        instance.provenance.notes().iter().for_each(|note| console.note(note));
        Ok(instance)
    }
}

#[derive(Args)]
pub struct SearchFlags {
    #[command(flatten)]
    pub measure: MeasureFlags,
    /// The same seed gives the same result, unless a clock stops the run
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,
    /// Threads to work on [default: every core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// End a run within this time, writing included [default: stop by counted work]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Search until every plan is proven within this of optimal (guided)
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    gap: Option<f64>,
    /// Keep at most so many plans, dropping those that save least [default: what fits in 200 MB]
    #[arg(long, value_name = "N")]
    max_plans: Option<usize>,
    #[command(flatten)]
    tuning: Tuning,
}

impl SearchFlags {
    pub fn options(&self, algorithm: Algorithm) -> Result<Options> {
        let Self { seed, threads, time_limit, max_plans, gap, .. } = *self;
        let options = Options {
            algorithm,
            seed,
            time_limit,
            threads,
            max_plans,
            gap,
            tuning: self.tuning.clone(),
            ..self.measure.options()
        };
        options.validate().map(|()| options)
    }
}

/// Each path's last part, with a number where two would be the same.
pub fn distinct_names(paths: &[PathBuf]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (path, number) in paths.iter().zip(1..) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
        let name = if is_workbook(&path) { path.file_stem() } else { path.file_name() }
            .unwrap_or_default()
            .to_string_lossy();
        names.push(if names.iter().any(|other| *other == name) {
            format!("{name} ({number})")
        } else {
            name.into()
        });
    }
    names
}
