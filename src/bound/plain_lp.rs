//! The linear relaxation of the plain programme: the lower bound of Mehrbod et al.'s tables.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::formulation::Model;
use crate::lp::general::{Basis, Ending, Programme, Simplex};
use crate::lp::routing::Halt;
use crate::milp::{Formulation, Milp};
use crate::model::{Measure, Network};

/// Beyond this, a general simplex method takes longer than most studies.
const MOST_FLOWS: usize = 50_000;
/// Ties are broken as if the optimum were this share of itself, so that they take nothing off it
/// that a table would show.
const TYPICAL_SHARE: f64 = 1e-3;
const MOST_SOLVES: usize = 6;

pub enum Relaxed {
    Cost(f64),
    /// By the time limit or a signal.
    Stopped,
    /// The network is too large, or the solver failed.
    Unknown,
}

/// The least cost if sites may open and expand in part.
pub fn relaxed_cost(network: &Network, seconds: Option<f64>, interrupt: &AtomicBool) -> Relaxed {
    if network.lanes.len() * network.blocks().len() > MOST_FLOWS {
        return Relaxed::Unknown;
    }
    let started = Instant::now();
    let is_late = || seconds.is_some_and(|most| started.elapsed().as_secs_f64() > most);
    let halt = || interrupt.load(Ordering::Relaxed) || is_late();
    match least_cost(&Model::new(network, Measure::default()), &halt) {
        Some(cost) => Relaxed::Cost(cost),
        None if halt() => Relaxed::Stopped,
        None => Relaxed::Unknown,
    }
}

fn least_cost(model: &Model<'_>, halt: Halt<'_>) -> Option<f64> {
    let milp = Milp::new(model, Formulation::Plain);
    // The simplex method needs finite ranges. If no flow ends at this one, it has changed nothing.
    let plenty = 2.0 * largest_flow(model) + 1.0;
    let boxed = |[least, most]: [f64; 2]| [least, if most.is_finite() { most } else { plenty }];
    let mut programme = Programme::new(milp.columns.iter().map(|column| boxed(column.range)))?;
    for row in &milp.rows {
        programme.add_row(&row.terms, row.range);
    }
    // The optimum's size is not known at first, so each solve goes on from the one before.
    let costs = || milp.columns.iter().map(|column| column.cost);
    let mut size = plenty * costs().map(f64::abs).fold(0.0, f64::max);
    let mut basis: Option<Basis> = None;
    for _ in 0..MOST_SOLVES {
        let objective = programme.objective(costs(), TYPICAL_SHARE * size);
        let mut simplex = Simplex::new(&programme, &objective);
        if let Some(basis) = &basis {
            simplex.start_from(basis);
        }
        if simplex.solve_unless(halt) != Ending::Optimal {
            return None;
        }
        let cost = simplex.proven_bound(None).value;
        if cost.abs().max(1.0) >= size / 2.0 {
            let mut unlimited =
                milp.columns.iter().zip(0..).filter(|own| own.0.range[1].is_infinite());
            return unlimited.all(|(_, column)| simplex.value(column) < plenty).then_some(cost);
        }
        size = cost.abs().max(1.0);
        basis = Some(simplex.basis());
    }
    None
}

/// In units, of the ports that have a limit.
fn largest_flow(model: &Model<'_>) -> f64 {
    let ports = model.blocks.iter().flat_map(|block| &block.ports);
    let flows = ports.map(|port| port.most * port.lot.units);
    flows.filter(|flow| flow.is_finite()).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::mehrbod;

    #[test]
    fn a_signal_or_the_time_limit_stops_it() {
        let network = mehrbod(10, 1, 2.0).unwrap().instance.network;
        let stopped = |seconds, signal| {
            matches!(
                relaxed_cost(&network, Some(seconds), &AtomicBool::new(signal)),
                Relaxed::Stopped
            )
        };
        assert!(stopped(1e-3, false) && stopped(1.0, true));
    }
}
