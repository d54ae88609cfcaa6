//! What can be asked of a run.

use serde_json::json;

use super::Summary;
use crate::advice::sweep::Subject;
use crate::error::Result;
use crate::front::Wish;
use crate::method::{Options, Stop, Watch};
use crate::model::{Id, PeriodId};
use crate::report::answers::on_time::{obstacle, short_of};
use crate::report::answers::{self, Answer, serving};
use crate::report::text::{Words, counted, grouped, percent};
use crate::report::{View, summary};
use crate::run::{Asked, Picked, Run, Values};

/// Of each table in a run's summary.
const MOST_ROWS: usize = 12;
const NOT_KEPT: &str =
    "this answer was cut short, so the run keeps its earlier one, which was finished.";

impl Run {
    /// The proof, the main plans, and the answers about the recommended one.
    pub fn summary(&self) -> Summary {
        let view = &View::of(self);
        let headline = crate::report::headline::paragraphs(view);
        let mut lines = summary::proof(self);
        lines.push(format!("\n{}\n{}\n", view.heading(), summary::landmark_table(view)));
        lines.push(format!("{}\n", headline.join("\n")));
        for mut answer in summary::all_answers(view, view.featured) {
            let rest = headline.iter().find_map(|said| answer.sentence.strip_prefix(said));
            if let Some(rest) = rest.filter(|rest| !rest.is_empty()) {
                answer.sentence = rest.trim_start().into();
            }
            lines.push(answer.text(MOST_ROWS));
        }
        Summary { text: lines.join("\n"), json: summary::run_json(view), notes: notes(view) }
    }

    /// With a name: who serves that customer, or whom that site serves. Without: all answers.
    ///
    /// Here and below, `plan` is an id in `front.csv`, or `None` for the recommended plan.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if the name or the plan is unknown.
    pub fn show(&mut self, name: Option<&str>, plan: Option<usize>) -> Result<Summary> {
        let position = self.position_of(plan)?;
        let network = &self.instance.network;
        let mut lines = Vec::new();
        let answers = if let Some(name) = name {
            vec![serving::answer(&View::of(self), position, serving::site_named(network, name)?)]
        } else {
            self.advice.add_headroom_of(network, &self.front, position, &|| false);
            self.complete()?;
            let view = View::of(self);
            lines.push(format!("{}\nThis plan is {}.\n", view.heading(), view.full_name(position)));
            summary::all_answers(&view, position)
        };
        lines.extend(answers.iter().map(|answer| answer.text(usize::MAX)));
        let answers: Vec<_> = answers.iter().map(Answer::json).collect();
        Ok(Summary::new(lines.join("\n"), json!({ "answers": answers })))
    }

    /// Adds what it costs to decide the opposite about these sites, or about all if none is named.
    /// Of the options, the seed, the threads and the time limit count.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if there is no choice about a site that is named.
    pub fn why(
        &mut self,
        sites: &[String],
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Summary> {
        let Asked { answer: why, is_kept, .. } = self.find_regrets(sites, plan, options, watch)?;
        let view = View::of(self);
        let answer = answers::why::answer(&view, &why);
        let json = json!({
            "plan": view.number(why.plan),
            "cost": self.front.plans[why.plan].cost(),
            "sites": why.sites,
            "answer": answer.json(),
        });
        Ok(Summary { text: answer.text(usize::MAX), json, notes: unless_kept(is_kept) })
    }

    /// Adds what it does to unmet demand and to cost if each of a plan's sites in turn is down for
    /// a period. Of the options, the threads and the time limit count.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if the plan is unknown.
    pub fn down(
        &mut self,
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Summary> {
        let Asked { answer: down, is_kept, .. } = self.find_down(plan, options, watch)?;
        let view = View::of(self);
        let answer = answers::down::answer(&view, &down);
        let json = json!({ "plan": view.number(down.plan), "outages": down.outages, "answer": answer.json() });
        Ok(Summary { text: answer.text(usize::MAX), json, notes: unless_kept(is_kept) })
    }

    /// Adds what each flow limit and cap on CO2 costs, at a plan's service. The options count as for
    /// [`why`](Self::why).
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if the plan is unknown, or the network has no such rule.
    pub fn rules(
        &mut self,
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Summary> {
        let Asked { answer: costs, is_kept, .. } = self.find_rule_costs(plan, options, watch)?;
        let view = View::of(self);
        let answer = answers::rules::answer(&view, &costs);
        let json = json!({ "plan": view.number(costs.plan), "cost": costs.least_cost, "answer": answer.json() });
        Ok(Summary { text: answer.text(usize::MAX), json, notes: unless_kept(is_kept) })
    }

    /// Adds the cheapest plan, and the cheapest with a plan's service, at each value of a count or
    /// a factor. The options count as for [`why`](Self::why).
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if the subject is unknown, or a value out of range.
    pub fn sweep(
        &mut self,
        subject: &Subject,
        values: &Values,
        plan: Option<usize>,
        options: &Options,
        watch: Watch<'_>,
    ) -> Result<Summary> {
        let Asked { answer: sweep, left_out, is_kept } =
            self.find_sweep(subject, values, plan, options, watch)?;
        let answer = answers::sweep::answer(&View::of(self), &sweep);
        let note = || format!("the sweep was stopped before its last {left_out} values.");
        Ok(Summary {
            text: answer.text(usize::MAX),
            json: json!({ "steps": sweep.steps, "answer": answer.json() }),
            notes: (left_out > 0).then(note).into_iter().chain(unless_kept(is_kept)).collect(),
        })
    }
}

fn unless_kept(is_kept: bool) -> Vec<String> {
    (!is_kept).then(|| NOT_KEPT.into()).into_iter().collect()
}

fn notes(view: &View<'_>) -> Vec<String> {
    let record = &view.run.record;
    if let Some(picked) = &record.picked {
        return (!picked.is_met).then(|| unmet(view, picked)).into_iter().collect();
    }
    let mut notes = Vec::new();
    if record.stop_reason == Stop::Interrupted {
        notes.push("the search was interrupted, so this is the best front so far.".into());
    }
    if record.dropped_plans > 0 && record.options.max_plans.is_none() {
        notes.push(format!(
            "{} that save little were left out, to keep the run folder small. Raise ‘max_plans’ \
             to keep more.",
            counted(record.dropped_plans, "plan")
        ));
    }
    let charged = view.front.plans[0].account.by_period[PeriodId::new(0)].opening;
    if record.is_of_listed_design && charged > 0.0 {
        notes.push(format!(
            "this charges {} for opening sites in the first period. If they stand today, that \
             overstates any saving against them: give them to `explore` as its ‘baseline’.",
            view.units.money(charged)
        ));
    }
    notes
}

/// Why the nearest plan was taken.
fn unmet(view: &View<'_>, picked: &Picked) -> String {
    let plan = view.plan();
    if let (Wish::Within(limits), Some(shortfall)) = (picked.wish, &picked.shortfall) {
        return shortfall.described(limits, &view.units);
    }
    let nearest = match picked.wish {
        Wish::OnTime(level) => {
            let best = short_of(plan.account.expected.service_level().unwrap_or(0.0), level);
            return format!(
                "no plan of this run has {} on time. The best has {best}, so that plan is taken. {}",
                percent(level),
                obstacle(view, level)
            );
        }
        Wish::Budget(_) => {
            format!("cheap. The nearest budget that can be met is {}", grouped(plan.cost().ceil()))
        }
        _ => format!(
            "{}. The nearest limit that can be met is {}",
            Words::of(view.front.measure.second()).good,
            plan.impact()
        ),
    };
    format!("no plan of this run is that {nearest}, so that plan is taken.")
}
