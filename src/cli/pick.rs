//! `loopfront pick`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::flags::{amount, figure};
use super::{Console, tell};
use crate::error::Result;
use crate::front::surface::LimitPair;
use crate::front::{Criterion, Limits, Wish};
use crate::input::period_named;
use crate::method::Watch;
use crate::report::text::{Units, rounded_down};
use crate::run::{Run, ensure_apart};

/// Take one plan from a run, and write it with its reports and a map
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront pick output/europe --out output/choice
  loopfront pick output/europe --on-time 95% --out output/choice
  loopfront pick output/europe --max-delay 200000 --out output/choice
  loopfront pick output/surface --on-time 99% --budget 14000000 --minimise co2 --out output/choice")]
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
#[command(group(ArgGroup::new("limits").multiple(true)))]
#[command(next_help_heading = "Which plan (default: the recommended one)")]
struct WishFlags {
    /// At most this delay
    #[arg(long, value_name = "X", value_parser = amount, group = "limits")]
    max_delay: Option<f64>,
    /// At most this CO2, where that is an objective
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true, group = "limits")]
    max_co2: Option<f64>,
    /// At most this cost
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true, group = "limits")]
    budget: Option<f64>,
    /// At least this share of deliveries on time, as in 95%
    #[arg(long, value_name = "PERCENT", value_parser = level, group = "limits")]
    on_time: Option<f64>,
    /// What to make least within the limits [default: cost, or under a budget delay and then CO2]
    #[arg(long, visible_alias = "minimize", value_enum, value_name = "FIGURE", group = "limits")]
    minimise: Option<Criterion>,
    /// The best if one unit less delay is worth this much
    #[arg(long, value_name = "X", value_parser = amount, conflicts_with = "limits")]
    delay_price: Option<f64>,
    /// The best if one unit less CO2 is worth this much, where that is an objective
    #[arg(long, value_name = "X", value_parser = amount, conflicts_with = "limits")]
    co2_price: Option<f64>,
    /// The one with this id in front.csv
    #[arg(long, value_name = "ID", conflicts_with_all = ["limits", "delay_price", "co2_price"])]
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
    fn wish(&self, run: &Run) -> Result<Wish> {
        let Self { max_delay, max_co2, budget, on_time, minimise, .. } = *self;
        let limits = Limits { budget, max_delay, on_time, max_co2, minimise };
        match self.plan {
            Some(id) => Ok(Wish::Plan(id)),
            None if limits == Limits::default() => run.wish_at(self.delay_price, self.co2_price),
            None => run.wish_within(limits),
        }
    }
}

impl Pick {
    pub fn run(self, console: &Console) -> Result<()> {
        ensure_apart(&self.out, &self.run)?;
        let (whole, destination) = Run::open_to_amend(&self.run, &self.out, &[])?;
        let wish = self.wish.wish(&whole)?;
        if let Some(label) = &self.period {
            period_named(&whole.instance.network, "period", label)?;
        }
        let mut run = whole.pick(wish, Watch::default())?;
        run.record.picked.iter_mut().for_each(|picked| picked.map_period.clone_from(&self.period));
        let mut choice = String::new();
        if let Some(picked) = &run.record.picked {
            let measure = run.front.measure;
            choice = picked.described(&Units::of(&run.instance.network, measure), measure);
            choice.extend(proof(&whole, wish).filter(|_| picked.is_met));
        }
        console.tell_of(run.save_to(&destination)?);
        tell(&run, &choice, &self.out, console);
        Ok(())
    }
}

/// A sentence on the bound, for limits on the run's objectives alone.
fn proof(whole: &Run, wish: Wish) -> Option<String> {
    let measure = whole.front.measure;
    let limits = wish
        .limits(measure)
        .filter(|own| own.minimise == Some(Criterion::Cost) && own.on_time.is_none())?;
    let [second, third] =
        if measure.is_co2() { [limits.max_co2, None] } else { [limits.max_delay, limits.max_co2] };
    let [delay, co2] = [second, third].map(|limit| limit.unwrap_or(f64::INFINITY));
    let floor = whole
        .front
        .bound_within(LimitPair { delay, co2 })
        .filter(|_| second.or(third).is_some())?;
    let which = if second.and(third).is_some() { "those limits" } else { "that limit" };
    let among = whole.record.scope_of_bounds();
    Some(format!(" No plan within {which} costs less than {}{among}.", rounded_down(floor)))
}
