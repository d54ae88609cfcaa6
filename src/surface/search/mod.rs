//! The main loop: choose a slice, search it, and trace what it has found.

mod steps;

use super::pool::Pool;
use super::slice::Slice;
use super::tracer::{Effort, Models, Pass, trace};
use crate::error::{Error, Result};
use crate::front::surface::{Best, Blending, Grid, SliceFloor, bound_within};
use crate::front::{Floor, gap};
use crate::method::{Allowance, Control, Found, Options, Stop};
use crate::model::{Design, Network, Plan};
use crate::parameters::Surfaces;
use crate::search::Budget;

/// No slice begins with less than this share of its usual time.
const LEAST_SLICE: f64 = 0.4;

/// Whose plans a search is for.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    AllDesigns,
    /// The network's only design, with a share of the work of a default run.
    Given(&'a Design, f64),
}

/// A search for a surface, and what it has found so far.
pub struct Surface<'a> {
    options: &'a Options,
    parameters: &'a Surfaces,
    control: &'a Control<'a>,
    subject: Subject<'a>,
    models: Models<'a>,
    pool: Pool<'a>,
    /// A coarse one, over the pool's plans.
    grid: Grid,
    slices: Vec<Slice>,
    /// Whether cost has been searched against CO2 alone.
    has_co2_front: bool,
    floors: Vec<SliceFloor>,
    effort: Effort,
    /// That of a default run.
    usual_work: f64,
}

impl<'a> Surface<'a> {
    /// The whole search.
    pub fn run(
        network: &'a Network,
        subject: Subject<'a>,
        options: &'a Options,
        control: &'a Control<'a>,
    ) -> Result<Found> {
        let mut surface = Self::new(network, subject, options, control);
        let stop = surface.explore(options.is_counted(), control)?;
        Ok(surface.found(stop))
    }

    pub fn new(
        network: &'a Network,
        subject: Subject<'a>,
        options: &'a Options,
        control: &'a Control<'a>,
    ) -> Self {
        let parameters = &options.parameters.surface;
        let models = Models::new(network, options.measure());
        let [usual, for_proof] = Budget::most_usual_work(&models.by_delay, &options.parameters);
        let share = if let Subject::Given(_, share) = subject { share } else { 1.0 };
        Self {
            options,
            parameters,
            control,
            subject,
            models,
            pool: Pool::new(network, options.measure()),
            grid: Grid::default(),
            slices: Vec::new(),
            has_co2_front: false,
            floors: Vec::new(),
            effort: Effort::default(),
            usual_work: share * (parameters.work_factor * usual + for_proof),
        }
    }

    /// Searches step after step, until a limit or with `is_counted` the usual work ends that.
    pub fn explore(&mut self, is_counted: bool, clock: &Control<'_>) -> Result<Stop> {
        let all = self.left(clock);
        let usual = all.times(self.parameters.slice_time);
        let for_tracing = all.times(match self.pool.blending() {
            Blending::None => f64::MIN_POSITIVE,
            _ => self.parameters.tracing_time,
        });
        while let Some(step) = self.next_step() {
            let wanted =
                if self.pool.network.has_co2() { usual.times(self.factor_of(step)) } else { all };
            let stop = self.search(
                step,
                is_counted,
                wanted.at_most(self.left(clock).without(for_tracing)),
            )?;
            if self.pool.plan_count() == 0 && matches!(stop, Stop::TimeLimit | Stop::Evaluations) {
                // A first plan may take longer to find than a slice has.
                self.slices.clear();
                self.search(step, is_counted, self.left(clock))?;
            }
            self.look_over();
            let has_both_ends = self.slices.len() > 1;
            if has_both_ends {
                let tolerance = self.tolerance(self.parameters.rough_share_of_gap);
                self.trace(tolerance, usual.times(0.5).at_most(self.left(clock)));
                self.look_over();
            }
            let done = self.report(is_counted, clock);
            let spare = self.left(clock).without(for_tracing);
            let has_usual_slices = self.slices.len() as f64 * self.parameters.slice_time >= 1.0;
            let stop = match clock.stop(self.effort.routings, self.pool.plan_count()) {
                Some(stop) => Some(stop),
                None if !has_both_ends => None,
                None if self.has_proved_gap() => Some(Stop::Gap),
                None if done >= 1.0 => Some(Stop::Work),
                None if has_usual_slices && self.options.tuning.generations.is_some() => {
                    Some(Stop::Generations)
                }
                None => spare.short_of(usual.times(LEAST_SLICE)),
            };
            if let Some(stop) = stop {
                return Ok(stop);
            }
        }
        Ok(Stop::Work)
    }

    fn left(&self, clock: &Control<'_>) -> Allowance {
        Allowance::left(clock, self.effort.routings, self.pool.plan_count())
    }

    fn look_over(&mut self) {
        let Surfaces { coarse_columns, coarse_height, .. } = *self.parameters;
        self.grid = Grid::over(&self.pool.families, coarse_columns, coarse_height);
    }

    /// Takes in plans that another method has found, and what it has proved.
    #[cfg(feature = "highs")]
    pub fn adopt(&mut self, plans: Vec<Plan>, floors: Vec<SliceFloor>) -> Result<()> {
        self.floors.extend(floors);
        self.add_plans(plans)
    }

    /// So many pairs of limits that are spread over the surface, each with its best known plan.
    #[cfg(feature = "highs")]
    pub fn samples(&self, count: usize) -> Vec<(crate::front::surface::LimitPair, Plan)> {
        /// Its multiples spread evenly.
        const GOLDEN_SHARE: f64 = 0.618;
        let met: Vec<_> = self.grid.met().collect();
        let columns: Vec<_> = met.chunk_by(|a, b| a.0.delay == b.0.delay).collect();
        let sample = |index: usize| {
            let column = columns.get((2 * index + 1) * columns.len() / (2 * count))?;
            let share = ((index as f64 + 0.5) * GOLDEN_SHARE).fract();
            let (limits, best) = column[(share * column.len() as f64) as usize];
            Some((limits, self.pool.plan_of(&best)?))
        };
        let mut samples: Vec<_> = (0..count).filter_map(sample).collect();
        samples.dedup_by_key(|sample| sample.0);
        samples
    }

    /// Traces the designs to the end, and thins their plans.
    pub fn found(mut self, stop: Stop) -> Found {
        // A small network is quickly traced, and its gap is mostly that of the bound.
        let is_quick = self.is_small() || matches!(self.subject, Subject::Given(..));
        let tolerance =
            self.tolerance(if is_quick { 0.0 } else { self.parameters.fine_share_of_gap });
        let grid = self.trace(tolerance, self.left(self.control));
        let claims = self.pool.claims(&grid, self.control.most_plans, tolerance);
        let plain =
            self.floors.iter().find(|own| own.co2_charge == 0.0 && own.co2_cap.is_infinite());
        Found {
            floor: plain.map_or_else(Floor::default, |own| own.floor.clone()),
            work: self.effort.work,
            slice_floors: self.floors,
            ..Found::new(claims, stop, self.effort.routings)
        }
    }

    fn add_plans(&mut self, plans: Vec<Plan>) -> Result<()> {
        self.pool
            .add_plans(plans)
            .map_err(|faults| Error::rejected(self.options.algorithm.name(), faults))
    }

    /// Goes from a rough tolerance down to this one, so that no design is traced finely in vain.
    fn trace(&mut self, tolerance: f64, allowance: Allowance) -> Grid {
        const STEP: f64 = 5.0;
        let Surfaces { columns, height, .. } = *self.parameters;
        if self.pool.blending() == Blending::None {
            return Grid::default();
        }
        let control = allowance.control(self.control, 0);
        let halt = || control.is_due(0);
        let mut grid = Grid::over(&self.pool.families, columns, height);
        let work =
            if allowance.seconds.is_finite() { u64::MAX } else { self.usual_work as u64 / 4 };
        let mut most = Effort { work, routings: allowance.routings as u64 };
        let roughest = self.tolerance(self.parameters.rough_share_of_gap).max(tolerance);
        let finer = |&own: &f64| (own > tolerance).then(|| (own / STEP).max(tolerance));
        for tolerance in std::iter::successors(Some(roughest), finer) {
            let pass = Pass { parameters: self.parameters, tolerance, most, halt: &halt };
            let effort = trace(&self.models, &mut self.pool, &mut grid, pass);
            self.effort.work += effort.work;
            self.effort.routings += effort.routings;
            most.routings = most.routings.saturating_sub(effort.routings);
        }
        grid
    }

    /// For tracing. It is of no use to know a surface far better than it is proven.
    fn tolerance(&self, share_of_gap: f64) -> f64 {
        let Surfaces { finest_tolerance, roughest_tolerance, thinning_loss, .. } = *self.parameters;
        let gaps = self.gaps();
        let mean_gap = gaps.iter().sum::<f64>() / gaps.len().max(1) as f64;
        let by_thinning = thinning_loss / self.control.most_plans as f64;
        (share_of_gap * mean_gap).max(by_thinning).clamp(finest_tolerance, roughest_tolerance)
    }

    /// At each pair of the coarse grid.
    fn gaps(&self) -> Vec<f64> {
        let own = |(limits, best): (_, Best)| {
            bound_within(&self.floors, limits).map_or(1.0, |bound| gap(best.point.cost, bound))
        };
        self.grid.met().map(own).collect()
    }

    fn has_proved_gap(&self) -> bool {
        self.options
            .gap
            .is_some_and(|percent| self.gaps().iter().all(|&own| own <= percent / 100.0))
    }

    /// Gives the share of the budget that is spent.
    fn report(&self, is_counted: bool, clock: &Control<'_>) -> f64 {
        let is_by_work = is_counted && self.options.gap.is_none();
        let by_work = if is_by_work { self.effort.work as f64 / self.usual_work } else { 0.0 };
        let points: Vec<_> = self.pool.points().collect();
        let by_time = clock.time_used(self.pool.plan_count()).unwrap_or(0.0);
        clock.report(by_work.max(by_time), self.effort.routings, &points)
    }
}
