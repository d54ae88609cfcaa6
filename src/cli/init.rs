//! `loopfront init`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Console;
use super::convert::write_instance;
use crate::error::Result;
use crate::input::Instance;

macro_rules! tables {
    ($folder:literal: $($table:literal),*) => {
        &[$(($table, include_str!(concat!("../../instances/", $folder, "/", $table, ".csv")))),*]
    };
}

type Tables = &'static [(&'static str, &'static str)];

const STARTER: Tables = tables!("starter": "periods", "products", "sites", "demand", "rates", "scrap", "hybrids", "settings");
const RELOCATION: Tables = tables!("relocation": "periods", "sites", "site_counts", "demand", "scenarios", "rates", "settings");
const BATTERIES: Tables = tables!("batteries": "periods", "products", "sites", "site_products", "demand", "yields", "rates", "settings");
const REMANUFACTURING: Tables = tables!("remanufacturing": "periods", "products", "sites", "site_products", "processes", "demand", "rates", "flow_limits", "settings");
const CRATES: Tables = tables!("crates": "periods", "products", "sites", "demand", "rates", "scrap", "stock", "settings");

/// Write a small working example to replace with your own data
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront init network.xlsx
  loopfront init network
  loopfront init --example batteries batteries.xlsx")]
pub struct Init {
    /// A new workbook if it ends in .xlsx, else a folder of CSV files [default with --example: its name]
    #[arg(required_unless_present = "example")]
    path: Option<PathBuf>,
    /// A larger example, with more of the rules
    #[arg(long, value_enum, value_name = "NAME")]
    example: Option<Example>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Example {
    /// An existing network that must shrink and move, under three demand scenarios
    Relocation,
    /// Battery take-back with dismantling and resale, traced against CO2
    Batteries,
    /// Washing machines from new and used parts, under a collection quota and a recycled share
    Remanufacturing,
    /// A pool of reusable crates by month, with a summer peak and stock
    Crates,
}

impl Init {
    pub fn run(self, console: &Console) -> Result<()> {
        let (tables, name, flags) = match self.example {
            None => (STARTER, "", ""),
            Some(Example::Relocation) => (RELOCATION, "relocation", ""),
            Some(Example::Batteries) => (BATTERIES, "batteries", " --objective co2"),
            Some(Example::Remanufacturing) => (REMANUFACTURING, "remanufacturing", ""),
            Some(Example::Crates) => (CRATES, "crates", ""),
        };
        let path = self.path.unwrap_or_else(|| name.into());
        write_instance(&Instance::from_csv(tables)?, &path, console)?;
        console.say(format!(
            "Its business figures are invented. Next: loopfront explore {}{flags} --out results",
            path.display()
        ));
        Ok(())
    }
}
