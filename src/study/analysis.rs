//! Indicators for each run, and tests between the algorithms.

use rayon::prelude::*;

use super::comparison::{Comparison, compare_all};
use super::definition::{Study, Subject};
use super::statistics::Spread;
use super::store::{Saved, Store};
use crate::error::{Error, Result};
use crate::front::indicators::{additive_epsilon, hypervolume, igd_plus, non_dominated};
use crate::front::surface::{Blending, Family, Grid, SurfacePoint};
use crate::method::Options;

/// In each objective, on the scale on which all runs of an instance span 0 to 1.
pub const REFERENCE: f64 = 1.1;
/// A curve counts as points this far apart, on that scale.
const BLEND_STEP: f64 = 0.002;
/// A surface counts as its rows, and its cheapest blends at so many limits on delay and on CO2.
const BLEND_GRID: [usize; 2] = [60, 30];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    Hypervolume,
    IgdPlus,
    Epsilon,
    FrontSize,
    LeastCost,
    LeastDelay,
    /// With three objectives.
    LeastCo2,
    /// Of the least cost over the LP bound, in percent.
    LpGap,
    /// Of the least cost over the least of any run, in percent.
    Error,
    Evaluations,
    Seconds,
}

pub struct Scored {
    /// `None` for another tool's front.
    pub seed: Option<u64>,
    /// Its points, with blends filled in.
    pub front: Vec<SurfacePoint>,
    /// Its points as they were found.
    pub points: Vec<SurfacePoint>,
    /// Some moments of the run, the last at its end.
    pub effort: Vec<Effort>,
    values: [Option<f64>; Metric::ALL.len()],
}

/// What a run had spent and reached at one moment.
#[derive(Clone, Copy)]
pub struct Effort {
    pub evaluations: f64,
    pub seconds: f64,
    pub hypervolume: f64,
    pub least_cost: Option<f64>,
}

/// An algorithm with a setting, or another tool's front, on one instance.
pub struct Entrant {
    pub algorithm: String,
    pub setting: String,
    /// `None` for another tool's front.
    pub options: Option<Options>,
    pub runs: Vec<Scored>,
}

/// All entrants on one instance.
pub struct Arena<'a> {
    pub subject: &'a Subject,
    /// The least and the most of each objective over all runs.
    pub ranges: [SurfacePoint; 2],
    /// Of the hypervolume, on the scale of those ranges.
    reference: SurfacePoint,
    pub lp_bound: Option<f64>,
    /// The time limit stopped the search for the LP bound.
    pub is_lp_cut_short: bool,
    pub entrants: Vec<Entrant>,
    pub comparisons: Vec<Comparison>,
}

pub struct Analysis<'a> {
    pub study: &'a Study,
    pub arenas: Vec<Arena<'a>>,
}

impl Metric {
    const ALL: [Self; 11] = [
        Self::Hypervolume,
        Self::IgdPlus,
        Self::Epsilon,
        Self::FrontSize,
        Self::LeastCost,
        Self::LeastDelay,
        Self::LeastCo2,
        Self::LpGap,
        Self::Error,
        Self::Evaluations,
        Self::Seconds,
    ];

    pub fn name(self) -> &'static str {
        [
            "hypervolume",
            "igd_plus",
            "epsilon_additive",
            "front_size",
            "least_cost",
            "least_delay",
            "least_co2",
            "lp_gap_percent",
            "error_percent",
            "evaluations",
            "seconds",
        ][self as usize]
    }
}

impl Scored {
    pub fn get(&self, metric: Metric) -> Option<f64> {
        self.values[metric as usize]
    }

    /// Higher is better, and a run with no plan is worst. Rounding noise makes no difference.
    pub(super) fn merit(&self, metric: Metric) -> f64 {
        let rounded = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
        self.get(metric).map_or(-f64::MAX, |value| {
            rounded(if metric == Metric::Hypervolume { value } else { -value })
        })
    }
}

impl Entrant {
    pub fn label(&self) -> String {
        format!("{} {}", self.algorithm, self.setting).trim_end().into()
    }

    fn minimises_cost_only(&self) -> bool {
        self.options.as_ref().is_some_and(|options| options.algorithm.minimises_cost_only())
    }

    /// The mean over the runs, such that higher is better. A run with no plan makes it the worst.
    pub fn mean_merit(&self, metric: Metric) -> f64 {
        let count = self.runs.len() as f64;
        let mut merits: Vec<_> = self.runs.iter().map(|run| run.merit(metric) / count).collect();
        // In order, so that the same results under other seeds give the very same mean.
        merits.sort_by(f64::total_cmp);
        merits.iter().sum::<f64>().max(-f64::MAX)
    }

    pub fn spread(&self, metric: Metric) -> Option<Spread> {
        Spread::of(&self.runs.iter().filter_map(|run| run.get(metric)).collect::<Vec<_>>())
    }
}

impl<'a> Analysis<'a> {
    pub fn new(study: &'a Study, store: &Store) -> Result<Self> {
        let arenas = (0..study.instances.len())
            .into_par_iter()
            .map(|instance| Arena::new(study, instance, store));
        Ok(Self { study, arenas: arenas.collect::<Result<_>>()? })
    }

    /// Those that its tables have.
    pub fn metrics(&self) -> Vec<Metric> {
        let has_co2 = self.study.measure().is_surface();
        Metric::ALL.into_iter().filter(|&metric| metric != Metric::LeastCo2 || has_co2).collect()
    }

    /// What tells two entrants apart: least cost where either heeds nothing else, or all else is equal.
    pub fn deciding_metric(&self, entrants: &[usize]) -> Metric {
        let is_flat = |arena: &Arena<'_>| {
            arena.ranges[0].limits() == arena.ranges[1].limits()
                || entrants.iter().any(|&at| arena.entrants[at].minimises_cost_only())
        };
        if self.arenas.iter().all(is_flat) { Metric::LeastCost } else { Metric::Hypervolume }
    }
}

impl<'a> Arena<'a> {
    fn new(study: &'a Study, instance: usize, store: &Store) -> Result<Self> {
        let load = |run| {
            let job = study.job(instance, run);
            store.load(&job).ok_or_else(|| {
                Error::Failed(format!(
                    "the result {} has gone missing. Run the study again.",
                    job.file
                ))
            })
        };
        let mut saved: Vec<Vec<(Option<u64>, Saved)>> = Vec::new();
        let mut entrants = Vec::new();
        for contender in &study.algorithms {
            saved.push(
                study
                    .seeds
                    .iter()
                    .map(|&seed| Ok((Some(seed), load(Some((contender, seed)))?)))
                    .collect::<Result<_>>()?,
            );
            let algorithm = contender.options.algorithm;
            entrants.push(Entrant {
                algorithm: algorithm.name().into(),
                setting: contender.setting.clone(),
                options: Some(contender.options.clone()),
                runs: Vec::new(),
            });
        }
        for outside in &study.fronts {
            saved.push(vec![(
                None,
                Saved { front: non_dominated(outside.points.iter().copied()), ..Saved::default() },
            )]);
            entrants.push(Entrant {
                algorithm: outside.name.clone(),
                setting: String::new(),
                options: None,
                runs: Vec::new(),
            });
        }
        let all = || saved.iter().flatten().map(|(_, saved)| saved);
        let ranges = SurfacePoint::ranges(all().flat_map(|saved| saved.front.iter().copied()));
        // With two objectives, a volume of this height is the area.
        let height = if study.measure().is_surface() { REFERENCE } else { 1.0 };
        let bound = load(None)?;
        let mut arena = Self {
            subject: &study.instances[instance],
            ranges: ranges.unwrap_or_default(),
            reference: SurfacePoint { cost: REFERENCE, delay: REFERENCE, co2: height },
            lp_bound: bound.lp_bound,
            is_lp_cut_short: bound.cut_short_at.is_some(),
            entrants,
            comparisons: Vec::new(),
        };
        let best = arena.scaled(&non_dominated(all().flat_map(|saved| arena.blended(saved))));
        for (index, runs) in saved.iter().enumerate() {
            arena.entrants[index].runs =
                runs.par_iter().map(|(seed, saved)| arena.score(*seed, saved, &best)).collect();
        }
        arena.comparisons = [Metric::Hypervolume, Metric::LeastCost]
            .into_iter()
            .flat_map(|metric| compare_all(&arena.entrants, metric))
            .collect();
        Ok(arena)
    }

    fn scaled(&self, points: &[SurfacePoint]) -> Vec<SurfacePoint> {
        points.iter().map(|&point| point.scaled(self.ranges)).collect()
    }

    fn blended(&self, saved: &Saved) -> Vec<SurfacePoint> {
        let mut points = saved.front.clone();
        for (slow, fast) in
            saved.blends.iter().filter_map(|&at| saved.front.get(at).zip(saved.front.get(at + 1)))
        {
            let [a, b] = [*slow, *fast].map(|point| point.scaled(self.ranges));
            let steps = ((b.cost - a.cost).max(a.delay - b.delay) / BLEND_STEP).ceil();
            let between =
                |step: usize| slow.without_co2().towards(fast.without_co2(), step as f64 / steps);
            points.extend((1..steps as usize).map(between).map(SurfacePoint::from));
        }
        let family = |places: &Vec<usize>| {
            Family::new(
                Blending::Linear,
                places.iter().filter_map(|&at| saved.front.get(at).copied()),
            )
        };
        let families: Vec<_> = saved.families.iter().map(family).collect();
        let [columns, height] = BLEND_GRID;
        points.extend(Grid::over(&families, columns, height).met().map(|(_, best)| best.point));
        non_dominated(points)
    }

    /// The hypervolume of a front on the way. Its plans must not count as at the origin in an
    /// objective in which all final plans agree.
    fn early_hypervolume(&self, front: &[SurfacePoint]) -> f64 {
        let [least, most] = self.ranges.map(SurfacePoint::figures);
        let has_place = |point: &SurfacePoint| {
            (0..3).all(|at| most[at] > least[at] || point.figures()[at] <= most[at])
        };
        let placed: Vec<_> = front.iter().copied().filter(has_place).collect();
        hypervolume(&self.scaled(&placed), self.reference)
    }

    fn score(&self, seed: Option<u64>, saved: &Saved, best: &[SurfacePoint]) -> Scored {
        let front = self.blended(saved);
        let scaled = self.scaled(&front);
        let volume = hypervolume(&scaled, self.reference);
        let least_cost = front.first().map(|point| point.cost);
        let above = |floor: Option<f64>| {
            least_cost
                .zip(floor)
                .map(|(cost, floor)| 100.0 * (cost - floor) / floor.abs())
                .filter(|gap| gap.is_finite())
        };
        let values = Metric::ALL.map(|metric| match metric {
            Metric::Hypervolume => Some(volume),
            Metric::IgdPlus => igd_plus(&scaled, best),
            Metric::Epsilon => additive_epsilon(&scaled, best),
            Metric::FrontSize => Some(saved.front.len() as f64),
            Metric::LeastCost => least_cost,
            Metric::LeastDelay => front.iter().map(|point| point.delay).reduce(f64::min),
            Metric::LeastCo2 => front.iter().map(|point| point.co2).reduce(f64::min),
            Metric::LpGap => above(self.lp_bound),
            Metric::Error => above(Some(self.ranges[0].cost)),
            Metric::Evaluations => seed.map(|_| saved.evaluations as f64),
            Metric::Seconds => seed.map(|_| saved.seconds),
        });
        let history = saved.history.iter().map(|moment| Effort {
            evaluations: moment.evaluations as f64,
            seconds: moment.seconds,
            hypervolume: self.early_hypervolume(&moment.front),
            least_cost: moment.front.iter().map(|point| point.cost).reduce(f64::min),
        });
        let end = seed.map(|_| Effort {
            evaluations: saved.evaluations as f64,
            seconds: saved.seconds,
            hypervolume: volume,
            least_cost,
        });
        let effort = history.chain(end).collect();
        Scored { seed, front, points: saved.front.clone(), effort, values }
    }
}
