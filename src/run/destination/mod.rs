//! Writing a folder so that it is the old one whole or the new one whole, and so that nobody's
//! work is lost.
//!
//! Everything is first written to a [`staging`] folder, which then [`replace`]s the old one. A JSON
//! [`marker`] in the result lists the files that are ours. Only those may be replaced the next time,
//! and those that were edited since get a [`backup`].

mod access;
mod backup;
mod marker;
mod replace;
mod staging;
mod system;

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use backup::Backup;
pub use marker::Ownership;

use crate::error::{Error, Result};

pub const STAGING_PREFIX: &str = ".loopfront-staging-";

/// An output folder that has been tried and found usable.
pub struct Destination {
    folder: PathBuf,
    marker: &'static str,
    /// Of the files that may be written.
    names: Vec<String>,
    /// The marker that stood there when the work began.
    found: Option<Vec<u8>>,
    /// Whether the result is made from what the folder held then, and so must not replace newer
    /// work. Any other result does replace that, and keeps it as a backup.
    is_amended: bool,
}

impl Destination {
    /// Makes sure, before any long work, that files of these names can be written there.
    pub fn prepare(folder: &Path, marker: &'static str, names: &[String]) -> Result<Self> {
        let cannot = |cause: io::Error| Error::writing(folder, cause);
        if folder.exists() && !folder.is_dir() {
            return Err(Error::Input(format!(
                "{} is a file, and no folder. Give another ‘folder’.",
                folder.display()
            )));
        }
        ensure_no_broken_link(folder)?;
        let absolute =
            fs::canonicalize(folder).or_else(|_| std::path::absolute(folder)).map_err(cannot)?;
        absolute.parent().map_or(Ok(()), fs::create_dir_all).map_err(cannot)?;
        let destination = Self {
            found: read_marker(&absolute, marker),
            folder: absolute,
            marker,
            names: names.to_vec(),
            is_amended: false,
        };
        destination.refuse_others(names.iter().map(String::as_str))?;
        destination.ensure_writable().map_err(cannot)?;
        destination.stage()?.write("probe", |out| out.write_all(&[0; 4096]))?;
        Ok(destination)
    }

    /// Prepares for a result that is made from what a folder holds, which `open` reads. It may be
    /// the folder that is written.
    pub fn prepare_after<T>(
        source: &Path,
        marker: &str,
        open: impl FnOnce() -> Result<T>,
        prepare: impl FnOnce() -> Result<Self>,
    ) -> Result<(T, Self)> {
        let found = read_marker(source, marker);
        let opened = open()?;
        let mut destination = prepare()?;
        if fs::canonicalize(source).is_ok_and(|source| source == destination.folder) {
            destination.found = found;
            destination.is_amended = true;
        }
        Ok((opened, destination))
    }

    /// For a second result, which is made from the one that was just written here.
    pub fn for_amending(self) -> Self {
        Self { found: read_marker(&self.folder, self.marker), is_amended: true, ..self }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Whether our files stand there under a marker that cannot be read.
    fn is_damaged(&self) -> bool {
        let marker = self.folder.join(self.marker);
        let ours = self.names.iter().filter(|name| self.folder.join(name).is_file());
        marker.is_file() && Ownership::read(&marker).is_none() && ours.count() > 1
    }

    fn owned(&self) -> BTreeSet<String> {
        let mut files = match Ownership::read(&self.folder.join(self.marker)) {
            Some(ownership) => ownership.files,
            None if self.is_damaged() => self.names.iter().cloned().collect(),
            None => return BTreeSet::new(),
        };
        files.insert(self.marker.into());
        files
    }

    fn refuse_others<'n>(&self, names: impl Iterator<Item = &'n str>) -> Result<()> {
        let owned = self.owned();
        let is_taken = |name: &&str| match self.folder.join(name).symlink_metadata() {
            Ok(found) => found.is_dir() || !owned.contains(*name),
            Err(cause) => cause.kind() == io::ErrorKind::NotADirectory,
        };
        match names.chain([self.marker]).find(is_taken) {
            None => Ok(()),
            Some(name) => Err(Error::Input(format!(
                "{} is in the way, and loopfront did not write it. Move it, or choose another \
                 ‘folder’.",
                self.folder.join(name).display()
            ))),
        }
    }

    /// A swap needs only the parent's leave, so the folder's own protection is asked here.
    fn ensure_writable(&self) -> io::Result<()> {
        let parents = self.names.iter().filter_map(|name| Path::new(name).parent());
        let folders: BTreeSet<_> = parents.map(|parent| self.folder.join(parent)).collect();
        for folder in folders.iter().filter(|folder| folder.is_dir()) {
            if system::is_protected(folder)? {
                let cause = "it is write-protected";
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, cause));
            }
            tempfile::Builder::new().prefix(STAGING_PREFIX).tempfile_in(folder)?;
        }
        Ok(())
    }
}

fn read_marker(folder: &Path, marker: &str) -> Option<Vec<u8>> {
    fs::read(folder.join(marker)).ok()
}

fn ensure_no_broken_link(folder: &Path) -> Result<()> {
    // Without a slash at its end, which would have the link followed.
    let folder: PathBuf = folder.components().collect();
    let mut missing = folder.ancestors().filter(|path| !path.exists());
    match missing.find_map(|path| Some((path, fs::read_link(path).ok()?))) {
        None => Ok(()),
        Some((link, target)) => Err(Error::Input(format!(
            "{} is a link to {}, which is not there. Make that folder, or choose another \
             ‘folder’.",
            link.display(),
            target.display()
        ))),
    }
}

/// The first of `stem-1`, `stem-2` and so on that a folder lacks.
fn unused_name(folder: &Path, stem: &str) -> PathBuf {
    let mut paths = (1..u32::MAX).map(|number| folder.join(format!("{stem}-{number}")));
    paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
