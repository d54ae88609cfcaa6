//! The routing kernel against HiGHS's warm re-solve, after one site opens or closes.
//!
//! Usage: `cargo bench --features internals,highs --bench kernel -- [FOLDER [NAME-START...]]`

mod support;

use loopfront::Instance;
use loopfront::internals::{self, Design, Formulation, Highs, Milp, Model, Network, design_values};
use support::moves::Moves;
use support::{Outcome, mean, seconds};

/// Without stock, the sites are larger by the first of these factors at which they hold the peak.
const ROOM_FOR_PEAK: [f64; 4] = [1.0, 1.5, 2.0, 3.0];

fn main() -> Outcome {
    support::header(
        "Instance | Feasible moves | Kernel (ms) | HiGHS (ms) | Ratio | Kernel without stock (ms)",
    );
    for (name, path) in support::instances()? {
        let instance = Instance::read(path)?;
        let network = internals::network(&instance);
        let moves = &Moves::along_front(network, 1)?[0];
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
            "| {name} | {} | {:.2} | {:.1} | {:.0}× | {} |",
            ours.len(),
            1e3 * own,
            1e3 * peer,
            peer / own,
            without_stock(network)?
        );
    }
    Ok(())
}

/// The kernel's milliseconds on the same network with its periods apart, around a design of its own.
fn without_stock(network: &Network) -> Outcome<String> {
    if !network.has_stock() {
        return Ok(String::new());
    }
    let routed = ROOM_FOR_PEAK.into_iter().find_map(|factor| {
        let mut network = network.clone();
        for site in network.sites.iter_mut() {
            site.stock.clear();
            site.capacity *= factor;
            site.for_product.iter_mut().for_each(|terms| terms.max_units *= factor);
        }
        Some(Moves::along_front(&network, 1).ok()?[0].route(&network))
    });
    let routed = routed.ok_or("there is no plan without stock")?;
    let times: Vec<_> =
        routed.into_iter().filter_map(|(took, value)| value.map(|_| took)).collect();
    Ok(format!("{:.2}", 1e3 * mean(&times)))
}
