//! A few steps up a branch's Lagrangian function, from multipliers that are nearly the best.
//!
//! It is a proximal bundle method with two cuts: the latest, and a mean of all earlier ones (Kiwiel,
//! 1983). A cut that lies far above the centre's value gets little weight, so a step that overshoots
//! does not spoil the direction.

use crate::bound::Relaxation;
use crate::lp::BoundingLine;
use crate::lp::routing::Pricing;

/// A first step tries for this share of the way to the target.
const FIRST_STRIDE: f64 = 0.02;
/// No step tries for more than this multiple of it.
const MOST_STRIDE: f64 = 2.0;
/// The step size grows after a step that brings this share of what it promised.
const GOOD_SHARE: f64 = 0.3;
const GROWTH: f64 = 1.8;
/// It shrinks after a step whose cut lies further above the centre than it promised to rise.
const SHRINKING: f64 = 0.85;
/// The least weight of a new cut.
const LEAST_SHARE: f64 = 0.03;

pub struct Ascent {
    pub line: BoundingLine,
    /// The best multipliers so far; empty if there are none.
    pub centre: Vec<f64>,
    /// A step is this multiple of the direction; zero until one is made.
    pub step_size: f64,
    /// The mean cut: its gradient, and how far it lies above the centre's value.
    direction: Vec<f64>,
    error: f64,
    trial: Vec<f64>,
}

impl Ascent {
    pub fn new(pricing: Pricing, step_size: f64) -> Self {
        let line = BoundingLine { pricing, value: f64::NEG_INFINITY };
        Self {
            line,
            centre: Vec::new(),
            step_size,
            direction: Vec::new(),
            error: 0.0,
            trial: Vec::new(),
        }
    }

    /// Moves to some multipliers if they are better, and tells whether they were.
    pub fn try_guess(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        mut multipliers: Vec<f64>,
    ) -> bool {
        relaxation.clamp(&mut multipliers);
        let value = relaxation.evaluate(&mut multipliers);
        let is_better = value > self.line.value;
        if is_better {
            self.line.value = value;
            self.centre = multipliers;
            self.direction.clone_from(&relaxation.gradient);
            self.error = 0.0;
        }
        is_better
    }

    /// Gives the weight that the relaxation's new choice has in the mean, or `None` at the top.
    pub fn step(&mut self, relaxation: &mut Relaxation<'_>, target: f64) -> Option<f64> {
        let distance = target - self.line.value;
        let [length, ..] = self.products(relaxation);
        if length <= 1e-18 || !distance.is_finite() {
            return None;
        }
        if self.step_size == 0.0 {
            self.step_size = FIRST_STRIDE * distance / length;
        }
        self.step_size = self.step_size.min(MOST_STRIDE * distance / length);
        let entries = self.centre.iter().zip(&self.direction).zip(&relaxation.freedoms);
        self.trial.clear();
        self.trial.extend(entries.map(|((at, towards), freedom)| {
            (at + self.step_size * freedom.scale * towards)
                .clamp(freedom.range[0], freedom.range[1])
        }));
        let value = relaxation.evaluate(&mut self.trial);
        let rise = value - self.line.value;
        let along = |gradient: &[f64]| {
            let moves = self.trial.iter().zip(&self.centre).map(|(to, from)| to - from);
            moves.zip(gradient).map(|(change, slope)| change * slope).sum::<f64>()
        };
        let promise = self.error + along(&self.direction);
        let mut new_error = (rise - along(&relaxation.gradient)).max(0.0);
        if rise > 0.0 {
            std::mem::swap(&mut self.centre, &mut self.trial);
            self.line.value = value;
            self.error = (promise - rise).max(0.0);
            new_error = 0.0;
            self.step_size *= if rise > GOOD_SHARE * promise { GROWTH } else { 1.0 };
        } else if new_error > promise {
            self.step_size *= SHRINKING;
        }
        Some(self.blend_in_cut(relaxation, new_error))
    }

    /// Gives the new cut the weight at which the mean promises least.
    fn blend_in_cut(&mut self, relaxation: &Relaxation<'_>, new_error: f64) -> f64 {
        let [old, agreement, new] = self.products(relaxation);
        let distance = (old + new - 2.0 * agreement).max(f64::MIN_POSITIVE);
        let best = (old - agreement + (self.error - new_error) / self.step_size) / distance;
        let share = if best > LEAST_SHARE { best.min(1.0) } else { LEAST_SHARE };
        let entries = self.direction.iter_mut().zip(&relaxation.gradient);
        entries.for_each(|(old, new)| *old += share * (new - *old));
        self.error += share * (new_error - self.error);
        share
    }

    /// Of the direction with itself and with the latest gradient, and of that with itself. What
    /// would push a multiplier out of its range does not count.
    fn products(&self, relaxation: &Relaxation<'_>) -> [f64; 3] {
        let mut products = [0.0; 3];
        let slopes = self.direction.iter().zip(&relaxation.gradient);
        for ((&at, freedom), (&old, &new)) in
            self.centre.iter().zip(&relaxation.freedoms).zip(slopes)
        {
            let least = if at <= freedom.range[0] { 0.0 } else { f64::NEG_INFINITY };
            let most = if at >= freedom.range[1] { 0.0 } else { f64::INFINITY };
            let [old, new] = [old, new].map(|slope| {
                if slope < least {
                    least
                } else if slope > most {
                    most
                } else {
                    slope
                }
            });
            products[0] += freedom.scale * old * old;
            products[1] += freedom.scale * old * new;
            products[2] += freedom.scale * new * new;
        }
        products
    }
}
