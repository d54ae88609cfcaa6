//! `loopfront check`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::flags::ReadFlags;
use crate::error::Result;
use crate::input::draft;
use crate::report::text::counted;
use crate::report::write_new_file;

/// Validate an instance and show how it was understood, or recompute every plan of a run
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront check instances/europe
  loopfront check export.xlsx --draft-mapping mapping.toml
  loopfront check instances/europe output/europe")]
pub struct Check {
    /// A folder of CSV tables, a zip of one, or a workbook
    instance: PathBuf,
    /// A run folder to check against the instance
    run: Option<PathBuf>,
    /// Only write a draft of a mapping for these files, with our best guesses
    #[arg(long, value_name = "FILE", conflicts_with = "run")]
    draft_mapping: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Check {
    pub fn run(self, console: &Console) -> Result<()> {
        if let Some(path) = &self.draft_mapping {
            let draft = draft(&self.instance, &self.reading.reading()?)?;
            write_new_file(path, |out| out.write_all(draft.as_bytes()))?;
            console.say(format!(
                "Wrote {0}. Check its guesses, and then give --mapping {0}.",
                path.display()
            ));
            console.json(|| serde_json::json!({ "mapping": draft }));
            return Ok(());
        }
        let instance = self.reading.read(&self.instance, console)?;
        if let Some(folder) = self.run {
            console.tell(&instance.check_run(folder)?);
            return Ok(());
        }
        let overview = instance.overview();
        console.say(&overview);
        instance.check()?;
        console.say(match instance.warnings().len() {
            0 => "The instance is valid.".into(),
            count => format!("The instance is valid, with {}.", counted(count, "warning")),
        });
        console.json(|| overview.json);
        Ok(())
    }
}
