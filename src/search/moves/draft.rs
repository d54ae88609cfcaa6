//! A design under change: it knows what the change costs, and can take it back.

use crate::designs::Space;
use crate::formulation::{Level, Levels, SiteOptions};

/// The slots that a change leaves and takes.
pub type SlotChanges = [(usize, usize)];

pub struct Draft<'a> {
    pub space: &'a Space<'a>,
    pub levels: Levels,
    /// The design before the change, and its own cost.
    pub kept: Levels,
    kept_cost: f64,
    /// The nodes that were edited since, in order.
    pub touched: Vec<usize>,
    /// By tier and period: the capacity beyond the need.
    spare: Vec<f64>,
    /// By side row: the sum of its terms.
    usage: Vec<f64>,
    slot_changes: Vec<(usize, usize)>,
}

impl<'a> Draft<'a> {
    pub fn new(space: &'a Space<'a>, levels: Levels) -> Self {
        let mut draft = Self {
            space,
            kept: levels.clone(),
            kept_cost: space.fixed_cost(&levels),
            levels,
            touched: Vec::new(),
            spare: Vec::new(),
            usage: Vec::new(),
            slot_changes: Vec::new(),
        };
        draft.recount();
        draft
    }

    #[inline]
    pub fn schedule(&self, node: usize) -> &[Level] {
        &self.levels[self.space.cells(node)]
    }

    #[inline]
    pub fn level(&self, node: usize, period: usize) -> Level {
        self.levels[node * self.space.periods + period]
    }

    #[inline]
    pub fn is_ever_open(&self, node: usize) -> bool {
        is_ever_open(&self.space.sites[node], self.schedule(node))
    }

    /// By period.
    #[inline]
    pub fn spare(&self, tier: usize) -> &[f64] {
        &self.spare[self.space.cells(tier)]
    }

    /// By how much a side row is broken.
    #[inline]
    pub fn excess(&self, row: usize) -> f64 {
        self.space.side_rows[row].excess(self.usage[row])
    }

    pub fn broken_row(&self) -> Option<usize> {
        (0..self.usage.len()).find(|&row| self.excess(row) > 0.0)
    }

    /// The same if a node had another schedule.
    #[inline]
    pub fn excess_with(&self, row: usize, node: usize, schedule: &[Level]) -> f64 {
        let data = &self.space.side_rows[row];
        let site = &self.space.sites[node];
        data.excess(
            self.usage[row] - data.term(site, self.schedule(node)) + data.term(site, schedule),
        )
    }

    /// Whether another schedule for a node would break a side row, or break it further.
    #[inline]
    pub fn objects_to(&self, node: usize, schedule: &[Level]) -> bool {
        let mut rows = self.space.side_rows_of[node].iter();
        rows.any(|&row| self.excess_with(row, node, schedule) > self.excess(row))
    }

    pub fn edit(&mut self, node: usize, change: impl FnOnce(&SiteOptions, &mut [Level])) {
        if !self.touched.contains(&node) {
            self.touched.push(node);
        }
        self.count(node, -1.0);
        change(&self.space.sites[node], &mut self.levels[self.space.cells(node)]);
        self.count(node, 1.0);
    }

    /// Gives a node another design's schedule.
    pub fn copy(&mut self, node: usize, design: &[Level]) {
        let cells = self.space.cells(node);
        self.edit(node, |_, own| own.copy_from_slice(&design[cells]));
    }

    /// Raises to the donor's levels the one of these nodes where that pays most, if any does.
    pub fn reinforce(&mut self, nodes: &[usize], donor: &[Level], gains: &[f64]) -> bool {
        let space = self.space;
        let offer = |&node: &usize| {
            let site = &space.sites[node];
            let worth = |own: &[Level]| {
                let slots =
                    own.iter().enumerate().map(|(period, &level)| space.slot(node, period, level));
                slots.map(|slot| gains[slot]).sum::<f64>() - site.cost(own)
            };
            let pairs = self.schedule(node).iter().zip(&donor[space.cells(node)]);
            let mut raised: Vec<Level> = pairs.map(|(&own, &theirs)| own.max(theirs)).collect();
            site.repair(&mut raised);
            let profit = worth(&raised) - worth(self.schedule(node));
            (profit > 0.0 && !self.objects_to(node, &raised)).then_some((profit, node, raised))
        };
        let best = nodes.iter().filter_map(offer).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, node, raised)) = best else { return false };
        self.edit(node, |_, own| own.copy_from_slice(&raised));
        true
    }

    fn recount(&mut self) {
        self.usage = vec![0.0; self.space.side_rows.len()];
        self.spare.clear();
        self.spare.extend(self.space.needs.iter().flatten().map(|need| -need));
        (0..self.space.sites.len()).for_each(|node| self.count(node, 1.0));
    }

    #[inline]
    fn count(&mut self, node: usize, sign: f64) {
        let space = self.space;
        let site = &space.sites[node];
        let spares = &mut self.spare[space.cells(space.tier_of[node])];
        for (spare, &level) in spares.iter_mut().zip(&self.levels[space.cells(node)]) {
            *spare += sign * site.capacity(level);
        }
        for &row in &space.side_rows_of[node] {
            self.usage[row] +=
                sign * space.side_rows[row].term(site, &self.levels[space.cells(node)]);
        }
    }

    /// The changed design's own cost.
    pub fn cost(&self) -> f64 {
        let space = self.space;
        let mut cost = self.kept_cost;
        for &node in &self.touched {
            let site = &space.sites[node];
            cost += site.cost(self.schedule(node)) - site.cost(&self.kept[space.cells(node)]);
            for pair in space.savings_of[node].iter().map(|&pair| &space.savings[pair]) {
                let is_counted_here =
                    node == pair.nodes[0] || !self.touched.contains(&pair.nodes[0]);
                if is_counted_here {
                    cost -= space.saving(pair, &self.levels) - space.saving(pair, &self.kept);
                }
            }
        }
        cost
    }

    /// How many more sites the change opens than it closes.
    pub fn added_sites(&self) -> f64 {
        let space = self.space;
        let count = |levels: &Levels, node: usize| {
            f64::from(u8::from(is_ever_open(&space.sites[node], &levels[space.cells(node)])))
        };
        self.touched.iter().map(|&node| count(&self.levels, node) - count(&self.kept, node)).sum()
    }

    /// Empty only if nothing changed.
    pub fn slot_changes(&mut self) -> &SlotChanges {
        let space = self.space;
        self.slot_changes.clear();
        for &node in &self.touched {
            for (period, cell) in space.cells(node).enumerate() {
                let [old, new] = [self.kept[cell], self.levels[cell]];
                if old != new {
                    self.slot_changes
                        .push((space.slot(node, period, old), space.slot(node, period, new)));
                }
            }
        }
        &self.slot_changes
    }

    pub fn keep(&mut self) {
        let cost = self.space.fixed_cost(&self.levels);
        debug_assert!(
            (self.cost() - cost).abs() <= 1e-3 + 1e-9 * cost.abs().max(self.kept_cost.abs()),
            "a move's cost was mispredicted"
        );
        self.kept_cost = cost;
        self.kept.copy_from_slice(&self.levels);
        self.touched.clear();
        // Adding and taking away outlays of very different sizes leaves rounding error behind.
        for (usage, row) in self.usage.iter_mut().zip(&self.space.side_rows) {
            *usage = self.space.usage(row, &self.levels);
        }
    }

    pub fn undo(&mut self) {
        while let Some(node) = self.touched.pop() {
            let cells = self.space.cells(node);
            self.count(node, -1.0);
            self.levels[cells.clone()].copy_from_slice(&self.kept[cells]);
            self.count(node, 1.0);
        }
    }
}

#[inline]
fn is_ever_open(site: &SiteOptions, schedule: &[Level]) -> bool {
    schedule[schedule.len() - 1] > 0
        || (site.may_close() && schedule.iter().any(|&level| level > 0))
}
