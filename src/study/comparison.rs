//! Tests between two entrants on one instance, and whether such a test is fair.

use super::analysis::{Entrant, Metric, Scored};
use super::statistics::{SIGNIFICANCE, Spread, holm, least_p, mann_whitney, wilcoxon};
use crate::front::indicators::coverage;
use crate::method::Options;

/// Mean evaluations within this factor of each other are the same budget.
const SAME_BUDGET: f64 = 1.05;

/// Two entrants on one metric. The p-values are before and after Holm's correction.
pub struct Comparison {
    pub entrants: [usize; 2],
    pub metric: Metric,
    pub unpaired: [f64; 2],
    /// By seed; `None` against another tool's front.
    pub paired: Option<[f64; 2]>,
    /// The chance that a run of the first is better than a run of the second.
    pub advantage: f64,
    /// The mean share of the second's front that the first's covers, and the reverse.
    pub coverage: [Option<f64>; 2],
    /// If not, no outcome of so few runs would be significant.
    pub has_enough_runs: bool,
    pub budgets: Budgets,
}

/// How the efforts of two entrants compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Budgets {
    Equal,
    UnequalEvaluations,
    UnequalSeconds,
    /// One counts exact routings and the other decodings, and no clock makes them equal.
    UnlikeEvaluations,
    /// One is another tool's front.
    Unknown,
}

impl Comparison {
    /// The better entrant's side, if the corrected Mann–Whitney test shows one.
    pub fn winner(&self) -> Option<usize> {
        let is_significant = self.has_enough_runs && self.unpaired[1] < SIGNIFICANCE;
        is_significant.then_some(usize::from(self.advantage < 0.5))
    }
}

/// All pairs on one metric, which are one family for Holm's correction.
pub fn compare_all(entrants: &[Entrant], metric: Metric) -> Vec<Comparison> {
    let count = entrants.len();
    let pairs = (0..count).flat_map(|first| (first + 1..count).map(move |second| [first, second]));
    let mut all: Vec<_> = pairs.filter_map(|pair| compare(entrants, pair, metric)).collect();

    let unpaired = holm(&all.iter().map(|comparison| comparison.unpaired[0]).collect::<Vec<_>>());
    let sizes = all.iter().map(|comparison| comparison.entrants.map(|at| entrants[at].runs.len()));
    let at_best = holm(&sizes.map(least_p).collect::<Vec<_>>());
    for ((comparison, corrected), at_best) in all.iter_mut().zip(unpaired).zip(at_best) {
        comparison.unpaired[1] = corrected;
        comparison.has_enough_runs = at_best < SIGNIFICANCE;
    }
    let paired: Vec<_> =
        all.iter_mut().filter_map(|comparison| comparison.paired.as_mut()).collect();
    let corrected = holm(&paired.iter().map(|both| both[0]).collect::<Vec<_>>());
    paired.into_iter().zip(corrected).for_each(|(both, corrected)| both[1] = corrected);
    all
}

/// The fewest runs of each entrant with which one of so many pairs could differ significantly.
pub fn runs_needed(pairs: usize) -> usize {
    (2..100).find(|&runs| pairs as f64 * least_p([runs; 2]) < SIGNIFICANCE).unwrap_or(100)
}

fn compare(entrants: &[Entrant], pair: [usize; 2], metric: Metric) -> Option<Comparison> {
    let runs = pair.map(|at| &entrants[at].runs);
    let [first, second] =
        runs.map(|runs| runs.iter().map(|run| run.merit(metric)).collect::<Vec<_>>());
    let (p, advantage) = mann_whitney(&first, &second)?;
    let is_paired = runs.iter().all(|runs| runs[0].seed.is_some());
    let differences: Vec<_> = first.iter().zip(&second).map(|(a, b)| a - b).collect();
    Some(Comparison {
        entrants: pair,
        metric,
        unpaired: [p; 2],
        paired: is_paired.then(|| [wilcoxon(&differences); 2]),
        advantage,
        coverage: [mean_coverage(runs[0], runs[1]), mean_coverage(runs[1], runs[0])],
        has_enough_runs: true,
        budgets: budgets(pair.map(|at| &entrants[at])),
    })
}

fn mean_coverage(own: &[Scored], other: &[Scored]) -> Option<f64> {
    let pairs = own.iter().cycle().zip(other.iter().cycle()).take(own.len().max(other.len()));
    let shares: Vec<_> =
        pairs.filter_map(|(own, other)| coverage(&own.front, &other.front)).collect();
    Spread::of(&shares).map(|spread| spread.mean)
}

fn budgets(pair: [&Entrant; 2]) -> Budgets {
    let [Some(first), Some(second)] = pair.map(|entrant| entrant.options.as_ref()) else {
        return Budgets::Unknown;
    };
    let only_the_clock_stops = |options: &Options| {
        let counts = [options.tuning.generations, options.tuning.evaluations, options.tuning.stall];
        options.time_limit.is_some() && counts.iter().all(Option::is_none)
    };
    if only_the_clock_stops(first) && only_the_clock_stops(second) {
        let is_same = first.time_limit == second.time_limit;
        return if is_same { Budgets::Equal } else { Budgets::UnequalSeconds };
    }
    if first.routes_exactly() != second.routes_exactly() {
        return Budgets::UnlikeEvaluations;
    }
    let [a, b] =
        pair.map(|entrant| entrant.spread(Metric::Evaluations).map_or(0.0, |spread| spread.mean));
    if a.max(b) <= SAME_BUDGET * a.min(b) { Budgets::Equal } else { Budgets::UnequalEvaluations }
}
