//! Summaries and rank tests. The tests choose their method as SciPy's do by default.

use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};
use statrs::function::erf::erfc;

pub const SIGNIFICANCE: f64 = 0.05;

/// A sample in a few figures.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// The least, the three quartiles and the most.
    pub quartiles: [f64; 5],
    pub mean: f64,
    /// Student's 95% interval for the mean; `None` for a single value.
    pub interval: Option<[f64; 2]>,
}

impl Spread {
    pub fn of(values: &[f64]) -> Option<Self> {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let count = sorted.len() as f64;
        let last = sorted.len().checked_sub(1)?;
        let quantile = |share: f64| {
            let place = share * last as f64;
            let low = sorted[place as usize];
            let high = sorted[place.ceil() as usize];
            low + place.fract() * (high - low)
        };
        let mean = (sorted.iter().sum::<f64>() / count).clamp(sorted[0], sorted[last]);
        let error = (sorted.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>()
            / (count - 1.0)
            / count)
            .sqrt();
        let reach = StudentsT::new(0.0, 1.0, count - 1.0)
            .ok()
            .map(|student| error * student.inverse_cdf(0.975));
        Some(Self {
            quartiles: [0.0, 0.25, 0.5, 0.75, 1.0].map(quantile),
            mean,
            interval: reach.map(|reach| [mean - reach, mean + reach]),
        })
    }
}

/// Each value's rank, doubled so that the mean rank of a tie is whole, and the ties' sum of t³ − t.
fn doubled_ranks(values: &[f64]) -> (Vec<usize>, f64) {
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut before, mut ties) = (vec![0; values.len()], 0, 0.0);
    for tie in order.chunk_by(|&a, &b| values[a] == values[b]) {
        tie.iter().for_each(|&index| ranks[index] = 2 * before + tie.len() + 1);
        before += tie.len();
        ties += (tie.len().pow(3) - tie.len()) as f64;
    }
    (ranks, ties)
}

/// Twice the smaller tail at `seen`, of a distribution given by counts.
fn exact_p(counts: &[f64], seen: usize) -> f64 {
    let tail = counts[..=seen].iter().sum::<f64>().min(counts[seen..].iter().sum());
    (2.0 * tail / counts.iter().sum::<f64>()).min(1.0)
}

fn normal_p(distance: f64, variance: f64) -> f64 {
    if variance > 0.0 { erfc(distance / (2.0 * variance).sqrt()).min(1.0) } else { 1.0 }
}

/// The two-sided Mann–Whitney test, and Vargha and Delaney's chance that the first is the larger.
pub fn mann_whitney(first: &[f64], second: &[f64]) -> Option<(f64, f64)> {
    let m = first.len();
    let n = second.len();
    let (ranks, ties) = doubled_ranks(&[first, second].concat());
    let pairs = Some((m * n) as f64).filter(|&pairs| pairs > 0.0)?;
    let all = (m + n) as f64;
    let wins = (ranks[..m].iter().sum::<usize>() - m * (m + 1)) as f64 / 2.0;
    if m.min(n) > 8 || ties > 0.0 {
        let variance = pairs / 12.0 * (all + 1.0 - ties / (all * (all - 1.0)));
        return Some((normal_p((wins - pairs / 2.0).abs() - 0.5, variance), wins / pairs));
    }
    // The counts are the coefficients of a Gaussian binomial, built a factor at a time.
    let mut counts = vec![0.0; m * n + 1];
    counts[0] = 1.0;
    for step in 1..=m.min(n) {
        (m.max(n) + step..counts.len())
            .rev()
            .for_each(|at| counts[at] -= counts[at - m.max(n) - step]);
        (step..counts.len()).for_each(|at| counts[at] += counts[at - step]);
    }
    Some((exact_p(&counts, wins as usize), wins / pairs))
}

/// The Mann–Whitney p-value of two samples of these sizes that do not overlap at all.
pub fn least_p([first, second]: [usize; 2]) -> f64 {
    let values: Vec<_> = (0..first + second).map(|value| value as f64).collect();
    mann_whitney(&values[..first], &values[first..]).map_or(1.0, |(p, _)| p)
}

pub struct Friedman {
    /// By treatment; the lowest value of a block has rank 1.
    pub mean_ranks: Vec<f64>,
    pub statistic: f64,
    pub p: f64,
    /// If not, even blocks that all agree would not be significant.
    pub has_enough_blocks: bool,
}

/// Friedman's test in its chi-squared form, corrected for ties. Each block has a value for each
/// treatment, and there must be two of both.
pub fn friedman(blocks: &[Vec<f64>]) -> Option<Friedman> {
    let treatments = blocks.get(1)?.len();
    let n = blocks.len() as f64;
    let k = treatments as f64;
    let chi_squared = ChiSquared::new(k - 1.0).ok()?;
    let mut sums = vec![0.0; treatments];
    let mut ties = 0.0;
    for block in blocks {
        let (ranks, own_ties) = doubled_ranks(block);
        sums.iter_mut().zip(ranks).for_each(|(sum, rank)| *sum += rank as f64 / 2.0);
        ties += own_ties;
    }
    let scatter: f64 = sums.iter().map(|sum| sum - n * (k + 1.0) / 2.0).map(|off| off * off).sum();
    let untied = 1.0 - ties / (n * k * (k * k - 1.0));
    let statistic = if untied > 0.0 { 12.0 * scatter / (n * k * (k + 1.0)) / untied } else { 0.0 };
    Some(Friedman {
        mean_ranks: sums.iter().map(|sum| sum / n).collect(),
        statistic,
        p: chi_squared.sf(statistic),
        has_enough_blocks: chi_squared.sf(n * (k - 1.0)) < SIGNIFICANCE,
    })
}

/// The two-sided Wilcoxon signed-rank test. Differences of zero are left out.
pub fn wilcoxon(all_differences: &[f64]) -> f64 {
    let differences: Vec<_> =
        all_differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let (ranks, ties) =
        doubled_ranks(&differences.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let positive: usize = ranks
        .iter()
        .zip(&differences)
        .filter(|&(_, &difference)| difference > 0.0)
        .map(|(rank, _)| rank)
        .sum();
    let is_plain = ties == 0.0 && differences.len() == all_differences.len();
    if all_differences.len() > if is_plain { 50 } else { 13 } {
        let n = differences.len() as f64;
        return normal_p(
            (positive as f64 / 2.0 - n * (n + 1.0) / 4.0).abs(),
            (n * (n + 1.0) * (2.0 * n + 1.0) - ties / 2.0) / 24.0,
        );
    }
    let mut counts = vec![0.0; ranks.iter().sum::<usize>() + 1];
    counts[0] = 1.0;
    for rank in ranks {
        (rank..counts.len()).rev().for_each(|at| counts[at] += counts[at - rank]);
    }
    exact_p(&counts, positive)
}

/// Holm's correction for a family of tests.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (vec![1.0; p_values.len()], 0.0_f64);
    for (place, index) in order.into_iter().enumerate() {
        highest = highest.max((p_values.len() - place) as f64 * p_values[index]).min(1.0);
        corrected[index] = highest;
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    /// `tests/fixtures/rank_tests.py` wrote the expected values.
    #[test]
    fn rank_tests_and_intervals_match_scipy() {
        let cases: Vec<(Vec<f64>, Vec<f64>, [f64; 4])> =
            serde_json::from_str(include_str!("../../tests/fixtures/rank_tests.json")).unwrap();
        assert!(cases.len() >= 20);
        for (first, second, [p, wins, paired_p, upper]) in cases {
            let (own_p, chance) = mann_whitney(&first, &second).unwrap();
            assert_near(own_p, p);
            assert_near(chance * (first.len() * second.len()) as f64, wins);
            assert_near(
                wilcoxon(&first.iter().zip(&second).map(|(a, b)| a - b).collect::<Vec<_>>()),
                paired_p,
            );
            assert_near(Spread::of(&first).unwrap().interval.unwrap()[1], upper);
        }
    }

    /// `tests/fixtures/friedman.py` wrote the expected values.
    #[test]
    fn friedmans_test_matches_scipy() {
        type Case = (Vec<Vec<f64>>, Vec<f64>, [f64; 2]);
        let cases: Vec<Case> =
            serde_json::from_str(include_str!("../../tests/fixtures/friedman.json")).unwrap();
        assert!(cases.len() >= 10);
        for (blocks, mean_ranks, [statistic, p]) in cases {
            let own = friedman(&blocks).unwrap();
            own.mean_ranks.iter().zip(mean_ranks).for_each(|(&own, rank)| assert_near(own, rank));
            assert_near(own.statistic, statistic);
            assert_near(own.p, p);
        }
    }

    #[test]
    fn friedmans_test_takes_two_treatments_and_blocks_that_are_all_ties() {
        let agreed = |blocks| friedman(&vec![vec![1.0, 2.0]; blocks]).unwrap();
        assert_eq!((agreed(4).statistic, agreed(4).has_enough_blocks), (4.0, true));
        assert!(!agreed(3).has_enough_blocks);
        assert_eq!(friedman(&vec![vec![1.0; 3]; 5]).unwrap().p, 1.0);
        assert!(
            friedman(&[vec![1.0, 2.0]]).is_none() && friedman(&[vec![1.0], vec![2.0]]).is_none()
        );
    }

    #[test]
    fn equal_samples_and_single_values_give_no_nan() {
        assert_eq!(
            (mann_whitney(&[1.0; 12], &[1.0; 12]), wilcoxon(&[0.0; 20]), wilcoxon(&[])),
            (Some((1.0, 0.5)), 1.0, 1.0)
        );
        assert!(
            Spread::of(&[3.0]).unwrap().interval.is_none() && mann_whitney(&[], &[1.0]).is_none()
        );
    }

    #[test]
    fn holm_keeps_the_order_of_the_tests() {
        assert_eq!(holm(&[0.04, 0.01, 0.03, 0.5]), [0.09, 0.04, 0.09, 0.5]);
    }
}
