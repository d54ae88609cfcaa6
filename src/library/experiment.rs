//! A study: from what to compare, to its tables and charts.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use serde_json::json;

use super::Summary;
use super::given_front::GivenFront;
use crate::diagnose::{ensure_bounded, ensure_feasible};
use crate::error::{Error, Failure, Result};
use crate::input::{Frame, Instance, Reading, fingerprint};
use crate::method::{Algorithm, Footprint, Options, Watch};
use crate::model::Network;
use crate::report::study as report;
use crate::report::text::counted;
use crate::run::Destination;
use crate::solve::ensure_supported;
use crate::study::{Analysis, Contender, Shard, Store, Study, Subject, run_missing};

const MOST_RUNS_EACH: usize = 10_000;
const MOST_RUNS: usize = 1_000_000;

/// Algorithms to run many times on equal budgets. Start from `Experiment::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// By default SPGA and IPGA.
    pub algorithms: Vec<Algorithm>,
    /// Of each algorithm on each instance, with seeds counting up from that of the options.
    pub runs: usize,
    /// For every run, except for their algorithm.
    pub options: Options,
    /// A grid of parameters: each one's flag, such as `population`, with the values to try.
    pub vary: Vec<(String, Vec<String>)>,
    /// Whether the charts have titles.
    pub has_titles: bool,
    fronts: Vec<GivenFront>,
    pub(crate) shard: Option<Shard>,
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            algorithms: vec![Algorithm::Spga, Algorithm::Ipga],
            runs: 10,
            options: Options::default(),
            vary: Vec::new(),
            has_titles: true,
            fronts: Vec::new(),
            shard: None,
        }
    }
}

impl Experiment {
    /// Adds another tool's front, from the column `cost` and those of the study's other objectives:
    /// `delay`, `co2` or both.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if those are missing, or hold no numbers.
    pub fn add_front(&mut self, name: &str, points: &Frame, reading: &Reading) -> Result<()> {
        self.fronts.push(GivenFront::read(name, points, reading)?);
        Ok(())
    }

    /// A warning, if running there would replace a study by another version of loopfront.
    pub fn warning_about(folder: impl AsRef<Path>) -> Option<String> {
        let version = Store::at(folder.as_ref()).finished_study()?.program_version;
        (version != env!("CARGO_PKG_VERSION")).then(|| {
            format!(
                "{} holds a study by loopfront {version}, whose algorithms differ, so its runs are \
                 made anew. To keep them, stop now and use `loopfront merge` or another ‘folder’.",
                folder.as_ref().display()
            )
        })
    }

    /// Makes the runs on these named instances that a folder lacks, and writes the study there.
    ///
    /// # Errors
    ///
    /// As for [`explore`](crate::explore). If it is stopped, [`Error::Failed`]; the runs that are
    /// done stay in the folder.
    pub fn run(
        &self,
        instances: &[(String, Instance)],
        folder: impl AsRef<Path>,
        watch: Watch<'_>,
    ) -> Result<Summary> {
        Ok(self.try_run(instances, folder, watch)?)
    }

    /// The same, and if an instance has no plan, its causes and repairs as data.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn try_run(
        &self,
        instances: &[(String, Instance)],
        folder: impl AsRef<Path>,
        watch: Watch<'_>,
    ) -> Result<Summary, Failure> {
        let folder = folder.as_ref();
        let study = self.study(instances)?;
        let mut threads = self.options.threads.unwrap_or_else(rayon::current_num_threads);
        for (name, instance) in instances {
            instance.ensure_placed().map_err(|error| error.about(name))?;
            let fitting = runs_side_by_side(&instance.network, &study, threads);
            threads = fitting.map_err(|error| error.about(name))?;
        }
        let store = Store::at(folder);
        let destination = match self.shard {
            Some(shard) => store.enrol(shard, &study).map(|()| None)?,
            None => Some(report::prepare(folder, &study)?),
        };

        let networks: Vec<_> = instances.iter().map(|(_, own)| &own.network).collect();
        let jobs = self.shard.unwrap_or(Shard::WHOLE).jobs(&study);
        let job_count = jobs.len();
        let [ended, made, skipped] = [(); 3].map(|()| AtomicUsize::new(0));
        let never = AtomicBool::new(false);
        let interrupt = watch.interrupt.unwrap_or(&never);
        run_missing(jobs, &networks, &store, threads, interrupt, &|job, is_new| {
            let runs = if is_new { &made } else { &skipped };
            runs.fetch_add(job.options.is_some().into(), Ordering::Relaxed);
            watch.report((ended.fetch_add(1, Ordering::Relaxed) + 1) as f64 / job_count as f64);
        })?;
        let [made, skipped] = [made, skipped].map(AtomicUsize::into_inner);
        if interrupt.load(Ordering::Relaxed) {
            return Err(Error::Failed(format!(
                "interrupted, with {} saved. The same command goes on from there.",
                counted(skipped + made, "run")
            ))
            .into());
        }

        let mut summary = match destination {
            Some(destination) => Self::conclude(&study, folder, &destination, self.has_titles)?,
            None => Summary::new(String::new(), json!({ "out": folder.to_string_lossy() })),
        };
        let count = format!("Made {}, and skipped {skipped} saved earlier.", counted(made, "run"));
        summary.text = format!("{count}\n{}", summary.text).trim_end().into();
        summary.notes.extend(instances.iter().filter_map(|own| self.note_on_encodings(own)));
        summary.json["runs_made"] = made.into();
        summary.json["runs_skipped"] = skipped.into();
        Ok(summary)
    }

    fn note_on_encodings(&self, (name, instance): &(String, Instance)) -> Option<String> {
        let has_both =
            [Algorithm::Spga, Algorithm::Ipga].iter().all(|own| self.algorithms.contains(own));
        (has_both && instance.network.products.len() == 1).then(|| {
            format!("{name} has one product, for which spga and ipga have the same encoding.")
        })
    }

    /// Analyses a finished study, and writes its tables and charts.
    pub(crate) fn conclude(
        study: &Study,
        folder: &Path,
        destination: &Destination,
        has_titles: bool,
    ) -> Result<Summary> {
        let analysis = Analysis::new(study, &Store::at(folder))?;
        let backup = report::save(&analysis, destination, has_titles)?;
        let mut notes: Vec<_> = backup.iter().map(ToString::to_string).collect();
        for arena in analysis.arenas.iter().filter(|arena| arena.is_lp_cut_short) {
            notes.push(format!(
                "the LP bound of {} needs more than the time limit, so it is left blank.",
                arena.subject.name
            ));
        }
        let verdicts = report::verdicts(&analysis);
        Ok(Summary {
            text: format!("\n{}\n\n{}", report::overview(&analysis), verdicts.join("\n")),
            json: json!({ "out": folder.to_string_lossy(), "verdicts": verdicts }),
            notes,
        })
    }

    fn study(&self, instances: &[(String, Instance)]) -> Result<Study> {
        let rules = [
            (!instances.is_empty(), "name at least one instance.".into()),
            (!self.algorithms.is_empty(), "name at least one algorithm.".into()),
            (
                (1..=MOST_RUNS_EACH).contains(&self.runs),
                format!("‘runs’ must be from 1 to {MOST_RUNS_EACH}."),
            ),
            (
                self.fronts.is_empty() || instances.len() == 1,
                "a ‘front’ belongs to one instance. Compare that instance by itself.".into(),
            ),
        ];
        if let Some((_, rule)) = rules.into_iter().find(|(holds, _)| !holds) {
            return Err(Error::Input(rule));
        }
        let fronts = self.fronts.iter().map(|own| own.for_objective(self.options.objective));
        Ok(Study {
            format_version: Study::FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            algorithms: self.contenders(instances.len())?,
            instances: subjects(instances)?,
            seeds: (0..self.runs as u64).map(|run| self.options.seed.wrapping_add(run)).collect(),
            fronts: fronts.collect::<Result<_>>()?,
        })
    }

    /// Each algorithm with each setting of the grid.
    fn contenders(&self, instance_count: usize) -> Result<Vec<Contender>> {
        let mut contenders = Vec::new();
        for &algorithm in &self.algorithms {
            let options = Options { algorithm, ..self.options.clone() };
            options.validate()?;
            let contender = Contender { setting: String::new(), options };
            contenders.extend((!contenders.contains(&contender)).then_some(contender));
        }
        for (name, values) in &self.vary {
            if values.is_empty() {
                let message =
                    format!("‘vary’ {name} has no values. Write it as population=100,200.");
                return Err(Error::Input(message));
            }
            if contenders.len() * values.len() > MOST_RUNS / (self.runs * instance_count) {
                let message = format!("this study has over {MOST_RUNS} runs. Vary fewer values.");
                return Err(Error::Input(message));
            }
            let varied = |(contender, value): (&Contender, &String)| {
                let mut options = contender.options.clone();
                options.set(name, value)?;
                let setting = format!("{} {name}={value}", contender.setting).trim_start().into();
                Ok(Contender { setting, options })
            };
            let grid =
                contenders.iter().flat_map(|own| values.iter().map(move |value| (own, value)));
            contenders = grid.map(varied).collect::<Result<_>>()?;
        }
        // How a study is spread over threads and seeds is no part of what an algorithm is.
        for Contender { options, .. } in &mut contenders {
            *options = Options { threads: None, seed: 0, ..options.recorded() };
        }
        Ok(contenders)
    }
}

/// With a number after a name that an earlier instance has.
fn subjects(instances: &[(String, Instance)]) -> Result<Vec<Subject>> {
    let mut subjects: Vec<Subject> = Vec::new();
    for ((name, instance), number) in instances.iter().zip(1..) {
        let is_taken = subjects.iter().any(|other| other.name == *name);
        let settings = &instance.network.settings;
        subjects.push(Subject {
            name: if is_taken { format!("{name} ({number})") } else { name.clone() },
            hash: fingerprint(&instance.files()?),
            currency: settings.currency.clone(),
            time_unit: settings.time_unit.clone(),
            co2_unit: settings.co2_unit.clone(),
        });
    }
    Ok(subjects)
}

/// Refuses a network that some algorithm cannot take, and gives how many of the wanted runs fit in
/// memory at once.
fn runs_side_by_side(network: &Network, study: &Study, wanted: usize) -> Result<usize, Failure> {
    let mut options = study.algorithms.iter().map(|contender| &contender.options);
    options.clone().try_for_each(|options| ensure_supported(network, options))?;
    options.clone().take(1).try_for_each(|options| ensure_bounded(network, options.measure()))?;
    let runs = if options.any(Options::routes_exactly) {
        Footprint::of(network).with_objectives(study.measure()).runs(wanted)?
    } else {
        wanted
    };
    ensure_feasible(network).map(|()| runs)
}
