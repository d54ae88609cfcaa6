//! What a study shows, in a small table and a few words for each pair.

use crate::report::summary::aligned;
use crate::report::text::{counted, decimals, grouped, percent, significant};
use crate::study::{
    Analysis, Budgets, Comparison, Friedman, Metric, SIGNIFICANCE, Spread, runs_needed,
};

/// An entrant's mean over all instances and runs.
pub(super) fn overall_mean(analysis: &Analysis<'_>, entrant: usize, metric: Metric) -> Option<f64> {
    let runs = analysis.arenas.iter().flat_map(|arena| &arena.entrants[entrant].runs);
    let values: Vec<_> = runs.filter_map(|run| run.get(metric)).collect();
    Spread::of(&values).map(|spread| spread.mean)
}

pub(super) fn labels(analysis: &Analysis<'_>) -> Vec<String> {
    let entrants = analysis.arenas.iter().take(1).flat_map(|arena| &arena.entrants);
    entrants.map(|entrant| entrant.label()).collect()
}

/// Each entrant's means over all instances and runs.
pub fn overview(analysis: &Analysis<'_>) -> String {
    let columns = [
        ("Hypervolume", Metric::Hypervolume, 4),
        ("Cost over best (%)", Metric::Error, 2),
        ("Over LP bound (%)", Metric::LpGap, 2),
        ("Evaluations", Metric::Evaluations, 0),
        ("Seconds", Metric::Seconds, 3),
    ];
    let ranking = analysis.ranking(analysis.overall_metric());
    let headings = ["Means"].into_iter().chain(columns.map(|column| column.0));
    let mut rows =
        vec![headings.chain(ranking.as_ref().map(|_| "Rank")).map(String::from).collect()];
    for (at, label) in labels(analysis).into_iter().enumerate() {
        let mean = |(_, metric, digits): (&str, Metric, usize)| {
            overall_mean(analysis, at, metric)
                .map_or_else(String::new, |mean| format!("{mean:.digits$}"))
        };
        let rank = ranking.as_ref().map(|ranking| format!("{:.2}", ranking.mean_ranks[at]));
        rows.push([label].into_iter().chain(columns.map(mean)).chain(rank).collect());
    }
    aligned(&rows)
}

pub fn verdicts(analysis: &Analysis<'_>) -> Vec<String> {
    let mut sentences: Vec<_> = Pair::all(analysis)
        .map(|pair| [Some(pair.outcome()), pair.caveat()].into_iter().flatten())
        .map(|parts| parts.collect::<Vec<_>>().join(" "))
        .collect();
    let metric = analysis.overall_metric();
    sentences.extend(analysis.ranking(metric).map(|test| friedman(analysis, metric, &test)));
    sentences
}

/// What a reader of the tables must know of unequal budgets.
pub(super) fn caveats(analysis: &Analysis<'_>) -> Vec<String> {
    let unequal = Pair::all(analysis).filter_map(|pair| pair.inequality());
    unequal.map(|inequality| format!("Budgets differ: {inequality}.")).collect()
}

pub(super) fn friedman(analysis: &Analysis<'_>, metric: Metric, test: &Friedman) -> String {
    let instances = counted(analysis.arenas.len(), "instance");
    let what = name(metric);
    if !test.has_enough_blocks {
        return format!("{instances} are too few for Friedman's test on the ranks in {what}.");
    }
    let finding = if test.p < SIGNIFICANCE { "differ" } else { "do not differ" };
    format!(
        "By Friedman's test over {instances}, the mean ranks in {what} {finding} significantly \
         (statistic {}, {}).",
        decimals(test.statistic, 2),
        p_value(test.p)
    )
}

fn name(metric: Metric) -> &'static str {
    if metric == Metric::Hypervolume { "hypervolume" } else { "least cost" }
}

fn p_value(p: f64) -> String {
    if p < 1e-4 { "p < 0.0001".into() } else { format!("p = {}", significant(p, 2)) }
}

/// Two entrants on the metric that tells them apart.
struct Pair<'a> {
    analysis: &'a Analysis<'a>,
    /// By instance. Never empty.
    comparisons: Vec<&'a Comparison>,
    labels: [String; 2],
}

impl<'a> Pair<'a> {
    fn all(analysis: &'a Analysis<'a>) -> impl Iterator<Item = Self> {
        let labels = labels(analysis);
        let first = analysis.arenas.iter().take(1).flat_map(|arena| &arena.comparisons);
        let deciding = first.enumerate().filter(|(_, comparison)| {
            comparison.metric == analysis.deciding_metric(&comparison.entrants)
        });
        deciding.map(move |(index, comparison)| Self {
            analysis,
            comparisons: analysis.arenas.iter().map(|arena| &arena.comparisons[index]).collect(),
            labels: comparison.entrants.map(|at| labels[at].clone()),
        })
    }

    fn outcome(&self) -> String {
        let [a, b] = &self.labels;
        let first = self.comparisons[0];
        let what = name(first.metric);
        if !first.has_enough_runs {
            return format!(
                "There are too few runs to tell {a} from {b} in {what}. {}",
                self.remedy()
            );
        }
        // A lead on a larger budget is a fact, but no victory.
        let beats = if self.inequality().is_some() { "is ahead of" } else { "beats" };
        let count = self.comparisons.len();
        let [wins, losses] = [0, 1]
            .map(|side| self.comparisons.iter().filter(|own| own.winner() == Some(side)).count());
        let p = p_value(first.unpaired[1]);
        match first.winner() {
            _ if count > 1 && wins + losses == 0 => format!(
                "{a} and {b} show no significant difference in {what} on any of the {count} \
                 instances."
            ),
            _ if count > 1 => format!(
                "In {what}, {a} {beats} {b} on {wins} of {count} instances and loses on {losses}, \
                 with no significant difference on {}.",
                count - wins - losses
            ),
            None => format!("{a} and {b} show no significant difference in {what} ({p})."),
            Some(side) => format!(
                "{} {beats} {} in {what}: it is better in {} of pairs of runs ({p}).",
                self.labels[side],
                self.labels[1 - side],
                percent(first.advantage.max(1.0 - first.advantage))
            ),
        }
    }

    fn remedy(&self) -> String {
        let first = self.comparisons[0];
        if first.budgets == Budgets::Unknown {
            return "Another tool's front counts as a single run.".into();
        }
        let entrants = self.analysis.arenas[0].entrants.len();
        let needed = runs_needed(entrants * (entrants - 1) / 2);
        format!("No outcome could reach 5% with under {needed}; give --runs {needed} or more.")
    }

    fn caveat(&self) -> Option<String> {
        let remedy = match self.unequal_budgets()? {
            Budgets::UnequalEvaluations => " For equal ones, give only --evaluations.",
            Budgets::UnlikeEvaluations => " For equal ones, give only --time-limit.",
            _ => "",
        };
        Some(format!("But their budgets differ: {}.{remedy}", self.inequality()?))
    }

    fn unequal_budgets(&self) -> Option<Budgets> {
        let mut budgets = self.comparisons.iter().map(|comparison| comparison.budgets);
        budgets.find(|budgets| !matches!(budgets, Budgets::Equal | Budgets::Unknown))
    }

    fn inequality(&self) -> Option<String> {
        let [a, b] = &self.labels;
        let means = |metric| {
            self.comparisons[0]
                .entrants
                .map(|at| overall_mean(self.analysis, at, metric).unwrap_or(0.0))
        };
        let [first, second] = means(Metric::Seconds).map(|seconds| significant(seconds, 2));
        Some(match self.unequal_budgets()? {
            Budgets::UnequalEvaluations => {
                let [first, second] = means(Metric::Evaluations).map(|mean| grouped(mean.round()));
                format!("{a} made {first} evaluations on average, and {b} {second}")
            }
            Budgets::UnlikeEvaluations => format!(
                "of {a} and {b}, one counts exact routings, which take far longer than the \
                 other's decodings"
            ),
            _ => format!("{a} ran for {first} s on average, and {b} for {second} s"),
        })
    }
}
