//! A design under change: it knows what the change costs, and can take it back.

use super::ladder::{Ladder, Level};
use super::space::{Levels, Space};

pub struct Draft<'a> {
    pub space: &'a Space<'a>,
    pub levels: Levels,
    /// The design before the change, and its own cost.
    pub kept: Levels,
    kept_cost: f64,
    pub touched: Vec<usize>,
    /// By tier and period: the capacity beyond the need.
    spare: Vec<f64>,
    changes: Vec<(usize, usize)>,
}

impl<'a> Draft<'a> {
    pub fn new(space: &'a Space<'a>, levels: Levels) -> Self {
        let mut spare: Vec<_> =
            space.tiers.iter().flat_map(|tier| &tier.needs).map(|need| -need).collect();
        for (cell, &level) in levels.iter().enumerate() {
            let node = cell / space.periods;
            spare[space.tier_of[node] * space.periods + cell % space.periods] +=
                space.ladders[node].capacity(level);
        }
        let (kept, kept_cost) = (levels.clone(), space.fixed_cost(&levels));
        Self { space, levels, kept, kept_cost, touched: Vec::new(), spare, changes: Vec::new() }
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

    pub fn edit(&mut self, node: usize, change: impl FnOnce(&Ladder, &mut [Level])) {
        if !self.touched.contains(&node) {
            self.touched.push(node);
        }
        self.count(node, -1.0);
        change(&self.space.ladders[node], &mut self.levels[self.space.cells(node)]);
        self.count(node, 1.0);
    }

    fn count(&mut self, node: usize, sign: f64) {
        let (space, ladder) = (self.space, &self.space.ladders[node]);
        for (spare, &level) in self.spare[space.cells(space.tier_of[node])]
            .iter_mut()
            .zip(&self.levels[space.cells(node)])
        {
            *spare += sign * ladder.capacity(level);
        }
    }

    /// The changed design's own cost.
    pub fn cost(&self) -> f64 {
        let (space, mut cost) = (self.space, self.kept_cost);
        for &node in &self.touched {
            let ladder = &space.ladders[node];
            cost += ladder.cost(self.schedule(node)) - ladder.cost(&self.kept[space.cells(node)]);
            for &pair in &space.pairs_of[node] {
                let first = space.pairs[pair].nodes[0];
                if node == first || !self.touched.contains(&first) {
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

    /// The slots that the change leaves and takes.
    pub fn changes(&mut self) -> &[(usize, usize)] {
        self.changes.clear();
        for cell in self.touched.iter().flat_map(|&node| self.space.cells(node)) {
            let (first, old, new) = (self.space.slots[cell], self.kept[cell], self.levels[cell]);
            if old != new {
                self.changes.push((first + usize::from(old), first + usize::from(new)));
            }
        }
        &self.changes
    }

    pub fn keep(&mut self) {
        let cost = self.space.fixed_cost(&self.levels);
        debug_assert!(
            (self.cost() - cost).abs() <= 1e-3 + 1e-9 * cost.abs(),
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
