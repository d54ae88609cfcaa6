//! What an activity stands for in the user's network.

use super::Limit;
use crate::model::{LaneId, ProcessId, ProductId, StockId, StockStage};

/// What an activity's flow stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Lane(LaneId),
    /// Something that a site does by itself, which a plan does not list.
    Local(Operation, ProductId),
    /// The runs of a process, which a plan lists.
    Run(ProcessId),
    /// Stock at the end of a period, which a plan lists.
    Hold(StockId),
    /// Unused room in this row.
    Slack(usize),
    /// By how much a limit is passed. Only an elastic model has these.
    Excess(Limit),
}

/// What a site does with a product without being told, or a customer goes without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Make,
    /// Sends goods on as they came.
    Pass,
    /// Sends returns on unsorted.
    Relay,
    Sort,
    Yield,
    /// Takes what one process gives to another at the same site.
    Feed,
    /// Puts handled goods with the stock, and takes goods from the stock to be handled.
    Store,
    Draw,
    /// Puts stock where it counts against its limits.
    Shelve(StockStage),
    /// Feeds a process from the stock of what another has given.
    Refeed,
    Sell,
    Dump,
    /// Keeps the fraction of a unit by which scrap rounds down.
    Round,
    Short,
    Left,
    /// All that passes a port.
    Total,
}

impl Operation {
    /// What it is called in an exported file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Make => "make",
            Self::Pass => "pass",
            Self::Relay => "relay",
            Self::Sort => "sort",
            Self::Yield => "yield",
            Self::Feed => "feed",
            Self::Store => "store",
            Self::Draw => "draw",
            Self::Shelve(StockStage::Before) => "shelve_before",
            Self::Shelve(StockStage::After) => "shelve_after",
            Self::Refeed => "refeed",
            Self::Sell => "sell",
            Self::Dump => "dump",
            Self::Round => "round",
            Self::Short => "short",
            Self::Left => "left",
            Self::Total => "total",
        }
    }
}

impl Meaning {
    /// Whether the flow must be made whole if units are. The others are then whole by themselves, or
    /// need not be.
    pub fn is_counted_in_units(self) -> bool {
        use Operation::*;
        matches!(
            self,
            Self::Lane(_) | Self::Hold(_) | Self::Local(Sell | Dump | Short | Left | Total, _)
        )
    }
}
