//! Roles and groups as names for several sites, and the counts of how many are open.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::anywhere::stands_for_new_sites;
use super::interpret::Context;
use super::names::Keyed;
use super::problem::{Problems, did_you_mean};
use super::schema::{Column, TableKind};
use super::table::{Row, Table, Value};
use super::untidy::aliases;
use crate::model::{Id, Party, Role, SiteCount, SiteId};

/// The facilities of each role and group.
pub struct Groups<'a, 'c> {
    context: &'c Context<'a>,
    members: BTreeMap<&'a str, Vec<SiteId>>,
    /// The sites of each role, group and site's name, customers too.
    parties: BTreeMap<&'a str, Arc<[SiteId]>>,
}

/// All that a row of `sites` is known by: its name, its groups and its role.
pub fn names_of<'a>(site: Row<'a>) -> impl Iterator<Item = &'a str> {
    site.text(Column::Site).into_iter().chain(shared_names(site))
}

/// Its groups and its role.
pub fn shared_names<'a>(site: Row<'a>) -> impl Iterator<Item = &'a str> {
    groups_of(site).chain(site.text(Column::Role))
}

pub fn groups_of<'a>(site: Row<'a>) -> impl Iterator<Item = &'a str> {
    let groups = site.text(Column::Group).unwrap_or("").split(';').map(str::trim);
    groups.filter(|name| !name.is_empty())
}

/// A cell that lists each of some groups once.
pub fn as_groups<'a>(names: impl Iterator<Item = &'a str>) -> Value {
    let mut seen = HashSet::new();
    (&names.filter(|name| seen.insert(*name)).collect::<Vec<_>>().join("; ")).into()
}

/// Lets at most so many of a group be open. The user's own counts of it stay, as far as they are stricter.
pub fn limit_count(counts: &mut Table, group: &str, most: f64, origin: Row<'_>) {
    let is_own = |row: &Row<'_>| row.text(Column::Group) == Some(group);
    counts.update(Column::Max, |row| is_own(&row).then(|| row.limit(Column::Max).min(most).into()));
    if counts.rows().filter(is_own).all(|row| row.is_filled(Column::Period)) {
        counts.push_for(origin, [(Column::Group, group.into()), (Column::Max, most.into())]);
    }
}

impl<'a, 'c> Groups<'a, 'c> {
    pub fn new(context: &'c Context<'a>) -> Self {
        let mut parties: BTreeMap<_, _> = Role::ALL.map(|role| (role.name(), Vec::new())).into();
        let mut members = parties.clone();
        members.remove(Role::Customer.name());
        for (site, &row) in (0..).map(SiteId::new).zip(&context.sites.rows) {
            let join = |sites: &mut Vec<SiteId>| {
                sites.extend((sites.last() != Some(&site)).then_some(site))
            };
            names_of(row).for_each(|name| join(parties.entry(name).or_default()));
            if context.role(site).is_some_and(|role| role != Role::Customer) {
                let as_group = row.text(Column::Site).filter(|_| stands_for_new_sites(row));
                shared_names(row)
                    .chain(as_group)
                    .for_each(|name| join(members.entry(name).or_default()));
            }
        }
        let parties = parties.into_iter().map(|(name, sites)| (name, sites.into())).collect();
        Self { context, members, parties }
    }

    /// The site, group or role that a cell names. An unknown name is reported.
    pub fn party(&self, row: Row<'_>, column: Column, problems: &mut Problems) -> Option<Party> {
        let name = row.text(column)?;
        let by_alias = || self.parties.get(aliases::role(name)?.name());
        let Some(sites) = self.parties.get(name).or_else(by_alias) else {
            let hint = did_you_mean(name, self.parties.keys().copied());
            let roles = Role::ALL.map(Role::name).join(", ");
            let message = format!("unknown role, group or site.{hint} The roles are: {roles}.");
            problems.add(row.problem(column, message));
            return None;
        };
        Some(Party { name: name.into(), sites: sites.clone() })
    }

    /// The group's own spelling, and its sites.
    fn get(&self, name: &str) -> Option<(&'a str, &[SiteId])> {
        let by_alias = || self.members.get_key_value(aliases::role(name)?.name());
        let (name, sites) = self.members.get_key_value(name).or_else(by_alias)?;
        Some((name, sites))
    }

    /// Each row of a table with each site that it is for. Those of a role or group come first.
    pub fn by_site(&self, kind: TableKind, problems: &mut Problems) -> Vec<(SiteId, Row<'a>)> {
        let sites = &self.context.sites;
        let mut general = Vec::new();
        let mut own = Vec::new();
        for row in self.context.tables[kind].rows() {
            let name = row.text(Column::Site).filter(|name| sites.get(name).is_none());
            match name.and_then(|name| self.get(name)) {
                Some((_, members)) => general.extend(members.iter().map(|&site| (site, row))),
                None => own.extend(sites.find(row, Column::Site, problems).map(|site| (site, row))),
            }
        }
        general.append(&mut own);
        general
    }

    pub fn counts(&self, problems: &mut Problems) -> Vec<SiteCount> {
        let context = self.context;
        let mut keyed = Keyed::new();
        let mut rows = Vec::new();
        for row in context.tables[TableKind::SiteCounts].rows() {
            let group = self.find(row, problems);
            let period = context.periods.scope(row, Column::Period, problems);
            if row.amount(Column::Min) > row.limit(Column::Max) {
                let message = "this is above the row's max. Lower it, or raise the max.";
                problems.add(row.problem(Column::Min, message.into()));
            }
            if let Some(((group, sites), period)) = group.zip(period) {
                keyed.insert((group, period), row, Column::Group, problems);
                rows.push((group, sites, period, row));
            }
        }
        let count = |(group, sites, named_period, row): (&str, &[SiteId], _, Row<'_>)| {
            let holds = |period: &_| match named_period {
                Some(named) => named == *period,
                None => !keyed.0.contains_key(&(group, Some(*period))),
            };
            SiteCount {
                group: group.into(),
                sites: sites.to_vec(),
                named_period,
                periods: context.period_ids().filter(holds).collect(),
                fewest: row.amount(Column::Min),
                most: row.limit(Column::Max),
            }
        };
        rows.into_iter().map(count).collect()
    }

    fn find(&self, row: Row<'_>, problems: &mut Problems) -> Option<(&'a str, &[SiteId])> {
        let name = row.text(Column::Group)?;
        let found = self.get(name);
        if found.is_none() {
            let hint = did_you_mean(name, self.members.keys().copied());
            let message = format!(
                "no facility has this role or group.{hint} Correct the name, or put it in the \
                 column group of sites."
            );
            problems.add(row.problem(Column::Group, message));
        }
        found
    }
}
