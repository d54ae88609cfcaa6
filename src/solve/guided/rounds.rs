//! The engine's main loop.

use std::sync::{Arc, Mutex, PoisonError};

use rand::SeedableRng;
use rayon::prelude::*;

use super::agenda::{Agenda, Task};
use super::bound::Station;
use super::cut::Cutter;
use super::job::{Job, Setting, Start, Yield};
use super::search::{FINE, Search};
use super::space::Space;
use crate::front::Claim;
use crate::model::{DelayMeasure, Design};
use crate::solve::priority;
use crate::solve::routing::{Pricing, Programs, Router};
use crate::solve::{Control, Found, Options, Random, Stop, Tuning};

const TASKS_PER_ROUND: usize = 8;
/// Work is counted in units of about a nanosecond.
const WORK_PER_FLOW: f64 = 4e5;
const WORK_RANGE: [f64; 2] = [1e8, 8e10];
/// The work of one task.
const QUOTA_PER_FLOW: u64 = 600;
const LEAST_QUOTA: u64 = 1_000_000;
/// Curves are traced to this share of cost until 70% of the budget is spent.
const COARSE: f64 = 1e-3;

pub fn run(programs: &Programs<'_>, options: &Options, control: &Control<'_>) -> Found {
    let Tuning { generations, evaluations, .. } = options.tuning;
    explore(
        programs,
        options,
        control,
        options.time_limit.is_none() && generations.or(evaluations).is_none(),
    )
}

/// Stops by counted work even if the clock would allow more.
#[cfg(feature = "highs")]
pub fn run_briefly(programs: &Programs<'_>, options: &Options, control: &Control<'_>) -> Found {
    explore(programs, options, control, true)
}

/// One design's whole curve, cheapest first; nothing if it cannot be routed.
pub fn trace_design(
    programs: &Programs<'_>,
    measure: DelayMeasure,
    design: &Design,
    control: &Control<'_>,
) -> Vec<Claim> {
    let space = Space::new(programs, Some(design));
    let setting = Setting::new(&space, control, measure);
    let start = Start {
        levels: Arc::new(space.levels(design)),
        pricing: Pricing::weighted(setting.weights.least),
        hint: None,
    };
    let mut search = Search::default();
    Crew::new(&setting).work(&mut search, vec![Task::Trace(start)], FINE);
    search.claims(&setting)
}

fn explore(
    programs: &Programs<'_>,
    options: &Options,
    control: &Control<'_>,
    is_counted: bool,
) -> Found {
    let space = Space::new(programs, None);
    let setting = Setting::new(&space, control, options.delay);
    let crew = Crew::new(&setting);
    let flows: usize =
        programs.periods.iter().map(|program| program.terms.len() + program.arcs.len()).sum();
    let budget = (WORK_PER_FLOW * flows as f64).clamp(WORK_RANGE[0], WORK_RANGE[1]);
    let size = options
        .time_limit
        .map_or(TASKS_PER_ROUND, |_| TASKS_PER_ROUND.max(2 * rayon::current_num_threads()));
    let quota = (QUOTA_PER_FLOW * flows as u64).max(LEAST_QUOTA);
    let mut agenda =
        Agenda { setting: &setting, random: Random::seed_from_u64(options.seed), quota, walks: 0 };

    let mut search = Search::default();
    crew.work(&mut search, first_tasks(&setting, options), 10.0 * COARSE);
    let mut rounds = 0;
    let stop = loop {
        let points = search.points(&setting);
        let counted = if is_counted { search.work as f64 / budget } else { 0.0 };
        let counted = options
            .tuning
            .generations
            .map_or(counted, |most| counted.max(f64::from(rounds) / (most as f64).max(0.5)));
        let done = control.report(counted, search.solves, &points);
        let is_spent = counted >= 1.0 || points.is_empty();
        if let Some(stop) =
            control.stop(search.solves, points.len()).or(is_spent.then_some(Stop::Work))
        {
            break stop;
        }
        rounds += 1u32;
        let tolerance = if done < 0.7 { COARSE } else { FINE };
        let tasks = agenda.round(&mut search, size, done, tolerance);
        crew.work(&mut search, tasks, tolerance);
    };
    let unfinished = search.untraced(FINE).into_iter().map(Task::Trace).collect();
    crew.work(&mut search, unfinished, FINE);
    Found::new(search.claims(&setting), stop, search.solves)
}

/// The fully built network has the least possible delay, and SPGA's designs are leaner.
fn first_tasks(setting: &Setting<'_>, options: &Options) -> Vec<Task> {
    let space = setting.space;
    let designs = priority::first_designs(space.programs.network, options, setting.control);
    let levels = std::iter::once(space.fully_built())
        .chain(designs.iter().map(|design| space.levels(design)));
    let pricing = Pricing::weighted(setting.weights.least);
    levels
        .map(|levels| Task::Trace(Start { levels: Arc::new(levels), pricing, hint: None }))
        .collect()
}

/// The threads' routers, made when first needed.
struct Crew<'a> {
    setting: &'a Setting<'a>,
    routers: Vec<Mutex<Option<Router<'a>>>>,
}

impl<'a> Crew<'a> {
    fn new(setting: &'a Setting<'a>) -> Self {
        Self {
            setting,
            routers: (0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect(),
        }
    }

    fn work(&self, search: &mut Search, tasks: Vec<Task>, tolerance: f64) {
        let rows = search.points(self.setting).len();
        let results: Vec<_> = tasks
            .into_par_iter()
            .with_max_len(1)
            .map(|task| self.perform(search, task, tolerance, rows))
            .collect();
        for (found, station) in results {
            if let Some((index, station)) = station {
                search.stations[index] = station;
                search.bound_work += found.work;
            }
            search.absorb(found, tolerance);
        }
    }

    fn perform(
        &self,
        search: &Search,
        task: Task,
        tolerance: f64,
        rows: usize,
    ) -> (Yield, Option<(usize, Station)>) {
        let (setting, mine) =
            (self.setting, rayon::current_thread_index().unwrap_or(0) % self.routers.len());
        let mut router = self.routers[mine].lock().unwrap_or_else(PoisonError::into_inner);
        let router = router.get_or_insert_with(|| Router::new(setting.space.programs));
        router.take_work();
        let envelope = search.envelope.clone();
        let mut job = Job {
            setting,
            router,
            cutter: Cutter::default(),
            envelope,
            tolerance,
            found: Yield::default(),
            rows,
        };
        let mut advanced = None;
        match task {
            _ if job.is_stopped() => {}
            Task::Trace(start) => {
                job.start(&start);
                job.trace(&start, u64::MAX);
            }
            Task::Anneal(walk) => job.anneal(walk, &search.cuts, &search.stations),
            Task::Bound { index, best, target, quota } => {
                let mut station = search.stations[index].clone();
                station.advance(&mut job, &search.stations, &best, target, quota);
                advanced = Some((index, station));
            }
        }
        job.work();
        (job.found, advanced)
    }
}
