//! Sites that the program places, against a candidate at every customer, and among 5,000 customers.
//!
//! Usage: `cargo bench --features internals --bench siting -- [FOLDER [NAME-START...]] [--seeds=N]
//! [--ablation=yes]`. Each instance's DCs are replaced by as many with their mean figures. It needs
//! lanes by `rates`, and only `sites` and `hybrids` may name its DCs. The hybrids are dropped.

mod support;

use std::collections::BTreeMap;
use std::path::Path;

use loopfront::{Family, Instance, Options, Run, Wish, internals};
use support::{Outcome, mean, median};

type Row = BTreeMap<String, String>;

const SECONDS: f64 = 30.0;
const RIVALS_SECONDS: f64 = 60.0;
const LIMITS: u32 = 9;
const LARGE: Family = Family::Geographic { customers: 5000, sites: 60, products: 1, periods: 1 };
const LARGE_NEW_SITES: usize = 20;
const LARGE_SECONDS: &str = "120";
const FIGURES: &str = "capacity open_cost operating_cost unit_cost expansion_size expansion_cost";
/// Each with the parameters that switch it off.
const MECHANISMS: [(&str, &str); 2] = [
    ("moving sites", r#"{"siting": {"moves_sites": false}}"#),
    ("sharing places", r#"{"siting": {"first_tolerance": 0, "least_tolerance": 0}}"#),
];

/// An instance's sites.
struct Sites {
    customers: Vec<Row>,
    /// All but the DCs.
    kept: Vec<Row>,
    /// With the mean figures, and no place.
    depot: Row,
    depots: usize,
}

fn with(row: &Row, cells: &[(&str, &str)]) -> Row {
    row.clone().into_iter().chain(cells.iter().map(|own| (own.0.into(), own.1.into()))).collect()
}

impl Sites {
    fn of(instance: &Instance) -> Outcome<Self> {
        let files = instance.files()?;
        let (_, bytes) =
            files.iter().find(|own| own.0 == "sites.csv").ok_or("there are no sites")?;
        let rows: Vec<Row> =
            csv::Reader::from_reader(&bytes[..]).deserialize().collect::<Result<_, _>>()?;
        let (depots, kept): (Vec<_>, Vec<_>) =
            rows.into_iter().partition(|row| row["role"] == "distribution");
        let first = depots.first().ok_or("there are no DCs")?;
        let mut depot =
            with(first, &[("site", "DC"), ("latitude", ""), ("longitude", ""), ("status", "")]);
        for (column, cell) in
            depot.iter_mut().filter(|own| FIGURES.split(' ').any(|name| name == own.0))
        {
            let figures: Option<Vec<f64>> =
                depots.iter().map(|row| row[column].parse().ok()).collect();
            *cell = figures.map_or(String::new(), |own| mean(&own).to_string());
        }
        let customers = kept.iter().filter(|row| row["role"] == "customer").cloned().collect();
        Ok(Self { customers, kept, depot, depots: depots.len() })
    }

    /// Writes the instance with other DCs, of which at most so many are open.
    fn write(&self, instance: &Instance, depots: &[Row], most: usize, folder: &Path) -> Outcome {
        std::fs::create_dir_all(folder)?;
        for (name, bytes) in instance.files()?.into_iter().filter(|own| own.0 != "hybrids.csv") {
            std::fs::write(folder.join(name), bytes)?;
        }
        std::fs::write(
            folder.join("site_counts.csv"),
            format!("group,max\ndistribution,{most}\n"),
        )?;
        let mut writer = csv::Writer::from_path(folder.join("sites.csv"))?;
        let columns = || depots[0].keys();
        writer.write_record(columns())?;
        for row in self.kept.iter().chain(depots) {
            writer
                .write_record(columns().map(|column| row.get(column).map_or("", String::as_str)))?;
        }
        Ok(writer.flush()?)
    }

    fn write_anywhere(&self, instance: &Instance, most: usize, folder: &Path) -> Outcome {
        self.write(instance, &[with(&self.depot, &[("anywhere", &most.to_string())])], most, folder)
    }

    fn write_at_customers(&self, instance: &Instance, folder: &Path) -> Outcome {
        let depot = |customer: &Row| {
            let name = format!("DC {}", customer["site"]);
            let place = ["latitude", "longitude"].map(|column| (column, customer[column].as_str()));
            with(&with(&self.depot, &place), &[("site", &name)])
        };
        self.write(
            instance,
            &self.customers.iter().map(depot).collect::<Vec<_>>(),
            self.depots,
            folder,
        )
    }
}

fn explore(folder: &Path, seconds: f64, seed: u64, parameters: &str) -> Outcome<Run> {
    let mut options = Options::default();
    options.time_limit = Some(seconds);
    options.seed = seed;
    let options = internals::with_parameters(&options, serde_json::from_str(parameters)?);
    Ok(loopfront::explore(&Instance::read(folder)?, &options)?)
}

/// In percent, at even limits from the rival's cheapest plan to its fastest.
fn gaps(run: &Run, rival: &Run) -> Vec<f64> {
    let plans = rival.plans();
    let [slowest, fastest] = [0, plans.len() - 1].map(|at| plans[at].delay());
    let gap = |step: u32| {
        let limit = fastest + (slowest - fastest) * f64::from(step) / f64::from(LIMITS - 1);
        let [own, other] =
            [run, rival].map(|own| internals::cost_for(own, Wish::MaxDelay(limit + 1e-6)));
        100.0 * (own / other - 1.0)
    };
    (0..LIMITS).rev().map(gap).collect()
}

fn against_customers(name: &str, instance: &Instance, seeds: u64, scratch: &Path) -> Outcome {
    let sites = Sites::of(instance)?;
    let [free, fixed] = ["free", "fixed"].map(|own| scratch.join(name).join(own));
    sites.write_anywhere(instance, sites.depots, &free)?;
    sites.write_at_customers(instance, &fixed)?;
    let rivals = (1..=seeds).map(|seed| explore(&fixed, RIVALS_SECONDS, seed, "{}"));
    let rivals = rivals.collect::<Outcome<Vec<_>>>()?;
    let ablated = MECHANISMS.into_iter().filter(|_| support::flag("ablation").is_some());
    for (without, parameters) in [("", "{}")].into_iter().chain(ablated) {
        let mut by_seed = Vec::new();
        for (seed, rival) in (1..).zip(&rivals) {
            by_seed.push(gaps(&explore(&free, SECONDS, seed, parameters)?, rival));
        }
        let at_limit = |limit: usize| median(by_seed.iter().map(|gaps| gaps[limit]).collect());
        let medians: Vec<_> = (0..LIMITS as usize).map(at_limit).collect();
        let cells: Vec<_> = medians.iter().map(|gap| format!("{gap:+.2}")).collect();
        let worst = by_seed.iter().flatten().copied().fold(f64::NAN, f64::max);
        println!(
            "| {name} | {without} | {} | {:+.2} | {worst:+.2} |",
            cells.join(", "),
            mean(&medians)
        );
    }
    Ok(())
}

fn large(scratch: &Path) -> Outcome {
    let instance = Instance::generate(LARGE, 1)?;
    let mut sites = Sites::of(&instance)?;
    // Fewer sites must hold as much as all did.
    for column in ["capacity", "expansion_size"] {
        let scaled =
            sites.depot[column].parse::<f64>()? * sites.depots as f64 / LARGE_NEW_SITES as f64;
        sites.depot.insert(column.into(), scaled.to_string());
    }
    sites.write_anywhere(&instance, LARGE_NEW_SITES, &scratch.join("large"))?;
    let line = format!("explore large --out run --quiet --time-limit {LARGE_SECONDS}");
    let (seconds, mebibytes) =
        support::seconds(|| support::peak_memory(&mut support::program(scratch, &line)));
    let run = Run::open(scratch.join("run"))?;
    support::header("Network | Took (s) | Plans | Certified gap (%) | Peak memory (MiB)");
    let gap = 100.0 * internals::mean_gap(&run);
    println!(
        "| 5,000 customers | {seconds:.0} | {} | {gap:.2} | {:.0} |",
        run.plans().len(),
        mebibytes?
    );
    Ok(())
}

fn main() -> Outcome {
    let seeds: u64 = support::flag("seeds").map_or(Ok(3), |count| count.parse())?;
    let scratch = tempfile::tempdir()?;
    support::header(
        "Instance | Without | Gap at each limit (%) | Mean (%) | Worst limit and seed (%)",
    );
    for (name, path) in support::instances()? {
        let instance = Instance::read(path)?;
        if instance.files()?.iter().any(|own| own.0 == "rates.csv") {
            against_customers(&name, &instance, seeds, scratch.path())?;
        }
    }
    println!();
    large(scratch.path())
}
