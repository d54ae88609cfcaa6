//! A line under the front.

use super::routing::Pricing;

/// No plan is worth less than `value` under `pricing`.
#[derive(Clone, Copy, Debug)]
pub struct BoundingLine {
    pub pricing: Pricing,
    pub value: f64,
}

impl BoundingLine {
    /// No plan with at most this impact costs less.
    #[inline]
    pub fn at(self, impact: f64) -> f64 {
        if impact > self.pricing.most_delay {
            f64::NEG_INFINITY
        } else {
            self.value - self.pricing.weight * impact
        }
    }

    pub fn raised(self, rise: f64) -> Self {
        Self { value: self.value + rise, ..self }
    }

    /// The one that is highest at an impact.
    pub fn highest(lines: impl Iterator<Item = Self>, impact: f64) -> Option<Self> {
        lines.max_by(|a, b| a.at(impact).total_cmp(&b.at(impact)))
    }

    /// The same one's height.
    pub fn height(lines: impl Iterator<Item = Self>, impact: f64) -> f64 {
        lines.map(|line| line.at(impact)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The impacts at which the highest of some lines gives way to another.
    pub fn kinks(lines: &[Self]) -> Vec<f64> {
        let mut kinks = Vec::new();
        for (index, first) in lines.iter().enumerate() {
            for second in &lines[..index] {
                let impact =
                    (first.value - second.value) / (first.pricing.weight - second.pricing.weight);
                let own = first.at(impact).max(second.at(impact));
                if impact.is_finite() && own >= Self::height(lines.iter().copied(), impact) {
                    kinks.push(impact);
                }
            }
        }
        kinks
    }
}
