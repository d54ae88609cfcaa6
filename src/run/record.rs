//! `run.json`: how a run came about.

use serde::{Deserialize, Serialize};

use crate::front::{Shortfall, Wish};
use crate::input::Placed;
use crate::method::{Options, Stop, SweptLimit};

/// The contents of `run.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format_version: u32,
    pub program_version: String,
    pub options: Options,
    pub seed: u64,
    /// Of the clean copy. Filled in on saving.
    pub instance_hash: String,
    pub stop_reason: Stop,
    pub evaluations: u64,
    /// The plans that were left out, to keep within the most. It is not saved.
    #[serde(skip)]
    pub dropped_plans: usize,
    /// Whether it is the curve of a design that somebody has listed. It is not saved.
    #[serde(skip)]
    pub is_of_listed_design: bool,
    /// For a design that was given: no routing of it is cheaper than a plan by more than this share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub routing_gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<SweptLimit>,
    /// How the instance was changed, in words. The clean copy has these changes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub what_if: Vec<String>,
    /// The rows with `anywhere`. The clean copy has their candidates, for which alone the bounds hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub placed: Vec<Placed>,
    /// What was odd about the files that the instance was read from.
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picked: Option<Picked>,
    pub timings: Timings,
}

impl Record {
    /// For a sentence on a bound or a limit, which does not hold for every place that a new site might have.
    pub fn scope_of_bounds(&self) -> &'static str {
        if self.placed.is_empty() { "" } else { " at the places that were considered" }
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Timings {
    pub read_seconds: f64,
    pub search_seconds: f64,
}

/// How a one-plan run was taken from a larger one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Picked {
    pub wish: Wish,
    /// If not, the nearest plan was taken.
    pub is_met: bool,
    /// Its id in the larger run.
    pub plan: usize,
    /// Above 0 for a blend.
    pub share_of_next: f64,
    /// For a blend of rows that are no neighbours: the id of each, with its share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub blend: Vec<(usize, f64)>,
    /// How far the limits had to give.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shortfall: Option<Shortfall>,
    pub map_period: Option<String>,
}
