//! `loopfront init`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use super::convert::write_instance;
use crate::error::Result;
use crate::input::Instance;

macro_rules! starter {
    ($($table:literal),*) => {
        [$(($table, include_str!(concat!("../../instances/starter/", $table, ".csv")))),*]
    };
}

const STARTER: [(&str, &str); 8] =
    starter!("periods", "products", "sites", "demand", "rates", "scrap", "hybrids", "settings");

/// Write a small working example to replace with your own data
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront init network.xlsx
  loopfront init network")]
pub struct Init {
    /// A new workbook if it ends in .xlsx, else a folder of CSV files
    path: PathBuf,
}

impl Init {
    pub fn run(self, console: &Console) -> Result<()> {
        write_instance(&Instance::from_csv(&STARTER)?, &self.path, console)?;
        console.say(format!(
            "Its business figures are invented. Next: loopfront explore {} --out results",
            self.path.display()
        ));
        Ok(())
    }
}
