//! Sets of sites of which one must be open, because some customer can use no other.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::Range;

use super::draft::Draft;
use crate::designs::Space;
use crate::lp::routing::Pricing;

pub struct Cover {
    /// Sorted.
    pub nodes: Vec<usize>,
    /// One of the nodes must be open then.
    pub period: usize,
    /// The last two nodes that were seen open. One of them usually still is.
    witnesses: Cell<[usize; 2]>,
}

pub struct Covers {
    sets: Vec<Cover>,
    /// By node.
    sets_of: Vec<Vec<usize>>,
}

impl Cover {
    fn contains(&self, node: usize) -> bool {
        self.nodes.binary_search(&node).is_ok()
    }

    #[inline]
    fn holds_without(&self, draft: &Draft<'_>, node: usize) -> bool {
        let serves = |other: usize| other != node && draft.level(other, self.period) > 0;
        let [first, second] = self.witnesses.get();
        if serves(first) || serves(second) {
            return true;
        }
        let found = self.nodes.iter().find(|&&other| serves(other));
        found.inspect(|&&other| self.witnesses.set([other, first])).is_some()
    }
}

impl Covers {
    pub fn new(space: &Space<'_>, pricing: Pricing) -> Self {
        let mut found: BTreeSet<(usize, usize, Vec<usize>)> = BTreeSet::new();
        for block in &space.blocks {
            for group in 0..block.groups.len() {
                let layer = block.layer_of(group);
                let pricing = pricing.for_layer(layer);
                if block.shortage_of(group).is_some_and(|terms| pricing.of(terms).is_finite()) {
                    continue;
                }
                let lanes = block.terms_of(group).iter().zip(&layer.servers);
                let usable = lanes.filter(|&(&terms, _)| pricing.of(terms).is_finite());
                let nodes = usable.map(|(_, &port)| &block.nodes[block.ports[port].node]);
                let Some(first) = nodes.clone().next() else { continue };
                let count = nodes.clone().count();
                // A set of a whole tier follows from the tier's need. Only the smallest are kept.
                let is_telling = count
                    < layer.servers.len().max(space.tiers[space.tier_of[first.facility]].len());
                let is_small = found.len() < space.parameters.moves.most_covers
                    || found.last().is_some_and(|&(most, ..)| count < most);
                if is_telling && is_small {
                    let mut nodes: Vec<_> = nodes.map(|node| node.facility).collect();
                    nodes.dedup();
                    found.insert((nodes.len(), first.period, nodes));
                }
                if found.len() > space.parameters.moves.most_covers {
                    found.pop_last();
                }
            }
        }
        let mut covers = Self { sets: Vec::new(), sets_of: vec![Vec::new(); space.sites.len()] };
        for (_, period, nodes) in found {
            let new = Cover { witnesses: Cell::new([nodes[0]; 2]), nodes, period };
            let implies = |set: &Cover| {
                let lasts = |&node: &usize| set.period == period || !space.sites[node].may_close();
                set.period <= period
                    && set.nodes.iter().all(|node| new.contains(*node) && lasts(node))
            };
            if new.nodes.iter().all(|&node| space.sites[node].floor(period) == 0)
                && !covers.sets.iter().any(implies)
            {
                new.nodes.iter().for_each(|&node| covers.sets_of[node].push(covers.sets.len()));
                covers.sets.push(new);
            }
        }
        covers
    }

    /// The sets that would have no site if this node were open in this span.
    #[inline]
    pub fn broken<'a>(
        &'a self,
        draft: &'a Draft<'_>,
        node: usize,
        span: Range<usize>,
    ) -> impl Iterator<Item = &'a Cover> {
        let sets = self.sets_of[node].iter().map(|&set| &self.sets[set]);
        sets.filter(move |set| !span.contains(&set.period) && !set.holds_without(draft, node))
    }

    /// How many sets a node is part of.
    pub fn count_of(&self, node: usize) -> usize {
        self.sets_of[node].len()
    }
}
