//! A study's tables, for programs: names verbatim, numbers in full precision.

use crate::study::{Analysis, Arena, Budgets, Entrant, Metric, REFERENCE};

/// Each cell with the name of its column.
type Record = Vec<(String, String)>;
type Table = fn(&Analysis<'_>) -> Vec<Record>;

pub const TABLES: [(&str, Table); 6] = [
    ("runs.csv", runs),
    ("summary.csv", summary),
    ("tests.csv", tests),
    ("ranks.csv", ranks),
    ("normalisation.csv", normalisation),
    ("sweep.csv", sweep),
];

pub fn write(rows: &[Record], out: impl std::io::Write) -> std::io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    rows.first().map_or(Ok(()), |row| writer.write_record(row.iter().map(|cell| &cell.0)))?;
    rows.iter().try_for_each(|row| writer.write_record(row.iter().map(|cell| &cell.1)))?;
    writer.flush()
}

fn cell(column: &str, value: impl ToString) -> (String, String) {
    (column.into(), value.to_string())
}

fn figure(column: &str, value: impl Into<Option<f64>>) -> (String, String) {
    cell(column, value.into().map_or_else(String::new, |value| value.to_string()))
}

/// Each entrant of each instance, with the cells that name it.
fn entrants<'a>(analysis: &'a Analysis<'_>) -> impl Iterator<Item = (Record, &'a Entrant)> {
    let named = |arena: &Arena<'_>, entrant: &Entrant| {
        vec![
            cell("instance", &arena.subject.name),
            cell("algorithm", &entrant.algorithm),
            cell("setting", &entrant.setting),
        ]
    };
    analysis.arenas.iter().flat_map(move |arena| {
        arena.entrants.iter().map(move |entrant| (named(arena, entrant), entrant))
    })
}

fn runs(analysis: &Analysis<'_>) -> Vec<Record> {
    let mut rows = Vec::new();
    for (names, entrant) in entrants(analysis) {
        for run in &entrant.runs {
            let seed = cell("seed", run.seed.map_or_else(String::new, |seed| seed.to_string()));
            rows.push(
                names
                    .iter()
                    .cloned()
                    .chain([seed])
                    .chain(
                        analysis
                            .metrics()
                            .into_iter()
                            .map(|metric| figure(metric.name(), run.get(metric))),
                    )
                    .collect(),
            );
        }
    }
    rows
}

fn spread_cells(entrant: &Entrant, metric: Metric) -> [(String, String); 6] {
    let spread = entrant.spread(metric);
    let [least, _, median, _, most] =
        [0, 1, 2, 3, 4].map(|at| spread.map(|spread| spread.quartiles[at]));
    let [low, high] = [0, 1].map(|side| Some(spread?.interval?[side]));
    [
        ("min", least),
        ("mean", spread.map(|spread| spread.mean)),
        ("median", median),
        ("max", most),
        ("ci_low", low),
        ("ci_high", high),
    ]
    .map(|(name, value)| figure(&format!("{}_{name}", metric.name()), value))
}

fn spreads(analysis: &Analysis<'_>, metrics: &[Metric]) -> Vec<Record> {
    let row = |(mut row, entrant): (Record, &Entrant)| {
        row.extend([
            cell("runs", entrant.runs.len()),
            cell(
                "runs_without_plan",
                entrant.runs.iter().filter(|run| run.front.is_empty()).count(),
            ),
        ]);
        row.extend(metrics.iter().flat_map(|&metric| spread_cells(entrant, metric)));
        row
    };
    entrants(analysis).map(row).collect()
}

fn summary(analysis: &Analysis<'_>) -> Vec<Record> {
    spreads(analysis, &analysis.metrics())
}

fn sweep(analysis: &Analysis<'_>) -> Vec<Record> {
    spreads(analysis, &[Metric::Error, Metric::Seconds])
}

fn tests(analysis: &Analysis<'_>) -> Vec<Record> {
    let mut rows = Vec::new();
    for arena in &analysis.arenas {
        for comparison in &arena.comparisons {
            let labels = comparison.entrants.map(|at| arena.entrants[at].label());
            rows.push(vec![
                cell("instance", &arena.subject.name),
                cell("metric", comparison.metric.name()),
                cell("first", &labels[0]),
                cell("second", &labels[1]),
                figure("mann_whitney_p", comparison.unpaired[0]),
                figure("mann_whitney_p_holm", comparison.unpaired[1]),
                figure("wilcoxon_p", comparison.paired.map(|p| p[0])),
                figure("wilcoxon_p_holm", comparison.paired.map(|p| p[1])),
                figure("a12", comparison.advantage),
                figure("first_covers_second", comparison.coverage[0]),
                figure("second_covers_first", comparison.coverage[1]),
                cell("better", comparison.winner().map_or("", |side| &labels[side])),
                cell("enough_runs", yes_or_no(comparison.has_enough_runs)),
                cell(
                    "equal_budgets",
                    match comparison.budgets {
                        Budgets::Unknown => "",
                        budgets => yes_or_no(budgets == Budgets::Equal),
                    },
                ),
            ]);
        }
    }
    rows
}

fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

fn ranks(analysis: &Analysis<'_>) -> Vec<Record> {
    let mut rows = Vec::new();
    for metric in [Metric::Hypervolume, Metric::LeastCost] {
        let Some(ranking) = analysis.ranking(metric) else { continue };
        for (entrant, &rank) in analysis.arenas[0].entrants.iter().zip(&ranking.mean_ranks) {
            rows.push(vec![
                cell("metric", metric.name()),
                cell("algorithm", &entrant.algorithm),
                cell("setting", &entrant.setting),
                figure("mean_rank", rank),
                figure("friedman_statistic", ranking.statistic),
                figure("friedman_p", ranking.p),
            ]);
        }
    }
    rows
}

fn normalisation(analysis: &Analysis<'_>) -> Vec<Record> {
    let row = |arena: &Arena<'_>| {
        let [least, most] = arena.ranges;
        let mut row = vec![
            cell("instance", &arena.subject.name),
            figure("cost_at_0", least.cost),
            figure("cost_at_1", most.cost),
            figure("delay_at_0", least.delay),
            figure("delay_at_1", most.delay),
            figure("reference_cost", REFERENCE),
            figure("reference_delay", REFERENCE),
            figure("lp_bound", arena.lp_bound),
        ];
        if analysis.study.measure().is_surface() {
            row.extend([
                figure("co2_at_0", least.co2),
                figure("co2_at_1", most.co2),
                figure("reference_co2", REFERENCE),
            ]);
        }
        row
    };
    analysis.arenas.iter().map(row).collect()
}
