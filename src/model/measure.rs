//! What is minimised beside cost.

use serde::{Deserialize, Serialize};

/// How the delays of single units add up to a plan's delay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DelayMeasure {
    /// The sum over all units.
    #[default]
    Total,
    /// The largest on any lane in use.
    Worst,
    /// The number of units that miss their target, by however much.
    Late,
}

/// What is traded against cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// Delay, by some [`DelayMeasure`].
    #[default]
    Delay,
    /// The CO2 of transport, handling and open sites.
    Co2,
}

/// The second objective. With CO2, the delay is only reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measure {
    pub objective: Objective,
    pub delay: DelayMeasure,
}

impl Objective {
    pub(crate) fn is_delay(&self) -> bool {
        *self == Self::Delay
    }
}

impl Measure {
    pub fn is_co2(self) -> bool {
        self.objective == Objective::Co2
    }

    /// Whether it is the largest of its parts. All other measures are their sum.
    #[inline]
    pub fn is_worst(self) -> bool {
        self == DelayMeasure::Worst.into()
    }
}

impl From<DelayMeasure> for Measure {
    fn from(delay: DelayMeasure) -> Self {
        Self { objective: Objective::Delay, delay }
    }
}
