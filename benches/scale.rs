//! How time and memory grow: with customers, products, periods and scenarios, with the size of the
//! files, and with threads.
//!
//! Usage: `cargo bench --features internals --bench scale -- [INSTANCE]`. The instance, by default
//! `instances/europe`, is the one on which the reports are timed. `--reading` stops after the files,
//! and `--growth` before the threads.

mod support;

use std::path::Path;

use loopfront::internals::{self, Size};
use loopfront::{Instance, Options};
use support::moves::Moves;
use support::{Outcome, mean, median, program, race, seconds};

fn main() -> Outcome {
    let folder = tempfile::tempdir()?;
    let has_flag = |flag: &str| support::arguments().iter().any(|word| word == flag);
    checking(folder.path())?;
    reading(folder.path())?;
    if has_flag("--reading") {
        return Ok(());
    }
    let usual = Size { customers: 100, sites: 44, products: 3, periods: 3 };
    tenfold(folder.path(), "customers", [usual, Size { customers: 1000, ..usual }])?;
    tenfold(folder.path(), "products", [10, 100].map(|products| Size { products, ..usual }))?;
    tenfold(folder.path(), "periods", [usual, Size { periods: 30, ..usual }])?;
    scenarios(folder.path(), usual)?;
    if has_flag("--growth") {
        return Ok(());
    }
    study(folder.path())?;
    reports(support::arguments().first().map_or("instances/europe", String::as_str))
}

fn tenfold(folder: &Path, what: &str, sizes: [Size; 2]) -> Outcome {
    let names = ["few", "many"].map(|count| format!("{count}-{what}"));
    for (size, name) in sizes.into_iter().zip(&names) {
        internals::geographic(size, 1)?.instance.save(folder.join(name))?;
    }
    growth(folder, &format!("Ten times the {what}"), [&names[0], &names[1]])
}

fn scenarios(folder: &Path, size: Size) -> Outcome {
    let instance = internals::geographic(size, 1)?.instance;
    let names = ["one-future", "twenty-futures"];
    names.iter().try_for_each(|name| instance.save(folder.join(name)))?;
    let rows: String = (81..=100).map(|percent| format!("S{percent},{percent}e-2\n")).collect();
    let table = format!("scenario,demand_factor\n{rows}");
    std::fs::write(folder.join(names[1]).join("scenarios.csv"), table)?;
    growth(folder, "Twenty scenarios", names)
}

/// The time of a re-solve, and the peak memory of a short run, on a network and on a larger one.
fn growth(folder: &Path, what: &str, names: [&str; 2]) -> Outcome {
    let mut cases = Vec::new();
    let mut peaks = Vec::new();
    for name in names {
        let instance = Instance::read(folder.join(name))?;
        let line = format!("explore {name} --out run --generations 2 --max-plans 20");
        peaks.push(support::peak_memory(&mut program(folder, &line))?);
        cases.push((Moves::along_front(internals::network(&instance), 5)?, instance));
    }
    let resolve = |(moves, instance): &(Vec<Moves>, Instance)| {
        let solves = moves.iter().flat_map(|moves| moves.route(internals::network(instance)));
        mean(&solves.filter_map(|(seconds, value)| value.and(Some(seconds))).collect::<Vec<_>>())
    };
    let rounds: Vec<Vec<_>> = (0..3).map(|_| cases.iter().map(resolve).collect()).collect();
    let [few, many] = [0, 1].map(|at| 1e3 * median(rounds.iter().map(|round| round[at]).collect()));
    println!(
        "{what}: a re-solve takes {few:.2} and {many:.2} ms: {:.1}×; peak memory is \
         {:.0} and {:.0} MiB: {:.1}×",
        many / few,
        peaks[0],
        peaks[1],
        peaks[1] / peaks[0]
    );
    Ok(())
}

fn reading(folder: &Path) -> Outcome {
    let mut lanes = Vec::new();
    for (name, customers) in [("once", 80), ("tenfold", 895)] {
        let instance =
            internals::mehrbod_sized([4, 2, 7, 20, customers, 20, 5, 3], 1, 2.0)?.instance;
        instance.save(folder.join(name))?;
        instance.save(folder.join(format!("{name}.xlsx")))?;
        lanes.push(internals::network(&instance).lanes.len());
    }
    for ending in ["", ".xlsx"] {
        let read =
            |name: &str| assert!(Instance::read(folder.join(format!("{name}{ending}"))).is_ok());
        let (large, small, ratio) = race(7, || read("tenfold"), || read("once"));
        println!(
            "Reading{ending} {} and {} lanes: {:.0} and {:.0} ms: {ratio:.1}×",
            lanes[0],
            lanes[1],
            1e3 * small,
            1e3 * large
        );
    }
    Ok(())
}

/// `check` on a usual network, and on ones with ten times the customers, periods or products.
fn checking(folder: &Path) -> Outcome {
    let usual = [("customers", 100), ("periods", 3), ("products", 50)];
    let generate = |name: &str, tenfold: &str| {
        let size = |(flag, count): (&str, usize)| {
            format!("--{flag} {}", if flag == tenfold { 10 * count } else { count })
        };
        let line = format!("generate geographic {} --out {name}", usual.map(size).join(" "));
        program(folder, &line).status()
    };
    let read = |name: &str| assert!(Instance::read(folder.join(name)).is_ok());
    let check = |name: &str| {
        let status = program(folder, &format!("check {name}")).status();
        assert!(status.is_ok_and(|status| status.success()));
    };
    generate("usual", "")?;
    for (name, count) in usual {
        generate(name, name)?;
        let (_, _, reading) = race(5, || read(name), || read("usual"));
        let (large, small, ratio) = race(3, || check(name), || check("usual"));
        println!(
            "With {count} and {} {name}, check takes {small:.2} and {large:.2} s: {ratio:.1}×; its \
             reading alone: {reading:.1}×",
            10 * count
        );
    }
    Ok(())
}

fn study(folder: &Path) -> Outcome {
    program(folder, "generate mehrbod --scenario 6 --out six").status()?;
    let on = |threads: usize| {
        _ = std::fs::remove_dir_all(folder.join("study"));
        assert!(
            program(folder, &format!("compare six --runs 30 --out study --threads {threads}"))
                .status()
                .is_ok_and(|status| status.success())
        );
    };
    let (one, two, ratio) = race(5, || on(1), || on(2));
    println!("A study of 60 runs on one and two threads: {one:.2} and {two:.2} s: {ratio:.2}×");
    Ok(())
}

fn reports(path: &str) -> Outcome {
    let instance = Instance::read(path)?;
    let (search, run) = seconds(|| loopfront::explore(&instance, &Options::default()));
    let run = run?;
    let time = median((0..5).map(|_| seconds(|| internals::page_size(&run)).0).collect());
    println!(
        "Reports take {time:.2} s, {:.1}% of a default search's {search:.1} s; the page has {:.2} \
         MB",
        100.0 * time / search,
        internals::page_size(&run) as f64 / 1e6
    );
    Ok(())
}
