//! How a limit on time or on evaluations is shared among the steps of a search.

use super::{Control, Stop};

/// Seconds and routings. Either is infinite if it has no limit.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub seconds: f64,
    pub routings: f64,
}

impl Allowance {
    /// After so many routings, and with so many plans still to write.
    pub fn left(clock: &Control<'_>, routings: u64, plans: usize) -> Self {
        Self {
            seconds: clock.seconds_left(plans).unwrap_or(f64::INFINITY),
            routings: clock.evaluations_left(routings).map_or(f64::INFINITY, |left| left as f64),
        }
    }

    /// The share must be above zero.
    pub fn times(self, share: f64) -> Self {
        Self { seconds: share * self.seconds, routings: share * self.routings }
    }

    pub fn at_most(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.min(other.seconds),
            routings: self.routings.min(other.routings),
        }
    }

    pub fn without(self, other: Self) -> Self {
        let less = |own: f64, other: f64| if own.is_finite() { own - other } else { own };
        Self {
            seconds: less(self.seconds, other.seconds),
            routings: less(self.routings, other.routings),
        }
    }

    /// The limit by which it is less than another.
    pub fn short_of(self, other: Self) -> Option<Stop> {
        let by_time = (self.seconds < other.seconds).then_some(Stop::TimeLimit);
        by_time.or((self.routings < other.routings).then_some(Stop::Evaluations))
    }

    /// For a step that keeps so many plans.
    pub fn control<'a>(self, whole: &Control<'a>, most_plans: usize) -> Control<'a> {
        let seconds = self.seconds.is_finite().then_some(self.seconds);
        let routings = self.routings.is_finite().then_some(self.routings.max(1.0) as u64);
        whole.for_step(seconds, routings, most_plans)
    }
}
