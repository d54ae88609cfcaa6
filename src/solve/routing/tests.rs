//! Every solve proves itself: its flows pass the checker, and its prices give the same cost.

use rand::{Rng, SeedableRng};

use super::prices::SHUT;
use super::simplex::Simplex;
use super::*;
use crate::generate::mehrbod;
use crate::model::{DelayMeasure, Design, Network, Plan, Point, Status, check};
use crate::solve::Random;
use crate::testing::{SMALL, Shape, random_network};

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

/// The Lagrangian bound of the row prices alone. It trusts nothing else in the solver's state.
fn proven_bound(simplex: &Simplex<'_>) -> f64 {
    let (program, rows) = (simplex.program, &simplex.prices.row);
    let price = |port: usize| match simplex.prices.port[port] {
        SHUT => SHUT,
        _ => program.ports[port].entries.iter().map(|&(row, factor)| factor * rows[row]).sum(),
    };
    let mut bound = 0.0;
    let mut plenty = program.groups.iter().map(|group| group.quantity).sum::<f64>();
    for (node, capacity) in program.nodes.iter().zip(&simplex.capacities) {
        for (row, capacity) in node.rows.clone().filter_map(|row| Some((row, (*capacity)?))) {
            bound += rows[row] * program.target(node, row, capacity);
            plenty = plenty.max(program.target(node, row, capacity));
        }
    }
    for (index, group) in program.groups.iter().enumerate() {
        let lanes = program.terms_of(index).iter().zip(&program.layers[group.layer].ports);
        let values = lanes.map(|(&terms, &port)| simplex.pricing.of(terms) - price(port));
        bound += group.quantity * values.fold(f64::INFINITY, f64::min);
    }
    let reduced =
        |arc: &program::Arc| (arc.cost - price(arc.ends[0]) - price(arc.ends[1])).min(0.0);
    bound + program.arcs.iter().map(|arc| reduced(arc) * arc.upper.min(plenty)).sum::<f64>()
}

/// Walks through random designs and pricings, and counts the optimal and the infeasible solves.
fn certify(network: &Network, seed: u64, noise: f64) -> (usize, usize) {
    let (programs, mut random) = (Programs::new(network), Random::seed_from_u64(seed));
    let mut router = Router::new(&programs);
    let (mut optimal, mut infeasible) = (0, 0);
    let mut pricing = Pricing::default();
    for _ in 0..12 {
        let design = random_design(network, &mut random);
        match random.random_range(0..6) {
            0 => pricing = Pricing::weighted(10f64.powi(random.random_range(-3..4))),
            1 => {
                pricing = Pricing { weight: 0.0, ban_above: Some(random.random_range(2..7).into()) }
            }
            2 => router.restore(),
            3 => router.restart(&programs.capacities(&design), pricing, Some(&router.hint())),
            _ => router.save(),
        }
        router.set(&programs.capacities(&design), pricing);
        let cutoff = 1e14;
        let verdict = router.solve(cutoff);
        let bound: f64 =
            (0..network.periods.len()).map(|period| proven_bound(router.period(period))).sum();
        if verdict == Verdict::Infeasible {
            assert!(bound > 0.9 * cutoff, "seed {seed}: the prices prove only {bound}");
            router.restore();
            infeasible += 1;
            continue;
        }
        assert_eq!(verdict, Verdict::Optimal, "seed {seed}");
        let claimed = router.point(DelayMeasure::Total);
        let value = claimed.cost + pricing.weight * claimed.delay;
        assert!(
            (value - bound).abs() <= 1e-7 * value + noise,
            "seed {seed}: {value} but bound {bound}"
        );
        let (claimed, flows) = match network.settings.whole_units {
            true => match router.whole_flows(DelayMeasure::Total, 50, None) {
                Some(whole) => whole,
                None => continue,
            },
            false => (claimed, router.flows()),
        };
        let account = check(network, &Plan::new(design, flows))
            .unwrap_or_else(|faults| panic!("seed {seed}: {faults:?}"));
        let real = Point {
            cost: account.parts().transport + account.parts().processing,
            delay: account.total_delay,
        };
        assert!(
            (real.cost - claimed.cost).abs() <= 1e-7 * real.cost + noise,
            "seed {seed}: {real:?} {claimed:?}"
        );
        assert!((real.delay - claimed.delay).abs() <= 1e-6 * (1.0 + real.delay), "seed {seed}");
        assert!(account.worst_delay <= pricing.ban_above.unwrap_or(f64::INFINITY), "seed {seed}");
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
