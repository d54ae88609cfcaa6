//! What the sites that exist would cost and achieve, if nothing were opened, expanded or closed.

use serde::{Deserialize, Serialize};

use crate::diagnose::{Headroom, headroom};
use crate::error::{Failure, Result};
use crate::front::{Archive, Curve, Front, FrontPlan, may_blend};
use crate::input::Instance;
use crate::method::{Control, Options, Watch};
use crate::model::{Design, Id, Lane, Network, PeriodId, Role, SiteId, Status, check};
use crate::solve::trace;

/// Of a run's time limit.
const TIME_SHARE: f64 = 0.15;
/// Of the work of a default run, for discrete flows.
const WORK_SHARE: f64 = 0.04;
const MOST_PLANS: usize = 200;
/// Less than this share of a period's units is rounding error.
const LEAST_UNSERVED: f64 = 1e-6;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Today {
    /// Empty if these sites cannot serve every period.
    pub curve: Curve,
    /// No routing of these sites costs less.
    #[serde(default)]
    pub bound: Option<f64>,
    /// By period, up to a factor of 1.
    pub headroom: Vec<Headroom>,
    /// By period: the units of demand and returns that its cheapest plan leaves out.
    pub unserved: Vec<f64>,
    /// Such as a count or a minimum, which the plans must keep.
    pub breaks_rules: bool,
    /// Whether the user has listed its sites.
    pub is_listed: bool,
}

impl Today {
    /// Takes in the plans of a front that only route today's sites, where the search has found
    /// better ones than today's own. A curve of blends is exact as it is.
    pub fn adopt_plans(&mut self, instance: &Instance, front: &Front) {
        let network = &instance.network;
        if self.curve.0.is_empty() || may_blend(network, front.measure) {
            return;
        }
        let design = todays_design(instance);
        let plans = front.plans.iter().zip(front.curve(network).0);
        let alike = plans.filter(|(plan, _)| {
            design.as_ref().is_some_and(|own| own.builds_the_same(&plan.plan.design))
        });
        let mut archive = Archive::default();
        for sample in self.curve.0.iter().copied().chain(alike.map(|own| own.1)) {
            archive.offer(sample.point(), || sample);
        }
        self.curve = Curve(archive.into_items().collect());
    }
}

/// `None` if no site exists.
pub fn todays_design(instance: &Instance) -> Option<Design> {
    let network = &instance.network;
    let exists = |&site: &SiteId| {
        network.sites[site].is_existing || instance.provenance.closed_since_today.contains(&site)
    };
    network.facilities().find(exists)?;
    let mut design = Design::all_closed(network);
    for site in network.facilities().filter(exists) {
        network.periods.ids().for_each(|period| design.set(site, period, Some(0)));
    }
    Some(design)
}

/// `None` if no site exists, or the clock or a signal leaves no time.
pub fn today(instance: &Instance, options: &Options, watch: Watch<'_>) -> Result<Option<Today>> {
    let network = &instance.network;
    let Some(design) = todays_design(instance) else { return Ok(None) };
    let elapsed = watch.started.elapsed().as_secs_f64();
    let options = &Options {
        // Of today's routings, only those against delay are shown beside a surface.
        objective: options.objective.second(),
        delay: options.delay,
        threads: options.threads,
        time_limit: options.time_limit.map(|limit| elapsed + TIME_SHARE * limit),
        max_plans: Some(MOST_PLANS),
        ..Options::default()
    };
    let watch = Watch { listener: None, will_write: false, ..watch };
    let control = Control::new(network, options, watch);
    let Some(headroom) = headroom(network, &design, None, 1.0, &|| control.is_due(1)) else {
        return Ok(None);
    };
    let mut today = Today {
        curve: Curve::default(),
        bound: None,
        unserved: vec![0.0; headroom.len()],
        headroom,
        breaks_rules: false,
        is_listed: instance.provenance.has_baseline,
    };
    if today.headroom.iter().any(|period| period.factor.is_some()) {
        return Ok(Some(today));
    }

    let mut standing = as_it_stands(network, &design);
    let Some(front) = routed(&mut standing, &design, options, watch)? else {
        return Ok(Some(today));
    };
    let cheapest = &front.plans[0];
    let served = &cheapest.account.expected;
    if served.delivery.units + served.collection.units == 0.0 {
        today.headroom.iter_mut().for_each(|period| period.factor = Some(0.0));
        return Ok(Some(today));
    }
    today.curve = front.curve(&standing);
    today.bound = front.floor.at(f64::INFINITY).map(|bound| bound.min(cheapest.cost()));
    today.unserved = standing.periods.ids().map(|own| unserved(&standing, cheapest, own)).collect();
    // The plan's lanes are numbered as in `standing`.
    standing.sites.clone_from(&network.sites);
    standing.counts.clone_from(&network.counts);
    standing.flow_limits.clone_from(&network.flow_limits);
    standing.period_rules.clone_from(&network.period_rules);
    today.breaks_rules = check(&standing, &cheapest.plan).is_err();
    Ok(Some(today))
}

/// The network with only the design's sites, all paid for, and with no rule about which are open.
fn as_it_stands(network: &Network, design: &Design) -> Network {
    let first = PeriodId::new(0);
    let is_there = |site| network.role(site) == Role::Customer || design.is_open(site, first);
    // A unit that is left out is as late as on the slowest of all lanes.
    let keeps_all = network.allows_shortage();
    let mut standing =
        network.with_lanes(|lane| keeps_all || (is_there(lane.from) && is_there(lane.to)));
    standing.counts.clear();
    for id in network.facilities() {
        let site = &mut standing.sites[id];
        site.is_existing = is_there(id);
        site.status = if site.is_existing { Status::Open } else { Status::Closed };
        site.closing_cost = None;
        site.decided.clear();
        site.stock.retain(|_, _| site.is_existing);
        site.in_period.iter_mut().for_each(|terms| terms.opening_cost = 0.0);
    }
    standing
}

/// The sites run today whatever their minimums, flow limits and caps say, so those go if they cannot be kept.
fn routed(
    standing: &mut Network,
    design: &Design,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Option<Front>> {
    match trace(standing, design, WORK_SHARE, options, watch) {
        Ok(outcome) => Ok(Some(outcome.front)),
        Err(Failure::NoPlan(_)) => match standing.waive_duties() {
            true => routed(standing, design, options, watch),
            false => Ok(None),
        },
        Err(Failure::Other(error)) => Err(error),
    }
}

/// As expected over the scenarios.
fn unserved(network: &Network, plan: &FrontPlan, period: PeriodId) -> f64 {
    let in_block = |block| {
        let served = |lane: &Lane| {
            network.lateness(block, lane).is_some() && !network.is_optional(block, lane)
        };
        let rows = network.demand.index_axis(ndarray::Axis(0), block.index());
        let due: f64 = rows.iter().map(|row| row.quantity_due() + row.returns).sum();
        let flows =
            plan.plan.flows_in(network, block).filter(|&(lane, _)| served(&network.lanes[lane]));
        let left = due - flows.map(|(_, units)| units).sum::<f64>();
        if left > LEAST_UNSERVED * due {
            network.scenario_of(block).probability * left
        } else {
            0.0
        }
    };
    network.blocks_in(period).map(in_block).sum()
}
