//! Surfaces by `exact`, and those that take long, against every design of tiny networks.

use rayon::prelude::*;

use crate::method::{Algorithm, Options, Proof, Watch};
use crate::solve::solve;
use crate::solve::tests::surfaces::{assert_matches, match_enumeration, options, tiny_networks};
use crate::testing::oracle::{confirmed, every_design};
use crate::testing::{Rule, Shape, TINY};

#[test]
fn surfaces_in_whole_units_have_valid_bounds() {
    let shape = Shape { rules: &[Rule::Co2], whole_units: true, most_periods: 1, ..TINY };
    assert!(match_enumeration(shape, 0..24) > 1);
}

#[test]
fn the_exact_surface_is_that_of_enumeration() {
    let proven = |(seed, instance, delay): (u64, crate::Instance, _)| {
        let network = &instance.network;
        let options = Options { algorithm: Algorithm::Exact, ..options(network, delay) };
        let outcome = confirmed(network, solve(network, &options, Watch::default()), seed)?;
        assert_matches(network, &outcome.front, &every_design(network, usize::MAX)?, seed);
        assert!(outcome.sweep.iter().all(|step| step.status == Proof::Proven), "seed {seed}");
        Some(outcome.sweep.len())
    };
    let networks = tiny_networks(Shape { rules: Rule::mixed_with_chains(), ..TINY }, 300..360);
    let networks = networks.filter(|(_, instance, _)| !instance.network.settings.is_discrete());
    assert!(networks.filter_map(proven).sum::<usize>() > 10);
}
