//! How a branch is split: first by delay, then by ruling out knots, and last in two by design.

use super::raise::Raised;
use super::room::{Room, SLIVER};
use super::visit::{NEAR_WEIGHTS, Visitor};
use super::{Branch, Line, Region};
use crate::model::Point;
use crate::solve::guided::bound::Relaxation;
use crate::solve::guided::space::Space;

/// The weight of the latest step in the shares, at most.
const MOST_RECENCY: f64 = 0.1;
/// What a split is worth for each unit of money that hangs on it, against one on a site's opening:
/// on a tier's count, and on a step. Outside the peak period it is worth only a share of that.
const WORTH_OF_COUNT: f64 = 0.4;
const WORTH_OF_STEP: f64 = 0.12;
const WORTH_OFF_PEAK: f64 = 0.3;
/// Weights are alike if all delay is worth less than this share of the gap at them.
const NEGLIGIBLE_SHARE: f64 = 0.3;
/// A choice that the relaxation is sure of still counts as open by this share.
const LEAST_DOUBT: f64 = 1e-3;

/// How often the relaxation has lately made each choice.
#[derive(Clone)]
pub struct Shares {
    /// By slot.
    slots: Vec<f64>,
    /// By tier and number of open sites.
    counts: Vec<Vec<f64>>,
    delay: f64,
    steps: usize,
}

/// The designs under a threshold, and the others.
#[derive(Clone, Copy)]
enum Question {
    Knot { cell: usize, from: u8 },
    Count { tier: usize, from: usize },
}

impl Shares {
    pub fn new(space: &Space<'_>) -> Self {
        let counts = space.tiers.iter().map(|nodes| vec![0.0; nodes.len() + 1]).collect();
        Self { slots: vec![0.0; space.slot_count()], counts, delay: 0.0, steps: 0 }
    }

    /// Its latest choice gets about this share.
    pub fn note(&mut self, space: &Space<'_>, relaxation: &Relaxation<'_>, share: f64) {
        self.steps += 1;
        let share = share.min(MOST_RECENCY).max(1.0 / self.steps as f64);
        self.delay += share * (relaxation.delay - self.delay);
        self.blend_in(space, &relaxation.knots, share);
    }

    /// The mean second objective of the choices.
    pub fn delay(&self) -> f64 {
        self.delay
    }

    fn mix(&mut self, other: &Self, share: f64) {
        let own = self.slots.iter_mut().chain(self.counts.iter_mut().flatten());
        let others = other.slots.iter().chain(other.counts.iter().flatten());
        own.zip(others).for_each(|(own, other)| *own += share * (other - *own));
    }

    fn blend_in(&mut self, space: &Space<'_>, knots: &[usize], share: f64) {
        self.slots
            .iter_mut()
            .chain(self.counts.iter_mut().flatten())
            .for_each(|own| *own *= 1.0 - share);
        for (node, own) in knots.chunks(space.periods).enumerate() {
            for (period, knot) in own.iter().enumerate() {
                self.slots[space.slots(node, period).start + knot] += share;
            }
        }
        for (tier, counts) in self.counts.iter_mut().enumerate() {
            counts[space.peak_cells(tier).filter(|&cell| knots[cell] > 0).count()] += share;
        }
    }
}

impl Visitor<'_, '_, '_> {
    /// `point` is where the room is widest.
    pub fn split(&mut self, mut branch: Branch, fresh: &[Raised], point: Point) {
        if !branch.region.has_choice() {
            branch.is_spent = true;
            branch.witnesses.clear();
            branch.forget_multipliers();
            return self.enqueue(branch);
        }
        let shares = self.shares_at(&branch, fresh, point);
        let room = self.room_of(&branch);
        self.rule_out_knots(&mut branch.region, fresh, &room);
        if !branch.region.tighten(self.space) {
            return;
        }
        let Some(question) = self.best_question(&branch.region, &shares) else {
            return self.enqueue(branch);
        };
        for region in question.answers(&branch.region) {
            self.enqueue_part(&branch, region, fresh);
        }
    }

    /// Leaves to other branches the delays whose lines are far from that at the widest gap. A split
    /// by design that suits one part of the front may not suit another.
    pub fn split_by_delay(&mut self, branch: &mut Branch) {
        let room = self.room_of(branch);
        let lines = branch.lines();
        let Some(((gap, point), [first, last])) =
            room.widest(&lines, self.standard).zip(room.span())
        else {
            return;
        };
        let [from, to] = match self.space.measure.is_worst() || self.standard.is_fast_end(point) {
            true => room.stretch_to(point),
            false => self.focus(&room, &lines, point, gap),
        };
        for delays in [[first, from.next_down()], [to.next_up(), last]] {
            if delays[0] <= delays[1] {
                self.enqueue(Branch { delays, ..branch.clone() });
            }
        }
        branch.delays = [from, to];
    }

    /// The delays round a point within which the highest lines have much the same weight.
    fn focus(&self, room: &Room, lines: &[Line], point: Point, gap: f64) -> [f64; 2] {
        let weight_at = |delay: f64| {
            Line::highest(lines.iter().copied(), delay).map_or(0.0, |line| line.pricing.weight)
        };
        let own = weight_at(room.inside(point.delay));
        let negligible = NEGLIGIBLE_SHARE * gap * point.cost.abs() / point.delay;
        let is_near = |pair: &&[Point]| {
            let weight = weight_at((pair[0].delay + pair[1].delay) / 2.0);
            let is_sliver = pair[1].delay - pair[0].delay <= SLIVER * pair[1].delay;
            let is_alike = weight.max(own) <= negligible.max(NEAR_WEIGHTS * weight.min(own));
            !self.standard.is_fast_end(pair[0]) && (is_sliver || is_alike)
        };
        let corners = room.corners(lines);
        let at =
            corners.partition_point(|corner| corner.delay < point.delay).min(corners.len() - 1);
        let faster = corners[..=at].windows(2).rev().take_while(is_near).count();
        let slower = corners[at..].windows(2).take_while(is_near).count();
        [corners[at - faster].delay, corners[at + slower].delay]
    }

    /// The choices behind the bound at a point. As far as its gap is the front's own hollow, they
    /// are those of the two witnesses that span it.
    fn shares_at(&self, branch: &Branch, fresh: &[Raised], point: Point) -> Shares {
        let space = self.space;
        let known = fresh.iter().filter_map(|own| Some((own.line, own.shares.as_ref()?)));
        let Some((line, shares)) =
            known.max_by(|a, b| a.0.at(point.delay).total_cmp(&b.0.at(point.delay)))
        else {
            return Shares::new(space);
        };
        let mut shares = shares.clone();
        let side = shares.delay > point.delay;
        let beyond = fresh
            .iter()
            .filter_map(|own| Some((own.line, own.shares.as_ref()?)))
            .filter(|own| (own.1.delay > point.delay) != side);
        if let Some((_, other)) =
            beyond.max_by(|a, b| a.0.at(point.delay).total_cmp(&b.0.at(point.delay)))
        {
            shares.mix(other, (point.delay - shares.delay) / (other.delay - shares.delay));
        }
        let bracket = branch.bracket(point.delay);
        let hollow = (point.cost - bracket.cost) / (point.cost - line.at(point.delay));
        if let Some(pair) =
            bracket.fast.zip(bracket.slow).filter(|_| hollow > 0.0 && !space.measure.is_worst())
        {
            let each = hollow.min(0.9) / 2.0;
            for (witness, share) in [(pair.0, each / (1.0 - each)), (pair.1, each)] {
                let knot = |(cell, &level)| space.knot(cell / space.periods, level);
                let knots: Vec<_> = witness.levels.iter().enumerate().map(knot).collect();
                shares.blend_in(space, &knots, share);
            }
        }
        shares
    }

    /// Narrows each cell's range by the knots whose penalties leave no room (probing).
    fn rule_out_knots(&mut self, region: &mut Region, fresh: &[Raised], room: &Room) {
        let space = self.space;
        let probes: Vec<_> = fresh.iter().filter(|own| !own.penalties.is_empty()).collect();
        let Some((_, widest)) =
            room.widest(&probes.iter().map(|own| own.line).collect::<Vec<_>>(), self.standard)
        else {
            return;
        };
        let is_hopeless = |slot: usize| {
            let lines = probes.iter().map(|own| own.line.raised(own.penalties[slot]));
            Line::height(lines.clone(), widest.delay) >= widest.cost && {
                let mut left = room.clone();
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
        self.job.findings.work += (region.knots.len() * (100 + 5 * room.len())) as u64;
    }

    /// The one on which the relaxation is most divided, weighed by what hangs on it.
    fn best_question(&self, region: &Region, shares: &Shares) -> Option<Question> {
        let space = self.space;
        let doubt = |shares: &[f64], from: usize| {
            let share: f64 = shares[from..].iter().sum();
            share.min(1.0 - share).max(0.0) + LEAST_DOUBT
        };
        let mut scored = Vec::new();
        for (tier, nodes) in space.tiers.iter().enumerate() {
            let mut worths_of_opening = Vec::new();
            for &node in nodes {
                let terms = &space.sites[node].terms;
                for (period, cell) in space.cells(node).enumerate() {
                    let [lowest, highest] = region.knots[cell];
                    let opening = terms[period].opening_cost
                        + terms[period..].iter().map(|own| own.operating_cost).sum::<f64>();
                    let is_peak = period == space.peaks[tier];
                    worths_of_opening
                        .extend((is_peak && lowest == 0 && highest > 0).then_some(opening));
                    for from in lowest + 1..=highest {
                        let worth = if from == 1 {
                            opening
                        } else {
                            WORTH_OF_STEP * terms[period].expansion_cost
                        };
                        let worth = (worth + 1e-9) * if is_peak { 1.0 } else { WORTH_OFF_PEAK };
                        let doubt = doubt(&shares.slots[space.slots(node, period)], from.into());
                        scored.push((worth * doubt, Question::Knot { cell, from }));
                    }
                }
            }
            worths_of_opening.sort_by(f64::total_cmp);
            let typical = worths_of_opening.get(worths_of_opening.len() / 2).unwrap_or(&0.0);
            let [fewest, most] = region.counts[tier];
            for from in fewest + 1..=most {
                let doubt = doubt(&shares.counts[tier], from) - LEAST_DOUBT;
                scored.push((WORTH_OF_COUNT * typical * doubt, Question::Count { tier, from }));
            }
        }
        scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// Queues a branch's designs within a region. Its fresh lines rise by what that must cost.
    fn enqueue_part(&mut self, branch: &Branch, mut region: Region, fresh: &[Raised]) {
        let space = self.space;
        if !region.tighten(space) {
            return;
        }
        let mut part = Branch { region, ..branch.clone() };
        for own in fresh.iter().filter(|own| !own.penalties.is_empty()) {
            let least_penalty = |(cell, &[lowest, highest]): (usize, &[u8; 2])| {
                let slots = &own.penalties[space.slots(cell / space.periods, cell % space.periods)];
                slots[lowest.into()..=highest.into()].iter().copied().fold(f64::INFINITY, f64::min)
            };
            let rise = part.region.knots.iter().enumerate().map(least_penalty).fold(0.0, f64::max);
            for support in part.supports.iter_mut().filter(|it| it.line.pricing == own.line.pricing)
            {
                support.line.value = support.line.value.max(own.line.value + rise);
            }
        }
        self.enqueue(part);
    }

    /// Keeps a branch for later, with only the delays and the lines that matter, if it has room.
    fn enqueue(&mut self, mut branch: Branch) {
        let room = self.room_of(&branch);
        let lines = branch.lines();
        let Some(((gap, point), delays)) = room.widest(&lines, self.standard).zip(room.span())
        else {
            return;
        };
        // A line that closes a stretch within the delays must stay too.
        let mut samples = Line::kinks(&lines);
        samples.extend(lines.iter().map(|line| line.pricing.most_delay));
        samples.retain(|delay| (delays[0]..=delays[1]).contains(delay));
        samples.extend(delays);
        samples.sort_by(f64::total_cmp);
        let middles = samples.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0);
        let highest = middles
            .chain(samples.iter().copied())
            .filter_map(|delay| Line::highest(lines.iter().copied(), delay));
        let latest = lines.last().copied().filter(|_| self.standard.is_fast_end(point));
        let kept: Vec<_> = highest.chain(latest).map(|line| line.pricing).collect();
        branch.supports.retain(|own| kept.contains(&own.line.pricing));
        branch.witnesses.retain(|own| branch.region.contains(self.space, &own.levels));
        branch.gap = gap;
        branch.is_hunt = room.is_hunt(self.standard);
        branch.delays = delays;
        if branch.is_spent {
            self.job.findings.branches.push(branch)
        } else {
            self.queue.push(branch)
        }
    }
}

impl Question {
    fn answers(self, region: &Region) -> [Region; 2] {
        let [mut under, mut others] = [region.clone(), region.clone()];
        match self {
            Self::Knot { cell, from } => {
                under.knots[cell][1] = from - 1;
                others.knots[cell][0] = from;
            }
            Self::Count { tier, from } => {
                under.counts[tier][1] = from - 1;
                others.counts[tier][0] = from;
            }
        }
        [under, others]
    }
}
