//! The sites that a lane's `from` or `to` names: one site, or all of a group, region, country or role.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::input::interpret::role_in;
use crate::input::places::Areas;
use crate::input::problem::{Problem, quoted};
use crate::input::schema::Column;
use crate::input::table::{Row, Table};
use crate::input::untidy::aliases::folded;
use crate::model::Role;

/// From the widest to the most specific.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// A role in `rates`.
    Rate,
    Role,
    Country,
    Region,
    Group,
    Site,
}

#[derive(Clone, Debug)]
pub struct End {
    pub reach: Reach,
    /// Rows of `sites`. A country may have none.
    pub sites: Vec<usize>,
}

/// Each name in `lanes` that stands for any sites.
pub struct Ends<'t>(HashMap<&'t str, End>);

impl End {
    pub fn of_role(role: Role, reach: Reach, sites: &Table) -> Self {
        let members = sites.rows().filter(|&row| role_in(row, Column::Role) == Some(role));
        Self { reach, sites: members.map(Row::index).collect() }
    }
}

impl<'t> Ends<'t> {
    pub fn new(lanes: &'t Table, sites: &Table, mut refuse: impl FnMut(Problem)) -> Self {
        let by_name: HashMap<_, _> = sites.firsts(Column::Site).into_iter().collect();
        let areas = OnceCell::new();
        let mut ends = HashMap::new();
        for column in [Column::From, Column::To] {
            for (name, row) in lanes.firsts(column) {
                let end = match by_name.get(name) {
                    Some(site) => Ok(Some(End { reach: Reach::Site, sites: vec![site.index()] })),
                    None => area(name, sites, areas.get_or_init(|| Areas::of(sites))),
                };
                match end {
                    Ok(end) => ends.extend(end.map(|end| (name, end))),
                    Err(message) => refuse(row.problem(column, message)),
                }
            }
        }
        Self(ends)
    }

    pub fn has_areas(&self) -> bool {
        self.0.values().any(|end| end.reach != Reach::Site)
    }

    /// `None` if either name is unknown, which is reported with the other unknown names.
    pub fn of(&self, row: Row<'_>) -> Option<[&End; 2]> {
        let end = |column| self.0.get(row.text(column)?);
        Some([end(Column::From)?, end(Column::To)?])
    }

    pub fn with_reach(&self, reach: Reach) -> impl Iterator<Item = &End> {
        self.0.values().filter(move |end| end.reach == reach)
    }
}

fn area(name: &str, sites: &Table, areas: &Areas) -> Result<Option<End>, String> {
    let key = folded(name);
    let is_member = |row: &Row<'_>| {
        row.text(Column::Group).is_some_and(|own| own.split(';').any(|group| folded(group) == key))
    };
    let of_group: Vec<_> = sites.rows().filter(is_member).map(Row::index).collect();
    let of_country = areas.in_country(name);
    let found = [
        (Reach::Group, "group", of_group),
        (Reach::Region, "region", areas.in_region(name)),
        (Reach::Country, "country", of_country.clone().unwrap_or_default()),
    ];
    let found: Vec<_> = found.into_iter().filter(|own| !own.2.is_empty()).collect();
    let Some((reach, noun, members)) = found.first() else {
        let is_named = |role: &Role| key.strip_suffix('s').unwrap_or(&key) == role.name();
        let of_role = Role::ALL.into_iter().find(is_named);
        let of_role = of_role.map(|role| End::of_role(role, Reach::Role, sites));
        return Ok(of_role.or(of_country.map(|sites| End { reach: Reach::Country, sites })));
    };
    match found.iter().find(|other| other.2 != *members) {
        Some((_, other, _)) => Err(format!(
            "{} is both a {noun} and a {other} of the sites. Write its full name, or rename one.",
            quoted(name)
        )),
        None => Ok(Some(End { reach: *reach, sites: members.clone() })),
    }
}
