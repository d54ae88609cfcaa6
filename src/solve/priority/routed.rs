//! The routed decoder: priorities choose the sites, and the kernel finds their best flows.
//!
//! 1. The chromosome [offers](super::offer) a design, the larger the more weight is on delay.
//! 2. That is routed under the weight. If it cannot be, more is offered. Each site then gets the
//!    cheapest schedule that covers its loads.
//! 3. Routing is blind to the cost of capacity, so the least used steps and sites are taken away
//!    and the rest routed again. The better of the two plans counts.

use ndarray::Array2;

use super::chromosome::Chromosome;
use super::offer::{Offers, Reach};
use super::tables::Tables;
use crate::front::Scale;
use crate::model::{DelayMeasure, Design, Flows, Id, IdVec, Network, PeriodId, Plan, Point};
use crate::solve::guided::{Weights, just_under};
use crate::solve::routing::{Hint, Pricing, Programs, Router, Verdict};
use crate::solve::schedule::Scheduler;

/// With no weight on delay, a site must stand this early to be opened beyond need.
const LEAST_REACH: f64 = 0.02;
/// Branch-and-bound nodes to spend on whole flows after the first are found.
const WHOLE_EFFORT: usize = 10;

/// How cost and delay count for one pair of chromosomes.
#[derive(Clone, Copy)]
pub struct Weighting {
    /// From 0 to 1, on objectives that `scale` brings to the same range.
    pub delay_share: f64,
    /// Of the archive; `None` while that is empty.
    pub scale: Option<Scale>,
}

/// A decoded chromosome.
pub struct Routed {
    pub plan: Plan,
    pub point: Point,
    /// Its children's routing starts from here.
    hint: Hint,
}

/// What all threads share.
pub struct RoutedTables<'a> {
    network: &'a Network,
    offers: Offers<'a>,
    measure: DelayMeasure,
    programs: Programs<'a>,
    weights: Weights,
}

/// One thread's working space.
pub struct RoutedDecoder<'a> {
    tables: &'a RoutedTables<'a>,
    router: Router<'a>,
    scheduler: Scheduler<'a>,
}

impl<'a> RoutedTables<'a> {
    pub fn new(tables: &'a Tables<'a>, measure: DelayMeasure) -> Self {
        let network = tables.network;
        let programs = Programs::new(network);
        let weights = Weights::of(&programs, measure);
        Self { network, offers: Offers::new(tables), measure, programs, weights }
    }

    fn pricing(&self, Weighting { delay_share, scale }: Weighting) -> Pricing {
        let Weights { least, most } = self.weights;
        let scale = scale.filter(|scale| scale.most.delay > scale.least.delay);
        match (self.measure, scale) {
            (DelayMeasure::Total, _) if delay_share == 1.0 => Pricing::weighted(most),
            (DelayMeasure::Total, Some(Scale { least: low, most: high })) => {
                let slope = (high.cost - low.cost) / (high.delay - low.delay);
                let odds = delay_share / (1.0 - delay_share);
                Pricing::weighted((slope * odds).clamp(least, most))
            }
            // A weight on the worst delay has no linear programme, so it sets a limit instead.
            (DelayMeasure::Worst, Some(scale)) => {
                let limit = scale.most.towards(scale.least, delay_share).delay;
                Pricing { weight: 0.0, ban_above: Some(limit) }
            }
            (_, None) => Pricing::weighted(least),
        }
    }
}

impl<'a> RoutedDecoder<'a> {
    pub fn new(tables: &'a RoutedTables<'a>) -> Self {
        let router = Router::new(&tables.programs);
        Self { tables, router, scheduler: Scheduler::new(tables.network) }
    }

    /// `None` if not even all sites together give a plan. Routing starts near a `relative`'s.
    pub fn decode(
        &mut self,
        chromosome: &Chromosome,
        weighting: Weighting,
        relative: Option<&Routed>,
    ) -> Option<Routed> {
        let tables = self.tables;
        let mut pricing = tables.pricing(weighting);
        let is_fastest = weighting.delay_share == 1.0;
        let mut reach = if is_fastest { 1.0 } else { LEAST_REACH };
        let offer = |reach: f64| {
            let reach =
                Reach { near_customers: reach.max(weighting.delay_share), elsewhere: reach };
            tables.offers.design(chromosome, reach)
        };
        let mut offered = offer(reach);
        let hint = relative.map(|relative| &relative.hint);
        self.router.restart(&tables.programs.capacities(&offered), pricing, hint);
        if is_fastest && tables.measure == DelayMeasure::Worst {
            pricing = self.tightest_ban(&offered);
        }
        let (ample, loads) = loop {
            match self.route(&offered, pricing) {
                Some(routed) => break routed,
                None if reach >= 1.0 => return None,
                None => reach = (2.0 * reach).min(1.0),
            }
            offered = offer(reach);
        };
        let rounded = tables.offers.rounded_down(&loads);
        self.scheduler.fit(&rounded);
        let lean = self.scheduler.design(&rounded);
        let value = |routed: &Routed| routed.point.cost + pricing.weight * routed.point.delay;
        let lean = (lean != *ample.plan.design && !is_fastest)
            .then(|| self.route(&lean, pricing))
            .flatten();
        Some(lean.map(|(lean, _)| lean).filter(|lean| value(lean) < value(&ample)).unwrap_or(ample))
    }

    /// The lowest limit on worst delay under which a design can still be routed.
    fn tightest_ban(&mut self, design: &Design) -> Pricing {
        let capacities = self.tables.programs.capacities(design);
        let mut tightest = Pricing::default();
        let mut tried = tightest;
        let mut too_low = 0.0;
        let mut reached = f64::INFINITY;
        while too_low < just_under(reached) {
            self.router.set(&capacities, tried);
            if self.router.solve(f64::INFINITY) == Verdict::Optimal {
                reached = self.router.point(DelayMeasure::Worst).delay;
                tightest.ban_above = Some(reached);
                self.router.save();
            } else {
                too_low = tried.ban_above.unwrap_or(f64::INFINITY);
                self.router.restore();
            }
            tried.ban_above = Some((too_low + reached) / 2.0);
        }
        tightest
    }

    /// The best flows within a design, with the cheapest design that covers them and their loads.
    fn route(&mut self, design: &Design, pricing: Pricing) -> Option<(Routed, Array2<f64>)> {
        let RoutedTables { network, measure, programs, .. } = self.tables;
        self.router.set(&programs.capacities(design), pricing);
        if self.router.solve(f64::INFINITY) != Verdict::Optimal {
            self.router.restore();
            return None;
        }
        let (mut point, flows) = match network.settings.whole_units {
            true => self.router.whole_flows(*measure, WHOLE_EFFORT, None)?,
            false => (self.router.point(*measure), self.router.flows()),
        };
        let loads = loads(network, &flows);
        point.cost += self.scheduler.fit(&loads);
        let plan = Plan::new(self.scheduler.design(&loads), flows);
        point.cost.is_finite().then(|| (Routed { plan, point, hint: self.router.hint() }, loads))
    }
}

/// The volume that each facility handles, by site and period.
fn loads(network: &Network, flows: &IdVec<PeriodId, Flows>) -> Array2<f64> {
    let mut loads = Array2::zeros((network.sites.len(), network.periods.len()));
    for (period, flows) in flows.entries() {
        for (lane, quantity) in flows.iter(network, period) {
            let lane = &network.lanes[lane];
            let volume = quantity * network.products[lane.product].volume;
            if network.role(lane.from).is_source() {
                loads[[lane.from.index(), period.index()]] += volume;
            }
            if !network.role(lane.to).is_source() {
                loads[[lane.to.index(), period.index()]] += volume;
            }
        }
    }
    loads
}
