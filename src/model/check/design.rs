//! The rules of openings, expansions and closings.

use super::{Checker, is_over};
use crate::model::{CostParts, Id, PeriodId, SiteId, Status};

impl Checker<'_> {
    pub(super) fn check_design(&mut self) {
        let network = self.network;
        let mut outlays = vec![0.0; network.periods.len()];
        network.facilities().for_each(|site| self.check_schedule(site, &mut outlays));
        for ((period, rules), outlay) in network.period_rules.entries().zip(outlays) {
            let budget = rules.budget;
            if is_over(outlay, budget) {
                let what =
                    format!("openings and expansions cost {outlay}, over the budget of {budget}");
                self.faults.push(format!("period {}: {what}", network.periods[period]));
            }
        }
        self.check_counts();
        self.check_stocked_periods();
        self.book_hybrids();
    }

    fn design_fault(&mut self, name: &str, period: PeriodId, what: &str) {
        self.faults.push(format!("{name}, period {}: {what}", self.network.periods[period]));
    }

    fn check_schedule(&mut self, site: SiteId, outlays: &mut [f64]) {
        let data = &self.network.sites[site];
        let mut was_open = data.is_existing;
        let mut has_closed = data.status == Status::Closed;
        for (period, terms) in data.in_period.entries() {
            let decided = data.decided.get(period.index());
            if decided.is_some_and(|&steps| steps != self.design.steps(site, period)) {
                self.design_fault(&data.name, period, "this is not what was decided");
            }
            let is_unchanged = self.design.steps(site, period) == was_open.then_some(0);
            if !is_unchanged && !self.network.period_rules[period].may_build {
                self.design_fault(&data.name, period, "it changes, though may_build is no");
            }
            let Some(steps) = self.design.steps(site, period) else {
                let must_open = data.status == Status::Open && !was_open && !has_closed;
                if must_open || (was_open && data.closing_cost.is_none()) {
                    self.design_fault(&data.name, period, "an open site must stay open");
                }
                if std::mem::take(&mut was_open) {
                    let closing = data.closing_cost.unwrap_or(0.0);
                    self.book_once(period, CostParts { closing, ..CostParts::default() });
                    has_closed = true;
                }
                continue;
            };
            if has_closed {
                self.design_fault(&data.name, period, "the site must stay closed");
            }
            if steps > terms.max_expansions {
                let what =
                    format!("expansion is {steps}, over the limit of {}", terms.max_expansions);
                self.design_fault(&data.name, period, &what);
            }
            let opening = if was_open { 0.0 } else { terms.opening_cost };
            let expansion = f64::from(steps) * terms.expansion_cost;
            outlays[period.index()] += opening + expansion;
            let prices = CostParts { opening, expansion, ..CostParts::default() };
            let used_up = self.network.share_used_up(site, period);
            self.book_once(period, CostParts::default().plus(used_up, &prices));
            self.book_open_site(period, terms.operating_cost, data.operating_co2);
            was_open = true;
        }
    }

    fn check_counts(&mut self) {
        for count in &self.network.counts {
            for &period in &count.periods {
                let open = count.sites.iter().filter(|&&site| self.design.is_open(site, period));
                let open = open.count() as f64;
                let limit = match open {
                    _ if open < count.fewest => format!("under the min of {}", count.fewest),
                    _ if open > count.most => format!("over the max of {}", count.most),
                    _ => continue,
                };
                self.design_fault(
                    &count.group,
                    period,
                    &format!("the count of open sites is {open}, {limit}"),
                );
            }
        }
    }

    fn check_stocked_periods(&mut self) {
        let network = self.network;
        for site in network.facilities() {
            for period in network.stocked_periods(site) {
                if !self.design.is_open(site, period) {
                    let what = "it is closed, but has an initial or a final stock";
                    self.design_fault(&network.sites[site].name, period, what);
                }
            }
        }
    }

    fn book_hybrids(&mut self) {
        let design = self.design;
        for hybrid in &self.network.hybrids {
            let both_open = |&period: &PeriodId| {
                design.is_open(hybrid.distribution, period)
                    && design.is_open(hybrid.collection, period)
            };
            if let Some(period) = self.network.periods.ids().find(both_open) {
                let hybrid_savings = hybrid.saving[period];
                self.book_once(period, CostParts { hybrid_savings, ..CostParts::default() });
            }
        }
    }
}
