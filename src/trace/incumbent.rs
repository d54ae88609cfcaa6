//! The plans of the front so far, each with what it takes to route its design again.

use std::sync::Arc;

use crate::formulation::Levels;
use crate::front::Envelope;
use crate::lp::routing::{Hint, Pricing};
use crate::model::Plan;

/// A design, and prices from which it routes quickly.
#[derive(Clone)]
pub struct Start {
    pub levels: Arc<Levels>,
    pub pricing: Pricing,
    pub hint: Option<Hint>,
}

/// A plan on the front, with how it was found.
#[derive(Clone)]
pub struct Incumbent {
    pub start: Start,
    pub plan: Plan,
}

/// The known plan that is best under a pricing, with its value.
pub fn best_under(envelope: &Envelope<Incumbent>, pricing: Pricing) -> Option<(f64, &Start)> {
    let ends =
        envelope.pieces().iter().flat_map(|piece| [&piece.segment.fast, &piece.segment.slow]);
    let valued = ends.map(|(point, incumbent)| (pricing.of(*point), &incumbent.start));
    valued.filter(|(value, _)| value.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))
}
