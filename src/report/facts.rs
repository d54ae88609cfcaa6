//! What the workbook and the page both tell about plans.

use std::collections::BTreeMap;

use super::text::Words;
use crate::front::{Front, Scale};
use crate::model::{BlockId, Id, Investment, Network, PeriodId, Plan, Role, SiteId, Status};

/// A first-period opening that this share of the front agrees on is no regret.
const AGREEMENT: f64 = 0.9;
/// Less than this share of a customer's quantity is rounding error.
const LEAST_SHORTAGE: f64 = 1e-6;

/// What an investment costs: its opening, its expansion and its closing, undiscounted.
pub fn outlays(network: &Network, investment: Investment) -> [f64; 3] {
    let site = &network.sites[investment.site];
    let terms = site.in_period[investment.period];
    [
        if investment.opens { terms.opening_cost } else { 0.0 },
        f64::from(investment.steps) * terms.expansion_cost,
        site.closing_cost.filter(|_| investment.closes).unwrap_or(0.0),
    ]
}

/// One customer's deliveries, or collections, in one block.
#[derive(Clone, Copy, Default)]
pub struct Lateness {
    pub units: f64,
    /// With those that are left out, which are never on time.
    pub late_units: f64,
    pub missed_units: f64,
    /// The most time past the target.
    pub worst: f64,
}

/// By customer, and whether it is about collection; only those with something late.
pub fn late_customers(
    network: &Network,
    plan: &Plan,
    block: BlockId,
) -> BTreeMap<(SiteId, bool), Lateness> {
    let mut customers: BTreeMap<_, Lateness> = BTreeMap::new();
    for (lane, units) in plan.flows_in(network, block) {
        let lane = &network.lanes[lane];
        let Some(time) = network.lateness(block, lane) else { continue };
        let collects = network.role(lane.from) == Role::Customer;
        let sum =
            customers.entry((if collects { lane.from } else { lane.to }, collects)).or_default();
        sum.units += units;
        sum.late_units += if time > 0.0 { units } else { 0.0 };
        sum.worst = sum.worst.max(time);
    }
    for key in network.with_role(Role::Customer).flat_map(|site| [(site, false), (site, true)]) {
        let rows = network.products.ids().map(|product| network.demand(block, key.0, product));
        let due: f64 = rows.map(|row| if key.1 { row.returns } else { row.quantity }).sum();
        let sum = customers.entry(key).or_default();
        if due - sum.units > LEAST_SHORTAGE * due {
            sum.missed_units = due - sum.units;
            sum.late_units += sum.missed_units;
            sum.units = due;
        }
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
    pub verdict: String,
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
            _ if share >= AGREEMENT => "No regret".into(),
            lead if lead > 0.2 => {
                format!("Pays if {} is worth much", Words::of(front.measure).virtue)
            }
            lead if lead < -0.2 => "Pays if cost comes first".into(),
            _ => "Depends on the plan".into(),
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
