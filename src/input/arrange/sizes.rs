//! Several rows of one site that differ in `size`, of which at most one is open.
//!
//! While places are found and lanes are priced, the first row stands for the site. Then each row becomes
//! a site of its own, such as `Berlin DC (large)`, with a copy of every row that named the site. The
//! site's name becomes their group, with a count of at most one.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::SITE_COLUMNS;
use crate::input::groups::{as_groups, groups_of, limit_count, shared_names};
use crate::input::problem::{Problems, and_more, quoted};
use crate::input::schema::{Column, TableKind, WHEREABOUTS};
use crate::input::table::{Row, Table, Tables, Value};
use crate::model::Role;

const RATE_ENDS: [Column; 2] = [Column::FromRole, Column::ToRole];

/// All rows of the sites that have several sizes.
pub struct Sizes(Table);

/// What says where a site is, or may be.
fn shared_columns() -> impl Iterator<Item = Column> {
    WHEREABOUTS.into_iter().chain([Column::Anywhere, Column::Countries])
}

fn own_name(row: Row<'_>) -> String {
    format!("{} ({})", row.get(Column::Site), row.get(Column::Size))
}

/// A semicolon would part it in two.
fn group_name(site: &str) -> String {
    site.replace(';', ",")
}

/// The rows of each name that has several, of which some give a size.
fn by_site(sites: &Table) -> BTreeMap<&str, Vec<Row<'_>>> {
    let mut by_site: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in sites.rows().filter(|_| sites.has(Column::Size)) {
        row.text(Column::Site)
            .into_iter()
            .for_each(|name| by_site.entry(name).or_default().push(row));
    }
    by_site.retain(|_, rows| rows.len() > 1 && rows.iter().any(|row| row.is_filled(Column::Size)));
    by_site
}

/// Leaves one row for each site, with the place and all the groups that its rows give.
pub fn set_aside(tables: &mut Tables, problems: &mut Problems) -> Sizes {
    let sites = &tables[TableKind::Sites];
    let by_site = by_site(sites);
    if by_site.is_empty() {
        warn_of_lone_sizes(sites, problems);
    }
    let shared: HashSet<_> = sites.rows().flat_map(shared_names).collect();
    let mut aside = Table::new(TableKind::Sites, sites.source.clone());
    let mut changes = Vec::new();
    let mut removed = Vec::new();
    for (name, rows) in &by_site {
        if shared.contains(name) {
            let message =
                "a site with several sizes cannot have the name of a group or a role. Rename it.";
            problems.add(rows[0].problem(Column::Site, message.into()));
        }
        check(rows, problems);
        for column in shared_columns() {
            let given = rows.iter().find(|row| row.is_filled(column));
            changes.extend(given.map(|row| (rows[0].index(), column, row.get(column).clone())));
        }
        let groups = as_groups(rows.iter().copied().flat_map(groups_of));
        changes.push((rows[0].index(), Column::Group, groups));
        rows.iter().for_each(|&row| aside.push_for(row, row.cells()));
        removed.extend(rows[1..].iter().map(|row| row.index()));
    }
    refuse_lanes_of_one_size(tables, &aside, problems);
    removed.sort_unstable();
    let sites = &mut tables[TableKind::Sites];
    changes.into_iter().for_each(|(index, column, value)| sites.set(index, column, value));
    sites.remove(&removed);
    sites.clear(Column::Size);
    Sizes(aside)
}

/// Such a column may well be meant as a capacity.
fn warn_of_lone_sizes(sites: &Table, problems: &mut Problems) {
    let mut sized = sites.rows().filter(|row| row.is_filled(Column::Size));
    if let Some(first) = sized.next() {
        let message = format!(
            "this is ignored: a size only tells several rows of one site apart. If it limits what \
             the site handles, put it under capacity.{}",
            and_more(sized.count() + 1)
        );
        problems.warn(first.problem(Column::Size, message));
    }
}

fn check(rows: &[Row<'_>], problems: &mut Problems) {
    let is_open = |row: Row<'_>| {
        row.text(Column::Status) == Some("open") || row.text(Column::MustOpen) == Some("yes")
    };
    for (index, &row) in rows.iter().enumerate() {
        let mut fault = |column, message: String| problems.add(row.problem(column, message));
        if row.text(Column::Role) == Some(Role::Customer.name()) {
            fault(Column::Size, "a customer has no sizes. Keep one row for it.".into());
        } else if !row.is_filled(Column::Size) {
            fault(Column::Size, "another row of this site has a size. Name this one's too.".into());
        }
        for &earlier in &rows[..index] {
            let other = earlier.seen_from(row);
            if row.is_filled(Column::Size) && own_name(row) == own_name(earlier) {
                fault(
                    Column::Size,
                    format!("repeats {other}. Name another size, or delete the row."),
                );
            }
            if is_open(row) && is_open(earlier) {
                let message = format!(
                    "the size in {other} is open already, and a site has one at a time. Make this \
                     one a candidate."
                );
                fault(Column::Status, message);
            }
            let differs = |&column: &Column| {
                row.is_filled(column)
                    && earlier.is_filled(column)
                    && row.get(column) != earlier.get(column)
            };
            if let Some(column) = shared_columns().find(differs) {
                let message = format!(
                    "{other} puts this site elsewhere, and its sizes share one place. Leave this \
                     blank, or give the sites different names."
                );
                fault(column, message);
            }
        }
    }
}

fn refuse_lanes_of_one_size(tables: &Tables, sizes: &Table, problems: &mut Problems) {
    let sites: HashMap<_, _> =
        sizes.rows().map(|row| (own_name(row), row.get(Column::Site))).collect();
    let ends = [(TableKind::Lanes, [Column::From, Column::To]), (TableKind::Rates, RATE_ENDS)];
    for (kind, columns) in ends.into_iter().filter(|_| !sites.is_empty()) {
        for column in columns {
            for (name, row) in tables[kind].firsts(column) {
                let Some(site) = sites.get(name) else { continue };
                let site = quoted(&site.to_string());
                problems.add(
                    row.problem(column, format!("a site's sizes share its lanes. Write {site}.")),
                );
            }
        }
    }
}

impl Sizes {
    /// Makes each size a site, where its site stood.
    pub fn restore(&self, tables: &mut Tables) {
        let by_site = by_site(&self.0);
        if by_site.is_empty() {
            return;
        }
        tables[TableKind::Sites] = with_sizes(tables, &by_site);
        let own_names =
            |rows: &Vec<Row<'_>>| rows.iter().map(|&row| (&own_name(row)).into()).collect();
        let names = by_site.iter().map(|(&name, rows)| (name, own_names(rows))).collect();
        let groups =
            by_site.keys().map(|&name| (name.into(), (&group_name(name)).into())).collect();
        for (kind, column) in
            SITE_COLUMNS.into_iter().chain(RATE_ENDS.map(|end| (TableKind::Rates, end)))
        {
            match kind {
                // A limit is on the sum over all sizes.
                TableKind::FlowLimits => tables[kind].rename(column, &groups),
                _ => tables[kind].copy_for_each(column, &names),
            }
        }
        for (name, rows) in &by_site {
            // The sites of `anywhere` have as many places, and any size at each.
            let places = rows.iter().map(|row| row.amount(Column::Anywhere)).fold(1.0, f64::max);
            limit_count(&mut tables[TableKind::SiteCounts], &group_name(name), places, rows[0]);
        }
    }
}

fn with_sizes(tables: &Tables, by_site: &BTreeMap<&str, Vec<Row<'_>>>) -> Table {
    let rated = RATE_ENDS.map(|column| tables[TableKind::Rates].names(column)).concat();
    let old = &tables[TableKind::Sites];
    let mut sites = Table::new(TableKind::Sites, old.source.clone());
    for site in old.rows() {
        let Some((name, rows)) = site.text(Column::Site).and_then(|own| by_site.get_key_value(own))
        else {
            sites.push_for(site, site.cells());
            continue;
        };
        let group = group_name(name);
        // A group that gives one size lanes must give them to all. Others, as for counts, stay each size's own.
        let shared = || groups_of(site).filter(|own| rated.contains(own)).chain([group.as_str()]);
        // A size that is repeated has been reported.
        let mut seen = HashSet::new();
        for &row in rows.iter().filter(|&&row| seen.insert(own_name(row))) {
            let own = [
                (Column::Site, (&own_name(row)).into()),
                (Column::Size, Value::Blank),
                (Column::Group, as_groups(groups_of(row).chain(shared()))),
            ];
            let place = shared_columns().map(|column| (column, site.get(column).clone()));
            sites.push_for(row, row.cells().chain(own).chain(place));
        }
    }
    sites
}
