//! Cuts through a surface, for pictures and tables.

use super::{Family, Grid, LimitPair, SurfacePoint};
use crate::front::{Criterion, Curve, Limits, Sample};

/// The delay limits at which a section is worked out.
const STEPS: usize = 240;
/// A table's delays, as shares of the way from the fastest plan's to the cheapest plan's; and at
/// each its CO2, from the least at that delay to that of the cheapest plan there.
const DELAY_SHARES: [f64; 4] = [1.0, 0.35, 0.1, 0.02];
const CO2_SHARES: [f64; 3] = [1.0, 0.5, 0.15];
/// The caps of a decision map, as shares of the way from the least CO2 to the most that is ever of use.
const CAP_SHARES: [f64; 4] = [0.6, 0.36, 0.19, 0.07];

impl Curve {
    pub fn ranges(&self) -> [SurfacePoint; 2] {
        SurfacePoint::ranges(self.0.iter().map(Sample::surface_point)).unwrap_or_default()
    }

    /// The cheapest plan within a limit on delay and one on CO2.
    pub fn cheapest_within_pair(&self, limits: LimitPair) -> Option<Sample> {
        Some(self.at(&self.best(limits.into())?))
    }

    /// The cheapest of the cleanest plans within a delay.
    pub fn cleanest_within(&self, delay: f64) -> Option<Sample> {
        let limits = Limits::from(LimitPair::on_delay(delay));
        Some(self.at(&self.best(limits.minimising(Criterion::Co2))?))
    }

    /// The least cost under a cap on CO2, from the fastest plan to the cheapest. The delay of each
    /// point is a limit, which its plan may stay under.
    pub fn section(&self, co2: f64, families: &[Family]) -> Vec<SurfacePoint> {
        let limits = Limits::from(LimitPair::on_co2(co2));
        let end = |criterion| Some(self.at(&self.best(limits.minimising(criterion))?).impact);
        let Some((least, most)) = end(Criterion::Delay).zip(end(Criterion::Cost)) else {
            return Vec::new();
        };
        let pair = |step: usize| {
            let share = step as f64 / STEPS as f64;
            LimitPair { delay: least + (most - least) * share * share, co2 }.padded()
        };
        let steps = if most > least { 0..=STEPS } else { 0..=0 };
        let grid = Grid::with_plans(steps.map(pair).collect(), families);
        grid.met()
            .map(|(limits, best)| SurfacePoint { delay: limits.delay, ..best.point })
            .collect()
    }

    /// About five caps on CO2 for a decision map, falling from none at all. They are round figures.
    pub fn contour_caps(&self) -> Vec<f64> {
        let least = self.ranges()[0].co2;
        let uncapped = self.section(f64::INFINITY, &self.families().0);
        let most = uncapped.iter().map(|point| point.co2).fold(least, f64::max);
        let step =
            libm::exp10(libm::log10(CAP_SHARES[CAP_SHARES.len() - 1] * (most - least)).floor());
        let round = |share: f64| ((least + share * (most - least)) / step).ceil() * step;
        let caps = CAP_SHARES.map(round).into_iter().filter(|&cap| cap < most - 1e-7 * most.abs());
        let mut caps: Vec<_> = [f64::INFINITY].into_iter().chain(caps).collect();
        caps.dedup();
        caps
    }

    /// The positions of about a dozen rows that are spread over a surface, with `kept` among them. They
    /// stand in groups of much the same delay, the slowest first, and within one by falling CO2.
    pub fn sampled_rows(&self, kept: usize) -> Vec<usize> {
        let cheapest_row = |limits: LimitPair| {
            self.0.iter().position(|own| limits.padded().allows(own.surface_point()))
        };
        let [least, _] = self.ranges();
        let delays =
            DELAY_SHARES.map(|share| least.delay + share * (self.0[0].impact - least.delay));
        let mut rows = vec![0, kept];
        for delay in delays {
            let Some(cheapest) = cheapest_row(LimitPair::on_delay(delay)) else {
                continue;
            };
            let most = self.0[cheapest].surface_point().co2;
            let within = self.0.iter().filter(|own| own.impact <= delay);
            let cleanest = within.map(|own| own.surface_point().co2).fold(most, f64::min);
            let pairs = CO2_SHARES
                .map(|share| LimitPair { delay, co2: cleanest + share * (most - cleanest) });
            rows.extend(pairs.into_iter().filter_map(cheapest_row));
        }
        let ends = [LimitPair::on_delay(least.delay), LimitPair::on_co2(least.co2)];
        rows.extend(ends.into_iter().filter_map(cheapest_row));
        let group =
            |at: usize| delays.iter().filter(|&&delay| self.0[at].impact <= delay).count().max(1);
        rows.sort_by_key(|&at| (group(at), at));
        rows.dedup();
        rows
    }
}

impl From<LimitPair> for Limits {
    fn from(LimitPair { delay, co2 }: LimitPair) -> Self {
        let [max_delay, max_co2] = [delay, co2].map(|limit| limit.is_finite().then_some(limit));
        Self { max_delay, max_co2, ..Self::default() }
    }
}
