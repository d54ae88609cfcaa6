//! The rows that span sites: flow limits, and the caps on CO2.

use std::collections::HashMap;

use super::handling::{full_unit_co2, through_store};
use crate::formulation::builder::BlockBuilder;
use crate::formulation::{Lot, Meaning, NOWHERE, Operation, Relation};
use crate::model::{FlowLimit, Id, Lane, Network, SiteId, StockId, StockStage};

/// Rounding error in a row is at least this share of its limit.
const RELATIVE_TOLERANCE: f64 = 1e-13;

/// A row, and what it adds up.
pub(in crate::formulation) struct SpanRow<'a> {
    row: usize,
    sum: Sum<'a>,
}

#[derive(Clone, Copy)]
enum Sum<'a> {
    /// The units that a limit counts, and all its arrivals, each times a factor.
    Flow { limit: &'a FlowLimit, counted: f64, arriving: f64 },
    /// The member's CO2, times a factor.
    Co2 { weight: f64 },
}

/// Rows with coefficients.
type Entries = Vec<(usize, f64)>;

/// What customers must have in common for their lanes to have the same entries in the span.
pub(in crate::formulation) fn customer_class(network: &Network, customer: SiteId) -> Vec<usize> {
    if network.has_co2_cap() {
        return vec![customer.index()];
    }
    let parties = network.flow_limits.iter().flat_map(|limit| [&limit.from, &limit.to]);
    let naming = parties
        .enumerate()
        .filter(|(_, party)| party.as_ref().is_some_and(|own| own.contains(customer)));
    naming.map(|(index, _)| index).collect()
}

impl<'a> BlockBuilder<'a> {
    /// Adds the row of the cap on total CO2, which all members share, if there is such a cap.
    pub(in crate::formulation) fn add_total_co2_cap(&mut self) -> Option<usize> {
        let most = self.network.settings.max_total_co2;
        most.is_finite().then(|| self.add_inequality("total_co2", most, self.usual_co2()))
    }

    /// Adds the rows of the member in hand, with what the open sites and the activities take of them
    /// and of the cap on total CO2.
    pub(in crate::formulation) fn add_span(
        &mut self,
        total_co2_cap: Option<usize>,
    ) -> Vec<SpanRow<'a>> {
        let network = self.network;
        let period = network.period_of(self.id);
        let mut rows = Vec::new();
        for limit in network.flow_limits.iter().filter(|limit| limit.holds_in(period)) {
            self.add_flow_limit(limit, &mut rows);
        }
        let max_co2 = network.period_rules[period].max_co2;
        if max_co2.is_finite() {
            let row = self.add_inequality("co2", max_co2, self.usual_co2());
            rows.push(self.count_co2_in(row, 1.0));
        }
        rows.extend(total_co2_cap.map(|row| self.count_co2_in(row, network.weight(self.id))));
        if !rows.is_empty() {
            self.add_tallies(&rows);
        }
        rows
    }

    fn add_flow_limit(&mut self, limit: &'a FlowLimit, rows: &mut Vec<SpanRow<'a>>) {
        let lots = self.lots.entries().filter(|(id, _)| limit.product.is_none_or(|own| own == *id));
        let units = lots.map(|(_, lot)| lot.units).fold(f64::INFINITY, f64::min);
        let customer_units = limit.customer_units(self.network, self.id);
        // A lower limit is an upper one on the negated sum.
        for (name, sign, amount, share) in
            [("least", -1.0, limit.min, limit.min_share), ("most", 1.0, limit.max, limit.max_share)]
        {
            let is_limit = |figure: f64| if sign < 0.0 { figure > 0.0 } else { figure.is_finite() };
            let sum = |arriving: f64| Sum::Flow { limit, counted: sign, arriving };
            if is_limit(amount) {
                rows.push(self.add_span_row(name, sum(0.0), sign * amount, units));
            }
            match customer_units {
                _ if !is_limit(share) => {}
                Some(whole) => {
                    self.block.span.proportional_rows.push(self.block.rows.len());
                    rows.push(self.add_span_row(name, sum(0.0), sign * share * whole, units));
                }
                None => rows.push(self.add_span_row(name, sum(-sign * share), 0.0, units)),
            }
        }
    }

    /// About what one lot emits on a lane. A cap counts in that.
    fn usual_co2(&self) -> f64 {
        let network = self.network;
        let period = network.period_of(self.id);
        let of_lot = |lane: &Lane| {
            full_unit_co2(network, period, lane).abs() * self.lots[lane.product].units
        };
        let emissions = network.lanes.iter().map(of_lot).filter(|&co2| co2 > 0.0);
        let (count, logarithms) =
            emissions.fold((0.0, 0.0), |(count, sum), co2| (count + 1.0, sum + libm::log2(co2)));
        libm::exp2((logarithms / f64::max(count, 1.0)).round())
    }

    /// Makes the member's CO2 count so many times in a row, and enters that of its open sites.
    fn count_co2_in(&mut self, row: usize, weight: f64) -> SpanRow<'a> {
        let units = self.block.rows[row].lot.units;
        let nodes = self.block.nodes.iter_mut();
        for node in nodes.filter(|node| node.member == self.member && !node.is_store) {
            let co2 = self.network.sites[self.survey.sites[node.facility]].operating_co2;
            node.standing.extend((co2 > 0.0).then_some((row, weight * co2 / units)));
        }
        SpanRow { row, sum: Sum::Co2 { weight } }
    }

    fn add_span_row(
        &mut self,
        name: &'static str,
        sum: Sum<'a>,
        most: f64,
        units: f64,
    ) -> SpanRow<'a> {
        SpanRow { row: self.add_inequality(name, most, units), sum }
    }

    fn add_inequality(&mut self, name: &'static str, most: f64, units: f64) -> usize {
        let most = most / units;
        let lot =
            Lot { units, tolerance: self.volume_lot.tolerance + RELATIVE_TOLERANCE * most.abs() };
        self.block.add_inequality(name, Relation::AtMost(most), lot)
    }

    /// Activities with the same entries share a tally.
    fn add_tallies(&mut self, rows: &[SpanRow<'_>]) {
        let mut tallies = HashMap::new();
        for index in 0..self.block.activities.len() {
            let entries = match self.block.activities[index].meaning {
                Meaning::Slack(_) | Meaning::Excess(_) => continue,
                _ if self.block.node_of(index).member != self.member => continue,
                Meaning::Lane(lane) => self.entries_of_lane(rows, &self.network.lanes[lane]),
                _ => {
                    let co2 = self.co2_at_site(index) * self.block.port_of(index).lot.units;
                    self.entries(rows, |sum| match sum {
                        Sum::Co2 { weight } => weight * co2,
                        Sum::Flow { .. } => 0.0,
                    })
                }
            };
            let key: Vec<_> =
                entries.iter().map(|&(row, coefficient)| (row, coefficient.to_bits())).collect();
            let block = &mut self.block;
            let add_tally = || {
                let port = block.add_port(Lot::PLAIN);
                entries
                    .iter()
                    .for_each(|&(row, coefficient)| block.add_entry(port, row, coefficient));
                port
            };
            let tally = if key.is_empty() {
                NOWHERE
            } else {
                *tallies.entry(key).or_insert_with(add_tally)
            };
            self.block.activities[index].tally = tally;
        }
    }

    /// What one unit emits, of an activity that is no lane.
    fn co2_at_site(&self, activity: usize) -> f64 {
        let (stage, product) = match self.block.activities[activity].meaning {
            Meaning::Run(id) => return self.network.process(id).co2,
            Meaning::Local(Operation::Draw, product) => (StockStage::Before, product),
            Meaning::Local(Operation::Store, product) => (StockStage::After, product),
            _ => return 0.0,
        };
        let site = self.survey.sites[self.block.node_of(activity).facility];
        let period = self.network.period_of(self.id);
        let [_, co2] = through_store(self.network, period, StockId { site, stage, product });
        co2
    }

    /// The server for the lanes of a layer that are like this one, and carry at most so many lots:
    /// the site's port, or a twin of it that also has their entries in the span.
    pub(in crate::formulation) fn server(
        &mut self,
        port: usize,
        rows: &[SpanRow<'_>],
        lane: &Lane,
        most: f64,
    ) -> usize {
        let entries = self.entries_of_lane(rows, lane);
        if entries.is_empty() {
            return port;
        }
        let block = &mut self.block;
        let original = block.ports[port].clone();
        let twin = block.add_port(original.lot);
        let own = &mut block.ports[twin];
        own.node = original.node;
        own.gate = original.gate;
        own.volume = original.volume;
        own.most = original.most.min(most * (1.0 + 1e-6));
        for (row, coefficient) in original.entries.into_iter().chain(entries) {
            block.add_entry(twin, row, coefficient);
        }
        twin
    }

    fn entries_of_lane(&self, rows: &[SpanRow<'_>], lane: &Lane) -> Entries {
        let of_unit = |sum: Sum<'_>| match sum {
            Sum::Flow { limit, counted, arriving } if limit.counts(lane) => counted + arriving,
            Sum::Flow { limit, arriving, .. } if limit.is_reached_by(lane) => arriving,
            Sum::Flow { .. } => 0.0,
            Sum::Co2 { weight } => {
                weight * full_unit_co2(self.network, self.network.period_of(self.id), lane)
            }
        };
        self.entries(rows, |sum| of_unit(sum) * self.lots[lane.product].units)
    }

    /// From what one lot adds to each sum.
    fn entries(&self, rows: &[SpanRow<'_>], of_lot: impl Fn(Sum<'_>) -> f64) -> Entries {
        let entries =
            rows.iter().map(|own| (own.row, of_lot(own.sum) / self.block.rows[own.row].lot.units));
        entries.filter(|entry| entry.1 != 0.0).collect()
    }
}
