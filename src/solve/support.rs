//! Which networks each algorithm can take.

use crate::error::{Error, Result};
use crate::genetic::{memetic, rules_beyond_prices_and_quantities, stga};
use crate::method::{Algorithm, Options};
use crate::model::Network;

/// Refuses a network that an algorithm's encoding cannot hold, and says which part is the cause.
pub fn ensure_supported(network: &Network, options: &Options) -> Result<()> {
    if options.routes_exactly() {
        return Ok(());
    }
    let rules = rules_beyond_prices_and_quantities(network);
    if !rules.is_empty() {
        let others = match options.algorithm.has_decoder() {
            true => "‘decoder’ routed or ‘algorithm’ guided",
            false => "‘algorithm’ guided",
        };
        return Err(Error::Input(format!(
            "{} cannot represent this network: its encoding has no place for {}. Use {others}, or \
             leave that out of the tables.",
            options.algorithm.name(),
            rules.join(", ")
        )));
    }
    match options.algorithm {
        Algorithm::Stga => stga::lanes(network).map(drop),
        Algorithm::Memetic | Algorithm::PathGa => {
            memetic::lanes(network, options.algorithm).map(drop)
        }
        _ => Ok(()),
    }
}
