//! When a search must stop, and how it tells of its progress.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Options;
use crate::front::surface::SurfacePoint;
use crate::model::{Network, Role};

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// It ran its generations.
    Generations,
    /// Too many generations passed without improvement.
    Stalled,
    /// It used up its evaluations.
    Evaluations,
    /// It did its counted work.
    Work,
    /// It proved its front optimal.
    Optimal,
    /// It proved the gap that was asked for.
    Gap,
    /// It went through all its delay limits.
    Swept,
    /// It traced the one design that it was given.
    Evaluated,
    TimeLimit,
    /// By Ctrl-C or a termination signal.
    Interrupted,
}

/// A search's state, as it reports it from time to time.
pub struct Progress<'a> {
    pub(crate) done: f64,
    pub(crate) evaluations: u64,
    pub(crate) front: &'a [SurfacePoint],
}

impl Progress<'_> {
    /// From 0 to 1.
    pub fn done(&self) -> f64 {
        self.done
    }

    /// The plans that have been decoded or routed.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The cost and the delay, or CO2, of each plan so far. Work that traces no front has none.
    pub fn front(&self) -> impl Iterator<Item = (f64, f64)> {
        self.front.iter().map(|point| (point.cost, point.delay))
    }
}

/// How a caller follows and stops a search. A time limit counts from when this is made.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    pub(crate) started: Instant,
    pub(crate) interrupt: Option<&'a AtomicBool>,
    pub(crate) listener: Option<&'a (dyn Fn(&Progress<'_>) + Sync)>,
    /// Whether the run will be written to disk within the time limit.
    pub(crate) will_write: bool,
}

impl<'a> Watch<'a> {
    /// The search calls this between its rounds, on one of its own threads.
    #[must_use]
    pub fn on_progress(self, listener: &'a (dyn Fn(&Progress<'_>) + Sync)) -> Self {
        Self { listener: Some(listener), ..self }
    }

    /// Once this is set, the search soon ends with the best that it has.
    #[must_use]
    pub fn stop_when(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Tells the listener how far work has come that has no front of its own.
    pub(crate) fn report(&self, done: f64) {
        self.listener.inspect(|listener| listener(&Progress { done, evaluations: 0, front: &[] }));
    }
}

impl Default for Watch<'_> {
    fn default() -> Self {
        Self { started: Instant::now(), interrupt: None, listener: None, will_write: false }
    }
}

/// The budgets of one search.
pub struct Control<'a> {
    watch: Watch<'a>,
    time_limit: Option<f64>,
    evaluations: Option<u64>,
    /// The front is thinned to so many plans.
    pub most_plans: usize,
    /// Seconds to hold back for what follows the search: in any case, and for each plan.
    reserve: (f64, f64),
}

// About twice what was measured, so that a busy machine still ends in time.
const CHECKING_SECONDS_PER_FLOW: f64 = 1e-7;
const WRITING_SECONDS_PER_FLOW: f64 = 4e-7;
const WRITING_SECONDS_PER_LANE: f64 = 1e-6;
const WRITING_SECONDS: f64 = 0.1;
const REPORT_SECONDS_PER_FLOW: f64 = 2e-5;

impl<'a> Control<'a> {
    pub fn new(network: &Network, options: &Options, watch: Watch<'a>) -> Self {
        let cells = network.products.len() * network.blocks().len();
        let flows =
            (cells * (network.sites.len() + network.with_role(Role::Customer).count())) as f64;
        let reserve = if watch.will_write {
            let always = WRITING_SECONDS
                + WRITING_SECONDS_PER_LANE * network.lanes.len() as f64
                + REPORT_SECONDS_PER_FLOW * flows;
            (always, flows * (CHECKING_SECONDS_PER_FLOW + WRITING_SECONDS_PER_FLOW))
        } else {
            (0.0, flows * CHECKING_SECONDS_PER_FLOW)
        };
        Self {
            watch,
            time_limit: options.time_limit,
            evaluations: options.tuning.evaluations,
            most_plans: options.max_plans.unwrap_or(usize::MAX),
            reserve,
        }
    }

    pub fn is_interrupted(&self) -> bool {
        self.watch.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The seconds from the start to the end of the search, if a front of this size must still be written.
    fn search_seconds(&self, plans: usize) -> Option<f64> {
        let limit = self.time_limit?;
        let reserve =
            0.01 * limit + self.reserve.0 + self.reserve.1 * plans.min(self.most_plans) as f64;
        Some((limit - reserve).max(0.3 * limit))
    }

    /// The share of the search time that is used.
    pub fn time_used(&self, plans: usize) -> Option<f64> {
        Some(self.watch.started.elapsed().as_secs_f64() / self.search_seconds(plans)?)
    }

    pub fn seconds_left(&self, plans: usize) -> Option<f64> {
        Some(self.search_seconds(plans)? - self.watch.started.elapsed().as_secs_f64())
    }

    /// The budgets for a first part of the search, which may take a share of the time that is left.
    pub fn within(&self, share: f64) -> Self {
        let elapsed = self.watch.started.elapsed().as_secs_f64();
        let end = |seconds: f64| elapsed + share * (seconds - elapsed).max(0.0);
        Self { time_limit: self.search_seconds(0).map(end), reserve: (0.0, 0.0), ..*self }
    }

    /// For a step that reports nothing, counts for itself and keeps so many plans. Its clock starts
    /// now.
    pub fn for_step(
        &self,
        seconds: Option<f64>,
        evaluations: Option<u64>,
        most_plans: usize,
    ) -> Self {
        Self {
            watch: Watch { started: Instant::now(), listener: None, ..self.watch },
            time_limit: seconds.map(|seconds| seconds.max(1e-6)),
            evaluations,
            most_plans,
            reserve: (0.0, 0.0),
        }
    }

    /// The reason to stop now, if there is one.
    pub fn stop(&self, evaluations: u64, plans: usize) -> Option<Stop> {
        if self.is_interrupted() {
            Some(Stop::Interrupted)
        } else if self.evaluations.is_some_and(|most| evaluations >= most) {
            Some(Stop::Evaluations)
        } else {
            self.time_used(plans).is_some_and(|used| used >= 1.0).then_some(Stop::TimeLimit)
        }
    }

    /// Whether the clock or a signal ends the work, when a front of this size must still be written.
    pub fn is_due(&self, plans: usize) -> bool {
        self.stop(0, plans).is_some()
    }

    /// Whether work that follows the search must end too. It gets what the reserve has to spare.
    pub fn is_overdue(&self, plans: usize) -> bool {
        let ends = self.time_limit.zip(self.search_seconds(plans));
        let elapsed = self.watch.started.elapsed().as_secs_f64();
        self.is_interrupted() || ends.is_some_and(|(all, search)| elapsed > (all + search) / 2.0)
    }

    /// How many of `wanted` more evaluations the budget allows.
    pub fn affordable(&self, evaluations: u64, wanted: usize) -> usize {
        self.evaluations_left(evaluations).unwrap_or(u64::MAX).min(wanted as u64) as usize
    }

    pub fn evaluations_left(&self, evaluations: u64) -> Option<u64> {
        self.evaluations.map(|most| most.saturating_sub(evaluations))
    }

    /// Takes the share of the algorithm's own budget that is used, and gives that of the tightest.
    pub fn report(&self, done: f64, evaluations: u64, front: &[SurfacePoint]) -> f64 {
        let counted = self.evaluations.map(|most| evaluations as f64 / most as f64);
        let done =
            counted.into_iter().chain(self.time_used(front.len())).fold(done, f64::max).min(1.0);
        self.watch.listener.inspect(|listener| listener(&Progress { done, evaluations, front }));
        done
    }

    /// The same clock, for a step within the search that reports nothing and counts for itself.
    pub fn aside(&self) -> Self {
        Self { watch: Watch { listener: None, ..self.watch }, evaluations: None, ..*self }
    }
}
