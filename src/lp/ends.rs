//! The two ends of a design's curve, and the weights that reach the ends of a front.
//!
//! All scales come from plans, never from the lanes and sites on offer: a planner may have typed
//! 999,999,999 for any of those.

use super::routing::{Halt, Pricing, Router, Verdict, just_under};
use crate::formulation::{Capacities, Model};
use crate::model::Point;

/// At the least weight, all of a plan's impact is worth this share of its cost; at the most, this
/// multiple.
const LEAST_WORTH: f64 = 1e-7;
const MOST_WORTH: f64 = 1e6;
/// The search for the least impact starts at this worth, and raises it by this factor.
const FIRST_WORTH: f64 = 1e3;
const WORTH_FACTOR: f64 = 1e3;
/// The least impact is found to within this share.
const PRECISION: f64 = 1e-7;
/// No path from a source to a customer or a sink has more activities that cost much.
const LONGEST_PATH: f64 = 8.0;

/// What routing one design for cost alone and for impact alone shows.
#[derive(Clone, Copy, Debug)]
pub struct Ends {
    /// A pricing under which the design has its least impact.
    pub fastest: Pricing,
    /// Sizes to fall back on where a plan's own cost or impact is zero. The impact is zero only if
    /// no weight matters.
    scale: Point,
}

/// The weights that stand for "cost first" and "impact first".
#[derive(Clone, Copy, Debug, Default)]
pub struct Weights {
    pub least: f64,
    pub most: f64,
}

impl Ends {
    /// The router must hold the design, solved for cost alone. It is left solved at `fastest`,
    /// unless it is halted.
    pub fn find(
        model: &Model<'_>,
        router: &mut Router<'_>,
        capacities: &Capacities,
        halt: Halt<'_>,
    ) -> Self {
        let offset = Point { cost: 0.0, impact: model.impact_offset };
        let cheapest = router.point() + offset;
        let extremes = Extremes::of(model);
        router.save();
        let mut route = |pricing: Pricing, keeps: &dyn Fn(f64) -> bool| {
            if halt() {
                return None;
            }
            router.set(capacities, pricing);
            let is_solved = router.solve(f64::INFINITY, halt) == Verdict::Optimal;
            let impact = is_solved.then(|| router.point().impact + offset.impact);
            if impact.is_some_and(keeps) {
                router.save()
            } else {
                router.restore()
            }
            impact
        };
        let cost = [cheapest.cost.abs(), extremes.least_positive.cost, 1.0]
            .into_iter()
            .find(|&cost| cost > 0.0);
        let mut scale = Point { cost: cost.unwrap_or(1.0), impact: 0.0 };
        let fastest = if model.measure.is_worst() {
            tightest_ban(cheapest.impact, extremes.worst_delay_floor, &mut route)
        } else {
            let (pricing, impact) =
                least_total_impact(scale.cost, cheapest.impact, &extremes, &mut route);
            let sizes = [impact, extremes.least_positive.impact, extremes.impact_elsewhere];
            scale.impact = sizes.into_iter().find(|&size| size > 0.0).unwrap_or(0.0);
            pricing
        };
        router.restore();
        Self { fastest, scale }
    }

    /// For a front with these ends. Both are powers of two, so they seldom change as it does.
    pub fn weights(&self, cheapest: Point, fastest: Point) -> Weights {
        if self.scale.impact == 0.0 {
            return Weights::default();
        }
        let ratio = |point: Point| {
            let impact = if point.impact > 1e-9 * self.scale.impact {
                point.impact
            } else {
                self.scale.impact
            };
            point.cost.abs().max(self.scale.cost) / impact
        };
        let power_of_two = |weight: f64| libm::exp2(libm::log2(weight).round());
        Weights {
            least: power_of_two(LEAST_WORTH * ratio(cheapest)),
            most: power_of_two((MOST_WORTH * ratio(fastest)).max(4.0 * self.fastest.weight)),
        }
    }
}

/// Routes under a pricing and gives the impact. The routing is kept if the test passes it.
type Route<'r> = &'r mut dyn FnMut(Pricing, &dyn Fn(f64) -> bool) -> Option<f64>;

/// Raises the weight until the routing is as fast as it can be. Gives the lowest weight that was as good
/// as any, and the least impact above zero that was seen.
fn least_total_impact(
    cost: f64,
    mut impact: f64,
    extremes: &Extremes,
    route: Route<'_>,
) -> (Pricing, f64) {
    let mut enough = Pricing::COST_ONLY;
    let mut least_positive = impact;
    let mut weight = FIRST_WORTH * cost / impact;
    while impact > extremes.total_impact_floor * (1.0 + 1e-12) {
        let is_faster = |reached: f64| reached < impact * (1.0 - 1e-11);
        let Some(reached) = route(Pricing::weighted(weight), &is_faster) else { break };
        if is_faster(reached) {
            enough = Pricing::weighted(weight);
            impact = reached;
            least_positive = if reached > 0.0 { reached } else { least_positive };
        }
        if PRECISION * weight * impact >= extremes.cost_ceiling {
            break;
        }
        weight *= WORTH_FACTOR;
    }
    (enough, least_positive)
}

/// Bisects for the lowest limit on worst delay under which the design can still be routed.
fn tightest_ban(mut reached: f64, floor: f64, route: Route<'_>) -> Pricing {
    let mut too_low = floor;
    let mut limit = floor;
    while too_low < just_under(reached) {
        match route(Pricing::within(limit), &|_| true) {
            Some(impact) => reached = impact,
            None => too_low = limit,
        }
        limit = (too_low + reached) / 2.0;
    }
    Pricing::within(reached)
}

/// What the lanes allow at best and at worst, whatever the capacities.
#[derive(Default)]
struct Extremes {
    total_impact_floor: f64,
    worst_delay_floor: f64,
    cost_ceiling: f64,
    /// If every customer took its lane of least cost above zero, or of least impact above zero.
    least_positive: Point,
    /// The least second objective above zero of any activity or open site.
    impact_elsewhere: f64,
}

impl Extremes {
    fn of(model: &Model<'_>) -> Self {
        let activities = model.blocks.iter().flat_map(|block| &block.activities);
        let elsewhere = activities
            .map(|activity| activity.impact)
            .chain(model.sites.iter().map(|site| site.standing));
        let impact_elsewhere =
            elsewhere.filter(|&impact| impact > 0.0).reduce(f64::min).unwrap_or(0.0);
        let mut extremes = Self { impact_elsewhere, ..Self::default() };
        for block in &model.blocks {
            let dearest_activity =
                block.activities.iter().map(|activity| activity.cost.abs()).fold(0.0, f64::max);
            for (group, data) in block.groups.iter().enumerate() {
                let mut least_impact = f64::INFINITY;
                let mut dearest: f64 = 0.0;
                let mut least_positive = [f64::INFINITY; 2];
                for lane in block.terms_of(group).iter().filter(|lane| lane.cost.is_finite()) {
                    least_impact = least_impact.min(lane.impact);
                    dearest = dearest.max(lane.cost.abs());
                    for (least, figure) in least_positive.iter_mut().zip([lane.cost, lane.impact]) {
                        *least = if figure > 0.0 && figure < *least { figure } else { *least };
                    }
                }
                let [cost, impact] =
                    least_positive.map(|least| if least.is_finite() { least } else { 0.0 });
                extremes.least_positive.cost += data.quantity * cost;
                extremes.least_positive.impact += data.quantity * impact;
                extremes.total_impact_floor += data.quantity * least_impact;
                let per_unit = least_impact / block.layer_of(group).lot.units;
                extremes.worst_delay_floor = extremes.worst_delay_floor.max(per_unit);
                extremes.cost_ceiling +=
                    data.quantity * (dearest + LONGEST_PATH * dearest_activity);
            }
        }
        // Credits elsewhere can take the total below what the customers' lanes alone would give.
        if model.impact_offset > 0.0 {
            extremes.total_impact_floor = 0.0;
        }
        extremes
    }
}

impl Weights {
    /// Up to this multiple of the least weight, impact still counts for next to nothing.
    const NEGLIGIBLE: f64 = 1e4;

    /// The next weight to try when looking for a faster plan, after so many tries.
    pub fn above(self, weight: f64, tries: u32) -> Option<f64> {
        let higher = (weight * Self::stride(tries)).max(3.0 * Self::NEGLIGIBLE * self.least);
        (weight < self.most).then(|| higher.min(self.most))
    }

    pub fn below(self, weight: f64, tries: u32) -> Option<f64> {
        let lower = weight / Self::stride(tries);
        (weight > self.least).then_some(if lower < Self::NEGLIGIBLE * self.least {
            self.least
        } else {
            lower
        })
    }

    /// 2, 4, 16, 256 and so on.
    fn stride(tries: u32) -> f64 {
        (1u64 << (1 << tries.min(5))) as f64
    }
}
