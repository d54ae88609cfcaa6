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
    /// Both at once. The plans then form a surface rather than a curve.
    #[serde(rename = "delay,co2")]
    DelayAndCo2,
}

/// The second objective. With CO2 alone, the delay is only reported. With both, the delay is the
/// second objective and CO2 the third.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measure {
    pub objective: Objective,
    pub delay: DelayMeasure,
}

impl Objective {
    pub(crate) fn is_delay(&self) -> bool {
        *self == Self::Delay
    }

    /// Without a third objective.
    pub(crate) fn second(self) -> Self {
        if self == Self::DelayAndCo2 { Self::Delay } else { self }
    }
}

impl Measure {
    pub fn is_co2(self) -> bool {
        self.objective == Objective::Co2
    }

    /// Whether it is the largest of its parts. All other measures are their sum.
    #[inline]
    pub fn is_worst(self) -> bool {
        self.delay == DelayMeasure::Worst && !self.is_co2()
    }

    /// Without a third objective.
    pub fn second(self) -> Self {
        Self { objective: self.objective.second(), ..self }
    }

    /// With its last objective as the only one beside cost.
    pub fn last(self) -> Self {
        if self.is_surface() { Self { objective: Objective::Co2, ..self } } else { self }
    }

    /// Whether CO2 is a third objective.
    pub fn is_surface(self) -> bool {
        self.objective == Objective::DelayAndCo2
    }
}

impl From<DelayMeasure> for Measure {
    fn from(delay: DelayMeasure) -> Self {
        Self { objective: Objective::Delay, delay }
    }
}
