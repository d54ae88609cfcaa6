//! Keeps a site and its outlets in step, as neither is of any use without the other.

use rand::seq::IndexedRandom;

use super::Mover;
use crate::formulation::{Level, Outlets, open_span, opening};
use crate::meter::Work;

impl<'a> Mover<'a> {
    fn touched_outlets(&self) -> Vec<&'a Outlets> {
        let is_touched = |own: &&Outlets| {
            self.draft.touched.iter().any(|node| *node == own.site || own.nodes.contains(node))
        };
        self.draft.space.model.outlets.iter().filter(is_touched).collect()
    }

    /// A site opens when its first outlet does, unless it was changed itself. One that opens in place
    /// of another takes its capacities.
    pub(super) fn follow_outlets(&mut self) {
        let first_opening =
            |own: &Outlets| own.nodes.iter().map(|&node| opening(self.draft.schedule(node))).min();
        let led = self
            .touched_outlets()
            .into_iter()
            .filter(|own| !self.draft.touched.contains(&own.site));
        let changes: Vec<_> = led.filter_map(|own| Some((own.site, first_opening(own)?))).collect();
        let periods = self.draft.space.periods;
        let leaving = changes
            .iter()
            .find(|&&(site, period)| period == periods && self.draft.is_ever_open(site));
        for &(site, _) in changes.iter().filter(|own| own.1 < periods) {
            if let Some(&(model, _)) = leaving.filter(|_| !self.draft.is_ever_open(site)) {
                self.imitate(site, model);
            }
        }
        for (site, period) in changes {
            if period != opening(self.draft.schedule(site)) {
                self.move_opening(site, period);
            }
        }
        self.fit_outlets();
    }

    /// Gives each changed site one outlet in each open period, and none in the others.
    pub(super) fn fit_outlets(&mut self) {
        for outlets in self.touched_outlets() {
            self.meter.charge(Work::SiteChange, 1);

            let chosen = self.choose_outlets(outlets);
            for &node in &outlets.nodes {
                let schedule: Vec<_> =
                    chosen.iter().map(|&own| Level::from(own == Some(node))).collect();
                if schedule != self.draft.schedule(node) {
                    self.draft.edit(node, |_, own| own.copy_from_slice(&schedule));
                }
            }
        }
    }

    /// By period. One that has just been opened wins, and none comes back once it has closed.
    fn choose_outlets(&mut self, outlets: &Outlets) -> Vec<Option<usize>> {
        let draft = &self.draft;
        let was_open = |node: usize, period: usize| draft.kept[draft.space.cells(node)][period] > 0;
        let open_in = |period: usize| {
            let open = outlets.nodes.iter().copied().filter(|&node| draft.level(node, period) > 0);
            open.min_by_key(|&node| was_open(node, period))
        };
        let span = open_span(draft.schedule(outlets.site));
        let earlier = || {
            outlets
                .nodes
                .iter()
                .copied()
                .find(|&node| span.clone().any(|period| was_open(node, period)))
        };
        let first = span.clone().find_map(open_in).or_else(earlier);
        let mut current = first.or_else(|| outlets.nodes.choose(&mut self.random).copied());
        let mut chosen = vec![None; draft.space.periods];
        for period in span.clone() {
            current = open_in(period).filter(|&node| !chosen.contains(&Some(node))).or(current);
            chosen[period] = current;
        }
        chosen
    }
}
