//! Networks that could earn without limit.
//!
//! Such a network has a *ray*: flow that no customer causes, that uses nothing which is limited, and
//! that pays. So the customers are taken away, every limit becomes zero, and each unlimited site gets
//! a little room. If the best routing of that still pays, it is a ray.

use super::{ample_capacities, names};
use crate::error::{Error, Result};
use crate::formulation::{Meaning, Model, Operation, may_pay};
use crate::lp::routing::{Pricing, Router, Simplex, Verdict};
use crate::model::{Measure, Network};

/// A gain below this share of the money, or the CO2, that moves is rounding error.
const LEAST_GAIN: f64 = 1e-7;
/// At this weight, CO2 alone counts.
const CO2_FIRST: f64 = 1e9;

/// Fails if cost, or CO2 where that is an objective, can fall without limit.
pub fn ensure_bounded(network: &Network, measure: Measure) -> Result<()> {
    if !may_pay(network) {
        return Ok(());
    }
    let rays = only_rays(network);
    let measure = measure.last();
    let model = Model::new(&rays, measure);
    for seeks_co2 in [false].into_iter().chain(measure.is_co2().then_some(true)) {
        let mut router = Router::new(&model);
        let pricing = Pricing::weighted(if seeks_co2 { CO2_FIRST } else { 0.0 });
        router.restart(&ample_capacities(&model), pricing, None);
        if router.solve(f64::INFINITY, &|| false) != Verdict::Optimal {
            continue;
        }
        if let Some(block) =
            (0..model.blocks.len()).find(|&block| pays(router.block(block), seeks_co2))
        {
            return Err(Error::Input(explained(&model, router.block(block), seeks_co2)));
        }
    }
    Ok(())
}

fn only_rays(network: &Network) -> Network {
    let or_zero = |limit: &mut f64| *limit = if limit.is_finite() { 0.0 } else { *limit };
    let room = network.products.iter().map(|product| product.volume).fold(0.0, f64::max);
    let mut rays = network.with_lanes(|lane| lane.max_units.is_infinite());
    rays.demand.fill(Default::default());
    rays.settings.whole_units = false;
    for site in rays.sites.iter_mut() {
        site.capacity = if site.capacity.is_finite() { 0.0 } else { room };
        site.expansion_size = 0.0;
        site.min_throughput = 0.0;
        site.operating_co2 = 0.0;
        or_zero(&mut site.storage);
        for stock in site.stock.values_mut() {
            or_zero(&mut stock.max_units);
            stock.initial = 0.0;
            stock.closing = 0.0;
        }
        site.all_terms_mut().for_each(|terms| or_zero(&mut terms.max_units));
    }
    for limit in &mut rays.flow_limits {
        limit.min = 0.0;
        or_zero(&mut limit.max);
    }
    rays.period_rules.iter_mut().for_each(|rules| or_zero(&mut rules.max_co2));
    rays
}

fn pays(solved: &Simplex<'_>, seeks_co2: bool) -> bool {
    let value = |(activity, lots): (usize, f64)| {
        let activity = &solved.block.activities[activity];
        lots * if seeks_co2 { activity.impact } else { activity.cost }
    };
    let values = || solved.activity_flows().map(value);
    values().sum::<f64>() < -LEAST_GAIN * values().map(f64::abs).sum::<f64>()
}

fn explained(model: &Model<'_>, solved: &Simplex<'_>, seeks_co2: bool) -> String {
    let network = model.network;
    let mut sites = Vec::new();
    let mut sold = None;
    let mut member = solved.block.members.len() - 1;
    for (activity, _) in solved.activity_flows() {
        let meaning = solved.block.activities[activity].meaning;
        if !matches!(meaning, Meaning::Slack(_)) {
            member = member.min(solved.block.node_of(activity).member);
        }
        match meaning {
            Meaning::Lane(lane) => sites.extend([network.lanes[lane].from, network.lanes[lane].to]),
            Meaning::Run(process) => sites.push(process.site),
            Meaning::Local(Operation::Sell, product) => sold = Some(product),
            _ => {}
        }
    }
    sites.sort();
    sites.dedup();
    let gain = if seeks_co2 { "lower its CO2" } else { "earn" };
    let cause = match sold.filter(|_| !seeks_co2) {
        Some(product) => format!("the resale_price of {}", network.products[product].name),
        None => "a credit of CO2".into(),
    };
    format!(
        "this network could {gain} without limit: in period {}, {cause} outweighs all that it takes to \
         move goods through {}, and nothing limits how many. Give one of those sites a capacity or \
         max_units, or correct the figures.",
        network.label(solved.block.members[member]),
        names(network, &sites)
    )
}
