//! Moves the new sites of a plan to where their own flows are worth least, in cost and in the second objective.

use std::collections::BTreeMap;

use super::family::Family;
use super::pool::{Pool, Sketch, Stand};
use crate::formulation::rules::weighting::yearly;
use crate::front::FrontPlan;
use crate::input::Slope;
use crate::lp::routing::Pricing;
use crate::model::{BlockId, DelayMeasure, IdVec, Lane, Measure, Network, Position, Role, SiteId};
use crate::parameters::Siting;

const DIRECTIONS: u32 = 12;
/// The search for the best point ends at steps of this share of its first.
const FINEST_STEP: f64 = 1e-5;
const MOST_STEPS: usize = 200;
/// So many of the places at the other ends of a site's lanes are tried themselves.
const PARTNERS_TRIED: usize = 3;

/// A flow at a site, as a function of its length.
#[derive(Clone, Copy)]
struct Leg {
    partner: SiteId,
    /// Of cost, and of CO2 at its price.
    per_km: f64,
    max_km: f64,
    /// The length at which it is just on time, and its lateness for each km beyond.
    on_time_km: f64,
    pace: f64,
    /// What a unit of its delay is worth.
    delay_price: f64,
}

/// What the sites of one plan are moved for.
#[derive(Clone, Copy)]
pub struct Aim {
    pub measure: Measure,
    /// Of a unit of the second objective.
    pub price: f64,
    /// With worst delay, only what lies beyond this counts.
    pub tolerated: f64,
}

/// One site's legs, by the place at their other end.
struct Star {
    spokes: Vec<(Position, Vec<Leg>)>,
    road_factor: f64,
    aim: Aim,
}

impl Star {
    /// Infinite where a lane would be too long.
    fn value(&self, position: Position) -> f64 {
        let mut value = 0.0;
        let mut worst = 0.0_f64;
        for (partner, legs) in &self.spokes {
            let km = self.road_factor * position.km_to(*partner).unwrap_or(0.0);
            for leg in legs {
                if km > leg.max_km {
                    return f64::INFINITY;
                }
                let lateness =
                    if km > leg.on_time_km { leg.pace * (km - leg.on_time_km) } else { 0.0 };
                value += leg.per_km * km;
                match self.aim.measure.delay {
                    DelayMeasure::Total => value += leg.delay_price * lateness,
                    DelayMeasure::Late => {
                        value += if lateness > 0.0 { leg.delay_price } else { 0.0 }
                    }
                    DelayMeasure::Worst => worst = worst.max(leg.delay_price * lateness),
                }
            }
        }
        value + (worst - self.aim.price * self.aim.tolerated).max(0.0)
    }

    /// The first of the best, with its value.
    fn best_of(&self, positions: impl IntoIterator<Item = Position>) -> Option<(f64, Position)> {
        positions.into_iter().map(|own| (self.value(own), own)).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// A pattern search, since lateness has kinks and steps.
    fn best_point(&self, start: Position) -> Position {
        let apart = |from: Position, to: Position| from.km_to(to).unwrap_or(0.0);
        let reach = self.spokes.iter().map(|own| apart(start, own.0)).sum::<f64>()
            / self.spokes.len() as f64;
        let mut best = (self.value(start), start);
        let mut step = reach / 2.0;
        for turn in 0..MOST_STEPS {
            if step <= FINEST_STEP * reach {
                break;
            }
            let tried = (0..DIRECTIONS).map(|direction| {
                let angle = turn as f64
                    + std::f64::consts::TAU * f64::from(direction) / f64::from(DIRECTIONS);
                best.1.shifted([step * libm::cos(angle), step * libm::sin(angle)])
            });
            match self.best_of(tried).filter(|own| own.0 < best.0) {
                Some(better) => best = better,
                None => step *= 0.6,
            }
        }
        // The best point often lies right at a partner.
        let mut partners: Vec<_> = self.spokes.iter().map(|own| own.0).collect();
        partners.sort_by(|&a, &b| apart(best.1, a).total_cmp(&apart(best.1, b)));
        let tried = partners.into_iter().take(PARTNERS_TRIED).chain([best.1]);
        self.best_of(tried).map_or(start, |own| own.1)
    }
}

/// Moves plan after plan. Their sites share places where that loses little, as a search among many
/// places that are nearly the same makes little headway.
pub struct Mover<'a> {
    pool: &'a Pool,
    families: &'a [Family],
    parameters: &'a Siting,
    /// The share of a plan's cost that its sites together may stay above their best.
    tolerance: f64,
    /// By family: the places that have been chosen.
    chosen: Vec<Vec<Position>>,
    /// Whether any site has gained more than its part of the tolerance.
    pub has_gained: bool,
}

impl<'a> Mover<'a> {
    pub fn new(
        pool: &'a Pool,
        families: &'a [Family],
        tolerance: f64,
        parameters: &'a Siting,
    ) -> Self {
        let chosen = vec![Vec::new(); families.len()];
        Self { pool, families, parameters, tolerance, chosen, has_gained: false }
    }

    pub fn moved(&mut self, plan: &FrontPlan, aim: Aim, pricing: Pricing) -> Sketch {
        let network = self.pool.network();
        let mut legs = self.legs(plan, aim);
        let slack = self.tolerance * plan.turnover() / legs.len().max(1) as f64;
        let mut positions: IdVec<SiteId, _> = network.sites.map(|site| site.position);
        let mut sketch = self.pool.sketch(&plan.plan.design, pricing);
        for (site, (stand, _)) in
            self.pool.open_sites(&plan.plan.design).into_iter().zip(&mut sketch.sites)
        {
            let (Stand::New { family, position, .. }, Some(mut legs)) = (stand, legs.remove(&site))
            else {
                continue;
            };
            legs.sort_by_key(|leg| leg.partner);
            let spoke = |legs: &[Leg]| Some((positions[legs[0].partner]?, legs.to_vec()));
            let spokes = legs.chunk_by(|a, b| a.partner == b.partner).filter_map(spoke).collect();
            let star = Star { spokes, road_factor: network.settings.road_factor, aim };
            *position = self.place(&star, *family, *position, slack);
            positions[site] = Some(*position);
        }
        sketch
    }

    /// One that is chosen already if that is within the slack of the best, or else its own, or else the best.
    fn place(&mut self, star: &Star, family: usize, own: Position, slack: f64) -> Position {
        let nearby = self.families[family]
            .ground
            .around(star.best_point(own), self.parameters.nearby_places);
        let now = (star.value(own), own);
        let best = star.best_of(nearby).filter(|other| other.0 < now.0).unwrap_or(now);
        let is_good = |place: &(f64, Position)| place.0 <= best.0 + slack;
        self.has_gained |= !is_good(&now);
        let chosen = &mut self.chosen[family];
        if let Some((_, shared)) = star.best_of(chosen.iter().copied()).filter(is_good) {
            return shared;
        }
        let (_, place) = if is_good(&now) { now } else { best };
        chosen.push(place);
        place
    }

    /// Of each new site.
    fn legs(&self, plan: &FrontPlan, aim: Aim) -> BTreeMap<SiteId, Vec<Leg>> {
        let network = self.pool.network();
        let is_new = |site: SiteId| matches!(self.pool.stand(site), Stand::New { .. });
        let mut flows = Vec::new();
        for block in network.blocks() {
            let of_new = |own: &(_, f64)| {
                is_new(network.lanes[own.0].from) || is_new(network.lanes[own.0].to)
            };
            flows.extend(plan.plan.flows_in(network, block).filter(of_new).map(|own| (block, own)));
        }
        let lanes: Vec<_> =
            flows.iter().map(|&(block, (lane, _))| (lane, network.period_of(block))).collect();
        let mut legs: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for ((block, (lane, units)), slope) in
            flows.into_iter().zip(self.pool.instance.slopes(&lanes))
        {
            let (lane, Some(slope)) = (&network.lanes[lane], slope) else { continue };
            let leg = Leg::new(network, block, lane, units, slope, aim);
            for [site, partner] in [[lane.from, lane.to], [lane.to, lane.from]] {
                if is_new(site) {
                    legs.entry(site).or_default().push(Leg { partner, ..leg });
                }
            }
        }
        legs
    }
}

impl Leg {
    /// As its origin sees it.
    fn new(
        network: &Network,
        block: BlockId,
        lane: &Lane,
        units: f64,
        slope: Slope,
        aim: Aim,
    ) -> Self {
        let period = network.period_of(block);
        let settings = &network.settings;
        let paid = units * network.scenario_of(block).probability * yearly(network, period);
        let counted = units * network.weight(block);
        let (target, weight) = match [lane.from, lane.to].map(|site| network.role(site)) {
            _ if aim.measure.is_co2() => (f64::INFINITY, 0.0),
            [_, Role::Customer] => (
                network.demand(block, lane.to, lane.product).delivery_target,
                settings.delivery_weight,
            ),
            [Role::Customer, _] => (
                network.demand(block, lane.from, lane.product).collection_target,
                settings.collection_weight,
            ),
            _ => (f64::INFINITY, 0.0),
        };
        let co2_worth = if aim.measure.is_co2() { aim.price * counted } else { 0.0 };
        let km = network.km(lane.from, lane.to).unwrap_or(0.0);
        Self {
            partner: lane.to,
            per_km: paid * (slope.cost + network.co2_price(period) * slope.co2)
                + co2_worth * slope.co2,
            max_km: slope.max_km,
            on_time_km: if slope.time > 0.0 {
                km + (target - lane.time) / slope.time
            } else {
                f64::INFINITY
            },
            pace: slope.time,
            delay_price: aim.price * weight * if aim.measure.is_worst() { 1.0 } else { counted },
        }
    }
}
