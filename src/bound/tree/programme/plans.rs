//! From a solution in whole numbers to the front.

use std::sync::Arc;

use super::WholeProgramme;
use crate::lp::general::Simplex;
use crate::lp::routing::Pricing;
use crate::meter::Work;
use crate::model::{Point, check};
use crate::trace::{Incumbent, Job, Start, trace_for_tree};

/// Divisible flows are left to the router, which traces the design's curve from this pricing,
/// within so much work. Discrete ones are taken as they are, if the checker agrees.
pub(super) fn offer_solution(
    job: &mut Job<'_, '_>,
    whole: &WholeProgramme<'_>,
    simplex: &Simplex<'_>,
    pricing: Pricing,
    quota: u64,
) {
    let model = job.setting.model;
    let values: Vec<_> = (0..whole.milp.columns.len()).map(|at| simplex.value(at)).collect();
    let plan = whole.milp.plan(&values);
    let levels = Arc::new(model.levels(&plan.design));
    job.meter.charge(Work::SolutionCheck, values.len());

    if !model.allows(&levels) {
        return;
    }
    let pricing = Pricing { weight: pricing.weight.min(job.weights.most), ..pricing };
    let start = Start { levels, pricing, hint: None };
    if !model.is_discrete {
        job.restart(&start);
        let tolerance = job.setting.parameters.tracing.fine_tolerance;
        return trace_for_tree(job, &start, tolerance, quota);
    }
    if let Ok(account) = check(model.network, &plan) {
        let offset = Point { cost: 0.0, impact: model.impact_offset };
        let end = (account.point(model.measure) + offset, Incumbent { start, plan });
        job.offer(end.clone(), end);
    }
}
