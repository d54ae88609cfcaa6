//! What a study consists of, and which shard runs which part.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::front::surface::SurfacePoint;
use crate::input::fingerprint;
use crate::method::Options;
use crate::model::Measure;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub format_version: u32,
    pub program_version: String,
    pub instances: Vec<Subject>,
    pub algorithms: Vec<Contender>,
    /// Every algorithm runs once with each.
    pub seeds: Vec<u64>,
    pub fronts: Vec<Outside>,
}

/// An instance, as far as the analysis needs it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    /// Unique within the study.
    pub name: String,
    pub hash: String,
    pub currency: String,
    pub time_unit: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub co2_unit: String,
}

/// An algorithm with one setting of the parameters that are varied.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contender {
    /// Such as `population=100`; empty if nothing is varied.
    pub setting: String,
    pub options: Options,
}

/// Another tool's front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outside {
    pub name: String,
    pub points: Vec<SurfacePoint>,
}

/// A piece of work whose result is saved by itself.
#[derive(Clone, Debug)]
pub struct Job {
    pub instance: usize,
    /// `None` to find the instance's LP bound.
    pub options: Option<Options>,
    /// For the LP bound: as many seconds as the longest run may take.
    pub time_limit: Option<f64>,
    /// It depends on all that the result does, so a result is never taken for another's.
    pub file: String,
}

/// One of several equal parts of a study, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Study {
    pub const FORMAT_VERSION: u32 = 1;

    pub fn measure(&self) -> Measure {
        self.algorithms.first().map(|contender| contender.options.measure()).unwrap_or_default()
    }

    pub fn job(&self, instance: usize, run: Option<(&Contender, u64)>) -> Job {
        let options = run.map(|(contender, seed)| Options { seed, ..contender.options.clone() });
        let described = serde_json::to_vec(&(&self.program_version, &options)).unwrap_or_default();
        let hash = fingerprint(&[(self.instances[instance].hash.clone(), described)]);
        let kind = options.as_ref().map_or("bound".into(), |options| {
            format!("{}-{}", options.algorithm.name(), options.seed)
        });
        let mut limits = self.algorithms.iter().map(|contender| contender.options.time_limit);
        let time_limit = limits.try_fold(0.0, |longest: f64, limit| Some(longest.max(limit?)));
        Job { instance, options, time_limit, file: format!("{kind}-{}.json", &hash[..16]) }
    }

    pub fn jobs(&self) -> Vec<Job> {
        let runs = || {
            self.algorithms
                .iter()
                .flat_map(|contender| self.seeds.iter().map(move |&seed| Some((contender, seed))))
        };
        (0..self.instances.len())
            .flat_map(|instance| {
                [None].into_iter().chain(runs()).map(move |run| self.job(instance, run))
            })
            .collect()
    }

    /// The first part in which two studies differ.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let parts = [
            (self.program_version != other.program_version, "the version of loopfront"),
            (self.instances != other.instances, "its instances"),
            (self.algorithms != other.algorithms, "its algorithms, parameters or budget"),
            (self.seeds != other.seeds, "its seeds or number of runs"),
            (self.fronts != other.fronts, "its ‘front’ files"),
        ];
        parts.into_iter().find_map(|(differs, part)| differs.then_some(part))
    }
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Jobs are dealt out in turn, so each shard gets some of every instance.
    pub fn jobs(self, study: &Study) -> Vec<Job> {
        study.jobs().into_iter().skip(self.index - 1).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard
            .filter(|shard| shard.is_valid())
            .ok_or("give I/N with I from 1 to N and N at most 100000, such as 2/8")
    }
}

impl Shard {
    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= 100_000
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
