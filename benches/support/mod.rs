//! Timing on a noisy machine: rivals take turns, and the median counts.

#![allow(dead_code, reason = "each benchmark uses a part of this")]

pub mod moves;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The default suite: each network's name, and the arguments of `generate` that draw it.
const GENERATED: [(&str, &str); 4] = [
    ("mehrbod-03", "mehrbod --scenario 3 --seed 1"),
    ("mehrbod-06", "mehrbod --scenario 6 --seed 1"),
    ("mehrbod-10", "mehrbod --scenario 10 --seed 1"),
    ("map-100", "geographic --customers 100 --sites 44 --seed 7"),
];

pub fn seconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// The median seconds of each of two rivals, and the median of the first's time over the second's.
pub fn race(rounds: usize, mut first: impl FnMut(), mut second: impl FnMut()) -> (f64, f64, f64) {
    let times: Vec<_> =
        (0..rounds).map(|_| (seconds(&mut first).0, seconds(&mut second).0)).collect();
    let of = |pick: fn(&(f64, f64)) -> f64| median(times.iter().map(pick).collect());
    (of(|time| time.0), of(|time| time.1), of(|time| time.0 / time.1))
}

/// The words after `--` on cargo's command line.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|word| word != "--bench").collect()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The instances in the folder that the first argument names, if there is one. Further arguments
/// that are no flags keep only the names that start with one of them.
pub fn named_instances() -> Outcome<Vec<(String, PathBuf)>> {
    let arguments: Vec<_> =
        arguments().into_iter().filter(|word| !word.starts_with("--")).collect();
    let Some((folder, starts)) = arguments.split_first() else { return Ok(Vec::new()) };
    let entries = std::fs::read_dir(folder)?.flatten().filter(|entry| entry.path().is_dir());
    let mut found: Vec<_> = entries
        .map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()))
        .collect();
    found.retain(|(name, _)| {
        starts.is_empty() || starts.iter().any(|start| name.starts_with(start))
    });
    found.sort();
    Ok(found)
}

/// The same, or without a folder the networks of [`GENERATED`], which this writes.
pub fn instances() -> Outcome<Vec<(String, PathBuf)>> {
    if arguments().iter().any(|word| !word.starts_with("--")) {
        return named_instances();
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let generate = |(name, line): (&str, &str)| {
        let path = folder.join(name);
        if path.exists() {
            std::fs::remove_dir_all(&path)?;
        }
        let status = program(folder, &format!("generate {line} --quiet --out {name}")).status()?;
        status
            .success()
            .then(|| (name.into(), path))
            .ok_or(format!("cannot generate {name}").into())
    };
    GENERATED.into_iter().map(generate).collect()
}

/// Whether an instance is of a published set whose second objective is the worst delay.
pub fn has_worst_delay(name: &str) -> bool {
    name.starts_with("gadegaard") || name.contains("front")
}

/// The value of a flag that is given as `--name=value`.
pub fn flag(name: &str) -> Option<String> {
    arguments().iter().find_map(|word| {
        Some(word.strip_prefix("--")?.strip_prefix(name)?.strip_prefix('=')?.into())
    })
}

/// A best known cost, and the limits that it is for.
#[derive(serde::Deserialize)]
pub struct Reference {
    pub delay_limit: f64,
    /// With three objectives.
    pub co2_limit: Option<f64>,
    pub cost: f64,
}

/// The rows of a file such as an instance's `reference.csv`, if there is one.
pub fn reference(file: &Path) -> Vec<Reference> {
    csv::Reader::from_path(file)
        .into_iter()
        .flat_map(|reader| reader.into_deserialize().flatten())
        .collect()
}

/// Runs a command, and gives the most memory that it held in MiB; 0 where there is no `/proc`.
pub fn peak_memory(command: &mut Command) -> Outcome<f64> {
    let (mut child, mut peak) = (command.spawn()?, 0.0_f64);
    loop {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()
        });
        peak = peak.max(kibibytes.unwrap_or(0.0) / 1024.0);
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(peak),
            Some(status) => return Err(format!("{command:?} ended with {status}").into()),
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    }
}

/// The program, with the words of a command line, in a folder.
pub fn program(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_loopfront"));
    command.args(line.split(' ')).current_dir(folder).stdout(Stdio::null());
    command
}

/// Begins a Markdown table whose columns, after the first, hold figures.
pub fn header(headings: &str) {
    println!("| {headings} |\n|---|{}", "--:|".repeat(headings.matches('|').count()));
}
