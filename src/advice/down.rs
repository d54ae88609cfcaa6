//! What happens if one of a plan's sites is down for a period.
//!
//! Each year of the period is routed twice within the plan's design, with the site and without. Both
//! times as much as possible is served, and that at least cost. The answer is the difference.
//!
//! With stock, the period starts with what the plan then holds, as nobody saw the outage coming. The
//! later periods are routed with it, since what is taken from stock is missed there.

use rand::SeedableRng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formulation::Model;
use crate::front::Front;
use crate::lp::routing::{Halt, Pricing, Router, Verdict};
use crate::method::{Control, Footprint, Options, Watch};
use crate::model::{
    Account, BlockId, Design, Id, Measure, Network, PeriodId, Plan, SiteId, StockId, check,
};
use crate::random::Random;

/// What must be served is left only at these multiples of the plan's mean cost of a unit.
const SHORTAGE_FACTOR: f64 = 1e5;
const UNCOLLECTED_FACTOR: f64 = 1e3;
/// For whole units and single sources.
const BRANCH_NODES: usize = 400;
const SWEEPS: usize = 400;
/// Less than this share of a figure is rounding error.
const NOISE: f64 = 1e-7;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Down {
    /// Its position.
    pub plan: usize,
    /// The worst first: by unmet demand, then by returns that are left, then by cost.
    pub outages: Vec<Outage>,
    /// The outages for which the clock or a signal left no time.
    pub left_out: usize,
}

/// One site's being down in one period.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outage {
    pub site: String,
    pub period: String,
    /// `None` if no routing was found.
    pub loss: Option<Loss>,
}

/// For one year of the period, and with stock for the later ones too: expected over the scenarios, and not discounted.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Loss {
    /// The units beyond those that are left even with the site.
    pub unmet_demand: f64,
    pub uncollected: f64,
    /// A unit that must be served and is not has no price in this.
    pub extra_cost: f64,
    /// Whether minimums, flow limits or the cap on CO2 had to be waived.
    pub breaks_rules: bool,
}

/// One block and those linked to it within a design, where anything may be left at a price.
struct Emergency {
    network: Network,
    /// The same with its real prices, and none where there were none.
    priced: Network,
}

pub fn down(
    network: &Network,
    front: &Front,
    plan: usize,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Down> {
    let own = &front.plans[plan];
    let design = &*own.plan.design;
    let control = Control::new(network, options, watch);
    let halt = || control.is_due(1);
    let parts = own.account.parts().signed().map(f64::abs);
    let served = own.account.expected.delivery.units + own.account.expected.collection.units;
    let unit_cost = (parts.iter().sum::<f64>() / served.max(1.0)).max(f64::MIN_POSITIVE.sqrt());
    let side_by_side = Footprint::of(network).runs(rayon::current_num_threads())?;

    let mut answer = Down { plan, outages: Vec::new(), left_out: 0 };
    for period in network.periods.ids() {
        let emergencies: Vec<_> = network
            .blocks_in(period)
            .map(|block| (block, Emergency::new(network, &own.plan, block, unit_cost)))
            .collect();
        let usual = emergencies
            .iter()
            .map(|(_, own)| own.without(None, &halt))
            .collect::<Result<Vec<_>>>()?;
        let outage = |&site: &SiteId| {
            let mut expected = Some(Loss::default());
            for ((block, emergency), usual) in emergencies.iter().zip(&usual) {
                let loss = emergency.without(Some(site), &halt)?.zip(*usual);
                let probability = network.scenario_of(*block).probability;
                expected = expected
                    .zip(loss)
                    .map(|(sum, (down, usual))| sum.plus(probability, down, usual));
            }
            Ok((!halt()).then(|| named(network, site, period, expected)))
        };
        let sites: Vec<_> =
            network.facilities().filter(|&site| design.is_open(site, period)).collect();
        for batch in sites.chunks(side_by_side) {
            let found = batch.par_iter().map(outage).collect::<Result<Vec<_>>>()?;
            answer.left_out += found.iter().filter(|own| own.is_none()).count();
            answer.outages.extend(found.into_iter().flatten());
        }
        watch.report((period.index() + 1) as f64 / network.periods.len() as f64);
    }
    let rank = |own: &Outage| {
        own.loss.map_or([f64::INFINITY; 3], |loss| {
            [loss.unmet_demand, loss.uncollected, loss.extra_cost]
        })
    };
    answer
        .outages
        .sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
    Ok(answer)
}

fn named(network: &Network, site: SiteId, period: PeriodId, loss: Option<Loss>) -> Outage {
    Outage { site: network.sites[site].name.clone(), period: network.periods[period].clone(), loss }
}

impl Loss {
    /// With a share of the difference between two routings added.
    fn plus(self, share: f64, down: Self, usual: Self) -> Self {
        let more = |down: f64, usual: f64| {
            let is_noise = (down - usual).abs() <= NOISE * (1.0 + usual.abs());
            if is_noise { 0.0 } else { share * (down - usual) }
        };
        Self {
            unmet_demand: self.unmet_demand + more(down.unmet_demand, usual.unmet_demand),
            uncollected: self.uncollected + more(down.uncollected, usual.uncollected),
            extra_cost: self.extra_cost + more(down.extra_cost, usual.extra_cost),
            breaks_rules: self.breaks_rules || down.breaks_rules,
        }
    }
}

impl Emergency {
    fn new(whole: &Network, plan: &Plan, block: BlockId, unit_cost: f64) -> Self {
        let mut alone = whole.blocks_alone(&plan.design, &whole.linked_from(block), |_| true);
        for site in whole.facilities() {
            for (&(stage, product), stock) in &mut alone.sites[site].stock {
                stock.initial = plan.opening_stock(whole, block, StockId { site, stage, product });
            }
        }
        let with_prices = |shortage: f64, uncollected: f64| {
            let or = |own: f64, price: f64| if own.is_finite() { own } else { price };
            let mut network = alone.clone();
            for row in network.demand.iter_mut() {
                row.shortage_cost = or(row.shortage_cost, shortage);
                row.uncollected_cost = or(row.uncollected_cost, uncollected);
            }
            network
        };
        Self {
            network: with_prices(SHORTAGE_FACTOR * unit_cost, UNCOLLECTED_FACTOR * unit_cost),
            priced: with_prices(0.0, 0.0),
        }
    }

    /// What is left, and the whole cost, with a site down or with none. `None` if no routing is found.
    fn without(&self, site: Option<SiteId>, halt: Halt<'_>) -> Result<Option<Loss>> {
        let mut networks = [self.network.clone(), self.priced.clone()];
        for (network, site) in networks.iter_mut().zip(site.into_iter().cycle()) {
            network.sites[site].outages.insert(BlockId::new(0), 0.0);
        }
        let mut plan = routed(&networks[0], halt);
        let breaks_rules = plan.is_none() && networks.each_mut().map(Network::waive_duties)[0];
        if breaks_rules {
            plan = routed(&networks[0], halt);
        }
        let Some(plan) = plan else { return Ok(None) };
        let account: Account = check(&networks[1], &plan).map_err(|faults| {
            Error::Failed(format!(
                "the checker rejects a routing, so nothing was written. This is a bug in loopfront.\n  {}",
                faults.join("\n  ")
            ))
        })?;
        Ok(Some(Loss {
            unmet_demand: account.expected.delivery.missed,
            uncollected: account.expected.collection.missed,
            extra_cost: account.parts().total(),
            breaks_rules,
        }))
    }
}

/// The cheapest plan of a network that has nothing to decide.
fn routed(network: &Network, halt: Halt<'_>) -> Option<Plan> {
    if halt() {
        return None;
    }
    let model = Model::new(network, Measure::default());
    let levels = model.levels(&Design::as_decided(network));
    let mut router = Router::new(&model);
    router.restart(&model.capacities(&levels), Pricing::COST_ONLY, None);
    if router.solve(f64::INFINITY, halt) != Verdict::Optimal {
        return None;
    }
    if !model.is_discrete {
        return Some(Plan::new(model.design(&levels), router.flows()));
    }
    let mut sourcings = if model.has_bundles() { router.sourcings() } else { Vec::new() };
    let mut random = Random::seed_from_u64(0);
    sourcings.iter_mut().for_each(|own| own.anneal(SWEEPS, &mut random, halt));
    let blocks = router.whole_flows(BRANCH_NODES, &sourcings, None, halt)?;
    Some(Plan::new(
        model.design(&levels),
        model.in_time_order(blocks.into_iter().map(|block| block.1)),
    ))
}
