//! The dual ratio test, with long steps.
//!
//! The prices move along a ray, and the dual objective rises at a slope that is at first the
//! leaving variable's violation. A group that would rather use another server simply changes its
//! key, which lowers the slope; the group that would make it negative enters the basis. So many
//! customers move in one pivot. An activity whose reduced cost reaches zero ends the step at once.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::basis::Variable;
use super::prices::{CLOSED, lesser};
use super::simplex::Simplex;
use crate::formulation::Block;
use crate::lp::sparse::SparseVector;
use crate::meter::Work;

/// The least rate that may be a pivot.
const LEAST_RATE: f64 = 1e-9;
/// Reduced costs within this share of the prices behind them count as ties.
pub const TIE: f64 = 1e-13;
/// In place of a group: some group of the first server might move.
const ANY_GROUP: u32 = u32::MAX;

pub enum Step {
    Enters(Entering),
    /// Nothing stops the prices, so the programme is infeasible.
    Unbounded,
    /// Nothing stops them, but the violation that is left is small enough to be rounding error.
    WithinAllowance(f64),
}

pub struct Entering {
    pub variable: Variable,
    /// The size of the pivot.
    pub rate: f64,
    pub step: f64,
}

/// At this step a group would move between two servers of its layer.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Breakpoint {
    step: f64,
    layer: u32,
    from: u32,
    to: u32,
    group: u32,
}

impl Eq for Breakpoint {}

impl Ord for Breakpoint {
    /// The earliest is the greatest. Steps are never negative, so their bits sort as they do.
    fn cmp(&self, other: &Self) -> Ordering {
        other.step.to_bits().cmp(&self.step.to_bits())
    }
}

impl PartialOrd for Breakpoint {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// How far the prices have gone along the ray, and how fast the objective rises there.
struct Progress {
    step: f64,
    slope: f64,
}

#[derive(Clone, Debug)]
pub struct RatioSpace {
    /// By port: how fast its price moves. All zero between pivots.
    rates: SparseVector,
    breakpoints: BinaryHeap<Breakpoint>,
    /// Activities that may end the step, with their reduced cost and rate.
    blockers: Vec<(u32, f64, f64)>,
}

impl RatioSpace {
    pub fn new(block: &Block) -> Self {
        Self {
            rates: SparseVector::zeros(block.ports.len()),
            breakpoints: BinaryHeap::new(),
            blockers: Vec::new(),
        }
    }
}

fn step_for(reduced_cost: f64, rate: f64) -> f64 {
    if reduced_cost > 0.0 { reduced_cost / rate } else { 0.0 }
}

impl Simplex<'_> {
    /// Moves the prices along the ray for as long as the objective rises.
    pub(super) fn ratio_test(
        &mut self,
        violation: f64,
        tolerance: f64,
        allowance: f64,
        cutoff: f64,
    ) -> Step {
        self.find_rates();
        let blocker = self.first_blocking_activity();
        let horizon = blocker.as_ref().map_or(f64::INFINITY, |activity| activity.step);
        self.queue_server_pairs(horizon);
        let mut progress = Progress { step: 0.0, slope: violation };
        let entering = self.pass_breakpoints(horizon, tolerance, &mut progress).or(blocker);
        let is_clear = progress.slope > allowance;
        let step = match &entering {
            Some(entering) => entering.step.max(progress.step),
            // Going well past the cutoff leaves prices whose cut rules this design out.
            None if is_clear && cutoff.is_finite() => {
                let rise = 2.0 * (cutoff - self.objective) + 0.05 * cutoff.abs();
                progress.step + rise.max(0.0) / progress.slope
            }
            None => progress.step,
        };
        self.objective += progress.slope * (step - progress.step);
        self.move_prices(step);
        match entering {
            Some(entering) => Step::Enters(entering),
            None if is_clear => Step::Unbounded,
            None => Step::WithinAllowance(progress.slope),
        }
    }

    fn find_rates(&mut self) {
        let rates = &mut self.ratio_space.rates;
        for &(row, rate) in &self.ray {
            for &(port, coefficient) in &self.block.rows[row].ports {
                if self.prices.port[port] != CLOSED {
                    rates.add(port, rate * coefficient);
                }
            }
        }
        self.meter.charge(Work::Ray, self.ray.len());
        self.meter.charge(Work::PortRates, rates.indices.len());

        rates.drop_negligible();
    }

    fn move_prices(&mut self, step: f64) {
        let rates = &mut self.ratio_space.rates;
        self.ray.iter().for_each(|&(row, rate)| self.prices.row[row] += step * rate);
        rates.entries().for_each(|(port, rate)| self.prices.port[port] += step * rate);
        rates.clear();
        self.largest_move = self.largest_move.max(step);
    }

    /// Harris's two passes: of the activities that tie for first, the one with the largest pivot.
    fn first_blocking_activity(&mut self) -> Option<Entering> {
        let RatioSpace { rates, blockers, .. } = &mut self.ratio_space;
        let prices = &self.prices.port;
        let mut horizon = f64::INFINITY;
        let has_span = self.block.has_span();
        blockers.clear();
        // Unless some activity is at an upper bound, only a rising price can make one attractive.
        for (port, own_rate) in
            rates.entries().filter(|entry| entry.1 > 0.0 || self.has_bounded_activities)
        {
            let links = &self.block.ports[port].links;
            let own_price = prices[port];
            self.meter.charge(Work::ActivityRatios, links.len());

            for link in links {
                let [activity, other] = [link.activity as usize, link.other_end as usize];
                let state = f64::from(self.states[activity]);
                // The reduced cost is infinite if the other end is closed.
                let (rate, reduced_cost) = if has_span {
                    let ports = self.block.activities[activity].ports();
                    let rate: f64 = ports.iter().map(|&port| rates.values[port]).sum();
                    (rate, self.prices.reduced_cost(self.block, activity))
                } else {
                    let value = self.prices.value(self.block, activity, link.cost);
                    (own_rate + rates.values[other], value - own_price - prices[other])
                };
                let [rate, reduced_cost] = [state * rate, state * reduced_cost];
                if rate > LEAST_RATE && reduced_cost < horizon * rate {
                    let [lower, upper] = self.bounds[activity];
                    if lower < upper {
                        let tie = TIE * (link.cost.abs() + own_price.abs()) + f64::MIN_POSITIVE;
                        horizon = lesser(horizon, (reduced_cost.max(0.0) + tie) / rate);
                        blockers.push((link.activity, reduced_cost, rate));
                    }
                }
            }
        }
        let ties =
            blockers.iter().filter(|&&(_, cost, rate)| cost <= horizon * rate * (1.0 + 1e-15));
        let &(activity, reduced_cost, rate) =
            ties.reduce(|best, next| if next.2 > best.2 { next } else { best })?;
        Some(Entering {
            variable: Variable::Activity(activity),
            rate,
            step: step_for(reduced_cost, rate),
        })
    }

    /// Queues each pair of servers between which a group might move before the horizon.
    fn queue_server_pairs(&mut self, horizon: f64) {
        let RatioSpace { rates, breakpoints, .. } = &mut self.ratio_space;
        let prices = &self.prices.port;
        let mut queue = std::mem::take(breakpoints).into_vec();
        queue.clear();
        for (port, own_rate) in rates.entries().filter(|_| horizon > 0.0) {
            for &(layer, server) in &self.block.ports[port].servers {
                let ports = &self.block.layers[layer].servers;
                let keys = &self.keys.layers[layer];
                self.meter.charge(Work::LaneRatios, keys.open_servers.len());

                for &other in &keys.open_servers {
                    let other_rate = rates.values[ports[other]];
                    // A pair whose prices both move is queued from its faster end.
                    let (from, to, rate) = match own_rate - other_rate {
                        lead if lead > LEAST_RATE => (other, server, lead),
                        lead if lead < -LEAST_RATE && other_rate == 0.0 => (server, other, -lead),
                        _ => continue,
                    };
                    let Some(floor) = keys.floors[from].get(to) else { continue };
                    let reduced_cost = floor - prices[ports[to]] + prices[ports[from]];
                    if reduced_cost < horizon * rate {
                        let [layer, from, to] = [layer, from, to].map(|index| index as u32);
                        let step = step_for(reduced_cost, rate);
                        queue.push(Breakpoint { step, layer, from, to, group: ANY_GROUP });
                    }
                }
            }
        }
        *breakpoints = queue.into();
    }

    /// Moves groups in order of their breakpoints, until one has to enter the basis instead.
    fn pass_breakpoints(
        &mut self,
        horizon: f64,
        tolerance: f64,
        progress: &mut Progress,
    ) -> Option<Entering> {
        while let Some(next) = self.ratio_space.breakpoints.pop() {
            self.meter.charge(Work::Breakpoint, 1);

            if next.group == ANY_GROUP {
                self.queue_groups(next, horizon);
                continue;
            }
            let group = next.group as usize;
            if self.keys.server(group) != next.from as usize {
                continue;
            }
            let ports = &self.block.layers[next.layer as usize].servers;
            let rates = &self.ratio_space.rates.values;
            let rate = rates[ports[next.to as usize]] - rates[ports[next.from as usize]];
            let slope = progress.slope - rate * self.block.groups[group].quantity;
            if slope <= tolerance || self.basis.is_split(group) {
                let variable = Variable::Lane { group: next.group, server: next.to };
                return Some(Entering { variable, rate, step: next.step });
            }
            self.objective += progress.slope * (next.step - progress.step).max(0.0);
            *progress = Progress { step: next.step.max(progress.step), slope };
            self.move_group(group, next.to as usize);
            self.queue_onward(next, horizon);
        }
        None
    }

    /// Queues the moves of a pair's groups, and makes the pair's floor exact.
    fn queue_groups(&mut self, pair: Breakpoint, horizon: f64) {
        let [layer, from, to] = [pair.layer, pair.from, pair.to].map(|index| index as usize);
        let block = self.block;
        let data = &block.layers[layer];
        let [source, sink] = [data.servers[from], data.servers[to]];
        let RatioSpace { rates, breakpoints, .. } = &mut self.ratio_space;
        let rate = rates.values[sink] - rates.values[source];
        let lead = self.prices.port[sink] - self.prices.port[source];
        let pricing = self.pricing.for_layer(data);
        let mut floor = f64::INFINITY;
        for group in self.keys.groups_of(layer, from) {
            let value = pricing.of(data.terms[block.groups[group].first + to]);
            let extra =
                self.prices.perturbation.lane(group, to, value) - self.keys.keys[group].value;
            floor = lesser(floor, extra);
            if extra - lead < horizon * rate {
                breakpoints.push(Breakpoint {
                    step: step_for(extra - lead, rate),
                    group: group as u32,
                    ..pair
                });
            }
            self.meter.charge(Work::GroupRatio, 1);
        }
        if let Some(known) = self.keys.layers[layer].floors[from].get_mut(to) {
            *known = floor;
        }
    }

    /// Queues the next move of a group that has just moved.
    fn queue_onward(&mut self, moved: Breakpoint, horizon: f64) {
        let group = moved.group as usize;
        let rates = &self.ratio_space.rates.values;
        let ports = &self.block.layers[moved.layer as usize].servers;
        let values = self.lane_values(group);
        let own_price = self.group_price(group);
        let own_rate = rates[ports[moved.to as usize]];
        let mut next = Breakpoint { step: horizon, from: moved.to, ..moved };
        for &server in &self.keys.layers[moved.layer as usize].open_servers {
            let reduced_cost = values.at(server) - self.prices.port[ports[server]] - own_price;
            let rate = rates[ports[server]] - own_rate;
            if rate > LEAST_RATE && reduced_cost < next.step * rate {
                next.step = step_for(reduced_cost, rate);
                next.to = server as u32;
            }
        }
        if next.to != next.from {
            self.ratio_space.breakpoints.push(next);
        }
    }
}
