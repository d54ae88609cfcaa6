//! The dual ratio test, with long steps.
//!
//! As the prices move, a customer that would rather use another port simply changes its key, for
//! as long as that does not overshoot the violation. So many customers move in one pivot.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::inverse::Sparse;
use super::prices::{SHUT, lesser};
use super::program::Program;
use super::simplex::{Simplex, Variable, Verdict};

/// The least rate that may be a pivot.
const LEAST_RATE: f64 = 1e-8;
/// Reduced costs within this share of the prices behind them count as ties.
const TIE: f64 = 1e-13;
const PAIR: u32 = u32::MAX;

pub struct Entering {
    pub variable: Variable,
    /// The size of the pivot.
    pub rate: f64,
    step: f64,
}

/// At this step a group would move between two places of its layer. For [`PAIR`], some group
/// of the first place might.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Event {
    step: f64,
    layer: u32,
    from: u32,
    to: u32,
    group: u32,
}

impl Eq for Event {}

impl Ord for Event {
    /// The earliest is the greatest. Steps are never negative, so their bits sort as they do.
    fn cmp(&self, other: &Self) -> Ordering {
        other.step.to_bits().cmp(&self.step.to_bits())
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Debug)]
pub struct Scratch {
    /// By port: how fast its price moves. All zero between pivots.
    pub rates: Vec<f64>,
    touched: Vec<usize>,
    events: BinaryHeap<Event>,
    /// Arcs that may end the step: arc, reduced cost and rate.
    blockers: Vec<(usize, f64, f64)>,
}

impl Scratch {
    pub fn new(program: &Program) -> Self {
        let rates = vec![0.0; program.ports.len()];
        Self { rates, touched: Vec::new(), events: BinaryHeap::new(), blockers: Vec::new() }
    }
}

fn step_for(gap: f64, rate: f64) -> f64 {
    if gap > 0.0 { gap / rate } else { 0.0 }
}

impl Simplex<'_> {
    /// Moves the prices along a row of the inverse for as long as the bound rises, and gives the
    /// variable that stops them.
    pub(super) fn ratio_test(
        &mut self,
        row: &Sparse,
        direction: f64,
        violation: f64,
        cutoff: f64,
    ) -> Result<Entering, Verdict> {
        self.spread_rates(row, direction);
        let blocker = self.first_blocking_arc();
        let horizon = blocker.as_ref().map_or(f64::INFINITY, |arc| arc.step);
        self.queue_pairs(horizon);
        let (mut slope, mut reached) = (violation, 0.0);
        let entering = self.pass_events(horizon, &mut slope, &mut reached).or(blocker);
        let is_clear = slope > 100.0 * self.program.dust;
        let step = match &entering {
            Some(entering) => entering.step.max(reached),
            // The bound rises without end. Going well past the cutoff leaves prices that show it.
            None if cutoff.is_finite() && is_clear => {
                reached + (2.0 * (cutoff - self.objective) + 0.05 * cutoff.abs()).max(0.0) / slope
            }
            None => reached,
        };
        self.objective += slope * (step - reached);
        row.iter().for_each(|&(index, value)| self.prices.row[index] += step * direction * value);
        for port in self.scratch.touched.drain(..) {
            self.prices.port[port] += step * std::mem::take(&mut self.scratch.rates[port]);
        }
        entering.ok_or(if is_clear { Verdict::Infeasible } else { Verdict::Trouble })
    }

    fn spread_rates(&mut self, row: &Sparse, direction: f64) {
        let Scratch { rates, touched, .. } = &mut self.scratch;
        for &(index, value) in row {
            for &(port, factor) in &self.program.row_ports[index] {
                if self.prices.port[port] != SHUT {
                    if rates[port] == 0.0 {
                        touched.push(port);
                    }
                    rates[port] += direction * value * factor;
                }
            }
        }
        touched.retain(|&port| {
            if rates[port].abs() < 1e-12 {
                rates[port] = 0.0;
            }
            rates[port] != 0.0
        });
        self.work += 20 * row.len() as u64;
    }

    /// Harris's two passes: of the arcs that tie for first, the one with the largest pivot.
    fn first_blocking_arc(&mut self) -> Option<Entering> {
        let Scratch { rates, touched, blockers, .. } = &mut self.scratch;
        let prices = &self.prices.port;
        let mut horizon = f64::INFINITY;
        // Without bounded arcs at their upper end, only a rising price can make an arc attractive.
        let sees_falling = !self.resting.is_empty();
        blockers.clear();
        for &port in touched.iter().filter(|&&port| sees_falling || rates[port] > 0.0) {
            let (links, own_rate, own_price) =
                (&self.program.ports[port].links, rates[port], prices[port]);
            self.work += 2 * links.len() as u64;
            for link in links {
                let other = link.other as usize;
                let state = f64::from(self.states[link.arc as usize]);
                let rate = state * (own_rate + rates[other]);
                let gap = state * (link.cost - own_price - prices[other]);
                // An arc to a shut port has an infinite gap.
                if rate > LEAST_RATE && gap < horizon * rate {
                    let [lower, upper] = self.bounds[link.arc as usize];
                    if lower < upper {
                        let tolerance =
                            TIE * (link.cost.abs() + own_price.abs()) + f64::MIN_POSITIVE;
                        horizon = lesser(horizon, (gap.max(0.0) + tolerance) / rate);
                        blockers.push((link.arc as usize, gap, rate));
                    }
                }
            }
        }
        let ties = blockers.iter().filter(|&&(_, gap, rate)| gap <= horizon * rate * (1.0 + 1e-15));
        let &(arc, gap, rate) =
            ties.reduce(|best, next| if next.2 > best.2 { next } else { best })?;
        Some(Entering { variable: Variable::Arc(arc), rate, step: step_for(gap, rate) })
    }

    /// Queues each pair of ports between which a group might move before the horizon.
    fn queue_pairs(&mut self, horizon: f64) {
        let Scratch { rates, touched, events, .. } = &mut self.scratch;
        let mut queue = std::mem::take(events).into_vec();
        queue.clear();
        for &port in touched.iter().filter(|_| horizon > 0.0) {
            let Some((index, place)) = self.program.ports[port].seat else { continue };
            let layer = &self.program.layers[index];
            self.work += 4 * self.members.open[index].len() as u64;
            for &other_place in &self.members.open[index] {
                let other = layer.ports[other_place];
                // A pair of two touched ports is queued from its faster end.
                let ((from, source), (to, sink)) = match rates[port] - rates[other] {
                    lead if lead > LEAST_RATE => ((other_place, other), (place, port)),
                    lead if lead < -LEAST_RATE && rates[other] == 0.0 => {
                        ((place, port), (other_place, other))
                    }
                    _ => continue,
                };
                let floor = self.members.floors[layer.square + from * layer.ports.len() + to];
                let (gap, rate) = (
                    floor - self.prices.port[sink] + self.prices.port[source],
                    rates[sink] - rates[source],
                );
                if gap < horizon * rate && self.members.has_any(source) {
                    let (layer, from, to) = (index as u32, from as u32, to as u32);
                    queue.push(Event { step: step_for(gap, rate), layer, from, to, group: PAIR });
                }
            }
        }
        *events = queue.into();
    }

    /// Moves groups in order of their events, until one of them has to enter the basis instead.
    fn pass_events(
        &mut self,
        horizon: f64,
        slope: &mut f64,
        reached: &mut f64,
    ) -> Option<Entering> {
        while let Some(event) = self.scratch.events.pop() {
            self.work += 40;
            let (group, place) = (event.group as usize, event.to as usize);
            if event.group == PAIR {
                self.queue_members(event, horizon);
                continue;
            }
            if self.members.groups[group].place != event.from {
                continue;
            }
            let ports = &self.program.layers[event.layer as usize].ports;
            let rate =
                self.scratch.rates[ports[place]] - self.scratch.rates[ports[event.from as usize]];
            let left = *slope - rate * self.program.groups[group].quantity;
            if left <= self.program.dust || self.members.groups[group].splits > 0 {
                return Some(Entering {
                    variable: Variable::Lane { group, place },
                    rate,
                    step: event.step,
                });
            }
            self.objective += *slope * (event.step - *reached).max(0.0);
            (*slope, *reached) = (left, event.step.max(*reached));
            self.rekey(group, place);
            self.queue_onward(event, horizon);
        }
        None
    }

    /// Queues the moves of a pair's groups, and makes the pair's floor exact.
    fn queue_members(&mut self, pair: Event, horizon: f64) {
        let (program, Scratch { rates, events, .. }) = (self.program, &mut self.scratch);
        let (layer, from, to) =
            (&program.layers[pair.layer as usize], pair.from as usize, pair.to as usize);
        let (source, sink) = (layer.ports[from], layer.ports[to]);
        let (rate, lead) =
            (rates[sink] - rates[source], self.prices.port[sink] - self.prices.port[source]);
        let mut floor = f64::INFINITY;
        for group in self.members.of(source) {
            let extra = self.pricing.of(program.terms[program.groups[group].first + to])
                - self.members.groups[group].value;
            floor = lesser(floor, extra);
            if extra - lead < horizon * rate {
                events.push(Event {
                    step: step_for(extra - lead, rate),
                    group: group as u32,
                    ..pair
                });
            }
            self.work += 10;
        }
        self.members.floors[layer.square + from * layer.ports.len() + to] = floor;
    }

    /// Queues the next move of a group that has just moved.
    fn queue_onward(&mut self, moved: Event, horizon: f64) {
        let (group, rates, prices) = (moved.group as usize, &self.scratch.rates, &self.prices.port);
        let (ports, terms) =
            (&self.program.layers[moved.layer as usize].ports, self.program.terms_of(group));
        let source = ports[moved.to as usize];
        let here = self.members.groups[group].value - prices[source];
        let mut next = Event { step: horizon, from: moved.to, ..moved };
        for &place in &self.members.open[moved.layer as usize] {
            let (gap, rate) = (
                self.pricing.of(terms[place]) - prices[ports[place]] - here,
                rates[ports[place]] - rates[source],
            );
            if rate > LEAST_RATE && gap < next.step * rate {
                (next.step, next.to) = (step_for(gap, rate), place as u32);
            }
        }
        if next.to != next.from {
            self.scratch.events.push(next);
        }
    }
}
