//! A front's figures without its plans, and the places on it that meet a limit.

use serde::{Deserialize, Serialize};

use crate::model::Point;

/// Two places on a straight stretch are one if they are less than this share of it apart.
const LEAST_SHARE: f64 = 1e-9;

/// One plan's figures.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub cost: f64,
    #[serde(rename = "delay")]
    pub impact: f64,
    /// The share of deliveries that is on time, or of collections where nothing is delivered.
    pub on_time: Option<f64>,
    /// Whether every blend of this plan and the next is a plan too.
    pub blends: bool,
}

/// Cheapest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Curve(pub Vec<Sample>);

/// A place on a front: a share of the way from a plan to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub position: usize,
    pub share: f64,
}

impl Spot {
    pub fn row(position: usize) -> Self {
        Self { position, share: 0.0 }
    }
}

impl Sample {
    pub fn point(&self) -> Point {
        Point { cost: self.cost, impact: self.impact }
    }
}

fn is_within(figure: f64, limit: f64) -> bool {
    figure <= limit + 1e-10 * (1.0 + limit.abs())
}

impl Curve {
    pub fn cheapest_within(&self, most_delay: f64) -> Option<Spot> {
        self.first_within(|sample| sample.impact, most_delay)
    }

    /// The cheapest with at most an impact and at least a share on time.
    pub fn cheapest_within_both(&self, most_delay: f64, least_share: f64) -> Option<Spot> {
        let first = self.cheapest_within(most_delay)?;
        let rest = self.0[first.position + 1..].iter().copied();
        let onward = Self([self.at(first)].into_iter().chain(rest).collect());
        let Spot { position, share } = onward.cheapest_on_time(least_share)?;
        let share = if position == 0 { first.share + share * (1.0 - first.share) } else { share };
        Some(Spot { position: first.position + position, share })
    }

    /// The share on time does not rise all along a front, which minimises something else.
    pub fn cheapest_on_time(&self, least_share: f64) -> Option<Spot> {
        self.first_within(|sample| -sample.on_time.unwrap_or(1.0), -least_share)
    }

    pub fn fastest_within(&self, budget: f64) -> Option<Spot> {
        let last = self.0.iter().rposition(|sample| is_within(sample.cost, budget))?;
        self.blend(last, |sample| sample.cost, budget).or(Some(Spot::row(last)))
    }

    /// The cheapest plan with the highest share on time.
    pub fn most_on_time(&self) -> Option<Spot> {
        let best = self.0.iter().filter_map(|sample| sample.on_time).reduce(f64::max)?;
        self.cheapest_on_time(best)
    }

    /// The spot must be one of this curve's.
    pub fn at(&self, Spot { position, share }: Spot) -> Sample {
        let slow = self.0[position];
        let fast = self.0.get(position + 1).unwrap_or(&slow);
        let Point { cost, impact } = slow.point().towards(fast.point(), share);
        let on_time = slow.on_time.zip(fast.on_time).map(|(from, to)| from + share * (to - from));
        Sample { cost, impact, on_time, ..slow }
    }

    fn first_within(&self, figure: fn(&Sample) -> f64, limit: f64) -> Option<Spot> {
        let first = self.0.iter().position(|sample| is_within(figure(sample), limit))?;
        let blend = first.checked_sub(1).and_then(|before| self.blend(before, figure, limit));
        blend.or(Some(Spot::row(first)))
    }

    /// Between a plan and the next, where a figure reaches its limit.
    fn blend(&self, position: usize, figure: fn(&Sample) -> f64, limit: f64) -> Option<Spot> {
        let [from, to] = [self.0.get(position)?, self.0.get(position + 1)?].map(figure);
        let share = (limit - from) / (to - from);
        let is_between = share > LEAST_SHARE && share < 1.0 - LEAST_SHARE;
        (self.0[position].blends && is_between).then_some(Spot { position, share })
    }
}
