//! Pairs of limits that cover a surface, and the cheapest known plan within each.
//!
//! The pairs stand in *columns* of one delay limit. A column runs from the least CO2 that is known
//! at that delay to the CO2 of its cheapest plan. Both ways they are closest where cost is steepest.

use rayon::prelude::*;

use super::{Blending, Family, LimitPair, Mix, PricePair, SurfacePoint};

const PAIRS_PER_TASK: usize = 1500;
/// The widest step between two columns is this many times the narrowest.
const WIDTH_RATIO: f64 = 100.0;
/// The last column, and the last pair of each, lie this share of the range beyond every plan.
const LOOK_BEYOND: f64 = 0.25;
/// A column is at most so many times as high as was asked for.
const MOST_STRETCH: usize = 16;
/// A limit of worst delay that is lower than a plan's by this share shuts that plan out.
const JUST_UNDER: f64 = 1e-7;

/// The cheapest known plan within a pair of limits.
#[derive(Clone, Copy, Debug)]
pub struct Best {
    pub point: SurfacePoint,
    /// Its family's position, and a blend of that one's plans.
    pub family: usize,
    pub mix: Mix<3>,
    pub prices: PricePair,
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// Each is near the one before, but for the first of a column.
    pub pairs: Vec<LimitPair>,
    pub best: Vec<Option<Best>>,
}

impl Grid {
    /// With no plan yet.
    pub fn of(pairs: Vec<LimitPair>) -> Self {
        Self { best: vec![None; pairs.len()], pairs }
    }

    /// The cheapest plans of some families at these pairs.
    pub fn with_plans(pairs: Vec<LimitPair>, families: &[Family]) -> Self {
        let best_in = |pairs: &[LimitPair]| {
            let mut part = Self::of(pairs.into());
            families
                .iter()
                .enumerate()
                .for_each(|(position, own)| part.offer(position, &mut own.clone()));
            part.best
        };
        Self { best: pairs.par_chunks(PAIRS_PER_TASK).flat_map_iter(best_in).collect(), pairs }
    }

    /// About so many columns, of so many pairs each, over the surface of some families.
    pub fn over(families: &[Family], columns: usize, height: usize) -> Self {
        Self::with_plans(pairs_over(families, columns, height), families)
    }

    /// Takes a family's plans wherever they are cheaper.
    pub fn offer(&mut self, position: usize, family: &mut Family) {
        for (&limits, best) in self.pairs.iter().zip(&mut self.best) {
            let ceiling = best.map_or(f64::INFINITY, |best| best.point.cost);
            if let Some((point, mix, prices)) = family.cheapest_below(limits, ceiling) {
                *best = Some(Best { point, family: position, mix, prices });
            }
        }
    }

    /// The pairs that have a plan, with that plan.
    pub fn met(&self) -> impl Iterator<Item = (LimitPair, Best)> + Clone {
        self.pairs.iter().zip(&self.best).filter_map(|(&limits, &best)| Some((limits, best?)))
    }

    /// By family: at how many pairs it is the cheapest.
    pub fn wins(&self, families: usize) -> Vec<usize> {
        let mut wins = vec![0; families];
        self.met().for_each(|(_, best)| wins[best.family] += 1);
        wins
    }
}

pub(super) fn pairs_over(families: &[Family], columns: usize, height: usize) -> Vec<LimitPair> {
    let points = || families.iter().flat_map(|family| family.points().iter().copied());
    let Some([least, most]) = SurfacePoint::ranges(points()) else { return Vec::new() };
    let delays = delay_limits(families, [least.delay, most.delay], columns);
    // With worst delay the pairs' blends become the rows, so what few columns leave goes into height.
    let height = match families.first().map(Family::blending) {
        Some(Blending::WorstDelay) => (columns / delays.len()).clamp(1, MOST_STRETCH) * height,
        _ => height,
    };
    let by_delay: Vec<_> = delays.iter().map(|&delay| LimitPair::on_delay(delay)).collect();
    let by_co2 = |family: &Family| {
        let swapped = |&point: &SurfacePoint| SurfacePoint { cost: point.co2, ..point };
        Family::new(family.blending(), family.points().iter().map(swapped))
    };
    let swapped: Vec<_> = families.iter().map(by_co2).collect();
    let cleanest = Grid::with_plans(by_delay.clone(), &swapped);
    let cheapest = Grid::with_plans(by_delay, families);

    let mut pairs = Vec::new();
    for ((limits, cleanest), (_, cheapest)) in cleanest.met().zip(cheapest.met()) {
        let [low, high] = [cleanest.point.co2, cheapest.point.co2];
        let co2_at = |step: usize| {
            let share = step as f64 / height as f64;
            low + (high - low) * share * (0.2 + 0.8 * share)
        };
        let steps = if high > low { 0..=height } else { 0..=0 };
        let beyond = most.co2 + LOOK_BEYOND * (most.co2 - least.co2);
        let column = steps.map(co2_at).chain([beyond]);
        pairs.extend(column.map(|co2| LimitPair { co2, ..limits }.padded()));
    }
    pairs
}

/// Rising. Where cost falls in steps, they stand on both sides of each step.
fn delay_limits(families: &[Family], [least, most]: [f64; 2], count: usize) -> Vec<f64> {
    let points = families.iter().flat_map(|family| family.points());
    let mut known: Vec<_> = points.map(|point| point.delay).collect();
    known.sort_by(f64::total_cmp);
    known.dedup();
    let blending = families.first().map_or(Blending::None, Family::blending);
    let mut limits: Vec<_> = match blending {
        Blending::WorstDelay => {
            let steps = known.iter().step_by(known.len().div_ceil(count));
            steps.flat_map(|&delay| [(delay * (1.0 - JUST_UNDER)).max(least), delay]).collect()
        }
        Blending::None if known.len() <= count => known,
        Blending::None | Blending::Linear => {
            let share = |step: usize| {
                (libm::pow(WIDTH_RATIO, step as f64 / count as f64) - 1.0) / (WIDTH_RATIO - 1.0)
            };
            (0..=count).map(|step| least + (most - least) * share(step)).collect()
        }
    };
    limits.push(most + LOOK_BEYOND * (most - least));
    limits.dedup();
    limits
}
