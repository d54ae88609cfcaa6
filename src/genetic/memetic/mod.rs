//! The memetic algorithm of Behmanesh and Pannek (2016), Algorithm 4, and the same with mutation
//! in place of local search.

pub(super) mod paths;

use rand::{Rng, SeedableRng};

use super::cost_only::pool::Pool;
use super::cost_only::shipping::Lanes;
use super::memetic::paths::{LANE_KINDS, Paths};
use crate::error::Result;
use crate::method::{Algorithm, Control, Found, Options};
use crate::model::{Network, Role};
use crate::random::Random;

const POPULATION: usize = 60;
const CROSSOVER: f64 = 0.5;
/// The paper gives none.
const MUTATION: f64 = 0.2;
const GENERATIONS: u64 = 100;
/// The retailers of each of the paper's problems, and its limit on generations without improvement.
const STALLS: [(usize, u64); 12] = [
    (8, 8),
    (9, 10),
    (10, 12),
    (16, 20),
    (24, 25),
    (32, 30),
    (48, 35),
    (64, 40),
    (96, 45),
    (128, 50),
    (192, 55),
    (256, 60),
];

/// The lanes as the encoding needs them, or why it has no place for this network.
pub fn lanes(network: &Network, algorithm: Algorithm) -> Result<Lanes<'_>> {
    Lanes::new(network, algorithm.name(), &LANE_KINDS)
}

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Result<Found> {
    let lanes = lanes(network, options.algorithm)?;
    let paths = Paths::new(&lanes);
    let tuning = &options.tuning;
    // Where there are no retailers, the customers stand for the problem's size.
    let retailers = Some(lanes.tier(Role::Retailer).len())
        .filter(|&count| count > 0)
        .unwrap_or(lanes.tier(Role::Customer).len());
    let stall = STALLS.iter().find(|stall| stall.0 >= retailers).map_or(60, |stall| stall.1);
    let size = tuning.population.unwrap_or(POPULATION);
    let share = |rate: f64| (rate * size as f64).round() as usize;
    let mut random = Random::seed_from_u64(options.seed);
    let mut pool = Pool::new(&paths, network, options, control, [GENERATIONS, stall]);

    pool.select_with(
        (0..size)
            .map(|_| paths.ranges.iter().map(|&range| random.random_range(0..range)).collect())
            .collect(),
        size,
    );
    loop {
        if let Some(stop) = pool.next_generation() {
            return Ok(pool.finish(stop));
        }
        let wheel = pool.wheel();
        let parent = |random: &mut Random| pool.members[wheel.spin(random)].0.clone();
        let pairs = share(tuning.crossover.unwrap_or(CROSSOVER)).div_ceil(2);
        let mut offspring: Vec<_> = (0..pairs)
            .flat_map(|_| cross([parent(&mut random), parent(&mut random)], &mut random))
            .collect();
        if options.algorithm == Algorithm::PathGa {
            for _ in 0..share(tuning.mutation.unwrap_or(MUTATION)) {
                let gene = random.random_range(0..paths.ranges.len());
                offspring.push(redrawn(parent(&mut random), gene, &paths, &mut random));
            }
        }
        pool.select_with(offspring, size);
        let steps = if options.algorithm == Algorithm::Memetic {
            tuning.local_steps.unwrap_or(retailers)
        } else {
            0
        };
        for _ in 0..steps {
            if pool.is_stopped() {
                break;
            }
            pool.challenge(neighbours(&pool.members[0].0, &paths, &mut random));
        }
    }
}

/// Algorithm 2.
fn cross([mut first, mut second]: [Vec<u32>; 2], random: &mut Random) -> [Vec<u32>; 2] {
    let [a, b] = [(); 2].map(|()| random.random_range(0..=first.len()));
    first[a.min(b)..a.max(b)].swap_with_slice(&mut second[a.min(b)..a.max(b)]);
    [first, second]
}

fn redrawn(mut genes: Vec<u32>, gene: usize, paths: &Paths<'_>, random: &mut Random) -> Vec<u32> {
    genes[gene] = random.random_range(0..paths.ranges[gene]);
    genes
}

/// Algorithm 3: one random gene, tried at 30% to 70% of as many values as it has.
fn neighbours(genes: &[u32], paths: &Paths<'_>, random: &mut Random) -> Vec<Vec<u32>> {
    let gene = random.random_range(0..genes.len());
    let count =
        (f64::from(paths.ranges[gene]) * random.random_range(0.3..=0.7)).round().max(1.0) as usize;
    (0..count).map(|_| redrawn(genes.to_vec(), gene, paths, random)).collect()
}
