//! How far demand and returns can grow together before a design is full, whatever that does to
//! cost and impact.
//!
//! The largest factor is found by Newton's method. A routing that fails leaves a certificate, which
//! is linear in the factor, and its root is the next one to try. The last certificate names the
//! limits that bind. Periods that stock links grow together, and have one answer.

use std::collections::{BTreeSet, HashSet};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::formulation::{Model, Relation};
use crate::front::FrontPlan;
use crate::lp::routing::{Halt, Pricing, Simplex, Verdict, duality};
use crate::model::{
    BlockId, Demand, Design, FlowLimit, Id, IdVec, Lane, Measure, Network, PeriodId, Role,
    Settings, SingleSource, SiteId,
};

/// A root is tried from this share below.
const MARGIN: f64 = 1e-7;
const MOST_STEPS: usize = 60;
/// A smaller share of a certificate's largest entry is rounding error.
const LEAST_ENTRY: f64 = 1e-7;

/// Of one period, in its tightest scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headroom {
    /// On what is served; `None` if even the most that was tried fits.
    pub factor: Option<f64>,
    pub scenario: String,
    /// The sites that are full then, the fullest in the plan first. None if only lanes, flow limits or
    /// a cap are.
    pub sites: Vec<String>,
}

/// By period, for what a plan of the design serves, or without one for what must be served. With
/// single sourcing each customer keeps its sites. `None` if it is halted, or a routing fails.
pub fn headroom(
    network: &Network,
    design: &Design,
    plan: Option<&FrontPlan>,
    most_factor: f64,
    halt: Halt<'_>,
) -> Option<Vec<Headroom>> {
    // By scenario: the blocks that start in a period.
    let from_period = |first: PeriodId| {
        let mut tightest = Headroom { factor: None, scenario: String::new(), sites: Vec::new() };
        for block in network.blocks_in(first) {
            let blocks = network.linked_from(block);
            let start = tightest.factor.unwrap_or(most_factor);
            let alone = (!halt()).then(|| blocks_alone(network, design, plan, &blocks, start))?;
            let known_share = plan.map_or(0.0, |_| 1.0 / start);
            let (share, mut sites) = largest_share(&alone, known_share, halt)?;
            if share < 1.0 {
                let fill_in = |site: SiteId, block: BlockId| {
                    let load = plan.map(|plan| plan.account.loads[[site.index(), block.index()]]);
                    load.unwrap_or(0.0) / design.capacity(network, site, network.period_of(block))
                };
                let fill = |&site: &SiteId| {
                    blocks.iter().map(|&own| fill_in(site, own)).fold(0.0, f64::max)
                };
                sites.sort_by(|a, b| fill(b).total_cmp(&fill(a)));
                tightest = Headroom {
                    factor: Some(share * start),
                    scenario: network.scenario_of(block).name.clone(),
                    sites: sites.iter().map(|&site| network.sites[site].name.clone()).collect(),
                };
            }
        }
        Some(tightest)
    };
    if network.has_stock() {
        return Some(vec![from_period(PeriodId::new(0))?; network.periods.len()]);
    }
    (0..network.periods.len()).into_par_iter().map(|own| from_period(PeriodId::new(own))).collect()
}

/// The largest share of its demand that a network of one block can serve, and the sites that bind.
/// It is known to serve `known_share`, below which it may miss a minimum.
fn largest_share(
    network: &Network,
    known_share: f64,
    halt: Halt<'_>,
) -> Option<(f64, Vec<SiteId>)> {
    let mut model = Model::new(network, Measure::default());
    let capacities = model.capacities(&model.levels(&Design::as_decided(network))).pop()?;
    let mut block = model.blocks.pop()?;
    let mut share = 1.0;
    let mut binding = Vec::new();
    for _ in 0..MOST_STEPS {
        let mut simplex = Simplex::new(&block);
        simplex.restart(&capacities, Pricing::COST_ONLY, None);
        match simplex.solve(f64::INFINITY, halt) {
            Verdict::Optimal => return Some((share, binding)),
            Verdict::Infeasible => {}
            _ => return None,
        }
        let ray = simplex.infeasibility_ray();
        let least = LEAST_ENTRY * ray.iter().fold(0.0, |most, entry| entry.abs().max(most));
        let binds = |row: usize| !block.rows[row].is_equation() && ray[row] < -least;
        let full = block.nodes.iter().filter(|node| node.rows.clone().any(binds));
        let full: BTreeSet<_> = full.map(|node| model.sites[node.facility].site).collect();
        binding = full.into_iter().collect();

        let root = duality::most_share(&block, &capacities, &ray);
        let step = root.min(1.0) * (1.0 - MARGIN);
        if root <= MARGIN || share * step <= known_share {
            return Some((known_share, binding));
        }
        share *= step;
        block.groups.iter_mut().for_each(|group| group.quantity *= step);
        for &row in &block.span.proportional_rows {
            if let Relation::AtMost(limit) = &mut block.rows[row].relation {
                *limit *= step;
            }
        }
    }
    None
}

/// Linked blocks as a network with nothing to decide, and with their quantities times a factor.
fn blocks_alone(
    network: &Network,
    design: &Design,
    plan: Option<&FrontPlan>,
    blocks: &[BlockId],
    factor: f64,
) -> Network {
    let mut alone = network.blocks_alone(design, blocks, |_| true);
    alone.settings = Settings::default();
    let Some(plan) = plan else {
        alone.demand.mapv_inplace(|row| Demand {
            quantity: factor * row.quantity,
            returns: factor * row.returns,
            ..row
        });
        // Today's sites run whatever their duties say.
        alone.waive_duties();
        return alone;
    };
    alone.demand.fill(Demand::default());
    for (member, &block) in blocks.iter().enumerate() {
        for (lane, units) in plan.plan.flows_in(network, block) {
            let Lane { from, to, product, .. } = network.lanes[lane];
            if network.role(to) == Role::Customer {
                alone.demand[[member, to.index(), product.index()]].quantity += factor * units;
            } else if network.role(from) == Role::Customer {
                alone.demand[[member, from.index(), product.index()]].returns += factor * units;
            }
        }
    }
    if network.settings.single_source != SingleSource::No {
        alone.lanes = lanes_of_sources(network, plan, blocks, &alone).into_iter().collect();
    }
    alone.flow_limits = limits_on_served(network, blocks, &alone, factor);
    alone
}

/// The lanes that are left if each customer keeps, in each period, the sites that it has in a plan.
fn lanes_of_sources(
    network: &Network,
    plan: &FrontPlan,
    blocks: &[BlockId],
    alone: &Network,
) -> Vec<Lane> {
    let by_product = network.settings.single_source == SingleSource::Product;
    let link = |lane: &Lane| (lane.from, lane.to, by_product.then_some(lane.product));
    let used_in = |&block: &BlockId| -> HashSet<_> {
        plan.plan.flows_in(network, block).map(|(lane, _)| link(&network.lanes[lane])).collect()
    };
    let used: IdVec<PeriodId, _> = blocks.iter().map(used_in).collect();
    let mut lanes = Vec::new();
    for &lane in alone.lanes.iter() {
        if [lane.from, lane.to].iter().all(|&site| network.role(site) != Role::Customer) {
            lanes.push(lane);
            continue;
        }
        let periods =
            used.ids().filter(|&own| lane.runs_in(own) && used[own].contains(&link(&lane)));
        lanes.extend(periods.map(|period| Lane { period: Some(period), ..lane }));
    }
    lanes
}

/// The demand is now what is served, so a share of all of it is a larger share of that.
fn limits_on_served(
    network: &Network,
    blocks: &[BlockId],
    alone: &Network,
    factor: f64,
) -> Vec<FlowLimit> {
    let mut limits = Vec::new();
    for (period, &block) in alone.periods.ids().zip(blocks) {
        for limit in alone.flow_limits.iter().filter(|limit| limit.holds_in(period)) {
            let mut limit = FlowLimit { period: Some(period), ..limit.clone() };
            let served = limit.customer_units(alone, BlockId::new(period.index()));
            let units = limit.customer_units(network, block).zip(served);
            if let Some((all, served)) = units.filter(|&(_, served)| served > 0.0) {
                limit.min_share *= factor * all / served * (1.0 - MARGIN);
                limit.max_share *= factor * all / served * (1.0 + MARGIN);
            }
            limits.push(limit);
        }
    }
    limits
}
