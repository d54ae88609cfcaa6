//! Files that belong to the user once they are written. Nothing is overwritten.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::input::{Instance, is_workbook, tables_in};
use crate::run::STAGING_PREFIX;

/// As a workbook or a folder, by the path's ending.
pub fn write_instance(instance: &Instance, path: &Path) -> Result<()> {
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx")) {
        let bytes = instance.workbook()?;
        write_new_file(path, |out| out.write_all(&bytes))?;
    } else if is_workbook(path)
        || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"))
    {
        return Err(Error::Input(format!(
            "{}: loopfront writes an instance as a folder or as xlsx. Name a folder, or a file \
             that ends in .xlsx.",
            path.display()
        )));
    } else {
        let files = instance.files()?;
        if let Some(name) =
            tables_in(path).into_iter().find(|name| files.iter().all(|(own, _)| own != name))
        {
            return Err(Error::Input(format!(
                "{} already exists, and would become part of this instance. Name another folder.",
                path.join(name).display()
            )));
        }
        write_new(path, &files)?;
    }
    Ok(())
}

fn write_new(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    let differs = |(name, bytes): &&(String, Vec<u8>)| {
        folder.join(name).exists() && fs::read(folder.join(name)).ok().as_ref() != Some(bytes)
    };
    if let Some((name, _)) = files.iter().find(differs) {
        let path = folder.join(name);
        return Err(Error::Input(format!(
            "{} already exists. Move it, or name another place.",
            path.display()
        )));
    }
    let cannot = |cause: io::Error| Error::writing(folder, cause);
    fs::create_dir_all(folder).map_err(cannot)?;
    let staging =
        tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(folder).map_err(cannot)?;
    files
        .iter()
        .try_for_each(|(name, bytes)| fs::write(staging.path().join(name), bytes))
        .map_err(cannot)?;
    files
        .iter()
        .try_for_each(|(name, _)| fs::rename(staging.path().join(name), folder.join(name)))
        .map_err(cannot)
}

/// The file appears whole or not at all.
pub fn write_new_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        return Err(Error::Input(format!(
            "{} already exists. Move it, or name another place.",
            path.display()
        )));
    }
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let written = fs::create_dir_all(folder).and_then(|()| {
        let mut file = tempfile::Builder::new()
            .prefix(STAGING_PREFIX)
            .make_in(folder, |path| File::create_new(path))?;
        fill(&mut file)?;
        Ok(file.persist_noclobber(path)?)
    });
    written.map(drop).map_err(|cause| Error::writing(path, cause))
}
