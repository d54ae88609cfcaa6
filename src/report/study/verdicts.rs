//! What a study shows, in a small table and one sentence for each pair.

use crate::report::summary::aligned;
use crate::report::text::{percent, significant};
use crate::study::{Analysis, Comparison, Metric, Spread};

/// Each entrant's means over all instances and runs.
pub fn overview(analysis: &Analysis<'_>) -> String {
    let columns = [
        ("Hypervolume", Metric::Hypervolume, 4),
        ("Cost over best (%)", Metric::Error, 2),
        ("Over LP bound (%)", Metric::LpGap, 2),
        ("Seconds", Metric::Seconds, 3),
    ];
    let mut rows = vec![
        ["Means"].into_iter().chain(columns.map(|column| column.0)).map(String::from).collect(),
    ];
    for (at, entrant) in
        analysis.arenas.iter().take(1).flat_map(|arena| arena.entrants.iter().enumerate())
    {
        let mean = |(_, metric, digits): (&str, Metric, usize)| {
            let values: Vec<_> = analysis
                .arenas
                .iter()
                .flat_map(|arena| &arena.entrants[at].runs)
                .filter_map(|run| run.get(metric))
                .collect();
            Spread::of(&values)
                .map_or_else(String::new, |spread| format!("{:.digits$}", spread.mean))
        };
        rows.push([entrant.label()].into_iter().chain(columns.map(mean)).collect());
    }
    aligned(&rows)
}

pub fn verdicts(analysis: &Analysis<'_>) -> Vec<String> {
    let Some(first) = analysis.arenas.first() else { return Vec::new() };
    let deciding = first.comparisons.iter().enumerate().filter(|(_, comparison)| {
        comparison.metric == analysis.deciding_metric(&comparison.entrants)
    });
    let sentence = |(index, comparison): (usize, &Comparison)| {
        let labels = comparison.entrants.map(|at| first.entrants[at].label());
        let what =
            if comparison.metric == Metric::Hypervolume { "hypervolume" } else { "least cost" };
        let wins = [0, 1].map(|side| {
            analysis
                .arenas
                .iter()
                .filter(|arena| arena.comparisons[index].winner() == Some(side))
                .count()
        });
        let (count, p) = (
            analysis.arenas.len(),
            if comparison.unpaired[1] < 1e-4 {
                "p < 0.0001".into()
            } else {
                format!("p = {}", significant(comparison.unpaired[1], 2))
            },
        );
        let [a, b] = &labels;
        match comparison.winner() {
            _ if count > 1 && wins == [0, 0] => format!(
                "{a} and {b} show no significant difference in {what} on any of the {count} \
                 instances."
            ),
            _ if count > 1 => format!(
                "In {what}, {a} beats {b} on {} of {count} instances and loses on {}, with no \
                 significant difference on {}.",
                wins[0],
                wins[1],
                count - wins[0] - wins[1]
            ),
            None => format!("{a} and {b} show no significant difference in {what} ({p})."),
            Some(side) => {
                let chance = percent(comparison.advantage.max(1.0 - comparison.advantage));
                format!(
                    "{} beats {} in {what}: it is better in {chance} of pairs of runs ({p}).",
                    labels[side],
                    labels[1 - side]
                )
            }
        }
    };
    deciding.map(sentence).collect()
}
