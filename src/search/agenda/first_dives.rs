//! The first two rounds on a network that is not small: dives that cover the whole front at once.
//!
//! Walks that are aimed by chance would leave a part of it untouched for several times as long.

use rand::{Rng, SeedableRng};

use super::{Agenda, Phase, Task};
use crate::bound::WholeProgramme;
use crate::lp::routing::Pricing;
use crate::random::Random;
use crate::search::anneal::{Prelude, Walk};
use crate::search::state::Search;
use crate::trace::Start;

impl<'a> Agenda<'a> {
    fn has_first_dives(&self) -> bool {
        let model = self.setting.model;
        let is_plain = !(model.is_discrete || model.measure.is_worst());
        let is_fresh = matches!(self.phase, Phase::FromScratch | Phase::Coarse);
        self.parameters.first_dives.is_on
            && is_fresh
            && is_plain
            && !WholeProgramme::suits(model, self.parameters)
    }

    /// How far on a search counts as being, when this share of its budget is spent.
    pub fn progress(&self, search: &Search, spent: f64) -> f64 {
        let least_work = self.parameters.first_dives.least_exploration * self.budget.usual_work;
        let explores_first = self.has_first_dives() && self.phase == Phase::FromScratch;
        if explores_first { spent.min(search.work as f64 / least_work) } else { spent }
    }

    /// `None` if they are over, or the search has none.
    pub(super) fn first_dives(&mut self, search: &mut Search, round: u64) -> Option<Vec<Task<'a>>> {
        let parameters = &self.parameters.first_dives;
        let span = search.envelope.span().filter(|(least, most)| least < most);
        let (least, most) = span.filter(|_| self.has_first_dives())?;
        let [dearest, cheapest] = [least, most].map(|impact| search.envelope.cost_at(impact));
        let mean_slope = (dearest - cheapest) / (most - least);
        let weights = match round {
            0 => vec![0.0, parameters.first_worth * dearest.abs() / most],
            1 => parameters.slope_factors.map(|factor| factor * mean_slope).to_vec(),
            _ => return None,
        };
        let mut tasks = self.bound_tasks(search, 0.0);
        tasks.truncate(parameters.bound_tasks);
        tasks.extend(weights.into_iter().filter_map(|weight| self.dive_at(search, weight)));
        Some(tasks)
    }

    fn dive_at(&mut self, search: &Search, weight: f64) -> Option<Task<'a>> {
        let parameters = &self.parameters.first_dives;
        let weights = search.weights();
        let pricing = Pricing::weighted(weight.max(weights.least).min(weights.most));
        let quota = self.budget.quota as f64;
        self.walks += 1;
        let start = Start { pricing, ..search.best_under(pricing)?.1.clone() };
        let walk = Walk {
            prelude: Prelude::Dive,
            quota: (parameters.walk_quotas * quota) as u64,
            trace_quota: (parameters.trace_quotas * quota) as u64,
            ..Walk::cold(start, Random::seed_from_u64(self.random.random()))
        };
        Some(Task::Anneal(self.space, walk))
    }
}
