//! A run as a value: a front with a clean copy of its instance, and its folder.

mod ask;
mod destination;
mod make;
mod pick;
mod plans;
mod read;
mod record;
mod tables;
mod warnings;

use std::io::Write;
use std::path::Path;

pub use ask::{Asked, Values};
pub use destination::{Backup, Destination, STAGING_PREFIX};
pub use plans::Flow;
pub use read::{check_saved, read_record};
pub use record::Picked;
use record::{Record, Timings};
pub use tables::Writer as TableWriter;

use crate::advice::Advice;
use crate::error::{Error, Result};
use crate::front::Front;
use crate::input::{Instance, Reading, TableKind, fingerprint};
use crate::method::Stop;

pub const FORMAT_VERSION: u32 = 3;
const MARKER: &str = "run.json";
const INSTANCE: &str = "instance";
const ADVICE: &str = "advice.json";
const PRODUCTION: &str = "production.csv";
const STOCK: &str = "stock.csv";
const SLICES: &str = "slices.csv";
/// A column of `designs.csv`, where there is safety stock.
const TANGENT: &str = "safety_stock_tangent";
const FILES: [&str; 14] = [
    SLICES,
    "abatement.svg",
    PRODUCTION,
    STOCK,
    "loop.svg",
    ADVICE,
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
    pub(crate) advice: Advice,
}

/// Tries a folder for a run.
pub fn prepare(folder: &Path) -> Result<Destination> {
    prepare_with(folder, &[])
}

/// The same for a run that has further files.
pub fn prepare_with(folder: &Path, further: &[&str]) -> Result<Destination> {
    let kinds = TableKind::ALL.into_iter().filter(|kind| !kind.is_only_read());
    let tables = kinds.map(|kind| format!("{INSTANCE}/{}.csv", kind.name()));
    let names: Vec<_> =
        FILES.iter().chain(further).map(|&name| name.into()).chain(tables).collect();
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
            "writing a run to {} would replace its own input, {}. Choose another \
             ‘folder’.",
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
    /// Reads a run folder of this or any earlier release, and has the checker go over every plan.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if it is no run, is damaged, or is of a newer format.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let record = read_record(folder)?.ok_or_else(|| {
            Error::Input(format!(
                "{} has no {MARKER}. Name a folder that `loopfront explore` wrote.",
                folder.display()
            ))
        })?;
        let instance = Instance::read_with(folder.join(INSTANCE), &Reading::verbatim())?;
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
                "{} was changed after the run. Undo that, or explore it again with another ‘folder’.",
                copy.display()
            )));
        }
        let front = check_saved(&instance.network, folder, record.options.measure())?;
        let advice = read::read_advice(folder, &instance.network, &front)?;
        Ok(Self { instance, front, record, advice })
    }

    /// Opens a run in order to write it to `out` with more in it. If that is its own folder,
    /// writing fails once another command has written there.
    pub(crate) fn open_to_amend(
        folder: &Path,
        out: &Path,
        further_files: &[&str],
    ) -> Result<(Self, Destination)> {
        let open = || Self::open(folder);
        Destination::prepare_after(folder, MARKER, open, || prepare_with(out, further_files))
    }

    /// Whether this is a part of a search, or of a front, where an earlier run has the whole.
    fn is_less_than(&self, earlier: &Record) -> bool {
        let is_cut_short = |record: &Record| record.stop_reason == Stop::Interrupted;
        (is_cut_short(&self.record) && !is_cut_short(earlier))
            || (self.record.picked.is_some() && earlier.picked.is_none())
    }

    /// The tables for programs that this run has, by name.
    pub(crate) fn tables(&self) -> Vec<(&'static str, TableWriter)> {
        let has_floor = !self.front.floor.points().is_empty();
        let is_there = |name: &str| match name {
            "bound.csv" => has_floor,
            SLICES => !self.front.slice_floors.is_empty(),
            PRODUCTION => self.instance.network.has_processes(),
            STOCK => self.instance.network.has_stock(),
            _ => true,
        };
        tables::ALL.into_iter().filter(|(name, _)| is_there(name)).collect()
    }

    /// Writes the tables for programs, the files that `reports` makes for people, and the record.
    pub(crate) fn write(
        &self,
        destination: &Destination,
        reports: impl FnOnce() -> Vec<Report> + Send,
    ) -> Result<Option<Backup>> {
        let network = &self.instance.network;
        let front = &self.front;
        let mut staging = destination.stage()?;
        let earlier = read_record(destination.folder()).ok().flatten();
        staging.keeps_earlier = earlier.is_some_and(|earlier| self.is_less_than(&earlier));
        let write_tables = || {
            let copy = self.instance.files()?;
            copy.iter()
                .try_for_each(|(name, bytes)| staging.put(&format!("{INSTANCE}/{name}"), bytes))?;
            staging.write(ADVICE, |out| Ok(serde_json::to_writer(out, &self.advice)?))?;
            for (name, write) in self.tables() {
                staging.write(name, |out| write(network, front, out))?;
            }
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
