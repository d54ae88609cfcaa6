//! Flags that several commands share.

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use crate::model::DelayMeasure;
use crate::solve::{Algorithm, Tuning};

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
        &[Self::Total, Self::Worst]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(if *self == Self::Total { "total" } else { "worst" }))
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Parameters of the papers' algorithms (default: as published)")]
pub struct TuningFlags {
    /// Members of the population
    #[arg(long, value_name = "N")]
    population: Option<usize>,
    /// Archive members put back in each generation (spga, ipga)
    #[arg(long, value_name = "N")]
    elites: Option<usize>,
    /// Stop after this many generations
    #[arg(long, value_name = "N")]
    generations: Option<u64>,
    /// Stop after this many evaluations
    #[arg(long, value_name = "N")]
    evaluations: Option<u64>,
}

impl From<TuningFlags> for Tuning {
    fn from(flags: TuningFlags) -> Self {
        let TuningFlags { population, elites, generations, evaluations } = flags;
        Self { population, elites, generations, evaluations }
    }
}
