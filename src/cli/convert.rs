//! `loopfront convert`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Console;
use super::flags::ReadFlags;
use crate::error::Result;
use crate::input::Instance;
use crate::report::summary;

/// Turn a workbook into a folder of clean CSV files, or the other way
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront convert instances/europe europe.xlsx
  loopfront convert network.ods network")]
pub struct Convert {
    /// A folder of CSV tables, a zip of one, or a workbook
    from: PathBuf,
    /// A new folder, or a new file that ends in .xlsx
    #[arg(required_unless_present = "out", conflicts_with = "out")]
    to: Option<PathBuf>,
    /// The same as TO
    #[arg(long, short, value_name = "TO")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Convert {
    pub fn run(self, console: &Console) -> Result<()> {
        write_instance(
            &self.reading.read(&self.from, console)?,
            &self.to.or(self.out).unwrap_or_default(),
            console,
        )
    }
}

/// Writes an instance, and says so.
pub fn write_instance(instance: &Instance, path: &Path, console: &Console) -> Result<()> {
    instance.save(path)?;
    console.say(format!("{}\nWrote {}", summary::size(&instance.network), path.display()));
    console.json(|| summary::size_json(&instance.network));
    Ok(())
}
