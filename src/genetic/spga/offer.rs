//! The design that a chromosome offers to the routed decoder.
//!
//! A site's *place* is how late its gene stands in its stage, from 0 to 1. Sites whose place is
//! within a *reach* open at once, and as that nears 1 they take their steps too. Then each tier, period by
//! period, adds the cheapest capacity until it could hold its load; a later place makes a site
//! seem dearer.

use super::chromosome::{Chromosome, Layout};
use super::stages::Kind;
use super::tables::Tables;
use crate::formulation::rules::timing::first_periods;
use crate::formulation::{Model, PairSaving};
use crate::lp::least_loads::least_loads;
use crate::model::{Design, Id, IdVec, Network, PeriodId, SiteId, Status};

/// By this share a site in the last place seems dearer than one in the first.
const LAST_PLACE_PENALTY: f64 = 0.4;

/// How far a design is built beyond need, from 0 to 1 for everything.
#[derive(Clone, Copy)]
pub struct Reach {
    /// For the tiers that meet customers: only there do more sites mean less impact.
    pub near_customers: f64,
    pub elsewhere: f64,
}

pub struct Offers<'a> {
    network: &'a Network,
    layout: &'a Layout,
    tiers: Vec<Tier>,
    /// By period of the model: the network's with which it begins. An offer has only those.
    periods: Vec<PeriodId>,
    /// By site: the stage whose genes give its place, and whether it is a source there.
    ranked_in: IdVec<SiteId, Option<(usize, bool)>>,
    model: &'a Model<'a>,
    /// By site: its node, and the savings that it is part of.
    nodes: IdVec<SiteId, usize>,
    savings: IdVec<SiteId, Vec<&'a PairSaving>>,
}

/// The sites of one role that may be open.
struct Tier {
    sites: Vec<SiteId>,
    /// By period of the model.
    needs: Vec<f64>,
    meets_customers: bool,
}

/// Opening a site or expanding it, in one period.
struct Addition {
    site: SiteId,
    /// That period's steps afterwards.
    steps: u32,
    /// For each unit of capacity that was lacking.
    price: f64,
}

impl<'a> Offers<'a> {
    pub fn new(tables: &'a Tables<'a>, model: &'a Model<'a>) -> Self {
        let network = tables.network;
        let layout = &tables.layout;
        let mut ranked_in = network.sites.map(|_| None);
        let mut meets_customers = network.sites.map(|_| false);
        for (index, stage) in layout.stages.iter().enumerate() {
            for &site in &tables.handlers[index] {
                ranked_in[site].get_or_insert((index, stage.kind.pulls()));
                meets_customers[site] |= matches!(stage.kind, Kind::Delivery | Kind::Returns);
            }
        }
        let tier = |(nodes, needs): (&Vec<usize>, Vec<f64>)| {
            let sites: Vec<_> = nodes.iter().map(|&node| model.sites[node].site).collect();
            let meets_customers = sites.iter().any(|&site| meets_customers[site]);
            Tier { sites, needs, meets_customers }
        };
        let tiers = model.tiers.iter().zip(least_loads(model)).map(tier).collect();
        let mut nodes = network.sites.map(|_| 0);
        model.sites.iter().enumerate().for_each(|(node, site)| nodes[site.site] = node);
        let mut savings = network.sites.map(|_| Vec::new());
        for pair in &model.savings {
            pair.nodes.iter().for_each(|&node| savings[model.sites[node].site].push(pair));
        }
        Self {
            network,
            layout,
            tiers,
            periods: first_periods(network),
            ranked_in,
            model,
            nodes,
            savings,
        }
    }

    pub fn design(&self, chromosome: &Chromosome, reach: Reach) -> Design {
        let network = self.network;
        let mut design = Design::all_closed(network);
        for (index, &period) in self.periods.iter().enumerate() {
            let places = self.places(chromosome, period);
            for tier in &self.tiers {
                let reach =
                    if tier.meets_customers { reach.near_customers } else { reach.elsewhere };
                for &site in &tier.sites {
                    let data = &network.sites[site];
                    let is_due = (data.status == Status::Open
                        && !(data.is_existing && data.closing_cost.is_some()))
                        || (period.index() == 0 && places[site] < reach);
                    if is_due || design.opening(site).is_some() {
                        let steps = reach
                            * reach
                            * reach
                            * f64::from(data.in_period[period].max_expansions);
                        design.set(site, period, Some(steps as u32));
                    }
                }
                self.cover(tier, index, &places, &mut design);
            }
        }
        design
    }

    /// Adds capacity until a tier holds its load in a period, or there is no more.
    fn cover(&self, tier: &Tier, index: usize, places: &IdVec<SiteId, f64>, design: &mut Design) {
        let period = self.periods[index];
        loop {
            let held: f64 =
                tier.sites.iter().map(|&site| design.capacity(self.network, site, period)).sum();
            let lack = tier.needs[index] - held;
            if lack <= 0.0 {
                return;
            }
            let seeming = |addition: &Addition| {
                addition.price * (1.0 + LAST_PLACE_PENALTY * places[addition.site])
            };
            let additions =
                tier.sites.iter().flat_map(|&site| self.additions(site, index, lack, design));
            let Some(best) = additions.min_by(|a, b| {
                seeming(a).total_cmp(&seeming(b)).then(places[a.site].total_cmp(&places[b.site]))
            }) else {
                return;
            };
            design.set(best.site, period, Some(best.steps));
        }
    }

    /// A site's ways to add capacity: with no further steps, and with as many as could help.
    fn additions(
        &self,
        site: SiteId,
        index: usize,
        lack: f64,
        design: &Design,
    ) -> impl Iterator<Item = Addition> {
        let data = &self.network.sites[site];
        let terms = self.model.sites[self.nodes[site]].terms[index];
        let taken = design.steps(site, self.periods[index]);
        let (cost, capacity) = match taken {
            Some(_) => (0.0, 0.0),
            None => (self.opening_cost(site, index, design), data.capacity),
        };
        let taken = taken.unwrap_or(0);
        let helpful = ((lack - capacity) / data.expansion_size)
            .max(0.0)
            .min(f64::from(terms.max_expansions.saturating_sub(taken)));
        [0.0, helpful.floor(), helpful.ceil()].into_iter().filter_map(move |steps: f64| {
            let added = (capacity + steps * data.expansion_size).min(lack);
            let price = (cost + steps * terms.expansion_cost) / added;
            (added > 0.0).then_some(Addition { site, steps: taken + steps as u32, price })
        })
    }

    /// With operating costs, and less the savings of its hybrids whose other site is or may be open.
    fn opening_cost(&self, site: SiteId, first: usize, design: &Design) -> f64 {
        let node = self.nodes[site];
        let period = self.periods[first];
        let step = |when: usize| self.model.sites[node].step_cost(when, (when > first).into(), 1);
        let cost: f64 = (first..self.model.periods).map(step).sum();
        // Distribution sites are chosen first, so each counts on its partner to follow.
        let is_paired = |pair: &&&PairSaving| {
            pair.nodes[0] == node || design.is_open(self.model.sites[pair.nodes[0]].site, period)
        };
        let savings =
            self.savings[site].iter().filter(is_paired).map(|pair| pair.amount([first; 2]));
        (cost - savings.fold(0.0, f64::max)).max(0.0)
    }

    /// The nodes, those whose genes stand first in the first period first.
    pub fn ranking(&self, chromosome: &Chromosome) -> Vec<usize> {
        let places = self.places(chromosome, PeriodId::new(0));
        let mut nodes: Vec<_> = (0..self.model.sites.len()).collect();
        nodes.sort_by_key(|&node| places[self.model.sites[node].site].to_bits());
        nodes
    }

    /// By site: how late its first gene stands in a period, from 0 up to but not including 1.
    /// For a random chromosome that is uniform, however many genes the site has.
    fn places(&self, chromosome: &Chromosome, period: PeriodId) -> IdVec<SiteId, f64> {
        let mut first = self.network.sites.map(|_| None);
        let mut genes = self.network.sites.map(|_| 0);
        for stage in 0..self.layout.stages.len() {
            let order = chromosome.order(self.layout, period, stage);
            for (rank, &gene) in order.iter().enumerate() {
                let (site, is_source) = self.layout.site_of(stage, gene);
                if self.ranked_in[site] == Some((stage, is_source)) {
                    first[site].get_or_insert(rank as f64 / order.len() as f64);
                    genes[site] += 1;
                }
            }
        }
        let place = |(site, first): (SiteId, &Option<f64>)| {
            let later = (0..genes[site]).map(|_| 1.0 - first.unwrap_or(0.0)).product::<f64>();
            if first.is_some() { 1.0 - later } else { 1.0 - f64::EPSILON }
        };
        first.entries().map(place).collect()
    }
}
