//! The coarse search, on networks that only lower thresholds make large.

use super::cost_within;
use crate::formulation::Model;
use crate::front::surface::LimitPair;
use crate::generate::{Size, geographic};
use crate::method::{Options, Watch};
use crate::model::Measure;
use crate::parameters::Coarsening;
use crate::search::coarse::coarsen;
use crate::solve::solve;
use crate::testing::oracle::{confirmed, every_design, least_cost};
use crate::testing::{MEASURES, Rule, Shape, TINY, assert_near, random_network};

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

fn options(coarse: Coarsening, rounds: u64) -> Options {
    let mut options = Options::default();
    options.parameters.coarse = coarse;
    options.tuning.generations = Some(rounds);
    options
}

#[test]
fn a_coarse_search_comes_near_a_plain_one_and_its_bound_holds() {
    let size = Size { customers: 120, sites: 16, products: 4, periods: 2 };
    let network = geographic(size, 1).unwrap().instance.network;
    let lowered = Coarsening {
        from_flows: 5000,
        wanted_flows: 1500.0,
        fewest_customers: 10,
        ..Coarsening::default()
    };
    assert!(coarsen(&Model::new(&network, Default::default()), &lowered).is_some());
    let front = |coarse, seed| {
        let options = Options { seed, ..options(coarse, 30) };
        solve(&network, &options, Watch::default()).unwrap().front
    };
    let plain = front(Coarsening::default(), 0);
    for seed in 0..4 {
        let lifted = front(lowered, seed);
        for plan in &plain.plans[..plain.knee()] {
            let limit = plan.impact();
            let cost = cost_within(&network, &lifted, limit);
            assert!(cost < 1.02 * plan.cost(), "seed {seed}, within {limit}");
            assert!(
                lifted.bound_within(LimitPair::on_delay(limit)).unwrap() <= plan.cost(),
                "seed {seed}, within {limit}"
            );
        }
    }
}

#[test]
fn a_coarse_search_keeps_every_rule() {
    let always = Coarsening {
        from_flows: 0,
        wanted_flows: 1.0,
        most_share: 1.0,
        customers_per_site: 0,
        fewest_customers: 1,
        ..Coarsening::default()
    };
    let mut compared = 0;
    for (seed, measure) in (0..1200).zip(MEASURES.into_iter().cycle()) {
        let rules = match seed {
            ..600 => Rule::ALL,
            600..900 => Rule::mixed_with_chains(),
            _ => Rule::mixed_with_stock(),
        };
        let network = random_network(seed, Shape { rules, ..TINY });
        let designs = every_design(&network, 100).filter(|_| !network.settings.is_discrete());
        let Some(designs) = designs else { continue };
        let Measure { objective, delay } = measure;
        let options = Options { objective, delay, ..options(always, 4) };
        let result = solve(&network, &options, Watch::default());
        let Some(outcome) = confirmed(&network, result, seed) else { continue };
        let front = outcome.front;
        for plan in [0, front.knee(), front.fastest()].map(|at| &front.plans[at]) {
            let cost = |design| least_cost(&network, design, measure, plan.impact() + 1e-7);
            let least = designs.iter().filter_map(cost).fold(f64::INFINITY, f64::min);
            let noise = 1e-3 + 1e-6 * least.abs();
            assert!(
                plan.bound.unwrap() <= least + noise,
                "seed {seed}: {:?} is above {least}",
                plan.bound
            );
        }
        compared += 1;
    }
    assert!(compared > 15, "{compared}");
}
