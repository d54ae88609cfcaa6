//! Timing on a noisy machine: rivals take turns, and the median counts.

#![allow(dead_code, reason = "each benchmark uses a part of this")]

use std::time::Instant;

pub type Outcome = Result<(), Box<dyn std::error::Error>>;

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
