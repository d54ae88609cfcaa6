//! A fresh design from the relaxation: open the sites that it is surest of, let it adjust, repeat.

use std::sync::Arc;

use rand::Rng;

use super::{Relaxation, Station};
use crate::solve::Random;
use crate::solve::guided::job::{Job, Start};
use crate::solve::guided::space::Levels;

/// About so many stages fix as many sites as the best design has.
const STAGES: usize = 10;
const STEPS_PER_STAGE: usize = 12;
/// The weight of the latest step in the running share of steps that open a site.
const RECENCY: f64 = 0.12;
/// A site with a lower share is not fixed. Among the others, chance adds up to `NOISE`.
const LEAST_SHARE: f64 = 0.25;
const NOISE: f64 = 0.3;

/// The design after each stage, the most settled last. `best` is the best one known.
pub fn dive(
    job: &mut Job<'_, '_>,
    stations: &[Station],
    best: &Start,
    random: &mut Random,
) -> Option<Vec<Arc<Levels>>> {
    let space = job.setting.space;
    Station::nearest(stations, best.pricing)?;
    let (mut station, mut relaxation) =
        (Station::new(best.pricing), Relaxation::new(space, best.pricing));
    if !station.begin(job, &mut relaxation, stations, best) {
        return None;
    }
    let known = job.point(space.fixed_cost(&best.levels));
    let is_open = |levels: &Levels, node: usize| levels[space.cells(node).end - 1] > 0;
    let nodes = (0..space.ladders.len()).filter(|&node| space.ladders[node].bottom == 0);
    let per_stage =
        nodes.clone().filter(|&node| is_open(&best.levels, node)).count().div_ceil(STAGES).max(1);
    let (mut shares, mut trial, mut designs) =
        (vec![0.0; space.ladders.len()], Vec::new(), Vec::new());
    while !job.is_stopped() {
        station.resume(&mut relaxation);
        let target = best.pricing.of(known).max(station.bound + 0.005 * known.cost.abs());
        for _ in 0..STEPS_PER_STAGE * if designs.is_empty() { 2 } else { 1 } {
            station.step(&mut relaxation, &mut trial, target);
            nodes.clone().for_each(|node| {
                shares[node] += RECENCY
                    * (f64::from(u8::from(is_open(&relaxation.levels, node))) - shares[node])
            });
        }
        designs.push(Arc::new(relaxation.levels.clone()));
        let free = nodes
            .clone()
            .filter(|&node| relaxation.bonuses[node] == 0.0 && shares[node] > LEAST_SHARE);
        let mut ranked: Vec<_> =
            free.map(|node| (shares[node] + NOISE * random.random::<f64>(), node)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        if ranked.is_empty() {
            break;
        }
        ranked
            .iter()
            .take(per_stage)
            .for_each(|&(_, node)| relaxation.bonuses[node] = known.cost.abs() + 1.0);
    }
    job.found.work += relaxation.work;
    (!designs.is_empty()).then_some(designs)
}
