//! A run as a value: a front with a clean copy of its instance, and its folder.

mod destination;
mod read;
mod record;
mod tables;

use std::io::Write;
use std::path::Path;

pub use destination::{Backup, Destination, STAGING_PREFIX};
pub use read::{check_saved, read_record};
use record::Record;
pub use record::{Picked, Timings};
pub use tables::design_ids;

use crate::error::{Error, Result};
use crate::front::Front;
use crate::input::{Instance, Reading, TableKind, fingerprint};
use crate::model::Investment;
use crate::solve::{Options, Outcome, Stop};

pub const FORMAT_VERSION: u32 = 2;
const MARKER: &str = "run.json";
const INSTANCE: &str = "instance";
const FILES: [&str; 8] = [
    "front.csv",
    "bound.csv",
    "designs.csv",
    "flows.csv",
    "tradeoffs.csv",
    "front.svg",
    "report.html",
    "report.xlsx",
];

/// A file for people, by name.
pub type Report = (&'static str, std::io::Result<Vec<u8>>);

/// A front with all that is needed to understand and repeat it.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) instance: Instance,
    pub(crate) front: Front,
    pub(crate) record: Record,
}

/// Tries a folder for a run.
pub fn prepare(folder: &Path) -> Result<Destination> {
    let tables = TableKind::ALL.map(|kind| format!("{INSTANCE}/{}.csv", kind.name()));
    let names: Vec<_> = FILES.map(String::from).into_iter().chain(tables).collect();
    Destination::prepare(folder, MARKER, &names)
}

/// Refuses to write a run over what it is made from.
pub fn ensure_apart(folder: &Path, input: &Path) -> Result<()> {
    let [out, given] = [folder, input].map(|path| path.canonicalize().ok());
    let is_replaced = |(out, given): (std::path::PathBuf, std::path::PathBuf)| {
        given.starts_with(out.join(INSTANCE))
            || FILES.iter().any(|name| given == out.join(name))
            || (given == out
                && out.join("front.csv").exists()
                && crate::input::tables_in(&out).is_empty())
    };
    if out.zip(given).is_some_and(is_replaced) {
        return Err(Error::Input(format!(
            "writing a run to {} would replace its own input, {}. Choose another folder with \
             --out.",
            folder.display(),
            input.display()
        )));
    }
    Ok(())
}

/// Tries a folder for a run of the instance at this path.
pub fn prepare_apart_from(folder: &Path, instance: &Path) -> Result<Destination> {
    ensure_apart(folder, instance).and_then(|()| prepare(folder))
}

impl Run {
    /// Reads a run folder, and has the checker go over every plan.
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let record = read_record(folder)?.ok_or_else(|| {
            Error::Input(format!(
                "{} has no {MARKER}. Name a folder that `loopfront explore` wrote.",
                folder.display()
            ))
        })?;
        let instance = Instance::read_with(&folder.join(INSTANCE), &Reading::verbatim())?;
        let names = TableKind::ALL.map(|kind| format!("{}.csv", kind.name()));
        let on_disk: Vec<_> = names
            .into_iter()
            .filter_map(|name| {
                Some((name.clone(), std::fs::read(folder.join(INSTANCE).join(name)).ok()?))
            })
            .collect();
        if fingerprint(&on_disk) != record.instance_hash
            && fingerprint(&instance.files()?) != record.instance_hash
        {
            let copy = folder.join(INSTANCE);
            return Err(Error::Input(format!(
                "{} was changed after the run. Undo that, or explore it again with another --out.",
                copy.display()
            )));
        }
        Ok(Self {
            front: check_saved(&instance.network, folder, record.options.measure())?,
            instance,
            record,
        })
    }

    pub(crate) fn new(
        instance: Instance,
        options: &Options,
        outcome: Outcome,
        timings: Timings,
    ) -> Self {
        let record = Record {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            options: options.recorded(),
            seed: options.seed,
            instance_hash: String::new(),
            stop_reason: outcome.stop,
            evaluations: outcome.evaluations,
            sweep: outcome.sweep,
            what_if: Vec::new(),
            warnings: instance.provenance.warnings().to_vec(),
            picked: None,
            timings,
        };
        Self { instance, front: outcome.front, record }
    }

    /// The plans, cheapest first: cost strictly rises and delay, or CO2, strictly falls. Never empty.
    pub fn plans(&self) -> &[crate::FrontPlan] {
        &self.front.plans
    }

    /// The plan after which more speed gets markedly dearer.
    pub fn knee(&self) -> &crate::FrontPlan {
        &self.front.plans[self.front.knee()]
    }

    /// The sites that a plan of this run opens, each with the label of the period.
    pub fn openings(&self, plan: &crate::FrontPlan) -> Vec<(&str, &str)> {
        self.changes(plan)
            .filter(|change| change.2.opens)
            .map(|(site, period, _)| (site, period))
            .collect()
    }

    /// The sites that a plan of this run closes, each with the label of its first closed period.
    pub fn closings(&self, plan: &crate::FrontPlan) -> Vec<(&str, &str)> {
        self.changes(plan)
            .filter(|change| change.2.closes)
            .map(|(site, period, _)| (site, period))
            .collect()
    }

    /// The sites that a plan of this run expands, each with the period and its number of steps.
    pub fn expansions(&self, plan: &crate::FrontPlan) -> Vec<(&str, &str, u32)> {
        let expansions = self.changes(plan).filter(|change| change.2.steps > 0);
        expansions.map(|(site, period, made)| (site, period, made.steps)).collect()
    }

    fn changes(&self, plan: &crate::FrontPlan) -> impl Iterator<Item = (&str, &str, Investment)> {
        let network = &self.instance.network;
        let design = Some(&plan.plan.design).filter(|design| design.fits(network));
        let investments = design.into_iter().flat_map(|design| design.investments(network));
        let named = |made: Investment| {
            (&*network.sites[made.site].name, &*network.periods[made.period], made)
        };
        investments.map(named).collect::<Vec<_>>().into_iter()
    }

    /// Whether this is a part of a search, or of a front, where an earlier run has the whole.
    fn is_less_than(&self, earlier: &Record) -> bool {
        let is_cut_short = |record: &Record| record.stop_reason == Stop::Interrupted;
        (is_cut_short(&self.record) && !is_cut_short(earlier))
            || (self.record.picked.is_some() && earlier.picked.is_none())
    }

    /// Writes the tables for programs, the files that `reports` makes for people, and the record.
    pub(crate) fn write(
        &self,
        destination: &Destination,
        reports: impl FnOnce() -> Vec<Report> + Send,
    ) -> Result<Option<Backup>> {
        let (network, front) = (&self.instance.network, &self.front);
        let mut staging = destination.stage()?;
        let earlier = read_record(destination.folder()).ok().flatten();
        staging.keeps_earlier = earlier.is_some_and(|earlier| self.is_less_than(&earlier));
        let write_tables = || {
            let copy = self.instance.files()?;
            copy.iter()
                .try_for_each(|(name, bytes)| staging.put(&format!("{INSTANCE}/{name}"), bytes))?;
            staging.write("front.csv", |out| tables::write_front(front, out))?;
            if !front.floor.points().is_empty() {
                staging.write("bound.csv", |out| tables::write_floor(&front.floor, out))?;
            }
            staging.write("designs.csv", |out| tables::write_designs(network, front, out))?;
            staging.write("flows.csv", |out| tables::write_flows(network, front, out))?;
            Ok::<_, Error>(fingerprint(&copy))
        };
        let (reports, instance_hash) = rayon::join(reports, write_tables);
        let record = Record {
            instance_hash: instance_hash?,
            format_version: FORMAT_VERSION,
            ..self.record.clone()
        };
        reports
            .into_iter()
            .try_for_each(|(name, bytes)| staging.write(name, |out| out.write_all(&bytes?)))?;
        staging.commit(&record)
    }
}
