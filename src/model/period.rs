//! How long a period is, what holds in it, and what its money is worth.

use std::ops::Range;

use super::{Id, Network, PeriodId, SiteId};

/// What holds for all sites in one period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodRules {
    /// The like years that it stands for. Its quantities and limits are those of one such year.
    pub length: u32,
    /// If not, nothing opens, expands or closes in it.
    pub may_build: bool,
    /// The most that its openings and expansions may cost; infinite if there is no limit.
    pub budget: f64,
    /// In place of the setting.
    pub co2_price: Option<f64>,
    /// In each scenario; infinite if there is no cap.
    pub max_co2: f64,
}

impl Default for PeriodRules {
    fn default() -> Self {
        Self {
            length: 1,
            may_build: true,
            budget: f64::INFINITY,
            co2_price: None,
            max_co2: f64::INFINITY,
        }
    }
}

/// For the checker and the reports. The solvers have their own discounting.
impl Network {
    /// The stretches of periods that share a design. Each begins with the first, or with one that may build.
    pub fn design_periods(&self) -> Vec<Range<usize>> {
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for (index, rules) in self.period_rules.iter().enumerate() {
            match stretches.last_mut().filter(|_| !rules.may_build) {
                Some(last) => last.end += 1,
                None => stretches.push(index..index + 1),
            }
        }
        stretches
    }

    pub fn length(&self, period: PeriodId) -> f64 {
        self.period_rules[period].length.into()
    }

    pub fn co2_price(&self, period: PeriodId) -> f64 {
        self.period_rules[period].co2_price.unwrap_or(self.settings.co2_price)
    }

    /// Whether any period stands for more than one year.
    pub fn has_long_periods(&self) -> bool {
        self.period_rules.iter().any(|rules| rules.length > 1)
    }

    /// What money that is paid at a period's start is divided by.
    pub fn discount_divisor(&self, period: PeriodId) -> f64 {
        let earlier = self.period_rules.iter().take(period.index());
        let years: u32 = earlier.map(|rules| rules.length).sum();
        std::iter::repeat_n(1.0 + self.settings.discount_rate, years as usize).product()
    }

    /// What 1 in each of a period's years is worth at its start.
    pub fn annuity(&self, period: PeriodId) -> f64 {
        let later = |worth: &f64| Some(worth / (1.0 + self.settings.discount_rate));
        let worths = std::iter::successors(Some(1.0), later);
        worths.take(self.period_rules[period].length as usize).sum()
    }

    /// The share of an opening's or a step's price that is used up by the end of the last period.
    pub fn share_used_up(&self, site: SiteId, period: PeriodId) -> f64 {
        let later = self.period_rules.iter().skip(period.index());
        let years_left: f64 = later.map(|rules| f64::from(rules.length)).sum();
        self.sites[site].life.map_or(1.0, |life| (years_left / life).min(1.0))
    }
}
