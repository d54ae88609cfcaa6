//! `summary.md` and `summary.tex`: a study's means, as tables to put in a paper.

use super::verdicts::{caveats, friedman, labels, overall_mean};
use crate::report::text::{counted, grouped, printable, significant};
use crate::study::{Analysis, Arena, Metric};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Latex,
}

pub const FILES: [(&str, Markup); 2] =
    [("summary.md", Markup::Markdown), ("summary.tex", Markup::Latex)];

#[derive(Default)]
struct Cell {
    text: String,
    is_best: bool,
    /// Significantly worse than the best.
    is_beaten: bool,
}

struct Table {
    caption: String,
    /// The first has the headings.
    rows: Vec<Vec<Cell>>,
    /// Where the rows over all instances start.
    foot: usize,
}

pub fn summary(analysis: &Analysis<'_>, markup: Markup) -> String {
    let has_fronts = analysis.overall_metric() == Metric::Hypervolume;
    let metrics = has_fronts.then_some(Metric::Hypervolume).into_iter().chain([Metric::LeastCost]);
    let written = metrics.map(|metric| match markup {
        Markup::Markdown => markdown(&table(analysis, metric)),
        Markup::Latex => latex(&table(analysis, metric)),
    });
    written.collect::<Vec<_>>().join("\n")
}

fn plain(text: impl Into<String>) -> Cell {
    Cell { text: text.into(), ..Cell::default() }
}

fn row(heading: &str, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    std::iter::once(plain(heading)).chain(cells).collect()
}

fn table(analysis: &Analysis<'_>, metric: Metric) -> Table {
    let labels = labels(analysis);
    let mut rows = vec![row("Instance", labels.iter().map(plain))];
    rows.extend(analysis.arenas.iter().map(|arena| row(&arena.subject.name, means(arena, metric))));
    let foot = rows.len();
    let ranking = analysis.ranking(metric);
    if let Some(ranking) = &ranking {
        let best = ranking.mean_ranks.iter().copied().fold(f64::INFINITY, f64::min);
        let cell = |&rank: &f64| Cell { is_best: rank == best, ..plain(format!("{rank:.2}")) };
        rows.push(row("Mean rank", ranking.mean_ranks.iter().map(cell)));
    }
    let efforts = |metric: Metric, shown: fn(f64) -> String| {
        let mean = move |at| overall_mean(analysis, at, metric).map(shown);
        (0..labels.len()).map(move |at| plain(mean(at).unwrap_or_default()))
    };
    rows.push(row("Evaluations", efforts(Metric::Evaluations, |mean| grouped(mean.round()))));
    rows.push(row("Seconds", efforts(Metric::Seconds, |mean| significant(mean, 2))));

    let what = match metric {
        Metric::Hypervolume => "Hypervolume (higher is better)",
        _ => "Least cost (lower is better)",
    };
    let runs = counted(analysis.study.seeds.len(), "run");
    let mut comparisons = analysis.arenas.iter().flat_map(|arena| &arena.comparisons).peekable();
    let test = match comparisons.peek().copied() {
        None => "",
        Some(_) if comparisons.any(|comparison| comparison.has_enough_runs) => {
            " A † marks what is significantly worse than it (Mann–Whitney test at 5%, with Holm's \
             correction)."
        }
        Some(_) => " The runs are too few for any difference to be significant.",
    };
    let mut caption = vec![format!(
        "{what}: the mean of {runs}, ± its 95% confidence interval. The best is bold.{test}"
    )];
    caption.extend(ranking.map(|ranking| friedman(analysis, metric, &ranking)));
    caption.extend(caveats(analysis));
    Table { caption: caption.join(" "), rows, foot }
}

fn means(arena: &Arena<'_>, metric: Metric) -> Vec<Cell> {
    let merits: Vec<_> = arena.entrants.iter().map(|entrant| entrant.mean_merit(metric)).collect();
    let best = merits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let shown = |value: f64| match metric {
        Metric::Hypervolume => format!("{value:.4}"),
        _ => grouped(value),
    };
    let cell = |at: usize| {
        let entrant = &arena.entrants[at];
        let mut tests = arena.comparisons.iter().filter(|comparison| comparison.metric == metric);
        let is_beaten = tests.any(|test| {
            let winner = test.winner().map(|side| [test.entrants[side], test.entrants[1 - side]]);
            winner.is_some_and(|[winner, loser]| merits[winner] == best && loser == at)
        });
        let Some(spread) = entrant.spread(metric) else {
            return Cell { is_beaten, ..plain("no plan") };
        };
        let mut text = shown(spread.mean);
        text.extend(spread.interval.map(|[_, high]| format!(" ± {}", shown(high - spread.mean))));
        let failed = entrant.runs.iter().filter(|run| run.points.is_empty()).count();
        text.extend((failed > 0).then(|| format!(" ({failed} with no plan)")));
        Cell { text, is_best: merits[at] == best, is_beaten }
    };
    (0..merits.len()).map(cell).collect()
}

fn markdown(table: &Table) -> String {
    let escaped = |text: &str| {
        let mut escaped = String::new();
        for c in printable(text).chars() {
            escaped.extend("\\`*_[]<>|&~$#!@:".contains(c).then_some('\\'));
            escaped.push(c);
        }
        escaped.replace("\\: ", ": ").replace("\\< ", "< ")
    };
    let cell = |cell: &Cell| {
        let bold = if cell.is_best { "**" } else { "" };
        let mark = if cell.is_beaten { " †" } else { "" };
        format!("{bold}{}{bold}{mark}", escaped(&cell.text))
    };
    let line =
        |row: &Vec<Cell>| format!("| {} |\n", row.iter().map(cell).collect::<Vec<_>>().join(" | "));
    let mut lines: Vec<_> = table.rows.iter().map(line).collect();
    lines.insert(1, format!("|---|{}\n", "--:|".repeat(table.rows[0].len() - 1)));
    format!("{}\n\n{}", escaped(&table.caption), lines.concat())
}

/// It needs no package.
fn latex(table: &Table) -> String {
    let escaped = |text: &str| -> String {
        let sign = |c: char| match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '<' => "\\textless{}".into(),
            '>' => "\\textgreater{}".into(),
            '|' => "\\textbar{}".into(),
            // At the start of a row, these would be read as options of the line break before.
            '[' | ']' | '*' => format!("{{{c}}}"),
            '±' => "$\\pm$".into(),
            '†' => "$\\dagger$".into(),
            '–' => "--".into(),
            _ if c.is_control() => " ".into(),
            _ => c.into(),
        };
        text.chars().map(sign).collect()
    };
    let cell = |cell: &Cell| {
        let text = escaped(&cell.text);
        let text = if cell.is_best { format!("\\textbf{{{text}}}") } else { text };
        text + if cell.is_beaten { "$^\\dagger$" } else { "" }
    };
    let mut body = String::new();
    for (at, row) in table.rows.iter().enumerate() {
        body += if at <= 1 || at == table.foot { "\\hline\n" } else { "" };
        body += &format!("{} \\\\\n", row.iter().map(cell).collect::<Vec<_>>().join(" & "));
    }
    format!(
        "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{l{}}}\n{body}\\hline\n\
         \\end{{tabular}}\n\\end{{table}}\n",
        escaped(&table.caption),
        "r".repeat(table.rows[0].len() - 1)
    )
}
