//! The files of a run folder that are for people.

use std::io;
use std::path::Path;

use super::{View, answers, chart, page, tradeoffs, workbook};
use crate::error::{Error, Result};
use crate::run::{Backup, Destination, Report, Run, TableWriter, prepare};

pub const WHY_FILE: &str = "why.csv";
pub const DOWN_FILE: &str = "down.csv";
pub const RULES_FILE: &str = "rules.csv";
const LOOP_CHART: &str = "loop.svg";
const SWEEP_TABLE: &str = "sweep.csv";
const SWEEP_CHART: &str = "sweep.svg";
pub const SWEEP_FILES: [&str; 2] = [SWEEP_TABLE, SWEEP_CHART];
const REPORTS: [&str; 12] = [
    "abatement.svg",
    "tradeoffs.csv",
    "front.svg",
    "report.html",
    "report.xlsx",
    "map.svg",
    LOOP_CHART,
    WHY_FILE,
    DOWN_FILE,
    RULES_FILE,
    SWEEP_TABLE,
    SWEEP_CHART,
];

impl Run {
    /// Writes the run folder, replacing an earlier run there in one step. Files of that run which
    /// were edited since are kept, in a subfolder `backup-1` or the like.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or holds a file of the same name that is not from a run.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.save_to(&prepare(folder.as_ref())?).map(drop)
    }

    pub(crate) fn save_to(&self, destination: &Destination) -> Result<Option<Backup>> {
        self.write(destination, || self.reports())
    }

    /// The contents of one file of the run folder, such as `front.csv` or `front.svg`, without
    /// writing any. `run.json`, `advice.json` and the instance are not among them.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if this run has no such file.
    pub fn file(&self, name: &str) -> Result<Vec<u8>> {
        let as_table = |(_, write): (_, TableWriter)| {
            let mut bytes = Vec::new();
            write(&self.instance.network, &self.front, &mut bytes).map(|()| bytes)
        };
        let table = self.tables().into_iter().find(|table| table.0 == name).map(as_table);
        let bytes = table.or_else(|| report(&View::of(self), name));
        let bytes = bytes.ok_or_else(|| Error::Input(format!("this run has no {name}.")))?;
        bytes.map_err(|cause| Error::writing(Path::new(name), cause))
    }

    /// The files for people.
    pub(crate) fn reports(&self) -> Vec<Report> {
        let view = &View::of(self);
        REPORTS.into_iter().filter_map(|name| Some((name, report(view, name)?))).collect()
    }
}

/// `None` if the run has no such file.
fn report(view: &View<'_>, name: &str) -> Option<io::Result<Vec<u8>>> {
    let Run { advice, record, .. } = view.run;
    Some(match name {
        "tradeoffs.csv" => {
            let mut table = Vec::new();
            tradeoffs::write(view, &mut table).map(|()| table)
        }
        "front.svg" if view.is_surface() => chart::decision_map_svg(view).map(Into::into),
        "abatement.svg" => chart::abatement_svg(view)?.map(Into::into),
        "front.svg" => chart::front_svg(view).map(Into::into),
        "report.html" => Ok(page::page(view).into()),
        "report.xlsx" => workbook::workbook(view).map_err(io::Error::other),
        "map.svg" => {
            let network = view.network;
            let label = record.picked.as_ref()?.map_period.as_ref();
            let named = network.periods.entries().find(|own| Some(own.1) == label);
            let period = named.map_or(network.last_period(), |own| own.0);
            chart::map_svg(view, network.block(period, network.likeliest_scenario()))
                .map(Into::into)
        }
        LOOP_CHART => chart::sankey_svg(view, view.featured)?.map(Into::into),
        DOWN_FILE => answers::down::csv(view, advice.down.as_ref()?),
        RULES_FILE => answers::rules::csv(view, advice.rules.as_ref()?),
        WHY_FILE => answers::why::csv(view, advice.why.as_ref()?),
        SWEEP_TABLE if !advice.sweeps.is_empty() => answers::sweep::csv(&advice.sweeps),
        SWEEP_CHART => chart::sweep_svg(view, advice.sweeps.last()?).map(Into::into),
        _ => return None,
    })
}
