//! Every solve proves itself: its flows pass the checker, and its prices give the same cost.

use rand::{Rng, SeedableRng};

use super::*;
use crate::formulation::Model;
use crate::generate::mehrbod;
use crate::model::{Design, Id, Lane, Measure, Network, Objective, Plan, Role, Status, check};
use crate::random::Random;
use crate::testing::{ChainRule, Rule, SMALL, Shape, random_network};

const NEVER: Halt<'static> = &|| false;

fn random_design(network: &Network, random: &mut Random) -> Design {
    let mut design = Design::all_closed(network);
    for site in network.facilities() {
        let opening = match network.sites[site].status {
            Status::Closed => continue,
            Status::Candidate if random.random_bool(0.25) => {
                random.random_range(1..=network.periods.len())
            }
            _ => 0,
        };
        for (period, terms) in network.sites[site].in_period.entries().skip(opening) {
            design.set(site, period, Some(random.random_range(0..=terms.max_expansions)));
        }
    }
    design
}

/// Walks through random designs and pricings, and counts the optimal and the infeasible solves.
fn certify(network: &Network, seed: u64, noise: f64) -> (usize, usize) {
    let objective = if network.has_co2() { Objective::Co2 } else { Objective::Delay };
    let model = Model::new(network, Measure { objective, ..Measure::default() });
    let mut random = Random::seed_from_u64(seed);
    let mut router = Router::new(&model);
    let mut optimal = 0;
    let mut infeasible = 0;
    let mut pricing = Pricing::COST_ONLY;
    for _ in 0..12 {
        let design = random_design(network, &mut random);
        let capacities = model.capacities(&model.levels(&design));
        match random.random_range(0..6) {
            0 => pricing = Pricing::weighted(libm::exp10(random.random_range(-3..4).into())),
            1 if objective == Objective::Delay && !network.has_scenarios() => {
                pricing = Pricing::within(random.random_range(2..7).into())
            }
            2 => router.restore(),
            3 => router.restart(&capacities, pricing, Some(&router.hint())),
            _ => router.save(),
        }
        router.set(&capacities, pricing);
        let verdict = router.solve(f64::INFINITY, NEVER);
        assert_eq!(router.is_proven_infeasible(), verdict == Verdict::Infeasible, "seed {seed}");
        if verdict == Verdict::Infeasible {
            router.restore();
            infeasible += 1;
            continue;
        }
        let bound = |(period, block): (usize, _)| {
            duality::lower_bound(
                block,
                &capacities[period],
                pricing,
                &router.block(period).prices.row,
            )
        };
        let bound: f64 = model.blocks.iter().enumerate().map(bound).sum();
        assert_eq!(verdict, Verdict::Optimal, "seed {seed}");
        let claimed = router.point();
        let value = claimed.cost + pricing.weight * claimed.impact;
        assert!(
            (value - bound).abs() <= 1e-7 * value.abs() + noise,
            "seed {seed}: {value} but bound {bound}"
        );
        let (claimed, flows) = if model.is_discrete {
            let mut sourcings = if model.has_bundles() { router.sourcings() } else { Vec::new() };
            sourcings.iter_mut().for_each(|sourcing| sourcing.anneal(20, &mut random, NEVER));
            let Some(blocks) = router.whole_flows(50, &sourcings, None, NEVER) else { continue };
            let point = combined(blocks.iter().map(|block| block.0), model.measure);
            (point, model.in_time_order(blocks.into_iter().map(|block| block.1)))
        } else {
            (claimed, router.flows())
        };
        let fixed = model.fixed(&model.levels(&design));
        let account = check(network, &Plan::new(design, flows))
            .unwrap_or_else(|faults| panic!("seed {seed}: {faults:?}"));
        let real = account.point(model.measure) - fixed;
        assert!(
            (real.cost - claimed.cost).abs() <= 1e-7 * real.cost.abs() + noise,
            "seed {seed}: {real:?} {claimed:?}"
        );
        assert!((real.impact - claimed.impact).abs() <= 1e-6 * (1.0 + real.impact), "seed {seed}");
        assert!(account.expected.worst_delay <= pricing.most_delay, "seed {seed}");
        optimal += 1;
    }
    (optimal, infeasible)
}

fn certify_many(shape: Shape, noise: f64) {
    let counts = (0..400).map(|seed| certify(&random_network(seed, shape), seed, noise));
    let (optimal, infeasible) = counts.fold((0, 0), |sum, more| (sum.0 + more.0, sum.1 + more.1));
    assert!(optimal > 500 && infeasible > 500, "{optimal} optimal, {infeasible} infeasible");
}

#[test]
fn proves_itself_with_ties_and_zero_or_unlimited_capacities() {
    certify_many(Shape { most_sites: 6, ..SMALL }, 1e-6);
}

#[test]
fn proves_itself_with_costs_from_a_thousandth_to_a_billion() {
    certify_many(Shape { wild_costs: true, most_sites: 6, ..SMALL }, 1e-2);
}

#[test]
fn proves_itself_under_the_rules_of_flow() {
    use Rule::*;
    let rules = &[
        Minimums,
        Discounting,
        SingleSource,
        Shortage,
        Returns,
        Modes,
        LaneLimits,
        MoreLanes,
        Yields,
        Resale,
        Co2,
        Scenarios,
    ];
    certify_many(Shape { rules, most_sites: 5, ..SMALL }, 1e-6);
}

#[test]
fn proves_itself_with_stock() {
    use ChainRule::*;
    const RULES: &[Rule] = &[
        Rule::Shortage,
        Rule::MoreLanes,
        Rule::Resale,
        Rule::Co2,
        Rule::Chain(Assembly),
        Rule::Chain(Grades),
        Rule::Chain(Outages),
        Rule::Chain(Stock),
    ];
    certify_many(Shape { rules: RULES, most_sites: 4, most_periods: 6, ..SMALL }, 1e-6);
}

#[test]
fn proves_itself_on_whole_chains() {
    use ChainRule::*;
    const RULES: &[Rule] = &[
        Rule::Shortage,
        Rule::Modes,
        Rule::MoreLanes,
        Rule::Co2,
        Rule::Chain(Echelons),
        Rule::Chain(Assembly),
        Rule::Chain(Grades),
        Rule::Chain(Sales),
        Rule::Chain(DatedRows),
        Rule::Chain(Contracts),
        Rule::Chain(Quotas),
        Rule::Chain(Co2Cap),
        Rule::Chain(Outages),
        Rule::Chain(Lengths),
    ];
    certify_many(Shape { rules: RULES, most_sites: 5, ..SMALL }, 1e-6);
}

#[test]
fn whole_flows_pass_the_checker() {
    certify_many(Shape { whole_units: true, most_sites: 6, ..SMALL }, 1e-6);
}

#[test]
fn proves_itself_on_large_networks() {
    for scenario in [6, 10] {
        let network = mehrbod(scenario, 1, 4.0).unwrap().instance.network;
        assert!(certify(&network, 1, 1e-6).0 > 3);
    }
}

#[test]
fn proves_itself_when_every_lane_costs_the_same() {
    let mut network = mehrbod(8, 1, 3.0).unwrap().instance.network;
    network.lanes.iter_mut().for_each(|lane| (lane.unit_cost, lane.time) = (1.0, 5.0));
    network
        .sites
        .iter_mut()
        .flat_map(|site| site.for_product.iter_mut())
        .for_each(|terms| terms.unit_cost = 0.0);
    assert!(certify(&network, 1, 1e-6).0 > 3);
}

#[test]
fn proves_itself_on_lanes_so_sparse_that_they_take_several_matrices() {
    let mut network = crate::generate::mehrbod_sized([1, 1, 2, 90, 300, 4, 2, 2], 1, 9.0)
        .unwrap()
        .instance
        .network;
    let is_kept = |lane: &&Lane| {
        network.role(lane.to) != Role::Customer || (lane.from.index() + lane.to.index()) % 90 < 8
    };
    network.lanes = network.lanes.iter().filter(is_kept).copied().collect();
    assert!(Model::new(&network, Default::default()).blocks[0].layers.len() > 2);
    assert!(certify(&network, 1, 1e-6).0 > 1);
}

#[test]
fn a_solve_can_be_halted() {
    let network = mehrbod(10, 1, 1.2).unwrap().instance.network;
    let model = Model::new(&network, Default::default());
    let mut router = Router::new(&model);
    router.restart(&model.capacities(&model.fully_built()), Pricing::COST_ONLY, None);
    assert_eq!(router.solve(f64::INFINITY, &|| true), Verdict::Halted);
    assert_eq!(router.solve(f64::INFINITY, NEVER), Verdict::Optimal);
}
