//! `loopfront generate`.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::Console;
use crate::error::{Error, Result};
use crate::generate;
use crate::report::destination::write_new;
use crate::report::summary;

/// Draw a test network from a seed
#[derive(Args)]
#[command(after_help = "Example:
  loopfront generate mehrbod --scenario 10 --seed 1 --out output/scenario-10")]
pub struct Generate {
    #[command(subcommand)]
    family: Family,
}

#[derive(Subcommand)]
enum Family {
    /// The ten scenarios of Mehrbod et al. (2015)
    Mehrbod {
        /// From 1 to 10
        #[arg(long, value_name = "N")]
        scenario: usize,
        #[command(flatten)]
        headroom: Headroom,
        #[command(flatten)]
        target: Target,
    },
}

#[derive(Args)]
struct Headroom {
    /// Scale each tier up until, fully built, it holds this many times its need
    #[arg(long, value_name = "FACTOR", default_value_t = 2.0)]
    headroom: f64,
}

#[derive(Args)]
struct Target {
    /// The same seed gives the same network
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// The folder to write the tables to
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
}

impl Headroom {
    fn factor(&self) -> Result<f64> {
        let factor = Some(self.headroom).filter(|factor| (1.0..=1000.0).contains(factor));
        factor.ok_or_else(|| Error::Input("--headroom must be from 1 to 1000".into()))
    }
}

impl Generate {
    pub fn run(self, console: &Console) -> Result<()> {
        let (generated, target) = match self.family {
            Family::Mehrbod { scenario, headroom, target } => {
                (generate::mehrbod(scenario, target.seed, headroom.factor()?)?, target)
            }
        };
        write_new(&target.out, &generated.instance.files()?)?;
        console.say(summary::size(&generated.instance.network));
        generated.notes.iter().for_each(|note| console.say(note));
        console.say(format!("Wrote {}", target.out.display()));
        Ok(())
    }
}
