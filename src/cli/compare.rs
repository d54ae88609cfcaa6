//! `loopfront compare`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;

use super::flags::{ReadFlags, SearchFlags};
use super::{Console, signals};
use crate::error::{Error, Result};
use crate::input::{Instance, fingerprint, read_points};
use crate::model::Network;
use crate::report::study as report;
use crate::report::text::counted;
use crate::run::Destination;
use crate::solve::{Algorithm, Footprint, Options, ensure_feasible, ensure_supported};
use crate::study::{Analysis, Contender, Outside, Shard, Store, Study, Subject, run_missing};

const MOST_RUNS: usize = 1_000_000;

/// Run algorithms many times on equal budgets, and test their differences
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront compare instances/europe --algorithms spga,ipga --runs 10 --out output/study
  loopfront compare instances/wang-hsu --algorithms stga --vary population=50,100 --out \
                        output/sweep
  loopfront compare instances/europe --algorithms guided,nsga2 --time-limit 2 --shard 1/4 --out \
                        output/long")]
pub struct Compare {
    /// Folders of CSV tables, or workbooks
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<PathBuf>,
    /// The folder to write. Runs that it already holds are not repeated
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The methods, with commas between them
    #[arg(
        long,
        value_enum,
        value_name = "NAMES",
        value_delimiter = ',',
        default_value = "spga,ipga"
    )]
    algorithms: Vec<Algorithm>,
    /// Runs of each algorithm on each instance, with seeds counting up from --seed
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    runs: u32,
    /// Try each value of a parameter, such as population=100,200 or decoder=reuse,routed. Repeat it for a grid
    #[arg(long, value_name = "NAME=VALUES")]
    vary: Vec<String>,
    /// Add another tool's front, from a CSV file of cost and delay
    #[arg(long, value_name = "NAME=FILE")]
    front: Vec<String>,
    /// Run only this part of the study, for `loopfront merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    figures: FigureFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Args, Clone, Copy)]
pub struct FigureFlags {
    /// Leave the titles off the charts, for a paper that has its own captions
    #[arg(long)]
    no_titles: bool,
}

impl Compare {
    pub fn run(self, console: &Console) -> Result<()> {
        let algorithms = self.contenders()?;
        let instances = self
            .instances
            .iter()
            .map(|path| self.reading.read(path, console))
            .collect::<Result<Vec<_>>>()?;
        let study = Study {
            format_version: Study::FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            instances: self.subjects(&instances)?,
            seeds: (0..self.runs).map(|run| self.search.seed.wrapping_add(run.into())).collect(),
            fronts: self.front.iter().map(|given| self.outside(given)).collect::<Result<_>>()?,
            algorithms,
        };
        let networks: Vec<_> = instances.into_iter().map(|instance| instance.network).collect();
        let mut threads = self.search.threads.unwrap_or_else(rayon::current_num_threads);
        for (network, path) in networks.iter().zip(&self.instances) {
            threads =
                runs_side_by_side(network, &study, threads).map_err(|error| error.about(path))?;
        }
        let store = Store::at(&self.out);
        let earlier = store.finished_study().map(|earlier| earlier.program_version);
        if let Some(version) = earlier.filter(|version| *version != study.program_version) {
            console.note(format!(
                "{} holds a study by loopfront {version}, whose algorithms differ, so its runs are \
                 made anew. To keep them, stop now and use `loopfront merge` or another --out.",
                self.out.display()
            ));
        }
        let destination = match self.shard {
            Some(shard) => store.enrol(shard, &study).map(|()| None)?,
            None => Some(report::prepare(&self.out, &study)?),
        };

        let (jobs, interrupt) =
            (self.shard.unwrap_or(Shard::WHOLE).jobs(&study), signals::interrupt());
        let (bar, counts) =
            (console.progress(jobs.len() as u64), [(); 2].map(|()| AtomicUsize::new(0)));
        run_missing(jobs, &networks, &store, threads, &interrupt, &|job, is_new| {
            counts[usize::from(is_new)].fetch_add(job.options.is_some().into(), Ordering::Relaxed);
            bar.inc(1);
        })?;
        bar.finish_and_clear();
        let [skipped, new] = counts.map(AtomicUsize::into_inner);
        if interrupt.load(Ordering::Relaxed) {
            return Err(Error::Failed(format!(
                "interrupted, with {} saved. The same command goes on from there.",
                counted(skipped + new, "run")
            )));
        }
        console.say(format!("Made {}, and skipped {skipped} saved earlier.", counted(new, "run")));
        console.json(|| {
            let out = self.out.to_string_lossy();
            serde_json::json!({ "runs_made": new, "runs_skipped": skipped, "out": out })
        });
        destination.map_or(Ok(()), |destination| {
            conclude(&study, &self.out, &destination, self.figures, console)
        })
    }

    /// Each algorithm with each setting of the grid.
    fn contenders(&self) -> Result<Vec<Contender>> {
        let mut contenders = Vec::new();
        for &algorithm in &self.algorithms {
            let contender =
                Contender { setting: String::new(), options: self.search.options(algorithm)? };
            contenders.extend((!contenders.contains(&contender)).then_some(contender));
        }
        for varied in &self.vary {
            let (name, values) = varied.split_once('=').ok_or_else(|| {
                Error::Input(format!(
                    "--vary {varied} has no values. Write it as population=100,200."
                ))
            })?;
            let mut grid = Vec::new();
            for (contender, value) in contenders
                .iter()
                .flat_map(|contender| values.split(',').map(move |value| (contender, value.trim())))
            {
                let mut options = contender.options.clone();
                options.set(name, value)?;
                grid.push(Contender {
                    setting: format!("{} {name}={value}", contender.setting).trim_start().into(),
                    options,
                });
                if grid.len() * self.runs as usize * self.instances.len() > MOST_RUNS {
                    return Err(Error::Input(format!(
                        "this study has over {MOST_RUNS} runs. Vary fewer values."
                    )));
                }
            }
            contenders = grid;
        }
        // How a study is spread over threads and seeds is no part of what an algorithm is.
        for Contender { options, .. } in &mut contenders {
            *options = Options { threads: None, seed: 0, ..options.recorded() };
        }
        Ok(contenders)
    }

    fn subjects(&self, instances: &[Instance]) -> Result<Vec<Subject>> {
        let names = super::flags::distinct_names(&self.instances);
        let subject = |(instance, name): (&Instance, String)| {
            let settings = &instance.network.settings;
            Ok(Subject {
                name,
                hash: fingerprint(&instance.files()?),
                currency: settings.currency.clone(),
                time_unit: settings.time_unit.clone(),
                co2_unit: settings.co2_unit.clone(),
            })
        };
        instances.iter().zip(names).map(subject).collect()
    }

    fn outside(&self, given: &str) -> Result<Outside> {
        let parts = given.split_once('=').filter(|(name, _)| !name.is_empty());
        let (name, file) = parts.ok_or_else(|| {
            Error::Input(format!(
                "--front {given} needs a name and a file. Write it as cplex=front.csv."
            ))
        })?;
        if self.instances.len() > 1 {
            return Err(Error::Input(
                "a --front belongs to one instance. Compare that instance by itself.".into(),
            ));
        }
        Ok(Outside {
            name: name.into(),
            points: read_points(Path::new(file), &self.reading.reading()?)?,
        })
    }
}

/// Refuses a network that some algorithm cannot take, and gives how many of the wanted runs fit in
/// memory at once.
fn runs_side_by_side(network: &Network, study: &Study, wanted: usize) -> Result<usize> {
    let mut options = study.algorithms.iter().map(|contender| &contender.options);
    options.clone().try_for_each(|options| ensure_supported(network, options))?;
    let runs = if options.any(Options::routes_exactly) {
        Footprint::of(network).runs(wanted)?
    } else {
        wanted
    };
    ensure_feasible(network).map(|()| runs)
}

/// Analyses a finished study, writes its tables and charts, and says what it shows.
pub fn conclude(
    study: &Study,
    folder: &Path,
    destination: &Destination,
    figures: FigureFlags,
    console: &Console,
) -> Result<()> {
    let analysis = Analysis::new(study, &Store::at(folder))?;
    console.tell_of(report::save(&analysis, destination, !figures.no_titles)?);
    for arena in analysis.arenas.iter().filter(|arena| arena.is_lp_cut_short) {
        console.note(format!(
            "the LP bound of {} needs more than the time limit, so it is left blank.",
            arena.subject.name
        ));
    }
    console.say(format!("\n{}\n", report::overview(&analysis)));
    report::verdicts(&analysis).iter().for_each(|sentence| console.say(sentence));
    console.say(format!("Wrote {}", folder.display()));
    Ok(())
}
