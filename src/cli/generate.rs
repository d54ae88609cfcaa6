//! `loopfront generate`.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::Console;
use super::convert::write_instance;
use crate::error::Result;
use crate::input::Instance;
use crate::library::Family;

/// Draw a test network from a seed
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront generate mehrbod --scenario 10 --seed 1 --out output/scenario-10
  loopfront generate geographic --customers 1000 --sites 130 --out output/large")]
pub struct Generate {
    #[command(subcommand)]
    family: FamilyFlags,
}

#[derive(Subcommand)]
enum FamilyFlags {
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
        /// Periods, over which demand grows [default: 3, or 12 with --seasonal]
        #[arg(long, value_name = "N")]
        periods: Option<usize>,
        /// By month, with a peak at the end of each year, and with stock
        #[arg(long)]
        seasonal: bool,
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

impl Generate {
    pub fn run(self, console: &Console) -> Result<()> {
        let (family, target) = match self.family {
            FamilyFlags::Mehrbod { scenario, headroom: Headroom { headroom }, target } => {
                (Family::Mehrbod { scenario, headroom }, target)
            }
            FamilyFlags::Behmanesh { problem, headroom: Headroom { headroom }, target } => {
                (Family::Behmanesh { problem, headroom }, target)
            }
            FamilyFlags::WangHsu { problem, target } => (Family::WangHsu { problem }, target),
            FamilyFlags::Geographic {
                customers,
                sites,
                products,
                periods,
                seasonal: true,
                target,
            } => (
                Family::Seasonal { customers, sites, products, periods: periods.unwrap_or(12) },
                target,
            ),
            FamilyFlags::Geographic { customers, sites, products, periods, target, .. } => {
                let periods = periods.unwrap_or(3);
                (Family::Geographic { customers, sites, products, periods }, target)
            }
        };
        let instance = Instance::generate(family, target.seed)?;
        instance.notes().iter().for_each(|note| console.say(note));
        write_instance(&instance, &target.out, console)
    }
}
