use rand::{Rng, SeedableRng};

use super::pool::{Decode, Pool};
use super::shipping::Ledger;
use crate::generate::{behmanesh, wang_hsu};
use crate::genetic::memetic::paths::Paths;
use crate::genetic::stga::trees::Trees;
use crate::genetic::{memetic, stga};
use crate::method::{Algorithm, Control, Options, Watch};
use crate::model::{DelayMeasure, Network, check_claim};
use crate::random::Random;
use crate::solve::solve;
use crate::testing::{from_csv, shipped};

/// The least costs of so many seeds, in order.
fn costs(network: &Network, options: &Options, seeds: u64) -> Vec<f64> {
    let cost = |seed| {
        solve(network, &Options { seed, ..options.clone() }, Watch::default()).unwrap().front.plans
            [0]
        .cost()
    };
    let mut costs: Vec<_> = (0..seeds).map(cost).collect();
    costs.sort_by(f64::total_cmp);
    costs
}

/// Tells whether the genes gave a plan, which must then pass the checker.
fn is_valid<D: Decode>(decoder: &D, network: &Network, genes: &D::Genes) -> bool {
    let mut ledger = Ledger::new(network, DelayMeasure::Total.into());
    decoder.decode(genes, &mut D::Scratch::default(), &mut ledger);
    ledger
        .close()
        .map(|point| {
            check_claim(network, &ledger.plan(), point, DelayMeasure::Total.into()).unwrap()
        })
        .is_some()
}

#[test]
fn stga_reaches_the_first_optimum_and_comes_within_two_percent_of_the_second() {
    let options = Options { algorithm: Algorithm::Stga, ..Options::default() };
    assert_eq!(costs(&wang_hsu(1).unwrap().instance.network, &options, 30)[0], 29_848.0);
    let typical = costs(&wang_hsu(2).unwrap().instance.network, &options, 15)[7];
    assert!((58_306.0..=1.02 * 58_306.0).contains(&typical), "{typical}");
}

#[test]
fn every_tree_decodes_to_a_valid_plan_after_crossover_and_mutation() {
    let network = wang_hsu(2).unwrap().instance.network;
    let lanes = stga::lanes(&network).unwrap();
    let mut random = Random::seed_from_u64(1);
    let trees = Trees::new(&lanes);
    let substrings: Vec<_> = trees.substrings().collect();
    for _ in 0..200 {
        let parents = [true, false].map(|is_heuristic| trees.draw(is_heuristic, &mut random));
        // 20 sites to open, and I + J - 1 genes in each of the six stages.
        assert_eq!(parents[0].genes.len(), 20 + 15 + 15 + 13 + 13 + 9 + 13);
        let [child, _] = stga::cross([&parents[0], &parents[1]], &substrings, &mut random);
        let mut child = stga::mutate(&child, &substrings, &mut random);
        trees.repair(&mut child, &mut random);
        assert!(is_valid(&trees, &network, &child));
    }
}

#[test]
fn every_path_chromosome_decodes_to_a_valid_plan_or_a_dead_end() {
    let mut valid = 0;
    for seed in 0..60 {
        let mut network = behmanesh(1 + seed as usize % 6, seed, 1.05).unwrap().instance.network;
        if seed % 2 == 0 {
            network.settings.whole_units = true;
            network.demand.iter_mut().for_each(|demand| demand.returns = demand.returns.ceil());
        }
        let lanes = memetic::lanes(&network, Algorithm::Memetic).unwrap();
        let mut random = Random::seed_from_u64(seed);
        let paths = Paths::new(&lanes);
        valid += (0..10)
            .filter(|_| {
                is_valid(
                    &paths,
                    &network,
                    &paths.ranges.iter().map(|&range| random.random_range(0..range)).collect(),
                )
            })
            .count();
    }
    assert!(valid > 500, "{valid}");
}

#[test]
fn a_repair_is_written_into_the_genes() {
    let network = from_csv(&[
        ("sites", "site,role,capacity\nSmall,plant,5\nDear,plant,20\nCheap,plant,20\nC,customer,"),
        ("demand", "customer,quantity\nC,10"),
        ("lanes", "from,to,unit_cost\nSmall,C,1\nDear,C,3\nCheap,C,2"),
    ]);
    let network = network.unwrap().network;
    let lanes = memetic::lanes(&network, Algorithm::Memetic).unwrap();
    let paths = Paths::new(&lanes);
    let options = Options::default();
    let control = Control::new(&network, &options, Watch::default());
    let mut pool = Pool::new(&paths, &network, &options, &control, [1, 1]);
    let with_plant = |plant| vec![0, 0, plant, 0, 0, 0, 2, 2, 2];
    pool.select_with(vec![with_plant(0), with_plant(1)], 2);
    let members = pool.members.iter().map(|(genes, score)| (genes[2], score.point().unwrap().cost));
    assert_eq!(members.collect::<Vec<_>>(), [(2, 20.0), (1, 30.0)]);
}

#[test]
fn local_search_and_mutation_each_improve_on_crossover_alone() {
    let network = behmanesh(8, 1, 2.0).unwrap().instance.network;
    let median = |algorithm, local_steps| {
        let mut options = Options { algorithm, ..Options::default() };
        (options.tuning.generations, options.tuning.local_steps) = (Some(40), local_steps);
        costs(&network, &options, 5)[2]
    };
    let plain = median(Algorithm::Memetic, Some(0));
    assert!(
        median(Algorithm::Memetic, Some(16)) < plain && median(Algorithm::PathGa, None) < plain
    );
}

#[test]
fn a_network_that_does_not_fit_is_refused_by_its_parts() {
    let error = stga::lanes(&shipped("europe").network).err().unwrap();
    assert_eq!(error.exit_code(), 2);
    assert!(
        ["its 3 periods", "its 3 products", "lanes from collection to recovery"]
            .iter()
            .all(|part| error.to_string().contains(part)),
        "{error}"
    );
    let error = memetic::lanes(&shipped("wang-hsu").network, Algorithm::PathGa).err().unwrap();
    assert!(error.to_string().contains("path-ga cannot represent this network: its encoding has no place for its lanes from distribution to collection"));
}
