//! A row with `anywhere` becomes ordinary candidates. Its name becomes their group, with a count.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{NewSites, stands_for_new_sites};
use crate::error::Result;
use crate::input::Instance;
use crate::input::groups::{as_groups, groups_of, limit_count};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables, Value};
use crate::input::untidy::aliases::folded;
use crate::model::{Id, Position, SiteId};

/// The tables in which the last of a site's groups wins.
const OVERRIDES: [TableKind; 7] = [
    TableKind::SitePeriods,
    TableKind::SiteProducts,
    TableKind::Yields,
    TableKind::Processes,
    TableKind::Outages,
    TableKind::Stock,
    TableKind::SafetyStock,
];

/// A place for a new site.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub position: Position,
    /// Such as `Kassel` or `near Kassel`.
    pub label: String,
    /// The town that it stands in, and its country's code.
    pub town: Option<[&'static str; 2]>,
}

/// What became of a row with `anywhere`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Placed {
    pub name: String,
    pub most: usize,
    pub candidates: usize,
}

impl Instance {
    /// With candidates for each of its [new sites](Self::new_sites). They follow all other sites, row by row.
    pub(crate) fn with_candidates(&self, rows: &[(&NewSites, &[Candidate])]) -> Result<Self> {
        let old = &self.tables[TableKind::Sites];
        let mut tables = self.tables.clone();
        let mut provenance = self.provenance.clone();
        let mut taken: HashSet<_> = old.names(Column::Site).into_iter().map(folded).collect();
        for &(new, candidates) in rows {
            let row = old.row(new.site.index());
            let group = &self.network.sites[new.site].name;
            let names: Vec<Value> =
                candidates.iter().map(|own| (&free_name(group, own, &mut taken)).into()).collect();
            for (candidate, name) in candidates.iter().zip(&names) {
                add_site(&mut tables[TableKind::Sites], row, name, candidate);
            }
            let copies = HashMap::from([(group.as_str(), names)]);
            tables[TableKind::Lanes].copy_for_each(Column::From, &copies);
            tables[TableKind::Lanes].copy_for_each(Column::To, &copies);
            put_last(&mut tables, group);
            limit_count(&mut tables[TableKind::SiteCounts], group, new.most as f64, row);
            provenance.placed.push(Placed {
                name: group.clone(),
                most: new.most,
                candidates: candidates.len(),
            });
        }
        let removed: Vec<_> =
            old.rows().filter(|&row| stands_for_new_sites(row)).map(Row::index).collect();
        tables[TableKind::Sites].remove(&removed);
        for site in &mut provenance.closed_since_today {
            *site = SiteId::new(site.index() - removed.partition_point(|&own| own < site.index()));
        }
        Ok(Self { provenance, ..Self::from_tables(tables)? })
    }
}

fn free_name(group: &str, candidate: &Candidate, taken: &mut HashSet<String>) -> String {
    let plain = format!("{group} {}", candidate.label);
    let mut names =
        std::iter::once(plain.clone()).chain((2..).map(|count: usize| format!("{plain} #{count}")));
    names.find(|name| taken.insert(folded(name))).unwrap_or_default()
}

fn add_site(sites: &mut Table, row: Row<'_>, name: &Value, candidate: &Candidate) {
    let coordinates = match candidate.position {
        Position::Globe(own) => {
            [(Column::Latitude, own.latitude), (Column::Longitude, own.longitude)]
        }
        Position::Plane([x, y]) => [(Column::X, x), (Column::Y, y)],
    };
    let town =
        [Column::City, Column::Country].into_iter().zip(candidate.town.into_iter().flatten());
    let own = [
        (Column::Site, name.clone()),
        (Column::Group, as_groups(groups_of(row).chain(row.text(Column::Site)))),
        (Column::Anywhere, Value::Blank),
        (Column::Countries, Value::Blank),
    ];
    let place = coordinates.map(|(column, figure)| (column, figure.into())).into_iter();
    let place = place.chain(town.map(|(column, text)| (column, text.into())));
    sites.push_for(row, row.cells().chain(own).chain(place));
}

/// A site's own rows win over its role's, and so must those of the group that it becomes.
fn put_last(tables: &mut Tables, group: &str) {
    for kind in OVERRIDES {
        let table = &tables[kind];
        let (own, others): (Vec<_>, Vec<_>) =
            table.rows().partition(|row| row.text(Column::Site) == Some(group));
        if !own.is_empty() {
            let mut sorted = Table::new(kind, table.source.clone());
            others.into_iter().chain(own).for_each(|row| sorted.push_for(row, row.cells()));
            tables[kind] = sorted;
        }
    }
}
