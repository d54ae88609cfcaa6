//! A line under the front.

use super::routing::Pricing;

/// No plan is worth less than `value` under `pricing`.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub pricing: Pricing,
    pub value: f64,
}

impl Line {
    /// No plan with at most this delay costs less.
    #[inline]
    pub fn at(self, delay: f64) -> f64 {
        if delay > self.pricing.most_delay {
            f64::NEG_INFINITY
        } else {
            self.value - self.pricing.weight * delay
        }
    }

    pub fn raised(self, rise: f64) -> Self {
        Self { value: self.value + rise, ..self }
    }

    /// The one that is highest at a delay.
    pub fn highest(lines: impl Iterator<Item = Self>, delay: f64) -> Option<Self> {
        lines.max_by(|a, b| a.at(delay).total_cmp(&b.at(delay)))
    }

    /// The same one's height.
    pub fn height(lines: impl Iterator<Item = Self>, delay: f64) -> f64 {
        lines.map(|line| line.at(delay)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The delays at which the highest of some lines gives way to another.
    pub fn kinks(lines: &[Self]) -> Vec<f64> {
        let mut kinks = Vec::new();
        for (index, first) in lines.iter().enumerate() {
            for second in &lines[..index] {
                let delay =
                    (first.value - second.value) / (first.pricing.weight - second.pricing.weight);
                let own = first.at(delay).max(second.at(delay));
                if delay.is_finite() && own >= Self::height(lines.iter().copied(), delay) {
                    kinks.push(delay);
                }
            }
        }
        kinks
    }
}
