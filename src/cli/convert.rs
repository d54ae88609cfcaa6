//! `loopfront convert`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Console;
use super::flags::ReadFlags;
use crate::error::{Error, Result};
use crate::input::{Instance, is_workbook};
use crate::report::destination::{write_new, write_new_file};
use crate::report::summary;

/// Turn a workbook into a folder of clean CSV files, or the other way
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront convert instances/europe europe.xlsx
  loopfront convert network.ods network")]
pub struct Convert {
    /// A folder of CSV tables, or a workbook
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

/// Writes an instance as a workbook or a folder, by the path's ending.
pub fn write_instance(instance: &Instance, path: &Path, console: &Console) -> Result<()> {
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx")) {
        let bytes = instance.workbook()?;
        write_new_file(path, |out| out.write_all(&bytes))?;
    } else if is_workbook(path)
        || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"))
    {
        return Err(Error::Input(format!(
            "{}: loopfront writes an instance as a folder or as xlsx. Name a folder, or a file that ends in .xlsx.",
            path.display()
        )));
    } else {
        let files = instance.files()?;
        if let Some(name) = crate::input::tables_in(path)
            .into_iter()
            .find(|name| files.iter().all(|(own, _)| own != name))
        {
            return Err(Error::Input(format!(
                "{} already exists, and would become part of this instance. Name another folder.",
                path.join(name).display()
            )));
        }
        write_new(path, &files)?;
    }
    console.say(format!("{}\nWrote {}", summary::size(&instance.network), path.display()));
    console.json(|| summary::size_json(&instance.network));
    Ok(())
}
