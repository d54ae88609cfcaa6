//! Switches off one mechanism of the default engine at a time, and seeks a network that misses it.
//!
//! Usage: `cargo bench --features internals --bench ablation -- [FOLDER [NAME-START...]]
//! [--only=WORDS,...] [--off=SETTINGS] [--work=UNITS]`.
//!
//! - A folder adds its instances to the suite.
//! - `--only` keeps the mechanisms whose names hold any of these words.
//! - `--off`, as in `--off="walks.dive_share=0"`, tries those settings on every network instead.
//! - `--work` gives each run so much; 2e10 is about ten seconds on two cores.
//!
//! Runs stop by counted work, so the figures are the same on every machine.

mod mechanisms;
mod suite;
#[path = "../support/mod.rs"]
mod support;
mod trial;

use mechanisms::Mechanism;
use suite::Case;
use support::Outcome;
use trial::{Baseline, Effect};

fn main() -> Outcome {
    let cases = suite::suite()?;
    let mut baselines: Vec<_> = cases.iter().map(Baseline::new).collect();
    if let Some(off) = support::flag("off") {
        return on_every_network(&off, &mut baselines);
    }
    let only = support::flag("only").unwrap_or_default();
    support::header(
        "Mechanism | Network that misses it | Measure | With it | Without | Networks tried",
    );
    for mechanism in mechanisms::all() {
        if only.split(',').any(|words| mechanism.name.contains(words)) {
            judge(&mechanism, &mut baselines)?;
        }
    }
    Ok(())
}

/// Prints the first loss that is clear. Others that come near it go to standard error.
fn judge(mechanism: &Mechanism, baselines: &mut [Baseline<'_>]) -> Outcome {
    let is_likeliest = |case: &Case| case.name == mechanism.likeliest;
    let is_tried =
        |own: &&mut Baseline<'_>| is_likeliest(own.case) || (mechanism.applies)(own.case);
    let mut tried: Vec<_> = baselines.iter_mut().filter(is_tried).collect();
    tried.sort_by_key(|own| !is_likeliest(own.case));
    for (baseline, count) in tried.iter_mut().zip(1..) {
        let effects = baseline.effects_of(mechanism.off)?;
        let name = &baseline.case.name;
        eprintln!(
            "  {}, on {name}: {}",
            mechanism.name,
            effects.iter().map(Effect::to_string).collect::<Vec<_>>().join("; ")
        );
        if let Some(loss) = effects.iter().find(|effect| effect.is_clear_loss()) {
            let Effect { measure, with, without, .. } = loss;
            println!(
                "| {} | {name} | {measure} | {with:.3} | {without:.3} | {count} |",
                mechanism.name
            );
            return Ok(());
        }
    }
    println!("| {} | none | | | | {} |", mechanism.name, tried.len());
    Ok(())
}

fn on_every_network(off: &str, baselines: &mut [Baseline<'_>]) -> Outcome {
    for baseline in baselines {
        let effects: Vec<_> = baseline.effects_of(off)?.iter().map(Effect::to_string).collect();
        println!("{}: {}", baseline.case.name, effects.join("; "));
    }
    Ok(())
}
