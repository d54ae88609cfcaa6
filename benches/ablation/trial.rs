//! Runs of one network with and without a mechanism, and whether they differ by more than chance.

use std::fmt;
use std::ops::Range;

use loopfront::internals::{self, Front, Stop};
use loopfront::{FrontPlan, Limits, Watch, Wish};
use rayon::prelude::*;
use serde_json::Value;

use crate::suite::Case;
use crate::support::{Outcome, mean};

/// A trial goes on to the next number of seeds only if some loss has reached this score.
const STAGES: [(u64, f64); 3] = [(2, 0.8), (4, 1.5), (SEEDS, f64::INFINITY)];
const SEEDS: u64 = 10;
/// Welch's t for a clear loss. With ten seeds, chance passes it once in some hundreds of tries.
const CLEAR_SCORE: f64 = 3.0;
/// Costs are compared at so many limits, spread over the front.
const LIMITS: usize = 40;
/// On a surface, they are looser than a plan by this share.
const LOOSENING: f64 = 0.01;
/// In percent. A limit that a run has no plan for counts as this much too dear.
const MOST_EXCESS: f64 = 5.0;

/// What is measured, with the least change that matters: as a difference, and as a share.
const MEASURES: [(&str, f64, f64); 3] = [
    ("Cost over the best known (%)", 0.002, 0.05),
    ("Certified gap (%)", 0.002, 0.03),
    ("Work (10⁹ units)", 0.02, 0.05),
];

#[derive(Clone, PartialEq)]
struct Sample {
    /// By limit.
    costs: Vec<f64>,
    certified_gap: f64,
    work: f64,
    is_optimal: bool,
}

/// A network's runs with every mechanism on. They are made when first needed.
pub struct Baseline<'a> {
    pub case: &'a Case,
    limits: Vec<Wish>,
    /// By limit: the least cost of any of those runs.
    best_costs: Vec<f64>,
    samples: Vec<Sample>,
}

/// The means of one measure. Lower is better.
pub struct Effect {
    pub measure: &'static str,
    pub with: f64,
    pub without: f64,
    /// Their difference over its standard error; zero if it is too small to matter.
    score: f64,
    seeds: usize,
}

impl Effect {
    pub fn is_clear_loss(&self) -> bool {
        self.seeds as u64 == SEEDS && self.score >= CLEAR_SCORE
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { measure, with, without, score, seeds } = self;
        write!(f, "{measure} {with:.3} → {without:.3} (t = {score:.1}, {seeds} seeds)")
    }
}

impl<'a> Baseline<'a> {
    pub fn new(case: &'a Case) -> Self {
        Self { case, limits: Vec::new(), best_costs: Vec::new(), samples: Vec::new() }
    }

    /// Empty if the settings change nothing on this network.
    pub fn effects_of(&mut self, off: &str) -> Outcome<Vec<Effect>> {
        if self.samples.is_empty() {
            self.measure()?;
        }
        let parameters = with_settings(self.case.parameters.clone(), off)?;
        let mut samples = Vec::new();
        let mut effects = Vec::new();
        for (seeds, least_score) in STAGES {
            let runs = self.run(&parameters, samples.len() as u64..seeds)?;
            samples.extend(runs.iter().map(|run| self.sample(run)));
            if self.samples.starts_with(&samples) {
                break;
            }
            effects = self.compare(&samples);
            if effects.iter().all(|effect| effect.score < least_score) {
                break;
            }
        }
        Ok(effects)
    }

    fn measure(&mut self) -> Outcome {
        let runs = self.run(&self.case.parameters, 0..SEEDS)?;
        self.limits = limits_over(&runs[0].front);
        self.samples = runs.iter().map(|run| self.sample(run)).collect();
        let least = |at| self.samples.iter().map(|own| own.costs[at]).fold(f64::INFINITY, f64::min);
        self.best_costs = (0..self.limits.len()).map(least).collect();
        Ok(())
    }

    fn run(&self, parameters: &Value, seeds: Range<u64>) -> Outcome<Vec<internals::Outcome>> {
        let options = internals::with_parameters(
            &self.case.options,
            serde_json::from_value(parameters.clone())?,
        );
        let with_seed = |seed: u64| {
            let mut options = options.clone();
            options.seed = seed;
            internals::solve(&self.case.network, &options, Watch::default())
        };
        // Each run has a pool of its own, so these threads must not take up a second while they wait.
        let seeds: Vec<_> = seeds.collect();
        let batches = seeds.chunks(rayon::current_num_threads());
        let runs = batches
            .flat_map(|batch| batch.par_iter().map(|&seed| with_seed(seed)).collect::<Vec<_>>());
        Ok(runs.collect::<Result<_, _>>()?)
    }

    fn sample(&self, run: &internals::Outcome) -> Sample {
        let front: &Front = &run.front;
        let cost = |&limit: &Wish| {
            let spot = front.find(&self.case.network, limit);
            spot.map_or(f64::INFINITY, |spot| front.point_at(&spot).cost)
        };
        Sample {
            costs: self.limits.iter().map(cost).collect(),
            certified_gap: front.gaps().map_or(100.0, |gaps| 100.0 * gaps.0),
            work: run.work as f64 / 1e9,
            is_optimal: run.stop == Stop::Optimal,
        }
    }

    /// In the order of [`MEASURES`].
    fn figures(&self, sample: &Sample) -> [f64; 3] {
        let excess =
            |(cost, best): (&f64, &f64)| (100.0 * (cost - best) / best.abs()).min(MOST_EXCESS);
        let excesses: Vec<_> = sample.costs.iter().zip(&self.best_costs).map(excess).collect();
        [mean(&excesses), sample.certified_gap, sample.work]
    }

    /// Work counts only where a proof ends some run. Otherwise it is just the budget.
    fn compare(&self, samples: &[Sample]) -> Vec<Effect> {
        let has_proofs = self.samples.iter().chain(samples).any(|own| own.is_optimal);
        let effect =
            |(index, &(measure, least_change, least_share)): (usize, &(&'static str, f64, f64))| {
                let of = |samples: &[Sample]| {
                    samples.iter().map(|own| self.figures(own)[index]).collect::<Vec<_>>()
                };
                let [with, without] = [of(&self.samples), of(samples)];
                let change = mean(&without) - mean(&with);
                let matters = change.abs() > least_change.max(least_share * mean(&with).abs());
                let error = (squared_error(&with) + squared_error(&without)).sqrt();
                let score = if matters { change / error } else { 0.0 };
                Effect {
                    measure,
                    with: mean(&with),
                    without: mean(&without),
                    score,
                    seeds: samples.len(),
                }
            };
        MEASURES.iter().enumerate().take(if has_proofs { 3 } else { 2 }).map(effect).collect()
    }
}

/// Each is a little looser than a plan of the front, so that it favours no run for hitting a step.
fn limits_over(front: &Front) -> Vec<Wish> {
    let points = front.points();
    if front.measure.is_surface() {
        let loosened = |plan: &FrontPlan| {
            let mut limits = Limits::default();
            limits.max_delay = Some(plan.delay() + LOOSENING * points[0].impact);
            limits.max_co2 = Some(plan.co2() + LOOSENING * plan.co2().abs());
            Wish::Within(limits)
        };
        return front.plans.iter().step_by(points.len().div_ceil(LIMITS)).map(loosened).collect();
    }
    let halfway_to_slower = |at: usize| {
        let own = points[at].impact;
        Wish::MaxDelay(own + 0.5 * (points[at.saturating_sub(1)].impact - own) + 1e-6 * own)
    };
    internals::spread(&points, 0, LIMITS).into_iter().map(halfway_to_slower).collect()
}

/// Of their mean.
fn squared_error(values: &[f64]) -> f64 {
    let centre = mean(values);
    let count = values.len() as f64;
    values.iter().map(|value| (value - centre) * (value - centre)).sum::<f64>()
        / (count * (count - 1.0))
}

fn with_settings(mut parameters: Value, settings: &str) -> Outcome<Value> {
    for setting in settings.split_whitespace() {
        let parts =
            setting.split_once('=').and_then(|(name, value)| Some((name.split_once('.')?, value)));
        let ((group, field), value) = parts.ok_or("write a setting as in walks.dive_share=0")?;
        parameters[group][field] = serde_json::from_str(value)?;
    }
    Ok(parameters)
}
