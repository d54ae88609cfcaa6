//! Surfaces of cost, delay and CO2, and their bounds, against every design of tiny networks.

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::advice::why::Decision;
use crate::front::surface::LimitPair;
use crate::front::{Front, Wish};
use crate::input::Instance;
use crate::method::{Algorithm, Decoding, Options, Tuning, Watch};
use crate::model::{DelayMeasure, Design, Network, Objective};
use crate::random::Random;
use crate::run::Run;
use crate::solve::{Reach, evaluate, solve};
use crate::testing::oracle::{confirmed, every_design, least_cost};
use crate::testing::{Rule, Shape, TINY, random_instance, shipped};

/// A network with more is not enumerated.
const MOST_DESIGNS: usize = 60;
/// Where each limit lies between the least and the most of a surface.
const SHARES: [(f64, f64); 7] =
    [(2.0, 2.0), (2.0, 0.0), (0.0, 2.0), (2.0, 0.37), (0.61, 0.53), (0.23, 0.71), (0.13, 0.17)];
const DELAYS: [DelayMeasure; 3] = [DelayMeasure::Total, DelayMeasure::Late, DelayMeasure::Worst];

/// A discrete network gets a short search, as only the validity of its plans and bounds is held.
pub fn options(network: &Network, delay: DelayMeasure) -> Options {
    let mut options = Options { objective: Objective::DelayAndCo2, delay, ..Options::default() };
    if network.settings.is_discrete() {
        options.tuning.generations = Some(3);
        options.max_plans = Some(200);
    }
    options
}

/// The same with CO2 on its lanes, if it has none at all.
pub fn emitting(mut network: Network, seed: u64) -> Network {
    let mut random = Random::seed_from_u64(seed);
    if !network.has_co2() {
        network.lanes.iter_mut().for_each(|lane| lane.co2 = random.random_range(0..9).into());
    }
    network
}

/// Those of some seeds that have few designs, each with CO2 and a measure of delay.
pub fn tiny_networks(
    shape: Shape,
    seeds: std::ops::Range<u64>,
) -> impl ParallelIterator<Item = (u64, Instance, DelayMeasure)> {
    let draw = move |seed: u64| {
        let mut instance = random_instance(seed, shape);
        every_design(&instance.network, MOST_DESIGNS)?;
        instance.network = emitting(instance.network, seed);
        Some((seed, instance, DELAYS[seed as usize % 3]))
    };
    Vec::from_iter(seeds).into_par_iter().with_max_len(1).filter_map(draw)
}

/// The oracle's least cost of some designs within two limits; infinite if they have no plan there.
fn least(network: &Network, designs: &[Design], delay: DelayMeasure, limits: LimitPair) -> f64 {
    let capped = network.clone().with_total_co2_cap(limits.co2 + 1e-7);
    let cost = |design| least_cost(&capped, design, delay.into(), limits.delay + 1e-7);
    designs.iter().filter_map(cost).fold(f64::INFINITY, f64::min)
}

fn noise(cost: f64) -> f64 {
    1e-3 + 1e-6 * cost.abs()
}

/// No plan beats the best of these designs and no bound lies above it. Where rows blend, the surface
/// is within a share of it. Tells whether CO2 had a price anywhere.
pub fn assert_matches(network: &Network, front: &Front, designs: &[Design], seed: u64) -> bool {
    let curve = front.curve(network);
    let [low, high] = curve.ranges();
    let best = |limits| least(network, designs, front.measure.delay, limits);
    let most_gap = if front.measure.is_worst() { 5e-3 } else { 1e-3 };
    let mut costs = Vec::new();
    for (of_delay, of_co2) in SHARES {
        let limits = LimitPair {
            delay: low.delay + of_delay * (high.delay - low.delay),
            co2: low.co2 + of_co2 * (high.co2 - low.co2),
        };
        let found = curve.cheapest_within_pair(limits).map_or(f64::INFINITY, |own| own.cost);
        let least = best(limits);
        let what = format!("seed {seed} within {limits:?}: {found}, and the best is {least}");
        if least.is_infinite() {
            assert_eq!(found, least, "{what}");
            continue;
        }
        assert!(found >= least - noise(least), "{what}");
        assert!(front.bound_within(limits).unwrap() <= least + noise(least), "bound, {what}");
        if !network.settings.is_discrete() {
            assert!(found <= least + noise(least) + most_gap * least.abs(), "{what}");
        }
        costs.push(found);
    }
    for plan in front.plans.iter().step_by(front.plans.len().div_ceil(3)) {
        let least = best(plan.surface_point().limits());
        assert!(plan.bound.unwrap() <= least + noise(least), "seed {seed}: {:?}", plan.bound);
    }
    if !network.settings.is_discrete() {
        let cleaner = low.co2 - 0.01 - 1e-3 * low.co2.abs();
        assert!(best(LimitPair::on_co2(cleaner)).is_infinite(), "seed {seed}: a plan is cleaner");
    }
    costs[1] > costs[0] + noise(costs[0])
}

/// Tells how many networks had a price for CO2.
pub fn match_enumeration(shape: Shape, seeds: std::ops::Range<u64>) -> usize {
    let has_price = |(seed, instance, delay): (u64, Instance, DelayMeasure)| {
        let network = &instance.network;
        let outcome =
            confirmed(network, solve(network, &options(network, delay), Watch::default()), seed)?;
        let designs = every_design(network, MOST_DESIGNS)?;
        assert_matches(network, &outcome.front, &designs, seed).then_some(())
    };
    tiny_networks(shape, seeds).filter_map(has_price).count()
}

#[test]
fn surfaces_and_bounds_match_enumeration() {
    assert!(match_enumeration(Shape { rules: &[Rule::Co2], ..TINY }, 0..60) > 5);
}

#[test]
fn so_do_those_under_mixed_rules() {
    let mixes = [Rule::ALL, Rule::mixed_with_chains(), Rule::mixed_with_stock()];
    for (rules, first) in mixes.into_iter().zip([1000, 0, 100]) {
        assert!(match_enumeration(Shape { rules, ..TINY }, first..first + 60) > 0, "{rules:?}");
    }
}

#[test]
fn a_given_design_and_each_regret_match_enumeration() {
    let count = |(seed, instance, delay): (u64, Instance, DelayMeasure)| {
        let network = &instance.network.clone();
        let options = &options(network, delay);
        let mut run = confirmed(network, Run::explore(instance, options, Watch::default()), seed)?;
        let position = run.front.plans.len() / 2;
        let plan = run.front.plans[position].clone();
        let design = (*plan.plan.design).clone();
        let front = evaluate(network, &design, options, Watch::default()).unwrap().front;
        assert_matches(network, &front, &[design], seed);

        let why = run.find_regrets(&[], Some(position + 1), options, Watch::default()).unwrap();
        for regret in &why.answer.sites {
            let site = network.facilities().find(|&id| network.sites[id].name == regret.site);
            let mut opposite = network.clone();
            Decision::reverse_in(regret.decision, &mut opposite, site.unwrap());
            let designs = every_design(&opposite, MOST_DESIGNS).unwrap();
            let least = least(&opposite, &designs, delay, plan.surface_point().limits());
            match regret.opposite.as_ref().unwrap() {
                Reach::Found(own) => {
                    let what = format!("seed {seed}: {own:?}, and the best is {least}");
                    assert!(
                        (own.cost - least).abs() <= noise(least) + 1e-3 * least.abs(),
                        "{what}"
                    );
                    assert!(own.bound.unwrap() <= least + noise(least), "{what}");
                }
                other => assert!(least.is_infinite(), "seed {seed}: {other:?}, but {least}"),
            }
        }
        Some(why.answer.sites.len())
    };
    let networks = tiny_networks(Shape { rules: &[Rule::Co2], ..TINY }, 100..120);
    assert!(networks.filter_map(count).sum::<usize>() > 5);
}

#[test]
fn each_genetic_algorithm_keeps_plans_that_only_their_co2_saves() {
    let network = emitting(shipped("europe").network, 1);
    let algorithms = [Algorithm::Spga, Algorithm::Ipga, Algorithm::Nsga2];
    for (algorithm, decoder) in algorithms.into_iter().zip([None, None, Some(Decoding::Routed)]) {
        let front = |objective, threads| {
            let tuning =
                Tuning { decoder, population: Some(16), generations: Some(3), ..Tuning::default() };
            let threads = Some(threads);
            let options = Options { algorithm, objective, tuning, threads, ..Options::default() };
            solve(&network, &options, Watch::default()).unwrap().front
        };
        let surface = front(Objective::DelayAndCo2, 1);
        let points = surface.surface_points();
        assert_eq!(points, front(Objective::DelayAndCo2, 3).surface_points());
        let is_beaten_in_two =
            |at: usize| points[..at].iter().any(|own| own.delay <= points[at].delay);
        assert!((0..points.len()).any(is_beaten_in_two), "{algorithm:?}");
        if decoder.is_some() {
            let flat = front(Objective::Delay, 1);
            let least = flat.plans.iter().map(|plan| plan.co2()).fold(f64::INFINITY, f64::min);
            assert!(surface.plans[surface.cleanest()].co2() < 0.8 * least);
        }
    }
}

#[test]
fn a_pick_meets_both_limits_with_a_checked_blend() {
    let blends = |(seed, instance, _): (u64, Instance, DelayMeasure)| {
        let network = &instance.network;
        let options = options(network, DelayMeasure::Total);
        let front = confirmed(network, solve(network, &options, Watch::default()), seed)?.front;
        let [low, high] = front.curve(network).ranges();
        let limits =
            LimitPair { delay: (low.delay + high.delay) / 2.0, co2: (low.co2 + high.co2) / 2.0 };
        let blend = front.find(network, Wish::Within(limits.into()))?;
        let plan = front.plan_at(network, &blend).unwrap();
        assert!(limits.padded().padded().allows(plan.surface_point()), "seed {seed}");
        (blend.parts().len() > 1).then_some(())
    };
    let networks = tiny_networks(Shape { rules: &[Rule::Co2], ..TINY }, 200..216);
    assert!(networks.filter_map(blends).count() > 1);
}
