//! How runs differ in cost at equal delay. The first is the base.

use std::io::Write;
use std::path::Path;

use super::chart::overlay_svg;
use super::summary::aligned;
use super::text::{Units, grouped, inert, percent, printable, rounded_down, share_of};
use crate::error::Result;
use crate::front::{Wish, spread};
use crate::run::Run;
use crate::run::{Backup, Destination};

const ROWS: usize = 10;

pub struct Diff<'a> {
    runs: &'a [(String, Run)],
    units: Units,
    /// Each delay limit with each run's least cost within it, loosest first.
    pub rows: Vec<(f64, Vec<Option<f64>>)>,
}

impl<'a> Diff<'a> {
    /// `runs` has at least one.
    pub fn new(runs: &'a [(String, Run)]) -> Self {
        let base = &runs[0].1;
        let mut limits = Vec::new();
        for (index, (_, run)) in runs.iter().enumerate() {
            let points = run.front.points();
            limits.extend(
                spread(&points, run.front.knee(), if index == 0 { ROWS } else { 3 })
                    .into_iter()
                    .map(|at| points[at].impact),
            );
        }
        limits.sort_by(|a, b| b.total_cmp(a));
        limits.dedup_by(|faster, slower| *slower - *faster <= 1e-9 * *slower);
        let cost = |run: &Run, limit| {
            run.front
                .find(&run.instance.network, Wish::MaxDelay(limit))
                .map(|spot| run.front.point_at(spot).cost)
        };
        let rows = limits
            .into_iter()
            .map(|limit| (limit, runs.iter().map(|(_, run)| cost(run, limit)).collect()))
            .collect();
        Self { runs, units: Units::of(&base.instance.network, base.front.measure), rows }
    }

    /// By run: no plan within this limit costs less, if the run has one.
    pub fn bounds(&self, limit: f64) -> Vec<Option<f64>> {
        let bound = |(_, run): &(String, Run)| {
            run.front.find(&run.instance.network, Wish::MaxDelay(limit))?;
            run.front.bound_at(limit)
        };
        self.runs.iter().map(bound).collect()
    }

    pub fn table(&self) -> String {
        let names = self.runs.iter().enumerate().flat_map(|(index, (name, _))| {
            [Some(printable(name)), (index > 0).then(|| "change".into())]
        });
        let mut lines = vec![
            [format!("{} at most", self.units.delay_name)]
                .into_iter()
                .chain(names.flatten())
                .collect(),
        ];
        for (limit, costs) in &self.rows {
            let mut line = vec![grouped(*limit)];
            for (index, cost) in costs.iter().enumerate() {
                line.push(cost.map_or("out of reach".into(), grouped));
                let share = cost.zip(costs[0]).and_then(|(cost, base)| share_of(cost - base, base));
                line.extend((index > 0).then(|| {
                    share.map_or_else(String::new, |share| {
                        format!("{}{}", if share >= 5e-5 { "+" } else { "" }, percent(share))
                    })
                }));
            }
            lines.push(line);
        }
        lines[0].extend(self.runs.iter().map(|(name, _)| format!("bound of {}", printable(name))));
        for (line, (limit, _)) in lines[1..].iter_mut().zip(&self.rows) {
            let cell = |bound: Option<f64>| bound.map_or_else(String::new, rounded_down);
            line.extend(self.bounds(*limit).into_iter().map(cell));
        }
        format!(
            "{} within each {} limit:\n{}",
            self.units.in_money("Least cost"),
            if self.runs[0].1.front.measure.is_co2() { "CO2" } else { "delay" },
            aligned(&lines)
        )
    }

    pub fn save(&self, folder: &Path) -> Result<Option<Backup>> {
        let destination =
            Destination::prepare(folder, "diff.json", &["diff.csv".into(), "diff.svg".into()])?;
        let mut staging = destination.stage()?;
        staging.write("diff.csv", |out| self.write_csv(out))?;
        staging.write("diff.svg", |out| {
            out.write_all(overlay_svg(self.runs, &self.units)?.as_bytes())
        })?;
        let names: Vec<_> = self.runs.iter().map(|(name, _)| name).collect();
        staging.commit(&serde_json::json!({ "runs": names }))
    }

    fn write_csv(&self, out: impl Write) -> std::io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(["delay_limit", "run", "cost", "change", "change_percent", "bound"])?;
        for (limit, costs) in &self.rows {
            for (((name, _), cost), bound) in self.runs.iter().zip(costs).zip(self.bounds(*limit)) {
                let change = cost.zip(costs[0]).map(|(cost, base)| {
                    (cost - base, share_of(cost - base, base).map(|share| 100.0 * share))
                });
                writer.serialize((
                    limit,
                    inert(name),
                    cost,
                    change.map(|change| change.0),
                    change.and_then(|change| change.1),
                    bound,
                ))?;
            }
        }
        writer.flush()
    }
}
