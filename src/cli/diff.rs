//! `loopfront diff`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::flags::distinct_names;
use crate::error::{Error, Result};
use crate::front::surface::LimitPair;
use crate::report::diff;
use crate::run::Run;

/// Compare runs by their cost at equal delay, CO2 or both
#[derive(Args)]
#[command(after_help = "Example:
  loopfront diff output/europe output/growth --out output/change")]
pub struct Diff {
    /// Run folders; the first is the base
    #[arg(required = true, num_args = 2.., value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// The folder for diff.csv and diff.svg [default: only print the table]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Diff {
    pub fn run(self, console: &Console) -> Result<()> {
        let runs = self.runs.iter().map(Run::open).collect::<Result<Vec<_>>>()?;
        let labels = |run: &Run| {
            [
                run.instance.network.settings.currency.clone(),
                run.instance.network.settings.time_unit.clone(),
            ]
        };
        for (run, folder) in runs.iter().zip(&self.runs) {
            let measures = [run, &runs[0]].map(|run| run.front.measure);
            if measures[0] != measures[1] && !measures.iter().all(|measure| measure.is_co2()) {
                return Err(Error::Input(
                    "this run trades cost against another measure than the first. Explore both \
                     with the same --delay and --objective."
                        .into(),
                )
                .about(&folder.to_string_lossy()));
            }
            if labels(run) != labels(&runs[0]) {
                console.note(format!(
                    "{} has another currency or time unit than the first run. Nothing is \
                     converted.",
                    folder.display()
                ));
            }
        }
        let runs: Vec<_> = distinct_names(&self.runs).into_iter().zip(runs).collect();
        let diff = diff::Diff::new(&runs);
        console.tell_of(self.out.as_ref().map_or(Ok(None), |out| diff.save(out))?);
        console.say(diff.table());
        console.say(self.out.map_or("With --out DIR, the fronts are drawn too.".into(), |out| {
            format!("Wrote {}", out.display())
        }));
        let row_json = |row @ (limits, costs): &(LimitPair, Vec<Option<f64>>)| {
            let mut json = serde_json::json!({ "delay_limit": limits.delay, "costs": costs, "bounds": diff.bounds(row) });
            if limits.co2.is_finite() {
                json["co2_limit"] = limits.co2.into();
            }
            json
        };
        console.json(|| diff.rows.iter().map(row_json).collect());
        Ok(())
    }
}
