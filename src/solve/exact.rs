//! `exact`: an augmented ε-constraint sweep in HiGHS, started from the guided front.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::export::highs::Highs;
use crate::formulation::Model;
use crate::front::{Claim, merge, spread};
use crate::lp::offset::with_tight_offset;
use crate::lp::routing::just_under;
use crate::method::{Control, Found, Options, Proof, Stop, SweptLimit};
use crate::milp::{Column, Decision};
use crate::milp::{Formulation, Milp};
use crate::model::{Design, Network, Plan, check};
use crate::search;

pub(super) const LIMITS: usize = 16;
pub(super) const GUIDED_SHARE: f64 = 0.15;
/// Over the whole range of impact, the augmentation is worth this share of cost.
const AUGMENTATION: f64 = 1e-7;

struct Sweeper<'a> {
    model: &'a Model<'a>,
    control: &'a Control<'a>,
    known: Vec<Claim>,
    impact_weight: f64,
}

pub fn run(network: &Network, options: &Options, control: &Control<'_>) -> Found {
    let model = &with_tight_offset(Model::new(network, options.measure()));
    let start = search::run_briefly(model, options, &control.within(GUIDED_SHARE));
    let scale = start
        .claims
        .first()
        .map_or(0.0, |slowest| (slowest.point.cost / slowest.point.impact).abs());
    let impact_weight =
        if !model.measure.is_worst() && scale.is_finite() { AUGMENTATION * scale } else { 0.0 };
    let mut sweeper = Sweeper { model, control, known: start.claims.clone(), impact_weight };
    let sweep = match model.measure.is_worst() {
        true => sweeper.stairs(),
        false => sweeper.curves(options.tuning.points.unwrap_or(LIMITS)),
    };
    for claim in &mut sweeper.known {
        let impact = claim.point.impact;
        let inherited = start
            .claims
            .iter()
            .filter(|old| old.point.impact >= impact)
            .filter_map(|old| old.bound);
        let proven = sweep
            .iter()
            .filter(|step| step.delay_limit.is_none_or(|limit| limit >= impact))
            .filter_map(|step| step.bound);
        claim.bound = inherited.chain(proven).reduce(f64::max);
    }
    Found { claims: sweeper.known, stop: stop_after(&sweep, control), sweep, ..start }
}

pub(super) fn stop_after(sweep: &[SweptLimit], control: &Control<'_>) -> Stop {
    match () {
        () if control.is_interrupted() => Stop::Interrupted,
        () if sweep.iter().any(|step| step.status == Proof::Stopped) => Stop::TimeLimit,
        () => Stop::Swept,
    }
}

impl Sweeper<'_> {
    /// Limits spread over the known front, solved side by side.
    fn curves(&mut self, count: usize) -> Vec<SweptLimit> {
        let points: Vec<_> = self.known.iter().map(|claim| claim.point).collect();
        let mut limits: Vec<_> = spread(&points, 0, count)
            .into_iter()
            .skip(1)
            .map(|at| Some(points[at].impact))
            .collect();
        limits.insert(0, None);
        let left = AtomicUsize::new(limits.len());
        let solve = |&limit: &Option<f64>| {
            let turns = left.fetch_sub(1, Ordering::Relaxed).div_ceil(rayon::current_num_threads());
            self.solve(limit, 1.0 / turns as f64)
        };
        let (sweep, found): (Vec<_>, Vec<_>) = limits.par_iter().with_max_len(1).map(solve).unzip();
        found.into_iter().for_each(|claims| self.adopt(claims));
        sweep
    }

    /// Every step, each limit just under the last plan's impact, until none is left.
    fn stairs(&mut self) -> Vec<SweptLimit> {
        let mut sweep = Vec::new();
        let mut limit = None;
        loop {
            let within = |claim: &&Claim| limit.is_none_or(|limit| claim.point.impact <= limit);
            let (step, claims) =
                self.solve(limit, 1.0 / (self.known.iter().filter(within).count() + 1) as f64);
            sweep.push(step);
            self.adopt(claims);
            match self
                .known
                .iter()
                .find(within)
                .map(|claim| claim.point.impact)
                .filter(|&impact| impact > 0.0)
            {
                Some(impact) => limit = Some(just_under(impact)),
                None => return sweep,
            }
        }
    }

    fn adopt(&mut self, claims: Vec<Vec<Claim>>) {
        let fronts = std::iter::once(std::mem::take(&mut self.known)).chain(claims);
        self.known = merge(self.model.network, self.model.measure, fronts);
    }

    /// Solves one limit in a share of the time that is left, and gives the fronts that it led to.
    fn solve(&self, delay_limit: Option<f64>, share: f64) -> (SweptLimit, Vec<Vec<Claim>>) {
        let network = self.model.network;
        let mut step = SweptLimit {
            delay_limit,
            co2_limit: None,
            status: Proof::Stopped,
            cost: None,
            bound: None,
        };
        let is_stopped = |_| self.control.is_due(self.known.len());
        if is_stopped(None) {
            return (step, Vec::new());
        }
        let mut milp = Milp::new(self.model, Formulation::Tight);
        match delay_limit {
            Some(limit) if self.model.measure.is_worst() => milp.limit_worst_delay(limit),
            Some(limit) => milp.limit_total_impact(limit + 1e-9 * (1.0 + limit.abs())),
            None => {}
        }
        // With no limit the augmentation could not be taken out of the bound again.
        let weight = delay_limit.map_or(0.0, |_| self.impact_weight);
        let mut highs = Highs::new(&milp, [1.0, weight], true);
        if let Some(claim) = self
            .known
            .iter()
            .find(|claim| delay_limit.is_none_or(|limit| claim.point.impact <= limit))
        {
            highs.suggest(&integer_values(&milp, &claim.plan));
        }
        let answer = highs.solve(
            self.control
                .seconds_left(self.known.len())
                .map_or(f64::INFINITY, |left| 0.95 * share * left),
            &is_stopped,
        );
        step.status = answer.proof;
        step.bound = answer
            .bound
            .map(|bound| bound - weight * delay_limit.unwrap_or(0.0) - 1e-8 * bound.abs());
        let Some((_, values)) = answer.best else { return (step, Vec::new()) };
        step.cost =
            Some(milp.columns.iter().zip(&values).map(|(column, value)| column.cost * value).sum());
        let plan = milp.plan(&values);
        let decided = network.with_design(&plan.design);
        let model = with_tight_offset(Model::new(&decided, self.model.measure));
        let control = self.control.aside();
        let routed = search::route_design(&model, &plan.design, 1.0, &Options::default(), &control);
        let mut fronts = vec![routed.claims];
        // Divisible flows come cleaner from the kernel, but discrete ones only HiGHS proves.
        let account = check(network, &plan).ok().filter(|_| self.model.is_discrete);
        fronts.extend(account.map(|account| {
            vec![Claim { plan, point: account.point(self.model.measure), bound: None }]
        }));
        (step, fronts)
    }
}

/// The values that a design gives to its columns.
pub fn design_values(milp: &Milp<'_>, design: &Design) -> Vec<(usize, f64)> {
    let value = |decision| match decision {
        Decision::Open(site, period) => Some(design.is_open(site, period).into()),
        Decision::Steps(site, period) => Some(design.steps(site, period).unwrap_or(0).into()),
        _ => None,
    };
    milp.columns
        .iter()
        .enumerate()
        .filter_map(|(index, column)| Some((index, value(column.decision)?)))
        .collect()
}

/// The values that a plan gives to the design's columns, and to the flows that must be whole.
pub(super) fn integer_values(milp: &Milp<'_>, plan: &Plan) -> Vec<(usize, f64)> {
    let network = milp.network;
    let in_block = |block| {
        let flows = plan.flows_in(network, block);
        let stock = plan.flows[block].stock().iter();
        let stock = stock.map(move |&(id, units)| (Decision::Stock(id, block), units));
        flows.map(move |(lane, flow)| (Decision::Flow(lane, block), flow)).chain(stock)
    };
    let flows: HashMap<_, _> = network.blocks().flat_map(in_block).collect();
    let is_given = |column: &Column| {
        matches!(column.decision, Decision::Flow(..) | Decision::Stock(..))
            && network.settings.is_discrete()
    };
    let given = milp.columns.iter().enumerate().filter(|(_, column)| is_given(column));
    given
        .map(|(index, column)| (index, flows.get(&column.decision).copied().unwrap_or(0.0)))
        .chain(design_values(milp, &plan.design))
        .collect()
}
