//! The most that could ever pass through each port, and so which lanes no plan can use.
//!
//! Flow through a port must come from somewhere and go somewhere. Going downstream from the
//! customers' returns and from the ports that need no inflow gives what can arrive; going upstream
//! from their demand and from the ports that need no outflow gives what can be taken off. Either
//! is a sum over *origins*, of the origin's whole quantity times the largest share of it that any
//! path carries to the port. Flow that runs in a circle is left out, as no plan needs it. Where
//! that or the largest share would be wrong, a rule says so with a [`Seed`]. What has no end on either
//! side is [idle flow](super::idle). Where stock links periods, the customers' quantities are those of all.

use super::block::{Block, Meaning, NOWHERE, Operation};
use super::builder::{BlockBuilder, Seed};
use super::gates::{Gate, GateSets, Trade};
use crate::model::{Lane, Network, ProductId, Role};

/// In lots, and perhaps infinite.
#[derive(Clone, Copy, Debug)]
pub struct PortReach {
    can_arrive: f64,
    can_depart: f64,
}

/// A block as yet without its customers.
pub(super) struct FacilityBlock<'a> {
    pub builder: BlockBuilder<'a>,
    /// By port.
    pub reach: Vec<PortReach>,
}

/// The gates that can work in some period. No feasible plan uses a lane that it rules out.
pub struct Usable(GateSets);

/// The lots that each origin can contribute.
#[derive(Clone, Default)]
struct Mix(Vec<(Origin, f64)>);

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Trade(usize),
    BoundedActivity(usize),
    /// All that leaves the sites of a role that change products, or enters them. No more than that
    /// can pass any port.
    Changed(Role, ProductId),
    Circle(usize),
    Stock(ProductId),
    Unlimited,
}

impl PortReach {
    pub fn most(self) -> f64 {
        self.can_arrive.min(self.can_depart)
    }
}

impl Usable {
    pub(super) fn of(network: &Network, blocks: &[FacilityBlock<'_>]) -> Self {
        let mut gates = GateSets::new(network);
        for FacilityBlock { builder, reach } in blocks {
            // A store's inner port has a gate too, but no lane ends there.
            for (&(_, site, product, gate), &port) in &builder.ports {
                let reach = reach[port];
                let lots =
                    if matches!(gate, Gate::Out(_)) { reach.can_arrive } else { reach.can_depart };
                if lots > 0.0 {
                    gates.insert(site, product, gate);
                }
            }
        }
        Self(gates)
    }

    /// Whether the lane's origin can have something to send, and its target a use for it.
    pub fn allows(&self, network: &Network, lane: &Lane) -> bool {
        let mut ends = [lane.from, lane.to].into_iter().zip(Gate::of(network, lane));
        ends.all(|(site, gate)| {
            network.role(site) == Role::Customer || self.0.contains(site, lane.product, gate)
        })
    }
}

impl Mix {
    fn of(origin: Origin, lots: f64) -> Self {
        Self(if lots > 0.0 { vec![(origin, lots)] } else { Vec::new() })
    }

    fn total(&self) -> f64 {
        self.0.iter().map(|(_, lots)| lots).sum()
    }

    /// Takes each origin's larger contribution, and tells whether any was the other's.
    fn raise_to(&mut self, other: &Self, factor: f64) -> bool {
        let mut has_risen = false;
        for &(origin, lots) in &other.0 {
            match self.0.iter_mut().find(|own| own.0 == origin) {
                Some(own) if own.1 >= factor * lots => continue,
                Some(own) => own.1 = factor * lots,
                None => self.0.push((origin, factor * lots)),
            }
            has_risen = true;
        }
        has_risen
    }
}

/// By port.
pub(super) fn propagate(builder: &BlockBuilder<'_>) -> Vec<PortReach> {
    let [arriving, departing] =
        [true, false].map(|is_downstream| Sweep::new(builder, is_downstream).settle());
    let reach = |(port, (can_arrive, can_depart)): (usize, (f64, f64))| {
        let mut reach = PortReach { can_arrive, can_depart };
        if let Some((_, product, _)) = builder.gate_of(port).filter(|_| reach.most().is_infinite())
        {
            let volume = builder.network.products[product].volume * builder.lots[product].units;
            reach.can_arrive = builder.idle_volume / volume;
        }
        reach
    };
    arriving.into_iter().zip(departing).enumerate().map(reach).collect()
}

/// The propagation in one direction. Flow comes to a site's equations by its *near* ports, and
/// goes on by its *far* ports.
struct Sweep<'a> {
    block: &'a Block,
    is_downstream: bool,
    /// By port.
    mixes: Vec<Mix>,
    far_ports: Vec<usize>,
}

impl<'a> Sweep<'a> {
    fn new(builder: &'a BlockBuilder<'_>, is_downstream: bool) -> Self {
        let block = &builder.block;
        let mut mixes = vec![Mix::default(); block.ports.len()];
        mixes[NOWHERE] = Mix::of(Origin::Unlimited, f64::INFINITY);
        let mut far_ports = Vec::new();
        for (port, mix) in mixes.iter_mut().enumerate() {
            let key = builder.gate_of(port);
            let is_inflow = match key {
                Some((_, _, gate)) => matches!(gate, Gate::In(_)),
                None => block.ports[port].entries.iter().any(|&(_, coefficient)| coefficient > 0.0),
            };
            if block.ports[port].most == 0.0 {
                continue;
            }
            if is_inflow != is_downstream {
                far_ports.push(port);
            } else if let Some((site, product, gate)) = key
                && builder.survey.with_customers.contains(site, product, gate)
            {
                let trade = Trade { product, is_delivery: !is_downstream }.index();
                *mix = Mix::of(Origin::Trade(trade), builder.totals[trade]);
            }
        }
        let mut sweep = Self { block, is_downstream, mixes, far_ports };
        builder.seeds.iter().for_each(|&(port, seed)| sweep.sow(port, seed));
        sweep
    }

    fn sow(&mut self, port: usize, seed: Seed) {
        let data = &self.block.ports[port];
        let mix = match (seed, data.gate) {
            (Seed::Inside, _) => Mix::of(Origin::Unlimited, f64::INFINITY),
            _ if data.most == 0.0 => return,
            (Seed::Changes(role, lots), Some((product, gate)))
                if matches!(gate, Gate::Out(_)) == self.is_downstream =>
            {
                Mix::of(Origin::Changed(role, product), lots)
            }
            (Seed::Circles(lots), _) => Mix::of(Origin::Circle(port), lots),
            (Seed::Stock(lots), Some((product, _))) => Mix::of(Origin::Stock(product), lots),
            _ => return,
        };
        self.mixes[port].raise_to(&mix, 1.0);
        if !matches!(seed, Seed::Circles(_) | Seed::Stock(_)) {
            self.far_ports.retain(|&other| other != port);
        }
    }

    fn settle(mut self) -> Vec<f64> {
        while self.cross_sites() | self.follow_activities() {}
        self.mixes.iter().map(Mix::total).collect()
    }

    /// Gives each far port what the tightest of its equations lets through.
    fn cross_sites(&mut self) -> bool {
        let block = self.block;
        let mut has_risen = false;
        for &port in &self.far_ports {
            let equations =
                block.ports[port].entries.iter().filter(|entry| block.rows[entry.0].is_equation());
            let through = |&(row, own): &(usize, f64)| {
                let mut mix = Mix::default();
                for &(other, coefficient) in
                    block.rows[row].ports.iter().filter(|entry| entry.1 * own < 0.0)
                {
                    mix.raise_to(&self.mixes[other], -coefficient / own);
                }
                mix
            };
            let tightest = equations.map(through).min_by(|a, b| a.total().total_cmp(&b.total()));
            let mix = tightest.unwrap_or_else(|| Mix::of(Origin::Unlimited, f64::INFINITY));
            has_risen |= self.mixes[port].raise_to(&mix, 1.0);
        }
        has_risen
    }

    fn follow_activities(&mut self) -> bool {
        let mut has_risen = false;
        for (index, activity) in self.block.activities.iter().enumerate() {
            let [from, to] = activity.ends;
            let [from, to] = if self.is_downstream { [from, to] } else { [to, from] };
            let is_flow = matches!(
                activity.meaning,
                Meaning::Lane(_) | Meaning::Local(..) | Meaning::Hold(_)
            );
            if !is_flow || to == NOWHERE || self.block.ports[to].most == 0.0 {
                continue;
            }
            let is_rounding = matches!(activity.meaning, Meaning::Local(Operation::Round, _));
            let source = std::mem::take(&mut self.mixes[from]);
            has_risen |= if is_rounding && !source.0.is_empty() {
                self.mixes[to]
                    .raise_to(&Mix::of(Origin::BoundedActivity(index), activity.upper), 1.0)
            } else {
                self.mixes[to].raise_to(&source, 1.0)
            };
            self.mixes[from] = source;
        }
        has_risen
    }
}
