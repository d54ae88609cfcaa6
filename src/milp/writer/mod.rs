//! Writes the compiled model as columns and constraints.

mod boxing;

use std::collections::BTreeMap;

use super::programme::{Decision, Formulation, Milp, Terms};
use crate::formulation::rules::timing::first_periods;
use crate::formulation::{Counted, Meaning, Model, Node, Operation, PairSaving, Relation, Row};
use crate::lp::least_loads::least_loads;
use crate::model::{PeriodId, Point};

/// A site's columns in one period.
#[derive(Clone)]
struct SiteColumns {
    open: usize,
    steps: Option<usize>,
    /// Adds up to 1 if it opens in this period.
    opens: Terms,
}

struct Writer<'a, 'm> {
    milp: Milp<'a>,
    model: &'m Model<'a>,
    formulation: Formulation,
    /// By node and period.
    sites: Vec<Vec<SiteColumns>>,
    /// By period of the model: the network's with which it begins.
    periods: Vec<PeriodId>,
}

const AT_MOST_ZERO: [f64; 2] = [f64::NEG_INFINITY, 0.0];
const AT_MOST_ONE: [f64; 2] = [f64::NEG_INFINITY, 1.0];
const SHARE: [f64; 2] = [0.0, 1.0];
/// In the plain programme, no capacity is more than this multiple of the most that any site needs.
const PLENTY: f64 = 2.0;

/// A row of a block in the user's units. `passing` has the columns of each port.
fn terms_of(row: &Row, passing: &[Terms]) -> Terms {
    let of_port = |&(port, coefficient): &(usize, f64)| {
        passing[port]
            .iter()
            .map(move |&(column, lots)| (column, coefficient * row.lot.units * lots))
    };
    row.ports.iter().flat_map(of_port).collect()
}

impl<'a> Milp<'a> {
    pub fn new(model: &Model<'a>, formulation: Formulation) -> Self {
        let milp = Self {
            network: model.network,
            columns: Vec::new(),
            rows: Vec::new(),
            whole_sums: Vec::new(),
        };
        let mut writer = Writer {
            milp,
            model,
            formulation,
            sites: Vec::new(),
            periods: first_periods(model.network),
        };
        (0..model.sites.len()).for_each(|node| writer.add_schedule(node));
        model.savings.iter().for_each(|pair| writer.add_saving(pair));
        writer.add_side_rows();
        (0..model.blocks.len()).for_each(|block| writer.add_block(block));
        if formulation != Formulation::Plain {
            writer.add_tier_loads();
        }
        if formulation == Formulation::Boxed {
            writer.add_design_sums();
            writer.add_offset();
        }
        writer.milp
    }
}

impl Writer<'_, '_> {
    fn add_schedule(&mut self, node: usize) {
        let site = &self.model.sites[node];
        self.sites.push(Vec::new());
        for (index, terms) in site.terms.iter().enumerate() {
            let period = self.periods[index];
            let range = [site.floor(index).into(), 1.0];
            let open = self.milp.add_column(
                Decision::Open(site.site, period),
                terms.operating_cost,
                range,
                true,
            );
            self.milp.columns[open].impact = site.emissions_in(index..index + 1);
            let opens = self.add_changes(node, index, open);
            opens.iter().for_each(|&(column, factor)| {
                self.milp.columns[column].cost += factor * terms.opening_cost
            });
            let useful =
                if self.formulation != Formulation::Plain { site.top() - 1 } else { u32::MAX };
            let most = f64::from(terms.max_expansions.min(useful));
            let steps = (most > 0.0).then(|| {
                let steps = self.milp.add_column(
                    Decision::Steps(site.site, period),
                    terms.expansion_cost,
                    [0.0, most],
                    true,
                );
                self.milp.add_row("expand", AT_MOST_ZERO, [(steps, 1.0), (open, -most)]);
                steps
            });
            self.sites[node].push(SiteColumns { open, steps, opens });
        }
        if site.may_close() && site.lowest == 0 {
            self.milp.add_row(
                "once",
                AT_MOST_ONE,
                self.sites[node].iter().flat_map(|own| own.opens.clone()),
            );
        }
    }

    /// Ties a period's being open to the one before. Gives the terms that say that it opens then.
    fn add_changes(&mut self, node: usize, index: usize, open: usize) -> Terms {
        let site = &self.model.sites[node];
        let period = self.periods[index];
        let before = self.sites[node].last().map(|columns| columns.open);
        let change: Terms =
            [(open, 1.0)].into_iter().chain(before.map(|before| (before, -1.0))).collect();
        if !site.may_close() {
            if let Some(before) = before {
                self.milp.add_row("stay", AT_MOST_ZERO, [(before, 1.0), (open, -1.0)]);
            }
            return change;
        }
        let may_open = site.initial == 0 && (site.lowest == 0 || index == 0);
        let opens = self.milp.add_column(
            Decision::Opens(site.site, period),
            0.0,
            [0.0, may_open.into()],
            true,
        );
        let range = [0.0, (index >= site.first_closing).into()];
        let closes = self.milp.add_column(
            Decision::Closes(site.site, period),
            site.closing_costs[index],
            range,
            false,
        );
        let initial = if index == 0 { site.initial.into() } else { 0.0 };
        self.milp.add_row(
            "change",
            [initial; 2],
            change.into_iter().chain([(opens, -1.0), (closes, 1.0)]),
        );
        if let Some(before) = before {
            self.milp.add_row("close", AT_MOST_ZERO, [(closes, 1.0), (before, -1.0)]);
        }
        vec![(opens, 1.0)]
    }

    fn add_saving(&mut self, pair: &PairSaving) {
        let may_end = pair.nodes.iter().any(|&node| self.model.sites[node].may_close());
        let mut before = None;
        for index in 0..self.model.periods {
            let period = self.periods[index];
            // While both stay open, each period carries the difference between saving then and next.
            let cost =
                if may_end { 0.0 } else { pair.amount([index + 1; 2]) - pair.amount([index; 2]) };
            let both =
                self.milp.add_column(Decision::Both(pair.hybrid, period), cost, SHARE, false);
            let [first, second] = pair.nodes.map(|node| self.sites[node][index].open);
            self.milp.add_row("hybrid", AT_MOST_ZERO, [(both, 1.0), (first, -1.0)]);
            self.milp.add_row("hybrid", AT_MOST_ZERO, [(both, 1.0), (second, -1.0)]);
            self.milp.add_row("hybrid", AT_MOST_ONE, [(first, 1.0), (second, 1.0), (both, -1.0)]);
            if may_end {
                let saves = self.milp.add_column(
                    Decision::FirstBoth(pair.hybrid, period),
                    -pair.amount([index; 2]),
                    SHARE,
                    false,
                );
                self.milp.add_row("hybrid", AT_MOST_ZERO, [(saves, 1.0), (both, -1.0)]);
                if let Some(before) = before.replace(both) {
                    self.milp.add_row("hybrid", AT_MOST_ONE, [(saves, 1.0), (before, 1.0)]);
                }
            }
        }
    }

    fn add_side_rows(&mut self) {
        for row in &self.model.rows_for_bounds {
            let mut terms = Terms::new();
            for &node in &row.nodes {
                let columns = &self.sites[node][row.period];
                let [opening, step] = self.model.sites[node].outlays[row.period];
                match row.counted_at(&self.model.sites[node]) {
                    Counted::OpenSites => terms.push((columns.open, 1.0)),
                    Counted::NegatedOpenSites => terms.push((columns.open, -1.0)),
                    Counted::Outlay => {
                        terms.extend(
                            columns
                                .opens
                                .iter()
                                .map(|&(column, factor)| (column, factor * opening)),
                        );
                        terms.extend(columns.steps.map(|column| (column, step)));
                    }
                }
            }
            let kind = if row.counted == Counted::Outlay { "budget" } else { "count" };
            self.milp.add_row(kind, [f64::NEG_INFINITY, row.most], terms);
        }
    }

    /// The column that says whether a block's node is open.
    fn open(&self, node: &Node) -> usize {
        self.sites[node.facility][node.period].open
    }

    fn may_be_closed(&self, node: &Node) -> bool {
        self.model.sites[node.facility].floor(node.period) == 0
    }

    fn add_block(&mut self, index: usize) {
        let block = &self.model.blocks[index];
        // By port: the columns that pass through it, each with its lots for one unit.
        let mut passing = vec![Vec::new(); block.ports.len()];
        self.add_activities(index, &mut passing);
        let lanes: Vec<_> = (0..block.groups.len())
            .map(|group| self.add_group(index, group, &mut passing))
            .collect();
        if self.formulation == Formulation::Boxed {
            self.bound_ports(index, &passing);
        }
        (0..block.bundles.len()).for_each(|bundle| self.add_bundle(index, bundle, &lanes));
        for data in &block.nodes {
            let node = data.facility;
            let open = self.open(data);
            for row in &block.rows[data.rows.clone()] {
                let mut terms = terms_of(row, &passing);
                let range = match row.relation {
                    Relation::Equal(side) => [side * row.lot.units; 2],
                    Relation::AtMost(side) => [f64::NEG_INFINITY, side * row.lot.units],
                    Relation::Minimum(least) => {
                        terms.push((open, least));
                        AT_MOST_ZERO
                    }
                    Relation::WithinCapacity if terms.is_empty() => continue,
                    Relation::WithinCapacity if data.is_store => {
                        terms.push((open, -data.most_load));
                        AT_MOST_ZERO
                    }
                    Relation::WithinCapacity => {
                        self.round_capacity(node, data.period, &terms);
                        // The steps of a site that has closed hold nothing.
                        if self.model.sites[node].may_close() {
                            self.milp.add_row(
                                "shut",
                                AT_MOST_ZERO,
                                terms.iter().copied().chain([(open, -data.most_load)]),
                            );
                        }
                        terms.extend(
                            self.capacity(node, data.period)
                                .into_iter()
                                .map(|(column, size)| (column, -size)),
                        );
                        AT_MOST_ZERO
                    }
                };
                self.milp.add_row(row.name, range, terms);
            }
        }
        self.add_span(index, &passing);
    }

    fn add_span(&mut self, index: usize, passing: &[Terms]) {
        let block = &self.model.blocks[index];
        for place in block.span.rows.clone() {
            let row = &block.rows[place];
            let mut terms = terms_of(row, passing);
            for node in &block.nodes {
                let own = node.standing.iter().filter(|entry| entry.0 == place);
                terms.extend(own.map(|entry| (self.open(node), entry.1 * row.lot.units)));
            }
            let most = row.fixed_side() * row.lot.units;
            self.milp.add_row(row.name, [f64::NEG_INFINITY, most], terms);
        }
    }

    /// A column for a flow, with terms and a bound for lots of so many units.
    fn add_flow(
        &mut self,
        decision: Decision,
        terms: Point,
        upper: f64,
        units: f64,
        is_counted: bool,
    ) -> usize {
        let is_integer = is_counted && self.model.whole_units;
        let column =
            self.milp.add_column(decision, terms.cost / units, [0.0, upper * units], is_integer);
        self.milp.columns[column].impact = terms.impact / units;
        column
    }

    fn add_activities(&mut self, index: usize, passing: &mut [Terms]) {
        let model = self.model;
        let block = &model.blocks[index];
        for (place, activity) in block.activities.iter().enumerate() {
            let port = block.port_of(place);
            let node = || block.node_of(place);
            let id = || block.members[node().member];
            let decision = match activity.meaning {
                Meaning::Lane(lane) => Decision::Flow(lane, id()),
                Meaning::Local(operation, product) => {
                    Decision::Local(operation, model.sites[node().facility].site, product, id())
                }
                Meaning::Run(process) => Decision::Run(process, id()),
                Meaning::Hold(stock) => Decision::Stock(stock, id()),
                Meaning::Slack(_) | Meaning::Excess(_) => continue,
            };
            let terms = Point { cost: activity.cost, impact: activity.impact };
            let is_counted = activity.meaning.is_counted_in_units();
            let column = self.add_flow(decision, terms, activity.upper, port.lot.units, is_counted);
            activity
                .ports()
                .into_iter()
                .for_each(|end| passing[end].push((column, 1.0 / port.lot.units)));
            let most = port.most * port.lot.units;
            if self.formulation == Formulation::Boxed && port.gate.is_none() {
                self.cap(column, most);
            }
            // Processes that feed each other could use up goods with nothing handled.
            if matches!(activity.meaning, Meaning::Run(_)) && self.may_be_closed(node()) {
                let open = self.open(node());
                self.milp.add_row("tie", AT_MOST_ZERO, [(column, 1.0), (open, -most)]);
            }
        }
    }

    /// Gives the group's lanes, each as its node and its column.
    fn add_group(
        &mut self,
        index: usize,
        group: usize,
        passing: &mut [Terms],
    ) -> Vec<(usize, usize)> {
        let model = self.model;
        let block = &model.blocks[index];
        let layer = block.layer_of(group);
        let id = block.members[layer.member];
        let data = block.groups[group];
        let quantity = data.quantity * layer.lot.units;
        let mut all = Terms::new();
        let mut lanes = Vec::new();
        for (server, &terms) in
            block.terms_of(group).iter().enumerate().filter(|lane| lane.1.cost.is_finite())
        {
            let Some(lane) = block.lane_of(group, server) else {
                let operation = if layer.is_delivery { Operation::Short } else { Operation::Left };
                let decision = Decision::Local(operation, data.customer, layer.product, id);
                all.push((
                    self.add_flow(decision, terms, f64::INFINITY, layer.lot.units, true),
                    1.0,
                ));
                continue;
            };
            let column = self.add_flow(
                Decision::Flow(lane, id),
                terms,
                f64::INFINITY,
                layer.lot.units,
                true,
            );
            let port = layer.servers[server];
            all.push((column, 1.0));
            passing[port].push((column, 1.0 / layer.lot.units));
            lanes.push((block.ports[port].node, column));
        }
        for modes in
            lanes.chunk_by(|a, b| a.0 == b.0).filter(|_| self.formulation != Formulation::Plain)
        {
            let node = &block.nodes[modes[0].0];
            if self.may_be_closed(node) {
                let tie = (self.open(node), -quantity);
                self.milp.add_row(
                    "tie",
                    AT_MOST_ZERO,
                    modes.iter().map(|lane| (lane.1, 1.0)).chain([tie]),
                );
            }
        }
        if self.formulation == Formulation::Boxed {
            all.iter().for_each(|&(column, _)| self.cap(column, quantity));
        }
        self.milp.add_row("demand", [quantity; 2], all);
        lanes
    }

    fn add_bundle(&mut self, index: usize, bundle: usize, lanes: &[Vec<(usize, usize)>]) {
        let model = self.model;
        let block = &model.blocks[index];
        let mut sources = BTreeMap::new();
        for &group in &block.bundles[bundle] {
            let quantity = block.groups[group].quantity * block.layer_of(group).lot.units;
            for modes in lanes[group].chunk_by(|a, b| a.0 == b.0) {
                let node = &block.nodes[modes[0].0];
                let site = model.sites[node.facility].site;
                let decision = Decision::Source(bundle, site, block.members[node.member]);
                let source = *sources
                    .entry(modes[0].0)
                    .or_insert_with(|| self.milp.add_column(decision, 0.0, SHARE, true));
                self.milp.add_row(
                    "source",
                    AT_MOST_ZERO,
                    modes.iter().map(|lane| (lane.1, 1.0)).chain([(source, -quantity)]),
                );
            }
        }
        self.milp.add_row("single", AT_MOST_ONE, sources.into_values().map(|column| (column, 1.0)));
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
        let most_load = |facility: usize| {
            let nodes = self.model.blocks.iter().flat_map(|block| block.nodes_of(facility));
            nodes.filter(|own| own.period == period).map(|own| own.most_load).fold(0.0, f64::max)
        };
        let most = match self.formulation {
            Formulation::Tight | Formulation::Boxed => most_load(node),
            Formulation::Plain => PLENTY * (0..self.sites.len()).map(most_load).fold(0.0, f64::max),
        };
        let steps = self.sites[node][..=period].iter().filter_map(|columns| columns.steps);
        let steps = steps.map(|column| (column, site.step_size.min(most)));
        steps.chain([(self.sites[node][period].open, site.base_capacity.min(most))]).collect()
    }
}
