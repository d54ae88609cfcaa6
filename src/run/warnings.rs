//! What the plans do that the tables allow, though the user may not have meant it.

use std::collections::BTreeSet;

use crate::front::Front;
use crate::geography::is_near_land;
use crate::input::{
    Column, Crossing, Instance, PlaceAt, TableKind, is_monthly, printable, sites_of_group,
};
use crate::model::{Id, Network, Plan, SiteId, Throughput};

/// The share by which tangents should at most overstate safety stock, as seen on about so many plans.
const MOST_ERROR: f64 = 0.02;
const CHECKED_PLANS: usize = 100;

pub fn of_plans(instance: &Instance, front: &Front) -> impl Iterator<Item = String> + use<> {
    [
        change_between_months(instance, front),
        overstated_safety_stock(&instance.network, front),
        site_at_sea(instance, front),
        lanes_at_sea(instance, front),
    ]
    .into_iter()
    .flatten()
}

/// A warning if months may build only because nobody said otherwise, and a plan makes use of that.
fn change_between_months(instance: &Instance, front: &Front) -> Option<String> {
    let network = &instance.network;
    if instance.tables[TableKind::Periods].has(Column::MayBuild) || !is_monthly(network) {
        return None;
    }
    let plans = [front.knee()].into_iter().chain(0..front.plans.len());
    let mut changes = plans.flat_map(|plan| {
        front.plans[plan].investments(network).into_iter().map(move |made| (plan, made))
    });
    let (plan, made) =
        changes.find(|(_, made)| (made.opens || made.closes) && made.period.index() > 0)?;
    Some(format!(
        "plan {} {} {} in period {}, in the middle of the horizon. If one design must serve all months, \
         put no under may_build in periods, for all but the first. If not, put yes there.",
        plan + 1,
        if made.opens { "opens" } else { "closes" },
        printable(&network.sites[made.site].name),
        printable(&network.periods[made.period]),
    ))
}

/// A tangent fits badly where a site's share of the demand is tiny, or returns to an earlier one.
fn overstated_safety_stock(network: &Network, front: &Front) -> Option<String> {
    network.has_safety_stock().then_some(())?;
    let error = |position: usize| {
        let plan = &front.plans[position];
        (
            plan.account.parts().safety_stock / exact_safety_stock(network, &plan.plan) - 1.0,
            position,
        )
    };
    let plans = 0..front.plans.len();
    let errors =
        plans.step_by(front.plans.len().div_ceil(CHECKED_PLANS)).chain([front.knee()]).map(error);
    let (error, plan) = errors
        .filter(|own| own.0.is_finite() && own.0 > MOST_ERROR)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!(
        "plan {}'s safety stock is costed {:.1}% above the square-root law, as some site's share of the \
         demand is tiny, or swings back and forth. Its real cost is a little lower.",
        plan + 1,
        100.0 * error,
    ))
}

fn exact_safety_stock(network: &Network, plan: &Plan) -> f64 {
    let of_stretch = |own: &Throughput| {
        network.safety_stocks().map(|(site, stock)| own.cost(site, stock, None)).sum::<f64>()
    };
    Throughput::of(network, plan).iter().map(of_stretch).sum()
}

/// Only a site that the program may put at any point can be there.
fn site_at_sea(instance: &Instance, front: &Front) -> Option<String> {
    let network = &instance.network;
    let placed =
        instance.provenance.placed.iter().filter(|_| instance.place_at() == PlaceAt::Anywhere);
    let new_sites = placed.flat_map(|own| sites_of_group(instance, &own.name)).flatten();
    let location = |site: SiteId| network.sites[site].position?.on_globe();
    let wet: Vec<_> =
        new_sites.filter(|&site| location(site).is_some_and(|own| !is_near_land(own))).collect();
    let mut plans = [front.knee()].into_iter().chain(0..front.plans.len());
    let (plan, site) = plans.find_map(|plan| {
        let design = &front.plans[plan].plan.design;
        Some((plan, *wet.iter().find(|&&site| design.opening(site).is_some())?))
    })?;
    Some(format!(
        "plan {} opens {}, which lies at sea. To keep new sites on land, set place_at to towns in settings.",
        plan + 1,
        printable(&network.sites[site].name),
    ))
}

/// Of the plans that a summary shows, it names the first that has any.
fn lanes_at_sea(instance: &Instance, front: &Front) -> Option<String> {
    let network = &instance.network;
    [front.knee(), 0, front.fastest()].into_iter().find_map(|position| {
        let plan = &front.plans[position].plan;
        let flows = network.blocks().flat_map(|block| plan.flows_in(network, block));
        let used: BTreeSet<_> = flows.map(|(lane, _)| lane).collect();
        let crossings = instance.sea_crossings(used.into_iter().map(|lane| &network.lanes[lane]));
        let Crossing { from, to, km_at_sea, .. } = crossings.first()?;
        let others = match crossings.len() - 1 {
            0 => String::new(),
            1 => " Another of its lanes crosses the sea too.".into(),
            more => format!(" {more} more of its lanes cross the sea too."),
        };
        Some(format!(
            "plan {} goes from {} to {} by a rate, in a straight line over about {:.0} km of open \
             sea.{others} If a truck must go round, give the road km in a table of distances.",
            position + 1,
            printable(from),
            printable(to),
            (km_at_sea / 10.0).round() * 10.0,
        ))
    })
}
