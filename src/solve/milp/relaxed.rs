//! The linear relaxation of the plain programme: the lower bound of Mehrbod et al.'s tables.

use super::{Formulation, Milp};
use crate::model::Network;
use crate::solve::routing::program::{Meaning, NOWHERE, Program, Row};
use crate::solve::routing::{Pricing, Simplex, Verdict};

/// The kernel holds the inverse whole, so its memory is the square of this.
const MOST_ROWS: usize = 4000;

/// The least cost if sites may open and expand in part; `None` for too large a network.
pub fn relaxed_cost(network: &Network) -> Option<f64> {
    if network.sites.len() * network.products.len() * network.periods.len() > MOST_ROWS {
        return None;
    }
    let milp = Milp::new(network, Formulation::Plain);
    let (program, fixed_cost) = (milp.rows.len() <= MOST_ROWS).then(|| as_program(&milp))?;
    let mut simplex = Simplex::new(&program);
    simplex.restart(&[Some(0.0)], Pricing::default(), Some(&vec![0.0; program.rows.len()]));
    (simplex.solve(f64::INFINITY) == Verdict::Optimal).then(|| fixed_cost + simplex.totals().0.cost)
}

/// The whole programme as one node, each column an arc with a port of its own.
fn as_program(milp: &Milp<'_>) -> (Program, f64) {
    let size = milp
        .rows
        .iter()
        .flat_map(|row| row.range)
        .filter(|side| side.is_finite())
        .map(f64::abs)
        .sum::<f64>();
    let mut program = Program { unit_volume: 1.0, dust: 1e-8 + 1e-12 * size, ..Program::default() };
    program.add_port([]);
    program.add_row(Row::Equal(0.0));
    program.add_port([]);
    let mut factors = Vec::new();
    for row in &milp.rows {
        let largest = row.terms.iter().map(|term| term.1.abs()).fold(1.0, f64::max);
        let (factor, side) =
            if row.range[1].is_finite() { (1.0, row.range[1]) } else { (-1.0, row.range[0]) };
        let factor = factor / largest.sqrt();
        let target = factor
            * (side
                - row
                    .terms
                    .iter()
                    .map(|&(column, entry)| entry * milp.columns[column].range[0])
                    .sum::<f64>());
        _ = if row.range[0] == row.range[1] {
            program.add_row(Row::Equal(target))
        } else {
            program.add_limit(Row::AtMost(target))
        };
        factors.push(factor);
    }
    let mut bounded = Vec::new();
    for (column, entries) in milp
        .columns
        .iter()
        .zip(milp.transposed())
        .filter(|(column, _)| column.range[0] < column.range[1])
    {
        let port = program
            .add_port(entries.into_iter().map(|(row, entry)| (row + 1, factors[row] * entry)));
        let arc = program.add_arc(
            [port, NOWHERE],
            column.cost,
            column.range[1] - column.range[0],
            Meaning::Making,
        );
        bounded.extend(column.range[1].is_finite().then_some(arc));
    }
    program.add_sole_node(bounded);
    (program, milp.columns.iter().map(|column| column.cost * column.range[0]).sum())
}
