//! The files of a folder, on the disk or in a zip file.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::{file_name, is_text, is_workbook, load};
use crate::input::limits;
use crate::input::problem::{Place, Problem};

pub struct Folder {
    /// Of the text files and workbooks, in order.
    pub paths: Vec<PathBuf>,
    archive: Option<ZipArchive<Cursor<Vec<u8>>>>,
    unpacked_bytes: u64,
}

/// Hidden files, and the lock files of spreadsheets, are nobody's tables.
fn may_hold_tables(path: &Path) -> bool {
    (is_text(path) || is_workbook(path)) && !file_name(path).starts_with(['.', '~'])
}

fn cannot_unpack(name: &str, cause: impl std::fmt::Display) -> Problem {
    Place::whole(name)
        .problem(format!("this cannot be unpacked: {cause}. Unpack it, and name the folder."))
}

impl Folder {
    pub fn of(mut paths: Vec<PathBuf>) -> Self {
        paths.sort();
        Self { paths, archive: None, unpacked_bytes: 0 }
    }

    pub fn on_disk(folder: &Path) -> Result<Self, Problem> {
        let entries = std::fs::read_dir(folder).map_err(|cause| {
            Place::whole(&folder.display().to_string())
                .problem(format!("this cannot be read: {cause}. See that you may open it."))
        })?;
        let paths = entries.flatten().map(|entry| entry.path());
        Ok(Self::of(paths.filter(|path| may_hold_tables(path)).collect()))
    }

    /// The files that lie least deep in a zip file.
    pub fn zipped(path: &Path) -> Result<Self, Problem> {
        let name = file_name(path);
        let bytes = Cursor::new(load(path, &name)?);
        let archive = ZipArchive::new(bytes).map_err(|cause| cannot_unpack(&name, cause))?;
        let names = (0..archive.len()).filter_map(|index| archive.name_for_index(index)?.ok());
        let mut paths: Vec<_> = names.map(|name| PathBuf::from(&*name)).collect();
        paths.retain(|path| may_hold_tables(path));
        // A text file at the top is most often a note on the folder beside it.
        let tables = paths.iter().filter(|path| super::extension(path) != "txt");
        if let Some(depth) = tables.map(|path| path.components().count()).min() {
            paths.retain(|path| path.components().count() == depth);
        }
        let folders: BTreeSet<_> = paths.iter().filter_map(|path| path.parent()).collect();
        if folders.len() > 1 {
            return Err(cannot_unpack(&name, "it holds several folders of tables"));
        }
        Ok(Self { archive: Some(archive), ..Self::of(paths) })
    }

    pub fn load(&mut self, index: usize) -> Result<Vec<u8>, Problem> {
        let path = &self.paths[index];
        let name = file_name(path);
        let Some(archive) = &mut self.archive else { return load(path, &name) };
        let file = archive.by_name(&path.to_string_lossy());
        let file = file.map_err(|cause| cannot_unpack(&name, cause))?;
        limits::FILE_BYTES.ensure_within(&name, file.size())?;
        let mut bytes = Vec::new();
        // The size that it declares may be false.
        let read = file.take(limits::FILE_BYTES.most + 1).read_to_end(&mut bytes);
        read.map_err(|cause| cannot_unpack(&name, cause))?;
        self.unpacked_bytes += bytes.len() as u64;
        limits::FILE_BYTES.ensure_within(&name, bytes.len() as u64)?;
        limits::UNPACKED_BYTES.ensure_within(&name, self.unpacked_bytes)?;
        Ok(bytes)
    }
}
