//! The tuned priority decoder against the textbook one, and SPGA on two threads against one.

mod support;

use std::hint::black_box;

use loopfront::Watch;
use loopfront::internals::{self, Chromosome, Decoder, Encoding, Network, Tables, Textbook};
use loopfront::{Algorithm, Options};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

fn main() -> support::Outcome {
    let instance = internals::mehrbod(10, 1, 2.0)?.instance;
    let network = internals::network(&instance);
    for reuses in [true, false] {
        decoders(network, Encoding::Straight, reuses);
        decoders(network, Encoding::Initial, reuses);
    }
    let on = |threads| {
        let mut options = Options::default();
        (options.algorithm, options.threads) = (Algorithm::Spga, Some(threads));
        options.tuning.generations = Some(400);
        move || assert!(internals::solve(network, &options, Watch::default()).is_ok())
    };
    let (one, two, ratio) = support::race(7, on(1), on(2));
    println!("SPGA, 400 generations: one thread {one:.3} s, two {two:.3} s: {ratio:.2}×");
    Ok(())
}

fn decoders(network: &Network, encoding: Encoding, reuses: bool) {
    let tables = Tables::new(network, encoding, Default::default());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let chromosomes: Vec<_> =
        (0..100).map(|_| Chromosome::random(&tables.layout, &mut random)).collect();
    let textbook = Textbook::new(network, &tables.layout, reuses);
    let mut tuned = Decoder::new(&tables, reuses);
    for genes in &chromosomes {
        for (block, wanted) in network.blocks().zip(textbook.decode(genes)) {
            tuned.decode(genes, block);
            tuned.account(block, &mut Default::default());
            let mut pairs = tuned.flows().zip(&wanted);
            let agree = pairs.all(|(own, its)| own.0 == its.0 && (own.1 - its.1).abs() < 1e-8);
            assert!(agree && tuned.flows().count() == wanted.len(), "the decoders differ");
        }
    }
    let (slow, fast, ratio) = support::race(
        7,
        || chromosomes.iter().for_each(|genes| _ = black_box(textbook.decode(genes))),
        || chromosomes.iter().for_each(|genes| _ = black_box(tuned.score(&mut genes.clone()))),
    );
    let name = if reuses { "reuse" } else { "independent" };
    println!(
        "{encoding:?}, {name}: textbook {:.0} µs, tuned {:.0} µs a chromosome: {ratio:.1}×",
        slow * 1e4,
        fast * 1e4
    );
}
