//! A study's folder: its tables and charts, and its verdicts in words.

mod publication;
mod tables;
mod verdicts;

use std::path::Path;

pub use verdicts::{overview, verdicts};

use super::chart::{STUDY_CHARTS, study_svg};
use crate::error::Result;
use crate::run::{Backup, Destination};
use crate::study::{Analysis, MARKER, Study};

/// Each instance's name as part of a file's, with a number where two would be the same.
fn stems(study: &Study) -> Vec<String> {
    let mut stems: Vec<String> = Vec::new();
    for (subject, number) in study.instances.iter().zip(1..) {
        let stem: String = subject
            .name
            .chars()
            .take(50)
            .map(|c| if c.is_alphanumeric() { c.to_ascii_lowercase() } else { '-' })
            .collect();
        stems.push(if stems.contains(&stem) { format!("{stem}_{number}") } else { stem });
    }
    stems
}

fn chart_name(stem: &str, chart: &str) -> String {
    format!("{stem}-{chart}.svg")
}

pub fn prepare(folder: &Path, study: &Study) -> Result<Destination> {
    let charts = stems(study)
        .into_iter()
        .flat_map(|stem| STUDY_CHARTS.map(|(chart, _)| chart_name(&stem, chart)));
    let tables = tables::TABLES.into_iter().map(|(name, _)| name);
    let names: Vec<_> = tables
        .chain(publication::FILES.map(|(name, _)| name))
        .map(String::from)
        .chain(charts)
        .collect();
    Destination::prepare(folder, MARKER, &names)
}

pub fn save(
    analysis: &Analysis<'_>,
    destination: &Destination,
    has_titles: bool,
) -> Result<Option<Backup>> {
    use std::io::Write;
    let is_varied = analysis.study.algorithms.iter().any(|contender| !contender.setting.is_empty());
    let is_wanted = |name: &str| match name {
        "sweep" | "sweep.csv" => is_varied,
        "ranks.csv" => analysis.ranking(analysis.overall_metric()).is_some(),
        "fronts-co2" | "attainment-co2" => analysis.study.measure().is_surface(),
        _ => true,
    };
    let mut staging = destination.stage()?;
    for (name, rows) in tables::TABLES.into_iter().filter(|(name, _)| is_wanted(name)) {
        staging.write(name, |out| tables::write(&rows(analysis), out))?;
    }
    for (name, markup) in publication::FILES {
        staging.put(name, publication::summary(analysis, markup))?;
    }
    for (arena, stem) in analysis.arenas.iter().zip(stems(analysis.study)) {
        for (chart, kind) in STUDY_CHARTS.into_iter().filter(|(chart, _)| is_wanted(chart)) {
            staging.write(&chart_name(&stem, chart), |out| {
                out.write_all(study_svg(analysis, arena, kind, has_titles)?.as_bytes())
            })?;
        }
    }
    staging.commit(analysis.study)
}
