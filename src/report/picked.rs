//! How a one-plan run was chosen, in words.

use super::text::{Units, Words, grouped, percent};
use crate::front::Wish;
use crate::run::Picked;

impl Picked {
    pub fn described(&self, units: &Units) -> String {
        let which = match self.share_of_next {
            0.0 => format!("Plan {}", self.plan),
            share => format!(
                "A blend of plan {} with {} of plan {}",
                self.plan,
                percent(share),
                self.plan.saturating_add(1)
            ),
        };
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
            (Wish::DelayPrice(price), _) => {
                format!("the best if a unit of {noun} costs {}", units.money(price))
            }
            (Wish::Plan(_), _) => "chosen by its id".into(),
            (Wish::Knee, _) => "the recommended one".into(),
        };
        format!("{which} of the whole run: {why}.")
    }
}
