//! A fresh design from the relaxation: open the sites that it is surest of, let it adjust, repeat.

use std::sync::Arc;
use std::time::Instant;

use rand::Rng;

use crate::bound::{Dual, Relaxation};
use crate::designs::{Region, Space};
use crate::formulation::Levels;
use crate::random::Random;
use crate::trace::{Job, Start};

/// About so many stages fix as many sites as the best design has. The first has twice the steps.
const STAGES: usize = 10;
const STEPS_PER_STAGE: usize = 12;
/// The weight of the latest step in the running share of steps that open a site.
const RECENCY: f64 = 0.12;
/// A site with a lower share is not fixed. Among the others, chance adds up to `NOISE`.
const LEAST_SHARE: f64 = 0.25;
const NOISE: f64 = 0.3;
/// Steps aim at least this share of cost above the bound.
const LEAST_ROOM: f64 = 0.005;
/// Routing its design takes about this share of a dive's time, which a time limit must leave.
const ROUTING_SHARE: f64 = 0.7;

/// The design after each stage, the most settled last. `best` is the best one known. With a
/// `region`, it keeps to that.
pub fn dive(
    job: &mut Job<'_, '_>,
    space: &Space<'_>,
    duals: &[Dual],
    best: &Start,
    region: Option<Region>,
    random: &mut Random,
) -> Vec<Arc<Levels>> {
    let began = Instant::now();
    let mut designs = Vec::new();
    let mut dual = Dual::new(best.pricing);
    let mut relaxation = Relaxation::new(space, best.pricing);
    if let Some(region) = region {
        relaxation.restrict(&region);
    }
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
        let target = best.pricing.of(known).max(dual.bound + LEAST_ROOM * known.cost.abs());
        for _ in 0..if designs.is_empty() { 2 * STEPS_PER_STAGE } else { STEPS_PER_STAGE } {
            if job.is_stopped() {
                break;
            }
            dual.step(&mut relaxation, &mut trial, target);
            for &node in &candidates {
                shares[node] +=
                    RECENCY * (f64::from(u8::from(relaxation.opens(node))) - shares[node]);
            }
        }
        designs.push(Arc::new(relaxation.levels()));
        let per_stage = (shares.iter().sum::<f64>() / STAGES as f64).ceil().max(1.0) as usize;
        let free = candidates
            .iter()
            .filter(|&&node| relaxation.bonuses[node] == 0.0 && shares[node] > LEAST_SHARE);
        let mut ranked: Vec<_> =
            free.map(|&node| (shares[node] + NOISE * random.random::<f64>(), node)).collect();
        let needed = ROUTING_SHARE * began.elapsed().as_secs_f64();
        let seconds_left = job.setting.control.seconds_left(job.plans);
        if ranked.is_empty() || seconds_left.is_some_and(|left| left < needed) {
            break;
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, node) in ranked.iter().take(per_stage) {
            relaxation.bonuses[node] = known.cost.abs() + 1.0;
        }
    }
    job.findings.work += relaxation.work;
    designs
}
