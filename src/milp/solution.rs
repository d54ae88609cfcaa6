//! The columns' values, read as a design or a plan.

use super::programme::{Decision, Milp};
use crate::model::{BlockId, Design, Flows, IdVec, Plan};

/// A smaller flow is what a solver's tolerances leave.
const CRUMB: f64 = 1e-6;
/// A flow within this share of its customer's whole quantity is that.
const NEARLY_ALL: f64 = 1e-9;

impl Milp<'_> {
    pub fn design(&self, values: &[f64]) -> Design {
        let mut design = Design::all_closed(self.network);
        for (column, value) in self.columns.iter().zip(values) {
            match (column.decision, value.round() as u32) {
                (_, 0) => {}
                (Decision::Open(site, period), _) => design.set(site, period, Some(0)),
                (Decision::Steps(site, period), steps) => design.set(site, period, Some(steps)),
                _ => {}
            }
        }
        // A period that may not build has no columns of its own, unless it is the first.
        let network = self.network;
        for (before, period) in network.periods.ids().zip(network.periods.ids().skip(1)) {
            for site in network.facilities().filter(|_| !network.period_rules[period].may_build) {
                design.set(site, period, design.steps(site, before).map(|_| 0));
            }
        }
        design
    }

    /// It is yet to be checked.
    pub fn plan(&self, values: &[f64]) -> Plan {
        let network = self.network;
        let mut flows: IdVec<BlockId, _> = network.blocks().map(|_| Vec::new()).collect();
        let mut runs = flows.map(|_| Vec::new());
        let mut stock: IdVec<BlockId, Vec<_>> =
            network.blocks().map(|block| network.final_stocks(block).collect()).collect();
        for (column, &value) in self.columns.iter().zip(values) {
            if let Decision::Stock(id, block) = column.decision {
                let units = if column.is_integer { value.round() } else { value };
                stock[block].extend((units >= CRUMB).then_some((id, units)));
            }
            if let Decision::Run(process, block) = column.decision {
                runs[block].extend((value >= CRUMB).then_some((process, value)));
            }
            let Decision::Flow(lane, block) = column.decision else { continue };
            let all = network.customer_quantity(block, &network.lanes[lane]);
            let flow = match value {
                _ if column.is_integer => value.round(),
                _ if (value - all).abs() <= NEARLY_ALL * all => all,
                _ if value < CRUMB => 0.0,
                _ => value,
            };
            flows[block].extend((flow > 0.0).then_some((lane, flow)));
        }
        let collect = |(block, flows): (BlockId, &Vec<_>)| {
            Flows::collect(network, block, flows.iter().copied())
                .with_runs(runs[block].iter().copied())
                .with_stock(stock[block].iter().copied())
        };
        Plan::new(self.design(values), flows.entries().map(collect).collect())
    }
}
