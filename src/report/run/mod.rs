//! The run folder: a front with a clean copy of its instance.

mod read;
mod tables;

use std::path::Path;

pub use read::{check_saved, read_record};
use serde::{Deserialize, Serialize};

use super::destination::{Destination, Staging};
use super::{chart, tradeoffs};
use crate::error::Result;
use crate::front::Front;
use crate::input::{Instance, TableKind, fingerprint};
use crate::solve::{Options, Outcome, Stop};

pub const FORMAT_VERSION: u32 = 1;
const MARKER: &str = "run.json";
const INSTANCE: &str = "instance";
const FILES: [&str; 5] = ["front.csv", "designs.csv", "flows.csv", "tradeoffs.csv", "front.svg"];

/// A front with all that is needed to understand and repeat it.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) instance: Instance,
    pub(crate) front: Front,
    pub(crate) record: Record,
}

/// The contents of `run.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format_version: u32,
    pub program_version: String,
    pub options: Options,
    pub seed: u64,
    /// Of the clean copy. Filled in on saving.
    pub instance_hash: String,
    pub stop_reason: Stop,
    pub evaluations: u64,
    pub timings: Timings,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Timings {
    pub read_seconds: f64,
    pub search_seconds: f64,
}

/// Tries a folder for a run.
pub fn prepare(folder: &Path) -> Result<Destination> {
    let tables = TableKind::ALL.map(|kind| format!("{INSTANCE}/{}.csv", kind.name()));
    let names: Vec<_> = FILES.map(String::from).into_iter().chain(tables).collect();
    Destination::prepare(folder, MARKER, &names)
}

impl Run {
    pub(crate) fn new(
        instance: Instance,
        options: &Options,
        outcome: Outcome,
        timings: Timings,
    ) -> Self {
        let record = Record {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            options: options.clone(),
            seed: options.seed,
            instance_hash: String::new(),
            stop_reason: outcome.stop,
            evaluations: outcome.evaluations,
            timings,
        };
        Self { instance, front: outcome.front, record }
    }

    /// The plans, cheapest first: cost strictly rises and delay strictly falls. Never empty.
    pub fn plans(&self) -> &[crate::FrontPlan] {
        &self.front.plans
    }

    /// The plan after which more speed gets markedly dearer.
    pub fn knee(&self) -> &crate::FrontPlan {
        &self.front.plans[self.front.knee()]
    }

    /// Writes the run folder, replacing an earlier run there in one step.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or holds a file of the same name that is not from a run.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.save_to(&prepare(folder.as_ref())?)
    }

    pub(crate) fn save_to(&self, destination: &Destination) -> Result<()> {
        let (network, front) = (&self.instance.network, &self.front);
        let mut staging = destination.stage()?;
        let copy = self.instance.files()?;
        for (name, bytes) in &copy {
            staging.put(&format!("{INSTANCE}/{name}"), bytes)?;
        }
        staging.write("front.csv", |out| tables::write_front(front, out))?;
        staging.write("designs.csv", |out| tables::write_designs(network, front, out))?;
        staging.write("flows.csv", |out| tables::write_flows(network, front, out))?;
        self.write_for_people(&mut staging)?;
        staging.commit(&Record { instance_hash: fingerprint(&copy), ..self.record.clone() })
    }

    fn write_for_people(&self, staging: &mut Staging<'_>) -> Result<()> {
        use std::io::Write;
        let (network, front) = (&self.instance.network, &self.front);
        staging.write("tradeoffs.csv", |out| tradeoffs::write(network, front, out))?;
        staging
            .write("front.svg", |out| out.write_all(chart::front_svg(network, front)?.as_bytes()))
    }
}
