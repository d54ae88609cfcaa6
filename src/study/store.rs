//! A study's results on disk: one small file for each, written whole the moment it is known.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::definition::{Job, Shard, Study};
use crate::error::{Error, Result};
use crate::front::surface::SurfacePoint;

pub const MARKER: &str = "study.json";
const RESULTS: &str = "results";
const SHARDS: &str = "shards";

/// What one job found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Saved {
    /// Cheapest first; empty if no plan was found.
    pub front: Vec<SurfacePoint>,
    /// The places in `front` whose plan blends with the next.
    pub blends: Vec<usize>,
    /// With three objectives: the sets of places in `front` of which every blend is a plan.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub families: Vec<Vec<usize>>,
    pub evaluations: u64,
    pub seconds: f64,
    /// The front at earlier moments, thinned.
    pub history: Vec<Moment>,
    pub lp_bound: Option<f64>,
    /// The time limit that stopped the search for the LP bound. A longer one tries again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_short_at: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Moment {
    pub evaluations: u64,
    pub seconds: f64,
    pub front: Vec<SurfacePoint>,
}

#[derive(Serialize, Deserialize)]
struct ShardFile {
    shard: Shard,
    study: Study,
}

pub struct Store(PathBuf);

fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

impl Store {
    pub fn at(folder: &Path) -> Self {
        Self(folder.into())
    }

    /// `None` if the result is missing or damaged, in which case the job is run again.
    pub fn load(&self, job: &Job) -> Option<Saved> {
        read(&self.0.join(RESULTS).join(&job.file))
    }

    pub fn save(&self, job: &Job, saved: &Saved) -> Result<()> {
        self.write(RESULTS, &job.file, saved)
    }

    /// Notes that a shard writes here, and what it is a shard of.
    pub fn enrol(&self, shard: Shard, study: &Study) -> Result<()> {
        self.write(
            SHARDS,
            &format!("shard-{}-of-{}.json", shard.index, shard.count),
            &ShardFile { shard, study: study.clone() },
        )
    }

    fn write(&self, folder: &str, name: &str, contents: &impl Serialize) -> Result<()> {
        let folder = self.0.join(folder);
        let written = fs::create_dir_all(&folder).and_then(|()| {
            let mut file =
                tempfile::Builder::new().make_in(&folder, |path| fs::File::create_new(path))?;
            std::io::Write::write_all(&mut file, &serde_json::to_vec(contents)?)?;
            Ok(file.persist(folder.join(name))?)
        });
        written.map(drop).map_err(|cause| Error::writing(&folder.join(name), cause))
    }

    /// The study whose tables and charts the folder holds.
    pub fn finished_study(&self) -> Option<Study> {
        read(&self.0.join(MARKER))
            .filter(|study: &Study| study.format_version <= Study::FORMAT_VERSION)
    }

    fn shards(&self) -> Result<Vec<(PathBuf, ShardFile)>> {
        let entries = fs::read_dir(self.0.join(SHARDS)).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with("shard-"))
            .map(|entry| entry.path())
            .collect();
        paths.sort();
        if paths.is_empty() {
            let whole = self.finished_study().map(|study| ShardFile { shard: Shard::WHOLE, study });
            return whole.map(|file| vec![(self.0.join(MARKER), file)]).ok_or_else(|| {
                Error::Input(format!(
                    "{} holds no shard and no study. Name a folder that `loopfront compare` wrote.",
                    self.0.display()
                ))
            });
        }
        let parse = |path: PathBuf| match read::<ShardFile>(&path).filter(|file| {
            file.shard.is_valid() && file.study.format_version <= Study::FORMAT_VERSION
        }) {
            Some(file) => Ok((path, file)),
            None => Err(Error::Input(format!(
                "{} is damaged, or from a newer loopfront. Run that shard again, or upgrade.",
                path.display()
            ))),
        };
        paths.into_iter().map(parse).collect()
    }
}

/// Copies all shards' results into one store, and gives their study. Names what is amiss.
pub fn gather(folders: &[PathBuf], into: &Store) -> Result<Study> {
    let stores: Vec<_> = folders.iter().map(|folder| Store::at(folder)).collect();
    let files: Vec<_> = stores
        .iter()
        .map(Store::shards)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    let is_like =
        |a: &ShardFile, b: &ShardFile| a.study == b.study && a.shard.count == b.shard.count;
    // What most shards agree on is taken to be right.
    let usual = files
        .iter()
        .rev()
        .max_by_key(|(_, file)| files.iter().filter(|(_, other)| is_like(file, other)).count());
    let (_, usual) = usual.ok_or_else(|| Error::Input("name at least one folder".into()))?;
    let mut faults = Vec::new();
    let mut enrolled = BTreeMap::new();
    for (path, file) in &files {
        enrolled.insert(file.shard, is_like(file, usual));
        if !is_like(file, usual) {
            let part = file.study.difference(&usual.study).unwrap_or("the number of shards");
            faults.push(format!(
                "shard {} ({}) differs from shard {} in {part}",
                file.shard,
                path.display(),
                usual.shard
            ));
        }
    }
    let jobs = usual.study.jobs();
    let count = usual.shard.count;
    let results: Vec<_> =
        jobs.iter().map(|job| stores.iter().find_map(|store| store.load(job))).collect();
    for shard in (1..=count).map(|index| Shard { index, count }) {
        let lacking = results
            .iter()
            .skip(shard.index - 1)
            .step_by(count)
            .filter(|saved| saved.is_none())
            .count();
        match enrolled.get(&shard) {
            None if lacking > 0 => faults.push(format!("shard {shard} is missing")),
            Some(true) if lacking > 0 => faults
                .push(format!("shard {shard} is unfinished: it lacks {lacking} of its results")),
            _ => {}
        }
    }
    if !faults.is_empty() {
        return Err(Error::Input(format!(
            "the shards do not make one whole study. Run these again with the others' options:\n  \
             {}",
            faults.join("\n  ")
        )));
    }
    jobs.iter().zip(results.iter().flatten()).try_for_each(|(job, saved)| into.save(job, saved))?;
    Ok(usual.study.clone())
}
