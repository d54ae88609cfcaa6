//! Simulated annealing over designs. Cuts reject most moves; the rest are routed.

use std::collections::HashMap;
use std::sync::Arc;

use rand::Rng;

use super::bound::{Station, dive};
use super::covers::Covers;
use super::cut::Cut;
use super::draft::Draft;
use super::goal::Goal;
use super::job::{Job, Start};
use super::moves::Mover;
use super::screen::Screen;
use super::space::Levels;
use crate::model::Point;
use crate::solve::Random;
use crate::solve::routing::{Pricing, Verdict};

/// The most designs that one walk adds to the front.
const MOST_TRACED: usize = 4;
/// One of so many leading cuts guides each batch of moves.
const GUIDES: usize = 20;
const BATCH: usize = 8;
/// As shares of what a site costs: how far a routing goes on past its cutoff, and how closely a
/// cost within a delay limit is found.
const OVERSHOOT: f64 = 0.03;
const PRECISION: f64 = 0.003;

pub struct Walk {
    pub start: Start,
    pub goal: Goal,
    /// The first temperature, as a share of what a site costs.
    pub heat: f64,
    /// Whether to leave the start behind for a design from the relaxation.
    pub dives: bool,
    /// A charge on each open site, as a share of what one costs. It steers the walk, and is no
    /// part of what it finds.
    pub surcharge: f64,
    pub donors: Vec<Arc<Levels>>,
    /// The work for the walk, and then for tracing what it found.
    pub quota: u64,
    pub trace_quota: u64,
    pub random: Random,
}

/// A design that was seen below the front.
struct Lead {
    start: Start,
    point: Point,
}

struct Walker<'a, 'b, 'c> {
    job: &'c mut Job<'a, 'b>,
    goal: Goal,
    mover: Mover<'a>,
    screen: Screen,
    /// The pricing under which the router holds its saved design.
    pricing: Pricing,
    known: HashMap<Levels, f64>,
    leads: Vec<Lead>,
    /// What a site costs, roughly.
    scale: f64,
}

impl Job<'_, '_> {
    pub fn anneal(&mut self, walk: Walk, pool: &[Arc<Cut>], stations: &[Station]) {
        let Walk {
            mut start,
            goal,
            heat,
            dives,
            surcharge,
            mut donors,
            quota,
            trace_quota,
            mut random,
        } = walk;
        if let Some(mut designs) =
            dives.then(|| dive(self, stations, &start, &mut random)).flatten()
        {
            donors.push(start.levels);
            start.levels = designs.swap_remove(designs.len() - 1);
            donors.extend(designs.into_iter().rev().take(8));
        }
        let (space, least_delay) = (self.setting.space, self.least_delay());
        let cuts =
            pool.iter().filter_map(|cut| Some((cut, goal.offset(cut.pricing, least_delay)?)));
        let screen = Screen::new(space, &start.levels, cuts);
        let mut mover = Mover::new(
            Draft::new(space, start.levels.to_vec()),
            Covers::new(space, start.pricing),
            random,
        );
        mover.donors = donors;
        mover.consolidates = surcharge > 0.0;
        let costs = space
            .ladders
            .iter()
            .zip(start.levels.chunks(space.periods))
            .map(|(ladder, own)| ladder.cost(own));
        let (count, sum) = costs
            .filter(|&cost| cost > 0.0)
            .fold((0.0, 0.0), |(count, sum), cost| (count + 1.0, sum + cost));
        let scale = sum / f64::max(count, 1.0);
        self.start(&start);
        let mut walker = Walker {
            job: self,
            goal,
            mover,
            screen,
            pricing: start.pricing,
            known: HashMap::new(),
            leads: Vec::new(),
            scale,
        };
        if let Some(value) = walker.find_footing() {
            walker.walk(value, heat * scale, surcharge * scale, quota);
        }
        walker.trace_leads(trace_quota);
        let Walker { screen, mover, .. } = walker;
        self.found.last = Some(Arc::new(mover.draft.kept));
        self.found.cuts.extend(screen.into_new_cuts());
    }
}

impl Walker<'_, '_, '_> {
    fn work(&mut self) -> u64 {
        self.job.found.work +=
            std::mem::take(&mut self.mover.work) + std::mem::take(&mut self.screen.work);
        self.job.work()
    }

    /// Mends the first design until it can be routed, and gives its value.
    fn find_footing(&mut self) -> Option<f64> {
        let space = self.job.setting.space;
        let mut gains = self
            .screen
            .highest(&[])
            .map_or_else(|| vec![0.0; space.slot_count()], |cut| cut.gains.clone());
        (0..space.ladders.len()).for_each(|node| self.mover.draft.edit(node, |_, _| {}));
        self.mover.mend(&gains, 0);
        let dearest =
            self.job.envelope.pieces().first().map_or(0.0, |piece| piece.segment.fast.0.cost);
        for _ in 0..space.ladders.len() {
            self.step();
            let plenty = 1e3 * (dearest.abs() + 1.0)
                + 10.0 * self.pricing.weight * self.job.envelope.span()?.1;
            if let Some(value) = self.evaluate(plenty) {
                return Some(value);
            }
            // The cut of a failed routing has huge gains where capacity is lacking.
            gains.clone_from(&self.screen.highest(&[])?.gains);
            let levels = &self.mover.draft.levels;
            let gain = |cell: usize| {
                let slot = space.slots[cell] + usize::from(levels[cell]);
                (slot + 1 < space.slots[cell + 1]).then(|| (gains[slot + 1] - gains[slot], cell))
            };
            let (_, cell) =
                (0..levels.len()).filter_map(gain).max_by(|a, b| a.0.total_cmp(&b.0))?;
            let period = cell % space.periods;
            self.mover
                .draft
                .edit(cell / space.periods, |ladder, own| ladder.set(own, period, own[period] + 1));
            if self.job.is_stopped() {
                break;
            }
        }
        None
    }

    fn walk(&mut self, mut value: f64, heat: f64, surcharge: f64, quota: u64) {
        let Some(mut guide) = self.screen.highest(&[]).cloned() else { return };
        let begun = self.work();
        for batch in 0u64.. {
            let left = 1.0 - (self.work() - begun) as f64 / quota as f64;
            if left <= 0.0 || (batch % 8 == 0 && self.job.is_stopped()) {
                return;
            }
            let rank = self.mover.random.random_range(0..GUIDES);
            guide = self.screen.leader(rank).cloned().unwrap_or(guide);
            for _ in 0..BATCH {
                let allowed = value - heat * left * (1.0 - self.mover.random.random::<f64>()).ln();
                let solves = self.job.found.solves;
                if let Some(better) = self
                    .mover
                    .propose(&guide.gains)
                    .then(|| self.judge(allowed - surcharge * self.mover.draft.added_sites()))
                    .flatten()
                {
                    value = better;
                    self.step();
                    guide = self.screen.highest(&[]).cloned().unwrap_or(guide);
                }
                self.mover.draft.undo();
                if self.job.found.solves > solves {
                    break;
                }
            }
        }
    }

    fn step(&mut self) {
        self.screen.follow(self.mover.draft.changes());
        self.mover.keep();
    }

    /// The draft's value, if it is at most `allowed`.
    fn judge(&mut self, allowed: f64) -> Option<f64> {
        let fixed_cost = self.mover.draft.cost();
        let changes = self.mover.draft.changes();
        if changes.is_empty() || self.screen.rejects(changes, allowed - fixed_cost) {
            return None;
        }
        let value =
            self.known.get(&self.mover.draft.levels).copied().or_else(|| self.evaluate(allowed));
        value.filter(|&value| value <= allowed)
    }

    /// Routes the draft until its value is known, or known to be well above `allowed`.
    fn evaluate(&mut self, allowed: f64) -> Option<f64> {
        let valued = match self.goal {
            Goal::Priced(pricing) => {
                self.probe(pricing, allowed).map(|point| (pricing.of(point), pricing, point))
            }
            Goal::Within(limit) => self.search_weights(limit, allowed),
        };
        let Some((value, pricing, point)) = valued else {
            self.job.router.restore();
            return None;
        };
        self.note_lead(pricing, point);
        self.known.insert(self.mover.draft.levels.clone(), value);
        if value <= allowed {
            self.add_cut(1.0, allowed);
            self.job.router.save();
            self.pricing = self.job.router.period(0).pricing;
        } else {
            self.job.router.restore();
        }
        Some(value)
    }

    /// Routes the draft under one pricing, and adds the cut that this gives.
    fn probe(&mut self, pricing: Pricing, allowed: f64) -> Option<Point> {
        let fixed_cost = self.mover.draft.cost();
        // Going a little past what is allowed gives a cut that also rejects the move's relatives.
        let cutoff =
            allowed + OVERSHOOT * self.scale - fixed_cost - self.goal.offset(pricing, 0.0)?;
        let verdict = self.job.route(&self.mover.draft.levels, pricing, cutoff);
        if verdict == Verdict::Trouble {
            self.known.insert(self.mover.draft.levels.clone(), f64::INFINITY);
            return None;
        }
        self.add_cut(0.0, cutoff);
        (verdict == Verdict::Optimal).then(|| self.job.point(fixed_cost))
    }

    fn add_cut(&mut self, reach: f64, cutoff: f64) {
        let space = self.job.setting.space;
        let cut = self.job.cutter.cut(space, self.job.router, reach, 2.0 * cutoff.abs());
        if let Some(offset) = self.goal.offset(cut.pricing, 0.0) {
            let value = cut.at(space, &self.mover.draft.kept) + offset;
            self.screen.add(Arc::new(cut), value);
        }
    }

    /// The draft's least cost within a delay limit, by closing in on the weight that meets it.
    fn search_weights(&mut self, limit: f64, allowed: f64) -> Option<(f64, Pricing, Point)> {
        let weights = self.job.setting.weights;
        let (mut fast, mut slow): (Option<Point>, Option<Point>) = (None, None);
        let (mut weight, mut lower) = (self.pricing.weight, f64::NEG_INFINITY);
        for tries in 0.. {
            let pricing = Pricing::weighted(weight);
            let point = self.probe(pricing, allowed)?;
            lower = lower.max(pricing.of(point) - weight * limit);
            if lower > allowed {
                self.note_lead(pricing, point);
                return None;
            }
            *(if point.delay <= limit { &mut fast } else { &mut slow }) = Some(point);
            let (upper, next) = match (fast, slow) {
                (Some(fast), Some(slow)) => {
                    let slope = (fast.cost - slow.cost) / (slow.delay - fast.delay);
                    (slow.cost + slope * (slow.delay - limit), Some(slope.max(weights.least)))
                }
                (Some(fast), None) => (fast.cost, weights.below(weight, tries)),
                _ => (f64::INFINITY, weights.above(weight, tries)),
            };
            match next.filter(|_| {
                upper - lower > PRECISION * self.scale + 1e-9 * lower.abs() && tries < 12
            }) {
                Some(next) => weight = next,
                None => return Some((lower, pricing, Point { cost: lower, delay: limit })),
            }
        }
        None
    }

    fn note_lead(&mut self, pricing: Pricing, point: Point) {
        if self.lead_of(point) > 0.0 {
            let start =
                Start { levels: Arc::new(self.mover.draft.levels.clone()), pricing, hint: None };
            self.leads.push(Lead { start, point });
        }
    }

    /// How far a point lies below the front. One that only matches the fastest plan's delay to
    /// within rounding is held against that plan.
    fn lead_of(&self, point: Point) -> f64 {
        self.job.envelope.cost_at(point.delay + 1e-10 * (1.0 + point.delay))
            - point.cost
            - 1e-9 * (0.1 + point.cost.abs())
    }

    /// Traces the designs that still lie furthest below the front.
    fn trace_leads(&mut self, quota: u64) {
        let until = self.work().saturating_add(quota);
        for _ in 0..MOST_TRACED {
            let leads = self.leads.iter().map(|lead| self.lead_of(lead.point)).zip(0..);
            let Some((_, best)) =
                leads.filter(|lead| lead.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                return;
            };
            let lead = self.leads.swap_remove(best);
            self.leads.retain(|other| other.start.levels != lead.start.levels);
            self.job.trace(&lead.start, until);
            if self.job.is_stopped() || self.work() > until {
                return;
            }
        }
    }
}
