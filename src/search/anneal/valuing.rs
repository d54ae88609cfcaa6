//! What a walk's draft is worth under its goal, found by routing it.

use std::sync::Arc;

use super::Walker;
use super::goal::Goal;
use crate::bound::GroupPrice;
use crate::lp::routing::{Pricing, Verdict};
use crate::model::Point;
use crate::trace::{enter_candidate, offer_sourced};

/// A routed design's value under the goal, and the pricing and point that showed it.
struct Valued {
    value: f64,
    pricing: Pricing,
    point: Point,
}

impl Walker<'_, '_, '_> {
    /// Routes the draft until its value is known, or known to be well above `allowed`.
    pub(super) fn evaluate(&mut self, allowed: f64) -> Option<f64> {
        let valued = match self.goal {
            Goal::Priced(pricing) => self
                .probe(pricing, allowed)
                .and_then(|point| self.with_sources(pricing, point, allowed)),
            Goal::Within(limit) => self.search_weights(limit, allowed),
        };
        let Some(Valued { value, pricing, point }) = valued else {
            self.job.router.restore();
            return None;
        };
        self.note_improver(pricing, point);
        self.known.insert(self.mover.draft.levels.clone(), value);
        if value <= allowed {
            if self.will_move && self.parameters.cuts.from_second_best_lanes {
                self.add_cut(GroupPrice::SecondBest, allowed);
            }
            self.job.router.save();
            self.pricing = self.job.router.pricing();
        } else {
            self.job.router.restore();
        }
        Some(value)
    }

    /// The value of the routed draft, with a part of what single sourcing adds to it. An assignment
    /// that is below the front is offered at once. `None` if it has none.
    fn with_sources(&mut self, pricing: Pricing, point: Point, allowed: f64) -> Option<Valued> {
        let divisible = Valued { value: pricing.of(point), pricing, point };
        if self.assignment_weight == 0.0 || divisible.value > allowed {
            return Some(divisible);
        }
        let levels = Arc::new(self.mover.draft.levels.clone());
        let sourced = enter_candidate(self.job, &levels, point);
        let Some(estimate) = sourced.estimate else {
            self.known.insert(levels.to_vec(), f64::INFINITY);
            return None;
        };
        if self.depth_below_front(estimate) > 0.0 {
            offer_sourced(self.job, &levels, &sourced, 0);
        }
        let loss = (estimate.cost - point.cost) + pricing.weight * (estimate.impact - point.impact);
        Some(Valued {
            value: divisible.value + self.assignment_weight * loss,
            pricing,
            point: estimate,
        })
    }

    /// Routes the draft under one pricing, and adds the cut that this gives.
    fn probe(&mut self, pricing: Pricing, allowed: f64) -> Option<Point> {
        let fixed = Point {
            cost: self.mover.draft.cost(),
            impact: self.space.emissions(&self.mover.draft.levels),
        };
        // Going a little past what is allowed gives a cut that also rejects the move's relatives.
        let cutoff = allowed + self.parameters.cuts.overshoot * self.site_cost
            - pricing.of(fixed)
            - self.goal.offset(pricing, 0.0)?;
        match self.job.route(&self.mover.draft.levels, pricing, cutoff) {
            Verdict::Halted => None,
            Verdict::Trouble => {
                self.known.insert(self.mover.draft.levels.clone(), f64::INFINITY);
                None
            }
            verdict => {
                if self.will_move || verdict != Verdict::Optimal {
                    self.add_cut(GroupPrice::Best, cutoff);
                }
                (verdict == Verdict::Optimal).then(|| self.job.point(fixed))
            }
        }
    }

    fn add_cut(&mut self, choice: GroupPrice, cutoff: f64) {
        let cut = self.cutter.cut(self.space, self.job.router, choice, 2.0 * cutoff.abs());
        if let Some(offset) = self.goal.offset(cut.pricing, 0.0) {
            let value = cut.at(&self.space.slots_of(&self.mover.draft.kept)) + offset;
            self.cut_filter.add(Arc::new(cut), value);
        }
    }

    /// The draft's least cost within an impact limit, by closing in on the weight that meets it.
    /// Each weight gives a lower bound, and the chord of a fast and a slow plan an upper one.
    fn search_weights(&mut self, limit: f64, allowed: f64) -> Option<Valued> {
        let weights = self.job.weights;
        let mut fast: Option<Point> = None;
        let mut slow: Option<Point> = None;
        let mut weight = self.pricing.weight;
        let mut lower = f64::NEG_INFINITY;
        for tries in 0.. {
            let pricing = Pricing::weighted(weight);
            let point = self.probe(pricing, allowed)?;
            lower = lower.max(point.cost + weight * (point.impact - limit));
            if lower > allowed {
                self.note_improver(pricing, point);
                return None;
            }
            *(if point.impact <= limit { &mut fast } else { &mut slow }) = Some(point);
            let (upper, next) = match (fast, slow) {
                (Some(fast), Some(slow)) => {
                    let slope = (fast.cost - slow.cost) / (slow.impact - fast.impact);
                    (slow.cost + slope * (slow.impact - limit), Some(slope.max(weights.least)))
                }
                (Some(fast), None) => (fast.cost, weights.below(weight, tries)),
                _ => (f64::INFINITY, weights.above(weight, tries)),
            };
            let is_open = upper - lower
                > self.parameters.walks.precision * self.site_cost + 1e-9 * lower.abs();
            match next.filter(|_| is_open && tries < self.parameters.walks.most_weights_tried) {
                Some(next) => weight = next,
                None => {
                    return Some(Valued {
                        value: lower,
                        pricing,
                        point: Point { cost: lower, impact: limit },
                    });
                }
            }
        }
        None
    }
}
