//! The routed decoder: priorities choose the sites, and the kernel finds their best flows.
//!
//! 1. The chromosome [offers](super::offer) a design, the larger the more weight is on impact.
//! 2. That is routed under the weight. If it cannot be, more is offered. Each site then gets the
//!    cheapest schedule that covers its loads.
//! 3. Routing is blind to the cost of capacity, so the least used steps and sites are taken away
//!    and the rest routed again. The better of the two plans counts.
//!
//! Under counts, budgets, minimums, closings or stock each design is first made to [conform](super::conform).

use ndarray::Array2;
use rand::SeedableRng;

use super::chromosome::Chromosome;
use super::conform::Conformer;
use super::offer::{Offers, Reach};
use super::tables::Tables;
use crate::formulation::{Level, Model, SiteOptions};
use crate::front::Scale;
use crate::genetic::schedule::Scheduler;
use crate::lp::ends::{Ends, Weights};
use crate::lp::routing::{Halt, Hint, Pricing, Router, Verdict, combined};
use crate::model::{BlockId, Design, Flows, Id, IdVec, Plan, Point, StockStage};
use crate::random::Random;

/// With no weight on impact, a site must stand this early to be opened beyond need.
const LEAST_REACH: f64 = 0.02;
/// Branch-and-bound nodes to spend on whole flows after the first are found.
const WHOLE_EFFORT: usize = 10;
/// For the search for single sources.
const SWEEPS: usize = 50;

/// How cost and impact count for one pair of chromosomes.
#[derive(Clone, Copy)]
pub struct Weighting {
    /// From 0 to 1, on objectives that `scale` brings to the same range.
    pub impact_share: f64,
    /// Of the archive; `None` while that is empty.
    pub scale: Option<Scale>,
}

/// A decoded chromosome.
pub struct Routed {
    pub plan: Plan,
    pub point: Point,
    /// By site and period.
    loads: Array2<f64>,
    /// Its children's routing starts from here.
    hint: Hint,
}

/// What all threads share.
pub struct RoutedTables<'a> {
    model: &'a Model<'a>,
    offers: Offers<'a>,
    conformer: Option<Conformer<'a>>,
    /// Of the amplest design; `None` if that cannot be routed.
    ends: Option<Ends>,
}

/// One thread's working space.
pub struct RoutedDecoder<'a> {
    tables: &'a RoutedTables<'a>,
    router: Router<'a>,
    scheduler: Scheduler<'a>,
}

/// The last step of a site in a period, or its opening, and the share of it that is used.
struct TopLevel {
    used: f64,
    cell: [usize; 2],
    /// The capacity without it and with it.
    capacities: [f64; 2],
}

impl<'a> RoutedTables<'a> {
    pub fn new(tables: &'a Tables<'a>, model: &'a Model<'a>, halt: Halt<'_>) -> Self {
        let needs_conformer = Conformer::is_needed(model);
        let conformer = needs_conformer.then(|| Conformer::new(model, halt)).flatten();
        let ample =
            conformer.as_ref().map_or_else(|| model.fully_built(), |own| own.working.clone());
        let capacities = model.capacities(&ample);
        let mut router = Router::new(model);
        router.restart(&capacities, Pricing::COST_ONLY, None);
        let is_solved = router.solve(f64::INFINITY, &|| false) == Verdict::Optimal;
        let is_allowed = conformer.is_some() || !needs_conformer;
        let ends =
            (is_solved && is_allowed).then(|| Ends::find(model, &mut router, &capacities, halt));
        Self { model, offers: Offers::new(tables, model), conformer, ends }
    }

    fn pricing(&self, Weighting { impact_share, scale }: Weighting) -> Option<Pricing> {
        let ends = self.ends?;
        let Some(Scale { least, most }) = scale.filter(|_| impact_share < 1.0) else {
            return Some(ends.fastest);
        };
        if self.model.measure.is_worst() {
            // A weight on the worst delay has no linear programme, so it sets a limit instead.
            let limit = most.towards(least, impact_share).impact;
            return Some(if most.impact > least.impact {
                Pricing::within(limit)
            } else {
                Pricing::COST_ONLY
            });
        }
        let cheapest = Point { cost: least.cost, impact: most.impact };
        let Weights { least: lowest, most: highest } = ends.weights(cheapest, cheapest);
        let slope = (most.cost - least.cost) / (most.impact - least.impact);
        let weight = slope * impact_share / (1.0 - impact_share);
        Some(Pricing::weighted(if weight > lowest { weight.min(highest) } else { lowest }))
    }

    /// Loads that do without the least used steps and sites, as far as each tier can spare them.
    fn rounded_down(&self, loads: &Array2<f64>) -> Array2<f64> {
        let mut rounded = loads.clone();
        for (tier, period) in self
            .model
            .tiers
            .iter()
            .flat_map(|tier| (0..self.model.periods).map(move |period| (tier, period)))
        {
            let top = |&node: &usize| TopLevel::of(&self.model.sites[node], period, loads);
            let mut tops: Vec<_> = tier.iter().filter_map(top).collect();
            let mut spare: f64 = tops.iter().map(|top| top.capacities[1] - loads[top.cell]).sum();
            tops.sort_by(|a, b| a.used.total_cmp(&b.used));
            for TopLevel { cell, capacities: [without, with], .. } in tops {
                if without < with && with - without <= spare {
                    spare -= with - without;
                    rounded[cell] = without;
                }
            }
        }
        rounded
    }
}

impl TopLevel {
    fn of(site: &SiteOptions, period: usize, loads: &Array2<f64>) -> Option<Self> {
        let cell = [site.site.index(), period];
        let level = site.level_for(loads[cell]);
        let capacities =
            [level.checked_sub(1)?.max(site.lowest), level].map(|level| site.capacity(level));
        Some(Self {
            used: (loads[cell] - capacities[0]) / (capacities[1] - capacities[0]),
            cell,
            capacities,
        })
    }
}

impl<'a> RoutedDecoder<'a> {
    pub fn new(tables: &'a RoutedTables<'a>) -> Self {
        Self {
            tables,
            router: Router::new(tables.model),
            scheduler: Scheduler::new(tables.model.network, tables.model.measure),
        }
    }

    /// `None` if not even all sites together give a plan. Routing starts near a `relative`'s.
    pub fn decode(
        &mut self,
        chromosome: &Chromosome,
        weighting: Weighting,
        relative: Option<&Routed>,
        halt: Halt<'_>,
    ) -> Option<Routed> {
        let tables = self.tables;
        let model = tables.model;
        let pricing = tables.pricing(weighting)?;
        let is_fastest = weighting.impact_share == 1.0;
        let ranking = tables.conformer.as_ref().map(|own| (own, tables.offers.ranking(chromosome)));
        let allowed = |design: &Design| match &ranking {
            Some((conformer, ranking)) => conformer.nearest(model.levels(design), ranking),
            None => model.levels(design),
        };
        let offer = |reach: f64| {
            let reach =
                Reach { near_customers: reach.max(weighting.impact_share), elsewhere: reach };
            allowed(&tables.offers.design(chromosome, reach))
        };
        let mut reach = if is_fastest { 1.0 } else { LEAST_REACH };
        let mut offered = offer(reach);
        let hint = relative.map(|relative| &relative.hint);
        self.router.restart(&model.capacities(&offered), pricing, hint);
        let ample = loop {
            match self.route(&offered, pricing, halt) {
                Some(routed) => break routed,
                None if halt() => return None,
                None if reach >= 1.0 => {
                    break self.route(&tables.conformer.as_ref()?.working, pricing, halt)?;
                }
                None => reach = (2.0 * reach).min(1.0),
            }
            offered = offer(reach);
        };
        let rounded = tables.rounded_down(&ample.loads);
        self.scheduler.fit(&rounded);
        let lean = self.scheduler.design(&rounded);
        let lean = (lean != *ample.plan.design && !is_fastest)
            .then(|| self.route(&allowed(&lean), pricing, halt));
        let is_better = |lean: &Routed| pricing.of(lean.point) < pricing.of(ample.point);
        Some(lean.flatten().filter(is_better).unwrap_or(ample))
    }

    /// The best flows within a design, with the cheapest design that covers them.
    fn route(&mut self, levels: &[Level], pricing: Pricing, halt: Halt<'_>) -> Option<Routed> {
        let model = self.tables.model;
        self.router.set(&model.capacities(levels), pricing);
        if self.router.solve(f64::INFINITY, halt) != Verdict::Optimal {
            self.router.restore();
            return None;
        }
        let (routed, flows) = if model.is_discrete {
            let mut sourcings =
                if model.has_bundles() { self.router.sourcings() } else { Vec::new() };
            let mut random = Random::seed_from_u64(0);
            sourcings.iter_mut().for_each(|own| own.anneal(SWEEPS, &mut random, halt));
            let blocks = self.router.whole_flows(WHOLE_EFFORT, &sourcings, None, halt)?;
            let point = combined(blocks.iter().map(|block| block.0), model.measure);
            (point, model.in_time_order(blocks.into_iter().map(|block| block.1)))
        } else {
            (self.router.point(), self.router.flows())
        };
        let loads = loads(model, &flows);
        let (fixed, design) = match &self.tables.conformer {
            Some(conformer) => {
                let levels = conformer.trimmed(levels, &loads);
                let offset = Point { cost: 0.0, impact: model.impact_offset };
                (model.fixed(&levels) - offset, model.design(&levels))
            }
            None => (self.scheduler.fit(&loads), self.scheduler.design(&loads)),
        };
        let point = routed + fixed;
        let plan = Plan::new(design, flows);
        point.cost.is_finite().then(|| Routed { plan, point, loads, hint: self.router.hint() })
    }
}

/// The most capacity that each facility needs in any block, by site and period of the model.
fn loads(model: &Model<'_>, all: &IdVec<BlockId, Flows>) -> Array2<f64> {
    let network = model.network;
    let mut most = Array2::<f64>::zeros((network.sites.len(), model.periods));
    for (block, flows) in all.entries() {
        let period = model.design_period(network.period_of(block));
        let mut loads = network.sites.map(|_| 0.0);
        for (lane, quantity) in flows.iter(network, block) {
            let lane = &network.lanes[lane];
            let volume = quantity * network.products[lane.product].volume;
            if network.role(lane.from).is_source() {
                loads[lane.from] += volume;
            }
            if !network.role(lane.to).is_source() {
                loads[lane.to] += volume;
            }
        }
        for (id, stock) in network.stocks() {
            let role = network.role(id.site);
            let start =
                network.block_before(block).map_or(stock.initial, |own| all[own].units_held(id));
            let end = flows.units_held(id);
            if id.stage == StockStage::beside_handling(role) {
                let handled = if role.is_source() { end - start } else { start - end };
                loads[id.site] += handled * network.products[id.product].volume;
            }
            // Stock needs its site open, and no capacity.
            let most = &mut most[[id.site.index(), period]];
            *most = most.max((start + end).min(f64::MIN_POSITIVE));
        }
        for site in network.facilities() {
            let most = &mut most[[site.index(), period]];
            *most = most.max(network.sites[site].capacity_taken(block, loads[site]));
        }
    }
    most
}
