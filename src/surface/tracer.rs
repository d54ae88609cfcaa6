//! Adds to each design's plans, wherever they could improve the surface.
//!
//! A design's least cost is a convex function of the two limits. Each routing at a pair of prices is a
//! *probe*: a corner of that surface, and a plane that it never falls below. At a pair of limits it lies
//! between its planes and the best blend of its corners. While that leaves room under the front,
//! the next probe has the blend's own prices (Dantzig and Wolfe, 1960). What one pair of limits has
//! found serves all others.

use rayon::prelude::*;

use super::pool::{Member, Pool};
use crate::formulation::{Capacities, Model};
use crate::front::surface::{Blending, Family, Grid, LimitPair, PricePair, Reached, SurfacePoint};
use crate::lp::routing::{ChargedRouter, Halt, Hint, Pricing, Verdict};
use crate::meter::{Meter, Work};
use crate::method::PerThread;
use crate::model::{Measure, Network, Plan};
use crate::parameters::Surfaces;

/// At the least price, the whole range of a figure is worth this share of cost. It breaks ties.
const LEAST_WORTH: f64 = 1e-7;
/// The same multiples for the tries to reach a pair of limits that no known plan of a design meets.
const WORTHS_TO_REACH: [f64; 3] = [10.0, 1e3, 1e5];

/// What is known of one design's surface, besides its corners.
#[derive(Default)]
pub struct Tracing {
    planes: Vec<Plane>,
    hint: Option<Hint>,
}

/// No plan of a design is worth less at these prices, if it has no more than this worst delay.
#[derive(Clone, Copy)]
struct Plane {
    prices: PricePair,
    most_delay: f64,
    value: f64,
}

/// The two models of a network that a probe needs.
pub struct Models<'a> {
    pub by_delay: Model<'a>,
    by_co2: Model<'a>,
}

/// What one pass over the designs is to do.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub parameters: &'a Surfaces,
    /// The share of cost to within which it traces.
    pub tolerance: f64,
    pub most: Effort,
    pub halt: Halt<'a>,
}

/// The work and the routings of a pass.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub work: u64,
    pub routings: u64,
}

struct Tracer<'a, 'b> {
    models: &'a Models<'a>,
    router: &'b mut ChargedRouter<'a>,
    pass: Pass<'b>,
    /// What a unit of each figure is worth if its whole range is worth the whole cost.
    unit_prices: PricePair,
    family: &'b mut Family,
    member: &'b mut Member,
    capacities: Capacities,
    fixed: SurfacePoint,
    meter: Meter,
    routings: u64,
}

impl<'a> Models<'a> {
    pub fn new(network: &'a Network, measure: Measure) -> Self {
        let (by_delay, by_co2) = rayon::join(
            || Model::new(network, measure.delay.into()),
            || Model::new(network, measure.last()),
        );
        Self { by_delay, by_co2 }
    }
}

impl Effort {
    pub const BOUNDLESS: Self = Self { work: u64::MAX, routings: u64::MAX };

    fn reaches(self, most: Self) -> bool {
        self.work >= most.work || self.routings >= most.routings
    }
}

impl Plane {
    fn at(self, limits: LimitPair) -> f64 {
        match limits.delay <= self.most_delay {
            true => self.value - self.prices.of_limits(limits),
            false => f64::NEG_INFINITY,
        }
    }
}

/// Traces the designs that are best most often first, and keeps the grid up to date.
pub fn trace(models: &Models<'_>, pool: &mut Pool<'_>, grid: &mut Grid, pass: Pass<'_>) -> Effort {
    let mut effort = Effort::default();
    if pool.blending() == Blending::None || !pass.parameters.traces {
        return effort;
    }
    let unit_prices = unit_prices(pool);
    let wins = grid.wins(pool.families.len());
    let mut designs: Vec<_> = pool.families.iter_mut().zip(&mut pool.members).enumerate().collect();
    designs.sort_by_key(|(position, _)| std::cmp::Reverse(wins[*position]));
    let routers = PerThread::new();
    for round in designs.chunks_mut(pass.parameters.designs_per_round) {
        if effort.reaches(pass.most) || (pass.halt)() {
            break;
        }
        // Few designs of a round need much work, but a limit on routings is to be kept.
        let work = (pass.most.work - effort.work) / 4;
        let routings = (pass.most.routings - effort.routings).div_ceil(round.len() as u64);
        let pass = Pass { most: Effort { work, routings }, ..pass };
        let trace_one = |(_, (family, member)): &mut (usize, (&mut Family, &mut Member))| {
            let new_router = || ChargedRouter::new(&models.by_delay, &models.by_co2);
            routers.with(new_router, |router| {
                let tracer = Tracer::new(models, router, pass, unit_prices, (family, member));
                tracer.map_or(Effort::default(), |tracer| tracer.run(grid))
            })
        };
        let efforts: Vec<_> = round.par_iter_mut().with_max_len(1).map(trace_one).collect();
        for ((position, (family, _)), own) in round.iter_mut().zip(efforts) {
            effort.work += own.work;
            effort.routings += own.routings;
            if own.routings > 0 {
                grid.offer(*position, family);
            }
        }
    }
    effort
}

/// The prices at which the whole range of each figure is worth about the whole cost.
pub fn unit_prices(pool: &Pool<'_>) -> PricePair {
    let [least, most] = SurfacePoint::ranges(pool.points()).unwrap_or_default();
    let cost = [least.cost.abs(), most.cost - least.cost, 1e-3].into_iter().fold(0.0, f64::max);
    let size = |least: f64, most: f64| {
        let sizes = [(most - least).max(0.1 * most.abs()), 1.0];
        sizes.into_iter().find(|&size| size > 0.0).unwrap_or(1.0)
    };
    PricePair { delay: cost / size(least.delay, most.delay), co2: cost / size(least.co2, most.co2) }
}

impl<'a, 'b> Tracer<'a, 'b> {
    /// `None` for a design with steps that no load could use.
    fn new(
        models: &'a Models<'a>,
        router: &'b mut ChargedRouter<'a>,
        pass: Pass<'b>,
        unit_prices: PricePair,
        (family, member): (&'b mut Family, &'b mut Member),
    ) -> Option<Self> {
        let model = &models.by_delay;
        let built = model.levels(&member.design).into_iter().zip(model.fully_built());
        let levels: Vec<_> = built.map(|(level, highest)| level.min(highest)).collect();
        let co2 = models.by_co2.emissions(&levels) - models.by_co2.impact_offset;
        let fixed = SurfacePoint { cost: model.fixed_cost(&levels), delay: 0.0, co2 };
        (model.design(&levels) == *member.design).then(|| Self {
            models,
            router,
            pass,
            unit_prices,
            family,
            member,
            capacities: model.capacities(&levels),
            fixed,
            meter: Meter::default(),
            routings: 0,
        })
    }

    fn run(mut self, grid: &Grid) -> Effort {
        self.meter.charge(Work::LimitPairs, grid.pairs.len());
        // The plane that has ruled out one pair of limits mostly rules out the next.
        let mut highest = None;
        for (&limits, best) in grid.pairs.iter().zip(&grid.best) {
            let to_beat = best.map_or(f64::INFINITY, |best| best.point.cost);
            if highest.is_some_and(|plane: Plane| plane.at(limits) >= self.lowered(to_beat)) {
                continue;
            }
            if self.close(limits, to_beat).is_none() {
                break;
            }
            highest = self.highest_plane(limits);
        }
        self.effort()
    }

    fn effort(&self) -> Effort {
        Effort { work: self.meter.work(), routings: self.routings }
    }

    fn lowered(&self, cost: f64) -> f64 {
        if cost.is_finite() { cost - self.pass.tolerance * cost.abs() - 1e-9 } else { f64::MAX }
    }

    fn highest_plane(&self, limits: LimitPair) -> Option<Plane> {
        let planes = self.member.tracing.planes.iter().copied();
        planes.max_by(|a, b| a.at(limits).total_cmp(&b.at(limits)))
    }

    /// Probes until the design is known at a pair of limits, or known not to beat a cost there.
    /// `None` if it may probe no more at all.
    fn close(&mut self, limits: LimitPair, to_beat: f64) -> Option<()> {
        let mut worths = WORTHS_TO_REACH.into_iter().peekable();
        for _ in 0..self.pass.parameters.most_probes {
            let floor = self.highest_plane(limits).map_or(f64::NEG_INFINITY, |own| own.at(limits));
            if floor >= self.lowered(to_beat) {
                break;
            }
            let reached = self.family.cheapest(limits);
            let prices = match (reached, worths.peek()) {
                (Reached::Within { point, .. }, _) if floor >= self.lowered(point.cost) => break,
                (Reached::Within { prices, .. }, _) => prices,
                (Reached::Beyond { direction }, Some(&worth)) => self.along(direction, worth),
                (Reached::Beyond { .. }, None) => break,
            };
            match (self.probe(prices, limits)?, reached) {
                (true, _) => {}
                (false, Reached::Beyond { .. }) => _ = worths.next(),
                (false, Reached::Within { .. }) => break,
            }
        }
        Some(())
    }

    /// The prices in a direction at which the figures' ranges are worth a multiple of cost.
    fn along(&self, direction: PricePair, worth: f64) -> PricePair {
        let own = direction.delay / self.unit_prices.delay + direction.co2 / self.unit_prices.co2;
        let factor = if own > 0.0 { worth / own } else { 0.0 };
        PricePair { delay: factor * direction.delay, co2: factor * direction.co2 }
    }

    /// Tells whether it found a new corner. `None` if it was not to be done, or went wrong.
    fn probe(&mut self, prices: PricePair, limits: LimitPair) -> Option<bool> {
        if self.effort().reaches(self.pass.most) || (self.pass.halt)() {
            return None;
        }
        let prices = self.within_range(prices);
        let pricing = match self.models.by_delay.measure.is_worst() {
            true => Pricing::within(limits.delay),
            false => Pricing::weighted(prices.delay),
        };
        let prices = PricePair { delay: pricing.weight, ..prices };
        let tracing = &mut self.member.tracing;
        let mut plane = Plane { prices, most_delay: pricing.most_delay, value: f64::INFINITY };
        if tracing
            .planes
            .iter()
            .any(|own| own.prices == prices && own.most_delay == plane.most_delay)
        {
            return Some(false);
        }
        self.routings += 1;
        let hint = tracing.hint.as_ref();
        let routed = self.router.route(
            &self.capacities,
            (pricing, prices.co2),
            hint,
            &mut self.meter,
            self.pass.halt,
        );
        let routing = match routed {
            Ok(routing) => routing,
            Err(Verdict::Infeasible) => {
                tracing.planes.push(plane);
                return Some(false);
            }
            Err(_) => return None,
        };
        let point = SurfacePoint {
            cost: self.fixed.cost + routing.point.cost,
            delay: routing.point.impact,
            co2: self.fixed.co2 + routing.co2,
        };
        plane.value = prices.of(point);
        tracing.planes.push(plane);
        tracing.hint = Some(routing.hint);
        let plan = Plan { design: self.member.design.clone(), flows: routing.flows.into() };
        Some(self.member.add(self.family, point, plan))
    }

    /// Prices that keep their digits. Too high ones keep their direction too.
    fn within_range(&self, prices: PricePair) -> PricePair {
        let units = self.unit_prices;
        let worth = prices.delay / units.delay + prices.co2 / units.co2;
        let most = WORTHS_TO_REACH[WORTHS_TO_REACH.len() - 1];
        let prices = if worth > most { self.along(prices, most) } else { prices };
        let least = LEAST_WORTH * worth.clamp(1.0, most);
        PricePair {
            delay: prices.delay.max(least * units.delay),
            co2: prices.co2.max(least * units.co2),
        }
    }
}
