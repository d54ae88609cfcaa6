//! NSGA-II (Deb et al., 2002) on the straight-priority encoding, with SPGA's operators.

use rand::{Rng, SeedableRng};

use super::spga::chromosome::Encoding;
use super::spga::decoder::Score;
use super::spga::evolve::{POPULATION, paper_generations};
use super::spga::population::{Breeder, Member, Siblings};
use super::spga::tables::Tables;
use super::spga::weights::Shares;
use crate::front::surface::SurfacePoint;
use crate::method::{Control, Found, Options};
use crate::model::Network;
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
                // Selection here uses no weights, so these serve only the routed decoder.
                let shares = Shares::draw(tables.measure, random);
                Siblings { chromosomes, shares, mother: Some(mother) }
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
    plans.sort_by(|a, b| a.0.order(&b.0));
    // In this order no point dominates an earlier one, so each finds its front by bisection
    // (Zhang, Tian, Cheng and Jin, 2015).
    let mut fronts: Vec<Vec<(SurfacePoint, usize)>> = Vec::new();
    for (point, index) in plans {
        let dominates = |(own, _): &(SurfacePoint, usize)| own.is_at_most(point) && *own != point;
        let rank = fronts.partition_point(|front| front.iter().rev().any(dominates));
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

/// Each member's room: over all objectives, the share of the range between its two neighbours.
fn crowding(front: &[(SurfacePoint, usize)]) -> impl Iterator<Item = (f64, usize)> {
    let mut rooms = vec![0.0; front.len()];
    // With these signs, a front of two objectives is in order for each, ties included.
    for (objective, sign) in [1.0, -1.0, -1.0].into_iter().enumerate() {
        let figure = |at: usize| sign * front[at].0.figures()[objective];
        let mut order: Vec<_> = (0..front.len()).collect();
        order.sort_by(|&a, &b| figure(a).total_cmp(&figure(b)));
        let ends = [order[0], order[front.len() - 1]];
        let range = figure(ends[1]) - figure(ends[0]);
        for around in order.windows(3).filter(|_| range > 0.0) {
            rooms[around[1]] += (figure(around[2]) - figure(around[0])) / range;
        }
        ends.into_iter().for_each(|end| rooms[end] = f64::INFINITY);
    }
    rooms.into_iter().zip(front.iter().map(|&(_, index)| index))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::point;

    #[test]
    fn fronts_come_in_order_with_their_ends_and_lonely_members_first() {
        let plan = |cost, impact| Score::Plan(point(cost, impact).into());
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

    #[test]
    fn a_clean_plan_is_in_the_first_front_and_each_objective_has_its_ends() {
        let plan = |[cost, delay, co2]: [f64; 3]| Score::Plan(SurfacePoint { cost, delay, co2 });
        let figures = [
            [4.0, 4.0, 6.0],
            [3.0, 3.0, 5.0],
            [5.0, 5.0, 1.0],
            [0.0, 9.0, 9.0],
            [9.0, 0.0, 8.0],
            [2.9, 3.1, 5.1],
        ];
        // Of the two inner plans, 1 has a room of 2.1/9 + 3.1/9 + 4.1/8, and 5 of 3/9 + 2/9 + 3/8.
        assert_eq!(order(&figures.map(plan)), [3, 2, 4, 1, 5, 0]);
    }
}
