//! The best places for some sites if only distance counts: the multi-source Weber problem.
//!
//! A move takes one site away and puts it at a customer. Then customers go to their nearest site, and
//! sites to their customers' Weber point (Weiszfeld, 1937), until all rest. That is the relocation search
//! of Brimberg, Hansen, Mladenović and Taillard (2000), here with annealing. Distances are chords.

use rand::Rng;

use super::ground::squared_distance;
use crate::model::SpacePoint;
use crate::random::Random;

const MOST_ALTERNATIONS: usize = 40;
const WEISZFELD_STEPS: usize = 6;
/// A site rests once it moves by less than this share of its customers' mean distance.
const REST: f64 = 1e-3;
/// The power of distance that makes the furthest customer count most.
const COVERING_POWER: i32 = 8;

/// What a layout makes least.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The sum of weights times distances.
    Transport,
    /// Roughly the longest distance.
    Coverage,
}

pub struct Problem<'a> {
    /// Each with a weight above zero. Never empty.
    pub customers: &'a [(SpacePoint, f64)],
    /// Sites that are there anyway.
    pub standing: &'a [SpacePoint],
    pub goal: Goal,
    /// Of the sphere that all points lie on, if they do.
    pub radius: Option<f64>,
}

#[derive(Clone)]
pub struct Layout<'a> {
    problem: &'a Problem<'a>,
    /// The standing ones first.
    sites: Vec<SpacePoint>,
    /// By customer: its site, and the squared distance to it.
    nearest: Vec<(usize, f64)>,
    /// The distances worked out so far.
    work: u64,
}

/// How long a search goes on.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    pub work: u64,
    pub moves: usize,
    /// As a share of one site's cost.
    pub temperature: f64,
    pub halt: &'a (dyn Fn() -> bool + Sync),
}

impl Problem<'_> {
    fn cost(&self, customer: usize, squared: f64) -> f64 {
        match self.goal {
            Goal::Transport => self.customers[customer].1 * squared.sqrt(),
            Goal::Coverage => (1..COVERING_POWER / 2).fold(squared, |power, _| power * squared),
        }
    }

    /// A step towards the best point for some customers.
    fn step(&self, site: SpacePoint, customers: &[usize]) -> SpacePoint {
        let mut pull = [0.0; 3];
        let mut total = 0.0;
        let mut weight_here = 0.0;
        for &customer in customers {
            let (point, weight) = self.customers[customer];
            let squared = squared_distance(point, site);
            if squared < 1e-18 {
                weight_here += weight;
                continue;
            }
            let force = self.cost(customer, squared) / squared;
            (0..3).for_each(|axis| pull[axis] += force * (point[axis] - site[axis]));
            total += force;
        }
        let share = match self.goal {
            // At a customer, the others must outweigh it (Vardi and Zhang, 2000).
            Goal::Transport => {
                (1.0 - weight_here / squared_distance(pull, [0.0; 3]).sqrt()).max(0.0)
            }
            Goal::Coverage => 1.0 / f64::from(COVERING_POWER - 1),
        };
        if total == 0.0 || share == 0.0 {
            return site;
        }
        let moved = [0, 1, 2].map(|axis| site[axis] + share * pull[axis] / total);
        let length = squared_distance(moved, [0.0; 3]).sqrt();
        self.radius
            .filter(|_| length > 0.0)
            .map_or(moved, |radius| moved.map(|own| own * radius / length))
    }
}

impl<'a> Layout<'a> {
    /// With only the standing sites.
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let nearest = vec![(usize::MAX, f64::INFINITY); problem.customers.len()];
        let mut layout = Self { problem, sites: problem.standing.to_vec(), nearest, work: 0 };
        layout.reassign(&(0..layout.sites.len()).collect::<Vec<_>>());
        layout
    }

    pub fn new_sites(&self) -> &[SpacePoint] {
        &self.sites[self.problem.standing.len()..]
    }

    pub fn cost(&self) -> f64 {
        self.costs().sum()
    }

    fn costs(&self) -> impl Iterator<Item = f64> {
        self.nearest.iter().enumerate().map(|(customer, own)| self.problem.cost(customer, own.1))
    }

    /// One more site, at the customer that costs most.
    pub fn add_site(&mut self) {
        let dearest = self.costs().enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        self.sites.push(self.problem.customers[dearest.map_or(0, |own| own.0)].0);
        self.settle(self.sites.len() - 1);
    }

    /// Gives each customer its nearest site, after some have moved. Tells which have other customers now.
    fn reassign(&mut self, moved: &[usize]) -> Vec<bool> {
        let mut has_changed = vec![false; self.sites.len()];
        let mut has_moved = has_changed.clone();
        moved.iter().for_each(|&site| has_moved[site] = true);
        let all: Vec<_> = (0..self.sites.len()).collect();
        for (own, &(point, _)) in self.nearest.iter_mut().zip(self.problem.customers) {
            let before = *own;
            let mut rivals = moved;
            if has_moved.get(before.0) == Some(&true) {
                own.1 = squared_distance(point, self.sites[before.0]);
                // Only now can a site that stayed be the nearest.
                rivals = if own.1 > before.1 { &all } else { moved };
            }
            for &site in rivals {
                let squared = squared_distance(point, self.sites[site]);
                *own = if squared < own.1 { (site, squared) } else { *own };
            }
            self.work += 1 + rivals.len() as u64;
            if own.0 != before.0 {
                has_changed[own.0] = true;
                has_changed.get_mut(before.0).into_iter().for_each(|flag| *flag = true);
            }
        }
        has_changed
    }

    /// Alternates until all rest, after one site has jumped.
    fn settle(&mut self, jumped: usize) {
        let mut moved = vec![jumped];
        for _ in 0..MOST_ALTERNATIONS {
            let mut is_restless = self.reassign(&moved);
            moved.iter().for_each(|&site| is_restless[site] = true);
            is_restless[..self.problem.standing.len()].fill(false);
            let mut served = vec![Vec::new(); self.sites.len()];
            for (customer, own) in
                self.nearest.iter().enumerate().filter(|own| is_restless[own.1.0])
            {
                served[own.0].push(customer);
            }
            moved = (0..served.len()).filter(|&site| self.centre(site, &served[site])).collect();
            if moved.is_empty() {
                return;
            }
        }
        self.reassign(&moved);
    }

    /// Moves a site towards the best point for its customers, unless it is as good as there.
    fn centre(&mut self, site: usize, customers: &[usize]) -> bool {
        if customers.is_empty() {
            return false;
        }
        let start = self.sites[site];
        let end = (0..WEISZFELD_STEPS).fold(start, |point, _| self.problem.step(point, customers));
        self.work += (4 * WEISZFELD_STEPS * customers.len()) as u64;
        let reach =
            customers.iter().map(|&own| self.nearest[own].1).sum::<f64>() / customers.len() as f64;
        let moves = squared_distance(start, end) > REST * REST * reach;
        self.sites[site] = if moves { end } else { start };
        moves
    }

    /// By site: what its customers would lose without it.
    fn losses(&mut self) -> Vec<f64> {
        let mut losses = vec![0.0; self.sites.len()];
        for (customer, &(own, squared)) in self.nearest.iter().enumerate() {
            let point = self.problem.customers[customer].0;
            let others = self.sites.iter().enumerate().filter(|other| other.0 != own);
            let next =
                others.map(|other| squared_distance(point, *other.1)).fold(f64::INFINITY, f64::min);
            losses[own] += self.problem.cost(customer, next) - self.problem.cost(customer, squared);
        }
        self.work += (self.nearest.len() * self.sites.len()) as u64;
        losses
    }

    /// Customers that cost more are likelier, and sites that are missed less.
    fn relocate(&mut self, losses: &[f64], cost: f64, random: &mut Random) {
        let mut left = random.random::<f64>() * cost;
        let drawn = self.costs().position(|own| {
            left -= own;
            left <= 0.0
        });
        let customer = drawn.unwrap_or(0);
        let movable = self.problem.standing.len()..self.sites.len();
        let rivals = random.random_range(0..4);
        let drawn = (0..rivals).map(|_| random.random_range(movable.clone()));
        let site = drawn.min_by(|&a, &b| losses[a].total_cmp(&losses[b]));
        let site = site.unwrap_or(self.nearest[customer].0.max(movable.start));
        self.sites[site] = self.problem.customers[customer].0;
        self.settle(site);
    }

    /// The best layout of as many sites that a search from this one finds.
    pub fn improved(&self, effort: Effort<'_>, random: &mut Random) -> Self {
        let mut now = Self { work: 0, ..self.clone() };
        let mut cost = now.cost();
        let mut losses = now.losses();
        let mut best = (cost, now.clone());
        for moves in 0..effort.moves {
            let done =
                (now.work as f64 / effort.work as f64).max(moves as f64 / effort.moves as f64);
            if done >= 1.0 || cost == 0.0 || (effort.halt)() {
                break;
            }
            let mut next = now.clone();
            next.relocate(&losses, cost, random);
            let next_cost = next.cost();
            now.work = next.work;
            let temperature = effort.temperature * (1.0 - done) * cost / now.sites.len() as f64;
            if next_cost < cost - temperature * libm::log(random.random()) {
                (now, cost) = (next, next_cost);
                losses = now.losses();
                best = if cost < best.0 { (cost, now.clone()) } else { best };
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn best(
        points: &[[f64; 3]],
        standing: &[SpacePoint],
        goal: Goal,
        count: usize,
    ) -> (f64, Vec<SpacePoint>) {
        let customers: Vec<_> =
            points.iter().map(|&[x, y, weight]| ([x, y, 0.0], weight)).collect();
        let problem = Problem { customers: &customers, standing, goal, radius: None };
        let mut layout = Layout::new(&problem);
        (0..count).for_each(|_| layout.add_site());
        let effort = Effort { work: u64::MAX, moves: 200, temperature: 0.02, halt: &|| false };
        let layout = layout.improved(effort, &mut Random::seed_from_u64(1));
        (layout.cost(), layout.new_sites().to_vec())
    }

    /// The corners of a square with sides of 2, at each of some distances east.
    fn squares(easts: &[f64]) -> Vec<[f64; 3]> {
        let corners = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0]];
        easts.iter().flat_map(|east| corners.map(|[x, y]| [east + x, y, 1.0])).collect()
    }

    #[test]
    fn each_square_gets_a_site_in_its_middle_unless_one_stands_there() {
        let points = squares(&[0.0, 10.0, 50.0]);
        let least = 12.0 * 2.0_f64.sqrt();
        assert!((best(&points, &[], Goal::Transport, 3).0 - least).abs() < 1e-3);
        assert!((best(&points, &[[11.0, 1.0, 0.0]], Goal::Transport, 2).0 - least).abs() < 1e-3);
    }

    #[test]
    fn a_customer_with_half_the_weight_gets_the_site_but_coverage_ignores_weight() {
        let points = [[0.0, 0.0, 3.0], [10.0, 0.0, 1.0], [10.0, 1.0, 1.0]];
        assert!(best(&points, &[], Goal::Transport, 1).1[0][0] < 0.05);
        assert!((best(&points, &[], Goal::Coverage, 1).1[0][0] - 5.0).abs() < 0.4);
    }

    #[test]
    fn more_sites_than_customers_cost_nothing() {
        assert_eq!(best(&squares(&[0.0]), &[], Goal::Transport, 6).0, 0.0);
    }
}
