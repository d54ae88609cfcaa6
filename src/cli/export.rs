//! `loopfront export`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Console;
use super::flags::{MeasureFlags, ReadFlags, figure};
use crate::diagnose::ensure_bounded;
use crate::error::{Error, Result};
use crate::export::{write_lp, write_mps};
use crate::formulation::Model;
use crate::front::Wish;
use crate::linearised::Linearised;
use crate::milp::{Formulation, Milp};
use crate::report::write_new_file;

/// Write the model for a MILP solver such as Gurobi, CPLEX or HiGHS
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront export instances/europe --format mps --out europe.mps
  loopfront export instances/europe --format lp --max-delay 24 --delay worst > europe.lp
  loopfront export instances/batteries --max-delay 2000 --max-co2 9000000 --out batteries.mps")]
pub struct Export {
    /// A folder of CSV tables, a zip of one, or a workbook
    instance: PathBuf,
    /// The file format
    #[arg(long, value_enum, default_value_t = Format::Mps)]
    format: Format,
    /// Minimise cost within this delay [default: no limit]
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true)]
    max_delay: Option<f64>,
    /// Minimise cost within this CO2 over all periods [default: no limit]
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true)]
    max_co2: Option<f64>,
    #[command(flatten)]
    measure: MeasureFlags,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Mps,
    Lp,
}

impl Export {
    pub fn run(self, console: &Console) -> Result<()> {
        let instance = self.reading.read(&self.instance, console)?;
        instance.ensure_placed()?;
        let network = instance.network;
        let asked = self.measure.options().measure();
        // Against CO2 alone, either flag by itself limits that.
        let (measure, limit, co2_cap) = match (self.max_delay, self.max_co2) {
            (limit, None) | (None, limit) if asked.is_co2() => (asked, limit, None),
            (limit, cap) => (asked.delay.into(), limit, cap),
        };
        if let Some(fault) = limit.and_then(|most| Wish::MaxDelay(most).fault(measure)) {
            return Err(Error::Input(fault.into()));
        }
        ensure_bounded(&network, asked)?;
        let network = Linearised::new(&network).map(|own| own.network).unwrap_or(network);
        let network = network.with_total_co2_cap(co2_cap.unwrap_or(f64::INFINITY));
        let mut milp = Milp::new(&Model::new(&network, measure), Formulation::Tight);
        match limit {
            Some(most) if measure.is_worst() => milp.limit_worst_delay(most),
            Some(most) => milp.limit_total_impact(most),
            None => {}
        }
        let write = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            match self.format {
                Format::Mps => write_mps(&milp, &mut out)?,
                Format::Lp => write_lp(&milp, &mut out)?,
            }
            out.flush()
        };
        let Some(path) = &self.out else {
            return match write(&mut std::io::stdout().lock()) {
                Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
                    Err(Error::writing("standard output".as_ref(), cause))
                }
                _ => Ok(()),
            };
        };
        write_new_file(path, write)?;
        console.say(format!(
            "Wrote {}: {} columns and {} rows.",
            path.display(),
            milp.columns.len(),
            milp.rows.len()
        ));
        Ok(())
    }
}
