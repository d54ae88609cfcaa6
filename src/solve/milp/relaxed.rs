//! The linear relaxation of the plain programme: the lower bound of Mehrbod et al.'s tables.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::{Formulation, Milp};
use crate::model::Network;

/// Beyond this, a general simplex method takes longer than most studies.
const MOST_FLOWS: usize = 50_000;

/// The least cost if sites may open and expand in part; `None` for too large a network.
pub fn relaxed_cost(network: &Network) -> Option<f64> {
    if network.lanes.len() * network.periods.len() > MOST_FLOWS {
        return None;
    }
    let milp = Milp::new(network, Formulation::Plain);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> = milp
        .columns
        .iter()
        .map(|column| problem.add_var(column.cost, column.range.into()))
        .collect();
    for row in &milp.rows {
        let (relation, side) = match row.range {
            [lower, upper] if lower == upper => (ComparisonOp::Eq, upper),
            [lower, _] if lower.is_finite() => (ComparisonOp::Ge, lower),
            [_, upper] => (ComparisonOp::Le, upper),
        };
        let terms = row.terms.iter().map(|&(column, factor)| (variables[column], factor));
        problem.add_constraint(terms, relation, side);
    }
    Some(problem.solve().ok()?.into_solution().ok()?.objective())
}
