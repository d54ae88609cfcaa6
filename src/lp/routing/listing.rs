//! What a plan lists of a block's flows.

use crate::formulation::{Block, Meaning};
use crate::model::{BlockId, Flows, LaneId, Network, ProcessId, StockId};

/// By member, in the user's units.
pub struct Listing(Vec<Lists>);

struct Lists {
    id: BlockId,
    lanes: Vec<(LaneId, f64)>,
    runs: Vec<(ProcessId, f64)>,
    stock: Vec<(StockId, f64)>,
}

impl Listing {
    pub fn new(block: &Block) -> Self {
        let usual = (block.groups.len() + block.rows.len()) / block.members.len().max(1);
        let lists = |&id: &BlockId| Lists {
            id,
            lanes: Vec::with_capacity(usual),
            runs: Vec::new(),
            stock: Vec::new(),
        };
        Self(block.members.iter().map(lists).collect())
    }

    /// What a plan does not list is passed over.
    #[inline]
    pub fn add(&mut self, member: usize, meaning: Meaning, units: f64) {
        match meaning {
            Meaning::Lane(lane) => self.0[member].lanes.push((lane, units)),
            Meaning::Run(process) => self.0[member].runs.push((process, units)),
            Meaning::Hold(stock) => self.0[member].stock.push((stock, units)),
            Meaning::Local(..) | Meaning::Slack(_) | Meaning::Excess(_) => {}
        }
    }

    pub fn into_flows(self, network: &Network) -> Vec<Flows> {
        let flows = |Lists { id, lanes, runs, stock }: Lists| {
            let stock = stock.into_iter().chain(network.final_stocks(id));
            Flows::collect(network, id, lanes).with_runs(runs).with_stock(stock)
        };
        self.0.into_iter().map(flows).collect()
    }
}
