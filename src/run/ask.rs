//! Questions whose answers are added to a run.

use std::collections::HashMap;

use super::Run;
use crate::advice::down::{Down, down};
use crate::advice::rules::{RuleCosts, rule_costs};
use crate::advice::sweep::{Subject, Sweep, sweep};
use crate::advice::why::{Decision, Why, why};
use crate::error::{Error, Result};
use crate::input::{GivenDesign, Instance, Scaling, as_typed, facility, quoted, sites_of_group};
use crate::method::{Options, Watch};
use crate::model::{Design, Id, PeriodId};
use crate::solve::on_threads;

const MOST_VALUES: usize = 200;

/// What a question has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Asked<T> {
    /// As far as it got.
    pub answer: T,
    /// The number of sites or values that the clock or a signal left unanswered.
    pub left_out: usize,
    /// Whether the run has it now. One that was cut short never replaces one that was finished.
    pub is_kept: bool,
}

/// The values of a sweep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Just these.
    Listed(Vec<f64>),
    /// Every count from one end to the other, or evenly spaced factors.
    Between {
        /// The first and the last.
        ends: [f64; 2],
        /// How many factors.
        points: usize,
    },
    /// Around the plan's own.
    Around {
        /// How many values.
        points: usize,
    },
}

impl Values {
    /// From a range such as `4..12`, a list such as `1,1.2,1.5`, or nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if it is none of those.
    pub fn parse(text: &str, points: usize) -> Result<Self> {
        let number = |own: &str| {
            own.trim().parse().map_err(|_| {
                let remedy = "give a range such as 4..12, or a list such as 1,1.2,1.5";
                Error::Input(format!("cannot sweep over {}: {remedy}.", quoted(text)))
            })
        };
        Ok(match text.split_once("..") {
            Some((from, to)) => Self::Between { ends: [number(from)?, number(to)?], points },
            None if text.is_empty() => Self::Around { points },
            None => Self::Listed(text.split(',').map(number).collect::<Result<_>>()?),
        })
    }
}

impl Run {
    /// The position of the plan with an id, or without one of the recommended plan.
    pub(crate) fn position_of(&self, id: Option<usize>) -> Result<usize> {
        match id {
            None => Ok(self.front.knee()),
            Some(id) if (1..=self.front.plans.len()).contains(&id) => Ok(id - 1),
            Some(id) if self.record.picked.as_ref().is_some_and(|own| own.plan == id) => Ok(0),
            Some(_) => Err(self.no_such_plan()),
        }
    }

    /// The design of the plan with an id, or of the recommended one, for another instance with the
    /// same names of sites and periods.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if that lacks one of its sites, or begins in another period.
    pub fn design_for(&self, other: &Instance, id: Option<usize>) -> Result<GivenDesign> {
        let other = &other.network;
        let network = &self.instance.network;
        let own = &self.front.plans[self.position_of(id)?].plan.design;
        let lacks = |name: &str| {
            Error::Input(format!(
                "the plan opens {}, which this instance lacks. Add it to sites.",
                quoted(name)
            ))
        };
        if network.periods[PeriodId::new(0)] != other.periods[PeriodId::new(0)] {
            return Err(Error::Input(format!(
                "the plan begins in period {}, and this instance does not. Keep the periods \
                 that are built, or list today's sites with ‘baseline’.",
                quoted(&network.periods[PeriodId::new(0)])
            )));
        }
        let sites: HashMap<_, _> =
            other.facilities().map(|id| (&other.sites[id].name, id)).collect();
        let mut design = Design::all_closed(other);
        for (period, label) in other.periods.entries() {
            // A period that the plan does not know goes on as the one before.
            let known = network.periods.entries().find(|own| own.1 == label);
            let Some((known, _)) = known else {
                let before = PeriodId::new(period.index() - 1);
                for site in other.facilities() {
                    design.set(site, period, design.steps(site, before).map(|_| 0));
                }
                continue;
            };
            for site in network.facilities().filter(|&site| own.is_open(site, known)) {
                let name = &network.sites[site].name;
                design.set(
                    *sites.get(name).ok_or_else(|| lacks(name))?,
                    period,
                    own.steps(site, known),
                );
            }
        }
        Ok(GivenDesign { design, is_of_plan: true })
    }

    /// The run's own measure, with the seed, threads and time limit of these.
    fn options_like(&self, given: &Options) -> Result<Options> {
        let Options { objective, delay, .. } = self.record.options;
        given.validate().map(|()| Options { objective, delay, ..given.clone() })
    }

    /// As [`why`](Self::why), with the answer as data.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn find_regrets(
        &mut self,
        sites: &[String],
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Asked<Why>> {
        let plan = self.position_of(plan)?;
        self.complete()?;
        let network = &self.instance.network;
        let design = &self.front.plans[plan].plan.design;
        let undecided = |name: &String| {
            let site = facility(network, "site", name)?;
            Decision::about(network, design, site).map(|_| site).ok_or_else(|| {
                Error::Input(format!(
                    "‘site’ {}: the tables leave no choice about this site. Name a candidate, or \
                     an open site with a close_cost.",
                    quoted(name)
                ))
            })
        };
        let sites = sites.iter().map(undecided).collect::<Result<Vec<_>>>()?;
        let options = &self.options_like(options)?;
        let mut found = on_threads(options.threads, || {
            why(network, &self.front, plan, &sites, options, watch)
        })?;
        if let Some(earlier) = self.advice.why.take_if(|earlier| earlier.plan == plan) {
            found.merge(earlier);
        }
        let has_finished = self.advice.why.as_ref().is_some_and(|own| !own.is_cut_short());
        let is_kept = !(found.is_cut_short() && has_finished);
        if is_kept {
            self.advice.why = Some(found.clone());
        }
        let left_out = found.sites.iter().filter(|own| own.opposite.is_none()).count();
        Ok(Asked { answer: found, left_out, is_kept })
    }

    /// As [`sweep`](Self::sweep), with the answer as data. It takes the place of any earlier sweep
    /// of the same subject.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn find_sweep(
        &mut self,
        subject: &Subject,
        values: &Values,
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Asked<Sweep>> {
        let plan = self.position_of(plan)?;
        self.complete()?;
        let subject = &match subject {
            Subject::Count(group) => Subject::Count(group.trim().into()),
            Subject::Scale(name) => Subject::Scale(Scaling::new(name, 1.0)?.scaled.name().into()),
            Subject::Co2Price if self.instance.network.has_co2() => Subject::Co2Price,
            Subject::Co2Price => {
                let message = "nothing in this network emits CO2, so its price changes nothing. Fill in co2, co2_per_km or operating_co2.";
                return Err(Error::Input(message.into()));
            }
        };
        let values = self.spelled_out(plan, subject, values)?;
        let options = &self.options_like(options)?;
        let found = on_threads(options.threads, || {
            sweep(&self.instance, &self.front, plan, (subject, &values), options, watch)
        })?;
        let sweeps = &mut self.advice.sweeps;
        let has_finished = sweeps.iter().any(|own| own.subject == *subject && !own.is_cut_short);
        let is_kept = !(found.is_cut_short && has_finished);
        if is_kept {
            sweeps.retain(|earlier| earlier.subject != *subject);
            sweeps.push(found.clone());
        }
        let left_out = values.len() - found.steps.len();
        Ok(Asked { answer: found, left_out, is_kept })
    }

    pub(crate) fn find_down(
        &mut self,
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Asked<Down>> {
        let plan = self.position_of(plan)?;
        self.complete()?;
        let options = &self.options_like(options)?;
        let found = on_threads(options.threads, || {
            down(&self.instance.network, &self.front, plan, options, watch)
        })?;
        Ok(keep(&mut self.advice.down, found, |own| own.left_out))
    }

    pub(crate) fn find_rule_costs(
        &mut self,
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Asked<RuleCosts>> {
        let plan = self.position_of(plan)?;
        if !self.instance.network.has_spanning_rules() {
            let message = "this run has no rule to price. Add flow_limits, or a max_co2 in periods, and explore again.";
            return Err(Error::Input(message.into()));
        }
        self.complete()?;
        let options = &self.options_like(options)?;
        let found = on_threads(options.threads, || {
            rule_costs(&self.instance.network, &self.front, plan, options, watch)
        })?;
        Ok(keep(&mut self.advice.rules, found, |own| own.left_out))
    }

    /// Rising, and each once.
    fn spelled_out(&self, plan: usize, subject: &Subject, values: &Values) -> Result<Vec<f64>> {
        const USUAL_STEP: f64 = 0.1;
        let steps = |first: f64, step: f64, count: usize| -> Vec<f64> {
            (0..count.min(MOST_VALUES + 1)).map(|at| as_typed(first + step * at as f64)).collect()
        };
        let mut listed = match (subject, values) {
            (_, Values::Listed(listed)) => listed.clone(),
            (Subject::Count(_), &Values::Between { ends: [from, to], .. }) => {
                steps(from.min(to), 1.0, ((to - from).abs() + 1.0) as usize)
            }
            (Subject::Count(group), &Values::Around { points }) => {
                let sites = sites_of_group(&self.instance, group)?;
                let last = self.instance.network.last_period();
                let design = &self.front.plans[plan].plan.design;
                let open = sites.iter().filter(|&&site| design.is_open(site, last)).count();
                let most = (open + points / 2).max(points).min(sites.len());
                let count = points.min(most);
                steps((most + 1 - count) as f64, 1.0, count)
            }
            (
                Subject::Scale(_) | Subject::Co2Price,
                &Values::Between { ends: [from, to], points },
            ) => steps(from, (to - from) / (points.max(2) - 1) as f64, points),
            (Subject::Scale(_), &Values::Around { points }) => {
                let below = (points.saturating_sub(1) / 2).min(5);
                steps(1.0 - USUAL_STEP * below as f64, USUAL_STEP, points)
            }
            (Subject::Co2Price, &Values::Around { points }) => {
                steps(0.0, self.usual_co2_price(plan), points)
            }
        };
        listed.sort_by(f64::total_cmp);
        listed.dedup();
        let is_count = matches!(subject, Subject::Count(_));
        let fault = match listed.len() {
            1..=MOST_VALUES if listed.iter().any(|own| !(own.is_finite() && *own >= 0.0)) => {
                "the values of a sweep must be numbers from 0 up.".into()
            }
            1..=MOST_VALUES if is_count && listed.iter().any(|own| own.fract() != 0.0) => {
                "‘count’ takes whole numbers, as in distribution=4..9.".into()
            }
            1..=MOST_VALUES => return Ok(listed),
            _ => format!("a sweep takes from 1 to {MOST_VALUES} values."),
        };
        Err(Error::Input(fault))
    }

    /// The highest that the tables give, or else a round one at which a plan's CO2 matters a little.
    fn usual_co2_price(&self, plan: usize) -> f64 {
        const SHARE_OF_COST: f64 = 0.03;
        let network = &self.instance.network;
        let own = &self.front.plans[plan];
        let given =
            network.periods.ids().map(|period| network.co2_price(period)).fold(0.0, f64::max);
        let round =
            format!("{:.0e}", SHARE_OF_COST * own.turnover() / own.co2().abs()).parse().ok();
        [Some(given), round].into_iter().flatten().find(|price| price.is_normal()).unwrap_or(1.0)
    }
}

/// Puts an answer in a run's place for it, unless it was cut short and the earlier one was not.
fn keep<T: Clone>(place: &mut Option<T>, answer: T, left_out: impl Fn(&T) -> usize) -> Asked<T> {
    let is_kept =
        left_out(&answer) == 0 || place.as_ref().is_none_or(|earlier| left_out(earlier) > 0);
    if is_kept {
        *place = Some(answer.clone());
    }
    Asked { left_out: left_out(&answer), answer, is_kept }
}
