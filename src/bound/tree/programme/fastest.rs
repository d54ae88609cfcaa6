//! The least total impact of any plan, by a depth-first branch and bound with impact as the objective.

use super::WholeProgramme;
use super::choice::{Chooser, PseudoCosts};
use super::plans::offer_solution;
use crate::bound::tree::open::FASTER;
use crate::lp::general::{Ending, Simplex};
use crate::lp::routing::Pricing;
use crate::trace::Job;

const MOST_DEPTH: usize = 500;
/// Ties are broken as if the least impact were this share of itself, which costs the proof less.
const TYPICAL_SHARE: f64 = 0.05;
/// Before each restart.
const ROUNDS_OF_CUTS: usize = 5;

struct MinImpactSearch<'h, 'a, 'b> {
    job: &'h mut Job<'a, 'b>,
    whole: &'h WholeProgramme<'h>,
    simplex: Simplex<'h>,
    chooser: Chooser<'h>,
    quota: u64,
    /// The work at which the present try ends.
    until: u64,
}

/// Adds faster plans to the front, and tells whether it has proved that none is faster still.
pub fn find_fastest(job: &mut Job<'_, '_>, whole: &WholeProgramme<'_>, quota: u64) -> bool {
    let model = job.setting.model;
    let known = job.envelope.span().map_or(0.0, |(least, _)| least);
    let impacts = whole.milp.columns.iter().map(|column| column.impact);
    let objective = whole.programme.objective(impacts, TYPICAL_SHARE * known);
    let mut simplex = Simplex::new(&whole.programme, &objective);
    let may_build_all = !model.is_restricted() && model.sites.iter().all(|own| own.standing == 0.0);
    for integer in &whole.integers {
        let [least, most] = integer.range;
        let least = if may_build_all && integer.adds_capacity { most } else { least };
        simplex.set_range(integer.variable, [least, most]);
    }
    let chooser = Chooser::new(
        &whole.integers,
        PseudoCosts::default(),
        &job.setting.parameters.programme_tree,
    );
    let mut search = MinImpactSearch { job, whole, simplex, chooser, quota, until: 0 };
    let restarts = search.job.setting.parameters.programme_tree.fast_end_restarts;
    let is_proven = (0..=restarts).any(|restart| {
        if restart > 0 {
            search.prepare_restart();
        }
        search.until = quota >> (restarts - restart);
        search.search(0)
    });
    search.job.meter.absorb(&mut search.simplex.meter);
    is_proven
}

impl MinImpactSearch<'_, '_, '_> {
    /// What a plan must beat.
    fn cutoff(&self) -> f64 {
        self.job.envelope.span().map_or(f64::INFINITY, |(least, _)| (1.0 - FASTER) * least)
    }

    fn prepare_restart(&mut self) {
        self.chooser.forget_splits();
        for _ in 0..ROUNDS_OF_CUTS {
            let is_solved = self.simplex.solve() == Ending::Optimal;
            if !(is_solved && self.simplex.add_cuts(&self.whole.is_integer, None)) {
                break;
            }
        }
    }

    /// Tells whether the present ranges are known to hold no faster plan in the end.
    fn search(&mut self, depth: usize) -> bool {
        if self.cutoff() <= 0.0 {
            return true;
        }
        let is_spent = self.job.work() + self.simplex.meter.work() > self.until;
        if depth > MOST_DEPTH || is_spent || self.job.is_stopped() {
            return false;
        }
        let ending = self.simplex.solve();
        if ending == Ending::Infeasible {
            return self.simplex.proven_infeasibility(None).value > 0.0;
        }
        let bound = self.simplex.proven_bound(None).value;
        if bound >= self.cutoff() || ending != Ending::Optimal {
            return bound >= self.cutoff();
        }
        let gap = self.cutoff() - bound;
        let Some(split) = self.chooser.choose(&mut self.simplex, gap) else {
            let pricing = Pricing::weighted(self.job.weights.most);
            offer_solution(self.job, self.whole, &self.simplex, pricing, self.quota);
            return bound >= self.cutoff();
        };
        let range = self.simplex.range(split.variable);
        let mut is_proven = true;
        for side in [split.better_side(), 1 - split.better_side()] {
            if bound < self.cutoff() {
                self.simplex.set_range(split.variable, split.ranges[side]);
                is_proven &= self.search(depth + 1);
            }
        }
        self.simplex.set_range(split.variable, range);
        is_proven || bound >= self.cutoff()
    }
}
