//! The cheapest plan within one limit on delay and one on CO2.
//!
//! Each slice seeks the cheapest plan within the delay, with a charge on CO2. The charge that the
//! best design has at the limit is tried next, or one between a charge that was too low and one
//! that was too high.

use std::sync::Arc;

use super::pool::Pool;
use super::slice::Slice;
use super::tracer::{Effort, Models, Pass, trace, unit_prices};
use crate::bound::WholeProgramme;
use crate::error::{Error, Result};
use crate::formulation::Model;
use crate::front::Claim;
use crate::front::surface::{Best, Grid, LimitPair, bound_within};
use crate::method::{Control, Found, Options, Stop};
use crate::model::{Design, Network, check};
use crate::parameters::Parameters;
use crate::search::{self, Aim};

/// With no bracket yet, a charge is raised or lowered by this factor.
const CHARGE_STEP: f64 = 8.0;
/// Where a hair more room saves this share of cost, the surface jumps.
const JUMP: f64 = 1e-4;

/// Whether a network is small enough to be searched under a cap on its total CO2.
pub fn has_exact_caps(model: &Model<'_>, parameters: &Parameters) -> bool {
    parameters.surface.caps_co2 && WholeProgramme::suits(model, parameters)
}

/// At most one plan, whose bound holds for all plans within both limits. It keeps to those of `aim`,
/// unless only those of `loose` can be met.
pub fn refine(
    network: &Network,
    aim: &Aim<'_>,
    loose: &Aim<'_>,
    options: &Options,
    control: &Control<'_>,
) -> Result<Found> {
    let parameters = &options.parameters.surface;
    let pairs = [aim, loose].map(|own| LimitPair { delay: own.most_impact, co2: own.most_co2 });
    let limits = pairs[1];
    let models = Models::new(network, options.measure());
    let mut pool = Pool::new(network, options.measure());
    let mut floors = Vec::new();
    let mut grid = Grid::of(pairs.into());
    let mut charge = aim.co2_price;
    let mut bracket = [0.0, f64::INFINITY];
    for _ in (0..parameters.focused_slices).take_while(|_| !control.is_due(1)) {
        let slice = Slice::charged(charge);
        let charged = slice.of(network);
        let model = search::model_of(&charged, options.delay.into());
        let best: Option<Arc<Design>> =
            grid.best[1].map(|best| pool.members[best.family].design.clone());
        let mut seeds = aim.seeds.clone();
        seeds.extend(best.as_deref());
        let own = Aim {
            seeds,
            work_share: 2.0 * aim.work_share / parameters.focused_slices as f64,
            ..*loose
        };
        let found = search::refine(&model, &own, options, control);
        let is_too_dirty = is_too_dirty(network, &found.claims, limits);
        floors.push(slice.with_floor(found.floor));
        let plans = found.claims.into_iter().map(|claim| claim.plan).collect();
        pool.add_plans(plans)
            .map_err(|faults| Error::rejected(options.algorithm.name(), faults))?;
        let Some(is_too_dirty) = is_too_dirty else { break };

        grid = Grid::with_plans(pairs.into(), &pool.families);
        let tolerance = options.parameters.tracing.focused_tolerance;
        let pass =
            Pass { parameters, tolerance, most: Effort::BOUNDLESS, halt: &|| control.is_due(1) };
        trace(&models, &mut pool, &mut grid, pass);
        if charge == 0.0 && !is_too_dirty {
            break;
        }
        bracket[usize::from(!is_too_dirty)] = charge;
        let slope = grid.best[1].map(|best| best.prices.co2);
        charge = next_charge(bracket, slope, unit_prices(&pool).co2);
    }
    // The slack is only for a jump. On a slope it would shave a little off a known plan's cost.
    let is_on_slope = |exact: &Best| {
        grid.best[1].is_some_and(|loose| {
            exact.point.cost - loose.point.cost <= JUMP * loose.point.cost.abs()
        })
    };
    let claim = grid.best[0].filter(is_on_slope).or(grid.best[1]).and_then(|best| {
        let bound = bound_within(&floors, limits);
        Some(Claim { plan: pool.plan_of(&best)?, point: best.point.without_co2(), bound })
    });
    Ok(Found::new(claim.into_iter().collect(), Stop::Work, 1))
}

/// Whether a slice's cheapest plan within the delay has too much CO2. `None` if it has no such plan.
fn is_too_dirty(network: &Network, claims: &[Claim], limits: LimitPair) -> Option<bool> {
    let cheapest = claims.iter().find(|claim| claim.point.impact <= limits.padded().delay)?;
    Some(check(network, &cheapest.plan).ok()?.expected.co2 > limits.co2)
}

fn next_charge([too_low, too_high]: [f64; 2], slope: Option<f64>, usual: f64) -> f64 {
    match slope {
        Some(slope) if too_low < slope && slope < too_high => slope,
        _ if too_high.is_infinite() => (CHARGE_STEP * too_low).max(usual / CHARGE_STEP),
        _ if too_low == 0.0 => too_high / CHARGE_STEP,
        _ => (too_low * too_high).sqrt(),
    }
}
