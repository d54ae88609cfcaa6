//! The first periods may have a design that is settled, as when it has been built.

use super::groups::Groups;
use super::interpret::Context;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{Design, Id, Network, Role, Status, design_faults};

pub fn add<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &mut Network,
    problems: &mut Problems,
) {
    let is_decided = |row: &&Row<'_>| row.text(Column::Decided) == Some("yes");
    let periods = &context.periods.rows;
    let count = periods.iter().take_while(is_decided).count();
    if let Some(row) = periods[count..].iter().find(is_decided) {
        let message = "an earlier period is not decided. Mark that too, or clear this cell.";
        problems.add(row.problem(Column::Decided, message.into()));
    }
    for id in network.sites.ids().filter(|&id| context.role(id) != Some(Role::Customer)) {
        let site = &mut network.sites[id];
        let stays_open = site.status == Status::Open && site.closing_cost.is_none();
        site.decided = vec![stays_open.then_some(0); count];
    }
    if !context.tables[TableKind::SitePeriods].has(Column::DecidedExpansions) && count == 0 {
        return;
    }
    for (site, row) in groups.by_site(TableKind::SitePeriods, problems) {
        let period = context.periods.find(row, Column::Period, problems);
        let Some((period, steps)) = period.zip(row.number(Column::DecidedExpansions)) else {
            continue;
        };
        let message = "this holds only for a facility in a decided period. Put yes under decided \
                       in periods, or clear this cell.";
        match network.sites[site].decided.get_mut(period.index()) {
            Some(decided) => *decided = Some(steps as u32),
            None => problems.add(row.problem(Column::DecidedExpansions, message.into())),
        }
    }
    if count > 0 && problems.is_empty() {
        for fault in faults(network) {
            let message = format!("what is decided breaks a rule: {fault}. Change one of the two.");
            problems.add(periods[0].problem(Column::Decided, message));
        }
    }
}

/// The rules that the decided periods break.
fn faults(network: &Network) -> Vec<String> {
    let count = network.decided_periods();
    let mut rules = network.with_lanes(|_| false);
    for limit in &mut rules.counts {
        limit.periods.retain(|period| period.index() < count);
    }
    // Whether a site is open for its final stock is not yet decided.
    for site in rules.sites.iter_mut().filter(|_| count < network.periods.len()) {
        site.stock.values_mut().for_each(|stock| stock.closing = 0.0);
    }
    design_faults(&rules, &Design::as_decided(network))
}
