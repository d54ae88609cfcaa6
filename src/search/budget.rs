//! How much work a search may do, and how it is cut into tasks.
//!
//! Work is counted in units of about a nanosecond, the same on every machine.

use crate::bound::{OPTIMAL_GAP, WholeProgramme};
use crate::designs::{has_dense_plans, has_fine_steps, has_quick_stairs};
use crate::formulation::Model;
use crate::method::Options;

/// For each possible flow of the model, and the least and the most in all.
const WORK_PER_FLOW: f64 = 4e5;
const WORK_RANGE: [f64; 2] = [1e8, 1e11];
/// A question gets at least this, and this share of the work that a search gets for a proof.
const LEAST_QUESTION_WORK: f64 = 5e7;
const LEAST_PROOF_SHARE: f64 = 0.05;
/// A block with so many rows outgrows the caches so far that a unit of work takes twice as long.
const ROWS_TO_HALF_SPEED: f64 = 60_000.0;
/// The same for one task. It is less with worst delay, where each step needs tasks of its own.
const QUOTA_PER_FLOW: [u64; 2] = [600, 250];
const QUOTA_RANGE: [u64; 2] = [1_000_000, 1_000_000_000];
/// The same for tracing one design's whole curve.
const TRACE_QUOTA_PER_FLOW: u64 = 10_000;
const TRACE_QUOTA_RANGE: [u64; 2] = [30_000_000, 2_000_000_000];
/// In whole units each step of a curve is a search, and the least is so many times as much.
const WHOLE_TRACE_FACTOR: u64 = 3;
/// A site with fine steps counts as so many flows in each period.
const FLOWS_PER_FINE_SITE: usize = 50;
/// With single sourcing each plan takes far longer, and a search gets this many times the work.
const SOURCING_FACTOR: f64 = 4.0;
/// A small network's search may go on for a proof: up to this multiple of its work, and this much.
/// The second figure is for plans that lie densely.
const PROOF_FACTOR: f64 = 60.0;
const PROOF_WORK: [f64; 2] = [5.5e9, 4.5e9];
/// Other searches may take this many times as much, if the gap falls fast enough to close by then.
const OVERTIME: f64 = 2.4;
/// With so many pieces, a front that is within this gap would only gain thousands more.
const MOST_PIECES: usize = 1500;
const GAP_OF_MOST_PIECES: f64 = 2e-4;
/// A task that branches gets at least this, unless a large network's flows are discrete.
const LEAST_BRANCH_QUOTA: u64 = 6_000_000;
const TASKS_PER_ROUND: usize = 8;

/// Curves are traced to these shares of cost: at the end, and until `REFINING_FROM` of the budget.
pub const FINE: f64 = 3e-5;
pub const COARSE: f64 = 1e-3;
/// One point of a curve takes few probes, and is found as good as exactly.
const FOCUSED_TOLERANCE: f64 = 1e-8;
const REFINING_FROM: f64 = 0.7;
/// Thinning a front to n plans loses about this share of cost, over n squared.
const THINNING_LOSS: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Budget {
    /// The search ends when it has done either.
    work: Option<f64>,
    rounds: Option<u64>,
    /// What a search of this network gets if nothing else is asked for.
    pub usual_work: f64,
    /// Once its budget is spent, a search that can still branch goes on up to this much.
    proof_work: f64,
    has_dense_plans: bool,
    /// The share of cost that it was asked to prove.
    pub gap: Option<f64>,
    pub tasks_per_round: usize,
    pub quota: u64,
    pub trace_quota: u64,
    pub branch_quota: u64,
    /// The share of cost to which curves are traced in the end.
    pub final_tolerance: f64,
}

impl Budget {
    /// With `is_counted`, it ends by counted work if nothing else ends it before. A front that will
    /// be thinned to few plans is not traced finely.
    pub fn new(model: &Model<'_>, options: &Options, is_counted: bool, most_plans: usize) -> Self {
        let fine_sites = model.sites.iter().filter(|site| has_fine_steps(site)).count();
        let flows = (model.flow_count() + FLOWS_PER_FINE_SITE * fine_sites * model.periods) as u64;
        let work = (if model.has_bundles() { SOURCING_FACTOR } else { 1.0 }
            * WORK_PER_FLOW
            * flows as f64)
            .clamp(WORK_RANGE[0], most_work(model));
        // Only a run that a clock stops anyway may depend on the number of threads.
        let threads = options.time_limit.map_or(1, |_| rayon::current_num_threads());
        let plans = most_plans as f64;
        let per_flow = QUOTA_PER_FLOW[usize::from(has_quick_stairs(model))];
        let quota = (per_flow * flows).clamp(QUOTA_RANGE[0], QUOTA_RANGE[1]);
        let least_trace_quota =
            TRACE_QUOTA_RANGE[0] * if model.whole_units { WHOLE_TRACE_FACTOR } else { 1 };
        let has_dense_plans = has_dense_plans(model);
        let is_small = WholeProgramme::suits(model);
        let proof_work = match options.gap {
            _ if !is_counted => 0.0,
            Some(_) => f64::INFINITY,
            None if has_dense_plans && !is_small => 0.0,
            None => PROOF_WORK[usize::from(has_dense_plans)].min(PROOF_FACTOR * work),
        };
        Self {
            usual_work: work,
            proof_work,
            has_dense_plans,
            gap: options.gap.map(|percent| percent / 100.0),
            branch_quota: if model.is_discrete && !is_small {
                quota
            } else {
                (2 * quota).max(LEAST_BRANCH_QUOTA)
            },
            work: is_counted.then_some(work),
            rounds: options.tuning.generations,
            tasks_per_round: TASKS_PER_ROUND.max(2 * threads),
            quota,
            trace_quota: (TRACE_QUOTA_PER_FLOW * flows)
                .clamp(least_trace_quota, TRACE_QUOTA_RANGE[1]),
            final_tolerance: FINE.max(THINNING_LOSS / (plans * plans)),
        }
    }

    /// For a question about a front, with a share of the usual work, and of that for a proof.
    pub fn of_question(model: &Model<'_>, share: f64, most_plans: usize) -> Self {
        let usual = Self::new(model, &Options::default(), true, most_plans);
        let work = (share * usual.usual_work).max(LEAST_QUESTION_WORK);
        let proof_work = share.max(LEAST_PROOF_SHARE) * usual.proof_work;
        Self { work: Some(work), proof_work, ..usual }
    }

    /// The same for a search at one delay limit.
    pub fn focused(model: &Model<'_>, share: f64) -> Self {
        Self { final_tolerance: FOCUSED_TOLERANCE, ..Self::of_question(model, share, usize::MAX) }
    }

    /// The budget for a preliminary search of another model, with a share of this one's work.
    pub fn for_preliminary(&self, model: &Model<'_>, options: &Options, share: f64) -> Self {
        let has_no_clock = options.time_limit.is_none();
        let work = self.work.or(has_no_clock.then_some(most_work(model)));
        Self {
            work: work.map(|work| share * work),
            final_tolerance: self.final_tolerance.max(COARSE),
            gap: None,
            ..Self::new(model, options, false, usize::MAX)
        }
    }

    /// Whether a search may go on after its budget, for a proof. `gaps` has its widest gap after
    /// each round of branching, with the work until then.
    pub fn allows_proving(&self, work: u64, gaps: &[(u64, f64)], pieces: usize) -> bool {
        let gap = gaps.last().map_or(f64::INFINITY, |latest| latest.1);
        if pieces > MOST_PIECES && gap < GAP_OF_MOST_PIECES && self.gap.is_none() {
            return false;
        }
        // Each doubling of the work takes about as much off the gap as the one before.
        let halfway = gaps[..gaps.partition_point(|earlier| earlier.0 <= work / 2)].last();
        let fall = halfway.map_or(0.0, |earlier| earlier.1 - gap).max(0.0);
        let likely_work = work as f64 * libm::exp2(gap / fall);
        let is_near = !self.has_dense_plans && likely_work < OVERTIME * self.proof_work;
        (work as f64) < self.proof_work || is_near
    }

    /// No gap is proven closer than that of an optimal front.
    pub fn aimed_gap(&self) -> f64 {
        self.gap.unwrap_or(0.0).max(OPTIMAL_GAP)
    }

    /// The share that is spent; 1 or more when all is.
    pub fn used(&self, work: u64, rounds: u64) -> f64 {
        let by_work = self.work.map_or(0.0, |most| work as f64 / most);
        let by_rounds = self
            .rounds
            .map_or(0.0, |most| if most > 0 { rounds as f64 / most as f64 } else { 1.0 });
        by_work.max(by_rounds)
    }

    /// The share of cost to which curves are traced, when this share of the budget is spent.
    pub fn tolerance(&self, done: f64) -> f64 {
        if done < REFINING_FROM {
            COARSE.max(2.0 * self.final_tolerance)
        } else {
            self.final_tolerance
        }
    }
}

fn most_work(model: &Model<'_>) -> f64 {
    let rows = model.blocks.iter().map(|block| block.rows.len()).max().unwrap_or(0);
    WORK_RANGE[1] / (1.0 + rows as f64 / ROWS_TO_HALF_SPEED)
}
