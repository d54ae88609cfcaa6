//! Fronts and bounds against every design of tiny networks.

use super::surfaces::emitting;
use super::{cost_within, explore};
use crate::bound::OPTIMAL_GAP;
use crate::method::{Options, Stop, Watch};
use crate::model::{DelayMeasure, Measure, Network};
use crate::solve::solve;
use crate::testing::oracle::{confirmed, every_design, least_cost};
use crate::testing::{CO2, ChainRule, MEASURES, Rule, Shape, TINY, random_network};

/// A network with more is not enumerated.
const MOST_DESIGNS: usize = 100;

/// The front may be this share too dear. Tells how many networks had one of several plans.
pub fn match_enumeration(
    shape: Shape,
    measure: impl Into<Measure>,
    seeds: std::ops::Range<u64>,
    most_gap: f64,
) -> usize {
    let networks = seeds.map(|seed| (seed, random_network(seed, shape)));
    networks_match_enumeration(networks, shape.rules, measure.into(), most_gap)
}

fn networks_match_enumeration(
    networks: impl Iterator<Item = (u64, Network)>,
    rules: &[Rule],
    measure: Measure,
    most_gap: f64,
) -> usize {
    let mut rich = 0;
    for (seed, network) in networks {
        let Some(designs) = every_design(&network, MOST_DESIGNS) else { continue };
        let best = |limit: f64| {
            let costs = designs
                .iter()
                .filter_map(|design| least_cost(&network, design, measure, limit + 1e-7));
            costs.fold(f64::INFINITY, f64::min)
        };
        let Some(front) = confirmed(&network, explore(&network, measure), seed) else { continue };
        let [slowest, fastest] = [0, front.fastest()].map(|at| front.plans[at].impact());
        assert!(
            fastest < 0.01 || best(fastest - 0.01).is_infinite(),
            "seed {seed} of {rules:?}: a plan is faster"
        );
        for limit in
            [f64::INFINITY, fastest, 0.9 * fastest + 0.1 * slowest, 0.4 * fastest + 0.6 * slowest]
        {
            let found = cost_within(&network, &front, limit);
            let least = best(limit);
            let noise = 1e-3 + 1e-6 * least.abs();
            assert!(
                found >= least - noise,
                "seed {seed} of {rules:?}: {found} is below the optimum {least}"
            );
            assert!(
                found <= least + noise + most_gap * least.abs(),
                "seed {seed} of {rules:?}: {found} within {limit}, but {least} is possible"
            );
            let floor = front.floor.at(limit).unwrap();
            assert!(floor <= least + noise, "seed {seed} of {rules:?}: floor {floor} over {least}");
            for plan in front.plans.iter().filter(|plan| plan.impact() >= limit.min(slowest)) {
                let least = if limit > slowest { best(slowest) } else { least };
                assert!(
                    plan.bound.unwrap() <= least + noise,
                    "seed {seed} of {rules:?}: {:?} is above {least}",
                    plan.bound
                );
            }
        }
        rich += usize::from(front.plans.len() > 1);
    }
    rich
}

#[test]
fn fronts_and_bounds_match_enumeration() {
    assert!(match_enumeration(TINY, DelayMeasure::Total, 0..80, 5e-5) > 8);
}

#[test]
fn staircases_and_bounds_match_enumeration() {
    assert!(match_enumeration(TINY, DelayMeasure::Worst, 0..80, 5e-5) > 2);
}

#[test]
fn wild_costs_match_enumeration() {
    assert!(
        match_enumeration(Shape { wild_costs: true, ..TINY }, DelayMeasure::Total, 0..50, 5e-5) > 4
    );
}

/// The cross-checks do the same over two periods.
#[test]
fn whole_units_in_one_period_match_enumeration() {
    let shape = Shape { whole_units: true, most_periods: 1, ..TINY };
    assert!(match_enumeration(shape, DelayMeasure::Total, 0..60, 5e-5) > 4);
}

#[test]
fn each_rule_alone_matches_enumeration() {
    for rules in Rule::ALL.chunks(1) {
        let measure = if rules == [Rule::Co2] { CO2 } else { Measure::default() };
        assert!(match_enumeration(Shape { rules, ..TINY }, measure, 0..20, 1e-3) > 0, "{rules:?}");
    }
}

#[test]
fn mixed_rules_match_enumeration_under_every_objective() {
    for (measure, first) in MEASURES.into_iter().zip((0..).step_by(40)) {
        let shape = Shape { rules: Rule::ALL, ..TINY };
        assert!(match_enumeration(shape, measure, first..first + 40, 1e-3) > 0, "{measure:?}");
    }
}

#[test]
fn each_rule_of_chains_alone_matches_enumeration() {
    for rules in Rule::OF_CHAINS.chunks(1) {
        let rich = |measure| match_enumeration(Shape { rules, ..TINY }, measure, 0..20, 1e-3);
        assert!(rich(Measure::default()) + rich(CO2) > 0, "{rules:?}");
    }
}

#[test]
fn mixed_chains_match_enumeration_under_every_objective() {
    for (measure, first) in MEASURES.into_iter().zip((0..).step_by(60)) {
        let shape = Shape { rules: Rule::mixed_with_chains(), ..TINY };
        assert!(match_enumeration(shape, measure, first..first + 60, 1e-3) > 0, "{measure:?}");
    }
}

#[test]
fn stock_alone_matches_enumeration() {
    for rules in Rule::OF_STOCK.chunks(1) {
        let shape = Shape { rules, most_periods: 3, most_choices: 2, ..TINY };
        assert!(match_enumeration(shape, Measure::default(), 0..60, 1e-3) > 3, "{rules:?}");
    }
}

#[test]
fn stock_with_yields_matches_enumeration() {
    let rules =
        &[Rule::Yields, Rule::Resale, Rule::MoreLanes, Rule::Chain(ChainRule::LimitedStock)];
    assert!(match_enumeration(Shape { rules, ..TINY }, Measure::default(), 0..60, 1e-3) > 1);
}

#[test]
fn mixed_stock_matches_enumeration_under_every_objective() {
    for (measure, first) in MEASURES.into_iter().zip((0..).step_by(60)) {
        let shape = Shape { rules: Rule::mixed_with_stock(), ..TINY };
        assert!(match_enumeration(shape, measure, first..first + 60, 1e-3) > 0, "{measure:?}");
    }
}

#[test]
fn a_cap_on_total_co2_matches_enumeration() {
    let mixes = [Rule::ALL, Rule::mixed_with_chains(), Rule::mixed_with_stock()];
    let mut rich = 0;
    for (rules, measure) in mixes.into_iter().zip(MEASURES) {
        let capped = |seed: u64| {
            let network = emitting(random_network(seed, Shape { rules, ..TINY }), seed);
            every_design(&network, MOST_DESIGNS).filter(|_| !network.settings.is_discrete())?;
            let front = explore(&network, CO2).ok().filter(|front| front.plans.len() > 1)?;
            let cap = (front.plans[0].co2() + front.plans[front.fastest()].co2()) / 2.0;
            Some((seed, network.with_total_co2_cap(cap)))
        };
        rich += networks_match_enumeration((0..200).filter_map(capped), rules, measure, 1e-3);
    }
    assert!(rich > 2, "{rich}");
}

#[test]
fn a_charge_on_co2_is_not_discounted() {
    let rules = Rule::mixed_with_chains();
    let mut checked = 0;
    let networks = (0..60).map(|seed| random_network(seed, Shape { rules, ..TINY }));
    for network in networks.filter(|own| own.has_co2() && !own.settings.is_discrete()) {
        let Ok(front) = explore(&network, CO2) else { continue };
        let plan = &front.plans[0];
        let charged =
            crate::model::check(&network.clone().with_co2_charge(3.0), &plan.plan).unwrap();
        crate::testing::assert_near(charged.parts().total(), plan.cost() + 3.0 * plan.co2());
        checked += usize::from(network.settings.discount_rate > 0.0 && plan.co2() != 0.0);
    }
    assert!(checked > 0);
}

#[test]
fn a_front_that_is_called_optimal_is_that_of_enumeration() {
    let mut proven = 0;
    for (seed, measure) in (200..320).zip(MEASURES.into_iter().cycle()) {
        let rules = if seed % 8 < 4 { Rule::ALL } else { &[] };
        let whole_units = seed % 3 == 0;
        let most_periods = if whole_units { 1 } else { TINY.most_periods };
        let network = random_network(seed, Shape { rules, whole_units, most_periods, ..TINY });
        let Measure { objective, delay } = measure;
        let options = Options { objective, delay, ..Options::default() };
        let Some(designs) =
            every_design(&network, if network.settings.is_discrete() { 20 } else { 100 })
        else {
            continue;
        };
        let result = solve(&network, &options, Watch::default());
        let Some(outcome) = confirmed(&network, result, seed) else { continue };
        assert_eq!(outcome.stop, Stop::Optimal, "seed {seed}");
        let front = outcome.front;
        assert!(front.gaps().unwrap().1 <= OPTIMAL_GAP, "seed {seed}");
        let [slowest, fastest] = [0, front.fastest()].map(|at| front.plans[at].impact());
        for share in [0.0, 0.07, 0.31, 0.77, 2.0] {
            let limit = fastest + share * (slowest - fastest);
            let costs =
                designs.iter().filter_map(|own| least_cost(&network, own, measure, limit + 1e-7));
            let least = costs.fold(f64::INFINITY, f64::min);
            let noise = 1e-3 + 1e-6 * least.abs();
            let [floor, found] =
                [front.floor.at(limit).unwrap(), cost_within(&network, &front, limit)];
            assert!(floor <= least + noise, "seed {seed}: {floor} is above {least}");
            assert!(
                found <= least + noise + OPTIMAL_GAP * least.abs(),
                "seed {seed}: {found} {least}"
            );
        }
        proven += 1;
    }
    assert!(proven > 20, "{proven}");
}
