//! The default engine on a folder of instances: gaps to each reference, and peak memory.
//!
//! Usage: `cargo bench --features internals --bench targets -- [FOLDER [NAME-START...]] [--seeds=N]
//! [--seconds=S] [--baseline=PROGRAM]`. A baseline, such as an earlier release, takes turns with this build, and
//! its figures stand in brackets.

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;

use loopfront::{Limits, Wish, internals};
use support::{Outcome, Reference, median};

struct Measured {
    seconds: f64,
    plans: f64,
    /// In percent; NaN with no reference.
    gap: f64,
    worst_limit: f64,
    certified_gap: f64,
    mebibytes: f64,
}

/// An instance, and the terms under which one of its references counts.
struct Case {
    name: String,
    instance: PathBuf,
    reference: PathBuf,
    seconds: String,
    flags: [&'static str; 2],
}

/// One for each reference file, or a single one if there is none.
fn cases(name: &str, instance: &Path) -> Vec<Case> {
    let seconds = match name {
        _ if name.starts_with("eurasia") || ["europe-scenarios", "tbed1s-6"].contains(&name) => {
            "60"
        }
        _ if name.starts_with("orlib-") && !name.contains("8000") => "1",
        "surface-small" => "20",
        _ if name.starts_with("weber") => "30",
        "surface-large" => "30",
        _ => "10",
    };
    let seconds = support::flag("seconds").unwrap_or(seconds.into());
    let is_worst = support::has_worst_delay(name);
    let case = |(ending, flags): (&str, _)| Case {
        name: format!("{name}{}", ending.replace('-', ", ")),
        instance: instance.into(),
        reference: instance.join(format!("reference{ending}.csv")),
        seconds: seconds.clone(),
        flags,
    };
    let plain = ("", ["--delay", if is_worst { "worst" } else { "total" }]);
    let all = [
        plain,
        ("-late", ["--delay", "late"]),
        ("-co2", ["--objective", "co2"]),
        ("-surface", ["--objective", "delay,co2"]),
    ];
    let known: Vec<_> = all.map(case).into_iter().filter(|own| own.reference.exists()).collect();
    if known.is_empty() { vec![case(plain)] } else { known }
}

fn main() -> Outcome {
    let seeds: u64 = support::flag("seeds").map_or(Ok(3), |count| count.parse())?;
    let own = env!("CARGO_BIN_EXE_loopfront").to_string();
    let programs: Vec<_> = std::iter::once(own).chain(support::flag("baseline")).collect();
    support::header(
        "Instance | Limit (s) | Took (s) | Plans | Gap to reference (%) | Worst seed (%) | \
         Worst limit (%) | Certified gap (%) | Peak memory (MiB)",
    );
    for case in support::instances()?.iter().flat_map(|(name, path)| cases(name, path)) {
        let mut runs: Vec<_> = programs.iter().map(|_| Vec::new()).collect();
        for seed in 1..=seeds {
            for (program, runs) in programs.iter().zip(&mut runs) {
                runs.push(measure(program, &case, seed)?);
            }
        }
        let cells: Vec<_> = runs.iter().map(|runs| summary(runs)).collect();
        let cell = |column: usize| match cells.get(1).filter(|_| column >= 2) {
            Some(baseline) => format!("{} ({})", cells[0][column], baseline[column]),
            None => cells[0][column].clone(),
        };
        let row: Vec<_> = (0..cells[0].len()).map(cell).collect();
        println!("| {} | {} | {} |", case.name, case.seconds, row.join(" | "));
    }
    Ok(())
}

fn summary(runs: &[Measured]) -> [String; 7] {
    let middle = |figure: fn(&Measured) -> f64| median(runs.iter().map(figure).collect());
    let most = |figure: fn(&Measured) -> f64| runs.iter().map(figure).fold(f64::NAN, f64::max);
    let gap = |gap: f64| if gap.is_nan() { "none".into() } else { format!("{gap:+.3}") };
    [
        format!("{:.1}", most(|run| run.seconds)),
        format!("{:.0}", middle(|run| run.plans)),
        gap(middle(|run| run.gap)),
        gap(most(|run| run.gap)),
        gap(most(|run| run.worst_limit)),
        format!("{:.2}", middle(|run| run.certified_gap)),
        format!("{:.0}", most(|run| run.mebibytes)),
    ]
}

fn measure(program: &str, case: &Case, seed: u64) -> Outcome<Measured> {
    let folder = tempfile::tempdir()?;
    let out = folder.path().join("run");
    let mut command = Command::new(program);
    command.arg("explore").arg(&case.instance).arg("--out").arg(&out).args(case.flags);
    command.args(["--quiet", "--seed", &seed.to_string(), "--time-limit", &case.seconds]);
    let (seconds, mebibytes) = support::seconds(|| support::peak_memory(&mut command));
    let run = loopfront::Run::open(out)?;
    let gap = |Reference { delay_limit, co2_limit, cost }| {
        let padded = |limit: f64| limit + 1e-4 + 1e-6 * limit;
        let mut both = Limits::default();
        both.max_delay = Some(padded(delay_limit));
        both.max_co2 = co2_limit.map(padded);
        let wish = co2_limit.map_or(Wish::MaxDelay(padded(delay_limit)), |_| Wish::Within(both));
        100.0 * (internals::cost_for(&run, wish) - cost) / cost.abs()
    };
    let gaps: Vec<_> = support::reference(&case.reference).into_iter().map(gap).collect();
    Ok(Measured {
        seconds,
        plans: run.plans().len() as f64,
        gap: support::mean(&gaps),
        worst_limit: gaps.into_iter().fold(f64::NAN, f64::max),
        certified_gap: 100.0 * internals::mean_gap(&run),
        mebibytes: mebibytes?,
    })
}
