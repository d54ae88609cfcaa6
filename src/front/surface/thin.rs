//! Keeps a surface within a number of plans, where least cost is lost.
//!
//! It begins with the cheapest, the fastest and the cleanest plan. Then it goes over a grid again and
//! again with a falling tolerance. Wherever the plans kept so far are too dear, it keeps those that
//! the best blend there is made of.

use super::grid::pairs_over;
use super::{Family, Grid, LimitPair, SurfacePoint};

const COLUMNS: usize = 160;
const HEIGHT: usize = 64;
/// As a share of cost.
const FIRST_TOLERANCE: f64 = 0.2;
const TOLERANCE_FACTOR: f64 = 0.5;
/// A pair of limits at the very edge of the surface is met only by the plans of that edge. So the
/// limits are loosened too, by this share of their ranges times the square of the tolerance.
const LOOSENING: f64 = 10.0;

/// A plan by the position of its family, and its own in that.
type Place = (usize, usize);

struct Kept {
    places: Vec<Place>,
    families: Vec<Family>,
    /// By family and plan.
    is_kept: Vec<Vec<bool>>,
}

/// The plans to keep: at most `most`, and none that saves less than the share `tolerance` of cost.
pub fn thin(families: &[Family], most: usize, tolerance: f64) -> Vec<Place> {
    let mut kept = Kept::new(families);
    let points = || families.iter().flat_map(|family| family.points().iter().copied());
    let Some([least, greatest]) = SurfacePoint::ranges(points()) else { return Vec::new() };
    let mut own_limits: Vec<_> = points().map(|point| point.limits().padded()).collect();
    // A grid is worked out fastest if each pair is near the one before.
    own_limits.sort_by(|a, b| a.delay.total_cmp(&b.delay));
    own_limits
        .chunks_mut(4 * HEIGHT)
        .for_each(|column| column.sort_by(|a, b| a.co2.total_cmp(&b.co2)));
    let pairs = [pairs_over(families, COLUMNS, HEIGHT), own_limits].concat();
    let grid = Grid::with_plans(pairs, families);
    let mut met: Vec<_> = grid.met().collect();
    let wins = grid.wins(families.len());
    met.sort_by_key(|(_, best)| (std::cmp::Reverse(wins[best.family]), best.family));

    ends(families).into_iter().take(most).for_each(|place| kept.add(families, place));
    let mut allowed = FIRST_TOLERANCE;
    let mut cover = 0;
    loop {
        allowed = (allowed * TOLERANCE_FACTOR).max(tolerance);
        let share = if allowed > tolerance { LOOSENING * allowed * allowed } else { 0.0 };
        for (limits, best) in &met {
            let loosened = LimitPair {
                delay: limits.delay + share * (greatest.delay - least.delay),
                co2: limits.co2 + share * (greatest.co2 - least.co2),
            };
            let size = best.point.cost.abs().max(least.cost.abs());
            let ceiling = best.point.cost + allowed * size + 1e-9;
            let mut tried = [best.family, cover].into_iter().chain(0..families.len());
            let covers =
                |&at: &usize| kept.families[at].cheapest_below(loosened, ceiling).is_some();
            if let Some(family) = tried.find(covers) {
                cover = if family == best.family { cover } else { family };
                continue;
            }
            let missing = best.mix.parts().filter(|&(at, _)| !kept.is_kept[best.family][at]);
            if kept.places.len() + missing.count() > most {
                return kept.places;
            }
            best.mix.parts().for_each(|(at, _)| kept.add(families, (best.family, at)));
        }
        if allowed <= tolerance {
            return kept.places;
        }
    }
}

/// The cheapest, the fastest and the cleanest plan.
fn ends(families: &[Family]) -> Vec<Place> {
    let plans = families.iter().enumerate().flat_map(|(family, own)| {
        own.points().iter().enumerate().map(move |(at, &point)| ((family, at), point))
    });
    let first_by = |key: fn(SurfacePoint) -> [f64; 3]| {
        let order = |a: SurfacePoint, b: SurfacePoint| {
            key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
        };
        plans.clone().min_by(|a, b| order(a.1, b.1)).map(|(place, _)| place)
    };
    let ends = [
        first_by(|own| [own.cost, own.delay, own.co2]),
        first_by(|own| [own.delay, own.cost, own.co2]),
        first_by(|own| [own.co2, own.cost, own.delay]),
    ];
    ends.into_iter().flatten().collect()
}

impl Kept {
    fn new(all: &[Family]) -> Self {
        Self {
            places: Vec::new(),
            families: all.iter().map(|family| Family::new(family.blending(), [])).collect(),
            is_kept: all.iter().map(|family| vec![false; family.points().len()]).collect(),
        }
    }

    fn add(&mut self, all: &[Family], (family, at): Place) {
        if !std::mem::replace(&mut self.is_kept[family][at], true) {
            self.places.push((family, at));
            self.families[family].push(all[family].points()[at]);
        }
    }
}
