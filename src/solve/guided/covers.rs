//! Sets of sites of which one must be open, because some customer can use no other.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::space::Space;
use crate::solve::routing::Pricing;

/// Checking for sets that others imply takes their number squared.
const MOST_SETS: usize = 3000;

#[derive(Default)]
pub struct Covers {
    /// Each with the period by which one of its nodes must be open.
    sets: Vec<(Vec<usize>, usize)>,
    /// By node.
    sets_of: Vec<Vec<usize>>,
}

impl Covers {
    pub fn new(space: &Space<'_>, pricing: Pricing) -> Self {
        let mut found = BTreeSet::new();
        for (period, program) in space.programs.periods.iter().enumerate() {
            for (group, data) in program.groups.iter().enumerate() {
                let ports = &program.layers[data.layer].ports;
                let lanes = || {
                    program
                        .terms_of(group)
                        .iter()
                        .zip(ports)
                        .filter(|&(&terms, _)| pricing.of(terms).is_finite())
                };
                if lanes().count() < ports.len() {
                    let mut nodes: Vec<_> =
                        lanes().map(|(_, &port)| program.ports[port].node).collect();
                    nodes.sort_unstable();
                    found.insert((nodes.len(), period, nodes));
                }
            }
        }
        let mut covers = Self { sets: Vec::new(), sets_of: vec![Vec::new(); space.ladders.len()] };
        for (_, period, nodes) in found.into_iter().take(MOST_SETS) {
            let implies = |(set, by): &(Vec<usize>, usize)| {
                *by <= period && set.iter().all(|node| nodes.binary_search(node).is_ok())
            };
            if nodes.iter().all(|&node| space.ladders[node].bottom == 0)
                && !covers.sets.iter().any(implies)
            {
                nodes.iter().for_each(|&node| covers.sets_of[node].push(covers.sets.len()));
                covers.sets.push((nodes, period));
            }
        }
        covers
    }

    /// A set that would have no site open in time if this node opened in this period, and that time.
    #[inline]
    pub fn broken(
        &self,
        draft: &Draft<'_>,
        node: usize,
        opening: usize,
    ) -> Option<(&[usize], usize)> {
        let mut sets = self.sets_of[node].iter().map(|&set| &self.sets[set]);
        let (nodes, period) = sets.find(|(nodes, period)| {
            opening > *period
                && nodes.iter().all(|&other| other == node || draft.schedule(other)[*period] == 0)
        })?;
        Some((nodes, *period))
    }
}
