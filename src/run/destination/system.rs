//! What differs between operating systems.

use std::fs::{self, File, TryLockError};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::time::Duration;

/// Puts a file on the disk, or a folder with all that it holds.
pub fn sync_all(path: &Path) -> io::Result<()> {
    if !path.is_dir() {
        return match File::options().write(true).open(path)?.sync_all() {
            Err(cause) if is_unsupported(&cause) => Ok(()),
            result => result,
        };
    }
    fs::read_dir(path)?.try_for_each(|entry| sync_all(&entry?.path()))?;
    sync_folder(path);
    Ok(())
}

/// Whether a file system does not offer a call at all, as some shares do not.
pub fn is_unsupported(cause: &io::Error) -> bool {
    #[cfg(unix)]
    if cause.raw_os_error() == Some(libc::ENOTSUP) {
        return true;
    }
    matches!(cause.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
}

/// Keeps other processes from putting a result into a folder while the value lives. There is none
/// if the system cannot lock a folder, or if another program holds on to this one.
pub fn take_turn(folder: &Path) -> Option<File> {
    const PAUSE: Duration = Duration::from_millis(10);
    const MOST_TRIES: usize = 1000;
    let handle = File::open(folder).ok()?;
    for _ in 0..MOST_TRIES {
        match handle.try_lock() {
            Ok(()) => return Some(handle),
            Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
            Err(TryLockError::Error(_)) => break,
        }
    }
    None
}

/// Puts a folder's list of names on the disk, where the system allows that.
pub fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// On Windows a folder's read-only mark protects nothing, and many have it.
pub fn is_protected(folder: &Path) -> io::Result<bool> {
    Ok(cfg!(unix) && folder.metadata()?.permissions().readonly())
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_that_cannot_sync_is_no_failure_but_a_full_disk_is() {
        for refusal in [libc::EINVAL, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS] {
            assert!(is_unsupported(&io::Error::from_raw_os_error(refusal)), "{refusal}");
        }
        for failure in [libc::EIO, libc::ENOSPC, libc::EDQUOT] {
            assert!(!is_unsupported(&io::Error::from_raw_os_error(failure)), "{failure}");
        }
        // Linux answers EINVAL here.
        sync_all(Path::new("/dev/null")).unwrap();
    }
}
