//! The rows that share their candidates, and the first places for them.

use std::collections::HashMap;

use ndarray::Axis;
use rand::SeedableRng;
use rayon::prelude::*;

use super::ground::{Ground, squared_distance};
use super::layout::{Effort, Goal, Layout, Problem};
use crate::error::Result;
use crate::input::{Instance, NewSites};
use crate::model::{
    BlockId, Demand, Id, Network, Position, ProductId, Role, SiteId, SpacePoint, Status,
};
use crate::parameters::Siting;
use crate::random::Random;

/// Each count up to this has a layout of its own, and beyond it each that is this much larger than the last.
const EVERY_COUNT_UP_TO: usize = 10;
const COUNT_RATIO: f64 = 1.4;
/// The searches for the layout of all sites.
const SEARCHES: u64 = 2;

/// The rows of one role that may stand in the same places.
pub struct Family {
    pub rows: Vec<NewSites>,
    pub ground: Ground,
    /// The best for transport with each of some counts, from the highest down.
    pub layouts: Vec<Vec<Position>>,
    market: Market,
    /// About so many candidates make a search quick.
    pub room: usize,
}

/// The customers that a role deals with, each place once.
struct Market {
    positions: Vec<Position>,
    weighted: Vec<(SpacePoint, f64)>,
}

pub fn families(
    instance: &Instance,
    parameters: &Siting,
    seed: u64,
    halt: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Family>> {
    let network = &instance.network;
    let all = instance.new_sites();
    let mut kinds: Vec<Vec<NewSites>> = Vec::new();
    for row in &all {
        let kind = |own: &NewSites| (network.role(own.site), own.countries.clone());
        match kinds.iter_mut().find(|rows| kind(&rows[0]) == kind(row)) {
            Some(rows) => rows.push(row.clone()),
            None => kinds.push(vec![row.clone()]),
        }
    }
    let lanes_each = network.with_role(Role::Customer).count().max(1)
        * network.products.len()
        * network.blocks().len();
    let room =
        (parameters.most_lanes / lanes_each).min(parameters.most_candidates) / all.len().max(1);
    let family = |rows: Vec<NewSites>| {
        let ground = Ground::new(instance, &rows[0])?;
        let role = network.role(rows[0].site);
        let most = rows.iter().map(|row| row.most).max().unwrap_or(1);
        let market = Market::of(network, role);
        let is_standing = |&site: &SiteId| network.sites[site].status == Status::Open;
        let standing = network
            .with_role(role)
            .filter(is_standing)
            .filter_map(|site| network.sites[site].position);
        let standing: Vec<_> = standing.map(Position::in_space).collect();
        let search = |goal| market.layouts(&standing, goal, most, parameters, seed, halt);
        let snapped = |position: Position| ground.around(position, 1)[0];
        let on_ground = |layout: &Vec<Position>| layout.iter().copied().map(snapped).collect();
        let mut layouts: Vec<Vec<_>> = search(Goal::Transport).iter().map(on_ground).collect();
        if instance.places_decide_feasibility() {
            let covering = search(Goal::Coverage).into_iter().map(|own| on_ground(&own));
            layouts = layouts.into_iter().zip(covering).flat_map(<[_; 2]>::from).collect();
        }
        let has_safety_stock =
            rows.iter().any(|row| network.sites[row.site].safety_stock.is_some());
        let room = if has_safety_stock { room / parameters.safety_stock_factor } else { room };
        Ok(Family { rows, layouts, market, room: room.max(2 * most), ground })
    };
    kinds.into_iter().map(family).collect()
}

impl Family {
    /// So many more places, each at the customer whose transport to all before it costs most.
    pub fn spread(&self, known: &[Position], count: usize) -> Vec<Position> {
        let Market { positions, weighted } = &self.market;
        let mut costs = vec![f64::MAX; positions.len()];
        let serve_from = |place: SpacePoint, costs: &mut [f64]| {
            for (cost, &(point, weight)) in costs.iter_mut().zip(weighted) {
                *cost = cost.min(weight * squared_distance(point, place).sqrt());
            }
        };
        known.iter().for_each(|place| serve_from(place.in_space(), &mut costs));
        let next = || {
            let dearest = (0..costs.len()).max_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
            (costs[dearest] > 0.0).then_some(())?;
            serve_from(weighted[dearest].0, &mut costs);
            self.ground.around(positions[dearest], 1).pop()
        };
        std::iter::from_fn(next).take(count).collect()
    }
}

impl Market {
    fn of(network: &Network, role: Role) -> Self {
        let is_for_returns = matches!(role, Role::Collection | Role::Recovery | Role::Disposal);
        let volume = |site: SiteId| -> f64 {
            let rows = network.demand.index_axis(Axis(1), site.index());
            let of_cell = |((block, product), row): ((usize, usize), &Demand)| {
                let units = if is_for_returns { row.returns } else { row.quantity };
                network.weight(BlockId::new(block))
                    * units
                    * network.products[ProductId::new(product)].volume
            };
            rows.indexed_iter().map(of_cell).sum()
        };
        let by_volume = Self::weighted_by(network, volume);
        if by_volume.positions.is_empty() { Self::weighted_by(network, |_| 1.0) } else { by_volume }
    }

    fn weighted_by(network: &Network, weight: impl Fn(SiteId) -> f64) -> Self {
        let mut market = Self { positions: Vec::new(), weighted: Vec::new() };
        let mut places = HashMap::new();
        for (id, site) in network.sites.entries() {
            let (Some(position), weight @ f64::MIN_POSITIVE..) = (site.position, weight(id)) else {
                continue;
            };
            let point = position.in_space();
            let place = *places.entry(point.map(f64::to_bits)).or_insert(market.positions.len());
            if place == market.positions.len() {
                market.positions.push(position);
                market.weighted.push((point, 0.0));
            }
            market.weighted[place].1 += weight;
        }
        market
    }

    /// A point so near a customer is meant to be there.
    fn position_of(&self, point: SpacePoint) -> Position {
        let there = self.weighted.iter().position(|own| squared_distance(own.0, point) < 1e-10);
        there.map_or_else(|| self.positions[0].like(point), |place| self.positions[place])
    }

    /// From the highest count down.
    fn layouts(
        &self,
        standing: &[SpacePoint],
        goal: Goal,
        most: usize,
        parameters: &Siting,
        seed: u64,
        halt: &(dyn Fn() -> bool + Sync),
    ) -> Vec<Vec<Position>> {
        let radius = self.positions[0]
            .on_globe()
            .map(|_| squared_distance(self.weighted[0].0, [0.0; 3]).sqrt());
        let problem = Problem { customers: &self.weighted, standing, goal, radius };
        let effort = |work, count: usize| Effort {
            work,
            moves: (parameters.layout_moves * (count * self.positions.len()) as f64) as usize,
            temperature: parameters.layout_temperature,
            halt,
        };
        let random = &mut Random::seed_from_u64(seed);
        let mut layout = Layout::new(&problem);
        let mut found = Vec::new();
        let mut next_count = 1;
        for count in 1..=most {
            layout.add_site();
            if count == next_count && count < most {
                layout = layout.improved(effort(parameters.small_layout_work, count), random);
                found.push(layout.clone());
                next_count = if count < EVERY_COUNT_UP_TO {
                    count + 1
                } else {
                    (COUNT_RATIO * count as f64) as usize
                };
            }
        }
        let work = if goal == Goal::Transport {
            parameters.layout_work
        } else {
            parameters.small_layout_work
        };
        let search = |index: u64| {
            layout.improved(
                effort(work, most),
                &mut Random::seed_from_u64(seed ^ ((index + 1) << 32)),
            )
        };
        let mut of_all: Vec<_> = (0..SEARCHES).into_par_iter().map(search).collect();
        of_all.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
        found.extend(of_all);
        let positions = |layout: &Layout<'_>| {
            layout.new_sites().iter().map(|&own| self.position_of(own)).collect()
        };
        found.iter().rev().map(positions).collect()
    }
}
