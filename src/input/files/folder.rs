//! A folder of CSV files.

use std::path::Path;

use super::{choose, delimited, extension, is_workbook, load};
use crate::input::Reading;
use crate::input::problem::{Place, Problem, Problems};
use crate::input::sheet::Sheet;
use crate::input::untidy::{Subject, aliases};

pub fn read(
    folder: &Path,
    reading: Reading,
    problems: &mut Problems,
) -> Result<Vec<(Subject, Sheet)>, Problem> {
    let whole = || Place::whole(&folder.display().to_string());
    let entries = std::fs::read_dir(folder).map_err(|cause| {
        whole().problem(format!("this cannot be read: {cause}. See that you may open it."))
    })?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let name = |path: &Path| {
        [path.file_stem(), path.file_name()]
            .map(|part| part.unwrap_or_default().to_string_lossy().into_owned())
    };
    // Hidden files, and the lock files of spreadsheets, are nobody's tables.
    paths.retain(|path| !name(path)[1].starts_with(['.', '~']));
    for path in paths.iter().filter(|path| is_workbook(path)) {
        problems.note(
            Place::whole(&name(path)[1])
                .problem("this is ignored. To read a workbook, name it in place of the folder."),
        );
    }
    paths.retain(|path| match extension(path).as_str() {
        "csv" | "tsv" => true,
        "txt" => aliases::subject(&name(path)[0]).is_some(),
        _ => false,
    });
    let names: Vec<(String, String)> = paths.iter().map(|path| name(path).into()).collect();
    let mut files = Vec::new();
    for (subject, index) in choose(&names, problems) {
        files.push((subject, &names[index].1, load(&paths[index], &names[index].1)?));
    }
    let legacy = delimited::legacy_encoding(
        &files.iter().map(|(_, name, bytes)| (name.as_str(), bytes.as_slice())).collect::<Vec<_>>(),
        reading,
        problems,
    );
    let sheet = |(subject, name, bytes): (Subject, &String, Vec<u8>)| {
        Ok((subject, delimited::parse(name, &delimited::decode(name, &bytes, legacy)?)?))
    };
    files.into_iter().map(sheet).collect()
}
