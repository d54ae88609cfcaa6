//! A front's figures without its plans, and the places on it that meet a limit.

use serde::{Deserialize, Serialize};

use super::surface::SurfacePoint;
use crate::model::Point;

/// Two places on a straight stretch are one if they are less than this share of it apart.
pub(super) const LEAST_SHARE: f64 = 1e-9;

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
    /// If the network has any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub co2: Option<f64>,
    /// On a surface: every blend of the plans that share this number is a plan too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<usize>,
}

/// Cheapest first. With three objectives these are the rows of a surface, and no two are neighbours.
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

    pub fn surface_point(&self) -> SurfacePoint {
        SurfacePoint { cost: self.cost, delay: self.impact, co2: self.co2.unwrap_or(0.0) }
    }
}

pub(super) fn is_within(figure: f64, limit: f64) -> bool {
    figure <= limit + 1e-10 * (1.0 + limit.abs())
}

/// A blend of some rows of one design, each by its position and with its share. The cheapest is first.
#[derive(Clone, Debug, PartialEq)]
pub struct Blend(pub(super) Vec<(usize, f64)>);

impl Blend {
    pub fn row(position: usize) -> Self {
        Self(vec![(position, 1.0)])
    }

    pub fn parts(&self) -> &[(usize, f64)] {
        &self.0
    }

    pub fn first(&self) -> usize {
        self.0.first().map_or(0, |part| part.0)
    }
}

impl From<Spot> for Blend {
    fn from(Spot { position, share }: Spot) -> Self {
        let parts = [(position, 1.0 - share), (position + 1, share)];
        Self(parts.into_iter().filter(|&(_, share)| share > 0.0).collect())
    }
}

impl Curve {
    /// Of a front with two objectives.
    pub fn cheapest_within(&self, most_impact: f64) -> Option<Spot> {
        let first = self.0.iter().position(|sample| is_within(sample.impact, most_impact))?;
        let between = |position: usize| {
            let [from, to] = [self.0[position], self.0[first]];
            let share = (most_impact - from.impact) / (to.impact - from.impact);
            let is_between = share > LEAST_SHARE && share < 1.0 - LEAST_SHARE;
            (from.blends && is_between).then_some(Spot { position, share })
        };
        first.checked_sub(1).and_then(between).or(Some(Spot::row(first)))
    }

    /// The blend must be one of this curve's.
    pub fn at(&self, blend: &Blend) -> Sample {
        let first = self.0[blend.first()];
        // In this form, a figure that all parts share stays exactly as it is.
        let blended = |figure: fn(&Sample) -> Option<f64>| {
            let change = |&(at, share): &(usize, f64)| {
                Some(share * (figure(&self.0[at])? - figure(&first)?))
            };
            Some(figure(&first)? + blend.0.iter().map(change).sum::<Option<f64>>()?)
        };
        Sample {
            cost: blended(|own| Some(own.cost)).unwrap_or(first.cost),
            impact: blended(|own| Some(own.impact)).unwrap_or(first.impact),
            on_time: blended(|own| own.on_time),
            co2: blended(|own| own.co2),
            ..first
        }
    }

    /// The sets of rows of which every blend is a plan. Each row is in one at least.
    pub fn blendable_sets(&self) -> Vec<Vec<usize>> {
        let mut sets: Vec<Vec<usize>> = Vec::new();
        let mut set_of_family = std::collections::HashMap::new();
        for (position, sample) in self.0.iter().enumerate() {
            match sample.family {
                Some(family) => {
                    let set = *set_of_family.entry(family).or_insert(sets.len());
                    sets.resize(sets.len().max(set + 1), Vec::new());
                    sets[set].push(position);
                }
                None if sample.blends && position + 1 < self.0.len() => {
                    sets.push(vec![position, position + 1])
                }
                None => sets.push(vec![position]),
            }
        }
        sets
    }
}
