//! The linear relaxation of the plain programme: the lower bound of Mehrbod et al.'s tables.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::formulation::Model;
use crate::milp::{Formulation, Milp};
use crate::model::{Measure, Network};

/// Beyond this, a general simplex method takes longer than most studies.
const MOST_FLOWS: usize = 50_000;
const POLL: Duration = Duration::from_millis(20);

pub enum Relaxed {
    Cost(f64),
    /// By the time limit or a signal.
    Stopped,
    /// The network is too large, or the solver failed.
    Unknown,
}

/// The least cost if sites may open and expand in part.
///
/// The solver knows no signals and looks at its clock only now and then, so it gets a thread of
/// its own, which is left to end by itself if we cannot wait.
pub fn relaxed_cost(network: &Network, seconds: Option<f64>, interrupt: &AtomicBool) -> Relaxed {
    if network.lanes.len() * network.blocks().len() > MOST_FLOWS {
        return Relaxed::Unknown;
    }
    let started = Instant::now();
    let limit = seconds.map(Duration::from_secs_f64);
    let mut problem = relaxation(network);
    if let Some(limit) = limit {
        problem.set_time_limit(limit.saturating_sub(started.elapsed()));
    }
    let (sender, receiver) = mpsc::channel();
    let solve = move || match problem.solve().map(|outcome| outcome.into_solution()) {
        Ok(Ok(solution)) => Relaxed::Cost(solution.objective()),
        Ok(Err(_)) => Relaxed::Stopped,
        Err(_) => Relaxed::Unknown,
    };
    // If no thread can be had, the sender is dropped, which is seen below.
    _ = std::thread::Builder::new().spawn(move || _ = sender.send(solve()));
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(relaxed) => return relaxed,
            Err(RecvTimeoutError::Disconnected) => return Relaxed::Unknown,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if interrupt.load(Ordering::Relaxed) || limit.is_some_and(|most| started.elapsed() > most) {
            return Relaxed::Stopped;
        }
    }
}

fn relaxation(network: &Network) -> Problem {
    let milp = Milp::new(&Model::new(network, Measure::default()), Formulation::Plain);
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
    problem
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
