//! The relaxation's recent choices, as a guide to branching.

use crate::bound::Relaxation;
use crate::designs::Space;

/// The weight of the latest step in the shares, at most.
const MOST_RECENCY: f64 = 0.1;

/// How often the relaxation has lately made each choice.
#[derive(Clone)]
pub struct MeanChoice {
    /// By slot.
    pub slots: Vec<f64>,
    /// The mean impact of the choices.
    pub impact: f64,
    steps: usize,
}

impl MeanChoice {
    pub fn new(space: &Space<'_>) -> Self {
        Self { slots: vec![0.0; space.slot_count()], impact: 0.0, steps: 0 }
    }

    /// Its latest choice gets about this share.
    pub fn note(&mut self, space: &Space<'_>, relaxation: &Relaxation<'_>, share: f64) {
        self.steps += 1;
        let share = share.min(MOST_RECENCY).max(1.0 / self.steps as f64);
        self.impact += share * (relaxation.impact - self.impact);
        self.blend_in(space, &relaxation.knots, share);
    }

    pub fn mix(&mut self, other: &Self, share: f64) {
        let pairs = self.slots.iter_mut().zip(&other.slots);
        pairs.for_each(|(own, other)| *own += share * (other - *own));
    }

    pub fn blend_in(&mut self, space: &Space<'_>, knots: &[usize], share: f64) {
        self.slots.iter_mut().for_each(|own| *own *= 1.0 - share);
        for (node, own) in knots.chunks(space.periods).enumerate() {
            for (period, knot) in own.iter().enumerate() {
                self.slots[space.slots(node, period).start + knot] += share;
            }
        }
    }
}
