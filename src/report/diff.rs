//! How runs differ in cost at equal delay, and with three objectives at equal CO2 too. The first is the base.

use std::io::Write;
use std::path::Path;

use super::chart::overlay_svg;
use super::summary::aligned;
use super::text::{Units, grouped, inert, percent, printable, rounded_down, share_of};
use crate::error::Result;
use crate::front::spread;
use crate::front::surface::LimitPair;
use crate::model::Objective;
use crate::run::Run;
use crate::run::{Backup, Destination};

const ROWS: usize = 10;

pub struct Diff<'a> {
    runs: &'a [(String, Run)],
    units: Units,
    /// Each limit with each run's least cost within it, loosest first. CO2 has a limit of its own
    /// only where it is a third objective.
    pub rows: Vec<(LimitPair, Vec<Option<f64>>)>,
}

/// Those of a few plans of each run, and of more of the first.
fn limits_on_curves(runs: &[(String, Run)]) -> Vec<LimitPair> {
    let mut limits = Vec::new();
    for (index, (_, run)) in runs.iter().enumerate() {
        let points = run.front.points();
        let rows = spread(&points, run.front.knee(), if index == 0 { ROWS } else { 3 });
        limits.extend(rows.into_iter().map(|at| points[at].impact));
    }
    limits.sort_by(|a, b| b.total_cmp(a));
    limits.dedup_by(|faster, slower| *slower - *faster <= 1e-9 * *slower);
    limits.into_iter().map(LimitPair::on_delay).collect()
}

/// Those of the first run's trade-off table, and of each other's recommended plan.
fn limits_on_surfaces(runs: &[(String, Run)]) -> Vec<LimitPair> {
    let mut limits = Vec::new();
    for (index, (_, Run { front, instance, .. })) in runs.iter().enumerate() {
        let rows = if index == 0 {
            front.curve(&instance.network).sampled_rows(front.knee())
        } else {
            vec![front.knee()]
        };
        for pair in rows.into_iter().map(|at| front.plans[at].surface_point().limits()) {
            limits.extend((!limits.contains(&pair)).then_some(pair));
        }
    }
    limits
}

impl<'a> Diff<'a> {
    /// `runs` has at least one.
    pub fn new(runs: &'a [(String, Run)]) -> Self {
        let base = &runs[0].1;
        let limits = if base.front.measure.is_surface() {
            limits_on_surfaces(runs)
        } else {
            limits_on_curves(runs)
        };
        let curves: Vec<_> =
            runs.iter().map(|(_, run)| run.front.curve(&run.instance.network)).collect();
        let costs = |limits| {
            curves.iter().map(|curve| Some(curve.cheapest_within_pair(limits)?.cost)).collect()
        };
        let rows = limits.into_iter().map(|limits| (limits, costs(limits))).collect();
        Self { runs, units: Units::of(&base.instance.network, base.front.measure), rows }
    }

    /// By run: no plan within the limits of a row costs less, if the run has one.
    pub fn bounds(&self, (limits, costs): &(LimitPair, Vec<Option<f64>>)) -> Vec<Option<f64>> {
        let bound = |((_, run), cost): (&(String, Run), &Option<f64>)| {
            cost.and(run.front.bound_within(*limits))
        };
        self.runs.iter().zip(costs).map(bound).collect()
    }

    fn is_of_surfaces(&self) -> bool {
        self.runs[0].1.front.measure.is_surface()
    }

    pub fn table(&self) -> String {
        let names = self.runs.iter().enumerate().flat_map(|(index, (name, _))| {
            [Some(printable(name)), (index > 0).then(|| "change".into())]
        });
        let mut lines = vec![
            [format!("{} at most", self.units.delay_name)]
                .into_iter()
                .chain(self.is_of_surfaces().then(|| "CO2 at most".into()))
                .chain(names.flatten())
                .collect(),
        ];
        for (limit, costs) in &self.rows {
            let mut line = vec![grouped(limit.delay)];
            line.extend(self.is_of_surfaces().then(|| grouped(limit.co2)));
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
        for (line, row) in lines[1..].iter_mut().zip(&self.rows) {
            let cell = |bound: Option<f64>| bound.map_or_else(String::new, rounded_down);
            line.extend(self.bounds(row).into_iter().map(cell));
        }
        format!(
            "{} within each {} limit:\n{}",
            self.units.in_money("Least cost"),
            match self.runs[0].1.front.measure.objective {
                Objective::Delay => "delay",
                Objective::Co2 => "CO2",
                Objective::DelayAndCo2 => "delay and CO2",
            },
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
        let columns = ["delay_limit", "run", "cost", "change", "change_percent", "bound"];
        writer.write_record(
            columns.into_iter().chain(self.is_of_surfaces().then_some("co2_limit")),
        )?;
        for row @ (limit, costs) in &self.rows {
            for (((name, _), cost), bound) in self.runs.iter().zip(costs).zip(self.bounds(row)) {
                let change = cost.zip(costs[0]).map(|(cost, base)| {
                    (cost - base, share_of(cost - base, base).map(|share| 100.0 * share))
                });
                writer.serialize((
                    limit.delay,
                    inert(name),
                    cost,
                    change.map(|change| change.0),
                    change.and_then(|change| change.1),
                    bound,
                    Vec::from_iter(self.is_of_surfaces().then_some(limit.co2)),
                ))?;
            }
        }
        writer.flush()
    }
}
