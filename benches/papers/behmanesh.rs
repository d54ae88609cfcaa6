//! The memetic algorithm: against optima, against its GA, and under other parameters.

use std::path::Path;

use loopfront::{Algorithm, Instance, Options};

use crate::study::{Study, draws, generate, least};
use crate::support::{Outcome, header, mean};

/// The mean errors of the first paper on problems 1–6, from its Tables 3 and 4.
const PUBLISHED_ERRORS: [f64; 6] = [0.0, 2.9, 1.5, 5.6, 11.6, 4.0];
const RUNS_PER_DRAW: usize = 4;
const HIGHS_SECONDS: f64 = 10.0;

/// The least cost that `exact` finds, and whether HiGHS proves it.
fn best_known(instance: &Path) -> Outcome<(f64, bool)> {
    let mut options = Options::default();
    options.algorithm = Algorithm::Exact;
    options.time_limit = Some(HIGHS_SECONDS);
    let run = loopfront::explore(&Instance::read(instance)?, &options)?;
    let plan = &run.plans()[0];
    Ok((plan.cost(), plan.bound().is_some_and(|bound| bound >= plan.cost() * (1.0 - 1e-6))))
}

pub fn errors(folder: &Path) -> Outcome {
    header("Problem | Optima proven, of 5 | Mean error (%) | Best run (%) | The paper's mean (%)");
    for problem in 1..=12 {
        let (mut means, mut bests, mut proven) = (Vec::new(), Vec::new(), 0);
        let names = draws(folder, "behmanesh", problem, None)?;
        let flags = format!("--algorithms memetic --runs {RUNS_PER_DRAW}");
        let study = Study::new(folder, &format!("{} {flags}", names.join(" ")))?;
        let costs = study.values("memetic", "least_cost");
        for (name, costs) in names.iter().zip(costs.chunks(RUNS_PER_DRAW)) {
            let (best, is_proven) = best_known(&folder.join(name))?;
            means.push(100.0 * (mean(costs) / best - 1.0));
            bests.push(100.0 * (least(costs) / best - 1.0));
            proven += usize::from(is_proven);
        }
        let published = PUBLISHED_ERRORS.get(problem - 1).map(|error| format!("{error:.1}"));
        println!(
            "| {problem} | {proven} | {:.1} | {:.1} | {} |",
            mean(&means),
            mean(&bests),
            published.unwrap_or_default()
        );
    }
    Ok(())
}

pub fn mutation(folder: &Path) -> Outcome {
    const RIVALS: [(usize, f64); 4] = [(100, 0.2), (200, 0.2), (300, 0.2), (100, 0.02)];
    header(
        "Problems | Population 100 | 200 | 300 | 100, mutation 0.02 | Time of memetic against 100",
    );
    for problems in [1..=3, 4..=7, 8..=12] {
        let mut columns = [(); RIVALS.len() + 1].map(|()| Vec::new());
        for problem in problems.clone() {
            let names = draws(folder, "behmanesh", problem, None)?.join(" ");
            let runs = if problem < 8 { RUNS_PER_DRAW } else { 1 };
            let study = |flags: String| {
                let common = format!("--runs {runs} --generations 200 --crossover 0.4");
                Study::new(folder, &format!("{names} {common} --algorithms {flags}"))
            };
            let local = study("memetic --population 100".into())?;
            for (at, (size, rate)) in RIVALS.into_iter().enumerate() {
                let plain = study(format!("path-ga --population {size} --mutation {rate}"))?;
                let ratio =
                    |measure| plain.mean("path-ga", measure) / local.mean("memetic", measure);
                columns[at].push(100.0 * (ratio("least_cost") - 1.0));
                columns[RIVALS.len()].extend((at == 0).then(|| 1.0 / ratio("seconds")));
            }
        }
        let [excesses @ .., time] = columns.map(|column| mean(&column));
        let excesses = excesses.map(|excess| format!("{excess:+.1}")).join(" | ");
        println!("| {}–{} | {excesses} | {time:.1}× |", problems.start(), problems.end());
    }
    Ok(())
}

pub fn parameters(folder: &Path) -> Outcome {
    header("Parameter | Values | Cost over the best run (%) | Milliseconds a run");
    let names = (1..=6).map(|problem| generate(folder, "behmanesh", problem, 1, None));
    let names = names.collect::<Outcome<Vec<_>>>()?.join(" ");
    let sweeps = [
        ("stall", "5,10,20,40"),
        ("population", "40,60,100,200"),
        ("local-steps", "2,8,16,32"),
        ("crossover", "0.3,0.5,0.7"),
    ];
    for (parameter, values) in sweeps {
        let study = Study::new(
            folder,
            &format!("{names} --algorithms memetic --runs 20 --vary {parameter}={values}"),
        )?;
        let list = |measure: &str, scale: f64| {
            let cell = |value| {
                format!("{:.1}", scale * study.mean(&format!("{parameter}={value}"), measure))
            };
            values.split(',').map(cell).collect::<Vec<_>>().join(", ")
        };
        let values = values.replace(',', ", ");
        println!(
            "| {parameter} | {values} | {} | {} |",
            list("error_percent", 1.0),
            list("seconds", 1e3)
        );
    }
    Ok(())
}
