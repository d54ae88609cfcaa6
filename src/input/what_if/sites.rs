//! Opens or closes a site, whatever the search would do.

use crate::error::{Error, Result};
use crate::input::Instance;
use crate::input::groups::shared_names;
use crate::input::problem::{did_you_mean, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables, Value};
use crate::input::untidy::aliases;
use crate::model::{Id, Network, PeriodId, Role, SiteId, Status};

/// The facility that an option names.
pub fn facility(network: &Network, option: &str, name: &str) -> Result<SiteId> {
    // Sites that share a name have their role or their size after it.
    let suffix = |id: SiteId| {
        network.sites[id].name.strip_prefix(name)?.strip_prefix(" (")?.strip_suffix(')')
    };
    let namesakes: Vec<_> = network.facilities().filter(|&id| suffix(id).is_some()).collect();
    let has_role = |&id: &SiteId| suffix(id) == Some(network.role(id).name());
    let by_role: Vec<_> = namesakes.iter().copied().filter(has_role).collect();
    let why = match network.sites.entries().find(|(_, site)| site.name == name) {
        Some((id, site)) if site.role != Role::Customer => return Ok(id),
        _ if by_role.len() == 1 => return Ok(by_role[0]),
        _ if namesakes.len() > 1 => {
            let names = namesakes.iter().map(|&id| quoted(&network.sites[id].name));
            format!(
                "several sites have this name. Write {}.",
                names.collect::<Vec<_>>().join(" or ")
            )
        }
        Some(_) => "this is a customer. Name a site that can open or close.".into(),
        None => {
            let known = network.facilities().map(|site| network.sites[site].name.as_str());
            format!("there is no such site.{}", did_you_mean(name, known))
        }
    };
    Err(Error::Input(format!("‘{option}’ {}: {why}", quoted(name))))
}

pub fn force(tables: &mut Tables, network: &Network, site: SiteId, opens: bool) {
    let site = &network.sites[site];
    if site.is_existing && site.closing_cost.is_some() {
        set_count(tables, &site.name, opens.then_some(&network.periods[PeriodId::new(0)]));
    } else if !(opens && site.status == Status::Open) {
        set_status(tables, &site.name, opens);
    }
}

fn set_status(tables: &mut Tables, name: &str, opens: bool) {
    let values: [Value; 2] =
        if opens { [Value::Blank, "yes".into()] } else { ["closed".into(), Value::Blank] };
    for (column, value) in [Column::Status, Column::MustOpen].into_iter().zip(values) {
        tables[TableKind::Sites].update(column, |row: Row<'_>| {
            (row.text(Column::Site) == Some(name)).then(|| value.clone())
        });
    }
}

/// Makes a site that may close a group of its own, which is open in a period, or else never.
fn set_count(tables: &mut Tables, name: &str, open_in: Option<&String>) {
    let group = format!("only {}", name.replace(';', ","));
    tables[TableKind::Sites].update(Column::Group, |row| {
        let groups: Vec<_> = row.text(Column::Group).into_iter().chain([&*group]).collect();
        (row.text(Column::Site) == Some(name)).then(|| (&groups.join("; ")).into())
    });
    let limit = match open_in {
        Some(period) => vec![(Column::Period, period.into()), (Column::Min, 1.0.into())],
        None => vec![(Column::Max, 0.0.into())],
    };
    let counts = &mut tables[TableKind::SiteCounts];
    if counts.rows().all(|row| row.text(Column::Group) != Some(&group)) {
        counts.push(limit.into_iter().chain([(Column::Group, (&group).into())]));
    }
}

/// The facilities of a role or a group.
pub fn sites_of_group(instance: &Instance, name: &str) -> Result<Vec<SiteId>> {
    let network = &instance.network;
    let groups = |site: SiteId| shared_names(instance.tables[TableKind::Sites].row(site.index()));
    let members = |name: &str| -> Vec<_> {
        network.facilities().filter(|&site| groups(site).any(|own| own == name)).collect()
    };
    let by_alias = aliases::role(name).map_or_else(Vec::new, |role| members(role.name()));
    [members(name), by_alias].into_iter().find(|sites| !sites.is_empty()).ok_or_else(|| {
        let hint = did_you_mean(name, network.facilities().flat_map(groups));
        Error::Input(format!("‘count’ {}: no facility has this role or group.{hint}", quoted(name)))
    })
}
