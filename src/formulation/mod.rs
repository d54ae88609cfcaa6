//! A network, compiled once into a model that knows no roles.
//!
//! The model has two parts:
//!
//! - **Design.** Each site takes a [`Level`] in each period, at a cost for each step between
//!   levels ([`SiteOptions`]). Some pairs of sites save money together ([`PairSaving`]).
//! - **Operations.** For each period a linear programme, a [`Block`], whose capacity rows depend
//!   on the levels.
//!
//! Each rule of the network is one file in [`rules`]. Routing, cuts, bound, export and diagnosis
//! read only what those files write.

mod block;
mod builder;
mod gates;
mod lane_matrix;
mod reach;
pub mod rules;

pub use block::{
    Activity, Balance, Block, Group, Layer, Limit, Lot, Meaning, NOWHERE, Node, Relation,
};
use builder::BlockBuilder;
pub use gates::Gate;
use gates::Survey;
use rayon::prelude::*;
pub use reach::Usable;
pub use rules::hybrids::PairSaving;
pub use rules::schedule::{Level, SiteOptions, opening};

use crate::model::{Design, Id, Network, PeriodId, Role};

/// A design, as the level of each node in each period: node by node, and within one in time order.
pub type Levels = Vec<Level>;

/// By period and node; `None` for a closed site.
pub type Capacities = Vec<Vec<Option<f64>>>;

/// A *node* is a facility that is not closed for good. Every block numbers them as `sites` does.
pub struct Model<'a> {
    /// Only for naming things, and for turning results back into plans.
    pub network: &'a Network,
    pub periods: usize,
    pub sites: Vec<SiteOptions>,
    pub savings: Vec<PairSaving>,
    /// Sets of nodes that can stand in for each other. Each node is in one.
    pub tiers: Vec<Vec<usize>>,
    /// By period.
    pub blocks: Vec<Block>,
    pub whole_units: bool,
}

impl<'a> Model<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self::compile(network, false)
    }

    /// A model in which any limit may be passed, at a cost of 1 for each unit of its row.
    pub fn elastic(network: &'a Network) -> Self {
        Self::compile(network, true)
    }

    fn compile(network: &'a Network, is_elastic: bool) -> Self {
        let survey = Survey::new(network);
        let builders = facility_blocks(network, &survey, is_elastic);
        let usable = Usable::of(network, &builders);
        let matrices = lane_matrix::tabulate(network, &survey, &usable);
        let blocks: Vec<_> =
            builders.into_par_iter().map(|builder| builder.finish(&usable, &matrices)).collect();

        let options = |(node, &site)| {
            let loads = blocks
                .iter()
                .map(|block: &Block| &block.nodes[node])
                .map(|node: &Node| node.most_load);
            SiteOptions::new(network, site, loads.fold(0.0, f64::max))
        };
        let sites: Vec<_> = survey.sites.iter().enumerate().map(options).collect();
        let tier = |role: Role| {
            let has_role = |&node: &usize| network.role(survey.sites[node]) == role;
            (0..sites.len()).filter(has_role).collect::<Vec<_>>()
        };
        let tiers = Role::ALL.into_iter().map(tier).filter(|nodes| !nodes.is_empty()).collect();
        Self {
            network,
            periods: network.periods.len(),
            savings: rules::hybrids::savings(network, &survey.sites),
            sites,
            tiers,
            blocks,
            whole_units: network.settings.whole_units,
        }
    }

    /// Where a node's schedule lies in [`Levels`].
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

    #[inline]
    pub fn saving(&self, pair: &PairSaving, levels: &[Level]) -> f64 {
        pair.amount(pair.nodes.map(|node| opening(&levels[self.cells(node)])))
    }

    pub fn capacities(&self, levels: &[Level]) -> Capacities {
        let in_period = |period: usize| {
            let capacity = |(site, schedule): (&SiteOptions, &[Level])| {
                (schedule[period] > 0).then(|| site.capacity(schedule[period]))
            };
            self.sites.iter().zip(levels.chunks(self.periods)).map(capacity).collect()
        };
        (0..self.periods).map(in_period).collect()
    }

    /// The cheapest schedules that hold loads by period and node. `None` if there are none.
    pub fn least_levels(&self, loads: &[Vec<f64>]) -> Option<Levels> {
        let mut levels = vec![0; self.sites.len() * self.periods];
        for (node, site) in self.sites.iter().enumerate() {
            // Rounding error may put a load a hair beyond the highest level.
            let needed = loads
                .iter()
                .zip(&site.highest)
                .map(|(loads, &highest)| site.level_for(loads[node]).min(highest));
            if site.cover(&needed.collect::<Vec<_>>(), &mut levels[self.cells(node)]).is_infinite()
            {
                return None;
            }
        }
        Some(levels)
    }

    pub fn design(&self, levels: &[Level]) -> Design {
        let mut design = Design::all_closed(self.network);
        for (site, schedule) in self.sites.iter().zip(levels.chunks(self.periods)) {
            site.write_into(&mut design, schedule);
        }
        design
    }

    pub fn levels(&self, design: &Design) -> Levels {
        let periods = self.network.periods.ids();
        let schedule = |site: &SiteOptions| {
            let id = site.site;
            periods.clone().map(move |period| match design.is_open(id, period) {
                true => 1 + design.steps_by(id, period) as Level,
                false => 0,
            })
        };
        self.sites.iter().flat_map(schedule).collect()
    }

    /// The flows that routing chooses among: the measure of the model's size.
    pub fn flow_count(&self) -> usize {
        self.blocks.iter().map(Block::flow_count).sum()
    }
}

impl Usable {
    /// Finds this without compiling the customers' lanes, which are most of a model.
    pub fn new(network: &Network) -> Self {
        Self::of(network, &facility_blocks(network, &Survey::new(network), false))
    }
}

/// Each period's block, as yet without its customers.
fn facility_blocks<'a>(
    network: &'a Network,
    survey: &'a Survey,
    is_elastic: bool,
) -> Vec<BlockBuilder<'a>> {
    let build = |period| BlockBuilder::new(network, survey, PeriodId::new(period), is_elastic);
    (0..network.periods.len()).into_par_iter().map(build).collect()
}
