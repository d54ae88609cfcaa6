//! A design under change: it knows what the change costs, and can take it back.

use super::space::Space;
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
        self.levels[self.space.cells(node).end - 1] > 0
    }

    /// By period.
    #[inline]
    pub fn spare(&self, tier: usize) -> &[f64] {
        &self.spare[self.space.cells(tier)]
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
            (profit > 0.0).then_some((profit, node, raised))
        };
        let best = nodes.iter().filter_map(offer).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, node, raised)) = best else { return false };
        self.edit(node, |_, own| own.copy_from_slice(&raised));
        true
    }

    fn recount(&mut self) {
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
        let count =
            |levels: &Levels, node| f64::from(levels[self.space.cells(node).end - 1].min(1));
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
