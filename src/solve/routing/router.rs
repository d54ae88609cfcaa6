//! Routes all periods of a design, and can go back to the last design that was kept.

use std::sync::Arc;

use rayon::prelude::*;

use super::build::build;
use super::program::{Meaning, Pricing, Program};
use super::simplex::{Simplex, Verdict};
use super::whole::whole_flows;
use crate::error::{Error, Result};
use crate::model::{
    DelayMeasure, Design, Flows, Id, IdVec, LaneId, Network, PeriodId, Point, Role, SiteId, Status,
};
use crate::solve::reach::Reach;

const MOST_BYTES: f64 = 4e9;

/// By period and node; `None` for a closed site.
pub type Capacities = Vec<Vec<Option<f64>>>;
/// Row prices by period, for starting near an earlier solve.
pub type Hint = Arc<Vec<Vec<f64>>>;

/// The routing programmes of a network.
pub struct Programs<'a> {
    pub network: &'a Network,
    /// The site of each node: every facility that is not closed for good.
    pub sites: Vec<SiteId>,
    pub periods: Vec<Program>,
}

impl<'a> Programs<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self::build(network, false)
    }

    /// Programmes in which any limit may be passed, at a cost of 1 a unit.
    pub fn elastic(network: &'a Network) -> Self {
        Self::build(network, true)
    }

    fn build(network: &'a Network, is_elastic: bool) -> Self {
        let sites: Vec<_> =
            network.facilities().filter(|&s| network.sites[s].status != Status::Closed).collect();
        let reach = Reach::new(network);
        let lanes: Vec<_> =
            network.lanes.ids().filter(|&lane| reach.is_usable(&network.lanes[lane])).collect();
        let periods = (0..network.periods.len()).into_par_iter();
        let periods = periods
            .map(|period| build(network, PeriodId::new(period), &sites, &lanes, is_elastic))
            .collect();
        Self { network, sites, periods }
    }

    /// Refuses a network whose programmes and routers would not fit, before any is built.
    pub fn admit(network: &Network) -> Result<()> {
        let count = |role| network.with_role(role).count() as f64;
        let (products, periods) = (network.products.len() as f64, network.periods.len() as f64);
        let facilities = network.facilities().count() as f64;
        let rows = facilities + products * (facilities + count(Role::Collection));
        let facing = count(Role::Distribution) + count(Role::Retailer) + count(Role::Collection);
        let programs =
            24.0 * count(Role::Customer) * facing * products + 80.0 * network.lanes.len() as f64;
        let router = 16.0 * (rows * rows + products * facing * facing);
        if periods * (programs + 2.0 * router) <= MOST_BYTES {
            return Ok(());
        }
        Err(Error::Input(format!(
            "routing {facilities} sites with {products} products over {periods} periods exactly \
             would take over {} GB. Merge products or periods, leave out candidate sites, or use \
             --algorithm spga.",
            MOST_BYTES / 1e9
        )))
    }

    pub fn capacities(&self, design: &Design) -> Capacities {
        let network = self.network;
        let capacity = |site, period| {
            design.is_open(site, period).then(|| design.capacity(network, site, period))
        };
        network
            .periods
            .ids()
            .map(|period| self.sites.iter().map(|&site| capacity(site, period)).collect())
            .collect()
    }
}

/// One thread's solver.
pub struct Router<'a> {
    network: &'a Network,
    periods: Vec<Period<'a>>,
}

struct Period<'a> {
    simplex: Simplex<'a>,
    saved: Simplex<'a>,
    is_solved: bool,
    was_solved: bool,
    has_changed: bool,
}

impl<'a> Router<'a> {
    pub fn new(programs: &'a Programs<'a>) -> Self {
        let period = |program| {
            let (simplex, saved) = (Simplex::new(program), Simplex::new(program));
            Period { simplex, saved, is_solved: false, was_solved: false, has_changed: false }
        };
        Self { network: programs.network, periods: programs.periods.iter().map(period).collect() }
    }

    /// After this, nothing that the router did before has any effect on its results.
    pub fn restart(&mut self, capacities: &Capacities, pricing: Pricing, hint: Option<&Hint>) {
        for (index, period) in self.periods.iter_mut().enumerate() {
            period.simplex.restart(
                &capacities[index],
                pricing,
                hint.map(|hint| hint[index].as_slice()),
            );
            (period.is_solved, period.has_changed) = (false, true);
        }
        self.save();
    }

    pub fn set(&mut self, capacities: &Capacities, pricing: Pricing) {
        for (period, capacities) in self.periods.iter_mut().zip(capacities) {
            let is_repriced = period.simplex.pricing != pricing;
            if period.simplex.set_capacities(capacities) | is_repriced {
                (period.is_solved, period.has_changed) = (false, true);
            }
            if is_repriced {
                period.simplex.reprice(pricing);
            }
        }
    }

    /// Solves each period that has changed, unless the sum of all is seen to pass `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> Verdict {
        let bound = |period: &mut Period<'_>| match period.is_solved {
            true => period.simplex.objective,
            false => period.simplex.lower_bound(),
        };
        let mut total: f64 = self.periods.iter_mut().map(bound).sum();
        if total == f64::INFINITY {
            return Verdict::Infeasible;
        }
        for period in self.periods.iter_mut().filter(|period| !period.is_solved) {
            let others = total - period.simplex.objective;
            period.has_changed = true;
            match period.simplex.solve(cutoff - others) {
                Verdict::Optimal => period.is_solved = true,
                verdict => return verdict,
            }
            total = others + period.simplex.objective;
        }
        if total > cutoff { Verdict::CutOff } else { Verdict::Optimal }
    }

    pub fn save(&mut self) {
        for period in self.periods.iter_mut().filter(|period| period.has_changed) {
            period.saved.catch_up(&mut period.simplex);
            (period.was_solved, period.has_changed) = (period.is_solved, false);
        }
    }

    pub fn restore(&mut self) {
        for period in self.periods.iter_mut().filter(|period| period.has_changed) {
            period.simplex.catch_up(&mut period.saved);
            (period.is_solved, period.has_changed) = (period.was_solved, false);
        }
    }

    /// The work done since this was last asked.
    pub fn take_work(&mut self) -> u64 {
        let take = |period: &mut Period<'_>| {
            std::mem::take(&mut period.simplex.work) + std::mem::take(&mut period.saved.work)
        };
        self.periods.iter_mut().map(take).sum()
    }

    pub fn period(&self, period: usize) -> &Simplex<'a> {
        &self.periods[period].simplex
    }

    pub fn hint(&self) -> Hint {
        Arc::new(self.periods.iter().map(|period| period.simplex.prices.row.clone()).collect())
    }

    /// The cost and delay of the solved flows, without the design's own cost.
    pub fn point(&self, measure: DelayMeasure) -> Point {
        self.periods
            .iter()
            .map(|period| period.simplex.totals())
            .fold(Point::default(), |sum, totals| add(sum, totals, measure))
    }

    pub fn flows(&self) -> IdVec<PeriodId, Flows> {
        let flows = |(index, period): (usize, &Period<'_>)| {
            Flows::collect(self.network, PeriodId::new(index), period.simplex.lane_flows())
        };
        self.periods.iter().enumerate().map(flows).collect()
    }

    /// The total delay of each period's solved flows.
    pub fn delays(&self) -> Vec<f64> {
        self.periods.iter().map(|period| period.simplex.totals().0.delay).collect()
    }

    /// Whole flows near the solved ones, with their cost and delay, if a short search finds any.
    /// `most_delays` limits each period's total delay; what one leaves unused passes to the next.
    pub fn whole_flows(
        &mut self,
        measure: DelayMeasure,
        effort: usize,
        most_delays: Option<&[f64]>,
    ) -> Option<(Point, IdVec<PeriodId, Flows>)> {
        let (mut point, mut flows) = (Point::default(), Vec::new());
        for (index, period) in self.periods.iter_mut().enumerate() {
            let most_delay =
                most_delays.map(|most| most[..=index].iter().sum::<f64>() - point.delay);
            let whole = whole_flows(&mut period.simplex, effort, most_delay)?;
            point = add(point, (whole.totals, whole.worst), measure);
            flows.push(Flows::collect(self.network, PeriodId::new(index), whole.lanes));
        }
        Some((point, flows.into_iter().collect()))
    }
}

fn add(sum: Point, (totals, worst): (Point, f64), measure: DelayMeasure) -> Point {
    let delay = match measure {
        DelayMeasure::Total => sum.delay + totals.delay,
        DelayMeasure::Worst => sum.delay.max(worst),
    };
    Point { cost: sum.cost + totals.cost, delay }
}

impl Simplex<'_> {
    fn lane_flows(&self) -> impl Iterator<Item = (LaneId, f64)> {
        let program = self.program;
        let between_sites =
            self.arc_flows().filter_map(|(arc, flow)| match program.arcs[arc].meaning {
                Meaning::Lane(lane) if flow > program.dust => Some((lane, flow)),
                _ => None,
            });
        let lane = |(group, place, flow): (usize, usize, f64)| {
            Some((program.lanes[program.groups[group].first + place]?, flow))
        };
        between_sites.chain(self.group_flows().into_iter().filter_map(lane))
    }
}
