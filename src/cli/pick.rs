//! `loopfront pick`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{amount, figure};
use super::{Console, tell};
use crate::error::Result;
use crate::front::Wish;
use crate::input::period_named;
use crate::method::Watch;
use crate::model::Objective;
use crate::report::text::{Units, rounded_down};
use crate::run::{Run, ensure_apart};

/// Take one plan from a run, and write it with its reports and a map
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront pick output/europe --out output/choice
  loopfront pick output/europe --on-time 95% --out output/choice
  loopfront pick output/europe --max-delay 200000 --out output/choice")]
pub struct Pick {
    /// A run folder
    run: PathBuf,
    /// The one-plan run folder to write
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The period that map.svg shows [default: the last]
    #[arg(long, value_name = "LABEL")]
    period: Option<String>,
    #[command(flatten)]
    wish: WishFlags,
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Which plan (default: the recommended one)")]
struct WishFlags {
    /// The cheapest with at most this delay
    #[arg(long, value_name = "X", value_parser = amount)]
    max_delay: Option<f64>,
    /// The cheapest with at most this CO2, in a run against CO2
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true)]
    max_co2: Option<f64>,
    /// The fastest, or cleanest, that costs at most this
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true)]
    budget: Option<f64>,
    /// The cheapest with at least this share of deliveries on time, as in 95%
    #[arg(long, value_name = "PERCENT", value_parser = level)]
    on_time: Option<f64>,
    /// The best if one unit less delay is worth this much
    #[arg(long, value_name = "X", value_parser = amount)]
    delay_price: Option<f64>,
    /// The best if one unit less CO2 is worth this much, in a run against CO2
    #[arg(long, value_name = "X", value_parser = amount)]
    co2_price: Option<f64>,
    /// The one with this id in front.csv
    #[arg(long, value_name = "ID")]
    plan: Option<usize>,
}

/// A bare number up to 1 is a fraction, since nobody asks for under one percent.
fn level(text: &str) -> Result<f64, &'static str> {
    let share = match text.trim().strip_suffix('%') {
        Some(number) => amount(number.trim()).map(|number| number / 100.0),
        None => amount(text).map(|number| if number > 1.0 { number / 100.0 } else { number }),
    };
    share.ok().filter(|&share| share <= 1.0).ok_or("give a share from 0% to 100%, such as 95%")
}

impl WishFlags {
    /// What the flag is about, if that is one of the two.
    fn objective(&self) -> Option<Objective> {
        let delay = self.max_delay.or(self.delay_price).map(|_| Objective::Delay);
        delay.or(self.max_co2.or(self.co2_price).map(|_| Objective::Co2))
    }

    fn wish(&self) -> Wish {
        let wishes = [
            self.max_delay.or(self.max_co2).map(Wish::MaxDelay),
            self.budget.map(Wish::Budget),
            self.on_time.map(Wish::OnTime),
            self.delay_price.or(self.co2_price).map(Wish::DelayPrice),
            self.plan.map(Wish::Plan),
        ];
        wishes.into_iter().flatten().next().unwrap_or(Wish::Knee)
    }
}

impl Pick {
    pub fn run(self, console: &Console) -> Result<()> {
        let wish = self.wish.wish();
        ensure_apart(&self.out, &self.run)?;
        let (whole, destination) = Run::open_to_amend(&self.run, &self.out, &[])?;
        self.wish.objective().map_or(Ok(()), |named| whole.ensure_objective(named))?;
        if let Some(label) = &self.period {
            period_named(&whole.instance.network, "period", label)?;
        }
        let mut run = whole.pick(wish, Watch::default())?;
        run.record.picked.iter_mut().for_each(|picked| picked.map_period.clone_from(&self.period));
        let mut choice = String::new();
        if let Some(picked) = &run.record.picked {
            choice = picked.described(&Units::of(&run.instance.network, run.front.measure));
            if picked.is_met
                && let Wish::MaxDelay(limit) = wish
                && let Some(floor) = whole.front.bound_at(limit)
            {
                choice +=
                    &format!(" No plan within that limit costs less than {}.", rounded_down(floor));
            }
        }
        console.tell_of(run.save_to(&destination)?);
        tell(&run, &choice, &self.out, console);
        Ok(())
    }
}
