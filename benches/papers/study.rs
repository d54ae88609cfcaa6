//! Running `generate` and `compare`, and reading what they write.

use std::collections::HashMap;
use std::path::Path;

use crate::support::{Outcome, mean, program};

type Row = HashMap<String, String>;

fn run(folder: &Path, line: &str) -> Outcome {
    let output = program(folder, &format!("{line} --quiet")).output()?;
    let message = String::from_utf8_lossy(&output.stderr);
    if output.status.success() { Ok(()) } else { Err(format!("`{line}`: {message}").into()) }
}

/// Generates an instance, and gives its name.
pub fn generate(
    folder: &Path,
    kind: &str,
    number: usize,
    seed: u64,
    headroom: Option<f64>,
) -> Outcome<String> {
    let name = format!("{kind}-{number}-{seed}-{}", headroom.unwrap_or_default());
    let flag = if kind == "mehrbod" { "scenario" } else { "problem" };
    let headroom = headroom.map(|factor| format!(" --headroom {factor}")).unwrap_or_default();
    run(
        folder,
        &format!("generate {kind} --{flag} {number} --seed {seed}{headroom} --out {name}"),
    )?;
    Ok(name)
}

/// Five draws of one size.
pub fn draws(
    folder: &Path,
    kind: &str,
    number: usize,
    headroom: Option<f64>,
) -> Outcome<Vec<String>> {
    (1..=5).map(|seed| generate(folder, kind, number, seed, headroom)).collect()
}

pub struct Study {
    runs: Vec<Row>,
    tests: Vec<Row>,
}

impl Study {
    /// All studies of an experiment share a folder, so each LP bound is found once.
    pub fn new(folder: &Path, arguments: &str) -> Outcome<Self> {
        run(folder, &format!("compare {arguments} --out study"))?;
        let rows = |name: &str| {
            csv::Reader::from_path(folder.join("study").join(name))?
                .into_deserialize()
                .collect::<Result<Vec<Row>, _>>()
        };
        Ok(Self { runs: rows("runs.csv")?, tests: rows("tests.csv")? })
    }

    /// A measure of the runs whose algorithm or setting has this name. NaN where there is no plan.
    pub fn values(&self, name: &str, measure: &str) -> Vec<f64> {
        let own = self.runs.iter().filter(|run| run["algorithm"] == name || run["setting"] == name);
        own.map(|run| run[measure].parse().unwrap_or(f64::NAN)).collect()
    }

    pub fn mean(&self, name: &str, measure: &str) -> f64 {
        mean(&self.values(name, measure))
    }

    /// On how many instances an algorithm is significantly better than its one rival.
    pub fn wins(&self, winner: &str, measure: &str) -> usize {
        self.tests
            .iter()
            .filter(|test| test["metric"] == measure && test["better"] == winner)
            .count()
    }
}

pub fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

pub fn most(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}
