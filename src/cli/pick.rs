//! `loopfront pick`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{amount, figure};
use super::{Console, tell};
use crate::error::{Error, Result};
use crate::front::{Front, Spot, Wish, check_all};
use crate::report::text::{Units, grouped, rounded_down};
use crate::run::{Picked, Run, ensure_apart, prepare};

/// Take one plan from a run, and write it with its reports and a map
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront pick output/europe --out output/choice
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
#[command(next_help_heading = "Which plan (default: the knee)")]
struct WishFlags {
    /// The cheapest with at most this delay, or this CO2 in a run against that
    #[arg(long, visible_alias = "max-co2", value_name = "X", value_parser = amount)]
    max_delay: Option<f64>,
    /// The fastest, or cleanest, that costs at most this
    #[arg(long, value_name = "X", value_parser = figure, allow_negative_numbers = true)]
    budget: Option<f64>,
    /// The best if one unit less delay, or CO2, is worth this much
    #[arg(long, visible_alias = "co2-price", value_name = "X", value_parser = amount)]
    delay_price: Option<f64>,
    /// The one with this id in front.csv
    #[arg(long, value_name = "ID")]
    plan: Option<usize>,
}

impl Pick {
    pub fn run(self, console: &Console) -> Result<()> {
        let WishFlags { max_delay, budget, delay_price, plan } = self.wish;
        let wishes = [
            max_delay.map(Wish::MaxDelay),
            budget.map(Wish::Budget),
            delay_price.map(Wish::DelayPrice),
            plan.map(Wish::Plan),
        ];
        let wish = wishes.into_iter().flatten().next().unwrap_or(Wish::Knee);
        ensure_apart(&self.out, &self.run)?;
        let mut run = Run::open(&self.run)?;
        let (network, front) = (&run.instance.network, &run.front);
        if self.period.as_ref().is_some_and(|label| !network.periods.contains(label)) {
            return Err(Error::Input(format!(
                "--period must be one of: {}.",
                network.periods.join(", ")
            )));
        }
        let found = front.find(network, wish);
        let spot = found.map_or_else(|| nearest(front, wish, console), Ok)?;
        let limit = if let Wish::MaxDelay(limit) = wish { found.map(|_| limit) } else { None };
        let floor = limit.and_then(|limit| front.bound_at(limit));
        let plans = check_all(network, vec![front.claim_at(network, spot)], front.measure).ok();
        run.front = plans.and_then(|plans| Front::of(plans, front.measure)).ok_or_else(|| {
            Error::Failed("the checker rejects this blend. Pick a plan with --plan.".into())
        })?;
        let picked = Picked {
            wish,
            is_met: found.is_some(),
            plan: spot.position + 1,
            share_of_next: spot.share,
            map_period: self.period,
        };
        let mut choice = picked.described(&Units::of(network, run.front.measure));
        if let Some(floor) = floor {
            choice +=
                &format!(" No plan within that limit costs less than {}.", rounded_down(floor));
        }
        run.record.picked = Some(picked);
        console.tell_of(run.save_to(&prepare(&self.out)?)?);
        tell(&run, &choice, &self.out, console);
        Ok(())
    }
}

fn nearest(front: &Front, wish: Wish, console: &Console) -> Result<Spot> {
    let (position, note) = match wish {
        Wish::MaxDelay(_) => (
            front.fastest(),
            format!(
                "is that {}. The nearest limit that can be met is {}",
                if front.measure.is_co2() { "clean" } else { "fast" },
                front.plans[front.fastest()].second()
            ),
        ),
        Wish::Budget(_) => (
            0,
            format!(
                "is that cheap. The nearest budget that can be met is {}",
                grouped(front.plans[0].cost().ceil())
            ),
        ),
        _ => {
            return Err(Error::Input(format!(
                "--plan must be from 1 to {}, as in front.csv.",
                front.plans.len()
            )));
        }
    };
    console.note(format!("no plan of this run {note}, so that plan is taken."));
    Ok(Spot { position, share: 0.0 })
}
