//! What [`Formulation::Boxed`](super::Formulation::Boxed) adds to the tight programme.

use super::{AT_MOST_ZERO, Writer};
use crate::formulation::{Level, NOWHERE};
use crate::milp::programme::{Decision, Summed, Terms, WholeSum};

/// A bound this near under a whole number counts as that.
const NEARLY_WHOLE: f64 = 1e-6;
const MOST_ROUNDED_LEVELS: Level = 20_000;
/// Fewer sites than this are branched on one by one.
const FEWEST_COUNTED_SITES: usize = 3;

impl Writer<'_, '_> {
    /// Lowers a column's upper bound.
    pub(super) fn cap(&mut self, column: usize, most: f64) {
        let column = &mut self.milp.columns[column];
        let most = column.range[1].min(most);
        column.range[1] = if column.is_integer { (most + NEARLY_WHOLE).floor() } else { most };
    }

    /// `passing` has the columns of each port of a block.
    pub(super) fn bound_ports(&mut self, index: usize, passing: &[Terms]) {
        let model = self.model;
        let block = &model.blocks[index];
        for (port, columns) in block.ports.iter().zip(passing).skip(NOWHERE + 1) {
            if port.gate.is_none() || !port.most.is_finite() {
                continue;
            }
            let most = port.most * port.lot.units;
            columns.iter().for_each(|&(column, _)| self.cap(column, most));
            let terms: Terms = columns.iter().map(|&(column, _)| (column, 1.0)).collect();
            let node = &block.nodes[port.node];
            if self.may_be_closed(node) && port.volume > 0.0 && !port.links.is_empty() {
                let tie = (self.open(node), -most);
                self.milp.add_row("tie", AT_MOST_ZERO, terms.iter().copied().chain([tie]));
            }
            let whole: Terms =
                terms.into_iter().filter(|term| self.milp.columns[term.0].is_integer).collect();
            if whole.len() > 1 {
                let most = (most + NEARLY_WHOLE).floor();
                self.milp.whole_sums.push(WholeSum { meaning: Summed::Units, terms: whole, most });
            }
        }
    }

    /// With a grain, capacity rises unevenly with the steps. These rows are its concave hull.
    pub(super) fn round_capacity(&mut self, node: usize, period: usize, load: &Terms) {
        let site = &self.model.sites[node];
        if site.grain == 0.0 || site.highest[period] > MOST_ROUNDED_LEVELS {
            return;
        }
        let slope = |from: Level, to: Level| {
            (site.capacity(to) - site.capacity(from)) / f64::from(to - from)
        };
        let mut hull: Vec<Level> = Vec::new();
        for level in 1..=site.highest[period] {
            while let [.., before, last] = hull[..]
                && slope(before, last) <= slope(last, level) + 1e-12 * site.step_size
            {
                hull.pop();
            }
            hull.push(level);
        }
        let mut facets: Vec<_> =
            hull.windows(2).map(|pair| (pair[0], slope(pair[0], pair[1]))).collect();
        facets.extend((hull.len() == 1).then_some((1, 0.0)));
        for (level, slope) in facets {
            let columns = &self.sites[node][..=period];
            let base = site.capacity(level) - slope * f64::from(level - 1);
            let steps = columns.iter().filter_map(|own| own.steps).map(|steps| (steps, -slope));
            let capacity = steps.chain([(columns[period].open, -base)]);
            self.milp.add_row("grain", AT_MOST_ZERO, load.iter().copied().chain(capacity));
        }
    }

    /// The search measures impact with this added.
    pub(super) fn add_offset(&mut self) {
        if self.model.impact_offset > 0.0 {
            let column = self.milp.add_column(Decision::Offset, 0.0, [1.0; 2], false);
            self.milp.columns[column].impact = self.model.impact_offset;
        }
    }

    pub(super) fn add_design_sums(&mut self) {
        let model = self.model;
        for period in 0..model.periods {
            for nodes in &model.tiers {
                let choosers = nodes.iter().filter(|&&node| model.sites[node].floor(period) == 0);
                let terms: Terms =
                    choosers.map(|&node| (self.sites[node][period].open, 1.0)).collect();
                if terms.len() >= FEWEST_COUNTED_SITES {
                    let most = terms.len() as f64;
                    self.milp.whole_sums.push(WholeSum { meaning: Summed::OpenSites, terms, most });
                }
            }
            for (node, own) in
                self.sites.iter().enumerate().filter(|own| own.1[period].steps.is_some())
            {
                let steps = own[..=period].iter().filter_map(|columns| columns.steps);
                self.milp.whole_sums.push(WholeSum {
                    meaning: Summed::Steps(node),
                    terms: steps.map(|column| (column, 1.0)).collect(),
                    most: model.sites[node].highest[period].saturating_sub(1).into(),
                });
            }
        }
    }
}
