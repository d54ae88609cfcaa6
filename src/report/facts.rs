//! What the workbook and the page both tell about plans.

use std::collections::BTreeMap;

use super::summary;
use super::text::{Units, grouped, printable};
use crate::front::{Front, Scale};
use crate::model::{DelayMeasure, Id, Investment, Network, PeriodId, Plan, Role, SiteId, Status};
use crate::run::Run;

/// A first-period opening that this share of the front agrees on is no regret.
const AGREEMENT: f64 = 0.9;

/// What an investment costs: its opening, and its expansion.
pub fn outlays(network: &Network, investment: Investment) -> [f64; 2] {
    let terms = network.sites[investment.site].in_period[investment.period];
    [
        if investment.opens { terms.opening_cost } else { 0.0 },
        f64::from(investment.steps) * terms.expansion_cost,
    ]
}

/// One customer's deliveries, or collections, in one period.
#[derive(Clone, Copy, Default)]
pub struct Lateness {
    pub units: f64,
    pub late_units: f64,
    /// The most time past the target.
    pub worst: f64,
}

/// By customer, and whether it is about collection; only those with something late.
pub fn late_customers(
    network: &Network,
    plan: &Plan,
    period: PeriodId,
) -> BTreeMap<(SiteId, bool), Lateness> {
    let mut customers: BTreeMap<_, Lateness> = BTreeMap::new();
    for (lane, units) in plan.flows_in(network, period) {
        let lane = &network.lanes[lane];
        let Some(time) = network.lateness(period, lane) else { continue };
        let collects = network.role(lane.from) == Role::Customer;
        let sum =
            customers.entry((if collects { lane.from } else { lane.to }, collects)).or_default();
        *sum = Lateness {
            units: sum.units + units,
            late_units: sum.late_units + if time > 0.0 { units } else { 0.0 },
            worst: sum.worst.max(time),
        };
    }
    customers.retain(|_, sum| sum.late_units > 0.0);
    customers
}

/// How much of the front opens a site in the first period.
#[derive(serde::Serialize)]
pub struct Agreement {
    pub site: usize,
    pub share: f64,
    pub is_no_regret: bool,
    pub verdict: &'static str,
}

/// Where each plan's stretch of the front ends, from 0 to 1. Going by length rather than by
/// rows keeps a much-bent curve from outvoting the rest.
pub fn stretches(front: &Front) -> Vec<f64> {
    let points = front.points();
    let along: Vec<_> = Scale::over(points.iter().copied())
        .iter()
        .flat_map(|scale| points.iter().map(|&point| scale.apply(point)))
        .map(|point| (1.0 + point.cost - point.delay) / 2.0)
        .collect();
    along.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).chain([1.0]).collect()
}

/// The sites that any plan opens in the first period, most agreed first.
pub fn agreements(network: &Network, front: &Front) -> Vec<Agreement> {
    let ends = stretches(front);
    let agreement = |site: SiteId| {
        // The length of the front that opens it: in all, in the cheapest quarter and in the fastest.
        let (mut lengths, mut start) = ([0.0; 3], 0.0_f64);
        for (plan, &end) in front.plans.iter().zip(&ends) {
            if plan.plan.design.is_open(site, PeriodId::new(0)) {
                let parts =
                    [end - start, end.min(0.25) - start.min(0.25), end.max(0.75) - start.max(0.75)];
                lengths = [0, 1, 2].map(|at| lengths[at] + parts[at]);
            }
            start = end;
        }
        let [share, cheap, fast]: [f64; 3] = lengths;
        let verdict = match (fast - cheap) / (fast + cheap) {
            _ if share >= AGREEMENT => "No regret",
            lead if lead > 0.2 => "Pays if speed is worth much",
            lead if lead < -0.2 => "Pays if cost comes first",
            _ => "Depends on the plan",
        };
        (share > 0.0).then_some(Agreement {
            site: site.index(),
            share: share.min(1.0),
            is_no_regret: share >= AGREEMENT,
            verdict,
        })
    };
    let mut all: Vec<_> = network
        .facilities()
        .filter(|&site| network.sites[site].status == Status::Candidate)
        .filter_map(agreement)
        .collect();
    all.sort_by(|a, b| b.share.total_cmp(&a.share));
    all
}

/// What the figures rest on, as a topic and a sentence each.
pub fn assumptions(run: &Run) -> Vec<(&'static str, String)> {
    let (network, record) = (&run.instance.network, &run.record);
    let (settings, units) = (&network.settings, Units::of(network, run.front.measure));
    let counted = if run.front.measure == DelayMeasure::Total {
        "summed over all units"
    } else {
        "of the worst-served unit"
    };
    let mut lines = vec![
        ("Network", summary::size(network)),
        ("Periods", printable(&network.periods.join(", "))),
        (
            "Cost",
            "Opening, operating, expansion, transport and processing, less hybrid savings. Summed \
             over all periods and not discounted."
                .into(),
        ),
        (
            "Delay",
            format!(
                "The time past the customer's target, {counted}, in {}. Deliveries weigh {} and \
                 collections {}.",
                units.delay,
                grouped(settings.delivery_weight),
                grouped(settings.collection_weight)
            ),
        ),
        (
            "Service",
            "Every demand is met and every return is collected in its own period. Nothing is \
             stored, and an open site stays open."
                .into(),
        ),
        (
            "Quantities",
            if settings.whole_units {
                "Whole units."
            } else {
                "Divisible: a flow may be a fraction of a unit."
            }
            .into(),
        ),
        (
            "Recommendation",
            "The knee: the plan furthest below the straight line from the cheapest plan to the \
             fastest."
                .into(),
        ),
    ];
    lines.extend(
        (!record.what_if.is_empty())
            .then(|| ("What if", printable(&format!("Changed: {}.", record.what_if.join("; "))))),
    );
    lines.extend(record.picked.as_ref().map(|picked| ("Choice", picked.described(&units))));
    lines.extend(summary::proof(&run.front, &record.sweep).into_iter().map(|line| ("Proof", line)));
    let method = if record.stop_reason == crate::solve::Stop::Evaluated {
        "A given design, routed optimally".into()
    } else {
        format!("{}, seed {}", record.options.algorithm.name(), record.seed)
    };
    lines.push(("Method", format!("{method}; loopfront {}.", printable(&record.program_version))));
    lines
}
