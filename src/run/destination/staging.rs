//! A folder in the making.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::CrcWriter;
use serde::Serialize;

use super::{
    Backup, Destination, Ownership, STAGING_PREFIX, access, read_marker, system, unused_name,
};
use crate::error::{Error, Result};

/// Where the new files stand within a staging folder.
const ROOT: &str = "new";

/// The files of a folder in the making. Dropping it removes them.
pub struct Staging<'a> {
    pub(super) destination: &'a Destination,
    pub(super) temporary: tempfile::TempDir,
    /// Tells other processes that this staging folder is not a leftover.
    _lock: Option<File>,
    is_sibling: bool,
    /// Each with its checksum.
    pub(super) files: BTreeMap<String, u32>,
    /// Whether all that it replaces is to be kept, and not only what was edited.
    pub keeps_earlier: bool,
}

impl Destination {
    pub fn stage(&self) -> Result<Staging<'_>> {
        let parent = self.folder.parent().filter(|parent| self.can_swap_in(parent));
        let staging = match parent.map(|parent| self.stage_in(parent)) {
            Some(made) if made.is_ok() || !self.folder.exists() => made,
            _ => self.stage_in(&self.folder),
        };
        staging.map_err(|cause| Error::writing(&self.folder, cause))
    }

    fn stage_in(&self, place: &Path) -> io::Result<Staging<'_>> {
        remove_leftovers(place);
        let temporary = tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(place)?;
        let lock = File::open(temporary.path()).ok().filter(|folder| folder.try_lock().is_ok());
        let staging = Staging {
            destination: self,
            temporary,
            _lock: lock,
            is_sibling: place != self.folder,
            files: BTreeMap::new(),
            keeps_earlier: false,
        };
        fs::create_dir(staging.root())?;
        if staging.is_sibling && self.folder.exists() {
            // Before any file is made, as a folder may hand its group on to them.
            access::copy_to_folder(&self.folder, &staging.root())?;
        }
        Ok(staging)
    }

    /// Swapping a folder strands whoever works inside it, and cannot cross file systems.
    fn can_swap_in(&self, parent: &Path) -> bool {
        if !self.folder.exists() {
            return true;
        }
        let is_inside = std::env::current_dir().is_ok_and(|here| here.starts_with(&self.folder));
        !is_inside && system::on_same_device(parent, &self.folder)
    }
}

impl Staging<'_> {
    pub(super) fn root(&self) -> PathBuf {
        self.temporary.path().join(ROOT)
    }

    pub fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<CrcWriter<File>>) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.root().join(name);
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| {
            let mut out = BufWriter::with_capacity(1 << 16, CrcWriter::new(File::create(&path)?));
            fill(&mut out)?;
            out.flush()?;
            Ok(out.get_ref().crc().sum())
        });
        let cannot = |cause| Error::writing(&self.destination.folder.join(name), cause);
        self.files.insert(name.into(), written.map_err(cannot)?);
        Ok(())
    }

    pub fn put(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write(name, |out| out.write_all(bytes.as_ref()))
    }

    /// Writes the marker, with `details` and the list of files, and puts the folder in place.
    pub fn commit(mut self, details: &impl Serialize) -> Result<Option<Backup>> {
        #[derive(Serialize)]
        struct Marker<'a, T> {
            #[serde(flatten)]
            details: &'a T,
            #[serde(flatten)]
            ownership: Ownership,
        }
        let destination = self.destination;
        let marker = Marker { details, ownership: Ownership::of(self.files.clone()) };
        self.write(destination.marker, |out| {
            serde_json::to_writer_pretty(&mut *out, &marker)?;
            writeln!(out)
        })?;
        system::sync_all(&self.root())
            .map_err(|cause| Error::writing(&destination.folder, cause))?;
        let placed = self.put_in_place().map_err(|failure| self.keep_beside(&failure));
        destination.folder.parent().into_iter().for_each(system::sync_folder);
        placed
    }

    fn put_in_place(&self) -> Result<Option<Backup>> {
        let destination = self.destination;
        let cannot = |cause| Error::writing(&destination.folder, cause);
        let _turn = destination.folder.parent().and_then(system::take_turn);
        let is_overtaken =
            read_marker(&destination.folder, destination.marker) != destination.found;
        if is_overtaken && destination.is_amended {
            return Err(Error::Failed(format!(
                "another command wrote to {} while this one worked on what was there before. Run \
                 this command again.",
                destination.folder.display()
            )));
        }
        destination.refuse_others(self.files.keys().map(String::as_str))?;
        if !destination.folder.exists() {
            return fs::rename(self.root(), &destination.folder).map(|()| None).map_err(cannot);
        }
        destination.ensure_writable().map_err(cannot)?;
        self.keep_access_of_files();
        let backup = destination.back_up(self.keeps_earlier || is_overtaken).map_err(cannot)?;
        if !(self.is_sibling && self.swap().is_ok()) {
            self.replace_in_place(|from, to| fs::rename(from, to))?;
        }
        Ok(backup)
    }

    fn keep_access_of_files(&self) {
        for name in self.files.keys() {
            let old = self.destination.folder.join(name);
            if old.symlink_metadata().is_ok_and(|found| found.is_file()) {
                // If the old group is not ours to give, the file stays as any new one there.
                _ = access::copy_to_file(&old, &self.root().join(name));
            }
        }
    }

    /// Saves the new folder under another name, and adds that to a failure's message.
    pub(super) fn keep_beside(&self, failure: &Error) -> Error {
        let folder = &self.destination.folder;
        let name = format!("{}-new", folder.file_name().unwrap_or_default().to_string_lossy());
        let places = folder.parent().into_iter().chain([folder.as_path()]);
        let mut paths = places.map(|place| unused_name(place, &name));
        Error::Failed(match paths.find(|path| fs::rename(self.root(), path).is_ok()) {
            Some(path) => format!("{failure}\nThe new result is kept in {}.", path.display()),
            None => failure.to_string(),
        })
    }
}

/// Removes the staging folders of processes that were killed.
fn remove_leftovers(place: &Path) {
    for entry in fs::read_dir(place).into_iter().flatten().flatten() {
        // A live process locks its folder before it makes the root in it.
        let is_staging = entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX)
            && entry.path().join(ROOT).is_dir();
        if is_staging && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok()) {
            system::unprotect(&entry.path());
            // A leftover that cannot be removed is only untidy.
            _ = fs::remove_dir_all(entry.path());
        }
    }
}

impl Drop for Staging<'_> {
    fn drop(&mut self) {
        // After a swap it holds the old folder, with whatever protection that had.
        system::unprotect(self.temporary.path());
    }
}
