//! Proofs that a network has no feasible plan.

use std::collections::HashSet;

use super::reach::Reach;
use crate::error::{Error, Result};
use crate::model::{Network, Role};

/// Fails with [`Error::Infeasible`] if some customer cannot be served at all.
pub fn ensure_feasible(network: &Network) -> Result<()> {
    let reach = Reach::new(network);
    let usable = || network.lanes.iter().filter(|lane| reach.is_usable(lane));
    let served: HashSet<_> = usable().map(|lane| (lane.to, lane.product)).collect();
    let collected: HashSet<_> = usable().map(|lane| (lane.from, lane.product)).collect();
    for customer in network.with_role(Role::Customer) {
        for (id, product) in network.products.entries() {
            let demands =
                || network.periods.ids().map(|period| network.demand(period, customer, id));
            let lacks_goods =
                demands().any(|d| d.quantity > 0.0) && !served.contains(&(customer, id));
            if lacks_goods
                || (demands().any(|d| d.returns > 0.0) && !collected.contains(&(customer, id)))
            {
                return Err(Error::Infeasible(format!(
                    "no feasible plan exists: no chain of lanes serves {} for {}. Add a lane.",
                    network.sites[customer].name, product.name
                )));
            }
        }
    }
    Ok(())
}
