//! The whole model written out as columns and constraints, in the user's own units.

use std::fmt;

use crate::formulation::{Block, Meaning, Model, Relation};
use crate::model::{Id, LaneId, Network, PeriodId, Point, ProductId, SiteId};
use crate::solve::least_loads::least_loads;

/// What a column decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Open(SiteId, PeriodId),
    Steps(SiteId, PeriodId),
    /// Both sites of the hybrid at this index are open.
    Both(usize, PeriodId),
    Flow(LaneId, PeriodId),
    /// Something that a site does by itself, such as `dump` for disposing of scrap.
    Local(&'static str, SiteId, ProductId, PeriodId),
}

pub struct Column {
    pub decision: Decision,
    pub cost: f64,
    /// Per unit.
    pub delay: f64,
    pub range: [f64; 2],
    pub is_integer: bool,
}

/// An equation, or an inequality with one finite side.
pub struct Constraint {
    pub kind: &'static str,
    pub range: [f64; 2],
    pub terms: Terms,
}

/// Columns with their coefficients.
type Terms = Vec<(usize, f64)>;

/// How much help the solver gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Formulation {
    /// As a planner would write it.
    Plain,
    /// Each customer's lane is tied to its site's opening, each tier must hold its load, and no
    /// capacity is more than could be used.
    Tight,
}

/// Minimises cost.
pub struct Milp<'a> {
    pub network: &'a Network,
    pub columns: Vec<Column>,
    pub rows: Vec<Constraint>,
}

/// A site's columns in one period.
#[derive(Clone, Copy)]
struct SiteColumns {
    open: usize,
    steps: Option<usize>,
}

struct Writer<'a, 'm> {
    milp: Milp<'a>,
    model: &'m Model<'a>,
    formulation: Formulation,
    /// By node and period.
    sites: Vec<Vec<SiteColumns>>,
}

const AT_MOST_ZERO: [f64; 2] = [f64::NEG_INFINITY, 0.0];
/// In the plain programme, no capacity is more than this multiple of the most that any site needs.
const PLENTY: f64 = 2.0;

impl<'a> Milp<'a> {
    pub fn new(model: &Model<'a>, formulation: Formulation) -> Self {
        let milp = Self { network: model.network, columns: Vec::new(), rows: Vec::new() };
        let mut writer = Writer { milp, model, formulation, sites: Vec::new() };
        (0..model.sites.len()).for_each(|node| writer.add_schedule(node));
        writer.add_savings();
        (0..model.periods).for_each(|period| writer.add_block(period));
        if formulation == Formulation::Tight {
            writer.add_tier_loads();
        }
        writer.milp
    }

    /// Adds a limit on total delay.
    pub fn limit_total_delay(&mut self, most: f64) {
        let delays: Terms = self.columns.iter().map(|column| column.delay).enumerate().collect();
        self.add_row("delay", [f64::NEG_INFINITY, most], delays);
    }

    /// Closes the lanes with more delay per unit than this.
    pub fn limit_worst_delay(&mut self, most: f64) {
        self.columns
            .iter_mut()
            .filter(|column| column.delay > most)
            .for_each(|column| column.range = [0.0; 2]);
    }

    /// Leaves only the cost of routing.
    #[cfg(feature = "internals")]
    pub fn ignore_design_costs(&mut self) {
        let is_flow =
            |column: &Column| matches!(column.decision, Decision::Flow(..) | Decision::Local(..));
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

    /// A column's name in a file. Sites, products and periods are numbered from 1.
    pub fn name(&self, column: usize) -> impl fmt::Display + use<> {
        let number = |index: usize| index + 1;
        let (start, period) = match self.columns[column].decision {
            Decision::Open(site, period) => (format!("open_s{}", number(site.index())), period),
            Decision::Steps(site, period) => (format!("steps_s{}", number(site.index())), period),
            Decision::Both(hybrid, period) => (format!("hybrid_h{}", number(hybrid)), period),
            Decision::Local(name, site, product, period) => {
                (format!("{name}_s{}_p{}", number(site.index()), number(product.index())), period)
            }
            Decision::Flow(lane, period) => {
                let lane = &self.network.lanes[lane];
                let [from, to, product] =
                    [lane.from.index(), lane.to.index(), lane.product.index()].map(number);
                (format!("flow_s{from}_s{to}_p{product}"), period)
            }
        };
        format!("{start}_t{}", number(period.index()))
    }

    fn add_column(
        &mut self,
        decision: Decision,
        cost: f64,
        range: [f64; 2],
        is_integer: bool,
    ) -> usize {
        self.columns.push(Column { decision, cost, delay: 0.0, range, is_integer });
        self.columns.len() - 1
    }

    fn add_row(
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

impl Writer<'_, '_> {
    /// A site is open from some period on, so each period's column carries the difference between
    /// opening then and opening next.
    fn add_schedule(&mut self, node: usize) {
        let site = &self.model.sites[node];
        let milp = &mut self.milp;
        let mut columns: Vec<SiteColumns> = Vec::new();
        for (index, terms) in site.terms.iter().enumerate() {
            let period = PeriodId::new(index);
            let next_opening = site.terms.get(index + 1).map_or(0.0, |next| next.opening_cost);
            let cost = site.step_cost(index, 0, 1) - next_opening;
            let open = milp.add_column(
                Decision::Open(site.site, period),
                cost,
                [site.lowest.into(), 1.0],
                true,
            );
            if let Some(before) = columns.last() {
                milp.add_row("stay", AT_MOST_ZERO, [(before.open, 1.0), (open, -1.0)]);
            }
            let useful =
                if self.formulation == Formulation::Tight { site.top() - 1 } else { u32::MAX };
            let most = f64::from(terms.max_expansions.min(useful));
            let steps = (most > 0.0).then(|| {
                let steps = milp.add_column(
                    Decision::Steps(site.site, period),
                    terms.expansion_cost,
                    [0.0, most],
                    true,
                );
                milp.add_row("expand", AT_MOST_ZERO, [(steps, 1.0), (open, -most)]);
                steps
            });
            columns.push(SiteColumns { open, steps });
        }
        self.sites.push(columns);
    }

    fn add_savings(&mut self) {
        for pair in &self.model.savings {
            for period in 0..self.model.periods {
                let cost = pair.amount([period + 1; 2]) - pair.amount([period; 2]);
                let both = self.milp.add_column(
                    Decision::Both(pair.hybrid, PeriodId::new(period)),
                    cost,
                    [0.0, 1.0],
                    false,
                );
                let [first, second] = pair.nodes.map(|node| self.sites[node][period].open);
                self.milp.add_row("hybrid", AT_MOST_ZERO, [(both, 1.0), (first, -1.0)]);
                self.milp.add_row("hybrid", AT_MOST_ZERO, [(both, 1.0), (second, -1.0)]);
                self.milp.add_row(
                    "hybrid",
                    [f64::NEG_INFINITY, 1.0],
                    [(first, 1.0), (second, 1.0), (both, -1.0)],
                );
            }
        }
    }

    fn add_block(&mut self, period: usize) {
        let block = &self.model.blocks[period];
        // By port: the columns that pass through it.
        let mut passing = vec![Vec::new(); block.ports.len()];
        self.add_activities(period, &mut passing);
        self.add_groups(period, &mut passing);
        for (node, data) in block.nodes.iter().enumerate() {
            for row in &block.rows[data.rows.clone()] {
                let mut terms = Terms::new();
                for &(port, coefficient) in &row.ports {
                    let factor = coefficient * row.lot.units / block.ports[port].lot.units;
                    terms.extend(passing[port].iter().map(|&column| (column, factor)));
                }
                let range = match row.relation {
                    Relation::Equal(side) => [side * row.lot.units; 2],
                    Relation::AtMost(side) => [f64::NEG_INFINITY, side * row.lot.units],
                    Relation::WithinCapacity if terms.is_empty() => continue,
                    Relation::WithinCapacity => {
                        terms.extend(
                            self.capacity(node, period)
                                .into_iter()
                                .map(|(column, size)| (column, -size)),
                        );
                        AT_MOST_ZERO
                    }
                };
                self.milp.add_row(row.name, range, terms);
            }
        }
    }

    fn add_activities(&mut self, period: usize, passing: &mut [Vec<usize>]) {
        let model = self.model;
        let block = &model.blocks[period];
        let period = PeriodId::new(period);
        for (index, activity) in block.activities.iter().enumerate() {
            let port = block.port_of(index);
            let (decision, is_counted) = match activity.meaning {
                Meaning::Lane(lane) => (Decision::Flow(lane, period), true),
                Meaning::Local { name, product, is_counted_in_units } => (
                    Decision::Local(name, model.sites[port.node].site, product, period),
                    is_counted_in_units,
                ),
                Meaning::Slack(_) | Meaning::Excess(_) => continue,
            };
            let range = [0.0, activity.upper * port.lot.units];
            let column = self.milp.add_column(
                decision,
                activity.cost / port.lot.units,
                range,
                is_counted && model.whole_units,
            );
            activity.ends.iter().for_each(|&end| passing[end].push(column));
        }
    }

    fn add_groups(&mut self, period: usize, passing: &mut [Vec<usize>]) {
        let model = self.model;
        let block: &Block = &model.blocks[period];
        for (group, data) in block.groups.iter().enumerate() {
            let layer = block.layer_of(group);
            let quantity = data.quantity * layer.lot.units;
            let mut lanes = Terms::new();
            for (server, &Point { cost, delay }) in
                block.terms_of(group).iter().enumerate().filter(|lane| lane.1.cost.is_finite())
            {
                let decision = Decision::Flow(block.lane_of(group, server), PeriodId::new(period));
                let column = self.milp.add_column(
                    decision,
                    cost / layer.lot.units,
                    [0.0, f64::INFINITY],
                    model.whole_units,
                );
                self.milp.columns[column].delay = delay / layer.lot.units;
                lanes.push((column, 1.0));
                passing[layer.servers[server]].push(column);
                let node = block.ports[layer.servers[server]].node;
                if self.formulation == Formulation::Tight && model.sites[node].lowest == 0 {
                    self.milp.add_row(
                        "tie",
                        AT_MOST_ZERO,
                        [(column, 1.0), (self.sites[node][period].open, -quantity)],
                    );
                }
            }
            self.milp.add_row("demand", [quantity; 2], lanes);
        }
    }

    fn add_tier_loads(&mut self) {
        for (nodes, loads) in self.model.tiers.iter().zip(least_loads(self.model)) {
            for (period, load) in loads.into_iter().enumerate().filter(|&(_, load)| load > 0.0) {
                let capacities: Terms =
                    nodes.iter().flat_map(|&node| self.capacity(node, period)).collect();
                self.milp.add_row("tier", [load, f64::INFINITY], capacities);
            }
        }
    }

    fn capacity(&self, node: usize, period: usize) -> Terms {
        let site = &self.model.sites[node];
        let nodes = &self.model.blocks[period].nodes;
        let most = match self.formulation {
            Formulation::Tight => nodes[node].most_load,
            Formulation::Plain => {
                PLENTY * nodes.iter().map(|node| node.most_load).fold(0.0, f64::max)
            }
        };
        let steps = self.sites[node][..=period].iter().filter_map(|columns| columns.steps);
        let steps = steps.map(|column| (column, site.step_size.min(most)));
        steps.chain([(self.sites[node][period].open, site.base_capacity.min(most))]).collect()
    }
}
