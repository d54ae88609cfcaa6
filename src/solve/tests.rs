//! Fronts and bounds against every design of tiny networks, and under odd figures.

use rand::{Rng, SeedableRng};

use super::solve;
use crate::bound::OPTIMAL_GAP;
use crate::error::Failure;
use crate::formulation::Model;
use crate::front::{Front, Wish};
use crate::generate::{Size, geographic};
use crate::method::{Options, Stop, Watch};
use crate::model::{
    DelayMeasure, Id, Lane, Measure, Network, Objective, Point, Role, SiteId, Status,
};
use crate::random::Random;
use crate::search::coarse::coarsen;
use crate::testing::oracle::{confirmed, every_design, least_cost};
use crate::testing::{Rule, Shape, TINY, assert_near, from_csv, random_network, shipped};

/// A network with more is not enumerated.
const MOST_DESIGNS: usize = 100;

fn explore(network: &Network, measure: impl Into<Measure>) -> Result<Front, Failure> {
    let Measure { objective, delay } = measure.into();
    let mut options = Options { objective, delay, ..Options::default() };
    options.tuning.generations = (!network.settings.whole_units).then_some(10);
    solve(network, &options, Watch::default()).map(|outcome| outcome.front)
}

fn cost_within(network: &Network, front: &Front, limit: f64) -> f64 {
    front
        .find(network, Wish::MaxDelay(limit))
        .map_or(f64::INFINITY, |spot| front.point_at(spot).cost)
}

/// The front may be this share too dear. Tells how many networks had one of several plans.
fn match_enumeration(
    shape: Shape,
    measure: impl Into<Measure>,
    seeds: std::ops::Range<u64>,
    most_gap: f64,
) -> usize {
    let measure = measure.into();
    let rules = shape.rules;
    let mut rich = 0;
    for seed in seeds {
        let network = random_network(seed, shape);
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

#[test]
fn whole_units_match_enumeration() {
    let shape = Shape { whole_units: true, ..TINY };
    assert!(match_enumeration(shape, DelayMeasure::Total, 0..60, 5e-5) > 4);
}

const CO2: Measure = Measure { objective: Objective::Co2, delay: DelayMeasure::Total };

#[test]
fn each_rule_alone_matches_enumeration() {
    for rules in Rule::ALL.chunks(1) {
        let measure = if rules == [Rule::Co2] { CO2 } else { Measure::default() };
        assert!(match_enumeration(Shape { rules, ..TINY }, measure, 0..20, 1e-3) > 0, "{rules:?}");
    }
}

#[test]
fn mixed_rules_match_enumeration_under_every_objective() {
    let measures =
        [DelayMeasure::Total.into(), DelayMeasure::Worst.into(), DelayMeasure::Late.into(), CO2];
    for (measure, first) in measures.into_iter().zip((0..).step_by(40)) {
        let shape = Shape { rules: Rule::ALL, ..TINY };
        assert!(match_enumeration(shape, measure, first..first + 40, 1e-3) > 0, "{measure:?}");
    }
}

#[test]
fn a_front_that_is_called_optimal_is_that_of_enumeration() {
    let measures =
        [DelayMeasure::Total.into(), DelayMeasure::Worst.into(), DelayMeasure::Late.into(), CO2];
    let mut proven = 0;
    for (seed, measure) in (200..320).zip(measures.into_iter().cycle()) {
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

/// Adds what planners type for "forbidden" and "unlimited", and a site that nobody would pay for.
fn with_absurd_extras(network: &Network, random: &mut Random) -> Network {
    let mut odd = network.clone();
    let mut huge = || [999_999.0, 1e9, 1e12][random.random_range(0..3)];
    for site in odd.sites.iter_mut().filter(|site| site.role != Role::Customer) {
        site.capacity = if site.capacity.is_finite() { site.capacity } else { huge() };
        site.for_product.iter_mut().for_each(|terms| terms.max_units = terms.max_units.min(huge()));
    }
    // A twin of an unlimited site, where there is one, makes nothing faster.
    let mut lanes = network.lanes.to_vec();
    let is_ample = |&id: &SiteId| {
        let site = &network.sites[id];
        let is_unlimited = site.capacity.is_infinite()
            && site.for_product.iter().all(|terms| terms.max_units.is_infinite());
        is_unlimited && site.status != Status::Closed
    };
    if let Some(model) = network.facilities().find(is_ample) {
        let twin = SiteId::new(network.sites.len());
        let mut site = crate::model::Site {
            status: Status::Candidate,
            is_existing: false,
            ..odd.sites[model].clone()
        };
        site.in_period.iter_mut().for_each(|terms| terms.opening_cost = huge());
        odd.sites = odd.sites.iter().cloned().chain([site]).collect();
        let no_demand = ndarray::Array2::default((network.periods.len(), network.products.len()));
        odd.demand.push(ndarray::Axis(1), no_demand.view()).unwrap();
        lanes.extend(
            network
                .lanes
                .iter()
                .filter(|lane| lane.from == model)
                .map(|&lane| Lane { from: twin, ..lane }),
        );
        lanes.extend(
            network
                .lanes
                .iter()
                .filter(|lane| lane.to == model)
                .map(|&lane| Lane { to: twin, ..lane }),
        );
    }
    // A missing delivery lane becomes one that is both dear and slow.
    for (from, to) in network
        .with_role(Role::Distribution)
        .flat_map(|from| network.with_role(Role::Customer).map(move |to| (from, to)))
    {
        let missing =
            network.products.ids().filter(|&product| !network.has_lane(from, to, product));
        lanes.extend(missing.map(|product| Lane {
            unit_cost: huge(),
            time: 9999.0,
            ..Lane::free(from, to, product)
        }));
    }
    lanes.sort_by_key(|lane| (lane.from, lane.to, lane.product));
    odd.lanes = lanes.into_iter().collect();
    odd
}

#[test]
fn a_lane_site_or_limit_that_no_good_plan_uses_leaves_the_front_as_it_is() {
    let mut compared = 0;
    for seed in 0..120 {
        let network = random_network(seed, Shape { most_sites: 3, most_choices: 4, ..TINY });
        let measure = [DelayMeasure::Total, DelayMeasure::Worst][usize::from(seed % 4 == 0)];
        let Some(plain) = confirmed(&network, explore(&network, measure), seed) else { continue };
        let odd_network = with_absurd_extras(&network, &mut Random::seed_from_u64(seed));
        let odd =
            explore(&odd_network, measure).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for limit in plain.points().iter().chain(&odd.points()).map(|point| point.impact + 1e-4) {
            let [own, other] =
                [cost_within(&network, &plain, limit), cost_within(&odd_network, &odd, limit)];
            assert!(
                (own - other).abs() <= 1e-4 * own.abs() + 1e-3,
                "seed {seed}: {other} for {own} within {limit}"
            );
        }
        compared += 1;
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn the_units_of_a_product_do_not_matter() {
    let front = |units: f64| {
        let demand = format!("customer,product,quantity\nC,Bulk,{}\nC,Box,7", 10.0 * units);
        let products = format!("product,volume\nBulk,{}\nBox,1", 1.0 / units);
        let lanes = format!(
            "from,to,product,unit_cost\nA,C,Bulk,{}\nB,C,Bulk,{}\nA,C,Box,1\nB,C,Box,3",
            1.0 / units,
            2.0 / units
        );
        let sites = "site,role,capacity,open_cost\nA,plant,12,5\nB,plant,,8\nC,customer,,";
        let instance = from_csv(&[
            ("sites", sites),
            ("products", &products),
            ("demand", &demand),
            ("lanes", &lanes),
        ]);
        explore(&instance.unwrap().network, DelayMeasure::Total).unwrap()
    };
    for units in [1e-6, 1.0, 1e9] {
        assert_near(front(units).plans[0].cost(), 13.0 + 7.0 + 5.0 + 2.0 * 5.0);
    }
}

#[test]
fn reaches_the_published_optimum_of_wang_and_hsu() {
    assert_near(
        explore(&shipped("wang-hsu").network, DelayMeasure::Total).unwrap().plans[0].cost(),
        29_848.0,
    );
}

#[test]
fn whole_units_give_every_step_between_two_corners() {
    let instance = from_csv(&[
        ("sites", "site,role,status\nSlow,plant,open\nFast,plant,open\nC,customer,"),
        ("demand", "customer,quantity\nC,5"),
        ("lanes", "from,to,unit_cost,time\nSlow,C,1,3\nFast,C,2,1"),
        ("settings", "name,value\nwhole_units,yes"),
    ]);
    let points = explore(&instance.unwrap().network, DelayMeasure::Total).unwrap().points();
    let wanted =
        (0..=5).map(f64::from).map(|fast| Point { cost: 5.0 + fast, impact: 15.0 - 2.0 * fast });
    assert_eq!(points, wanted.collect::<Vec<_>>());
}

#[test]
fn in_whole_units_what_is_left_of_a_capacity_is_not_counted_on() {
    // A and B hold 10 units between them only if a unit may be split.
    let instance = from_csv(&[
        (
            "sites",
            "site,role,capacity,open_cost\nA,plant,2.75,1\nB,plant,2.25,1\nDear,plant,,50\nC,customer,,",
        ),
        ("products", "product,volume\nBox,0.5"),
        ("demand", "customer,quantity\nC,10"),
        ("lanes", "from,to,unit_cost\nA,C,1\nB,C,1\nDear,C,2"),
        ("settings", "name,value\nwhole_units,yes"),
    ]);
    let network = instance.unwrap().network;
    let model = Model::new(&network, Default::default()).with_whole_capacities();
    assert_eq!([0, 1].map(|node| model.sites[node].capacity(1)), [2.5, 2.0]);
    let outcome = solve(&network, &Options::default(), Watch::default()).unwrap();
    assert_eq!((outcome.stop, outcome.front.plans[0].cost()), (Stop::Optimal, 52.0 + 9.0 + 2.0));
}

#[test]
fn the_bound_sees_through_recovery_sites_that_feed_each_other() {
    let mut options = Options { gap: Some(1.0), ..Options::default() };
    options.tuning.generations = Some(60);
    let outcome = solve(&shipped("batteries").network, &options, Watch::default()).unwrap();
    assert_eq!(outcome.stop, Stop::Gap);
}

#[test]
fn a_site_with_a_million_tiny_steps_is_sized_exactly_and_within_each_periods_limit() {
    let instance = from_csv(&[
        (
            "sites",
            "site,role,capacity,expansion_size,expansion_cost,max_expansions\nA,plant,0,1,1,400001\nB,plant,333333,,,\nC,customer,,,,",
        ),
        ("demand", "customer,period,quantity\nC,1,1\nC,2,900000"),
        ("lanes", "from,to,unit_cost\nA,C,0\nB,C,0"),
    ]);
    let plan = &explore(&instance.unwrap().network, DelayMeasure::Total).unwrap().plans[0];
    assert_eq!(plan.cost(), 566_667.0);
    assert!((566_600.0..=566_667.0).contains(&plan.bound.unwrap()), "{:?}", plan.bound);
}

#[test]
fn a_coarse_network_keeps_the_sites_and_the_volume() {
    let size = Size { customers: 900, sites: 60, products: 8, periods: 2 };
    let network = geographic(size, 1).unwrap().instance.network;
    let model = Model::new(&network, Default::default());
    let coarse = coarsen(&model, &Default::default()).unwrap().network;
    assert!(Model::new(&coarse, Default::default()).flow_count() < model.flow_count() / 4);
    assert_eq!(coarse.sites.len(), network.sites.len());
    for block in network.blocks() {
        assert_near(coarse.total_volume(block), network.total_volume(block));
    }
}

#[test]
fn two_rounds_bring_every_stretch_of_a_front_near_its_best() {
    let network = crate::generate::mehrbod(6, 1, 2.0).unwrap().instance.network;
    let front_after = |rounds| {
        let mut options = Options::default();
        options.tuning.generations = Some(rounds);
        solve(&network, &options, Watch::default()).unwrap().front
    };
    let early = front_after(2);
    let later = front_after(8);
    for plan in &later.plans[..later.fastest()] {
        let ratio = cost_within(&network, &early, plan.impact()) / plan.cost();
        assert!(ratio < 1.08, "{ratio} at {}", plan.impact());
    }
}
