//! The known plans of one design, and the cheapest that they give within two limits.

use super::{Blended, Blender, LimitPair, Mix, PricePair, SurfacePoint};
use crate::model::{Measure, Network};

/// Which blends of a family's plans count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blending {
    /// All, and each figure of a blend is the blend of the figures.
    Linear,
    /// All, but a blend is as late as the latest of its plans.
    WorstDelay,
    None,
}

/// What a family gives within two limits.
#[derive(Clone, Copy, Debug)]
pub enum Reached {
    /// The prices are the slopes of the family's surface there.
    Within { point: SurfacePoint, mix: Mix<3>, prices: PricePair },
    /// A plan would have to be lower than all known ones in this direction, which may be zero.
    Beyond { direction: PricePair },
}

#[derive(Clone, Debug)]
pub struct Family {
    blending: Blending,
    points: Vec<SurfacePoint>,
    /// The least of each figure.
    least: SurfacePoint,
    /// For the plans up to a delay, with their positions.
    blender: Option<(f64, Vec<usize>, Blender<3>)>,
    /// From the last solve: every blend is worth at least so much at these prices. Without
    /// `counts_cost`, that is its delay and CO2 alone.
    support: Option<Support>,
}

#[derive(Clone, Copy, Debug)]
struct Support {
    prices: PricePair,
    value: f64,
    counts_cost: bool,
}

impl Blending {
    /// For the plans of a design.
    pub fn of_plans(network: &Network, measure: Measure) -> Self {
        match measure.is_worst() {
            _ if network.settings.is_discrete() => Self::None,
            true => Self::WorstDelay,
            false => Self::Linear,
        }
    }

    /// For the rows of a run, whose reader may blend them only if that is linear.
    pub fn of_rows(network: &Network, measure: Measure) -> Self {
        if Self::of_plans(network, measure) == Self::Linear { Self::Linear } else { Self::None }
    }
}

impl Family {
    pub fn new(blending: Blending, points: impl IntoIterator<Item = SurfacePoint>) -> Self {
        let least = SurfacePoint { cost: f64::INFINITY, delay: f64::INFINITY, co2: f64::INFINITY };
        let mut family = Self { blending, points: Vec::new(), least, blender: None, support: None };
        points.into_iter().for_each(|point| family.push(point));
        family
    }

    pub fn blending(&self) -> Blending {
        self.blending
    }

    pub fn points(&self) -> &[SurfacePoint] {
        &self.points
    }

    pub fn push(&mut self, point: SurfacePoint) {
        self.points.push(point);
        self.least = SurfacePoint::ranges([self.least, point]).map_or(point, |ends| ends[0]);
        self.blender = None;
        self.support = None;
    }

    /// The same as [`Self::cheapest`], if that costs less than `ceiling`. It is quick if not.
    pub fn cheapest_below(
        &mut self,
        limits: LimitPair,
        ceiling: f64,
    ) -> Option<(SurfacePoint, Mix<3>, PricePair)> {
        let is_ruled_out = |Support { prices, value, counts_cost }: Support| {
            let excess = value - prices.of_limits(limits.padded());
            if counts_cost { excess >= ceiling } else { excess > 0.0 }
        };
        if self.least.cost >= ceiling
            || !limits.padded().allows(self.least)
            || self.support.is_some_and(is_ruled_out)
        {
            return None;
        }
        match self.cheapest(limits) {
            Reached::Within { point, mix, prices } if point.cost < ceiling => {
                Some((point, mix, prices))
            }
            _ => None,
        }
    }

    pub fn cheapest(&mut self, limits: LimitPair) -> Reached {
        let reached = match self.blending {
            Blending::Linear => self.blend(f64::INFINITY, limits),
            Blending::WorstDelay => {
                self.blend(limits.padded().delay, LimitPair { delay: f64::INFINITY, ..limits })
            }
            Blending::None => self.cheapest_alone(limits.padded()),
        };
        if self.blending == Blending::Linear {
            self.support = Some(self.support_of(reached));
        }
        reached
    }

    fn support_of(&self, reached: Reached) -> Support {
        let (prices, counts_cost) = match reached {
            Reached::Within { prices, .. } => (prices, true),
            Reached::Beyond { direction } => (direction, false),
        };
        let value = |&point: &SurfacePoint| {
            if counts_cost { prices.of(point) } else { prices.of_limits(point.limits()) }
        };
        let value = self.points.iter().map(value).fold(f64::INFINITY, f64::min);
        Support { prices, value, counts_cost }
    }

    fn cheapest_alone(&self, limits: LimitPair) -> Reached {
        let within = self.points.iter().enumerate().filter(|(_, point)| limits.allows(**point));
        let best = within.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        best.map_or(Reached::Beyond { direction: PricePair::default() }, |(at, &point)| {
            Reached::Within { point, mix: Mix::only(at), prices: PricePair::default() }
        })
    }

    /// Of the plans with at most a delay of their own.
    fn blend(&mut self, most_delay: f64, limits: LimitPair) -> Reached {
        let points = &self.points;
        self.blender.take_if(|known| known.0 != most_delay);
        let (_, positions, blender) = self.blender.get_or_insert_with(|| {
            let positions: Vec<_> =
                (0..points.len()).filter(|&at| points[at].delay <= most_delay).collect();
            let figures = |&at: &usize| [points[at].cost, points[at].delay, points[at].co2];
            let blender = Blender::new(positions.iter().map(figures).collect());
            (most_delay, positions, blender)
        });
        match blender.solve([0.0, limits.delay, limits.co2]) {
            Blended::Found { figures: [cost, delay, co2], mix, prices } => {
                let mix = mix.renumbered(|at| positions[at]);
                let worst = || mix.parts().map(|(at, _)| points[at].delay).fold(0.0, f64::max);
                let delay = if self.blending == Blending::WorstDelay { worst() } else { delay };
                let prices = PricePair { delay: prices[1], co2: prices[2] };
                Reached::Within { point: SurfacePoint { cost, delay, co2 }, mix, prices }
            }
            Blended::Beyond { weights: [_, delay, co2] } => {
                Reached::Beyond { direction: PricePair { delay, co2 } }
            }
            Blended::Unknown => Reached::Beyond { direction: PricePair::default() },
        }
    }
}
