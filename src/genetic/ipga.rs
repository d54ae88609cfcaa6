//! IPGA, the initial priority-based GA of Mehrbod et al. (2015). It is [SPGA](super::spga) with
//! another encoding.

use super::spga::{Encoding, evolve};
use crate::method::{Control, Found, Options};
use crate::model::Network;

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Found {
    evolve::run(network, Encoding::Initial, options, control)
}
