//! The routing kernel against HiGHS's warm re-solve, after one site opens or closes.
//!
//! Usage: `cargo bench --features internals,highs --bench kernel -- [FOLDER [NAME-START...]]`

mod support;

use loopfront::Instance;
use loopfront::internals::{self, Design, Formulation, Highs, Milp, Model, design_values};
use support::moves::Moves;
use support::{Outcome, mean, seconds};

fn main() -> Outcome {
    support::header("Instance | Feasible moves | Kernel (ms) | HiGHS (ms) | Ratio");
    for (name, path) in support::instances()? {
        let instance = Instance::read(path)?;
        let network = internals::network(&instance);
        let moves = &Moves::along_front(&instance, 1)?[0];
        let mut milp = Milp::new(&Model::new(network, Default::default()), Formulation::Plain);
        milp.ignore_design_costs();
        let mut highs = Highs::new(&milp, [1.0, moves.weight], false);
        let mut solve = |design: &Design| {
            design_values(&milp, design)
                .into_iter()
                .for_each(|(column, value)| highs.fix(column, value));
            seconds(|| highs.solve(f64::INFINITY, &|_| false).best.map(|best| best.0))
        };
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for (design, (own_seconds, own_value)) in moves.neighbours.iter().zip(moves.route(network))
        {
            solve(&moves.base);
            match (own_value, solve(design)) {
                (None, (_, None)) => {}
                (Some(own), (peer_seconds, Some(peer)))
                    if (own - peer).abs() <= 1e-7 * peer.abs() =>
                {
                    ours.push(own_seconds);
                    theirs.push(peer_seconds);
                }
                (own, (_, peer)) => {
                    return Err(
                        format!("{name}: the kernel finds {own:?}, and HiGHS {peer:?}").into()
                    );
                }
            }
        }
        let [own, peer] = [mean(&ours), mean(&theirs)];
        println!(
            "| {name} | {} | {:.2} | {:.1} | {:.0}× |",
            ours.len(),
            1e3 * own,
            1e3 * peer,
            peer / own
        );
    }
    Ok(())
}
