//! Keeping files that would be replaced, in a subfolder.

use std::collections::BTreeSet;
use std::fmt;
use std::fs;
use std::io;
use std::path::PathBuf;

use super::{Destination, Ownership, unused_name};

/// Files that were kept.
pub struct Backup {
    folder: PathBuf,
    /// `None` if all were.
    edited: Option<BTreeSet<String>>,
}

impl Destination {
    /// Keeps all of our files, or else those that were edited.
    pub(super) fn back_up(&self, keeps_all: bool) -> io::Result<Option<Backup>> {
        let marker = self.folder.join(self.marker);
        let ownership = Ownership::read(&marker).filter(|_| !keeps_all);
        let edited = ownership.map(|ownership| ownership.edited(&marker));
        let mut names = edited.clone().unwrap_or_else(|| self.owned());
        names.retain(|name| self.folder.join(name).is_file());
        if names.is_empty() {
            return Ok(None);
        }
        let folder = unused_name(&self.folder, "backup");
        for name in names {
            let from = self.folder.join(&name);
            let to = folder.join(&name);
            to.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::hard_link(&from, &to).or_else(|_| fs::copy(&from, &to).map(drop))?;
        }
        Ok(Some(Backup { folder, edited }))
    }
}

impl fmt::Display for Backup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let folder = self.folder.display();
        let Some(edited) = &self.edited else {
            return write!(f, "the earlier result is kept in {folder}.");
        };
        let names: Vec<_> = edited.iter().map(String::as_str).collect();
        write!(f, "your changes to {} are kept in {folder}.", names.join(", "))
    }
}
