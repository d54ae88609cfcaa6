//! The papers' experiments, through `generate` and `compare`, as the tables of `docs/papers.md`.
//!
//! Usage: `cargo bench --features internals,highs --bench papers -- [EXPERIMENT...]`

mod behmanesh;
mod mehrbod;
mod study;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use study::{Study, generate, least};
use support::{Outcome, header};

type Experiment = fn(&Path) -> Outcome;

const EXPERIMENTS: [(&str, Experiment); 6] = [
    ("mehrbod", mehrbod::decoders),
    ("wang-hsu", wang_hsu),
    ("memetic", behmanesh::errors),
    ("mutation", behmanesh::mutation),
    ("parameters", behmanesh::parameters),
    ("equal-time", equal_time),
];

fn main() -> Outcome {
    let wanted = support::arguments();
    for (name, experiment) in EXPERIMENTS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}\n");
            experiment(tempfile::tempdir()?.path())?;
        }
    }
    Ok(())
}

/// Their Table 6: a population of 100 throughout, against one that grows with the problem.
fn wang_hsu(folder: &Path) -> Outcome {
    const BEST_PUBLISHED: [f64; 5] = [29_848.0, 58_306.0, 114_803.0, 231_120.0, 463_956.0];
    /// The least and the mean cost of their GA, with each population.
    const PUBLISHED: [[f64; 4]; 5] = [
        [29_848.0, 29_966.8, 29_848.0, 29_986.1],
        [58_368.0, 58_999.6, 58_368.0, 58_831.9],
        [115_866.0, 117_524.9, 114_926.0, 116_184.9],
        [235_309.0, 237_820.0, 233_546.0, 236_940.0],
        [469_089.0, 470_310.0, 463_956.0, 466_776.0],
    ];
    header(
        "Problem | Best published | Population 100: best, mean (%) | The paper | Other population \
         | Best, mean (%) | The paper | Time against 100",
    );
    for (at, population) in [50, 100, 200, 400, 400].into_iter().enumerate() {
        let name = generate(folder, "wang-hsu", at + 1, 1, None)?;
        let study = |size| {
            Study::new(folder, &format!("{name} --algorithms stga --runs 30 --population {size}"))
        };
        let [fixed, other] = [study(100)?, study(population)?];
        let over = |costs: [f64; 2]| {
            costs
                .map(|cost| format!("{:+.2}", 100.0 * (cost / BEST_PUBLISHED[at] - 1.0)))
                .join(", ")
        };
        let own = |study: &Study| {
            over([least(&study.values("stga", "least_cost")), study.mean("stga", "least_cost")])
        };
        let [a, b, c, d] = PUBLISHED[at];
        println!(
            "| {} | {} | {} | {} | {population} | {} | {} | {:.1}× |",
            at + 1,
            BEST_PUBLISHED[at],
            own(&fixed),
            over([a, b]),
            own(&other),
            over([c, d]),
            other.mean("stga", "seconds") / fixed.mean("stga", "seconds")
        );
    }
    Ok(())
}

fn equal_time(folder: &Path) -> Outcome {
    const COLUMNS: [&str; 8] =
        ["guided", "spga", "spga routed", "ipga", "nsga2", "stga", "memetic", "path-ga"];
    header(&format!("Instance | {}", COLUMNS.join(" | ")));
    let cases = [
        ("mehrbod", 5, ""),
        ("mehrbod", 10, ""),
        ("wang-hsu", 4, ",stga"),
        ("behmanesh", 8, ",memetic,path-ga"),
    ];
    for (kind, number, own) in cases {
        let name = generate(folder, kind, number, 1, None)?;
        let study = |flags: &str| {
            Study::new(folder, &format!("{name} --runs 5 --time-limit 1 --algorithms {flags}"))
        };
        let all = study(&format!("guided,spga,ipga,nsga2{own}"))?;
        let routed = study("spga --decoder routed")?;
        let costs = COLUMNS.map(|column| match column {
            "spga routed" => routed.values("spga", "least_cost"),
            _ => all.values(column, "least_cost"),
        });
        let best = least(&costs.concat());
        let cell = |costs: Vec<f64>| match costs.is_empty() {
            true => String::new(),
            false => format!("{:.1}", 100.0 * (support::mean(&costs) / best - 1.0)),
        };
        println!("| {kind} {number} | {} |", costs.map(cell).join(" | "));
    }
    Ok(())
}
