//! Writing a folder so that it is the old one whole or the new one whole, and so that no file
//! of anyone else's is touched.
//!
//! Everything is first written to a staging folder. A JSON marker in the result lists the files
//! that are ours; only those may be replaced the next time.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

pub const STAGING_PREFIX: &str = ".loopfront-staging-";
/// With more files of others than this, the folder is changed in place rather than swapped.
const MOST_CARRIED: usize = 500;

/// What every marker holds.
#[derive(Default, Serialize, Deserialize)]
pub struct Ownership {
    pub program: String,
    /// Relative, with `/` between folders.
    pub files: BTreeSet<String>,
    /// Set only while files are being replaced one by one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub incomplete: bool,
}

/// An output folder that has been tried and found usable.
pub struct Destination {
    folder: PathBuf,
    marker: &'static str,
}

/// The files of a folder in the making. Dropping it removes them.
pub struct Staging<'a> {
    destination: &'a Destination,
    temporary: tempfile::TempDir,
    /// Tells other processes that this staging folder is not a leftover.
    _lock: Option<File>,
    is_sibling: bool,
    files: BTreeSet<String>,
}

impl Ownership {
    fn of(files: BTreeSet<String>) -> Self {
        Self { program: "loopfront".into(), files, incomplete: false }
    }

    pub fn read(marker: &Path) -> Option<Self> {
        let ownership: Self = serde_json::from_slice(&fs::read(marker).ok()?).ok()?;
        let stays_inside = |name: &String| {
            Path::new(name).components().all(|part| matches!(part, std::path::Component::Normal(_)))
        };
        (ownership.program == "loopfront" && ownership.files.iter().all(stays_inside))
            .then_some(ownership)
    }
}

impl Destination {
    /// Makes sure, before any long work, that files of these names can be written there.
    pub fn prepare(folder: &Path, marker: &'static str, names: &[String]) -> Result<Self> {
        let cannot = |cause: io::Error| Error::writing(folder, cause);
        if folder.exists() && !folder.is_dir() {
            return Err(Error::Input(format!(
                "{} is a file. Name a folder with --out.",
                folder.display()
            )));
        }
        let absolute =
            fs::canonicalize(folder).or_else(|_| std::path::absolute(folder)).map_err(cannot)?;
        absolute.parent().map_or(Ok(()), fs::create_dir_all).map_err(cannot)?;
        let destination = Self { folder: absolute, marker };
        destination.refuse_others(names.iter().map(String::as_str))?;
        destination.stage()?.write("probe", |out| out.write_all(&[0; 4096]))?;
        Ok(destination)
    }

    pub fn stage(&self) -> Result<Staging<'_>> {
        let make = |place: &Path| {
            remove_leftovers(place);
            tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(place)
        };
        let sibling = self.folder.parent().filter(|parent| self.can_swap_in(parent)).map(make);
        let (temporary, is_sibling) = match sibling {
            Some(made) if made.is_ok() || !self.folder.exists() => (made, true),
            _ => (make(&self.folder), false),
        };
        let temporary = temporary.map_err(|cause| Error::writing(&self.folder, cause))?;
        let lock = File::open(temporary.path()).ok().filter(|folder| folder.try_lock().is_ok());
        Ok(Staging {
            destination: self,
            temporary,
            _lock: lock,
            is_sibling,
            files: BTreeSet::new(),
        })
    }

    fn owned(&self) -> BTreeSet<String> {
        let Some(mut ownership) = Ownership::read(&self.folder.join(self.marker)) else {
            return BTreeSet::new();
        };
        ownership.files.insert(self.marker.into());
        ownership.files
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
                 folder with --out.",
                self.folder.join(name).display()
            ))),
        }
    }

    /// Swapping a folder strands whoever works inside it, and cannot cross file systems.
    fn can_swap_in(&self, parent: &Path) -> bool {
        if !self.folder.exists() {
            return true;
        }
        let is_inside = std::env::current_dir().is_ok_and(|here| here.starts_with(&self.folder));
        !is_inside && on_same_device(parent, &self.folder)
    }
}

impl Staging<'_> {
    fn root(&self) -> PathBuf {
        self.temporary.path().join("new")
    }

    pub fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.root().join(name);
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| {
            let mut out = BufWriter::with_capacity(1 << 16, File::create(&path)?);
            fill(&mut out)?;
            out.flush()
        });
        self.files.insert(name.into());
        written.map_err(|cause| Error::writing(&self.destination.folder.join(name), cause))
    }

    pub fn put(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write(name, |out| out.write_all(bytes.as_ref()))
    }

    /// Writes the marker, with `details` and the list of files, and puts the folder in place.
    pub fn commit(mut self, details: &impl Serialize) -> Result<()> {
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
        destination.refuse_others(self.files.iter().map(String::as_str))?;
        let placed = if !destination.folder.exists() {
            fs::rename(self.root(), &destination.folder)
        } else if self.is_sibling && self.swap().is_ok() {
            Ok(())
        } else {
            self.replace_in_place()
        };
        placed.map_err(|cause| Error::writing(&destination.folder, cause))
    }

    /// Links other people's files into the new folder, then exchanges the two in one step.
    fn swap(&self) -> io::Result<()> {
        let (folder, root) = (&self.destination.folder, self.root());
        let mut allowance = MOST_CARRIED;
        carry_over(folder, &root, Path::new(""), &self.destination.owned(), &mut allowance)?;
        fs::set_permissions(&root, fs::metadata(folder)?.permissions())?;
        exchange(&root, folder)
    }

    /// The marker says "incomplete" from the first move to the last, so a mix never passes for a run.
    fn replace_in_place(&self) -> io::Result<()> {
        let Destination { folder, marker } = self.destination;
        let old = self.destination.owned();
        let interim = self.temporary.path().join("interim");
        let both = Ownership { incomplete: true, ..Ownership::of(&old | &self.files) };
        fs::write(&interim, serde_json::to_vec(&both)?)?;
        fs::rename(interim, folder.join(marker))?;
        for stale in
            old.difference(&self.files).map(|name| folder.join(name)).filter(|path| path.is_file())
        {
            fs::remove_file(stale)?;
        }
        for name in
            self.files.iter().map(String::as_str).filter(|name| name != marker).chain([*marker])
        {
            folder.join(name).parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::rename(self.root().join(name), folder.join(name))?;
        }
        Ok(())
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
            fs::set_permissions(new.join(&name), entry.metadata()?.permissions())?;
        } else {
            fs::hard_link(entry.path(), new.join(&name))?;
        }
    }
    Ok(())
}

/// Removes the staging folders of processes that were killed.
fn remove_leftovers(place: &Path) {
    for entry in fs::read_dir(place).into_iter().flatten().flatten() {
        // A live process locks its folder before it makes `new` in it.
        let is_staging = entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX)
            && entry.path().join("new").is_dir();
        if is_staging && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok()) {
            // A leftover that cannot be removed is only untidy.
            _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
fn on_same_device(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |path: &Path| fs::metadata(path).map(|found| found.dev()).ok();
    device(a) == device(b)
}

#[cfg(not(unix))]
fn on_same_device(_: &Path, _: &Path) -> bool {
    false
}
