//! The rules that span sites: flow limits, and the caps on CO2.

use super::operations::Operations;
use super::{Checker, is_over};
use crate::model::{FlowLimit, Id, Lane};

impl Operations<'_, '_> {
    pub(super) fn flow_limits(&mut self) {
        let network = self.network;
        for limit in &network.flow_limits {
            if limit.holds_in(self.period) {
                self.flow_limit(limit);
            }
        }
    }

    fn flow_limit(&mut self, limit: &FlowLimit) {
        let network = self.network;
        let counted = self.units_on(|lane| limit.counts(lane));
        let whole = limit
            .customer_units(network, self.block)
            .unwrap_or_else(|| self.units_on(|lane| limit.is_reached_by(lane)));
        let least = limit.min.max(limit.min_share * whole);
        let by_share =
            if limit.max_share.is_finite() { limit.max_share * whole } else { f64::INFINITY };
        let most = limit.max.min(by_share);
        let breach = match counted {
            _ if is_over(least, counted) => format!("under the limit of {least}"),
            _ if is_over(counted, most) => format!("over the limit of {most}"),
            _ => return,
        };
        let what = limit.in_words(network);
        let period = network.label(self.block);
        self.checker
            .faults
            .push(format!("period {period}: the flow of {what} is {counted}, {breach}"));
    }

    fn units_on(&self, matches: impl Fn(&Lane) -> bool) -> f64 {
        let flows = self.flows.iter(self.network, self.block);
        flows.filter(|&(lane, _)| matches(&self.network.lanes[lane])).map(|(_, units)| units).sum()
    }

    pub(super) fn co2_cap(&mut self) {
        let most = self.network.period_rules[self.period].max_co2;
        let co2 = self.performance.co2 + self.checker.standing_co2[self.period.index()];
        if is_over(co2, most) {
            let period = self.network.label(self.block);
            self.checker
                .faults
                .push(format!("period {period}: CO2 is {co2}, over the max_co2 of {most}"));
        }
    }
}

impl Checker<'_> {
    pub(super) fn total_co2_cap(&mut self) {
        let most = self.network.settings.max_total_co2;
        let co2 = self.account.expected.co2;
        if is_over(co2, most) {
            self.faults.push(format!("its CO2 is {co2} in all, over the limit of {most}"));
        }
    }
}
