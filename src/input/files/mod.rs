//! Files become sheets of plain cells, and tables become files. Nothing else knows a file format.

mod delimited;
mod folder;
mod template;
mod workbook;

use std::path::Path;

pub use delimited::{parse, to_csv};
pub use template::to_workbook;

use super::problem::{Place, Problem, Problems, did_you_mean};
use super::schema::TableKind;
use super::sheet::Sheet;
use super::untidy::{Subject, aliases};
use super::{Reading, limits};

pub fn read(
    path: &Path,
    reading: Reading,
    problems: &mut Problems,
) -> Result<Vec<(Subject, Sheet)>, Problem> {
    let refuse = |message: &str| Err(Place::whole(&path.display().to_string()).problem(message));
    match extension(path).as_str() {
        _ if path.join("run.json").is_file()
            && path.join("instance").is_dir()
            && !path.join("sites.csv").exists() =>
        {
            refuse(
                "this is a run folder. Its instance is in the folder `instance` within it; name \
                 that.",
            )
        }
        _ if path.is_dir() => folder::read(path, reading, problems),
        _ if !path.is_file() => refuse(
            "there is no such folder or file. Name a folder of CSV files or a workbook; \
             `loopfront init` makes one.",
        ),
        _ if is_workbook(path) => workbook::read(path, problems),
        "csv" | "tsv" | "txt" => refuse(
            "this is a single table, and an instance has several. Name the folder that holds them.",
        ),
        _ => refuse(
            "this is no workbook. Name a folder of CSV files, or a file that ends in .xlsx, .xls \
             or .ods.",
        ),
    }
}

/// One CSV file by itself.
pub fn read_one(path: &Path, reading: Reading, problems: &mut Problems) -> Result<Sheet, Problem> {
    let name = path.display().to_string();
    let bytes = load(path, &name)?;
    let legacy = delimited::legacy_encoding(&[(&name, &bytes)], reading, problems);
    parse(&name, &delimited::decode(&name, &bytes, legacy)?)
}

/// The names of the files in a folder that would be read as tables.
pub fn tables_in(folder: &Path) -> Vec<String> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_table = |path: &std::path::PathBuf| {
        ["csv", "tsv", "txt"].contains(&extension(path).as_str())
            && aliases::subject(&path.file_stem().unwrap_or_default().to_string_lossy()).is_some()
    };
    paths
        .filter(is_table)
        .map(|path| path.file_name().unwrap_or_default().to_string_lossy().into())
        .collect()
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_workbook(path: &Path) -> bool {
    matches!(extension(path).as_str(), "xlsx" | "xlsm" | "xls" | "ods")
}

fn load(path: &Path, name: &str) -> Result<Vec<u8>, Problem> {
    let cannot = |cause: &dyn std::fmt::Display| {
        Place::whole(name).problem(format!(
            "this cannot be read: {cause}. See that it is a file that you may open."
        ))
    };
    let found = path.metadata().map_err(|cause| cannot(&cause))?;
    if !found.is_file() {
        return Err(cannot(&"it is not a plain file"));
    }
    limits::FILE_BYTES.ensure_within(name, found.len())?;
    std::fs::read(path).map_err(|cause| cannot(&cause))
}

/// Which of some files or sheets, each with its bare name and its name for messages, holds what.
/// Where two could hold a table, the one with its exact name does.
fn choose(names: &[(String, String)], problems: &mut Problems) -> Vec<(Subject, usize)> {
    let mut found: Vec<_> = names
        .iter()
        .enumerate()
        .map(|(index, (bare, _))| (aliases::subject(bare), index))
        .collect();
    found.sort_by_key(|&(subject, _)| subject);
    let mut chosen: Vec<(Subject, bool, usize)> = Vec::new();
    for (subject, index) in found {
        let (bare, source) = &names[index];
        match (subject, chosen.last()) {
            (None, _) if aliases::key(bare) == aliases::key(template::GUIDE) => {}
            (None, _) => {
                let hint = did_you_mean(bare, TableKind::ALL.map(TableKind::name));
                problems.note(
                    Place::whole(source)
                        .problem(format!("this is ignored, as no table has its name.{hint}")),
                );
            }
            (Some((subject, is_alias)), Some(&(known, was_alias, first))) if known == subject => {
                let problem = |remedy: &str| {
                    Place::whole(source)
                        .problem(format!("{} holds this table already{remedy}", names[first].1))
                };
                if is_alias == was_alias {
                    problems.add(problem(". Remove or rename one of the two."))
                } else {
                    problems.note(problem(", so this is ignored."))
                }
            }
            (Some((subject, is_alias)), _) => chosen.push((subject, is_alias, index)),
        }
    }
    chosen.into_iter().map(|(subject, _, index)| (subject, index)).collect()
}
