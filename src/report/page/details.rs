//! Every plan's loads and flows, small enough to mail.
//!
//! They are figures in numbered cells, and each plan lists only the cells in which it differs
//! from the one before. A cell's number is its slot × blocks + block. Each site has three slots:
//! open, capacity and load, of which the last is a customer's units left out. After those each link
//! has four: units, late units, longest time and most time past the target. The last two keep their
//! figures while a link is out of use, which saves changes.

use std::collections::HashMap;

use serde_json::Number;

use crate::front::{Front, FrontPlan};
use crate::model::{Id, ModeId, Network, SiteId};
use crate::report::lateness::late_customers;
use crate::report::view::View;

/// At about ten bytes each. Past this, only some plans have details.
const MOST_CHANGES: usize = 600_000;
/// About so many plans of a surface have details.
const USUAL_PLANS: usize = 400;
const LINK_SLOTS: usize = 4;
const UNSEEN: u32 = u32::MAX;

pub struct Details {
    /// The pairs of sites between which anything moves, by mode.
    pub links: Vec<(SiteId, SiteId, ModeId)>,
    /// Each plan that has details, by its position. For each changed cell: how far it is from the
    /// last, and its figure. The plans of one design stand together, as they differ least.
    pub changes: Vec<(usize, Vec<Number>)>,
}

struct Tally<'a> {
    network: &'a Network,
    links: HashMap<(SiteId, SiteId, ModeId), u32>,
    link_of_lane: Vec<u32>,
    allows_shortage: bool,
}

impl Details {
    pub fn new(view: &View<'_>) -> Self {
        let designs = view.front.design_ids();
        let mut order: Vec<_> = (0..designs.len()).collect();
        order.sort_by_key(|&at| designs[at]);
        let by_design: Vec<_> = order.chunk_by(|&a, &b| designs[a] == designs[b]).collect();
        let landmarks = view.landmark_positions();
        // Of a surface, every design gets a plan to stand in for its others.
        let groups = if view.is_surface() { by_design } else { vec![&order[..]] };
        let mut stride = if view.is_surface() { designs.len().div_ceil(USUAL_PLANS) } else { 1 };
        let mut group_stride = 1;
        loop {
            let sampled = |(index, group): (usize, &&[usize])| {
                let is_kept = |&(place, at): &(usize, &usize)| {
                    (index % group_stride == 0 && place % stride == 0) || landmarks.contains(at)
                };
                group.iter().enumerate().filter(is_kept).map(|(_, &at)| at).collect::<Vec<_>>()
            };
            let positions: Vec<_> = groups.iter().enumerate().flat_map(sampled).collect();
            let details = Self::of(&positions, view.network, view.front);
            let size = details.changes.iter().map(|own| own.1.len()).sum::<usize>() / 2;
            if size <= MOST_CHANGES || positions.len() <= 1 + landmarks.len() {
                return details;
            }
            let has_spare_plans = groups.iter().any(|group| group.len() > stride);
            let widened = if has_spare_plans { &mut stride } else { &mut group_stride };
            *widened *= 2 * size.div_ceil(MOST_CHANGES);
        }
    }

    fn of(positions: &[usize], network: &Network, front: &Front) -> Self {
        let mut tally = Tally {
            network,
            allows_shortage: network.allows_shortage(),
            links: HashMap::new(),
            link_of_lane: vec![UNSEEN; network.lanes.len()],
        };
        let mut before = Vec::new();
        let mut changes = Vec::new();
        for &position in positions {
            let cells = tally.cells(&front.plans[position], &before);
            changes.push((position, difference(&mut before, cells)));
        }
        let mut links: Vec<_> = tally.links.into_iter().collect();
        links.sort_by_key(|&(_, index)| index);
        Self { links: links.into_iter().map(|(ends, _)| ends).collect(), changes }
    }
}

impl Tally<'_> {
    fn cells(&mut self, plan: &FrontPlan, before: &[f64]) -> Vec<f64> {
        let network = self.network;
        let design = &plan.plan.design;
        let blocks = self.network.blocks().len();
        let mut cells =
            vec![0.0; (3 * network.sites.len() + LINK_SLOTS * self.links.len()) * blocks];
        for link in 0..self.links.len() {
            let first = 3 * network.sites.len() + LINK_SLOTS * link;
            let times = (first + 2) * blocks..(first + LINK_SLOTS) * blocks;
            cells[times.clone()].copy_from_slice(&before[times]);
        }
        let is_needed =
            |&site: &SiteId| design.opening(site).is_some() && !plan.is_needless(network, site);
        let needed: Vec<_> = network.facilities().filter(is_needed).collect();
        for block in network.blocks() {
            let period = network.period_of(block);
            let cell = |slot: usize| slot * blocks + block.index();
            if self.allows_shortage {
                for ((site, _), late) in late_customers(network, &plan.plan, block) {
                    cells[cell(3 * site.index() + 2)] += late.missed_units;
                }
            }
            for &site in needed.iter().filter(|&&site| design.is_open(site, period)) {
                let capacity = Some(design.capacity(network, site, period))
                    .filter(|capacity| capacity.is_finite());
                let figures = [
                    1.0,
                    capacity.unwrap_or(0.0),
                    plan.account.loads[[site.index(), block.index()]],
                ];
                (3 * site.index()..)
                    .zip(figures)
                    .for_each(|(slot, figure)| cells[cell(slot)] = figure);
            }
            for (id, units) in plan.plan.flows_in(network, block) {
                let lane = &network.lanes[id];
                let link = &mut self.link_of_lane[id.index()];
                let next = self.links.len() as u32;
                if *link == UNSEEN {
                    *link = *self.links.entry((lane.from, lane.to, lane.mode)).or_insert(next);
                    cells.resize(
                        (3 * network.sites.len() + LINK_SLOTS * self.links.len()) * blocks,
                        0.0,
                    );
                }
                let slot = 3 * network.sites.len() + LINK_SLOTS * *link as usize;
                let lateness = network.lateness(block, lane).unwrap_or(0.0);
                let is_first = cells[cell(slot)] == 0.0;
                cells[cell(slot)] += units;
                cells[cell(slot + 1)] += if lateness > 0.0 { units } else { 0.0 };
                for (slot, time) in [(slot + 2, lane.time), (slot + 3, lateness)] {
                    let longest = &mut cells[cell(slot)];
                    *longest = if is_first { time } else { longest.max(time) };
                }
            }
        }
        cells
    }
}

/// Whole from 100 up, and three digits below that.
fn rounded(figure: f64) -> f64 {
    let scale = if figure >= 100.0 || figure <= 0.0 {
        1.0
    } else {
        libm::exp10(2.0 - libm::log10(figure).floor().max(-9.0))
    };
    (figure * scale).round() / scale
}

fn difference(before: &mut Vec<f64>, cells: Vec<f64>) -> Vec<Number> {
    let mut changes = Vec::new();
    let mut last = 0;
    before.resize(cells.len(), 0.0);
    for (index, (&old, &new)) in
        before.iter().zip(&cells).enumerate().filter(|(_, (old, new))| old != new)
    {
        let figure = rounded(new);
        if figure != rounded(old) {
            let number = Number::from_f64(figure)
                .filter(|_| figure.fract() != 0.0)
                .unwrap_or((figure as u64).into());
            changes.extend([(index - std::mem::replace(&mut last, index)).into(), number]);
        }
    }
    *before = cells;
    changes
}
