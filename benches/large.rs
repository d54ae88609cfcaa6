//! Default runs on generated networks that are each large in another way.
//!
//! Usage: `cargo bench --features internals --bench large -- [--seed=N]`

mod support;

use std::path::Path;

use loopfront::internals;
use support::{Outcome, peak_memory, program, seconds};

/// Customers, sites, products and periods.
const SIZES: [[usize; 4]; 4] =
    [[300, 130, 20, 12], [100, 40, 300, 3], [500, 400, 3, 3], [10_000, 200, 3, 3]];

fn main() -> Outcome {
    let seed = support::flag("seed").unwrap_or("1".into());
    support::header(
        "Customers | Sites | Products | Periods | Took (s) | Plans | Certified gap (%) | Peak \
         memory (MiB) | Run folder (MB)",
    );
    for [customers, sites, products, periods] in SIZES {
        let folder = tempfile::tempdir()?;
        let folder = folder.path();
        let size = format!(
            "--customers {customers} --sites {sites} --products {products} --periods {periods}"
        );
        program(folder, &format!("generate geographic {size} --seed {seed} --out network"))
            .output()?;
        let (took, peak) =
            seconds(|| peak_memory(&mut program(folder, "explore network --out run")));
        let run = loopfront::Run::open(folder.join("run"))?;
        println!(
            "| {customers} | {sites} | {products} | {periods} | {took:.0} | {} | {:.2} | {:.0} | {:.0} |",
            run.plans().len(),
            100.0 * internals::mean_gap(&run),
            peak?,
            bytes(&folder.join("run"))? as f64 / 1e6
        );
    }
    Ok(())
}

fn bytes(path: &Path) -> Outcome<u64> {
    if path.is_file() {
        return Ok(path.metadata()?.len());
    }
    std::fs::read_dir(path)?.map(|entry| bytes(&entry?.path())).sum()
}
