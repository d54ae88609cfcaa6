//! Short searches with ever better candidates, and then the whole search among the last of them.

use super::family::{Family, families};
use super::fronts::{aims_at, designs_along, gain, pricing_at};
use super::moves::Mover;
use super::pool::{Pool, Sketch};
use crate::diagnose::{ensure_bounded, ensure_feasible};
use crate::error::{Failure, Result};
use crate::front::Front;
use crate::input::Instance;
use crate::linearised::OneTangent;
use crate::lp::routing::Pricing;
use crate::method::{Algorithm, Allowance, Control, Found, Options, Stop, Watch};
use crate::model::{Design, Network};
use crate::search::{self, Budget, Seed};
use crate::solve::{Outcome, checked, ensure_supported, solve, solve_from, usable_threads};

/// What the rounds leave to the whole search.
pub struct Sited {
    seeds: Vec<(Design, Pricing)>,
    /// Of the last round.
    outcome: Outcome,
    evaluations: u64,
}

struct Rounds<'a> {
    unplaced: &'a Instance,
    families: Vec<Family>,
    /// For the default algorithm, with two objectives.
    options: Options,
    control: Control<'a>,
    evaluations: u64,
}

/// With candidates that are quickly found, for a first look at an instance.
pub fn with_first_places(unplaced: &Instance) -> Result<Instance> {
    let families = families(unplaced, &Options::default().parameters.siting, 0, &|| true)?;
    Ok(Pool::new(unplaced, &families, &[])?.instance)
}

/// Looks for a proof that no places would allow a plan.
pub fn check(unplaced: &Instance) -> Result<(), Failure> {
    let network = with_first_places(unplaced)?.network;
    usable_threads(&network, &Options::default())?;
    ensure_bounded(&network, Default::default())?;
    if unplaced.places_decide_feasibility() { Ok(()) } else { ensure_feasible(&network) }
}

/// The instance with the candidates that good plans need.
pub fn find_places(
    unplaced: &Instance,
    options: &Options,
    watch: Watch<'_>,
) -> Result<(Instance, Sited), Failure> {
    let parameters = options.parameters.siting;
    let control = Control::new(&unplaced.network, options, watch);
    let for_layouts = control.within(parameters.layout_time);
    let families = families(unplaced, &parameters, options.seed, &|| for_layouts.is_due(0))?;
    let mut pool = Pool::new(unplaced, &families, &[])?;
    ensure_supported(pool.network(), options)?;
    ensure_bounded(pool.network(), options.measure())?;
    let options = Options {
        algorithm: Algorithm::Guided,
        objective: options.objective.second(),
        gap: None,
        ..options.clone()
    };
    usable_threads(pool.network(), &options)?;
    let whole = Allowance::left(&control, 0, 0);
    let kept = whole.times(1.0 - parameters.rounds_time);
    let mut rounds = Rounds { unplaced, families, options, control, evaluations: 0 };

    let mut outcome =
        rounds.first_search(&pool, whole.times(parameters.first_round_time), watch)?;
    let mut untried = Some(pool.sketch_of_layouts(&rounds.families, &unplaced.network));
    let allowance = whole.times(parameters.round_time);
    let mut tolerance = parameters.first_tolerance;
    for round in 1.. {
        let left = Allowance::left(&rounds.control, rounds.evaluations, 0).without(kept);
        let is_last = whole.seconds.is_infinite() && round >= parameters.most_rounds;
        if is_last
            || left.short_of(allowance.times(0.5)).is_some()
            || rounds.control.is_interrupted()
        {
            break;
        }
        let (mut sketches, has_gained) = rounds.moved(&pool, &outcome.front, tolerance);
        let mut gained = 0.0;
        if has_gained || untried.is_some() {
            sketches.splice(1..1, untried.take());
            let Some((next, found)) = rounds.next(&sketches, allowance.at_most(left))? else {
                break;
            };
            gained = gain(pool.network(), &outcome.front, next.network(), &found.front);
            if gained > 0.0 {
                (pool, outcome) = (next, found);
            }
        }
        if tolerance <= parameters.least_tolerance && gained < parameters.least_gain {
            break;
        }
        tolerance = parameters.least_tolerance.max(parameters.tolerance_factor * tolerance);
    }
    let seeds = designs_along(&outcome.front, usize::MAX).into_iter();
    let seeds = seeds
        .map(|at| ((*outcome.front.plans[at].plan.design).clone(), pricing_at(&outcome.front, at)));
    Ok((pool.instance, Sited { seeds: seeds.collect(), outcome, evaluations: rounds.evaluations }))
}

impl Sited {
    /// The whole search, in the network that came with this.
    pub fn solve(
        self,
        network: &Network,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Outcome, Failure> {
        let mut options = options.clone();
        let most = &mut options.tuning.evaluations;
        *most = most.map(|most| most.saturating_sub(self.evaluations).max(1));
        let seeds: Vec<Seed<'_>> =
            self.seeds.iter().map(|(design, pricing)| (design, *pricing)).collect();
        let result = solve_from(network, &seeds, &options, watch);
        let is_alike = options.algorithm == Algorithm::Guided && !options.measure().is_surface();
        // A search that is cut short may not have routed all that it started from.
        let is_worse = |found: &Outcome| {
            matches!(found.stop, Stop::Interrupted | Stop::TimeLimit | Stop::Evaluations)
                && gain(network, &self.outcome.front, network, &found.front)
                    < -options.parameters.siting.least_gain
        };
        let (stop, evaluations) = match result {
            Ok(found) if is_alike && is_worse(&found) => (found.stop, found.evaluations),
            Err(Failure::NoPlan(_)) if is_alike => {
                let control = Control::new(network, &options, watch);
                (control.stop(0, 0).unwrap_or(Stop::Work), 0)
            }
            result => {
                return result.map(|found| Outcome {
                    evaluations: self.evaluations + found.evaluations,
                    ..found
                });
            }
        };
        Ok(Outcome { stop, evaluations: self.evaluations + evaluations, ..self.outcome })
    }
}

impl Rounds<'_> {
    /// Of the demand, at one site, if about a third of the most are open.
    fn usual_share(&self) -> f64 {
        let most = self.families.iter().flat_map(|family| &family.rows).map(|row| row.most).max();
        (3.0 / most.unwrap_or(1) as f64).min(1.0)
    }

    fn search(
        &mut self,
        network: &Network,
        seeds: &[Seed<'_>],
        allowance: Allowance,
    ) -> Result<Outcome, Failure> {
        let options = &self.options.with_max_plans(network);
        let parameters = &options.parameters.siting;
        let plans = options.max_plans.unwrap_or(usize::MAX);
        let control = allowance.control(&self.control, plans);
        // All tangents at every place would make a round many times as long.
        let rough = OneTangent::new(network, self.usual_share());
        let model =
            search::model_of(rough.as_ref().map_or(network, |own| &own.network), options.measure());
        let aim = (parameters.round_work, parameters.round_gap);
        let budget = Budget::of_slice(
            &model,
            options,
            options.is_counted(),
            aim,
            plans.min(parameters.round_plans),
        );
        let mut found = search::run_slice(&model, seeds, budget, options, &control);
        if let Some(rough) = &rough {
            found = Found::new(
                rough.real_claims(found.claims, options.measure()),
                Stop::Work,
                found.evaluations,
            );
        }
        self.evaluations += found.evaluations;
        let outcome = checked(network, options, found)?;
        let points: Vec<_> = outcome.front.points().into_iter().map(Into::into).collect();
        self.control.report(0.0, self.evaluations, &points);
        Ok(outcome)
    }

    /// If a short search finds no plan, a whole one may, or else tells why.
    fn first_search(
        &mut self,
        pool: &Pool,
        allowance: Allowance,
        watch: Watch<'_>,
    ) -> Result<Outcome, Failure> {
        let result = match self.search(pool.network(), &[], allowance) {
            Err(Failure::NoPlan(_)) => solve(pool.network(), &self.options, watch),
            result => result,
        };
        result.map_err(|failure| match failure {
            Failure::NoPlan(mut diagnosis) if self.unplaced.places_decide_feasibility() => {
                diagnosis.is_proven = false;
                diagnosis.verdict = format!(
                    "other places for the new sites may allow a plan, but among those that were tried, {}",
                    diagnosis.verdict
                );
                Failure::NoPlan(diagnosis)
            }
            other => other,
        })
    }

    /// Designs along a front with their sites moved, the cheapest first. Tells whether any has gained.
    fn moved(&self, pool: &Pool, front: &Front, tolerance: f64) -> (Vec<Sketch>, bool) {
        let parameters = &self.options.parameters.siting;
        let mut plans = designs_along(front, parameters.moved_designs);
        plans.extend([0, front.fastest()]);
        plans.sort_unstable();
        plans.dedup();
        let mut mover = Mover::new(pool, &self.families, tolerance, parameters);
        let mut sketches = Vec::new();
        for at in plans {
            let (plan, pricing) = (&front.plans[at], pricing_at(front, at));
            match parameters.moves_sites {
                true => sketches.extend(
                    aims_at(front, at).into_iter().map(|aim| mover.moved(plan, aim, pricing)),
                ),
                false => sketches.push(pool.sketch(&plan.plan.design, pricing)),
            }
        }
        (sketches, mover.has_gained)
    }

    /// `None` if time ran out before a plan.
    fn next(
        &mut self,
        sketches: &[Sketch],
        allowance: Allowance,
    ) -> Result<Option<(Pool, Outcome)>, Failure> {
        let pool = Pool::new(self.unplaced, &self.families, &ends_first(sketches))?;
        let designs: Vec<_> =
            sketches.iter().filter_map(|own| Some((pool.design(own)?, own.pricing))).collect();
        let seeds: Vec<Seed<'_>> =
            designs.iter().map(|(design, pricing)| (design, *pricing)).collect();
        match self.search(pool.network(), &seeds, allowance) {
            Ok(outcome) => Ok(Some((pool, outcome))),
            Err(Failure::NoPlan(_)) => Ok(None),
            Err(other) => Err(other),
        }
    }
}

/// In an order in which any first few cover the front.
fn ends_first(sketches: &[Sketch]) -> Vec<&Sketch> {
    let mut order: Vec<_> = (0..sketches.len()).collect();
    order.sort_by_key(|&index| if index + 1 == sketches.len() { 1 } else { index.reverse_bits() });
    order.into_iter().map(|index| &sketches[index]).collect()
}
