//! The GA loop of Mehrbod et al., section 3.5. It serves both encodings.

use std::sync::Arc;

use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};

use super::chromosome::Encoding;
use super::decoder::Score;
use super::population::{Member, Nursery};
use super::tables::Tables;
use crate::front::Scale;
use crate::model::{Design, Network, Point};
use crate::solve::wheel::Wheel;
use crate::solve::{Control, Found, Options, Random, Tuning};

pub const POPULATION: usize = 200;
const ELITES: usize = 10;

/// Step 6 of the paper.
pub fn paper_generations(network: &Network) -> u64 {
    20 + (network.sites.len() * (network.products.len() + network.periods.len()) / 50) as u64
}

pub fn run(
    network: &Network,
    encoding: Encoding,
    options: &Options,
    control: &Control<'_>,
) -> Found {
    let tables = Tables::new(network, encoding);
    let layout = &tables.layout;
    let size = options.tuning.population.unwrap_or(POPULATION);
    let generations = options.generations_or(paper_generations(network));
    let mut random = Random::seed_from_u64(options.seed);
    let mut nursery = Nursery::new(&tables, options.delay, control);

    let mut population = nursery.random_members(size, &mut random);
    let mut generation = 0;
    loop {
        if let Some(stop) = nursery.stop(generation, generations) {
            return nursery.finish(stop);
        }
        let selection = Selection::new(&population);
        let mut offspring = nursery.breed(size / 4 * 2, &mut random, |random| {
            let [mother, father] = selection.pair(random);
            let mut children = mother.chromosome.cross(&father.chromosome, layout, random);
            children.iter_mut().for_each(|child| child.mutate(layout, random));
            children
        });
        let elites = options.tuning.elites.unwrap_or(ELITES).min(offspring.len());
        for place in index::sample(&mut random, offspring.len(), elites) {
            if let Some((_, elite)) = nursery.archive.members().choose(&mut random) {
                offspring[place] = elite.clone();
            }
        }
        let survivors = std::iter::repeat_with(|| selection.pair(&mut random)).flatten().cloned();
        population = offspring.into_iter().chain(survivors).take(size).collect();
        generation += 1;
    }
}

/// The cheapest and the fastest design of a very short SPGA run, for another search to start from.
pub fn first_designs(
    network: &Network,
    options: &Options,
    control: &Control<'_>,
) -> Vec<Arc<Design>> {
    let tuning =
        Tuning { population: Some(12), elites: Some(1), generations: Some(2), ..Tuning::default() };
    let claims =
        run(network, Encoding::Straight, &Options { tuning, ..options.clone() }, &control.aside())
            .claims;
    let mut designs: Vec<_> = claims
        .first()
        .into_iter()
        .chain(claims.last())
        .map(|claim| claim.plan.design.clone())
        .collect();
    designs.dedup();
    designs
}

/// A population with both objectives scaled to 0..1, ready for any weights.
struct Selection<'a> {
    members: &'a [Member],
    scaled: Vec<Option<Point>>,
}

impl<'a> Selection<'a> {
    fn new(members: &'a [Member]) -> Self {
        let scale = Scale::over(members.iter().filter_map(|member| member.score.point()));
        let scaled = |member: &Member| match (member.score, scale) {
            (Score::Plan(point), Some(scale)) => Some(scale.apply(point)),
            // While there is no plan at all, the dead ends that come nearest to one breed.
            (Score::Stuck(units), None) => Some(Point { cost: units, delay: units }),
            _ => None,
        };
        Self { members, scaled: members.iter().map(scaled).collect() }
    }

    /// Two spins of a wheel with fresh random weights, (3.1) and (3.2).
    fn pair(&self, random: &mut Random) -> [&'a Member; 2] {
        let (for_cost, for_delay): (f64, f64) = random.random();
        let share = for_cost / (for_cost + for_delay).max(f64::MIN_POSITIVE);
        let fitness = |point: Point| share * point.cost + (1.0 - share) * point.delay;
        let wheel = Wheel::new(self.scaled.iter().map(|point| point.map(fitness)));
        [(); 2].map(|()| &self.members[wheel.spin(random)])
    }
}
