//! The Lagrangian dual under one pricing, raised by the volume algorithm (Barahona and Anbil, 2000).
//!
//! Each step goes from the best multipliers so far along a running mean of the subgradients, by a
//! share of the way that would reach the best known plan's value if the function were linear.

use std::sync::Arc;

use crate::bound::{Cut, Relaxation};
use crate::designs::Space;
use crate::formulation::Levels;
use crate::lp::BoundingLine;
use crate::lp::routing::{Pricing, Verdict};
use crate::parameters::Duals;
use crate::trace::{Job, Start};

/// How long the steps are.
#[derive(Clone, Copy)]
struct Pace {
    /// The share of the way to the target that a step tries to go.
    stride: f64,
    /// The most weight that a new subgradient gets in the mean.
    recency: f64,
}

const FIRST_PACE: Pace = Pace { stride: 0.1, recency: 0.3 };
const GUESSED_PACE: Pace = Pace { stride: 0.05, recency: 0.15 };
const REVIVED_PACE: Pace = Pace { stride: 0.3, recency: 0.05 };
const RESUMED_PACE: Pace = Pace { stride: 0.2, recency: 0.3 };
/// Below this stride a dual is finished.
const LEAST_PACE: Pace = Pace { stride: 2e-4, recency: 0.003 };
const SLACKENING: Pace = Pace { stride: 0.66, recency: 0.85 };

/// Raise the dual at this index towards `target`, the value of the best design known for it.
pub struct BoundTask {
    pub index: usize,
    pub best: Start,
    pub target: f64,
    pub quota: u64,
}

/// The dual after such a task, and the cut of its best multipliers.
pub struct RaisedDual {
    pub index: usize,
    pub dual: Dual,
    pub cut: Option<Arc<Cut>>,
}

#[derive(Clone)]
pub struct Dual {
    pub pricing: Pricing,
    /// No plan is worth less under this pricing.
    pub bound: f64,
    /// Designs that the relaxation chose lately; walks copy regions from them.
    pub designs: Vec<Arc<Levels>>,
    /// The best multipliers so far, and the running mean of the subgradients.
    centre: Vec<f64>,
    direction: Vec<f64>,
    /// Multipliers to begin with, if any are known.
    guesses: Vec<Vec<f64>>,
    pace: Pace,
    failures: u32,
    /// Whether it has tried the [amortised](super::amortised) multipliers.
    has_amortised: bool,
    pub steps: u64,
}

pub fn raise_bound(
    job: &mut Job<'_, '_>,
    space: &Space<'_>,
    task: &BoundTask,
    duals: &[Dual],
) -> RaisedDual {
    let parameters = &space.parameters.duals;
    let mut dual = duals[task.index].clone();
    let mut relaxation = Relaxation::new(space, dual.pricing);
    if dual.centre.is_empty() && !dual.begin(job, &mut relaxation, duals, &task.best) {
        dual.pace.stride = 0.0;
    }
    let mut trial = Vec::new();
    while relaxation.meter.work() < task.quota && !dual.is_finished() && !job.is_stopped() {
        dual.step(&mut relaxation, &mut trial, task.target);
        if dual.is_stuck(task.target, parameters) {
            dual.has_amortised = true;
            let guess = relaxation.amortised_multipliers(&job.halt());
            if guess.is_some_and(|guess| dual.try_guess(&mut relaxation, guess)) {
                dual.pace = GUESSED_PACE;
            }
        }
        if dual.steps.is_multiple_of(parameters.steps_per_design) {
            dual.designs.truncate(parameters.most_designs - 1);
            dual.designs.insert(0, Arc::new(relaxation.levels()));
        }
    }
    let has_cut = !dual.centre.is_empty() && !job.is_stopped();
    if has_cut {
        relaxation.evaluate(&mut dual.centre);
    }
    job.meter.absorb(&mut relaxation.meter);
    RaisedDual { index: task.index, dual, cut: has_cut.then(|| Arc::new(relaxation.cut)) }
}

impl Dual {
    pub fn new(pricing: Pricing) -> Self {
        Self {
            pricing,
            bound: f64::NEG_INFINITY,
            designs: Vec::new(),
            centre: Vec::new(),
            direction: Vec::new(),
            guesses: Vec::new(),
            pace: FIRST_PACE,
            failures: 0,
            has_amortised: false,
            steps: 0,
        }
    }

    pub fn from_guesses(pricing: Pricing, guesses: Vec<Vec<f64>>) -> Self {
        Self { guesses, pace: GUESSED_PACE, ..Self::new(pricing) }
    }

    pub fn line(&self) -> BoundingLine {
        BoundingLine { pricing: self.pricing, value: self.bound }
    }

    pub fn centre(&self) -> &[f64] {
        &self.centre
    }

    pub fn is_finished(&self) -> bool {
        self.pace.stride < LEAST_PACE.stride
    }

    pub fn revive(&mut self) {
        self.pace = REVIVED_PACE;
    }

    /// The dual whose pricing is nearest to this one by ratio, of those that have begun.
    pub fn nearest(duals: &[Self], pricing: Pricing) -> Option<&Self> {
        let figure = |pricing: Pricing| {
            let ban = if pricing.most_delay.is_finite() { pricing.most_delay } else { 0.0 };
            libm::log((pricing.weight + ban).max(f64::MIN_POSITIVE))
        };
        let distance = |dual: &Self| (figure(dual.pricing) - figure(pricing)).abs();
        duals
            .iter()
            .filter(|dual| dual.steps > 0)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Starts from the best of its guesses. With none, those are the best design's prices and a
    /// neighbour's multipliers.
    pub fn begin(
        &mut self,
        job: &mut Job<'_, '_>,
        relaxation: &mut Relaxation<'_>,
        others: &[Self],
        best: &Start,
    ) -> bool {
        if self.guesses.is_empty() {
            job.restart(&Start { pricing: self.pricing, ..best.clone() });
            if job.route(&best.levels, self.pricing, f64::INFINITY) != Verdict::Optimal {
                return false;
            }
            let may_borrow = job.setting.parameters.duals.starts_from_neighbour;
            let nearest = Self::nearest(others, self.pricing).filter(|_| may_borrow);
            self.guesses.extend(
                nearest
                    .map(|other| relaxation.reweighted(&other.centre, other.pricing, job.router)),
            );
            self.guesses.push(relaxation.multipliers_from(job.router));
        }
        for multipliers in std::mem::take(&mut self.guesses) {
            self.try_guess(relaxation, multipliers);
        }
        !self.centre.is_empty()
    }

    /// Moves to some multipliers if they are better, and tells whether they were.
    fn try_guess(&mut self, relaxation: &mut Relaxation<'_>, mut multipliers: Vec<f64>) -> bool {
        relaxation.clamp(&mut multipliers);
        let value = relaxation.evaluate(&mut multipliers);
        let is_better = value > self.bound;
        if is_better {
            self.bound = value;
            self.centre = multipliers;
            self.direction.clone_from(&relaxation.gradient);
        }
        is_better
    }

    /// Whether its first steps have left it so far from its target that a new start may do better.
    fn is_stuck(&self, target: f64, parameters: &Duals) -> bool {
        !self.has_amortised
            && (self.steps >= parameters.steps_to_be_stuck || self.is_finished())
            && target - self.bound > parameters.stuck_gap * target.abs()
    }

    /// Goes on from the same multipliers after the relaxation has changed.
    pub fn resume(&mut self, relaxation: &mut Relaxation<'_>) {
        self.bound = relaxation.evaluate(&mut self.centre);
        self.pace = RESUMED_PACE;
    }

    pub fn step(&mut self, relaxation: &mut Relaxation<'_>, trial: &mut Vec<f64>, target: f64) {
        let parameters = &relaxation.space.parameters.duals;
        self.steps += 1;
        let length = self.squared_length(relaxation);
        let distance = target - self.bound;
        if length <= 1e-18 || distance <= 1e-9 * target.abs() || !distance.is_finite() {
            self.pace.stride = 0.0;
            return;
        }
        let size = self.pace.stride * distance / length;
        trial.clear();
        trial.extend(self.centre.iter().zip(&self.direction).zip(&relaxation.freedoms).map(
            |((at, towards), freedom)| {
                (at + size * freedom.scale * towards).clamp(freedom.range[0], freedom.range[1])
            },
        ));
        let value = relaxation.evaluate(trial);
        let agreement = self.blend_in_gradient(relaxation, length);
        if value > self.bound {
            std::mem::swap(&mut self.centre, trial);
            self.bound = value;
            self.failures = 0;
            if agreement >= 0.0 {
                self.pace.stride =
                    (self.pace.stride * parameters.growth).min(parameters.most_stride);
            }
        } else if self.failures + 1 < parameters.patience {
            self.failures += 1;
        } else {
            self.failures = 0;
            self.pace.stride *= SLACKENING.stride;
            self.pace.recency = (self.pace.recency * SLACKENING.recency).max(LEAST_PACE.recency);
        }
    }

    /// Of the direction, without the multipliers that it would push out of their range.
    fn squared_length(&self, relaxation: &Relaxation<'_>) -> f64 {
        let entries = self.centre.iter().zip(&self.direction).zip(&relaxation.freedoms);
        let squares = entries.map(|((&at, &towards), freedom)| {
            let is_blocked = (at <= freedom.range[0] && towards < 0.0)
                || (at >= freedom.range[1] && towards > 0.0);
            if is_blocked { 0.0 } else { freedom.scale * towards * towards }
        });
        squares.sum()
    }

    /// Gives the new subgradient the share that makes the mean shortest, within limits. Returns
    /// their inner product.
    fn blend_in_gradient(&mut self, relaxation: &Relaxation<'_>, length: f64) -> f64 {
        let mut agreement = 0.0;
        let mut own_length = 0.0;
        for ((freedom, old), new) in
            relaxation.freedoms.iter().zip(&self.direction).zip(&relaxation.gradient)
        {
            agreement += freedom.scale * old * new;
            own_length += freedom.scale * new * new;
        }
        let shortest =
            (length - agreement) / (length + own_length - 2.0 * agreement).max(f64::MIN_POSITIVE);
        let share = shortest.clamp(self.pace.recency / 2.0, self.pace.recency);
        self.direction
            .iter_mut()
            .zip(&relaxation.gradient)
            .for_each(|(old, new)| *old += share * (new - *old));
        agreement
    }
}
