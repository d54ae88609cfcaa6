//! Comparing algorithms.

use std::path::PathBuf;

use loopfront::Experiment;
use pyo3::prelude::*;

use crate::errors::Outcome;
use crate::frames::{self, Table};
use crate::instance::Instance;
use crate::work::{self, Summary, Watch};

/// From the attributes of a Python object.
#[derive(FromPyObject)]
pub struct Setup<'py> {
    algorithms: Vec<String>,
    runs: usize,
    options: String,
    vary: Vec<(String, Vec<String>)>,
    fronts: Vec<(String, Table<'py>)>,
    reading: Vec<(String, String)>,
    has_titles: bool,
}

impl Setup<'_> {
    fn experiment(self, py: Python<'_>) -> Outcome<Experiment> {
        let mut experiment = Experiment::default();
        experiment.algorithms = work::typed("algorithms", self.algorithms.into())?;
        experiment.runs = self.runs;
        experiment.options = work::options(&self.options)?;
        experiment.vary = self.vary;
        experiment.has_titles = self.has_titles;
        let reading = &frames::reading(&self.reading)?;
        for (name, table) in &self.fronts {
            experiment.add_front(name, &table.frame(py, reading)?, reading)?;
        }
        Ok(experiment)
    }
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    instances: Vec<(String, Bound<'_, Instance>)>,
    setup: Setup<'_>,
    folder: PathBuf,
    watch: &Watch,
) -> Outcome<Summary> {
    let experiment = setup.experiment(py)?;
    let instances: Vec<_> =
        instances.into_iter().map(|(name, own)| (name, own.get().0.clone())).collect();
    watch.over(py, |watch| experiment.try_run(&instances, folder, watch).map(Summary::from))
}

#[pyfunction]
pub fn warning_about(folder: PathBuf) -> Option<String> {
    Experiment::warning_about(folder)
}
