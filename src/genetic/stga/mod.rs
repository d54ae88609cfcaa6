//! The revised spanning-tree GA of Wang and Hsu (2010), section 4.2.

pub(super) mod trees;

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::cost_only::pool::Pool;
use super::cost_only::shipping::Lanes;
use super::stga::trees::{STAGES, Tree, Trees};
use crate::error::Result;
use crate::method::{Control, Found, Options};
use crate::model::Network;
use crate::random::Random;

const POPULATION: usize = 100;
const CROSSOVER: f64 = 0.4;
const MUTATION: f64 = 0.2;
const RANDOM_SHARE: f64 = 0.1;
/// Generations at most, and without improvement.
const LIMITS: [u64; 2] = [750, 10];

/// The lanes as the encoding needs them, or why it has no place for this network.
pub fn lanes(network: &Network) -> Result<Lanes<'_>> {
    Lanes::new(network, "stga", &STAGES)
}

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Result<Found> {
    let lanes = lanes(network)?;
    let trees = Trees::new(&lanes);
    let tuning = &options.tuning;
    let substrings: Vec<_> = trees.substrings().collect();
    let size = tuning.population.unwrap_or(POPULATION);
    let mut random = Random::seed_from_u64(options.seed);
    let mut pool = Pool::new(&trees, network, options, control, LIMITS);

    let is_heuristic = |index: usize| index as f64 >= RANDOM_SHARE * size as f64;
    pool.select_with(
        (0..size).map(|index| trees.draw(is_heuristic(index), &mut random)).collect(),
        size,
    );
    loop {
        if let Some(stop) = pool.next_generation() {
            return Ok(pool.finish(stop));
        }
        let mut offspring = Vec::new();
        for (parent, _) in &pool.members {
            if let Some((mate, _)) = pool
                .members
                .choose(&mut random)
                .filter(|_| random.random_bool(tuning.crossover.unwrap_or(CROSSOVER)))
            {
                offspring.extend(cross([parent, mate], &substrings, &mut random));
            }
            if random.random_bool(tuning.mutation.unwrap_or(MUTATION)) {
                offspring.push(mutate(parent, &substrings, &mut random));
            }
        }
        for child in &mut offspring {
            child.stream = random.random();
            trees.repair(child, &mut random);
        }
        pool.select_with(offspring, size);
    }
}

/// Two genes of a substring, the second from the same stretch as the first (Appendix A).
fn two_genes(stretches: &[Range<usize>], random: &mut Random) -> Option<[usize; 2]> {
    let stretch = stretches.choose_weighted(random, Range::len).ok()?;
    Some([(); 2].map(|()| random.random_range(stretch.clone())))
}

/// Two-point crossover in each substring.
pub fn cross(
    parents: [&Tree; 2],
    substrings: &[Vec<Range<usize>>],
    random: &mut Random,
) -> [Tree; 2] {
    let [mut first, mut second] = parents.map(Tree::clone);
    for [head, tail] in substrings.iter().filter_map(|stretches| two_genes(stretches, random)) {
        let cut = head.min(tail)..=head.max(tail);
        first.genes[cut.clone()].swap_with_slice(&mut second.genes[cut]);
    }
    [first, second]
}

/// Exchanges two genes in one substring.
pub fn mutate(parent: &Tree, substrings: &[Vec<Range<usize>>], random: &mut Random) -> Tree {
    let mut child = parent.clone();
    if let Some([first, second]) =
        substrings.choose(random).and_then(|stretches| two_genes(stretches, random))
    {
        child.genes.swap(first, second);
    }
    child
}
