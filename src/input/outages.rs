//! The sites that are down, wholly or in part, by period and scenario.

use std::collections::BTreeSet;

use super::groups::Groups;
use super::interpret::Context;
use super::names::{Keyed, most_specific};
use super::problem::Problems;
use super::schema::{Column, TableKind};
use crate::model::{Network, Role};

pub fn add<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &mut Network,
    problems: &mut Problems,
) {
    let mut rows = Keyed::new();
    let mut sites = BTreeSet::new();
    for (site, row) in groups.by_site(TableKind::Outages, problems) {
        if network.role(site) == Role::Customer {
            let message = "only a facility can be down. Name one, or lower the customer's demand.";
            problems.add(row.problem(Column::Site, message.into()));
        }
        let period = context.periods.scope(row, Column::Period, problems);
        let scenario = context.scenarios.scope(row, Column::Scenario, problems);
        if let Some((period, scenario)) = period.zip(scenario) {
            let is_own = row.text(Column::Site) == Some(&network.sites[site].name);
            rows.insert((site, is_own, period, scenario), row, Column::Site, problems);
            sites.insert(site);
        }
    }
    for site in sites {
        for block in network.blocks() {
            let period = network.period_of(block);
            let scenario = network.scenario_id(block);
            // A site's own row wins, however general it is.
            let row = [true, false].into_iter().find_map(|is_own| {
                let find = |[by_period, by_scenario]: [bool; 2]| {
                    rows.get((
                        site,
                        is_own,
                        by_period.then_some(period),
                        by_scenario.then_some(scenario),
                    ))
                };
                most_specific([Column::Period, Column::Scenario], find, problems)
            });
            let availability = row.map_or(1.0, |row| row.amount(Column::Availability));
            network.sites[site]
                .outages
                .extend((availability < 1.0).then_some((block, availability)));
        }
    }
}
