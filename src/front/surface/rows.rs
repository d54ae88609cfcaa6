//! What a front of checked plans does where it has three objectives.

use std::collections::{HashMap, HashSet};

use super::{Blending, Family, LimitPair, PricePair, Reached, SurfaceArchive, SurfacePoint, thin};
use crate::front::recommend::{balanced, implied_price};
use crate::front::{Archive, Front, FrontPlan};
use crate::model::{Design, Measure, Network, Point};

/// A plan's prices are the slopes over this share of each figure's distance from its least, both ways.
const SLOPE_WINDOW: f64 = 0.1;
/// That distance counts as at least this share of the figure's range.
const LEAST_DISTANCE: f64 = 0.02;

/// The positions of the plans that belong on a surface, cheapest first. Where rows blend, a beaten
/// one may be a corner that its design needs, so only its own design can beat it.
pub fn rows_of(network: &Network, plans: &[&FrontPlan], measure: Measure) -> Vec<usize> {
    let blends = Blending::of_rows(network, measure) == Blending::Linear;
    let designs = design_ids(plans.iter().copied());
    let mut order: Vec<_> = (0..plans.len()).collect();
    order.sort_by(|&a, &b| plans[a].surface_point().order(&plans[b].surface_point()));
    let mut rivals: HashMap<Option<usize>, SurfaceArchive<usize>> = HashMap::new();
    for &at in &order {
        let own = rivals.entry(blends.then_some(designs[at])).or_default();
        own.offer(plans[at].surface_point(), || at);
    }
    let members = rivals.values().flat_map(SurfaceArchive::members);
    let kept: HashSet<usize> = members.map(|&(_, at)| at).collect();
    order.retain(|at| kept.contains(at));
    order
}

/// Ids count from 1, in order of first use.
pub fn design_ids<'a>(plans: impl Iterator<Item = &'a FrontPlan>) -> Vec<usize> {
    let mut ids: HashMap<&Design, usize> = HashMap::new();
    let id = |plan: &'a FrontPlan| {
        let next = ids.len() + 1;
        *ids.entry(&plan.plan.design).or_insert(next)
    };
    plans.map(id).collect()
}

impl Front {
    pub fn surface_points(&self) -> Vec<SurfacePoint> {
        self.plans.iter().map(FrontPlan::surface_point).collect()
    }

    /// The positions of at most so many plans, in order.
    pub(in crate::front) fn thinned_surface(&self, network: &Network, most: usize) -> Vec<usize> {
        if self.plans.len() <= most {
            return (0..self.plans.len()).collect();
        }
        let (families, positions) = self.curve(network).families();
        let kept = thin(&families, most, 0.0).into_iter();
        let mut kept: Vec<_> = kept.map(|(family, at)| positions[family][at]).collect();
        kept.sort_unstable();
        kept
    }

    /// The position of the first plan whose cost, delay and CO2 are worth least at these prices.
    pub fn best_at(&self, prices: PricePair) -> usize {
        let values = self.plans.iter().map(|plan| prices.of(plan.surface_point())).enumerate();
        values.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(position, _)| position)
    }

    /// The recommended plan of a surface, and the prices at which it is the best.
    ///
    /// The balance between cost and delay gives the price of delay, unless that is stated. With
    /// delay at that price, the balance between cost and CO2 gives the other.
    pub(in crate::front) fn balanced_on_surface(&self) -> (usize, PricePair) {
        let points = self.surface_points();
        let balance = |figures: &dyn Fn(SurfacePoint) -> Point| {
            let mut front = Archive::default();
            points.iter().zip(0..).for_each(|(&point, at)| _ = front.offer(figures(point), || at));
            let own = balanced(&front.points(), self.plans[0].turnover());
            let position: usize = front.members()[own].1;
            (position, implied_price(&front.points(), own).unwrap_or(0.0))
        };
        let delay = self.stated_price.unwrap_or_else(|| balance(&SurfacePoint::without_co2).1);
        let (position, co2) =
            balance(&|own| Point { cost: own.cost + delay * own.delay, impact: own.co2 });
        let prices = PricePair { delay, co2 };
        let best = self.best_at(prices);
        let [own, least] = [position, best].map(|at| prices.of(points[at]));
        (if own <= least + 1e-9 * least.abs() { position } else { best }, prices)
    }

    /// For each of some plans: the prices at which it is the best, or as near to that as it comes.
    /// They are the slopes of the convex hull of all plans around it.
    pub(in crate::front) fn slopes_at(&self, positions: &[usize]) -> Vec<PricePair> {
        let points = self.surface_points();
        let [least, most] = SurfacePoint::ranges(points.iter().copied()).unwrap_or_default();
        let mut hull = Family::new(Blending::Linear, points.iter().copied());
        let mut cost_within = |limits: LimitPair| match hull.cheapest(limits.padded()) {
            Reached::Within { point, .. } => Some(point.cost),
            Reached::Beyond { .. } => None,
        };
        let mut slope = |own: LimitPair, step: LimitPair| {
            let moved = |by: f64| LimitPair {
                delay: own.delay + by * step.delay,
                co2: own.co2 + by * step.co2,
            };
            let tighter =
                [1.0, 0.0].into_iter().find_map(|by| Some((by, cost_within(moved(-by))?)));
            let rise = |((by, cost), looser): ((f64, f64), f64)| {
                (cost - looser) / ((1.0 + by) * (step.delay + step.co2))
            };
            tighter
                .zip(cost_within(moved(1.0)))
                .map(rise)
                .filter(|slope| slope.is_finite())
                .unwrap_or(0.0)
                .max(0.0)
        };
        let step = |own: f64, least: f64, most: f64| {
            SLOPE_WINDOW * (own - least).max(LEAST_DISTANCE * (most - least))
        };
        let prices = |&position: &usize| {
            let own = points[position].limits();
            PricePair {
                delay: slope(
                    own,
                    LimitPair { delay: step(own.delay, least.delay, most.delay), co2: 0.0 },
                ),
                co2: slope(own, LimitPair { delay: 0.0, co2: step(own.co2, least.co2, most.co2) }),
            }
        };
        positions.iter().map(prices).collect()
    }
}

impl crate::front::Curve {
    /// The rows by what blends with what, and for each family the positions of its rows.
    pub fn families(&self) -> (Vec<Family>, Vec<Vec<usize>>) {
        let blends = self.0.iter().any(|sample| sample.family.is_some());
        let (blending, positions) = match blends {
            true => (Blending::Linear, self.blendable_sets()),
            false => (Blending::None, vec![(0..self.0.len()).collect()]),
        };
        let family = |own: &Vec<usize>| {
            Family::new(blending, own.iter().map(|&at| self.0[at].surface_point()))
        };
        (positions.iter().map(family).collect(), positions)
    }
}
