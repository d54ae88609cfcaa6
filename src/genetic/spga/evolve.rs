//! The GA loop of Mehrbod et al., section 3.5. It serves both encodings.

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::chromosome::Encoding;
use super::decoder::Score;
use super::population::{Breeder, Member, Siblings};
use super::tables::Tables;
use super::weights::Shares;
use crate::front::surface::SurfacePoint;
use crate::genetic::wheel::Wheel;
use crate::method::{Control, Found, Options};
use crate::model::{Measure, Network};
use crate::random::Random;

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
    let tables = Tables::new(network, encoding, options.measure());
    let layout = &tables.layout;
    let size = options.tuning.population.unwrap_or(POPULATION);
    let generations = options.generations_or(paper_generations(network));
    let mut random = Random::seed_from_u64(options.seed);
    Breeder::run(&tables, options, control, |breeder| {
        let mut population = breeder.random_members(size, &mut random);
        let mut generation = 0;
        loop {
            if let Some(stop) = breeder.stop(generation, generations) {
                return stop;
            }
            let parents = Selection::new(&population);
            let offspring = breeder.breed(size / 4 * 2, &mut random, |random| {
                let shares = Shares::draw(tables.measure, random);
                let [mother, father] = parents.spin_twice(shares, random);
                let mut chromosomes = mother.chromosome.cross(&father.chromosome, layout, random);
                chromosomes.iter_mut().for_each(|child| child.mutate(layout, random));
                Siblings { chromosomes, shares, mother: Some(mother) }
            });
            let archive = breeder.archive.members();
            let draw_elite = |_| archive.choose(&mut random).map(|(_, elite)| elite.clone());
            let elites = (0..options.tuning.elites.unwrap_or(ELITES).min(offspring.len()))
                .filter_map(draw_elite)
                .collect();
            population = next_population(elites, offspring, size, tables.measure, &mut random);
            generation += 1;
        }
    })
}

/// Sections 3.2 and 3.3, and Step 5: the elites displace random offspring, and the wheel fills
/// the population from the offspring that are left. No parent survives but as an elite.
pub(super) fn next_population(
    elites: Vec<Member>,
    mut offspring: Vec<Member>,
    size: usize,
    measure: Measure,
    random: &mut Random,
) -> Vec<Member> {
    offspring.shuffle(random);
    offspring.truncate(offspring.len().saturating_sub(elites.len()).max(1));
    let selection = Selection::new(&offspring);
    let survivors = std::iter::repeat_with(|| {
        let shares = Shares::draw(measure, random);
        selection.spin_twice(shares, random)
    });
    elites.into_iter().chain(survivors.flatten().cloned()).take(size).collect()
}

/// A population with each objective scaled to 0..1, ready for any weights.
struct Selection<'a> {
    members: &'a [Member],
    scaled: Vec<Option<SurfacePoint>>,
}

impl<'a> Selection<'a> {
    fn new(members: &'a [Member]) -> Self {
        let ranges = SurfacePoint::ranges(members.iter().filter_map(|member| member.score.point()));
        let scaled = |member: &Member| match (member.score, ranges) {
            (Score::Plan(point), Some(ranges)) => Some(point.scaled(ranges)),
            // While there is no plan at all, the dead ends that come nearest to one breed.
            (Score::Stuck(units), None) => {
                Some(SurfacePoint { cost: units, delay: units, co2: units })
            }
            _ => None,
        };
        Self { members, scaled: members.iter().map(scaled).collect() }
    }

    /// Two spins of a wheel whose fitness is the weighted sum.
    fn spin_twice(&self, shares: Shares, random: &mut Random) -> [&'a Member; 2] {
        let wheel = Wheel::new(self.scaled.iter().map(|point| point.map(|own| shares.of(own))));
        [(); 2].map(|()| &self.members[wheel.spin(random)])
    }
}
