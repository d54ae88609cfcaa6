//! What stands in the way of a share of deliveries on time, and whether a front is the cheapest way to it.
//!
//! Where nothing is delivered, all of this is about collections.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::designs_near;
use crate::error::Result;
use crate::front::Front;
use crate::method::{Options, Watch};
use crate::model::{DelayMeasure, Id, Network, Objective, Role, SiteId, Status};
use crate::search::Aim;
use crate::solve::refine;

/// Of a default run's work.
const WORK_SHARE: f64 = 0.15;

/// What a search found that counts late deliveries, and nothing else.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LateAim {
    pub level: f64,
    /// `None` if it did not reach that share on time.
    pub cost: Option<f64>,
}

/// The units that even the fastest lane brings late.
pub struct OutOfReach {
    /// With their expected units, the most first.
    pub customers: Vec<(SiteId, f64)>,
    /// No plan has a higher share on time.
    pub ceiling: f64,
}

pub fn out_of_reach(network: &Network) -> OutOfReach {
    let delivers = network.has_deliveries();
    let mut fastest =
        Array2::from_elem((network.sites.len(), network.products.len()), f64::INFINITY);
    for lane in network.lanes.iter() {
        let [customer, site] = if delivers { [lane.to, lane.from] } else { [lane.from, lane.to] };
        if network.sites[site].status != Status::Closed {
            let time = &mut fastest[[customer.index(), lane.product.index()]];
            *time = time.min(lane.time);
        }
    }
    let mut due = 0.0;
    let mut customers = Vec::new();
    for customer in network.with_role(Role::Customer) {
        let mut late = 0.0;
        for (block, product) in
            network.blocks().flat_map(|own| network.products.ids().map(move |id| (own, id)))
        {
            let row = network.demand(block, customer, product);
            let units = if delivers { row.quantity } else { row.returns };
            let target = if delivers { row.delivery_target } else { row.collection_target };
            let is_late = fastest[[customer.index(), product.index()]] > target;
            // What is optional need not be delivered late.
            if !(is_late && delivers && row.is_optional) {
                due += network.weight(block) * units;
                late += if is_late { network.weight(block) * units } else { 0.0 };
            }
        }
        customers.extend((late > 0.0).then_some((customer, late)));
    }
    customers.sort_by(|a, b| b.1.total_cmp(&a.1));
    let late: f64 = customers.iter().map(|own| own.1).sum();
    OutOfReach { customers, ceiling: if due > 0.0 { 1.0 - late / due } else { 1.0 } }
}

/// Starts from the plan of the front that is nearest to the level. `None` if no search could help.
pub fn aim_at_late_units(
    network: &Network,
    front: &Front,
    (level, nearest): (f64, usize),
    seed: u64,
    watch: Watch<'_>,
) -> Result<Option<LateAim>> {
    let delivers = network.has_deliveries();
    let [cheapest, own] = [0, nearest].map(|at| &front.plans[at]);
    let is_cheapest = cheapest.account.expected.service_level().is_none_or(|own| own >= level);
    if is_cheapest || level > out_of_reach(network).ceiling + 1e-9 {
        return Ok(None);
    }
    let mut counting = network.clone();
    counting.settings.delivery_weight = f64::from(delivers);
    counting.settings.collection_weight = f64::from(!delivers);
    let expected = &cheapest.account.expected;
    let service = if delivers { expected.delivery } else { expected.collection };
    let due = service.units + service.missed;
    let aim = Aim {
        most_impact: (1.0 - level) * due,
        price: (own.cost() - cheapest.cost()) / (level * due - service.on_time),
        most_co2: f64::INFINITY,
        co2_price: 0.0,
        seeds: designs_near(front, nearest, |_| true),
        known: None,
        work_share: WORK_SHARE,
    };
    let options = Options {
        objective: Objective::Delay,
        delay: DelayMeasure::Late,
        seed,
        ..Options::default()
    };
    let reach = refine(&counting, aim, &options, watch)?;
    Ok(Some(LateAim { level, cost: reach.found().map(|plan| plan.cost()) }))
}
