//! What a method hands back.

use serde::{Deserialize, Serialize};

use super::Stop;
use crate::front::surface::SliceFloor;
use crate::front::{Claim, Floor};

/// What an algorithm hands back, before the checker has seen it.
pub struct Found {
    pub claims: Vec<Claim>,
    pub floor: Floor,
    /// With three objectives.
    pub slice_floors: Vec<SliceFloor>,
    pub stop: Stop,
    pub evaluations: u64,
    /// The counted work of the default engine; zero for the others.
    pub work: u64,
    pub sweep: Vec<SweptLimit>,
    /// To keep within the most plans.
    pub dropped_plans: usize,
}

impl Found {
    pub fn new(claims: Vec<Claim>, stop: Stop, evaluations: u64) -> Self {
        Self {
            claims,
            floor: Floor::default(),
            slice_floors: Vec::new(),
            stop,
            evaluations,
            work: 0,
            sweep: Vec::new(),
            dropped_plans: 0,
        }
    }
}

/// What `exact` found at one delay limit.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct SweptLimit {
    pub delay_limit: Option<f64>,
    /// With three objectives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub co2_limit: Option<f64>,
    pub status: Proof,
    pub cost: Option<f64>,
    pub bound: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Proof {
    /// The cost is optimal.
    Proven,
    /// By the clock or a signal; nothing is known beyond the bound.
    Stopped,
    /// No plan is this fast.
    Infeasible,
    /// The solver gave up for numerical reasons.
    Trouble,
}
