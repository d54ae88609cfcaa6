//! Files become sheets of plain cells, and tables become files. Nothing else knows a file format.

mod catalogue;
mod delimited;
mod encoding;
mod folder;
mod template;
mod workbook;

use std::path::Path;

pub use catalogue::{Catalogue, Entry};
pub use delimited::{parse, to_csv};
pub use encoding::CodePage;
pub use template::{GUIDE, to_workbook};

use super::problem::{Place, Problem, Problems};
use super::sheet::Sheet;
use super::untidy::aliases;
use super::{Reading, limits};

/// One CSV file by itself.
pub fn read_one(path: &Path, reading: &Reading, problems: &mut Problems) -> Result<Sheet, Problem> {
    let name = path.display().to_string();
    let bytes = load(path, &name)?;
    let page = reading.encoding.unwrap_or_else(|| encoding::guess(&[(&name, &bytes)], problems));
    parse(&name, &encoding::decode(&name, &bytes, page)?)
}

/// The names of the files in a folder that would be read as tables.
pub fn tables_in(folder: &Path) -> Vec<String> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let tables = paths.filter(|path| is_text(path) && aliases::subject(&stem(path)).is_some());
    tables.map(|path| file_name(&path)).collect()
}

/// Whether a folder is a run's own copy of its instance.
pub fn is_run_copy(folder: &Path) -> bool {
    folder.canonicalize().is_ok_and(|folder| {
        file_name(&folder) == "instance" && folder.with_file_name("run.json").is_file()
    })
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn is_text(path: &Path) -> bool {
    matches!(extension(path).as_str(), "csv" | "tsv" | "txt")
}

pub fn is_workbook(path: &Path) -> bool {
    matches!(extension(path).as_str(), "xlsx" | "xlsm" | "xlsb" | "xls" | "ods")
}

pub fn load(path: &Path, name: &str) -> Result<Vec<u8>, Problem> {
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
