//! A run. A question leaves it as it is, and gives another with the answer.

use std::path::PathBuf;

use loopfront::{Limits, Subject, Values, Wish};
use pyo3::prelude::*;
use serde_json::json;

use crate::errors::Outcome;
use crate::instance::{Design, Instance};
use crate::work::{self, Summary, Watch, detached};

#[pyclass(frozen, module = "loopfront._native")]
pub struct Run(loopfront::Run);

/// From the items of a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct GivenLimits {
    budget: Option<f64>,
    max_delay: Option<f64>,
    on_time: Option<f64>,
    max_co2: Option<f64>,
    minimise: Option<String>,
}

impl GivenLimits {
    fn typed(self) -> Outcome<Limits> {
        let mut limits = Limits::default();
        limits.budget = self.budget;
        limits.max_delay = self.max_delay;
        limits.on_time = self.on_time;
        limits.max_co2 = self.max_co2;
        limits.minimise = work::typed("minimise", self.minimise.into())?;
        Ok(limits)
    }
}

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

    /// By the id of a plan, or else by limits, or else by prices of delay and CO2.
    fn pick(
        &self,
        py: Python<'_>,
        plan: Option<usize>,
        limits: GivenLimits,
        prices: (Option<f64>, Option<f64>),
        watch: &Watch,
    ) -> Outcome<Self> {
        let limits = limits.typed()?;
        let wish = match plan {
            Some(id) => Wish::Plan(id),
            None if limits == Limits::default() => self.0.wish_at(prices.0, prices.1)?,
            None => self.0.wish_within(limits)?,
        };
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

    /// `subject` is `count` or `scale` with a name, or `co2_price`, and `values` a text with a number of points.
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
        let subject = match subject {
            (kind, _) if kind == "co2_price" => Subject::Co2Price,
            (kind, name) => work::typed("sweep", json!({ kind: name }))?,
        };
        let values = Values::parse(&values.0, values.1)?;
        watch.over(py, |watch| {
            let mut run = self.0.clone();
            let summary = run.sweep(&subject, &values, plan, &options, watch)?;
            Outcome::Ok((Self(run), summary.into()))
        })
    }
}
