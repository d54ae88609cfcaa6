//! Which customers a plan serves late, or not at all.

use std::collections::BTreeMap;

use crate::model::{BlockId, Network, Plan, Role, SiteId};

/// Less than this share of a customer's quantity is rounding error.
const LEAST_SHORTAGE: f64 = 1e-6;

/// One customer's deliveries, or collections, in one block.
#[derive(Clone, Copy, Default)]
pub struct Lateness {
    pub units: f64,
    /// With those that are left out, which are never on time.
    pub late_units: f64,
    pub missed_units: f64,
    /// Those that are delivered though they need not be.
    pub optional_units: f64,
    /// The most time past the target.
    pub worst: f64,
}

/// By customer, and whether it is about collection; only those with something late.
pub fn late_customers(
    network: &Network,
    plan: &Plan,
    block: BlockId,
) -> BTreeMap<(SiteId, bool), Lateness> {
    let mut customers: BTreeMap<_, Lateness> = BTreeMap::new();
    for (lane, units) in plan.flows_in(network, block) {
        let lane = &network.lanes[lane];
        let Some(time) = network.lateness(block, lane) else { continue };
        let collects = network.role(lane.from) == Role::Customer;
        let sum =
            customers.entry((if collects { lane.from } else { lane.to }, collects)).or_default();
        sum.units += units;
        sum.optional_units += if network.is_optional(block, lane) { units } else { 0.0 };
        sum.late_units += if time > 0.0 { units } else { 0.0 };
        sum.worst = sum.worst.max(time);
    }
    for key in network.with_role(Role::Customer).flat_map(|site| [(site, false), (site, true)]) {
        let rows = network.products.ids().map(|product| network.demand(block, key.0, product));
        let due: f64 = rows.map(|row| if key.1 { row.returns } else { row.quantity_due() }).sum();
        let sum = customers.entry(key).or_default();
        let due = due + sum.optional_units;
        if due - sum.units > LEAST_SHORTAGE * due {
            sum.missed_units = due - sum.units;
            sum.late_units += sum.missed_units;
            sum.units = due;
        }
    }
    customers.retain(|_, sum| sum.late_units > 0.0);
    customers
}
