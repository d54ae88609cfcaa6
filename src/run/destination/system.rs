//! What differs between operating systems.

use std::fs::{self, File};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

/// Puts a file on the disk, or a folder with all that it holds.
pub fn sync_all(path: &Path) -> io::Result<()> {
    if !path.is_dir() {
        return match File::options().write(true).open(path)?.sync_all() {
            Err(cause) if cause.kind() == io::ErrorKind::Unsupported => Ok(()),
            result => result,
        };
    }
    fs::read_dir(path)?.try_for_each(|entry| sync_all(&entry?.path()))?;
    sync_folder(path);
    Ok(())
}

/// Puts a folder's list of names on the disk, where the system allows that.
pub fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// On Windows a folder's read-only mark protects nothing, and many have it.
pub fn is_protected(folder: &Path) -> io::Result<bool> {
    Ok(cfg!(unix) && folder.metadata()?.permissions().readonly())
}

/// Gives a folder the group and the permissions of another.
pub fn copy_access(from: &Path, to: &Path) -> io::Result<()> {
    let model = from.metadata()?;
    #[cfg(unix)]
    if model.gid() != to.metadata()?.gid() {
        std::os::unix::fs::chown(to, None, Some(model.gid()))?;
    }
    fs::set_permissions(to, model.permissions())
}

/// Lets a folder of our own be emptied, as far as that can be done.
pub fn unprotect(folder: &Path) {
    #[cfg(unix)]
    let _ = fs::set_permissions(folder, fs::Permissions::from_mode(0o700));
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            unprotect(&entry.path());
        }
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
pub fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
pub fn on_same_device(a: &Path, b: &Path) -> bool {
    let device = |path: &Path| fs::metadata(path).map(|found| found.dev()).ok();
    device(a) == device(b)
}

#[cfg(not(unix))]
pub fn on_same_device(_: &Path, _: &Path) -> bool {
    false
}
