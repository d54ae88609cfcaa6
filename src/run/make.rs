//! How a run comes about: by a search, or from a given design.

use super::{FORMAT_VERSION, Record, Run, Timings, warnings};
use crate::advice::Advice;
use crate::advice::today::today;
use crate::error::{Failure, Result};
use crate::input::{GivenDesign, Instance};
use crate::method::{Control, Options, Watch};
use crate::model::Network;
use crate::siting::find_places;
use crate::solve::{Outcome, evaluate, on_threads, solve, usable_threads};

impl Run {
    /// As [`explore`](crate::explore), with a way to follow and stop the search.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn explore(instance: Instance, options: &Options, watch: Watch<'_>) -> Result<Self> {
        Ok(Self::try_explore(instance, options, watch)?)
    }

    /// The same, and if there is no plan, its causes and repairs as data.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn try_explore(
        instance: Instance,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Self, Failure> {
        if instance.new_sites().is_empty() {
            return Self::of_search(instance, options, watch, |network| {
                solve(network, options, watch)
            });
        }
        options.validate()?;
        let read_seconds = watch.started.elapsed().as_secs_f64();
        let (placed, sited) =
            on_threads(options.threads, || find_places(&instance, options, watch))?;
        let mut run = Self::of_search(placed, options, watch, |network| {
            sited.solve(network, options, watch)
        })?;
        let timings = &mut run.record.timings;
        timings.search_seconds += timings.read_seconds - read_seconds;
        timings.read_seconds = read_seconds;
        Ok(run)
    }

    /// Traces the curve of one design.
    ///
    /// # Errors
    ///
    /// [`Error::Infeasible`](crate::Error::Infeasible) if the design breaks a rule or cannot carry the demand.
    pub fn evaluate(
        instance: Instance,
        given: &GivenDesign,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Self> {
        Ok(Self::try_evaluate(instance, given, options, watch)?)
    }

    /// The same, and if the design has no plan, the causes as data.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn try_evaluate(
        instance: Instance,
        given: &GivenDesign,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Self, Failure> {
        instance.ensure_placed()?;
        let design = given.for_network(&instance.network)?;
        let search = |network: &Network| evaluate(network, design, options, watch);
        let mut run = Self::of_search(instance, options, watch, search)?;
        run.record.is_of_listed_design = !given.is_of_plan;
        run.record.routing_gap = run.front.gaps().map(|(_, widest)| widest);
        // A run's bounds are for the plans of every design.
        run.front.forget_bounds();
        Ok(run)
    }

    fn of_search(
        instance: Instance,
        options: &Options,
        watch: Watch<'_>,
        search: impl FnOnce(&Network) -> Result<Outcome, Failure> + Send,
    ) -> Result<Self, Failure> {
        let seconds = || watch.started.elapsed().as_secs_f64();
        let read_seconds = seconds();
        let network = &instance.network;
        options.validate()?;
        let threads = usable_threads(network, options)?;
        // A GA can take a network that is too large to route.
        let can_route = usable_threads(network, &Options::default()).is_ok();
        let (outcome, advice) = on_threads(Some(threads), || {
            let mut advice = Advice::default();
            if can_route {
                advice.today = today(&instance, options, watch)?;
            }
            let outcome = search(network)?;
            advice.today.iter_mut().for_each(|own| own.adopt_plans(&instance, &outcome.front));
            let control = Control::new(network, options, watch);
            if can_route {
                let plans = outcome.front.plans.len();
                advice.add_headroom(network, &outcome.front, &|| control.is_overdue(plans));
            }
            Ok::<_, Failure>((outcome, advice))
        })?;
        let mut warnings = instance.provenance.warnings().to_vec();
        warnings.extend(warnings::of_plans(&instance, &outcome.front));
        let record = Record {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            options: options.recorded(),
            seed: options.seed,
            instance_hash: String::new(),
            stop_reason: outcome.stop,
            evaluations: outcome.evaluations,
            dropped_plans: outcome.dropped_plans,
            is_of_listed_design: false,
            routing_gap: None,
            sweep: outcome.sweep,
            what_if: instance.provenance.what_if.clone(),
            placed: instance.provenance.placed.clone(),
            warnings,
            picked: None,
            timings: Timings { read_seconds, search_seconds: seconds() - read_seconds },
        };
        Ok(Self { instance, front: outcome.front, record, advice })
    }

    /// Works out the advice that an older or a hurried run lacks.
    pub(crate) fn complete(&mut self) -> Result<()> {
        let network = &self.instance.network;
        if usable_threads(network, &Options::default()).is_err() {
            return Ok(());
        }
        if self.advice.today.is_none() {
            let options =
                Options { time_limit: None, threads: None, ..self.record.options.clone() };
            self.advice.today = today(&self.instance, &options, Watch::default())?;
            if let Some(today) = &mut self.advice.today {
                today.adopt_plans(&self.instance, &self.front);
            }
        }
        self.advice.add_headroom(network, &self.front, &|| false);
        Ok(())
    }
}
