//! The roulette wheel, for fitness that is minimised.

use rand::Rng;

/// Each member's chance is in proportion to the worst fitness minus its own.
pub struct Wheel {
    /// Running sums of the chances.
    edges: Vec<f64>,
}

impl Wheel {
    /// `None` marks a dead end, which has no chance while any member has a fitness.
    /// If no member is better than another, all that have a fitness are equally likely.
    pub fn new(fitness: impl Iterator<Item = Option<f64>> + Clone) -> Self {
        let worst = fitness.clone().flatten().fold(f64::NEG_INFINITY, f64::max);
        let are_equal = fitness.clone().flatten().all(|own| own == worst);
        let mut sum = 0.0;
        let edge = |own: Option<f64>| {
            sum += own.map_or(0.0, |own| if are_equal { 1.0 } else { worst - own });
            sum
        };
        Self { edges: fitness.map(edge).collect() }
    }

    pub fn spin(&self, random: &mut impl Rng) -> usize {
        let mark = random.random::<f64>() * self.edges.last().unwrap_or(&0.0);
        self.edges.partition_point(|&edge| edge <= mark).min(self.edges.len().saturating_sub(1))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::random::Random;

    fn assert_frequencies(fitness: &[Option<f64>], wanted: &[f64]) {
        let wheel = Wheel::new(fitness.iter().copied());
        let mut random = Random::seed_from_u64(1);
        let mut shares = vec![0.0; fitness.len()];
        (0..100_000).for_each(|_| shares[wheel.spin(&mut random)] += 1e-5);
        for (share, wanted) in shares.iter().zip(wanted) {
            assert!((share - wanted).abs() <= 0.03 * wanted, "{shares:?}");
        }
    }

    #[test]
    fn chance_follows_the_distance_from_the_worst() {
        let fitness = [Some(1.0), Some(7.0), Some(4.0), None, Some(6.0)];
        assert_frequencies(&fitness, &[0.6, 0.0, 0.3, 0.0, 0.1]);
    }

    #[test]
    fn equal_members_share_the_wheel() {
        assert_frequencies(&[Some(2.0), None, Some(2.0)], &[0.5, 0.0, 0.5]);
    }
}
