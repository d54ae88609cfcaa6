//! How a one-plan run was chosen, in words.

use super::text::{Units, Words, grouped, listed, percent, significant};
use crate::front::{Concession, Criterion, Limits, Shortfall, Wish};
use crate::model::Measure;
use crate::run::Picked;

impl Picked {
    pub fn described(&self, units: &Units, measure: Measure) -> String {
        let Words { noun, amount, best, .. } = units.words;
        let why = match (self.wish, self.is_met) {
            (Wish::MaxDelay(limit), true) => {
                format!("the cheapest with {amount} of at most {}", grouped(limit))
            }
            (Wish::MaxDelay(limit), false) => {
                format!("the {best}, as none has {amount} of at most {}", grouped(limit))
            }
            (Wish::Budget(limit), true) => {
                format!("the {best} that costs at most {}", units.money(limit))
            }
            (Wish::Budget(limit), false) => {
                format!("the cheapest, as none costs at most {}", units.money(limit))
            }
            (Wish::OnTime(level), true) => format!("the cheapest with {} on time", percent(level)),
            (Wish::OnTime(level), false) => {
                format!("the most punctual, as none has {} on time", percent(level))
            }
            (Wish::Within(_), _) => self.within(units, measure),
            (Wish::DelayPrice(price), _) => {
                format!("the best if a unit of {noun} costs {}", units.money(price))
            }
            (Wish::Prices { delay, co2 }, _) => format!(
                "the best if a unit of {noun} costs {}, and a unit of CO2 {}",
                units.money(delay),
                units.money(co2)
            ),
            (Wish::Plan(_), _) => "chosen by its id".into(),
            (Wish::Knee, _) => "the recommended one".into(),
        };
        format!("{} of the whole run: {why}.", self.which())
    }

    fn which(&self) -> String {
        let part = |&(plan, share): &(usize, f64)| format!("{} of plan {plan}", percent(share));
        let parts: Vec<_> = self.blend.iter().map(part).collect();
        match self.share_of_next {
            _ if !parts.is_empty() => format!("A blend of {}", listed(&parts, parts.len())),
            0.0 => format!("Plan {}", self.plan),
            share => format!(
                "A blend of plan {} with {} of plan {}",
                self.plan,
                percent(share),
                self.plan.saturating_add(1)
            ),
        }
    }

    fn within(&self, units: &Units, measure: Measure) -> String {
        let limits = self.wish.limits(measure).unwrap_or_default();
        let best = match limits.minimise.unwrap_or(Criterion::Cost) {
            Criterion::Cost => "cheapest",
            Criterion::Delay => "fastest",
            Criterion::Late => "most punctual",
            Criterion::Co2 => "cleanest",
        };
        match in_words(limits, units) {
            all if all.is_empty() => format!("the {best}"),
            all if self.is_met => format!("the {best} with {all}"),
            all => format!("the nearest, as none has {all}"),
        }
    }
}

/// Such as `a cost of at most 7 M and 80% on time`.
fn in_words(limits: Limits, units: &Units) -> String {
    let limit = |(criterion, limit): (Criterion, f64)| match criterion {
        Criterion::Cost => format!("a cost of at most {}", units.money(limit)),
        Criterion::Delay => format!("{} of at most {}", units.words.amount, grouped(limit)),
        Criterion::Late => format!("{} on time", percent(limit)),
        Criterion::Co2 => format!("CO2 of at most {}", grouped(limit)),
    };
    let all: Vec<_> = limits.given().map(limit).collect();
    listed(&all, all.len())
}

impl Shortfall {
    /// Which of these limits binds, and how far it must give.
    pub fn described(&self, limits: Limits, units: &Units) -> String {
        let all = |concessions: &[Concession], joint: &str| {
            let each = concessions
                .iter()
                .map(|own| concession(*own, limits.on(own.criterion).unwrap_or(0.0)));
            each.collect::<Vec<_>>().join(joint)
        };
        let alternatives = match all(&self.alternatives, "; or ") {
            others if others.is_empty() => others,
            others => format!(" Or else {others}."),
        };
        format!(
            "no plan of this run has {}. For the plan that is taken, {}.{alternatives}",
            in_words(limits, units),
            all(&self.needed, ", and ")
        )
    }
}

/// The new limit is rounded so that it can be met as it is written.
fn concession(Concession { criterion, value }: Concession, limit: f64) -> String {
    let name = match criterion {
        Criterion::Cost => "the budget",
        Criterion::Delay => "the limit on delay",
        Criterion::Co2 => "the limit on CO2",
        Criterion::Late => {
            let share = (1e4 * value + 1e-7).floor() / 1e2;
            return format!(
                "the share on time must fall by {} points, to {share}%",
                significant(100.0 * (limit - value), 2)
            );
        }
    };
    let step = if value.abs() >= 1000.0 || value == 0.0 {
        1.0
    } else {
        libm::exp10(libm::log10(value.abs()).floor() - 3.0)
    };
    format!(
        "{name} must rise by {}, to {}",
        grouped(value - limit),
        grouped((value / step - 1e-9).ceil() * step)
    )
}
