//! With single sourcing: the designs whose routing lies below the front, so that a better
//! assignment might bring them onto it.
//!
//! They compete by successive halving (Li et al., 2020). Each *rung* searches four times as long as
//! the one before, gets about as much work in all, and takes the best that has passed that one.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use rand::Rng;

use crate::front::Envelope;
use crate::model::Point;
use crate::parameters::DiscreteFlows;
use crate::random::Random;
use crate::trace::{Candidate, Incumbent, Start};

pub const RUNGS: usize = 6;

#[derive(Default)]
pub struct SuccessiveHalving {
    /// By the rung that they have passed.
    waiting: [Vec<Candidate>; RUNGS],
    /// By rung: the work done, and that of its latest search.
    spent: [u64; RUNGS],
    latest: [u64; RUNGS],
    /// Fingerprints of the designs searched: with their limit on worst delay, and with their weight too.
    seen: HashSet<u64>,
    seen_at_weight: HashSet<(u64, u64)>,
}

/// Only equality counts, so the values need not be the same everywhere.
fn fingerprint(start: &Start) -> u64 {
    let mut hasher = DefaultHasher::new();
    (&start.levels, start.pricing.most_delay.to_bits()).hash(&mut hasher);
    hasher.finish()
}

/// As a share of cost: how far a point lies below the front.
fn depth_below_front(envelope: &Envelope<Incumbent>, point: Point) -> f64 {
    (envelope.cost_at(point.impact) - point.cost) / (point.cost.abs() + 1e-9)
}

impl SuccessiveHalving {
    /// Whether a design has been searched under this limit on worst delay, whatever the weight.
    pub fn has_seen(&self, start: &Start) -> bool {
        self.seen.contains(&fingerprint(start))
    }

    pub fn add(&mut self, candidate: Candidate) {
        self.spent[candidate.rung] += candidate.work;
        self.latest[candidate.rung] = candidate.work;
        let print = fingerprint(&candidate.start);
        let weight = candidate.start.pricing.weight.to_bits();
        self.seen.insert(print);
        if candidate.rung > 0 || self.seen_at_weight.insert((print, weight)) {
            self.waiting[candidate.rung].push(candidate);
        }
    }

    /// Those to search again, until all rungs but the first have had so much work.
    /// Each is on its next rung.
    pub fn promote(
        &mut self,
        envelope: &Envelope<Incumbent>,
        work: u64,
        parameters: &DiscreteFlows,
        random: &mut Random,
    ) -> Vec<Candidate> {
        let merit =
            |own: &Candidate| depth_below_front(envelope, own.estimate.unwrap_or(own.divisible));
        for (rung, waiting) in self.waiting.iter_mut().enumerate() {
            let is_hopeful =
                |own: &Candidate| own.estimate.is_some() || rung < parameters.last_rung_of_failures;
            waiting
                .retain(|own| is_hopeful(own) && depth_below_front(envelope, own.divisible) > 1e-7);
            // The best comes last. Failures are judged by their routing, and so only among themselves.
            waiting.sort_by(|a, b| {
                a.estimate.is_some().cmp(&b.estimate.is_some()).then(merit(a).total_cmp(&merit(b)))
            });
            let failures = waiting.partition_point(|own| own.estimate.is_none());
            waiting.drain(
                failures..failures.max(waiting.len().saturating_sub(parameters.most_waiting)),
            );
            waiting.drain(..failures.saturating_sub(parameters.most_waiting));
        }
        let mut spent = self.spent;
        let mut promoted = Vec::new();
        let cost = |rung: usize| self.latest[rung].max(3 * self.latest[rung - 1]).max(1);
        while spent[1..].iter().sum::<u64>() < work {
            let open = (1..RUNGS).filter(|&rung| !self.waiting[rung - 1].is_empty());
            let Some(rung) = open.min_by_key(|&rung| spent[rung] + cost(rung)) else { break };
            let waiting = &mut self.waiting[rung - 1];
            let failures = waiting.partition_point(|own| own.estimate.is_none());
            let place = if failures > 0 && random.random_bool(parameters.failure_share) {
                failures
            } else {
                waiting.len()
            };
            promoted.push(Candidate { rung, work: cost(rung), ..waiting.remove(place - 1) });
            spent[rung] += cost(rung);
        }
        promoted
    }
}
