//! The two ways in which a staged folder takes an old one's place.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::staging::Staging;
use super::{Destination, Ownership, access, system};
use crate::error::{Error, Result};

/// With more files of others than this, the folder is changed in place rather than swapped.
const MOST_CARRIED: usize = 500;

impl Staging<'_> {
    /// Links other people's files into the new folder, then exchanges the two in one step.
    pub(super) fn swap(&self) -> io::Result<()> {
        let folder = &self.destination.folder;
        let root = self.root();
        let mut allowance = MOST_CARRIED;
        carry_over(folder, &root, Path::new(""), &self.destination.owned(), &mut allowance)?;
        system::exchange(&root, folder)
    }

    /// Moves the old files out and the new ones in, and all back if one will not move. The marker
    /// says "incomplete" from the first move to the last, so a mix never passes for a run.
    pub(super) fn replace_in_place(
        &self,
        rename: impl Fn(&Path, &Path) -> io::Result<()>,
    ) -> Result<()> {
        let Destination { folder, marker, .. } = self.destination;
        let moves = self.moves();
        let old_marker = fs::read(folder.join(marker)).ok();
        self.mark_incomplete().map_err(|cause| Error::writing(&folder.join(marker), cause))?;
        for (done, [from, to]) in moves.iter().enumerate() {
            let made = to.parent().map_or(Ok(()), fs::create_dir_all);
            let Err(cause) = made.and_then(|()| rename(from, to)) else { continue };
            // If a file will not go back, the marker stays incomplete.
            if moves[..done].iter().rev().all(|[from, to]| rename(to, from).is_ok()) {
                _ = match old_marker {
                    Some(bytes) => self.set_marker(&bytes),
                    None => fs::remove_file(folder.join(marker)),
                };
            }
            let is_old = !from.starts_with(self.temporary.path());
            return Err(Error::Failed(format!(
                "cannot replace {}: {cause}. Close the program that has it open.",
                if is_old { from } else { to }.display()
            )));
        }
        system::sync_folder(folder);
        Ok(())
    }

    /// Each from one path to another. The new marker comes last.
    fn moves(&self) -> Vec<[PathBuf; 2]> {
        let Destination { folder, marker, .. } = self.destination;
        let aside = self.temporary.path().join("old");
        let mut old = self.destination.owned();
        old.retain(|name| name != marker && folder.join(name).is_file());
        let new = self.files.keys().map(String::as_str).filter(|name| name != marker);
        let out = old.iter().map(|name| [folder.join(name), aside.join(name)]);
        let into = new.chain([*marker]).map(|name| [self.root().join(name), folder.join(name)]);
        out.chain(into).collect()
    }

    fn mark_incomplete(&self) -> io::Result<()> {
        let mut files = self.destination.owned();
        files.extend(self.files.keys().cloned());
        let both = Ownership { incomplete: true, files, ..Ownership::of([].into()) };
        self.set_marker(&serde_json::to_vec(&both)?)
    }

    fn set_marker(&self, bytes: &[u8]) -> io::Result<()> {
        let interim = self.temporary.path().join("interim");
        fs::write(&interim, bytes)?;
        system::sync_all(&interim)?;
        fs::rename(interim, self.destination.folder.join(self.destination.marker))
    }
}

fn carry_over(
    old: &Path,
    new: &Path,
    within: &Path,
    owned: &BTreeSet<String>,
    allowance: &mut usize,
) -> io::Result<()> {
    for entry in fs::read_dir(old.join(within))? {
        let entry = entry?;
        let name = within.join(entry.file_name());
        if owned.iter().any(|ours| Path::new(ours) == name) && !entry.file_type()?.is_dir() {
            continue;
        }
        *allowance = allowance.checked_sub(1).ok_or(io::ErrorKind::TooManyLinks)?;
        if entry.file_type()?.is_dir() {
            fs::create_dir_all(new.join(&name))?;
            carry_over(old, new, &name, owned, allowance)?;
            access::copy_to_folder(&entry.path(), &new.join(&name))?;
        } else {
            fs::hard_link(entry.path(), new.join(&name))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_that_appeared_during_the_work_is_kept_as_a_backup() {
        let place = tempfile::tempdir().unwrap();
        let folder = place.path().join("run");
        let prepare = || Destination::prepare(&folder, "run.json", &["a.csv".into()]).unwrap();
        let destinations = [prepare(), prepare()];
        for (destination, text) in destinations.iter().zip(["first", "second"]) {
            let mut staging = destination.stage().unwrap();
            staging.put("a.csv", text).unwrap();
            staging.commit(&serde_json::json!({})).unwrap();
        }
        assert_eq!(fs::read(folder.join("a.csv")).unwrap(), b"second");
        assert_eq!(fs::read(folder.join("backup-1/a.csv")).unwrap(), b"first");
    }

    #[test]
    fn a_file_that_another_program_holds_leaves_the_old_folder_whole_and_the_new_beside_it() {
        let place = tempfile::tempdir().unwrap();
        let folder = place.path().join("run");
        let names = ["a.csv", "held.xlsx", "z.csv"].map(String::from);
        let destination = Destination::prepare(&folder, "run.json", &names).unwrap();
        let staged = |text: &str| {
            let mut staging = destination.stage().unwrap();
            names.iter().for_each(|name| staging.put(name, text).unwrap());
            staging
        };
        staged("old").commit(&serde_json::json!({})).unwrap();
        let marker = fs::read(folder.join("run.json")).unwrap();

        let staging = staged("new");
        let failure = staging.replace_in_place(|from, to| match from == folder.join("held.xlsx") {
            true => Err(io::Error::other("it is used by another process")),
            false => fs::rename(from, to),
        });
        let message = staging.keep_beside(&failure.unwrap_err()).to_string();
        assert!(message.contains("held.xlsx") && message.contains("run-new-1"), "{message}");
        assert_eq!(fs::read(folder.join("run.json")).unwrap(), marker);
        for name in &names {
            assert_eq!(fs::read(folder.join(name)).unwrap(), b"old");
            assert_eq!(fs::read(place.path().join("run-new-1").join(name)).unwrap(), b"new");
        }
    }
}
