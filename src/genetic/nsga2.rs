//! NSGA-II (Deb et al., 2002) on the straight-priority encoding, with SPGA's operators.

use rand::{Rng, SeedableRng};

use super::spga::chromosome::Encoding;
use super::spga::decoder::Score;
use super::spga::evolve::{POPULATION, paper_generations};
use super::spga::population::{Breeder, Member, Siblings, draw_impact_share};
use super::spga::tables::Tables;
use crate::method::{Control, Found, Options};
use crate::model::{Network, Point};
use crate::random::Random;

const CROSSOVER: f64 = 0.9;

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Found {
    let tables = Tables::new(network, Encoding::Straight, options.measure());
    let layout = &tables.layout;
    let size = options.tuning.population.unwrap_or(POPULATION);
    let crossover = options.tuning.crossover.unwrap_or(CROSSOVER);
    // A generation here has twice SPGA's offspring, so half as many make the same budget.
    let generations = options.generations_or(paper_generations(network).div_ceil(2));
    let mut random = Random::seed_from_u64(options.seed);
    Breeder::run(&tables, options, control, |breeder| {
        let mut population = best_first(breeder.random_members(size, &mut random));
        let mut generation = 0;
        loop {
            if let Some(stop) = breeder.stop(generation, generations) {
                return stop;
            }
            let offspring = breeder.breed(size, &mut random, |random| {
                // The population is in order, so a binary tournament is the lesser of two places.
                let mut place = || random.random_range(0..population.len());
                let [mother, father] = [(); 2].map(|()| &population[place().min(place())]);
                let mut chromosomes = if random.random_bool(crossover) {
                    mother.chromosome.cross(&father.chromosome, layout, random)
                } else {
                    [mother, father].map(|parent| (*parent.chromosome).clone())
                };
                chromosomes.iter_mut().for_each(|child| child.mutate(layout, random));
                // Selection here uses no weight, so this one serves only the routed decoder.
                let impact_share = draw_impact_share(random);
                Siblings { chromosomes, impact_share, mother: Some(mother) }
            });
            population.extend(offspring);
            population = best_first(population);
            population.truncate(size);
            generation += 1;
        }
    })
}

fn best_first(members: Vec<Member>) -> Vec<Member> {
    let scores: Vec<_> = members.iter().map(|member| member.score).collect();
    order(&scores).into_iter().map(|index| members[index].clone()).collect()
}

/// Indices by front, and within a front by crowding distance. Dead ends come last.
fn order(scores: &[Score]) -> Vec<usize> {
    let mut plans: Vec<_> =
        scores.iter().zip(0..).filter_map(|(score, index)| Some((score.point()?, index))).collect();
    plans.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost).then(a.0.impact.total_cmp(&b.0.impact)));
    // With two objectives, only a front's latest member can dominate the next in this order.
    let mut fronts: Vec<Vec<(Point, usize)>> = Vec::new();
    for (point, index) in plans {
        let rank = fronts.partition_point(|front| {
            front.last().is_some_and(|last| last.0.impact <= point.impact && last.0 != point)
        });
        fronts.resize_with(fronts.len().max(rank + 1), Vec::new);
        fronts[rank].push((point, index));
    }
    let stuck = scores.iter().zip(0..).filter_map(|(score, index)| {
        if let Score::Stuck(units) = *score { Some((units, index)) } else { None }
    });
    let mut keyed: Vec<Vec<(f64, usize)>> = fronts
        .iter()
        .map(|front| crowding(front).map(|(room, index)| (-room, index)).collect())
        .collect();
    keyed.push(stuck.collect());
    keyed.iter_mut().for_each(|group| group.sort_by(|a, b| a.0.total_cmp(&b.0)));
    keyed.into_iter().flatten().map(|(_, index)| index).collect()
}

fn crowding(front: &[(Point, usize)]) -> impl Iterator<Item = (f64, usize)> {
    let first = front[0].0;
    let last = front[front.len() - 1].0;
    let share = |gap: f64, span: f64| if span > 0.0 { gap / span } else { 0.0 };
    front.iter().enumerate().map(move |(at, &(_, index))| {
        match (at.checked_sub(1), front.get(at + 1)) {
            (Some(before), Some((after, _))) => {
                let before = front[before].0;
                (
                    share(after.cost - before.cost, last.cost - first.cost)
                        + share(before.impact - after.impact, first.impact - last.impact),
                    index,
                )
            }
            _ => (f64::INFINITY, index),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::point;

    #[test]
    fn fronts_come_in_order_with_their_ends_and_lonely_members_first() {
        let plan = |cost, impact| Score::Plan(point(cost, impact));
        let scores = [
            Score::Stuck(9.0),
            plan(5.0, 9.0),
            plan(1.0, 9.0),
            plan(0.0, 10.0),
            Score::Stuck(2.0),
            plan(2.0, 8.0),
            plan(10.0, 0.0),
            plan(6.0, 9.0),
        ];
        assert_eq!(order(&scores), [3, 6, 5, 2, 1, 7, 4, 0]);
    }
}
