//! The files of a run folder that are for people.

use std::path::Path;

use super::text::Units;
use super::{chart, page, tradeoffs, workbook};
use crate::error::Result;
use crate::model::{Id, PeriodId};
use crate::run::{Backup, Destination, Report, Run, prepare};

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
        let (network, front) = (&self.instance.network, &self.front);
        let mut table = Vec::new();
        let mut reports = vec![
            ("tradeoffs.csv", tradeoffs::write(network, front, &mut table).map(|()| table)),
            ("front.svg", chart::front_svg(network, front).map(Into::into)),
            ("report.html", Ok(page::page(self).into())),
            ("report.xlsx", workbook::workbook(self).map_err(std::io::Error::other)),
        ];
        if let Some(picked) = &self.record.picked {
            let period = network
                .periods
                .iter()
                .position(|label| Some(label) == picked.map_period.as_ref())
                .unwrap_or(network.periods.len() - 1);
            reports.push((
                "map.svg",
                chart::map_svg(
                    network,
                    self.knee(),
                    network.block(PeriodId::new(period), network.likeliest_scenario()),
                    &Units::of(network, front.measure),
                )
                .map(Into::into),
            ));
        }
        reports
    }
}
