//! The whole model written out as columns and constraints, in the user's own units.

use std::fmt;

use crate::formulation::Operation;
use crate::model::{BlockId, Id, LaneId, Network, PeriodId, ProcessId, ProductId, SiteId, StockId};

/// What a column decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Open(SiteId, PeriodId),
    Steps(SiteId, PeriodId),
    /// For a site that may close: this is its first open period, or its first closed one.
    Opens(SiteId, PeriodId),
    Closes(SiteId, PeriodId),
    /// Both sites of the hybrid at this index are open; and are so for the first time.
    Both(usize, PeriodId),
    FirstBoth(usize, PeriodId),
    Flow(LaneId, BlockId),
    /// Something that a site does by itself, such as `dump` for disposing of scrap, or that a
    /// customer goes without.
    Local(Operation, SiteId, ProductId, BlockId),
    Run(ProcessId, BlockId),
    /// At the block's end.
    Stock(StockId, BlockId),
    /// Fixed at 1, for the model's offset on impact.
    Offset,
    /// The bundle at this index has this site as its single source.
    Source(usize, SiteId, BlockId),
}

pub struct Column {
    pub decision: Decision,
    pub cost: f64,
    /// The second objective, per unit.
    pub impact: f64,
    pub range: [f64; 2],
    pub is_integer: bool,
}

/// An equation, or an inequality with one finite side.
pub struct Constraint {
    pub kind: &'static str,
    pub range: [f64; 2],
    pub terms: Terms,
}

/// A sum of columns that is a whole number in every plan, and better to branch on than its parts.
pub struct WholeSum {
    pub meaning: Summed,
    pub terms: Terms,
    pub most: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Summed {
    /// Those of a tier in a period.
    OpenSites,
    /// This node's, up to a period.
    Steps(usize),
    /// Those through a port.
    Units,
}

/// Columns with their coefficients.
pub(super) type Terms = Vec<(usize, f64)>;

/// How much help the solver gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Formulation {
    /// As a planner would write it.
    Plain,
    /// Each customer's lane is tied to its site's opening, each tier must hold its load, and no
    /// capacity is more than could be used.
    Tight,
    /// Tight, and also: every flow has an upper bound, each port is tied to its site's opening, and
    /// the `WholeSum`s are listed.
    Boxed,
}

/// Minimises cost.
pub struct Milp<'a> {
    pub network: &'a Network,
    pub columns: Vec<Column>,
    pub rows: Vec<Constraint>,
    pub whole_sums: Vec<WholeSum>,
}

impl Milp<'_> {
    /// Adds a limit on a second objective that is a sum.
    pub fn limit_total_impact(&mut self, most: f64) {
        let impacts: Terms = self.columns.iter().map(|column| column.impact).enumerate().collect();
        self.add_row("delay", [f64::NEG_INFINITY, most], impacts);
    }

    /// Closes the lanes with more delay per unit than this.
    pub fn limit_worst_delay(&mut self, most: f64) {
        self.columns
            .iter_mut()
            .filter(|column| column.impact > most)
            .for_each(|column| column.range = [0.0; 2]);
    }

    /// Leaves only the cost of routing.
    #[cfg(feature = "internals")]
    pub fn ignore_design_costs(&mut self) {
        let is_flow = |column: &Column| {
            matches!(
                column.decision,
                Decision::Flow(..) | Decision::Local(..) | Decision::Run(..) | Decision::Stock(..)
            )
        };
        self.columns
            .iter_mut()
            .filter(|column| !is_flow(column))
            .for_each(|column| column.cost = 0.0);
    }

    /// By column: its rows and coefficients.
    pub fn transposed(&self) -> Vec<Terms> {
        let mut columns = vec![Terms::new(); self.columns.len()];
        for (index, row) in self.rows.iter().enumerate() {
            row.terms.iter().for_each(|&(column, factor)| columns[column].push((index, factor)));
        }
        columns
    }

    /// A column's name in a file. Sites, products, modes, periods, scenarios and each site's
    /// processes are numbered from 1.
    pub fn name(&self, column: usize) -> impl fmt::Display + use<> {
        let network = self.network;
        let site = |site: SiteId| format!("s{}", site.index() + 1);
        let period = |period: PeriodId| format!("t{}", period.index() + 1);
        let block = |block: BlockId| match period(network.period_of(block)) {
            period if network.has_scenarios() => {
                format!("{period}_w{}", block.index() % network.scenarios.len() + 1)
            }
            period => period,
        };
        match self.columns[column].decision {
            Decision::Open(id, when) => format!("open_{}_{}", site(id), period(when)),
            Decision::Steps(id, when) => format!("steps_{}_{}", site(id), period(when)),
            Decision::Opens(id, when) => format!("opens_{}_{}", site(id), period(when)),
            Decision::Closes(id, when) => format!("closes_{}_{}", site(id), period(when)),
            Decision::Both(hybrid, when) => format!("hybrid_h{}_{}", hybrid + 1, period(when)),
            Decision::FirstBoth(hybrid, when) => format!("saves_h{}_{}", hybrid + 1, period(when)),
            Decision::Run(id, when) => {
                format!("run_{}_r{}_{}", site(id.site), id.index + 1, block(when))
            }
            Decision::Stock(id, when) => {
                let product = id.product.index() + 1;
                format!("stock_{}_{}_p{product}_{}", id.stage.name(), site(id.site), block(when))
            }
            Decision::Offset => "offset".into(),
            Decision::Local(operation, id, product, when) => {
                let name = operation.name();
                format!("{name}_{}_p{}_{}", site(id), product.index() + 1, block(when))
            }
            Decision::Source(bundle, id, when) => {
                format!("source_b{}_{}_{}", bundle + 1, site(id), block(when))
            }
            Decision::Flow(lane, when) => {
                let lane = &network.lanes[lane];
                let mode = if lane.mode.index() > 0 {
                    format!("_m{}", lane.mode.index())
                } else {
                    String::new()
                };
                format!(
                    "flow_{}_{}_p{}{mode}_{}",
                    site(lane.from),
                    site(lane.to),
                    lane.product.index() + 1,
                    block(when)
                )
            }
        }
    }

    pub(super) fn add_column(
        &mut self,
        decision: Decision,
        cost: f64,
        range: [f64; 2],
        is_integer: bool,
    ) -> usize {
        self.columns.push(Column { decision, cost, impact: 0.0, range, is_integer });
        self.columns.len() - 1
    }

    pub(super) fn add_row(
        &mut self,
        kind: &'static str,
        range: [f64; 2],
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) {
        let terms: Terms = terms.into_iter().filter(|&(_, factor)| factor != 0.0).collect();
        if !terms.is_empty() || range[0] > 0.0 || range[1] < 0.0 {
            self.rows.push(Constraint { kind, range, terms });
        }
    }
}
