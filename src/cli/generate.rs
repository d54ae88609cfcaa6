//! `loopfront generate`.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::Console;
use super::convert::write_instance;
use crate::error::{Error, Result};
use crate::generate;

/// Draw a test network from a seed
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront generate mehrbod --scenario 10 --seed 1 --out output/scenario-10
  loopfront generate geographic --customers 1000 --sites 130 --out output/large")]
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
    /// The twelve problems of Behmanesh and Pannek (2016)
    Behmanesh {
        /// From 1 to 12
        #[arg(long, value_name = "N")]
        problem: usize,
        #[command(flatten)]
        headroom: Headroom,
        #[command(flatten)]
        target: Target,
    },
    /// The five problems of Wang and Hsu (2010)
    WangHsu {
        /// From 1 to 5
        #[arg(long, value_name = "N")]
        problem: usize,
        #[command(flatten)]
        target: Target,
    },
    /// A network of any size on the map of Europe, with invented places and figures
    Geographic {
        /// Towns with demand
        #[arg(long, value_name = "N", default_value_t = 100)]
        customers: usize,
        /// Facilities of all roles together
        #[arg(long, value_name = "N", default_value_t = 40)]
        sites: usize,
        /// Products, each with its own volume
        #[arg(long, value_name = "N", default_value_t = 3)]
        products: usize,
        /// Periods, over which demand grows
        #[arg(long, value_name = "N", default_value_t = 3)]
        periods: usize,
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
            Family::Behmanesh { problem, headroom, target } => {
                (generate::behmanesh(problem, target.seed, headroom.factor()?)?, target)
            }
            Family::WangHsu { problem, target } => (generate::wang_hsu(problem)?, target),
            Family::Geographic { customers, sites, products, periods, target } => (
                generate::geographic(
                    generate::Size { customers, sites, products, periods },
                    target.seed,
                )?,
                target,
            ),
        };
        generated.notes.iter().for_each(|note| console.say(note));
        write_instance(&generated.instance, &target.out, console)
    }
}
