//! The files of a run folder that are for people.

use std::path::Path;

use super::{View, answers, chart, page, tradeoffs, workbook};
use crate::error::Result;
use crate::run::{Backup, Destination, Report, Run, prepare};

pub const WHY_FILE: &str = "why.csv";
pub const SWEEP_FILES: [&str; 2] = ["sweep.csv", "sweep.svg"];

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

    /// The files for people.
    pub(crate) fn reports(&self) -> Vec<Report> {
        let view = &View::of(self);
        let mut table = Vec::new();
        let mut reports = vec![
            ("tradeoffs.csv", tradeoffs::write(view, &mut table).map(|()| table)),
            ("front.svg", chart::front_svg(view).map(Into::into)),
            ("report.html", Ok(page::page(view).into())),
            ("report.xlsx", workbook::workbook(view).map_err(std::io::Error::other)),
        ];
        if let Some(picked) = &self.record.picked {
            let network = view.network;
            let named =
                network.periods.entries().find(|own| Some(own.1) == picked.map_period.as_ref());
            let period = named.map_or(network.last_period(), |own| own.0);
            let block = network.block(period, network.likeliest_scenario());
            reports.push(("map.svg", chart::map_svg(view, block).map(Into::into)));
        }
        reports.extend(self.advice.why.iter().map(|why| (WHY_FILE, answers::why::csv(view, why))));
        if let Some(latest) = self.advice.sweeps.last() {
            let [table, picture] = SWEEP_FILES;
            reports.push((table, answers::sweep::csv(&self.advice.sweeps)));
            reports.push((picture, chart::sweep_svg(view, latest).map(Into::into)));
        }
        reports
    }
}
