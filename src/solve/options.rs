//! What to run and for how long.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::DelayMeasure;

/// A method of tracing a front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Optimal routing inside a search over designs that is guided by prices, with a lower bound.
    #[default]
    Guided,
    /// The straight-priority GA of Mehrbod et al. (2015).
    Spga,
    /// The initial priority-based GA, their baseline.
    Ipga,
}

impl Algorithm {
    pub(crate) const ALL: [Self; 3] = [Self::Guided, Self::Spga, Self::Ipga];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Guided => "guided",
            Self::Spga => "spga",
            Self::Ipga => "ipga",
        }
    }
}

/// How to explore a network. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub algorithm: Algorithm,
    /// What counts as a plan's delay.
    pub delay: DelayMeasure,
    /// The same seed gives the same result, unless a clock stops the run.
    pub seed: u64,
    /// Seconds to search for. `None` stops by counted work.
    pub time_limit: Option<f64>,
    /// `None` uses every core.
    pub threads: Option<usize>,
    #[serde(flatten)]
    pub(crate) tuning: Tuning,
}

/// The papers' parameters. `None` is the value that the algorithm's paper uses.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tuning {
    pub population: Option<usize>,
    pub elites: Option<usize>,
    pub generations: Option<u64>,
    pub evaluations: Option<u64>,
}

const MOST_POPULATION: usize = 100_000;
const MOST_THREADS: usize = 1024;
const MOST_SECONDS: f64 = 1e9;

impl Options {
    pub(crate) fn validate(&self) -> Result<()> {
        let tuning = &self.tuning;
        let rules = [
            (
                self.time_limit.is_none_or(|seconds| seconds > 0.0 && seconds <= MOST_SECONDS),
                "--time-limit must be a number of seconds above 0".into(),
            ),
            (
                self.threads.is_none_or(|threads| (1..=MOST_THREADS).contains(&threads)),
                format!("--threads must be from 1 to {MOST_THREADS}"),
            ),
            (
                tuning.population.is_none_or(|size| (4..=MOST_POPULATION).contains(&size)),
                format!("--population must be from 4 to {MOST_POPULATION}"),
            ),
            (
                tuning
                    .elites
                    .is_none_or(|elites| elites <= tuning.population.unwrap_or(200) / 4 * 2),
                "--elites must be at most the number of offspring, which is half of --population"
                    .into(),
            ),
            (tuning.evaluations != Some(0), "--evaluations must be at least 1".into()),
        ];
        rules
            .into_iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |(_, rule)| Err(Error::Input(rule)))
    }

    /// The generations to run: those asked for, else as many as another budget allows, else the paper's.
    pub(crate) fn generations_or(&self, paper: u64) -> Option<u64> {
        let has_other_budget = self.time_limit.is_some() || self.tuning.evaluations.is_some();
        self.tuning.generations.or((!has_other_budget).then_some(paper))
    }
}
