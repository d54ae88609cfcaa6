//! The papers' experiments, through `generate` and `compare`, as the tables of `docs/papers.md`.
//!
//! Usage: `cargo bench --features internals --bench papers -- [EXPERIMENT...]`

mod support;

use std::collections::HashMap;
use std::path::Path;

use support::{Outcome, header, mean, median, program};

type Row = HashMap<String, String>;
type Experiment = fn(&Path) -> Outcome;

const EXPERIMENTS: [(&str, Experiment); 5] = [
    ("mehrbod", mehrbod),
    ("wang-hsu", wang_hsu),
    ("memetic", memetic),
    ("parameters", parameters),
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

fn run(folder: &Path, line: &str) -> Outcome {
    let status = program(folder, &format!("{line} --quiet")).status()?;
    if status.success() { Ok(()) } else { Err(format!("`{line}` ended with {status}").into()) }
}

/// Generates an instance, and gives its name.
fn generate(folder: &Path, kind: &str, number: usize, seed: u64) -> Outcome<String> {
    let (name, flag) =
        (format!("{kind}-{number}-{seed}"), if kind == "mehrbod" { "scenario" } else { "problem" });
    run(folder, &format!("generate {kind} --{flag} {number} --seed {seed} --out {name}"))?;
    Ok(name)
}

struct Study {
    runs: Vec<Row>,
    tests: Vec<Row>,
    scales: Vec<Row>,
}

impl Study {
    fn new(folder: &Path, arguments: &str) -> Outcome<Self> {
        run(folder, &format!("compare {arguments} --out study"))?;
        let rows = |name: &str| {
            csv::Reader::from_path(folder.join("study").join(name))?
                .into_deserialize()
                .collect::<Result<Vec<Row>, _>>()
        };
        let study = Self {
            runs: rows("runs.csv")?,
            tests: rows("tests.csv")?,
            scales: rows("normalisation.csv")?,
        };
        std::fs::remove_dir_all(folder.join("study"))?;
        Ok(study)
    }

    /// A measure of the runs whose algorithm or setting has this name.
    fn values(&self, name: &str, measure: &str) -> Vec<f64> {
        let own = self.runs.iter().filter(|run| run["algorithm"] == name || run["setting"] == name);
        own.map(|run| run[measure].parse().unwrap_or(f64::NAN)).collect()
    }

    fn mean(&self, name: &str, measure: &str) -> f64 {
        mean(&self.values(name, measure))
    }

    /// On how many instances one algorithm is significantly better than another.
    fn wins(&self, winner: &str, loser: &str, measure: &str) -> usize {
        let is_win = |test: &&Row| {
            test["metric"] == measure
                && test["better"] == winner
                && (test["first"] == loser || test["second"] == loser)
        };
        self.tests.iter().filter(is_win).count()
    }
}

fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// The least cost that the default engine finds in two seconds.
fn best_known(folder: &Path, name: &str) -> Outcome<f64> {
    let instance = loopfront::Instance::read(folder.join(name))?;
    let mut options = loopfront::Options::default();
    options.time_limit = Some(2.0);
    Ok(loopfront::explore(&instance, &options)?.plans()[0].cost())
}

fn mehrbod(folder: &Path) -> Outcome {
    header(
        "Scenario | Hypervolume: spga | ipga | nsga2 | spga wins–losses against ipga | against \
         nsga2 | Over LP bound (%): spga | ipga | guided",
    );
    for scenario in 1..=10 {
        let names = (1..=5).map(|seed| generate(folder, "mehrbod", scenario, seed));
        let names = names.collect::<Outcome<Vec<_>>>()?.join(" ");
        let study = Study::new(folder, &format!("{names} --algorithms spga,ipga,nsga2 --runs 10"))?;
        let guided_gap = |row: &Row| -> Outcome<f64> {
            let bound: f64 = row["lp_bound"].parse()?;
            Ok(100.0 * (best_known(folder, &row["instance"])? / bound - 1.0))
        };
        let guided = mean(&study.scales.iter().map(guided_gap).collect::<Outcome<Vec<_>>>()?);
        let volumes =
            ["spga", "ipga", "nsga2"].map(|name| format!("{:.2}", study.mean(name, "hypervolume")));
        let scores = ["ipga", "nsga2"].map(|rival| {
            format!(
                "{}–{}",
                study.wins("spga", rival, "hypervolume"),
                study.wins(rival, "spga", "hypervolume")
            )
        });
        let [spga, ipga] = ["spga", "ipga"].map(|name| study.mean(name, "lp_gap_percent"));
        let cells = [&volumes[..], &scores].concat().join(" | ");
        println!("| {scenario} | {cells} | {spga:.1} | {ipga:.1} | {guided:.1} |");
    }
    Ok(())
}

fn wang_hsu(folder: &Path) -> Outcome {
    header("Problem | The paper's best | stga: best of 30 | median | seconds a run | guided");
    for (problem, published) in (1..).zip([29_848, 58_306, 114_803, 231_120, 463_956]) {
        let name = generate(folder, "wang-hsu", problem, 1)?;
        let study = Study::new(folder, &format!("{name} --algorithms stga --runs 30"))?;
        let (costs, seconds) = (study.values("stga", "least_cost"), study.mean("stga", "seconds"));
        let (best, guided) = (least(&costs), best_known(folder, &name)?);
        println!(
            "| {problem} | {published} | {best:.0} | {:.0} | {seconds:.3} | {guided:.0} |",
            median(costs)
        );
    }
    Ok(())
}

fn memetic(folder: &Path) -> Outcome {
    header(
        "Problem | memetic over guided (%) | path-ga over memetic (%): population 100 | 200 | 300 \
         | Seconds: memetic | path-ga 100",
    );
    let mut excesses = Vec::new();
    for problem in 1..=12 {
        let name = generate(folder, "behmanesh", problem, 1)?;
        let study = |flags| {
            Study::new(folder, &format!("{name} --runs 10 --generations 200 --algorithms {flags}"))
        };
        let (local, plain) =
            (study("memetic --population 100")?, study("path-ga --vary population=100,200,300")?);
        let cost = local.mean("memetic", "least_cost");
        let excess = [100, 200, 300].map(|size| {
            100.0 * (plain.mean(&format!("population={size}"), "least_cost") / cost - 1.0)
        });
        println!(
            "| {problem} | {:.1} | {} | {:.3} | {:.3} |",
            100.0 * (cost / best_known(folder, &name)? - 1.0),
            excess.map(|excess| format!("{excess:+.1}")).join(" | "),
            local.mean("memetic", "seconds"),
            plain.mean("population=100", "seconds")
        );
        excesses.push(excess);
    }
    let means = [0, 1, 2]
        .map(|at| format!("{:+.1}", mean(&excesses.iter().map(|row| row[at]).collect::<Vec<_>>())));
    println!("| Mean | | {} | | |", means.join(" | "));
    Ok(())
}

fn parameters(folder: &Path) -> Outcome {
    header("Parameter | Values | Cost over the best run (%) | Milliseconds a run");
    let names = (1..=6).map(|problem| generate(folder, "behmanesh", problem, 1));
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

fn equal_time(folder: &Path) -> Outcome {
    const ALL: [&str; 7] = ["guided", "spga", "ipga", "nsga2", "stga", "memetic", "path-ga"];
    header(&format!("Instance | {}", ALL.join(" | ")));
    let cases: [(_, _, &[&str]); 4] = [
        ("mehrbod", 5, &[]),
        ("mehrbod", 10, &[]),
        ("wang-hsu", 4, &["stga"]),
        ("behmanesh", 8, &["memetic", "path-ga"]),
    ];
    for (kind, number, own) in cases {
        let (name, algorithms) = (generate(folder, kind, number, 1)?, [&ALL[..4], own].concat());
        let study = Study::new(
            folder,
            &format!("{name} --algorithms {} --runs 10 --time-limit 1", algorithms.join(",")),
        )?;
        let cell =
            |name: &str| match (algorithms.contains(&name), study.mean(name, "error_percent")) {
                (false, _) => String::new(),
                (true, error) if own.is_empty() => {
                    format!("{error:.1} ({:.2})", study.mean(name, "hypervolume"))
                }
                (true, error) => format!("{error:.1}"),
            };
        println!("| {kind} {number} | {} |", ALL.map(cell).join(" | "));
    }
    Ok(())
}
