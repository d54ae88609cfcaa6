//! Turns a walk's start into a design that can be routed.

use super::Walker;
use super::goal::Goal;
use crate::bound::GroupPrice;
use crate::formulation::Level;
use crate::trace::best_under;

/// A first design is given up once it is this many times the cheapest plan's cost over the best.
const HOPELESS: f64 = 100.0;

impl Walker<'_, '_, '_> {
    /// Repairs the first design until it can be routed, and gives its value.
    pub(super) fn make_feasible(&mut self) -> Option<f64> {
        let space = self.space;
        let gains = self
            .cut_filter
            .highest()
            .map_or_else(|| vec![0.0; space.slot_count()], |cut| cut.gains.clone());
        (0..space.sites.len()).for_each(|node| self.mover.draft.edit(node, |_, _| {}));
        self.mover.repair(&gains, 0);
        let hopeless = self.hopeless_value()?;
        for _ in 0..space.sites.len() {
            self.accept();
            if !space.allows(&self.mover.draft.levels) {
                break;
            }
            if let Some(value) = self.evaluate(hopeless) {
                return Some(value);
            }
            if self.job.is_stopped() {
                break;
            }
            self.make_most_wanted_change()?;
            if self.mover.draft.broken_row().is_some() {
                self.mover.repair(&gains, 1);
            }
        }
        None
    }

    fn hopeless_value(&self) -> Option<f64> {
        let envelope = &self.job.envelope;
        let dearest = envelope.pieces().first()?.segment.fast.0;
        let best = best_under(envelope, self.pricing).map_or(dearest.cost, |(value, _)| value);
        let best = if let Goal::Within(limit) = self.goal {
            best.max(envelope.cost_at(limit))
        } else {
            best
        };
        Some(
            best + best.abs()
                + HOPELESS * (envelope.cost_at(f64::INFINITY).abs() + self.site_cost)
                + 1.0,
        )
    }

    /// The cut of a failed routing has huge gains where capacity is lacking, and huge losses where a
    /// site cannot get its minimum.
    fn make_most_wanted_change(&mut self) -> Option<()> {
        let space = self.space;
        let gains = &self.cut_filter.highest()?.gains;
        let cells = (0..space.sites.len())
            .flat_map(|node| (0..space.periods).map(move |period| (node, period)));
        let wanted = cells.filter_map(|(node, period)| {
            let level = self.mover.draft.level(node, period);
            let slots = space.slots(node, period);
            let knot = (space.knot(node, level) + 1).min(slots.len() - 1);
            let [_, higher] = space.levels_of_knot(node, period, knot);
            let gain = gains[slots.start + knot] - gains[slots.start + knot.saturating_sub(1)];
            (higher > level).then_some((gain, node, period, higher))
        });
        let draft = &self.mover.draft;
        let idle = (0..space.sites.len()).filter(|&node| space.sites[node].has_burdens);
        let closings = idle.flat_map(|node| {
            let closable = move |&period: &usize| {
                draft.level(node, period) > 0 && space.sites[node].floor(period) == 0
            };
            let loss = move |period| -gains[space.slot(node, period, draft.level(node, period))];
            (0..space.periods).filter(closable).map(move |period| (loss(period), node, period, 0))
        });
        let (_, node, period, level) = wanted.chain(closings).max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.mover.draft.edit(node, |site, own| site.set(own, period, level));
        Some(())
    }

    /// Takes over the donor's sites for as long as any pays: at first the best of each tier, and
    /// then ever more at a time, as each routing is dear.
    pub(super) fn reinforce(&mut self, donor: &[Level], quota: u64) {
        for batch in 1.. {
            if self.work() >= quota || self.job.is_stopped() {
                return;
            }
            let cut = self.cutter.cut(self.space, self.job.router, GroupPrice::Best, 0.0);
            let tiers = self.space.tiers.iter().flat_map(|nodes| std::iter::repeat_n(nodes, batch));
            let raised = tiers.filter(|nodes| self.mover.draft.reinforce(nodes, donor, &cut.gains));
            if raised.count() == 0 {
                return;
            }
            self.accept();
            self.improvers.clear();
            if self.evaluate(f64::INFINITY).is_none() {
                return;
            }
        }
    }
}
