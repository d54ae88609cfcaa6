//! A network, compiled once into a model that knows no roles.
//!
//! The model has two parts:
//!
//! - **Design.** Each site takes a [`Level`] in each period, at a cost for each step between
//!   levels ([`SiteOptions`]). Some pairs of sites save money together ([`PairSaving`]), and counts
//!   and budgets tie the sites together ([`SideRow`]).
//! - **Operations.** For each period and scenario a linear programme, a [`Block`], whose capacity rows depend
//!   on the levels. With stock, a block has all periods of its scenario.
//!
//! Each rule of the network is one file in [`rules`]. Routing, cuts, bound, export and diagnosis
//! read only what those files write.

mod assemble;
mod block;
mod builder;
mod circles;
mod gates;
mod idle;
mod lane_matrix;
mod reach;
pub mod rules;
mod tiers;
mod totals;

use assemble::Groundwork;
pub use block::{
    Activity, Balance, Block, Group, Layer, Limit, Link, Lot, Meaning, NOWHERE, Node, OpenSite,
    Operation, Port, Relation, Row,
};
use builder::BlockBuilder;
use gates::Survey;
pub use idle::may_pay;
use rayon::prelude::*;
use reach::FacilityBlock;
pub use reach::Usable;
pub use rules::hybrids::PairSaving;
pub use rules::outlets::Outlets;
pub use rules::schedule::{Level, SiteOptions, open_span, opening};
pub use rules::side_rows::{Counted, SideRow};

use crate::model::{BlockId, Design, Flows, IdVec, Measure, Network, PeriodId, Point};

/// A design, as the level of each node in each period: node by node, and within one in time order.
pub type Levels = Vec<Level>;

/// By block and node; `None` for a closed site.
pub type Capacities = Vec<Vec<Option<OpenSite>>>;

/// A *node* of a design is a facility that is not closed for good, numbered as in `sites`. A
/// block's `Node` names it as its `facility`.
pub struct Model<'a> {
    /// Only for naming things, and for turning results back into plans.
    pub network: &'a Network,
    pub measure: Measure,
    /// The design periods: see `rules::timing`.
    pub periods: usize,
    pub sites: Vec<SiteOptions>,
    pub savings: Vec<PairSaving>,
    pub side_rows: Vec<SideRow>,
    pub outlets: Vec<Outlets>,
    /// The side rows, and after them some that a design may break, but never to its gain.
    pub rows_for_bounds: Vec<SideRow>,
    /// Sets of nodes that can stand in for each other. Each node is in one.
    pub tiers: Vec<Vec<usize>>,
    /// By their first member.
    pub blocks: Vec<Block>,
    pub whole_units: bool,
    /// With whole units or single sourcing, a block's optimum is only a lower bound.
    pub is_discrete: bool,
    /// With credits, CO2 can be negative. The search needs impacts that are not, so every design's
    /// emissions have this added.
    pub impact_offset: f64,
}

impl<'a> Model<'a> {
    pub fn new(network: &'a Network, measure: Measure) -> Self {
        Self::compile(network, measure, false)
    }

    /// A model in which any limit may be passed, at a cost of 1 for each unit of its row.
    pub fn elastic(network: &'a Network) -> Self {
        Self::compile(network, Measure::default(), true)
    }

    fn compile(network: &'a Network, measure: Measure, is_elastic: bool) -> Self {
        let survey = Survey::new(network);
        let builders = facility_blocks(network, &survey, measure, is_elastic);
        let usable = Usable::of(network, &builders);
        let matrices = lane_matrix::tabulate(network, &survey, &usable, measure);
        let blocks: Vec<_> = builders
            .into_par_iter()
            .map(|own| own.builder.finish(&own.reach, &usable, &matrices))
            .collect();

        let options = |(node, &site)| {
            let nodes = blocks.iter().flat_map(|block: &Block| block.nodes_of(node));
            let loads = nodes.map(|own| own.most_load);
            SiteOptions::new(network, site, loads.fold(0.0, f64::max), measure)
        };
        let sites: Vec<_> = survey.sites.iter().enumerate().map(options).collect();
        let side_rows = rules::side_rows::side_rows(network, &sites);
        let outlets = rules::outlets::outlets(network, &sites);
        let of_outlets = outlets.iter().flat_map(|own| own.rows(&sites));
        Self {
            network,
            measure,
            periods: network.design_periods().len(),
            impact_offset: match measure.is_co2() && network.has_credits() {
                true => -blocks.iter().map(Block::impact_floor).sum::<f64>(),
                false => 0.0,
            },
            rows_for_bounds: side_rows.iter().cloned().chain(of_outlets).collect(),
            side_rows,
            outlets,
            is_discrete: network.settings.is_discrete(),
            savings: rules::hybrids::savings(network, &survey.sites),
            sites,
            tiers: tiers::tiers(network, &survey),
            blocks,
            whole_units: network.settings.whole_units,
        }
    }

    /// In whole units, takes from each capacity what no load could fill. A diagnosis would then
    /// name figures that are not the user's, so only a search does this.
    pub fn with_whole_capacities(mut self) -> Self {
        for (node, site) in self.sites.iter_mut().enumerate().filter(|_| self.whole_units) {
            site.grain = rules::grains::of_node(&self.blocks, node);
        }
        self
    }

    pub fn design_period(&self, period: PeriodId) -> usize {
        rules::timing::design_period_of(self.network, period)
    }

    /// Where a node's schedule lies in `Levels`.
    #[inline]
    pub fn cells(&self, node: usize) -> std::ops::Range<usize> {
        node * self.periods..(node + 1) * self.periods
    }

    /// Every site opens at once, and takes every step that could be of use.
    pub fn fully_built(&self) -> Levels {
        self.sites.iter().flat_map(|site| site.highest.iter().copied()).collect()
    }

    /// What the schedules cost, less the pairs' savings.
    pub fn fixed_cost(&self, levels: &[Level]) -> f64 {
        let schedules = self.sites.iter().zip(levels.chunks(self.periods));
        let own: f64 = schedules.map(|(site, schedule)| site.cost(schedule)).sum();
        own - self.savings.iter().map(|pair| self.saving(pair, levels)).sum::<f64>()
    }

    /// The same, with what the schedules add to the second objective.
    pub fn fixed(&self, levels: &[Level]) -> Point {
        Point { cost: self.fixed_cost(levels), impact: self.emissions(levels) }
    }

    pub fn emissions(&self, levels: &[Level]) -> f64 {
        let schedules = self.sites.iter().zip(levels.chunks(self.periods));
        self.impact_offset + schedules.map(|(site, own)| site.emissions(own)).sum::<f64>()
    }

    #[inline]
    pub fn saving(&self, pair: &PairSaving, levels: &[Level]) -> f64 {
        pair.under(pair.nodes.map(|node| &levels[self.cells(node)]))
    }

    /// Whether the fully built network may be infeasible although other designs work.
    pub fn is_restricted(&self) -> bool {
        !self.side_rows.is_empty() || self.sites.iter().any(|site| site.has_burdens)
    }

    /// Whether the fully built network, with divisible flows, has the least second objective of
    /// all plans, and is one.
    pub fn has_known_fast_end(&self) -> bool {
        !self.is_restricted()
            && !self.is_discrete
            && self.sites.iter().all(|site| site.standing == 0.0)
    }

    /// Whether any customer must have a single source.
    pub fn has_bundles(&self) -> bool {
        self.blocks.iter().any(|block| !block.bundles.is_empty())
    }

    /// The sum of a side row's terms.
    pub fn usage(&self, row: &SideRow, levels: &[Level]) -> f64 {
        row.nodes.iter().map(|&node| row.term(&self.sites[node], &levels[self.cells(node)])).sum()
    }

    /// Whether a design keeps to the counts and budgets.
    pub fn allows(&self, levels: &[Level]) -> bool {
        self.side_rows.iter().all(|row| row.excess(self.usage(row, levels)) == 0.0)
    }

    pub fn capacities(&self, levels: &[Level]) -> Capacities {
        self.capacities_keeping(levels, |_, _| true)
    }

    /// No design can do what the fully built network cannot, if its burdens hold only where a
    /// site must be open.
    pub fn relaxed_capacities(&self) -> Capacities {
        self.capacities_keeping(&self.fully_built(), |node, period| {
            self.sites[node].floor(period) > 0
        })
    }

    /// `bears_burdens` is asked for a node and a period.
    pub fn capacities_keeping(
        &self,
        levels: &[Level],
        bears_burdens: impl Fn(usize, usize) -> bool,
    ) -> Capacities {
        let open = |node: &Node| {
            let site = &self.sites[node.facility];
            let level = levels[self.cell_of(node)];
            (level > 0).then(|| OpenSite {
                capacity: if node.is_store { f64::INFINITY } else { site.capacity(level) },
                bears_burdens: !site.has_burdens || bears_burdens(node.facility, node.period),
            })
        };
        self.blocks.iter().map(|block| block.nodes.iter().map(open).collect()).collect()
    }

    /// Where the level of a block's node lies in `Levels`.
    #[inline]
    pub fn cell_of(&self, node: &Node) -> usize {
        node.facility * self.periods + node.period
    }

    /// From loads by block and node, the largest of each cell of a design. A store in use needs its
    /// site open, and no capacity.
    pub fn peak_loads(&self, loads: &[Vec<f64>]) -> Vec<f64> {
        let mut peaks = vec![0.0_f64; self.sites.len() * self.periods];
        for (block, loads) in self.blocks.iter().zip(loads) {
            for (node, &load) in block.nodes.iter().zip(loads) {
                let peak = &mut peaks[self.cell_of(node)];
                *peak = peak.max(if node.is_store { load.min(f64::MIN_POSITIVE) } else { load });
            }
        }
        peaks
    }

    /// A plan's flows, from each block's by member.
    pub fn in_time_order(
        &self,
        by_block: impl Iterator<Item = Vec<Flows>>,
    ) -> IdVec<BlockId, Flows> {
        let mut flows: IdVec<BlockId, _> =
            self.network.blocks().map(|_| Flows::default()).collect();
        for (block, by_member) in self.blocks.iter().zip(by_block) {
            block.members.iter().zip(by_member).for_each(|(&id, own)| flows[id] = own);
        }
        flows
    }

    /// The cheapest schedules that hold a design's [peak loads](Self::peak_loads). A site that
    /// may close or has burdens keeps its span, unless it is an outlet. `None` if there are none, or a side row objects.
    pub fn least_levels(&self, design: &[Level], peaks: &[f64]) -> Option<Levels> {
        let mut levels = vec![0; design.len()];
        for (node, site) in self.sites.iter().enumerate() {
            // Rounding error may put a load a hair beyond the highest level.
            let level = |(&load, &highest): (&f64, &Level)| {
                site.level_for(load).max(Level::from(load > 0.0)).min(highest)
            };
            let needed: Vec<_> =
                peaks[self.cells(node)].iter().zip(&site.highest).map(level).collect();
            let own = &mut levels[self.cells(node)];
            let is_outlet = self.network.sites[site.site].outlet.is_some();
            let cost = match site.may_close() || site.has_burdens {
                true if is_outlet => site.cover_within(needed_span(&needed), &needed, own),
                true => site.cover_within(open_span(&design[self.cells(node)]), &needed, own),
                false => site.cover(&needed, own),
            };
            if cost.is_infinite() {
                return None;
            }
        }
        self.allows(&levels).then_some(levels)
    }

    pub fn design(&self, levels: &[Level]) -> Design {
        let mut design = Design::all_closed(self.network);
        for (site, schedule) in self.sites.iter().zip(levels.chunks(self.periods)) {
            site.write_into(&mut design, schedule);
        }
        design
    }

    pub fn levels(&self, design: &Design) -> Levels {
        self.sites.iter().flat_map(|site| site.levels_in(design)).collect()
    }

    /// The flows that routing chooses among: the measure of the model's size.
    pub fn flow_count(&self) -> usize {
        self.blocks.iter().map(Block::flow_count).sum()
    }
}

/// From the first period in which a site is needed to the last.
fn needed_span(needed: &[Level]) -> std::ops::Range<usize> {
    let end = needed.iter().rposition(|&level| level > 0).map_or(needed.len(), |last| last + 1);
    opening(needed)..end
}

impl Usable {
    /// Finds this without compiling the customers' lanes, which are most of a model.
    pub fn new(network: &Network) -> Self {
        Self::of(
            network,
            &facility_blocks(network, &Survey::new(network), Measure::default(), false),
        )
    }
}

/// Each block, as yet without its customers.
fn facility_blocks<'a>(
    network: &'a Network,
    survey: &'a Survey,
    measure: Measure,
    is_elastic: bool,
) -> Vec<FacilityBlock<'a>> {
    let groundwork = Groundwork::new(network, survey);
    let build = |members| BlockBuilder::with_facilities(&groundwork, members, measure, is_elastic);
    network.linked_blocks().into_par_iter().map(build).collect()
}
