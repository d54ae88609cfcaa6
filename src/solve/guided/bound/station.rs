//! The bound under one pricing, raised by the volume algorithm (Barahona and Anbil, 2000).

use std::sync::Arc;

use super::Relaxation;
use crate::solve::guided::job::{Job, Start};
use crate::solve::guided::space::Levels;
use crate::solve::routing::{Pricing, Verdict};

const LEAST_STRIDE: f64 = 2e-4;
/// The stride grows after a good step, and shrinks after `PATIENCE` bad ones.
const GROWTH: f64 = 1.3;
const PATIENCE: u32 = 6;

#[derive(Clone)]
pub struct Station {
    pub pricing: Pricing,
    /// No plan is worth less under this pricing.
    pub bound: f64,
    /// Designs that the relaxation chose lately; they make good starts.
    pub designs: Vec<Arc<Levels>>,
    /// The best multipliers so far, and the running mean of the subgradients.
    centre: Vec<f64>,
    direction: Vec<f64>,
    /// The share of the way to the target that a step tries to go.
    stride: f64,
    /// The most weight that a new subgradient gets in the mean.
    memory: f64,
    failures: u32,
    pub steps: u64,
}

impl Station {
    pub fn new(pricing: Pricing) -> Self {
        let (designs, centre, direction) = Default::default();
        Self {
            pricing,
            bound: f64::NEG_INFINITY,
            designs,
            centre,
            direction,
            stride: 0.1,
            memory: 0.3,
            failures: 0,
            steps: 0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.stride < LEAST_STRIDE
    }

    pub fn revive(&mut self) {
        (self.stride, self.memory) = (0.3, 0.05);
    }

    /// Works for a quota. `best` is the best design known under this pricing, and `target` its value.
    /// A new station may start from the nearest of the `others`.
    pub fn advance(
        &mut self,
        job: &mut Job<'_, '_>,
        others: &[Self],
        best: &Start,
        target: f64,
        quota: u64,
    ) {
        let mut relaxation = Relaxation::new(job.setting.space, self.pricing);
        if self.centre.is_empty() && !self.begin(job, &mut relaxation, others, best) {
            self.stride = 0.0;
            return;
        }
        let mut trial = Vec::new();
        while relaxation.work < quota && !self.is_finished() && !job.is_stopped() {
            self.step(&mut relaxation, &mut trial, target);
            if self.steps.is_multiple_of(8) {
                self.designs.truncate(15);
                self.designs.insert(0, Arc::new(relaxation.levels.clone()));
            }
        }
        relaxation.evaluate(&mut self.centre);
        job.found.work += relaxation.work;
        job.found.cuts.push(Arc::new(relaxation.cut));
    }

    /// The station whose pricing is nearest to this one, of those that have begun.
    pub fn nearest(stations: &[Self], pricing: Pricing) -> Option<&Self> {
        let figure = |pricing: Pricing| {
            (pricing.weight + pricing.ban_above.unwrap_or(0.0)).max(f64::MIN_POSITIVE).ln()
        };
        let distance = |station: &Self| (figure(station.pricing) - figure(pricing)).abs();
        stations
            .iter()
            .filter(|station| station.steps > 0)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Starts from the best design's prices or from a neighbour's multipliers, whichever is better.
    pub(super) fn begin(
        &mut self,
        job: &mut Job<'_, '_>,
        relaxation: &mut Relaxation<'_>,
        others: &[Self],
        best: &Start,
    ) -> bool {
        job.start(&Start { pricing: self.pricing, ..best.clone() });
        if job.route(&best.levels, self.pricing, f64::INFINITY) != Verdict::Optimal {
            return false;
        }
        let own = relaxation.multipliers_from(job.router, &mut job.cutter);
        let borrowed = Self::nearest(others, self.pricing)
            .map(|other| relaxation.reweighted(&other.centre, other.pricing, job.router));
        for mut multipliers in borrowed.into_iter().chain([own]) {
            let value = relaxation.evaluate(&mut multipliers);
            if value > self.bound {
                (self.bound, self.centre, self.direction) =
                    (value, multipliers, relaxation.gradient.clone());
            }
        }
        !self.centre.is_empty()
    }

    /// Goes on from the same multipliers after the relaxation has changed.
    pub(super) fn resume(&mut self, relaxation: &mut Relaxation<'_>) {
        self.bound = relaxation.evaluate(&mut self.centre);
        (self.stride, self.memory) = (0.2, 0.3);
    }

    pub(super) fn step(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        trial: &mut Vec<f64>,
        target: f64,
    ) {
        self.steps += 1;
        trial.resize(self.centre.len(), 0.0);
        let pace = |index: usize| {
            let ([low, high], at, towards) =
                (relaxation.ranges[index], self.centre[index], self.direction[index]);
            let is_blocked = (at <= low && towards < 0.0) || (at >= high && towards > 0.0);
            if is_blocked { 0.0 } else { relaxation.paces[index] }
        };
        let length: f64 =
            (0..trial.len()).map(|index| pace(index) * self.direction[index].powi(2)).sum();
        let room = target - self.bound;
        if length <= 1e-18 || room <= 1e-9 * target.abs() || !room.is_finite() {
            self.stride = 0.0;
            return;
        }
        let size = self.stride * room / length;
        for (index, value) in trial.iter_mut().enumerate() {
            let [low, high] = relaxation.ranges[index];
            *value = (self.centre[index] + size * relaxation.paces[index] * self.direction[index])
                .clamp(low, high);
        }
        let value = relaxation.evaluate(trial);
        let (mut agreement, mut own_length) = (0.0, 0.0);
        for ((pace, old), new) in
            relaxation.paces.iter().zip(&self.direction).zip(&relaxation.gradient)
        {
            agreement += pace * old * new;
            own_length += pace * new * new;
        }
        // The share of the new subgradient that makes the mean shortest, within limits.
        let shortest =
            (length - agreement) / (length + own_length - 2.0 * agreement).max(f64::MIN_POSITIVE);
        let share = shortest.clamp(self.memory / 2.0, self.memory);
        self.direction
            .iter_mut()
            .zip(&relaxation.gradient)
            .for_each(|(old, new)| *old += share * (new - *old));
        if value > self.bound {
            std::mem::swap(&mut self.centre, trial);
            (self.bound, self.failures) = (value, 0);
            self.stride =
                if agreement >= 0.0 { (self.stride * GROWTH).min(2.0) } else { self.stride };
        } else {
            self.failures += 1;
            if self.failures >= PATIENCE {
                (self.stride, self.failures) = (self.stride * 0.66, 0);
                self.memory = (self.memory * 0.85).max(0.003);
            }
        }
    }
}
