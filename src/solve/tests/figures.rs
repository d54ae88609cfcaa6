//! Networks with odd figures, and networks whose answer is known.

use rand::{Rng, SeedableRng};

use super::{cost_within, explore};
use crate::formulation::Model;
use crate::method::{Options, Stop, Watch};
use crate::model::{DelayMeasure, Id, Lane, Network, Point, Role, SiteId, Status};
use crate::random::Random;
use crate::solve::solve;
use crate::testing::oracle::confirmed;
use crate::testing::{Shape, TINY, assert_near, from_csv, random_network, shipped};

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
fn two_rounds_bring_a_front_near_its_best_up_to_the_fastest_design() {
    let network = crate::generate::mehrbod(6, 1, 2.0).unwrap().instance.network;
    let front_after = |rounds| {
        let mut options = Options::default();
        options.tuning.generations = Some(rounds);
        solve(&network, &options, Watch::default()).unwrap().front
    };
    let early = front_after(2);
    let later = front_after(8);
    // No first dive aims at the fast end, so its design is still the one that the run began with.
    let fastest = &early.plans[early.fastest()].plan.design;
    let dived = early.plans.iter().rfind(|plan| plan.plan.design != *fastest).unwrap().impact();
    assert!(dived < 1.01 * early.plans[early.fastest()].impact());
    for plan in later.plans.iter().filter(|plan| plan.impact() >= dived) {
        let ratio = cost_within(&network, &early, plan.impact()) / plan.cost();
        assert!(ratio < 1.08, "{ratio} at {}", plan.impact());
    }
}
