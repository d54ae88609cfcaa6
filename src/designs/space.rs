//! What the search needs to know of the designs, beyond the model.
//!
//! Cuts and the bound keep a table with a *slot* for each node, period and level. A site with very
//! many levels has slots only for every so many, its *knots*; a level between two takes the slot of
//! the one above, which can only overstate what it gains.

use std::ops::{Deref, Range};

use super::likeness::most_alike;
use crate::formulation::{Level, Model, SiteOptions};
use crate::lp::least_loads::least_loads;
use crate::parameters::Parameters;

const MOST_KNOTS: Level = 100;

/// Whether a site has too many levels to go through them one by one.
pub fn has_fine_steps(site: &SiteOptions) -> bool {
    site.top() > 1 + MOST_KNOTS
}

/// Whether the front is made of many small steps, each with a design or flows of its own.
pub fn has_dense_plans(model: &Model<'_>) -> bool {
    model.is_discrete || model.sites.iter().any(has_fine_steps)
}

/// With processes, or rows that span sites, the Lagrangian steps climb slowly towards what one linear
/// programme gives at once.
pub fn has_slow_duals(model: &Model<'_>) -> bool {
    model.network.has_processes() || model.network.has_spanning_rules()
}

/// Whether the front is a staircase whose every step takes only a routing to value. Many short
/// tasks serve it best.
pub fn has_quick_stairs(model: &Model<'_>) -> bool {
    model.measure.is_worst() && !model.is_discrete
}

pub struct Space<'a> {
    pub model: &'a Model<'a>,
    pub parameters: &'a Parameters,
    /// By tier and period: no plan does with less capacity.
    pub needs: Vec<Vec<f64>>,
    /// By tier: the period in which it needs most.
    pub peaks: Vec<usize>,
    /// By node: its tier, the savings that it is part of, and its tier's other nodes, most alike first.
    pub tier_of: Vec<usize>,
    pub savings_of: Vec<Vec<usize>>,
    pub alike: Vec<Vec<usize>>,
    /// By node: the side rows that it is part of.
    pub side_rows_of: Vec<Vec<usize>>,
    /// By node: the levels from one knot to the next.
    strides: Vec<Level>,
    /// By cell of a design: its first slot. One more marks the end.
    first_slots: Vec<usize>,
    /// By slot.
    pub slot_capacities: Vec<f64>,
}

impl<'a> Deref for Space<'a> {
    type Target = Model<'a>;

    fn deref(&self) -> &Model<'a> {
        self.model
    }
}

impl<'a> Space<'a> {
    pub fn new(model: &'a Model<'a>, parameters: &'a Parameters) -> Self {
        let mut tier_of = vec![0; model.sites.len()];
        for (tier, nodes) in model.tiers.iter().enumerate() {
            nodes.iter().for_each(|&node| tier_of[node] = tier);
        }
        let mut savings_of = vec![Vec::new(); model.sites.len()];
        for (index, pair) in model.savings.iter().enumerate() {
            pair.nodes.iter().for_each(|&node| savings_of[node].push(index));
        }
        let mut side_rows_of = vec![Vec::new(); model.sites.len()];
        for (index, row) in model.side_rows.iter().enumerate() {
            row.nodes.iter().for_each(|&node| side_rows_of[node].push(index));
        }
        let needs = least_loads(model);
        let peak = |needs: &Vec<f64>| {
            (0..model.periods).max_by(|&a, &b| needs[a].total_cmp(&needs[b])).unwrap_or(0)
        };
        let mut space = Self {
            model,
            parameters,
            side_rows_of,
            peaks: needs.iter().map(peak).collect(),
            needs,
            alike: most_alike(model, &tier_of),
            tier_of,
            savings_of,
            strides: model
                .sites
                .iter()
                .map(|site| (site.top() - 1).div_ceil(MOST_KNOTS).max(1))
                .collect(),
            first_slots: vec![0],
            slot_capacities: Vec::new(),
        };
        for (node, site) in model.sites.iter().enumerate() {
            for (period, &highest) in site.highest.iter().enumerate() {
                for knot in 0..=space.knot(node, highest) {
                    let [_, level] = space.levels_of_knot(node, period, knot);
                    space.slot_capacities.push(site.capacity(level));
                }
                space.first_slots.push(space.slot_capacities.len());
            }
        }
        space
    }

    /// [`has_fine_steps`], for a node.
    #[inline]
    pub fn is_fine(&self, node: usize) -> bool {
        self.strides[node] > 1
    }

    /// The cells of a tier's nodes in its peak period.
    pub fn peak_cells(&self, tier: usize) -> impl Iterator<Item = usize> {
        self.tiers[tier].iter().map(move |&node| self.cells(node).start + self.peaks[tier])
    }

    /// What a tier lacks in a period, if each node has the capacity that `capacity` gives for it.
    pub fn lack(&self, tier: usize, period: usize, capacity: impl Fn(usize) -> f64) -> f64 {
        self.needs[tier][period] - self.tiers[tier].iter().map(|&node| capacity(node)).sum::<f64>()
    }

    pub fn holds_needs(&self, levels: &[Level]) -> bool {
        (0..self.tiers.len()).all(|tier| {
            (0..self.periods).all(|period| {
                let capacity =
                    |node: usize| self.sites[node].capacity(levels[node * self.periods + period]);
                self.lack(tier, period, capacity) <= 0.0
            })
        })
    }

    pub fn slot_count(&self) -> usize {
        self.slot_capacities.len()
    }

    /// A node's slots in a period, by knot.
    #[inline]
    pub fn slots(&self, node: usize, period: usize) -> Range<usize> {
        let cell = node * self.periods + period;
        self.first_slots[cell]..self.first_slots[cell + 1]
    }

    #[inline]
    pub fn slot(&self, node: usize, period: usize, level: Level) -> usize {
        self.first_slots[node * self.periods + period] + self.knot(node, level)
    }

    /// The slot of each cell of a design.
    pub fn slots_of(&self, levels: &[Level]) -> Vec<usize> {
        let slot = |(cell, &level): (usize, &Level)| {
            self.slot(cell / self.periods, cell % self.periods, level)
        };
        levels.iter().enumerate().map(slot).collect()
    }

    #[inline]
    pub fn knot(&self, node: usize, level: Level) -> usize {
        let stride = self.strides[node];
        (if stride == 1 || level == 0 { level } else { 1 + (level - 1).div_ceil(stride) }) as usize
    }

    /// The lowest and the highest level that a knot stands for in a period.
    #[inline]
    pub fn levels_of_knot(&self, node: usize, period: usize, knot: usize) -> [Level; 2] {
        let knot = knot as Level;
        let stride = self.strides[node];
        if stride == 1 || knot <= 1 {
            return [knot; 2];
        }
        let highest = self.sites[node].highest[period];
        [2 + (knot - 2) * stride, (1 + (knot - 1) * stride).min(highest)]
    }
}
