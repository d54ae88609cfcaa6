//! HiGHS as a second opinion on the kernel, the guided front and its bound.

use crate::bound::{Relaxed, relaxed_cost};
use crate::error::{Error, Failure};
use crate::export::highs::Highs;
use crate::formulation::Model;
use crate::generate::mehrbod;
use crate::method::{Algorithm, Options, Proof, Stop, Watch};
use crate::milp::{Formulation, Milp};
use crate::model::{DelayMeasure, Measure, Network};
use crate::solve::exact::design_values;
use crate::solve::{Outcome, solve};
use crate::testing::{
    CO2, MEASURES, Rule, SMALL, Shape, assert_near, confirmed_by, random_network, shipped,
};

const ROUNDS: u64 = 12;

fn explore(
    network: &Network,
    algorithm: Algorithm,
    measure: impl Into<Measure>,
) -> Result<Outcome, Failure> {
    explore_for(network, algorithm, measure.into(), Some(ROUNDS))
}

/// With no number of rounds, it is a default run.
fn explore_for(
    network: &Network,
    algorithm: Algorithm,
    measure: Measure,
    rounds: Option<u64>,
) -> Result<Outcome, Failure> {
    let Measure { objective, delay } = measure;
    let mut options = Options { algorithm, objective, delay, ..Options::default() };
    options.tuning.generations = rounds;
    options.tuning.points = Some(3);
    solve(network, &options, Watch::default())
}

pub(super) fn limited(network: &Network, measure: Measure, limit: f64) -> Milp<'_> {
    let mut milp = Milp::new(&Model::new(network, measure), Formulation::Plain);
    if measure.is_worst() {
        milp.limit_worst_delay(limit)
    } else {
        milp.limit_total_impact(limit + 1e-7)
    }
    milp
}

/// What HiGHS proves, however long that takes: the least cost, or infinity if there is no plan.
pub(super) fn optimum(highs: &mut Highs) -> f64 {
    let answer = highs.solve(f64::INFINITY, &|_| false);
    assert!(matches!(answer.proof, Proof::Proven | Proof::Infeasible), "{:?}", answer.proof);
    answer.best.map_or(f64::INFINITY, |best| best.0)
}

fn has_plan(network: &Network) -> bool {
    let milp = Milp::new(&Model::new(network, Measure::default()), Formulation::Plain);
    optimum(&mut Highs::new(&milp, [0.0; 2], true)).is_finite()
}

/// `None` only if the search has no plan, and HiGHS proves that none exists.
#[track_caller]
pub(super) fn confirmed<T>(
    network: &Network,
    result: Result<T, impl Into<Error>>,
    seed: u64,
) -> Option<T> {
    confirmed_by(|| has_plan(network), result, seed)
}

/// Holds three plans of each network's guided front against HiGHS, and gives the mean gap.
fn cross_check(shape: Shape, measure: impl Into<Measure>, seeds: std::ops::Range<u64>) -> f64 {
    let measure = measure.into();
    let mut gaps = Vec::new();
    for seed in seeds.clone() {
        let network = random_network(seed, shape);
        // With single sources, counts, budgets or minimums, so few rounds find the cheapest of the
        // fastest plans only by luck.
        let model = Model::new(&network, measure);
        let needs_tree =
            shape.rules == [Rule::SingleSource] || (model.is_restricted() && !model.is_discrete);
        let rounds = (!needs_tree).then_some(ROUNDS);
        let result = explore_for(&network, Algorithm::Guided, measure, rounds);
        let Some(Outcome { front, .. }) = confirmed(&network, result, seed) else { continue };
        for plan in [0, front.knee(), front.fastest()].map(|at| &front.plans[at]) {
            let milp = limited(&network, measure, plan.impact());
            let mut highs = Highs::new(&milp, [1.0, 0.0], true);
            let free = optimum(&mut highs);
            for (column, value) in design_values(&milp, &plan.plan.design) {
                highs.fix(column, value);
            }
            let routed = optimum(&mut highs);
            assert!(routed.is_finite(), "seed {seed}: HiGHS cannot route the design");
            // Right at a design's least impact, HiGHS's search may pass over what it can route.
            let least = free.min(routed);
            let noise = 1e-3 + 1e-6 * least.abs();
            assert!(
                plan.bound.unwrap() <= least + noise && least <= plan.cost() + noise,
                "seed {seed}: {least} {:?}",
                plan.point
            );
            let gap = (plan.cost() - least) / least.abs().max(1.0);
            println!("seed {seed}: {:?} is {gap:.1e} over {least}", plan.point);
            gaps.push(gap);
            if !network.settings.is_discrete() {
                assert!(
                    plan.cost() <= routed + noise + 5e-5 * routed.abs(),
                    "seed {seed}: HiGHS routes it for {routed}"
                );
            }
        }
    }
    assert!(2 * gaps.len() >= seeds.count(), "too few networks have a plan: {:?}", shape.rules);
    gaps.iter().sum::<f64>() / gaps.len() as f64
}

#[test]
fn guided_fronts_are_optimal_on_small_networks() {
    for measure in [DelayMeasure::Total, DelayMeasure::Worst] {
        let gap = cross_check(SMALL, measure, 0..25);
        assert!(gap < 5e-4, "{measure:?}: {gap}");
    }
}

const MODEST: Shape = Shape { most_sites: 3, most_periods: 2, ..SMALL };

#[test]
fn each_rule_alone_gives_optimal_fronts_and_valid_bounds() {
    for rules in Rule::ALL.chunks(1) {
        let measure = if rules == [Rule::Co2] { CO2 } else { Measure::default() };
        let gap = cross_check(Shape { rules, ..MODEST }, measure, 0..10);
        assert!(gap < 2e-3, "{rules:?}: {gap}");
    }
}

#[test]
fn mixed_rules_give_optimal_fronts_and_valid_bounds() {
    for (measure, first) in MEASURES.into_iter().zip((0..).step_by(20)) {
        let gap = cross_check(Shape { rules: Rule::ALL, ..MODEST }, measure, first..first + 20);
        assert!(gap < 2e-3, "{measure:?}: {gap}");
    }
}

#[test]
fn mixed_chains_give_optimal_fronts_and_valid_bounds() {
    for (measure, first) in MEASURES.into_iter().zip((0..).step_by(20)) {
        let shape = Shape { rules: Rule::mixed_with_chains(), ..MODEST };
        let gap = cross_check(shape, measure, first..first + 20);
        assert!(gap < 2e-3, "{measure:?}: {gap}");
    }
}

#[test]
fn mixed_stock_gives_optimal_fronts_and_valid_bounds() {
    for (measure, first) in MEASURES.into_iter().zip((0..).step_by(15)) {
        let shape = Shape { rules: Rule::mixed_with_stock(), ..MODEST };
        let gap = cross_check(shape, measure, first..first + 15);
        assert!(gap < 2e-3, "{measure:?}: {gap}");
    }
}

#[test]
fn exact_proves_the_cheapest_plan_under_mixed_rules() {
    let mut proven = 0;
    for seed in 0..20 {
        let network = random_network(seed, Shape { rules: Rule::ALL, ..MODEST });
        let result = explore(&network, Algorithm::Exact, DelayMeasure::Total);
        let Some(Outcome { front, sweep, .. }) = confirmed(&network, result, seed) else {
            continue;
        };
        assert_eq!(sweep[0].status, Proof::Proven, "seed {seed}");
        let cheapest = front.plans[0].cost();
        assert!(cheapest - sweep[0].cost.unwrap() <= 1e-3 + 1e-5 * cheapest.abs(), "seed {seed}");
        proven += 1;
    }
    assert!(proven > 3, "{proven}");
}

#[test]
fn whole_units_give_nearly_optimal_fronts_and_valid_bounds() {
    let gap = cross_check(
        Shape { whole_units: true, most_periods: 2, most_sites: 3, ..SMALL },
        DelayMeasure::Total,
        0..10,
    );
    assert!(gap < 2e-3, "{gap}");
}

#[test]
fn exact_proves_the_optimum_of_wang_and_hsu() {
    let outcome =
        explore(&shipped("wang-hsu").network, Algorithm::Exact, DelayMeasure::Total).unwrap();
    assert_eq!((outcome.stop, outcome.sweep[0].status), (Stop::Swept, Proof::Proven));
    assert_near(outcome.front.plans[0].bound.unwrap(), 29_848.0);
}

#[test]
fn a_staircase_ends_with_a_proof_that_nothing_is_faster() {
    let network = mehrbod(1, 1, 2.0).unwrap().instance.network;
    let Outcome { front, sweep, .. } =
        explore(&network, Algorithm::Exact, DelayMeasure::Worst).unwrap();
    let (last, others) = sweep.split_last().unwrap();
    assert!(
        last.status == Proof::Infeasible && others.iter().all(|step| step.status == Proof::Proven)
    );
    front.plans.iter().for_each(|plan| assert_near(plan.bound.unwrap(), plan.cost()));
}

#[test]
fn a_time_out_is_neither_optimal_nor_infeasible() {
    let network = mehrbod(9, 1, 2.0).unwrap().instance.network;
    let answer = Highs::new(
        &Milp::new(&Model::new(&network, Default::default()), Formulation::Tight),
        [1.0, 0.0],
        true,
    )
    .solve(0.0, &|_| true);
    assert!(answer.proof == Proof::Stopped && answer.best.is_none());
}

#[test]
fn the_lp_bound_is_that_of_highs() {
    let drawn = (1..=4).map(|scenario| mehrbod(scenario, 1, 2.0).unwrap().instance.network);
    let mixed = Shape { rules: Rule::ALL, ..SMALL };
    let shapes =
        [SMALL, mixed, Shape { whole_units: true, ..mixed }, Shape { wild_costs: true, ..mixed }];
    let random =
        shapes.into_iter().flat_map(|shape| (0..100).map(move |seed| random_network(seed, shape)));
    for network in drawn.chain(random) {
        let answer = Highs::new(
            &Milp::new(&Model::new(&network, Default::default()), Formulation::Plain),
            [1.0, 0.0],
            false,
        )
        .solve(60.0, &|_| false);
        match relaxed_cost(&network, None, &Default::default()) {
            Relaxed::Cost(cost) => assert_near(cost, answer.bound.unwrap()),
            _ => assert!(answer.bound.is_none(), "{:?}", answer.bound),
        }
    }
}
