//! The engine's main loop.

use std::sync::Arc;

use super::agenda::{Agenda, Phase, Task};
use super::budget::Budget;
use super::coarse::{coarsen, lift};
use super::state::Search;
use super::workers::Workers;
use crate::bound::OPTIMAL_GAP;
use crate::designs::Space;
use crate::feasibility::{FULL_WORK, fastest_design};
use crate::formulation::Model;
use crate::front::Front;
use crate::lp::offset::with_tight_offset;
use crate::lp::routing::Pricing;
use crate::method::{Control, Found, Options, Stop, default_max_plans};
use crate::model::{Design, Measure, Network};
use crate::trace::{Setting, Start};

/// For a first design in one of the many searches of a question or a surface.
const LATER_FIRST_WORK: u64 = FULL_WORK / 10;
/// Enough to cover the front, and so to give each dual a target.
const SEEDS_BEFORE_BOUND: usize = 4;

/// What a search at one limit seeks, and what it starts from.
#[derive(Clone)]
pub struct Aim<'a> {
    /// Infinite for the cheapest plan of all.
    pub most_impact: f64,
    /// Roughly what a unit of impact costs at that limit.
    pub price: f64,
    /// The same two for CO2 where that is a third objective. Else it has no limit.
    pub most_co2: f64,
    pub co2_price: f64,
    /// They may be of a network with other figures and rules, but with the same sites.
    pub seeds: Vec<&'a Design>,
    /// A front of a network with the same lanes. The answer is no dearer than its plans, as far as
    /// they keep this network's rules.
    pub known: Option<&'a Front>,
    /// Of the work of a default run.
    pub work_share: f64,
}

/// A network's model, tightened in the ways that only a search may use.
pub fn model_of(network: &Network, measure: Measure) -> Model<'_> {
    with_tight_offset(Model::new(network, measure).with_whole_capacities())
}

/// A design that is known to be good, with about the pricing at which it is.
pub type Seed<'a> = (&'a Design, Pricing);

/// The seeds, if any, go from the cheapest to the fastest.
pub fn run(
    model: &Model<'_>,
    seeds: &[Seed<'_>],
    options: &Options,
    control: &Control<'_>,
) -> Found {
    let budget = Budget::new(model, options, options.is_counted(), kept_plans(model, options));
    run_slice(model, seeds, budget, options, control)
}

/// Stops by counted work even if the clock would allow more.
#[cfg(feature = "highs")]
pub fn run_briefly(model: &Model<'_>, options: &Options, control: &Control<'_>) -> Found {
    let budget = Budget::new(model, options, true, kept_plans(model, options));
    explore(model, &[], budget, options, control)
}

/// Seeks the cheapest plan within one impact limit, starting from designs that are known to be good.
pub fn refine(model: &Model<'_>, aim: &Aim<'_>, options: &Options, control: &Control<'_>) -> Found {
    let most_impact = aim.most_impact + model.impact_offset;
    let setting =
        Setting { model, control, parameters: &options.parameters, focus: Some(most_impact) };
    let budget = Budget::focused(model, options, aim.work_share);
    let Some(mut engine) = Engine::start(&setting, options, budget, false) else {
        return Found::new(Vec::new(), Stop::Work, 1);
    };
    let least_impact = engine.search.envelope.span().map_or(0.0, |(least, _)| least);
    let mut stop = Stop::Work;
    if least_impact <= most_impact || !model.has_known_fast_end() {
        let pricing = match model.measure.is_worst() {
            true => Pricing::within(aim.most_impact),
            false => Pricing::weighted(aim.price),
        };
        let start = |design: &&Design| Start {
            levels: Arc::new(model.levels(design)),
            pricing,
            hint: None,
        };
        stop = engine.improve(Phase::Focused, &aim.seeds.iter().map(start).collect::<Vec<_>>());
        engine.finish_curves();
    }
    engine.search.found(&setting, usize::MAX, stop)
}

/// One design's whole curve, with a bound on its plans; nothing if it cannot be routed. The model
/// must allow no other design.
///
/// Tracing is exact for divisible flows. Discrete ones then get a search like any other, with a
/// share of the usual work.
pub fn route_design(
    model: &Model<'_>,
    design: &Design,
    work_share: f64,
    options: &Options,
    control: &Control<'_>,
) -> Found {
    let parameters = &options.parameters;
    let setting = Setting { model, control, parameters, focus: None };
    let budget = Budget::of_question(model, options, work_share, default_max_plans(model.network));
    // Steps that no load could use are paid for, but have no level.
    let built = model.levels(design).into_iter().zip(model.fully_built());
    let levels = Arc::new(built.map(|(level, highest)| level.min(highest)).collect());
    let workers = Workers::new(&setting);
    let Some((mut search, _)) = workers.survey(&levels, false) else {
        return Found::new(Vec::new(), Stop::Evaluated, 1);
    };
    let start = Start { levels, pricing: Pricing::weighted(search.weights().least), hint: None };
    let quotas = (work_share * parameters.budget.design_trace_quotas).max(1.0) as u64;
    let quota = if model.is_discrete { quotas * budget.trace_quota } else { u64::MAX };
    workers.perform(&mut search, vec![Task::Trace { start, quota }], budget.final_tolerance);
    let mut engine = Engine { setting: &setting, options, budget, workers, search };
    if model.is_discrete && engine.search.envelope.span().is_some() {
        engine.improve(Phase::FromScratch, &[]);
    }
    Found { evaluations: 1, ..engine.search.found(&setting, usize::MAX, Stop::Evaluated) }
}

/// One of several searches, such as those that make up a surface. Only one without seeds may overrun
/// its time for a plan.
pub fn run_slice(
    model: &Model<'_>,
    seeds: &[Seed<'_>],
    budget: Budget<'_>,
    options: &Options,
    control: &Control<'_>,
) -> Found {
    let start = |&(design, pricing): &Seed<'_>| Start {
        levels: Arc::new(model.levels(design)),
        pricing,
        hint: None,
    };
    explore(model, &seeds.iter().map(start).collect::<Vec<_>>(), budget, options, control)
}

/// The plans that a run may keep: a front is traced no finer than that needs.
fn kept_plans(model: &Model<'_>, options: &Options) -> usize {
    default_max_plans(model.network).max(options.max_plans.unwrap_or(0))
}

fn explore(
    model: &Model<'_>,
    known: &[Start],
    budget: Budget<'_>,
    options: &Options,
    control: &Control<'_>,
) -> Found {
    let parameters = &options.parameters;
    let setting = Setting { model, control, parameters, focus: None };
    let Some(mut engine) = Engine::start(&setting, options, budget, known.is_empty()) else {
        return Found::new(Vec::new(), Stop::Work, 1);
    };
    let seeds = engine.search_coarse_network(kept_plans(model, options));
    let stop = match seeds.is_empty() {
        true => engine.improve(Phase::FromScratch, known),
        false => engine.improve(Phase::FromSeeds, &[&seeds, known].concat()),
    };
    // One curve of a large network takes seconds, so those are traced only within the budget.
    if seeds.is_empty() {
        engine.finish_curves();
    }
    engine.search.found(&setting, control.most_plans, stop)
}

struct Engine<'a> {
    setting: &'a Setting<'a>,
    options: &'a Options,
    budget: Budget<'a>,
    workers: Workers<'a>,
    search: Search,
}

impl<'a> Engine<'a> {
    /// Routes the fully built network, or where that is not allowed a design as ample as may be,
    /// and traces what its two ends really use of it. `None` if that gives no plan.
    ///
    /// A run is nothing without a plan, so its first search may overrun its time for one.
    fn start(
        setting: &'a Setting<'a>,
        options: &'a Options,
        budget: Budget<'a>,
        is_first: bool,
    ) -> Option<Self> {
        let Setting { model, control, parameters, .. } = *setting;
        let ample = match is_first {
            true => fastest_design(model, FULL_WORK, &|| control.is_interrupted()),
            false => fastest_design(model, LATER_FIRST_WORK, &|| control.is_due(1)),
        }?;
        let workers = Workers::new(setting);
        let (mut search, starts) = workers.survey(&Arc::new(ample), true)?;
        let tasks = starts.into_iter().map(|start| Task::Trace { start, quota: budget.quota });
        workers.perform(&mut search, tasks.collect(), parameters.tracing.first_tolerance);
        search.envelope.span()?;
        Some(Self { setting, options, budget, workers, search })
    }

    /// Good designs from a search with fewer customers and products; none for a small network. Its
    /// multipliers become the first duals.
    fn search_coarse_network(&mut self, kept_plans: usize) -> Vec<Start> {
        let Setting { model, control, parameters, focus } = *self.setting;
        let Some(coarse) =
            (!self.is_stopped()).then(|| coarsen(model, &parameters.coarse)).flatten()
        else {
            return Vec::new();
        };
        let whole = model;
        let model = &Model::new(&coarse.network, whole.measure);
        let control = &control.within(parameters.coarse.work_share).aside();
        let setting = Setting { model, control, parameters, focus };
        let budget = self.budget.for_preliminary(model, self.options, parameters.coarse.work_share);
        let Some(mut engine) = Engine::start(&setting, self.options, budget, true) else {
            return Vec::new();
        };
        engine.improve(Phase::Coarse, &[]);
        self.search.work += engine.search.work;
        if parameters.coarse.lifts_multipliers && !self.is_stopped() {
            self.search.duals =
                lift(whole, &coarse, &Space::new(model, parameters), &engine.search.duals);
            let tightest = self.search.tightest_ban();
            self.search.duals.retain(|dual| dual.pricing.most_delay >= tightest);
        }
        let wanted = (parameters.coarse.seeds_per_plan * kept_plans as f64) as usize;
        let count = wanted.min(parameters.coarse.most_seeds);
        let mut seeds = engine.search.spread_designs(&setting, count);
        seeds.iter_mut().for_each(|seed| seed.pricing.weight *= coarse.unit_ratio);
        seeds
    }

    /// Rounds of walks and of work on the bound, until the budget is spent or the front proven.
    fn improve(&mut self, phase: Phase, seeds: &[Start]) -> Stop {
        if let Some(stop) = self.reason_to_stop() {
            return stop;
        }
        let space = Space::new(self.setting.model, self.setting.parameters);
        let mut agenda = Agenda::new(self.setting, &space, self.budget, phase, self.options.seed);
        let mut tasks = agenda.adopt(&self.search, seeds);
        // With stock, routing the seeds can take the rest of the run. So the bound does not wait for all.
        if phase == Phase::FromSeeds && self.setting.model.network.has_stock() {
            let later = tasks.split_off(tasks.len().min(SEEDS_BEFORE_BOUND));
            self.workers.perform(&mut self.search, tasks, self.budget.tolerance(0.0));
            tasks = agenda.first_bounds(&self.search);
            tasks.extend(later);
        }
        self.workers.perform(&mut self.search, tasks, self.budget.tolerance(0.0));
        for round in 0.. {
            let used = self.budget.used(self.search.work, round);
            let points = self.search.points(self.setting);
            let points: Vec<_> = points.into_iter().map(Into::into).collect();
            let spent = self.setting.control.report(used, self.search.routings, &points);
            let done = agenda.progress(&self.search, spent);
            if self.search.trees.are_proof(&self.search.envelope) {
                return if self.budget.aimed_gap() > OPTIMAL_GAP {
                    Stop::Gap
                } else {
                    Stop::Optimal
                };
            }
            let tasks = match used < 1.0 {
                _ if self.is_stopped() => break,
                true => agenda.next_round(&mut self.search, round, done),
                false if agenda.may_prove(&self.search) => agenda.proving_round(&mut self.search),
                false => break,
            };
            self.workers.perform(&mut self.search, tasks, self.budget.tolerance(done));
        }
        self.reason_to_stop().unwrap_or(Stop::Work)
    }

    fn finish_curves(&mut self) {
        let Budget { final_tolerance, trace_quota: quota, .. } = self.budget;
        let unfinished = self.search.untraced(final_tolerance, self.setting.focus).into_iter();
        let tasks = unfinished.map(|start| Task::Trace { start, quota }).collect();
        self.workers.perform(&mut self.search, tasks, final_tolerance);
    }

    fn reason_to_stop(&self) -> Option<Stop> {
        self.setting.control.stop(self.search.routings, self.search.points(self.setting).len())
    }

    fn is_stopped(&self) -> bool {
        self.reason_to_stop().is_some()
    }
}
