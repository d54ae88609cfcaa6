//! How a branch is split: first by ruling out knots, and then in two.

use super::mean_choice::MeanChoice;
use super::raise::NewLine;
use super::visit::Visitor;
use super::{Branch, Designs};
use crate::bound::tree::State;
use crate::bound::tree::open::OpenIntervals;
use crate::designs::Region;
use crate::lp::BoundingLine;
use crate::meter::Work;
use crate::model::Point;

/// The designs in which a cell is under some knot, and the others.
#[derive(Clone, Copy)]
struct Disjunction {
    cell: usize,
    /// The lowest knot of the others.
    from: u8,
}

impl Visitor<'_, '_, '_> {
    /// `point` is where the gap is widest.
    pub fn split(&mut self, mut branch: Branch, fresh: &[NewLine], point: Point) {
        if !branch.part.region.has_choice() {
            branch.state = State::Stalled;
            branch.part.routed.clear();
            branch.forget_multipliers();
            return self.enqueue(branch);
        }
        let shares = self.shares_at(&branch, fresh, point);
        let intervals = self.queue.open_intervals(self.job, &branch);
        self.rule_out_knots(&mut branch.part.region, fresh, &intervals);
        if !branch.part.region.tighten(self.space) {
            return;
        }
        let Some(disjunction) = self.best_disjunction(&branch.part.region, &shares) else {
            return self.enqueue(branch);
        };
        for region in disjunction.sides(&branch.part.region) {
            self.enqueue_part(&branch, region, fresh);
        }
    }

    /// The choices behind the bound at a point. As far as its gap is the front's own hollow, they
    /// are those of the two routed designs that span it.
    fn shares_at(&self, branch: &Branch, fresh: &[NewLine], point: Point) -> MeanChoice {
        let space = self.space;
        let known = fresh.iter().filter_map(|own| Some((own.line, own.shares.as_ref()?)));
        let Some((line, shares)) =
            known.max_by(|a, b| a.0.at(point.impact).total_cmp(&b.0.at(point.impact)))
        else {
            return MeanChoice::new(space);
        };
        let mut shares = shares.clone();
        if !self.parameters.blends_choices {
            return shares;
        }
        let side = shares.impact > point.impact;
        let beyond = fresh
            .iter()
            .filter_map(|own| Some((own.line, own.shares.as_ref()?)))
            .filter(|own| (own.1.impact > point.impact) != side);
        if let Some((_, other)) =
            beyond.max_by(|a, b| a.0.at(point.impact).total_cmp(&b.0.at(point.impact)))
        {
            shares.mix(other, (point.impact - shares.impact) / (other.impact - shares.impact));
        }
        let bracket = branch.bracket(point.impact);
        let hollow = (point.cost - bracket.cost) / (point.cost - line.at(point.impact));
        if let Some(pair) =
            bracket.fast.zip(bracket.slow).filter(|_| hollow > 0.0 && !space.measure.is_worst())
        {
            let each = hollow.min(0.9) / 2.0;
            for (routed, share) in [(pair.0, each / (1.0 - each)), (pair.1, each)] {
                let knot = |(cell, &level)| space.knot(cell / space.periods, level);
                let knots: Vec<_> = routed.levels.iter().enumerate().map(knot).collect();
                shares.blend_in(space, &knots, share);
            }
        }
        shares
    }

    /// Narrows each cell's range by the knots whose penalties leave nothing open (probing).
    fn rule_out_knots(
        &mut self,
        region: &mut Region,
        fresh: &[NewLine],
        intervals: &OpenIntervals,
    ) {
        let space = self.space;
        let probes: Vec<_> = fresh.iter().filter(|own| !own.penalties.is_empty()).collect();
        let Some((_, widest)) = intervals
            .widest(&probes.iter().map(|own| own.line).collect::<Vec<_>>(), self.queue.cutoff)
        else {
            return;
        };
        let is_hopeless = |slot: usize| {
            let lines = probes.iter().map(|own| own.line.raised(own.penalties[slot]));
            BoundingLine::height(lines.clone(), widest.impact) >= widest.cost && {
                let mut left = intervals.clone();
                lines.for_each(|line| left.clip(line));
                left.span().is_none()
            }
        };
        for (cell, [lowest, highest]) in region.knots.iter_mut().enumerate() {
            let first = space.slots(cell / space.periods, cell % space.periods).start;
            while *lowest < *highest && is_hopeless(first + usize::from(*highest)) {
                *highest -= 1;
            }
            while *lowest < *highest && is_hopeless(first + usize::from(*lowest)) {
                *lowest += 1;
            }
        }
        self.job.meter.charge(Work::Probing, region.knots.len());
        self.job.meter.charge(Work::ProbingClips, region.knots.len() * intervals.len());
    }

    /// The one on which the relaxation is most divided, weighed by what hangs on it.
    fn best_disjunction(&self, region: &Region, shares: &MeanChoice) -> Option<Disjunction> {
        let space = self.space;
        let doubt = |shares: &[f64], from: usize| {
            let share: f64 = shares[from..].iter().sum();
            share.min(1.0 - share).max(0.0) + self.parameters.least_doubt
        };
        let mut scored = Vec::new();
        for (tier, nodes) in space.tiers.iter().enumerate() {
            for &node in nodes {
                let terms = &space.sites[node].terms;
                for (period, cell) in space.cells(node).enumerate() {
                    let [lowest, highest] = region.knots[cell];
                    let opening = terms[period].opening_cost
                        + terms[period..].iter().map(|own| own.operating_cost).sum::<f64>();
                    let is_peak = period == space.peaks[tier];
                    for from in lowest + 1..=highest {
                        let worth = if from == 1 {
                            opening
                        } else {
                            self.parameters.worth_of_step * terms[period].expansion_cost
                        };
                        let worth = (worth + 1e-9)
                            * if is_peak { 1.0 } else { self.parameters.worth_off_peak };
                        let doubt = doubt(&shares.slots[space.slots(node, period)], from.into());
                        scored.push((worth * doubt, Disjunction { cell, from }));
                    }
                }
            }
        }
        scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// Queues a branch's designs within a region. Its fresh lines rise by what that must cost.
    fn enqueue_part(&mut self, branch: &Branch, mut region: Region, fresh: &[NewLine]) {
        let space = self.space;
        if !region.tighten(space) {
            return;
        }
        let mut child = branch.clone();
        child.part.region = region;
        for own in fresh.iter().filter(|own| !own.penalties.is_empty()) {
            let least_penalty = |(cell, &[lowest, highest]): (usize, &[u8; 2])| {
                let slots = &own.penalties[space.slots(cell / space.periods, cell % space.periods)];
                slots[lowest.into()..=highest.into()].iter().copied().fold(f64::INFINITY, f64::min)
            };
            let rise =
                child.part.region.knots.iter().enumerate().map(least_penalty).fold(0.0, f64::max);
            for support in
                child.supports.iter_mut().filter(|it| it.line.pricing == own.line.pricing)
            {
                support.line.value = support.line.value.max(own.line.value + rise);
            }
        }
        self.enqueue(child);
    }

    fn enqueue(&mut self, mut branch: Branch) {
        let Designs { region, routed } = &mut branch.part;
        routed.retain(|own| region.contains(self.space, &own.levels));
        self.queue.push(self.job, branch);
    }
}

impl Disjunction {
    fn sides(self, region: &Region) -> [Region; 2] {
        let [mut under, mut others] = [region.clone(), region.clone()];
        under.knots[self.cell][1] = self.from - 1;
        others.knots[self.cell][0] = self.from;
        [under, others]
    }
}
