//! What the plans do that the tables allow, though the user may not have meant it.

use std::collections::BTreeSet;

use crate::front::Front;
use crate::input::{Column, Crossing, Instance, TableKind, is_monthly, printable};
use crate::model::Id;

pub fn of_plans(instance: &Instance, front: &Front) -> impl Iterator<Item = String> + use<> {
    [change_between_months(instance, front), lanes_at_sea(instance, front)].into_iter().flatten()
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
