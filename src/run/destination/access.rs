//! Who may read and change a file or folder, carried over to the one that replaces it.

use std::fs;
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, chown};
use std::path::Path;

/// Gives a folder the owner, group, permissions and access control lists of another.
pub fn copy_to_folder(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(unix)]
    if from.metadata()?.uid() != to.metadata()?.uid() {
        chown(to, Some(from.metadata()?.uid()), None)?;
    }
    copy_group(from, to)?;
    copy_rights(from, to)
}

/// The same but for the owner, as a file belongs to whoever wrote it. In a folder that hands on its
/// group, it has that one.
pub fn copy_to_file(from: &Path, to: &Path) -> io::Result<()> {
    if !to.parent().is_some_and(hands_on_its_group) {
        copy_group(from, to)?;
    }
    copy_rights(from, to)
}

#[cfg(unix)]
fn hands_on_its_group(folder: &Path) -> bool {
    const SET_GROUP_ID: u32 = 0o2000;
    folder.metadata().is_ok_and(|own| own.mode() & SET_GROUP_ID != 0)
}

#[cfg(unix)]
fn copy_group(from: &Path, to: &Path) -> io::Result<()> {
    let group = from.metadata()?.gid();
    if group == to.metadata()?.gid() { Ok(()) } else { chown(to, None, Some(group)) }
}

#[cfg(not(unix))]
fn hands_on_its_group(_: &Path) -> bool {
    false
}

#[cfg(not(unix))]
fn copy_group(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}

fn copy_rights(from: &Path, to: &Path) -> io::Result<()> {
    let model = from.metadata()?;
    // With a list, the group's bits are only its mask. So they must never be copied without it.
    copy_lists(from, to)?;
    fs::set_permissions(to, model.permissions())
}

#[cfg(target_os = "linux")]
fn copy_lists(from: &Path, to: &Path) -> io::Result<()> {
    use rustix::fs::{XattrFlags, getxattr, removexattr, setxattr};
    const LISTS: [&str; 3] =
        ["system.posix_acl_access", "system.posix_acl_default", "system.nfs4_acl"];
    const LONGEST: usize = 1 << 16;
    let read = |path: &Path, name: &str| {
        let mut list = vec![0; LONGEST];
        match getxattr(path, name, &mut list[..]) {
            Ok(length) => Ok(Some(list[..length].to_vec())),
            Err(rustix::io::Errno::NODATA) => Ok(None),
            Err(cause) if super::system::is_unsupported(&cause.into()) => Ok(None),
            Err(cause) => Err(cause),
        }
    };
    for name in LISTS {
        match (read(from, name)?, read(to, name)?) {
            (wanted, found) if wanted == found => {}
            (Some(list), _) => setxattr(to, name, &list, XattrFlags::empty())?,
            (None, _) => removexattr(to, name)?,
        }
    }
    Ok(())
}

#[cfg(target_os = "macos")]
fn copy_lists(from: &Path, to: &Path) -> io::Result<()> {
    let wanted = exacl::getfacl(from, None)?;
    if wanted == exacl::getfacl(to, None)? { Ok(()) } else { exacl::setfacl(&[to], &wanted, None) }
}

/// Other systems never swap a folder, so it keeps its lists and hands them on to new files.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn copy_lists(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}
