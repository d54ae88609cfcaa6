//! Runs a study's jobs side by side, each on one thread so that equal seconds are equal effort.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::definition::Job;
use super::store::{Moment, Saved, Store};
use crate::bound::{Relaxed, relaxed_cost};
use crate::error::{Failure, Result};
use crate::method::{Options, Progress, Watch};
use crate::model::Network;
use crate::solve::{Outcome, on_threads, search};

/// A front is noted again once the evaluations have grown by this factor.
const HISTORY_GROWTH: f64 = 1.1;
/// So many of its points are noted, with two objectives and with three.
const HISTORY_POINTS: usize = 60;
const HISTORY_POINTS_OF_SURFACE: usize = 400;

/// Runs and saves the jobs that the store lacks, and tells `on_done` of each job and whether it
/// had to run. After an interrupt it saves nothing more.
pub fn run_missing(
    mut jobs: Vec<Job>,
    networks: &[&Network],
    store: &Store,
    threads: usize,
    interrupt: &AtomicBool,
    on_done: &(dyn Fn(&Job, bool) + Sync),
) -> Result<()> {
    // The largest start first, so that the threads end together.
    jobs.reverse();
    jobs.sort_by_key(|job| networks[job.instance].lanes.len());
    let queue = Mutex::new(jobs);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let work = || {
        while let Some(job) = next().filter(|_| !interrupt.load(Ordering::Relaxed)) {
            let is_missing = store.load(&job).is_none_or(|saved| {
                let has_more_time = |tried| job.time_limit.is_none_or(|limit| limit > tried);
                saved.cut_short_at.is_some_and(has_more_time)
            });
            if is_missing {
                let saved = perform(&job, networks[job.instance], interrupt)?;
                if interrupt.load(Ordering::Relaxed) {
                    break;
                }
                store.save(&job, &saved)?;
            }
            on_done(&job, is_missing);
        }
        Ok(())
    };
    // Plain threads: a rayon worker that waits for its run would take up another meanwhile.
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..threads).map(|_| scope.spawn(|| on_threads(Some(1), work))).collect();
        workers.into_iter().try_for_each(|worker| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })
}

fn perform(job: &Job, network: &Network, interrupt: &AtomicBool) -> Result<Saved> {
    match &job.options {
        Some(options) => run(network, options, interrupt),
        None => Ok(match relaxed_cost(network, job.time_limit, interrupt) {
            Relaxed::Cost(cost) => Saved { lp_bound: Some(cost), ..Saved::default() },
            Relaxed::Stopped => Saved { cut_short_at: job.time_limit, ..Saved::default() },
            Relaxed::Unknown => Saved::default(),
        }),
    }
}

fn run(network: &Network, options: &Options, interrupt: &AtomicBool) -> Result<Saved> {
    let watch = Watch { interrupt: Some(interrupt), ..Watch::default() };
    let seconds = || watch.started.elapsed().as_secs_f64();
    let is_surface = options.measure().is_surface();
    let most = if is_surface { HISTORY_POINTS_OF_SURFACE } else { HISTORY_POINTS };
    let saved = Mutex::new(Saved::default());
    let listener = |progress: &Progress<'_>| {
        let mut saved = saved.lock().unwrap_or_else(PoisonError::into_inner);
        let evaluations = progress.evaluations;
        saved.evaluations = evaluations;
        if saved
            .history
            .last()
            .is_none_or(|last| evaluations as f64 > HISTORY_GROWTH * last.evaluations as f64)
        {
            let thinned = progress.front.iter().step_by(progress.front.len().div_ceil(most).max(1));
            saved.history.push(Moment {
                evaluations,
                seconds: seconds(),
                front: thinned.chain(progress.front.last()).copied().collect(),
            });
        }
    };
    let outcome = search(network, options, Watch { listener: Some(&listener), ..watch });
    let saved =
        Saved { seconds: seconds(), ..saved.into_inner().unwrap_or_else(PoisonError::into_inner) };
    match outcome {
        Ok(Outcome { front, evaluations, .. }) if is_surface => {
            let mut families = front.curve(network).blendable_sets();
            families.retain(|places| places.len() > 1);
            Ok(Saved { front: front.surface_points(), families, evaluations, ..saved })
        }
        Ok(Outcome { front, evaluations, .. }) => {
            let blends = (0..front.plans.len()).filter(|&at| front.blends_with_next(network, at));
            let points = front.points().into_iter().map(Into::into).collect();
            Ok(Saved { front: points, blends: blends.collect(), evaluations, ..saved })
        }
        Err(Failure::NoPlan(_)) => Ok(saved),
        Err(Failure::Other(error)) => Err(error),
    }
}
