//! Fits a design to the rules that an offer knows nothing of: counts, budgets, what is decided, and
//! the sites that may close or bear burdens.

use ndarray::Array2;

use crate::feasibility::{FULL_WORK, fastest_design};
use crate::formulation::{Level, Levels, Model};
use crate::lp::routing::Halt;
use crate::model::Id;

pub struct Conformer<'a> {
    model: &'a Model<'a>,
    /// A design that keeps every rule, and can be routed.
    pub working: Levels,
}

impl<'a> Conformer<'a> {
    pub fn is_needed(model: &Model<'_>) -> bool {
        model.is_restricted()
            || model.network.has_stock()
            || model.sites.iter().any(|site| site.may_close())
    }

    /// `None` if no design is found that works.
    pub fn new(model: &'a Model<'a>, halt: Halt<'_>) -> Option<Self> {
        Some(Self { model, working: fastest_design(model, FULL_WORK, halt)? })
    }

    /// Goes from the working design towards the wanted one, site by site, as far as the side rows allow.
    /// Sites shrink from the last of the `ranking`, and grow from its first.
    pub fn nearest(&self, mut wanted: Levels, ranking: &[usize]) -> Levels {
        let model = self.model;
        for (site, schedule) in model.sites.iter().zip(wanted.chunks_mut(model.periods)) {
            site.repair(schedule);
        }
        if model.allows(&wanted) {
            return wanted;
        }
        let size = |levels: &[Level], node: usize| levels[model.cells(node)].iter().sum::<Level>();
        let (growing, shrinking): (Vec<usize>, Vec<usize>) =
            ranking.iter().partition(|&&node| size(&wanted, node) > size(&self.working, node));
        let mut levels = self.working.clone();
        // A site that a least count holds open may go once another has come.
        for &node in shrinking.iter().rev().chain(&growing).chain(shrinking.iter().rev()) {
            let cells = model.cells(node);
            let before = levels[cells.clone()].to_vec();
            levels[cells.clone()].copy_from_slice(&wanted[cells.clone()]);
            if !model.allows(&levels) {
                levels[cells].copy_from_slice(&before);
            }
        }
        levels
    }

    /// Takes from a routed design what its loads, by site and period, do not need.
    pub fn trimmed(&self, levels: &[Level], loads: &Array2<f64>) -> Levels {
        let model = self.model;
        let peaks = model.sites.iter().flat_map(|site| loads.row(site.site.index()));
        let peaks: Vec<_> = peaks.copied().collect();
        let mut levels = model.least_levels(levels, &peaks).unwrap_or_else(|| levels.to_vec());
        for (node, site) in model.sites.iter().enumerate().filter(|(_, site)| site.may_close()) {
            let busy = loads.row(site.site.index()).iter().rposition(|&load| load > 0.0);
            let mut closed = levels.clone();
            match busy {
                Some(last) => site.close_from(&mut closed[model.cells(node)], last + 1),
                None => site.shut(&mut closed[model.cells(node)]),
            }
            let only_closes = closed.iter().zip(&levels).all(|(new, old)| new <= old);
            if only_closes
                && model.allows(&closed)
                && model.fixed_cost(&closed) < model.fixed_cost(&levels)
            {
                levels = closed;
            }
        }
        levels
    }
}
