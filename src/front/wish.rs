//! How a user says which plan to take.

use serde::{Deserialize, Serialize};

use super::{Criterion, Limits};
use crate::model::Measure;

/// Which plan to take from a front. In a run against CO2 alone, read that for the delay of the first three.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Wish {
    /// The cheapest with at most this delay.
    MaxDelay(f64),
    /// The fastest that costs at most this.
    Budget(f64),
    /// The best if one unit less delay is worth this much.
    DelayPrice(f64),
    /// The cheapest with at least this share of deliveries on time, from 0 to 1.
    OnTime(f64),
    /// The one with this id in `front.csv`, counted from 1.
    Plan(usize),
    /// The recommended one.
    Knee,
    /// The best within several limits at once.
    Within(Limits),
    /// The best at two prices, in a run with three objectives.
    Prices {
        /// What one unit less delay is worth.
        delay: f64,
        /// What one unit less CO2 is worth.
        co2: f64,
    },
}

impl Wish {
    /// The limits that it sets, with the figure to make least. `None` if it is no wish for limits.
    pub(crate) fn limits(self, measure: Measure) -> Option<Limits> {
        let second = if measure.is_co2() { Criterion::Co2 } else { Criterion::Delay };
        let limits = match self {
            Self::MaxDelay(limit) => Limits::default().with(second, Some(limit)),
            Self::Budget(limit) => Limits { budget: Some(limit), ..Limits::default() },
            Self::OnTime(share) => Limits { on_time: Some(share), ..Limits::default() },
            Self::Within(limits) => limits,
            Self::DelayPrice(_) | Self::Prices { .. } | Self::Plan(_) | Self::Knee => return None,
        };
        let is_free = |&own: &Criterion| match own {
            Criterion::Delay if measure.is_surface() => {
                limits.max_delay.or(limits.on_time).is_none()
            }
            _ => limits.on(own).is_none(),
        };
        let mut others = [second].into_iter().chain(measure.is_surface().then_some(Criterion::Co2));
        let under_budget = others.find(is_free).filter(|_| limits.budget.is_some());
        Some(limits.minimising(limits.minimise.or(under_budget).unwrap_or(Criterion::Cost)))
    }

    /// Whether it is about delay, and whether about CO2.
    pub(crate) fn names(self, measure: Measure) -> [bool; 2] {
        let is_named = |own| {
            self.limits(measure).is_some_and(|it| it.on(own).is_some() || it.minimise == Some(own))
        };
        let has_prices = matches!(self, Self::Prices { .. });
        [Criterion::Delay, Criterion::Co2].map(|own| has_prices || is_named(own))
    }

    /// What is wrong with its figures.
    pub(crate) fn fault(self, measure: Measure) -> Option<&'static str> {
        let is_amount = |figure: f64| (0.0..f64::INFINITY).contains(&figure);
        let of_limit = |(criterion, limit): (Criterion, f64)| match criterion {
            // Credits can take CO2 below zero.
            Criterion::Co2 if !limit.is_finite() => Some("‘max_co2’ must be a number."),
            Criterion::Delay if !is_amount(limit) => Some("‘max_delay’ must be from 0 up."),
            Criterion::Cost if !limit.is_finite() => Some("‘budget’ must be a number."),
            Criterion::Late if !(0.0..=1.0).contains(&limit) => {
                Some("‘on_time’ must be from 0% to 100%.")
            }
            _ => None,
        };
        match self {
            Self::DelayPrice(delay) | Self::Prices { delay, .. } if !is_amount(delay) => {
                Some("‘delay_price’ must be from 0 up.")
            }
            Self::Prices { co2, .. } if !is_amount(co2) => Some("‘co2_price’ must be from 0 up."),
            _ => self.limits(measure)?.given().find_map(of_limit),
        }
    }
}
