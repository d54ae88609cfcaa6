//! All designs of a network, in the form that the search moves through.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ladder::{Ladder, Level, opening};
use crate::model::{Design, Id, Network, PeriodId, Role, SiteId};
use crate::solve::needs::{Needs, most_loads};
use crate::solve::routing::{Capacities, Programs};

/// A design, as the level of each node in each period.
pub type Levels = Vec<Level>;

/// Lanes to so many partners are enough to tell which sites are alike.
const SAMPLED_PARTNERS: usize = 100;

/// The nodes of one role.
pub struct Tier {
    pub nodes: Vec<usize>,
    /// By period: no plan does with less capacity.
    pub needs: Vec<f64>,
}

/// A hybrid, by node.
pub struct Pair {
    pub nodes: [usize; 2],
    /// By the first period in which both are open, with a last 0 for never.
    pub savings: Vec<f64>,
}

pub struct Space<'a> {
    pub programs: &'a Programs<'a>,
    pub periods: usize,
    pub ladders: Vec<Ladder>,
    /// By role.
    pub tiers: Vec<Tier>,
    pub pairs: Vec<Pair>,
    /// By node: its tier, the pairs that it is part of, and its tier's other nodes, most alike first.
    pub tier_of: Vec<usize>,
    pub pairs_of: Vec<Vec<usize>>,
    pub alike: Vec<Vec<usize>>,
    /// Beside [`Levels`]: where that node and period's levels start in a table of all, and its end.
    pub slots: Vec<usize>,
    /// The nodes, each after those that it draws on.
    pub upstream_first: Vec<usize>,
}

impl<'a> Space<'a> {
    /// A `given` design can be expressed exactly, even if it builds more than is useful.
    pub fn new(programs: &'a Programs<'a>, given: Option<&Design>) -> Self {
        use Role::*;
        let (network, sites) = (programs.network, &programs.sites);
        let loads: Vec<_> =
            network.periods.ids().map(|period| most_loads(network, period)).collect();
        let tier_of: Vec<_> = sites.iter().map(|&site| network.role(site) as usize).collect();
        let most_load = |tier: usize| loads.iter().map(|loads| loads[tier]).fold(0.0, f64::max);
        let ladder = |(&site, &tier): (&SiteId, &usize)| {
            let steps = given.into_iter().flat_map(|design| {
                network.periods.ids().map(move |period| design.steps_by(site, period))
            });
            Ladder::new(&network.sites[site], most_load(tier), &steps.collect::<Vec<_>>())
        };
        let ladders: Vec<_> = sites.iter().zip(&tier_of).map(ladder).collect();
        let needs = Needs::new(network);
        let tier = |role| Tier {
            nodes: (0..sites.len()).filter(|&node| tier_of[node] == role as usize).collect(),
            needs: network
                .periods
                .ids()
                .map(|period| needs.of(period, role) * (1.0 - 1e-9) - 1e-9)
                .collect(),
        };
        let tiers: Vec<_> = Role::ALL.into_iter().map(tier).collect();
        let pairs = pairs(network, sites);
        let mut pairs_of = vec![Vec::new(); sites.len()];
        for (index, pair) in pairs.iter().enumerate() {
            pair.nodes.iter().for_each(|&node| pairs_of[node].push(index));
        }
        let mut slots = vec![0];
        for &top in ladders.iter().flat_map(|ladder| &ladder.tops) {
            slots.push(slots[slots.len() - 1] + usize::from(top) + 1);
        }
        let order = [Supplier, Recovery, Disposal, Plant, Collection, Distribution, Retailer];
        let upstream_first =
            order.iter().flat_map(|&role| tiers[role as usize].nodes.clone()).collect();
        let alike = alike(network, sites, &tiers, &tier_of);
        Self {
            programs,
            periods: network.periods.len(),
            ladders,
            tiers,
            pairs,
            tier_of,
            pairs_of,
            alike,
            slots,
            upstream_first,
        }
    }

    /// Where a node's schedule lies in [`Levels`].
    #[inline]
    pub fn cells(&self, node: usize) -> Range<usize> {
        node * self.periods..(node + 1) * self.periods
    }

    pub fn slot_count(&self) -> usize {
        self.slots[self.slots.len() - 1]
    }

    pub fn fully_built(&self) -> Levels {
        self.ladders.iter().flat_map(|ladder| ladder.tops.iter().copied()).collect()
    }

    #[inline]
    pub fn saving(&self, pair: usize, levels: &[Level]) -> f64 {
        let Pair { nodes: [first, second], savings } = &self.pairs[pair];
        savings[opening(&levels[self.cells(*first)]).max(opening(&levels[self.cells(*second)]))]
    }

    /// Opening, operating and expansion, less hybrid savings.
    pub fn fixed_cost(&self, levels: &[Level]) -> f64 {
        let own = self
            .ladders
            .iter()
            .zip(levels.chunks(self.periods))
            .map(|(ladder, schedule)| ladder.cost(schedule));
        own.sum::<f64>() - (0..self.pairs.len()).map(|pair| self.saving(pair, levels)).sum::<f64>()
    }

    pub fn capacities(&self, levels: &[Level]) -> Capacities {
        let capacity = |ladder: &Ladder, level: Level| (level > 0).then(|| ladder.capacity(level));
        let period = |period: usize| {
            self.ladders
                .iter()
                .zip(levels.chunks(self.periods))
                .map(|(ladder, own)| capacity(ladder, own[period]))
                .collect()
        };
        (0..self.periods).map(period).collect()
    }

    pub fn design(&self, levels: &[Level]) -> Design {
        let mut design = Design::all_closed(self.programs.network);
        for (node, schedule) in levels.chunks(self.periods).enumerate() {
            for period in opening(schedule)..self.periods {
                let before = if period > 0 { schedule[period - 1] } else { 0 };
                let steps = self.ladders[node].steps_between(before, schedule[period]);
                design.set(self.programs.sites[node], PeriodId::new(period), Some(steps as u32));
            }
        }
        design
    }

    /// Levels with at least the useful capacity of a design.
    pub fn levels(&self, design: &Design) -> Levels {
        let mut levels = vec![0; self.ladders.len() * self.periods];
        for (node, schedule) in levels.chunks_mut(self.periods).enumerate() {
            let (ladder, site) = (&self.ladders[node], self.programs.sites[node]);
            for period in
                self.programs.network.periods.ids().filter(|&period| design.is_open(site, period))
            {
                let level = 1 + ladder.steps[1..]
                    .partition_point(|&steps| steps < design.steps_by(site, period));
                ladder.set(schedule, period.index(), level as Level);
            }
        }
        levels
    }
}

fn pairs(network: &Network, sites: &[SiteId]) -> Vec<Pair> {
    let node = |site| sites.binary_search(&site).ok();
    let pairs = network.hybrids.iter().filter_map(|hybrid| {
        let savings = hybrid.saving.iter().copied().chain([0.0]).collect();
        Some(Pair { nodes: [node(hybrid.distribution)?, node(hybrid.collection)?], savings })
    });
    pairs.collect()
}

/// Two sites are alike if their lanes to the same partners differ in cost by about the same.
fn alike(
    network: &Network,
    sites: &[SiteId],
    tiers: &[Tier],
    tier_of: &[usize],
) -> Vec<Vec<usize>> {
    let stride = network.with_role(Role::Customer).count().div_ceil(SAMPLED_PARTNERS).max(1);
    let mut costs = network.sites.map(|_| BTreeMap::new());
    for lane in network.lanes.iter() {
        for (own, partner) in [(lane.from, lane.to), (lane.to, lane.from)] {
            let is_sampled =
                network.role(partner) != Role::Customer || partner.index() % stride == 0;
            if is_sampled && network.role(own) != Role::Customer {
                *costs[own].entry(partner).or_insert(0.0) += lane.unit_cost;
            }
        }
    }
    let costs = costs
        .map(|costs| costs.iter().map(|(&partner, &cost)| (partner, cost)).collect::<Vec<_>>());
    let distance = |a: usize, b: usize| {
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        let mut others = costs[sites[b]].iter().peekable();
        for &(partner, cost) in &costs[sites[a]] {
            while others.next_if(|other| other.0 < partner).is_some() {}
            if let Some(other) = others.next_if(|other| other.0 == partner) {
                (count, sum, squares) =
                    (count + 1.0, sum + cost - other.1, squares + (cost - other.1).powi(2));
            }
        }
        if count > 0.0 { (squares - sum * sum / count) / (count * count) } else { f64::INFINITY }
    };
    let ranked = |node: usize| {
        let others = tiers[tier_of[node]].nodes.iter().filter(|&&other| other != node);
        let mut others: Vec<_> = others.map(|&other| (distance(node, other), other)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.into_iter().map(|(_, other)| other).collect()
    };
    (0..sites.len()).map(ranked).collect()
}
