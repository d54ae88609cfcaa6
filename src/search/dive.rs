//! A fresh design from the relaxation: open the sites that it is surest of, let it adjust, repeat.

use std::sync::Arc;
use std::time::Instant;

use rand::Rng;

use crate::bound::{Dual, Relaxation};
use crate::designs::Space;
use crate::formulation::Levels;
use crate::random::Random;
use crate::trace::{Job, Start};

/// The design after each stage, the most settled last. `best` is the best one known.
pub fn dive(
    job: &mut Job<'_, '_>,
    space: &Space<'_>,
    duals: &[Dual],
    best: &Start,
    random: &mut Random,
) -> Vec<Arc<Levels>> {
    let parameters = &space.parameters.dives;
    let began = Instant::now();
    let mut designs = Vec::new();
    let mut dual = Dual::new(best.pricing);
    let mut relaxation = Relaxation::new(space, best.pricing);
    if !dual.begin(job, &mut relaxation, duals, best) {
        return designs;
    }
    let known = job.point(space.fixed(&best.levels));
    let candidates: Vec<_> =
        (0..space.sites.len()).filter(|&node| space.sites[node].floor(0) == 0).collect();
    let mut shares = vec![0.0; space.sites.len()];
    let mut trial = Vec::new();
    while !job.is_stopped() {
        dual.resume(&mut relaxation);
        let target =
            best.pricing.of(known).max(dual.bound + parameters.least_ambition * known.cost.abs());
        let stage_lengths = if designs.is_empty() { 2 } else { 1 };
        for _ in 0..stage_lengths * parameters.steps_per_stage {
            if job.is_stopped() {
                break;
            }
            dual.step(&mut relaxation, &mut trial, target);
            for &node in &candidates {
                let openness = if relaxation.opens(node) { 1.0 } else { 0.0 };
                shares[node] += parameters.recency * (openness - shares[node]);
            }
        }
        designs.push(Arc::new(relaxation.levels()));
        let per_stage =
            (shares.iter().sum::<f64>() / parameters.stages as f64).ceil().max(1.0) as usize;
        let free = candidates.iter().filter(|&&node| {
            relaxation.bonuses[node] == 0.0 && shares[node] > parameters.least_share
        });
        let mut ranked: Vec<_> = free
            .map(|&node| (shares[node] + parameters.noise * random.random::<f64>(), node))
            .collect();
        let needed = parameters.routing_share * began.elapsed().as_secs_f64();
        let seconds_left = job.setting.control.seconds_left(job.plans);
        if ranked.is_empty() || seconds_left.is_some_and(|left| left < needed) {
            break;
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, node) in ranked.iter().take(per_stage) {
            relaxation.bonuses[node] = known.cost.abs() + 1.0;
        }
    }
    job.meter.absorb(&mut relaxation.meter);
    designs
}
