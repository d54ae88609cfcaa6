//! A run. A question leaves it as it is, and gives another with the answer.

use std::path::PathBuf;

use loopfront::{Objective, Subject, Values, Wish};
use pyo3::prelude::*;
use serde_json::json;

use crate::errors::Outcome;
use crate::instance::{Design, Instance};
use crate::work::{self, Summary, Watch, detached};

#[pyclass(frozen, module = "loopfront._native")]
pub struct Run(loopfront::Run);

#[pymethods]
impl Run {
    #[staticmethod]
    fn open(py: Python<'_>, folder: PathBuf) -> Outcome<Self> {
        detached(py, || Ok(Self(loopfront::Run::open(folder)?)))
    }

    #[staticmethod]
    fn explore(py: Python<'_>, instance: &Instance, options: &str, watch: &Watch) -> Outcome<Self> {
        let options = work::options(options)?;
        watch.over(py, |watch| {
            loopfront::Run::try_explore(instance.0.clone(), &options, watch).map(Self)
        })
    }

    #[staticmethod]
    fn evaluate(
        py: Python<'_>,
        instance: &Instance,
        design: &Design,
        options: &str,
        watch: &Watch,
    ) -> Outcome<Self> {
        let options = work::options(options)?;
        watch.over(py, |watch| {
            loopfront::Run::try_evaluate(instance.0.clone(), &design.0, &options, watch).map(Self)
        })
    }

    fn summary(&self, py: Python<'_>) -> Outcome<Summary> {
        detached(py, || Ok(self.0.summary().into()))
    }

    fn file(&self, py: Python<'_>, name: &str) -> Outcome<Vec<u8>> {
        detached(py, || Ok(self.0.file(name)?))
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> Outcome<()> {
        detached(py, || Ok(self.0.save(folder)?))
    }

    fn design_for(&self, instance: &Instance, plan: Option<usize>) -> Outcome<Design> {
        Ok(Design(self.0.design_for(&instance.0, plan)?))
    }

    /// `flag` is that of `loopfront pick`, or anything else for the recommended plan.
    fn pick(&self, py: Python<'_>, flag: &str, figure: f64, watch: &Watch) -> Outcome<Self> {
        let wish = match flag {
            "max_delay" | "max_co2" => Wish::MaxDelay(figure),
            "budget" => Wish::Budget(figure),
            "delay_price" | "co2_price" => Wish::DelayPrice(figure),
            "on_time" => Wish::OnTime(figure),
            "plan" => Wish::Plan(figure as usize),
            _ => Wish::Knee,
        };
        match flag {
            "max_delay" | "delay_price" => self.0.ensure_objective(Objective::Delay)?,
            "max_co2" | "co2_price" => self.0.ensure_objective(Objective::Co2)?,
            _ => {}
        }
        watch.over(py, |watch| self.0.pick(wish, watch).map(Self))
    }

    fn show(&self, py: Python<'_>, name: Option<&str>, plan: Option<usize>) -> Outcome<Summary> {
        detached(py, || Ok(self.0.clone().show(name, plan)?.into()))
    }

    fn why(
        &self,
        py: Python<'_>,
        sites: Vec<String>,
        plan: Option<usize>,
        options: &str,
        watch: &Watch,
    ) -> Outcome<(Self, Summary)> {
        let options = work::options(options)?;
        watch.over(py, |watch| {
            let mut run = self.0.clone();
            let summary = run.why(&sites, plan, &options, watch)?;
            Outcome::Ok((Self(run), summary.into()))
        })
    }

    fn down(
        &self,
        py: Python<'_>,
        plan: Option<usize>,
        options: &str,
        watch: &Watch,
    ) -> Outcome<(Self, Summary)> {
        let options = work::options(options)?;
        watch.over(py, |watch| {
            let mut run = self.0.clone();
            let summary = run.down(plan, &options, watch)?;
            Outcome::Ok((Self(run), summary.into()))
        })
    }

    fn rules(
        &self,
        py: Python<'_>,
        plan: Option<usize>,
        options: &str,
        watch: &Watch,
    ) -> Outcome<(Self, Summary)> {
        let options = work::options(options)?;
        watch.over(py, |watch| {
            let mut run = self.0.clone();
            let summary = run.rules(plan, &options, watch)?;
            Outcome::Ok((Self(run), summary.into()))
        })
    }

    /// `subject` is `count` or `scale` with a name, and `values` a text with a number of points.
    fn sweep(
        &self,
        py: Python<'_>,
        subject: (String, String),
        values: (String, usize),
        plan: Option<usize>,
        options: &str,
        watch: &Watch,
    ) -> Outcome<(Self, Summary)> {
        let options = work::options(options)?;
        let subject: Subject = work::typed("sweep", json!({ subject.0: subject.1 }))?;
        let values = Values::parse(&values.0, values.1)?;
        watch.over(py, |watch| {
            let mut run = self.0.clone();
            let summary = run.sweep(&subject, &values, plan, &options, watch)?;
            Outcome::Ok((Self(run), summary.into()))
        })
    }
}
