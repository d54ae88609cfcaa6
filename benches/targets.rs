//! The default engine on a folder of instances: gaps to each `reference.csv`, and peak memory.
//!
//! Usage: `cargo bench --features internals --bench targets -- FOLDER [NAME-START...]`

mod support;

use std::path::Path;
use std::process::{Command, Stdio};

use loopfront::internals::{self, Wish};
use support::{Outcome, median};

const SEEDS: [&str; 3] = ["1", "2", "3"];

/// The time limit and the delay measure under which an instance's reference counts.
fn terms(name: &str) -> (&'static str, &'static str) {
    match name {
        _ if name.starts_with("gadegaard") => ("10", "worst"),
        _ if name.starts_with("eurasia") => ("60", "total"),
        _ if name.starts_with("orlib") && !name.contains("8000") => ("1", "total"),
        _ => ("10", "total"),
    }
}

fn main() -> Outcome {
    support::header(
        "Instance | Limit (s) | Took (s) | Plans | Gap to reference (%) | Worst seed (%) | \
         Certified gap (%) | Peak memory (MiB)",
    );
    for (name, path) in support::instances()? {
        let runs =
            SEEDS.iter().map(|seed| measure(&name, &path, seed)).collect::<Outcome<Vec<_>>>()?;
        let middle = |at: usize| median(runs.iter().map(|run| run[at]).collect());
        let most = |at: usize| runs.iter().map(|run| run[at]).fold(f64::NAN, f64::max);
        let gap = |gap: f64| if gap.is_nan() { "none".into() } else { format!("{gap:+.3}") };
        println!(
            "| {name} | {} | {:.1} | {} | {} | {} | {:.2} | {:.0} |",
            terms(&name).0,
            most(0),
            middle(1),
            gap(middle(2)),
            gap(most(2)),
            middle(3),
            most(4)
        );
    }
    Ok(())
}

/// Seconds, plans, mean gap, certified gap and peak memory of one run of the program.
fn measure(name: &str, instance: &Path, seed: &str) -> Outcome<[f64; 5]> {
    let (folder, (limit, delay)) = (tempfile::tempdir()?, terms(name));
    let mut command = Command::new(env!("CARGO_BIN_EXE_loopfront"));
    command.arg("explore").arg(instance).arg("--out").arg(folder.path().join("run")).args([
        "--seed",
        seed,
        "--time-limit",
        limit,
        "--delay",
        delay,
    ]);
    let (seconds, memory) =
        support::seconds(|| support::peak_memory(command.stdout(Stdio::null())));
    let run = internals::open(&folder.path().join("run"))?;
    let gaps: Vec<_> = support::reference(instance)
        .into_iter()
        .map(|(limit, cost)| {
            100.0
                * (internals::cost_for(&run, Wish::MaxDelay(limit + 1e-4 + 1e-6 * limit)) / cost
                    - 1.0)
        })
        .collect();
    Ok([
        seconds,
        run.plans().len() as f64,
        support::mean(&gaps),
        100.0 * internals::mean_gap(&run),
        memory?,
    ])
}
