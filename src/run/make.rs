//! How a run comes about: by a search, from a given design, or as one plan of another run.

use super::{FORMAT_VERSION, Picked, Record, Run, Timings};
use crate::advice::down::Down;
use crate::advice::on_time::aim_at_late_units;
use crate::advice::rules::RuleCosts;
use crate::advice::sweep::Sweep;
use crate::advice::today::today;
use crate::advice::why::Why;
use crate::advice::{Advice, WholeFront};
use crate::error::{Error, Failure, Result};
use crate::front::{Front, Spot, Wish};
use crate::input::{Column, TableKind, is_monthly, printable};
use crate::input::{GivenDesign, Instance};
use crate::method::{Control, Options, Watch};
use crate::model::{Id, Network, Objective};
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
        Self::of_search(instance, options, watch, |network| solve(network, options, watch))
    }

    /// Traces the curve of one design.
    ///
    /// # Errors
    ///
    /// [`Error::Infeasible`] if the design breaks a rule or cannot carry the demand.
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
        warnings.extend(change_between_months(&instance, &outcome.front));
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

    /// Makes sure that a limit or a price on delay, or on CO2, is meant for this run. A [`Wish`]
    /// is always about what the run trades against cost.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the run trades cost against the other.
    pub fn ensure_objective(&self, named: Objective) -> Result<()> {
        let [own, other, options] = match self.front.measure.objective {
            own if own == named => return Ok(()),
            Objective::Co2 => ["CO2", "delay", "‘max_co2’ or ‘co2_price’"],
            _ => ["delay", "CO2", "‘max_delay’ or ‘delay_price’"],
        };
        Err(Error::Input(format!(
            "this run trades cost against {own}, so it cannot give the best plan for a limit or a \
             price on {other}. Explore with ‘objective’ {}, or pick with {options}.",
            other.to_lowercase()
        )))
    }

    /// A run of one plan, which may be a blend of two neighbours. If none meets the wish, it is the
    /// nearest, and the [summary](Self::summary) has a note on that.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the wish is out of range.
    pub fn pick(&self, wish: Wish, watch: Watch<'_>) -> Result<Self> {
        wish.fault(self.front.measure).map_or(Ok(()), |fault| Err(Error::Input(fault.into())))?;
        let network = &self.instance.network;
        let found = self.front.find(network, wish);
        let spot = found.map_or_else(|| self.nearest_to(wish), Ok)?;
        let plan = self.front.plan_at(network, spot).ok_or_else(|| {
            Error::Failed("the checker rejects this blend. Pick a plan with ‘plan’.".into())
        })?;
        let mut picked = Picked {
            wish,
            is_met: found.is_some(),
            plan: spot.position + 1,
            share_of_next: spot.share,
            map_period: None,
        };
        // A plan that is picked again keeps its number.
        if let Some(earlier) = &self.record.picked {
            picked = Picked { wish, is_met: picked.is_met, ..earlier.clone() };
        }
        let mut run = Self {
            instance: self.instance.clone(),
            front: Front::in_order(network, vec![plan], self.front.measure),
            record: Record { picked: Some(picked), ..self.record.clone() },
            advice: self.advice_at(spot),
        };
        if let Wish::OnTime(level) = wish {
            run.advice.late_aim =
                aim_at_late_units(network, &self.front, (level, spot), self.record.seed, watch)?;
        }
        run.complete().map(|()| run)
    }

    fn nearest_to(&self, wish: Wish) -> Result<Spot> {
        let front = &self.front;
        match wish {
            Wish::MaxDelay(_) => Ok(Spot::row(front.fastest())),
            Wish::Budget(_) => Ok(Spot::row(0)),
            Wish::OnTime(_) => {
                Ok(front.curve(&self.instance.network).most_on_time().unwrap_or(Spot::row(0)))
            }
            _ => Err(self.no_such_plan()),
        }
    }

    pub(super) fn no_such_plan(&self) -> Error {
        let last = self.front.plans.len();
        Error::Input(format!("‘plan’ must be from 1 to {last}, as in front.csv."))
    }

    /// What still holds for the plan at a spot alone.
    fn advice_at(&self, spot: Spot) -> Advice {
        let advice = &self.advice;
        let is_about_it = |plan: usize| Spot::row(plan) == spot;
        let why = advice.why.clone().filter(|why| is_about_it(why.plan));
        let down = advice.down.clone().filter(|down| is_about_it(down.plan));
        let rules = advice.rules.clone().filter(|rules| is_about_it(rules.plan));
        let sweeps = advice.sweeps.iter().filter(|sweep| is_about_it(sweep.plan)).cloned();
        let whole_front = self.record.picked.is_none().then(|| WholeFront {
            curve: self.front.curve(&self.instance.network),
            knee: self.front.knee(),
            bound_at_todays_delay: advice.bound_at_todays_delay(&self.front),
        });
        Advice {
            today: advice.today.clone(),
            why: why.map(|why| Why { plan: 0, ..why }),
            down: down.map(|down| Down { plan: 0, ..down }),
            rules: rules.map(|rules| RuleCosts { plan: 0, ..rules }),
            sweeps: sweeps.map(|sweep| Sweep { plan: 0, ..sweep }).collect(),
            whole_front: whole_front.or_else(|| advice.whole_front.clone()),
            ..Advice::default()
        }
    }
}

/// A warning if months may build only because nobody said otherwise, and a plan makes use of that.
fn change_between_months(instance: &Instance, front: &Front) -> Option<String> {
    let network = &instance.network;
    if instance.tables[TableKind::Periods].has(Column::MayBuild) || !is_monthly(network) {
        return None;
    }
    let plans = [front.knee()].into_iter().chain(0..front.plans.len());
    let mut changes = plans.flat_map(|plan| {
        front.plans[plan].investments(network).into_iter().map(move |made| (plan, made))
    });
    let (plan, made) =
        changes.find(|(_, made)| (made.opens || made.closes) && made.period.index() > 0)?;
    Some(format!(
        "plan {} {} {} in period {}, in the middle of the horizon. If one design must serve all months, \
         put no under may_build in periods, for all but the first. If not, put yes there.",
        plan + 1,
        if made.opens { "opens" } else { "closes" },
        printable(&network.sites[made.site].name),
        printable(&network.periods[made.period]),
    ))
}
