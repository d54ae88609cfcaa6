//! The entrants over all instances: mean ranks, and Friedman's test.

use super::analysis::{Analysis, Metric};
use super::statistics::{Friedman, friedman};

impl Analysis<'_> {
    /// Each instance ranks the entrants by their mean. `None` with one instance or one entrant.
    pub fn ranking(&self, metric: Metric) -> Option<Friedman> {
        let losses = self.arenas.iter().map(|arena| {
            arena.entrants.iter().map(|entrant| -entrant.mean_merit(metric)).collect::<Vec<_>>()
        });
        friedman(&losses.collect::<Vec<_>>())
    }

    /// What tells all entrants apart.
    pub fn overall_metric(&self) -> Metric {
        let entrants = self.arenas.first().map_or(0, |arena| arena.entrants.len());
        self.deciding_metric(&(0..entrants).collect::<Vec<_>>())
    }
}
