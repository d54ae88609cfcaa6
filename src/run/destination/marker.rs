//! The list of our files in a folder, and whether they are still as we wrote them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Component, Path};
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Without a checksum, a file counts as edited if it is so much younger than the marker.
const TIME_TO_WRITE: Duration = Duration::from_secs(2);

/// What every marker holds.
#[derive(Default, Serialize, Deserialize)]
pub struct Ownership {
    pub program: String,
    /// Relative, with `/` between folders.
    pub files: BTreeSet<String>,
    /// The CRC-32 of each file. Format 1 has none.
    #[serde(default)]
    pub checksums: BTreeMap<String, u32>,
    /// Set only while files are being replaced one by one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub incomplete: bool,
}

impl Ownership {
    pub(super) fn of(checksums: BTreeMap<String, u32>) -> Self {
        let files = checksums.keys().cloned().collect();
        Self { program: "loopfront".into(), files, checksums, incomplete: false }
    }

    pub fn read(marker: &Path) -> Option<Self> {
        let ownership: Self = serde_json::from_slice(&fs::read(marker).ok()?).ok()?;
        let stays_inside = |name: &String| {
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
        };
        (ownership.program == "loopfront" && ownership.files.iter().all(stays_inside))
            .then_some(ownership)
    }

    /// The files beside this marker that have changed since it was written.
    pub(super) fn edited(&self, marker: &Path) -> BTreeSet<String> {
        let modified = |path: &Path| path.metadata().and_then(|found| found.modified()).ok();
        let written = modified(marker).map(|time| time + TIME_TO_WRITE);
        let is_edited = |name: &&String| {
            let path = marker.with_file_name(name);
            path.is_file()
                && match self.checksums.get(*name) {
                    Some(&known) => checksum(&path).ok() != Some(known),
                    None => modified(&path) > written,
                }
        };
        self.files.iter().filter(is_edited).cloned().collect()
    }
}

fn checksum(path: &Path) -> io::Result<u32> {
    let mut reader = flate2::CrcReader::new(BufReader::with_capacity(1 << 16, File::open(path)?));
    io::copy(&mut reader, &mut io::sink())?;
    Ok(reader.crc().sum())
}
