//! The first two rounds on a network that is not small: dives that cover the whole front at once.
//!
//! Walks that are aimed by chance would leave a part of it untouched for several times as long.

use rand::{Rng, SeedableRng};

use super::{Agenda, Task};
use crate::bound::WholeProgramme;
use crate::lp::routing::Pricing;
use crate::random::Random;
use crate::search::anneal::{Opening, Walk};
use crate::search::state::Search;
use crate::trace::Start;

/// The first round dives for cost alone, and at the weight at which delay is worth this share of cost.
const FIRST_WORTH: f64 = 0.4;
/// That shows the front's mean slope. The second dives at these multiples of it, in an order that
/// covers the front early.
const SLOPE_FACTORS: [f64; 6] = [7.5, 1.0, 38.0, 3.0, 16.0, 0.3];
/// The walk after a dive gets this multiple of a task's work, and its tracing this.
const WALK_QUOTAS: f64 = 1.6;
const TRACE_QUOTAS: f64 = 0.6;
const BOUND_TASKS: usize = 2;
/// With less than this share of its usual work, a search gains more from new designs than from
/// finishing curves or branching, however soon it must end.
const RIPE_SHARE: f64 = 0.22;

impl<'a> Agenda<'a> {
    fn has_opening(&self) -> bool {
        let model = self.setting.model;
        let is_plain = !(model.is_discrete || model.measure.is_worst());
        self.policy.opens_with_dives && is_plain && !WholeProgramme::suits(model)
    }

    /// How far on a search counts as being, when this share of its budget is spent.
    pub fn progress(&self, search: &Search, spent: f64) -> f64 {
        let ripeness = search.work as f64 / (RIPE_SHARE * self.budget.usual_work);
        if self.has_opening() && self.policy.waits_until_ripe { spent.min(ripeness) } else { spent }
    }

    /// `None` if the opening is over, or the search has none.
    pub(super) fn opening_round(
        &mut self,
        search: &mut Search,
        round: u64,
    ) -> Option<Vec<Task<'a>>> {
        let span = search.envelope.span().filter(|(least, most)| least < most);
        let (least, most) = span.filter(|_| self.has_opening())?;
        let [dearest, cheapest] = [least, most].map(|delay| search.envelope.cost_at(delay));
        let mean_slope = (dearest - cheapest) / (most - least);
        let weights = match round {
            0 => vec![0.0, FIRST_WORTH * dearest.abs() / most],
            1 => SLOPE_FACTORS.map(|factor| factor * mean_slope).to_vec(),
            _ => return None,
        };
        let mut tasks = self.bound_tasks(search, 0.0);
        tasks.truncate(BOUND_TASKS);
        tasks.extend(weights.into_iter().filter_map(|weight| self.dive_at(search, weight)));
        Some(tasks)
    }

    fn dive_at(&mut self, search: &Search, weight: f64) -> Option<Task<'a>> {
        let weights = search.weights();
        let pricing = Pricing::weighted(weight.max(weights.least).min(weights.most));
        let quota = self.budget.quota as f64;
        self.walks += 1;
        let start = Start { pricing, ..search.best_under(pricing)?.1.clone() };
        let walk = Walk {
            opening: Opening::Dive,
            quota: (WALK_QUOTAS * quota) as u64,
            trace_quota: (TRACE_QUOTAS * quota) as u64,
            ..Walk::cold(start, Random::seed_from_u64(self.random.random()))
        };
        Some(Task::Anneal(self.space, walk))
    }
}
