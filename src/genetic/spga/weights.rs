//! The random weights on the objectives, by (3.1) of the paper.

use rand::Rng;

use crate::front::surface::SurfacePoint;
use crate::model::Measure;
use crate::random::Random;

/// Weights that add up to 1, on objectives that are scaled to the same range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shares {
    /// The second objective's share of what the third leaves to it and cost.
    pub impact: f64,
    /// The third objective's share of all; zero if there is none.
    pub co2: f64,
}

impl Shares {
    /// Each objective alone. The second is first, as any design that is fast can be routed.
    pub fn ends(measure: Measure) -> Vec<Self> {
        let mut ends = vec![Self { impact: 1.0, co2: 0.0 }, Self { impact: 0.0, co2: 0.0 }];
        ends.extend(measure.is_surface().then_some(Self { impact: 0.0, co2: 1.0 }));
        ends
    }

    /// One uniform number for each objective, divided by their sum.
    pub fn draw(measure: Measure, random: &mut Random) -> Self {
        let for_cost: f64 = random.random();
        let for_impact: f64 = random.random();
        let for_co2: f64 = if measure.is_surface() { random.random() } else { 0.0 };
        let for_both = (for_cost + for_impact).max(f64::MIN_POSITIVE);
        Self { impact: for_impact / for_both, co2: for_co2 / (for_both + for_co2) }
    }

    /// The weighted sum (3.2).
    pub fn of(self, point: SurfacePoint) -> f64 {
        let of_both = (1.0 - self.impact) * point.cost + self.impact * point.delay;
        (1.0 - self.co2) * of_both + self.co2 * point.co2
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::model::Objective;

    #[test]
    fn each_objective_has_the_same_weight_on_average() {
        let mut random = Random::seed_from_u64(1);
        let cases = [(Objective::Delay, [0.5, 0.5, 0.0]), (Objective::DelayAndCo2, [1.0 / 3.0; 3])];
        for (objective, wanted) in cases {
            let measure = Measure { objective, ..Measure::default() };
            let draws: Vec<_> = (0..20_000).map(|_| Shares::draw(measure, &mut random)).collect();
            for (at, wanted) in wanted.into_iter().enumerate() {
                let [cost, delay, co2] = [0, 1, 2].map(|own| f64::from(own == at));
                let sum: f64 =
                    draws.iter().map(|own| own.of(SurfacePoint { cost, delay, co2 })).sum();
                assert!((sum / 20_000.0 - wanted).abs() < 0.01, "{objective:?} {at}: {sum}");
            }
        }
    }
}
