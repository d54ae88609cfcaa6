//! A depth-first branch and cut at one impact limit, until it finds a plan or has made its steps.

use std::sync::Arc;

use super::choice::Split;
use super::plans::offer_solution;
use super::visit::{Solved, Visitor};
use super::{Branch, Rank};
use crate::lp::general::Limited;
use crate::meter::Work;

/// What rounding one flow leaves of the limit, another flow would take up in part, and so on for
/// hundreds of splits. So on the way to a first solution, impact also costs the limit's price.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ImpactCharge {
    Due,
    Charged,
    Over,
}

struct Plunge<'p, 'v, 'a, 'b> {
    visitor: &'p mut Visitor<'v, 'a, 'b>,
    limit: f64,
    /// The other sides of the splits so far, the latest last.
    siblings: Vec<Branch>,
    splits_until_cuts: usize,
    charge: ImpactCharge,
    has_plan: bool,
}

impl Visitor<'_, '_, '_> {
    pub fn plunge(&mut self, solved: Solved, limit: f64) {
        self.chooser.forget_splits();
        let charge = if self.job.setting.model.is_discrete && self.parameters.charges_impact {
            ImpactCharge::Due
        } else {
            ImpactCharge::Over
        };
        let plunge = Plunge {
            visitor: self,
            limit,
            siblings: Vec::new(),
            splits_until_cuts: 0,
            charge,
            has_plan: false,
        };
        plunge.run(solved);
    }
}

impl Plunge<'_, '_, '_, '_> {
    fn run(mut self, first: Solved) {
        let mut next = Some(first);
        for _ in 0..self.visitor.parameters.most_plunge_steps {
            let Some(solved) = next.take().or_else(|| self.go_back()) else { break };
            next = self.step(solved);
            let visitor = &mut *self.visitor;
            let is_overdue = visitor.job.work() + visitor.simplex.meter.work() > 4 * visitor.quota;
            if self.has_plan || is_overdue || visitor.job.is_stopped() {
                break;
            }
        }
        self.charge(0.0);
        let visitor = self.visitor;
        next.into_iter().for_each(|solved| visitor.shelve(solved.branch, self.limit));
        self.siblings.into_iter().for_each(|sibling| visitor.queue.push(visitor.job, sibling));
    }

    /// To the latest sibling that is open at the limit.
    fn go_back(&mut self) -> Option<Solved> {
        loop {
            let sibling = self.siblings.pop()?;
            self.visitor.load(&sibling.part, self.limit);
            if let Some(solved) = self.visitor.open(sibling, self.limit) {
                return Some(solved);
            }
        }
    }

    /// Adds cuts, or splits the branch, or takes its plan. Gives the branch to go on with.
    fn step(&mut self, solved: Solved) -> Option<Solved> {
        let height = solved.height;
        if self.splits_until_cuts == 0 && self.visitor.parameters.has_gomory_cuts {
            self.splits_until_cuts = self.visitor.parameters.splits_between_cuts;
            if self.add_cuts(&solved.branch) {
                let next = self.visitor.open(solved.branch, self.limit);
                if next.as_ref().is_none_or(|own| {
                    own.height < (1.0 - self.visitor.parameters.least_gain_of_cuts) * height
                }) {
                    self.splits_until_cuts = 0;
                }
                return next;
            }
        }
        let Some(split) = self.visitor.chooser.choose(&mut self.visitor.simplex, height) else {
            return self.take_plan(solved);
        };
        if self.charge == ImpactCharge::Due && split.rank > Rank::Design {
            self.charge = ImpactCharge::Charged;
            self.charge(solved.line.pricing.weight);
        }
        let branch = self.split(solved, &split);
        let next = self.visitor.open(branch, self.limit);
        let gain = next.as_ref().map_or(height, |own| height - own.height);
        self.visitor.chooser.learn(&split, split.better_side(), gain);
        next
    }

    fn charge(&mut self, weight: f64) {
        let Visitor { whole, simplex, .. } = self.visitor;
        whole.impact.into_iter().for_each(|impact| simplex.set_surcharge(impact, weight));
    }

    /// Tells whether there are new ones. They must hold for all of the branch's impacts.
    fn add_cuts(&mut self, branch: &Branch) -> bool {
        let Visitor { whole, simplex, .. } = self.visitor;
        let limited = whole.impact.map(|variable| Limited { variable, most: branch.impacts[1] });
        let bans_hold = limited.is_some() || self.limit >= branch.impacts[1];
        bans_hold && simplex.add_cuts(&whole.is_integer, limited)
    }

    /// A solution in whole numbers closes the branch at the limit, unless a charge on impact led to it.
    fn take_plan(&mut self, solved: Solved) -> Option<Solved> {
        let Visitor { job, whole, simplex, quota, .. } = self.visitor;
        let known = job.findings.segments.len();
        offer_solution(job, whole, simplex, solved.line.pricing, *quota);
        self.has_plan = job.findings.segments.len() > known;
        if self.charge != ImpactCharge::Charged {
            self.visitor.give_up(solved.branch, self.limit);
            return None;
        }
        self.charge = ImpactCharge::Over;
        self.charge(0.0);
        self.visitor.open(solved.branch, self.limit)
    }

    /// Gives the better side, which the simplex method takes too. The other becomes a sibling.
    fn split(&mut self, mut solved: Solved, split: &Split) -> Branch {
        solved.branch.part.basis = Some(Arc::new(self.visitor.simplex.basis()));
        if split.rank > Rank::Design {
            self.keep_near_limit(&mut solved);
        }
        if self.visitor.parameters.fixes_by_reduced_cost {
            self.rule_out_values(&mut solved);
        }
        let mut branch = solved.branch;
        branch.drop_idle_lines(false);
        let side = split.better_side();
        let mut sibling = branch.clone();
        sibling.part.narrow(vec![(split.variable, split.ranges[1 - side])]);
        self.siblings.push(sibling);
        self.splits_until_cuts = self.splits_until_cuts.saturating_sub(1);
        branch.part.narrow(vec![(split.variable, split.ranges[side])]);
        self.visitor.simplex.set_range(split.variable, split.ranges[side]);
        branch
    }

    /// Leaves far limits to other branches, as their details differ.
    fn keep_near_limit(&mut self, solved: &mut Solved) {
        let Visitor { job, queue, parameters, .. } = self.visitor;
        let Solved { branch, line, intervals, height, .. } = solved;
        let tolerance = queue.cutoff.tolerance * line.at(self.limit).abs();
        let width = parameters.gaps_per_detail * (*height + tolerance) / line.pricing.weight;
        let [from, to] = intervals.stretch_to(self.limit);
        let impacts = [from.min(self.limit - width), to.max(self.limit + width)];
        if branch.impacts[0] < impacts[0] - width || branch.impacts[1] > impacts[1] + width {
            queue.narrow(job, branch, impacts);
            *intervals = queue.open_intervals(job, branch);
        }
    }

    /// Narrows the ranges by the values at which the reduced costs leave nothing open.
    fn rule_out_values(&mut self, solved: &mut Solved) {
        let Visitor { whole, simplex, .. } = self.visitor;
        let height = solved.intervals.most_above(solved.line).max(0.0);
        let mut ranges = Vec::new();
        for variable in whole.integers.iter().map(|integer| integer.variable) {
            let rate = solved.reduced_costs[variable];
            let [least, most] = simplex.range(variable);
            let favoured = if rate > 0.0 { least } else { most };
            if rate.abs() * (most - least) > height && simplex.value(variable) == favoured {
                let reach = (height / rate.abs()).floor();
                let range = if rate > 0.0 { [least, least + reach] } else { [most - reach, most] };
                simplex.set_range(variable, range);
                ranges.push((variable, range));
            }
        }
        simplex.meter.charge(Work::IntegerScan, whole.integers.len());

        if !ranges.is_empty() {
            solved.branch.part.narrow(ranges);
        }
    }
}
