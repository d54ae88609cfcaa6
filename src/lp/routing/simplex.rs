//! The dual simplex method for one [`Block`], with the groups' rows left implicit.
//!
//! The invariant: the prices are dual feasible, each group is keyed to a server that is best at
//! those prices, and every basic variable has a reduced cost of zero. So the dual objective is a
//! lower bound at every step, and the flows are optimal once they are within their bounds.
//!
//! A change of design or weight that would break the invariant for a basic variable replaces it
//! by an artificial one with the same column. That keeps the inverse and the prices valid through
//! any change, and so one algorithm serves them all.

use super::basis::{Basic, Basis, Variable, window_for};
use super::inverse::Inverse;
use super::keys::{Keys, LaneValues};
use super::prices::{CLOSED, Prices};
use super::pricing::{Perturbation, Pricing};
use super::ratio::RatioSpace;
use crate::formulation::{Block, Meaning, OpenSite};
use crate::lp::sparse::{Entries, SparseVector};
use crate::meter::{Meter, Work};

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    /// The lower bound passed the cutoff first.
    CutOff,
    Infeasible,
    /// The clock or a signal ended it.
    Halted,
    /// Rounding error or cycling got in the way, again and again.
    Trouble,
}

/// Asked now and then during a solve; true ends it.
pub type Halt<'a> = &'a (dyn Fn() -> bool + Sync);

/// A nonbasic activity's state is the direction in which it may move.
pub const AT_LOWER: i8 = 1;
pub const AT_UPPER: i8 = -1;
pub const BASIC: i8 = 0;

const PIVOTS_BETWEEN_HALT_CHECKS: usize = 64;
/// A solve has stalled after so many pivots without progress, and one for every few rows.
const STALL_PIVOTS: usize = 100;
const ROWS_PER_STALL_PIVOT: usize = 8;
/// It gives up after so many pivots for each row and group.
const MOST_PIVOTS_PER_ROW: usize = 50;
const MOST_REFINEMENTS: usize = 3;
/// The perturbation of each new start after trouble, as a share of a typical lane's value.
const PERTURBATIONS: [f64; 2] = [1e-9, 1e-7];
/// Prices that were once this many times a typical one have lost too many digits.
const MOST_PRICE_RANGE: f64 = 1e6;

#[derive(Clone, Debug)]
pub struct Simplex<'a> {
    pub block: &'a Block,
    pub prices: Prices,
    pub keys: Keys,
    pub pricing: Pricing,
    /// By node; `None` while closed.
    pub capacities: Vec<Option<OpenSite>>,
    /// The dual objective.
    pub objective: f64,
    /// Elementary steps, as a clock that is the same on every machine.
    pub(super) meter: Meter,
    pub(super) basis: Basis,
    pub(super) inverse: Inverse,
    /// By activity.
    pub(super) states: Vec<i8>,
    /// By activity. Only a branch and bound changes these, and they are not saved and restored.
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) has_bounded_activities: bool,
    pub(super) right_sides: Vec<f64>,
    /// Changes of the right-hand side that the basic values have yet to follow.
    pub(super) pending: SparseVector,
    /// The largest move of any price since the last restart.
    pub(super) largest_move: f64,
    /// Rounding error in the largest flows, which shared rows can carry over to the smallest.
    pub(super) noise: f64,
    /// The last pivot's row of the inverse, signed as the prices moved along it.
    pub(super) ray: Entries,
    pub(super) entering_column: SparseVector,
    pub(super) ratio_space: RatioSpace,
}

impl<'a> Simplex<'a> {
    /// With every site closed.
    pub fn new(block: &'a Block) -> Self {
        let size = block.rows.len();
        let mut simplex = Self {
            block,
            prices: Prices::new(block),
            keys: Keys::new(block),
            pricing: Pricing::COST_ONLY,
            capacities: vec![None; block.nodes.len()],
            objective: 0.0,
            meter: Meter::default(),
            basis: Basis::default(),
            inverse: Inverse::identity(block),
            states: vec![AT_LOWER; block.activities.len()],
            bounds: block.activities.iter().map(|activity| [0.0, activity.upper]).collect(),
            has_bounded_activities: block.nodes.iter().any(|node| !node.bounded.is_empty()),
            right_sides: vec![0.0; size],
            pending: SparseVector::zeros(size),
            largest_move: 0.0,
            noise: 16.0 * f64::EPSILON * block.total_quantity(),
            ray: Vec::new(),
            entering_column: SparseVector::zeros(size),
            ratio_space: RatioSpace::new(block),
        };
        simplex.restart(&vec![None; block.nodes.len()], Pricing::COST_ONLY, None);
        simplex
    }

    /// Takes on the state of a twin.
    pub fn catch_up(&mut self, twin: &mut Self) {
        self.inverse.catch_up(&mut twin.inverse);
        self.basis.copy_from(&twin.basis);
        self.prices.copy_from(&twin.prices);
        self.pending.copy_from(&twin.pending);
        self.keys.copy_from(&twin.keys, &mut self.meter);
        self.capacities.clone_from(&twin.capacities);
        self.states.clone_from(&twin.states);
        self.right_sides.clone_from(&twin.right_sides);
        self.pricing = twin.pricing;
        self.objective = twin.objective;
        self.largest_move = twin.largest_move;
    }

    /// Hands the work done so far to another meter.
    pub fn hand_over_work(&mut self, meter: &mut Meter) {
        meter.absorb(&mut self.meter);
        meter.absorb(&mut self.basis.meter);
        meter.absorb(self.inverse.meter());
    }

    #[inline]
    pub fn lane_values(&self, group: usize) -> LaneValues<'a> {
        LaneValues::new(self.block, group, self.pricing, self.prices.perturbation)
    }

    /// What one more lot of a group would cost; infinite if no open server will take it.
    #[inline]
    pub fn group_price(&self, group: usize) -> f64 {
        self.keys.keys[group].value - self.prices.port[self.keys.port(self.block, group)]
    }

    /// Recomputes the dual objective: a lower bound, and the optimum once solved.
    pub fn lower_bound(&mut self) -> f64 {
        let block = self.block;
        let rows = self.right_sides.iter().zip(&self.prices.row).map(|(side, price)| side * price);
        let groups = block
            .groups
            .iter()
            .enumerate()
            .map(|(group, data)| data.quantity * self.group_price(group));
        let at_bounds = self
            .nonbasic_flows()
            .map(|(activity, flow)| flow * self.prices.reduced_cost(block, activity));
        self.objective = rows.sum::<f64>() + groups.sum::<f64>() + at_bounds.sum::<f64>();
        self.meter.charge(Work::DualValue, block.groups.len());
        self.meter.charge(Work::Scan, block.rows.len());

        self.objective
    }

    /// Pivots until the flows are optimal or the lower bound is above `cutoff`.
    pub fn solve(&mut self, cutoff: f64, halt: Halt<'_>) -> Verdict {
        let mut verdict = self.pivot_until(cutoff, halt);
        if verdict == Verdict::Optimal && self.has_lost_precision() {
            let size = self.prices.perturbation.size.min(PERTURBATIONS[0] * self.typical_value());
            self.start_again(false, Perturbation { size });
            verdict = self.pivot_until(cutoff, halt);
            // If it happens even from a cold start, it is in the nature of this design.
            self.largest_move = 0.0;
        }
        for share in PERTURBATIONS {
            if verdict == Verdict::Trouble {
                self.start_again(true, Perturbation { size: share * self.typical_value() });
                verdict = self.pivot_until(cutoff, halt);
            }
        }
        verdict
    }

    /// Prices that prove the last solve's verdict of infeasible: see [`super::duality`].
    pub fn infeasibility_ray(&self) -> Vec<f64> {
        let mut prices = vec![0.0; self.block.rows.len()];
        self.ray.iter().for_each(|&(row, rate)| prices[row] = rate);
        prices
    }

    fn pivot_until(&mut self, cutoff: f64, halt: Halt<'_>) -> Verdict {
        if self.lower_bound() == f64::INFINITY {
            self.ray.clear();
            return Verdict::Infeasible;
        }
        let rows = self.block.rows.len();
        let mut stall = Stall::new(STALL_PIVOTS + rows / ROWS_PER_STALL_PIVOT, self.objective);
        let window = window_for(self.block);
        let mut refinements = 0;
        for pivots in 1..1000 + MOST_PIVOTS_PER_ROW * (rows + self.block.groups.len()) {
            if self.objective > cutoff {
                return Verdict::CutOff;
            }
            if pivots % PIVOTS_BETWEEN_HALT_CHECKS == 0 && halt() {
                return Verdict::Halted;
            }
            self.follow_pending();
            let Some(position) = self.basis.choose_leaving(self.inverse.weights(), window) else {
                if self.is_accurate() {
                    return Verdict::Optimal;
                }
                refinements += 1;
                if refinements > MOST_REFINEMENTS {
                    break;
                }
                continue;
            };
            let removes_artificial = self.basis[position].variable == Variable::Artificial;
            if let Err(verdict) = self.pivot(position, cutoff) {
                return verdict;
            }
            // With perturbed costs there are no ties, and so progress is real however small.
            let is_progress = removes_artificial || self.prices.perturbation.size > 0.0;
            if stall.is_reached(self.objective, is_progress) {
                break;
            }
        }
        Verdict::Trouble
    }

    /// The mean value of a lot, or 1 if nothing has any.
    pub(super) fn typical_value(&self) -> f64 {
        let mean = self.objective.abs() / self.block.total_quantity();
        if mean > 0.0 && mean.is_finite() { mean } else { 1.0 }
    }

    fn has_lost_precision(&self) -> bool {
        self.largest_move > MOST_PRICE_RANGE * self.typical_value()
    }

    /// Solves the same programme from a new basis, with or without the prices found so far.
    fn start_again(&mut self, keeps_prices: bool, perturbation: Perturbation) {
        // A block that is one node has nothing but its prices to start from.
        let hint = (keeps_prices || self.block.nodes.len() == 1).then(|| self.prices.row.clone());
        self.restart_perturbed(
            &self.capacities.clone(),
            self.pricing,
            hint.as_deref(),
            perturbation,
        );
    }

    pub(super) fn follow_pending(&mut self) {
        self.inverse.follow(&self.pending, &mut self.basis);
        self.pending.clear();
    }

    /// Recomputes the rows from the flows. If they are off, the error is queued for correction.
    fn is_accurate(&mut self) -> bool {
        self.basis.zero_artificials();
        self.queue_residuals(8.0);
        self.pending.indices.is_empty()
    }

    /// Sets `pending` to the right-hand side less what all flows put into the rows, wherever that
    /// is more than so many times the row's tolerance.
    fn queue_residuals(&mut self, tolerances: f64) {
        let block = self.block;
        let flows = self.port_flows();
        self.pending.clear();
        for (index, row) in block.rows.iter().enumerate() {
            let used: f64 =
                row.ports.iter().map(|&(port, coefficient)| coefficient * flows[port]).sum();
            let residual = self.right_sides[index] - used;
            if residual.abs() > tolerances * row.lot.tolerance {
                self.pending.add(index, residual);
            }
        }
        self.meter.charge(Work::GroupResiduals, block.groups.len());
        self.meter.charge(Work::PortResiduals, block.ports.len());
    }

    /// Notes that a quantity more passes through a port, outside the basis.
    #[inline]
    pub(super) fn send_through(&mut self, port: usize, quantity: f64) {
        for &(row, coefficient) in &self.block.ports[port].entries {
            self.pending.add(row, -coefficient * quantity);
        }
    }

    /// A basis of slacks, where their row has no price, and else of artificial variables. No
    /// activity may be basic before.
    pub(super) fn start_from_identity(&mut self) {
        let block = self.block;
        let artificials = block.rows.iter().enumerate().map(|(index, row)| {
            let is_coupling = block.is_coupling(index);
            Basic::new(Variable::Artificial, 0.0, [0.0; 2], row.lot.tolerance, is_coupling)
        });
        self.basis.reset(block.groups.len(), artificials);
        self.inverse.reset();
        for (activity, data) in block.activities.iter().enumerate() {
            if let Meaning::Slack(row) = data.meaning
                && self.prices.port[data.ends[0]] != CLOSED
                && self.prices.row[row] == 0.0
            {
                self.basis.replace(row, self.basic_activity(activity, 0.0));
                self.states[activity] = BASIC;
            }
        }
        self.queue_residuals(0.0);
        self.meter.charge(Work::Scan, block.activities.len());
        self.meter.charge(Work::BasisRebuild, block.rows.len());
    }

    pub(super) fn basic_activity(&self, activity: usize, value: f64) -> Basic {
        let block = self.block;
        let is_coupling = match block.activities[activity].meaning {
            Meaning::Slack(row) => block.is_coupling(row),
            _ => false,
        };
        let tolerance = block.port_of(activity).lot.tolerance;
        Basic::new(
            Variable::Activity(activity as u32),
            value,
            self.bounds[activity],
            tolerance,
            is_coupling,
        )
    }

    pub(super) fn basic_lane(&self, group: usize, server: usize, value: f64) -> Basic {
        let variable = Variable::Lane { group: group as u32, server: server as u32 };
        let bounds = [0.0, self.block.groups[group].quantity];
        Basic::new(variable, value, bounds, self.block.layer_of(group).lot.tolerance, true)
    }
}

/// Counts the pivots since the objective last rose.
struct Stall {
    patience: usize,
    pivots: usize,
    objective: f64,
}

impl Stall {
    fn new(patience: usize, objective: f64) -> Self {
        Self { patience, pivots: 0, objective }
    }

    fn is_reached(&mut self, objective: f64, is_progress: bool) -> bool {
        if objective > self.objective + 1e-14 * self.objective.abs() {
            self.objective = objective;
            self.pivots = 0;
        }
        self.pivots += usize::from(!is_progress);
        self.pivots > self.patience
    }
}
