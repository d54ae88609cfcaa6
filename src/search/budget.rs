//! How much work a search may do, and how it is cut into tasks.
//!
//! Work is counted in units of about a nanosecond, the same on every machine.

use crate::bound::{OPTIMAL_GAP, WholeProgramme};
use crate::designs::{has_dense_plans, has_fine_steps, has_quick_stairs};
use crate::formulation::Model;
use crate::method::Options;
use crate::parameters::{Budgets, Parameters};

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    parameters: &'a Parameters,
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

impl<'a> Budget<'a> {
    /// With `is_counted`, it ends by counted work if nothing else ends it before. A front that will
    /// be thinned to few plans is not traced finely.
    pub fn new(
        model: &Model<'_>,
        options: &'a Options,
        is_counted: bool,
        most_plans: usize,
    ) -> Self {
        let usual = Self::usual(model, &options.parameters, most_plans);
        let proof_work = match options.gap {
            _ if !is_counted => 0.0,
            Some(_) => f64::INFINITY,
            None => usual.proof_work,
        };
        // Only a run that a clock stops anyway may depend on the number of threads.
        let threads = options.time_limit.map_or(1, |_| rayon::current_num_threads());
        Self {
            work: usual.work.filter(|_| is_counted),
            rounds: options.tuning.generations,
            proof_work,
            gap: options.gap.map(|percent| percent / 100.0),
            tasks_per_round: usual.tasks_per_round.max(2 * threads),
            ..usual
        }
    }

    /// That of a default run.
    fn usual(model: &Model<'_>, all: &'a Parameters, most_plans: usize) -> Self {
        let Parameters { budget: parameters, tracing, .. } = all;
        let fine_sites = model.sites.iter().filter(|site| has_fine_steps(site)).count();
        let flows = (model.flow_count()
            + parameters.flows_per_fine_site * fine_sites * model.periods)
            as u64;
        let linked = model.blocks.iter().map(|block| block.members.len()).max().unwrap_or(1);
        let factor = (linked as f64 / parameters.usual_linked_periods).max(1.0)
            * if model.has_bundles() { parameters.sourcing_factor } else { 1.0 };
        let work = (factor * parameters.work_per_flow * flows as f64)
            .min(most_work(model, parameters))
            .max(parameters.least_work);
        let plans = most_plans as f64;
        let per_flow = if has_quick_stairs(model) {
            parameters.stair_quota_per_flow
        } else {
            parameters.quota_per_flow
        };
        let quota = (per_flow * flows).clamp(parameters.least_quota, parameters.most_quota);
        let least_trace_quota = parameters.least_trace_quota
            * if model.whole_units { parameters.whole_trace_factor } else { 1 };
        let has_dense_plans = has_dense_plans(model);
        let is_small = WholeProgramme::suits(model, all);
        let proof_work = match (has_dense_plans, is_small) {
            (false, _) => parameters.proof_work,
            (true, true) => parameters.dense_proof_work,
            (true, false) => 0.0,
        };
        let is_provable = is_small || !model.is_discrete;
        let trace_quota = parameters.trace_quota_per_flow * flows;
        Self {
            parameters: all,
            usual_work: work,
            proof_work: proof_work.min(parameters.proof_factor * work),
            has_dense_plans,
            gap: None,
            branch_quota: if is_provable {
                (2 * quota).max(parameters.least_branch_quota)
            } else {
                quota
            },
            work: Some(work),
            rounds: None,
            tasks_per_round: parameters.tasks_per_round,
            quota,
            trace_quota: trace_quota.clamp(least_trace_quota, parameters.most_trace_quota),
            final_tolerance: tracing.fine_tolerance.max(tracing.thinning_loss / (plans * plans)),
        }
    }

    /// For a question about a front, with a share of the usual work, and of that for a proof.
    pub fn of_question(
        model: &Model<'_>,
        options: &'a Options,
        share: f64,
        most_plans: usize,
    ) -> Self {
        let parameters = &options.parameters.budget;
        let usual = Self::usual(model, &options.parameters, most_plans);
        let work = (share * usual.usual_work).max(parameters.least_question_work);
        let proof_work = share.max(parameters.least_proof_share) * usual.proof_work;
        Self { work: Some(work), proof_work, ..usual }
    }

    /// For one slice of a surface, which ends once it has proved a gap. With `is_counted` it has a
    /// share of the usual work, and else the clock or its rounds end it.
    pub fn of_slice(
        model: &Model<'_>,
        options: &'a Options,
        is_counted: bool,
        (share, gap): (f64, f64),
        most_plans: usize,
    ) -> Self {
        let mut budget = Self::new(model, options, is_counted, most_plans);
        budget.gap = Some(gap);
        budget.usual_work *= share;
        budget.work = budget.work.map(|work| share * work);
        budget.proof_work *= share;
        budget
    }

    /// That of a whole default run, with what it may add for a proof.
    pub fn most_usual_work(model: &Model<'_>, parameters: &Parameters) -> [f64; 2] {
        let usual = Budget::usual(model, parameters, usize::MAX);
        [usual.usual_work, usual.proof_work]
    }

    /// The same for a search at one impact limit.
    pub fn focused(model: &Model<'_>, options: &'a Options, share: f64) -> Self {
        let final_tolerance = options.parameters.tracing.focused_tolerance;
        Self { final_tolerance, ..Self::of_question(model, options, share, usize::MAX) }
    }

    /// The budget for a preliminary search of another model, with a share of this one's work.
    pub fn for_preliminary(&self, model: &Model<'_>, options: &'a Options, share: f64) -> Self {
        let has_no_clock = options.time_limit.is_none();
        let work = self.work.or(has_no_clock.then_some(most_work(model, &self.parameters.budget)));
        Self {
            work: work.map(|work| share * work),
            final_tolerance: self.final_tolerance.max(self.parameters.tracing.rough_tolerance),
            gap: None,
            ..Self::new(model, options, false, usize::MAX)
        }
    }

    /// Whether a search may go on after its budget, for a proof. `gaps` has its widest gap after
    /// each round of branching, with the work until then.
    pub fn allows_proving(&self, work: u64, gaps: &[(u64, f64)], pieces: usize) -> bool {
        let parameters = &self.parameters.budget;
        let gap = gaps.last().map_or(f64::INFINITY, |latest| latest.1);
        if pieces > parameters.most_pieces
            && gap < parameters.gap_of_most_pieces
            && self.gap.is_none()
        {
            return false;
        }
        // Each doubling of the work takes about as much off the gap as the one before.
        let halfway = gaps[..gaps.partition_point(|earlier| earlier.0 <= work / 2)].last();
        let fall = halfway.map_or(0.0, |earlier| earlier.1 - gap).max(0.0);
        let likely_work = work as f64 * libm::exp2(gap / fall);
        let is_near = !self.has_dense_plans && likely_work < parameters.overtime * self.proof_work;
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
        let tracing = &self.parameters.tracing;
        if done < tracing.refining_from {
            tracing.rough_tolerance.max(2.0 * self.final_tolerance)
        } else {
            self.final_tolerance
        }
    }
}

fn most_work(model: &Model<'_>, parameters: &Budgets) -> f64 {
    let rows = model.blocks.iter().map(|block| block.rows.len()).max().unwrap_or(0);
    parameters.most_work / (1.0 + rows as f64 / parameters.rows_to_half_speed)
}
