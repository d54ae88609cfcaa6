//! What to run and for how long.

use serde::{Deserialize, Serialize};

use super::default_max_plans;
use crate::error::{Error, Result};
use crate::model::{DelayMeasure, Measure, Network, Objective};
use crate::parameters::Parameters;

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
    /// NSGA-II on the straight-priority encoding.
    Nsga2,
    /// The spanning-tree GA of Wang and Hsu (2010). It minimises cost alone.
    Stga,
    /// The memetic algorithm of Behmanesh and Pannek (2016). It minimises cost alone.
    Memetic,
    /// The same with mutation in place of local search.
    PathGa,
    /// An ε-constraint sweep in HiGHS, started from the guided front. Needs the cargo feature `highs`.
    Exact,
}

impl Algorithm {
    pub(crate) const ALL: [Self; 8] = [
        Self::Guided,
        Self::Spga,
        Self::Ipga,
        Self::Nsga2,
        Self::Stga,
        Self::Memetic,
        Self::PathGa,
        Self::Exact,
    ];

    pub(crate) fn minimises_cost_only(self) -> bool {
        matches!(self, Self::Stga | Self::Memetic | Self::PathGa)
    }

    /// Whether it evolves Mehrbod et al.'s priorities, and so has a choice of decoder.
    pub(crate) fn has_decoder(self) -> bool {
        matches!(self, Self::Spga | Self::Ipga | Self::Nsga2)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Guided => "guided",
            Self::Spga => "spga",
            Self::Ipga => "ipga",
            Self::Nsga2 => "nsga2",
            Self::Stga => "stga",
            Self::Memetic => "memetic",
            Self::PathGa => "path-ga",
            Self::Exact => "exact",
        }
    }
}

/// How a chromosome of priorities becomes a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decoding {
    /// Fill what earlier periods have built, and only then other sites
    #[default]
    Reuse,
    /// Decode each period by itself
    Independent,
    /// Take the design from the priorities, and route it exactly
    Routed,
}

/// How to explore a network. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub algorithm: Algorithm,
    /// What is traded against cost.
    // A study's results are filed under a hash of these fields, which older studies must keep.
    #[serde(skip_serializing_if = "Objective::is_delay")]
    pub objective: Objective,
    /// What counts as a plan's delay.
    pub delay: DelayMeasure,
    /// The same seed gives the same result, unless a clock stops the run.
    pub seed: u64,
    /// Seconds to search for. `None` stops by counted work.
    pub time_limit: Option<f64>,
    /// `None` uses every core.
    pub threads: Option<usize>,
    /// The most plans to keep, at least 2. The front is thinned where least cost is lost. `None`
    /// keeps as many as fit in a run folder of about 200 MB, and of a surface at most 4,000.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_plans: Option<usize>,
    /// In percent. The default algorithm stops once every plan is proven this close to optimal, and
    /// no longer by counted work.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// The parameters of the algorithms.
    #[serde(flatten)]
    pub tuning: Tuning,
    /// Only tests and benchmarks change these.
    #[serde(skip)]
    pub(crate) parameters: Parameters,
}

/// The algorithms' parameters. `None` is the value that the algorithm's paper uses.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Parameters of the algorithms (default: as published)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Tuning {
    /// How priorities become a plan (spga, ipga, nsga2), by default reuse
    #[arg(long, value_enum, value_name = "NAME")]
    // A study's results are filed under a hash of these fields, which older studies must keep.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decoder: Option<Decoding>,
    /// Members of the population
    #[arg(long, value_name = "N")]
    pub population: Option<usize>,
    /// Archive members put back in each generation (spga, ipga)
    #[arg(long, value_name = "N")]
    pub elites: Option<usize>,
    /// Stop after this many generations (guided: rounds)
    #[arg(long, value_name = "N")]
    pub generations: Option<u64>,
    /// Stop after this many evaluations (guided: routings)
    #[arg(long, value_name = "N")]
    pub evaluations: Option<u64>,
    /// Stop after this many generations without improvement (stga, memetic, path-ga)
    #[arg(long, value_name = "N")]
    pub stall: Option<u64>,
    /// The crossover rate (nsga2, stga, memetic, path-ga)
    #[arg(long, value_name = "RATE")]
    pub crossover: Option<f64>,
    /// The mutation rate (stga, path-ga)
    #[arg(long, value_name = "RATE")]
    pub mutation: Option<f64>,
    /// Local-search steps in each generation (memetic)
    #[arg(long, value_name = "N")]
    pub local_steps: Option<usize>,
    /// Delay limits to sweep (exact), by default 16
    #[arg(long, value_name = "N")]
    pub points: Option<usize>,
}

const MOST_POPULATION: usize = 100_000;
/// More would gain next to nothing, and make the page slow.
const MOST_PLANS_OF_SURFACE: usize = 4000;
const MOST_THREADS: usize = 1024;
const MOST_SECONDS: f64 = 1e9;

impl Options {
    pub(crate) fn validate(&self) -> Result<()> {
        let tuning = &self.tuning;
        let rules = [
            (
                self.time_limit.is_none_or(|seconds| seconds > 0.0 && seconds <= MOST_SECONDS),
                "‘time_limit’ must be a number of seconds above 0".into(),
            ),
            (
                self.threads.is_none_or(|threads| (1..=MOST_THREADS).contains(&threads)),
                format!("‘threads’ must be from 1 to {MOST_THREADS}"),
            ),
            (
                tuning.population.is_none_or(|size| (4..=MOST_POPULATION).contains(&size)),
                format!("‘population’ must be from 4 to {MOST_POPULATION}"),
            ),
            (
                tuning
                    .elites
                    .is_none_or(|elites| elites <= tuning.population.unwrap_or(200) / 4 * 2),
                "‘elites’ must be at most the number of offspring, which is half of ‘population’"
                    .into(),
            ),
            (
                tuning.crossover.is_none_or(|rate| rate > 0.0 && rate <= 1.0),
                "‘crossover’ must be above 0 and at most 1".into(),
            ),
            (
                tuning.mutation.is_none_or(|rate| (0.0..=1.0).contains(&rate)),
                "‘mutation’ must be from 0 to 1".into(),
            ),
            (tuning.points.is_none_or(|points| points >= 3), "‘points’ must be at least 3".into()),
            (
                self.algorithm != Algorithm::Exact || cfg!(feature = "highs"),
                "this loopfront was built without HiGHS, which ‘algorithm’ exact needs. Install \
                 cmake, a C++ compiler and libclang, then build with `cargo build --release \
                 --features highs`. Or use `loopfront export` with a solver of your own."
                    .into(),
            ),
            (
                self.max_plans.is_none_or(|most| most >= 2),
                "‘max_plans’ must be at least 2, for the two ends of the front".into(),
            ),
            (
                self.gap.is_none_or(|percent| (0.0..100.0).contains(&percent)),
                "‘gap’ must be a percentage from 0 to under 100".into(),
            ),
            (tuning.evaluations != Some(0), "‘evaluations’ must be at least 1".into()),
        ];
        rules
            .into_iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |(_, rule)| Err(Error::Input(rule)))
    }

    /// Sets a parameter by the name of its flag.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let wrong = |why: &str| Error::Input(format!("‘vary’ {name}={value}: {why}."));
        if name == "decoder" {
            let decoder = clap::ValueEnum::from_str(value, true);
            let decoder = decoder.map_err(|_| wrong("use reuse, independent or routed"))?;
            self.tuning.decoder = Some(decoder);
            return Ok(());
        }
        let mut fields =
            serde_json::to_value(&self.tuning).map_err(|cause| wrong(&cause.to_string()))?;
        let names: Vec<_> = fields
            .as_object()
            .into_iter()
            .flat_map(|fields| fields.keys())
            .map(|key| key.replace('_', "-"))
            .collect();
        let number: f64 = value.parse().map_err(|_| wrong("this is not a number"))?;
        match (name.replace('-', "_").as_str(), fields.get_mut(name.replace('-', "_"))) {
            ("time_limit", _) => self.time_limit = Some(number),
            (_, Some(field)) => *field = value.parse::<u64>().map_or(number.into(), Into::into),
            (_, None) => {
                return Err(wrong(&format!(
                    "there is no such parameter. Use one of: {}, decoder, time-limit",
                    names.join(", ")
                )));
            }
        }
        self.tuning = serde_json::from_value(fields).map_err(|_| wrong("give a whole number"))?;
        self.validate()
    }

    pub(crate) fn measure(&self) -> Measure {
        Measure { objective: self.objective, delay: self.delay }
    }

    /// The same with the most plans filled in, if they are left to the default.
    pub(crate) fn with_max_plans(&self, network: &Network) -> Self {
        let for_page = if self.measure().is_surface() { MOST_PLANS_OF_SURFACE } else { usize::MAX };
        let max_plans = self.max_plans.unwrap_or_else(|| default_max_plans(network).min(for_page));
        Self { max_plans: Some(max_plans), ..self.clone() }
    }

    pub(crate) fn decoding(&self) -> Decoding {
        self.tuning.decoder.unwrap_or_default()
    }

    /// The options as they are saved: with the decoder named if there is one.
    pub(crate) fn recorded(&self) -> Self {
        let mut options = self.clone();
        options.tuning.decoder = self.algorithm.has_decoder().then(|| self.decoding());
        options
    }

    /// Whether an evaluation is an exact routing, which takes far longer than a decoding.
    pub(crate) fn routes_exactly(&self) -> bool {
        matches!(self.algorithm, Algorithm::Guided | Algorithm::Exact)
            || (self.algorithm.has_decoder() && self.decoding() == Decoding::Routed)
    }

    /// Whether a budget is given that replaces the paper's.
    pub(crate) fn has_own_budget(&self) -> bool {
        self.time_limit.is_some() || self.tuning.evaluations.is_some()
    }

    /// Whether nothing but counted work, or a proof, ends the default engine.
    pub(crate) fn is_counted(&self) -> bool {
        !self.has_own_budget() && self.tuning.generations.is_none()
    }

    /// The generations to run: those asked for, else as many as another budget allows, else the paper's.
    pub(crate) fn generations_or(&self, paper: u64) -> Option<u64> {
        self.tuning.generations.or((!self.has_own_budget()).then_some(paper))
    }
}
